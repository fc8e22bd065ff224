//! The sixteen rules, acting on the derivation of a redex.

use super::carry::{Refinement, Retyped};
use super::steps::Instance;
use super::substitute::Substitution;
use crate::egraph::{Type, With};
use crate::proof::{Proof, Rule, Workspace};
use crate::trusted::certificate::RewriteRule::*;
use crate::trusted::scalar::Scalar;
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

impl Workspace {
    pub(super) fn instances_of(&mut self, function: Proof, with: &With) -> Instances {
        let mut groups: HashMap<Type, Pairs> = HashMap::new();
        for pair in with.iter() {
            groups
                .entry(self.types.domain_at(self.type_of(function), &pair.1))
                .or_default()
                .push(pair.clone());
        }
        Instances(groups)
    }

    /// `last` is the exposed last rule of `before`.
    pub(super) fn retype_root(&mut self, before: Proof, last: Rule, instance: Instance) -> Retyped {
        let kept = |after| Retyped { after, refinement: None };
        match last {
            Rule::ScaleI(of, alpha) => kept(self.elementary(alpha, of, instance)),
            Rule::ArrowE(function, argument, with) => {
                let after = self.application(function, argument, &with, instance);
                if self.type_of(after) == self.type_of(before) {
                    return kept(after);
                }
                // Only a split instantiation comes here. Without it, the redex has a type that it keeps.
                let unsplit: With =
                    self.instances_of(function, &with).unsplit(self, self.type_of(argument)).into();
                let after = self.application(function, argument, &unsplit, instance);
                let again = self.prove(Rule::ArrowE(function, argument, unsplit));
                let order =
                    self.order_by_retyping(again, before).expect("fewer instances give fewer results");
                self.refined(before, after, Refinement { again, order })
            }
            _ => self.factorisation(before, instance),
        }
    }

    fn refined(&self, before: Proof, after: Proof, refinement: Refinement) -> Retyped {
        Retyped {
            after,
            refinement: Some(refinement).filter(|_| self.type_of(after) != self.type_of(before)),
        }
    }

    fn halves(&mut self, sum: Proof, instance: Instance) -> [Proof; 2] {
        self.cut(sum, instance.part.expect("this rule cuts a sum"))
    }

    fn elementary(&mut self, alpha: Scalar, of: Proof, instance: Instance) -> Proof {
        let rule = match instance.rule {
            E1 => Rule::ZeroI(of),
            E2 | E3 => return of,
            E4 => {
                let (beta, inner) = self.unscale(of);
                Rule::ScaleI(inner, self.types.scalars_mut().mul(alpha, beta))
            }
            _ => {
                let [left, right] =
                    self.halves(of, instance).map(|half| self.prove(Rule::ScaleI(half, alpha)));
                Rule::SumI(left, right)
            }
        };
        self.prove(rule)
    }

    /// The reduct keeps the type of the left copy.
    fn factorisation(&mut self, before: Proof, instance: Instance) -> Retyped {
        let [left, right] = self.halves(before, instance);
        let (after, right_again, order) = if instance.rule == F4 {
            let (_, inhabitant) = self.unscale(right);
            (left, Rule::ZeroI(left), Rule::OrderZero(self.type_of(left), self.type_of(inhabitant)))
        } else {
            let (alpha, kept) = if instance.rule == F3 { (Scalar::ONE, left) } else { self.unscale(left) };
            let (beta, other) = if instance.rule == F1 { self.unscale(right) } else { (Scalar::ONE, right) };
            let total = self.types.scalars_mut().add(alpha, beta);
            let right_again = if instance.rule == F1 { Rule::ScaleI(kept, beta) } else { self.rule(kept) };
            (self.prove(Rule::ScaleI(kept, total)), right_again, Rule::OrderFactor(kept, other, alpha, beta))
        };
        let right_again = self.prove(right_again);
        let refinement =
            Refinement { again: self.prove(Rule::SumI(left, right_again)), order: self.prove(order) };
        self.refined(before, after, refinement)
    }

    /// The reduct's derivation, keeping as much of a split instantiation as the rule allows.
    fn application(&mut self, function: Proof, argument: Proof, with: &With, instance: Instance) -> Proof {
        let instances = self.instances_of(function, with);
        let rule = match instance.rule {
            A1 => {
                let [left, right] = self
                    .halves(function, instance)
                    .map(|half| self.prove(Rule::ArrowE(half, argument, with.clone())));
                Rule::SumI(left, right)
            }
            A2 => {
                let [left, right] = self.halves(argument, instance);
                let (left_type, right_type) = (self.type_of(left), self.type_of(right));
                let only_left = |space: &mut Self, atom, beta| {
                    space.types.coefficient(right_type, atom).is_none().then_some(beta)
                };
                let (left_with, right_with) = (
                    instances.reweighted(self, left_type, only_left),
                    instances.reweighted(self, right_type, |_, _, beta| Some(beta)),
                );
                Rule::SumI(self.arrow_e(function, left, left_with), self.arrow_e(function, right, right_with))
            }
            A3 | A5 => {
                let (alpha, inner) = self.unscale(function);
                let applied = self.prove(Rule::ArrowE(inner, argument, with.clone()));
                if instance.rule == A3 { Rule::ScaleI(applied, alpha) } else { Rule::ZeroI(applied) }
            }
            A4 | A6 => {
                let (alpha, inner) = self.unscale(argument);
                let with = instances
                    .reweighted(self, self.type_of(inner), |space, _, beta| space.divide(beta, alpha));
                let applied = self.arrow_e(function, inner, with);
                if instance.rule == A4 { Rule::ScaleI(applied, alpha) } else { Rule::ZeroI(applied) }
            }
            _ => {
                let abstraction = self.specialise(function, &with[0].1);
                let Rule::ArrowI(body, name, _) = self.rule(abstraction) else {
                    unreachable!("all quantifiers are instantiated")
                };
                let mut substitution = Substitution::default();
                substitution.set_term(self, name, argument);
                return substitution.apply(self, body);
            }
        };
        self.prove(rule)
    }
}
