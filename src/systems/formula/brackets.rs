//! What brackets hold: a group, a tuple, a finite map, or a replacement.
//!
//! `t[u/x]`, `[x := u]t` and `σ[x ↦ u]` are all read as a replacement in their subject. Whether that
//! is a substitution or an update is for a rule to say.

use super::parser::{Left, Parsed, Parser};
use super::ranks::{Rank, is_connective, rank_of};
use super::tokens::{COMPREHENSION, Kind, LIST, Token, is_context_name};
use super::views::Typing;
use crate::trusted::systems::{Form, Formula, Operator};

/// The signs that may follow the variable of a replacement.
pub(super) const ASSIGNMENTS: [&str; 5] = ["↦", "←", "≔", ":=", "\\"];

fn is_assignment(sign: &Token) -> bool {
    sign.is_any(&ASSIGNMENTS)
}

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
                return Ok(self.replaced(subject, &entries));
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
            [first, ..] if opener == "{" && self.may_declare(first) => {
                self.may_bind(Operator::Brackets, COMPREHENSION, &items)
            }
            _ => {
                let name = format!("{opener}{}", self.tokens[close].text);
                self.named(Operator::Brackets, &name, &items)
            }
        })
    }

    /// Whether the first item in braces may declare a variable: `y | y < x` and `y : y < x` may, and `l : T` does not.
    fn may_declare(&self, item: Formula) -> bool {
        let is_statement = |part: Formula| {
            let rank = self.formulas.infix_sign(part).and_then(rank_of);
            rank.is_some_and(|rank| (Rank::Disjunction..=Rank::Order).contains(&rank))
        };
        let is_open_statement = |typing: Typing| {
            let is_call = self.formulas.application(typing.ty).is_some();
            is_statement(typing.ty)
                || is_statement(typing.term)
                || is_call && self.formulas.is_free(typing.term, typing.ty)
        };
        let has_bar = |part: &Formula| {
            self.formulas
                .infix_sign(*part)
                .is_some_and(|sign| sign.starts_with(['|', '/', '.']))
        };
        let has_colon = self.formulas.typing(item).is_some_and(is_open_statement);
        has_colon || has_bar(&item) || self.formulas.parts(item).iter().any(has_bar)
    }

    fn replaced(&mut self, subject: Formula, entries: &[Formula]) -> Formula {
        self.formulas
            .node(Operator::Replaced, &[&[subject], entries].concat())
    }

    /// Whether square brackets are the parentheses of logic, as in `∀x [A → B]`.
    fn only_groups(&self, inner: Formula, open: usize) -> bool {
        let is_logical = |name: &str| is_connective(name) || name == "→";
        let Some(Operator::Infix(name)) = self.formulas.operator(inner) else {
            return false;
        };
        let before = &self.tokens[open.saturating_sub(2)..open];
        let is_quantified =
            matches!(before, [sign, name] if sign.is_quantifier() && name.is_name());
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
        match &self.tokens[self.next + 1..self.closers[self.next]] {
            [name, sign, _, ..] if name.is_name() && is_assignment(sign) => true,
            [_, .., slash, name] => slash.is("/") && name.is_name(),
            _ => false,
        }
    }

    /// Each of its variables, and then its value.
    fn replacement(&mut self) -> Parsed<Vec<Formula>> {
        let close = self.closers[self.next];
        self.next += 1;
        let mut entries = Vec::new();
        while self.next < close {
            let end = self
                .find(self.next, |it| it.is(",") || it.kind == Kind::Close)
                .unwrap_or(close);
            let (name, start, stop) = match &self.tokens[self.next..end] {
                [_, .., slash, name] if slash.is("/") && name.is_name() => {
                    (name, self.next, end - 2)
                }
                [name, sign, _, ..] if name.is_name() && is_assignment(sign) => {
                    (name, self.next + 2, end)
                }
                _ => return self.unexpected("lvec cannot read this replacement"),
            };
            self.next = start;
            let value = self.up_to(stop, |this| this.formula(Left::Nothing))?;
            let name = self.atom(name);
            entries.extend([name, value]);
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
        if self.is_replacement() {
            // In `f [t/x]u`, it belongs to what follows.
            let open = self.next;
            self.next = self.after(open);
            let is_prefix = self.tokens[open].is_spaced()
                && self.starts_operand(false)
                && self.peek().is_some_and(|next| !next.is_spaced());
            self.next = open;
            if is_prefix {
                return Ok(None);
            }
            // `Γ[x ↦ T]` extends a context, and `Γ[t/x]` substitutes in it.
            let is_update = is_context && is_assignment(&self.tokens[open + 2]);
            let entries = self.replacement()?;
            return Ok(Some(match is_update {
                true => self.formulas.updated(subject, entries.as_chunks().0),
                false => self.replaced(subject, &entries),
            }));
        }
        if !is_context || !extends {
            return Ok(None);
        }
        let entries = self.enclosed(self.closers[self.next])?;
        Ok(Some(
            self.formulas.context(&[&[subject], &entries[..]].concat()),
        ))
    }
}
