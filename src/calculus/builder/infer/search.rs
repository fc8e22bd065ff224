//! The search for a derivation: which strategies are tried, in what order, and for how long.
//!
//! Effort is counted in steps of the search itself, and not on the meter of the limits, so that
//! tuning a cost never changes which terms get a type.

use super::annotations::{self, Ascription};
use super::by_use::{self, Plan, Polymorphism, Unfolded};
use super::{Attempt, Elaborator, Failure, Inference, Problem, Typed, result, weights};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::Proof;
use crate::calculus::source::{Definition, Term, TermKind, TypeExpr};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Sort};

/// The steps that failed attempts may waste in one mode before no alternative is tried any more.
pub const PATIENCE: u64 = 400_000;
/// The steps that all the strategies after the first may take for one definition.
const BUDGET: u64 = 1_500_000;

#[derive(Clone, Copy)]
enum Strategy {
    /// Elaborate the term in each of the plain modes.
    AsWritten,
    /// Evaluate the term, give each summand of the result its own type, and check the term against their sum.
    ByTheResult,
    /// Type each closed application on its own, each argument before its function, and zeros last.
    ArgumentFirst,
    /// Leave out annotations that are true, and yet stand in the way.
    WithoutAnnotations,
}

const STRATEGIES: [Strategy; 4] = [
    Strategy::AsWritten,
    Strategy::ByTheResult,
    Strategy::ArgumentFirst,
    Strategy::WithoutAnnotations,
];

/// How the elaborator treats quantifiers, definitions and applications.
#[derive(Clone, Copy, PartialEq)]
pub struct Mode {
    /// Instantiate at every use and generalise only at the top, as in ML. Otherwise a name keeps
    /// its quantifiers for as long as it can, and closed abstractions are generalised.
    pub eager: bool,
    /// Type a definition that has no declared type afresh at each use.
    pub unfold: bool,
    /// Let the argument choose the function's domain.
    pub argument_first: bool,
    /// Derive each closed application on its own, by all the strategies.
    pub apart: bool,
    /// Leave the type of a zero open until the end, and with it that of the abstraction around it.
    pub zeros_wait: bool,
}

impl Mode {
    pub const FIRST: Self = Self {
        eager: false,
        unfold: false,
        argument_first: false,
        apart: false,
        zeros_wait: false,
    };
    const PLAIN: [Self; 4] = [
        Self::FIRST,
        Self {
            eager: true,
            ..Self::FIRST
        },
        Self {
            unfold: true,
            ..Self::FIRST
        },
        Self {
            eager: true,
            unfold: true,
            ..Self::FIRST
        },
    ];
    const APART: [Self; 2] = [
        Self {
            apart: true,
            ..Self::FIRST
        },
        Self {
            unfold: true,
            apart: true,
            ..Self::FIRST
        },
    ];
    const FURTHER: [Self; 7] = [
        Self {
            argument_first: true,
            apart: true,
            ..Self::FIRST
        },
        Self::APART[0],
        Self::APART[1],
        Self {
            argument_first: true,
            ..Self::FIRST
        },
        Self {
            argument_first: true,
            eager: true,
            unfold: true,
            ..Self::FIRST
        },
        Self {
            zeros_wait: true,
            ..Self::FIRST
        },
        Self {
            zeros_wait: true,
            unfold: true,
            ..Self::FIRST
        },
    ];

    fn all() -> impl Iterator<Item = Self> {
        Self::PLAIN.into_iter().chain(Self::FURTHER)
    }
}

/// Why an inferred type may say less than the term's result does.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Blur {
    None,
    /// Summands were given one type.
    Merged,
    /// Unknowns were left over and quantified, so that nothing cancels later.
    Leftovers,
}

#[derive(Clone, Copy)]
enum Goal<'g> {
    Any,
    Declared(&'g TypeExpr),
    Exactly(Type),
    /// This type, with any zero summands besides.
    AtLeast(Type),
}

/// A term to derive, and what it may assume.
#[derive(Clone, Copy)]
struct Task<'t> {
    term: &'t Term,
    goal: Goal<'t>,
    assumptions: usize,
    locals: &'t [(Name, Type)],
    /// Whether it is part of a term that has failed as written, so that its own parts are taken apart at once.
    is_part: bool,
}

