//! What users write: `.lvec` files, the language Mat and OpenQASM circuits.
//!
//! A file becomes a [`Program`] of annotated terms whose names are resolved. Nothing is typed here.

// Without the builder only `goals` reads a program, and it has no use for annotations.
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports))]

mod encoding;
mod files;
mod loader;
mod mat;
mod program;
mod resolve;

pub use loader::Loader;
pub use program::{Definition, Program, Role, Site, Term, TermKind, TypeExpr, TypeKind};
