//! Tokens, in both their spellings.

use super::{Cause, Misread, Span};
use std::fmt;
use unicode_ident::{is_xid_continue, is_xid_start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    /// Punctuation or `forall`, in its ASCII spelling.
    Sign(&'static str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(text) | Self::Number(text) | Self::Sign(text) => write!(f, "`{text:.40}`"),
            Self::End => write!(f, "the end"),
        }
    }
}

/// A sign comes before any other that it starts with.
const SIGNS: [&str; 25] = [
    "(", ")", "[", "]", "{", "}", "+", "*", "/", "^", ".", ",", ":", "\\", "-->", "->", "-", "|-", "==",
    ">=", "~>", "=", ";", "@", "⊗",
];

fn other_spelling(character: char) -> Option<Token<'static>> {
    Some(match character {
        'λ' => Token::Sign("\\"),
        '∀' => Token::Sign("forall"),
        '→' => Token::Sign("->"),
        '·' => Token::Sign("*"),
        '−' => Token::Sign("-"),
        '⊢' => Token::Sign("|-"),
        '≡' => Token::Sign("=="),
        '⊒' => Token::Sign(">="),
        '⟶' => Token::Sign("-->"),
        '⇝' => Token::Sign("~>"),
        '√' => Token::Name("sqrt"),
        'π' => Token::Name("pi"),
        _ => return None,
    })
}

pub fn starts_name(c: char) -> bool {
    (c == '_' || is_xid_start(c)) && other_spelling(c).is_none()
}

pub fn continues_name(c: char) -> bool {
    (c == '\'' || is_xid_continue(c)) && other_spelling(c).is_none()
}

/// The length of the longest prefix whose characters all pass the test.
pub fn prefix(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub fn next_token(&mut self) -> Result<(Token<'a>, Span), Misread> {
        self.position += prefix(self.rest(), char::is_whitespace);
        let start = self.position;
        let Some(first) = self.rest().chars().next() else {
            return Ok((Token::End, Span::new(start, start)));
        };
        let (token, length) = self.token(first).ok_or_else(|| {
            let message = match first {
                '%' => "`%` must be followed at once by a name".to_owned(),
                _ => format!("unexpected character `{first}` (U+{:04X})", u32::from(first)),
            };
            Cause::Grammar.at(Span::new(start, start + first.len_utf8()), message)
        })?;
        self.position += length;
        Ok((token, Span::new(start, self.position)))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The token that starts here, and its length.
    fn token(&self, first: char) -> Option<(Token<'a>, usize)> {
        let rest = self.rest();
        let unmarked = rest.strip_prefix('%').unwrap_or(rest);
        if unmarked.starts_with(starts_name) {
            let name = &rest[..rest.len() - unmarked.len() + prefix(unmarked, continues_name)];
            return match name {
                "forall" => Some((Token::Sign("forall"), name.len())),
                "%forall" => None,
                _ => Some((Token::Name(name), name.len())),
            };
        }
        if first.is_ascii_digit() {
            let digits = |text| prefix(text, |c| c.is_ascii_digit());
            let whole = digits(rest);
            let length = match rest[whole..].strip_prefix('.').map(digits) {
                None | Some(0) => whole,
                Some(places) => whole + 1 + places,
            };
            return Some((Token::Number(&rest[..length]), length));
        }
        sign(rest)
    }
}

/// The sign that a text starts with, in either spelling, and its length.
pub fn sign(text: &str) -> Option<(Token<'static>, usize)> {
    let first = text.chars().next()?;
    other_spelling(first).map(|token| (token, first.len_utf8())).or_else(|| {
        SIGNS.iter().find(|sign| text.starts_with(**sign)).map(|sign| (Token::Sign(sign), sign.len()))
    })
}