#[derive(Clone, Copy)]
struct Found {
    proof: Proof,
    blur: Blur,
}

impl Inference<'_> {
    /// Derives the first `count` definitions, and gives the index and the error of each that fails.
    pub fn derive_all(&mut self, count: usize) -> Vec<(usize, Diagnostic)> {
        let mut errors = Vec::new();
        let mut printer = self.space.printer(usize::MAX);
        for (index, definition) in self
            .reader
            .program
            .definitions
            .iter()
            .enumerate()
            .take(count)
        {
            let outcome = self.derive(index, definition);
            self.derived.push(outcome.as_ref().ok().copied());
            errors.extend(
                outcome
                    .err()
                    .map(|failure| (index, self.explain(&mut printer, *failure, index))),
            );
        }
        errors
    }

    fn derive(&mut self, index: usize, definition: &Definition) -> Attempt<Proof> {
        let goal = definition
            .declared
            .as_ref()
            .map_or(Goal::Any, Goal::Declared);
        let task = Task {
            term: &definition.term,
            goal,
            assumptions: definition.assumptions,
            locals: &[],
            is_part: false,
        };
        let mut first = self.by(Strategy::AsWritten, task);
        match (&mut first, &self.reader.erased[index]) {
            // The type of a term of Mat is its result already (Theorem 6.2).
            (Ok(found), _) if definition.uses_mat && found.blur == Blur::Merged => {
                found.blur = Blur::None
            }
            (Err(failure), &Ok(term)) if !failure.is_final() => {
                failure.obstacle = weights::obstacle(self.space, term).or_else(|| {
                    let unfolded =
                        Unfolded::new(self.space, self.reader, &self.derived, task.term)?;
                    by_use::two_weights(self.space, &unfolded).map(weights::Obstacle::InRun)
                })
            }
            _ => {}
        }
        self.deadline = self.effort() + BUDGET;
        let outcome = self.improved(first, task);
        self.parts.clear();
        self.deadline = u64::MAX;
        outcome
    }

    /// Goes on from the first strategy, if it failed or gave a type that may not be the result.
    fn improved(&mut self, first: Attempt<Found>, task: Task) -> Attempt<Proof> {
        let strategies: &[Strategy] = match &first {
            Ok(found) if found.blur == Blur::None || !matches!(task.goal, Goal::Any) => &[],
            Ok(_) => &STRATEGIES[1..3],
            Err(failure) if failure.is_final() || failure.obstacle.is_some() => &[],
            Err(_) => &STRATEGIES[1..],
        };
        let mut best = first;
        for &strategy in strategies {
            let Ok(found) = self.by(strategy, task) else {
                continue;
            };
            let summands = |found: &Found| {
                self.space
                    .types
                    .entries(self.space.type_of(found.proof))
                    .len()
            };
            let is_better = best.as_ref().map_or(true, |old| match old.blur {
                Blur::Leftovers => found.blur < Blur::Leftovers,
                _ => found.blur < Blur::Leftovers && summands(&found) > summands(old),
            });
            if is_better {
                best = Ok(found);
            }
            if found.blur == Blur::None {
                break;
            }
        }
        let is_wanting = match &best {
            Ok(found) => {
                matches!(task.goal, Goal::Any) && self.may_not_be_result(*found, task.term)
            }
            Err(failure) => !failure.is_final() && failure.obstacle.is_none(),
        };
        let by_use = is_wanting.then(|| self.by_use(task)).flatten();
        let is_better = |found: &Found| match &best {
            Ok(old) => {
                found.blur == Blur::None
                    && self.space.type_of(found.proof) != self.space.type_of(old.proof)
            }
            Err(_) => true,
        };
        by_use
            .filter(is_better)
            .map_or(best, Ok)
            .map(|found| found.proof)
    }

    /// A summand that is an arrow with no quantifier most likely has the type at which it was used, and not its own.
    fn may_not_be_result(&mut self, found: Found, term: &Term) -> bool {
        let types = &self.space.types;
        let summands = types.entries(self.space.type_of(found.proof));
        let has_plain_arrow = summands
            .iter()
            .any(|&(_, atom)| types.as_arrow(atom).is_some());
        (has_plain_arrow || found.blur == Blur::Leftovers)
            && self
                .reader
                .erase(self.space, term)
                .is_ok_and(|term| result::is_computed(self.space, term))
    }

    fn by(&mut self, strategy: Strategy, task: Task) -> Attempt<Found> {
        let gave_up = || Failure::at(task.term.site, Problem::GaveUp);
        match strategy {
            Strategy::AsWritten => self.in_modes(
                Mode::PLAIN.map(|mode| Mode {
                    apart: task.is_part,
                    ..mode
                }),
                task,
            ),
            Strategy::ByTheResult if matches!(task.goal, Goal::Declared(_)) => {
                // What would be found without the declaration may be what is declared, or more general.
                let plain = self.by(
                    Strategy::AsWritten,
                    Task {
                        goal: Goal::Any,
                        ..task
                    },
                );
                let best = self.improved(
                    plain.as_ref().copied().map_err(|_| gave_up()),
                    Task {
                        goal: Goal::Any,
                        ..task
                    },
                )?;
                let mut proofs = [best]
                    .into_iter()
                    .chain(plain.ok().map(|found| found.proof));
                proofs
                    .find_map(|proof| self.coerced(proof, task))
                    .ok_or_else(gave_up)
            }
            Strategy::ByTheResult => {
                let ty = result::proposal(self, task.term, task.assumptions).ok_or_else(gave_up)?;
                let modes = || Mode::APART.into_iter().chain(Mode::all());
                let mut checked = |goal| self.in_modes(modes(), Task { goal, ..task });
                checked(Goal::Exactly(ty))
                    .or_else(|_| checked(Goal::AtLeast(ty)))
                    .map(|found| Found {
                        blur: Blur::None,
                        ..found
                    })
            }
            Strategy::ArgumentFirst => self.in_modes(Mode::FURTHER, task),
            Strategy::WithoutAnnotations => self.without_annotations(task).ok_or_else(gave_up),
        }
    }

    /// The last resort, which has a budget of its own.
    fn by_use(&mut self, task: Task) -> Option<Found> {
        (!task.term.has_annotations() && !task.is_part).then_some(())?;
        let term = Unfolded::new(self.space, self.reader, &self.derived, task.term)?;
        self.deadline = self.deadline.max(self.effort() + BUDGET);
        [Polymorphism::WhereNeeded, Polymorphism::BasisVectors]
            .into_iter()
            .find_map(|polymorphism| {
                let plan = Plan::new(self.space, &term, polymorphism)?;
                let mut elaborator =
                    Elaborator::new(self, Mode::FIRST, task.assumptions, task.locals);
                let typed = elaborator.reach_by_use(&term, &plan, task).ok()?;
                elaborator.settle(0).ok()?;
                let is_result = plan.gives_the_result() && elaborator.blur < Blur::Leftovers;
                Some(Found {
                    proof: elaborator.finish(typed.draft),
                    blur: if is_result || !matches!(task.goal, Goal::Any) {
                        Blur::None
                    } else {
                        Blur::Leftovers
                    },
                })
            })
    }

    /// The first derivation found, or the failure of the first mode.
    fn in_modes(&mut self, modes: impl IntoIterator<Item = Mode>, task: Task) -> Attempt<Found> {
        let mut first_failure = None;
        for mode in modes {
            if self.effort() >= self.deadline {
                break;
            }
            let mut elaborator = Elaborator::new(self, mode, task.assumptions, task.locals);
            elaborator.root = task.term.address();
            match elaborator
                .reach(task.term, task.goal)
                .and_then(|typed| elaborator.settle(0).map(|()| typed))
            {
                Ok(typed) => {
                    let proof = elaborator.finish(typed.draft);
                    // These modes instantiate what they need not, and leave unknowns inside the type.
                    return Ok(Found {
                        proof,
                        blur: if mode.eager || mode.unfold {
                            Blur::Leftovers
                        } else {
                            elaborator.blur
                        },
                    });
                }
                Err(failure) if failure.is_final() => return Err(first_failure.unwrap_or(failure)),
                Err(failure) => _ = first_failure.get_or_insert_with(|| elaborator.detach(failure)),
            }
        }
        Err(first_failure.unwrap_or_else(|| Failure::at(task.term.site, Problem::GaveUp)))
    }

    fn coerced(&mut self, proof: Proof, task: Task) -> Option<Found> {
        let Goal::Declared(written) = task.goal else {
            return None;
        };
        let mut elaborator = Elaborator::new(self, Mode::FIRST, task.assumptions, &[]);
        let typed = elaborator.done(proof);
        let declared = elaborator.annotation(written).ok()?;
        let typed = elaborator
            .coerce(typed, declared, task.term.site)
            .and_then(|typed| elaborator.settle(0).map(|()| typed));
        typed.ok().map(|typed| Found {
            proof: elaborator.finish(typed.draft),
            blur: Blur::None,
        })
    }

    fn search(&mut self, task: Task) -> Attempt<Proof> {
        descend(|| {
            let first = self.by(Strategy::AsWritten, task);
            self.improved(first, task)
        })
    }

    /// Leaves out each annotation in turn, and then all. One that is not shown to be true stays an error.
    fn without_annotations(&mut self, task: Task) -> Option<Found> {
        let mut all = Vec::new();
        annotations::ascriptions(task.term, &mut Vec::new(), &mut all);
        (!all.is_empty() && !task.is_part).then_some(())?;
        let part = Task {
            is_part: true,
            ..task
        };
        all.iter()
            .all(|Ascription { closed, .. }| {
                self.search(Task {
                    term: closed,
                    goal: Goal::Any,
                    ..part
                })
                .is_ok()
            })
            .then_some(())?;
        all.chunks(1).take(8).chain((all.len() > 1).then_some(&all[..])).find_map(|dropped| {
            let term = annotations::without(task.term, dropped);
            let plain = self.by(Strategy::AsWritten, Task { term: &term, ..task });
            let proof = self.improved(plain, Task { term: &term, ..part }).ok()?;
            let warning = Diagnostic::warning(Reason::AnnotationUnused, "this annotation is true, but the term has no derivation that was found with it, so it is set aside");
            self.warnings.extend(dropped.iter().take(8).map(|it| self.reader.program.point(it.annotated.site, warning.clone())));
            Some(Found { proof, blur: Blur::None })
        })
    }

    /// The search for a closed subterm, made once. It counts against the budget, whenever it starts.
    fn once(&mut self, subterm: &Term, task: Task) -> Option<Proof> {
        if let Some(&(_, known)) = self.parts.get(&subterm.address()) {
            return known;
        }
        let deadline = self.deadline;
        self.deadline = deadline.min(self.effort() + BUDGET);
        let proof = self.search(task).ok();
        self.deadline = deadline;
        self.parts
            .insert(subterm.address(), (subterm.clone(), proof));
        proof
    }

    /// The type that a term has as written.
    pub(super) fn own_type(&mut self, term: &Term, assumptions: usize) -> Option<Type> {
        let found = self.in_modes(
            Mode::all(),
            Task {
                term,
                goal: Goal::Any,
                assumptions,
                locals: &[],
                is_part: false,
            },
        );
        found.ok().map(|found| self.space.type_of(found.proof))
    }

    /// Derives `term : ty` under the assumptions and some more variables.
    pub fn check(&mut self, locals: &[(Name, Type)], term: &Term, ty: Type) -> Option<Proof> {
        self.taken.extend(
            self.space
                .types
                .free_names(locals.iter().map(|&(_, ty)| ty).chain([ty])),
        );
        let task = Task {
            term,
            goal: Goal::Exactly(ty),
            assumptions: usize::MAX,
            locals,
            is_part: false,
        };
        self.by(Strategy::AsWritten, task)
            .ok()
            .map(|found| found.proof)
    }

    /// A derivation for a written line: of this type, or else of the term's own. Its annotations all hold.
    pub fn fill(
        &mut self,
        assumptions: usize,
        locals: &[(Name, Type)],
        term: &Term,
        ty: Option<Type>,
    ) -> Option<Proof> {
        self.taken.extend(
            self.space
                .types
                .free_names(locals.iter().map(|&(_, ty)| ty).chain(ty)),
        );
        let task = Task {
            term,
            goal: ty.map_or(Goal::Any, Goal::Exactly),
            assumptions,
            locals,
            is_part: false,
        };
        let first = self.by(Strategy::AsWritten, task);
        self.deadline = self.effort() + BUDGET;
        let found = match first {
            Err(failure) if ty.is_some() && !failure.is_final() => self
                .by(Strategy::ArgumentFirst, task)
                .ok()
                .or_else(|| self.by_use(task))
                .map(|found| found.proof),
            first if locals.is_empty() && !term.has_annotations() => {
                self.improved(first, task).ok()
            }
            first => first.ok().map(|found| found.proof),
        };
        self.parts.clear();
        self.deadline = u64::MAX;
        found
    }

    /// Terms that may have a type: names in scope first, then those of a bounded search.
    pub fn candidates(&mut self, locals: &[(Name, Type)], ty: Type) -> Vec<Term> {
        Elaborator::new(self, Mode::FIRST, usize::MAX, locals).candidates(ty)
    }
}

