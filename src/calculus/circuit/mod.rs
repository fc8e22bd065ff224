//! Circuits in OpenQASM, and the terms that they denote.
//!
//! `reader` turns a file into a list of operations (`model`). `paper` and `tree` are the two
//! encodings, `pairing` says when two circuits are equal, and `compare` plans the proof. The first qubit declared is the
//! least significant bit.

mod angles;
#[cfg(feature = "builder")]
pub mod compare;
mod gates;
pub mod lexer;
mod model;
pub mod pairing;
pub mod paper;
mod reader;
pub mod tree;

pub use angles::Angles;
pub use model::{Circuit, STATE};
pub use reader::read;
#[cfg(feature = "builder")]
pub use {gates::BuiltIn, reader::recovery};
