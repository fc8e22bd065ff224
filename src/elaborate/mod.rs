//! Inference: bidirectional checking with unknowns, and a bounded amount of backtracking.
//!
//! A term is first elaborated into a [`Draft`], a derivation whose types may hold unknowns, and
//! the draft is finished once they are solved. Typability is undecidable, so a failure here means
//! only that no derivation was found.

mod abstraction;
mod application;
mod drafts;
mod failure;
mod inhabit;
mod operands;
pub mod order;
mod sums;
mod terms;
mod unify;
mod unknowns;

use crate::diagnostic::Diagnostic;
use crate::egraph::Type;
use crate::notation::Item;
use crate::proof::{Proof, Reader, Workspace};
use crate::source::{Term, TypeExpr, TypeKind};
use crate::trusted::limits;
use crate::trusted::syntax::Name;
use drafts::{Draft, Typed};
use failure::{Failure, Problem};
use hashbrown::{HashMap, HashSet};

type Attempt<T> = Result<T, Box<Failure>>;

/// How quantifiers and definitions are treated. A definition is tried in each way, in this order.
#[derive(Clone, Copy)]
struct Mode {
    /// Instantiate at every use and generalise only at the top, as in ML. Otherwise a name keeps
    /// its quantifiers for as long as it can, and closed abstractions are generalised.
    eager: bool,
    /// Type a definition that has no declared type afresh at each use.
    unfold: bool,
}

const MODES: [Mode; 4] = [
    Mode { eager: false, unfold: false },
    Mode { eager: true, unfold: false },
    Mode { eager: false, unfold: true },
    Mode { eager: true, unfold: true },
];

/// The work that failed attempts may waste in one mode before no alternative is tried any more.
const PATIENCE: u64 = 3_000_000;

/// What is known for good: the program, and the derivations of its definitions so far.
pub struct Inference<'i> {
    pub space: &'i mut Workspace,
    pub reader: &'i Reader,
    /// The variables of proposed terms, by depth. No user has written them.
    search_variables: Vec<Name>,
    /// One entry for each definition tried.
    pub derived: Vec<Option<Proof>>,
    pub warnings: Vec<Diagnostic>,
    /// Abbreviations and free type variables, which no quantified variable may be named after.
    taken: HashSet<Name>,
    /// The free type variables of the assumptions.
    assumed_names: HashSet<Name>,
}

/// One attempt at one term.
struct Elaborator<'e, 'i> {
    known: &'e mut Inference<'i>,
    mode: Mode,
    unknowns: unknowns::Unknowns,
    drafts: Vec<Draft>,
    /// The variables of the abstractions around this point, innermost last.
    locals: Vec<(Name, Type)>,
    /// The outermost of `locals` used since it was last reset.
    outermost_used: usize,
    /// The type variables that annotations can name here.
    type_scope: Vec<(Name, Type)>,
    /// How many assumptions are in sight.
    assumptions: usize,
    postponed: Vec<drafts::Postponed>,
    wasted: u64,
}

impl<'i> Inference<'i> {
    pub fn new(space: &'i mut Workspace, reader: &'i Reader) -> Self {
        let assumed_names: HashSet<_> =
            space.types.free_names(reader.assumptions.iter().flatten().copied()).into_iter().collect();
        let aliases =
            space.vocabulary.iter().filter(|(_, item)| matches!(item, Item::Type(_))).map(|&(name, _)| name);
        let taken = aliases.chain(assumed_names.iter().copied()).collect();
        Self {
            space,
            reader,
            search_variables: Vec::new(),
            derived: Vec::new(),
            warnings: Vec::new(),
            taken,
            assumed_names,
        }
    }

    /// Derives the first `count` definitions, and gives the errors of those that fail.
    pub fn derive_all(&mut self, count: usize) -> Vec<(usize, Diagnostic)> {
        let (mut errors, mut printer) = (Vec::new(), self.space.printer(usize::MAX));
        for definition in self.reader.program.definitions.iter().take(count) {
            let outcome =
                self.in_each_mode(definition.assumptions, &[], |elaborator| match &definition.declared {
                    Some(declared) => elaborator.ascribed(&definition.term, declared),
                    None => elaborator.generalised(|elaborator| elaborator.infer(&definition.term)),
                });
            self.derived.push(outcome.as_ref().ok().copied());
            if let Err(failure) = outcome {
                errors.push((self.derived.len() - 1, self.explain(&mut printer, failure, definition)));
            }
        }
        errors
    }

    /// Derives `term : ty` under the assumptions and some more variables.
    pub fn check(&mut self, locals: &[(Name, Type)], term: &Term, ty: Type) -> Option<Proof> {
        self.taken.extend(self.space.types.free_names(locals.iter().map(|&(_, ty)| ty).chain([ty])));
        self.in_each_mode(self.reader.assumptions.len(), locals, |elaborator| elaborator.check(term, ty, &[]))
            .ok()
    }

