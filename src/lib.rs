//! Typing derivations of the Vectorial λ-calculus (Arrighi, Díaz-Caro and Valiron): derive them,
//! check them with a small independent kernel, audit subject reduction, and export proof trees.
//!
//! Each command of the `lvec` program is one function here. It takes an [`Input`] and some options,
//! and gives a result that displays as the command's output, or an [`Error`] with a [`Verdict`].
//! Options are built from their `Default`. Without the default feature `builder`, only [`check`]
//! and [`check_against`] remain.
//!
//! [`Limits`] end a job by unwinding, so a program built with `panic = "abort"` stops at a limit.

mod certificate;
mod check;
mod error;
mod input;
mod intern;
mod kernel;
mod limits;
mod notation;
mod quotient;
mod scalar;
mod source;
mod syntax;

#[cfg(feature = "builder")]
mod builder;
#[cfg(feature = "builder")]
mod egraph;
#[cfg(feature = "builder")]
mod export;
#[cfg(feature = "builder")]
mod jobs;
#[cfg(feature = "builder")]
mod reduction;

pub use check::{Checked, Claim, Definition, check, check_against};
pub use error::{Error, Verdict};
pub use input::{Input, files_read};
pub use limits::{Limits, work_done};

#[cfg(feature = "builder")]
pub use {
    certificate::Encoding,
    egraph::explain::{Axiom, Link},
    jobs::*,
};
