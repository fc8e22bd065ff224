//! The checker for proof trees in any system: each step must be an instance of one rule.
//!
//! `formula` makes formulas of glyphs or text, and `reading` makes lines and rules of those. `search`
//! finds the instance behind each step, and the second kernel confirms the whole. Where no rule gives
//! a step, `blame` decides between wrong and open. `tree` and `document` put these together.

// Each imports only from those before it.
pub mod standard;

pub mod formula;

pub mod reading;

pub mod search;

pub mod blame;

mod tree;

mod document;

pub use document::{Findings, Request, check_trees};
pub use tree::Finding;
