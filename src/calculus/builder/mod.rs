//! All that searches. Nothing here is trusted: what it finds goes to a kernel, which gives the verdict.
//!
//! For `H plus`, `infer` finds a derivation, with `egraph` deciding which types are equivalent, and
//! `proof` holds it and writes it as a certificate. `reduction` carries a derivation across a step, and
//! `judge` finds the rule behind each line that someone wrote.

// Each folder imports only from those before it.
pub mod egraph;

pub mod proof;

pub mod infer;

pub mod reduction;

pub mod judge;
