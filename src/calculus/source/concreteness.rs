//! Whether a written tree is about particular terms, or has letters that may stand for any.

use super::derivation::{Leaf, Line, Says};
use super::program::Program;
use super::terms::{Term, TermKind};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::HashSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Concreteness {
    /// `Γ, x : A ⊢ x : A`, with nothing above it.
    Axiom,
    /// A typing whose free variables are all in its written contexts.
    Concrete,
    /// Any other with no context that has only a name.
    Listed,
    Schematic,
}

impl Program {
    fn has_only(&self, declared: &HashSet<Name>, bound: &mut Vec<Name>, term: &Term) -> bool {
        spend(1 + bound.len() / 8);
        descend(|| match *term.kind() {
            TermKind::Variable(name) | TermKind::Unbound(name) => {
                declared.contains(&name) || bound.contains(&name)
            }
            TermKind::Shorthand(index) => {
                self.has_only(declared, bound, &self.shorthands[index].term)
            }
            TermKind::Lambda(name, _, ref body) => {
                bound.push(name);
                let holds = self.has_only(declared, bound, body);
                bound.pop();
                holds
            }
            _ => term
                .parts()
                .into_iter()
                .all(|part| self.has_only(declared, bound, part)),
        })
    }

    /// `lines` has the root last.
    pub fn concreteness(&self, lines: &[Line]) -> Concreteness {
        let contexts = || lines.iter().filter_map(|line| line.context.as_ref());
        let listed = contexts()
            .flat_map(|context| &context.listed)
            .map(|entry| entry.name);
        let discharged = lines.iter().filter(|line| line.leaf == Leaf::Discharged);
        let declared = listed
            .chain(discharged.filter_map(|line| Some(line.variable()?.0)))
            .collect();
        let is_closed = lines
            .iter()
            .filter_map(Line::term)
            .all(|term| self.has_only(&declared, &mut Vec::new(), term));
        let root = &lines[lines.len() - 1];
        // With nothing above it, `0` is a constant of some other calculus.
        let is_typing = match &root.says {
            Says::Typing(term, _) => lines.len() > 1 || !matches!(term.kind(), TermKind::Zero(_)),
            _ => false,
        };
        match is_typing && is_closed {
            true if lines.len() == 1 && root.variable().is_some() => Concreteness::Axiom,
            true => Concreteness::Concrete,
            false if contexts().all(|context| context.named.is_empty()) => Concreteness::Listed,
            false => Concreteness::Schematic,
        }
    }
}
