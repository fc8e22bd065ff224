//! The builder's terms and derivations, and their way to and from certificates.
//!
//! It shares no code with the kernel for normalising, substituting or comparing, on purpose.

mod emit;
pub mod equivalence;
pub mod evaluate;
pub mod import;
mod naming;
pub mod orderings;
mod read;
mod rules;
mod terms;
mod view;
mod workspace;
mod write;

pub use emit::{Claim, emit, emit_lines};
pub use read::Reader;
pub use rules::{Conclusion, Context, Proof, Rule, Stated};
pub use terms::{Form, Term, Terms};
pub use view::spellings;
pub use write::{Encoding, write, write_in_pieces};

pub use workspace::Workspace;
