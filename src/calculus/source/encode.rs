//! The terms of section 6.2 of the paper, corrected, and kets. Positions count from 1, as they do there.
//!
//! Basis vectors and constant matrices are definitions, typed once. The operators are abstractions
//! written out where they are used, since their types depend on their arguments. All are closed.

use super::program::{Alias, Definition, Origin, Source};
use super::terms::{Site, Term, TermKind, TypeExpr, TypeKind, applied};
use crate::trusted::calculus::scalar::{Scalar, Value};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use dashu_ratio::RBig;
use hashbrown::HashMap;
use std::fmt;

#[derive(Clone, Copy, PartialEq)]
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

/// A constant or an operator of the encoding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    BasisType {
        i: usize,
        n: usize,
    },
    Basis {
        i: usize,
        n: usize,
    },
    /// The vector of size `n` with a 1 in the given row, or with none.
    Column {
        row: Option<usize>,
        n: usize,
    },
    /// `P(N, n, k, i)`
    Projection {
        rows: usize,
        columns: usize,
        row: usize,
        column: usize,
    },
    Boolean(bool),
    /// `(|0⟩ + phase·|1⟩)/√2`
    Superposition(Scalar),
}

/// What is to get a name, once the user's names are all known.
enum Unnamed {
    Alias(usize),
    Definition(usize),
    Operator(Term),
}

/// The constants made so far.
#[derive(Default)]
pub struct Constants {
    indices: HashMap<Key, usize>,
    wishes: Vec<(String, Unnamed)>,
    operators: HashMap<String, Term>,
}

impl Constants {
    /// These names are only shown. None is ever in scope, and none is one that the user wrote.
    pub fn name_all(self, Source { names, program, .. }: &mut Source) {
        for (wish, unnamed) in self.wishes {
            let name = names.unused(&wish);
            match unnamed {
                Unnamed::Alias(index) => program.aliases[index].name = Some(name),
                Unnamed::Definition(index) => program.definitions[index].name = Some(name),
                Unnamed::Operator(term) => program.labels.push((name, term)),
            }
        }
    }
}

/// The state that a ket stands for.
#[derive(Clone, Copy)]
pub enum Ket {
    Basis { i: usize, n: usize },
    Superposition { phase: Scalar },
}

pub struct Encoder<'e> {
    pub source: &'e mut Source,
    pub constants: &'e mut Constants,
    /// Where the user wrote what is being encoded.
    pub site: Site,
}

