//! Theorem 4.1 as a program: from a derivation and a redex to a derivation of the reduct.
//!
//! This file follows the path to the redex and rebuilds it. `roots` deals with the redex itself.

use super::inversion::{abstraction, cut, expose, quantified, requantify};
use super::roots::{instances_of, retype_root};
use super::steps::{Frame, Instance, Redex};
use super::witnesses::{
    Obstacle, Refinement, Retyped, order_applied, order_by_retyping, order_requantified,
};
use crate::calculus::builder::proof::{Proof, Rule, Workspace};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

pub struct Carried {
    pub reduction: Proof,
    pub retyped: Retyped,
}

/// The `Keeps` or `Refines` step across a redex of the term that `before` types.
pub fn audit_step(
    space: &mut Workspace,
    before: Proof,
    redex: &Redex,
) -> Result<(Proof, Retyped), Obstacle> {
    let Carried {
        reduction: step,
        retyped,
    } = carry(
        space,
        before,
        &redex.frames,
        redex.instance,
        &mut Vec::new(),
    )?;
    let after = retyped.after;
    let rule = match retyped.refinement {
        None => Rule::Keeps {
            before,
            step,
            after,
        },
        Some(Refinement { again, order }) => Rule::Refines {
            before,
            step,
            after,
            again,
            order,
        },
    };
    Ok((space.prove(rule), retyped))
}

/// `Then` over one audit or more, as a balanced tree.
pub fn join_audits(space: &mut Workspace, audits: &[Proof]) -> Proof {
    if let [only] = audits {
        return *only;
    }
    let (first, second) = audits.split_at(audits.len().div_ceil(2));
    let rule = Rule::Then(join_audits(space, first), join_audits(space, second));
    space.prove(rule)
}

/// Puts both new derivations in a context. `order` gets the new redex and the inner ordering.
fn lift(
    space: &mut Workspace,
    before: Proof,
    inner: Retyped,
    context: impl Fn(&mut Workspace, Proof) -> Proof,
    order: impl FnOnce(&mut Workspace, Proof, Proof) -> Result<Proof, Obstacle>,
) -> Result<Retyped, Obstacle> {
    let after = context(space, inner.after);
    let Some(refinement) = inner
        .refinement
        .filter(|_| space.type_of(after) != space.type_of(before))
    else {
        return Ok(Retyped {
            after,
            refinement: None,
        });
    };
    let again = context(space, refinement.again);
    Ok(Retyped {
        after,
        refinement: Some(Refinement {
            again,
            order: order(space, again, refinement.order)?,
        }),
    })
}

