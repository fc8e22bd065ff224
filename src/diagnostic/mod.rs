//! Text on its way in, and faults on their way out.

mod error;
mod input;

pub use error::{Error, Verdict};
pub use input::*;
