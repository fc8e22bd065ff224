//! The lines that keep their term: `≡`, `∀I` and `∀E`.

use super::matching::{Matcher, values_of};
use super::state::{Attempt, Goal, Judge, LineError, Step, best, gave_up, wrong};
use crate::calculus::builder::egraph::{ENode, Type, Types};
use crate::calculus::builder::proof::{Proof, Rule};
use crate::calculus::source::{Instances, RuleName, TypeExpr};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::names::{Name, Sort};
use hashbrown::HashSet;

/// The quantifiers that all the summands start with, as far as their sorts agree.
fn common_quantifiers(types: &Types, ty: Type) -> Vec<Name> {
    let mut prefixes = types
        .entries(ty)
        .into_iter()
        .map(|(_, atom)| types.strip(atom, usize::MAX).0);
    let first = prefixes.next().unwrap_or_default();
    prefixes.fold(first, |mut common, own| {
        common.truncate(
            common
                .iter()
                .zip(&own)
                .take_while(|(a, b)| a.sort() == b.sort())
                .count(),
        );
        common
    })
}

fn depth(types: &Types, ty: Type) -> usize {
    types
        .entries(ty)
        .into_iter()
        .map(|(_, atom)| types.strip(atom, usize::MAX).0.len())
        .min()
        .unwrap_or(0)
}

