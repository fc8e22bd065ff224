//! Trying one set of rules on each step of a tree, from the leaves to the root.

use super::matching::{Candidate, FUEL, OutOfFuel, Search, Target, may_give};
use crate::systems::confirm::{Conditional, Confirmation, confirm};
use crate::systems::reading::{Derivation, Entry, Label, RuleSet, Schema, Selection};
use crate::trusted::systems::{self, Discharge, Formulas, Instance, Refusal, Standing, Truth};

/// A rule, with the values under which it is held against a step.
#[derive(Clone)]
pub struct Fit {
    pub entry: Entry,
    pub candidate: Candidate,
}

impl Fit {
    fn instance(&self) -> Instance<'_> {
        Instance {
            rule: self.entry.rule(),
            values: self.candidate.values.clone(),
            premises: self.candidate.premises.clone(),
        }
    }
}

/// Why a line is not derived.
#[derive(Clone)]
pub enum Failure {
    LeftOut,
    OutOfFuel,
    NoRule,
    /// A rule gives the lines of the step, and the kernel refuses it all the same.
    Refused(Box<Fit>, Refusal),
}

/// Whether the kernel refuses a step only for what it cannot decide.
pub(super) fn is_undecided(refusal: Refusal) -> bool {
    matches!(
        refusal,
        Refusal::Uncomputed
            | Refusal::Condition(_, Truth::Undecided)
            | Refusal::Leaf(_, Truth::Undecided)
    )
}

impl Failure {
    /// Whether the step may yet be right.
    pub fn is_undecided(&self) -> bool {
        match self {
            Self::LeftOut | Self::OutOfFuel => true,
            Self::NoRule => false,
            Self::Refused(_, refusal) => is_undecided(*refusal),
        }
    }

    /// The leaf that is all which keeps a rule from fitting.
    fn unproved_premise(&self) -> Option<usize> {
        match self {
            Self::Refused(fit, Refusal::Leaf(leaf, _)) if fit.candidate.premises.contains(leaf) => {
                Some(*leaf)
            }
            _ => None,
        }
    }

    /// Of the failures of several rules, the one that weighs most is kept.
    fn weight(&self, labels: &[Label]) -> u8 {
        match self {
            Self::NoRule => 0,
            Self::Refused(_, Refusal::Malformed | Refusal::Sort(_) | Refusal::OtherLine(_)) => 0,
            _ if self.unproved_premise().is_some() => 4,
            _ if self.is_undecided() => 3,
            Self::Refused(fit, _) if fit.entry.is_named_by(labels) => 2,
            _ => 1,
        }
    }
}

pub struct Attempt {
    pub rule_sets: Vec<RuleSet>,
    /// One for each line. A leaf that is assumed, or is a side condition, has none.
    pub fits: Vec<Option<Fit>>,
    /// The lines that are not derived, in their order.
    pub failures: Vec<(usize, Failure)>,
    /// One for each line. The premises of a step that fails keep their assumptions.
    pub standings: Vec<Standing>,
    /// Set if every step follows, with the lines that are not derived as hypotheses.
    pub conditional: Option<Conditional>,
}

struct Trying<'t> {
    formulas: &'t mut Formulas,
    derivation: &'t Derivation,
    selection: &'t Selection,
    attempt: Attempt,
    /// For each leaf that no axiom gives, why. It is a fault only if the step below cannot do without.
    of_leaves: Vec<Option<Failure>>,
}

type Found = (Fit, Discharge);

fn count_of_assumptions(standing: &Standing) -> usize {
    match standing {
        Standing::Derived(open) | Standing::Underived(open) => open.size(),
        Standing::Used => 0,
    }
}

