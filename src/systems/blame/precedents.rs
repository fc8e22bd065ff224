//! What the kernel has accepted anywhere in a document. That shows which rules lvec reads as their author does.

use crate::systems::reading::{Derivation, Entry, Label, Place};
use crate::systems::search::Attempt;
use hashbrown::HashMap;

#[derive(Default)]
pub struct Precedents {
    /// For each rule that gave a step, the labels of those steps.
    labels: HashMap<Place, Vec<Label>>,
    /// For the words of each label, how many steps with it follow.
    following: HashMap<Vec<String>, usize>,
    failing: HashMap<Vec<String>, usize>,
}

impl Precedents {
    pub fn add(&mut self, derivation: &Derivation, attempt: &Attempt) {
        for (line, _) in attempt
            .failures
            .iter()
            .filter(|(_, failure)| !failure.is_undecided())
        {
            for label in &derivation.written[*line].labels {
                *self.failing.entry(label.words().to_vec()).or_default() += 1;
            }
        }
        for (line, fit) in attempt.steps() {
            let known = self
                .labels
                .entry(fit.entry.schema().origin.place.clone())
                .or_default();
            for label in &derivation.written[line].labels {
                *self.following.entry(label.words().to_vec()).or_default() += 1;
                if !known.iter().any(|own| own.has_same_words(label)) {
                    known.push(label.clone());
                }
            }
        }
    }

    /// Whether a rule gave some step. One that fails far more often than that is likelier misread than misused.
    pub(super) fn has_rule(&self, entry: &Entry) -> bool {
        let origin = &entry.schema().origin;
        let count = |table: &HashMap<Vec<String>, usize>| -> usize {
            origin
                .labels
                .iter()
                .filter_map(|label| table.get(label.words()))
                .sum()
        };
        self.labels.contains_key(&origin.place)
            && count(&self.failing) <= 2 * count(&self.following).max(1)
    }

    /// Whether a rule gave a step with one of these labels, as `→E` does where an author calls it `mp₂`.
    pub(super) fn has_label(&self, entry: &Entry, labels: &[Label]) -> bool {
        let mut known = self
            .labels
            .get(&entry.schema().origin.place)
            .into_iter()
            .flatten();
        known.any(|own| labels.iter().any(|label| own.has_same_words(label)))
    }
}
