//! The one grammar of scalars, types and terms, and the judgements written with it.

mod lexer;
mod parser;
mod scalars;
mod tree;

pub use lexer::{Token, continues_name, prefix, sign, starts_name};
pub use scalars::{Summand, operands, parse_scalar, read_scalar, summand};
pub use tree::{Arena, Binder, Expr, Kind, Operator, Statement, Typed};

use crate::trusted::names::Span;
use parser::Parser;
use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// What is wrong with a piece of an expression.
#[derive(Clone, Debug)]
pub struct Complaint {
    pub span: Span,
    pub cause: Cause,
    pub message: String,
}

pub type Misread = Box<Complaint>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Grammar,
    UndeclaredSymbol,
    OutsideRing,
    BadDivisor,
    BadArgument,
    /// A scalar, type or term where another of the three belongs.
    Misplaced,
    NotUnit,
    BindsAbbreviation,
}

impl Cause {
    #[cold]
    pub fn at(self, span: Span, message: impl Into<String>) -> Misread {
        Box::new(Complaint {
            span,
            cause: self,
            message: message.into(),
        })
    }
}

/// Text in Unicode normal form C.
pub fn normalised(text: &str) -> Cow<'_, str> {
    // ASCII, and the signs that lvec writes, combine with nothing before them.
    let is_inert = |c: char| {
        c.is_ascii() || matches!(c, '·' | 'λ' | 'π' | '→' | '∀' | '√' | '⊢' | '⟶' | '⇝' | '⊒')
    };
    if text.is_ascii()
        || text.chars().all(is_inert)
        || is_nfc_quick(text.chars()) == IsNormalized::Yes
    {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// The name that the whole of a normalised text spells.
pub fn parse_name(text: &str) -> Result<&str, Misread> {
    match lexer::Lexer::new(text).next_token() {
        // `π` and `√` are other spellings of names, and no names themselves.
        Ok((Token::Name(name), _)) if name == text => Ok(name),
        _ => Err(Cause::Grammar.at(
            Span::new(0, text.len()),
            "expected a name, such as `x`, `X1` or `y'`",
        )),
    }
}

/// The expression that the whole of a normalised text spells.
pub fn parse_expr<'a>(arena: &'a Arena, text: &'a str) -> Result<Expr<'a>, Misread> {
    let mut parser = Parser::new(arena, text, &[])?;
    let expr = parser.expr()?;
    parser.expect(Token::End).map(|_| expr)
}

/// The judgement that the whole of a normalised text spells.
pub fn parse_statement<'a>(arena: &'a Arena, text: &'a str) -> Result<Statement<'a>, Misread> {
    parse_skipping(arena, text, &[])
}

/// The same, with some parts left for later.
pub fn parse_skipping<'a>(
    arena: &'a Arena,
    text: &'a str,
    skipped: &[Span],
) -> Result<Statement<'a>, Misread> {
    let mut parser = Parser::new(arena, text, skipped)?;
    let statement = parser.statement()?;
    parser.expect(Token::End).map(|_| statement)
}

/// The complaint about an expression that stands where a type belongs and is none.
pub fn not_a_type(expr: &Expr) -> Misread {
    Cause::Misplaced.at(
        expr.span,
        match expr.kind {
            Kind::Number(_) => "a number is not a type; a zero summand is written `0 * T`",
            Kind::Apply(..) => "types are not applied: is a `*`, `+` or `->` missing?",
            _ => "expected a type",
        },
    )
}

/// The complaint about an expression that stands where a term belongs and is none.
pub fn not_a_term(expr: &Expr) -> Misread {
    Cause::Misplaced.at(
        expr.span,
        match expr.kind {
            Kind::Number(_) => {
                "the only number that is a term is `0`; a multiple is written `2 * t`"
            }
            _ => "expected a term",
        },
    )
}

/// Every name in a text, up to the first thing that is not a token.
pub fn mentioned_names(text: &str) -> impl Iterator<Item = &str> {
    let mut lexer = lexer::Lexer::new(text);
    let tokens = std::iter::from_fn(move || lexer.next_token().ok().map(|(token, _)| token));
    tokens
        .take_while(|token| *token != Token::End)
        .filter_map(|token| {
            if let Token::Name(name) = token {
                Some(name)
            } else {
                None
            }
        })
}
