//! Matching a context. Its main formulas are found first, and `Γ` takes what they leave, so nothing is tried in every order.

use super::matching::{Goal, Pair, Search, State, Urgency, may_match};
use crate::trusted::limits::spend;
use crate::trusted::systems::{Contexts, Formula, Formulas, Operator};

/// A set may list a main formula in `Γ` as well. That is tried for this many of them.
const MOST_KEPT: usize = 4;
/// Two parts that no other line shows are tried in every way for this many members, and then only in order.
const MOST_SHARED: usize = 8;

/// The members that `marks` has a bit for, and the others.
fn parted(members: &[Formula], marks: usize) -> [Vec<Formula>; 2] {
    let mut parts = [Vec::new(), Vec::new()];
    for (position, &member) in members.iter().enumerate() {
        parts[1 - (marks >> position & 1)].push(member);
    }
    parts
}

/// What a member has in the place where a pattern such as `□Γ` has its context.
fn inside(
    formulas: &Formulas,
    pattern: Formula,
    context: Formula,
    member: Formula,
) -> Option<Formula> {
    let mut pattern = pattern;
    let mut member = member;
    if !may_match(formulas, pattern, member) {
        return None;
    }
    while pattern != context {
        pattern = *formulas.parts(pattern).last()?;
        member = *formulas.parts(member).last()?;
    }
    Some(member)
}

