//! The sixteen rules, acting on the derivation of a redex.

use super::inversion::{cut, specialise, unscale};
use super::steps::Instance;
use super::substitute::Substitution;
use super::witnesses::{Refinement, Retyped, order_by_retyping};
use crate::calculus::builder::egraph::{Type, With};
use crate::calculus::builder::proof::{Proof, Rule, Workspace};
use crate::trusted::calculus::certificate::RewriteRule::*;
use crate::trusted::calculus::scalar::Scalar;
use hashbrown::HashMap;

type Pairs = Vec<(Scalar, Vec<Type>)>;

/// The pairs of an `ArrowE`, by the instance of the domain that they give. An instance with two
/// pairs is a split instantiation.
pub struct Instances(HashMap<Type, Pairs>);

impl Instances {
    /// Pairs for an argument of another type, using the first list of types for each instance.
    pub fn unsplit(&self, space: &Workspace, argument: Type) -> Pairs {
        space
            .types
            .entries(argument)
            .into_iter()
            .map(|(weight, atom)| (weight, self.0[&atom][0].1.clone()))
            .collect()
    }

    /// Pairs for an argument of another type. `share` gives the weight of each pair but the first
    /// of an instance, if it is to be kept, and the first takes what is left.
    fn reweighted(
        &self,
        space: &mut Workspace,
        argument: Type,
        mut share: impl FnMut(&mut Workspace, Type, Scalar) -> Option<Scalar>,
    ) -> Pairs {
        let mut pairs = Vec::new();
        for (weight, atom) in space.types.entries(argument) {
            let first = pairs.len();
            pairs.push((weight, self.0[&atom][0].1.clone()));
            for (beta, values) in &self.0[&atom][1..] {
                if let Some(share) = share(space, atom, *beta) {
                    pairs[first].0 = space.types.scalars_mut().sub(pairs[first].0, share);
                    pairs.push((share, values.clone()));
                }
            }
        }
        pairs
    }
}

pub fn instances_of(space: &mut Workspace, function: Proof, with: &With) -> Instances {
    let mut groups: HashMap<Type, Pairs> = HashMap::new();
    for pair in with.iter() {
        groups
            .entry(space.types.domain_at(space.type_of(function), &pair.1))
            .or_default()
            .push(pair.clone());
    }
    Instances(groups)
}

/// `last` is the exposed last rule of `before`.
pub fn retype_root(
    space: &mut Workspace,
    before: Proof,
    last: Rule,
    instance: Instance,
) -> Retyped {
    let kept = |after| Retyped {
        after,
        refinement: None,
    };
    match last {
        Rule::ScaleI(of, alpha) => kept(elementary(space, alpha, of, instance)),
        Rule::ArrowE(function, argument, with) => {
            let after = application(space, function, argument, &with, instance);
            if space.type_of(after) == space.type_of(before) {
                return kept(after);
            }
            // Only a split instantiation comes here. Without it, the redex has a type that it keeps.
            let unsplit: With = instances_of(space, function, &with)
                .unsplit(space, space.type_of(argument))
                .into();
            let after = application(space, function, argument, &unsplit, instance);
            let again = space.prove(Rule::ArrowE(function, argument, unsplit));
            let order = order_by_retyping(space, again, before)
                .expect("fewer instances give fewer results");
            refined(space, before, after, Refinement { again, order })
        }
        _ => factorisation(space, before, instance),
    }
}

fn refined(space: &Workspace, before: Proof, after: Proof, refinement: Refinement) -> Retyped {
    Retyped {
        after,
        refinement: Some(refinement).filter(|_| space.type_of(after) != space.type_of(before)),
    }
}

fn halves(space: &mut Workspace, sum: Proof, instance: Instance) -> [Proof; 2] {
    cut(space, sum, instance.part.expect("this rule cuts a sum"))
}

