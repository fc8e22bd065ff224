//! Finding the rule and the values behind each step. Nothing here is trusted.
//!
//! For `p ∧ q` over `q`, `matching` finds `A = p` and `B = q` in the rule from `A ∧ B` to `B`.
//! `attempt` does so for each step of a tree.

pub(super) mod attempt;
mod contexts;
pub(super) mod matching;
mod substitutions;
mod vacuous;

pub use attempt::Fit;
