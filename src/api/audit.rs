//! Auditing subject reduction.

use super::audit_report::{Audited, ClaimAudit, Recorder};
use super::built::{Certificate, STRONG};
use crate::calculus::builder::proof::evaluate::Depth;
use crate::calculus::builder::proof::{Claim, Proof, Term, Workspace};
use crate::calculus::builder::reduction::carry::{audit_step, join_audits};
use crate::calculus::builder::reduction::locate::steps_between;
use crate::calculus::builder::reduction::steps::{Redex, has_redex, step};
use crate::calculus::builder::reduction::strategy::Strategy;
use crate::calculus::builder::reduction::witnesses::Obstacle;
use crate::calculus::check::Checked;
use crate::calculus::circuit;
use crate::calculus::source::{Body, Subject};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, printable, shortened};
use crate::notation::Item;
use crate::notation::difference::BRIEF;
use crate::session::circuits::{StateEncoding, suits_the_paper};
use crate::session::{Session, Typings, choose_among};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::limits::Limits;

/// Building a step, writing it and checking it never take fewer units of work than this.
const LEAST_WORK_PER_STEP: u64 = 20;

/// Settings for [`audit`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AuditOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// The one claim to audit, in place of every typing.
    pub claim: Option<String>,
    /// Reduce under `λ` too.
    pub strong: bool,
    /// Audit only the step that leads to this term.
    pub step_to: Option<String>,
    /// Leave `shows` and `Equiv` out of the steps.
    pub compact: bool,
    /// For a circuit: the encoding. By default it is the paper's where the audit fits the work limit, and trees elsewhere.
    pub encoding: Option<StateEncoding>,
}

/// Carries each typing of a source file, a term, a circuit or a certificate to its normal form.
///
/// Where a step has no witness, the error names the cause and carries the part audited so far.
///
/// ```
/// let audited = lvec::audit(&lvec::Input::term("H plus"), &Default::default())?;
/// let last = audited.claims[0].steps.last().unwrap();
/// assert_eq!((&*last.term, &*last.ty), ("true", "True"));
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn audit(input: &Input, options: &AuditOptions) -> Result<Audited, Error> {
    Session::default().audit(input, options)
}

impl Session<'_> {
    /// As [`audit`](crate::audit()).
    pub fn audit(&self, input: &Input, options: &AuditOptions) -> Result<Audited, Error> {
        let is_circuit = input.content() == Content::Circuit;
        if !is_circuit && options.encoding.is_some() {
            return Err(Diagnostic::unreadable(
                Reason::Usage,
                "--encoding is for a circuit, and this is none",
            )
            .into());
        }
        // The term of `--step-to` is written in one encoding, so no other can stand in.
        if !is_circuit || options.encoding.is_some() || options.step_to.is_some() {
            return self.audit_in(options.encoding, input, options);
        }
        let least_steps = self.run(input, &options.limits, || {
            let circuit = circuit::read(input, Default::default())?;
            Ok(suits_the_paper(&circuit).then(|| circuit.least_audit_steps()))
        })?;
        let Some(least_steps) = least_steps else {
            return self.audit_in(None, input, options);
        };
        if least_steps.saturating_mul(LEAST_WORK_PER_STEP)
            <= options.limits.work_for(input.text().len())
        {
            match self.audit_in(Some(StateEncoding::Paper), input, options) {
                Err(error) if error.diagnostic().kind() == Reason::Work => {}
                outcome => return outcome,
            }
        }
        let mut audited = self.audit_in(Some(StateEncoding::Tree), input, options)?;
        audited.notes.insert(
            0,
            format!(
                "states are trees here: in the paper's encoding the certificate has at least {least_steps} steps, \
                 and is over the work limit; --encoding paper with a larger --max-work audits that term"
            ),
        );
        Ok(audited)
    }

    fn audit_in(
        &self,
        encoding: Option<StateEncoding>,
        input: &Input,
        options: &AuditOptions,
    ) -> Result<Audited, Error> {
        self.run(input, &options.limits, || {
            let target = options.step_to.as_ref().map(|text| Input::new("--step-to", text));
            let Typings { mut loaded, claims, mut subjects, extra: target, foreign } =
                self.typings(input, &options.with, options.claim.as_deref(), encoding, target.as_ref())?;
            if target.is_some() && claims.len() > 1 {
                return Err(choose_among(
                    "--step-to is about one claim",
                    claims.iter().map(|(claim, _)| &*claim.name),
                )
                .into());
            }
            let mut audited = Vec::new();
            let mut reports = Vec::<ClaimAudit>::new();
            let mut errors = Vec::new();
            let space = &mut loaded.space;
            let mut names = Vec::new();
            let mut is_unfinished = false;
            for (position, (claim, layout)) in claims.into_iter().enumerate() {
                let uses_mat = matches!(subjects.get(position), Some(&Subject::Definition(index)) if loaded.reader.program.definitions[index].uses_mat);
                loaded.reader.prefer_names_of(space, subjects.get(position..=position).unwrap_or_default());
                let mut run = Run {
                    recorder: Recorder::new(space, &claim, layout, uses_mat),
                    current: claim.proof,
                    steps: Vec::new(),
                };
                let outcome = match target {
                    Some(target) => run.step_to(space, target),
                    None => run.normalise(space, Depth::strong_if(options.strong)),
                };
                let is_normal = outcome.is_ok() && target.is_none();
                is_unfinished |= is_normal && has_redex(space, space.term_of(run.current));
                reports.push(run.recorder.finish(space, run.current, is_normal, &mut names));
                errors.extend(outcome.err().map(|error| error.about(&claim.name)));
                audited.push(Claim {
                    proof: if run.steps.is_empty() { claim.proof } else { join_audits(space, &run.steps) },
                    ..claim
                });
            }
            // The audit of a reduction goes on past its last line.
            subjects.retain(|subject| !matches!(*subject, Subject::Derivation(index) if matches!(loaded.reader.program.derivations[index].body, Body::Reduction(_))));
            let audited = Audited {
                claims: reports,
                certificate: Certificate(
                    loaded.certify(&subjects, &audited, Spelling::compact_if(options.compact))?.certificate,
                ),
                notes: Vec::from_iter(is_unfinished.then(|| STRONG.to_owned())),
                setting: foreign
                    .map(|certificate| Checked::setting(&certificate, names.iter().map(|name| &**name))),
            };
            match Error::joined(errors) {
                Some(error) => Err(error.after(audited.to_string())),
                None => Ok(audited),
            }
        })
    }
}

