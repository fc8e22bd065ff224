//! Planning the comparison of two circuits: an interleaving that keeps `A·B†` small, or an input on
//! which they differ. Nothing here is trusted, and some of it is in floating point.

mod advice;
mod inputs;
mod interleave;
mod moves;
mod plan;
mod residue;

pub use advice::layout_advice;
pub use plan::plan;
