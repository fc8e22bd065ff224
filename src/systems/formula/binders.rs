//! Binders as authors write them: `λx y. t`, `λx^T. t`, `∀x ∈ S. A`, `∀x, A`, `(∀x) A`, `∀x A`, `fun x → t`.

use super::parser::{Left, Parsed, Parser};
use super::ranks::Rank;
use super::tokens::Token;
use crate::conventions::Role;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Formula, Operator};

/// A variable, with its type or the set that it ranges over.
struct Declared {
    variable: Formula,
    annotation: Option<Formula>,
    is_member: bool,
}

impl Parser<'_> {
    /// Whether the tokens from here on are variables, up to one that may end them.
    fn lists_variables(&self, from: usize, enders: &[&str]) -> bool {
        let mut position = from;
        while let Some(token) = self.at(position) {
            let is_annotated = token.is("(") && self.at(position + 2).is_some_and(|it| it.is(":"));
            let is_listed =
                token.is_name() || token.is(",") || token.opens_script() || is_annotated;
            if !is_listed {
                let has_type =
                    token.is(":") && self.find(position, |it| it.is_any(enders)).is_some();
                return position > from && (token.is_any(enders) || has_type);
            }
            position = self.after(position);
        }
        false
    }

    /// What follows the colon after a variable. It may have a dot of its own: `λx : ∀α. α. t`.
    fn annotation(&mut self, enders: &[&str]) -> Parsed {
        let end_from = |this: &Self, from| {
            this.find(from, |token| token.is_any(enders))
                .unwrap_or(this.end)
        };
        let mut end = end_from(self, self.next);
        let is_binder = |token: &Token| token.is_quantifier() || token.is_any(&["μ", "Π"]);
        if self
            .find(self.next, is_binder)
            .is_some_and(|inner| inner < end)
        {
            end = end_from(self, end + 1);
        }
        self.up_to(end, |this| this.formula(Left::Above(Rank::Comma)))
    }

    fn declared(&mut self, enders: &[&str], list: &mut Vec<Declared>) -> Parsed<()> {
        if self.peek().is_some_and(|token| token.is("(")) {
            let close = self.closers[self.next];
            self.next += 1;
            self.up_to(close, |this| this.declared(&[], list))?;
            self.next += 1;
            return Ok(());
        }
        let Some(token) = self.peek().filter(|token| token.is_name()) else {
            return self.unexpected("a binder needs a variable here");
        };
        self.next += 1;
        let variable = self.atom(token);
        let is_member = self.take(&["∈"]);
        let annotation = if self.peek().is_some_and(Token::opens_script) {
            Some(self.script()?)
        } else if is_member || self.take(&[":"]) {
            Some(self.annotation(enders)?)
        } else {
            None
        };
        list.push(Declared {
            variable,
            annotation,
            is_member,
        });
        Ok(())
    }

    fn variables(&mut self, enders: &[&str]) -> Parsed<Vec<Declared>> {
        let mut list = Vec::new();
        loop {
            descend(|| self.declared(enders, &mut list))?;
            if self.take(enders) {
                return Ok(list);
            }
            self.take(&[","]);
        }
    }

    /// The variables of a quantifier, and whether a dot or a comma ends them.
    fn quantified(&mut self) -> Parsed<(Vec<Declared>, bool)> {
        let is_bounded = self
            .at(self.next + 1)
            .is_some_and(|it| it.is_any(&[":", "∈"]));
        let is_next_comma = self.at(self.next + 1).is_some_and(|it| it.is(","));
        if self.lists_variables(self.next, &["."]) {
            return Ok((self.variables(&["."])?, true));
        }
        if is_bounded || is_next_comma {
            return Ok((self.variables(&[".", ","])?, true));
        }
        let mut list = Vec::new();
        self.declared(&[], &mut list)?;
        Ok((list, false))
    }

    /// A binder with its body, if one comes next.
    pub(super) fn binder(&mut self) -> Parsed<Option<Formula>> {
        let start = self.next;
        let is_enclosed = self.tokens[start].is("(")
            && self.closers[start] == start + 3
            && self.tokens[start + 1].is_quantifier()
            && self.tokens[start + 2].is_name();
        let sign = &self.tokens[start + usize::from(is_enclosed)];
        let arrows = [".", "→", "⇒"];
        let is_word =
            sign.is_any(Role::AbstractingWord.items()) && self.lists_variables(start + 1, &arrows);
        let has_dot = sign.plays(Role::DottedBinder) && self.lists_variables(start + 1, &["."]);
        let abstraction = Left::Body {
            takes_sequence: true,
        };
        if !is_word && !has_dot && !sign.is_quantifier() {
            return Ok(None);
        }
        self.next += 1 + usize::from(is_enclosed);
        let (variables, body) = if is_enclosed {
            let variables = self.variables(&[")"])?;
            (variables, Left::Negation)
        } else if sign.is_quantifier() {
            let (variables, has_dot) = self.quantified()?;
            (variables, Left::Quantifier { has_dot })
        } else if is_word {
            (self.variables(&arrows)?, abstraction)
        } else if sign.plays(Role::Abstraction) {
            (self.variables(&["."])?, abstraction)
        } else {
            (self.variables(&["."])?, Left::Above(Rank::LongArrow))
        };
        let mut formula = self.formula(body)?;
        for declared in variables.into_iter().rev() {
            let name = sign.text.clone() + if declared.is_member { "∈" } else { "" };
            let mut parts = vec![declared.variable, formula];
            parts.extend(declared.annotation);
            formula = self.named(Operator::Binder, &name, &parts);
        }
        Ok(Some(formula))
    }
}
