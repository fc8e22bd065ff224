//! Expressions in sources: the grammar of certificates, with annotations, kets and typed binders.

use super::lexer::{Token, Tokens};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::syntax::{Binder, Expr, Kind, Operator, starts_name};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;
use std::ops::Range;

pub type Parsed<T> = Result<T, Diagnostic>;

/// Letters that are drawn like `λ` or `Λ`. They start names too, so only a `.` makes them binders.
const LAMBDAS: [char; 5] = ['𝜆', '𝛌', '𝝀', '𝝺', '𝞴'];
const CAPITAL_LAMBDAS: [char; 6] = ['Λ', '𝛬', '𝚲', '𝜦', '𝝠', '𝞚'];

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone)]
pub struct Parser<'a> {
    pub tokens: &'a Tokens,
    /// The tokens that are left.
    pub rest: Range<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a Tokens, rest: Range<usize>) -> Self {
        Self { tokens, rest }
    }

    /// A parser of some other tokens of the same text.
    pub fn over(&self, rest: Range<usize>) -> Self {
        Self {
            tokens: self.tokens,
            rest,
        }
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        if ahead < self.rest.len() {
            self.tokens.get(self.rest.start + ahead)
        } else {
            Token::End
        }
    }

    pub fn token(&self) -> Token<'a> {
        self.peek(0)
    }

    pub fn span(&self) -> Span {
        if self.rest.is_empty() {
            self.since(self.end())
        } else {
            self.tokens.span(self.rest.start)
        }
    }

    fn end(&self) -> usize {
        self.rest
            .start
            .checked_sub(1)
            .map_or(0, |last| self.tokens.span(last).end)
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.end().max(start))
    }

    pub fn advance(&mut self) {
        spend(2);
        self.rest.next();
    }

    /// Passes over `sign` if it comes next.
    pub fn eat(&mut self, sign: &str) -> bool {
        let found = self.token() == Token::Sign(sign);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{sign}`")))
        }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.unexpected("the end"))
        }
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let headline = match self.token() {
            Token::Unknown('%') => "`%` must be followed at once by a name".to_owned(),
            Token::Unknown('"') => "this string is not closed on its line".to_owned(),
            found => format!("expected {expected}, found {found}"),
        };
        Diagnostic::unreadable(Reason::Syntax, headline).spanning(self.span())
    }

    /// Runs `parse`, and goes back if it fails.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let rest = self.rest.clone();
        parse(self).inspect_err(|_| self.rest = rest)
    }

    pub fn name(&mut self) -> Parsed<(&'a str, Span)> {
        let (Token::Name(name), span) = (self.token(), self.span()) else {
            return Err(self.unexpected("a name"));
        };
        self.advance();
        Ok((name, span))
    }

    pub fn word(&mut self) -> Parsed<Word<'a>> {
        self.name().map(|(text, span)| Word { text, span })
    }

    /// One item or more, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The expression after `sign`, if that comes next.
    pub fn after(&mut self, sign: &str) -> Parsed<Option<Expr<'a>>> {
        self.eat(sign).then(|| self.expr()).transpose()
    }

    fn list<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.tokens.arena.list(items)
    }

    fn finish(&self, start: usize, kind: Kind<'a>) -> Parsed<Expr<'a>> {
        Ok(self.tokens.arena.expr(kind, self.since(start)))
    }

    pub fn expr(&mut self) -> Parsed<Expr<'a>> {
        descend(|| {
            let left = self.sum()?;
            match self.after("->")? {
                Some(codomain) => self.finish(left.span.start, Kind::Arrow(left, codomain)),
                None => Ok(left),
            }
        })
    }

    fn sum(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span().start;
        let mut operands = Vec::new();
        while operands.is_empty() || self.eat("+") || self.token() == Token::Sign("-") {
            let sign = if self.eat("-") {
                Operator::Minus
            } else {
                Operator::Plus
            };
            operands.push((sign, self.product()?));
        }
        match operands[..] {
            [(Operator::Plus, only)] => Ok(only),
            _ => self.finish(start, Kind::Sum(self.list(&operands))),
        }
    }

    fn product(&mut self) -> Parsed<Expr<'a>> {
        let first_token = self.rest.start;
        let first = self.power()?;
        if !matches!(self.token(), Token::Sign("*" | "/")) {
            return Ok(first);
        }
        let start = first.span.start;
        let mut leading = "";
        let mut factors = vec![(Operator::Times, first)];
        while let Token::Sign(sign @ ("*" | "/")) = self.token() {
            leading = self.tokens.spelling(first_token..self.rest.start);
            self.advance();
            factors.push((
                if sign == "*" {
                    Operator::Times
                } else {
                    Operator::Over
                },
                self.power()?,
            ));
        }
        self.finish(start, Kind::Product(self.list(&factors), leading))
    }

    fn power(&mut self) -> Parsed<Expr<'a>> {
        let mut base = self.atom()?;
        let mut arguments = Vec::new();
        while matches!(
            self.token(),
            Token::Name(_)
                | Token::Number(_)
                | Token::Ket(_)
                | Token::Sign("(" | "[" | "{" | "\\" | "forall" | "@")
        ) {
            arguments.push(if self.token() == Token::Sign("@") {
                self.annotation()?
            } else {
                self.atom()?
            });
        }
        if !arguments.is_empty() {
            base = self.finish(base.span.start, Kind::Apply(base, self.list(&arguments)))?;
        }
        match (self.eat("^"), self.token()) {
            (false, _) => Ok(base),
            (_, Token::Number(exponent)) if !exponent.contains('.') => {
                self.advance();
                self.finish(base.span.start, Kind::Power(base, exponent))
            }
            _ => Err(self.unexpected("a natural number as the exponent")),
        }
    }

    /// With its superscript, if that is a type, as in `x^A`, or if the text is typeset.
    pub fn atom(&mut self) -> Parsed<Expr<'a>> {
        let base = self.plain_atom()?;
        match (self.token(), self.peek(1)) {
            (Token::Sign("^"), Token::Name(_) | Token::Sign("(" | "[" | "{")) => {
                self.annotated(base)
            }
            (Token::Sign("^"), Token::Number(exponent))
                if self.tokens.is_typeset && !exponent.contains('.') =>
            {
                self.advance();
                self.advance();
                self.finish(base.span.start, Kind::Power(base, exponent))
            }
            _ => Ok(base),
        }
    }

    #[inline(never)]
    fn annotated(&mut self, base: Expr<'a>) -> Parsed<Expr<'a>> {
        self.advance();
        let ty = self.superscript()?;
        self.finish(base.span.start, Kind::Ascribe(base, ty))
    }

    /// The type after a `^`. Braces only group it.
    pub fn superscript(&mut self) -> Parsed<Expr<'a>> {
        if !self.eat("{") {
            return self.plain_atom();
        }
        self.expr().and_then(|ty| self.expect("}").map(|()| ty))
    }

    fn plain_atom(&mut self) -> Parsed<Expr<'a>> {
        let opening = self.span();
        let token = self.token();
        if !matches!(
            token,
            Token::Name(_)
                | Token::Number(_)
                | Token::Ket(_)
                | Token::Sign("(" | "[" | "{" | "\\" | "forall")
        ) {
            return Err(self.unexpected("an expression"));
        }
        self.advance();
        let kind = match token {
            Token::Name(name) if self.tokens.is_typeset => Kind::Name(name),
            Token::Name(name) => self.name_or_binder(name, opening)?,
            Token::Number(number) => Kind::Number(number),
            Token::Ket(label) => Kind::Ket(label),
            Token::Sign("\\") => Kind::Lambda(self.binders(Vec::new(), true)?, self.expr()?),
            Token::Sign("forall") => Kind::Forall(self.binders(Vec::new(), false)?, self.expr()?),
            _ => {
                let inner = self.expr()?;
                let (kind, closer) = match token {
                    Token::Sign("[") => (Kind::Thunk(inner), "]"),
                    Token::Sign("{") => (Kind::Release(inner), "}"),
                    _ if self.eat(":") => (Kind::Ascribe(inner, self.expr()?), ")"),
                    _ => (Kind::Group(inner), ")"),
                };
                self.expect(closer)?;
                kind
            }
        };
        self.finish(opening.start, kind)
    }

    #[inline(never)]
    fn name_or_binder(&mut self, name: &'a str, span: Span) -> Parsed<Kind<'a>> {
        let small = name.strip_prefix(LAMBDAS);
        let capital = name.strip_prefix(CAPITAL_LAMBDAS);
        let Some(first) = small
            .or(capital)
            .filter(|first| first.is_empty() || first.starts_with(starts_name))
        else {
            return Ok(Kind::Name(name));
        };
        let first = Vec::from_iter((!first.is_empty()).then_some(Binder {
            name: first,
            span,
            ty: None,
        }));
        Ok(
            match self.attempt(|parser| parser.binders(first, small.is_some())) {
                Ok(binders) if small.is_some() => Kind::Lambda(binders, self.expr()?),
                Ok(binders) => Kind::Forall(binders, self.expr()?),
                Err(_) => Kind::Name(name),
            },
        )
    }

    /// The rest of a list of variables, and its `.`. A type is that of the names just before it.
    #[inline(never)]
    fn binders(
        &mut self,
        mut binders: Vec<Binder<'a>>,
        may_be_typed: bool,
    ) -> Parsed<&'a [Binder<'a>]> {
        let mut untyped = 0;
        while binders.is_empty() || !self.eat(".") {
            let is_enclosed = may_be_typed && self.eat("(");
            if is_enclosed {
                untyped = binders.len();
            }
            while let Token::Name(name) = self.token() {
                binders.push(Binder {
                    name,
                    span: self.span(),
                    ty: None,
                });
                self.advance();
            }
            if untyped == binders.len() {
                return Err(self.unexpected(if binders.is_empty() || is_enclosed {
                    "a variable"
                } else {
                    "a variable or `.`"
                }));
            }
            if may_be_typed && !is_enclosed && self.eat("^") {
                binders.last_mut().expect("a name was just read").ty = Some(self.superscript()?);
                untyped = binders.len();
            } else if may_be_typed && self.eat(":") {
                let ty = Some(self.expr()?);
                binders[untyped..]
                    .iter_mut()
                    .for_each(|binder| binder.ty = ty);
                untyped = binders.len();
            } else if is_enclosed {
                return Err(self.unexpected("`:` and a type"));
            }
            if is_enclosed {
                self.expect(")")?;
            }
            let goes_on = matches!(self.token(), Token::Sign(".") | Token::Name(_))
                || (may_be_typed && self.token() == Token::Sign("("));
            if !(goes_on || matches!(self.peek(1), Token::Name(_)) && self.eat(",")) {
                return Err(self.unexpected("a variable or `.`"));
            }
        }
        Ok(self.list(&binders))
    }

    #[inline(never)]
    fn annotation(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span().start;
        self.advance();
        self.instances(start)
    }

    /// What follows an `@`.
    pub fn instances(&mut self, start: usize) -> Parsed<Expr<'a>> {
        if !self.eat("{") {
            let argument = self.atom()?;
            return self.finish(start, Kind::At(argument));
        }
        let pairs = self.separated(";", |parser| {
            let weight = parser.expr()?;
            let types = if parser.eat(":") {
                parser.separated(",", Self::expr)?
            } else {
                Vec::new()
            };
            Ok((weight, parser.list(&types)))
        })?;
        self.expect("}")?;
        self.finish(start, Kind::With(self.list(&pairs)))
    }
}
