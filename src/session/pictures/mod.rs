//! A derivation as it is drawn in a report, whether or not it is valid. Nothing here bears on a verdict.
//!
//! `calculus` draws the trees and reductions of our calculus, and `others` those of other systems and
//! those that could not be read. Each line is shown as lvec read it.

mod calculus;
mod others;
mod picture;

pub use picture::Picture;