impl Encoder<'_> {
    fn term(&self, kind: TermKind) -> Term {
        Term::new(kind, self.site)
    }

    fn ty(&self, kind: TypeKind) -> TypeExpr {
        TypeExpr::new(kind, self.site)
    }

    fn define(&mut self, term: Term) -> usize {
        let program = &mut self.source.program;
        program.definitions.push(Definition {
            name: None,
            origin: Origin::Encoding,
            is_claim: false,
            term,
            declared: None,
            assumptions: program.assumptions.len(),
            uses_mat: true,
            site: self.site,
        });
        program.definitions.len() - 1
    }

    /// A term that is typed once, on its own, and generalised.
    fn shared(&mut self, term: Term) -> Term {
        if matches!(term.kind(), TermKind::Defined(_)) {
            return term;
        }
        let index = self.define(term);
        self.term(TermKind::Defined(index))
    }

    fn constant(&mut self, key: Key, build: impl FnOnce(&mut Self) -> Term) -> Term {
        let index = self
            .constants
            .indices
            .get(&key)
            .copied()
            .unwrap_or_else(|| {
                let term = build(self);
                let index = self.define(term);
                let wish = match key {
                    Key::Basis { i, n } => Some(format!("e{i}_{n}")),
                    Key::Projection {
                        rows,
                        columns,
                        row,
                        column,
                    } if (rows, row) == (columns, column) => Some(format!("p{row}_{rows}")),
                    Key::Projection {
                        rows,
                        columns,
                        row,
                        column,
                    } => Some(format!("P{rows}_{columns}_{row}_{column}")),
                    _ => None,
                };
                self.constants
                    .wishes
                    .extend(wish.map(|wish| (wish, Unnamed::Definition(index))));
                self.constants.indices.insert(key, index);
                index
            });
        self.term(TermKind::Defined(index))
    }

    /// `λvariables. body`, to be shown under a name. Operators of one name are one node.
    fn operator(&mut self, wish: String, variables: &[&str], body: Term) -> Term {
        if let Some(earlier) = self.constants.operators.get(&wish) {
            let mut operator = earlier.clone();
            operator.site = self.site;
            return operator;
        }
        let term = self.lambda(variables, body);
        self.constants.operators.insert(wish.clone(), term.clone());
        self.constants
            .wishes
            .push((wish, Unnamed::Operator(term.clone())));
        term
    }

    fn var(&mut self, name: &str) -> Term {
        let name = self.source.names.intern(name);
        self.term(TermKind::Bound(name))
    }

    fn lambda(&mut self, variables: &[&str], body: Term) -> Term {
        variables.iter().rfold(body, |body, name| {
            let name = self.source.names.intern(name);
            self.source.program.binders.push(name);
            self.term(TermKind::Lambda(name, None, body))
        })
    }

    fn apply(&self, function: Term, arguments: impl Into<Vec<Term>>) -> Term {
        applied(function, arguments.into(), self.site)
    }

    /// `{t}`
    pub fn release(&mut self, thunk: Term) -> Term {
        let x = self.var("x");
        let identity = self.lambda(&["x"], x);
        self.apply(thunk, [identity])
    }

    /// `∀X1…Xn. X1 → … → Xn → Xi`, over these variables.
    fn selector_type(&mut self, variables: &[String], i: usize) -> TypeExpr {
        let names: Vec<Name> = variables
            .iter()
            .map(|name| self.source.names.intern(name))
            .collect();
        let var = |name| self.ty(TypeKind::Var(name));
        let body = names.iter().rfold(var(names[i - 1]), |rest, &name| {
            self.ty(TypeKind::Arrow(var(name), rest))
        });
        self.ty(TypeKind::Forall(names, body))
    }

    /// `E_i^n`
    pub fn basis_type(&mut self, i: usize, n: usize) -> TypeExpr {
        let index = self
            .constants
            .indices
            .get(&Key::BasisType { i, n })
            .copied()
            .unwrap_or_else(|| {
                spend(n.saturating_mul(16));
                let ty =
                    self.selector_type(&(1..=n).map(|k| format!("X{k}")).collect::<Vec<_>>(), i);
                let index = self.source.program.aliases.len();
                self.source.program.aliases.push(Alias {
                    name: None,
                    origin: Origin::Encoding,
                    ty,
                });
                self.constants
                    .wishes
                    .push((format!("E{i}_{n}"), Unnamed::Alias(index)));
                self.constants
                    .indices
                    .insert(Key::BasisType { i, n }, index);
                index
            });
        self.ty(TypeKind::Alias(index))
    }

    /// `e_i^n`
    pub fn basis(&mut self, i: usize, n: usize) -> Term {
        self.constant(Key::Basis { i, n }, |this| {
            this.basis_type(i, n);
            let chosen = this.var(&format!("x{i}"));
            (1..=n).rfold(chosen, |body, k| this.lambda(&[&format!("x{k}")], body))
        })
    }

    fn root_half(&mut self) -> Option<Scalar> {
        Value::sqrt(&(RBig::ONE / RBig::from(2))).map(|value| self.source.scalars.intern(value))
    }

    /// A ket of one qubit is a boolean or a combination of the two, whatever the names in scope mean.
    pub fn ket(&mut self, ket: Ket) -> Term {
        match ket {
            Ket::Basis { i, n: 2 } => self.constant(Key::Boolean(i == 1), |this| {
                let chosen = this.var(["x", "y"][i - 1]);
                this.lambda(&["x", "y"], chosen)
            }),
            Ket::Basis { i, n } => self.basis(i, n),
            Ket::Superposition { phase } => self.constant(Key::Superposition(phase), |this| {
                let [zero, one] = [1, 2].map(|i| this.ket(Ket::Basis { i, n: 2 }));
                let sum = this.term(TermKind::Sum(vec![
                    (None, zero),
                    (Some(phase).filter(|&it| it != Scalar::ONE), one),
                ]));
                let weight = this.root_half();
                this.term(TermKind::Sum(vec![(weight, sum)]))
            }),
        }
    }

    pub fn ket_type(&mut self, ket: Ket) -> TypeExpr {
        match ket {
            Ket::Basis { i, n: 2 } => self.selector_type(&["X", "Y"].map(str::to_owned), i),
            Ket::Basis { i, n } => self.basis_type(i, n),
            Ket::Superposition { phase } => {
                let [zero, one] = [1, 2].map(|i| self.ket_type(Ket::Basis { i, n: 2 }));
                let weight = self.root_half();
                let sum = self.ty(TypeKind::Sum(vec![(None, zero), (Some(phase), one)]));
                self.ty(TypeKind::Sum(vec![(weight, sum)]))
            }
        }
    }

    /// A ket as a vector of Mat, with its zeros.
    pub fn ket_entries(&mut self, ket: Ket) -> Vec<Scalar> {
        match ket {
            Ket::Basis { i, n } => unit_vector(Some(i), n),
            Ket::Superposition { phase } => self.root_half().map_or_else(Vec::new, |weight| {
                vec![weight, self.source.scalars.mul(weight, phase)]
            }),
        }
    }

    /// `Σ αi·e_i`, zeros included.
    fn combination(&mut self, entries: &[Scalar]) -> Term {
        let summands = entries
            .iter()
            .zip(1..)
            .map(|(&entry, i)| (Some(entry), self.basis(i, entries.len())))
            .collect();
        self.term(TermKind::Sum(summands))
    }

    pub fn vector(&mut self, entries: &[Scalar]) -> (Term, Size) {
        let vector = self.combination(entries);
        (self.shared(vector), Size::Vector(entries.len()))
    }

    /// `Σ αi·E_i^n`
    pub fn vector_type(&mut self, entries: &[Scalar]) -> TypeExpr {
        let summands = entries
            .iter()
            .zip(1..)
            .map(|(&entry, i)| (Some(entry), self.basis_type(i, entries.len())))
            .collect();
        self.ty(TypeKind::Sum(summands))
    }

    /// `∀%X. ([C1] → … → [Cn] → [%X]) → %X`, from rows of one length.
    pub fn matrix_type(&mut self, rows: &[Vec<Scalar>]) -> TypeExpr {
        let name = self.source.names.intern("%X");
        let result = self.ty(TypeKind::Var(name));
        let mut selector = self.ty(TypeKind::Thunk(result.clone()));
        for j in (0..rows[0].len()).rev() {
            let column = self.vector_type(&Vec::from_iter(rows.iter().map(|row| row[j])));
            selector = self.ty(TypeKind::Arrow(self.ty(TypeKind::Thunk(column)), selector));
        }
        self.ty(TypeKind::Forall(
            vec![name],
            self.ty(TypeKind::Arrow(selector, result)),
        ))
    }

    pub fn identity(&mut self, n: usize) -> (Term, Size) {
        self.matrix(&Vec::from_iter(
            (1..=n).map(|row| unit_vector(Some(row), n)),
        ))
    }

    /// The product with the identity, which adds the zeros that a gate such as `X` leaves out.
    pub fn in_full(&mut self, term: Term, size: Size) -> (Term, Size) {
        let (Size::Vector(rows) | Size::Matrix { rows, .. }) = size;
        let identity = self.identity(rows);
        self.product(identity, (term, size)).expect("the sizes fit")
    }

    /// `Σ αi·vi` of vectors. Of matrices it is `(λx1 … xk. mat(…, Σ αi·(col_j xi), …)) M1 … Mk`.
    pub fn linear(&mut self, summands: Vec<(Option<Scalar>, Term)>, size: Size) -> (Term, Size) {
        let Size::Matrix { columns, .. } = size else {
            return (self.term(TermKind::Sum(summands)), size);
        };
        let variables: Vec<String> = (1..=summands.len()).map(|i| format!("x{i}")).collect();
        let column = |j| {
            let parts = summands.iter().zip(&variables);
            let parts = parts.map(|((scalar, _), x)| (*scalar, self.column_of(x, j, columns)));
            let sum = TermKind::Sum(parts.collect());
            self.term(sum)
        };
        let columns = (1..=columns).map(column).collect();
        let body = self.of_columns(columns);
        let operator = self.lambda(&Vec::from_iter(variables.iter().map(String::as_str)), body);
        let matrices: Vec<Term> = summands.into_iter().map(|(_, matrix)| matrix).collect();
        (self.apply(operator, matrices), size)
    }

    /// `mat(t1, …, tn) = λs. {s [t1] … [tn]}`
    fn of_columns(&mut self, columns: Vec<Term>) -> Term {
        let thunks: Vec<_> = columns
            .into_iter()
            .map(|column| self.term(TermKind::Thunk(column)))
            .collect();
        let s = self.var("s");
        let body = self.release(self.apply(s, thunks));
        self.lambda(&["s"], body)
    }

    /// From rows of one length.
    pub fn matrix(&mut self, rows: &[Vec<Scalar>]) -> (Term, Size) {
        let column =
            |j: usize| self.combination(&rows.iter().map(|row| row[j]).collect::<Vec<_>>());
        let columns = (0..rows[0].len()).map(column).collect();
        let matrix = self.of_columns(columns);
        (
            self.shared(matrix),
            Size::Matrix {
                rows: rows.len(),
                columns: rows[0].len(),
            },
        )
    }

    /// The `rows × columns` matrix whose only non-zero entry is a 1 at `(row, column)`.
    pub fn projection(
        &mut self,
        (rows, columns): (usize, usize),
        (row, column): (usize, usize),
    ) -> Term {
        spend(rows.saturating_add(columns));
        self.constant(
            Key::Projection {
                rows,
                columns,
                row,
                column,
            },
            |this| {
                let columns = (1..=columns).map(|j| {
                    let row = (j == column).then_some(row);
                    this.constant(Key::Column { row, n: rows }, |this| {
                        this.combination(&unit_vector(row, rows))
                    })
                });
                let columns = columns.collect();
                this.of_columns(columns)
            },
        )
    }

    /// `col_i = λx. x e_i`
    pub fn col(&mut self, i: usize, n: usize) -> Term {
        let x = self.var("x");
        let basis = self.basis(i, n);
        self.operator(format!("col{i}_{n}"), &["x"], self.apply(x, [basis]))
    }

    fn column_of(&mut self, matrix: &str, i: usize, n: usize) -> Term {
        let col = self.col(i, n);
        let matrix = self.var(matrix);
        self.apply(col, [matrix])
    }

    /// `app = λx y. mat(x (col_1 y), …, x (col_k y))`
    fn app(&mut self, k: usize) -> Term {
        let column = |i| {
            let x = self.var("x");
            let column = self.column_of("y", i, k);
            self.apply(x, [column])
        };
        let columns = (1..=k).map(column).collect();
        let body = self.of_columns(columns);
        self.operator(format!("app{k}"), &["x", "y"], body)
    }

    /// `spread_f = λb. mat(P(N,n,1,f(1)) {b}, …, P(N,n,N,f(N)) {b})`
    pub fn spread(
        &mut self,
        wish: String,
        size: usize,
        n: usize,
        f: impl Fn(usize) -> usize,
    ) -> Term {
        spend(size);
        let b = self.var("b");
        let vector = self.release(b);
        let column = |k| {
            let projection = self.projection((size, n), (k, f(k)));
            self.apply(projection, [vector.clone()])
        };
        let columns = (1..=size).map(column).collect();
        let body = self.of_columns(columns);
        self.operator(wish, &["b"], body)
    }

    /// `tens = λb c. (m1 b) ((m2 c) (1·e_1 + … + 1·e_N))`
    fn tens(&mut self, n: usize, m: usize) -> Term {
        let m1 = self.spread(format!("m1_{n}_{m}"), n * m, n, |k| k.div_ceil(m));
        let m2 = self.spread(format!("m2_{n}_{m}"), n * m, m, |k| (k - 1) % m + 1);
        let b = self.var("b");
        let c = self.var("c");
        let (ones, _) = self.vector(&vec![Scalar::ONE; n * m]);
        self.operator(
            format!("tens{n}_{m}"),
            &["b", "c"],
            self.apply(m1, [b, self.apply(m2, [c, ones])]),
        )
    }

    /// `None` if the sizes do not fit.
    pub fn product(&mut self, left: (Term, Size), right: (Term, Size)) -> Option<(Term, Size)> {
        let Size::Matrix {
            rows,
            columns: inner,
        } = left.1
        else {
            return None;
        };
        match right.1 {
            Size::Vector(size) if size == inner => {
                let matrix = self.shared(left.0);
                Some((self.apply(matrix, [right.0]), Size::Vector(rows)))
            }
            Size::Matrix {
                rows: height,
                columns,
            } if height == inner => {
                let app = self.app(columns);
                Some((
                    self.apply(app, [left.0, right.0]),
                    Size::Matrix { rows, columns },
                ))
            }
            _ => None,
        }
    }

    /// `tens [u] [v]`, or `Tens b c` with `Tens = λb c. mat(…, tens [col_i b] [col_j c], …)`.
    pub fn tensor(&mut self, left: (Term, Size), right: (Term, Size)) -> Option<(Term, Size)> {
        let on_thunks = |this: &Self, tens, vectors: [Term; 2]| {
            this.apply(
                tens,
                vectors.map(|vector| this.term(TermKind::Thunk(vector))),
            )
        };
        match (left.1, right.1) {
            (Size::Vector(n), Size::Vector(m)) => {
                let tens = self.tens(n, m);
                Some((
                    on_thunks(self, tens, [left.0, right.0]),
                    Size::Vector(n * m),
                ))
            }
            (
                Size::Matrix {
                    rows: n,
                    columns: k,
                },
                Size::Matrix {
                    rows: m,
                    columns: l,
                },
            ) => {
                let tens = self.tens(n, m);
                let mut columns = Vec::new();
                for (i, j) in (1..=k).flat_map(|i| (1..=l).map(move |j| (i, j))) {
                    let operands = [self.column_of("b", i, k), self.column_of("c", j, l)];
                    columns.push(on_thunks(self, tens.clone(), operands));
                }
                let body = self.of_columns(columns);
                let operator = self.operator(format!("Tens{n}x{k}_{m}x{l}"), &["b", "c"], body);
                Some((
                    self.apply(operator, [left.0, right.0]),
                    Size::Matrix {
                        rows: n * m,
                        columns: k * l,
                    },
                ))
            }
            _ => None,
        }
    }
}

fn unit_vector(row: Option<usize>, n: usize) -> Vec<Scalar> {
    spend(n);
    (1..=n)
        .map(|k| {
            if Some(k) == row {
                Scalar::ONE
            } else {
                Scalar::ZERO
            }
        })
        .collect()
}
