//! States as binary trees in which equal subtrees are one type.
//!
//! `forest` holds such trees. `readback` decodes a claim about one, against a `schedule`, and `claims` says what the
//! claim of each command must be. `verdict` and `distance` judge a comparison. All those are trusted. `diagram` computes
//! a derivation, and `script` writes it out. `listing` and `answers` put results into words.

mod answers;
mod claims;
#[cfg(feature = "builder")]
pub mod diagram;
mod distance;
mod forest;
pub mod listing;
mod readback;
mod schedule;
#[cfg(feature = "builder")]
pub mod script;
mod verdict;

pub use claims::{IMAGE, PRODUCT, RENAMED, State, comparison, state};
pub use readback::is_tree;
pub use verdict::Comparison;
#[cfg(feature = "builder")]
pub use {
    forest::{Bits, Forest},
    readback::of_type,
    verdict::Outcome,
};
