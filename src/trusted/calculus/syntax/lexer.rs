//! Tokens, in both their spellings.

use super::{Cause, Misread};
use crate::trusted::names::Span;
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

#[inline]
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

#[inline]
pub fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        c == '_' || c.is_ascii_alphabetic()
    } else {
        other_spelling(c).is_none() && is_xid_start(c)
    }
}

#[inline]
pub fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '\''
    } else {
        other_spelling(c).is_none() && is_xid_continue(c)
    }
}

/// The length of the longest prefix whose characters all pass the test.
#[inline]
pub fn prefix(text: &str, test: impl Fn(char) -> bool) -> usize {
    // Most text is ASCII, which needs no decoding.
    let ascii = text
        .bytes()
        .position(|byte| !byte.is_ascii() || !test(byte.into()))
        .unwrap_or(text.len());
    match text.as_bytes().get(ascii) {
        Some(0x80..) => text[ascii..]
            .find(|c| !test(c))
            .map_or(text.len(), |rest| ascii + rest),
        _ => ascii,
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    pub(super) position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    #[inline]
    pub fn next_token(&mut self) -> Result<(Token<'a>, Span), Misread> {
        let first = loop {
            match self.rest().chars().next() {
                None => return Ok((Token::End, Span::new(self.position, self.position))),
                Some(space) if space.is_whitespace() => self.position += space.len_utf8(),
                Some(first) => break first,
            }
        };
        let start = self.position;
        let (token, length) = self.token(first).ok_or_else(|| {
            let message = match first {
                '%' => "`%` must be followed at once by a name".to_owned(),
                _ => format!(
                    "unexpected character `{first}` (U+{:04X})",
                    u32::from(first)
                ),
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
    #[inline(always)]
    fn token(&self, first: char) -> Option<(Token<'a>, usize)> {
        if let Some(token) = other_spelling(first) {
            return Some((token, first.len_utf8()));
        }
        let rest = self.rest();
        if starts_name(first) || (first == '%' && rest[1..].starts_with(starts_name)) {
            let name =
                &rest[..first.len_utf8() + prefix(&rest[first.len_utf8()..], continues_name)];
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
#[inline]
pub fn sign(text: &str) -> Option<(Token<'static>, usize)> {
    let sign = match text.as_bytes() {
        [b'-', b'-', b'>', ..] => "-->",
        [b'-', b'>', ..] => "->",
        [b'|', b'-', ..] => "|-",
        [b'=', b'=', ..] => "==",
        [b'>', b'=', ..] => ">=",
        [b'~', b'>', ..] => "~>",
        [b'(', ..] => "(",
        [b')', ..] => ")",
        [b'[', ..] => "[",
        [b']', ..] => "]",
        [b'{', ..] => "{",
        [b'}', ..] => "}",
        [b'+', ..] => "+",
        [b'*', ..] => "*",
        [b'/', ..] => "/",
        [b'^', ..] => "^",
        [b'.', ..] => ".",
        [b',', ..] => ",",
        [b':', ..] => ":",
        [b'\\', ..] => "\\",
        [b'-', ..] => "-",
        [b'=', ..] => "=",
        [b';', ..] => ";",
        [b'@', ..] => "@",
        _ if text.starts_with('⊗') => "⊗",
        _ => {
            return text
                .chars()
                .next()
                .and_then(|first| Some((other_spelling(first)?, first.len_utf8())));
        }
    };
    Some((Token::Sign(sign), sign.len()))
}
