//! What shows that a step in another system is wrong.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub enum Witness {
    /// It has the shape of a rule, but one metavariable gets two values, or one condition is false.
    Clash,
    /// It has another shape than the rule that its label names.
    Shape,
    Countermodel,
    /// The user chose the system, and no rule of it gives the step.
    Chosen,
}

impl Witness {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Clash => "clash",
            Self::Shape => "shape",
            Self::Countermodel => "countermodel",
            Self::Chosen => "chosen",
        }
    }
}
