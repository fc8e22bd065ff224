//! `→I`: finding the variables that a line discharges.

use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, best, gave_up, lookup, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Form, Proof, Rule, Term, Terms};
use crate::calculus::source::{self, RuleName};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::names::{Hint, Name};

/// A binder's name in the premise and in the line, and its type.
type Bound = ([Name; 2], Type);

/// The hints of the leading binders, `most` at the most, and the body with its loose indices.
fn strip(terms: &Terms, mut term: Term, most: usize) -> (Vec<Name>, Term) {
    let mut hints = Vec::new();
    while let (true, Form::Lambda(Hint(hint), body)) = (hints.len() < most, terms.form(term)) {
        crate::trusted::limits::spend(1);
        hints.push(hint);
        term = body;
    }
    (hints, term)
}

/// Steps a list to its next order. After the last it says no.
fn next_permutation(order: &mut [usize]) -> bool {
    let Some(pivot) = (1..order.len())
        .rev()
        .find(|&index| order[index - 1] < order[index])
    else {
        return false;
    };
    let larger = (pivot..order.len())
        .rev()
        .find(|&index| order[index] > order[pivot - 1])
        .unwrap_or(pivot);
    order.swap(pivot - 1, larger);
    order[pivot..].reverse();
    true
}

impl Judge<'_> {
    /// Some authors list the bound variable as one more premise.
    pub(super) fn arrow_i(
        &mut self,
        goal: Goal,
        premises: &[Proof],
        term: Term,
        ty: Type,
    ) -> Attempt {
        let variable = |space: &crate::calculus::builder::proof::Workspace, premise| {
            if let Form::Free(name) = space.terms.form(space.term_of(premise)) {
                Some(name)
            } else {
                None
            }
        };
        let others = premises
            .iter()
            .filter(|&&premise| variable(self.inference.space, premise).is_none())
            .count();
        if others > 1 || premises.len() > 8 {
            return wrong(
                Reason::PremiseCount,
                format!("→I takes one premise, and this line has {}", premises.len()),
            );
        }
        let bodies: Vec<_> = (0..premises.len())
            .rev()
            .filter(|&index| {
                others == 0 || variable(self.inference.space, premises[index]).is_none()
            })
            .collect();
        best(bodies.into_iter().map(|body| {
            let (mut step, bound) = self.abstraction(goal, premises[body], term, ty)?;
            step.aside = [&premises[..body], &premises[body + 1..]].concat();
            for &aside in &step.aside {
                let name = variable(self.inference.space, aside).expect("it is a variable");
                let assumed = self.inference.space.type_of(aside);
                match bound.iter().find(|(names, _)| names.contains(&name)) {
                    Some(&(_, domain)) if domain != assumed => {
                        return Err(self.other_type(name, assumed, domain));
                    }
                    Some(_) => {}
                    None => {
                        return wrong(
                            Reason::PremiseCount,
                            format!(
                                "→I has no use for the premise about {}, which the line does not bind",
                                self.show_name(name)
                            ),
                        );
                    }
                }
            }
            Ok(step)
        }))
    }

    pub(super) fn other_type(&mut self, name: Name, assumed: Type, domain: Type) -> LineError {
        let fault = Diagnostic::invalid(
            Reason::DischargedAtOtherType,
            format!(
                "{} is discharged at another type than it was assumed at",
                self.show_name(name)
            ),
        );
        LineError::Wrong(self.contrasted(
            fault,
            [assumed, domain].map(Item::Type),
            ["assumed", "the domain"],
        ))
    }

    /// For each of some binders whose body is `body`, the variable of `premise` that stands for it, if it is used.
    fn bound_variables(
        &mut self,
        written: &[Name],
        whole: Term,
        body: Term,
        premise: Term,
    ) -> Attempt<Vec<Option<Name>>> {
        let space = self.space();
        let probes: Vec<Name> = (0..written.len())
            .map(|index| space.names.intern(&format!("#{index}")))
            .collect();
        let probed = space.terms.open(body, &probes);
        let outer = hashbrown::HashSet::<Name>::from_iter(space.terms.free_names(whole));
        let [used, extra] = [probed, premise].map(|term| {
            space
                .terms
                .free_names(term)
                .into_iter()
                .filter(|name| !outer.contains(name))
                .collect::<Vec<_>>()
        });
        let by_name = probes
            .iter()
            .zip(written)
            .map(|(probe, &name)| used.contains(probe).then_some(name))
            .collect::<Vec<_>>();
        let mut fits = |names: &[Option<Name>]| {
            let opened: Vec<_> = names
                .iter()
                .zip(&probes)
                .map(|(name, &probe)| name.unwrap_or(probe))
                .collect();
            names.iter().flatten().all(|name| extra.contains(name))
                && space.terms.open(body, &opened) == premise
        };
        if used.len() == extra.len() {
            if fits(&by_name) {
                return Ok(by_name);
            }
            let mut order: Vec<_> = (0..used.len()).collect();
            for tries in 0.. {
                let names: Vec<_> = probes
                    .iter()
                    .map(|probe| {
                        used.iter()
                            .position(|own| own == probe)
                            .map(|index| extra[order[index]])
                    })
                    .collect();
                if fits(&names) {
                    return Ok(names);
                }
                if !next_permutation(&mut order) {
                    break;
                }
                if tries == 720 {
                    return gave_up(
                        RuleName::ArrowI,
                        "give the bound variables the names that they have in the premise",
                    );
                }
            }
        }
        let gives = written
            .iter()
            .rfold(premise, |body, &name| space.terms.lambda(name, body));
        self.expect(RuleName::ArrowI, Item::Term(gives), Item::Term(whole))
            .map(|()| by_name)
    }

    fn abstraction(
        &mut self,
        goal: Goal,
        premise: Proof,
        term: Term,
        ty: Type,
    ) -> Attempt<(Step, Vec<Bound>)> {
        let (inner, codomain) = self.inference.space.typing(premise);
        let terms = &self.inference.space.terms;
        let [below, above] = [term, inner].map(|term| strip(terms, term, usize::MAX).0.len());
        let (mut written, body) = strip(terms, term, below.saturating_sub(above).max(1));
        written
            .iter_mut()
            .zip(goal.term.map(source::Term::binders).unwrap_or_default())
            .for_each(|(hint, name)| *hint = name);
        let used = self.bound_variables(&written, term, body, inner)?;

        let context = self.space().context(premise).clone();
        let mut rest = Some(ty);
        let mut bound = Vec::new();
        let mut taken: Vec<Name> = used.iter().flatten().copied().collect();
        let mut shortcuts = Vec::new();
        for (index, (&like, used)) in written.iter().zip(used).enumerate() {
            let arrow = rest.and_then(|rest| self.inference.space.types.as_arrow(rest));
            let domain = arrow.map(|arrow| arrow.0);
            let kept = |name| goal.context.and_then(|own| lookup(own, name));
            let is_idle = |name: Name, terms: &mut Terms| {
                !taken.contains(&name) && !terms.mentions(inner, name)
            };
            let is_dropped = |&(name, ty): &(Name, Type)| {
                kept(name) != Some(ty) && self.ambient(goal.derivation, name) != Some(ty)
            };
            let mut dropped: Vec<_> = context
                .iter()
                .copied()
                .filter(|entry| {
                    used.is_none()
                        && is_dropped(entry)
                        && (entry.0 == like || goal.context.is_some() && Some(entry.1) == domain)
                })
                .collect();
            dropped.sort_by_key(|&(name, _)| name != like);
            let name = used.or_else(|| {
                dropped
                    .into_iter()
                    .map(|(name, _)| name)
                    .find(|&name| is_idle(name, &mut self.inference.space.terms))
            });
            let (name, assumed) = match name {
                Some(name) => (name, lookup(&context, name)),
                None => {
                    let is_listed = (domain.is_some() && lookup(&context, like) == domain)
                        || written[index + 1..].contains(&like);
                    shortcuts.extend((!is_listed).then_some(Shortcut::Weakening(like)));
                    let is_taken = lookup(&context, like).is_some()
                        || !is_idle(like, &mut self.inference.space.terms);
                    (self.unused(like, is_taken), None)
                }
            };
            shortcuts.extend(
                (kept(name).is_some()
                    || written[..index].contains(&like) && like != self.reader.thunk_variable)
                    .then_some(Shortcut::Shadowing(like)),
            );
            taken.push(name);
            bound.push(([name, like], assumed.or(domain), domain));
            rest = arrow.map(|arrow| arrow.1);
        }
        let Some(types) = bound
            .iter()
            .map(|&(_, ty, _)| ty)
            .collect::<Option<Vec<_>>>()
        else {
            return Err(self.no_arrow(ty, written.len()));
        };
        let gives = types.iter().rfold(codomain, |codomain, &domain| {
            self.types().arrow(domain, codomain)
        });
        if let (true, Some(&([name, _], Some(assumed), Some(domain)))) = (
            rest == Some(codomain),
            bound.iter().find(|(_, assumed, domain)| assumed != domain),
        ) {
            return Err(self.other_type(name, assumed, domain));
        }
        self.expect(RuleName::ArrowI, Item::Type(gives), Item::Type(ty))
            .map_err(|error| self.with_two_rules(error, ty))?;

        let mut rule = None;
        for (([name, _], ..), &domain) in bound.iter().zip(&types).rev() {
            let of = rule.map_or(premise, |rule| self.space().prove(rule));
            rule = Some(Rule::ArrowI(of, *name, domain));
        }
        let discharged = bound.iter().flat_map(|(names, ..)| *names).collect();
        let step = Step {
            discharged,
            ..Step::new(rule.expect("there is a binder"), RuleName::ArrowI)
        }
        .times(bound.len())
        .with(shortcuts);
        Ok((
            step,
            bound
                .into_iter()
                .map(|(names, ..)| names)
                .zip(types)
                .collect(),
        ))
    }

    fn no_arrow(&mut self, ty: Type, count: usize) -> LineError {
        let arrows = if count == 1 {
            "an arrow".to_owned()
        } else {
            format!("{count} arrows")
        };
        let fault = Diagnostic::invalid(
            Reason::WrongType,
            format!(
                "→I gives {arrows}, and the line has the type {}",
                self.show_type(ty)
            ),
        );
        self.with_two_rules(LineError::Wrong(fault), ty)
    }

    fn with_two_rules(&mut self, error: LineError, ty: Type) -> LineError {
        match error {
            LineError::Wrong(fault) if self.types().as_forall(ty).is_some() => {
                LineError::Wrong(fault.hint("a quantifier comes from ∀I, on a line of its own"))
            }
            other => other,
        }
    }
}