impl Elaborator<'_, '_> {
    fn reach(&mut self, term: &Term, goal: Goal) -> Attempt<Typed> {
        match goal {
            Goal::Any => self.generalised(|this| this.infer(term)),
            Goal::Declared(written) => self.ascribed(term, written),
            Goal::Exactly(ty) => self.check(term, ty, &[]),
            Goal::AtLeast(ty) => {
                let rest = self.fresh(Sort::General);
                let padded = self
                    .types()
                    .combine(&[(Scalar::ONE, ty), (Scalar::ZERO, rest)]);
                self.check(term, padded, &[])
            }
        }
    }

    fn reach_by_use(&mut self, term: &Unfolded, plan: &Plan, task: Task) -> Attempt<Typed> {
        let wanted = match task.goal {
            Goal::Any => return self.generalised(|this| this.by_use(term, plan, true)),
            Goal::Declared(written) => self.annotation(written)?,
            Goal::Exactly(ty) | Goal::AtLeast(ty) => ty,
        };
        let typed = self.deeper(|this| this.by_use(term, plan, false))?;
        self.coerce(typed, wanted, task.term.site)
    }

    /// An annotation fixes the type of its term, so the term may have a mode of its own, or, if it
    /// is closed, a whole search of its own.
    pub(super) fn annotated(
        &mut self,
        whole: &Term,
        term: &Term,
        written: &TypeExpr,
    ) -> Attempt<Typed> {
        let own = self.mode;
        let mut outcome = self.attempt(|this| this.ascribed(term, written));
        let may_retry =
            |outcome: &Attempt<Typed>| outcome.as_ref().is_err_and(|failure| !failure.is_final());
        if may_retry(&outcome) && self.is_closed(whole, &mut Vec::new()) {
            let task = Task {
                term,
                goal: Goal::Declared(written),
                assumptions: self.assumptions,
                locals: &[],
                is_part: false,
            };
            return self
                .known
                .once(whole, task)
                .map_or(outcome, |proof| Ok(self.done(proof)));
        }
        for mode in Mode::all().filter(|&mode| mode != own && !mode.apart) {
            if may_retry(&outcome) && self.is_patient() {
                self.mode = mode;
                outcome = self
                    .attempt(|this| this.ascribed(term, written))
                    .or(outcome);
                self.mode = own;
            }
        }
        outcome
    }

