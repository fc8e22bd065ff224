//! Reading the neutral trees of a document as written lines of the calculus.
//!
//! `atoms` spells glyphs in the tokens of the source language, `premises` parts those that stand side by
//! side, `conventions` drops kinds and puts in missing dots, and `words` joins letters such as `Nat`.
//! `chains` cuts a display at its arrows, and `equations` replaces the names that comments or the text define.
//! `trees` puts the lines together, and `load` resolves them under the statements of the `comments`.
//! So `\lambda x^{A}.\,x` becomes the tokens of `\x^A. x`.

mod atoms;
mod chains;
mod comments;
mod conventions;
mod equations;
mod load;
mod premises;
mod trees;
mod words;

pub use comments::Annotated;
pub use equations::Reading;
