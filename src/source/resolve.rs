//! From syntax trees to written types and annotated terms.

use super::loader::{Loader, Meaning};
use super::program::{Site, Term, TermKind, TypeExpr, TypeKind};
use crate::trusted::limits::descend;
use crate::trusted::syntax::{self, Binder, Cause, Expr, Kind, Misread, Name, Span};
use hashbrown::HashMap;

type Resolved<T> = Result<T, Misread>;

fn is_bound(open: &HashMap<Name, usize>, name: Name) -> bool {
    open.get(&name).is_some_and(|&count| count > 0)
}

impl Loader {
    pub(super) fn plain_name(&mut self, text: &str, span: Span) -> Resolved<Name> {
        if text.starts_with('%') {
            return Err(Cause::Misplaced.at(span, "only type variables take `%`"));
        }
        Ok(self.names.intern(text))
    }

    /// A certificate cannot bind the name of a definition, and must not capture an assumption.
    pub(super) fn binder(&mut self, text: &str) -> Name {
        if !self.top_level.contains(text) {
            return self.names.intern(text);
        }
        self.renamed.get(text).copied().unwrap_or_else(|| {
            let name = self.unmentioned(text);
            self.renamed.insert(text.to_owned(), name);
            name
        })
    }

    fn within<T>(
        &mut self,
        open: fn(&mut Self) -> &mut HashMap<Name, usize>,
        names: &[Name],
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        names.iter().for_each(|&name| *open(self).entry(name).or_default() += 1);
        let result = inner(self);
        names.iter().for_each(|&name| *open(self).entry(name).or_default() -= 1);
        result
    }

