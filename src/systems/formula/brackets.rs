//! What brackets hold: a group, a tuple, a finite map, or a replacement.
//!
//! `t[u/x]`, `[x := u]t` and `σ[x ↦ u]` are all read as a map that extends their subject. Whether that
//! is a substitution or an update is for a rule to say.

use super::parser::{Left, Parsed, Parser};
use super::ranks::{Rank, is_connective};
use super::tokens::{Kind, LIST, Token, is_context_name};
use crate::trusted::systems::{Form, Formula, Operator};

impl Parser<'_> {
    /// Formulas with commas between them, up to the end.
    pub(super) fn list(&mut self) -> Parsed<Vec<Formula>> {
        let mut items = Vec::new();
        while self.peek().is_some() {
            items.push(self.formula(Left::Above(Rank::Comma))?);
            if !self.take(&[","]) {
                break;
            }
        }
        Ok(items)
    }

    fn enclosed(&mut self, close: usize) -> Parsed<Vec<Formula>> {
        self.next += 1;
        let items = self.up_to(close, Self::list)?;
        self.next += 1;
        Ok(items)
    }

    fn is_map(&self, items: &[Formula]) -> bool {
        let is_entry = |&item: &Formula| self.formulas.operator(item) == Some(Operator::MapsTo);
        items.iter().all(is_entry)
    }

    /// `|t|`, `|0⟩`, and `<a, b>` for angle brackets.
    pub(super) fn between_signs(&mut self) -> Parsed<Option<Formula>> {
        let closers: &[&str] = match &*self.tokens[self.next].text {
            "|" => &["|", "⟩"],
            "<" => &[">"],
            _ => return Ok(None),
        };
        let Some(close) = self.find(self.next + 1, |token| token.is_any(closers)) else {
            return Ok(None);
        };
        let name = match closers {
            [">"] => "⟨⟩".to_owned(),
            _ => format!("|{}", self.tokens[close].text),
        };
        let items = self.enclosed(close)?;
        Ok(Some(self.named(Operator::Brackets, &name, &items)))
    }

    pub(super) fn bracketed(&mut self) -> Parsed {
        let open = self.next;
        let close = self.closers[open];
        let is_looked_up =
            self.at(close + 1).is_some_and(|it| it.is("(")) && self.closers[close + 1] == close + 3;
        if self.is_replacement() && !(is_looked_up && self.tokens[open + 2].core() == '↦') {
            self.next = close + 1;
            let has_subject = self.starts_operand(false);
            self.next = open;
            if has_subject {
                let entries = self.replacement()?;
                let subject = self.operand()?;
                return Ok(self.formulas.context(&[&[subject], &entries[..]].concat()));
            }
        }
        let items = self.enclosed(close)?;
        let opener = &*self.tokens[open].text;
        let has_entry = items.iter().any(|&it| self.formulas.entry(it).is_some());
        let is_map =
            self.is_map(&items) && (matches!(opener, "[" | "{") || opener == "(" && has_entry);
        if is_map || opener == LIST || is_looked_up && has_entry {
            return Ok(self.formulas.context(&items));
        }
        Ok(match items[..] {
            [only] if opener == "(" || opener == "[" && self.only_groups(only, open) => only,
            _ => {
                let name = format!("{opener}{}", self.tokens[close].text);
                self.named(Operator::Brackets, &name, &items)
            }
        })
    }

    /// Whether square brackets are the parentheses of logic, as in `∀x [A → B]`.
    fn only_groups(&self, inner: Formula, open: usize) -> bool {
        let is_logical = |name: &str| is_connective(name) || name == "→";
        let Some(Operator::Infix(name)) = self.formulas.operator(inner) else {
            return false;
        };
        let before = &self.tokens[open.saturating_sub(2)..open];
        let is_quantified =
            matches!(before, [sign, name] if sign.is_sign_of("∀∃") && name.is_name());
        let mut neighbours = before.last().into_iter().chain(self.peek());
        is_logical(self.formulas.names.text(name))
            && (is_quantified || neighbours.any(|it| is_logical(&it.text)))
    }

    /// Whether `[t/x]`, `[x := t]` or `[x ↦ t]` comes next, in brackets or in braces.
    fn is_replacement(&self) -> bool {
        if !self
            .peek()
            .is_some_and(|it| it.kind == Kind::Open && it.is_any(&["[", "{"]))
        {
            return false;
        };
        let is_sign = |sign: &Token| sign.is_sign_of("↦←≔\\") || sign.is(":=");
        match &self.tokens[self.next + 1..self.closers[self.next]] {
            [name, sign, _, ..] if name.is_name() && is_sign(sign) => true,
            [_, .., slash, name] => slash.is("/") && name.is_name(),
            _ => false,
        }
    }

    /// Its entries, each as `x ↦ t`.
    fn replacement(&mut self) -> Parsed<Vec<Formula>> {
        let close = self.closers[self.next];
        self.next += 1;
        let mut entries = Vec::new();
        while self.next < close {
            let end = self
                .find(self.next, |it| it.is(",") || it.kind == Kind::Close)
                .unwrap_or(close);
            let (name, start, stop) = match &self.tokens[self.next..end] {
                [_, .., slash, name] if slash.is("/") => (name, self.next, end - 2),
                [name, sign, _, ..] if sign.is_sign() => (name, self.next + 2, end),
                _ => return self.unexpected("lvec cannot read this replacement"),
            };
            self.next = start;
            let value = self.up_to(stop, |this| this.formula(Left::Nothing))?;
            let name = self.atom(name);
            entries.push(self.formulas.node(Operator::MapsTo, &[name, value]));
            self.next = end + 1;
        }
        self.next = close + 1;
        Ok(entries)
    }

    /// A formula with the replacement that follows it, or a context with `[x : T]`.
    pub(super) fn replacement_after(&mut self, subject: Formula) -> Parsed<Option<Formula>> {
        let is_context = match *self.formulas.form(subject) {
            Form::Letter(name) => is_context_name(self.formulas.names.text(name)),
            _ => self.formulas.operator(subject) == Some(Operator::Context),
        };
        let extends = self.tokens[self.next].is_any(&["[", "{"])
            && self.at(self.next + 2).is_some_and(|it| it.is(":"));
        let entries = if self.is_replacement() {
            // In `f [t/x]u`, it belongs to what follows.
            let open = self.next;
            self.next = self.after(open);
            let is_prefix = self.tokens[open].is_spaced()
                && self.starts_operand(false)
                && self.peek().is_some_and(|it| !it.is_spaced());
            self.next = open;
            if is_prefix {
                return Ok(None);
            }
            self.replacement()?
        } else if is_context && extends {
            self.enclosed(self.closers[self.next])?
        } else {
            return Ok(None);
        };
        Ok(Some(
            self.formulas.context(&[&[subject], &entries[..]].concat()),
        ))
    }
}
