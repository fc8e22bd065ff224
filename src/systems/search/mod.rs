//! Finding the rule and the values behind each step. Nothing here is trusted.
//!
//! For `p ∧ q` over `q`, `matching` finds `A = p` and `B = q` in the rule from `A ∧ B` to `B`.
//! `attempt` does so for each step of a tree, and `excerpt` for one step by itself.

mod attempt;
mod contexts;
mod excerpt;
mod matching;
mod sequences;
mod substitutions;

pub use attempt::{Attempt, Failure, Fit};
pub use excerpt::Excerpt;
pub use matching::{Clash, FUEL, Search, Target, may_give};