    /// Terms that may have a type: names in scope first, then those of a bounded search.
    pub fn candidates(&mut self, locals: &[(Name, Type)], ty: Type) -> Vec<Term> {
        Elaborator::new(self, MODES[0], usize::MAX, locals).candidates(ty)
    }

    /// The first derivation found, or the failure of the first mode.
    fn in_each_mode(
        &mut self,
        assumptions: usize,
        locals: &[(Name, Type)],
        elaborate: impl Fn(&mut Elaborator) -> Attempt<Typed>,
    ) -> Attempt<Proof> {
        let mut first_failure = None;
        for mode in MODES {
            let mut elaborator = Elaborator::new(self, mode, assumptions, locals);
            match elaborate(&mut elaborator).and_then(|typed| elaborator.settle(0).map(|()| typed)) {
                Ok(typed) => return Ok(elaborator.finish(typed.draft)),
                Err(failure) if failure.is_final() => return Err(first_failure.unwrap_or(failure)),
                Err(failure) => _ = first_failure.get_or_insert_with(|| elaborator.detach(failure)),
            }
        }
        Err(first_failure.expect("there is a mode"))
    }
}

impl<'e, 'i> Elaborator<'e, 'i> {
    fn new(known: &'e mut Inference<'i>, mode: Mode, assumptions: usize, locals: &[(Name, Type)]) -> Self {
        let (unknowns, drafts, type_scope, postponed, wasted) = Default::default();
        let assumptions = assumptions.min(known.reader.assumptions.len());
        Self {
            known,
            mode,
            unknowns,
            drafts,
            locals: locals.to_vec(),
            outermost_used: usize::MAX,
            type_scope,
            assumptions,
            postponed,
            wasted,
        }
    }

    fn types(&mut self) -> &mut crate::egraph::Types {
        &mut self.known.space.types
    }

    fn is_patient(&self) -> bool {
        self.wasted < PATIENCE
    }

    /// Runs a piece of elaboration, and undoes all that it did if it fails.
    fn attempt<T>(&mut self, inner: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        let (mark, postponed, locals, type_scope) =
            (self.unknowns.mark(), self.postponed.len(), self.locals.len(), self.type_scope.len());
        let (work, wasted) = (limits::work_left(), self.wasted);
        let outcome = inner(self);
        if outcome.is_err() {
            self.unknowns.undo(mark);
            self.postponed.truncate(postponed);
            self.locals.truncate(locals);
            self.type_scope.truncate(type_scope);
            self.wasted = wasted + work.saturating_sub(limits::work_left());
        }
        outcome
    }

    /// Tries `first`, then `second`. If both fail, the first failure is the one to report.
    fn either<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Attempt<T>,
        second: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        self.attempt(first).or_else(|failure| {
            if failure.is_final() || !self.is_patient() {
                return Err(failure);
            }
            self.attempt(second)
                .map_err(|other| if other.is_final() || failure.is_vague() { other } else { failure })
        })
    }

    /// A type in an annotation, whose free names may be variables in scope.
    fn annotation(&mut self, written: &TypeExpr) -> Attempt<Type> {
        let ty = self
            .known
            .reader
            .ty(self.known.space, written)
            .map_err(|error| Failure::at(written.site, Problem::Reported(error)))?;
        let mut scoped = HashMap::new();
        for name in self.types().free_names([ty]) {
            match self.type_scope.iter().rfind(|(bound, _)| *bound == name) {
                Some(&(_, variable)) => _ = scoped.insert(self.types().free(name), variable),
                None => _ = self.known.taken.insert(name),
            }
        }
        Ok(self.types().substitute(ty, &scoped))
    }

    fn unit_annotation(&mut self, written: &TypeExpr, role: &str) -> Attempt<Type> {
        let ty = self.annotation(written)?;
        self.known
            .reader
            .require_unit(self.known.space, ty, written, role)
            .map_err(|error| Failure::at(written.site, Problem::Reported(error)))
    }

    /// Checks a term against a written type, whose quantified names are in scope inside the term.
    fn ascribed(&mut self, term: &Term, written: &TypeExpr) -> Attempt<Typed> {
        let (ty, mut names, mut spine, mut in_alias) =
            (self.annotation(written)?, Vec::new(), written, false);
        loop {
            limits::spend(1);
            spine = match spine.kind() {
                TypeKind::Var(_) => break,
                TypeKind::Alias(index) => {
                    in_alias = true;
                    &self.known.reader.program.aliases[*index].ty
                }
                TypeKind::Arrow(_, inner) | TypeKind::Thunk(inner) => inner,
                TypeKind::Sum(summands) => &summands[0].1,
                TypeKind::Forall(bound, inner) => {
                    // A name that the user cannot see here must not hide an assumed one.
                    names.extend(bound.iter().map(|name| {
                        Some(*name).filter(|name| !(in_alias && self.known.assumed_names.contains(name)))
                    }));
                    inner
                }
            };
        }
        self.check(term, ty, &names)
    }
}