impl Judge<'_> {
    pub(super) fn same_term(
        &mut self,
        goal: Goal,
        premise: Proof,
        ty: Type,
        only: Option<RuleName>,
    ) -> Attempt {
        let above = self.space().type_of(premise);
        let is_annotated = |count: fn(&crate::calculus::source::Term) -> usize| {
            goal.term.map(count)
                > self
                    .written_steps
                    .get(&premise)
                    .map(|step| &step.term)
                    .map(count)
        };
        let order = match (
            is_annotated(|term| term.instances().len()),
            depth(&self.inference.space.types, ty) > depth(&self.inference.space.types, above),
        ) {
            (true, _) => [RuleName::ForallE, RuleName::Equiv, RuleName::ForallI],
            _ if above == ty && goal.line.with.is_none() => {
                [RuleName::Equiv, RuleName::ForallE, RuleName::ForallI]
            }
            (_, true) => [RuleName::ForallI, RuleName::ForallE, RuleName::Equiv],
            _ => [RuleName::ForallE, RuleName::Equiv, RuleName::ForallI],
        };
        best(
            order
                .into_iter()
                .filter(|&rule| only.is_none_or(|only| only == rule))
                .map(|rule| match rule {
                    RuleName::ForallI => {
                        self.forall_i(goal, premise, &[above], &[ty], RuleName::ForallI)
                    }
                    RuleName::ForallE => self.forall_e(goal, premise, ty),
                    _ if above == ty => Ok(Step::new(Rule::Equiv(premise), rule)),
                    _ => {
                        let fault = Diagnostic::invalid(
                            Reason::WrongType,
                            "the term stays the same, and the two types are not equivalent",
                        );
                        Err(LineError::Wrong(self.contrasted(
                            fault,
                            [above, ty].map(Item::Type),
                            ["the premise has", "the line has"],
                        )))
                    }
                }),
        )
    }

    pub(super) fn written_types(&mut self, written: &[&TypeExpr]) -> Attempt<Vec<Type>> {
        written
            .iter()
            .map(|ty| {
                self.reader
                    .ty(self.inference.space, ty)
                    .map_err(LineError::Wrong)
            })
            .collect()
    }

    /// The types after `with`, if any.
    pub(super) fn given_types(&mut self, goal: Goal) -> Attempt<Option<Vec<Type>>> {
        match &goal.line.with {
            None => Ok(None),
            Some(Instances::Types(types)) => self
                .written_types(&types.iter().collect::<Vec<_>>())
                .map(Some),
            Some(_) => wrong(Reason::With, "this rule takes a list of types after `with`"),
        }
    }

    /// `ForallI` or `OrderForall`, from the sides of the premise to those of the line.
    pub(super) fn forall_i(
        &mut self,
        goal: Goal,
        premise: Proof,
        above: &[Type],
        below: &[Type],
        rule: RuleName,
    ) -> Attempt {
        let hints = common_quantifiers(self.types(), below[0]);
        let count = depth(self.types(), below[0]).saturating_sub(depth(self.types(), above[0]));
        let sorts = |names: &[Name]| {
            names
                .iter()
                .take(count)
                .map(|name| name.sort())
                .collect::<Vec<_>>()
        };
        if count == 0
            || hints.len() < count
            || below
                .iter()
                .any(|&ty| sorts(&common_quantifiers(self.types(), ty)) != sorts(&hints))
        {
            let is_partial = self
                .types()
                .entries(below[0])
                .iter()
                .any(|&(_, atom)| self.types().as_forall(atom).is_some());
            let summands = self.types().entries(below[0]).len();
            let is_partial = is_partial
                && summands > 1
                && depth(self.types(), below[0]) == 0
                && common_quantifiers(self.types(), above[0]).is_empty()
                && above[0] != below[0]
                && goal.line.rule == Some(rule);
            return if is_partial {
                wrong(
                    Reason::WrongType,
                    format!("{rule} quantifies every summand, zero summands too"),
                )
            } else {
                Err(LineError::Shape)
            };
        }
        let types = self.types();
        if let Some((_, atom)) = above
            .iter()
            .flat_map(|&ty| types.entries(ty))
            .find(|&(_, atom)| !types.is_unit(atom))
        {
            return wrong(
                Reason::NotUnit,
                format!(
                    "{rule} quantifies unit types only, and the premise has the summand {}",
                    self.show_type(atom)
                ),
            );
        }
        let given = self.given_types(goal)?;
        let context = self.space().context(premise).clone();
        let in_context: HashSet<Name> = self
            .types()
            .free_names(context.iter().map(|&(_, ty)| ty))
            .into_iter()
            .collect();
        let in_line: HashSet<Name> = self
            .types()
            .free_names(below.iter().copied())
            .into_iter()
            .collect();

        let mut matcher = Matcher::renaming(self.inference.space);
        let unknowns: Vec<_> = hints[..count]
            .iter()
            .map(|name| matcher.unknown(name.sort()))
            .collect();
        let mut equations: Vec<_> = unknowns
            .iter()
            .zip(given.iter().flatten())
            .map(|(&unknown, &ty)| [unknown, ty])
            .collect();
        for (&above, &below) in above.iter().zip(below) {
            let instances = matcher.space().types.instances(below, &unknowns);
            equations.push([matcher.space().types.combine(&instances), above]);
        }
        let mut found: Option<Vec<Option<Name>>> = None;
        let is_free = matcher.solve(equations, &mut |space, values| {
            let name = |unknown| {
                if let ENode::Free(name) = *space.types.node(*values.get(unknown)?) {
                    Some(name)
                } else {
                    None
                }
            };
            let names: Vec<_> = unknowns.iter().map(name).collect();
            let mut seen = HashSet::new();
            let is_solution = names
                .iter()
                .flatten()
                .all(|name| !in_line.contains(name) && seen.insert(*name));
            let is_free = is_solution
                && names
                    .iter()
                    .flatten()
                    .all(|name| !in_context.contains(name));
            if is_free || (is_solution && found.is_none()) {
                found = Some(names);
            }
            is_free
        });
        if !is_free && !matcher.is_exhaustive {
            return gave_up(rule, "name the variables: `by forallI with X, Y`");
        }
        let written = goal
            .term
            .map(crate::calculus::source::Term::generalised)
            .filter(|names| names.len() >= count)
            .unwrap_or_else(|| hints.clone());
        let in_premise: HashSet<Name> = self
            .types()
            .free_names(above.iter().copied())
            .into_iter()
            .collect();
        let mut names: Vec<Name> = Vec::new();
        for (index, hint) in hints[..count].iter().enumerate() {
            let like = Some(written[index])
                .filter(|name| name.sort() == hint.sort())
                .unwrap_or(*hint);
            names.push(match &found {
                Some(found) => found[index].unwrap_or_else(|| {
                    self.unused(
                        like,
                        in_context.contains(&like)
                            || in_premise.contains(&like)
                            || names.contains(&like),
                    )
                }),
                None => like,
            });
        }
        if let Some(&(assumption, ty)) = context.iter().find(|&&(_, ty)| {
            !is_free
                && found.is_some()
                && self
                    .types()
                    .free_names([ty])
                    .iter()
                    .any(|name| names.contains(name))
        }) {
            return Err(self.held(&names, assumption, ty));
        }
        let step = self.concluding(
            goal,
            if rule == RuleName::ForallI {
                Rule::ForallI(premise, names.into())
            } else {
                Rule::OrderForall(premise, names.into())
            },
            rule,
        )?;
        if !is_free || given.is_some_and(|given| given.len() > count) {
            return wrong(
                Reason::With,
                format!("these are not the variables that {rule} quantifies here"),
            );
        }
        Ok(step.times(count))
    }

    /// The fault of generalising a variable that an assumption holds.
    pub(super) fn held(&mut self, names: &[Name], assumption: Name, ty: Type) -> LineError {
        let held = self
            .types()
            .free_names([ty])
            .into_iter()
            .find(|name| names.contains(name))
            .unwrap_or(names[0]);
        let variable = self.show_name(held);
        let assumption = self.show_name(assumption);
        let ty = self.show_type(ty);
        let fault = Diagnostic::invalid(
            Reason::FreeInContext,
            format!(
                "{variable} cannot be generalised: the context holds it, in the type {ty} of {assumption}"
            ),
        );
        LineError::Wrong(fault.hint(format!(
            "discharge {assumption} with →I first, and generalise afterwards"
        )))
    }

    /// The types that a line applies its term to, beyond those of its premise.
    pub(super) fn applied_types(
        &mut self,
        term: Option<&crate::calculus::source::Term>,
        premise: Proof,
    ) -> Vec<Type> {
        let own = term
            .map(crate::calculus::source::Term::instances)
            .unwrap_or_default();
        let earlier = self
            .written_steps
            .get(&premise)
            .map(|step| &step.term)
            .map_or(0, |term| term.instances().len());
        let new = own.get(earlier..).unwrap_or_default();
        self.written_types(new).unwrap_or_default()
    }

    /// Fails unless each type may stand for its quantifier.
    pub(super) fn fit(
        &mut self,
        rule: RuleName,
        quantifiers: &[Name],
        types: &[Type],
    ) -> Attempt<()> {
        if types.len() > quantifiers.len() {
            return wrong(
                Reason::QuantifierCount,
                format!(
                    "{rule} is given {} types, and the premise has {} quantifiers on every summand",
                    types.len(),
                    quantifiers.len()
                ),
            );
        }
        match quantifiers.iter().zip(types).find(|&(name, &ty)| {
            name.sort() == Sort::Unit && !self.inference.space.types.is_unit(ty)
        }) {
            Some((_, &ty)) => wrong(
                Reason::NotUnit,
                format!(
                    "a unit variable stands for a unit type, and {} is none; only a general variable, `%X` or 𝕏, stands for any type",
                    self.show_type(ty)
                ),
            ),
            None => Ok(()),
        }
    }

    fn forall_e(&mut self, goal: Goal, premise: Proof, ty: Type) -> Attempt {
        let above = self.space().type_of(premise);
        let quantifiers = common_quantifiers(self.types(), above);
        if quantifiers.is_empty() {
            return Err(LineError::Shape);
        }
        let given = self.given_types(goal)?;
        let applied = self.applied_types(goal.term, premise);
        let seeded = match given
            .as_ref()
            .or(Some(&applied).filter(|types| !types.is_empty()))
        {
            Some(seeds) => self
                .fit(RuleName::ForallE, &quantifiers, seeds)
                .and_then(|()| {
                    self.instance(goal, premise, ty, &quantifiers, seeds)
                        .or_else(|error| match error {
                            LineError::Wrong(_) => self.concluding(
                                goal,
                                Rule::ForallE(premise, seeds[..].into()),
                                RuleName::ForallE,
                            ),
                            other => Err(other),
                        })
                }),
            None => Err(LineError::Shape),
        };
        // An annotation that is no instance here may be one that the premise left out.
        if seeded.is_ok()
            || given.is_some()
            || (!applied.is_empty()
                && self
                    .written_steps
                    .get(&premise)
                    .map(|step| &step.term)
                    .is_some_and(|term| {
                        term.instances().len() + 1
                            == goal.term.map_or(0, |own| own.instances().len())
                    }))
        {
            return seeded;
        }
        best([seeded, self.instance(goal, premise, ty, &quantifiers, &[])])
    }

    /// Instantiates as few quantifiers as will do, the first of them with `seeds`.
    fn instance(
        &mut self,
        goal: Goal,
        premise: Proof,
        ty: Type,
        quantifiers: &[Name],
        seeds: &[Type],
    ) -> Attempt {
        let above = self.space().type_of(premise);
        let fewest = depth(self.types(), above)
            .saturating_sub(depth(self.types(), ty))
            .max(seeds.len())
            .max(1);
        let mut matcher = Matcher::new(self.inference.space);
        let unknowns: Vec<_> = seeds
            .iter()
            .copied()
            .chain(
                quantifiers[seeds.len()..]
                    .iter()
                    .map(|name| matcher.unknown(name.sort())),
            )
            .collect();
        let mut found = None;
        for unknowns in (fewest..=unknowns.len()).map(|count| &unknowns[..count]) {
            let instances = matcher.space().types.instances(above, unknowns);
            let pattern = matcher.space().types.combine(&instances);
            let mut take = |space: &mut crate::calculus::builder::proof::Workspace,
                            values: &super::matching::Values| {
                found = Some(values_of(space, unknowns, values));
                true
            };
            if matcher.solve(vec![[pattern, ty]], &mut take) {
                break;
            }
        }
        match (found, matcher.is_exhaustive) {
            (Some(types), _) => self
                .concluding(
                    goal,
                    Rule::ForallE(premise, types[..].into()),
                    RuleName::ForallE,
                )
                .map(|step| step.times(types.len())),
            (None, false) => gave_up(
                RuleName::ForallE,
                "give the types: `by forallE with A, B`, or `t [A] [B]`",
            ),
            (None, true) => {
                let fault = Diagnostic::invalid(
                    Reason::NoInstance,
                    "this type is no instance of that of the premise",
                )
                .detail(format!("the premise has: {}", self.show(Item::Type(above))))
                .detail(format!("the line has:    {}", self.show(Item::Type(ty))));
                let is_sum = self.types().entries(above).len() > 1;
                Err(LineError::Wrong(fault.hints_from(is_sum.then_some(
                    "∀E puts the same types into every summand, and keeps those with coefficient 0",
                ))))
            }
        }
    }
}
