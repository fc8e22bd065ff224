//! Dots and double bars: finding the steps between a line and its premises.
//!
//! The term of the line is taken apart until the term of each premise is met, and the derivation is built
//! back down from there. From `x: A ⊢ x : A` to `⊢ λx. x : ∀A. A → A`, that is →I and then ∀I.

use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, lookup};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Conclusion, Proof, Rule, Term};
use crate::calculus::source::{self, TermKind, applied};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;

struct Search<'s, 'i> {
    judge: &'s mut Judge<'i>,
    goal: Goal<'s>,
    premises: &'s [Proof],
    used: Vec<Proof>,
    /// The binders around the place in hand, outermost first.
    binders: Vec<Name>,
    /// Their assumptions, where those are known.
    locals: Vec<(Name, Type)>,
}

impl Judge<'_> {
    /// Several rules that lead from all the premises to a typing.
    pub(super) fn across_elision(&mut self, goal: Goal, premises: &[Proof]) -> Attempt {
        let is_typing = |&premise: &Proof| {
            matches!(
                self.inference.space.conclusion(premise),
                Conclusion::Typing(..)
            )
        };
        let (Some(term), Conclusion::Typing(_, ty), true) =
            (goal.term, goal.conclusion, premises.iter().all(is_typing))
        else {
            return Err(no_way());
        };
        let mut search = Search {
            judge: self,
            goal,
            premises,
            used: Vec::new(),
            binders: Vec::new(),
            locals: Vec::new(),
        };
        let found = search.derive(term, Some(ty));
        let uses_all = premises.iter().all(|premise| search.used.contains(premise));
        let proof = found
            .filter(|&proof| uses_all && self.inference.space.conclusion(proof) == goal.conclusion);
        let Some(proof) = proof else {
            return Err(self.why_no_way(goal, premises));
        };
        let rule = if premises.contains(&proof) {
            Rule::Equiv(proof)
        } else {
            self.space().rule(proof)
        };
        Ok(Step {
            discharged: term.all_binders(),
            ..Step::unnamed(rule).with([Shortcut::Elided])
        })
    }

    /// The line is wrong if it could not follow from anything, or if a premise is about no part of its term.
    fn why_no_way(&mut self, goal: Goal, premises: &[Proof]) -> LineError {
        if let Err(error @ LineError::Wrong(_)) = self.by(goal, &[], None) {
            return error;
        }
        let Conclusion::Typing(whole, _) = goal.conclusion else {
            return no_way();
        };
        let terms = &self.inference.space.terms;
        let mut known = terms.free_names(whole);
        known.extend(goal.term.map(source::Term::all_binders).unwrap_or_default());
        // A premise may be the inhabitant of a `0`, which the term does not show.
        let has_zero = terms
            .subterms(whole)
            .into_iter()
            .any(|part| terms.form(part) == crate::calculus::builder::proof::Form::Zero);
        let is_stranger = |&term: &Term| {
            terms
                .free_names(term)
                .iter()
                .any(|name| !known.contains(name))
        };
        let mut subjects = premises
            .iter()
            .map(|&premise| self.inference.space.term_of(premise));
        match subjects.find(is_stranger).filter(|_| !has_zero) {
            Some(stranger) => {
                let headline = format!(
                    "the premise about {} does not lead to this line, whose term has no such part",
                    self.show_term(stranger)
                );
                LineError::Wrong(Diagnostic::invalid(Reason::WrongTerm, headline))
            }
            None => no_way(),
        }
    }
}

fn no_way() -> LineError {
    let fault = Diagnostic::invalid(
        Reason::NotProved,
        "steps are left out above this line, and none were found that lead from its premises to it",
    );
    LineError::Open(fault.hint("write the steps in between"))
}

impl Search<'_, '_> {
    fn erased(&mut self, term: &source::Term) -> Option<Term> {
        spend(1 + self.binders.len());
        self.judge
            .reader
            .erase_part(
                self.judge.inference.space,
                term,
                &self.binders,
                &self.binders,
            )
            .ok()
    }

    /// A typing of a part of the line, at the wanted type if that can be had.
    fn derive(&mut self, term: &source::Term, wanted: Option<Type>) -> Option<Proof> {
        let erased = self.erased(term)?;
        let space = &*self.judge.inference.space;
        let about_it = self
            .premises
            .iter()
            .copied()
            .filter(|&premise| space.term_of(premise) == erased);
        let premise = about_it.min_by_key(|premise| {
            (
                self.used.contains(premise),
                Some(space.type_of(*premise)) != wanted,
            )
        });
        self.used.extend(premise);
        let used = self.used.len();
        let proof = premise.or_else(|| descend(|| self.by_parts(term, wanted)));
        let proof = proof.map(|proof| {
            wanted
                .and_then(|ty| self.requantified(proof, ty))
                .unwrap_or(proof)
        });
        let is_wanted = proof
            .is_some_and(|proof| wanted.is_none_or(|ty| ty == self.judge.space().type_of(proof)));
        if is_wanted || premise.is_some() || self.used.len() > used {
            return proof;
        }
        // No premise is about this part.
        let mut available: Vec<_> = self
            .locals
            .iter()
            .rev()
            .chain(self.goal.available)
            .copied()
            .collect();
        available.sort_by_key(|&(name, _)| name);
        available.dedup_by_key(|&mut (name, _)| name);
        self.judge
            .infer(self.goal.derivation, &available, erased, None, wanted)
            .or(proof)
    }