impl Search<'_> {
    pub(super) fn context_goal(&self, formulas: &Formulas, pair: Pair) -> Goal {
        let mut left = formulas.members(pair.pattern);
        if self.is_ordered(formulas, pair.formula) {
            return Goal::Sequence {
                patterns: left,
                members: formulas.members(pair.formula),
                line: pair.line,
            };
        }
        left.retain(|&it| !self.is_rest(formulas, it));
        Goal::Context {
            pair,
            left,
            taken: Vec::new(),
        }
    }

    fn urgency_of_member(formulas: &Formulas, state: &State, pattern: Formula) -> Urgency {
        match formulas.operator(pattern) {
            _ if state.knows(formulas, pattern) => Urgency::Determined,
            None | Some(Operator::Substitution | Operator::Computed) => Urgency::AnyMember,
            Some(_) => Urgency::MainFormula,
        }
    }

    fn unknown_rests(&self, formulas: &Formulas, state: &State, pair: &Pair) -> Vec<Formula> {
        let mut rests = formulas.members(pair.pattern);
        rests.retain(|&it| self.is_rest(formulas, it) && !state.knows(formulas, it));
        rests
    }

    pub(super) fn urgency_of_context(
        &self,
        formulas: &Formulas,
        state: &State,
        pair: &Pair,
        left: &[Formula],
    ) -> Urgency {
        let of_members = left
            .iter()
            .map(|&it| Self::urgency_of_member(formulas, state, it));
        of_members
            .min()
            .unwrap_or_else(|| match self.unknown_rests(formulas, state, pair).len() {
                0 => Urgency::Determined,
                1 if self.rule.contexts != Contexts::Sets => Urgency::Solvable,
                1 if formulas
                    .members(pair.pattern)
                    .iter()
                    .filter(|&&it| self.is_rest(formulas, it))
                    .count()
                    > 1 =>
                {
                    Urgency::SharedRest
                }
                1 => Urgency::Rest,
                _ => Urgency::Guess,
            })
    }

    /// The members that are left when some are taken out. In a set, those are taken out as often as they are listed.
    fn without(
        &self,
        formulas: &mut Formulas,
        mut members: Vec<Formula>,
        taken: &[Formula],
    ) -> Vec<Formula> {
        let contexts = self.rule.contexts;
        let mut counts = hashbrown::HashMap::<Formula, usize>::new();
        spend(members.len() + taken.len());
        for &member in taken {
            *counts.entry(formulas.normal(member, contexts)).or_default() += 1;
        }
        members.retain(
            |&member| match counts.get_mut(&formulas.normal(member, contexts)) {
                Some(count) if *count > 0 => {
                    *count -= usize::from(contexts != Contexts::Sets);
                    false
                }
                _ => true,
            },
        );
        members
    }

    pub(super) fn context(
        &self,
        formulas: &mut Formulas,
        state: State,
        pair: Pair,
        mut left: Vec<Formula>,
        taken: Vec<Formula>,
    ) -> Vec<State> {
        let positions = 0..left.len();
        let Some(position) =
            positions.min_by_key(|&it| Self::urgency_of_member(formulas, &state, left[it]))
        else {
            return self.rests(formulas, state, pair, &taken);
        };
        let pattern = left.remove(position);
        let mut members = formulas.visible_members(pair.formula, self.rule.contexts);
        if self.rule.contexts != Contexts::Sets {
            members = self.without(formulas, members, &taken);
        }
        let known = if self.most_clashes > 0 {
            None
        } else {
            state.value_of(formulas, pattern)
        };
        let mut seen = hashbrown::HashSet::new();
        let mut states = Vec::new();
        for formula in members.into_iter().rev() {
            let may_be = match known {
                Some(known) => formulas.are_same(known, formula, self.rule.contexts),
                None => may_match(formulas, pattern, formula),
            };
            if may_be && seen.insert(formula) {
                let mut next = state.clone();
                next.goals.push(Goal::Context {
                    pair,
                    left: left.clone(),
                    taken: [&taken[..], &[formula]].concat(),
                });
                states.extend(self.matched(
                    formulas,
                    next,
                    Pair {
                        pattern,
                        formula,
                        ..pair
                    },
                ));
            }
        }
        states
    }

    /// The members that no main formula has taken go to the parts such as `Γ`.
    fn rests(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        pair: Pair,
        taken: &[Formula],
    ) -> Vec<State> {
        let mut known = formulas.members(pair.pattern);
        known.retain(|&it| self.is_rest(formulas, it) && state.knows(formulas, it));
        let values: Vec<Formula> = known
            .iter()
            .filter_map(|&it| state.value_of(formulas, it))
            .collect();
        let expected = formulas.context(&values);
        let members = formulas.visible_members(pair.formula, self.rule.contexts);
        let unknown = self.unknown_rests(formulas, &state, &pair);
        let Some(&first) = unknown.first() else {
            let whole = formulas.context(&[&[expected], taken].concat());
            if formulas.are_same(whole, pair.formula, self.rule.contexts) {
                return vec![state];
            }
            let others = self.without(formulas, members, taken);
            let rest = Pair {
                pattern: formulas.context(&known),
                formula: formulas.context(&others),
                ..pair
            };
            let is_clash = !known.is_empty() && self.agrees(formulas, &mut state, expected, rest);
            return if is_clash { vec![state] } else { Vec::new() };
        };
        let covered = [formulas.members(expected), taken.to_vec()].concat();
        let free = self.without(formulas, members, &covered);
        let shares = match (unknown.len(), self.rule.contexts) {
            (1, Contexts::Multisets | Contexts::Sequences) => vec![free],
            (1, Contexts::Sets) => {
                let kept = &taken[..taken.len().min(MOST_KEPT)];
                let with = |marks| [&free[..], &parted(kept, marks)[0]].concat();
                (0..1 << kept.len()).map(with).collect()
            }
            _ => self.shares(formulas, first, &free),
        };
        state.goals.push(Goal::Context {
            pair,
            left: Vec::new(),
            taken: taken.to_vec(),
        });
        let given = |share: Vec<Formula>| self.given(formulas, state.clone(), first, &share);
        shares.into_iter().filter_map(given).collect()
    }

    /// What the first of several unknown parts may be.
    fn shares(&self, formulas: &Formulas, rest: Formula, free: &[Formula]) -> Vec<Vec<Formula>> {
        if let &[context, pattern] = formulas.parts(rest) {
            let fitting = free
                .iter()
                .filter(|&&it| inside(formulas, pattern, context, it).is_some());
            return vec![fitting.copied().collect()];
        }
        match free.len() <= MOST_SHARED {
            true => (0..1 << free.len())
                .map(|marks| parted(free, marks)[1].clone())
                .collect(),
            false => (0..=free.len())
                .rev()
                .map(|end| free[..end].to_vec())
                .collect(),
        }
    }

    /// The state in which a part stands for these members.
    pub(super) fn given(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        rest: Formula,
        members: &[Formula],
    ) -> Option<State> {
        let (context, members) = match *formulas.parts(rest) {
            [context, pattern] => {
                let inner = members
                    .iter()
                    .map(|&it| inside(formulas, pattern, context, it));
                (context, inner.collect::<Option<_>>()?)
            }
            _ => (rest, members.to_vec()),
        };
        let meta = formulas.meta(context)?;
        let is_new = state.values[meta.0]
            .replace(formulas.context(&members))
            .is_none();
        is_new.then_some(state)
    }
}
