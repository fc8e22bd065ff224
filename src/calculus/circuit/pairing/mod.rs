//! What it means for two circuits to be equal. All of this is trusted.
//!
//! `layout` says where the qubits start and end, and `question` what must then agree. `frame` puts
//! both circuits on the same slots, once `swaps` has turned their swaps into renamings.

mod frame;
mod layout;
mod question;
mod swaps;

pub use frame::{Frame, Swaps};
pub use layout::Layout;
pub use question::{Pairing, Question, Readout};
