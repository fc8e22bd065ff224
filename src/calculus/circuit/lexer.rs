//! The tokens of OpenQASM.

use crate::trusted::calculus::syntax::{Cause, Misread, prefix};
use crate::trusted::limits::spend;
use crate::trusted::names::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Quoted,
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
}

/// The edition of OpenQASM.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Two,
    Three,
}

/// A text with one token of look-ahead.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    pub next: Token<'a>,
    previous_end: usize,
}

/// That of a number such as `0x1f`, `0o17` or `0b11`.
pub fn radix_of(text: &str) -> Option<u32> {
    match text.get(..2)? {
        "0x" | "0X" => Some(16),
        "0o" => Some(8),
        "0b" | "0B" => Some(2),
        _ => None,
    }
}

fn number_length(text: &str) -> usize {
    if radix_of(text).is_some() {
        return prefix(text, |c| c.is_ascii_alphanumeric() || c == '_');
    }
    let mantissa = prefix(text, |c| c.is_ascii_digit() || c == '.' || c == '_');
    let exponent = text[mantissa..]
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    match exponent.map(|rest| (rest, prefix(rest, |c| c.is_ascii_digit() || c == '_'))) {
        Some((rest, digits @ 1..)) => text.len() - rest.len() + digits,
        _ => mantissa,
    }
}

fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(prefix(text, |c| c != '\n')),
        "/*" => Some(text[2..].find("*/")? + 4),
        _ => None,
    }
}

/// The comments of a text that was read, which has none inside quotes.
pub fn comments(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = &text[text.find('/')?..];
            let length = comment_length(text);
            let (taken, rest) = text.split_at(length.unwrap_or(1));
            text = rest;
            if length.is_some() {
                return Some(taken);
            }
        }
    })
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self {
            text,
            next: Token {
                class: Class::End,
                text: "",
                span: Span::default(),
            },
            previous_end: 0,
        };
        tokens.take();
        tokens
    }

    pub fn take(&mut self) -> Token<'a> {
        spend(2);
        self.previous_end = self.next.span.end;
        let mut rest = self.text[self.previous_end..].trim_start();
        while let Some(length) = comment_length(rest) {
            rest = rest[length..].trim_start();
        }
        let (class, length) = match rest.chars().next() {
            None => (Class::End, 0),
            Some(c) if c.is_alphabetic() || c == '_' => (
                Class::Word,
                prefix(rest, |c| c.is_alphanumeric() || c == '_'),
            ),
            Some(c) if c.is_ascii_digit() || c == '.' => (Class::Number, number_length(rest)),
            Some(quote @ ('"' | '\'')) => rest[1..]
                .find(quote)
                .map_or((Class::Sign, 1), |inner| (Class::Quoted, inner + 2)),
            Some(_) if ["->", "**", "/*"].iter().any(|sign| rest.starts_with(sign)) => {
                (Class::Sign, 2)
            }
            Some(c) => (Class::Sign, c.len_utf8()),
        };
        let start = self.text.len() - rest.len();
        std::mem::replace(
            &mut self.next,
            Token {
                class,
                text: &rest[..length],
                span: Span::new(start, start + length),
            },
        )
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.next.text == text;
        if found {
            self.take();
        }
        found
    }

    pub fn unexpected(&self, expected: &str) -> Misread {
        let found = if self.next.text == "/*" {
            "a comment that is never closed".to_owned()
        } else if self.next.class == Class::End {
            "the end".to_owned()
        } else {
            format!("`{:.40}`", self.next.text)
        };
        Cause::Grammar.at(
            self.next.span,
            format!("expected {expected}, found {found}"),
        )
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Misread> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{text}`")))
        }
    }

    pub fn of_class(&mut self, class: Class, expected: &str) -> Result<Token<'a>, Misread> {
        if self.next.class == class {
            Ok(self.take())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// One item or more, with commas between them, and perhaps after the last.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Misread>,
    ) -> Result<Vec<T>, Misread> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !matches!(self.next.text, ")" | ";" | "{") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses, which may be empty or absent.
    pub fn parenthesised<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Misread>,
    ) -> Result<Vec<T>, Misread> {
        if !self.eat("(") || self.eat(")") {
            return Ok(Vec::new());
        }
        let items = self.list(item)?;
        self.expect(")").map(|()| items)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.previous_end)
    }
}
