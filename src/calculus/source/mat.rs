//! The grammar of the language Mat. Whether a name is a scalar or an array is decided later.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::trusted::calculus::syntax::{Expr, Kind, Operator};
use crate::trusted::limits::descend;
use crate::trusted::names::Span;
use crate::trusted::stack::with_stack;

pub struct Mat<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub enum Form<'a> {
    Name(&'a str),
    Ket(&'a str),
    /// A number, a power, or a call such as `sqrt(2)`.
    Scalar(Expr<'a>),
    Vector(Vec<Expr<'a>>),
    Rows(Vec<Vec<Expr<'a>>>),
    Sum(Vec<(Operator, Mat<'a>)>),
    /// Two factors or more, the first with the operator `Times`.
    Product(Vec<(Operator, Mat<'a>)>),
    Tensor(Box<[Mat<'a>; 2]>),
}

impl<'a> Mat<'a> {
    pub fn operands(&self) -> Vec<&Self> {
        match &self.form {
            Form::Sum(parts) | Form::Product(parts) => parts.iter().map(|part| &part.1).collect(),
            Form::Tensor(factors) => factors.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The entries of the arrays that are written in it.
    pub fn entries(&self) -> Vec<&Expr<'a>> {
        match &self.form {
            Form::Vector(entries) => entries.iter().collect(),
            Form::Rows(rows) => rows.iter().flatten().collect(),
            _ => descend(|| {
                self.operands()
                    .into_iter()
                    .flat_map(Self::entries)
                    .collect()
            }),
        }
    }

    /// Whether it is so, or an operand at any depth.
    pub fn has(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || descend(|| self.operands().iter().any(|it| it.has(is_wanted)))
    }
}

impl Drop for Mat<'_> {
    fn drop(&mut self) {
        with_stack(|| self.form = Form::Name(""));
    }
}

/// `⊗` binds more tightly than `*`, and that more tightly than `+`. All associate to the left.
pub fn parse<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    descend(|| {
        let start = parser.span().start;
        let mut summands = Vec::new();
        while summands.is_empty() || parser.eat("+") || parser.token() == Token::Sign("-") {
            let sign = if parser.eat("-") {
                Operator::Minus
            } else {
                Operator::Plus
            };
            summands.push((sign, product(parser)?));
        }
        if let [(Operator::Plus, _)] = summands[..] {
            return Ok(summands.remove(0).1);
        }
        Ok(Mat {
            form: Form::Sum(summands),
            span: parser.since(start),
        })
    })
}

fn product<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let mut factors = vec![(Operator::Times, tensor(parser, "⊗", operand)?)];
    while let Token::Sign(sign @ ("*" | "/")) = parser.token() {
        parser.advance();
        let operator = if sign == "*" {
            Operator::Times
        } else {
            Operator::Over
        };
        factors.push((operator, tensor(parser, "⊗", operand)?));
    }
    if factors.len() == 1 {
        return Ok(factors.remove(0).1);
    }
    Ok(Mat {
        form: Form::Product(factors),
        span: parser.since(start),
    })
}

fn tensor<'a>(
    parser: &mut Parser<'a>,
    sign: &'static str,
    operand: fn(&mut Parser<'a>) -> Parsed<Mat<'a>>,
) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let mut left = operand(parser)?;
    while parser.eat(sign) {
        left = Mat {
            form: Form::Tensor([left, operand(parser)?].into()),
            span: parser.since(start),
        };
    }
    Ok(left)
}

fn operand<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    let start = parser.clone();
    let operand = plain_operand(parser)?;
    if parser.token() != Token::Sign("^") {
        return Ok(operand);
    }
    // Only a scalar has a power.
    let base = start.over(start.rest.start..parser.rest.start).expr()?;
    parser.advance();
    let Token::Number(exponent) = parser.token() else {
        return Err(parser.unexpected("a natural number as the exponent"));
    };
    parser.advance();
    let span = parser.since(operand.span.start);
    let power = parser.tokens.arena.expr(Kind::Power(base, exponent), span);
    Ok(Mat {
        form: Form::Scalar(power),
        span,
    })
}

fn plain_operand<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let arena = &parser.tokens.arena;
    let form = match (parser.token(), parser.peek(1)) {
        (Token::Sign("["), _) => return array(parser),
        (Token::Sign("("), _) => {
            parser.advance();
            let inner = parse(parser)?;
            return parser.expect(")").map(|()| inner);
        }
        (Token::Number(_), _) => Form::Scalar(parser.atom()?),
        (
            Token::Name("sqrt" | "exp" | "cos" | "sin"),
            Token::Sign("(") | Token::Number(_) | Token::Name(_),
        ) => {
            let call = Kind::Apply(parser.atom()?, arena.list(&[parser.atom()?]));
            Form::Scalar(arena.expr(call, parser.since(start)))
        }
        (Token::Name("kron"), Token::Sign("(")) => {
            parser.advance();
            parser.advance();
            let left = parse(parser)?;
            parser.expect(",")?;
            let right = tensor(parser, ",", parse)?;
            parser.expect(")")?;
            Form::Tensor([left, right].into())
        }
        (Token::Name(name), _) => {
            parser.advance();
            Form::Name(name)
        }
        (Token::Ket(label), _) => {
            parser.advance();
            Form::Ket(label)
        }
        _ => return Err(parser.unexpected("a matrix, a vector, a scalar, `kron` or a name")),
    };
    Ok(Mat {
        form,
        span: parser.since(start),
    })
}

/// `[a, b]`, or `[[a, b], [c, d]]`.
pub fn array<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let row = |parser: &mut Parser<'a>| {
        parser.expect("[")?;
        let entries = parser.separated(",", Parser::expr)?;
        parser.expect("]").map(|()| entries)
    };
    let form = if parser.peek(1) == Token::Sign("[") {
        parser.expect("[")?;
        let rows = parser.separated(",", row)?;
        parser.expect("]")?;
        Form::Rows(rows)
    } else {
        Form::Vector(row(parser)?)
    };
    Ok(Mat {
        form,
        span: parser.since(start),
    })
}