/// The audit of one claim so far.
struct Run {
    recorder: Recorder,
    current: Proof,
    steps: Vec<Proof>,
}

impl Run {
    fn take(&mut self, space: &mut Workspace, redex: &Redex) -> Result<(), Obstacle> {
        let (step, retyped) = audit_step(space, self.current, redex)?;
        self.recorder.record(space, redex, retyped);
        self.steps.push(step);
        self.current = retyped.after;
        Ok(())
    }

    fn normalise(&mut self, space: &mut Workspace, depth: Depth) -> Result<(), Diagnostic> {
        let mut strategy = Strategy::default();
        while let Some(redex) = strategy.next(space, &self.recorder.layout, depth) {
            self.take(space, &redex)
                .map_err(|obstacle| self.stuck(space, &redex, obstacle))?;
        }
        Ok(())
    }

    fn step_to(&mut self, space: &mut Workspace, target: Term) -> Result<(), Diagnostic> {
        let term = space.term_of(self.current);
        let mut failure = None;
        for redex in steps_between(space, term, target) {
            match self.take(space, &redex) {
                Ok(()) => return Ok(()),
                Err(obstacle) => {
                    _ = failure.get_or_insert_with(|| self.stuck(space, &redex, obstacle))
                }
            }
        }
        Err(failure.unwrap_or_else(|| self.not_a_reduct(space, term, target)))
    }

    fn show(&mut self, space: &mut Workspace, term: Term) -> String {
        self.recorder
            .printer
            .brief(space, Item::Term(term), BRIEF)
            .to_string()
    }

    fn not_a_reduct(&mut self, space: &mut Workspace, term: Term, target: Term) -> Diagnostic {
        let wanted = self.show(space, target);
        let mut reducts = Vec::new();
        for redex in Strategy::default().redexes(space, &self.recorder.layout, 200) {
            let reduct = step(space, term, &redex);
            let text = self.show(space, reduct);
            reducts.push((
                strsim::levenshtein(&shortened(&text, 400), &shortened(&wanted, 400)),
                format!("{:<2}  {text}", format!("{:?}", redex.instance.rule)),
            ));
        }
        reducts.sort();
        reducts.dedup();
        let advice = if reducts.is_empty() {
            "which is in normal form"
        } else {
            "whose nearest reducts are"
        };
        let headline = format!(
            "`{wanted}` is not a one-step reduct of `{}`, {advice}",
            self.show(space, term)
        );
        reducts.into_iter().take(5).fold(
            Diagnostic::invalid(Reason::NotAReduct, headline),
            |fault, (_, line)| fault.detail(line),
        )
    }

    fn stuck(&mut self, space: &mut Workspace, redex: &Redex, obstacle: Obstacle) -> Diagnostic {
        let (reason, cause) = match obstacle {
            Obstacle::SplitInstantiation => (
                Reason::SplitInstantiation,
                "split instantiation, under a λ in an argument, changes a type that the function needs",
            ),
            Obstacle::FactorisationInArgument => (
                Reason::FactorisationInArgument,
                "factorisation under a λ in an argument changes a type that the function needs",
            ),
            Obstacle::NeedsBoundVariable => (
                Reason::BoundVariable,
                "the witness needs a bound variable, and no summand of the argument can stand for it",
            ),
        };
        let from = space.term_of(self.current);
        let to = step(space, from, redex);
        let [from, to] = [from, to].map(|term| self.show(space, term));
        let name = printable(self.recorder.name());
        let number = self.steps.len() + 1;
        let rule = redex.instance.rule;
        Diagnostic::invalid(
            reason,
            format!("no witness for step {number} ({rule:?}) of `{name}`: {cause}"),
        )
        .detail(format!("from: {from}"))
        .detail(format!("to:   {to}"))
    }
}
