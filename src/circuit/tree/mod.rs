//! States as binary trees in which equal subtrees are one type.
//!
//! `forest` holds such trees, `readback` decodes a claim about one, and `claims` says what the
//! claim of each command must be. Those three are trusted. `diagram` computes a derivation, and
//! `script` writes it out. `listing` shows a state.

mod claims;
#[cfg(feature = "builder")]
pub mod diagram;
mod forest;
pub mod listing;
mod readback;
#[cfg(feature = "builder")]
pub mod script;

pub use claims::{Comparison, IMAGE, PRODUCT, State, comparison, state};
#[cfg(feature = "builder")]
pub use claims::{image_operations, product_operations};
pub use readback::is_tree;
#[cfg(feature = "builder")]
pub use {forest::Bits, forest::Forest, readback::of_type};
