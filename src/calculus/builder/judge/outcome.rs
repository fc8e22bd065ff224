//! What became of a derivation.

use crate::calculus::builder::proof::{Claim, Conclusion, Context, Proof};
use crate::diagnostic;
use crate::trusted::names::Name;

/// The status is that of the elaborator: `Valid` still has to pass the kernel.
pub type Outcome = diagnostic::Outcome<Elaborated>;

/// The steps that the elaborator found for a derivation.
#[derive(Clone, Default)]
pub struct Elaborated {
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
