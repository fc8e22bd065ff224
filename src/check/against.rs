//! `--against`: whether a valid certificate proves what a source file or a circuit states.

use super::run::Accepted;
use super::transcript::Transcript;
use super::{explain, locate};
use crate::circuit::Circuit;
use crate::diagnostic::{Diagnostic, Error, Input, file_name, quoted};
use crate::source::{self, Source, TermKind};
use crate::trusted::kernel::{Context, Goal, Kernel, Place};
use crate::trusted::scalar::Ring;
use crate::trusted::syntax::normalised;
use hashbrown::HashMap;

pub enum Statements {
    Source(Box<Source>),
    Circuit(Box<Circuit>),
}

impl Statements {
    /// Refuses a source that has no meaning, before any certificate is read.
    pub fn of_source(source: Source) -> Result<Self, Error> {
        let Source { names, scalars, program } = &source;
        let broken = program.definitions.iter().filter_map(|definition| match definition.term.kind() {
            TermKind::Broken(fault) => Some(fault),
            _ => None,
        });
        let unbound = program
            .unbound
            .iter()
            .take(1)
            .map(|&(name, site)| source::unbound(program, names, scalars, name, site));
        let faults: Vec<_> = program.refusals().chain(broken).cloned().chain(unbound).collect();
        Error::joined(faults).map_or(Ok(Self::Source(Box::new(source))), Err)
    }

    fn ring(&self) -> &Ring {
        match self {
            Self::Source(source) => source.scalars.ring(),
            Self::Circuit(circuit) => circuit.scalars.ring(),
        }
    }

    /// Each goal, with the name of the claim that is to meet it.
    fn goals(&self, kernel: &mut Kernel) -> Result<Vec<(&str, Goal)>, Diagnostic> {
        let Source { names, scalars, program } = match self {
            Self::Source(source) => &**source,
            Self::Circuit(circuit) => {
                return Ok(vec![(
                    Circuit::CLAIM,
                    Goal { term: circuit.term(kernel), ty: None, allowed: Context::EMPTY },
                )]);
            }
        };
        let mut transcript = Transcript::new(kernel, program, names, scalars);
        (0..program.aliases.len()).try_for_each(|index| transcript.alias(index).map(drop))?;
        transcript.all_assumptions()?;
        (0..program.definitions.len()).try_for_each(|index| transcript.definition(index).map(drop))?;
        let claims = program.definitions.iter().enumerate().filter(|(_, definition)| definition.is_claim);
        claims.map(|(index, definition)| Ok((definition.title(names), transcript.goal(index)?))).collect()
    }

    /// `file` holds the certificate, and `stated_in` names the file of these statements.
    pub fn are_proved(
        &self,
        accepted: &mut Accepted,
        file: &Input,
        stated_in: &str,
    ) -> Result<(), Diagnostic> {
        let (Accepted { certificate, kernel, proved }, source) = (accepted, file_name(stated_in));
        let ring = kernel.types.scalars.ring();
        if ring != self.ring() {
            let headline =
                format!("the certificate is over the ring {ring}, and {source} over {}", self.ring());
            return Err(Diagnostic::invalid("other-ring", headline).about("ring"));
        }
        let goals = self.goals(kernel).map_err(Diagnostic::elsewhere)?;
        if goals.is_empty() {
            let headline = "there is no definition to compare the certificate with";
            return Err(Diagnostic::unreadable("no-definitions", headline).in_file(stated_in).elsewhere());
        }
        let claims: HashMap<_, _> =
            certificate.claims.iter().map(|claim| normalised(&claim.name)).zip(0..).collect();
        goals.iter().try_for_each(|&(name, ref goal)| {
            let missing = || {
                Diagnostic::invalid(
                    "no-such-claim",
                    format!("no claim is named {}, which {source} defines", quoted(name)),
                )
            };
            let claim = *claims.get(name).ok_or_else(|| missing().about(name))?;
            kernel.meets(proved.claims[claim], goal).map_err(|fault| {
                explain::describe(kernel, certificate, &fault, ["proved", "wanted"])
                    .prefixed(format!("claim {} is not what {source} states", quoted(name)))
                    .about(name)
                    .on_line(locate::line(file.text(), Place::Claim(claim)), None)
            })
        })
    }
}
