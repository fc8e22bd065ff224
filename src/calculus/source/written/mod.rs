//! Derivations as people write them, from tokens to resolved lines.
//!
//! `outline` is the shape of a derivation over its tokens, and `lines` parses one line. `survey`
//! learns from all the lines which names are types and which are terms. With that, `desugar` respells
//! each line in the plain source language, and `resolve` reads it.

mod desugar;
mod lines;
pub mod outline;
mod rebuild;
mod resolve;
mod survey;

pub use desugar::Fonts;
pub use resolve::{Draft, Heading};

/// Joins a typeset name and its font, as in `A‿cal`. No letter of a document gives this character.
pub const FONT_MARK: char = '‿';

/// A typeset name without its font.
pub fn unmarked(name: &str) -> &str {
    name.split(FONT_MARK).next().unwrap_or(name)
}