fn elementary(space: &mut Workspace, alpha: Scalar, of: Proof, instance: Instance) -> Proof {
    let rule = match instance.rule {
        E1 => Rule::ZeroI(of),
        E2 | E3 => return of,
        E4 => {
            let (beta, inner) = unscale(space, of);
            Rule::ScaleI(inner, space.types.scalars_mut().mul(alpha, beta))
        }
        _ => {
            let [left, right] =
                halves(space, of, instance).map(|half| space.prove(Rule::ScaleI(half, alpha)));
            Rule::SumI(left, right)
        }
    };
    space.prove(rule)
}

/// The reduct keeps the type of the left copy.
fn factorisation(space: &mut Workspace, before: Proof, instance: Instance) -> Retyped {
    let [left, right] = halves(space, before, instance);
    let (after, right_again, order) = if instance.rule == F4 {
        let (_, inhabitant) = unscale(space, right);
        (
            left,
            Rule::ZeroI(left),
            Rule::OrderZero(space.type_of(left), space.type_of(inhabitant)),
        )
    } else {
        let (alpha, kept) = if instance.rule == F3 {
            (Scalar::ONE, left)
        } else {
            unscale(space, left)
        };
        let (beta, other) = if instance.rule == F1 {
            unscale(space, right)
        } else {
            (Scalar::ONE, right)
        };
        let total = space.types.scalars_mut().add(alpha, beta);
        let right_again = if instance.rule == F1 {
            Rule::ScaleI(kept, beta)
        } else {
            space.rule(kept)
        };
        (
            space.prove(Rule::ScaleI(kept, total)),
            right_again,
            Rule::OrderFactor(kept, other, alpha, beta),
        )
    };
    let right_again = space.prove(right_again);
    let refinement = Refinement {
        again: space.prove(Rule::SumI(left, right_again)),
        order: space.prove(order),
    };
    refined(space, before, after, refinement)
}

/// The reduct's derivation, keeping as much of a split instantiation as the rule allows.
fn application(
    space: &mut Workspace,
    function: Proof,
    argument: Proof,
    with: &With,
    instance: Instance,
) -> Proof {
    let instances = instances_of(space, function, with);
    let rule = match instance.rule {
        A1 => {
            let [left, right] = halves(space, function, instance)
                .map(|half| space.prove(Rule::ArrowE(half, argument, with.clone())));
            Rule::SumI(left, right)
        }
        A2 => {
            let [left, right] = halves(space, argument, instance);
            let left_type = space.type_of(left);
            let right_type = space.type_of(right);
            let only_left = |space: &mut Workspace, atom, beta| {
                space
                    .types
                    .coefficient(right_type, atom)
                    .is_none()
                    .then_some(beta)
            };
            let left_with = instances.reweighted(space, left_type, only_left);
            let right_with = instances.reweighted(space, right_type, |_, _, beta| Some(beta));
            Rule::SumI(
                space.arrow_e(function, left, left_with),
                space.arrow_e(function, right, right_with),
            )
        }
        A3 | A5 => {
            let (alpha, inner) = unscale(space, function);
            let applied = space.prove(Rule::ArrowE(inner, argument, with.clone()));
            if instance.rule == A3 {
                Rule::ScaleI(applied, alpha)
            } else {
                Rule::ZeroI(applied)
            }
        }
        A4 | A6 => {
            let (alpha, inner) = unscale(space, argument);
            let with = instances.reweighted(space, space.type_of(inner), |space, _, beta| {
                space.divide(beta, alpha)
            });
            let applied = space.arrow_e(function, inner, with);
            if instance.rule == A4 {
                Rule::ScaleI(applied, alpha)
            } else {
                Rule::ZeroI(applied)
            }
        }
        _ => {
            let abstraction = specialise(space, function, &with[0].1);
            let Rule::ArrowI(body, name, _) = space.rule(abstraction) else {
                unreachable!("all quantifiers are instantiated")
            };
            let mut substitution = Substitution::default();
            substitution.set_term(space, name, argument);
            return substitution.apply(space, body);
        }
    };
    space.prove(rule)
}
