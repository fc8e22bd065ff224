//! The five kinds of judgement.

use super::{Context, Term, Type};
use crate::trusted::calculus::certificate::RewriteRule;

/// `Γ ⊢ t : T`
#[derive(Clone, Copy, Debug)]
pub struct Typing {
    pub context: Context,
    pub term: Term,
    pub ty: Type,
}

/// `Γ ⊢ upper ⊒ lower`
#[derive(Clone, Copy, Debug)]
pub struct Ordering {
    pub context: Context,
    pub upper: Type,
    pub lower: Type,
}

/// `from → to`
#[derive(Clone, Copy, Debug)]
pub struct Reduction {
    pub from: Term,
    pub to: Term,
    /// The rule at the redex. No judgement names it, but a written reduction may.
    pub rule: Option<RewriteRule>,
}

/// `Γ ⊢ from : before ⇝ to : after`
#[derive(Clone, Copy, Debug)]
pub struct Audit {
    pub context: Context,
    pub from: Term,
    pub before: Type,
    pub to: Term,
    pub after: Type,
}

#[derive(Clone, Copy, Debug)]
pub enum Judgement {
    Typing(Typing),
    Equivalence(Type, Type),
    Ordering(Ordering),
    Reduction(Reduction),
    Audit(Audit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgementKind {
    Typing,
    Equivalence,
    Ordering,
    Reduction,
    Audit,
}

impl Judgement {
    pub fn kind(self) -> JudgementKind {
        match self {
            Self::Typing(_) => JudgementKind::Typing,
            Self::Equivalence(..) => JudgementKind::Equivalence,
            Self::Ordering(_) => JudgementKind::Ordering,
            Self::Reduction(_) => JudgementKind::Reduction,
            Self::Audit(_) => JudgementKind::Audit,
        }
    }

    pub fn context(self) -> Context {
        match self {
            Self::Typing(Typing { context, .. })
            | Self::Ordering(Ordering { context, .. })
            | Self::Audit(Audit { context, .. }) => context,
            Self::Equivalence(..) | Self::Reduction(_) => Context::EMPTY,
        }
    }
}
