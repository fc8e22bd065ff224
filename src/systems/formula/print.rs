//! A formula as a row of symbols, with the parentheses that the usual ranks leave necessary.

use super::judgement::occurring;
use super::plain::{tokens_of_text, typed};
use super::ranks::{Rank, rank_of};
use super::tokens::{Kind, QUOTATION, TRIPLE, kind_of_sign, stem};
use crate::conventions::Role;
use crate::diagnostic::Site;
use crate::notation::symbolic::{self, Piece, Script};
use crate::tex::class_of;
use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use crate::trusted::systems::{Form, Formula, Formulas, Metavariable, Operator};

/// A message shows no more of a formula than this many symbols.
const LONGEST: usize = 2000;

/// For a message. `metavariables` are those of its rule, if it is part of one.
pub fn print(formulas: &Formulas, formula: Formula, metavariables: &[Metavariable]) -> String {
    let mut printer = Printer::new(formulas, formula, LONGEST);
    printer.metavariables = metavariables;
    printer.formula(formula);
    let ending = if printer.pieces.len() > LONGEST {
        "…"
    } else {
        ""
    };
    symbolic::plain(&printer.pieces) + ending
}

/// The whole of it, for an export.
pub fn pieces(formulas: &Formulas, formula: Formula) -> Vec<Piece> {
    let mut printer = Printer::new(formulas, formula, usize::MAX);
    printer.formula(formula);
    printer.pieces
}

/// How a file of rules has it. With `has_all_parentheses`, no rank is relied on.
pub fn as_typed(formulas: &Formulas, formula: Formula, has_all_parentheses: bool) -> String {
    let mut printer = Printer::new(formulas, formula, usize::MAX);
    printer.is_typed = true;
    printer.has_all_parentheses = has_all_parentheses;
    printer.formula(formula);
    typed_row(&printer.pieces)
}

fn typed_row(pieces: &[Piece]) -> String {
    let mut text = String::new();
    for (position, piece) in pieces.iter().enumerate() {
        let is_spaced = matches!(pieces[..position].last(), Some(Piece::Padding));
        let own = match piece {
            Piece::Letter(name) => typed(Kind::Letter, name),
            Piece::Word(name) => typed(Kind::Word, name),
            Piece::Number(digits) => digits.clone(),
            Piece::Sign(sign) if is_one_token(sign) => sign.clone(),
            Piece::Sign(sign) if is_spaced => {
                typed(kind_of_sign(stem(sign), class_of(stem(sign))), sign)
            }
            Piece::Sign(sign) => typed(Kind::Sign(class_of(stem(sign))), sign),
            Piece::Space | Piece::Padding => " ".to_owned(),
            Piece::Script(Script::Raised, inner) => {
                format!("^{{{}}}", descend(|| typed_row(inner)))
            }
            Piece::Script(Script::Lowered, inner) => {
                format!("\\lowered{{{}}}", descend(|| typed_row(inner)))
            }
        };
        let would_join = text.ends_with(|c: char| c.is_ascii_alphanumeric())
            && own.starts_with(|c: char| c.is_ascii_alphanumeric());
        if would_join {
            text.push(' ');
        }
        text += &own;
    }
    text
}

fn is_one_token(sign: &str) -> bool {
    let tokens = tokens_of_text(sign, Site::default()).unwrap_or_default();
    matches!(&tokens[..], [only] if only.is(sign))
}

struct Printer<'p> {
    formulas: &'p Formulas,
    metavariables: &'p [Metavariable],
    /// Whether it is about terms of a λ-calculus, and so has `f x` and not `f(x)`.
    has_terms: bool,
    /// Whether it is for a file of rules, and so may leave nothing out.
    is_typed: bool,
    has_all_parentheses: bool,
    longest: usize,
    pieces: Vec<Piece>,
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

