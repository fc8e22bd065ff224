//! Every reason for which the kernel says no. Putting them into words is not its job.

use super::{Context, Disagreement, JudgementKind, Term, Type};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::calculus::syntax::Misread;
use crate::trusted::names::Name;

/// The first fault of a certificate.
#[derive(Debug)]
pub struct Rejection {
    pub place: Place,
    pub fault: Fault,
}

/// An item of a certificate, by its position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Ring,
    Symbol(usize),
    TypeAbbreviation(usize),
    TermAbbreviation(usize),
    Step(usize),
    Claim(usize),
    Claims,
}

#[derive(Debug)]
pub enum Fault {
    UnknownRing,
    BadSymbol,
    NoClaims,
    /// The id or name is taken by an earlier item.
    Duplicate,
    /// The name occurs free in this abbreviation or an earlier one.
    DefinedAfterUse,
    Expression {
        text: String,
        misread: Misread,
    },
    UnknownStep(String),
    PremiseOfOtherKind {
        id: String,
        found: JudgementKind,
        needed: JudgementKind,
    },
    StatesOtherKind {
        computed: JudgementKind,
        stated: JudgementKind,
    },
    TypesDiffer {
        part: Part,
        computed: Type,
        stated: Type,
    },
    TermsDiffer {
        part: Part,
        computed: Term,
        stated: Term,
    },
    ListedTwice(Name),
    EmptyList,
    ContextsDisagree(Disagreement),
    MissingAssumption {
        needed: Context,
        stated: Context,
    },
    DischargedAtOtherType {
        var: Name,
        assumed: Type,
        stated: Type,
    },
    FreeInContext {
        var: Name,
        assumption: Name,
        ty: Type,
    },
    NotUnit {
        role: Role,
        ty: Type,
    },
    NotAFunction {
        summand: Type,
    },
    SortsDiffer {
        one: Type,
        other: Type,
    },
    DomainsDiffer {
        one: Type,
        other: Type,
    },
    NoInstantiation {
        function: Type,
    },
    WrongNumberOfTypes {
        summand: Type,
        quantifiers: usize,
        given: usize,
    },
    NotAnInstance {
        rule: RewriteRule,
        from: Term,
        to: Term,
        reduct: Option<Term>,
    },
}

impl From<Disagreement> for Fault {
    fn from(disagreement: Disagreement) -> Self {
        Self::ContextsDisagree(disagreement)
    }
}

/// Which comparison failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A conclusion, against `shows`.
    Stated,
    /// The two sides of `Module`.
    Sides,
    /// The argument of `ArrowE`, against what the function needs.
    Argument,
    /// The two typings of `OrderFactor`.
    Witnesses,
    /// Where `first` ends and `second` starts.
    Middle,
    /// `before`, against the start of `step`.
    Redex,
    /// `after`, against the end of `step`.
    Reduct,
    /// `after`, against `before`, in `Keeps`.
    Kept,
    /// `again`, against the term of `before` and the type of `after`.
    Again,
    /// `order`, against the types of `after` and `before`.
    Order,
}

/// Why a type had to be a unit type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Assumption,
    Generalised,
    ForUnitVariable,
}
