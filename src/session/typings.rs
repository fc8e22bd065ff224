//! The derivations that an input stands for, whatever kind of input it is.

use super::circuits::{StateEncoding, final_state};
use super::judged::Derivations;
use super::loaded::{Loaded, no_such_claim, picks};
use super::state::Session;
use super::systems::{OtherVerdicts, Rules};
use crate::calculus::builder::proof::import::Import;
use crate::calculus::builder::proof::{Claim, Conclusion, Term};
use crate::calculus::builder::reduction::layout::Layout;
use crate::calculus::builder::reduction::spelling::{OfSource, of_derivation};
use crate::calculus::check::{self, Accepted};
use crate::calculus::circuit;
use crate::calculus::source::{self, Body, Program, Resolver, Subject};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, Status};
use crate::trusted::calculus::certificate::{Certificate, Spelling};

pub struct Typings<'i> {
    pub loaded: Loaded,
    /// At least one, each with its term as it was written.
    pub claims: Vec<(Claim, Layout)>,
    /// For a source, what each claim is about.
    pub subjects: Vec<Subject>,
    /// The term that was asked to be read under the input's names.
    pub extra: Option<Term>,
    /// The input itself, if it is a certificate: its names may mean anything.
    pub foreign: Option<Certificate<'i>>,
}

impl Session<'_> {
    pub(crate) fn load(&self, input: &Input, with: &[Input]) -> Result<Loaded, Diagnostic> {
        self.read(Some(input), with, |_| ())
            .map(|(source, ())| Loaded::new(source))
    }

    pub(crate) fn derivations(
        &self,
        loaded: &mut Loaded,
        picked: &[Subject],
        is_strict: bool,
    ) -> Derivations {
        let mut derivations = loaded.derive(picked, is_strict);
        self.warn(derivations.warnings.drain(..));
        derivations
    }

    /// The certificate that an input is, or that of the claims that `wanted` picks from it.
    pub(crate) fn certificate<'i>(
        &self,
        input: &'i Input,
        with: &[Input],
        wanted: Option<&str>,
        encoding: Option<StateEncoding>,
        spelling: Spelling,
    ) -> Result<Accepted<'i>, Error> {
        Ok(match input.content() {
            Content::Certificate => check::verify(input, check::decode(input)?)?,
            Content::Circuit => {
                let mut circuit = circuit::read(input, Default::default())?;
                self.warn(
                    circuit.changes.notes().map(|note| {
                        Diagnostic::warning(Reason::Angles, note).in_file(input.name())
                    }),
                );
                final_state(&mut circuit, encoding, spelling)?
            }
            Content::Source | Content::Term | Content::Latex => {
                let mut loaded = self.load(input, with)?;
                let derivations = self.derive_picked(&mut loaded, wanted)?;
                loaded.certify_all(&derivations, spelling)?
            }
        })
    }

    fn derive_picked(
        &self,
        loaded: &mut Loaded,
        wanted: Option<&str>,
    ) -> Result<Derivations, Error> {
        let picked = loaded.picked(wanted)?;
        let mut derivations = self.derivations(loaded, &picked, false);
        self.name_other_systems(&loaded.reader.program, &mut derivations)?;
        loaded.error_of(&derivations).map_or(Ok(derivations), Err)
    }

    /// For a job that needs a certificate. A tree that fails for being in another system says so.
    pub(crate) fn name_other_systems(
        &self,
        program: &Program,
        derivations: &mut Derivations,
    ) -> Result<(), Diagnostic> {
        if derivations.faults().next().is_none() {
            return Ok(());
        }
        let others = self.other_verdicts(program, derivations, Rules::default())?;
        for (subject, outcome) in derivations
            .outcomes
            .iter_mut()
            .filter(|it| it.1.status != Status::Valid)
        {
            if let Some(finding) = others.of(*subject) {
                *outcome = finding.verdict.outcome(Default::default());
            }
            if let Some(refusal) = others
                .refusal(program, *subject)
                .filter(|_| outcome.status == Status::Valid)
            {
                outcome.status = Status::Unread;
                outcome.faults.push(refusal);
            }
        }
        Ok(())
    }

    /// The derivations in our calculus, and the trees that are valid by other rules. Any that is not valid is an error.
    pub(crate) fn derive_with(
        &self,
        loaded: &mut Loaded,
        picked: &[Subject],
        rules: Rules,
    ) -> Result<(Derivations, OtherVerdicts), Error> {
        let mut derivations = self.derivations(loaded, picked, false);
        let others = self.other_verdicts(&loaded.reader.program, &derivations, rules)?;
        for (subject, outcome) in &mut derivations.outcomes {
            if let Some(finding) = others.of(*subject) {
                *outcome = finding.verdict.outcome(Default::default());
            }
        }
        if let Some(error) = loaded.error_of(&derivations) {
            return Err(error);
        }
        derivations
            .outcomes
            .retain(|(subject, _)| others.of(*subject).is_none());
        Ok((derivations, others))
    }

    /// The typing claims that `wanted` picks, and `extra` read under the input's names.
    pub(crate) fn typings<'i>(
        &self,
        input: &'i Input,
        with: &[Input],
        wanted: Option<&str>,
        encoding: Option<StateEncoding>,
        extra: Option<&Input>,
    ) -> Result<Typings<'i>, Error> {
        let read_extra =
            |resolver: &mut Resolver| extra.map(|extra| resolver.term(extra)).transpose();
        let erased = |Loaded { space, reader }: &mut Loaded, extra: Option<source::Term>| {
            extra
                .map(|term| {
                    reader
                        .erase(space, &term)
                        .map(|_| OfSource::new(reader).layout(space, &term).term())
                })
                .transpose()
        };
        if !matches!(input.content(), Content::Certificate | Content::Circuit) {
            let (source, extra) = self.read(Some(input), with, read_extra)?;
            let mut loaded = Loaded::new(source);
            let derivations = self.derive_picked(&mut loaded, wanted)?;
            if derivations
                .claims()
                .any(|(subject, _)| matches!(subject, Subject::Derivation(_)))
            {
                loaded.certify_all(&derivations, Spelling::Compact)?;
            }
            let extra = erased(&mut loaded, extra?)?;
            let (subjects, claims) = of_source(&mut loaded, derivations);
            return if subjects.is_empty() {
                Err(not_a_typing())
            } else {
                Ok(Typings {
                    loaded,
                    claims,
                    subjects,
                    extra,
                    foreign: None,
                })
            };
        }
        let mut accepted = self.certificate(input, with, wanted, encoding, Spelling::Compact)?;
        let names = || accepted.certificate.claims.iter().map(|claim| &*claim.name);
        let picked: Vec<_> = names()
            .zip(0..)
            .filter(|(name, _)| picks(wanted, name))
            .map(|(_, index)| index)
            .collect();
        if let (Some(wanted), []) = (wanted, &picked[..]) {
            return Err(no_such_claim(wanted, names()).into());
        }
        let mut resolver = Resolver::new(
            accepted.kernel.names.clone(),
            accepted.kernel.types.scalars.clone(),
        );
        let extra = read_extra(&mut resolver)?;
        let mut loaded = Loaded::new(resolver.finish());
        let mut import = Import::new(&mut accepted, &mut loaded.space);
        let space = &mut loaded.space;
        let claim = |index| {
            import
                .claim(space, index)
                .map(|claim| (of_derivation(space, claim.proof), claim))
                .map(|(layout, claim)| (claim, layout))
        };
        let claims: Vec<_> = picked.into_iter().filter_map(claim).collect();
        if claims.is_empty() {
            return Err(not_a_typing());
        }
        let foreign = (input.content() == Content::Certificate).then_some(accepted.certificate);
        Ok(Typings {
            extra: erased(&mut loaded, extra)?,
            loaded,
            claims,
            subjects: Vec::new(),
            foreign,
        })
    }
}

