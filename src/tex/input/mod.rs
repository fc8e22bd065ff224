//! From the characters of a file to TeX's tokens, before any is expanded.
//!
//! Under the usual category codes, `\frac 12 % half` gives the command `frac`, the characters `1` and
//! `2`, and a space. The `stack` holds the open files, and the tokens that expansion has put back.

mod lexer;
mod stack;
mod token;

pub use lexer::{Categories, Lexer, directive};
pub use stack::InputStack;
pub use token::{Category, Kind, Token, active_name};
