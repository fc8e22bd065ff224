//! Showing what the kernel proved.
//!
//! `document` turns the kernel's conclusions into short formulas and a legend, `pieces` cuts the
//! derivations to fit a page, `chain` lays out audits, and
//! one file for each format writes them out.

pub mod bars;
mod chain;
mod comments;
mod document;
pub mod html;
mod label;
pub mod latex;
mod naming;
mod pieces;
pub mod rocq;
pub mod source;
mod spelling;
mod statements;
pub mod strict;
pub mod subset;
mod systems;
pub mod text;
pub mod typst;

pub use document::{Audits, Document, Selection};
pub use systems::{Confirmed, shown_line};
