//! The steps that the claims need, with each run of `→I`, or of `∀I`, taken at once.
//!
//! Binding one variable renumbers all the others, so one at a time would cost the square of the run.

use super::reader::Reader;
use super::steps::{Proved, Replay};
use crate::trusted::calculus::certificate::{Certificate, Rule};
use hashbrown::{HashMap, HashSet};
use std::mem::discriminant;

impl<'c> Replay<'c> {
    pub fn of(certificate: &'c Certificate, reader: Reader<'c>) -> Self {
        let claimed = || certificate.claims.iter().map(|claim| &*claim.step);
        let steps = certificate.steps_behind(claimed());
        let rules: HashMap<_, _> = steps.iter().map(|step| (&*step.id, &step.by)).collect();
        // The steps that something cites other than the next one of their run.
        let mut ends: HashSet<_> = claimed().collect();
        for step in &steps {
            let is_run = |premise: &str| {
                matches!(step.by, Rule::ArrowI { .. } | Rule::ForallI { .. })
                    && discriminant(rules[premise]) == discriminant(&step.by)
            };
            ends.extend(
                step.by
                    .outline()
                    .1
                    .into_iter()
                    .map(|id| &**id)
                    .filter(|&premise| !is_run(premise)),
            );
        }
        let mut replay = Self {
            reader,
            proved: HashMap::new(),
            lines: Vec::new(),
        };
        for step in steps.into_iter().filter(|step| ends.contains(&*step.id)) {
            let mut start = &*step.id;
            let mut abstracted = Vec::new();
            let mut generalised = Vec::new();
            while !replay.proved.contains_key(start) {
                start = match rules[start] {
                    Rule::ArrowI { of, var, r#type } => {
                        abstracted.push((&**var, &**r#type));
                        of
                    }
                    Rule::ForallI { of, vars } => {
                        generalised.extend(vars.iter().map(|var| &**var));
                        of
                    }
                    _ => break,
                };
            }
            let proved = match &step.by {
                Rule::ArrowI { .. } => Proved::Fact(replay.abstraction(start, &abstracted)),
                Rule::ForallI { .. } => Proved::Fact(replay.forall_i(start, &generalised)),
                rule => replay.step(rule),
            };
            replay.proved.insert(&step.id, proved);
        }
        replay
    }
}
