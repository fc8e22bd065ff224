//! The statements of a file. A fault spoils one of them, and parsing goes on with the next.

use super::lexer::{Token, Tokens};
use super::mat::{self, Mat};
use super::parser::{Parsed, Parser, Word};
use super::written::outline::{self, Outline};
use crate::diagnostic::Diagnostic;
use crate::trusted::calculus::syntax::{Expr, Kind};
use crate::trusted::names::Span;

pub enum Statement<'a> {
    Ring(Word<'a>),
    Import(Word<'a>),
    ImportPrelude,
    Symbols(Vec<Word<'a>>),
    Type(Word<'a>, Expr<'a>),
    Assume(Word<'a>, Expr<'a>),
    Define(Word<'a>, Option<Declared<'a>>, Body<'a>),
    Shorthand(Word<'a>, Expr<'a>),
    /// A `proof` or a `reduction`.
    Derivation(Word<'a>, Outline),
}

pub enum Body<'a> {
    Term(Expr<'a>),
    Mat(Mat<'a>),
}

pub enum Declared<'a> {
    Type(Expr<'a>),
    /// `[5, 11]`, for the type that encodes it.
    Array(Mat<'a>),
}

impl<'a> Declared<'a> {
    pub fn as_type(&self) -> Option<&Expr<'a>> {
        match self {
            Self::Type(ty) => Some(ty),
            Self::Array(_) => None,
        }
    }
}

/// A statement, or why it does not parse.
pub struct Entry<'a> {
    pub span: Span,
    /// Its first two tokens, which say what it meant to define even if it does not parse.
    pub head: [Token<'a>; 2],
    pub statement: Parsed<Statement<'a>>,
}

/// What the command line takes in place of a file: `Γ ⊢ t : T`, of which only `t` is needed.
pub struct Judgement<'a> {
    pub context: Vec<(Word<'a>, Expr<'a>)>,
    pub body: Body<'a>,
    pub declared: Option<Declared<'a>>,
}

pub const KEYWORDS: [&str; 10] = [
    "let",
    "mat",
    "type",
    "assume",
    "symbols",
    "ring",
    "import",
    "proof",
    "reduction",
    "term",
];

fn assumption<'a>(parser: &mut Parser<'a>) -> Parsed<(Word<'a>, Expr<'a>)> {
    Ok((
        parser.word()?,
        parser
            .after(":")?
            .ok_or_else(|| parser.unexpected("`:` and a type"))?,
    ))
}

/// What follows a `:`, if one comes next. `[A]` is the type of a thunk, and `[2]` an array.
fn declared<'a>(parser: &mut Parser<'a>) -> Parsed<Option<Declared<'a>>> {
    if !parser.eat(":") {
        return Ok(None);
    }
    let mut ahead = parser.clone();
    let is_array = |array: &Mat| match array.entries()[..] {
        [only] => is_numeric(only),
        _ => true,
    };
    if let Some(array) = mat::array(&mut ahead).ok().filter(is_array) {
        *parser = ahead;
        return Ok(Some(Declared::Array(array)));
    }
    parser.expr().map(|ty| Some(Declared::Type(ty)))
}

/// Whether an expression ends in a number, as no type does.
fn is_numeric(mut expr: &Expr) -> bool {
    loop {
        expr = match &expr.kind {
            Kind::Number(_) | Kind::Power(..) => return true,
            Kind::Apply(head, _) => return matches!(head.kind, Kind::Name(name) if name != "E"),
            Kind::Sum([.., (_, last)]) | Kind::Product([.., (_, last)], _) | Kind::Group(last) => {
                last
            }
            _ => return false,
        };
    }
}

pub fn entries(tokens: &Tokens) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    let mut start = 0;
    while start < tokens.len() {
        let mut parser = Parser::new(tokens, start..tokens.len());
        let mut parsed = statement(tokens, &mut parser);
        let end = if parsed.is_ok() {
            parser.rest.start
        } else {
            end_of_faulty(tokens, start)
        };
        if parser.rest.start >= end && parsed.is_err() {
            // It ran into the next statement, which is not at fault.
            parsed = statement(tokens, &mut Parser::new(tokens, start..end));
        }
        let span = Span::new(tokens.span(start).start, tokens.span(end - 1).end);
        entries.push(Entry {
            span,
            head: [tokens.get(start), tokens.get(start + 1)],
            statement: parsed,
        });
        start = end;
    }
    entries
}

/// The statements that bear on other files, which are needed before any file is resolved.
pub fn header(tokens: &Tokens) -> impl Iterator<Item = Statement<'_>> {
    let mut start = 0;
    let starts = std::iter::from_fn(move || {
        let here = (start < tokens.len()).then_some(start)?;
        let mut parser = Parser::new(tokens, here..tokens.len());
        start = match tokens.get(here) {
            Token::Name("proof") if statement(tokens, &mut parser).is_ok() => parser.rest.start,
            _ => end_of_faulty(tokens, here),
        };
        Some(here)
    });
    let starts =
        starts.filter(|&start| matches!(tokens.get(start), Token::Name("ring" | "import")));
    starts.filter_map(|start| statement(tokens, &mut Parser::new(tokens, start..tokens.len())).ok())
}

