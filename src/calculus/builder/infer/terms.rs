//! The two modes of bidirectional typing, and the coercion between them.

use super::search::Blur;
use super::{Attempt, Draft, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::{Entry, Type};
use crate::calculus::source::{Site, Term, TermKind};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Sort};

/// The names that a written type gives to the quantifiers still to come, where they are in scope.
pub type Written<'w> = &'w [Option<Name>];

impl Elaborator<'_, '_> {
    /// Finds a type for a term.
    pub(super) fn infer(&mut self, term: &Term) -> Attempt<Typed> {
        let site = term.site;
        descend(|| match term.kind() {
            TermKind::Broken(error) => Err(Failure::at(site, Problem::Reported(error.clone()))),
            TermKind::Shorthand(_) => Err(Failure::at(site, Problem::GaveUp)),
            TermKind::Unbound(name) | TermKind::Variable(name) => {
                Err(Failure::at(site, Problem::Unbound(*name)))
            }
            TermKind::Bound(name) => self.lookup(*name, site),
            TermKind::Assumed(index) => {
                let reader = self.known.reader;
                let ty = reader.assumptions[*index]
                    .clone()
                    .map_err(|fault| Failure::at(site, Problem::Reported(fault)))?;
                Ok(self.draft(Draft::Var(reader.program.assumptions[*index].name, ty), ty))
            }
            TermKind::Defined(index) => match self.known.derived[*index] {
                None => Err(Failure::at(site, Problem::UsesFailed(*index))),
                Some(_) if self.unfolds(*index) => self.inside(*index, site, Self::infer),
                Some(proof) => Ok(self.done(proof)),
            },
            TermKind::Zero(None) => {
                let ty = self.fresh(if self.mode.zeros_wait {
                    Sort::General
                } else {
                    Sort::Unit
                });
                Ok(self.zero(ty, site))
            }
            TermKind::Zero(Some(inhabitant)) => self
                .infer(inhabitant)
                .map(|inhabitant| self.zero_of(inhabitant)),
            TermKind::Lambda(..) | TermKind::Thunk(_) => self.infer_abstraction(term, &[]),
            TermKind::Apply(function, arguments) => match self.apart(term) {
                Some(proof) => Ok(self.done(proof)),
                None if self.mode.argument_first => self.either(
                    |this| this.deeper(|this| this.apply_to_typed(function, arguments)),
                    |this| this.infer_application(function, arguments),
                ),
                None => self.self_contained(|this| this.infer_application(function, arguments)),
            },
            TermKind::ApplyWith(function, argument, with) => {
                self.explicit_application(function, argument, with)
            }
            TermKind::Sum(summands) => self.infer_sum(summands),
            TermKind::Ascribe(inner, written) => self.annotated(term, inner, written),
            TermKind::Instantiate(inner, written) => {
                let typed = self.infer(inner)?;
                let ty = self.resolve(typed.ty);
                let value = match self
                    .common_quantifiers(&[ty])
                    .first()
                    .map(|name| name.sort())
                {
                    None => return Err(Failure::at(inner.site, Problem::NotQuantified(ty))),
                    Some(Sort::Unit) => {
                        self.unit_annotation(written, "the type for a unit variable")?
                    }
                    Some(Sort::General) => self.annotation(written)?,
                };
                Ok(self.instantiate(typed, vec![value]))
            }
            TermKind::Generalise(names, inner) => self.deeper(|this| {
                let variables = this.rigid_for(names);
                let since = this.postponed.len();
                let scope = this.type_scope.len();
                this.type_scope
                    .extend(names.iter().copied().zip(variables.iter().copied()));
                let typed = this.infer(inner)?;
                this.type_scope.truncate(scope);
                this.settle(since)?;
                this.unit_entries(typed.ty, inner.site)?;
                Ok(this.quantify(typed, variables))
            }),
        })
    }

