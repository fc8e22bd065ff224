//! Holding what follows `with` against the rule that a line uses.

use super::view::{Derivations, Use};
use crate::calculus::source::{Instances, TypeExpr};
use crate::trusted::calculus::scalar::Scalar;

/// Whether a step was given what is written. A list of types may stop short, since the rest can be found.
pub fn agree<D: Derivations>(derivations: &mut D, written: &Instances, step: D::Step) -> bool {
    let Some(rule) = derivations.rule(step) else {
        return false;
    };
    match written {
        Instances::Types(types) => read_all(derivations, types).is_some_and(|types| match rule {
            Use::ForallE(_, used) => used.starts_with(&types),
            Use::ArrowE(.., with) => with.iter().all(|(_, used)| used.starts_with(&types)),
            Use::ForallI(_, names) | Use::OrderForall(names) => {
                let variables: Vec<_> = names
                    .into_iter()
                    .map(|name| derivations.variable(name))
                    .collect();
                variables.starts_with(&types)
            }
            Use::OrderSum(added) => types == [added],
            _ => false,
        }),
        Instances::Scalars(scalars) => {
            let scalars: Vec<_> = scalars
                .iter()
                .map(|&scalar| derivations.read_scalar(scalar))
                .collect();
            match rule {
                Use::OrderFactor(weights) => scalars == weights,
                Use::OrderScale(weight) => scalars == [weight],
                _ => scalings(derivations, step, scalars.len()) == scalars,
            }
        }
        Instances::Pairs(pairs) => {
            let Use::ArrowE(.., used) = rule else {
                return false;
            };
            let read = |(weight, types): &(Scalar, Vec<TypeExpr>)| {
                Some((
                    derivations.read_scalar(*weight),
                    read_all(derivations, types)?,
                ))
            };
            let Some(pairs) = pairs.iter().map(read).collect::<Option<Vec<_>>>() else {
                return false;
            };
            let [pairs, used] = [pairs, used].map(|list| merged(derivations, list));
            pairs.len() == used.len() && pairs.iter().all(|pair| used.contains(pair))
        }
    }
}

fn read_all<D: Derivations>(derivations: &mut D, types: &[TypeExpr]) -> Option<Vec<D::Type>> {
    types
        .iter()
        .map(|ty| derivations.read_type(ty).ok())
        .collect()
}

/// The scalars of the last uses of αI, outermost first.
fn scalings<D: Derivations>(derivations: &mut D, mut step: D::Step, most: usize) -> Vec<Scalar> {
    let mut scalars = Vec::new();
    while scalars.len() < most {
        step = match derivations.rule(step) {
            Some(Use::ScaleI(of, scalar)) => {
                scalars.push(scalar);
                of
            }
            Some(Use::Equiv(of)) if !scalars.is_empty() => of,
            _ => break,
        };
    }
    scalars
}

/// Each list of types once, with the sum of its weights.
fn merged<D: Derivations>(
    derivations: &mut D,
    pairs: Vec<(Scalar, Vec<D::Type>)>,
) -> Vec<(Scalar, Vec<D::Type>)> {
    let mut merged: Vec<(Scalar, Vec<D::Type>)> = Vec::new();
    for (weight, types) in pairs {
        crate::trusted::limits::spend(merged.len());
        match merged.iter_mut().find(|(_, own)| *own == types) {
            Some((total, _)) => *total = derivations.add_scalars(*total, weight),
            None => merged.push((weight, types)),
        }
    }
    merged
}
