//! Building orderings from others, and taking them apart.

use super::{Proof, Rule, Workspace};
use crate::calculus::builder::egraph::{Entry, Type};
use crate::trusted::calculus::scalar::Scalar;

/// `weight·S + rest ⊒ weight·T + rest`, from `S ⊒ T`.
pub fn order_within(
    space: &mut Workspace,
    mut order: Proof,
    weight: Scalar,
    rest: &[Entry],
) -> Proof {
    if weight != Scalar::ONE {
        order = space.prove(Rule::OrderScale(order, weight));
    }
    if !rest.is_empty() {
        let rest = space.types.combine(rest);
        order = space.prove(Rule::OrderSum(order, rest));
    }
    order
}

/// `S ⊒ T`, if `T` is `S` with more zero summands.
pub fn order_by_zeros(space: &mut Workspace, upper: Type, lower: Type) -> Option<Proof> {
    let extra: Vec<_> = space
        .types
        .entries(lower)
        .into_iter()
        .map(|(_, atom)| atom)
        .filter(|&atom| space.types.coefficient(upper, atom).is_none())
        .collect();
    let extra = (!extra.is_empty()).then(|| space.types.sum(&extra))?;
    Some(space.prove(Rule::OrderZero(upper, extra))).filter(|&order| space.sides(order)[1] == lower)
}

/// The uses of `OrderZero` and `OrderFactor` in an ordering, which its congruences only move.
pub fn generators(space: &Workspace, order: Proof) -> Vec<Rule> {
    let mut found = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    let mut pending = vec![order];
    while let Some(order) = pending.pop() {
        match space.rule(order) {
            _ if !seen.insert(order) => {}
            rule @ (Rule::OrderZero(..) | Rule::OrderFactor(..)) => found.push(rule),
            rule => pending.extend(rule.premises().into_iter().rev()),
        }
    }
    found
}

/// Orderings joined end to end.
pub fn order_chain(space: &mut Workspace, links: impl IntoIterator<Item = Proof>) -> Option<Proof> {
    links
        .into_iter()
        .reduce(|first, second| space.prove(Rule::OrderTrans(first, second)))
}
