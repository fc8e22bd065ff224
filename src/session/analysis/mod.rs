//! What an editor shows of a file besides its faults. Nothing here bears on a verdict.
//!
//! `names` finds the symbols and the words of sources and documents, and `details` adds their
//! types. `circuit` and `certificate` do both for their files. `rewrites` proposes changes.

pub mod certificate;
pub mod circuit;
mod details;
mod expansion;
mod instances;
mod names;
mod outcome;
pub mod rewrites;
mod variables;

pub use expansion::rule_name;
pub use names::Index;
pub use outcome::{Analysis, Line, Location, Rewrite, Role, Symbol, Word};
