//! Categories such as `v ::= true | λx.t`, and whether a formula is in one.

use super::formulas::Sort;
use super::formulas::{Form, Formula, Formulas, Meta, Operator};
use super::truth::Truth;
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

/// What a metavariable of a production stands for.
#[derive(Clone, Copy)]
pub enum Slot {
    Sort(Sort),
    /// The category of this name.
    Category(Formula),
}

#[derive(Clone)]
pub struct Category {
    pub name: Formula,
    /// No chain of productions that are just another category leads back to this one.
    pub productions: Vec<Formula>,
    /// The letter that a tree may use for any of its members, with an index or without.
    pub letter: Option<Name>,
    /// Whether there may be productions that lvec has not read.
    pub is_partial: bool,
}

#[derive(Default)]
pub struct Grammar {
    pub categories: Vec<Category>,
    /// One for each metavariable of the productions.
    pub slots: Vec<Slot>,
}

impl Grammar {
    pub fn has(&self, formulas: &Formulas, name: Formula, formula: Formula) -> Truth {
        let Some(category) = self.categories.iter().find(|it| it.name == name) else {
            return Truth::Undecided;
        };
        if category.letter.is_some() && category.letter.as_ref() == formulas.bases.get(&formula) {
            return Truth::True;
        }
        let productions = category.productions.iter();
        let truths = productions.map(|&it| descend(|| self.produces(formulas, it, formula)));
        let truth = truths.max().unwrap_or(Truth::False);
        // A letter may abbreviate a member of the category.
        let is_letter = matches!(
            formulas.form(formula),
            Form::Letter(_) | Form::Node(Operator::Holding | Operator::Replaced, _)
        );
        match is_letter || category.is_partial {
            true => truth.max(Truth::Undecided),
            false => truth,
        }
    }

    fn produces(&self, formulas: &Formulas, production: Formula, formula: Formula) -> Truth {
        match (formulas.form(production), formulas.form(formula)) {
            (&Form::Meta(Meta(slot)), _) => match self.slots[slot] {
                Slot::Sort(sort) => formulas.has_sort(formula, sort).into(),
                Slot::Category(name) => self.has(formulas, name, formula),
            },
            (Form::Node(one, patterns), Form::Node(other, parts)) => {
                let mut truth = Truth::from(one == other && patterns.len() == parts.len());
                for (&pattern, &part) in patterns.iter().zip(parts.iter()) {
                    if truth > Truth::False {
                        truth = truth.min(descend(|| self.produces(formulas, pattern, part)));
                    }
                }
                truth
            }
            _ => (production == formula).into(),
        }
    }
}
