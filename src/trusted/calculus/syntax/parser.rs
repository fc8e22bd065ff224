//! Recursive descent, one function for each line of the grammar.

use super::lexer::Lexer;
use super::{Arena, Binder, Cause, Expr, Kind, Misread, Operator, Statement, Token, Typed};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;

type Parsed<T> = Result<T, Misread>;

pub struct Parser<'a, 's> {
    arena: &'a Arena,
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token<'a>,
    span: Span,
    previous_end: usize,
    /// In order. Each is skipped if an expression starts where it does.
    skipped: &'s [Span],
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(arena: &'a Arena, text: &'a str, skipped: &'s [Span]) -> Parsed<Self> {
        let mut lexer = Lexer::new(text);
        let (token, span) = lexer.next_token()?;
        Ok(Self {
            arena,
            text,
            lexer,
            token,
            span,
            previous_end: 0,
            skipped,
        })
    }

    #[inline(never)]
    fn advance(&mut self) -> Parsed<()> {
        spend(2);
        self.previous_end = self.span.end;
        (self.token, self.span) = self.lexer.next_token()?;
        Ok(())
    }

    /// Passes over `sign` if it comes next.
    #[inline(always)]
    fn eat(&mut self, sign: &'static str) -> Parsed<bool> {
        let found = matches!(self.token, Token::Sign(found) if found == sign);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    #[inline(always)]
    pub fn expect(&mut self, token: Token) -> Parsed<()> {
        if self.token == token {
            self.advance()
        } else {
            Err(self.lacks(token))
        }
    }

    #[cold]
    fn lacks(&self, token: Token) -> Misread {
        self.unexpected(&token.to_string())
    }

    fn unexpected(&self, expected: &str) -> Misread {
        Cause::Grammar.at(
            self.span,
            format!("expected {expected}, found {}", self.token),
        )
    }

    /// From `start` to the end of the last token read.
    fn since(&self, start: usize) -> Span {
        Span::new(start, self.previous_end)
    }

    #[inline(never)]
    fn finish(&self, start: usize, kind: Kind<'a>) -> Parsed<Expr<'a>> {
        Ok(self.arena.expr(kind, self.since(start)))
    }

    pub fn expr(&mut self) -> Parsed<Expr<'a>> {
        if self
            .skipped
            .first()
            .is_some_and(|span| span.start == self.span.start)
        {
            return self.skip();
        }
        descend(|| {
            let left = self.sum()?;
            if self.eat("->")? {
                self.arrow(left)
            } else {
                Ok(left)
            }
        })
    }

    /// Only what ends every expression may follow. So if the text alone is an expression, it is that here too.
    #[inline(never)]
    fn skip(&mut self) -> Parsed<Expr<'a>> {
        let span = self.skipped[0];
        let text = self
            .text
            .get(span.start..span.end)
            .ok_or_else(|| self.unexpected("an expression"))?;
        self.skipped = &self.skipped[1..];
        self.span = span;
        self.lexer.position = span.end;
        self.advance()?;
        match self.token {
            Token::End | Token::Sign(")" | "]" | "}" | ":" | "-->" | "~>" | ">=" | "==") => {
                self.finish(span.start, Kind::Skipped(text))
            }
            _ => Err(self.unexpected("the end of an expression")),
        }
    }

    // What follows a first operand is never inlined, so that plain nesting needs little stack.
    #[inline(never)]
    fn arrow(&mut self, domain: Expr<'a>) -> Parsed<Expr<'a>> {
        let codomain = self.expr()?;
        self.finish(domain.span.start, Kind::Arrow(domain, codomain))
    }

    fn sum(&mut self) -> Parsed<Expr<'a>> {
        if matches!(self.token, Token::Sign("-")) {
            return self.summands(None);
        }
        let first = self.product()?;
        if matches!(self.token, Token::Sign("+" | "-")) {
            self.summands(Some(first))
        } else {
            Ok(first)
        }
    }

