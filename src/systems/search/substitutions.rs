//! Matching `A[t/x]`, and the other parts of a rule that are computed.

use super::matching::{Goal, Pair, Search, State, Urgency};
use crate::systems::formula::occurring;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas};

/// What an instance has at the first place where its subject has a variable free.
fn value_in(
    formulas: &Formulas,
    subject: Formula,
    variable: Formula,
    instance: Formula,
) -> Option<Formula> {
    let parts = formulas.parts(subject);
    let hides = formulas
        .binding(subject)
        .is_some_and(|binding| binding.variable == variable);
    let mut pairs = parts
        .iter()
        .zip(formulas.parts(instance))
        .skip(if hides { 2 } else { 0 });
    match subject == variable {
        true => Some(instance),
        false => {
            descend(|| pairs.find_map(|(&part, &own)| value_in(formulas, part, variable, own)))
        }
    }
}

/// The first formula, with a hole wherever it has the first value and the second formula the second.
fn with_holes(
    formulas: &mut Formulas,
    instances: [Formula; 2],
    values: [Formula; 2],
    hole: Formula,
) -> Formula {
    if instances == values {
        return hole;
    }
    let mut others = formulas.parts(instances[1]).to_vec().into_iter();
    formulas.with_parts(instances[0], |formulas, part| match others.next() {
        Some(other) => with_holes(formulas, [part, other], values, hole),
        None => part,
    })
}

fn substitution(formulas: &Formulas, pattern: Formula) -> Option<[Formula; 3]> {
    let own = formulas.substitution(pattern)?;
    Some([own.subject, own.variable, own.value])
}

impl Search<'_> {
    pub(super) fn urgency_of_computed(
        &self,
        formulas: &Formulas,
        state: &State,
        pair: &Pair,
    ) -> Urgency {
        let known = substitution(formulas, pair.pattern)
            .map(|parts| parts.map(|it| state.knows(formulas, it)));
        match known {
            _ if state.knows(formulas, pair.pattern) => Urgency::Determined,
            Some([true, true, false]) => Urgency::Solvable,
            _ => Urgency::Guess,
        }
    }

    pub(super) fn computed(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        pair: Pair,
    ) -> Vec<State> {
        let Some(unknown) = state.unknown_in(formulas, pair.pattern) else {
            // The kernel says so if it has no value.
            let value = state.value_of(formulas, pair.pattern);
            let agrees = value.is_none_or(|value| self.agrees(formulas, &mut state, value, pair));
            return if agrees { vec![state] } else { Vec::new() };
        };
        if let Some([subject, variable, value]) = substitution(formulas, pair.pattern) {
            let known = [subject, variable, value].map(|it| state.value_of(formulas, it));
            match known {
                [Some(own), Some(name), None] => {
                    let Some(formula) = value_in(formulas, own, name, pair.formula) else {
                        let agrees = self.agrees(formulas, &mut state, own, pair);
                        return if agrees { vec![state] } else { Vec::new() };
                    };
                    state.goals.push(Goal::Computed(pair));
                    let value = Pair {
                        pattern: value,
                        formula,
                        ..pair
                    };
                    return Vec::from_iter(self.matched(formulas, state, value));
                }
                [None, _, Some(value)] if formulas.meta(subject).is_some() => {
                    return Vec::from_iter(self.abstracted(formulas, state, pair, value));
                }
                _ => {}
            }
        }
        state.goals.push(Goal::Computed(pair));
        let pattern = formulas.add(Form::Meta(unknown));
        let parts = occurring(formulas, &[pair.formula]);
        let guess = |formula| {
            self.matched(
                formulas,
                state.clone(),
                Pair {
                    pattern,
                    formula,
                    ..pair
                },
            )
        };
        parts.into_iter().filter_map(guess).collect()
    }

    /// Finds `A` from `A[s/x]`, and from `A[t/x]` if another line has that.
    fn abstracted(
        &self,
        formulas: &mut Formulas,
        mut state: State,
        pair: Pair,
        value: Formula,
    ) -> Option<State> {
        let [subject, variable, _] = substitution(formulas, pair.pattern)?;
        let hole = state.value_of(formulas, variable).unwrap_or_else(|| {
            let name = formulas.names.intern("_");
            formulas.add(Form::Letter(name))
        });
        let other = state.goals.iter().find_map(|goal| {
            let Goal::Computed(other) = goal else {
                return None;
            };
            let [_, _, value] =
                substitution(formulas, other.pattern).filter(|it| it[0] == subject)?;
            Some((other.formula, state.value_of(formulas, value)?))
        });
        let (other, other_value) = other.unwrap_or((pair.formula, value));
        let body = with_holes(formulas, [pair.formula, other], [value, other_value], hole);
        state.goals.push(Goal::Computed(pair));
        let mut pairs = [(variable, hole), (subject, body)].into_iter();
        let is_matched = pairs.all(|(pattern, formula)| {
            self.matches(
                formulas,
                &mut state,
                Pair {
                    pattern,
                    formula,
                    ..pair
                },
            )
        });
        is_matched.then_some(state)
    }
}
