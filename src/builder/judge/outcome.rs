//! What became of a derivation.

use crate::builder::proof::{Claim, Conclusion, Context, Proof};
use crate::diagnostic::{Diagnostic, Severity, Status, Verdict};
use crate::trusted::names::Name;

/// The status is that of the elaborator: `Valid` still has to pass the kernel.
#[derive(Clone, Default)]
pub struct Outcome {
    pub status: Status,
    pub faults: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    /// The root of a tree, if it is well-formed.
    pub root: Option<(Context, Conclusion)>,
    pub claims: Vec<Claim>,
    /// The step of each line that is a judgement, by the index of that line.
    pub steps: Vec<(usize, Proof)>,
    /// For each line of a reduction that has annotations, a typing that bears them out.
    pub annotated: Vec<(usize, Proof)>,
    /// The variables that each context with only a name holds.
    pub named: Vec<(Name, Vec<Name>)>,
}

impl Outcome {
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
