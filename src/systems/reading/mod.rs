//! Trees to the kernel's lines, and stated rules to the kernel's rules. Every guess is made here.
//!
//! `drawn` cuts a tree into tokens, and `derivation` gives the lines that the kernel sees. `schemas`
//! turns stated rules, of a `document` or of a `file`, into the kernel's. `rule_sets` says which of
//! them are tried on a tree.

mod choice;
mod conditions;
mod definitions;
mod derivation;
mod document;
mod doubts;
mod drawn;
mod file;
mod groupings;
mod labels;
mod provisos;
mod rule_sets;
mod schemas;
mod statements;
mod system;
mod tables;

pub use choice::Choice;
pub use definitions::Scope;
pub use derivation::Derivation;
pub use document::{Text, Trees};
pub use doubts::Doubt;
pub use file::RuleFile;
pub use labels::Label;
pub use rule_sets::{Entry, OwnRules, RuleSet, Selection, SpeltRuleSets, operators_of};
pub use system::{Place, Respelling, Schema, System};
pub use tables::{Row, Table, table};
