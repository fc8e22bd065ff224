//! Derivations as people write them, with their names resolved.

use super::terms::{Site, Term, TermKind, TypeExpr};
use crate::diagnostic::Diagnostic;
use crate::notation::Space;
use crate::trusted::calculus::certificate::{RewriteRule, Rule};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;
use hashbrown::HashSet;
use std::fmt;

#[derive(Clone)]
pub struct Derivation {
    pub name: String,
    /// The whole of it.
    pub site: Site,
    /// Whether it is in the file that the user asked about.
    pub is_claim: bool,
    /// Whether it comes from LaTeX, where a rule's name is a mere label.
    pub is_typeset: bool,
    /// Whether a comment says that it is wrong on purpose.
    pub is_expected_wrong: bool,
    /// The scripts of its turnstiles. Trees that differ in them are about different judgements.
    pub turnstile: String,
    /// How many assumptions and definitions come before it.
    pub assumptions: usize,
    pub definitions: usize,
    pub body: Body,
    /// The names that some line binds or lists.
    pub variables: HashSet<Name>,
    /// What lvec took a spelling to mean, where the reader should know.
    pub notes: Vec<Diagnostic>,
    /// What to say of an ill-formed type, if a spelling that lvec does not know is the likelier cause.
    pub likely_misreading: Option<Diagnostic>,
}

#[derive(Clone)]
pub enum Body {
    /// Each line after its premises, so the root comes last.
    Tree(Vec<Line>),
    Reduction(Vec<Reduct>),
    Unread(Vec<Diagnostic>),
}

#[derive(Clone)]
pub struct Line {
    pub site: Site,
    /// `None` where no turnstile is written.
    pub context: Option<WrittenContext>,
    pub says: Says,
    pub leaf: Leaf,
    pub rule: Option<RuleName>,
    pub with: Option<Instances>,
    pub premises: Vec<usize>,
    /// Whether dots or a name say that something above it is left out.
    pub is_elided: bool,
    /// Whether dots or a name stand for one of its premises.
    pub has_placeholder: bool,
    /// The mark of a leaf such as `[x : A]^1`, or those that the label of a rule discharges.
    pub marks: Vec<String>,
}

impl Line {
    pub fn term(&self) -> Option<&Term> {
        match &self.says {
            Says::Typing(term, _) => Some(term),
            _ => None,
        }
    }

