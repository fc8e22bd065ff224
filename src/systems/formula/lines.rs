//! A whole line: a sequent with its contexts, a test of membership, or one formula.
//!
//! `⇒` is a turnstile in `A, B ⇒ A`, a connective in `⊢ A ⇒ A`, and a judgement in `1 + 2 ⇒ 3`. All the
//! lines of a tree are read with one [`Notation`], which says which.

use super::parser::{Left, Parsed, Parser};
use super::ranks::{Rank, is_connective, rank_of};
use super::readback;
use super::tokens::{Kind, QUOTATION, TRIPLE, Token, base, is_context_name, outermost};
use crate::conventions::Role;
use crate::trusted::systems::{Form, Formula, Operator};

impl<'p> Parser<'p> {
    /// It is an error if the formula does not read back as the tokens.
    pub fn line(&mut self, tokens: &'p [Token]) -> Parsed {
        let formula = self.whole_line(tokens)?;
        readback::hold_against(self.formulas, formula, tokens)?;
        Ok(formula)
    }

    fn whole_line(&mut self, tokens: &'p [Token]) -> Parsed {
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
        let Some(last) = last.filter(|&last| last > start && is_triple(&last)) else {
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

    /// Tokens that are no formula, as their quotation applied to their letters.
    pub fn phrase(&mut self, tokens: &[Token]) -> Formula {
        let mut text = QUOTATION.to_string();
        let mut letters = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            if position > 0
                && (token.gap.is_some() || token.kind == Kind::Word)
                && token.kind != Kind::Close
            {
                text.push(' ');
            }
            text += &token.text;
            if token.kind == Kind::Letter {
                letters.push(self.atom(token));
            }
        }
        let name = self.name(&(text + "”"));
        let quotation = self.formulas.add(Form::Word(name));
        let letters = self.named(Operator::Brackets, "⟨⟩", &letters);
        self.formulas.node(Operator::Apply, &[quotation, letters])
    }

    fn is_typing_in_context(&self, sign: usize) -> bool {
        let has_colon = self.tokens[..sign]
            .iter()
            .take(3)
            .any(|token| token.is(":"));
        has_colon
            || self
                .at(sign + 1)
                .is_some_and(|next| is_context_name(&next.text))
    }

    fn sequent(&mut self, turnstile: usize) -> Parsed {
        let mut parts = Vec::new();
        while self.next <= turnstile {
            let separator = self.find(self.next, |token| token.is(";") && self.notation.has_zones);
            let end = separator.map_or(turnstile, |position| position.min(turnstile));
            parts.extend(self.up_to(end, Self::zones)?);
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

    /// One side. `ρ, σ ⊢ e ⇓ v` has two, since each of its items is a map of its own.
    fn zones(&mut self) -> Parsed<Vec<Formula>> {
        let start = self.next;
        let has_comma = self.find(start, |token| token.is(",")).is_some();
        let evaluates = self.tokens[self.end..].iter().any(|token| {
            token.is_sign() && (token.plays(Role::Evaluation) || token.plays(Role::Reduction))
        });
        let is_typing = self.tokens[self.end..].iter().any(|token| token.is(":"));
        if has_comma && evaluates && !is_typing {
            let items = self.list()?;
            if self.peek().is_none() && items.iter().all(|&item| self.may_be_map(item)) {
                return Ok(items);
            }
            self.next = start;
        }
        Ok(vec![self.side()?])
    }

    /// A store or an update of one, or a map in brackets. A bare `x ↦ 1` is only an entry.
    fn may_be_map(&self, mut item: Formula) -> bool {
        while let Some(replaced) = self.formulas.replacement(item) {
            item = replaced.subject;
        }
        let has_bare_entry = outermost(&self.tokens[..self.end]).any(|(_, token)| token.is("↦"));
        match self.formulas.letter(item) {
            Some(letter) => Role::StoreLetter.has(base(letter)) && !has_bare_entry,
            None => self.formulas.is_map(item) && !has_bare_entry,
        }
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
                Form::Word(name) if Role::EmptyContext.has(text(*name)) => {}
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
