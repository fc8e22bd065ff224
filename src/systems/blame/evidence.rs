//! Which rule a failing step was meant to be an instance of, and how it differs from that.

use super::case::Case;
use super::cause::{Cause, Evidence, Obstacle};
use super::differences::differ_in_one_letter;
use super::shapes::{concludes_anything, is_shapeless};
use super::witnesses::Step;
use crate::systems::formula::occurring;
use crate::systems::reading::models::Search as Models;
use crate::systems::reading::{Entry, Generality};
use crate::systems::search::{Clash, Excerpt, FUEL, Failure, Fit, Search, Target, may_give};
use crate::trusted::systems::Formulas;

/// So many values are looked at for each rule that nearly fits.
const MOST_NEAR_MISSES: usize = 8;

impl Case<'_> {
    /// Each way in which one of some rules fits but for so many parts, the likeliest first.
    fn near_misses(
        &self,
        formulas: &mut Formulas,
        entries: &[Entry],
        index: usize,
        most_clashes: usize,
    ) -> Vec<Fit> {
        let lines = &self.derivation.lines;
        let target = Target {
            lines,
            index,
            standings: &self.attempts[0].standings,
        };
        let mut fuel = FUEL;
        let mut fits = Vec::new();
        for entry in entries {
            if !may_give(formulas, entry.rule(), lines, index) {
                continue;
            }
            let mut search = Search::new(entry.rule(), target, most_clashes);
            for _ in 0..MOST_NEAR_MISSES {
                let Ok(Some(candidate)) = search.next(formulas, &mut fuel) else {
                    break;
                };
                if let Some(clash) = candidate.clashes.first() {
                    let size = occurring(formulas, &[clash.expected, clash.found]).len();
                    let rank = (
                        is_shapeless(formulas, entry.schema(), self.is_logic),
                        entry.is_standard(),
                        size,
                    );
                    fits.push((
                        rank,
                        Fit {
                            entry: entry.clone(),
                            candidate,
                        },
                    ));
                }
            }
        }
        fits.sort_by_key(|(rank, _)| *rank);
        fits.into_iter().map(|(_, fit)| fit).collect()
    }

    /// A rule in doubt that gives a step. One such as `A ∨ B` over `A` hides no countermodel, unless the label names it.
    fn doubted_rule(
        &self,
        formulas: &mut Formulas,
        index: usize,
        is_refuted: bool,
    ) -> Option<Entry> {
        let labels = &self.derivation.written[index].labels;
        let excerpt = Excerpt::of(&self.derivation.lines, index);
        let doubted = self
            .selection
            .own
            .iter()
            .flat_map(|set| set.all(|schema| schema.doubt.is_some()));
        for entry in doubted {
            let is_meant = entry.is_named_by(labels)
                || !is_refuted && !is_shapeless(formulas, entry.schema(), true);
            if is_meant && excerpt.may_follow_by(formulas, entry.rule()) {
                return Some(entry);
            }
        }
        None
    }

    /// What some attempt could not decide of a step, or the system in which it follows.
    fn undecided(&self, index: usize) -> Option<Cause> {
        for attempt in self.attempts {
            match (attempt.failure_at(index), &attempt.fits[index]) {
                (_, Some(fit)) => return Some(Cause::OtherSystem(fit.entry.source)),
                (Some(Failure::LeftOut), _) => return Some(Cause::LeftOut),
                (Some(Failure::OutOfFuel), _) => return Some(Cause::OutOfFuel),
                (Some(failure @ Failure::Refused(fit, refusal)), _) if failure.is_undecided() => {
                    return Some(Cause::Refused(Fit::clone(fit), *refusal));
                }
                _ => {}
            }
        }
        None
    }

    fn unusable_rule(&self, formulas: &Formulas, index: usize) -> Option<Cause> {
        let line = self.derivation.lines[index].formula;
        let labels = &self.derivation.written[index].labels;
        self.selection
            .own
            .iter()
            .find_map(|set| set.named_unusable(formulas, line, labels))
            .map(Cause::Unusable)
    }

    /// A step that another rule gives, where the stated rule of its name may be one use of that, or be
    /// meant for another chapter. Only a rule of the tree's own section is surely the one.
    fn other_namesake(&self, formulas: &mut Formulas, index: usize) -> Option<Cause> {
        let line = self.derivation.lines[index].formula;
        let labels = &self.derivation.written[index].labels;
        let stated: Vec<Entry> = self
            .selection
            .own
            .iter()
            .flat_map(|set| set.named(formulas, line, labels))
            .collect();
        let is_sure =
            |entry: &Entry| entry.schema().generality == Generality::Schema && self.is_near(entry);
        if stated.is_empty() || self.selection.is_chosen || stated.iter().any(is_sure) {
            return None;
        }
        let excerpt = Excerpt::of(&self.derivation.lines, index);
        let hidden = self
            .selection
            .own
            .iter()
            .flat_map(|set| set.with_hidden().named(formulas, line, labels));
        let others: Vec<Entry> = hidden
            .chain(
                self.selection
                    .standard
                    .iter()
                    .flat_map(|set| set.entries(|_| true)),
            )
            .collect();
        let is_given = others
            .iter()
            .any(|entry| excerpt.may_follow_by(formulas, entry.rule()));
        if is_given {
            stated.into_iter().next().map(Cause::Restricted)
        } else {
            None
        }
    }

    fn refusal(&self, index: usize, named: &[Entry]) -> Option<Cause> {
        let labels = &self.derivation.written[index].labels;
        for attempt in self.attempts {
            if let Some(Failure::Refused(fit, refusal)) = attempt.failure_at(index)
                && self.has_system(fit.entry.source)
                && fit.entry.schema().generality == Generality::Schema
                && (named.is_empty() || fit.entry.is_named_by(labels))
            {
                return Some(Cause::Refused(Fit::clone(fit), *refusal));
            }
        }
        None
    }

    fn other_cause(
        &self,
        formulas: &Formulas,
        index: usize,
        meant: &[Entry],
        is_named: bool,
    ) -> Cause {
        let lines = &self.derivation.lines;
        let is_near = |entry: &Entry| may_give(formulas, entry.rule(), lines, index);
        let distance = |entry: &&Entry| {
            (
                !is_near(entry),
                entry
                    .rule()
                    .premises
                    .len()
                    .abs_diff(lines[index].above.len()),
            )
        };
        if is_named && let Some(entry) = meant.iter().min_by_key(distance) {
            return Cause::OtherShape(entry.clone());
        }
        let says_much = |entry: &&Entry| {
            is_near(entry)
                && !is_shapeless(formulas, entry.schema(), true)
                && !concludes_anything(formulas, entry.schema())
        };
        Cause::NoRule(meant.iter().find(says_much).cloned())
    }

    pub fn evidence(&self, formulas: &mut Formulas, index: usize) -> Evidence {
        let open = |cause| Evidence {
            line: index,
            cause,
            witness: Err(Obstacle::Undecided),
            countermodel: None,
            is_sound: false,
        };
        if let Some(cause) = self
            .undecided(index)
            .or_else(|| self.unusable_rule(formulas, index))
            .or_else(|| self.other_namesake(formulas, index))
        {
            return open(cause);
        }
        let models = self.models(formulas, index);
        let is_sound = matches!(models, Some(Models::Sound));
        let countermodel = match models {
            Some(Models::Found(model)) => Some(model),
            _ => None,
        };
        if let Some(entry) = self.doubted_rule(formulas, index, countermodel.is_some()) {
            return open(Cause::Doubted(entry));
        }
        let named = self.named(formulas, index);
        let is_named = !named.is_empty();
        let meant = if is_named {
            named
        } else {
            self.entries(formulas, index)
        };
        let mut near_misses = self.near_misses(formulas, &meant, index, 1);
        if near_misses.is_empty() && is_named && self.is_surely_named(formulas, index, &meant) {
            near_misses = self.near_misses(formulas, &meant, index, 2);
        }
        // Almost any step is one part away from `→I`, and few are one letter of a larger formula away.
        let is_slip = |clash: &Clash| {
            formulas.operator(clash.found).is_some()
                && differ_in_one_letter(formulas, clash.expected, clash.found)
        };
        near_misses.retain(|fit| {
            is_named
                || !is_shapeless(formulas, fit.entry.schema(), self.is_logic)
                || fit.candidate.clashes.iter().all(is_slip)
        });
        let cause = self
            .refusal(index, if is_named { &meant } else { &[] })
            .or_else(|| near_misses.first().cloned().map(Cause::Clash));
        let cause = cause.unwrap_or_else(|| self.other_cause(formulas, index, &meant, is_named));
        let step = Step {
            index,
            cause: &cause,
            meant: &meant,
            is_named,
            near_misses: &near_misses,
            is_sound,
            is_refuted: countermodel.is_some(),
        };
        let witness = self.witness(formulas, &step);
        let countermodel = if witness.is_ok() { countermodel } else { None };
        Evidence {
            line: index,
            cause,
            witness,
            countermodel,
            is_sound,
        }
    }
}
