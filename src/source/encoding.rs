//! The terms of section 6.2 of the paper, corrected. Positions count from 1, as they do there.
//!
//! Basis vectors and constant matrices are definitions, typed once. The operators are abstractions
//! written out where they are used, since their types depend on their arguments.

use super::loader::Loader;
use super::program::{Role, Site, Term, TermKind, TypeExpr, TypeKind};
use super::resolve::applied;
use crate::trusted::limits::spend;
use crate::trusted::scalar::Scalar;
use crate::trusted::syntax::{Cause, Expr, Kind, Misread, Span};

/// A constant of the encoding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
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
}

impl Loader {
    /// A term that is typed once, on its own, and generalised.
    pub(super) fn shared(&mut self, term: Term) -> Term {
        let site = term.site;
        if matches!(term.kind(), TermKind::Defined(_)) {
            return term;
        }
        Term::new(TermKind::Defined(self.define(None, Role::Library, term, None)), site)
    }

    fn constant(
        &mut self,
        key: Key,
        name: Option<String>,
        site: Site,
        build: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let index = self.encodings.get(&key).copied().unwrap_or_else(|| {
            let (term, name) = (build(self), name.map(|name| self.unmentioned(&name)));
            let index = self.define(name, Role::Library, term, None);
            self.encodings.insert(key, index);
            index
        });
        Term::new(TermKind::Defined(index), site)
    }

    fn var(&mut self, name: &str, site: Site) -> Term {
        Term::new(TermKind::Var(self.binder(name)), site)
    }

    fn lambda(&mut self, names: &[&str], body: Term, site: Site) -> Term {
        names
            .iter()
            .rfold(body, |body, name| Term::new(TermKind::Lambda(self.binder(name), None, body), site))
    }

    /// `{t}`
    pub(super) fn release(&mut self, thunk: Term, site: Site) -> Term {
        let x = self.var("x", site);
        let identity = self.lambda(&["x"], x, site);
        applied(thunk, vec![identity], site)
    }

    /// `E_i^n`
    fn basis_type(&mut self, i: usize, n: usize, site: Site) -> TypeExpr {
        let index = self.encodings.get(&Key::BasisType { i, n }).copied().unwrap_or_else(|| {
            spend(n.saturating_mul(16));
            let names: Vec<_> = (1..=n).map(|k| self.names.intern(&format!("X{k}"))).collect();
            let var = |name| TypeExpr::new(TypeKind::Var(name), site);
            let body = names.iter().rfold(var(names[i - 1]), |rest, &name| {
                TypeExpr::new(TypeKind::Arrow(var(name), rest), site)
            });
            let (name, index) = (self.unmentioned(&format!("E{i}_{n}")), self.program.aliases.len());
            self.alias(name, TypeExpr::new(TypeKind::Forall(names, body), site));
            self.encodings.insert(Key::BasisType { i, n }, index);
            index
        });
        TypeExpr::new(TypeKind::Alias(index), site)
    }

    /// `e_i^n`
    fn basis(&mut self, i: usize, n: usize, site: Site) -> Term {
        self.constant(Key::Basis { i, n }, Some(format!("e{i}_{n}")), site, |loader| {
            loader.basis_type(i, n, site);
            let chosen = loader.var(&format!("x{i}"), site);
            (1..=n).rfold(chosen, |body, k| loader.lambda(&[&format!("x{k}")], body, site))
        })
    }

    /// `Σ αi·e_i`, zeros included.
    pub(super) fn vector(&mut self, entries: &[Scalar], site: Site) -> Term {
        let summands =
            entries.iter().zip(1..).map(|(&entry, i)| (Some(entry), self.basis(i, entries.len(), site)));
        Term::new(TermKind::Sum(summands.collect()), site)
    }

    /// `mat(t1, …, tn) = λs. {s [t1] … [tn]}`
    pub(super) fn matrix(&mut self, columns: Vec<Term>, site: Site) -> Term {
        let thunks = columns.into_iter().map(|column| Term::new(TermKind::Thunk(column), site)).collect();
        let selected = applied(self.var("s", site), thunks, site);
        let body = self.release(selected, site);
        self.lambda(&["s"], body, site)
    }

    /// The `rows × columns` matrix whose only non-zero entry is a 1 at `(row, column)`.
    fn projection(
        &mut self,
        (rows, columns): (usize, usize),
        (row, column): (usize, usize),
        site: Site,
    ) -> Term {
        spend(rows.saturating_add(columns));
        self.constant(Key::Projection { rows, columns, row, column }, None, site, |loader| {
            let columns = (1..=columns).map(|j| {
                let row = (j == column).then_some(row);
                loader.constant(Key::Column { row, n: rows }, None, site, |loader| {
                    let entries: Vec<_> =
                        (1..=rows).map(|k| if Some(k) == row { Scalar::ONE } else { Scalar::ZERO }).collect();
                    loader.vector(&entries, site)
                })
            });
            let columns = columns.collect();
            loader.matrix(columns, site)
        })
    }

    /// `col_i = λx. x e_i`
    fn col(&mut self, i: usize, n: usize, site: Site) -> Term {
        let body = applied(self.var("x", site), vec![self.basis(i, n, site)], site);
        self.lambda(&["x"], body, site)
    }

