//! A derivation as the checks of written lines see it, whether the kernel has accepted it or the builder proposes it.

use crate::calculus::source::{self, Program, TypeExpr};
use crate::diagnostic::Diagnostic;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;
use std::hash::Hash;

/// A rule, with its premises and what it was given.
pub enum Use<Step, Type> {
    Equiv(Step),
    ForallI(Step, Vec<Name>),
    ForallE(Step, Vec<Type>),
    ArrowI(Step, Name, Type),
    /// With a weight and some types for each summand of the argument.
    ArrowE(Step, Step, Vec<(Scalar, Vec<Type>)>),
    ZeroI(Step),
    ScaleI(Step, Scalar),
    SumI(Step, Step),
    OrderFactor([Scalar; 2]),
    OrderScale(Scalar),
    OrderSum(Type),
    OrderForall(Vec<Name>),
    Other,
}

/// What is known of a step that is a written line.
#[derive(Clone)]
pub struct WrittenStep {
    /// With the annotations of its shorthands.
    pub term: source::Term,
    /// Whether inference found its rule, since nothing stands above it.
    pub is_inferred: bool,
}

pub trait Derivations {
    type Step: Copy + Eq + Hash;
    type Type: Copy + Eq + Hash;
    type Term: Copy + Eq + Hash;

    fn program(&self) -> &Program;

    /// `None` for a line that does not follow, of which nothing more can be said.
    fn rule(&mut self, step: Self::Step) -> Option<Use<Self::Step, Self::Type>>;

    /// What a step that is a typing concludes.
    fn typing(&self, step: Self::Step) -> (Self::Term, Self::Type);

    fn written(&self, step: Self::Step) -> Option<WrittenStep>;

    fn is_sum(&self, term: Self::Term) -> bool;

    /// A type, a name and a scalar of the source.
    fn read_type(&mut self, written: &TypeExpr) -> Result<Self::Type, Diagnostic>;
    fn read_name(&mut self, written: Name) -> Name;
    fn read_scalar(&mut self, written: Scalar) -> Scalar;

    /// A part of a term without its annotations. The binders around it have these names in the source, and those in the derivation.
    fn read_part(
        &mut self,
        part: &source::Term,
        written: &[Name],
        derived: &[Name],
    ) -> Result<Self::Term, Diagnostic>;

    fn add_scalars(&mut self, left: Scalar, right: Scalar) -> Scalar;

    fn variable(&mut self, name: Name) -> Self::Type;

    /// A name of the same sort that nothing uses.
    fn fresh(&mut self, like: Name) -> Name;

    /// Replaces type variables, all at once.
    fn substitute(&mut self, ty: Self::Type, values: &[(Name, Self::Type)]) -> Self::Type;
}
