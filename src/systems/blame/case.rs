//! A tree that no attempt confirms, with the rules that it may be blamed by.

use super::differences::Understanding;
use super::precedents::Precedents;
use super::shapes::{fits, is_logic};
use crate::conventions::Role;
use crate::systems::formula::{Judgement, Vocabulary};
use crate::systems::reading::{Choice, Derivation, Entry, Generality, RuleSet, Schema, Selection};
use crate::systems::search::{Attempt, may_give};
use crate::trusted::systems::{Formulas, Line};

pub struct Case<'c> {
    pub(super) derivation: &'c Derivation,
    pub(super) selection: &'c Selection,
    /// The best is first.
    pub(super) attempts: &'c [Attempt],
    pub(super) precedents: &'c Precedents,
    /// The user's own rules, and the standard systems that fit the tree. Those of the best attempt are first.
    pub(super) rule_sets: Vec<RuleSet>,
    pub(super) is_logic: bool,
    pub(super) has_unknown_types: bool,
    pub(super) has_linear_sign: bool,
}

impl<'c> Case<'c> {
    pub fn new(
        formulas: &Formulas,
        derivation: &'c Derivation,
        selection: &'c Selection,
        attempts: &'c [Attempt],
        precedents: &'c Precedents,
    ) -> Self {
        let is_logic = !selection.is_reduction && is_logic(formulas, derivation);
        let vocabulary = Vocabulary::of(formulas, &derivation.formulas());
        let has_script = |sign| formulas.names.text(sign).contains(['_', '^']);
        let is_plain = |line: &Line| {
            formulas.zones(line.formula).len() <= 1
                && !Judgement::of(formulas, line.formula)
                    .turnstile
                    .is_some_and(has_script)
        };
        let has_plain_sequents = derivation.lines.iter().all(is_plain);
        let mut rule_sets = selection.own.clone();
        for set in attempts.iter().flat_map(|attempt| &attempt.rule_sets) {
            if set.is_standard()
                && (selection.is_chosen || has_plain_sequents && fits(set, &vocabulary, is_logic))
            {
                rule_sets.push(set.clone());
            }
        }
        Self {
            derivation,
            selection,
            attempts,
            precedents,
            rule_sets,
            is_logic,
            has_linear_sign: vocabulary
                .operators()
                .any(|sign| Role::LinearSign.has_stem(sign)),
            has_unknown_types: derivation.has_unknown_types(formulas),
        }
    }

    /// Whether the tree may be blamed in a system.
    pub fn has_system(&self, system: Choice) -> bool {
        self.rule_sets.iter().any(|set| set.source == system)
    }

    /// The rules that conclude the judgement of a line, as they are called after "no rule of".
    pub fn tried(&self, formulas: &Formulas, index: usize) -> String {
        let judgement = Judgement::of(formulas, self.derivation.lines[index].formula);
        let mut names: Vec<&str> = Vec::new();
        for set in &self.rule_sets {
            let name = match set.source {
                Choice::Document => "the document",
                Choice::Given => "the given files",
                other => other.name(),
            };
            if (self.selection.is_chosen || set.concludes(judgement)) && !names.contains(&name) {
                names.push(name);
            }
        }
        names.join(" or ")
    }

    /// Whether a rule is given for the whole document, or is stated in the section of the tree.
    pub(super) fn is_near(&self, entry: &Entry) -> bool {
        let section = entry.schema().origin.section;
        entry.source == Choice::Given
            || section.is_none_or(|section| section == self.selection.section)
    }

    pub(super) fn understanding(&self) -> Understanding<'_> {
        Understanding {
            derivation: self.derivation,
            rule_sets: &self.rule_sets,
        }
    }

    /// The rules for the judgement of a line.
    pub(super) fn entries(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let judgement = Judgement::of(formulas, self.derivation.lines[index].formula);
        let is_wanted = |schema: &Schema| {
            let own = Judgement::of(formulas, schema.rule.conclusion);
            let is_for_line =
                own == judgement || may_give(formulas, &schema.rule, &self.derivation.lines, index);
            is_for_line
                && schema.generality == Generality::Schema
                && !self.derivation.is_statement_of(schema)
        };
        self.rule_sets
            .iter()
            .flat_map(|set| set.entries(&is_wanted))
            .collect()
    }

    /// The rules that the label of a line names. The user's own hide the standard ones.
    pub(super) fn named(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let labels = &self.derivation.written[index].labels;
        let line = self.derivation.lines[index].formula;
        let mut named: Vec<Entry> = self
            .rule_sets
            .iter()
            .flat_map(|set| set.named(formulas, line, labels))
            .collect();
        named.retain(|entry| !self.derivation.is_statement_of(entry.schema()));
        // The standard rule says more surely what is wrong than what may be one use of it.
        if named.iter().any(Entry::is_standard) {
            named.retain(|entry| entry.schema().generality == Generality::Schema);
        }
        if named.iter().any(|entry| !entry.is_standard()) {
            named.retain(|entry| !entry.is_standard());
        }
        named
    }

    pub(super) fn is_named(&self, formulas: &Formulas, index: usize) -> bool {
        !self.named(formulas, index).is_empty()
    }
}
