//! Abstractions and thunks. A chain `λx y z. t` is generalised as a whole.

use super::search::Mode;
use super::terms::Written;
use super::unknowns::State;
use super::{Attempt, Draft, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::Proof;
use crate::calculus::source::{Term, TermKind};
use crate::trusted::limits::descend;
use hashbrown::HashMap;

/// The types of the arguments that an abstraction is applied to, where they are known.
pub type Supplied<'s> = &'s [Option<Type>];

/// The derivations of Mat's operators, by address and by the types supplied.
pub type Specialised = HashMap<(*const TermKind, Vec<Option<Type>>), Proof>;

impl Elaborator<'_, '_> {
    /// The function of a redex. An operator of Mat may stand in each column of a matrix, and is typed once for each list of types.
    pub(super) fn infer_applied(&mut self, term: &Term, supplied: Supplied) -> Attempt<Typed> {
        let is_operator = self.known.operators.contains(&term.address());
        if !is_operator
            || self.mode != Mode::FIRST
            || supplied
                .iter()
                .flatten()
                .any(|&ty| self.types().has_unknowns(ty))
        {
            return self.infer_abstraction(term, supplied);
        }
        let key = (term.address(), supplied.to_vec());
        let since = self.postponed.len();
        if let Some(&proof) = self.specialised.get(&key) {
            return Ok(self.done(proof));
        }
        let typed = self.infer_abstraction(term, supplied)?;
        if self.postponed.len() == since && !self.types().has_unknowns(typed.ty) {
            let proof = self.finish(typed.draft);
            self.specialised.insert(key, proof);
        }
        Ok(typed)
    }

    pub(super) fn infer_abstraction(&mut self, term: &Term, supplied: Supplied) -> Attempt<Typed> {
        let since = self.postponed.len();
        let used_before = std::mem::replace(&mut self.outermost_used, usize::MAX);
        let outcome = self.deeper(|this| {
            let arrow = this.fresh_arrow();
            this.check_abstraction(term, arrow, &[], supplied)
        });
        let closed = self.outermost_used >= self.locals.len();
        self.outermost_used = self.outermost_used.min(used_before);
        let typed = outcome?;
        if !closed || self.mode.eager || (self.mode.zeros_wait && self.postponed.len() > since) {
            return Ok(typed);
        }
        self.settle(since)?;
        Ok(self.generalise(typed))
    }

    pub(super) fn check_abstraction(
        &mut self,
        term: &Term,
        expected: Type,
        written: Written,
        supplied: Supplied,
    ) -> Attempt<Typed> {
        let expected = self.head(expected);
        descend(|| {
            if self.types().as_forall(expected).is_some() {
                return self.under_quantifiers(expected, written, |this, body, written| {
                    this.check_abstraction(term, body, written, supplied)
                });
            }
            let Some((domain, codomain)) = self.types().as_arrow(expected) else {
                let arrow = self.fresh_arrow();
                let since = self.postponed.len();
                let is_arrow = self
                    .unify(arrow, expected, term.site)
                    .and_then(|()| self.solve_equations(since));
                is_arrow.map_err(|_| {
                    Failure::at(term.site, Problem::NotAnArrow(self.resolve(expected)))
                })?;
                return self.check_abstraction(term, arrow, written, supplied);
            };
            let (name, body) = match term.kind() {
                TermKind::Lambda(name, annotation, body) => {
                    if let Some(annotation) = annotation {
                        let ty = self.unit_annotation(annotation, "the type of a variable")?;
                        self.unify(ty, domain, annotation.site)?;
                    } else if let Some(&Some(ty)) = supplied.first() {
                        self.unify(ty, domain, term.site)?;
                    }
                    (*name, body)
                }
                TermKind::Thunk(body) => {
                    let domain = self.head(domain);
                    let identity = self.types().identity;
                    if self.is_open(domain)
                        && !self.mode.eager
                        && !matches!(supplied.first(), Some(Some(_)))
                    {
                        self.unify(identity, domain, term.site)?;
                    }
                    (self.known.reader.thunk_variable, body)
                }
                _ => unreachable!("only abstractions come here"),
            };
            let outer = self.locals.len();
            let is_lambda = matches!(term.kind(), TermKind::Lambda(..));
            self.locals.extend(is_lambda.then_some((name, domain)));
            let body = match body.kind() {
                TermKind::Lambda(..) if is_lambda => self.check_abstraction(
                    body,
                    codomain,
                    written,
                    supplied.get(1..).unwrap_or(&[]),
                ),
                _ => self.check(body, codomain, written),
            };
            self.locals.truncate(outer);
            Ok(self.draft(
                Draft::Lambda(self.known.reader.variable(name), domain, body?.draft),
                expected,
            ))
        })
    }

    /// Checks against the body of a quantified type, with its variables rigid and in scope.
    pub(super) fn under_quantifiers(
        &mut self,
        expected: Type,
        written: Written,
        check: impl FnOnce(&mut Self, Type, Written) -> Attempt<Typed>,
    ) -> Attempt<Typed> {
        let quantifiers = self.common_quantifiers(&[expected]);
        let scope = self.type_scope.len();
        self.deeper(|this| {
            let mut variables = Vec::new();
            for (index, quantifier) in quantifiers.iter().enumerate() {
                let name = written
                    .get(index)
                    .copied()
                    .flatten()
                    .filter(|name| name.sort() == quantifier.sort());
                let variable = this.variable(
                    quantifier.sort(),
                    State::Rigid(name.unwrap_or(*quantifier)),
                    this.unknowns.level,
                );
                this.type_scope.extend(name.map(|name| (name, variable)));
                variables.push(variable);
            }
            let body = this.opened(expected, &variables);
            let typed = check(this, body, written.get(variables.len()..).unwrap_or(&[]));
            this.type_scope.truncate(scope);
            Ok(if variables.is_empty() {
                typed?
            } else {
                this.draft(Draft::Generalise(variables, typed?.draft), expected)
            })
        })
    }
}
