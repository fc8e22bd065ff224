//! From an expression of Mat to its term, `⟦M⟧` in section 6.2.5, and from an array to its type.
//!
//! Nothing is computed here: `A + B` becomes a term that adds columns, and its typing gives the sum.

use super::encode::Size;
use super::expressions::{Expressions, Resolved, meaningless};
use super::mat::{Form, Mat};
use super::scope::Meaning;
use super::terms::{Term, TermKind, TypeExpr};
use crate::diagnostic::quoted;
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::calculus::syntax::{Arena, Expr, Kind, Operator};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;

/// A vector or a matrix, as a term.
type Array = (Term, Size);

/// A scalar as the grammar of expressions has it.
fn expression<'a>(arena: &'a Arena, scalar: &Mat<'a>) -> Expr<'a> {
    let list = |parts: &[(Operator, Mat<'a>)]| {
        let parts = parts
            .iter()
            .map(|(sign, part)| (*sign, expression(arena, part)));
        arena.list(&Vec::from_iter(parts))
    };
    let kind = descend(|| match &scalar.form {
        Form::Scalar(expr) => Kind::Group(*expr),
        Form::Name(name) => Kind::Name(name),
        Form::Sum(summands) => Kind::Sum(list(summands)),
        Form::Product(factors) => Kind::Product(list(factors), ""),
        _ => unreachable!("an array is no scalar"),
    });
    arena.expr(kind, scalar.span)
}

impl Expressions {
    fn meaning(&self, text: &str) -> Option<Meaning> {
        self.source
            .names
            .find(text)
            .and_then(|name| self.scope.term(name))
    }

    fn is_mat_name(&self, text: &str) -> bool {
        matches!(self.meaning(text), Some(Meaning::Defined(index)) if self.sizes.contains_key(&index))
    }

    fn is_scalar(&self, mat: &Mat) -> bool {
        spend(1);
        match mat.form {
            Form::Scalar(_) => true,
            Form::Name(text) if self.is_mat_name(text) => false,
            Form::Name(text) => {
                Scalars::RESERVED.contains(&text) || self.source.scalars.symbol(text).is_some()
            }
            Form::Sum(_) | Form::Product(_) => {
                descend(|| mat.operands().iter().all(|it| self.is_scalar(it)))
            }
            _ => false,
        }
    }

    /// Whether a text that is no term was meant as Mat, and not as a term with a slip in it.
    pub fn is_meant_as_mat(&self, mat: &Mat) -> bool {
        let is_operand = |it: &&&Mat| match it.form {
            Form::Name(text) => self.meaning(text).is_some(),
            _ => !self.is_scalar(it),
        };
        mat.has(&|part| match part.form {
            Form::Vector(_) | Form::Rows(_) | Form::Tensor(_) => true,
            Form::Name(text) => self.is_mat_name(text),
            Form::Product(_) => part.operands().iter().filter(is_operand).count() > 1,
            _ => false,
        })
    }

    fn entries(&mut self, entries: &[Expr]) -> Resolved<Vec<Scalar>> {
        entries.iter().map(|entry| self.scalar(entry)).collect()
    }

    fn rows(&mut self, rows: &[Vec<Expr>], span: Span) -> Resolved<Vec<Vec<Scalar>>> {
        let width = rows[0].len();
        if let Some(index) = rows.iter().position(|row| row.len() != width) {
            let number = index + 1;
            let own = rows[index].len();
            let headline =
                format!("size mismatch: row 1 has {width} entries and row {number} has {own}");
            return Err(meaningless(span, headline));
        }
        rows.iter().map(|row| self.entries(row)).collect()
    }

    /// The type of a vector or a matrix that is written out.
    pub fn array_type(&mut self, array: &Mat) -> Resolved<TypeExpr> {
        match &array.form {
            Form::Vector(entries) => {
                let entries = self.entries(entries)?;
                Ok(self.encoder(array.span).vector_type(&entries))
            }
            Form::Rows(rows) => {
                let rows = self.rows(rows, array.span)?;
                Ok(self.encoder(array.span).matrix_type(&rows))
            }
            _ => unreachable!("only an array is parsed as a type"),
        }
    }

    pub fn mat(&mut self, mat: &Mat) -> Resolved<Array> {
        self.uses_mat = true;
        let span = mat.span;
        descend(|| match &mat.form {
            Form::Name(text) if !self.is_scalar(mat) => self.named(text, span),
            Form::Ket(label) => {
                let ket = self.ket(label, span)?;
                let mut encoder = self.encoder(span);
                let entries = encoder.ket_entries(ket);
                Ok(encoder.vector(&entries))
            }
            Form::Vector(entries) => {
                let entries = self.entries(entries)?;
                Ok(self.encoder(span).vector(&entries))
            }
            Form::Rows(rows) => {
                let rows = self.rows(rows, span)?;
                Ok(self.encoder(span).matrix(&rows))
            }
            Form::Tensor(factors) => {
                let left @ (_, a) = self.mat(&factors[0])?;
                let right @ (_, b) = self.mat(&factors[1])?;
                let mismatch = format!(
                    "size mismatch: a tensor takes two vectors or two matrices, not {a} and {b}"
                );
                self.encoder(span)
                    .tensor(left, right)
                    .ok_or_else(|| meaningless(span, mismatch))
            }
            Form::Sum(summands) if !self.is_scalar(mat) => self.sum(summands, span),
            Form::Product(factors) if !self.is_scalar(mat) => {
                let (scalar, (term, size)) = self.product(factors)?;
                Ok(match scalar {
                    None => (term, size),
                    _ => self.encoder(span).linear(vec![(scalar, term)], size),
                })
            }
            _ => Err(meaningless(
                span,
                "this is a scalar, where a vector or a matrix is needed",
            )),
        })
    }

    fn sum(&mut self, summands: &[(Operator, Mat)], span: Span) -> Resolved<Array> {
        let mut parts = Vec::new();
        let mut first_size = None;
        for (sign, summand) in summands {
            let (mut scalar, (term, size)) = match &summand.form {
                Form::Product(factors) if !self.is_scalar(summand) => self.product(factors)?,
                _ => (None, self.mat(summand)?),
            };
            if *sign == Operator::Minus {
                scalar = Some(self.source.scalars.negated(scalar.unwrap_or(Scalar::ONE)));
            }
            let first = *first_size.get_or_insert(size);
            if size != first {
                return Err(meaningless(
                    span,
                    format!("size mismatch: cannot add {first} and {size}"),
                ));
            }
            parts.push((scalar, term));
        }
        Ok(self
            .encoder(span)
            .linear(parts, first_size.expect("a sum has a summand")))
    }

    /// The product of the scalar factors, if there are any, and that of the others, of which there is one at least.
    fn product(&mut self, factors: &[(Operator, Mat)]) -> Resolved<(Option<Scalar>, Array)> {
        let arena = Arena::default();
        let start = factors[0].1.span;
        let mut scalars = vec![(Operator::Times, arena.expr(Kind::Number("1"), start))];
        let mut product: Option<Array> = None;
        for (operator, factor) in factors {
            if self.is_scalar(factor) {
                scalars.push((*operator, expression(&arena, factor)));
                continue;
            }
            let right @ (_, b) = self.mat(factor)?;
            if *operator == Operator::Over {
                return Err(meaningless(factor.span, "only a scalar can divide"));
            }
            let Some(left @ (_, a)) = product else {
                product = Some(right);
                continue;
            };
            let span = Span::new(start.start, factor.span.end);
            let mismatch = format!(
                "size mismatch: cannot multiply {a} by {b}; the left one must be a matrix with a column for each row of the right one"
            );
            let multiplied = self.encoder(span).product(left, right);
            product = Some(multiplied.ok_or_else(|| meaningless(span, mismatch))?);
        }
        let scalar = arena.expr(Kind::Product(&scalars, ""), start);
        let scalar = (scalars.len() > 1)
            .then(|| self.scalar(&scalar))
            .transpose()?;
        Ok((scalar, product.expect("one factor is no scalar")))
    }

    fn named(&mut self, text: &str, span: Span) -> Resolved<Array> {
        let meaning = self.meaning(text);
        if let Some(Meaning::Defined(index)) = meaning {
            let term = Term::new(TermKind::Defined(index), self.site(span));
            if let Some(&size) = self.sizes.get(&index) {
                return Ok((term, size));
            }
            if let Some(size) = self.size_of(&term) {
                return Ok(self.encoder(span).in_full(term, size));
            }
        }
        if text == "I" && meaning.is_none() {
            return Ok(self.encoder(span).identity(2));
        }
        let headline = format!(
            "{} is not an earlier, well-formed `mat` definition, and no gate, state or symbol",
            quoted(text)
        );
        let hint = match meaning {
            None => super::advice::prelude_hint(&self.source.program, "let", text).unwrap_or(
                "declare a scalar with `symbols a;`, or on the command line with `--symbols a`".to_owned(),
            ),
            _ => "Mat takes a `let` that combines basis vectors, or is `\\x. {x [column] …}`; `I` is the identity on one qubit".to_owned(),
        };
        Err(meaningless(span, headline).hint(hint))
    }

    /// The size of what a `let` defines, if it has the form of a vector or a matrix.
    fn size_of(&self, term: &Term) -> Option<Size> {
        spend(4);
        descend(|| match term.kind() {
            TermKind::Defined(index) => {
                let definition = &self.source.program.definitions[*index];
                self.sizes
                    .get(index)
                    .copied()
                    .or_else(|| self.size_of(&definition.term))
            }
            TermKind::Sum(_) => self.common_height(term.parts()).map(Size::Vector),
            TermKind::Apply(function, arguments) => match (self.size_of(function)?, &arguments[..])
            {
                (Size::Matrix { rows, columns }, [vector]) => {
                    (self.size_of(vector)? == Size::Vector(columns)).then_some(Size::Vector(rows))
                }
                _ => None,
            },
            TermKind::Lambda(_, _, body) => match body.kind() {
                TermKind::Apply(_, arguments) => {
                    let (_, thunks) = arguments.split_last()?;
                    let are_thunks = thunks
                        .iter()
                        .all(|it| matches!(it.kind(), TermKind::Thunk(_)));
                    let rows = self.common_height(thunks.iter().flat_map(Term::parts).collect())?;
                    are_thunks.then_some(Size::Matrix {
                        rows,
                        columns: thunks.len(),
                    })
                }
                _ => term.selector_arity().filter(|&n| n > 1).map(Size::Vector),
            },
            _ => None,
        })
    }

    fn common_height(&self, vectors: Vec<&Term>) -> Option<usize> {
        let mut sizes = vectors.into_iter().map(|vector| self.size_of(vector));
        match sizes.next()?? {
            first @ Size::Vector(height) => sizes.all(|it| it == Some(first)).then_some(height),
            Size::Matrix { .. } => None,
        }
    }
}