    fn column_of(&mut self, matrix: &str, i: usize, n: usize, site: Site) -> Term {
        applied(self.col(i, n, site), vec![self.var(matrix, site)], site)
    }

    /// `app = λx y. mat(x (col_1 y), …, x (col_k y))`
    pub(super) fn app(&mut self, k: usize, site: Site) -> Term {
        let columns = (1..=k)
            .map(|i| applied(self.var("x", site), vec![self.column_of("y", i, k, site)], site))
            .collect();
        let body = self.matrix(columns, site);
        self.lambda(&["x", "y"], body, site)
    }

    /// `spread_f = λb. mat(P(N,n,1,f(1)) {b}, …, P(N,n,N,f(N)) {b})`
    fn spread(&mut self, size: usize, n: usize, f: impl Fn(usize) -> usize, site: Site) -> Term {
        let b = self.var("b", site);
        let vector = self.release(b, site);
        let columns = (1..=size)
            .map(|k| applied(self.projection((size, n), (k, f(k)), site), vec![vector.clone()], site));
        spend(size);
        let columns = columns.collect();
        let body = self.matrix(columns, site);
        self.lambda(&["b"], body, site)
    }

    /// `tens = λb c. (m1 b) ((m2 c) (1·e_1 + … + 1·e_N))`
    pub(super) fn tens(&mut self, n: usize, m: usize, site: Site) -> Term {
        let (m1, m2) = (
            self.spread(n * m, n, |k| k.div_ceil(m), site),
            self.spread(n * m, m, |k| (k - 1) % m + 1, site),
        );
        let ones = self.vector(&vec![Scalar::ONE; n * m], site);
        let inner = applied(m2, vec![self.var("c", site), self.shared(ones)], site);
        let body = applied(m1, vec![self.var("b", site), inner], site);
        self.lambda(&["b", "c"], body, site)
    }

    /// `Tens = λb c. mat(…, tens [col_i b] [col_j c], …)`, for matrices of these rows and columns.
    pub(super) fn tens_of_matrices(
        &mut self,
        (n, k): (usize, usize),
        (m, l): (usize, usize),
        site: Site,
    ) -> Term {
        let (tens, mut columns) = (self.tens(n, m, site), Vec::new());
        for (i, j) in (1..=k).flat_map(|i| (1..=l).map(move |j| (i, j))) {
            let operands = [self.column_of("b", i, k, site), self.column_of("c", j, l, site)];
            columns.push(applied(
                tens.clone(),
                operands.map(|column| Term::new(TermKind::Thunk(column), site)).into(),
                site,
            ));
        }
        let body = self.matrix(columns, site);
        self.lambda(&["b", "c"], body, site)
    }

    /// `e i n`, `p i n`, `col i n` or `diag n` at the head of an application, and the arguments
    /// after it. No other term is applied to a positive number, so these hide no user's name.
    pub(super) fn construction<'e, 'a>(
        &mut self,
        head: &Expr,
        arguments: &'e [Expr<'a>],
    ) -> Result<Option<(Term, &'e [Expr<'a>])>, Misread> {
        let (Kind::Name(name @ ("e" | "p" | "col" | "diag")), Kind::Number(first)) =
            (&head.kind, &arguments[0].kind)
        else {
            return Ok(None);
        };
        if *first == "0" {
            return Ok(None);
        }
        let (numbers, rest) = arguments.split_at(if *name == "diag" { 1 } else { arguments.len().min(2) });
        let span = Span::new(head.span.start, numbers[numbers.len() - 1].span.end);
        let site = self.site(span);
        self.uses_mat = true;
        let (i, n) = position(
            &numbers[0],
            if *name == "diag" { numbers.first() } else { numbers.get(1) },
            name,
            span,
        )?;
        let term = match *name {
            "e" => self.basis(i, n, site),
            "p" => self.projection((n, n), (i, i), site),
            "col" => self.col(i, n, site),
            _ => self.spread(n, n, |k| k, site),
        };
        Ok(Some((term, rest)))
    }

    /// The type `E i n`.
    pub(super) fn written_basis_type(&mut self, numbers: &[Expr], span: Span) -> Result<TypeExpr, Misread> {
        let (i, n) = position(&numbers[0], numbers.get(1), "E", span)?;
        Ok(self.basis_type(i, n, self.site(span)))
    }
}

fn position(i: &Expr, n: Option<&Expr>, name: &str, span: Span) -> Result<(usize, usize), Misread> {
    let number =
        |expr: &Expr| if let Kind::Number(digits) = expr.kind { digits.parse::<u32>().ok() } else { None };
    match (number(i), n.and_then(number)) {
        (Some(i), Some(n)) if (1..=n).contains(&i) => Ok((i as usize, n as usize)),
        _ if name == "diag" => Err(Cause::BadArgument.at(span, "write `diag n`, with a size n ≥ 1")),
        _ => Err(Cause::BadArgument
            .at(span, format!("write `{name} i n`, with a position i and a size n such that 1 ≤ i ≤ n"))),
    }
}
