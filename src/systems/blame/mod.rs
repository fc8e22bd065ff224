//! Whether a step that no rule gives is wrong or open, and why. Nothing here makes a tree valid.

mod cause;
pub(super) mod evidence;
pub(super) mod explain;
pub(super) mod misreadings;
pub(super) mod shapes;

pub use explain::{instance, statement, title};
