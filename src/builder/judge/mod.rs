//! Checking a written tree line by line, as it is written.
//!
//! Nothing here is trusted: each line that follows becomes a step that shows it, and the kernel
//! gives the verdict. A line is wrong only if it cannot follow; where a search gives up, it is open.

mod abstraction;
mod annotations;
mod application;
mod contexts;
mod filling;
mod leaves;
mod linear;
mod matching;
mod orderings;
mod outcome;
mod quantifiers;
pub mod reductions;
mod state;
mod tree;
mod typing;

pub use outcome::Outcome;
pub use state::Judge;
