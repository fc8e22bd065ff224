//! Whether a step that no rule gives is wrong. It is only where something shows that, and open otherwise.

use super::cause::Cause;
use super::misreadings::{Survey, has_other_language, is_variant, may_be_misread};
use super::shapes::{concludes_anything, is_shapeless};
use crate::diagnostic::Status;
use crate::systems::formula::{Judgement, occurring};
use crate::systems::reading::{Derivation, Doubt, Entry, Row, RuleSet, Schema, Table, table};
use crate::systems::search::attempt::{Attempt, FUEL, Failure, Fit, may_give};
use crate::systems::search::matching::{Search, Target};
use crate::tex::Bar;
use crate::trusted::systems::{Formula, Formulas, Refusal};

/// So many values are looked at for each rule that nearly fits.
const MOST_NEAR_MISSES: usize = 8;

pub struct Evidence {
    pub status: Status,
    pub cause: Cause,
    pub refuting_row: Option<Row>,
    /// Whether a truth table confirms the step.
    pub is_sound: bool,
}

/// A tree that no attempt confirms.
pub struct Case<'c> {
    pub derivation: &'c Derivation,
    pub attempts: &'c [Attempt],
    pub best: &'c Attempt,
    /// The rules of all the attempts, those of the best first.
    pub rule_sets: Vec<RuleSet>,
    pub doubted: &'c [(RuleSet, Doubt)],
    pub is_chosen: bool,
    pub is_logic: bool,
    pub is_sketch: bool,
    pub survey: Survey,
    /// Whether the user's own rules are about the judgement of the tree.
    pub has_own_rules: bool,
}

