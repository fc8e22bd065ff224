//! Asking `check` whether the annotations and the `with` of a line are true of the derivation that was found.

use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Form, Proof, Rule, Term};
use crate::calculus::check::lines::annotations::{self, FalseAnnotation, Problem};
use crate::calculus::check::lines::instances;
use crate::calculus::check::lines::view::{Derivations, Use, WrittenStep};
use crate::calculus::source::{self, Program, RuleName, TypeExpr};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;

impl Derivations for Judge<'_> {
    type Step = Proof;
    type Type = Type;
    type Term = Term;

    fn program(&self) -> &Program {
        &self.reader.program
    }

    fn rule(&mut self, step: Proof) -> Option<Use<Proof, Type>> {
        Some(match self.space().rule(step).underlying()? {
            Rule::Equiv(of) => Use::Equiv(of),
            Rule::ForallI(of, names) => Use::ForallI(of, names.to_vec()),
            Rule::ForallE(of, types) => Use::ForallE(of, types.to_vec()),
            Rule::ArrowI(of, variable, domain) => Use::ArrowI(of, variable, domain),
            Rule::ArrowE(function, argument, with) => {
                Use::ArrowE(function, argument, with.to_vec())
            }
            Rule::ZeroI(of) => Use::ZeroI(of),
            Rule::ScaleI(of, scalar) => Use::ScaleI(of, scalar),
            Rule::SumI(left, right) => Use::SumI(left, right),
            Rule::OrderFactor(.., alpha, beta) => Use::OrderFactor([alpha, beta]),
            Rule::OrderScale(_, scalar) => Use::OrderScale(scalar),
            Rule::OrderSum(_, added) => Use::OrderSum(added),
            Rule::OrderForall(_, names) => Use::OrderForall(names.to_vec()),
            _ => Use::Other,
        })
    }

    fn typing(&self, step: Proof) -> (Term, Type) {
        self.inference.space.typing(step)
    }

    fn written(&self, step: Proof) -> Option<WrittenStep> {
        self.written_steps.get(&step).cloned()
    }

    fn is_sum(&self, term: Term) -> bool {
        matches!(self.inference.space.terms.form(term), Form::Sum(_))
    }

    fn read_type(&mut self, written: &TypeExpr) -> Result<Type, Diagnostic> {
        self.reader.ty(self.inference.space, written)
    }

    fn read_name(&mut self, written: Name) -> Name {
        written
    }

    fn read_scalar(&mut self, written: Scalar) -> Scalar {
        written
    }

    fn read_part(
        &mut self,
        part: &source::Term,
        written: &[Name],
        derived: &[Name],
    ) -> Result<Term, Diagnostic> {
        self.reader
            .erase_part(self.inference.space, part, written, derived)
    }

    fn add_scalars(&mut self, left: Scalar, right: Scalar) -> Scalar {
        self.types().scalars_mut().add(left, right)
    }

    fn variable(&mut self, name: Name) -> Type {
        self.types().free(name)
    }

    fn fresh(&mut self, like: Name) -> Name {
        self.space().fresh(like)
    }

    fn substitute(&mut self, ty: Type, values: &[(Name, Type)]) -> Type {
        let types = self.types();
        let images = values
            .iter()
            .map(|&(name, value)| (types.free(name), value))
            .collect();
        types.substitute(ty, &images)
    }
}

impl Judge<'_> {
    /// Fails unless all that a line says besides its judgement is true of the step.
    pub(super) fn bear_out(&mut self, goal: Goal, step: &Step) -> Attempt<()> {
        let proof = self.space().prove(step.rule.clone());
        if let Some(with) = &goal.line.with
            && !instances::agree(self, with, proof)
        {
            return refuse_with(step.name);
        }
        let Some(term) = goal.term else { return Ok(()) };
        // Another derivation than the one that lvec filled in might agree with the annotations.
        let is_filled = step
            .shortcuts
            .iter()
            .any(|it| matches!(it, Shortcut::Inferred | Shortcut::Elided));
        match annotations::check(self, term, proof, is_filled) {
            Ok(()) => Ok(()),
            Err(error) if is_filled && !matches!(error.problem, Problem::UnusedGeneralisation) => {
                let fault = self
                    .false_annotation(error)
                    .hint("lvec filled this derivation in; write it above the line");
                Err(LineError::Open(fault))
            }
            Err(error) => Err(LineError::Wrong(self.false_annotation(error))),
        }
    }

    pub(super) fn false_annotation(
        &mut self,
        FalseAnnotation { site, problem }: FalseAnnotation<Type>,
    ) -> Diagnostic {
        let headline = match problem {
            Problem::IllFormed(fault) => return fault,
            Problem::OtherType { .. } => {
                "this annotation is not the type that the derivation has here"
            }
            Problem::MissingInstance => "a type that the premise is applied to is missing here",
            Problem::NoGeneralisation => {
                "this `Λ` stands for a use of ∀I, and the derivation has none here"
            }
            Problem::UnusedGeneralisation => "this `Λ` gives a `∀`, and the type has none for it",
            Problem::OtherSort => "this `Λ` binds a variable of the other sort than the quantifier",
            Problem::NoInstantiation => {
                "this type argument stands for a use of ∀E, and the derivation has none here"
            }
            Problem::OtherInstances => "these are not the instances that the derivation uses",
            Problem::OtherInhabitant => "this is not the inhabitant that the derivation uses",
            Problem::NotTypedAlone => {
                "the derivation does not type this part on its own, as its annotation says"
            }
        };
        let fault = Diagnostic::invalid(Reason::WrongAnnotation, headline);
        let fault = match problem {
            Problem::OtherType { derived, written } if derived == written => {
                fault.detail("a `Λ` of the line binds a variable of it")
            }
            Problem::OtherType { derived, written } => self.contrasted(
                fault,
                [derived, written].map(Item::Type),
                ["the derivation has", "the annotation is"],
            ),
            _ => fault,
        };
        self.reader.program.point(site, fault)
    }
}

fn refuse_with(rule: Option<RuleName>) -> Attempt<()> {
    use RuleName::*;
    match rule {
        Some(
            rule @ (ArrowE | ForallI | ForallE | ScaleI | OrderForall | OrderFactor | OrderScale
            | OrderSum),
        ) => wrong(
            Reason::With,
            format!("this is not what {rule} is given on this line"),
        ),
        Some(rule) => wrong(Reason::With, format!("{rule} takes no `with`")),
        None => wrong(
            Reason::With,
            "this line has no rule of its own, so it takes no `with`",
        ),
    }
}
