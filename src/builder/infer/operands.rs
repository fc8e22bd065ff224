//! The operands of an application.
//!
//! `→E` lets each summand of an argument have its own instance of the domain, so an operand is
//! kept as a tree of summands until that domain is known.

use super::{Attempt, Elaborator, Typed};
use crate::egraph::Type;
use crate::limits::descend;
use crate::scalar::Scalar;
use crate::source::{Term, TermKind};

#[derive(Clone)]
pub enum Operand {
    Sum(Vec<(Option<Scalar>, Operand)>),
    Zero(Term),
    /// Waits to be checked against the domain.
    Unchecked(Term),
    Inferred(Term, Typed),
}

/// The instances of a domain that an argument's summands have taken so far.
pub struct Instances<'d> {
    /// A domain with a loose index for each quantifier.
    pub domain: Type,
    /// For each quantifier: the unknown that all summands share, or how to make one for each.
    pub quantifiers: &'d [Result<Type, crate::syntax::Sort>],
    pub with: Vec<(Scalar, Vec<Type>)>,
}

impl Elaborator<'_, '_> {
    /// With `defer`, applications wait for their expected type as abstractions do.
    pub(super) fn operand(&mut self, term: &Term, defer: bool) -> Attempt<Operand> {
        descend(|| match term.kind() {
            TermKind::Sum(summands) => {
                let summands =
                    summands.iter().map(|(scalar, summand)| Ok((*scalar, self.operand(summand, defer)?)));
                summands.collect::<Attempt<_>>().map(Operand::Sum)
            }
            TermKind::Zero(None) => Ok(Operand::Zero(term.clone())),
            TermKind::Lambda(..) | TermKind::Thunk(_) => Ok(Operand::Unchecked(term.clone())),
            TermKind::Apply(..) if defer => Ok(Operand::Unchecked(term.clone())),
            TermKind::Defined(index) if self.unfolds(*index) => {
                self.inside(*index, term.site, |this, body| this.operand(body, defer))
            }
            _ => self.deeper(|this| this.infer(term)).map(|typed| Operand::Inferred(term.clone(), typed)),
        })
    }

    /// Whether the operand may need more than one instance of a domain.
    pub(super) fn is_plural(&mut self, operand: &Operand) -> bool {
        match operand {
            Operand::Sum(summands) => summands.len() > 1 || descend(|| self.is_plural(&summands[0].1)),
            Operand::Inferred(_, typed) => {
                let ty = self.head(typed.ty);
                self.types().entries(ty).len() > 1
            }
            Operand::Zero(_) | Operand::Unchecked(_) => false,
        }
    }

    fn next_instance(&mut self, instances: &mut Instances, weight: Scalar) -> Type {
        let values: Vec<_> = instances
            .quantifiers
            .iter()
            .map(|shared| shared.unwrap_or_else(|sort| self.fresh(sort)))
            .collect();
        let instance = self.types().instantiate(instances.domain, &values);
        instances.with.push((weight, values));
        instance
    }

    /// Gives each summand of an operand, which is scaled by `weight`, an instance of the domain.
    pub(super) fn fit(
        &mut self,
        operand: &Operand,
        weight: Scalar,
        instances: &mut Instances,
    ) -> Attempt<Typed> {
        descend(|| match operand {
            Operand::Sum(summands) => self.fit_sum(summands, weight, instances),
            Operand::Zero(term) => {
                let instance = self.next_instance(instances, Scalar::ZERO);
                Ok(self.zero(instance, term.site))
            }
            Operand::Unchecked(term) => {
                let (taken, instances) = (instances.with.len(), std::cell::RefCell::new(instances));
                let as_one_summand = |this: &mut Self| {
                    let instance = this.next_instance(&mut instances.borrow_mut(), weight);
                    this.check(term, instance, &[])
                };
                if !matches!(term.kind(), TermKind::Apply(..)) {
                    return as_one_summand(self);
                }
                self.either(as_one_summand, |this| {
                    instances.borrow_mut().with.truncate(taken);
                    let operand = this.operand(term, false)?;
                    this.fit(&operand, weight, &mut instances.borrow_mut())
                })
            }
            Operand::Inferred(term, typed) => {
                let (taken, instances) = (instances.with.len(), std::cell::RefCell::new(instances));
                let all_at_once = |this: &mut Self| {
                    let mut parts = Vec::new();
                    for (beta, atom) in this.unit_entries(typed.ty, term.site)? {
                        let weight = this.types().scalars_mut().mul(weight, beta);
                        parts.push((atom, this.next_instance(&mut instances.borrow_mut(), weight)));
                    }
                    this.coerce_parts(*typed, &parts, term.site)
                };
                self.either(all_at_once, |this| {
                    let mut instances = instances.borrow_mut();
                    instances.with.truncate(taken);
                    this.fit_afresh(term, weight, &mut instances)
                })
            }
        })
    }

    /// Forgets the type inferred for a term, and derives it again with the domain in view.
    fn fit_afresh(&mut self, term: &Term, weight: Scalar, instances: &mut Instances) -> Attempt<Typed> {
        match term.kind() {
            TermKind::Defined(index) => self.inside(*index, term.site, |this, body| {
                let operand = this.operand(body, false)?;
                this.fit(&operand, weight, instances)
            }),
            TermKind::Apply(function, arguments) => {
                let instance = self.next_instance(instances, weight);
                self.check_application(term, function, arguments, instance, &[])
            }
            _ => Err(super::Failure::at(term.site, super::Problem::GaveUp)),
        }
    }

    /// A zero among other summands takes the type of the first of them, and adds no instance.
    fn fit_sum(
        &mut self,
        summands: &[(Option<Scalar>, Operand)],
        weight: Scalar,
        instances: &mut Instances,
    ) -> Attempt<Typed> {
        let is_zero = |operand: &Operand| matches!(operand, Operand::Zero(_));
        let leader = summands.iter().position(|(_, summand)| !is_zero(summand)).unwrap_or(0);
        let mut fitted = Vec::new();
        for (index, (scalar, summand)) in summands.iter().enumerate() {
            let weight = self.types().scalars_mut().mul(weight, scalar.unwrap_or(Scalar::ONE));
            fitted.push((
                *scalar,
                (index == leader || !is_zero(summand))
                    .then(|| self.fit(summand, weight, instances))
                    .transpose()?,
            ));
        }
        Ok(self.sum_with_zeros(fitted))
    }
}
