//! The valid trees of a document, whose roots prove the leaves of later ones.

use super::confirm::{Conditional, Confirmation};
use super::reading::{Derivation, Entry, RuleSet, Schema};
use crate::trusted::limits::spend;
use crate::trusted::systems::{Contexts, Formula, Formulas};
use hashbrown::HashMap;

#[derive(Clone)]
pub struct Lemma {
    pub confirmation: Confirmation,
    /// Each rule that it uses, or that a tree which it cites does.
    pub rules: Vec<Entry>,
    /// The line of its file on which it starts.
    pub first_line: usize,
}

/// A leaf, and the earlier tree that proves it.
pub struct Citation<'l> {
    pub leaf: usize,
    pub lemma: &'l Lemma,
}

/// Those of one system of the document, by the normal forms of their roots.
#[derive(Default)]
pub struct Lemmas(HashMap<Formula, Vec<Lemma>>);

/// Two trees may spell one rule in two ways, so it is known by where it is stated.
fn is_stated_as(schema: &Schema, other: &Schema) -> bool {
    let [one, other] = [&schema.origin, &other.origin];
    one.place.line == other.place.line
        && one.place.file == other.place.file
        && one.name == other.name
}

fn is_in_force(rule: &Entry, rule_sets: &[RuleSet]) -> bool {
    let mut sets = rule_sets.iter().filter(|set| set.source == rule.source);
    sets.any(|set| {
        spend(set.system.schemas.len());
        set.entries(|schema| is_stated_as(schema, rule.schema()))
            .next()
            .is_some()
    })
}

/// Each rule once.
pub fn distinct<'r>(rules: impl Iterator<Item = &'r Entry>) -> Vec<Entry> {
    let by_address: HashMap<*const Schema, &Entry> = rules
        .map(|rule| (std::ptr::from_ref(rule.schema()), rule))
        .collect();
    by_address.into_values().cloned().collect()
}

impl Lemmas {
    pub fn add(&mut self, formulas: &mut Formulas, root: Formula, lemma: Lemma) {
        let key = formulas.normal(root, Contexts::Sequences);
        self.0.entry(key).or_default().push(lemma);
    }

    /// Drops each hypothesis that an earlier tree proves by no other rules than these.
    pub fn cite(
        &self,
        formulas: &mut Formulas,
        derivation: &Derivation,
        rule_sets: &[RuleSet],
        conditional: &mut Conditional,
    ) -> Vec<Citation<'_>> {
        let mut citations = Vec::new();
        for leaf in conditional.hypotheses().to_vec() {
            let key = formulas.normal(derivation.lines[leaf].formula, Contexts::Sequences);
            for lemma in self.0.get(&key).into_iter().flatten() {
                let has_same_rules = lemma.rules.iter().all(|rule| is_in_force(rule, rule_sets));
                if has_same_rules
                    && conditional.cite(formulas, &derivation.lines, leaf, &lemma.confirmation)
                {
                    citations.push(Citation { leaf, lemma });
                    break;
                }
            }
        }
        citations
    }
}
