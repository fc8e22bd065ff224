//! Finding the rule behind each line that someone wrote.
//!
//! For `⊢ λx. x : A → A` under `x: A ⊢ x : A`, `typing` sees that only →I can fit, and `abstraction` finds
//! the variable that it discharges. Nothing here is trusted: each line that follows becomes a step of a
//! certificate, the kernel checks the steps, and `check::lines` holds them against the source. A line is
//! wrong only if it cannot follow; where a search gives up, it is open.

mod abstraction;
mod annotations;
mod application;
mod citations;
mod contexts;
mod elision;
mod filling;
mod leaves;
mod linear;
mod matching;
mod notes;
mod orderings;
mod outcome;
mod quantifiers;
pub mod reductions;
mod rules;
mod state;
mod tree;
mod typing;

pub use outcome::Outcome;
pub use state::Judge;
