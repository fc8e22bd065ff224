//! What became of a derivation.

use crate::builder::proof::{Claim, Conclusion, Context, Proof};
use crate::diagnostic::{Diagnostic, Severity, Verdict};
use std::fmt;

/// What `check` makes of one derivation. Later ones here are graver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// The kernel accepted every line.
    #[default]
    Valid,
    /// No line is known to be wrong, but a leaf is not proved, or a search gave up.
    Open,
    /// A line does not follow.
    Wrong,
    /// Something in it could not be read.
    Unread,
}

impl Status {
    /// How a job that needs this derivation fails, unless it is valid.
    pub fn verdict(self) -> Option<Verdict> {
        match self {
            Self::Valid => None,
            Self::Open | Self::Wrong => Some(Verdict::Invalid),
            Self::Unread => Some(Verdict::Unreadable),
        }
    }

    fn word(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Open => "open",
            Self::Wrong => "wrong",
            Self::Unread => "unread",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())
    }
}

/// The status is that of the elaborator: `Valid` still has to pass the kernel.
#[derive(Clone, Default)]
pub struct Ruling {
    pub status: Status,
    pub faults: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    /// The root of a tree, if it is well-formed.
    pub root: Option<(Context, Conclusion)>,
    pub claims: Vec<Claim>,
    /// The step of each line that is a judgement, by the index of that line.
    pub steps: Vec<(usize, Proof)>,
}

impl Ruling {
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
