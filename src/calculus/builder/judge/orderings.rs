//! The rules of `⊒`, and equivalences.

use super::linear::{System, Weights};
use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, best, gave_up, lookup, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::infer::order;
use crate::calculus::builder::proof::orderings::order_by_zeros;
use crate::calculus::builder::proof::{Conclusion, Proof, Rule};
use crate::calculus::source::{Instances, RuleName};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::scalar::Scalar;

impl Judge<'_> {
    pub(super) fn equivalence(
        &mut self,
        premises: &[Proof],
        [left, right]: [Type; 2],
        only: Option<RuleName>,
    ) -> Attempt {
        if only.is_some_and(|rule| !matches!(rule, RuleName::Equiv | RuleName::Module)) {
            return Err(LineError::Shape);
        }
        if premises.iter().any(|&premise| {
            !matches!(
                self.space().conclusion(premise),
                Conclusion::Equivalence(..)
            )
        }) {
            return wrong(
                Reason::WrongPremise,
                "an equivalence rests on nothing but equivalences",
            );
        }
        if left != right {
            let fault =
                Diagnostic::invalid(Reason::NotEquivalent, "the two types are not equivalent");
            return Err(LineError::Wrong(self.contrasted(
                fault,
                [left, right].map(Item::Type),
                ["left", "right"],
            )));
        }
        Ok(Step::unnamed(Rule::Module(left, right)))
    }

    pub(super) fn ordering(
        &mut self,
        goal: Goal,
        premises: &[Proof],
        sides: [Type; 2],
        only: Option<RuleName>,
    ) -> Attempt {
        use RuleName::*;
        let count = |is_kind: fn(Conclusion) -> bool| {
            premises
                .iter()
                .filter(|&&premise| is_kind(self.inference.space.conclusion(premise)))
                .count()
        };
        let rules: &[_] = match (
            count(|it| matches!(it, Conclusion::Typing(..))),
            count(|it| matches!(it, Conclusion::Ordering { .. })),
            premises.len(),
        ) {
            (.., 0)
                if only.is_none()
                    && order_by_zeros(self.space(), sides[0], sides[1]).is_none()
                    && sides[0] != sides[1] =>
            {
                return self.ordering_leaf(goal, sides);
            }
            (.., 0) => &[OrderRefl, OrderZero],
            (2, 0, 2) => &[OrderFactor],
            (0, 1, 1) if only.is_none() && self.space().sides(premises[0]) == sides => {
                let same = self.space().prove(Rule::OrderRefl(sides[1]));
                return Ok(Step::unnamed(Rule::OrderTrans(premises[0], same)));
            }
            (0, 1, 1) => &[OrderForall, OrderArrow, OrderSum, OrderScale],
            (0, orderings, all) if orderings == all => &[OrderTrans],
            _ if only.is_some() => &[],
            _ => {
                return wrong(
                    Reason::WrongPremise,
                    "an ordering rests on two typings of one term, or on orderings",
                );
            }
        };
        best(
            rules
                .iter()
                .filter(|&&rule| only.is_none_or(|only| only == rule))
                .map(|&rule| match rule {
                    OrderRefl => self.concluding(goal, Rule::OrderRefl(sides[0]), rule),
                    OrderZero => self.concluding(goal, Rule::OrderZero(sides[0], sides[1]), rule),
                    OrderFactor => best([[0, 1], [1, 0]].map(|[left, right]| {
                        self.order_factor(goal, [premises[left], premises[right]], sides)
                    })),
                    OrderTrans => self.order_trans(goal, premises, sides[0]),
                    OrderSum => self.order_sum(goal, premises[0], sides),
                    OrderScale => self.order_scale(goal, premises[0], sides),
                    OrderArrow => self.order_arrow(goal, premises[0], sides),
                    _ => {
                        let above = self.space().sides(premises[0]);
                        if !above
                            .iter()
                            .chain(&sides)
                            .all(|&ty| self.types().is_unit(ty))
                        {
                            return Err(LineError::Shape);
                        }
                        self.forall_i(goal, premises[0], &above, &sides, rule)
                    }
                }),
        )
    }

    /// Why no context gives `upper ⊒ lower`, if that is known.
    pub fn impossible(&mut self, [upper, lower]: [Type; 2]) -> Option<String> {
        if let Some(atom) = order::obstacle(self.types(), upper, lower, &mut Default::default()) {
            return Some(format!(
                "the summand {} has no counterpart on the right, and `⊒` never removes one",
                self.show_type(atom)
            ));
        }
        let types = self.types();
        let [above, below] = [upper, lower].map(|ty| {
            types
                .entries(ty)
                .into_iter()
                .fold(Scalar::ZERO, |total, (weight, _)| {
                    types.scalars_mut().add(total, weight)
                })
        });
        let [shown, other] =
            [above, below].map(|total| self.printer.scalar(self.inference.space, total));
        (above != below).then(|| format!("the coefficients add up to {shown} on the left and to {other} on the right, and `⊒` keeps their sum"))
    }

    fn ordering_leaf(&mut self, goal: Goal, sides: [Type; 2]) -> Attempt {
        if let Some(proof) = self.cited(goal, goal.conclusion) {
            let same = self.space().prove(Rule::OrderRefl(sides[1]));
            return Ok(Step::unnamed(Rule::OrderTrans(proof, same)));
        }
        if let Some(cause) = self.impossible(sides) {
            return wrong(
                Reason::Impossible,
                format!("this ordering never holds: {cause}"),
            );
        }
        let Some(proof) = self.witness(goal.derivation, goal.available, sides) else {
            return Err(LineError::Open(
                Diagnostic::invalid(Reason::NotProved, "no witness of this ordering was found")
                    .hint("write its derivation above it"),
            ));
        };
        Ok(Step::unnamed(self.space().rule(proof)).with([Shortcut::Inferred]))
    }

    /// A derivation of an ordering, under the file's assumptions and some more.
    pub fn witness(
        &mut self,
        derivation: &crate::calculus::source::Derivation,
        available: &[(crate::trusted::names::Name, Type)],
        [upper, lower]: [Type; 2],
    ) -> Option<Proof> {
        let locals = available
            .iter()
            .copied()
            .filter(|&(name, ty)| self.ambient(derivation, name) != Some(ty))
            .collect();
        order::witness_under(&mut self.inference, locals, upper, lower).filter(|&proof| {
            self.inference
                .space
                .context(proof)
                .iter()
                .all(|&(name, ty)| {
                    lookup(available, name).or(self.ambient(derivation, name)) == Some(ty)
                })
        })
    }

    /// The scalars after `with`, or else those with which each list of parts adds up to its side.
    fn weights(
        &mut self,
        goal: Goal,
        rule: RuleName,
        parts: [&[Type]; 2],
        sides: [Type; 2],
    ) -> Attempt<Vec<Scalar>> {
        match &goal.line.with {
            Some(Instances::Scalars(given)) if given.len() == parts[0].len() => {
                return Ok(given.clone());
            }
            Some(_) => {
                return wrong(
                    Reason::With,
                    format!(
                        "{rule} takes {} after `with`",
                        crate::diagnostic::counted(parts[0].len(), "scalar")
                    ),
                );
            }
            None => {}
        }
        let mut system = System::new(parts[0].len());
        parts
            .into_iter()
            .zip(sides)
            .for_each(|(parts, side)| system.combination(self.inference.space, parts, side));
        match system.solve(self.space()) {
            Weights::Found(weights) => Ok(weights),
            Weights::Unknown => gave_up(rule, &format!("give the scalars: `by {rule} with …`")),
            Weights::Impossible => {
                let gives = if rule == RuleName::OrderFactor {
                    "(α+β)·T ⊒ α·T + β·T'"
                } else {
                    "α·S ⊒ α·T"
                };
                wrong(
                    Reason::WrongType,
                    format!("{rule} gives `{gives}`, and no scalars make that this line"),
                )
            }
        }
    }

    fn order_factor(&mut self, goal: Goal, [left, right]: [Proof; 2], sides: [Type; 2]) -> Attempt {
        let (term, one) = self.space().typing(left);
        let (other_term, other) = self.space().typing(right);
        if term != other_term {
            let fault = Diagnostic::invalid(
                Reason::WrongTerm,
                "orderFactor needs two typings of one term",
            );
            return Err(LineError::Wrong(self.contrasted(
                fault,
                [term, other_term].map(Item::Term),
                ["one", "the other"],
            )));
        }
        let weights = self.weights(
            goal,
            RuleName::OrderFactor,
            [&[one, one], &[one, other]],
            sides,
        )?;
        self.concluding(
            goal,
            Rule::OrderFactor(left, right, weights[0], weights[1]),
            RuleName::OrderFactor,
        )
    }

    fn order_scale(&mut self, goal: Goal, premise: Proof, sides: [Type; 2]) -> Attempt {
        let [upper, lower] = self.space().sides(premise);
        let weights = self.weights(goal, RuleName::OrderScale, [&[upper], &[lower]], sides)?;
        self.concluding(
            goal,
            Rule::OrderScale(premise, weights[0]),
            RuleName::OrderScale,
        )
    }

    fn order_trans(&mut self, goal: Goal, premises: &[Proof], upper: Type) -> Attempt {
        let space = self.space();
        let mut left = premises.to_vec();
        let mut reached = upper;
        let mut chain = None;
        while !left.is_empty() {
            crate::trusted::limits::spend(left.len());
            // A link that goes nowhere must be taken while its type is in hand.
            let fitting = (0..left.len()).filter(|&index| space.sides(left[index])[0] == reached);
            let Some(index) = fitting.min_by_key(|&index| space.sides(left[index])[1] != reached)
            else {
                return wrong(
                    Reason::WrongType,
                    format!(
                        "orderTrans needs a premise that starts at {}",
                        self.show_type(reached)
                    ),
                );
            };
            let link = left.remove(index);
            reached = space.sides(link)[1];
            chain =
                Some(chain.map_or(link, |earlier| space.prove(Rule::OrderTrans(earlier, link))));
        }
        let rule = space.rule(chain.expect("there are two premises"));
        Ok(self
            .concluding(goal, rule, RuleName::OrderTrans)?
            .times(premises.len() - 1))
    }

    fn order_sum(&mut self, goal: Goal, premise: Proof, sides: [Type; 2]) -> Attempt {
        let given = self.given_types(goal);
        let above = self.space().sides(premise);
        let types = self.types();
        let minus_one = types.scalars_mut().negated(Scalar::ONE);
        let difference = types.combine(&[(Scalar::ONE, sides[0]), (minus_one, above[0])]);
        // With coefficient 0, whatever both sides have can be added.
        let added: Vec<_> = types
            .entries(difference)
            .into_iter()
            .filter(|&(weight, atom)| {
                weight != Scalar::ZERO
                    || sides
                        .iter()
                        .all(|&side| types.coefficient(side, atom).is_some())
            })
            .collect();
        let added = match given.ok().flatten().as_deref() {
            Some(&[given]) => given,
            _ if added.is_empty() => return Err(LineError::Shape),
            _ => self.types().combine(&added),
        };
        self.concluding(goal, Rule::OrderSum(premise, added), RuleName::OrderSum)
    }

    fn order_arrow(&mut self, goal: Goal, premise: Proof, sides: [Type; 2]) -> Attempt {
        let above = self.space().sides(premise);
        let mut rest = sides[0];
        let mut domains = Vec::new();
        while let Some((domain, codomain)) = self
            .types()
            .as_arrow(rest)
            .filter(|_| domains.is_empty() || rest != above[0])
        {
            crate::trusted::limits::spend(1);
            domains.push(domain);
            rest = codomain;
        }
        domains.truncate(if rest == above[0] { domains.len() } else { 1 });
        let mut of = premise;
        let mut last = None;
        let mut discharged = Vec::new();
        for &domain in domains.iter().rev() {
            let is_dropped = |&&(name, ty): &&(_, Type)| {
                ty == domain
                    && goal
                        .context
                        .and_then(|own| lookup(own, name))
                        .or(self.ambient(goal.derivation, name))
                        != Some(ty)
            };
            let name = self
                .inference
                .space
                .context(of)
                .iter()
                .find(is_dropped)
                .map(|&(name, _)| name)
                .unwrap_or_else(|| {
                    let like = self.space().names.intern("x");
                    self.space().fresh(like)
                });
            discharged.push(name);
            of = self
                .space()
                .prove(last.insert(Rule::OrderArrow(of, name, domain)).clone());
        }
        let step = self.concluding(goal, last.ok_or(LineError::Shape)?, RuleName::OrderArrow)?;
        Ok(Step { discharged, ..step }.times(domains.len()))
    }
}
