//! The checker. It computes the conclusion of each step from its rule, and searches for nothing.
//!
//! A certificate is checked by [`Kernel::begin`], then [`Steps::check`] on each step in order, and then
//! [`Kernel::finish`]. `steps` leads from there to one short function for each rule.

mod audit;
mod binding;
mod confirm;
mod contexts;
mod fault;
mod goals;
mod judgement;
mod ordering;
mod parsed;
mod reader;
mod recent;
mod reduction;
mod steps;
mod terms;
mod trie;
mod types;
mod typing;

pub use binding::{Binding, Scope};
pub use confirm::{same_term, same_type};
pub use contexts::{Context, Disagreement};
pub use fault::{Fault, Part, Place, Rejection, Role};
pub use goals::Goal;
pub use judgement::{Audit, Judgement, JudgementKind, Ordering, Reduction, Typing};
pub use parsed::Parsed;
pub use recent::{KEPT, LENGTHS};
pub use steps::Steps;
pub use terms::{Term, TermNode, Terms};
pub use types::{Type, TypeNode, Types};

use super::certificate::Certificate;
use super::scalar::{Ring, Scalars};
use super::syntax;
use crate::trusted::names::Names;
use hashbrown::HashSet;

/// The arenas in which one certificate is checked.
pub struct Kernel {
    pub names: Names,
    pub types: Types,
    pub terms: Terms,
    pub contexts: contexts::Contexts,
    pub vocabulary: reader::Vocabulary,
    /// How many `Refines` steps are about a rule outside group F.
    pub refined_outside_f: usize,
}

/// What a valid certificate proves, in the order of its lists.
pub struct Proved {
    pub steps: Steps,
    pub claims: Vec<Judgement>,
}

/// Checks the items of one list in order, and says which was the first to fail.
fn each<'c, T>(
    items: &'c [T],
    place: fn(usize) -> Place,
    mut check: impl FnMut(&'c T) -> Result<(), Fault>,
) -> Result<(), Rejection> {
    items.iter().enumerate().try_for_each(|(index, item)| {
        check(item).map_err(|fault| Rejection {
            place: place(index),
            fault,
        })
    })
}

impl Default for Kernel {
    fn default() -> Self {
        Self {
            names: Default::default(),
            types: Types::new(Scalars::new(Ring::Complex)),
            terms: Default::default(),
            contexts: Default::default(),
            vocabulary: Default::default(),
            refined_outside_f: 0,
        }
    }
}

impl Kernel {
    /// Starts from a clean slate, with the ring, the symbols and the abbreviations.
    pub fn begin(&mut self, certificate: &Certificate) -> Result<Steps, Rejection> {
        let ring = Ring::parse(certificate.ring.as_deref().unwrap_or("C"));
        let ring = ring.ok_or(Rejection {
            place: Place::Ring,
            fault: Fault::UnknownRing,
        })?;
        *self = Self {
            types: Types::new(Scalars::new(ring)),
            ..Self::default()
        };
        each(&certificate.symbols, Place::Symbol, |symbol| {
            let declared = !matches!(&**symbol, "π" | "√")
                && reader::reading(symbol, |text| {
                    Ok(self.types.scalars.declare(syntax::parse_name(text)?))
                })?;
            if declared {
                Ok(())
            } else {
                Err(Fault::BadSymbol)
            }
        })?;
        each(
            &certificate.types,
            Place::TypeAbbreviation,
            |(name, text)| self.define_type(name, text),
        )?;
        each(
            &certificate.terms,
            Place::TermAbbreviation,
            |(name, text)| self.define_term(name, text),
        )?;
        Ok(Steps::default())
    }

    /// Checks the claims against the steps.
    pub fn finish(&mut self, certificate: &Certificate, steps: Steps) -> Result<Proved, Rejection> {
        let mut names = HashSet::new();
        let mut claims = Vec::new();
        each(&certificate.claims, Place::Claim, |claim| {
            if !names.insert(syntax::normalised(&claim.name)) {
                return Err(Fault::Duplicate);
            }
            let computed = steps.get(&claim.step)?;
            let stated = self.read_judgement(&claim.shows, None)?;
            claims.push(self.confirm(computed, stated)?);
            Ok(())
        })?;
        if claims.is_empty() {
            return Err(Rejection {
                place: Place::Claims,
                fault: Fault::NoClaims,
            });
        }
        Ok(Proved { steps, claims })
    }
}
