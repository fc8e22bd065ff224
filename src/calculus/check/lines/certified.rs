//! A certificate that the kernel has accepted, beside the source whose lines it is said to show.

use super::view::{Derivations, Use, WrittenStep};
use crate::calculus::check::transcript::Transcript;
use crate::calculus::source::{self, Program, TypeExpr};
use crate::diagnostic::{Diagnostic, Site};
use crate::trusted::calculus::certificate::{Certificate, Rule, Text};
use crate::trusted::calculus::kernel::{Binding, Judgement, Proved, Scope, Term, TermNode, Type};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::calculus::syntax::normalised;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

const READ: &str = "the kernel has read this";

/// The builder's word on one derivation. All of it is checked.
#[derive(Clone, Default)]
pub struct Witness {
    /// The position of the step of each line that is a judgement, by the index of that line.
    pub steps: HashMap<usize, usize>,
    /// The variables that each context with only a name holds.
    pub named: Vec<(Name, Vec<Name>)>,
    /// For each line of a reduction that has annotations, a typing of its term that bears them out.
    pub annotated: HashMap<usize, usize>,
}

/// Why a line is not confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unconfirmed {
    NoStep,
    OtherJudgement,
    OtherContext,
    /// An assumption that another of the same name hides is lost, or has a variable that is generalised.
    HiddenAssumption,
    FalseCondition,
    UnusedPremise,
    /// More than one rule leads to it, or a premise is missing that its rule cannot leave out.
    SeveralRules,
    OtherRule,
    OtherInstances,
    FalseAnnotation,
    NotDischarged,
    OtherClaim,
}

pub struct Refusal {
    pub site: Site,
    pub cause: Unconfirmed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShortcutKind {
    SeveralRules,
    Weakening,
    PremiseLeftOut,
    Inferred,
    Shadowing,
}

pub struct Shortcut {
    pub site: Site,
    pub kind: ShortcutKind,
}

pub struct Certified<'c> {
    pub(super) transcript: Transcript<'c>,
    pub(super) certificate: &'c Certificate<'c>,
    pub(super) proved: &'c Proved,
    pub(super) claims: &'c HashMap<String, Judgement>,
    /// The typings among the lines that have been confirmed, by the position of their steps.
    pub(super) lines: HashMap<usize, WrittenStep>,
    /// What the source states that a leaf may cite, once it is needed.
    pub(super) citable: Option<Citable>,
}

#[derive(Default)]
pub(super) struct Citable {
    pub defined: HashSet<Term>,
    /// The roots of trees, each with the places of those trees.
    pub typings: HashMap<(Term, Type), Vec<Site>>,
    pub orderings: HashMap<(Type, Type), Vec<Site>>,
}

impl<'c> Certified<'c> {
    pub fn new(
        transcript: Transcript<'c>,
        certificate: &'c Certificate<'c>,
        proved: &'c Proved,
        claims: &'c HashMap<String, Judgement>,
    ) -> Self {
        Self {
            transcript,
            certificate,
            proved,
            claims,
            lines: HashMap::new(),
            citable: None,
        }
    }

    pub(super) fn conclusion(&self, step: usize) -> Judgement {
        self.proved.steps.conclusions[step]
    }

    pub(super) fn by(&self, step: usize) -> &'c Rule<'c> {
        &self.certificate.steps[step].by
    }

    pub(super) fn position(&self, id: &str) -> usize {
        self.proved
            .steps
            .position(id)
            .expect("the kernel found this step")
    }

    /// The steps that a step cites.
    pub(super) fn cited(&self, step: usize) -> Vec<usize> {
        self.by(step)
            .outline()
            .1
            .into_iter()
            .map(|id| self.position(id))
            .collect()
    }

    pub(super) fn name(&mut self, text: &str) -> Name {
        self.transcript
            .kernel
            .names
            .intern(&normalised(text.trim()))
    }

    pub(super) fn ty(&mut self, text: &str) -> Type {
        self.transcript.kernel.read_type(text).expect(READ)
    }

    fn types(&mut self, texts: &[Text]) -> Vec<Type> {
        texts.iter().map(|text| self.ty(text)).collect()
    }

    fn scalar(&mut self, text: &str) -> Scalar {
        self.transcript.kernel.read_scalar(text).expect(READ)
    }

