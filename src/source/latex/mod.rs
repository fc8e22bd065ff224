//! Proof trees in LaTeX, as far as they can be read without typesetting anything.
//!
//! `tokens` cuts a file as TeX does, and `stream` expands macros, conditionals and inputs. `packages`
//! finds the trees among the commands that are left. `glyphs` is what a formula shows, `atoms` spells
//! that in the tokens of the source language, and `document` puts the trees together.

mod atoms;
mod conditionals;
mod customs;
mod definitions;
mod document;
mod glyphs;
mod load;
mod macros;
mod mouth;
mod packages;
mod stream;
mod symbols;
mod tokens;

pub use document::{Document, read_document};
pub use mouth::Opened;
