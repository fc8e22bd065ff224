//! Typing derivations of the Vectorial λ-calculus (Arrighi, Díaz-Caro and Valiron): derive them,
//! check them with a small independent kernel, audit subject reduction, and export proof trees.
//! [`check_derivations`] also checks the proof trees of a LaTeX document in any other system, by the
//! rules that the document states or by standard ones.
//!
//! Each command of the `lvec` program is one function here. It takes an [`Input`] and some options,
//! and gives a result that displays as the command's output, or an [`Error`] with a [`Verdict`].
//! Options are built from their `Default`. Without the default feature `builder`, only [`check`]
//! and [`check_against`] remain.
//!
//! A [`Session`] runs the same jobs on files that the caller supplies, with warnings and a way to cancel.
//!
//! [`Limits`] end a job by unwinding, so a program built with `panic = "abort"` stops at a limit.

// Each folder imports only from those before it.
mod trusted;

mod diagnostic;

mod conventions;

mod tex;

mod notation;

mod calculus;

#[cfg(feature = "builder")]
mod systems;

#[cfg(feature = "builder")]
mod export;

mod session;

mod api;

pub use api::*;
pub use calculus::check::{Checked, Claim, Definition};
pub use calculus::circuit::{Angles, pairing::Layout};
pub use diagnostic::{
    Diagnostic, Error, Input, Progress, Severity, Verdict, file_name, printable, progress,
};
pub use session::{Disk, Provider, Session};
pub use trusted::limits::{Cancel, Limits, work_done};

#[cfg(feature = "builder")]
pub use {
    calculus::builder::egraph::explain::{Axiom, Link},
    calculus::builder::proof::Encoding,
    diagnostic::Status,
    session::analysis::{Analysis, Line, Location, Rewrite, Role, Symbol, Word},
    session::circuits::StateEncoding,
};