impl Trying<'_> {
    /// The best fit among some rules: the first, or in natural deduction the one that discharges most.
    fn among(
        &mut self,
        entries: &[Entry],
        index: usize,
        failure: &mut Failure,
    ) -> Result<Option<Found>, OutOfFuel> {
        let lines = &self.derivation.lines;
        let standings = &self.attempt.standings;
        let assumed: usize = lines[index]
            .above
            .iter()
            .map(|&line| count_of_assumptions(&standings[line]))
            .sum();
        let mut fuel = FUEL;
        let mut best: Option<Found> = None;
        for entry in entries {
            let may_improve =
                |(_, discharge): &Found| entry.schema().discharges() && discharge.size() < assumed;
            let mut search = Search::new(
                entry.rule(),
                Target {
                    lines,
                    index,
                    standings,
                },
                0,
            );
            while best.as_ref().is_none_or(may_improve) {
                let candidate = match search.next(self.formulas, &mut fuel) {
                    Ok(Some(candidate)) => candidate,
                    Err(OutOfFuel) if best.is_none() => return Err(OutOfFuel),
                    _ => break,
                };
                let fit = Fit {
                    entry: entry.clone(),
                    candidate,
                };
                match systems::step(self.formulas, lines, standings, index, &fit.instance()) {
                    Ok(discharge) => {
                        if best
                            .as_ref()
                            .is_none_or(|(_, other)| discharge.size() > other.size())
                        {
                            best = Some((fit, discharge));
                        }
                    }
                    Err(refusal) => {
                        let refused = Failure::Refused(Box::new(fit), refusal);
                        let labels = &self.derivation.written[index].labels;
                        if refused.weight(labels) > failure.weight(labels) {
                            *failure = refused;
                        }
                    }
                }
            }
        }
        Ok(best)
    }

    /// The user's own rules are tried before standard ones, and of each those that the label names come first.
    fn find(&mut self, index: usize) -> Result<Found, Failure> {
        let derivation = self.derivation;
        let labels = &derivation.written[index].labels;
        let is_reserved = self.selection.is_reserved(self.formulas, derivation, index);
        let is_wanted = |schema: &Schema| {
            may_give(self.formulas, &schema.rule, &derivation.lines, index)
                && !derivation.is_statement_of(schema)
        };
        let mut groups: [Vec<Entry>; 4] = Default::default();
        for rule_set in &self.attempt.rule_sets {
            if rule_set.is_standard() && is_reserved {
                continue;
            }
            for entry in rule_set.entries(&is_wanted) {
                let group =
                    2 * usize::from(entry.is_standard()) + usize::from(!entry.is_named_by(labels));
                groups[group].push(entry);
            }
        }
        let mut failure = Failure::NoRule;
        for group in &groups {
            match self.among(group, index, &mut failure) {
                Ok(Some(found)) => return Ok(found),
                Ok(None) => {}
                Err(OutOfFuel) => failure = Failure::OutOfFuel,
            }
            if failure.unproved_premise().is_some() {
                break;
            }
        }
        Err(failure)
    }

    /// Records that a leaf is not proved. The steps below it are checked as if it were.
    fn give_up_leaf(&mut self, leaf: usize) {
        if let Some(failure) = self.of_leaves[leaf].take() {
            self.attempt.failures.push((leaf, failure));
        }
        self.attempt.standings[leaf] = Standing::Derived(Default::default());
    }

    fn step(&mut self, index: usize) -> Result<Found, Failure> {
        let lines = &self.derivation.lines;
        for &leaf in &lines[index].above {
            let needs_rule = lines[leaf].assumption.is_none() && lines[leaf].condition.is_none();
            if needs_rule && self.of_leaves[leaf].is_some() {
                self.give_up_leaf(leaf);
            }
        }
        if lines[index].is_left_out {
            return Err(Failure::LeftOut);
        }
        loop {
            let found = self.find(index);
            match found.as_ref().err().and_then(Failure::unproved_premise) {
                Some(leaf) => self.give_up_leaf(leaf),
                None => return found,
            }
        }
    }

    fn line(&mut self, index: usize) {
        let lines = &self.derivation.lines;
        let line = &lines[index];
        let written = &self.derivation.written[index];
        let is_leaf = line.above.is_empty() && !line.is_left_out && index + 1 < lines.len();
        let is_marked =
            is_leaf && line.assumption.is_some() && written.has_mark && written.labels.is_empty();
        let found = if is_marked {
            Err(Failure::NoRule)
        } else {
            self.step(index)
        };
        self.attempt.fits.push(None);
        self.of_leaves.push(None);
        let standing = match found {
            Ok((fit, discharge)) => {
                self.attempt.fits[index] = Some(fit);
                discharge.carry_out(self.formulas, &mut self.attempt.standings)
            }
            Err(failure) if is_leaf => {
                self.of_leaves[index] = Some(failure);
                Standing::of_leaf(self.formulas, lines, index)
            }
            Err(failure) => {
                self.attempt.failures.push((index, failure));
                Standing::Derived(Default::default())
            }
        };
        self.attempt.standings.push(standing);
    }

    /// A bar over a leaf says that it is an axiom or is discharged. One that is neither is not proved.
    fn require_barred_leaves_closed(&mut self) {
        for leaf in self.attempt.open_leaves() {
            let must_close = self.derivation.lines[leaf]
                .assumption
                .is_some_and(|drawn| drawn.must_close);
            if must_close && let Some(failure) = self.of_leaves[leaf].take() {
                self.attempt.failures.push((leaf, failure));
            }
        }
    }
}

impl Attempt {
    pub fn new(
        formulas: &mut Formulas,
        derivation: &Derivation,
        selection: &Selection,
        rule_sets: Vec<RuleSet>,
    ) -> Self {
        let mut trying = Trying {
            formulas,
            derivation,
            selection,
            attempt: Self {
                rule_sets,
                fits: Vec::new(),
                failures: Vec::new(),
                standings: Vec::new(),
                conditional: None,
            },
            of_leaves: Vec::new(),
        };
        for index in 0..derivation.lines.len() {
            trying.line(index);
        }
        trying.require_barred_leaves_closed();
        let mut attempt = trying.attempt;
        attempt.failures.sort_by_key(|(line, _)| *line);
        let underived: Vec<usize> = attempt.failures.iter().map(|(line, _)| *line).collect();
        if underived
            .iter()
            .all(|&line| derivation.lines[line].may_be_hypothesis)
        {
            let instances: Vec<_> = attempt
                .fits
                .iter()
                .map(|fit| fit.as_ref().map(Fit::instance))
                .collect();
            attempt.conditional = confirm(formulas, &derivation.lines, &instances, underived);
        }
        attempt
    }

    pub fn confirmation(&self) -> Option<&Confirmation> {
        self.conditional.as_ref()?.unconditional()
    }

    /// The leaves whose assumptions the root rests on.
    pub fn open_leaves(&self) -> Vec<usize> {
        match self.standings.last() {
            Some(Standing::Derived(open)) => open.leaves(),
            _ => Vec::new(),
        }
    }

    pub fn failure_at(&self, line: usize) -> Option<&Failure> {
        let position = self
            .failures
            .binary_search_by_key(&line, |(own, _)| *own)
            .ok()?;
        Some(&self.failures[position].1)
    }

    /// Each line that a rule gives, with that rule.
    pub fn steps(&self) -> impl Iterator<Item = (usize, &Fit)> {
        let numbered = self.fits.iter().enumerate();
        numbered.filter_map(|(line, fit)| Some((line, fit.as_ref()?)))
    }
}
