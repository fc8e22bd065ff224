//! A certificate as theorems for Rocq, which the checker of `theory/Checker/` proves by computing.
//!
//! `reader` puts the certificate's texts into one table of `nodes`, with de Bruijn indices. `images` and
//! `steps` replay the derivation there, and record what the checker needs. `field` spells the scalars,
//! `statements` the claims, and `file` joins it all. A fault here can make Rocq refuse a file, or
//! misstate a claim, but it cannot make Rocq prove a false one.

mod claims;
mod field;
mod file;
mod images;
mod nodes;
mod reader;
mod rewrites;
mod runs;
mod statements;
mod steps;

pub use file::write;
