//! Theorem 4.1 as a program: from a derivation and a redex to a derivation of the reduct.
//!
//! This file follows the path to the redex and rebuilds it. `roots` deals with the redex itself.

use super::steps::{Frame, Instance, Redex};
use crate::proof::{Proof, Rule, Workspace};
use crate::trusted::limits::descend;
use crate::trusted::scalar::Scalar;
use crate::trusted::syntax::Name;

/// Why a step has no audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    SplitInstantiation,
    FactorisationInArgument,
    NeedsBoundVariable,
}

/// The reduct's derivation. If its type is another, also the redex at that type, and the ordering.
#[derive(Clone, Copy)]
pub struct Retyped {
    pub after: Proof,
    pub refinement: Option<Refinement>,
}

#[derive(Clone, Copy)]
pub struct Refinement {
    pub again: Proof,
    pub order: Proof,
}

pub struct Carried {
    pub reduction: Proof,
    pub retyped: Retyped,
}

impl Workspace {
    /// The `Keeps` or `Refines` step across a redex of the term that `before` types.
    pub fn audit_step(&mut self, before: Proof, redex: &Redex) -> Result<(Proof, Retyped), Obstacle> {
        let Carried { reduction: step, retyped } =
            self.carry(before, &redex.frames, redex.instance, &mut Vec::new())?;
        let after = retyped.after;
        let rule = match retyped.refinement {
            None => Rule::Keeps { before, step, after },
            Some(Refinement { again, order }) => Rule::Refines { before, step, after, again, order },
        };
        Ok((self.prove(rule), retyped))
    }

    /// `Then` over one audit or more, as a balanced tree.
    pub fn join_audits(&mut self, audits: &[Proof]) -> Proof {
        if let [only] = audits {
            return *only;
        }
        let (first, second) = audits.split_at(audits.len().div_ceil(2));
        let rule = Rule::Then(self.join_audits(first), self.join_audits(second));
        self.prove(rule)
    }

    /// Puts both new derivations in a context. `order` gets the new redex and the inner ordering.
    fn lift(
        &mut self,
        before: Proof,
        inner: Retyped,
        context: impl Fn(&mut Self, Proof) -> Proof,
        order: impl FnOnce(&mut Self, Proof, Proof) -> Result<Proof, Obstacle>,
    ) -> Result<Retyped, Obstacle> {
        let after = context(self, inner.after);
        let Some(refinement) = inner.refinement.filter(|_| self.type_of(after) != self.type_of(before))
        else {
            return Ok(Retyped { after, refinement: None });
        };
        let again = context(self, refinement.again);
        Ok(Retyped {
            after,
            refinement: Some(Refinement { again, order: order(self, again, refinement.order)? }),
        })
    }

