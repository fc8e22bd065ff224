//! Taking what the builder found to the kernel, and to the code that holds its result against the source.

use super::judged::Derivations;
use super::loaded::{Loaded, no_such_claim};
use crate::calculus::builder::judge::Outcome;
use crate::calculus::builder::proof::{Claim, Proof, emit, emit_lines};
use crate::calculus::check::lines::{
    Certified, Refusal, Shortcut, ShortcutKind, Unconfirmed, Witness,
};
use crate::calculus::check::{self, Accepted, Transcript, Unmet};
use crate::calculus::source::{Program, Subject};
use crate::diagnostic::{Diagnostic, Reason, Status, refused_shortcut};
use crate::trusted::calculus::certificate::{Certificate, Spelling};
use crate::trusted::calculus::kernel::Kernel;
use hashbrown::HashMap;

/// What `check` made of each written derivation that the builder called valid, by its index in the program.
type Confirmations = HashMap<usize, Result<Vec<Shortcut>, Refusal>>;

fn refusal(program: &Program, Refusal { site, cause }: &Refusal) -> Diagnostic {
    let cause = match cause {
        Unconfirmed::NoStep => "no step shows it",
        Unconfirmed::OtherJudgement => "its step shows another judgement",
        Unconfirmed::OtherContext => "its step has another context",
        Unconfirmed::HiddenAssumption => "its step loses or generalises a hidden assumption",
        Unconfirmed::FalseCondition => "its side condition is false",
        Unconfirmed::UnusedPremise => "its step does not rest on all its premises",
        Unconfirmed::SeveralRules => "more than one rule leads to it",
        Unconfirmed::OtherRule => "its step is by another rule",
        Unconfirmed::OtherInstances => "its step is not given what follows `with`",
        Unconfirmed::FalseAnnotation => "its step does not bear out an annotation",
        Unconfirmed::NotDischarged => "it is not discharged as it is marked",
        Unconfirmed::OtherClaim => "the claim is not what it states",
    };
    let headline = format!(
        "lvec found a derivation that it cannot confirm for this line, which is a bug in lvec: {cause}"
    );
    program.point(*site, Diagnostic::invalid(Reason::Internal, headline))
}

/// Adds a shortcut that the builder has not named.
fn add_shortcut(outcome: &mut Outcome, program: &Program, shortcut: &Shortcut, is_strict: bool) {
    let (reason, text) = match shortcut.kind {
        ShortcutKind::SeveralRules => (
            Reason::SeveralRules,
            "a rule is used several times on this line",
        ),
        ShortcutKind::Weakening => (
            Reason::Weakening,
            "weakening: a premise assumes less than this line",
        ),
        ShortcutKind::PremiseLeftOut => (
            Reason::PremiseLeftOut,
            "a premise is left out, and lvec filled it in",
        ),
        ShortcutKind::Inferred => (Reason::Inferred, "lvec filled in steps above this line"),
        ShortcutKind::Shadowing => (
            Reason::Shadowing,
            "a binder hides another variable of that name",
        ),
    };
    let span = shortcut.site.span;
    let is_named = outcome
        .notes
        .iter()
        .any(|note| note.kind() == reason && note.span() == Some(span.start..span.end));
    crate::trusted::limits::spend(outcome.notes.len() / 8);
    if is_strict {
        outcome.fault(
            Status::Wrong,
            program.point(shortcut.site, refused_shortcut(reason, text)),
        );
    } else if !is_named {
        outcome.note(program.point(shortcut.site, Diagnostic::warning(reason, text)));
    }
}

