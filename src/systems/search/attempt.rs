//! Trying one set of rules on each step of a tree, from the leaves to the root.

use super::matching::{Candidate, OutOfFuel, Search, Target, may_match};
use super::vacuous::hidden_variable;
use crate::systems::reading::{Derivation, Entry, RuleSet, Schema};
use crate::trusted::systems::{
    self, Assumption, Formula, Formulas, Instance, Line, Refusal, Standing, Truth,
};

/// How many states the search may visit for one step.
pub const FUEL: usize = 20_000;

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
    /// The rule generalises a variable that is not written, and an assumption has this letter of the formula.
    Vacuous(Box<Fit>, Formula),
    /// A rule gives the lines of the step, and the kernel refuses it all the same.
    Refused(Box<Fit>, Refusal),
}

impl Failure {
    /// Whether the step may yet be right.
    pub fn is_undecided(&self) -> bool {
        match self {
            Self::LeftOut | Self::OutOfFuel | Self::Vacuous(..) => true,
            Self::NoRule => false,
            Self::Refused(_, refusal) => matches!(
                refusal,
                Refusal::Uncomputed
                    | Refusal::Condition(_, Truth::Undecided)
                    | Refusal::Leaf(_, Truth::Undecided)
            ),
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
    fn weight(&self) -> u8 {
        match self {
            Self::NoRule => 0,
            Self::Refused(_, Refusal::Malformed | Refusal::Sort(_) | Refusal::OtherLine(_)) => 0,
            _ if self.unproved_premise().is_some() => 3,
            _ if self.is_undecided() => 2,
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
    /// The assumptions that are open at each line.
    pub open: Vec<Vec<Assumption>>,
    /// Whether the kernel accepted the whole.
    pub is_confirmed: bool,
}

/// Whether the shape of a step leaves any hope for a rule.
pub fn may_give(formulas: &Formulas, schema: &Schema, lines: &[Line], index: usize) -> bool {
    let line = &lines[index];
    let least = || {
        line.above
            .iter()
            .filter(|&&it| lines[it].condition.is_none())
            .count()
    };
    let count = schema.rule.premises.len();
    count <= line.above.len()
        && may_match(formulas, schema.rule.conclusion, line.formula)
        && least() <= count
}

struct Trying<'t> {
    formulas: &'t mut Formulas,
    derivation: &'t Derivation,
    attempt: Attempt,
    standings: Vec<Standing>,
    /// For each leaf that no axiom gives, why. It is a fault only if the step below cannot do without.
    of_leaves: Vec<Option<Failure>>,
}

type Found = Result<(Fit, Vec<Assumption>), Failure>;

impl Trying<'_> {
    /// The best fit among some rules: the first, or in natural deduction the one that discharges most.
    fn among(
        &mut self,
        entries: &[Entry],
        index: usize,
        fuel: &mut usize,
        failure: &mut Failure,
    ) -> Result<Option<(Fit, Vec<Assumption>)>, OutOfFuel> {
        let lines = &self.derivation.lines;
        let target = Target {
            lines,
            index,
            open: &self.attempt.open,
        };
        let mut best: Option<(Fit, Vec<Assumption>)> = None;
        for entry in entries {
            let discharges = entry
                .rule()
                .premises
                .iter()
                .any(|it| !it.hypotheses.is_empty());
            let mut search = Search::new(entry.rule(), target, false);
            while best
                .as_ref()
                .is_none_or(|(_, open)| discharges && !open.is_empty())
            {
                let candidate = match search.next(self.formulas, fuel) {
                    Ok(Some(candidate)) => candidate,
                    Err(OutOfFuel) if best.is_none() => return Err(OutOfFuel),
                    _ => break,
                };
                let fit = Fit {
                    entry: entry.clone(),
                    candidate,
                };
                let stepped = systems::step(
                    self.formulas,
                    lines,
                    &self.standings,
                    index,
                    &fit.instance(),
                );
                if let Some(letter) = stepped.as_ref().ok().and_then(|open| {
                    hidden_variable(self.formulas, lines, index, &fit.instance(), open)
                }) {
                    *failure = Failure::Vacuous(Box::new(fit), letter);
                    continue;
                }
                match stepped {
                    Ok(open)
                        if best
                            .as_ref()
                            .is_none_or(|(_, other)| open.len() < other.len()) =>
                    {
                        best = Some((fit, open))
                    }
                    Ok(_) => {}
                    Err(refusal) => {
                        let refused = Failure::Refused(Box::new(fit), refusal);
                        if refused.weight() > failure.weight() {
                            *failure = refused;
                        }
                    }
                }
            }
        }
        Ok(best)
    }

    /// The user's own rules are tried before standard ones, and of each those that the label names come first.
    fn find(&mut self, index: usize) -> Found {
        let derivation = self.derivation;
        let labels = &derivation.written[index].labels;
        let is_wanted = |schema: &Schema| {
            may_give(self.formulas, schema, &derivation.lines, index)
                && !derivation.is_statement_of(schema)
        };
        let mut groups: [Vec<Entry>; 4] = Default::default();
        for entry in self
            .attempt
            .rule_sets
            .iter()
            .flat_map(|rule_set| rule_set.entries(&is_wanted))
        {
            groups[2 * usize::from(entry.is_standard()) + usize::from(!entry.is_named_by(labels))]
                .push(entry);
        }
        let mut failure = Failure::NoRule;
        for group in &groups {
            match self.among(group, index, &mut { FUEL }, &mut failure) {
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
        self.standings[leaf] = Standing::Derived(Vec::new());
        self.attempt.open[leaf].clear();
    }

    fn step(&mut self, index: usize) -> Found {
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
        let line = &self.derivation.lines[index];
        let is_root = index + 1 == self.derivation.lines.len();
        let is_leaf = line.above.is_empty() && !line.is_left_out && !is_root;
        let written = &self.derivation.written[index];
        let is_marked =
            is_leaf && line.assumption.is_some() && written.has_mark && written.labels.is_empty();
        let found = if is_marked {
            Err(Failure::NoRule)
        } else {
            self.step(index)
        };
        let (fit, open, of_leaf) = match found {
            Ok((fit, open)) => (Some(fit), open, None),
            Err(failure) if is_leaf => (None, Vec::from_iter(line.assumption), Some(failure)),
            Err(failure) => {
                self.attempt.failures.push((index, failure));
                (None, Vec::new(), None)
            }
        };
        self.standings.push(match of_leaf {
            Some(_) => Standing::Underived,
            None => Standing::Derived(open.clone()),
        });
        self.attempt.fits.push(fit);
        self.attempt.open.push(open);
        self.of_leaves.push(of_leaf);
    }

    /// A bar over a leaf says that it is an axiom or is discharged. One that is neither is not proved.
    fn require_barred_leaves_closed(&mut self) {
        for leaf in self.attempt.open_leaves(self.derivation) {
            let written = &self.derivation.written[leaf];
            if written.is_claimed() && !written.has_mark {
                self.attempt
                    .failures
                    .extend(self.of_leaves[leaf].take().map(|failure| (leaf, failure)));
            }
        }
    }
}

impl Attempt {
    pub fn new(formulas: &mut Formulas, derivation: &Derivation, rule_sets: Vec<RuleSet>) -> Self {
        let mut trying = Trying {
            formulas,
            derivation,
            attempt: Self {
                rule_sets,
                fits: Vec::new(),
                failures: Vec::new(),
                open: Vec::new(),
                is_confirmed: false,
            },
            standings: Vec::new(),
            of_leaves: Vec::new(),
        };
        (0..derivation.lines.len()).for_each(|index| trying.line(index));
        trying.require_barred_leaves_closed();
        let mut attempt = trying.attempt;
        attempt.failures.sort_by_key(|(line, _)| *line);
        if attempt.failures.is_empty() {
            let instances: Vec<_> = attempt
                .fits
                .iter()
                .map(|it| it.as_ref().map(Fit::instance))
                .collect();
            let confirmed = systems::check(formulas, &derivation.lines, &instances);
            attempt.is_confirmed = confirmed.as_ref().ok() == attempt.open.last();
        }
        attempt
    }

    /// The leaves whose assumptions the root rests on.
    pub fn open_leaves(&self, derivation: &Derivation) -> Vec<usize> {
        let mut leaves = Vec::new();
        let root = derivation.lines.len() - 1;
        let mut pending = vec![(root, self.open[root].clone())];
        while let Some((index, mut open)) = pending.pop() {
            let own: hashbrown::HashSet<&Assumption> = self.open[index].iter().collect();
            open.retain(|it| own.contains(it));
            let above = &derivation.lines[index].above;
            if !open.is_empty() {
                leaves.extend(above.is_empty().then_some(index));
                pending.extend(above.iter().rev().map(|&it| (it, open.clone())));
            }
        }
        leaves
    }

    pub fn failure_at(&self, line: usize) -> Option<&Failure> {
        let position = self
            .failures
            .binary_search_by_key(&line, |(own, _)| *own)
            .ok()?;
        Some(&self.failures[position].1)
    }
}
