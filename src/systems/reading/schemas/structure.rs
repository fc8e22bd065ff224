//! Whether the contexts of a judgement are sets, multisets or sequences. Structure is kept unless the rules drop it.

use super::letters::Letters;
use crate::conventions::Role;
use crate::systems::formula::{Judgement, occurring};
use crate::systems::reading::declarations::Structure;
use crate::systems::reading::system::Stated;
use crate::trusted::systems::{Contexts, Formula, Formulas};
use hashbrown::HashSet;

/// What the rules of one judgement do with their contexts.
#[derive(Default)]
pub struct Evidence {
    /// Some rule lets a context have a member that nothing uses.
    weakens: bool,
    /// Some rule contracts, splits a context between its premises, or has a linear sign.
    counts: bool,
    exchanges: bool,
    /// Some rule has a formula between two parts: `Γ, A, Δ ⊢ C`.
    has_middle: bool,
    /// Some rule moves a formula from the start of a context to the right, and some one from its end.
    takes_first: bool,
    takes_last: bool,
}

impl Evidence {
    pub fn add(&mut self, formulas: &Formulas, rule: &Stated, letters: &Letters) {
        let is_part = |member: &Formula| letters.contexts.contains(member);
        let left = |line: Formula| -> Vec<Formula> {
            formulas
                .zones(line)
                .iter()
                .flat_map(|&zone| formulas.members(zone))
                .collect()
        };
        let mut premises: Vec<Formula> = rule
            .premises
            .iter()
            .map(|premise| premise.formula)
            .collect();
        premises.retain(|&premise| formulas.is_sequent(premise));
        let below = left(rule.conclusion);
        self.counts |= occurring(formulas, &rule.lines())
            .into_iter()
            .any(|part| formulas.plays(part, Role::Multiplicative));
        self.counts |= premises
            .iter()
            .flat_map(|&premise| formulas.sides(premise))
            .any(|&side| repeats(formulas, side));
        self.counts |= formulas
            .sides(rule.conclusion)
            .iter()
            .any(|&side| is_split(formulas, side, &premises, letters));
        self.has_middle |= below
            .windows(3)
            .any(|three| is_part(&three[0]) && !is_part(&three[1]) && is_part(&three[2]));
        match premises[..] {
            [] => self.weakens |= below.iter().any(is_part),
            [premise] => {
                let above = left(premise);
                let has_same_right = Judgement::subject(formulas, premise)
                    == Judgement::subject(formulas, rule.conclusion);
                let keeps_all = has_same_right && above.iter().all(|member| below.contains(member));
                self.weakens |= keeps_all && below.len() > above.len();
                self.exchanges |= keeps_all && below.len() == above.len() && below != above;
                self.takes_first |= !below.is_empty() && above.get(1..) == Some(&below);
                self.takes_last |=
                    !below.is_empty() && above.split_last().is_some_and(|(_, rest)| rest == below);
            }
            _ => {}
        }
    }

    /// Rules in plain text have sets unless they show otherwise.
    pub fn structure(&self, is_drawn: bool) -> Structure {
        let is_ordered = self.has_middle || self.takes_first && self.takes_last;
        let (contexts, is_decided) = if is_drawn && is_ordered && !self.exchanges && !self.weakens {
            (Contexts::Sequences, false)
        } else if self.counts {
            (Contexts::Multisets, true)
        } else if self.weakens || !is_drawn {
            (Contexts::Sets, true)
        } else {
            (Contexts::Multisets, false)
        };
        Structure {
            contexts,
            is_decided,
        }
    }
}

fn repeats(formulas: &Formulas, side: Formula) -> bool {
    let members = formulas.members(side);
    members.len() > HashSet::<&Formula>::from_iter(&members).len()
}

/// Whether two premises have different shares of the parts of a side.
fn is_split(formulas: &Formulas, side: Formula, premises: &[Formula], letters: &Letters) -> bool {
    let mut parts = formulas.members(side);
    parts.retain(|member| letters.contexts.contains(member));
    let share = |&premise: &Formula| -> Vec<bool> {
        parts
            .iter()
            .map(|&part| formulas.is_free(part, premise))
            .collect()
    };
    let mut shares: HashSet<Vec<bool>> = premises.iter().map(share).collect();
    shares.retain(|share| share.contains(&true));
    shares.len() > 1
}
