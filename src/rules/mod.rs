//! The front end for trees of any system: their formulas, and the rules that they are checked by.
//!
//! `Γ ⊢ A` and `Γ ⊢ B` over one bar, with `Γ ⊢ A ∧ B` under it, state a rule; `stated` tells that from a
//! derivation by the glyphs alone. `drawn` cuts a tree into tokens, `syntax` makes formulas of those, and
//! `derivation` gives the lines that the kernel sees. `schemas` turns stated rules, of a document or of a
//! `file`, into the kernel's. The `standard` systems are such files.

#[cfg(feature = "builder")]
mod choice;
#[cfg(feature = "builder")]
mod conditions;
#[cfg(feature = "builder")]
mod definitions;
#[cfg(feature = "builder")]
mod derivation;
#[cfg(feature = "builder")]
mod document;
#[cfg(feature = "builder")]
mod drawn;
#[cfg(feature = "builder")]
mod file;
#[cfg(feature = "builder")]
mod groupings;
#[cfg(feature = "builder")]
mod labels;
#[cfg(feature = "builder")]
mod provisos;
#[cfg(feature = "builder")]
mod queries;
#[cfg(feature = "builder")]
mod schemas;
#[cfg(feature = "builder")]
pub mod standard;
#[cfg(feature = "builder")]
mod statements;
#[cfg(feature = "builder")]
pub mod syntax;
#[cfg(feature = "builder")]
mod system;

#[cfg(feature = "builder")]
pub use {
    choice::Choice,
    definitions::Scope,
    derivation::Derivation,
    document::Trees,
    file::RuleFile,
    labels::Label,
    system::{Judgement, Place, Respelling, Schema, System, Vocabulary, occurring},
};
