//! Angles: what a file writes (`formula`), the number that it is (`real`, `interval`), and the
//! exact angle that lvec reads it as (`reading`). No floating point is used.

mod formula;
mod interval;
mod reading;
mod real;

pub use formula::{Formula, is_reserved};
pub use reading::{Angle, Angles, Changes, scientific};
pub use real::Real;
