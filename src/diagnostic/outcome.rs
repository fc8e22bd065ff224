//! What a checker made of one derivation: its status, and what is said of it.

use super::fault::{Diagnostic, Severity, Verdict};
use super::reason::Reason;
use super::status::Status;

/// `Found` is what the checker keeps for itself, such as the step behind each line.
#[derive(Clone, Default)]
pub struct Outcome<Found = ()> {
    pub status: Status,
    pub faults: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    pub found: Found,
}

impl<Found> Outcome<Found> {
    /// The same status, faults and notes, with something else that was found.
    pub fn with<Other>(&self, found: Other) -> Outcome<Other> {
        Outcome {
            status: self.status,
            faults: self.faults.clone(),
            notes: self.notes.clone(),
            found,
        }
    }

    pub fn fault(&mut self, status: Status, fault: Diagnostic) {
        self.status = self.status.max(status);
        self.faults.push(fault.labelled(
            status.word(),
            Severity::Error(status.verdict().unwrap_or(Verdict::Invalid)),
        ));
    }

    pub fn note(&mut self, note: Diagnostic) {
        self.notes.push(note.labelled("note", Severity::Warning));
    }

    /// Puts the faults and the notes in the order of the text.
    pub fn sorted(mut self) -> Self {
        for list in [&mut self.faults, &mut self.notes] {
            list.sort_by_key(|fault| (fault.line(), fault.column()));
        }
        self
    }
}

/// The fault that `--strict` makes of a note.
pub fn refused_shortcut(reason: Reason, shortcut: &str) -> Diagnostic {
    Diagnostic::invalid(
        reason,
        format!("a shortcut, which --strict refuses: {shortcut}"),
    )
}
