//! Recursive descent, one function for each line of the grammar.

use super::lexer::Lexer;
use super::{Binder, Cause, Dialect, Expr, Kind, Misread, Operator, Span, Statement, Token, Typed};
use crate::trusted::limits::{descend, spend};

type Parsed<T> = Result<T, Misread>;

pub struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub span: Span,
    previous_end: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Parsed<Self> {
        let mut lexer = Lexer::new(text, dialect);
        let (token, span) = lexer.next_token()?;
        Ok(Self { text, lexer, token, span, previous_end: 0 })
    }

    #[inline(never)]
    pub fn advance(&mut self) -> Parsed<()> {
        spend(2);
        self.previous_end = self.span.end;
        (self.token, self.span) = self.lexer.next_token()?;
        Ok(())
    }

    /// Passes over `sign` if it comes next.
    pub fn eat(&mut self, sign: &'static str) -> Parsed<bool> {
        let found = self.token == Token::Sign(sign);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    #[inline(never)]
    pub fn expect(&mut self, token: Token) -> Parsed<()> {
        if self.token == token { self.advance() } else { Err(self.unexpected(&token.to_string())) }
    }

    pub fn unexpected(&self, expected: &str) -> Misread {
        Cause::Grammar.at(self.span, format!("expected {expected}, found {}", self.token))
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.previous_end)
    }

    #[inline(never)]
    fn finish(&self, start: usize, kind: Kind<'a>) -> Parsed<Expr<'a>> {
        Ok(Expr::new(kind, self.since(start)))
    }

    fn annotated(&self) -> bool {
        self.lexer.dialect == Dialect::Source
    }

    pub fn name(&mut self) -> Parsed<(&'a str, Span)> {
        let (Token::Name(name), span) = (self.token, self.span) else {
            return Err(self.unexpected("a name"));
        };
        self.advance().map(|()| (name, span))
    }

    /// One item or more, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &'static str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn expr(&mut self) -> Parsed<Expr<'a>> {
        descend(|| {
            let left = self.sum()?;
            if self.eat("->")? { self.arrow(left) } else { Ok(left) }
        })
    }

    // What follows a first operand is never inlined, so that plain nesting needs little stack.
    #[inline(never)]
    fn arrow(&mut self, domain: Expr<'a>) -> Parsed<Expr<'a>> {
        let codomain = self.expr()?;
        self.finish(domain.span.start, Kind::Arrow(domain, codomain))
    }

    fn sum(&mut self) -> Parsed<Expr<'a>> {
        if self.token == Token::Sign("-") {
            return self.summands(None);
        }
        let first = self.product()?;
        if matches!(self.token, Token::Sign("+" | "-")) { self.summands(Some(first)) } else { Ok(first) }
    }

    #[inline(never)]
    fn summands(&mut self, first: Option<Expr<'a>>) -> Parsed<Expr<'a>> {
        let start = first.as_ref().map_or(self.span.start, |first| first.span.start);
        let mut operands = Vec::from_iter(first.map(|first| (Operator::Plus, first)));
        while self.eat("+")? || self.token == Token::Sign("-") {
            let sign = if self.eat("-")? { Operator::Minus } else { Operator::Plus };
            operands.push((sign, self.product()?));
        }
        self.finish(start, Kind::Sum(operands))
    }

    fn product(&mut self) -> Parsed<Expr<'a>> {
        let first = self.power()?;
        if matches!(self.token, Token::Sign("*" | "/")) { self.factors(first) } else { Ok(first) }
    }

    #[inline(never)]
    fn factors(&mut self, first: Expr<'a>) -> Parsed<Expr<'a>> {
        let (start, mut leading) = (first.span.start, "");
        let mut factors = vec![(Operator::Times, first)];
        while let Token::Sign(sign @ ("*" | "/")) = self.token {
            leading = &self.text[start..self.previous_end];
            self.advance()?;
            factors.push((if sign == "*" { Operator::Times } else { Operator::Over }, self.power()?));
        }
        self.finish(start, Kind::Product(factors, leading))
    }

    fn power(&mut self) -> Parsed<Expr<'a>> {
        let mut base = self.atom()?;
        if self.starts_argument() {
            base = self.application(base)?;
        }
        if self.eat("^")? { self.exponent(base) } else { Ok(base) }
    }

    fn starts_argument(&self) -> bool {
        match self.token {
            Token::Name(_) | Token::Number(_) | Token::Sign("(" | "[" | "{" | "\\" | "forall") => true,
            token => token == Token::Sign("@") && self.annotated(),
        }
    }

    #[inline(never)]
    fn application(&mut self, function: Expr<'a>) -> Parsed<Expr<'a>> {
        let mut arguments = Vec::with_capacity(1);
        while self.starts_argument() {
            arguments.push(if self.token == Token::Sign("@") { self.annotation()? } else { self.atom()? });
        }
        self.finish(function.span.start, Kind::Apply(function, arguments))
    }

    #[inline(never)]
    fn exponent(&mut self, base: Expr<'a>) -> Parsed<Expr<'a>> {
        match self.token {
            Token::Number(exponent) if !exponent.contains('.') => {
                self.advance()?;
                self.finish(base.span.start, Kind::Power(base, exponent))
            }
            _ => Err(self.unexpected("a natural number as the exponent")),
        }
    }

    fn atom(&mut self) -> Parsed<Expr<'a>> {
        match self.token {
            Token::Sign("(") => self.enclosed(")", Kind::Group),
            Token::Sign("[") => self.enclosed("]", Kind::Thunk),
            Token::Sign("{") => self.enclosed("}", Kind::Release),
            _ => self.unenclosed(),
        }
    }

    #[inline(never)]
    fn unenclosed(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span.start;
        let kind = match self.token {
            Token::Name(name) => self.advance().map(|()| Kind::Name(name))?,
            Token::Number(number) => self.advance().map(|()| Kind::Number(number))?,
            Token::Sign("\\") => Kind::Lambda(self.binders(self.annotated())?, self.expr()?),
            Token::Sign("forall") => Kind::Forall(self.binders(false)?, self.expr()?),
            _ => return Err(self.unexpected("an expression")),
        };
        self.finish(start, kind)
    }

    fn enclosed(&mut self, closer: &'static str, wrap: fn(Expr<'a>) -> Kind<'a>) -> Parsed<Expr<'a>> {
        let start = self.span.start;
        self.advance()?;
        let inner = self.expr()?;
        self.close(start, inner, closer, wrap)
    }

    #[inline(never)]
    fn close(
        &mut self,
        start: usize,
        inner: Expr<'a>,
        closer: &'static str,
        wrap: fn(Expr<'a>) -> Kind<'a>,
    ) -> Parsed<Expr<'a>> {
        let ascribed = closer == ")" && self.annotated() && self.eat(":")?;
        let kind = if ascribed { Kind::Ascribe(inner, self.expr()?) } else { wrap(inner) };
        self.expect(Token::Sign(closer))?;
        self.finish(start, kind)
    }

    fn binders(&mut self, annotated: bool) -> Parsed<Vec<Binder<'a>>> {
        self.advance()?;
        let mut binders = Vec::new();
        while binders.is_empty() || !self.eat(".")? {
            let typed = annotated && self.eat("(")?;
            let expected = if binders.is_empty() { "a variable" } else { "a variable or `.`" };
            let (name, span) = self.name().map_err(|_| self.unexpected(expected))?;
            let mut ty = None;
            if typed {
                self.expect(Token::Sign(":"))?;
                ty = Some(self.expr()?);
                self.expect(Token::Sign(")"))?;
            }
            binders.push(Binder { name, span, ty });
        }
        Ok(binders)
    }

    #[inline(never)]
    fn annotation(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span.start;
        self.advance()?;
        if !self.eat("{")? {
            let argument = self.atom()?;
            return self.finish(start, Kind::At(argument));
        }
        let pairs = self.separated(";", |parser| {
            let weight = parser.expr()?;
            Ok((weight, if parser.eat(":")? { parser.separated(",", Self::expr)? } else { Vec::new() }))
        })?;
        self.expect(Token::Sign("}"))?;
        self.finish(start, Kind::With(pairs))
    }

    fn typed(&mut self, term: Expr<'a>) -> Parsed<Typed<'a>> {
        self.expect(Token::Sign(":"))?;
        Ok(Typed { term, ty: self.expr()? })
    }

    pub(super) fn statement(&mut self) -> Parsed<Statement<'a>> {
        let mut context = Vec::new();
        while !self.eat("|-")? {
            if !context.is_empty() && !self.eat(",")? {
                return Err(self.unexpected("`,` or `|-` (an empty context is written `|- …`)"));
            }
            let first = self.expr()?;
            match (self.token, &first.kind) {
                (Token::Sign(":"), Kind::Name(_)) => context.push(self.typed(first)?),
                _ if !context.is_empty() => {
                    return Err(Cause::Grammar.at(first.span, "expected an assumption `x: U`"));
                }
                _ if self.eat("==")? => return Ok(Statement::Equivalence(first, self.expr()?)),
                _ if self.eat("-->")? => return Ok(Statement::Reduction(first, self.expr()?)),
                _ => {
                    return Err(
                        self.unexpected("`==` or `-->` (other judgements start with a context and `|-`)")
                    );
                }
            }
        }
        let first = self.expr()?;
        if self.eat(">=")? {
            return Ok(Statement::Ordering(context, first, self.expr()?));
        }
        let before = self.typed(first)?;
        if !self.eat("~>")? {
            return Ok(Statement::Typing(context, before));
        }
        let reduct = self.expr()?;
        Ok(Statement::Audit(context, before, self.typed(reduct)?))
    }
}
