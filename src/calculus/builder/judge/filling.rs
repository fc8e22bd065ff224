//! Typings that a tree leaves out, from inference.

use super::state::{Goal, Judge, LineError, lookup};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Conclusion, Form, Proof, Rule, Term, Workspace};
use crate::calculus::source::{self, Derivation, Site, TermKind, applied};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::limits::descend;
use crate::trusted::names::{Hint, Name};
use hashbrown::HashMap;

/// From the term of a line to one that inference can read.
struct Preparing<'p> {
    space: &'p mut Workspace,
    /// The variables in scope, and the definitions that have a derivation.
    free: HashMap<Name, source::Term>,
    definitions: HashMap<Term, usize>,
    /// The binders around this place, each with its name for inference.
    bound: Vec<[Name; 2]>,
    /// How many nodes may still be made. A shorthand may stand for more than could be written.
    room: usize,
    site: Site,
}

impl Preparing<'_> {
    /// A binder that is spelt like a free variable could capture what a definition assumes.
    fn under(
        &mut self,
        name: Name,
        body: impl FnOnce(&mut Self) -> Option<source::Term>,
    ) -> Option<(Name, source::Term)> {
        let is_taken = self.free.contains_key(&name)
            || self.space.vocabulary.iter().any(|&(own, _)| own == name);
        let own = if is_taken {
            self.space.fresh(name)
        } else {
            name
        };
        self.bound.push([name, own]);
        let body = body(self);
        self.bound.pop();
        Some((own, body?))
    }

    fn variable(&self, name: Name) -> Option<source::Term> {
        let bound = self.bound.iter().rfind(|[written, _]| *written == name);
        bound
            .map(|&[_, own]| source::Term::new(TermKind::Bound(own), self.site))
            .or_else(|| self.free.get(&name).cloned())
    }

    fn annotated(
        &mut self,
        term: &source::Term,
        shorthands: &[Result<Term, Diagnostic>],
    ) -> Option<source::Term> {
        descend(|| match term.kind() {
            TermKind::Variable(name) | TermKind::Bound(name) => self.variable(*name),
            TermKind::Shorthand(index) => self.erased(*shorthands[*index].as_ref().ok()?),
            TermKind::Lambda(name, ty, body) => {
                let (name, body) = self.under(*name, |this| this.annotated(body, shorthands))?;
                Some(source::Term::new(
                    TermKind::Lambda(name, ty.clone(), body),
                    term.site,
                ))
            }
            _ => {
                let mut parts = term
                    .parts()
                    .into_iter()
                    .map(|part| self.annotated(part, shorthands))
                    .collect::<Option<Vec<_>>>()?
                    .into_iter();
                Some(term.map(|_| parts.next().expect("the parts come in the same order")))
            }
        })
    }

    fn erased(&mut self, term: Term) -> Option<source::Term> {
        self.room = self.room.checked_sub(1)?;
        descend(|| {
            let kind = match self.space.terms.form(term) {
                Form::Zero => TermKind::Zero(None),
                Form::Free(name) => return self.variable(name),
                _ if self.definitions.contains_key(&term) => {
                    TermKind::Defined(self.definitions[&term])
                }
                Form::Bound(_) => unreachable!("each binder is opened"),
                Form::Lambda(Hint(hint), body)
                    if self.space.names.text(hint).starts_with('_')
                        && !self.space.terms.is_loose(body) =>
                {
                    TermKind::Thunk(self.erased(body)?)
                }
                Form::Lambda(Hint(hint), body) => {
                    let name = self.space.fresh(hint);
                    let opened = self.space.terms.open(body, &[name]);
                    self.under(name, |this| this.erased(opened))
                        .map(|(name, body)| TermKind::Lambda(name, None, body))?
                }
                Form::Apply(function, argument) => {
                    return Some(applied(
                        self.erased(function)?,
                        vec![self.erased(argument)?],
                        self.site,
                    ));
                }
                Form::Scale(scalar, inner) => {
                    TermKind::Sum(vec![(Some(scalar), self.erased(inner)?)])
                }
                Form::Sum(summands) => TermKind::Sum(
                    summands
                        .iter()
                        .map(|&summand| Some((None, self.erased(summand)?)))
                        .collect::<Option<_>>()?,
                ),
            };
            Some(source::Term::new(kind, self.site))
        })
    }
}

