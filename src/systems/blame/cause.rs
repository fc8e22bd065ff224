//! Why a line is not derived.

use crate::systems::reading::{Choice, Doubt, Entry};
use crate::systems::search::attempt::Fit;
use crate::trusted::systems::{Formula, Refusal};

/// What is said of a line that is not derived.
pub enum Cause {
    LeftOut,
    OutOfFuel,
    Vacuous(Fit, Formula),
    /// Only a rule that is in doubt gives it.
    Doubted(Entry, Doubt),
    /// It follows in this system, and the rest of the tree does not.
    OtherSystem(Choice),
    Refused(Fit, Refusal),
    /// The rule fits but for one part that would be two things.
    Clash(Fit),
    /// The label names this rule, whose shape is not that of the step.
    OtherShape(Entry),
    /// With the rule that comes nearest.
    NoRule(Option<Entry>),
}

impl Cause {
    /// The rule that the line was held against.
    pub fn entry(&self) -> Option<&Entry> {
        match self {
            Self::Vacuous(fit, _) | Self::Refused(fit, _) | Self::Clash(fit) => Some(&fit.entry),
            Self::Doubted(entry, _) | Self::OtherShape(entry) => Some(entry),
            Self::NoRule(entry) => entry.as_ref(),
            Self::LeftOut | Self::OutOfFuel | Self::OtherSystem(_) => None,
        }
    }
}
