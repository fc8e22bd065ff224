//! What is known of a line that is not derived.

use crate::diagnostic::Witness;
use crate::systems::reading::models::Countermodel;
use crate::systems::reading::{Choice, Entry, Unusable};
use crate::systems::search::Fit;
use crate::trusted::systems::{Formula, Refusal};

pub enum Cause {
    LeftOut,
    OutOfFuel,
    /// Only a rule that is in doubt gives it.
    Doubted(Entry),
    /// Its label names a rule that lvec cannot use.
    Unusable(Unusable),
    /// Its label names this stated rule, and a standard rule or a hidden one gives it.
    Restricted(Entry),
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

/// Why there is no witness against a step.
#[derive(Clone)]
pub enum Obstacle {
    /// The cause itself is something that lvec cannot decide.
    Undecided,
    /// A leaf with no bar claims nothing.
    Hypothesis,
    /// Nothing shows that its author meant a rule which lvec has.
    NoRuleMeant,
    /// This rule may give it, and lvec does not understand all of that.
    Rule(Entry),
    Unusable(Unusable),
    /// It follows if this rule's contexts are sets.
    Structure(Entry),
    /// It fails on a part that lvec takes letter for letter.
    Part(Formula),
    /// Lvec may have grouped one of its lines wrongly.
    ObscureLine,
    /// The tree follows if this letter stands for that.
    Abbreviation([Formula; 2]),
    /// The tree follows with this grouping.
    Grouping(String),
}

pub struct Evidence {
    pub line: usize,
    pub cause: Cause,
    pub witness: Result<Witness, Obstacle>,
    pub countermodel: Option<Countermodel>,
    /// Whether a truth table confirms the step.
    pub is_sound: bool,
}

impl Evidence {
    pub fn withdraw(&mut self, obstacle: Obstacle) {
        self.witness = Err(obstacle);
        self.countermodel = None;
    }
}
