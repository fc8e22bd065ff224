//! The grammar of the language Mat.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::trusted::limits::descend;
use crate::trusted::stack::with_stack;
use crate::trusted::syntax::{Expr, Span};

pub struct Mat<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub enum Form<'a> {
    Name(&'a str),
    Ket(&'a str),
    Vector(Vec<Expr<'a>>),
    Rows(Vec<Vec<Expr<'a>>>),
    Product(Box<[Mat<'a>; 2]>),
    Tensor(Box<[Mat<'a>; 2]>),
}

impl<'a> Mat<'a> {
    /// The scalars that are written in it.
    pub fn entries(&self) -> Vec<&Expr<'a>> {
        match &self.form {
            Form::Name(_) | Form::Ket(_) => Vec::new(),
            Form::Vector(entries) => entries.iter().collect(),
            Form::Rows(rows) => rows.iter().flatten().collect(),
            Form::Product(factors) | Form::Tensor(factors) => {
                descend(|| factors.iter().flat_map(Self::entries).collect())
            }
        }
    }

    /// The leftmost operand, if it is a name.
    pub fn first_name(&self) -> Option<&'a str> {
        let mut mat = self;
        while let Form::Product(factors) | Form::Tensor(factors) = &mat.form {
            mat = &factors[0];
        }
        if let Form::Name(name) = mat.form {
            Some(name)
        } else {
            None
        }
    }
}

impl Drop for Mat<'_> {
    fn drop(&mut self) {
        with_stack(|| self.form = Form::Name(""));
    }
}

/// `*` and `⊗` associate to the left, and `⊗` binds more tightly.
pub fn parse<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    descend(|| {
        chain(parser, "*", Form::Product, |parser| {
            chain(parser, "⊗", Form::Tensor, operand)
        })
    })
}

fn chain<'a>(
    parser: &mut Parser<'a>,
    sign: &'static str,
    join: fn(Box<[Mat<'a>; 2]>) -> Form<'a>,
    operand: fn(&mut Parser<'a>) -> Parsed<Mat<'a>>,
) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let mut left = operand(parser)?;
    while parser.eat(sign) {
        left = Mat {
            form: join([left, operand(parser)?].into()),
            span: parser.since(start),
        };
    }
    Ok(left)
}

fn operand<'a>(parser: &mut Parser<'a>) -> Parsed<Mat<'a>> {
    let start = parser.span().start;
    let entries = |parser: &mut Parser<'a>| {
        let entries = parser.separated(",", Parser::expr)?;
        parser.expect("]").map(|()| entries)
    };
    let form = if let Token::Ket(label) = parser.token() {
        parser.advance();
        Form::Ket(label)
    } else if parser.eat("(") {
        let inner = parse(parser)?;
        return parser.expect(")").map(|()| inner);
    } else if !parser.eat("[") {
        let (name, _) = parser
            .name()
            .map_err(|_| parser.unexpected("a matrix, a vector, `kron` or the name of a `mat`"))?;
        if name != "kron" || !parser.eat("(") {
            return Ok(Mat {
                form: Form::Name(name),
                span: parser.since(start),
            });
        }
        let left = parse(parser)?;
        parser.expect(",")?;
        let right = chain(parser, ",", Form::Tensor, parse)?;
        parser.expect(")")?;
        Form::Tensor([left, right].into())
    } else if parser.token() == Token::Sign("[") {
        let rows = parser.separated(",", |parser| {
            parser.expect("[").and_then(|()| entries(parser))
        })?;
        parser.expect("]")?;
        Form::Rows(rows)
    } else {
        Form::Vector(entries(parser)?)
    };
    Ok(Mat {
        form,
        span: parser.since(start),
    })
}
