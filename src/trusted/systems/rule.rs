//! A rule: premises and a conclusion with metavariables in them, and conditions on those.

use super::formulas::{Formula, Meta, Sort};
use super::grammar::Grammar;
use crate::trusted::names::Name;
use std::rc::Rc;

/// Whether it counts how often a context lists a formula, and in which order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contexts {
    Sets,
    Multisets,
    Sequences,
}

#[derive(Clone, Copy, Debug)]
pub struct Metavariable {
    pub name: Name,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub struct Premise {
    /// The assumptions of this premise that the rule may discharge.
    pub hypotheses: Vec<Formula>,
    pub formula: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Less,
    /// `x : T ∈ Γ`
    Member,
    /// `x ∈ dom(Γ)`
    InDomain,
    /// `x ∈ FV(t)`
    FreeIn,
    Included,
    /// The right side names a category of the grammar.
    InCategory,
    /// A letter that may be a constant, and its value. Nothing is known of any value but the letter.
    Itself,
    /// One that lvec cannot read, such as `n is prime`. Its left side is the whole of it.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub relation: Relation,
    pub is_negated: bool,
    pub left: Formula,
    pub right: Formula,
}

/// An eigenvariable. It is free in no line of the step but in the premises of its scope, and in no
/// assumption that those leave open.
#[derive(Clone, Debug)]
pub struct Fresh {
    pub variable: Meta,
    pub scope: Vec<usize>,
}

#[derive(Clone)]
pub struct Rule {
    pub metavariables: Vec<Metavariable>,
    pub premises: Vec<Premise>,
    pub conclusion: Formula,
    pub conditions: Vec<Condition>,
    pub fresh: Vec<Fresh>,
    pub contexts: Contexts,
    /// Whether it is a rule of natural deduction, whose premises may be assumptions.
    pub is_natural: bool,
    pub grammar: Rc<Grammar>,
}
