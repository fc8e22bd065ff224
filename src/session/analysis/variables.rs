//! The types that a derivation gives to the variables of a written term.

use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Proof, Reader, Rule, Workspace};
use crate::calculus::source::{Term, TermKind};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

struct Pairing<'p> {
    space: &'p mut Workspace,
    reader: &'p Reader,
    /// The binders around the place in hand, as they are written and as the derivation names them.
    written: Vec<Name>,
    named: Vec<Name>,
    found: Vec<(*const TermKind, Type)>,
}

/// Each abstraction with the type of its variable, as far as the derivation has the shape of the term.
pub fn domains(
    space: &mut Workspace,
    reader: &Reader,
    term: &Term,
    proof: Proof,
) -> Vec<(*const TermKind, Type)> {
    let mut pairing = Pairing {
        space,
        reader,
        written: Vec::new(),
        named: Vec::new(),
        found: Vec::new(),
    };
    pairing.pair(term, proof);
    pairing.found
}

impl Pairing<'_> {
    /// The last rule that builds the term.
    fn shaping(&self, proof: Proof) -> Rule {
        match self.space.rule(proof) {
            Rule::ForallI(of, _) | Rule::ForallE(of, _) | Rule::Equiv(of) => {
                descend(|| self.shaping(of))
            }
            rule => rule,
        }
    }

    fn pair(&mut self, term: &Term, mut proof: Proof) {
        descend(|| match (term.kind(), self.shaping(proof)) {
            (
                TermKind::Ascribe(inner, _)
                | TermKind::Instantiate(inner, _)
                | TermKind::Generalise(_, inner),
                _,
            ) => self.pair(inner, proof),
            (TermKind::Thunk(body), Rule::ArrowI(of, ..)) => self.pair(body, of),
            (TermKind::Lambda(written, _, body), Rule::ArrowI(of, named, domain)) => {
                self.found.push((term.address(), domain));
                self.written.push(*written);
                self.named.push(named);
                self.pair(body, of);
                self.written.pop();
                self.named.pop();
            }
            (TermKind::Apply(..) | TermKind::ApplyWith(..), _) => {
                let parts = term.parts();
                for argument in parts[1..].iter().rev() {
                    let Rule::ArrowE(function, of, _) = self.shaping(proof) else {
                        return;
                    };
                    self.pair(argument, of);
                    proof = function;
                }
                self.pair(parts[0], proof);
            }
            (TermKind::Sum(summands), _) => {
                let mut typings = hashbrown::HashMap::new();
                let mut pending = vec![proof];
                while let Some(next) = pending.pop() {
                    let rule = self.shaping(next);
                    if typings.insert(self.space.term_of(next), next).is_none()
                        && matches!(rule, Rule::SumI(..) | Rule::ScaleI(..))
                    {
                        pending.extend(rule.premises());
                    }
                }
                for (_, summand) in summands {
                    let erased =
                        self.reader
                            .erase_part(self.space, summand, &self.written, &self.named);
                    erased
                        .ok()
                        .and_then(|erased| typings.get(&erased))
                        .inspect(|&&proof| self.pair(summand, proof));
                }
            }
            _ => {}
        })
    }
}
