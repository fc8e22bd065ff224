//! Moving an ordering that arose under a `λ` through `∀I`, `∀E` and `→E`.
//!
//! Such an ordering changes atoms by congruence, inside sums and scalars. Each of the three rules
//! is linear in the type, so it acts on those atoms one by one.

use super::carry::Obstacle;
use super::substitute::Substitution;
use crate::egraph::{Type, With};
use crate::proof::{Proof, Rule, Workspace};
use crate::trusted::limits::descend;

type Moved = Result<Proof, Obstacle>;

impl Workspace {
    fn map_order(
        &mut self,
        order: Proof,
        on_type: &impl Fn(&mut Self, Type) -> Type,
        on_atoms: &impl Fn(&mut Self, Proof) -> Moved,
    ) -> Moved {
        descend(|| {
            let rule = match self.rule(order) {
                Rule::OrderSum(of, rest) => {
                    Rule::OrderSum(self.map_order(of, on_type, on_atoms)?, on_type(self, rest))
                }
                Rule::OrderScale(of, alpha) => {
                    Rule::OrderScale(self.map_order(of, on_type, on_atoms)?, alpha)
                }
                Rule::OrderTrans(first, second) => Rule::OrderTrans(
                    self.map_order(first, on_type, on_atoms)?,
                    self.map_order(second, on_type, on_atoms)?,
                ),
                Rule::OrderArrow(..) | Rule::OrderForall(..) => return on_atoms(self, order),
                _ => unreachable!("any other ordering adds no atom, and the retyped term is its witness"),
            };
            Ok(self.prove(rule))
        })
    }

    /// Through the `ForallI` or `ForallE` that ends `typing`.
    pub(super) fn order_requantified(&mut self, typing: Proof, order: Proof) -> Moved {
        match self.rule(typing) {
            Rule::ForallI(_, names) => {
                self.map_order(order, &|space, ty| space.quantify(ty, &names), &|space, atoms| {
                    Ok(space.quantified(atoms, &names))
                })
            }
            Rule::ForallE(_, values) => {
                let on_type = |space: &mut Self, ty| {
                    let instances = space.types.instances(ty, &values);
                    space.types.combine(&instances)
                };
                self.map_order(order, &on_type, &|space, atoms| Ok(space.specialise(atoms, &values)))
            }
            _ => unreachable!("expected a rule for quantifiers"),
        }
    }

    /// From an ordering of function types, the ordering of their results on an argument.
    pub(super) fn order_applied(&mut self, order: Proof, argument: Proof, with: &With) -> Moved {
        let on_type = |space: &mut Self, ty| {
            let results = space.types.results(ty, with);
            space.types.combine(&results)
        };
        self.map_order(order, &on_type, &|space, atoms| {
            let orders = with
                .iter()
                .map(|(_, values)| space.order_of_result(atoms, values, argument))
                .collect::<Result<Vec<_>, _>>()?;
            let mut links = Vec::new();
            for (index, &order) in orders.iter().enumerate() {
                // The summands before this one are on the lower side already.
                let others = with.iter().zip(&orders).enumerate().filter(|&(other, _)| other != index);
                let rest: Vec<_> = others
                    .map(|(other, ((beta, _), &order))| {
                        (*beta, space.sides(order)[usize::from(other < index)])
                    })
                    .collect();
                links.push(space.order_within(order, with[index].0, &rest));
            }
            Ok(space.order_chain(links).expect("an argument has a summand"))
        })
    }

    /// If the witness uses the abstraction's variable, a summand of the argument takes its place.
    fn order_of_result(&mut self, atoms: Proof, values: &[Type], argument: Proof) -> Moved {
        let instance = self.specialise(atoms, values);
        let Rule::OrderArrow(order, name, domain) = self.rule(instance) else {
            unreachable!("all quantifiers are instantiated")
        };
        if !self.assumes(order, name) {
            return Ok(order);
        }
        let summands = self.combined(argument, true);
        let (_, stand_in) = summands
            .into_iter()
            .find(|&(_, summand)| self.type_of(summand) == domain)
            .ok_or(Obstacle::NeedsBoundVariable)?;
        let mut substitution = Substitution::default();
        substitution.set_term(self, name, stand_in);
        Ok(substitution.apply(self, order))
    }
}
