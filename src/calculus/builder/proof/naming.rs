//! Of several names for one term or type, the one that a claim rests on is shown.
//!
//! A Church zero is the same term as `false`, and `not true` should still give `false`.

use super::{Reader, Workspace};
use crate::calculus::source::{Origin, Subject, Term, TermKind, TypeExpr, TypeKind};
use crate::notation::Space;
use crate::trusted::limits::{descend, spend};
use hashbrown::HashSet;

/// The definitions and abbreviations that were met, by their indices.
struct Mentions<'r> {
    reader: &'r Reader,
    definitions: HashSet<usize>,
    aliases: HashSet<usize>,
    seen: HashSet<*const TermKind>,
}

impl Mentions<'_> {
    fn definition(&mut self, index: usize) {
        if self.definitions.insert(index) {
            let definition = &self.reader.program.definitions[index];
            self.term(&definition.term);
            definition.declared.iter().for_each(|ty| self.ty(ty));
        }
    }

    fn term(&mut self, term: &Term) {
        spend(1);
        descend(|| match term.kind() {
            _ if !self.seen.insert(term.address()) => {}
            TermKind::Defined(index) => self.definition(*index),
            kind => {
                if let TermKind::Ascribe(_, ty) | TermKind::Lambda(_, Some(ty), _) = kind {
                    self.ty(ty);
                }
                term.parts().into_iter().for_each(|part| self.term(part));
            }
        })
    }

    fn ty(&mut self, ty: &TypeExpr) {
        spend(1);
        descend(|| match ty.kind() {
            TypeKind::Var(_) => {}
            TypeKind::Alias(index) => {
                if self.aliases.insert(*index) {
                    self.ty(&self.reader.program.aliases[*index].ty);
                }
            }
            TypeKind::Arrow(domain, codomain) => {
                self.ty(domain);
                self.ty(codomain);
            }
            TypeKind::Thunk(inner) | TypeKind::Forall(_, inner) => self.ty(inner),
            TypeKind::Sum(summands) => summands.iter().for_each(|(_, part)| self.ty(part)),
        })
    }
}

impl Reader {
    /// Puts the names that these claims use, directly or not, before all others.
    pub fn prefer_names_of(&self, space: &mut Workspace, subjects: &[Subject]) {
        let mut items = HashSet::new();
        spend(space.vocabulary.len() / 4);
        if space.vocabulary.iter().all(|(_, item)| items.insert(*item)) {
            return;
        }
        let mut mentions = Mentions {
            reader: self,
            definitions: HashSet::new(),
            aliases: HashSet::new(),
            seen: HashSet::new(),
        };
        for subject in subjects {
            if let Subject::Definition(index) = subject {
                mentions.definition(*index);
            }
        }
        let definitions = mentions.definitions.iter().map(|&index| {
            let definition = &self.program.definitions[index];
            (Space::Terms, definition.name, definition.origin)
        });
        let aliases = mentions.aliases.iter().map(|&index| {
            let alias = &self.program.aliases[index];
            (Space::Types, alias.name, alias.origin)
        });
        let used: HashSet<_> = definitions
            .chain(aliases)
            .filter(|(.., origin)| *origin != Origin::Encoding)
            .filter_map(|(kind, name, _)| Some((kind, name?)))
            .collect();
        let vocabulary = &mut space.vocabulary;
        vocabulary.sort_by_key(|(name, item)| !used.contains(&(item.space(), *name)));
    }
}