    /// `bound` holds the variables of the abstractions passed, outermost first.
    fn carry(
        &mut self,
        before: Proof,
        frames: &[Frame],
        instance: Instance,
        bound: &mut Vec<Name>,
    ) -> Result<Carried, Obstacle> {
        descend(|| match (frames.split_last(), self.expose(before)) {
            (Some((Frame::Lambda, inner)), _) => self.carry_under_lambda(before, inner, instance, bound),
            (Some((&Frame::Sum(part), inner)), _) => {
                let part = self.terms.open(part, bound);
                let [part, rest] = self.cut(before, part);
                let Carried { reduction, retyped } = self.carry(part, inner, instance, bound)?;
                let (term, ty) = self.typing(rest);
                let context = |space: &mut Self, hole| space.prove(Rule::SumI(hole, rest));
                let retyped = self.lift(before, retyped, context, |space, _, order| {
                    Ok(space.prove(Rule::OrderSum(order, ty)))
                })?;
                Ok(Carried { reduction: self.prove(Rule::InSum(reduction, term)), retyped })
            }
            (Some((_, inner)), Rule::ScaleI(of, alpha)) => {
                let Carried { reduction, retyped } = self.carry(of, inner, instance, bound)?;
                let context = |space: &mut Self, hole| space.prove(Rule::ScaleI(hole, alpha));
                let retyped = self.lift(before, retyped, context, |space, _, order| {
                    Ok(space.prove(Rule::OrderScale(order, alpha)))
                })?;
                Ok(Carried { reduction: self.prove(Rule::InScale(reduction, alpha)), retyped })
            }
            // What is left under a quantifier rule is an application.
            (_, Rule::ForallI(of, _) | Rule::ForallE(of, _)) => {
                let Carried { reduction, retyped } = self.carry(of, frames, instance, bound)?;
                let order = |space: &mut Self, again, order| {
                    space
                        .order_by_retyping(again, before)
                        .map_or_else(|| space.order_requantified(before, order), Ok)
                };
                Ok(Carried {
                    reduction,
                    retyped: self.lift(
                        before,
                        retyped,
                        |space, hole| space.requantify(before, hole),
                        order,
                    )?,
                })
            }
            (Some((Frame::Function, inner)), Rule::ArrowE(function, argument, with)) => {
                let Carried { reduction, retyped } = self.carry(function, inner, instance, bound)?;
                let context =
                    |space: &mut Self, hole| space.prove(Rule::ArrowE(hole, argument, with.clone()));
                let order = |space: &mut Self, again, order| {
                    space
                        .order_by_retyping(again, before)
                        .map_or_else(|| space.order_applied(order, argument, &with), Ok)
                };
                let retyped = self.lift(before, retyped, context, order)?;
                Ok(Carried { reduction: self.prove(Rule::InFun(reduction, self.term_of(argument))), retyped })
            }
            (Some((_, inner)), Rule::ArrowE(function, argument, mut with)) => {
                let Carried { reduction, retyped } = self.carry(argument, inner, instance, bound)?;
                if retyped.refinement.is_some() {
                    let ty = self.type_of(retyped.after);
                    if !self.types.is_supported_by(ty, self.type_of(argument)) {
                        return Err(if instance.rule.factorises() {
                            Obstacle::FactorisationInArgument
                        } else {
                            Obstacle::SplitInstantiation
                        });
                    }
                    with = self.instances_of(function, &with).unsplit(self, ty).into();
                }
                let context =
                    |space: &mut Self, hole| space.prove(Rule::ArrowE(function, hole, with.clone()));
                let order = |space: &mut Self, again, _| {
                    Ok(space.order_by_retyping(again, before).expect("fewer instances give fewer results"))
                };
                let retyped = self.lift(before, retyped, context, order)?;
                Ok(Carried { reduction: self.prove(Rule::InArg(reduction, self.term_of(function))), retyped })
            }
            (_, rule) => {
                let part = instance.part.map(|part| self.terms.open(part, bound));
                let retyped = self.retype_root(before, rule, Instance { part, ..instance });
                let rewrite = Rule::Rewrite(instance.rule, self.term_of(before), self.term_of(retyped.after));
                Ok(Carried { reduction: self.prove(rewrite), retyped })
            }
        })
    }

    fn carry_under_lambda(
        &mut self,
        before: Proof,
        frames: &[Frame],
        instance: Instance,
        bound: &mut Vec<Name>,
    ) -> Result<Carried, Obstacle> {
        let abstraction = self.abstraction(before);
        let Rule::ArrowI(body, name, domain) = self.rule(abstraction.core) else {
            unreachable!("an abstraction is typed by ArrowI")
        };
        bound.push(name);
        let Carried { reduction, retyped } = self.carry(body, frames, instance, bound)?;
        bound.pop();
        let close = |space: &mut Self, rule: Rule| {
            let arrow = space.prove(rule);
            space.quantified(arrow, &abstraction.quantifiers)
        };
        let context = |space: &mut Self, hole| close(space, Rule::ArrowI(hole, name, domain));
        let retyped = self.lift(before, retyped, context, |space, _, order| {
            Ok(close(space, Rule::OrderArrow(order, name, domain)))
        })?;
        Ok(Carried { reduction: self.prove(Rule::InLambda(reduction, name)), retyped })
    }

    /// `S ⊒ T`, from two typings of one term where `S` has no atom that `T` lacks: by zero
    /// summands if that is all, and otherwise as `(0 + 1)·S ⊒ 0·S + 1·T`.
    pub fn order_by_retyping(&mut self, again: Proof, before: Proof) -> Option<Proof> {
        let (upper, lower) = (self.type_of(again), self.type_of(before));
        self.types.is_supported_by(upper, lower).then(|| {
            self.order_by_zeros(upper, lower)
                .unwrap_or_else(|| self.prove(Rule::OrderFactor(again, before, Scalar::ZERO, Scalar::ONE)))
        })
    }
}
