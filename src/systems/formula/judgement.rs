//! What a line asserts, and which symbols some formulas have.

use super::queries::name_of;
use super::ranks::{Rank, rank_of};
use super::tokens::TRIPLE;
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

/// What a line asserts, whatever it asserts it of: `⊢ :` for a typing, or `⇓`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Judgement {
    pub turnstile: Option<Name>,
    pub sign: Option<Operator>,
}

impl Judgement {
    /// That of a line which is just a formula.
    pub const NONE: Self = Self {
        turnstile: None,
        sign: None,
    };

    /// What a sequent has on its right, or else the line itself.
    pub fn subject(formulas: &Formulas, line: Formula) -> Formula {
        formulas.sequent(line).map_or(line, |sequent| sequent.right)
    }

    pub fn of(formulas: &Formulas, line: Formula) -> Self {
        let is_judging = |operator: &Operator| match *operator {
            Operator::Has | Operator::MapsTo => true,
            Operator::Keywords(words) => formulas.names.text(words) == TRIPLE,
            Operator::Infix(sign) | Operator::Postfix(sign) => {
                let sign = formulas.names.text(sign);
                sign.starts_with(|c: char| c.is_ascii_alphabetic())
                    || rank_of(sign)
                        .is_some_and(|it| matches!(it, Rank::Judgement | Rank::Subtyping))
            }
            _ => false,
        };
        Self {
            turnstile: match formulas.operator(line) {
                Some(Operator::Sequent(name)) => Some(name),
                _ => None,
            },
            sign: formulas
                .operator(Self::subject(formulas, line))
                .filter(is_judging),
        }
    }
}

/// Each part of some formulas, once.
pub fn occurring(formulas: &Formulas, roots: &[Formula]) -> Vec<Formula> {
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    let mut pending: Vec<Formula> = roots.iter().rev().copied().collect();
    while let Some(formula) = pending.pop() {
        spend(1);
        if seen.insert(formula) {
            found.push(formula);
            pending.extend(formulas.parts(formula).iter().rev());
        }
    }
    found
}

/// The symbols of some formulas.
#[derive(Default)]
pub struct Vocabulary {
    /// By their text. One that is a letter or a word comes with itself.
    pub symbols: HashMap<String, Option<Formula>>,
    pub has_numeral: bool,
}

impl Vocabulary {
    pub fn of(formulas: &Formulas, roots: &[Formula]) -> Self {
        let mut symbols = HashMap::new();
        let mut has_numeral = false;
        for formula in occurring(formulas, roots) {
            has_numeral |= matches!(formulas.form(formula), Form::Number(_));
            let (text, atom) = match *formulas.form(formula) {
                Form::Letter(name) | Form::Word(name) => (formulas.names.text(name), Some(formula)),
                Form::Node(Operator::Has, _) => (":", None),
                Form::Node(operator, _) => match name_of(operator) {
                    Some(name) => (formulas.names.text(name), None),
                    None => continue,
                },
                _ => continue,
            };
            symbols.insert(text.to_owned(), atom);
        }
        Self {
            symbols,
            has_numeral,
        }
    }

    pub fn has(&self, text: &str) -> bool {
        self.symbols.contains_key(text)
    }

    /// The signs that have operands, but for scripts.
    pub fn operators(&self) -> impl Iterator<Item = &str> {
        let signs = self.symbols.iter().filter(|(_, atom)| atom.is_none());
        signs
            .map(|(text, _)| &**text)
            .filter(|text| !matches!(*text, "^" | "_"))
    }
}

/// Each place of each part of some formulas, in the order of the text.
pub fn occurrences(formulas: &Formulas, roots: &[Formula]) -> Vec<Formula> {
    let mut found = Vec::new();
    let mut pending: Vec<Formula> = roots.iter().rev().copied().collect();
    while let Some(formula) = pending.pop() {
        spend(1);
        found.push(formula);
        pending.extend(formulas.parts(formula).iter().rev());
    }
    found
}

/// The term that a line is about: `n` in `Γ ⊢ n : int`, and in `⟨n, σ⟩ ⇓ n`.
pub fn subject_term(formulas: &Formulas, line: Formula) -> Option<Formula> {
    let first = *formulas.parts(Judgement::subject(formulas, line)).first()?;
    match formulas.operator(first) {
        Some(Operator::Brackets(_)) => formulas.parts(first).first().copied(),
        _ => Some(first),
    }
}
