//! OpenQASM 2 circuits, and the term that a circuit denotes.
//!
//! Each gate becomes a matrix on the whole register. The first qubit declared is the least
//! significant bit, and state number `k` is basis vector `k + 1`.

mod angles;
#[cfg(feature = "builder")]
mod derivation;
mod gates;
mod lexer;
mod model;
mod reader;
mod term;

#[cfg(feature = "builder")]
pub use derivation::derive;
pub use reader::read;

pub use model::Circuit;
