//! Matching a context whose order counts, from left to right.

use super::matching::{Goal, Pair, Search, State};
use crate::trusted::limits::spend;
use crate::trusted::systems::{Formula, Formulas};

impl Search<'_> {
    pub(super) fn sequence(
        &self,
        formulas: &mut Formulas,
        state: State,
        patterns: &[Formula],
        members: &[Formula],
        line: usize,
    ) -> Vec<State> {
        let Some((&pattern, later)) = patterns.split_first() else {
            return if members.is_empty() {
                vec![state]
            } else {
                Vec::new()
            };
        };
        let is_rest = self.is_rest(formulas, pattern);
        let known = state.value_of(formulas, pattern);
        let lengths = match known {
            _ if !is_rest => 1..=1,
            _ if later.is_empty() => members.len()..=members.len(),
            Some(value) => formulas.members(value).len()..=formulas.members(value).len(),
            None => 0..=members.len(),
        };
        let mut states = Vec::new();
        for (own, others) in lengths.filter_map(|length| members.split_at_checked(length)) {
            spend(members.len());
            let mut next = state.clone();
            next.goals.push(Goal::Sequence {
                patterns: later.to_vec(),
                members: others.to_vec(),
                line,
            });
            let pair = Pair {
                pattern,
                formula: formulas.context(own),
                line,
            };
            match known {
                _ if !is_rest => states.extend(self.matched(formulas, next, pair)),
                Some(value) if self.agrees(formulas, &mut next, value, pair) => states.push(next),
                Some(_) => {}
                None => states.extend(self.given(formulas, next, pattern, own)),
            }
        }
        states
    }
}
