//! Inference: bidirectional checking with unknowns, under a short list of strategies.
//!
//! A term is elaborated into a [`Draft`], a derivation whose types may hold unknowns, and the draft
//! is finished once they are solved. `search` decides which strategies are tried, and for how long.
//! Typability is undecidable, so a failure means only that no derivation was found, unless
//! `weights` proves that there is none.

mod abstraction;
mod advice;
mod annotations;
mod application;
mod argument_first;
mod by_use;
mod drafts;
mod failure;
mod inhabit;
mod operands;
pub mod order;
mod result;
mod search;
mod sums;
mod terms;
mod unify;
mod unknowns;
pub mod weights;

use super::egraph::Type;
use super::proof::{Proof, Reader, Workspace};
use crate::calculus::source::{Term, TermKind};
use crate::diagnostic::Diagnostic;
use crate::notation::Item;
use crate::trusted::names::Name;
use drafts::{Draft, Typed};
use failure::{Failure, Problem};
use hashbrown::{HashMap, HashSet};
use search::Mode;

type Attempt<T> = Result<T, Box<Failure>>;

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
    /// The addresses of Mat's operators, which are closed and have no annotation.
    operators: HashSet<*const TermKind>,
    /// Steps of search so far, besides the operations on types.
    steps: u64,
    /// The count of steps at which the definition in hand is given up.
    deadline: u64,
    /// The subterms of that definition that were derived on their own. Holding one keeps its address unique.
    parts: HashMap<*const TermKind, (Term, Option<Proof>)>,
}

/// One attempt at one term.
struct Elaborator<'e, 'i> {
    known: &'e mut Inference<'i>,
    mode: Mode,
    unknowns: unknowns::Unknowns,
    drafts: Vec<Draft>,
    /// The variables of the abstractions around this point, innermost last.
    locals: Vec<(Name, Type)>,
    /// How many of `locals` were given from outside. These keep their names.
    given: usize,
    /// The outermost of `locals` used since it was last reset.
    outermost_used: usize,
    /// The type variables that annotations can name here.
    type_scope: Vec<(Name, Type)>,
    /// How many assumptions are in sight.
    assumptions: usize,
    postponed: Vec<drafts::Postponed>,
    /// Steps taken in attempts that failed.
    wasted: u64,
    /// The term that this elaborator was given.
    root: *const TermKind,
    blur: search::Blur,
    specialised: abstraction::Specialised,
}

impl<'i> Inference<'i> {
    pub fn new(space: &'i mut Workspace, reader: &'i Reader) -> Self {
        let assumed_names: HashSet<_> = space
            .types
            .free_names(reader.assumptions.iter().flatten().copied())
            .into_iter()
            .collect();
        let aliases = space
            .vocabulary
            .iter()
            .filter(|(_, item)| matches!(item, Item::Type(_)))
            .map(|&(name, _)| name);
        let taken = aliases.chain(assumed_names.iter().copied()).collect();
        Self {
            space,
            reader,
            search_variables: Vec::new(),
            derived: Vec::new(),
            warnings: Vec::new(),
            taken,
            assumed_names,
            operators: reader
                .program
                .labels
                .iter()
                .map(|(_, operator)| operator.address())
                .collect(),
            steps: 0,
            deadline: u64::MAX,
            parts: HashMap::new(),
        }
    }

    /// A variable that no user has written, and that differs at each depth.
    fn search_variable(&mut self, depth: usize) -> Name {
        while self.search_variables.len() <= depth {
            self.search_variables.push(
                self.space
                    .names
                    .unused(&format!("w{}", self.search_variables.len() + 1)),
            );
        }
        self.search_variables[depth]
    }

    fn effort(&self) -> u64 {
        self.steps + self.space.types.operations
    }
}

impl<'e, 'i> Elaborator<'e, 'i> {
    fn new(
        known: &'e mut Inference<'i>,
        mode: Mode,
        assumptions: usize,
        locals: &[(Name, Type)],
    ) -> Self {
        let assumptions = assumptions.min(known.reader.assumptions.len());
        Self {
            known,
            mode,
            unknowns: Default::default(),
            drafts: Default::default(),
            locals: locals.to_vec(),
            given: locals.len(),
            outermost_used: usize::MAX,
            type_scope: Default::default(),
            assumptions,
            postponed: Default::default(),
            wasted: Default::default(),
            root: std::ptr::null(),
            blur: search::Blur::None,
            specialised: Default::default(),
        }
    }

    fn types(&mut self) -> &mut super::egraph::Types {
        &mut self.known.space.types
    }

    fn is_patient(&self) -> bool {
        self.wasted < search::PATIENCE && self.known.effort() < self.known.deadline
    }

    /// Runs a piece of elaboration, and undoes all that it did if it fails.
    fn attempt<T>(&mut self, inner: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        let mark = self.unknowns.mark();
        let postponed = self.postponed.len();
        let locals = self.locals.len();
        let type_scope = self.type_scope.len();
        self.known.steps += 1;
        let effort = self.known.effort();
        let wasted = self.wasted;
        let outcome = inner(self);
        if outcome.is_err() {
            self.unknowns.undo(mark);
            self.postponed.truncate(postponed);
            self.locals.truncate(locals);
            self.type_scope.truncate(type_scope);
            self.wasted = wasted + self.known.effort() - effort;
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
            self.attempt(second).map_err(|other| {
                if other.is_final() || failure.is_vague() {
                    other
                } else {
                    failure
                }
            })
        })
    }
}
