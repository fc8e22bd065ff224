//! Running the kernel on a whole tree. Only what this returns makes a tree valid.

use crate::diagnostic::{Diagnostic, Outcome, Status};
use crate::trusted::systems::{self, Formulas, Instance, Line};

/// That the kernel accepted every step of a tree. No other file can make one.
pub struct Confirmation {
    open_leaves: Vec<usize>,
}

/// `instances` has one for each line that a rule is said to give.
pub fn confirm(
    formulas: &mut Formulas,
    lines: &[Line],
    instances: &[Option<Instance>],
) -> Option<Confirmation> {
    let open_leaves = systems::check(formulas, lines, instances).ok()?;
    Some(Confirmation { open_leaves })
}

impl Confirmation {
    /// The leaves that the root rests on.
    pub fn open_leaves(&self) -> &[usize] {
        &self.open_leaves
    }
}

/// The outcome of one tree. It starts from a confirmation or from a fault, and can only get graver.
pub struct Verdict(Outcome);

impl Verdict {
    pub fn valid(_: &Confirmation) -> Self {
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
