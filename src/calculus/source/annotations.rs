//! The annotations in a term, those of the shorthands that it uses included.

use super::program::{Origin, Program};
use super::terms::{Term, TermKind, TypeExpr};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;

impl Term {
    fn is_annotation(&self) -> bool {
        matches!(
            self.kind(),
            TermKind::Lambda(_, Some(_), _)
                | TermKind::Ascribe(..)
                | TermKind::Instantiate(..)
                | TermKind::Generalise(..)
                | TermKind::ApplyWith(..)
                | TermKind::Zero(Some(_))
        )
    }

    /// Whether any part of it, as it is written, meets a test.
    fn has_part(&self, mut is_wanted: impl FnMut(&Self) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            spend(1);
            if is_wanted(part) {
                return true;
            }
            pending.extend(part.parts());
        }
        false
    }

    /// Whether it has an annotation of its own.
    pub fn has_annotations(&self) -> bool {
        self.has_part(Self::is_annotation)
    }

    /// The types that it is applied to last, in the order written.
    pub fn instances(&self) -> Vec<&TypeExpr> {
        let mut types = Vec::new();
        let mut term = self;
        while let TermKind::Instantiate(inner, ty) = term.kind() {
            spend(1);
            types.push(ty);
            term = inner;
        }
        types.reverse();
        types
    }

    /// The variables of the `Λ`s that it starts with.
    pub fn generalised(&self) -> Vec<Name> {
        let mut names = Vec::new();
        let mut term = self;
        while let TermKind::Generalise(own, inner) = term.kind() {
            names.extend(own);
            term = inner;
        }
        names
    }

    /// The variables of the `λ`s that it starts with.
    pub fn binders(&self) -> Vec<Name> {
        let mut names = Vec::new();
        let mut term = self;
        loop {
            term = match term.kind() {
                TermKind::Lambda(name, _, body) => {
                    names.push(*name);
                    body
                }
                TermKind::Ascribe(inner, _)
                | TermKind::Generalise(_, inner)
                | TermKind::Instantiate(inner, _) => inner,
                _ => return names,
            };
        }
    }

    /// The variables of all its `λ`s.
    pub fn all_binders(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.has_part(|part| {
            if let TermKind::Lambda(name, ..) = part.kind() {
                names.push(*name);
            }
            false
        });
        names
    }
}

impl Program {
    /// Whether a term has an annotation, itself or in a shorthand or a user's definition that it uses.
    pub fn has_annotations(&self, term: &Term) -> bool {
        term.has_part(|part| match *part.kind() {
            TermKind::Shorthand(index) => self.shorthands[index].has_annotations,
            TermKind::Defined(index) => {
                let definition = &self.definitions[index];
                definition.origin == Origin::User && definition.term.has_annotations()
            }
            _ => part.is_annotation(),
        })
    }

    /// Whether a term has an annotation, itself or in a shorthand that it uses.
    pub(super) fn is_annotated(&self, term: &Term) -> bool {
        term.has_part(|part| part.is_annotation() || self.is_annotated_shorthand(part))
    }

    fn is_annotated_shorthand(&self, term: &Term) -> bool {
        matches!(*term.kind(), TermKind::Shorthand(index) if self.shorthands[index].has_annotations)
    }

    /// The same term with each shorthand that has annotations written out.
    pub fn with_annotations(&self, term: &Term) -> Term {
        if self.shorthands.is_empty() || !term.has_part(|part| self.is_annotated_shorthand(part)) {
            return term.clone();
        }
        self.written_out(term, &mut Vec::new(), None)
    }

    /// `binders` capture the free variables of a shorthand. Its parts take the place of its `user`.
    fn written_out(&self, term: &Term, binders: &mut Vec<Name>, user: Option<&Term>) -> Term {
        spend(1 + binders.len() / 8);
        let mut written = descend(|| match *term.kind() {
            TermKind::Shorthand(index) if self.shorthands[index].has_annotations => {
                self.written_out(&self.shorthands[index].term, binders, user.or(Some(term)))
            }
            TermKind::Variable(name) if binders.contains(&name) => {
                Term::new(TermKind::Bound(name), term.site)
            }
            TermKind::Lambda(name, ..) => {
                binders.push(name);
                let abstraction = term.map(|body| self.written_out(body, binders, user));
                binders.pop();
                abstraction
            }
            _ => term.map(|part| self.written_out(part, binders, user)),
        });
        written.site = user.map_or(written.site, |user| user.site);
        written
    }
}
