//! Trees to the kernel's lines, and stated rules to the kernel's rules. Every guess is made here.
//!
//! `drawn` cuts a tree into tokens, and `derivation` gives the lines that the kernel sees. `schemas`
//! turns stated rules, of a `document` or of a `file`, into the kernel's, and `listing` prints those.
//! `rule_sets` holds them, and `selection` says which are tried on a tree. What cannot be read becomes a
//! condition that nothing decides, or one of the `marks`.

mod choice;
mod conditions;
mod declarations;
mod definitions;
mod derivation;
mod document;
mod doubts;
mod drawn;
mod file;
mod groupings;
mod labels;
mod listing;
mod marks;
pub mod models;
mod remarks;
mod replacements;
mod rule_sets;
mod schemas;
mod selection;
mod statements;
mod system;

pub use choice::Choice;
pub use definitions::Scope;
pub use derivation::Derivation;
pub use document::{Text, Trees, Usage};
pub use file::RuleFile;
pub use labels::Label;
pub use listing::{doubt_text, listing};
pub use marks::is_uninterpreted_notation;
pub use rule_sets::{Entry, RuleSet, Source};
pub use schemas::compile;
pub use selection::Selection;
pub use system::{Doubt, Generality, Ground, Origin, Place, Schema, Statements, System, Unusable};