impl Judge<'_> {
    /// A typing of a term under the file's assumptions and some more: at this type, or else at its own.
    /// `written` is the term with its annotations.
    pub fn infer(
        &mut self,
        derivation: &Derivation,
        available: &[(Name, Type)],
        term: Term,
        written: Option<&source::Term>,
        ty: Option<Type>,
    ) -> Option<Proof> {
        let site = derivation.site;
        let program = &self.reader.program;
        let locals: Vec<_> = available
            .iter()
            .copied()
            .filter(|&(name, ty)| self.ambient(derivation, name) != Some(ty))
            .collect();
        let assumed = program.assumptions[..derivation.assumptions]
            .iter()
            .enumerate()
            .map(|(index, it)| (it.name, TermKind::Assumed(index)));
        let free = assumed
            .chain(
                locals
                    .iter()
                    .map(|&(name, _)| (name, TermKind::Bound(name))),
            )
            .map(|(name, kind)| (name, source::Term::new(kind, site)));
        let derived = self
            .inference
            .derived
            .iter()
            .take(derivation.definitions)
            .enumerate()
            .rev();
        let space = &*self.inference.space;
        let definitions = derived
            .filter_map(|(index, proof)| Some((space.term_of((*proof)?), index)))
            .filter(|&(term, _)| !space.terms.has_free_names(term))
            .collect();
        let mut preparing = Preparing {
            space: self.inference.space,
            free: free.collect(),
            definitions,
            bound: Vec::new(),
            room: 200_000,
            site,
        };
        let prepared = match written {
            Some(written) => preparing.annotated(written, &self.reader.shorthands),
            None => preparing.erased(term),
        }?;
        let proof = self
            .inference
            .fill(derivation.assumptions, &locals, &prepared, ty)?;
        let is_allowed = |&(name, ty): &(Name, Type)| {
            lookup(available, name).or(self.ambient(derivation, name)) == Some(ty)
        };
        let space = &*self.inference.space;
        (space.term_of(proof) == term
            && ty.is_none_or(|ty| ty == space.type_of(proof))
            && space.context(proof).iter().all(is_allowed))
        .then_some(())?;

        Some(proof)
    }

    /// The part of a line's term that is this operand, with its annotations.
    fn written_part(&mut self, goal: Goal, wanted: Term) -> Option<source::Term> {
        let mut pending = vec![goal.term?.clone()];
        while let Some(part) = pending.pop() {
            if self.reader.erase(self.inference.space, &part).ok() == Some(wanted) {
                return Some(part);
            }
            match part.kind() {
                TermKind::Apply(head, arguments) => {
                    let (last, earlier) = arguments
                        .split_last()
                        .expect("an application has an argument");
                    pending.extend([
                        applied(head.clone(), earlier.to_vec(), part.site),
                        last.clone(),
                    ]);
                }
                TermKind::Sum(summands) if summands.len() > 1 => pending.extend(part.summands()?),
                TermKind::Lambda(..) | TermKind::Thunk(_) => {}
                _ => pending.extend(part.parts().into_iter().cloned()),
            }
        }
        None
    }

    pub(super) fn own_typing(&mut self, goal: Goal, term: Term) -> Option<Proof> {
        if let Form::Free(name) = self.space().terms.form(term) {
            return self
                .assumption(goal, name)
                .map(|ty| self.space().prove(Rule::Ax(name, ty)));
        }
        let written = self.written_part(goal, term);
        self.infer(
            goal.derivation,
            goal.available,
            term,
            written.as_ref(),
            None,
        )
    }

    pub(super) fn typing_at(&mut self, goal: Goal, term: Term, ty: Type) -> Option<Proof> {
        let written = self.written_part(goal, term);
        self.cited(goal, Conclusion::Typing(term, ty)).or_else(|| {
            self.infer(
                goal.derivation,
                goal.available,
                term,
                written.as_ref(),
                Some(ty),
            )
        })
    }

    /// Whether this is the typing of a variable that has no other type, but for quantifiers that bind nothing.
    pub(super) fn has_one_type(&mut self, proof: Proof) -> bool {
        matches!(self.space().rule(proof), Rule::Ax(_, ty) if self.types().as_forall(ty).is_none())
    }

    pub(super) fn not_filled(&mut self, term: Term) -> LineError {
        let fault = Diagnostic::invalid(
            Reason::NotProved,
            format!(
                "the premise about {} is left out, and none was found that fits",
                self.show_term(term)
            ),
        );
        LineError::Open(fault.hint("write that premise above the line"))
    }
}
