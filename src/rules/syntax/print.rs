//! A formula as one line of text, with the parentheses that the usual ranks leave necessary.

use super::ranks::{Rank, rank_of};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Metavariable, Operator};

/// A message shows no more of a formula than this many bytes.
const LONGEST: usize = 4000;

/// `metavariables` are those of its rule, if it is part of one.
pub fn print(formulas: &Formulas, formula: Formula, metavariables: &[Metavariable]) -> String {
    let mut printer = Printer {
        formulas,
        metavariables,
        text: String::new(),
    };
    printer.formula(formula);
    if printer.text.len() > LONGEST {
        printer.text.push('…');
    }
    printer.text
}

struct Printer<'p> {
    formulas: &'p Formulas,
    metavariables: &'p [Metavariable],
    text: String,
}

/// How a formula holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Cohesion {
    Operator(Rank),
    /// A binder, or an operator of unknown rank.
    Unranked,
    Prefix,
    Application,
    Closed,
}

impl Printer<'_> {
    fn cohesion(&self, formula: Formula) -> Cohesion {
        let text = |name| self.formulas.names.text(name);
        match self.formulas.operator(formula) {
            Some(Operator::Has) => Cohesion::Operator(Rank::Typing),
            Some(Operator::Sequent(_)) => Cohesion::Operator(Rank::Comma),
            Some(Operator::Infix(name)) if matches!(text(name), "^" | "_") => Cohesion::Closed,
            Some(Operator::Infix(name)) => {
                rank_of(text(name)).map_or(Cohesion::Unranked, Cohesion::Operator)
            }
            Some(Operator::Binder(_) | Operator::Keywords(_) | Operator::Postfix(_)) => {
                Cohesion::Unranked
            }
            Some(Operator::Prefix(_)) => Cohesion::Prefix,
            Some(Operator::Apply) => Cohesion::Application,
            Some(Operator::Computed) => self.cohesion(self.formulas.parts(formula)[0]),
            _ => Cohesion::Closed,
        }
    }

    fn enclosed(&mut self, formula: Formula, needs_parentheses: bool) {
        self.text.extend(needs_parentheses.then_some('('));
        self.formula(formula);
        self.text.extend(needs_parentheses.then_some(')'));
    }

    fn at_least(&mut self, formula: Formula, least: Cohesion) {
        self.enclosed(formula, self.cohesion(formula) < least);
    }

    fn list(&mut self, items: &[Formula]) {
        for (index, &item) in items.iter().enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            match (self.formulas.operator(item), self.formulas.parts(item)) {
                (Some(Operator::MapsTo), &[name, value]) => {
                    self.infix("↦", Some(Rank::Judgement), &[name, value])
                }
                _ => self.formula(item),
            }
        }
    }

    /// A map in brackets, after what it extends. Any other context is a bare list.
    fn context(&mut self, formula: Formula, when_empty: &str) {
        let members = self.formulas.members(formula);
        let is_entry = |&it: &Formula| self.formulas.operator(it) == Some(Operator::MapsTo);
        let first_entry = members.iter().position(is_entry);
        match first_entry.filter(|&first| first <= 1 && members[first..].iter().all(is_entry)) {
            Some(first) => {
                members[..first]
                    .iter()
                    .for_each(|&it| self.at_least(it, Cohesion::Closed));
                self.text.push('[');
                self.list(&members[first..]);
                self.text.push(']');
            }
            None if members.is_empty() => self.text += when_empty,
            None => self.list(&members),
        }
    }

    fn infix(&mut self, name: &str, rank: Option<Rank>, parts: &[Formula]) {
        for (index, &part) in
            parts
                .iter()
                .enumerate()
                .take(if name == "," { usize::MAX } else { 2 })
        {
            if index > 0 {
                self.text += if matches!(name, "," | ";" | ".") {
                    ""
                } else {
                    " "
                };
                self.sign(name, if name == "," { &[] } else { &parts[2..] });
                self.text += if name == "." { "" } else { " " };
            }
            let needs_parentheses = match (self.cohesion(part), rank) {
                (Cohesion::Operator(own), Some(rank)) => {
                    own < rank
                        || own == rank
                            && !(rank == Rank::Arrow && index == 1 || rank == Rank::Comma)
                }
                (Cohesion::Unranked, Some(rank)) => rank > Rank::Subtyping,
                (own, _) => own < Cohesion::Prefix,
            };
            self.enclosed(part, needs_parentheses);
        }
    }

    /// The name of an operator ends in one `^` or `_` for each of its scripts.
    fn sign(&mut self, name: &str, scripts: &[Formula]) {
        let (own, marks) = name.split_at(name.len().saturating_sub(scripts.len()));
        self.text += own;
        for (mark, &script) in marks.chars().zip(scripts) {
            self.text.push(mark);
            self.at_least(script, Cohesion::Closed);
        }
    }

    fn binder(&mut self, name: &str, parts: &[Formula]) {
        if let Some((opener, rest)) = name.split_once(" = ") {
            self.text += &format!("{opener} ");
            self.formula(parts[0]);
            for (sign, &part) in [" : ", " = "][4 - parts.len()..]
                .iter()
                .zip(parts[2..].iter().rev())
            {
                self.text += sign;
                self.formula(part);
            }
            let (word, closer) = rest.split_once(' ').unwrap_or((rest, ""));
            self.text += &format!(" {word} ");
            self.formula(parts[1]);
            self.text += format!(" {closer}").trim_end();
            return;
        }
        self.text += name.trim_end_matches('∈');
        self.text.extend(
            name.ends_with(|c: char| c.is_ascii_alphabetic())
                .then_some(' '),
        );
        self.formula(parts[0]);
        if let Some(&annotation) = parts.get(2) {
            self.text += if name.ends_with('∈') { " ∈ " } else { ":" };
            self.formula(annotation);
        }
        self.text += ". ";
        let is_in_doubt = name.starts_with(['∀', '∃'])
            && self.cohesion(parts[1]) < Cohesion::Operator(Rank::Equality);
        self.enclosed(parts[1], is_in_doubt);
    }

    fn formula(&mut self, formula: Formula) {
        let names = &self.formulas.names;
        match self.formulas.form(formula) {
            _ if self.text.len() > LONGEST => {}
            Form::Letter(name) | Form::Word(name) => self.text += names.text(*name),
            Form::Number(number) => self.text += &number.to_string(),
            Form::Meta(meta) => {
                self.text += self
                    .metavariables
                    .get(meta.0)
                    .map_or("_", |it| names.text(it.name))
            }
            Form::Bound(_) => self.text.push('_'),
            Form::Node(Operator::Context | Operator::MapsTo, _) => {
                descend(|| self.context(formula, "∅"))
            }
            Form::Node(operator, parts) => descend(|| self.node(*operator, parts)),
        }
    }

    fn node(&mut self, operator: Operator, parts: &[Formula]) {
        let text = |name| self.formulas.names.text(name);
        match operator {
            Operator::Apply => {
                self.at_least(parts[0], Cohesion::Application);
                let is_tuple = matches!(
                    self.formulas.operator(parts[1]),
                    Some(Operator::Brackets(_))
                );
                let is_call = !self.text.ends_with(char::is_lowercase)
                    && self.cohesion(parts[0]) == Cohesion::Closed;
                let has_parentheses =
                    !is_tuple && (is_call || self.cohesion(parts[1]) < Cohesion::Closed);
                self.text
                    .extend((!is_tuple && !has_parentheses).then_some(' '));
                self.enclosed(parts[1], has_parentheses);
            }
            Operator::Has => self.infix(":", Some(Rank::Typing), parts),
            Operator::Infix(name) if matches!(text(name), "^" | "_") => {
                self.at_least(parts[0], Cohesion::Closed);
                self.sign(text(name), &parts[1..]);
            }
            Operator::Infix(name) => self.infix(text(name), rank_of(text(name)), parts),
            Operator::Prefix(name) => {
                self.sign(text(name), &parts[1..]);
                self.at_least(parts[0], Cohesion::Prefix);
            }
            Operator::Postfix(name) => {
                self.at_least(parts[0], Cohesion::Prefix);
                self.text
                    .extend(text(name).starts_with(char::is_alphabetic).then_some(' '));
                self.sign(text(name), &parts[1..]);
            }
            Operator::Brackets(name) => {
                let mut signs = text(name).chars();
                self.text.extend(signs.next());
                self.list(parts);
                self.text.extend(signs);
            }
            Operator::Keywords(name) => {
                for (index, word) in text(name).split(' ').enumerate() {
                    self.text += if index > 0 { " " } else { "" };
                    self.text += word;
                    if let Some(&part) = parts.get(index) {
                        self.text.push(' ');
                        self.at_least(part, Cohesion::Operator(Rank::Bar));
                    }
                }
            }
            Operator::Binder(name) => self.binder(text(name), parts),
            Operator::Sequent(name) => self.sequent(text(name), parts),
            Operator::Substitution => {
                self.at_least(parts[0], Cohesion::Closed);
                for (sign, part) in [('[', parts[2]), ('/', parts[1])] {
                    self.text.push(sign);
                    self.formula(part);
                }
                self.text.push(']');
            }
            Operator::Computed | Operator::Each => self.formula(parts[parts.len() - 1]),
            Operator::Context | Operator::MapsTo => self.list(parts),
        }
    }

    fn sequent(&mut self, turnstile: &str, parts: &[Formula]) {
        let (right, zones) = parts.split_last().expect("a sequent has two sides");
        let start = self.text.len();
        for (index, &zone) in zones.iter().enumerate() {
            self.text += if index > 0 { "; " } else { "" };
            self.context(zone, if zones.len() > 1 { "·" } else { "" });
        }
        self.text.extend((self.text.len() > start).then_some(' '));
        self.text += &turnstile.replace('⊦', "⊢");
        self.text.push(' ');
        self.context(*right, "");
        self.text.truncate(self.text.trim_end().len());
    }
}