    /// The variable that it types, and at which type.
    pub fn variable(&self) -> Option<(Name, &TypeExpr)> {
        let Says::Typing(term, ty) = &self.says else {
            return None;
        };
        let term = match term.kind() {
            TermKind::Ascribe(inner, _) => inner,
            _ => term,
        };
        match term.kind() {
            TermKind::Variable(name) => Some((*name, ty)),
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct WrittenContext {
    pub listed: Vec<Listed>,
    /// Parts that have only a name, such as `Γ`.
    pub named: Vec<Name>,
}

#[derive(Clone)]
pub struct Listed {
    pub name: Name,
    pub ty: TypeExpr,
    /// The assumption of this name, if a definition in the line uses it. The two types must then agree.
    pub same_as: Option<usize>,
}

#[derive(Clone)]
pub enum Says {
    Typing(Term, TypeExpr),
    Ordering(TypeExpr, TypeExpr),
    Equivalence(TypeExpr, TypeExpr),
    /// The context has none of these variables: `X ∉ FV(Γ)`, `x ∉ dom(Γ)`.
    Fresh(Vec<(Space, Name)>),
}

/// How a line without premises is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    Bare,
    /// Under the bar of a rule.
    Barred,
    /// `x : A ∈ Γ` or `Γ(x) = A`
    Membership,
    /// `[x : A]^1`
    Discharged,
}

/// What follows `with`.
#[derive(Clone)]
pub enum Instances {
    Types(Vec<TypeExpr>),
    /// For each summand of an argument, its weight and a type for each quantifier of the function.
    Pairs(Vec<(Scalar, Vec<TypeExpr>)>),
    Scalars(Vec<Scalar>),
}

/// One line of a reduction.
#[derive(Clone)]
pub struct Reduct {
    pub site: Site,
    /// How it is reached from the line before.
    pub steps: Steps,
    pub term: Term,
    pub ty: Option<TypeExpr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    One(Option<RewriteRule>),
    /// By this rule alone, if one is named.
    Any(Option<RewriteRule>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum RuleName {
    Ax, ZeroI, ArrowI, ArrowE, ForallI, ForallE, ScaleI, SumI, Equiv, Module,
    OrderRefl, OrderZero, OrderFactor, OrderTrans, OrderSum, OrderScale, OrderArrow, OrderForall,
}

impl RuleName {
    /// Each rule with its name in a source, and as the paper spells it in ASCII and in full.
    const SPELLINGS: [(Self, [&str; 3]); 18] = [
        (Self::Ax, ["ax", "ax", "ax"]),
        (Self::ZeroI, ["zeroI", "0I", "0I"]),
        (Self::ArrowI, ["arrowI", "->I", "→I"]),
        (Self::ArrowE, ["arrowE", "->E", "→E"]),
        (Self::ForallI, ["forallI", "forallI", "∀I"]),
        (Self::ForallE, ["forallE", "forallE", "∀E"]),
        (Self::ScaleI, ["scaleI", "alphaI", "αI"]),
        (Self::SumI, ["sumI", "+I", "+I"]),
        (Self::Equiv, ["equiv", "==", "≡"]),
        (Self::Module, ["module", "module", "module"]),
        (Self::OrderRefl, ["orderRefl", ">=refl", "orderRefl"]),
        (Self::OrderZero, ["orderZero", ">=zero", "orderZero"]),
        (
            Self::OrderFactor,
            ["orderFactor", ">=factor", "orderFactor"],
        ),
        (Self::OrderTrans, ["orderTrans", ">=trans", "orderTrans"]),
        (Self::OrderSum, ["orderSum", ">=sum", "orderSum"]),
        (Self::OrderScale, ["orderScale", ">=scale", "orderScale"]),
        (Self::OrderArrow, ["orderArrow", ">=arrow", "orderArrow"]),
        (
            Self::OrderForall,
            ["orderForall", ">=forall", "orderForall"],
        ),
    ];

    /// In any letter case, and whatever spaces and underscores it holds.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.replace([' ', '_'], "");
        let spells =
            |spellings: &[&str]| spellings.iter().any(|own| own.eq_ignore_ascii_case(&text));
        Self::SPELLINGS
            .iter()
            .find(|(_, spellings)| spells(spellings))
            .map(|&(rule, _)| rule)
    }

    /// `None` for the rules of reductions and audits, which no tree has.
    pub fn of(rule: &Rule) -> Option<Self> {
        Some(match rule {
            Rule::Ax { .. } => Self::Ax,
            Rule::ZeroI { .. } => Self::ZeroI,
            Rule::ArrowI { .. } => Self::ArrowI,
            Rule::ArrowE { .. } => Self::ArrowE,
            Rule::ForallI { .. } => Self::ForallI,
            Rule::ForallE { .. } => Self::ForallE,
            Rule::ScaleI { .. } => Self::ScaleI,
            Rule::SumI { .. } => Self::SumI,
            Rule::Equiv { .. } => Self::Equiv,
            Rule::Module { .. } => Self::Module,
            Rule::OrderRefl { .. } => Self::OrderRefl,
            Rule::OrderZero { .. } => Self::OrderZero,
            Rule::OrderFactor { .. } => Self::OrderFactor,
            Rule::OrderTrans { .. } => Self::OrderTrans,
            Rule::OrderSum { .. } => Self::OrderSum,
            Rule::OrderScale { .. } => Self::OrderScale,
            Rule::OrderArrow { .. } => Self::OrderArrow,
            Rule::OrderForall { .. } => Self::OrderForall,
            _ => return None,
        })
    }

    pub fn keywords() -> impl Iterator<Item = &'static str> {
        Self::SPELLINGS.iter().map(|(_, spellings)| spellings[0])
    }

    pub fn keyword(self) -> &'static str {
        Self::SPELLINGS[self as usize].1[0]
    }
}

impl fmt::Display for RuleName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::SPELLINGS[*self as usize].1[2])
    }
}