    /// Gives a term the type that its place asks for.
    pub(super) fn check(
        &mut self,
        term: &Term,
        expected: Type,
        written: Written,
    ) -> Attempt<Typed> {
        let expected = self.head(expected);
        let inferred = |this: &mut Self| {
            let typed = this.deeper(|this| this.infer(term))?;
            this.coerce(typed, expected, term.site)
        };
        let typed = descend(|| match term.kind() {
            _ if self.is_open(expected) => inferred(self),
            TermKind::Lambda(..) | TermKind::Thunk(_) => {
                self.check_abstraction(term, expected, written, &[])
            }
            TermKind::Zero(None) => self.check_zero(expected, term.site),
            TermKind::Sum(_) => {
                self.either(inferred, |this| this.distribute(term, expected, written))
            }
            TermKind::Defined(index) => self.either(inferred, |this| {
                this.inside(*index, term.site, |this, body| {
                    this.check(body, expected, &[])
                })
            }),
            TermKind::Apply(function, arguments) => self.either(inferred, |this| {
                this.check_application(term, function, arguments, expected, written)
            }),
            _ => inferred(self),
        })?;
        Ok(Typed {
            ty: expected,
            ..typed
        })
    }

    fn lookup(&mut self, name: Name, site: Site) -> Attempt<Typed> {
        let position = self.locals.iter().rposition(|&(local, _)| local == name);
        let position = position.ok_or_else(|| Failure::at(site, Problem::Unbound(name)))?;
        spend((self.locals.len() - position) / 16);
        self.outermost_used = self.outermost_used.min(position);
        let ty = self.locals[position].1;
        Ok(self.draft(
            Draft::Var(
                if position < self.given {
                    name
                } else {
                    self.known.reader.variable(name)
                },
                ty,
            ),
            ty,
        ))
    }

    /// Whether the mode types this definition afresh.
    pub(super) fn unfolds(&self, index: usize) -> bool {
        self.mode.unfold
            && self.known.derived[index].is_some()
            && self.known.reader.program.definitions[index]
                .declared
                .is_none()
    }

    /// Elaborates the body of a definition where it is used: the calculus has no `let`, so each use
    /// may have a derivation of its own.
    pub(super) fn inside<T>(
        &mut self,
        index: usize,
        site: Site,
        elaborate: impl FnOnce(&mut Self, &Term) -> Attempt<T>,
    ) -> Attempt<T> {
        // Unfolding can be exponential, so it counts as waste even when it succeeds.
        self.wasted += 25;
        if !self.is_patient() {
            return Err(Failure::at(site, Problem::GaveUp));
        }
        let outer = std::mem::take(&mut self.type_scope);
        let reader = self.known.reader;
        let outcome = elaborate(self, &reader.program.definitions[index].term);
        self.type_scope = outer;
        outcome
    }

    /// Elaborates one level deeper, and quantifies the unknowns that nothing outside can see.
    pub(super) fn generalised(
        &mut self,
        elaborate: impl FnOnce(&mut Self) -> Attempt<Typed>,
    ) -> Attempt<Typed> {
        let since = self.postponed.len();
        let typed = self.deeper(elaborate)?;
        self.settle(since)?;
        Ok(self.generalise(typed))
    }

    /// Quantifies the unknowns deeper than this level, in order of first occurrence.
    pub(super) fn generalise(&mut self, typed: Typed) -> Typed {
        let ty = self.resolve(typed.ty);
        let quantifiable = self
            .types()
            .entries(ty)
            .iter()
            .all(|&(_, atom)| self.types().is_unit(atom));
        let variables = if quantifiable {
            self.open_below([ty], self.unknowns.level)
        } else {
            Vec::new()
        };
        if !variables.is_empty() && !self.types().is_atom(ty) && self.types().entries(ty).len() > 1
        {
            self.blur = Blur::Leftovers;
        }
        self.quantify(Typed { ty, ..typed }, variables)
    }