    fn quantified<T>(
        &mut self,
        binders: &[Binder],
        inner: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<(Vec<Name>, T)> {
        let names: Vec<_> = binders.iter().map(|binder| self.names.intern(binder.name)).collect();
        let body = self.within(|loader| &mut loader.bound_types, &names, inner)?;
        Ok((names, body))
    }

    fn combination<T>(
        &mut self,
        expr: &Expr,
        read: fn(&mut Self, &Expr) -> Resolved<T>,
    ) -> Resolved<Vec<(Option<crate::trusted::scalar::Scalar>, T)>> {
        let summands = syntax::summands(expr, &mut self.scalars)?;
        summands.into_iter().map(|summand| Ok((summand.scalar, read(self, summand.body)?))).collect()
    }

    pub(super) fn ty(&mut self, expr: &Expr) -> Resolved<TypeExpr> {
        descend(|| {
            let kind = match &expr.kind {
                Kind::Group(inner) => return self.ty(inner),
                Kind::Name(text) => {
                    let name = self.names.intern(text);
                    match self.scope.types.get(&name) {
                        _ if is_bound(&self.bound_types, name) => TypeKind::Var(name),
                        Some(&alias) => TypeKind::Alias(alias),
                        None => {
                            self.scope.free_types.insert(name);
                            TypeKind::Var(name)
                        }
                    }
                }
                Kind::Arrow(domain, codomain) => TypeKind::Arrow(self.ty(domain)?, self.ty(codomain)?),
                Kind::Thunk(inner) => TypeKind::Thunk(self.ty(inner)?),
                Kind::Forall(binders, body) => {
                    let (names, body) = self.quantified(binders, |loader| loader.ty(body))?;
                    TypeKind::Forall(names, body)
                }
                Kind::Sum(_) | Kind::Product(..) => TypeKind::Sum(self.combination(expr, Self::ty)?),
                Kind::Apply(head, arguments)
                    if matches!(head.kind, Kind::Name("E")) && arguments.len() == 2 =>
                {
                    return self.written_basis_type(arguments, expr.span);
                }
                _ => return Err(syntax::not_a_type(expr)),
            };
            Ok(TypeExpr::new(kind, self.site(expr.span)))
        })
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Resolved<Term> {
        let site = self.site(expr.span);
        descend(|| {
            let kind = match &expr.kind {
                Kind::Group(inner) => return self.term(inner),
                Kind::Name(text) => {
                    let name = self.plain_name(text, expr.span)?;
                    match self.scope.terms.get(&name) {
                        _ if is_bound(&self.bound_terms, name) => TermKind::Var(self.binder(text)),
                        Some(&Meaning::Defined(index)) => {
                            self.uses_mat |= self.program.definitions[index].uses_mat;
                            TermKind::Defined(index)
                        }
                        Some(Meaning::Assumed) => TermKind::Var(name),
                        None => TermKind::Unbound(name),
                    }
                }
                Kind::Number("0") => TermKind::Zero(None),
                Kind::Lambda(binders, body) => return self.abstraction(binders, body, site),
                Kind::Thunk(body) => TermKind::Thunk(self.term(body)?),
                Kind::Release(inner) => return self.term(inner).map(|inner| self.release(inner, site)),
                Kind::Apply(head, arguments) => return self.application(head, arguments),
                Kind::Sum(_) | Kind::Product(..) => TermKind::Sum(self.combination(expr, Self::term)?),
                Kind::Ascribe(term, ty) => TermKind::Ascribe(self.term(term)?, self.ty(ty)?),
                Kind::Forall(binders, body) => {
                    let (names, body) = self.quantified(binders, |loader| loader.term(body))?;
                    TermKind::Generalise(names, body)
                }
                _ => return Err(syntax::not_a_term(expr)),
            };
            Ok(Term::new(kind, site))
        })
    }

    fn abstraction(&mut self, binders: &[Binder], body: &Expr, site: Site) -> Resolved<Term> {
        let names = binders
            .iter()
            .map(|binder| self.plain_name(binder.name, binder.span))
            .collect::<Resolved<Vec<_>>>()?;
        let mut term = self.within(|loader| &mut loader.bound_terms, &names, |loader| loader.term(body))?;
        for binder in binders.iter().rev() {
            let ty = binder.ty.as_ref().map(|ty| self.ty(ty)).transpose()?;
            term = Term::new(TermKind::Lambda(self.binder(binder.name), ty, term), site);
        }
        Ok(term)
    }

    fn application(&mut self, head: &Expr, arguments: &[Expr]) -> Resolved<Term> {
        let (mut function, arguments) = match self.construction(head, arguments)? {
            Some(found) => found,
            None => (self.term(head)?, arguments),
        };
        let (mut pending, mut site) = (Vec::new(), function.site);
        for argument in arguments {
            let before =
                std::mem::replace(&mut site, self.site(Span::new(head.span.start, argument.span.end)));
            let kind = match &argument.kind {
                Kind::At(inhabitant)
                    if pending.is_empty() && matches!(function.kind(), TermKind::Zero(None)) =>
                {
                    TermKind::Zero(Some(self.term(inhabitant)?))
                }
                Kind::At(ty) => TermKind::Instantiate(
                    applied(function, std::mem::take(&mut pending), before),
                    self.ty(ty)?,
                ),
                Kind::With(pairs) => {
                    let last = pending
                        .pop()
                        .ok_or_else(|| Cause::Grammar.at(argument.span, "`@{…}` must follow an argument"))?;
                    let pairs = pairs.iter().map(|(weight, types)| {
                        Ok((
                            syntax::read_scalar(weight, &mut self.scalars)?,
                            types.iter().map(|ty| self.ty(ty)).collect::<Resolved<_>>()?,
                        ))
                    });
                    TermKind::ApplyWith(
                        applied(function, std::mem::take(&mut pending), before),
                        last,
                        pairs.collect::<Resolved<_>>()?,
                    )
                }
                _ => {
                    pending.push(self.term(argument)?);
                    continue;
                }
            };
            function = Term::new(kind, site);
        }
        Ok(applied(function, pending, site))
    }
}

/// An application with one spine: `(f a) b` is `f a b`.
pub fn applied(function: Term, arguments: Vec<Term>, site: Site) -> Term {
    match function.kind() {
        _ if arguments.is_empty() => function,
        TermKind::Apply(head, earlier) => {
            crate::trusted::limits::spend(earlier.len());
            Term::new(TermKind::Apply(head.clone(), earlier.iter().cloned().chain(arguments).collect()), site)
        }
        _ => Term::new(TermKind::Apply(function, arguments), site),
    }
}
