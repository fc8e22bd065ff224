//! Formulas over symbols that lvec has never seen.
//!
//! `typeset` cuts glyphs into tokens and `plain` cuts text. `parser` groups them by the `ranks`, so that
//! `¬A ∧ B → C` is `((¬A) ∧ B) → C`, and `print` shows the result. `looks` and `readback` hold each
//! of the two steps against its input, so that reading loses nothing.

mod binders;
mod brackets;
mod judgement;
mod keywords;
mod lexicon;
mod lines;
mod looks;
mod meanings;
mod notation;
mod parser;
mod plain;
mod print;
mod queries;
mod ranks;
mod readback;
mod tokens;
mod typeset;
mod views;

pub use judgement::{Judgement, Vocabulary, occurrences, occurring, subject_term};
pub use lexicon::Lexicon;
pub use notation::Notation;
pub use parser::{Parser, Unparsed};
pub use plain::{tokens_of_text, typed};
pub use print::{as_typed, pieces, print};
pub use ranks::{Meeting, Rank, Ranking, is_connective, rank_of};
pub use tokens::{
    CITATION, Kind, NameParts, OTHER_FONT, QUOTATION, SLASH, Token, base, is_context_name,
    outermost, spelling, stem,
};
pub use typeset::Lexer;
pub use views::{Application, Substitution, Typing};
