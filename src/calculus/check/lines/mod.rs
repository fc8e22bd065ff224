//! Holding each line of a written derivation against the steps that the kernel accepted.
//!
//! The builder says only which step is meant for each line. For
//!
//! ```text
//! ⊢ λx. x : A → A   by →I   { x: A ⊢ x : A }
//! ```
//!
//! this code confirms that both steps show their lines under the contexts that are written (`contexts`),
//! that the lower one cites the upper by one use of one rule (`premises`), and that side conditions, `with`,
//! annotations and discharge marks are true. It names the shortcuts itself. `annotations`, `instances` and
//! `marks` see derivations only through `view`, so that the builder can ask them too.

// Only a build that searches has lines to confirm.
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports))]

pub mod annotations;
mod certified;
mod contexts;
pub mod instances;
pub mod marks;
mod premises;
mod reductions;
mod tree;
pub mod view;

pub use certified::{Certified, Refusal, Shortcut, ShortcutKind, Unconfirmed, Witness};
