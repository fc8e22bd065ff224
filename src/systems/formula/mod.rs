//! Formulas over symbols that lvec has never seen.
//!
//! `typeset` cuts glyphs into tokens and `plain` cuts text. `parser` groups them by the `ranks`, so that
//! `¬A ∧ B → C` is `((¬A) ∧ B) → C`, and `print` shows the result.

mod binders;
mod brackets;
mod judgement;
mod keywords;
mod lexicon;
mod lines;
mod notation;
mod parser;
mod plain;
mod print;
mod queries;
mod ranks;
mod tokens;
mod typeset;
mod views;

pub use judgement::{Judgement, Vocabulary, occurring};
pub use lexicon::Lexicon;
pub use notation::Notation;
pub use parser::{Parser, Unparsed};
pub use plain::tokens_of_text;
pub use print::{pieces, print};
pub use ranks::{Meeting, Rank, Ranking, is_connective, rank_of};
pub use tokens::{CITATION, Kind, Token, base, is_context_name, outermost, spelling, stem};
pub use typeset::Lexer;
pub use views::Typing;
