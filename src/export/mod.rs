//! Showing what the kernel proved.
//!
//! `document` turns the kernel's conclusions into short texts and a legend, `pieces` cuts the
//! derivations to fit a page, and one file for each format writes them out.

mod document;
mod escape;
mod formula;
pub mod html;
pub mod latex;
mod naming;
mod pieces;
mod spelling;
pub mod subset;
pub mod text;
pub mod typst;

pub use document::{Document, Selection};