/// After the next `;` that is not in `@{…}` or in a proof, or before what can only be the start of a statement.
fn end_of_faulty(tokens: &Tokens, start: usize) -> usize {
    let mut in_annotation = false;
    let in_proof = tokens.get(start) == Token::Name("proof");
    for index in start..tokens.len() {
        match [index, index + 1, index + 2].map(|index| tokens.get(index)) {
            [
                Token::Name("let" | "mat" | "type" | "assume"),
                Token::Name(_),
                Token::Sign("=" | ":"),
            ]
            | [
                Token::Name("import"),
                Token::Quoted(_) | Token::Name("prelude"),
                _,
            ] if index > start && tokens.get(index - 1) != Token::Sign("=") => {
                return index;
            }
            [
                Token::Name("proof" | "reduction" | "term"),
                Token::Name(_) | Token::Quoted(_),
                Token::Sign("=" | ":"),
            ] if index > start && matches!(tokens.get(index - 1), Token::Sign(";" | "}" | "{")) => {
                return index;
            }
            [Token::Sign(";"), ..] if !in_annotation && !in_proof => return index + 1,
            [Token::Sign("@"), Token::Sign("{"), _] => in_annotation = true,
            [Token::Sign("}"), ..] => in_annotation = false,
            _ => {}
        }
    }
    tokens.len()
}

fn statement<'a>(tokens: &'a Tokens, parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let keyword = match parser.token() {
        Token::Name(keyword) if KEYWORDS.contains(&keyword) => keyword,
        _ => {
            return Err(parser.unexpected(
                "`let`, `mat`, `type`, `assume`, `symbols`, `ring`, `import`, `proof` or `reduction`",
            ));
        }
    };
    parser.advance();
    let first = parser.rest.start;
    let span = parser.span();
    let statement = match (keyword, parser.token()) {
        ("import", Token::Quoted(text)) => {
            parser.advance();
            Statement::Import(Word { text, span })
        }
        ("import", Token::Name("prelude")) => {
            parser.advance();
            Statement::ImportPrelude
        }
        (
            "proof" | "reduction",
            Token::Sign(_) | Token::Number(_) | Token::Ket(_) | Token::Unknown(_) | Token::End,
        ) => {
            return Err(parser
                .unexpected("a name")
                .hint(format!("write `{keyword} name: …`")));
        }
        ("import", _) => {
            return Err(parser.unexpected("`prelude`, or a file name in double quotes"));
        }
        ("ring", _) => {
            let span = parser.expr()?.span;
            Statement::Ring(Word {
                text: tokens.spelling(first..parser.rest.start),
                span,
            })
        }
        ("symbols", _) => {
            let mut names = vec![parser.word()?];
            while parser.eat(",") || matches!(parser.token(), Token::Name(_)) {
                names.push(parser.word()?);
            }
            Statement::Symbols(names)
        }
        ("type", _) => Statement::Type(
            parser.word()?,
            parser.expect("=").and_then(|()| parser.expr())?,
        ),
        ("term", _) => Statement::Shorthand(
            parser.word()?,
            parser.expect("=").and_then(|()| parser.expr())?,
        ),
        ("proof" | "reduction", Token::Name(text) | Token::Quoted(text)) => {
            parser.advance();
            parser.expect(":")?;
            let outline = if keyword == "proof" {
                outline::tree(parser)
            } else {
                outline::reduction(parser)
            };
            return Ok(Statement::Derivation(Word { text, span }, outline?));
        }
        ("assume", _) => assumption(parser).map(|(name, ty)| Statement::Assume(name, ty))?,
        _ => {
            let name = parser.word()?;
            let declared = declared(parser)?;
            parser.expect("=")?;
            Statement::Define(
                name,
                declared,
                if keyword == "mat" {
                    Body::Mat(mat::parse(parser)?)
                } else {
                    Body::Term(parser.expr()?)
                },
            )
        }
    };
    parser.expect(";").map(|()| statement)
}

/// The two readings of a text from the command line: about a term, and about an expression of Mat.
pub fn judgements(tokens: &Tokens) -> [Parsed<Judgement<'_>>; 2] {
    let has_turnstile = (0..tokens.len()).any(|index| tokens.get(index) == Token::Sign("|-"));
    [false, true].map(|is_mat| {
        let mut parser = Parser::new(tokens, 0..tokens.len());
        let mut context = Vec::new();
        if has_turnstile && !parser.eat("|-") {
            context = parser.separated(",", assumption)?;
            parser.expect("|-")?;
        }
        let body = if is_mat {
            Body::Mat(mat::parse(&mut parser)?)
        } else {
            Body::Term(parser.expr()?)
        };
        let declared = declared(&mut parser)?;
        parser.eat(";");
        parser.expect_end().map(|()| Judgement {
            context,
            body,
            declared,
        })
    })
}

/// A text that is one expression.
pub fn expression(tokens: &Tokens) -> Parsed<Expr<'_>> {
    let mut parser = Parser::new(tokens, 0..tokens.len());
    parser
        .expr()
        .and_then(|expr| parser.expect_end().map(|()| expr))
}

/// Of the faults of two readings, that of the one which got further, and so is the likelier.
pub fn further(first: Diagnostic, second: Diagnostic) -> Diagnostic {
    if second.span().map(|span| span.start) > first.span().map(|span| span.start) {
        second
    } else {
        first
    }
}