impl<'p> Printer<'p> {
    fn new(formulas: &'p Formulas, formula: Formula, longest: usize) -> Self {
        let is_of_terms = |&part: &Formula| match formulas.operator(part) {
            Some(Operator::Binder(sign)) => !Role::Quantifier.has_stem(formulas.names.text(sign)),
            Some(Operator::Apply) => formulas
                .application(part)
                .is_some_and(|call| formulas.application(call.function).is_some()),
            _ => false,
        };
        Self {
            formulas,
            metavariables: &[],
            has_terms: occurring(formulas, &[formula]).iter().any(is_of_terms),
            is_typed: false,
            has_all_parentheses: false,
            longest,
            pieces: Vec::new(),
        }
    }

    fn text(&self, name: Name) -> &'p str {
        self.formulas.names.text(name)
    }

    fn cohesion(&self, formula: Formula) -> Cohesion {
        match self.formulas.operator(formula) {
            Some(Operator::Has) => Cohesion::Operator(Rank::Typing),
            Some(Operator::Sequent(_)) => Cohesion::Operator(Rank::Comma),
            Some(Operator::Infix(name)) if matches!(self.text(name), "^" | "_") => Cohesion::Closed,
            Some(Operator::Infix(name)) => {
                rank_of(self.text(name)).map_or(Cohesion::Unranked, Cohesion::Operator)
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

    fn sign(&mut self, sign: &str) {
        self.pieces.push(Piece::Sign(sign.to_owned()));
    }

    fn push_if(&mut self, holds: bool, piece: Piece) {
        if holds {
            self.pieces.push(piece);
        }
    }

    fn word(&mut self, word: &str) {
        self.pieces.push(Piece::Word(word.to_owned()));
    }

    fn enclosed(&mut self, formula: Formula, needs_parentheses: bool) {
        if !needs_parentheses {
            return self.formula(formula);
        }
        self.sign("(");
        self.formula(formula);
        self.sign(")");
    }

    fn at_least(&mut self, formula: Formula, least: Cohesion) {
        self.enclosed(formula, self.cohesion(formula) < least);
    }

    fn is_entry(&self, formula: Formula) -> bool {
        self.formulas.operator(formula) == Some(Operator::MapsTo)
    }

    fn list(&mut self, items: &[Formula], is_map: bool) {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.sign(",");
                self.pieces.push(Piece::Padding);
            }
            match self.is_entry(item) && is_map {
                true => self.infix("↦", self.formulas.parts(item)),
                false => self.formula(item),
            }
        }
    }

    /// The entries of a map stand in brackets, after what they extend. Any other context is a bare list.
    fn context(&mut self, formula: Formula) {
        let members = self.formulas.members(formula);
        let groups: Vec<&[Formula]> = members.chunk_by(|_, &next| self.is_entry(next)).collect();
        for (index, group) in groups.into_iter().enumerate() {
            if index > 0 {
                self.sign(",");
                self.pieces.push(Piece::Padding);
            }
            let (subject, entries) = group.split_at(usize::from(!self.is_entry(group[0])));
            if entries.is_empty() {
                self.formula(subject[0]);
                continue;
            }
            for &extended in subject {
                self.at_least(extended, Cohesion::Closed);
            }
            self.sign("[");
            self.list(entries, true);
            self.sign("]");
        }
    }

    /// The name of an operator ends in one `^` or `_` for each of its scripts.
    fn operator(&mut self, name: &str, scripts: &[Formula]) {
        let (own, marks) = name.split_at(name.len().saturating_sub(scripts.len()));
        match own.starts_with(|c: char| c.is_ascii_alphabetic() || c == '\\') && own.len() > 1 {
            true => self.word(own),
            false if own.is_empty() => {}
            false if self.is_typed => self.sign(own),
            false => self.sign(&own.replace('⊦', "⊢")),
        }
        for (mark, &script) in marks.chars().zip(scripts) {
            let outer = std::mem::take(&mut self.pieces);
            self.formula(script);
            let inner = std::mem::replace(&mut self.pieces, outer);
            self.pieces
                .push(Piece::Script(Script::marked_by(mark), inner));
        }
    }

    fn between(&mut self, name: &str, scripts: &[Formula]) {
        let gap = if name.starts_with(char::is_alphabetic) {
            Piece::Space
        } else {
            Piece::Padding
        };
        self.push_if(!matches!(name, "," | ";" | "."), gap.clone());
        self.operator(name, scripts);
        self.push_if(name != ".", gap);
    }

    fn infix(&mut self, name: &str, parts: &[Formula]) {
        let (operands, scripts) = parts.split_at(if name == "," { parts.len() } else { 2 });
        for (index, &part) in operands.iter().enumerate() {
            if index > 0 {
                self.between(name, scripts);
            }
            let needs_parentheses = match (self.cohesion(part), rank_of(name)) {
                (own, _) if self.has_all_parentheses && name != "," => own < Cohesion::Application,
                (Cohesion::Operator(own), Some(rank)) => {
                    let groups_so = rank == Rank::Comma || rank == Rank::Arrow && index == 1;
                    own < rank || own == rank && !groups_so
                }
                (Cohesion::Unranked, Some(rank)) => rank > Rank::Subtyping,
                (own, _) => own < Cohesion::Prefix,
            };
            self.enclosed(part, needs_parentheses);
        }
    }

    /// `let x : T = t in u end`. The name has the words, with `=` after the first.
    fn definition(&mut self, opener: &str, rest: &str, parts: &[Formula]) {
        self.word(opener);
        self.pieces.push(Piece::Space);
        self.formula(parts[0]);
        for (sign, &part) in [":", "="][4 - parts.len()..]
            .iter()
            .zip(parts[2..].iter().rev())
        {
            self.between(sign, &[]);
            self.formula(part);
        }
        let mut words = rest.split(' ');
        self.between(words.next().unwrap_or_default(), &[]);
        self.formula(parts[1]);
        for closer in words {
            self.pieces.push(Piece::Space);
            self.word(closer);
        }
    }

    fn binder(&mut self, name: &str, parts: &[Formula]) {
        if let Some((opener, rest)) = name.split_once(" = ") {
            return self.definition(opener, rest, parts);
        }
        self.operator(name.trim_end_matches('∈'), &[]);
        self.push_if(
            name.ends_with(|c: char| c.is_ascii_alphabetic()),
            Piece::Space,
        );
        self.formula(parts[0]);
        if let Some(&annotation) = parts.get(2) {
            match name.ends_with('∈') {
                true => self.between("∈", &[]),
                false => self.sign(":"),
            }
            self.formula(annotation);
        }
        self.sign(".");
        self.pieces.push(Piece::Space);
        let has_connective = self.cohesion(parts[1]) < Cohesion::Operator(Rank::Equality);
        self.enclosed(parts[1], has_connective && Role::Quantifier.has_stem(name));
    }

    fn application(&mut self, function: Formula, argument: Formula) {
        self.at_least(function, Cohesion::Application);
        let is_quotation = self
            .formulas
            .word(function)
            .is_some_and(|word| word.starts_with(QUOTATION));
        if is_quotation && !self.is_typed {
            return;
        }
        let is_tuple = matches!(
            self.formulas.operator(argument),
            Some(Operator::Brackets(_))
        );
        let is_call = !self.has_terms && self.formulas.is_name(function);
        self.push_if(!is_call, Piece::Space);
        self.enclosed(
            argument,
            !is_tuple && (is_call || self.cohesion(argument) < Cohesion::Closed),
        );
    }

    fn replacement(&mut self, formula: Formula) {
        let Some(replacement) = self.formulas.replacement(formula) else {
            return;
        };
        self.at_least(replacement.subject, Cohesion::Closed);
        self.sign("[");
        for (position, entry) in replacement.entries().iter().enumerate() {
            if position > 0 {
                self.between(",", &[]);
            }
            self.infix("↦", entry);
        }
        self.sign("]");
    }

    fn keywords(&mut self, name: &str, parts: &[Formula]) {
        for (index, word) in name.split(' ').enumerate() {
            self.push_if(index > 0, Piece::Space);
            self.operator(word, &[]);
            if let Some(&part) = parts.get(index) {
                self.pieces.push(Piece::Space);
                self.at_least(part, Cohesion::Operator(Rank::Equality));
            }
        }
    }

    fn sequent(&mut self, turnstile: &str, parts: &[Formula]) {
        let (&right, zones) = parts.split_last().expect("a sequent has two sides");
        let start = self.pieces.len();
        for (index, &zone) in zones.iter().enumerate() {
            if index > 0 {
                self.between(";", &[]);
            }
            match self.formulas.members(zone).is_empty() && zones.len() > 1 {
                true => self.sign("·"),
                false => self.context(zone),
            }
        }
        self.push_if(self.pieces.len() > start, Piece::Padding);
        self.operator(turnstile, &[]);
        if !self.formulas.members(right).is_empty() {
            self.pieces.push(Piece::Padding);
            match self.is_entry(right) {
                true => self.infix("↦", self.formulas.parts(right)),
                false => self.context(right),
            }
        }
    }

    fn formula(&mut self, formula: Formula) {
        let piece = match self.formulas.form(formula) {
            _ if self.pieces.len() > self.longest => return,
            Form::Letter(name) => Piece::Letter(self.text(*name).to_owned()),
            Form::Word(name) => Piece::Word(self.text(*name).to_owned()),
            Form::Number(number) => Piece::Number(number.to_string()),
            Form::Meta(meta) => Piece::Letter(
                self.metavariables
                    .get(meta.0)
                    .map_or("_", |it| self.text(it.name))
                    .to_owned(),
            ),
            Form::Bound(_) => Piece::Letter("_".to_owned()),
            Form::Node(Operator::Context, members) if members.is_empty() => {
                Piece::Sign("∅".to_owned())
            }
            Form::Node(Operator::MapsTo, _) if self.pieces.is_empty() => {
                return self.infix("↦", self.formulas.parts(formula));
            }
            Form::Node(operator, parts) => return descend(|| self.node(formula, *operator, parts)),
        };
        self.pieces.push(piece);
    }

    fn node(&mut self, formula: Formula, operator: Operator, parts: &[Formula]) {
        match operator {
            Operator::Apply => self.application(parts[0], parts[1]),
            Operator::Has => self.infix(":", parts),
            Operator::Infix(name) if matches!(self.text(name), "^" | "_") => {
                self.at_least(parts[0], Cohesion::Closed);
                self.operator(self.text(name), &parts[1..]);
            }
            Operator::Infix(name) => self.infix(self.text(name), parts),
            Operator::Prefix(name) => {
                self.operator(self.text(name), &parts[1..]);
                self.at_least(parts[0], Cohesion::Prefix);
            }
            Operator::Postfix(name) => {
                self.at_least(parts[0], Cohesion::Prefix);
                self.push_if(
                    self.text(name).starts_with(char::is_alphabetic),
                    Piece::Space,
                );
                self.operator(self.text(name), &parts[1..]);
            }
            Operator::Brackets(name) => {
                let signs = self.text(name).chars().filter(|&c| c != ' ');
                let mut signs = signs.map(|c| Piece::Sign(c.to_string()));
                self.pieces.extend(signs.next());
                self.list(parts, false);
                self.pieces.extend(signs);
            }
            Operator::Keywords(name) if self.text(name) == TRIPLE => {
                for (position, sign) in TRIPLE.split(' ').enumerate() {
                    self.push_if(position == 2, Piece::Space);
                    self.sign(sign);
                    self.push_if(position == 1, Piece::Space);
                    if let Some(&part) = parts.get(position) {
                        self.formula(part);
                    }
                }
            }
            Operator::Keywords(name) => self.keywords(self.text(name), parts),
            Operator::Binder(name) => self.binder(self.text(name), parts),
            Operator::Sequent(name) => self.sequent(self.text(name), parts),
            Operator::Substitution => {
                self.at_least(parts[0], Cohesion::Closed);
                for (sign, part) in [("[", parts[2]), ("/", parts[1])] {
                    self.sign(sign);
                    self.formula(part);
                }
                self.sign("]");
            }
            Operator::Replaced => self.replacement(formula),
            Operator::Holding => {
                self.formula(parts[0]);
                self.sign("(");
                self.list(&parts[1..], false);
                self.sign(")");
            }
            Operator::Computed | Operator::Each => self.formula(parts[parts.len() - 1]),
            Operator::Context | Operator::MapsTo => self.context(formula),
        }
    }
}