fn not_a_typing() -> Error {
    Diagnostic::unreadable(
        Reason::NotATyping,
        "a typing `Γ ⊢ t : T` is needed, and no such claim was chosen",
    )
    .into()
}

/// The typing of each definition and tree, and the one that each reduction starts its audit from.
fn of_source(
    Loaded { space, reader }: &mut Loaded,
    derivations: Derivations,
) -> (Vec<Subject>, Vec<(Claim, Layout)>) {
    let mut layouts = OfSource::new(reader);
    let typing = |(subject, outcome): (Subject, crate::calculus::builder::judge::Outcome)| {
        let mut claim = outcome.found.claims.last()?.clone();
        let program = &reader.program;
        let layout = match subject {
            Subject::Definition(index) => layouts.layout(space, &program.definitions[index].term),
            Subject::Derivation(index) => {
                if let Body::Reduction(_) = program.derivations[index].body {
                    claim.proof = outcome.found.steps.first()?.1;
                }
                matches!(space.conclusion(claim.proof), Conclusion::Typing(..)).then_some(())?;
                claim.context = Some(space.context(claim.proof).clone());
                claim.proof = space.unstated(claim.proof);
                of_derivation(space, claim.proof)
            }
        };
        Some((subject, (claim, layout)))
    };
    derivations.outcomes.into_iter().filter_map(typing).unzip()
}
