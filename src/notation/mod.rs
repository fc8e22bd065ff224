//! Showing scalars, types, terms and judgements.
//!
//! The [`Printer`] turns a type or a term into a [`Formula`], under the user's names, and so does
//! `written` for an expression that a user wrote. A formula is then rendered as plain text, which
//! is in the grammar of certificates, or through a [`markup::Markup`].

// The checker alone prints only for its messages.
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports))]

pub mod arrays;
#[cfg(feature = "builder")]
pub mod as_typed;
pub mod decimals;
pub mod difference;
mod formula;
#[cfg(feature = "builder")]
pub mod latex;
#[cfg(feature = "builder")]
pub mod markup;
mod printer;
pub mod scalars;
mod spelt;
mod store;
#[cfg(feature = "builder")]
pub mod symbolic;
#[cfg(feature = "builder")]
pub mod typst;

pub use formula::{Bracket, Font, Formula, Level, Sign};
pub use printer::{Definition, Printer, variant};
pub use spelt::{Construct, Spelt, SpeltTyping};
pub use store::{Item, ItemOf, Shape, Space, Store};
