//! What users write: `.lvec` files, the language Mat, and derivations in those files or in LaTeX.
//!
//! A text is parsed (`lexer`, `parser`, `mat`, `statements`), its names are resolved (`expressions`,
//! `resolve`), and Mat is encoded (`encode`). No pass calls an earlier one. The result is a
//! [`Program`] of annotated terms; nothing is typed here. `lints` and `repair` only give advice.
//! `typeset` turns the trees of a document into the same tokens, and `written` reads the lines of both.

// Without the builder only `--against` reads a program, and it has no use for annotations.
#![cfg_attr(not(feature = "builder"), allow(dead_code, unused_imports))]

mod advice;
mod annotations;
mod arrays;
mod concreteness;
mod derivation;
mod encode;
mod expressions;

mod lexer;
mod lints;
mod mat;
mod parser;
mod program;
mod repair;
mod resolve;
mod scope;
mod statements;
mod terms;
mod typeset;
mod written;

pub use advice::{prelude_hint, unbound};
pub use concreteness::Concreteness;
pub use derivation::{
    Body, Derivation, Instances, Leaf, Line, Reduct, RuleName, Says, Steps, WrittenContext,
};
pub use lexer::{Token, Tokens};
pub use program::{
    Assumption, Declaration, Definition, Origin, Program, Source, StatedRule, Subject, Typeset,
};
pub use resolve::Resolver;
pub use statements::{KEYWORDS, Statement, header};
pub use terms::{Site, Term, TermKind, TypeExpr, TypeKind, applied};
pub use typeset::{Annotated, Reading};
