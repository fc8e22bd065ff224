//! Typing a program by how its values are used when it runs.
//!
//! In `(λp. p (λx y. H x)) (pair plus true)`, the `true` inside `plus` ends up in `H`, so it needs the
//! type that `H` takes, and not `True`. Only a run shows that. `unfolded` writes the definitions out,
//! `run` follows each abstraction to where it is applied, and `typing` then infers simple types: each
//! summand of an argument has its own instance, and an abstraction that is never applied is generalised.
//! The run only guides the search. The derivation goes to the kernel like any other.

mod run;
mod typing;
mod unfolded;

pub use run::{Plan, Polymorphism, TwoWeights, two_weights};
pub use unfolded::Unfolded;