    fn arrow_e(&mut self, fun: &str, arg: &str, with: &[(Text, Vec<Text>)]) -> Use<usize, Type> {
        let argument = self.position(arg);
        let mut pairs: Vec<_> = with
            .iter()
            .map(|(weight, types)| (self.scalar(weight), self.types(types)))
            .collect();
        // With no quantifiers, the argument has one summand and a certificate need not repeat its weight.
        if pairs.is_empty() {
            let (_, ty) = self.typing(argument);
            pairs.push((self.transcript.kernel.types.entries(ty)[0].0, Vec::new()));
        }
        Use::ArrowE(self.position(fun), argument, pairs)
    }
}

impl Derivations for Certified<'_> {
    type Step = usize;
    type Type = Type;
    type Term = Term;

    fn program(&self) -> &Program {
        self.transcript.program
    }

    fn rule(&mut self, step: usize) -> Option<Use<usize, Type>> {
        Some(match self.by(step) {
            Rule::Equiv { of } => Use::Equiv(self.position(of)),
            Rule::ForallI { of, vars } => Use::ForallI(
                self.position(of),
                vars.iter().map(|var| self.name(var)).collect(),
            ),
            Rule::ForallE { of, types } => Use::ForallE(self.position(of), self.types(types)),
            Rule::ArrowI { of, var, r#type } => {
                Use::ArrowI(self.position(of), self.name(var), self.ty(r#type))
            }
            Rule::ArrowE { fun, arg, with } => self.arrow_e(fun, arg, with),
            Rule::ZeroI { of } => Use::ZeroI(self.position(of)),
            Rule::ScaleI { of, scalar } => Use::ScaleI(self.position(of), self.scalar(scalar)),
            Rule::SumI { left, right } => Use::SumI(self.position(left), self.position(right)),
            Rule::OrderFactor { alpha, beta, .. } => {
                Use::OrderFactor([self.scalar(alpha), self.scalar(beta)])
            }
            Rule::OrderScale { scalar, .. } => Use::OrderScale(self.scalar(scalar)),
            Rule::OrderSum { r#type, .. } => Use::OrderSum(self.ty(r#type)),
            Rule::OrderForall { vars, .. } => {
                Use::OrderForall(vars.iter().map(|var| self.name(var)).collect())
            }
            _ => Use::Other,
        })
    }

    fn typing(&self, step: usize) -> (Term, Type) {
        let Judgement::Typing(typing) = self.conclusion(step) else {
            unreachable!("a typing rests on typings alone")
        };
        (typing.term, typing.ty)
    }

    fn written(&self, step: usize) -> Option<WrittenStep> {
        self.lines.get(&step).cloned()
    }

    fn is_sum(&self, term: Term) -> bool {
        matches!(
            self.transcript.kernel.terms.node(term),
            TermNode::Sum(..) | TermNode::Copies(..)
        )
    }

    fn read_type(&mut self, written: &TypeExpr) -> Result<Type, Diagnostic> {
        self.transcript.ty(written)
    }

    fn read_name(&mut self, written: Name) -> Name {
        self.transcript.name(written)
    }

    fn read_scalar(&mut self, written: Scalar) -> Scalar {
        self.transcript.scalar(written)
    }

    fn read_part(
        &mut self,
        part: &source::Term,
        written: &[Name],
        derived: &[Name],
    ) -> Result<Term, Diagnostic> {
        let written: Vec<_> = written
            .iter()
            .map(|&name| self.transcript.name(name))
            .collect();
        let body = self.transcript.term(part, &mut Scope::of(&written))?;
        let terms = &mut self.transcript.kernel.terms;
        let variables: Vec<_> = derived.iter().map(|&name| terms.free(name)).collect();
        Ok(terms.open(body, &variables))
    }

    fn add_scalars(&mut self, left: Scalar, right: Scalar) -> Scalar {
        self.transcript.kernel.types.scalars.add(left, right)
    }

    fn variable(&mut self, name: Name) -> Type {
        self.transcript.kernel.types.free(name)
    }

    fn fresh(&mut self, like: Name) -> Name {
        let names = &mut self.transcript.kernel.names;
        // No source can spell a name with a space.
        let stem = format!("{} {}", names.text(like), self.lines.len());
        names.unused(&stem)
    }

    fn substitute(&mut self, ty: Type, values: &[(Name, Type)]) -> Type {
        let (names, values): (Vec<_>, Vec<_>) = values.iter().copied().unzip();
        let types = &mut self.transcript.kernel.types;
        let closed = types.close(ty, &Scope::of(&names));
        types.open(closed, &values)
    }
}