    /// The same term at another type, by ∀E and then ∀I.
    fn requantified(&mut self, proof: Proof, wanted: Type) -> Option<Proof> {
        let (term, ty) = self.judge.space().typing(proof);
        if ty == wanted {
            return Some(proof);
        }
        let mut step = |from: Proof, to: Type| {
            let goal = Goal {
                conclusion: Conclusion::Typing(term, to),
                term: None,
                ..self.goal
            };
            let step = self.judge.same_term(goal, from, to, None).ok()?;
            Some(self.judge.space().prove(step.rule))
        };
        if let Some(direct) = step(proof, wanted) {
            return Some(direct);
        }
        let instance = self.opened(wanted);
        let goal = |ty| Goal {
            conclusion: Conclusion::Typing(term, ty),
            term: None,
            ..self.goal
        };
        let first = self
            .judge
            .same_term(goal(instance), proof, instance, None)
            .ok()?;
        let first = self.judge.space().prove(first.rule);
        let second = self
            .judge
            .same_term(goal(wanted), first, wanted, None)
            .ok()?;
        Some(self.judge.space().prove(second.rule))
    }

    /// A type without its leading quantifiers, whose variables keep their names.
    fn opened(&mut self, ty: Type) -> Type {
        let types = self.judge.types();
        let (names, body) = types.strip(ty, usize::MAX);
        let variables: Vec<_> = names.into_iter().map(|name| types.free(name)).collect();
        types.instantiate(body, &variables)
    }

    fn by_parts(&mut self, term: &source::Term, wanted: Option<Type>) -> Option<Proof> {
        let program = &self.judge.reader.program;
        let rule = match term.kind() {
            TermKind::Bound(name) | TermKind::Variable(name) => {
                let local = self
                    .locals
                    .iter()
                    .rfind(|(own, _)| own == name)
                    .map(|&(_, ty)| ty);
                let outer = || {
                    lookup(self.goal.available, *name)
                        .or(self.judge.ambient(self.goal.derivation, *name))
                };
                Rule::Ax(*name, local.or_else(outer)?)
            }
            TermKind::Defined(index) => {
                return self.derive(&program.definitions[*index].term, wanted);
            }
            TermKind::Shorthand(index) => {
                return self.derive(&program.shorthands[*index].term, wanted);
            }
            TermKind::Ascribe(inner, _) | TermKind::Generalise(_, inner) => {
                return self.derive(inner, wanted);
            }
            TermKind::Instantiate(inner, _) => return self.derive(inner, None),
            TermKind::Lambda(name, _, body) => return self.abstraction(*name, body, wanted),
            TermKind::Thunk(body) => {
                return self.abstraction(self.judge.reader.thunk_variable, body, wanted);
            }
            TermKind::Apply(head, arguments) => {
                let (last, earlier) = arguments.split_last()?;
                self.application(
                    &applied(head.clone(), earlier.to_vec(), term.site),
                    last,
                    wanted,
                )?
            }
            TermKind::Sum(summands) => {
                let mut parts = Vec::new();
                for (scalar, summand) in summands {
                    let part = self.derive(summand, None)?;
                    parts.push(scalar.map_or(part, |scalar| {
                        self.judge.space().prove(Rule::ScaleI(part, scalar))
                    }));
                }
                return Some(self.judge.space().sum_of(&parts));
            }
            _ => return None,
        };
        self.proved(rule)
    }

    /// `None` if its premises assume a variable at two types.
    fn proved(&mut self, rule: Rule) -> Option<Proof> {
        let space = self.judge.space();
        let proof = space.prove(rule);
        space
            .context(proof)
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0)
            .then_some(proof)
    }

    fn abstraction(
        &mut self,
        name: Name,
        body: &source::Term,
        wanted: Option<Type>,
    ) -> Option<Proof> {
        let wanted = wanted.map(|ty| self.opened(ty));
        let space = &*self.judge.inference.space;
        let arrow = wanted.and_then(|ty| space.types.as_arrow(ty));
        let assumed = self
            .premises
            .iter()
            .find_map(|&premise| lookup(space.context(premise), name));
        let of_thunk = (name == self.judge.reader.thunk_variable).then_some(space.types.identity);
        let domain = assumed.or(arrow.map(|(domain, _)| domain)).or(of_thunk)?;
        self.binders.push(name);
        self.locals.push((name, domain));
        let body = self.derive(body, arrow.map(|(_, codomain)| codomain));
        self.binders.pop();
        self.locals.pop();
        let body = body?;
        let space = self.judge.space();
        let agrees = lookup(space.context(body), name).is_none_or(|assumed| assumed == domain);
        let is_sound = agrees
            && space
                .context(body)
                .windows(2)
                .all(|pair| pair[0].0 != pair[1].0);
        is_sound.then(|| space.prove(Rule::ArrowI(body, name, domain)))
    }

    fn application(
        &mut self,
        function: &source::Term,
        argument: &source::Term,
        wanted: Option<Type>,
    ) -> Option<Rule> {
        let function = self.derive(function, None)?;
        let space = self.judge.space();
        let domain = space
            .types
            .as_arrow(space.type_of(function))
            .map(|(domain, _)| domain);
        let argument = self.derive(argument, domain)?;
        let goal = Goal {
            term: None,
            ..self.goal
        };
        let exact = self.judge.application(goal, function, argument, wanted);
        exact
            .or_else(|_| self.judge.application(goal, function, argument, None))
            .ok()
    }
}
