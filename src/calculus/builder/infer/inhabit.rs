//! Zeros, and the search for the inhabitants that they need.
//!
//! The search proposes terms, guided by the type, and ordinary checking decides.

use super::drafts::{Hole, Postponed};
use super::{Attempt, Draft, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::source::{Site, Term, TermKind};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{self, descend};
use crate::trusted::names::Name;

/// How deeply proposed terms nest applications.
const DEPTH: usize = 4;
/// How many terms are kept for each goal.
const BREADTH: usize = 24;
/// The steps that one search may take.
const EFFORT: u64 = 300_000;

fn term(kind: TermKind) -> Term {
    Term::new(kind, Site::default())
}

/// Ways to pick one term from each list, the first [`BREADTH`] of them.
fn picks(lists: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    lists.into_iter().fold(vec![Vec::new()], |picked, list| {
        let extended = picked.iter().flat_map(|start| {
            list.iter()
                .map(move |next| start.iter().chain([next]).cloned().collect())
        });
        extended.take(BREADTH).collect()
    })
}

impl Elaborator<'_, '_> {
    pub(super) fn zero_of(&mut self, inhabitant: Typed) -> Typed {
        let ty = self.types().scale(Scalar::ZERO, inhabitant.ty);
        self.draft(Draft::Zero(Some(inhabitant.draft)), ty)
    }

    /// `0 : 0·ty`. The inhabitant is looked for once the type is known.
    pub(super) fn zero(&mut self, ty: Type, site: Site) -> Typed {
        let scaled = self.types().scale(Scalar::ZERO, ty);
        let typed = self.draft(Draft::Zero(None), scaled);
        limits::spend(self.locals.len());
        self.postponed.push(Postponed::Zero(Hole {
            draft: typed.draft,
            ty,
            locals: self.locals.clone(),
            level: self.unknowns.level,
            site,
        }));
        typed
    }

    pub(super) fn check_zero(&mut self, expected: Type, site: Site) -> Attempt<Typed> {
        let since = self.postponed.len();
        let typed = self.zero(expected, site);
        let is_zero = self
            .unify(typed.ty, expected, site)
            .and_then(|()| self.solve_equations(since));
        is_zero
            .map(|()| typed)
            .map_err(|_| Failure::at(site, Problem::NotZero(self.resolve(expected))))
    }

    pub(super) fn fill(&mut self, hole: &Hole) -> Attempt<()> {
        let outer = (
            std::mem::replace(&mut self.locals, hole.locals.clone()),
            self.unknowns.level,
        );
        self.unknowns.level = hole.level;
        let outcome = self.inhabitant(hole.ty, hole.site);
        (self.locals, self.unknowns.level) = outer;
        outcome.map(|inhabitant| self.redraft(hole.draft, Draft::Zero(Some(inhabitant.draft))))
    }

    /// A term whose type has the same atoms as `ty`, with any coefficients.
    fn inhabitant(&mut self, ty: Type, site: Site) -> Attempt<Typed> {
        let ty = self.resolve(ty);
        let mut found = Vec::<(Option<Scalar>, Typed)>::new();
        for (_, atom) in self.types().entries(ty) {
            let atom = self.resolve(atom);
            let whole = self.resolve(ty);
            if found
                .iter()
                .any(|(_, typed)| self.types().coefficient(typed.ty, atom).is_some())
            {
                continue;
            }
            let accept = |this: &mut Self, candidate: &Term| {
                let since = this.postponed.len();
                let wasted = this.wasted;
                let loosely = |this: &mut Self| {
                    let typed = this.deeper(|this| this.infer(candidate))?;
                    let own = this.resolve(typed.ty);
                    let types = this.types();
                    let fits =
                        types.is_supported_by(own, whole) && types.coefficient(own, atom).is_some();
                    if fits {
                        Ok(Typed { ty: own, ..typed })
                    } else {
                        Err(Failure::at(site, Problem::GaveUp))
                    }
                };
                this.wasted = 0;
                let typed = this.attempt(|this| {
                    this.either(|this| this.check(candidate, atom, &[]), loosely)
                        .and_then(|typed| this.settle(since).map(|()| typed))
                });
                this.wasted += wasted;
                typed.ok()
            };
            let typed = self
                .candidates(atom)
                .iter()
                .find_map(|candidate| accept(self, candidate));
            found.push((
                None,
                typed.ok_or_else(|| Failure::at(site, Problem::NoInhabitant(atom)))?,
            ));
        }
        Ok(self.sum(found))
    }

    /// Runs a piece of elaboration and undoes it, whatever its outcome.
    pub(super) fn rehearse<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        let mark = self.unknowns.mark();
        let postponed = self.postponed.len();
        let outcome = self.attempt(inner);
        self.unknowns.undo(mark);
        self.postponed.truncate(postponed);
        outcome
    }

    /// Terms that may have the type, the shallowest first.
    pub(super) fn candidates(&mut self, goal: Type) -> Vec<Term> {
        let deadline = self.known.effort() + EFFORT;
        let wasted = self.wasted;
        let mut found = Vec::new();
        for depth in 0..=DEPTH {
            if found.len() < BREADTH {
                found.extend(self.propose(goal, depth, deadline));
            }
        }
        self.wasted = wasted;
        found
    }

    fn propose(&mut self, goal: Type, depth: usize, deadline: u64) -> Vec<Term> {
        if self.known.effort() > deadline {
            return Vec::new();
        }
        let goal = self.resolve(goal);
        if self.is_open(goal) {
            let x = self.known.search_variable(self.locals.len());
            return vec![term(TermKind::Lambda(x, None, term(TermKind::Bound(x))))];
        }
        descend(|| {
            let mut found = self.eliminations(goal, 0, deadline);
            found.extend(self.introductions(goal, depth, deadline));
            // For a function, the abstractions cover every application up to η.
            let (_, body) = self.types().strip(goal, usize::MAX);
            if depth > 0 && (found.is_empty() || self.types().as_arrow(body).is_none()) {
                found.extend(self.eliminations(goal, depth, deadline));
            }
            found.truncate(BREADTH);
            found
        })
    }

    fn introductions(&mut self, goal: Type, depth: usize, deadline: u64) -> Vec<Term> {
        if !self.types().is_atom(goal) {
            let entries = self.types().entries(goal);
            let lists = entries
                .iter()
                .map(|&(_, atom)| self.propose(atom, depth, deadline))
                .collect();
            let sum = |pick: Vec<Term>| {
                term(TermKind::Sum(
                    entries
                        .iter()
                        .map(|&(scalar, _)| Some(scalar))
                        .zip(pick)
                        .collect(),
                ))
            };
            return picks(lists).into_iter().map(sum).collect();
        }
        let (quantifiers, body) = self.types().strip(goal, usize::MAX);
        self.deeper(|this| {
            let variables = this.rigid_for(&quantifiers);
            let body = this.types().instantiate(body, &variables);
            let Some((domain, codomain)) = this.types().as_arrow(body) else {
                return if quantifiers.is_empty() {
                    Vec::new()
                } else {
                    this.propose(body, depth, deadline)
                };
            };
            let x = this.known.search_variable(this.locals.len());
            this.locals.push((x, domain));
            let bodies = this.propose(codomain, depth, deadline);
            this.locals.pop();
            bodies
                .into_iter()
                .map(|body| term(TermKind::Lambda(x, None, body)))
                .collect()
        })
    }

    /// Names in scope whose type fits the goal: alone at depth 0, and else with some arguments.
    fn eliminations(&mut self, goal: Type, depth: usize, deadline: u64) -> Vec<Term> {
        let variable = |&(name, ty): &(Name, Type)| (TermKind::Bound(name), ty);
        let definition = |(index, proof): (usize, &Option<_>)| {
            Some((
                TermKind::Defined(index),
                self.known.space.type_of((*proof)?),
            ))
        };
        // Assumptions come last, so that a zero does not assume what a definition provides.
        let mut heads: Vec<_> = self.locals.iter().rev().map(variable).collect();
        heads.extend(self.known.derived.iter().enumerate().filter_map(definition));
        let assumed = self.known.reader.assumptions[..self.assumptions]
            .iter()
            .enumerate();
        heads.extend(
            assumed.filter_map(|(index, ty)| Some((TermKind::Assumed(index), *ty.as_ref().ok()?))),
        );
        limits::spend(heads.len());
        self.known.steps += heads.len() as u64 / 8;
        let mut found = Vec::new();
        for (head, ty) in heads {
            let defined = matches!(head, TermKind::Defined(_));
            let head = term(head);
            for count in if depth == 0 { 0..1 } else { 1..5 } {
                if self.known.effort() > deadline || found.len() >= BREADTH {
                    return found;
                }
                let Ok((domains, weight)) =
                    self.rehearse(|this| this.arguments_for(ty, count, goal, defined))
                else {
                    continue;
                };
                let lists = domains
                    .into_iter()
                    .map(|domain| self.propose(domain, depth - 1, deadline))
                    .collect();
                for arguments in picks(lists) {
                    let applied = if count == 0 {
                        head.clone()
                    } else {
                        term(TermKind::Apply(head.clone(), arguments))
                    };
                    let inverse = self
                        .known
                        .space
                        .divide(Scalar::ONE, weight)
                        .filter(|_| weight != Scalar::ONE);
                    found.push(inverse.map_or_else(
                        || applied.clone(),
                        |inverse| term(TermKind::Sum(vec![(Some(inverse), applied.clone())])),
                    ));
                }
            }
        }
        found
    }

    /// The types of `count` arguments after which a function yields the goal, and with what weight.
    fn arguments_for(
        &mut self,
        mut ty: Type,
        count: usize,
        goal: Type,
        defined: bool,
    ) -> Attempt<(Vec<Type>, Scalar)> {
        let site = Site::default();
        let mut domains = Vec::new();
        let no = || Failure::at(site, Problem::GaveUp);
        for _ in 0..count {
            let quantifiers = self.common_quantifiers(&[ty]);
            let values = self.fresh_for(&quantifiers);
            let opened = self.opened(ty, &values);
            let opened = self.head(opened);
            let (domain, codomain) = self.types().as_arrow(opened).ok_or_else(no)?;
            domains.push(domain);
            ty = codomain;
        }
        ty = self.head(ty);
        // A definition that can return anything only passes on what it is given.
        if defined && self.is_open(ty) {
            return Err(no());
        }
        // Only the types matter here: the draft is thrown away.
        let draft = self.draft(Draft::Zero(None), ty).draft;
        let mut parts = self.types().entries(ty);
        if parts.len() > 1 || parts[0].0 != Scalar::ONE {
            parts.insert(0, (Scalar::ONE, ty));
        }
        let fitting = parts
            .into_iter()
            .find(|&(_, part)| self.coerce(Typed { draft, ty: part }, goal, site).is_ok());
        let (weight, _) = fitting.ok_or_else(no)?;
        Ok((
            domains
                .into_iter()
                .map(|domain| self.resolve(domain))
                .collect(),
            weight,
        ))
    }
}
