//! LaTeX, with no calculus in it: what TeX would print, as far as that can be known without typesetting.
//!
//! `input` cuts files into tokens, `expand` carries out macros, tests and assignments, and `layout` sets
//! what is left as glyphs and trees. The result is a [`Document`]. For `\infer[r]{B}{A}` it has one tree,
//! whose root shows `B` under a single bar, with the label `r` and one premise that shows `A`.

mod directives;
mod document;
mod expand;
mod faults;
mod input;
mod layout;
mod page;
mod vocabulary;

pub use document::{Comment, Document};
pub use expand::{Opened, Opener};
pub use faults::{obscure, typed};
pub use page::{
    Font, Formula, Glyph, Label, Line, LineId, Obscurity, Shape, Tree, plain_text, visible, walk,
};
pub use vocabulary::{Accent, Bar, Class, Family, Gap, Side, class_of, command_for};
