//! The derivations that an input stands for, whatever kind of input it is.

use super::loaded::{Derivations, Loaded, no_such_claim, picks};
use super::state::Session;
use crate::check::{self, Accepted};
use crate::circuit;
use crate::diagnostic::{Content, Diagnostic, Error, Input};
use crate::proof::import::Import;
use crate::proof::{Claim, Term};
use crate::reduction::layout::Layout;
use crate::reduction::spelling::{OfSource, of_derivation};
use crate::source::{self, Resolver};
use crate::trusted::certificate::{Certificate, Spelling};

pub struct Typings<'i> {
    pub loaded: Loaded,
    /// At least one, each with its term as it was written.
    pub claims: Vec<(Claim, Layout)>,
    /// For a source, the definitions that the claims are about.
    pub indices: Vec<usize>,
    /// The term that was asked to be read under the input's names.
    pub extra: Option<Term>,
    /// The input itself, if it is a certificate: its names may mean anything.
    pub foreign: Option<Certificate<'i>>,
}

impl Session<'_> {
    pub(crate) fn load(&self, input: &Input, with: &[Input]) -> Result<Loaded, Diagnostic> {
        self.read(Some(input), with, |_| ()).map(|(source, ())| Loaded::new(source))
    }

    pub(crate) fn derivations(&self, loaded: &mut Loaded, picked: &[usize]) -> Derivations {
        let mut derivations = loaded.derive(picked);
        self.warn(derivations.warnings.drain(..));
        derivations
    }

    /// The certificate that an input is, or that of the claims that `wanted` picks from it.
    pub(crate) fn certificate<'i>(
        &self,
        input: &'i Input,
        with: &[Input],
        wanted: Option<&str>,
        spelling: Spelling,
    ) -> Result<Accepted<'i>, Error> {
        Ok(match input.content() {
            Content::Certificate => check::verify(input, check::decode(input)?)?,
            Content::Circuit => check::confirm(circuit::derive(&mut circuit::read(input)?, spelling))?,
            Content::Source | Content::Term => {
                let mut loaded = self.load(input, with)?;
                let derivations = self.derive_picked(&mut loaded, wanted)?;
                loaded.certify(&derivations.indices, &derivations.claims, spelling)?
            }
        })
    }

    fn derive_picked(&self, loaded: &mut Loaded, wanted: Option<&str>) -> Result<Derivations, Error> {
        let picked = loaded.picked(wanted)?;
        let derivations = self.derivations(loaded, &picked);
        loaded.error_of(&derivations).map_or(Ok(derivations), Err)
    }

    /// The typing claims that `wanted` picks, and `extra` read under the input's names.
    pub(crate) fn typings<'i>(
        &self,
        input: &'i Input,
        with: &[Input],
        wanted: Option<&str>,
        extra: Option<&Input>,
    ) -> Result<Typings<'i>, Error> {
        let read_extra = |resolver: &mut Resolver| extra.map(|extra| resolver.term(extra)).transpose();
        let erased = |Loaded { space, reader }: &mut Loaded, extra: Option<source::Term>| {
            extra
                .map(|term| {
                    reader.erase(space, &term).map(|_| OfSource::new(reader).layout(space, &term).term())
                })
                .transpose()
        };
        if matches!(input.content(), Content::Source | Content::Term) {
            let (source, extra) = self.read(Some(input), with, read_extra)?;
            let mut loaded = Loaded::new(source);
            let Derivations { indices, claims, .. } = self.derive_picked(&mut loaded, wanted)?;
            let (extra, mut of_source) = (erased(&mut loaded, extra?)?, OfSource::new(&loaded.reader));
            let layouts = indices.iter().map(|&index| {
                of_source.layout(&mut loaded.space, &loaded.reader.program.definitions[index].term)
            });
            let claims = claims.into_iter().zip(layouts).collect();
            return Ok(Typings { loaded, claims, indices, extra, foreign: None });
        }
        let mut accepted = self.certificate(input, with, wanted, Spelling::Compact)?;
        let names = || accepted.certificate.claims.iter().map(|claim| &*claim.name);
        let picked: Vec<_> =
            names().zip(0..).filter(|(name, _)| picks(wanted, name)).map(|(_, index)| index).collect();
        if let (Some(wanted), []) = (wanted, &picked[..]) {
            return Err(no_such_claim(wanted, names()).into());
        }
        let mut resolver =
            Resolver::new(accepted.kernel.names.clone(), accepted.kernel.types.scalars.clone());
        let (extra, mut loaded) = (read_extra(&mut resolver)?, Loaded::new(resolver.finish()));
        let (mut import, space) = (Import::new(&mut accepted, &mut loaded.space), &mut loaded.space);
        let claim = |index| {
            import
                .claim(space, index)
                .map(|claim| (of_derivation(space, claim.proof), claim))
                .map(|(layout, claim)| (claim, layout))
        };
        let claims: Vec<_> = picked.into_iter().filter_map(claim).collect();
        if claims.is_empty() {
            return Err(Diagnostic::unreadable(
                "not-a-typing",
                "a typing `Γ ⊢ t : T` is needed, and no such claim was chosen",
            )
            .into());
        }
        let foreign = (input.content() == Content::Certificate).then_some(accepted.certificate);
        Ok(Typings { extra: erased(&mut loaded, extra)?, loaded, claims, indices: Vec::new(), foreign })
    }
}