    #[inline(never)]
    fn summands(&mut self, first: Option<Expr<'a>>) -> Parsed<Expr<'a>> {
        let start = first
            .as_ref()
            .map_or(self.span.start, |first| first.span.start);
        let mut operands = self.arena.growing(2);
        operands.extend(first.map(|first| (Operator::Plus, first)));
        while self.eat("+")? || matches!(self.token, Token::Sign("-")) {
            let sign = if self.eat("-")? {
                Operator::Minus
            } else {
                Operator::Plus
            };
            operands.push((sign, self.product()?));
        }
        self.finish(start, Kind::Sum(operands.into_bump_slice()))
    }

    fn product(&mut self) -> Parsed<Expr<'a>> {
        let first = self.power()?;
        if matches!(self.token, Token::Sign("*" | "/")) {
            self.factors(first)
        } else {
            Ok(first)
        }
    }

    #[inline(never)]
    fn factors(&mut self, first: Expr<'a>) -> Parsed<Expr<'a>> {
        let start = first.span.start;
        let mut leading = "";
        let mut factors = self.arena.growing(2);
        factors.push((Operator::Times, first));
        while let Token::Sign(sign @ ("*" | "/")) = self.token {
            leading = &self.text[start..self.previous_end];
            self.advance()?;
            factors.push((
                if sign == "*" {
                    Operator::Times
                } else {
                    Operator::Over
                },
                self.power()?,
            ));
        }
        self.finish(start, Kind::Product(factors.into_bump_slice(), leading))
    }

    fn power(&mut self) -> Parsed<Expr<'a>> {
        let mut base = self.atom()?;
        if self.starts_argument() {
            base = self.application(base)?;
        }
        if self.eat("^")? {
            self.exponent(base)
        } else {
            Ok(base)
        }
    }

    fn starts_argument(&self) -> bool {
        matches!(
            self.token,
            Token::Name(_) | Token::Number(_) | Token::Sign("(" | "[" | "{" | "\\" | "forall")
        )
    }

    #[inline(never)]
    fn application(&mut self, function: Expr<'a>) -> Parsed<Expr<'a>> {
        let mut arguments = self.arena.growing(1);
        while self.starts_argument() {
            arguments.push(self.atom()?);
        }
        self.finish(
            function.span.start,
            Kind::Apply(function, arguments.into_bump_slice()),
        )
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
            Token::Sign("\\") => Kind::Lambda(self.binders()?, self.expr()?),
            Token::Sign("forall") => Kind::Forall(self.binders()?, self.expr()?),
            _ => return Err(self.unexpected("an expression")),
        };
        self.finish(start, kind)
    }

    #[inline(always)]
    fn enclosed(
        &mut self,
        closer: &'static str,
        wrap: fn(Expr<'a>) -> Kind<'a>,
    ) -> Parsed<Expr<'a>> {
        let start = self.span.start;
        self.advance()?;
        let inner = self.expr()?;
        self.expect(Token::Sign(closer))?;
        self.finish(start, wrap(inner))
    }

    fn binders(&mut self) -> Parsed<&'a [Binder<'a>]> {
        self.advance()?;
        let mut binders = self.arena.growing(1);
        while binders.is_empty() || !self.eat(".")? {
            let Token::Name(name) = self.token else {
                return Err(self.unexpected(if binders.is_empty() {
                    "a variable"
                } else {
                    "a variable or `.`"
                }));
            };
            binders.push(Binder {
                name,
                span: self.span,
                ty: None,
            });
            self.advance()?;
        }
        Ok(binders.into_bump_slice())
    }

    fn typed(&mut self, term: Expr<'a>) -> Parsed<Typed<'a>> {
        self.expect(Token::Sign(":"))?;
        Ok(Typed {
            term,
            ty: self.expr()?,
        })
    }

    pub(super) fn statement(&mut self) -> Parsed<Statement<'a>> {
        let mut context = self.arena.growing(0);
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
                    return Err(self.unexpected(
                        "`==` or `-->` (other judgements start with a context and `|-`)",
                    ));
                }
            }
        }
        let context = context.into_bump_slice();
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
