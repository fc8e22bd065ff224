//! LaTeX, with no calculus in it: what TeX would print, as far as that can be known without typesetting.
//!
//! `input` cuts files into tokens, `expand` carries out macros, tests and assignments, and `layout` sets
//! what is left as glyphs and trees. `project` finds the root of a file. The result is a [`Document`].
//! For `\infer[r]{B}{A}` it has one tree,
//! whose root shows `B` under a single bar, with the label `r` and one premise that shows `A`.

mod candidates;
mod definitions;
mod directives;
mod document;
mod drawings;
mod expand;
mod faults;
mod input;
mod layout;
mod page;
pub mod project;
mod text;
mod vocabulary;

pub use candidates::{Candidate, Candidates};
pub use definitions::Definition;
pub use directives::{Directives, TreeKind};
pub use document::{Comment, Document};
pub use faults::obscure;
pub use page::{
    Font, Glyph, Label, LineId, Obscurity, Place, Shape, Tree, plain_text, visible, walk,
};
pub use vocabulary::{Accent, Bar, Family, Gap, command_for};
#[cfg(feature = "builder")]
pub use vocabulary::{Class, Side, Stacking, class_of, symbol};
#[cfg(feature = "builder")]
pub use {directives::Pairing, page::Line};
