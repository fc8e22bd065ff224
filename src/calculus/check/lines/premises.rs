//! How the step of a line rests on the steps of its premises.

use super::certified::Certified;
use crate::calculus::source::RuleName;
use crate::trusted::calculus::certificate::Rule;
use crate::trusted::limits::spend;
use hashbrown::HashSet;

/// The steps between a line and its premises.
#[derive(Default)]
pub struct Region {
    /// The line's own step and those that lead to it from a premise, but for those that only respell a type.
    pub steps: Vec<usize>,
    /// The premises that they cite.
    pub used: HashSet<usize>,
    /// The other steps that they cite, which no premise leads to.
    pub filled: Vec<usize>,
}

/// A rule of Figure 2 or of `⊒`, and how many uses of it a step is.
pub fn uses(rule: &Rule) -> Option<(RuleName, usize)> {
    let count = match rule {
        Rule::ForallI { vars: list, .. }
        | Rule::OrderForall { vars: list, .. }
        | Rule::ForallE { types: list, .. } => list.len(),
        _ => 1,
    };
    Some((RuleName::of(rule)?, count))
}

impl Certified<'_> {
    /// The steps that a line rests on and that rest on one of its premises.
    fn leading_from(&self, step: usize, premises: &HashSet<usize>) -> HashSet<usize> {
        // A step cites only earlier ones.
        let earliest = premises.iter().copied().min().unwrap_or(step);
        let mut behind = HashSet::new();
        let mut pending = vec![step];
        while let Some(next) = pending.pop() {
            spend(2);
            if next > earliest && !premises.contains(&next) && behind.insert(next) {
                pending.extend(self.cited(next));
            }
        }
        let mut ordered: Vec<usize> = behind.into_iter().collect();
        ordered.sort_unstable();
        let mut leading = HashSet::new();
        for next in ordered {
            if self
                .cited(next)
                .iter()
                .any(|cited| premises.contains(cited) || leading.contains(cited))
            {
                leading.insert(next);
            }
        }
        leading
    }

    pub(super) fn region(&self, step: usize, premises: &HashSet<usize>) -> Region {
        let leading = self.leading_from(step, premises);
        let mut region = Region::default();
        let mut seen = HashSet::new();
        let mut pending = vec![step];
        while let Some(next) = pending.pop() {
            if !self.only_repeats(next) {
                region.steps.push(next);
            }
            for cited in self.cited(next) {
                if premises.contains(&cited) {
                    region.used.insert(cited);
                } else if !leading.contains(&cited) {
                    let is_padding =
                        self.only_repeats(next) && matches!(self.by(cited), Rule::OrderRefl { .. });
                    region.filled.extend((!is_padding).then_some(cited));
                } else if seen.insert(cited) {
                    pending.push(cited);
                }
            }
        }
        region
    }

    /// Whether a step concludes what it cites: `≡`, or transitivity with an unwritten `T ⊒ T`.
    pub(super) fn only_repeats(&self, step: usize) -> bool {
        match self.by(step) {
            Rule::Equiv { .. } => true,
            Rule::OrderTrans { second, .. } => {
                let second = self.position(second);
                matches!(self.by(second), Rule::OrderRefl { .. })
                    && self.certificate.steps[second].shows.is_none()
            }
            _ => false,
        }
    }
}
