//! Moving an ordering that arose under a `λ` through `∀I`, `∀E` and `→E`.
//!
//! Such an ordering changes atoms by congruence, inside sums and scalars. Each of the three rules
//! is linear in the type, so it acts on those atoms one by one.

use super::inversion::{combined, quantified, specialise};
use super::substitute::Substitution;
use crate::calculus::builder::egraph::{Type, With};
use crate::calculus::builder::proof::orderings::{order_by_zeros, order_chain, order_within};
use crate::calculus::builder::proof::{Proof, Rule, Workspace};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;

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

type Moved = Result<Proof, Obstacle>;

/// `S ⊒ T`, from two typings of one term where `S` has no atom that `T` lacks: by zero
/// summands if that is all, and otherwise as `(0 + 1)·S ⊒ 0·S + 1·T`.
pub fn order_by_retyping(space: &mut Workspace, again: Proof, before: Proof) -> Option<Proof> {
    let upper = space.type_of(again);
    let lower = space.type_of(before);
    space.types.is_supported_by(upper, lower).then(|| {
        order_by_zeros(space, upper, lower).unwrap_or_else(|| {
            space.prove(Rule::OrderFactor(again, before, Scalar::ZERO, Scalar::ONE))
        })
    })
}

fn map_order(
    space: &mut Workspace,
    order: Proof,
    on_type: &impl Fn(&mut Workspace, Type) -> Type,
    on_atoms: &impl Fn(&mut Workspace, Proof) -> Moved,
) -> Moved {
    descend(|| {
        let rule = match space.rule(order) {
            Rule::OrderSum(of, rest) => Rule::OrderSum(
                map_order(space, of, on_type, on_atoms)?,
                on_type(space, rest),
            ),
            Rule::OrderScale(of, alpha) => {
                Rule::OrderScale(map_order(space, of, on_type, on_atoms)?, alpha)
            }
            Rule::OrderTrans(first, second) => Rule::OrderTrans(
                map_order(space, first, on_type, on_atoms)?,
                map_order(space, second, on_type, on_atoms)?,
            ),
            Rule::OrderArrow(..) | Rule::OrderForall(..) => return on_atoms(space, order),
            _ => {
                unreachable!("any other ordering adds no atom, and the retyped term is its witness")
            }
        };
        Ok(space.prove(rule))
    })
}

/// Through the `ForallI` or `ForallE` that ends `typing`.
pub fn order_requantified(space: &mut Workspace, typing: Proof, order: Proof) -> Moved {
    match space.rule(typing) {
        Rule::ForallI(_, names) => map_order(
            space,
            order,
            &|space, ty| space.quantify(ty, &names),
            &|space, atoms| Ok(quantified(space, atoms, &names)),
        ),
        Rule::ForallE(_, values) => {
            let on_type = |space: &mut Workspace, ty| {
                let instances = space.types.instances(ty, &values);
                space.types.combine(&instances)
            };
            map_order(space, order, &on_type, &|space, atoms| {
                Ok(specialise(space, atoms, &values))
            })
        }
        _ => unreachable!("expected a rule for quantifiers"),
    }
}

/// From an ordering of function types, the ordering of their results on an argument.
pub fn order_applied(space: &mut Workspace, order: Proof, argument: Proof, with: &With) -> Moved {
    let on_type = |space: &mut Workspace, ty| {
        let results = space.types.results(ty, with);
        space.types.combine(&results)
    };
    map_order(space, order, &on_type, &|space, atoms| {
        let orders = with
            .iter()
            .map(|(_, values)| order_of_result(space, atoms, values, argument))
            .collect::<Result<Vec<_>, _>>()?;
        let mut links = Vec::new();
        for (index, &order) in orders.iter().enumerate() {
            // The summands before this one are on the lower side already.
            let others = with
                .iter()
                .zip(&orders)
                .enumerate()
                .filter(|&(other, _)| other != index);
            let rest: Vec<_> = others
                .map(|(other, ((beta, _), &order))| {
                    (*beta, space.sides(order)[usize::from(other < index)])
                })
                .collect();
            links.push(order_within(space, order, with[index].0, &rest));
        }
        Ok(order_chain(space, links).expect("an argument has a summand"))
    })
}

/// If the witness uses the abstraction's variable, a summand of the argument takes its place.
fn order_of_result(space: &mut Workspace, atoms: Proof, values: &[Type], argument: Proof) -> Moved {
    let instance = specialise(space, atoms, values);
    let Rule::OrderArrow(order, name, domain) = space.rule(instance) else {
        unreachable!("all quantifiers are instantiated")
    };
    if !space.assumes(order, name) {
        return Ok(order);
    }
    let summands = combined(space, argument, true);
    let (_, stand_in) = summands
        .into_iter()
        .find(|&(_, summand)| space.type_of(summand) == domain)
        .ok_or(Obstacle::NeedsBoundVariable)?;
    let mut substitution = Substitution::default();
    substitution.set_term(space, name, stand_in);
    Ok(substitution.apply(space, order))
}
