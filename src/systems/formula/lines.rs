//! A whole line: a sequent with its contexts, a test of membership, or one formula.
//!
//! `⇒` is a turnstile in `A, B ⇒ A`, a connective in `⊢ A ⇒ A`, and a judgement in `1 + 2 ⇒ 3`. All the
//! lines of a tree are read with one [`Notation`], which says which.

use super::parser::{Left, Parsed, Parser};
use super::ranks::{Rank, is_connective, rank_of};
use super::tokens::{Kind, TRIPLE, Token, is_context_name, outermost};
use crate::trusted::systems::{Form, Formula, Operator};

impl<'p> Parser<'p> {
    pub fn line(&mut self, tokens: &'p [Token]) -> Parsed {
        self.start(tokens)?;
        if let Some(turnstile) = self.notation.turnstile_in(tokens) {
            return self.sequent(turnstile);
        }
        if let Some(triple) = self.triple()? {
            return Ok(triple);
        }
        let membership = self.find(0, |token| token.is_any(&["∈", "∉"]));
        let is_formula = |token: &Token| {
            is_connective(&token.text) && !token.is_sign_of("∀") || token.is_sign_of("⇓⇒⟶⇝")
        };
        match membership {
            Some(sign) if self.is_typing_in_context(sign) && self.find(0, is_formula).is_none() => {
                let member = self.up_to(sign, |this| this.formula(Left::Nothing))?;
                self.next += 1;
                let context = self.up_to(tokens.len(), Self::side)?;
                Ok(self.named(Operator::Infix, &tokens[sign].text, &[member, context]))
            }
            _ => self.up_to(tokens.len(), |this| this.formula(Left::Nothing)),
        }
    }

    /// `{P} c {Q}`, if that is all the rest of the line.
    fn triple(&mut self) -> Parsed<Option<Formula>> {
        let start = self.next;
        let last = outermost(self.tokens)
            .filter(|it| it.1.is("{"))
            .last()
            .map(|it| it.0);
        let is_triple = |&last: &usize| {
            self.tokens[start].is("{")
                && self.after(start) < last
                && self.after(last) == self.tokens.len()
                && !self.tokens[self.after(start)].is_sign()
        };
        let Some(last) = last.filter(|&it| it > start).filter(is_triple) else {
            return Ok(None);
        };
        let mut parts = Vec::new();
        for (from, to) in [
            (start + 1, self.closers[start]),
            (self.after(start), last),
            (last + 1, self.closers[last]),
        ] {
            self.next = from;
            parts.push(self.up_to(to, |this| this.formula(Left::Nothing))?);
        }
        self.next = self.tokens.len();
        Ok(Some(self.named(Operator::Keywords, TRIPLE, &parts)))
    }

    /// Tokens that a definition gives a name to. With a comma or a typing they are a context.
    pub fn meaning(&mut self, tokens: &'p [Token]) -> Parsed {
        self.start(tokens)?;
        self.up_to(tokens.len(), Self::side)
    }

    /// Tokens that are no formula, as a phrase with their letters in it.
    pub fn phrase(&mut self, tokens: &[Token]) -> Formula {
        let (letters, words): (Vec<&Token>, Vec<&Token>) =
            tokens.iter().partition(|it| it.kind == Kind::Letter);
        let letters: Vec<Formula> = letters.into_iter().map(|it| self.atom(it)).collect();
        let words: Vec<&str> = words.into_iter().map(|it| &*it.text).collect();
        self.named(
            Operator::Keywords,
            &format!(" {}", words.join(" ")),
            &letters,
        )
    }

    fn is_typing_in_context(&self, sign: usize) -> bool {
        let has_colon = self.tokens[..sign]
            .iter()
            .take(3)
            .any(|token| token.is(":"));
        has_colon
            || self
                .at(sign + 1)
                .is_some_and(|it| it.is("{") || is_context_name(&it.text))
    }

    fn sequent(&mut self, turnstile: usize) -> Parsed {
        let mut parts = Vec::new();
        while self.next <= turnstile {
            let zone = self
                .find(self.next, |it| it.is(";"))
                .filter(|&it| it < turnstile && self.notation.has_zones);
            parts.push(self.up_to(zone.unwrap_or(turnstile), Self::side)?);
            self.next += 1;
        }
        let items = match self.triple()? {
            Some(triple) => vec![triple],
            None => self.up_to(self.tokens.len(), Self::list)?,
        };
        // `t ⇝ A, C` has two results, whose order counts.
        let is_judgement = |&item: &Formula| match self.formulas.operator(item) {
            Some(Operator::Infix(name)) => {
                let name = self.formulas.names.text(name);
                rank_of(name).is_some_and(|rank| rank == Rank::Judgement)
                    || name == "⇒"
                        && self.notation.arrow.is_none()
                        && !self.tokens.iter().any(|it| is_connective(&it.text))
            }
            _ => false,
        };
        parts.push(match items.len() > 1 && items.iter().any(is_judgement) {
            true => self.named(Operator::Infix, ",", &items),
            false => self.formulas.context(&items),
        });
        Ok(self.named(Operator::Sequent, &self.tokens[turnstile].text, &parts))
    }

    /// A context, however it is listed: `Γ, A`, `Γ; A`, `Γ ∪ {A}`, `·`.
    fn side(&mut self) -> Parsed {
        let mut members = Vec::new();
        while self.peek().is_some() {
            let end = self.find(self.next, |it| it.is(";")).unwrap_or(self.end);
            for item in self.up_to(end, Self::list)? {
                self.add_members(item, &mut members);
            }
            self.take(&[";"]);
        }
        Ok(self.formulas.context(&members))
    }

    fn add_members(&self, item: Formula, members: &mut Vec<Formula>) {
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            let text = |name| self.formulas.names.text(name);
            match self.formulas.form(item) {
                Form::Word(name) if matches!(text(*name), "·" | "•" | "⋄") => {}
                Form::Node(Operator::Infix(name) | Operator::Brackets(name), parts)
                    if matches!(text(*name), "∪" | "⊎" | "{}") =>
                {
                    pending.extend(parts.iter().rev())
                }
                Form::Node(Operator::Brackets(name), parts)
                    if text(*name) == "[]"
                        && parts.iter().all(|&it| self.formulas.entry(it).is_some()) =>
                {
                    pending.extend(parts.iter().rev())
                }
                _ => members.push(item),
            }
        }
    }
}