    /// The summands of a type, which must be unit types. A general unknown among them becomes one.
    pub(super) fn unit_entries(&mut self, ty: Type, site: Site) -> Attempt<Vec<Entry>> {
        let mut ty = self.head(ty);
        for (_, atom) in self.types().entries(ty) {
            if !self.types().is_unit(atom) {
                if !self.is_open(atom) {
                    return Err(Failure::at(site, Problem::GeneralSummand(self.resolve(ty))));
                }
                let unit = self.fresh(Sort::Unit);
                self.unify(atom, unit, site)?;
            }
        }
        ty = self.head(ty);
        Ok(self.types().entries(ty))
    }

    /// The leading quantifiers that all summands of these types have, with the same sorts.
    pub(super) fn common_quantifiers(&mut self, types: &[Type]) -> Vec<Name> {
        let mut common: Option<Vec<Name>> = None;
        for &ty in types {
            let ty = self.resolve(ty);
            for (_, atom) in self.types().entries(ty) {
                let (own, _) = self
                    .types()
                    .strip(atom, common.as_ref().map_or(usize::MAX, Vec::len));
                let shared = common
                    .as_ref()
                    .unwrap_or(&own)
                    .iter()
                    .zip(&own)
                    .take_while(|(a, b)| a.sort() == b.sort());
                common = Some(shared.map(|(&name, _)| name).collect());
            }
        }
        common.unwrap_or_default()
    }

    /// Changes a type to another by `∀E` and then `∀I`, on all summands at once.
    pub(super) fn coerce(&mut self, typed: Typed, expected: Type, site: Site) -> Attempt<Typed> {
        self.coerce_parts(typed, &[(typed.ty, expected)], site)
    }

    /// Coerces so that each listed part of the type becomes its target.
    pub(super) fn coerce_parts(
        &mut self,
        typed: Typed,
        parts: &[(Type, Type)],
        site: Site,
    ) -> Attempt<Typed> {
        let targets: Vec<_> = parts.iter().map(|&(_, target)| self.head(target)).collect();
        let own = self.common_quantifiers(&[typed.ty]);
        let wanted = self.common_quantifiers(&targets);
        // How many quantifiers to eliminate, and how many to introduce.
        let mut plans = vec![(0, 0), (own.len(), wanted.len())];
        if self.mode.eager && targets.iter().all(|&target| self.is_open(target)) {
            plans.reverse();
        }
        plans.extend(
            (0..=own.len().min(3))
                .flat_map(|out| (0..=wanted.len().min(3)).map(move |into| (out, into))),
        );
        let mut first_failure = None;
        for (index, &(out, into)) in plans.iter().enumerate() {
            if plans[..index].contains(&(out, into)) || (index > 1 && !self.is_patient()) {
                continue;
            }
            let follow = |this: &mut Self| {
                let since = this.postponed.len();
                let mut values = this.fresh_for(&own[..out]);
                let variables = this.rigid_for(&wanted[..into]);
                for &(part, target) in parts {
                    let part = this.opened(part, &values);
                    let target = this.opened(target, &variables);
                    this.unify(part, target, site)?;
                    // The next summand is then opened with types, whose instances are known, and not with new unknowns.
                    if parts.len() > 1 {
                        values
                            .iter_mut()
                            .for_each(|value| *value = this.head(*value));
                    }
                }
                if out + into > 0 {
                    this.solve_equations(since)?;
                } else if this.postponed.len() > since {
                    // A later argument may tell which solution is meant; for now, one must exist.
                    this.rehearse(|this| this.search_equations(since))?;
                }
                let instance = this.instantiate(typed, values);
                Ok(this.quantify(instance, variables))
            };
            match self.attempt(|this| this.deeper(follow)) {
                Ok(coerced) => return Ok(coerced),
                Err(failure) => _ = first_failure.get_or_insert(failure),
            }
        }
        Err(first_failure.expect("there is a plan"))
    }

    /// A type with its leading quantifiers replaced, in every summand.
    pub(super) fn opened(&mut self, ty: Type, values: &[Type]) -> Type {
        if values.is_empty() {
            return ty;
        }
        let ty = self.resolve(ty);
        let instances = self.types().instances(ty, values);
        self.types().combine(&instances)
    }
}