/// `bound` holds the variables of the abstractions passed, outermost first.
fn carry(
    space: &mut Workspace,
    before: Proof,
    frames: &[Frame],
    instance: Instance,
    bound: &mut Vec<Name>,
) -> Result<Carried, Obstacle> {
    descend(|| match (frames.split_last(), expose(space, before)) {
        (Some((Frame::Lambda, inner)), _) => {
            carry_under_lambda(space, before, inner, instance, bound)
        }
        (Some((&Frame::Sum(part), inner)), _) => {
            let part = space.terms.open(part, bound);
            let [part, rest] = cut(space, before, part);
            let Carried { reduction, retyped } = carry(space, part, inner, instance, bound)?;
            let (term, ty) = space.typing(rest);
            let context = |space: &mut Workspace, hole| space.prove(Rule::SumI(hole, rest));
            let retyped = lift(space, before, retyped, context, |space, _, order| {
                Ok(space.prove(Rule::OrderSum(order, ty)))
            })?;
            Ok(Carried {
                reduction: space.prove(Rule::InSum(reduction, term)),
                retyped,
            })
        }
        (Some((_, inner)), Rule::ScaleI(of, alpha)) => {
            let Carried { reduction, retyped } = carry(space, of, inner, instance, bound)?;
            let context = |space: &mut Workspace, hole| space.prove(Rule::ScaleI(hole, alpha));
            let retyped = lift(space, before, retyped, context, |space, _, order| {
                Ok(space.prove(Rule::OrderScale(order, alpha)))
            })?;
            Ok(Carried {
                reduction: space.prove(Rule::InScale(reduction, alpha)),
                retyped,
            })
        }
        // What is left under a quantifier rule is an application.
        (_, Rule::ForallI(of, _) | Rule::ForallE(of, _)) => {
            let Carried { reduction, retyped } = carry(space, of, frames, instance, bound)?;
            let order = |space: &mut Workspace, again, order| {
                order_by_retyping(space, again, before)
                    .map_or_else(|| order_requantified(space, before, order), Ok)
            };
            Ok(Carried {
                reduction,
                retyped: lift(
                    space,
                    before,
                    retyped,
                    |space, hole| requantify(space, before, hole),
                    order,
                )?,
            })
        }
        (Some((Frame::Function, inner)), Rule::ArrowE(function, argument, with)) => {
            let Carried { reduction, retyped } = carry(space, function, inner, instance, bound)?;
            let context = |space: &mut Workspace, hole| {
                space.prove(Rule::ArrowE(hole, argument, with.clone()))
            };
            let order = |space: &mut Workspace, again, order| {
                order_by_retyping(space, again, before)
                    .map_or_else(|| order_applied(space, order, argument, &with), Ok)
            };
            let retyped = lift(space, before, retyped, context, order)?;
            Ok(Carried {
                reduction: space.prove(Rule::InFun(reduction, space.term_of(argument))),
                retyped,
            })
        }
        (Some((_, inner)), Rule::ArrowE(function, argument, mut with)) => {
            let Carried { reduction, retyped } = carry(space, argument, inner, instance, bound)?;
            if retyped.refinement.is_some() {
                let ty = space.type_of(retyped.after);
                if !space.types.is_supported_by(ty, space.type_of(argument)) {
                    return Err(if instance.rule.factorises() {
                        Obstacle::FactorisationInArgument
                    } else {
                        Obstacle::SplitInstantiation
                    });
                }
                with = instances_of(space, function, &with)
                    .unsplit(space, ty)
                    .into();
            }
            let context = |space: &mut Workspace, hole| {
                space.prove(Rule::ArrowE(function, hole, with.clone()))
            };
            let order = |space: &mut Workspace, again, _| {
                Ok(order_by_retyping(space, again, before)
                    .expect("fewer instances give fewer results"))
            };
            let retyped = lift(space, before, retyped, context, order)?;
            Ok(Carried {
                reduction: space.prove(Rule::InArg(reduction, space.term_of(function))),
                retyped,
            })
        }
        (_, rule) => {
            let part = instance.part.map(|part| space.terms.open(part, bound));
            let retyped = retype_root(space, before, rule, Instance { part, ..instance });
            let rewrite = Rule::Rewrite(
                instance.rule,
                space.term_of(before),
                space.term_of(retyped.after),
            );
            Ok(Carried {
                reduction: space.prove(rewrite),
                retyped,
            })
        }
    })
}

fn carry_under_lambda(
    space: &mut Workspace,
    before: Proof,
    frames: &[Frame],
    instance: Instance,
    bound: &mut Vec<Name>,
) -> Result<Carried, Obstacle> {
    let abstraction = abstraction(space, before);
    let Rule::ArrowI(body, name, domain) = space.rule(abstraction.core) else {
        unreachable!("an abstraction is typed by ArrowI")
    };
    bound.push(name);
    let Carried { reduction, retyped } = carry(space, body, frames, instance, bound)?;
    bound.pop();
    let close = |space: &mut Workspace, rule: Rule| {
        let arrow = space.prove(rule);
        quantified(space, arrow, &abstraction.quantifiers)
    };
    let context = |space: &mut Workspace, hole| close(space, Rule::ArrowI(hole, name, domain));
    let retyped = lift(space, before, retyped, context, |space, _, order| {
        Ok(close(space, Rule::OrderArrow(order, name, domain)))
    })?;
    Ok(Carried {
        reduction: space.prove(Rule::InLambda(reduction, name)),
        retyped,
    })
}
