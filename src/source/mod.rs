//! What users write: `.lvec` files, and the language Mat.
//!
//! A text is parsed (`lexer`, `parser`, `mat`, `statements`), its names are resolved (`expressions`,
//! `resolve`), and Mat is encoded (`encode`). No pass calls an earlier one. The result is a
//! [`Program`] of annotated terms; nothing is typed here. `doubts` and `repair` only give advice.

// Without the builder only `--against` reads a program, and it has no use for annotations.
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports))]

mod advice;
mod doubts;
mod encode;
mod expressions;
mod lexer;
mod mat;
mod parser;
mod program;
mod repair;
mod resolve;
mod scope;
mod statements;

pub use advice::{prelude_hint, unbound};
pub use lexer::Tokens;
pub use program::{
    Assumption, Definition, Origin, Outcome, Program, Site, Source, Term, TermKind, TypeExpr, TypeKind,
    applied,
};
pub use resolve::Resolver;
pub use statements::{Statement, entries, header};
