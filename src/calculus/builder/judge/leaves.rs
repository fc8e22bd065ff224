//! Typings without premises: axioms, earlier claims, and what inference fills in.

use super::matching::Matcher;
use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, lookup, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Form, Rule, Term};
use crate::calculus::source::{self, Leaf, RuleName};
use crate::conventions::Role;
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;

impl Judge<'_> {
    pub(super) fn leaf(
        &mut self,
        goal: Goal,
        term: Term,
        ty: Type,
        only: Option<RuleName>,
    ) -> Attempt {
        if only.is_some_and(|rule| rule != RuleName::Ax) {
            return Err(LineError::Shape);
        }
        if let Form::Free(name) = self.space().terms.form(term) {
            let is_axiom = only.is_some() || goal.line.leaf == Leaf::Membership;
            return match self.variable_leaf(goal, name, ty, is_axiom) {
                Err(LineError::Wrong(fault)) if !is_axiom && self.may_be_any_term(goal, name) => {
                    let detail = format!(
                        "{} may stand for any term, and lvec checks no tree of the calculus from hypotheses",
                        self.show_name(name)
                    );
                    Err(LineError::Open(fault.detail(detail)))
                }
                outcome => outcome,
            };
        }
        if only.is_some() {
            return wrong(
                Reason::WrongTerm,
                format!(
                    "ax is about a variable, and {} is none",
                    self.show_term(term)
                ),
            );
        }
        if let Some(proof) = self.cited(goal, goal.conclusion) {
            return Ok(Step::unnamed(Rule::Equiv(proof)));
        }
        self.inferred(goal, term, ty)
    }

    fn inferred(&mut self, goal: Goal, term: Term, ty: Type) -> Attempt {
        let form = self.space().terms.form(term);
        let entries = self.types().entries(ty);
        let stripped = self.types().strip(ty, usize::MAX).1;
        match form {
            Form::Lambda(..)
                if self.types().as_arrow(stripped).is_none()
                    && !self.may_abbreviate(goal, stripped) =>
            {
                return wrong(
                    Reason::WrongType,
                    format!(
                        "an abstraction has one arrow type, perhaps quantified, and this line has {}",
                        self.show_type(ty)
                    ),
                );
            }
            Form::Zero if entries.iter().any(|&(weight, _)| weight != Scalar::ZERO) => {
                return wrong(
                    Reason::WrongType,
                    format!(
                        "`0` has only types of the form `0·T`, and this line has {}",
                        self.show_type(ty)
                    ),
                );
            }
            _ => {}
        }
        if let Some(name) = self
            .space()
            .terms
            .free_names(term)
            .into_iter()
            .find(|&name| self.assumption(goal, name).is_none())
        {
            return Err(self.not_assumed(goal, name));
        }
        if let Some(proof) = self.infer(goal.derivation, goal.available, term, goal.term, Some(ty))
        {
            return Ok(Step::unnamed(self.space().rule(proof)).with([Shortcut::Inferred]));
        }
        let mut fault = Diagnostic::invalid(
            Reason::NotProved,
            "this leaf is no axiom and no earlier claim, and inference found no derivation of it",
        );
        if let Some(own) = self.infer(goal.derivation, goal.available, term, None, None) {
            let own = self.space().type_of(own);
            fault = fault.detail(format!(
                "inference gives the term the type {}",
                self.show_type(own)
            ));
        }
        let cited = self
            .roots
            .get(&goal.conclusion)
            .into_iter()
            .flatten()
            .find(|&&index| self.may_cite(goal.derivation, index));
        let fault = match cited
            .map(|&index| crate::diagnostic::quoted(&self.reader.program.derivations[index].name))
        {
            Some(name) => fault.detail(format!(
                "{name} concludes it, but is not valid, or assumes more"
            )),
            None => fault.hints_from(self.abbreviation_hint(goal, ty)),
        };
        Err(LineError::Open(fault.hint("write its derivation above it")))
    }

    /// Whether a leaf may be a hypothesis, such as `Γ ⊢ t : T`: it has no bar, and nothing makes its letter a variable.
    fn may_be_any_term(&mut self, goal: Goal, name: Name) -> bool {
        let has_named_context = goal
            .line
            .context
            .as_ref()
            .is_some_and(|context| !context.named.is_empty());
        let is_variable = Role::VariableLetter.has_stem(self.inference.space.names.text(name))
            || goal.derivation.variables.contains(&name)
            || self.ambient(goal.derivation, name).is_some();
        goal.derivation.is_typeset
            && goal.line.leaf == Leaf::Bare
            && has_named_context
            && !is_variable
    }

    /// Whether a type is a word that the prose of a document may define.
    fn may_abbreviate(&mut self, goal: Goal, ty: Type) -> bool {
        goal.derivation.is_typeset
            && matches!(
                self.types().node(ty),
                crate::calculus::builder::egraph::ENode::Free(_)
            )
    }

    /// For a type with a word in it that may have been meant as an abbreviation.
    pub(super) fn abbreviation_hint(&mut self, goal: Goal, ty: Type) -> Option<String> {
        let names = self.types().free_names([ty]);
        let program = &self.reader.program;
        let mut words = names
            .iter()
            .take(8)
            .map(|&name| self.inference.space.names.text(name))
            .filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2);
        match goal.derivation.is_typeset {
            true => words.next().map(|word| {
                format!("if the prose defines `{word}`, say `% lvec: type {word} = …;`")
            }),
            false => words.find_map(|word| source::prelude_hint(program, "type", word)),
        }
    }

    /// Whether a name that no context has may be a constant that the prose of a document defines.
    pub(super) fn may_be_constant(&self, derivation: &source::Derivation, name: Name) -> bool {
        let text = self.inference.space.names.text(name);
        let is_variable = text.starts_with(char::is_lowercase)
            && text.chars().filter(|c| c.is_alphabetic()).count() == 1;
        derivation.is_typeset && !is_variable && !derivation.variables.contains(&name)
    }

    pub(super) fn constant_hint(&self, name: Name) -> String {
        let text = self.inference.space.names.text(name);
        let import = source::prelude_hint(&self.reader.program, "let", text)
            .map_or("", |_| ", or `% lvec: import prelude;`");
        format!("say what it is: `% lvec: let {text} = …;`, `% lvec: assume {text} : …;`{import}")
    }

    fn not_assumed(&mut self, goal: Goal, name: Name) -> LineError {
        let fault = Diagnostic::invalid(
            Reason::Unbound,
            format!(
                "{} is not in the context, and is not defined",
                self.show_name(name)
            ),
        );
        let is_unlisted = goal
            .line
            .context
            .as_ref()
            .is_none_or(|context| !context.named.is_empty());
        let is_axiom = matches!(goal.line.variable(), Some((variable, _)) if variable == name);
        let is_bound =
            is_axiom && goal.context.is_some() && goal.derivation.variables.contains(&name);
        match (self.may_be_constant(goal.derivation, name), is_unlisted) {
            (_, true) if is_bound => {
                let variable = self.inference.space.names.text(name);
                let headline = format!(
                    "`{variable}` is bound by a `λ` below, and the context of this line does not list it"
                );
                let hint = format!(
                    "above →I the context has one more assumption: write `Γ, {variable} : …`"
                );
                LineError::Wrong(Diagnostic::invalid(Reason::Unbound, headline).hint(hint))
            }
            (true, _) => LineError::Open(fault.hint(self.constant_hint(name))),
            (_, true) => LineError::Open(
                Diagnostic::invalid(
                    Reason::NotProved,
                    format!(
                        "no leaf gives {} a type, so this line cannot be derived",
                        self.show_name(name)
                    ),
                )
                .hint("write its derivation above it"),
            ),
            _ => LineError::Wrong(fault.hints_from(source::prelude_hint(
                &self.reader.program,
                "let",
                self.inference.space.names.text(name),
            ))),
        }
    }

    fn not_a_unit(&mut self, ty: Type) -> LineError {
        let headline = format!(
            "a variable has a unit type, with one summand and coefficient 1, and {} is none",
            self.show_type(ty)
        );
        LineError::Wrong(Diagnostic::invalid(Reason::IllFormedType, headline))
    }

    fn variable_leaf(&mut self, goal: Goal, name: Name, ty: Type, is_axiom: bool) -> Attempt {
        let assumed = match goal.context {
            Some(context) => lookup(context, name).or(self.ambient(goal.derivation, name)),
            None if !self.types().is_unit(ty) => return Err(self.not_a_unit(ty)),
            None if goal.derivation.variables.contains(&name) => Some(ty),
            None => self.ambient(goal.derivation, name).or(Some(ty)),
        };
        let Some(assumed) = assumed else {
            let is_unit = self.types().is_unit(ty) || self.may_be_constant(goal.derivation, name);
            return Err(if is_unit {
                self.not_assumed(goal, name)
            } else {
                self.not_a_unit(ty)
            });
        };
        if assumed == ty {
            return Ok(Step::new(Rule::Ax(name, ty), RuleName::Ax));
        }
        if let Some(proof) = self.cited(goal, goal.conclusion).filter(|_| !is_axiom) {
            return Ok(Step::unnamed(Rule::Equiv(proof)));
        }
        if is_axiom || !self.may_have(assumed, ty) {
            let fault = Diagnostic::invalid(
                Reason::WrongType,
                format!("the context gives {} another type", self.show_name(name)),
            );
            return Err(LineError::Wrong(self.contrasted(
                fault,
                [assumed, ty].map(Item::Type),
                ["the context has", "the line has"],
            )));
        }
        let term = self.space().terms.add(Form::Free(name));
        self.inferred(goal, term, ty)
    }

    /// Whether a variable of one type may have another, by `∀E` and then `∀I`.
    fn may_have(&mut self, assumed: Type, ty: Type) -> bool {
        let mut matcher = Matcher::new(self.inference.space);
        let (quantifiers, body) = matcher.space().types.strip(assumed, usize::MAX);
        let (generalised, instance) = matcher.space().types.strip(ty, usize::MAX);
        let unknowns: Vec<_> = quantifiers
            .iter()
            .map(|name| matcher.unknown(name.sort()))
            .collect();
        let space = matcher.space();
        let variables: Vec<_> = generalised
            .into_iter()
            .map(|name| space.fresh(name))
            .collect();
        let variables: Vec<_> = variables
            .into_iter()
            .map(|name| space.types.free(name))
            .collect();
        let equation = [
            space.types.instantiate(body, &unknowns),
            space.types.instantiate(instance, &variables),
        ];
        space.types.is_unit(ty)
            && (matcher.solve(vec![equation], &mut |_, _| true) || !matcher.is_exhaustive)
    }
}
