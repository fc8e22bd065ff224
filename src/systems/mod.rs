//! The checker for proof trees in any system: each step must be an instance of one rule.
//!
//! `formula` makes formulas of glyphs or text, and `reading` makes lines and rules of those. `search`
//! finds the instance behind each step, and `confirm` has the second kernel check the whole. Where no
//! rule gives a step, `blame` decides between wrong and open. `lemmas` and `hypotheses`
//! are for a tree that takes some lines as given. `tree` and `document` put these together, and
//! `rewrites` compares two trees.

// Each imports only from those before it.
pub mod standard;

pub mod formula;

pub mod reading;

mod confirm;

pub mod search;

pub mod blame;

mod builtin;

mod examples;

mod library;

mod lemmas;

mod hypotheses;

mod finding;

mod rewrites;

mod tree;

mod document;

mod rule_file;

pub use document::{Findings, Request, check_trees, list_rules};
pub use finding::{Finding, statement};
pub use hypotheses::Hypothesis;
pub use library::{Given, GivenContent};
pub use rewrites::{Holding, Mismatch, rewrite};
pub use rule_file::read_rule_file;
