//! Finding the rule behind each step of a tree, in any system.
//!
//! For `p ∧ q` over `q`, `search` finds `A = p` and `B = q` in the rule from `A ∧ B` to `B`. `attempt` does so
//! for each step, and the second kernel confirms the whole. `library` says which systems are tried. Where
//! none gives a step, `evidence` decides between wrong and open, and `explain` says why. `document` puts
//! these together under one ranking of operators.

mod attempt;
mod cause;
mod contexts;
mod document;
mod doubts;
mod evidence;
mod explain;
mod library;
mod misreadings;
mod search;
mod shapes;
mod substitutions;
mod tables;
mod tree;
mod vacuous;

pub use attempt::Fit;
pub use document::{Given, Request, check_trees};
pub use explain::{instance, statement, title};
pub use tree::Finding;
