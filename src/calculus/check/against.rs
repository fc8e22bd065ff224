//! `--against`: whether a valid certificate proves what a source file states.

use super::run::Accepted;
use super::statements::Unmet;
use super::transcript::Transcript;
use super::{explain, locate};
use crate::calculus::source::{self, Body, Source, Subject, TermKind};
use crate::diagnostic::{Diagnostic, Error, Input, Reason, file_name, quoted};
use crate::trusted::calculus::kernel::{Goal, Judgement, Kernel, Place};
use crate::trusted::calculus::syntax::normalised;
use crate::trusted::names::Names;
use hashbrown::HashMap;

pub struct Statements(Source);

impl Statements {
    /// Refuses a source that has no meaning, before any certificate is read.
    pub fn of_source(source: Source) -> Result<Self, Error> {
        let Source {
            names,
            scalars,
            program,
        } = &source;
        let broken =
            program
                .definitions
                .iter()
                .filter_map(|definition| match definition.term.kind() {
                    TermKind::Broken(fault) => Some(fault),
                    _ => None,
                });
        let unbound = program
            .unbound
            .iter()
            .take(1)
            .map(|&(name, site)| source::unbound(program, names, scalars, name, site));
        let unread = program
            .derivations
            .iter()
            .filter(|derivation| derivation.is_claim)
            .flat_map(|derivation| match &derivation.body {
                Body::Unread(faults) => &faults[..],
                _ => &[],
            });
        let faults: Vec<_> = program
            .refusals()
            .chain(broken)
            .chain(unread)
            .cloned()
            .chain(unbound)
            .collect();
        Error::joined(faults).map_or(Ok(Self(source)), Err)
    }

    /// How many statements there are, if the claims prove them all.
    fn compare(
        &self,
        kernel: &mut Kernel,
        claims: &HashMap<String, Judgement>,
    ) -> Result<usize, Unmet> {
        let Source {
            names,
            scalars,
            program,
        } = &self.0;
        let mut transcript = Transcript::new(kernel, program, names, scalars);
        (0..program.aliases.len()).try_for_each(|index| transcript.alias(index).map(drop))?;
        transcript.all_assumptions()?;
        (0..program.definitions.len())
            .try_for_each(|index| transcript.definition(index).map(drop))?;
        are_stated(&mut transcript, names, program.claims(), claims)
            .map(|()| program.claims().count())
    }

    /// `file` holds the certificate, unless lvec built it, and `stated_in` names the file of these statements.
    pub fn are_proved(
        &self,
        accepted: &mut Accepted,
        file: Option<&Input>,
        stated_in: &str,
    ) -> Result<(), Diagnostic> {
        let claims = accepted.claims();
        let source = file_name(stated_in);
        let Accepted {
            certificate,
            kernel,
            ..
        } = accepted;
        let ring = kernel.types.scalars.ring();
        if ring != self.0.scalars.ring() {
            let headline = format!(
                "the certificate is over the ring {ring}, and {source} over {}",
                self.0.scalars.ring()
            );
            return Err(Diagnostic::invalid(Reason::OtherRing, headline).about("ring"));
        }
        Err(match self.compare(kernel, &claims) {
            Ok(1..) => return Ok(()),
            Ok(0) => Diagnostic::unreadable(
                Reason::NoDefinitions,
                "there is no definition to compare the certificate with",
            )
            .in_file(stated_in)
            .elsewhere(),
            Err(Unmet::Source(fault)) => fault.elsewhere(),
            Err(Unmet::Missing(name)) => Diagnostic::invalid(
                Reason::NoSuchClaim,
                format!(
                    "no claim is named {}, which {source} defines",
                    quoted(&name)
                ),
            )
            .about(&name),
            Err(Unmet::Claim(name, fault)) => {
                let claim = certificate
                    .claims
                    .iter()
                    .position(|claim| normalised(&claim.name) == name);
                explain::describe(kernel, certificate, &fault, ["proved", "wanted"])
                    .prefixed(format!(
                        "claim {} is not what {source} states",
                        quoted(&name)
                    ))
                    .about(&name)
                    .on_line(
                        file.zip(claim).and_then(|(file, claim)| {
                            locate::line(file.text(), Place::Claim(claim))
                        }),
                        None,
                    )
            }
        })
    }
}

fn meets(
    kernel: &mut Kernel,
    claims: &HashMap<String, Judgement>,
    name: &str,
    goal: &Goal,
) -> Result<(), Unmet> {
    let claim = *claims
        .get(name)
        .ok_or_else(|| Unmet::Missing(name.to_owned()))?;
    kernel
        .meets(claim, goal)
        .map_err(|fault| Unmet::Claim(name.to_owned(), fault))
}

/// Whether the claims, by their names, prove what some statements of a source say.
pub fn are_stated(
    transcript: &mut Transcript,
    names: &Names,
    mut subjects: impl Iterator<Item = Subject>,
    claims: &HashMap<String, Judgement>,
) -> Result<(), Unmet> {
    let program = transcript.program;
    subjects.try_for_each(|subject| match subject {
        Subject::Definition(index) => {
            let goal = transcript.goal(index)?;
            meets(
                transcript.kernel,
                claims,
                program.title(subject, names),
                &goal,
            )
        }
        Subject::Derivation(index) => transcript.proves(&program.derivations[index], claims),
    })
}
