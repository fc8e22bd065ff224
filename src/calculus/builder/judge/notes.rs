//! What to say of a line that follows: its shortcuts, and a label that names another rule.

use super::outcome::Outcome;
use super::state::{Judge, Shortcut, Step};
use crate::calculus::source::{Leaf, Line, RuleName};
use crate::diagnostic::{Diagnostic, Reason, Status, refused_shortcut};

impl Judge<'_> {
    pub(super) fn remark(
        &mut self,
        outcome: &mut Outcome,
        lines: &[Line],
        line: &Line,
        step: &Step,
    ) {
        let program = &self.reader.program;
        let shortcuts: Vec<_> = step
            .shortcuts
            .iter()
            .map(|&shortcut| self.describe(shortcut))
            .collect();
        match shortcuts.split_first() {
            Some(((reason, first), others)) if self.is_strict => {
                let fault = others
                    .iter()
                    .fold(refused_shortcut(*reason, first), |fault, (_, text)| {
                        fault.detail(text)
                    });
                outcome.fault(Status::Wrong, program.point(line.site, fault));
            }
            _ => {
                for (reason, text) in shortcuts {
                    outcome.note(program.point(line.site, Diagnostic::warning(reason, text)));
                }
            }
        }
        let is_membership = |&premise: &usize| lines[premise].leaf == Leaf::Membership;
        let is_lookup = line.rule == Some(RuleName::Ax) && line.premises.iter().all(is_membership);
        if let Some((label, used)) = line
            .rule
            .zip(step.name)
            .filter(|(label, used)| label != used && !is_lookup)
        {
            let note = format!("the label says {label}, but the line follows by {used}");
            outcome.note(program.point(line.site, Diagnostic::warning(Reason::OtherLabel, note)));
        }
    }

    fn describe(&mut self, shortcut: Shortcut) -> (Reason, String) {
        match shortcut {
            Shortcut::Several(rule, count) => (
                Reason::SeveralRules,
                format!("{rule} is used {count} times on this line"),
            ),
            Shortcut::Weakening(name) if name == self.reader.thunk_variable => (
                Reason::Weakening,
                "weakening: the premise does not assume the variable of the thunk".to_owned(),
            ),
            Shortcut::Weakening(name) => (
                Reason::Weakening,
                format!(
                    "weakening: a premise does not assume {}",
                    self.show_name(name)
                ),
            ),
            Shortcut::LeftOut(term) => (
                Reason::PremiseLeftOut,
                format!(
                    "the premise about {} is left out, and lvec filled it in",
                    self.show_term(term)
                ),
            ),
            Shortcut::Inferred => (
                Reason::Inferred,
                "this line has no derivation above it, and lvec filled one in".to_owned(),
            ),
            Shortcut::Elided => (
                Reason::Inferred,
                "steps are left out above this line, and lvec filled them in".to_owned(),
            ),
            Shortcut::Shadowing(name) => (
                Reason::Shadowing,
                format!(
                    "the binder {} hides another variable of that name",
                    self.show_name(name)
                ),
            ),
        }
    }
}
