//! Holding a valid certificate against statements that come from elsewhere.
//!
//! The goals are read under their own abbreviations, so those of the certificate cannot reach them.

use super::confirm::{same_term, same_type};
use super::{Fault, Judgement, JudgementKind, Kernel, Part, Proved};
use crate::trusted::certificate::{Abbreviation, Certificate};
use crate::trusted::scalar::Ring;
use crate::trusted::syntax::normalised;
use hashbrown::HashMap;

/// What a user wants proved, in the expression grammar of certificates.
#[derive(Default)]
pub struct Goals {
    pub ring: Ring,
    pub symbols: Vec<String>,
    pub types: Vec<Abbreviation<'static>>,
    pub terms: Vec<Abbreviation<'static>>,
    /// Variables with their types.
    pub assumptions: Vec<(String, String)>,
    pub goals: Vec<Goal>,
}

pub struct Goal {
    pub name: String,
    pub term: String,
    pub ty: Option<String>,
    /// How many of the assumptions, from the first, the proof may use.
    pub assumptions: usize,
}

pub enum Unmet {
    OtherRing,
    NoGoals,
    /// The goals themselves are ill-formed.
    Unreadable(Fault),
    NoClaim {
        goal: usize,
    },
    Differs {
        goal: usize,
        claim: usize,
        fault: Fault,
    },
}

impl Kernel {
    /// Checks that each goal is proved by the claim of its name.
    pub fn meets(&mut self, certificate: &Certificate, proved: &Proved, goals: &Goals) -> Result<(), Unmet> {
        if *self.types.scalars.ring() != goals.ring {
            return Err(Unmet::OtherRing);
        }
        if goals.goals.is_empty() {
            return Err(Unmet::NoGoals);
        }
        // A symbol that the certificate lacks is a new indeterminate, equal to nothing in it.
        goals.symbols.iter().for_each(|symbol| _ = self.types.scalars.declare(symbol));
        let own = std::mem::take(&mut self.vocabulary);
        let outcome = self.compare(certificate, proved, goals);
        self.vocabulary = own;
        outcome
    }

    fn compare(&mut self, certificate: &Certificate, proved: &Proved, goals: &Goals) -> Result<(), Unmet> {
        self.define(&goals.types, &goals.terms).map_err(|rejection| Unmet::Unreadable(rejection.fault))?;
        // `allowed[n]` is the context of the first `n` assumptions.
        let mut allowed = vec![super::Context::EMPTY];
        for (var, ty) in &goals.assumptions {
            let extended = self.read_term_variable(var).and_then(|var| {
                let ty = self.read_type(ty)?;
                let assumption = self.context(&[(var, ty)])?;
                Ok(self.contexts.union(&[allowed[allowed.len() - 1], assumption])?)
            });
            allowed.push(extended.map_err(Unmet::Unreadable)?);
        }
        let claims: HashMap<_, _> =
            certificate.claims.iter().map(|claim| normalised(&claim.name)).zip(0..).collect();
        for (goal, wanted) in goals.goals.iter().enumerate() {
            let &claim = claims.get(&*wanted.name).ok_or(Unmet::NoClaim { goal })?;
            let term = self.read_term(&wanted.term).map_err(Unmet::Unreadable)?;
            let ty =
                wanted.ty.as_ref().map(|ty| self.read_type(ty)).transpose().map_err(Unmet::Unreadable)?;
            let judgement: Judgement = proved.claims[claim];
            let (proved_term, proved_type) = match judgement {
                Judgement::Typing(typing) => (typing.term, typing.ty),
                // An audit starts from a typing, and proves it.
                Judgement::Audit(audit) => (audit.from, audit.before),
                other => {
                    let fault =
                        Fault::StatesOtherKind { computed: other.kind(), stated: JudgementKind::Typing };
                    return Err(Unmet::Differs { goal, claim, fault });
                }
            };
            same_term(Part::Stated, proved_term, term)
                .and_then(|()| ty.map_or(Ok(()), |ty| same_type(Part::Stated, proved_type, ty)))
                .and_then(|()| self.within(judgement.context(), allowed[wanted.assumptions]))
                .map_err(|fault| Unmet::Differs { goal, claim, fault })?;
        }
        Ok(())
    }
}
