//! The operands of an application.
//!
//! `→E` lets each summand of an argument have its own instance of the domain, so an operand is
//! kept as a tree of summands until that domain is known.

use super::{Attempt, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::source::{Site, Term, TermKind};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::Sort;

#[derive(Clone)]
pub enum Operand {
    Sum(Vec<(Option<Scalar>, Operand)>),
    Zero(Term),
    /// Waits to be checked against the domain.
    Unchecked(Term),
    Inferred(Term, Typed),
}

/// The domain of a function, which each summand of an argument instantiates.
pub struct Domain<'d> {
    /// With a loose index for each quantifier.
    pub ty: Type,
    pub quantifiers: &'d [Choice],
}

/// Who chooses the type for a quantifier.
#[derive(Clone, Copy)]
pub enum Choice {
    Shared(Type),
    EachSummand(Sort),
}

/// An argument, and the weights and instantiations of its summands.
pub struct Fitted {
    pub typed: Typed,
    pub with: Vec<(Scalar, Vec<Type>)>,
}

impl Elaborator<'_, '_> {
    /// With `defer`, applications wait for their expected type as abstractions do.
    pub(super) fn operand(&mut self, term: &Term, defer: bool) -> Attempt<Operand> {
        descend(|| match term.kind() {
            TermKind::Sum(summands) => {
                let summands = summands
                    .iter()
                    .map(|(scalar, summand)| Ok((*scalar, self.operand(summand, defer)?)));
                summands.collect::<Attempt<_>>().map(Operand::Sum)
            }
            TermKind::Zero(None) => Ok(Operand::Zero(term.clone())),
            TermKind::Lambda(..) | TermKind::Thunk(_) => Ok(Operand::Unchecked(term.clone())),
            TermKind::Apply(..) if defer => Ok(Operand::Unchecked(term.clone())),
            TermKind::Defined(index) if self.unfolds(*index) => {
                self.inside(*index, term.site, |this, body| this.operand(body, defer))
            }
            _ => self
                .deeper(|this| this.infer(term))
                .map(|typed| Operand::Inferred(term.clone(), typed)),
        })
    }

    /// Whether the operand may need more than one instance of a domain.
    pub(super) fn is_plural(&mut self, operand: &Operand) -> bool {
        match operand {
            Operand::Sum(summands) => {
                summands.len() > 1 || descend(|| self.is_plural(&summands[0].1))
            }
            Operand::Inferred(_, typed) => {
                let ty = self.head(typed.ty);
                self.types().entries(ty).len() > 1
            }
            Operand::Zero(_) | Operand::Unchecked(_) => false,
        }
    }

    /// A new instance of the domain, and the types that give it.
    fn instance(&mut self, domain: &Domain) -> (Type, Vec<Type>) {
        let value = |choice: &Choice| match *choice {
            Choice::Shared(unknown) => unknown,
            Choice::EachSummand(sort) => self.fresh(sort),
        };
        let values: Vec<_> = domain.quantifiers.iter().map(value).collect();
        (self.types().instantiate(domain.ty, &values), values)
    }

    fn fit_one(
        &mut self,
        weight: Scalar,
        domain: &Domain,
        check: impl FnOnce(&mut Self, Type) -> Attempt<Typed>,
    ) -> Attempt<Fitted> {
        let (instance, values) = self.instance(domain);
        Ok(Fitted {
            typed: check(self, instance)?,
            with: vec![(weight, values)],
        })
    }

    /// Gives each summand of an operand, which is scaled by `weight`, an instance of the domain.
    pub(super) fn fit(
        &mut self,
        operand: &Operand,
        weight: Scalar,
        domain: &Domain,
    ) -> Attempt<Fitted> {
        let unfolded = |this: &mut Self, term: &Term| {
            this.operand(term, false)
                .and_then(|operand| this.fit(&operand, weight, domain))
        };
        descend(|| match operand {
            Operand::Sum(summands) => self.fit_sum(summands, weight, domain),
            Operand::Zero(term) => self.fit_one(Scalar::ZERO, domain, |this, instance| {
                Ok(this.zero(instance, term.site))
            }),
            Operand::Unchecked(term) => {
                let checked = |this: &mut Self| {
                    this.fit_one(weight, domain, |this, instance| {
                        this.check(term, instance, &[])
                    })
                };
                if matches!(term.kind(), TermKind::Apply(..)) {
                    self.either(checked, |this| unfolded(this, term))
                } else {
                    checked(self)
                }
            }
            // If the inferred type does not fit, derive the term again with the domain in view.
            Operand::Inferred(term, typed) => self.either(
                |this| this.fit_all_at_once(*typed, weight, domain, term.site),
                |this| match term.kind() {
                    TermKind::Defined(index) => this.inside(*index, term.site, unfolded),
                    TermKind::Apply(function, arguments) => {
                        this.fit_one(weight, domain, |this, instance| {
                            this.check_application(term, function, arguments, instance, &[])
                        })
                    }
                    _ => Err(Failure::at(term.site, Problem::GaveUp)),
                },
            ),
        })
    }

    /// One `∀E` and one `∀I` must serve all the summands of an inferred type.
    pub(super) fn fit_all_at_once(
        &mut self,
        typed: Typed,
        weight: Scalar,
        domain: &Domain,
        site: Site,
    ) -> Attempt<Fitted> {
        let mut parts = Vec::new();
        let mut with = Vec::new();
        for (beta, atom) in self.unit_entries(typed.ty, site)? {
            let (instance, values) = self.instance(domain);
            parts.push((atom, instance));
            with.push((self.types().scalars_mut().mul(weight, beta), values));
        }
        Ok(Fitted {
            typed: self.coerce_parts(typed, &parts, site)?,
            with,
        })
    }

    /// A zero among other summands takes the type of the first of them, and adds no instance.
    fn fit_sum(
        &mut self,
        summands: &[(Option<Scalar>, Operand)],
        weight: Scalar,
        domain: &Domain,
    ) -> Attempt<Fitted> {
        let is_zero = |operand: &Operand| matches!(operand, Operand::Zero(_));
        let leader = summands
            .iter()
            .position(|(_, summand)| !is_zero(summand))
            .unwrap_or(0);
        let mut parts = Vec::new();
        let mut with = Vec::new();
        for (index, (scalar, summand)) in summands.iter().enumerate() {
            let weight = self
                .types()
                .scalars_mut()
                .mul(weight, scalar.unwrap_or(Scalar::ONE));
            let fitted = (index == leader || !is_zero(summand))
                .then(|| self.fit(summand, weight, domain))
                .transpose()?;
            parts.push((*scalar, fitted.as_ref().map(|fitted| fitted.typed)));
            with.extend(fitted.into_iter().flat_map(|fitted| fitted.with));
        }
        crate::trusted::limits::spend(with.len());
        Ok(Fitted {
            typed: self.sum_with_zeros(parts),
            with,
        })
    }
}
