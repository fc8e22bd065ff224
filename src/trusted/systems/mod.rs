//! The kernel for any system: it confirms that each step of a tree is an instance of one rule.
//!
//! It is given the written lines, and for each step a rule with a value for each metavariable. For
//! `p ∧ q` over `q`, that is the rule from `A ∧ B` to `B`, with `A = p` and `B = q`. It substitutes,
//! compares, decides the conditions, and follows the open assumptions. Start reading at [`check`].

mod assumptions;
mod binding;
mod conditions;
mod formulas;
mod grammar;
mod instance;
mod rule;
mod steps;
#[cfg(test)]
mod tests;
mod truth;

pub use assumptions::{Assumption, Closer};
pub use formulas::{Form, Formula, Formulas, Meaning, Meta, Operator, Sort};
pub use grammar::{Category, Grammar, Slot};
pub use rule::{Condition, Contexts, Fresh, Metavariable, Premise, Relation, Rule};
#[cfg(feature = "builder")]
pub use steps::{Discharge, Standing, step};
pub use steps::{Instance, Line, Refusal, check};
pub use truth::Truth;
