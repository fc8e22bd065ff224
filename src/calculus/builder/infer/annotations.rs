//! Written types inside a term: how they are read, and how one that stands in the way is set aside.

use super::{Attempt, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::source::{Term, TermKind, TypeExpr, TypeKind};
use crate::trusted::limits::{self, descend};
use hashbrown::HashMap;

impl Elaborator<'_, '_> {
    /// A type in an annotation, whose free names may be variables in scope.
    pub(super) fn annotation(&mut self, written: &TypeExpr) -> Attempt<Type> {
        let ty = self
            .known
            .reader
            .ty(self.known.space, written)
            .map_err(|error| Failure::at(written.site, Problem::Reported(error)))?;
        let mut scoped = HashMap::new();
        for name in self.types().free_names([ty]) {
            match self.type_scope.iter().rfind(|(bound, _)| *bound == name) {
                Some(&(_, variable)) => _ = scoped.insert(self.types().free(name), variable),
                None => _ = self.known.taken.insert(name),
            }
        }
        Ok(self.types().substitute(ty, &scoped))
    }

    pub(super) fn unit_annotation(&mut self, written: &TypeExpr, role: &str) -> Attempt<Type> {
        let ty = self.annotation(written)?;
        self.known
            .reader
            .require_unit(self.known.space, ty, written, role)
            .map_err(|error| Failure::at(written.site, Problem::Reported(error)))
    }

    /// Checks a term against a written type, whose quantified names are in scope inside the term.
    pub(super) fn ascribed(&mut self, term: &Term, written: &TypeExpr) -> Attempt<Typed> {
        let ty = self.annotation(written)?;
        let mut names = Vec::new();
        let mut spine = written;
        let mut in_alias = false;
        loop {
            limits::spend(1);
            spine = match spine.kind() {
                TypeKind::Var(_) => break,
                TypeKind::Alias(index) => {
                    in_alias = true;
                    &self.known.reader.program.aliases[*index].ty
                }
                TypeKind::Arrow(_, inner) | TypeKind::Thunk(inner) => inner,
                TypeKind::Sum(summands) => &summands[0].1,
                TypeKind::Forall(bound, inner) => {
                    // A name that the user cannot see here must not hide an assumed one.
                    names.extend(bound.iter().map(|name| {
                        Some(*name)
                            .filter(|name| !(in_alias && self.known.assumed_names.contains(name)))
                    }));
                    inner
                }
            };
        }
        self.check(term, ty, &names)
    }
}

/// An annotation `(t : T)`, and a closed term that has a type only if it is true.
pub struct Ascription {
    pub annotated: Term,
    pub closed: Term,
}

/// The annotations of a term, outermost first.
pub fn ascriptions(term: &Term, around: &mut Vec<Term>, found: &mut Vec<Ascription>) {
    if matches!(term.kind(), TermKind::Ascribe(..)) {
        limits::spend(around.len());
        let closed = around
            .iter()
            .rfold(term.clone(), |body, binder| binder.map(|_| body.clone()));
        found.push(Ascription {
            annotated: term.clone(),
            closed,
        });
    }
    let outer = around.len();
    around.extend(
        matches!(term.kind(), TermKind::Lambda(..) | TermKind::Generalise(..))
            .then(|| term.clone()),
    );
    term.parts()
        .into_iter()
        .for_each(|part| descend(|| ascriptions(part, around, found)));
    around.truncate(outer);
}

pub fn without(term: &Term, dropped: &[Ascription]) -> Term {
    descend(|| match term.kind() {
        TermKind::Ascribe(inner, _)
            if dropped
                .iter()
                .any(|it| it.annotated.address() == term.address()) =>
        {
            without(inner, dropped)
        }
        _ => term.map(|part| without(part, dropped)),
    })
}
