//! What became of a derivation, in one word.

use super::fault::Verdict;
use std::fmt;

/// What `check` makes of one derivation. Later ones here are graver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

    pub(crate) fn word(self) -> &'static str {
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
