//! Parsing one written line: a judgement with or without a context, or a side condition.

use super::unmarked;
use crate::calculus::source::derivation::Leaf;
use crate::calculus::source::lexer::Token;
use crate::calculus::source::parser::{Parsed, Parser, Word};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::syntax::{Expr, Kind};
use std::ops::Range;

/// An item of a context. A name without a type is a context, a type variable, or the `x` of `x, y : A`.
pub struct Entry<'a> {
    pub name: Word<'a>,
    pub ty: Option<Expr<'a>>,
}

pub enum Said<'a> {
    Typing(Expr<'a>, Expr<'a>),
    Ordering(Expr<'a>, Expr<'a>),
    Equivalence(Expr<'a>, Expr<'a>),
    Fresh(Vec<Word<'a>>),
}

pub struct Sentence<'a> {
    pub context: Option<Vec<Entry<'a>>>,
    pub said: Said<'a>,
    pub leaf: Leaf,
    /// The `1` of `[x : A]^1`.
    pub mark: Option<String>,
}

fn position(parser: &Parser, is_wanted: impl Fn(Token) -> bool) -> Option<usize> {
    parser
        .rest
        .clone()
        .find(|&index| is_wanted(parser.tokens.get(index)))
}

/// The parsers of what comes before a token, and of what comes after it.
fn around<'a>(parser: &Parser<'a>, index: usize) -> (Parser<'a>, Parser<'a>) {
    (
        parser.over(parser.rest.start..index),
        parser.over(index + 1..parser.rest.end),
    )
}

/// The index of the bracket that closes the one at `open`.
fn closer(parser: &Parser, open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..parser.rest.end).find(|&index| {
        match parser.tokens.get(index) {
            Token::Sign("(" | "[" | "{") => depth += 1,
            Token::Sign(")" | "]" | "}") => depth -= 1,
            _ => {}
        }
        depth <= 0
    })
}

fn whole<'a, T>(
    mut parser: Parser<'a>,
    parse: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
) -> Parsed<T> {
    let parsed = parse(&mut parser)?;
    if parser.rest.is_empty() {
        Ok(parsed)
    } else {
        Err(parser.unexpected("the end of the line"))
    }
}

/// Entries between commas or their like, in any brackets. A sign that may mean "without" is none of these.
fn context(mut parser: Parser<'_>) -> Parsed<Vec<Entry<'_>>> {
    let mut entries = Vec::new();
    let mut is_after_entry = false;
    loop {
        let is_alone =
            !is_after_entry && matches!(parser.peek(1), Token::End | Token::Sign("," | ";" | ")"));
        match parser.token() {
            Token::End => return Ok(entries),
            Token::Sign("," | ";") | Token::Unknown('∪') => is_after_entry = false,
            Token::Sign("(" | ")" | "[" | "]" | "{" | "}" | "*" | ".") => {}
            Token::Sign("-") | Token::Unknown('∅') if is_alone => {}
            Token::Unknown('∅') if !is_after_entry => {}
            Token::Name(name)
                if matches!(unmarked(name), "ε" | "ϵ") && parser.peek(1) != Token::Sign(":") => {}
            Token::Name(_) => {
                entries.push(entry(&mut parser)?);
                is_after_entry = true;
                continue;
            }
            _ => return Err(parser.unexpected("an assumption `x : A`")),
        }
        parser.advance();
    }
}

fn entry<'a>(parser: &mut Parser<'a>) -> Parsed<Entry<'a>> {
    let name = parser.word()?;
    let ty = match parser.token() {
        Token::Sign(":") | Token::Unknown('↦') => {
            parser.advance();
            Some(parser.expr()?)
        }
        Token::Name(_) => return Err(parser.unexpected("`,`, or `:` and a type")),
        _ => parser.eat("^").then(|| parser.superscript()).transpose()?,
    };
    Ok(Entry { name, ty })
}

fn judgement<'a>(parser: &mut Parser<'a>) -> Parsed<Said<'a>> {
    let left = parser.expr()?;
    let said = match parser.token() {
        Token::Sign(":") => Said::Typing,
        Token::Sign(">=") => Said::Ordering,
        Token::Sign("==") => Said::Equivalence,
        Token::End => {
            // `t^A` says its own type.
            if let Kind::Ascribe(term, ty) = &left.kind {
                return Ok(Said::Typing(*term, *ty));
            }
            let fault = Diagnostic::unreadable(
                Reason::Syntax,
                "this line has no `:`, so it gives no term a type",
            );
            return Err(fault.spanning(left.span));
        }
        _ => return Err(parser.unexpected("`:` and a type")),
    };
    parser.advance();
    Ok(said(left, parser.expr()?))
}

fn variable<'a>(parser: &Parser<'a>, word: Word<'a>) -> Expr<'a> {
    parser.tokens.arena.expr(Kind::Name(word.text), word.span)
}

