//! Whether a step that no rule gives is wrong or open, and why. Nothing here makes a tree valid.
//!
//! A step is wrong only if `witnesses` finds one. `evidence` finds the rule that was meant, `differences`
//! says whether the parts that differ are understood, and `abbreviations` whether one letter would mend all.

mod abbreviations;
mod cause;
mod differences;
mod evidence;
mod explain;
mod hints;
mod precedents;
mod shapes;
mod witnesses;

pub use abbreviations::abbreviation;
pub use cause::{Evidence, Obstacle};
pub use evidence::Case;
pub use explain::{Explainer, called, instance, quote, statement, title};
pub use hints::VOUCHING;
pub use precedents::Precedents;