impl Loaded {
    /// Has the kernel check the valid derivations. One whose lines are not confirmed is no longer valid.
    pub fn certify_each(
        &mut self,
        derivations: &mut Derivations,
        is_strict: bool,
    ) -> Result<Accepted<'static>, Diagnostic> {
        let (accepted, confirmations) = self.confirmations(derivations, Spelling::Compact)?;
        let program = &self.reader.program;
        for (subject, outcome) in &mut derivations.outcomes {
            let Subject::Derivation(index) = subject else {
                continue;
            };
            match confirmations.get(index) {
                Some(Ok(shortcuts)) => shortcuts
                    .iter()
                    .for_each(|it| add_shortcut(outcome, program, it, is_strict)),
                Some(Err(refused)) => outcome.fault(Status::Open, refusal(program, refused)),
                None => {}
            }
        }
        Ok(accepted)
    }

    /// Has the kernel check the valid derivations, and fails unless every written line is confirmed.
    pub fn certify_all(
        &mut self,
        derivations: &Derivations,
        spelling: Spelling,
    ) -> Result<Accepted<'static>, Diagnostic> {
        let (accepted, confirmations) = self.confirmations(derivations, spelling)?;
        let refused = confirmations
            .iter()
            .filter_map(|(index, it)| Some((index, it.as_ref().err()?)));
        match refused.min_by_key(|&(index, _)| index) {
            Some((_, refused)) => Err(refusal(&self.reader.program, refused)),
            None => Ok(accepted),
        }
    }

    pub(super) fn confirmations(
        &mut self,
        derivations: &Derivations,
        spelling: Spelling,
    ) -> Result<(Accepted<'static>, Confirmations), Diagnostic> {
        let claims: Vec<Claim> = derivations
            .claims()
            .map(|(_, claim)| claim.clone())
            .collect();
        if claims.is_empty() {
            return Err(Diagnostic::invalid(
                Reason::NoDefinitions,
                "a reduction with no type and no step claims nothing",
            ));
        }
        let mut definitions = Vec::new();
        let mut written = Vec::new();
        for (subject, outcome) in derivations.valid() {
            match *subject {
                Subject::Definition(_) => definitions.push(*subject),
                Subject::Derivation(index) => written.push((index, outcome)),
            }
        }
        let of_lines = written
            .iter()
            .flat_map(|(_, outcome)| outcome.found.steps.iter().chain(&outcome.found.annotated));
        let proofs: Vec<Proof> = of_lines.map(|&(_, proof)| proof).collect();
        let (certificate, positions) = emit_lines(&mut self.space, &claims, &proofs, spelling);
        let position: HashMap<Proof, usize> = proofs.into_iter().zip(positions).collect();
        let positions = |lines: &[(usize, Proof)]| {
            lines
                .iter()
                .map(|(line, proof)| (*line, position[proof]))
                .collect()
        };

        let mut accepted = self.accepted(certificate, &definitions)?;
        let claims = accepted.claims();
        let Accepted {
            certificate,
            kernel,
            proved,
        } = &mut accepted;
        let mut certified = Certified::new(self.transcript(kernel), certificate, proved, &claims);
        let mut confirmations = Confirmations::new();
        for (index, outcome) in written {
            let witness = Witness {
                steps: positions(&outcome.found.steps),
                named: outcome.found.named.clone(),
                annotated: positions(&outcome.found.annotated),
            };
            confirmations.insert(
                index,
                certified.confirm(&self.reader.program.derivations[index], &witness),
            );
        }
        Ok((accepted, confirmations))
    }

    /// Has the kernel check some claims, and that they prove what these statements say.
    pub fn certify(
        &mut self,
        subjects: &[Subject],
        claims: &[Claim],
        spelling: Spelling,
    ) -> Result<Accepted<'static>, Diagnostic> {
        let certificate = emit(&mut self.space, claims, spelling);
        self.accepted(certificate, subjects)
    }

    fn accepted(
        &self,
        certificate: Certificate<'static>,
        subjects: &[Subject],
    ) -> Result<Accepted<'static>, Diagnostic> {
        let mut accepted = check::confirm(certificate)?;
        let claims = accepted.claims();
        let mut transcript = self.transcript(&mut accepted.kernel);
        match check::are_stated(
            &mut transcript,
            &self.space.names,
            subjects.iter().copied(),
            &claims,
        ) {
            Ok(()) => Ok(accepted),
            Err(Unmet::Source(fault)) => Err(fault),
            Err(Unmet::Missing(name)) => Err(check::internal(&no_such_claim(&name, []))),
            Err(Unmet::Claim(name, fault)) => {
                let fault = check::describe(
                    &mut accepted.kernel,
                    &accepted.certificate,
                    &fault,
                    ["proved", "wanted"],
                );
                Err(check::internal(&fault.prefixed(name)))
            }
        }
    }

    pub fn transcript<'t>(&'t self, kernel: &'t mut Kernel) -> Transcript<'t> {
        Transcript::new(
            kernel,
            &self.reader.program,
            &self.space.names,
            self.space.types.scalars(),
        )
    }
}