impl Case<'_> {
    fn target(&self, index: usize) -> Target<'_> {
        Target {
            lines: &self.derivation.lines,
            index,
            open: &self.best.open,
        }
    }

    fn entries(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let derivation = self.derivation;
        let is_wanted = |schema: &Schema| {
            may_give(formulas, schema, &derivation.lines, index)
                && !derivation.is_statement_of(schema)
        };
        self.rule_sets
            .iter()
            .flat_map(|rule_set| rule_set.entries(&is_wanted))
            .collect()
    }

    /// The rules for the judgement of a line that its label names. The user's own hide the standard ones.
    fn named(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let labels = &self.derivation.written[index].labels;
        let judgement = Judgement::of(formulas, self.derivation.lines[index].formula);
        let is_for_judgement =
            |schema: &Schema| Judgement::of(formulas, schema.rule.conclusion) == judgement;
        let mut named: Vec<Entry> = self
            .rule_sets
            .iter()
            .flat_map(|rule_set| rule_set.entries(&is_for_judgement))
            .collect();
        named.retain(|entry| entry.is_named_by(labels));
        if named.iter().any(|it| !it.is_standard()) {
            named.retain(|it| !it.is_standard());
        }
        named
    }

    /// The rule that fits but for the smallest part.
    fn near_miss(&self, formulas: &mut Formulas, entries: &[Entry], index: usize) -> Option<Fit> {
        let mut fuel = FUEL;
        let mut fits = Vec::new();
        for entry in entries {
            let mut search = Search::new(entry.rule(), self.target(index), true);
            for _ in 0..MOST_NEAR_MISSES {
                let Ok(Some(candidate)) = search.next(formulas, &mut fuel) else {
                    break;
                };
                fits.extend(candidate.clash.map(|clash| {
                    let size = occurring(formulas, &[clash.expected, clash.found]).len();
                    let entry = entry.clone();
                    (
                        (
                            is_shapeless(formulas, entry.schema(), self.is_logic),
                            entry.is_standard(),
                            size,
                        ),
                        Fit { entry, candidate },
                    )
                }));
            }
        }
        fits.into_iter()
            .min_by_key(|(rank, _)| *rank)
            .map(|(_, fit)| fit)
    }

    fn doubted_rule(
        &self,
        formulas: &mut Formulas,
        index: usize,
        is_refuted: bool,
    ) -> Option<Cause> {
        for (rule_set, doubt) in self.doubted {
            let labels = &self.derivation.written[index].labels;
            let is_wanted = |schema: &Schema| {
                let is_meant = rule_set.system.names(labels, &schema.origin)
                    || !is_refuted && !is_shapeless(formulas, schema, true);
                is_meant && may_give(formulas, schema, &self.derivation.lines, index)
            };
            for entry in Vec::from_iter(rule_set.entries(is_wanted)) {
                let found = Search::new(entry.rule(), self.target(index), false)
                    .next(formulas, &mut { FUEL });
                if matches!(found, Ok(Some(_))) {
                    return Some(Cause::Doubted(entry, doubt.clone()));
                }
            }
        }
        None
    }

    /// Something that shows the step to be no mistake, or that it may be none.
    fn excuse(&self, index: usize) -> Option<Cause> {
        for attempt in [self.best].into_iter().chain(self.attempts) {
            match (attempt.failure_at(index), &attempt.fits[index]) {
                (_, Some(fit)) => return Some(Cause::OtherSystem(fit.entry.source)),
                (Some(Failure::LeftOut), _) => return Some(Cause::LeftOut),
                (Some(Failure::Vacuous(fit, letter)), _) => {
                    return Some(Cause::Vacuous(Fit::clone(fit), *letter));
                }
                (Some(Failure::OutOfFuel), _) => return Some(Cause::OutOfFuel),
                (Some(failure @ Failure::Refused(fit, refusal)), _) if failure.is_undecided() => {
                    return Some(Cause::Refused(Fit::clone(fit), *refusal));
                }
                _ => {}
            }
        }
        None
    }

    fn table(&self, formulas: &Formulas, index: usize) -> Option<Table> {
        let lines = &self.derivation.lines;
        let premises: Vec<Formula> = lines[index]
            .above
            .iter()
            .map(|&it| lines[it].formula)
            .collect();
        table(formulas, &premises, lines[index].formula).filter(|_| self.is_logic)
    }

    fn cause(&self, formulas: &mut Formulas, index: usize, named: &[Entry]) -> Cause {
        let labels = &self.derivation.written[index].labels;
        let mut refusals = [self.best]
            .into_iter()
            .chain(self.attempts)
            .filter_map(|it| match it.failure_at(index)? {
                Failure::Refused(fit, refusal) => Some((fit, *refusal)),
                _ => None,
            });
        let is_meant = |fit: &Fit| named.is_empty() || fit.entry.is_named_by(labels);
        if let Some((fit, refusal)) = refusals.find(|(fit, _)| is_meant(fit)) {
            return Cause::Refused(Fit::clone(fit), refusal);
        }
        let entries = self.entries(formulas, index);
        let meant = if named.is_empty() { &entries } else { named };
        let count = self.derivation.lines[index].above.len();
        let meant: Vec<Entry> = meant
            .iter()
            .filter(|it| may_give(formulas, it.schema(), &self.derivation.lines, index))
            .cloned()
            .collect();
        match (
            self.near_miss(formulas, &meant, index),
            named.iter().min_by_key(|it| {
                (
                    !may_give(formulas, it.schema(), &self.derivation.lines, index),
                    it.rule().premises.len().abs_diff(count),
                )
            }),
        ) {
            (Some(fit), _)
                if !named.is_empty()
                    || !is_shapeless(formulas, fit.entry.schema(), self.is_logic) =>
            {
                Cause::Clash(fit)
            }
            (_, Some(entry)) => Cause::OtherShape(entry.clone()),
            (_, None) => Cause::NoRule(meant.into_iter().find(|it| {
                self.is_relevant(formulas, it)
                    && !is_shapeless(formulas, it.schema(), true)
                    && !concludes_anything(formulas, it.schema())
            })),
        }
    }

    /// Whether a rule of this source says anything about the tree. A standard logic says nothing about a reduction.
    fn is_relevant(&self, formulas: &Formulas, entry: &Entry) -> bool {
        let is_about_formulas = Judgement::of(formulas, entry.rule().conclusion)
            .sign
            .is_none();
        !entry.is_standard() || !is_about_formulas || self.is_logic
    }

    /// Whether a rule that nearly gives a step is the one that its author meant.
    fn is_meant(&self, formulas: &Formulas, index: usize, entry: &Entry, is_named: bool) -> bool {
        let labels = &self.derivation.written[index].labels;
        let has_other_name =
            !labels.is_empty() && entry.schema().origin.labels.iter().any(|it| !it.is_empty());
        let is_borrowed = entry.is_standard() && self.has_own_rules;
        let is_loose_name = labels
            .iter()
            .any(|it| it.is_starred() || entry.is_standard() && it.as_mark().is_some());
        let is_needlessly_linear = entry.is_of_linear_logic() && !self.survey.has_linear_sign;
        self.is_relevant(formulas, entry)
            && !is_needlessly_linear
            && if is_named {
                !is_loose_name
            } else {
                !has_other_name && !is_borrowed
            }
    }

    /// Whether the cause is one of those that make a step wrong with no truth table, and in no chosen system.
    fn is_telling(
        &self,
        formulas: &Formulas,
        index: usize,
        cause: &Cause,
        is_named: bool,
        is_sound: bool,
    ) -> bool {
        let is_meant = |entry: &Entry| self.is_meant(formulas, index, entry, is_named);
        match cause {
            Cause::Refused(fit, Refusal::NotDischarged(_)) => {
                self.is_relevant(formulas, &fit.entry)
            }
            Cause::Refused(fit, _) => is_meant(&fit.entry),
            Cause::Clash(fit)
                if is_variant(formulas, self.derivation.lines[index].formula, fit) =>
            {
                false
            }
            Cause::Clash(fit) => is_meant(&fit.entry) && (is_named || !is_sound && !self.is_sketch),
            Cause::OtherShape(entry) => {
                is_meant(entry)
                    && !self.is_sketch
                    && !has_other_language(formulas, self.derivation, entry)
            }
            _ => false,
        }
    }

    fn shows_mistake(
        &self,
        formulas: &Formulas,
        index: usize,
        cause: &Cause,
        is_named: bool,
        table: Option<&Table>,
    ) -> bool {
        let written = &self.derivation.written[index];
        let line = &self.derivation.lines[index];
        let unread = || {
            self.rule_sets.iter().flat_map(|rule_set| {
                rule_set
                    .system
                    .unread
                    .iter()
                    .map(move |origin| (rule_set, origin))
            })
        };
        let names_unread_rule = !is_named
            && unread().any(|(rule_set, origin)| rule_set.system.names(&written.labels, origin));
        let is_chosen = self.is_chosen && unread().next().is_none();
        let is_refuted = matches!(table, Some(Table::Refutes(_)));
        // A leaf with no bar may be a hypothesis, and one with a name of its own a lemma.
        let is_hypothesis = written.bar == Bar::None
            && !matches!(cause, Cause::Refused(..) if self.contradicts_context(formulas, index));
        let is_lemma = !is_named
            && !is_chosen
            && !written.labels.is_empty()
            && Judgement::of(formulas, line.formula) == Judgement::NONE;
        if names_unread_rule
            || line.above.is_empty() && (is_hypothesis || is_lemma)
            || may_be_misread(formulas, self.derivation, &self.survey, index, cause)
        {
            return false;
        }
        match written.bar {
            Bar::Double | Bar::Broken => is_refuted,
            _ => {
                is_chosen
                    || is_refuted
                    || self.is_telling(
                        formulas,
                        index,
                        cause,
                        is_named,
                        matches!(table, Some(Table::Confirms)),
                    )
            }
        }
    }

    /// Whether a line gives a variable one constant type, and its context gives it another.
    fn contradicts_context(&self, formulas: &Formulas, index: usize) -> bool {
        let line = self.derivation.lines[index].formula;
        let types =
            formulas
                .entry(Judgement::subject(formulas, line))
                .and_then(|[variable, ty]| {
                    Some([ty, formulas.look_up(formulas.parts(line)[0], variable)?])
                });
        types.is_some_and(|types| {
            types[0] != types[1]
                && types
                    .iter()
                    .all(|&it| formulas.word(it).is_some_and(|text| text != "?"))
        })
    }

    pub fn evidence(&self, formulas: &mut Formulas, index: usize) -> Evidence {
        let table = self.table(formulas, index);
        let is_refuted = matches!(table, Some(Table::Refutes(_)));
        let excuse = self.excuse(index);
        if let Some(cause) = excuse.or_else(|| self.doubted_rule(formulas, index, is_refuted)) {
            return Evidence {
                status: Status::Open,
                cause,
                refuting_row: None,
                is_sound: false,
            };
        }
        let named = self.named(formulas, index);
        let cause = self.cause(formulas, index, &named);
        let is_wrong =
            self.shows_mistake(formulas, index, &cause, !named.is_empty(), table.as_ref());
        Evidence {
            status: if is_wrong {
                Status::Wrong
            } else {
                Status::Open
            },
            cause,
            is_sound: matches!(table, Some(Table::Confirms)),
            refuting_row: match table {
                Some(Table::Refutes(row)) if is_wrong => Some(row),
                _ => None,
            },
        }
    }
}
