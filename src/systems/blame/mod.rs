//! Whether a step that no rule gives is wrong or open, and why. Nothing here makes a tree valid.
//!
//! A step is wrong only if `witnesses` finds one. `evidence` finds the rule that was meant, `differences`
//! says whether the parts that differ are understood, and `abbreviations` whether one letter would mend all.

mod abbreviations;
mod case;
mod cause;
mod differences;
mod evidence;
mod explain;
mod hints;
mod precedents;
mod shapes;
mod witnesses;
mod wording;

pub use abbreviations::abbreviation;
pub use case::Case;
pub use cause::{Evidence, Obstacle};
pub use explain::Explainer;
pub use hints::VOUCHING;
pub use precedents::Precedents;
pub use wording::{called, instance, quote, statement, title};
