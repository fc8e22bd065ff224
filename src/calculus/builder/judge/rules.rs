//! Choosing the rule that a line follows by.

use super::contexts::{LineContext, Premise};
use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, wrong};
use crate::calculus::builder::proof::{Conclusion, Context, Proof, Rule};
use crate::calculus::source::RuleName;
use crate::diagnostic::{Diagnostic, Reason, counted};

impl Judge<'_> {
    /// By the rule `only`, or else by any.
    pub(super) fn by(&mut self, goal: Goal, premises: &[Proof], only: Option<RuleName>) -> Attempt {
        match goal.conclusion {
            Conclusion::Typing(term, ty) => self.by_typing_rule(goal, premises, term, ty, only),
            Conclusion::Ordering { upper, lower } => {
                self.ordering(goal, premises, [upper, lower], only)
            }
            Conclusion::Equivalence(left, right) => self.equivalence(premises, [left, right], only),
            Conclusion::Reduction { .. } | Conclusion::Audit { .. } => {
                unreachable!("no line of a tree is one")
            }
        }
    }

    /// In a source file, a rule that is named must be the one used.
    fn by_named_rule(&mut self, goal: Goal, premises: &[Proof]) -> Attempt {
        let is_axiom = |premise| {
            matches!(
                self.inference.space.rule(premise).underlying(),
                Some(Rule::Ax(..)) | None
            )
        };
        let is_lookup =
            goal.line.rule == Some(RuleName::Ax) && matches!(*premises, [only] if is_axiom(only));
        if is_lookup && !goal.derivation.is_typeset {
            return self
                .by(goal, premises, Some(RuleName::Equiv))
                .or_else(|_| self.by_rule_named(goal, premises, RuleName::Ax));
        }
        match goal.line.rule.filter(|_| !goal.derivation.is_typeset) {
            Some(named) => self.by_rule_named(goal, premises, named),
            None => self.by(goal, premises, None),
        }
    }

    fn by_rule_named(&mut self, goal: Goal, premises: &[Proof], named: RuleName) -> Attempt {
        let attempt = self.by(goal, premises, Some(named));
        if matches!(attempt, Ok(_) | Err(LineError::Open(_))) {
            return attempt;
        }
        let may_be_another = !premises.is_empty() || named != RuleName::Ax;
        let other = may_be_another.then(|| self.by(goal, premises, None));
        match (other, attempt) {
            (
                Some(Ok(Step {
                    name: Some(used), ..
                })),
                _,
            ) if used != named => wrong(
                Reason::WrongRule,
                format!("this line follows by {used}, and not by {named}"),
            ),
            (_, Err(LineError::Shape)) => {
                let premises = counted(premises.len(), "premise");
                wrong(
                    Reason::WrongRule,
                    format!("{named} does not lead from {premises} to this line"),
                )
            }
            (_, attempt) => attempt,
        }
    }

    /// How a line follows from its premises, and its context.
    pub(super) fn follow(
        &mut self,
        goal: Goal,
        own: Option<&LineContext>,
        premises: &[&Premise],
    ) -> Attempt<(Step, Context)> {
        let proofs: Vec<_> = premises.iter().map(|premise| premise.proof).collect();
        let mut attempt = self.by_named_rule(goal, &proofs);
        if goal.line.is_elided && attempt.is_err() && !proofs.is_empty() {
            attempt = self.across_elision(goal, &proofs);
        }
        let mut step = attempt?;
        let leaves_out = step
            .shortcuts
            .iter()
            .any(|it| matches!(it, Shortcut::LeftOut(_)));
        if goal.line.has_placeholder && !goal.line.is_elided && !leaves_out {
            let headline = "dots or a name stand beside the premises, and the rule has no other premise that they could be";
            return Err(LineError::Open(
                Diagnostic::invalid(Reason::NotProved, headline).hint("put a remark in the label"),
            ));
        }
        let context = self.settle(goal, own, premises, &mut step)?;
        self.bear_out(goal, &step)?;
        Ok((step, context))
    }
}
