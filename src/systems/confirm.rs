//! Running the kernel on a whole tree. Only what this returns makes a tree valid.

use crate::diagnostic::{Diagnostic, Outcome, Status};
use crate::trusted::systems::{self, Contexts, Formula, Formulas, Instance, Line};

/// That the kernel accepted every step of a tree. No other file can make one.
#[derive(Clone)]
pub struct Confirmation {
    root: Formula,
    open_leaves: Vec<usize>,
}

/// That the kernel accepted every step of a tree, with some of its lines taken as given.
#[derive(Clone)]
pub struct Conditional {
    confirmation: Confirmation,
    /// In their order.
    hypotheses: Vec<usize>,
}

/// `instances` has one for each line that a rule is said to give.
pub fn confirm(
    formulas: &mut Formulas,
    lines: &[Line],
    instances: &[Option<Instance>],
    hypotheses: Vec<usize>,
) -> Option<Conditional> {
    let open_leaves = systems::check(formulas, lines, instances, &hypotheses).ok()?;
    let root = lines.last()?.formula;
    Some(Conditional {
        confirmation: Confirmation { root, open_leaves },
        hypotheses,
    })
}

impl Confirmation {
    /// The leaves that the root rests on.
    pub fn open_leaves(&self) -> &[usize] {
        &self.open_leaves
    }
}

impl Conditional {
    pub fn hypotheses(&self) -> &[usize] {
        &self.hypotheses
    }

    pub fn open_leaves(&self) -> &[usize] {
        &self.confirmation.open_leaves
    }

    /// `None` while it has a hypothesis.
    pub fn unconditional(&self) -> Option<&Confirmation> {
        self.hypotheses.is_empty().then_some(&self.confirmation)
    }

    /// Drops a hypothesis if another tree ends in it and assumes nothing, and says whether it does.
    /// The caller answers for the rules of that tree being those of this one.
    pub fn cite(
        &mut self,
        formulas: &mut Formulas,
        lines: &[Line],
        hypothesis: usize,
        other: &Confirmation,
    ) -> bool {
        let line = &lines[hypothesis];
        let is_proved = line.above.is_empty()
            && other.open_leaves.is_empty()
            && formulas.are_same(other.root, line.formula, Contexts::Sequences);
        if is_proved && let Ok(position) = self.hypotheses.binary_search(&hypothesis) {
            self.hypotheses.remove(position);
        }
        is_proved
    }
}

/// The outcome of one tree. It starts from a confirmation or from a fault, and can only get graver.
pub struct Verdict(Outcome);

impl Verdict {
    pub fn valid(_: &Confirmation) -> Self {
        Self(Outcome::default())
    }

    /// For a tree whose author says that its hypotheses are meant.
    pub fn valid_from_hypotheses(_: &Conditional) -> Self {
        Self(Outcome::default())
    }

    pub fn faulty(status: Status, fault: Diagnostic) -> Self {
        let mut verdict = Self(Outcome::default());
        verdict.fault(status, fault);
        verdict
    }

    pub fn fault(&mut self, status: Status, fault: Diagnostic) {
        self.0.fault(status.max(Status::Open), fault);
    }

    pub fn note(&mut self, note: Diagnostic) {
        self.0.note(note);
    }

    pub fn status(&self) -> Status {
        self.0.status
    }

    /// With its faults and notes in the order of the text.
    pub fn outcome<Found>(&self, found: Found) -> Outcome<Found> {
        self.0.with(found).sorted()
    }
}