    /// The derivation of an application on its own, if the mode asks for that and there is one.
    pub(super) fn apart(&mut self, term: &Term) -> Option<Proof> {
        let is_apart = self.mode.apart && term.address() != self.root;
        let is_closed = is_apart
            && (self.known.parts.contains_key(&term.address())
                || self.is_closed(term, &mut Vec::new()));
        let task = Task {
            term,
            goal: Goal::Any,
            assumptions: self.assumptions,
            locals: &[],
            is_part: true,
        };
        is_closed.then(|| self.known.once(term, task))?
    }

    /// Whether a term needs no variable from around it. Annotations may name those of types.
    fn is_closed(&mut self, term: &Term, bound: &mut Vec<Name>) -> bool {
        let outer = bound.len();
        let sees_types = !self.type_scope.is_empty();
        self.known.steps += 1;
        match term.kind() {
            _ if self.locals.is_empty() && !sees_types => return true,
            TermKind::Bound(name) => return bound.contains(name),
            TermKind::Lambda(_, Some(_), _)
            | TermKind::Ascribe(..)
            | TermKind::Instantiate(..)
            | TermKind::ApplyWith(..)
                if sees_types =>
            {
                return false;
            }
            TermKind::Lambda(name, ..) => bound.push(*name),
            _ => {}
        }
        let is_closed = term
            .parts()
            .into_iter()
            .all(|part| descend(|| self.is_closed(part, bound)));
        bound.truncate(outer);
        is_closed
    }
}
