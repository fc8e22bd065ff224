//! The rules of a derivation, and what they conclude.

use super::terms::Term;
use crate::calculus::builder::egraph::{Type, With};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;
use std::rc::Rc;

/// A derivation. Its premises have smaller indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Proof(pub(super) u32);

/// The rules of the certificate format. Types are classes, so only a written line uses `Equiv`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Rule {
    Ax(Name, Type),
    ZeroI(Proof),
    ArrowI(Proof, Name, Type),
    /// `With` is never empty, and its lists of types are distinct.
    ArrowE(Proof, Proof, With),
    ForallI(Proof, Rc<[Name]>),
    ForallE(Proof, Rc<[Type]>),
    ScaleI(Proof, Scalar),
    SumI(Proof, Proof),
    OrderRefl(Type),
    OrderZero(Type, Type),
    OrderFactor(Proof, Proof, Scalar, Scalar),
    OrderTrans(Proof, Proof),
    OrderSum(Proof, Type),
    OrderScale(Proof, Scalar),
    OrderArrow(Proof, Name, Type),
    OrderForall(Proof, Rc<[Name]>),
    Rewrite(RewriteRule, Term, Term),
    InScale(Proof, Scalar),
    InSum(Proof, Term),
    InFun(Proof, Term),
    InArg(Proof, Term),
    InLambda(Proof, Name),
    Keeps {
        before: Proof,
        step: Proof,
        after: Proof,
    },
    Refines {
        before: Proof,
        step: Proof,
        after: Proof,
        again: Proof,
        order: Proof,
    },
    Then(Proof, Proof),
    Equiv(Proof),
    Module(Type, Type),
    /// A line that someone wrote, which is a step of its own in a certificate.
    Stated(Rc<Stated>),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Stated {
    /// `None` for a line that does not follow. The lines below are judged from it, and none is ever emitted.
    pub by: Option<Rule>,
    pub context: Context,
    pub conclusion: Conclusion,
    /// Tells equal lines apart.
    pub number: usize,
}

impl Stated {
    /// The number of every line that nobody wrote, and that only states its context.
    pub const GENERATED: usize = usize::MAX;
}

impl Rule {
    /// The rule that a written line follows by, or any other rule itself.
    pub fn underlying(self) -> Option<Self> {
        if let Self::Stated(line) = &self {
            line.by.clone()
        } else {
            Some(self)
        }
    }

    pub fn premises(&self) -> Vec<Proof> {
        use Rule::*;
        match *self {
            Stated(ref line) => line.by.as_ref().map_or(Vec::new(), Self::premises),
            Equiv(of) => vec![of],
            Module(..) | Ax(..) | OrderRefl(_) | OrderZero(..) | Rewrite(..) => vec![],
            ZeroI(of) | ArrowI(of, ..) | ForallI(of, _) | ForallE(of, _) | ScaleI(of, _) => {
                vec![of]
            }
            OrderSum(of, _) | OrderScale(of, _) | OrderArrow(of, ..) | OrderForall(of, _) => {
                vec![of]
            }
            InScale(of, _) | InSum(of, _) | InFun(of, _) | InArg(of, _) | InLambda(of, _) => {
                vec![of]
            }
            ArrowE(a, b, _)
            | SumI(a, b)
            | OrderFactor(a, b, ..)
            | OrderTrans(a, b)
            | Then(a, b) => {
                vec![a, b]
            }
            Keeps {
                before,
                step,
                after,
            } => vec![before, step, after],
            Refines {
                before,
                step,
                after,
                again,
                order,
            } => vec![before, step, after, again, order],
        }
    }
}

/// Assumptions in order of their names.
pub type Context = Rc<[(Name, Type)]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Conclusion {
    Equivalence(Type, Type),
    Typing(Term, Type),
    Ordering {
        upper: Type,
        lower: Type,
    },
    Reduction {
        from: Term,
        to: Term,
    },
    Audit {
        from: (Term, Type),
        to: (Term, Type),
    },
}
