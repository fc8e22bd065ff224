//! The checker for the Vectorial λ-calculus. It knows nothing of other systems.
//!
//! `source` and `circuit` read what users write, `builder` finds derivations, and `check` runs the first
//! kernel on those and holds its result against the text.

// Each folder imports only from those before it.
pub mod source;

pub mod circuit;

pub mod check;

#[cfg(feature = "builder")]
pub mod builder;