/// `x : A`, `x^A`, `x ↦ A` or `(x, A)`, in brackets or not.
fn assumption(mut parser: Parser<'_>) -> Parsed<Said<'_>> {
    if matches!(parser.token(), Token::Sign("(" | "[" | "{"))
        && closer(&parser, parser.rest.start) == Some(parser.rest.end - 1)
    {
        parser.rest = parser.rest.start + 1..parser.rest.end - 1;
    }
    whole(parser, |parser| {
        let name = parser.word()?;
        if !matches!(
            parser.token(),
            Token::Sign(":" | "," | "^") | Token::Unknown('↦')
        ) {
            return Err(parser.unexpected("`:` and a type"));
        }
        parser.advance();
        Ok(Said::Typing(variable(parser, name), parser.expr()?))
    })
}

/// `[x : A]^1`, `x : [A]^1` or `[x]^1 : A`, where the label may be anything short.
fn discharged<'a>(parser: &Parser<'a>) -> Option<Said<'a>> {
    let tokens = parser.tokens;
    let Range { start, end } = parser.rest.clone();
    let after_label = |caret: usize| {
        (tokens.get(caret) == Token::Sign("^"))
            .then(|| closer(parser, caret + 1))
            .flatten()
            .map(|last| last + 1)
    };
    let inner = |open: usize, close: usize| parser.over(open + 1..close);
    let bracket = |open: usize| {
        matches!(tokens.get(open), Token::Sign("[" | "("))
            .then(|| closer(parser, open))
            .flatten()
    };
    if let Some(close) = bracket(start) {
        let is_square = tokens.get(start) == Token::Sign("[");
        let rest = after_label(close + 1).or(is_square.then_some(close + 1))?;
        if rest == end {
            return assumption(inner(start, close)).ok();
        }
        let name = whole(inner(start, close), Parser::word)
            .ok()
            .filter(|_| is_square && rest > close + 1)?;
        let ty = whole(parser.over(rest..end), |parser| parser.after(":")).ok()??;
        return Some(Said::Typing(variable(parser, name), ty));
    }
    let name = parser.clone().word().ok()?;
    let close = bracket(start + 2)?;
    (parser.peek(1) == Token::Sign(":") && after_label(close + 1) == Some(end)).then_some(())?;
    Some(Said::Typing(
        variable(parser, name),
        whole(inner(start + 2, close), Parser::expr).ok()?,
    ))
}

/// What follows the first `^` after a closing bracket, in a line that [`discharged`] takes.
fn mark(parser: &Parser) -> Option<String> {
    let tokens = parser.tokens;
    let follows_bracket = |&index: &usize| {
        tokens.get(index) == Token::Sign("^")
            && matches!(tokens.get(index - 1), Token::Sign("]" | ")"))
    };
    let caret = parser.rest.clone().skip(1).rfind(follows_bracket)?;
    let label = caret + 1..closer(parser, caret + 1)? + 1;
    let parts = label.map(|index| unmarked(tokens.spelling(index..index + 1)));
    Some(
        parts
            .collect::<String>()
            .replace(['(', ')', '{', '}', '_'], ""),
    )
}

/// What follows `∉`: a context, perhaps under `FV` or `dom`.
fn free_in(mut parser: Parser<'_>) -> Parsed<Vec<Entry<'_>>> {
    if let Some(open) = position(&parser, |token| !matches!(token, Token::Name(_)))
        .filter(|&open| parser.tokens.get(open) == Token::Sign("("))
    {
        let letters = (parser.rest.start..open)
            .map(|index| unmarked(parser.tokens.spelling(index..index + 1)).to_lowercase());
        if [
            "fv", "ftv", "tv", "fvt", "ft", "free", "dom", "vl", "var", "vars",
        ]
        .contains(&&*letters.collect::<String>())
        {
            parser.rest.start = open;
        }
    }
    context(parser)
}

pub fn sentence(parser: Parser<'_>) -> Parsed<Sentence<'_>> {
    let find = |wanted: Token| {
        position(&parser, |token| token == wanted).map(|index| around(&parser, index))
    };
    let plain = |context, said| Sentence {
        context,
        said,
        leaf: Leaf::Bare,
        mark: None,
    };
    if let Some((before, after)) = find(Token::Sign("|-")) {
        return Ok(plain(Some(context(before)?), whole(after, judgement)?));
    }
    if let Some((before, after)) = find(Token::Unknown('∉')) {
        let names = whole(before, |parser| parser.separated(",", Parser::word))?;
        return Ok(plain(Some(free_in(after)?), Said::Fresh(names)));
    }
    let member = |context, said| Sentence {
        context: Some(context),
        said,
        leaf: Leaf::Membership,
        mark: None,
    };
    if let Some((before, after)) = find(Token::Unknown('∈')) {
        return Ok(member(context(after)?, assumption(before)?));
    }
    if let Some((before, after)) = find(Token::Sign("=")) {
        let start = before.rest.end.saturating_sub(3).max(before.rest.start);
        let looked_up = whole(before.over(start..before.rest.end), |parser| {
            parser
                .expect("(")
                .and_then(|()| parser.word())
                .and_then(|word| parser.expect(")").map(|()| word))
        });
        if let (Ok(name), true) = (looked_up, start > before.rest.start) {
            let entries = context(before.over(before.rest.start..start))?;
            return Ok(member(
                entries,
                Said::Typing(variable(&parser, name), whole(after, Parser::expr)?),
            ));
        }
    }
    match discharged(&parser) {
        Some(said) => Ok(Sentence {
            context: None,
            said,
            leaf: Leaf::Discharged,
            mark: mark(&parser),
        }),
        None => Ok(plain(None, whole(parser, judgement)?)),
    }
}

/// A line of a reduction: a term, perhaps with a type.
pub fn reduct(parser: Parser<'_>) -> Parsed<(Expr<'_>, Option<Expr<'_>>)> {
    whole(parser, |parser| Ok((parser.expr()?, parser.after(":")?)))
}

/// `with A, B`, `with @A @B` or `with @{β: A, B; …}`. The `@` may be left out.
pub fn instances(mut parser: Parser<'_>) -> Parsed<Vec<Expr<'_>>> {
    let mut found = Vec::new();
    parser.advance();
    while found.is_empty() || !parser.rest.is_empty() {
        let start = parser.span().start;
        found.push(if parser.eat("@") || parser.token() == Token::Sign("{") {
            parser.instances(start)?
        } else {
            parser.expr()?
        });
        parser.eat(",");
    }
    Ok(found)
}
