//! A formula as the construct that it is, with a name for each part.

use crate::trusted::systems::{Formula, Formulas, Operator};

/// `Γ; Δ ⊢ A`
#[derive(Clone, Copy)]
pub struct Sequent<'f> {
    pub zones: &'f [Formula],
    pub right: Formula,
}

/// `t : T`
#[derive(Clone, Copy)]
pub struct Typing {
    pub term: Formula,
    pub ty: Formula,
}

/// `λx : T. t`
#[derive(Clone, Copy)]
pub struct Binding<'f> {
    pub variable: Formula,
    pub scope: Formula,
    /// The parts that the variable is not bound in, such as its type.
    pub outside: &'f [Formula],
}

/// `f a`
#[derive(Clone, Copy)]
pub struct Application {
    pub function: Formula,
    pub argument: Formula,
}

/// `A ∧ B`, or `t →^a u` without its scripts.
#[derive(Clone, Copy)]
pub struct Infixed<'f> {
    pub sign: &'f str,
    pub left: Formula,
    pub right: Formula,
}

/// `A[t/x]` in a rule.
#[derive(Clone, Copy)]
pub struct Substitution {
    pub subject: Formula,
    pub variable: Formula,
    pub value: Formula,
}

/// `t[u/x]` as a tree writes it.
#[derive(Clone, Copy)]
pub struct Replacement<'f> {
    pub subject: Formula,
    entries: &'f [Formula],
}

impl Replacement<'_> {
    /// Each variable with its value.
    pub fn entries(&self) -> Vec<[Formula; 2]> {
        self.entries.as_chunks().0.to_vec()
    }
}

impl Formulas {
    pub fn replacement(&self, formula: Formula) -> Option<Replacement<'_>> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Replaced, &[subject, ref entries @ ..]) => {
                Some(Replacement { subject, entries })
            }
            _ => None,
        }
    }

    /// Whether it is a finite map with all its entries written out.
    pub fn is_map(&self, formula: Formula) -> bool {
        let members = self.members(formula);
        members
            .iter()
            .all(|&member| self.operator(member) == Some(Operator::MapsTo))
    }

    /// A map with more entries, each a name and its value.
    pub fn updated(&mut self, map: Formula, entries: &[[Formula; 2]]) -> Formula {
        let mut members = vec![map];
        for entry in entries {
            members.push(self.node(Operator::MapsTo, entry));
        }
        self.context(&members)
    }

    /// What is applied in `f a b`, or else the formula itself.
    pub fn head(&self, mut formula: Formula) -> Formula {
        while let Some(application) = self.application(formula) {
            formula = application.function;
        }
        formula
    }

    pub fn sequent(&self, formula: Formula) -> Option<Sequent<'_>> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Sequent(_), &[ref zones @ .., right]) => Some(Sequent { zones, right }),
            _ => None,
        }
    }

    /// The left sides of a sequent. Any other line has none.
    pub fn zones(&self, line: Formula) -> &[Formula] {
        self.sequent(line).map_or(&[], |sequent| sequent.zones)
    }

    /// The zones of a sequent and then its right side. Any other line has none.
    pub fn sides(&self, line: Formula) -> &[Formula] {
        self.sequent(line).map_or(&[], |_| self.parts(line))
    }

    pub fn typing(&self, formula: Formula) -> Option<Typing> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Has, &[term, ty]) => Some(Typing { term, ty }),
            _ => None,
        }
    }

    pub fn binding(&self, formula: Formula) -> Option<Binding<'_>> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Binder(_), &[variable, scope, ref outside @ ..]) => Some(Binding {
                variable,
                scope,
                outside,
            }),
            _ => None,
        }
    }

    pub fn application(&self, formula: Formula) -> Option<Application> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Apply, &[function, argument]) => Some(Application { function, argument }),
            _ => None,
        }
    }

    pub fn infixed(&self, formula: Formula) -> Option<Infixed<'_>> {
        match (self.operator(formula)?, self.parts(formula)) {
            (Operator::Infix(sign), &[left, right, ..]) => Some(Infixed {
                sign: self.names.text(sign),
                left,
                right,
            }),
            _ => None,
        }
    }

    pub fn substitution(&self, pattern: Formula) -> Option<Substitution> {
        match (self.operator(pattern)?, self.parts(pattern)) {
            (Operator::Substitution, &[subject, variable, value]) => Some(Substitution {
                subject,
                variable,
                value,
            }),
            _ => None,
        }
    }
}
