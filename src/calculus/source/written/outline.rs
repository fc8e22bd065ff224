//! The shape of a derivation: which tokens make each line, and which lines stand above it.

use crate::calculus::source::derivation::{RuleName, Steps};
use crate::calculus::source::lexer::Token;
use crate::calculus::source::parser::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::trusted::calculus::certificate::RewriteRule;
use std::ops::Range;

pub enum Outline {
    /// Each line after its premises.
    Tree(Vec<RawLine>),
    Reduction(Vec<(Steps, Range<usize>)>),
}

/// A line of a tree that has not been parsed yet. It has one token at least.
#[derive(Clone, Default)]
pub struct RawLine {
    /// Counting from the first file of its document.
    pub file: usize,
    pub tokens: Range<usize>,
    pub rule: Option<RuleName>,
    pub with: Range<usize>,
    pub premises: Vec<usize>,
    pub has_bar: bool,
    pub is_elided: bool,
    pub has_placeholder: bool,
    /// What its labels may discharge.
    pub marks: Vec<String>,
}

/// Passes over the tokens before the first that `ends` takes. The `;` of an `@{…}` ends nothing.
fn until(parser: &mut Parser, ends: impl Fn(Token) -> bool) -> Range<usize> {
    let start = parser.rest.start;
    let mut in_annotation = false;
    while parser.token() != Token::End && (in_annotation || !ends(parser.token())) {
        match (parser.token(), parser.peek(1)) {
            (Token::Sign("@") | Token::Name("with"), Token::Sign("{")) => in_annotation = true,
            (Token::Sign("}"), _) => in_annotation = false,
            _ => {}
        }
        parser.advance();
    }
    start..parser.rest.start
}

fn line(parser: &mut Parser, what: &str, ends: impl Fn(Token) -> bool) -> Parsed<Range<usize>> {
    let tokens = until(parser, |token| {
        matches!(token, Token::Sign(";") | Token::Name("by")) || ends(token)
    });
    if tokens.is_empty() {
        Err(parser.unexpected(what))
    } else {
        Ok(tokens)
    }
}

fn unknown_rule<'n>(
    parser: &Parser,
    tokens: Range<usize>,
    known: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    let name = parser.tokens.spelling(tokens.clone()).replace(' ', "");
    Diagnostic::unreadable(
        Reason::UnknownRule,
        format!("there is no rule {}", quoted(&name)),
    )
    .spanning(parser.tokens.extent(tokens))
    .hint(format!(
        "the rules are {}",
        known.collect::<Vec<_>>().join(" ")
    ))
}

fn raw_line(parser: &mut Parser) -> Parsed<RawLine> {
    let tokens = line(parser, "a judgement", |_| false)?;
    let mut turnstiles = tokens
        .clone()
        .filter(|&index| parser.tokens.get(index) == Token::Sign("|-"));
    if let Some(second) = turnstiles.nth(1) {
        return Err(Diagnostic::unreadable(Reason::Syntax, "this line has a second `|-`")
            .spanning(parser.tokens.span(second))
            .hint("a line ends with `;`, or with `by` and its premises in braces: `… by arrowI { … }`"));
    }
    let mut raw_line = RawLine {
        tokens,
        ..RawLine::default()
    };
    if parser.token() != Token::Name("by") {
        return Ok(raw_line);
    }
    parser.advance();
    let start = parser.rest.start;
    while parser.rest.start < start + 2
        && !matches!(
            parser.token(),
            Token::Sign(";" | "{" | "}") | Token::Name("with") | Token::End
        )
    {
        parser.advance();
        raw_line.rule = RuleName::parse(parser.tokens.spelling(start..parser.rest.start));
        if raw_line.rule.is_some() {
            break;
        }
    }
    if raw_line.rule.is_none() && parser.rest.start > start {
        return Err(unknown_rule(
            parser,
            start..parser.rest.start,
            RuleName::keywords(),
        ));
    }
    if parser.token() == Token::Name("with") {
        raw_line.with = until(parser, |token| matches!(token, Token::Sign(";" | "{")));
    }
    Ok(RawLine {
        has_bar: raw_line.rule.is_some(),
        ..raw_line
    })
}

/// The tree of a `proof`.
pub fn tree(parser: &mut Parser) -> Parsed<Outline> {
    let mut done = Vec::new();
    let mut open = Vec::<RawLine>::new();
    loop {
        let finished = if !open.is_empty() && parser.eat("}") {
            parser.eat(";");
            open.pop().expect("one is open")
        } else if let (Token::End, Some(unclosed)) = (parser.token(), open.last()) {
            let fault =
                Diagnostic::unreadable(Reason::Syntax, "the `{` of this line is never closed");
            return Err(fault.spanning(parser.tokens.extent(unclosed.tokens.clone())));
        } else {
            let raw_line = raw_line(parser)?;
            if parser.eat("{") {
                open.push(raw_line);
                continue;
            }
            if !parser.eat(";") {
                return Err(parser.unexpected("`;`, or premises in braces"));
            }
            raw_line
        };
        done.push(finished);
        match open.last_mut() {
            Some(below) => below.premises.push(done.len() - 1),
            None => return Ok(Outline::Tree(done)),
        }
    }
}

const REWRITE_RULES: [RewriteRule; 16] = {
    use RewriteRule::*;
    [
        E1, E2, E3, E4, E5, F1, F2, F3, F4, B, A1, A2, A3, A4, A5, A6,
    ]
};

pub fn rewrite_named(name: &str) -> Option<RewriteRule> {
    if name == "β" || name.eq_ignore_ascii_case("beta") {
        return Some(RewriteRule::B);
    }
    REWRITE_RULES
        .into_iter()
        .find(|rule| format!("{rule:?}").eq_ignore_ascii_case(name))
}

fn rewrite(parser: &mut Parser) -> Parsed<Option<RewriteRule>> {
    if parser.token() != Token::Name("by") {
        return Ok(None);
    }
    parser.advance();
    let index = parser.rest.start;
    let (name, _) = parser.name()?;
    let names = REWRITE_RULES.map(|rule| format!("{rule:?}"));
    let unknown = || unknown_rule(parser, index..index + 1, names.iter().map(String::as_str));
    rewrite_named(name).ok_or_else(unknown).map(Some)
}

/// The lines of a `reduction`.
pub fn reduction(parser: &mut Parser) -> Parsed<Outline> {
    let ends = |token: Token| token == Token::Sign("-->");
    let mut lines = vec![(Steps::Any(None), line(parser, "a term", ends)?)];
    while parser.eat("-->") {
        let steps = if parser.eat("*") {
            Steps::Any
        } else {
            Steps::One
        };
        let tokens = line(parser, "a term", ends)?;
        lines.push((steps(rewrite(parser)?), tokens));
    }
    if parser.eat(";") {
        Ok(Outline::Reduction(lines))
    } else {
        Err(parser.unexpected("`-->`, `-->*` or `;`"))
    }
}
