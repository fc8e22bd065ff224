//! The language Mat: its grammar, its sizes, and the term that each expression denotes.

use super::loader::{Loader, Meaning};
use super::program::{Term, TermKind};
use super::resolve::applied;
use crate::trusted::limits::descend;
use crate::trusted::scalar::Scalar;
use crate::trusted::stack::with_stack;
use crate::trusted::syntax::{Cause, Expr, Misread, Parser, Span, Token, read_scalar};
use std::fmt;

#[derive(Clone, Copy)]
pub enum Size {
    Vector(usize),
    Matrix { rows: usize, columns: usize },
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Vector(size) => write!(f, "a vector of size {size}"),
            Self::Matrix { rows, columns } => write!(f, "a {rows}×{columns} matrix"),
        }
    }
}

pub struct Mat<'a> {
    form: Form<'a>,
    span: Span,
}

enum Form<'a> {
    Name(&'a str),
    Vector(Vec<Expr<'a>>),
    Rows(Vec<Vec<Expr<'a>>>),
    Product(Box<[Mat<'a>; 2]>),
    Tensor(Box<[Mat<'a>; 2]>),
}

impl Drop for Mat<'_> {
    fn drop(&mut self) {
        with_stack(|| self.form = Form::Name(""));
    }
}

/// `*` and `⊗` associate to the left, and `⊗` binds more tightly.
pub fn parse<'a>(parser: &mut Parser<'a>) -> Result<Mat<'a>, Misread> {
    descend(|| chain(parser, "*", Form::Product, |parser| chain(parser, "⊗", Form::Tensor, operand)))
}

fn chain<'a>(
    parser: &mut Parser<'a>,
    sign: &'static str,
    join: fn(Box<[Mat<'a>; 2]>) -> Form<'a>,
    operand: fn(&mut Parser<'a>) -> Result<Mat<'a>, Misread>,
) -> Result<Mat<'a>, Misread> {
    let start = parser.span.start;
    let mut left = operand(parser)?;
    while parser.eat(sign)? {
        left = Mat { form: join([left, operand(parser)?].into()), span: parser.since(start) };
    }
    Ok(left)
}

fn operand<'a>(parser: &mut Parser<'a>) -> Result<Mat<'a>, Misread> {
    let start = parser.span.start;
    let entries = |parser: &mut Parser<'a>| {
        let entries = parser.separated(",", Parser::expr)?;
        parser.expect(Token::Sign("]")).map(|()| entries)
    };
    let form = if parser.eat("(")? {
        let inner = parse(parser)?;
        return parser.expect(Token::Sign(")")).map(|()| inner);
    } else if !parser.eat("[")? {
        let (name, _) = parser
            .name()
            .map_err(|_| parser.unexpected("a matrix, a vector, `kron` or the name of a `mat`"))?;
        if name != "kron" || !parser.eat("(")? {
            return Ok(Mat { form: Form::Name(name), span: parser.since(start) });
        }
        let left = parse(parser)?;
        parser.expect(Token::Sign(","))?;
        let right = chain(parser, ",", Form::Tensor, parse)?;
        parser.expect(Token::Sign(")"))?;
        Form::Tensor([left, right].into())
    } else if parser.token == Token::Sign("[") {
        let rows =
            parser.separated(",", |parser| parser.expect(Token::Sign("[")).and_then(|()| entries(parser)))?;
        parser.expect(Token::Sign("]"))?;
        Form::Rows(rows)
    } else {
        Form::Vector(entries(parser)?)
    };
    Ok(Mat { form, span: parser.since(start) })
}

impl Loader {
    fn entries(&mut self, entries: &[Expr]) -> Result<Vec<Scalar>, Misread> {
        entries.iter().map(|entry| read_scalar(entry, &mut self.scalars)).collect()
    }

    /// `⟦M⟧`, as in section 6.2.5.
    pub(super) fn mat(&mut self, mat: &Mat) -> Result<(Term, Size), Misread> {
        self.uses_mat = true;
        let (site, wrong) = (self.site(mat.span), |message: String| Cause::BadArgument.at(mat.span, message));
        descend(|| match &mat.form {
            Form::Name(text) => match self.names.find(text).and_then(|name| self.scope.terms.get(&name)) {
                Some(&Meaning::Defined(index)) if self.sizes.contains_key(&index) => {
                    Ok((Term::new(TermKind::Defined(index), site), self.sizes[&index]))
                }
                _ => Err(wrong(format!("`{text}` is not an earlier, well-formed `mat` definition"))),
            },
            Form::Vector(entries) => {
                let entries = self.entries(entries)?;
                let vector = self.vector(&entries, site);
                Ok((self.shared(vector), Size::Vector(entries.len())))
            }
            Form::Rows(rows) => {
                let rows = rows.iter().map(|row| self.entries(row)).collect::<Result<Vec<_>, _>>()?;
                let width = rows[0].len();
                if let Some(index) = rows.iter().position(|row| row.len() != width) {
                    return Err(wrong(format!(
                        "size mismatch: row 1 has {width} entries and row {} has {}",
                        index + 1,
                        rows[index].len()
                    )));
                }
                let columns = (0..width)
                    .map(|j| self.vector(&rows.iter().map(|row| row[j]).collect::<Vec<_>>(), site))
                    .collect();
                let matrix = self.matrix(columns, site);
                Ok((self.shared(matrix), Size::Matrix { rows: rows.len(), columns: width }))
            }
            Form::Product(factors) => match (self.mat(&factors[0])?, self.mat(&factors[1])?) {
                ((m, Size::Matrix { rows, columns }), (v, Size::Vector(size))) if columns == size => {
                    Ok((applied(self.shared(m), vec![v], site), Size::Vector(rows)))
                }
                ((m, Size::Matrix { rows, columns: inner }), (n, Size::Matrix { rows: height, columns }))
                    if inner == height =>
                {
                    Ok((applied(self.app(columns, site), vec![m, n], site), Size::Matrix { rows, columns }))
                }
                ((_, left), (_, right)) => Err(wrong(format!(
                    "size mismatch: cannot multiply {left} by {right}; the left one must be a matrix with a column for each row of the right one"
                ))),
            },
            Form::Tensor(factors) => match (self.mat(&factors[0])?, self.mat(&factors[1])?) {
                ((u, Size::Vector(n)), (v, Size::Vector(m))) => {
                    let thunks = [u, v].map(|vector| Term::new(TermKind::Thunk(vector), site)).into();
                    Ok((applied(self.tens(n, m, site), thunks, site), Size::Vector(n * m)))
                }
                ((b, Size::Matrix { rows: n, columns: k }), (c, Size::Matrix { rows: m, columns: l })) => {
                    Ok((
                        applied(self.tens_of_matrices((n, k), (m, l), site), vec![b, c], site),
                        Size::Matrix { rows: n * m, columns: k * l },
                    ))
                }
                ((_, left), (_, right)) => Err(wrong(format!(
                    "size mismatch: a tensor takes two vectors or two matrices, not {left} and {right}"
                ))),
            },
        })
    }
}
