//! Trees that are about no particular calculus: telling a rule that is stated from a derivation.
//!
//! `Γ ⊢ A` and `Γ ⊢ B` over one bar, with `Γ ⊢ A ∧ B` under it, state a rule. That is neither valid nor
//! wrong. Everything here looks at glyphs alone.

mod stated;

pub use stated::{Candidate, Candidates};
