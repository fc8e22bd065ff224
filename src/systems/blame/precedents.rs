//! What the kernel has accepted anywhere in a document. That shows which rules lvec reads as their author does.

use crate::systems::reading::{Derivation, Entry, Label, Place};
use crate::systems::search::Attempt;
use hashbrown::HashMap;

#[derive(Default)]
pub struct Precedents {
    /// For each rule that gave a step, the labels of those steps.
    labels: HashMap<Place, Vec<Label>>,
}

impl Precedents {
    pub fn add(&mut self, derivation: &Derivation, attempt: &Attempt) {
        for (line, fit) in attempt.steps() {
            let known = self
                .labels
                .entry(fit.entry.schema().origin.place.clone())
                .or_default();
            for label in &derivation.written[line].labels {
                if !known.iter().any(|own| own.has_same_words(label)) {
                    known.push(label.clone());
                }
            }
        }
    }

    pub(super) fn has_rule(&self, entry: &Entry) -> bool {
        self.labels.contains_key(&entry.schema().origin.place)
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
