//! Simple types for an unfolded term, with quantifiers where its plan has them.

use super::run::Plan;
use super::unfolded::{Construct, Place, Unfolded};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::infer::operands::{Choice, Domain};
use crate::calculus::builder::infer::{Attempt, Draft, Elaborator, Failure, Problem, Typed};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::Sort;
use hashbrown::{HashMap, HashSet};

struct Typing<'t> {
    term: &'t Unfolded,
    plan: &'t Plan,
    /// The type of each variable in scope, by its binder.
    variables: HashMap<Place, Type>,
    /// The binders whose type is being worked out from their value.
    in_progress: HashSet<Place>,
    /// Whether a part of the result that comes from a declared definition returns a unit type, as `pair` is declared to.
    prefers_units: bool,
}

/// What the surroundings say of an occurrence.
#[derive(Clone, Copy, Default)]
struct Position {
    /// A type whose domains its variables may take.
    expected: Option<Type>,
    /// Whether it gets no quantifiers of its own: it is applied on the spot, or directly under a generalised abstraction.
    is_plain: bool,
}

impl Elaborator<'_, '_> {
    pub(in crate::calculus::builder::infer) fn by_use(
        &mut self,
        term: &Unfolded,
        plan: &Plan,
        prefers_units: bool,
    ) -> Attempt<Typed> {
        let mut typing = Typing {
            term,
            plan,
            variables: HashMap::new(),
            in_progress: HashSet::new(),
            prefers_units,
        };
        typing.infer(self, Unfolded::ROOT, Position::default())
    }

    fn fully_instantiated(&mut self, typed: Typed) -> Typed {
        let quantifiers = self.common_quantifiers(&[typed.ty]);
        let values = self.fresh_for(&quantifiers);
        self.instantiate(typed, values)
    }
}

impl Typing<'_> {
    fn infer(&mut self, this: &mut Elaborator, place: Place, position: Position) -> Attempt<Typed> {
        let site = self.term[place].site;
        if !this.is_patient() {
            return Err(Failure::at(site, Problem::GaveUp));
        }
        descend(|| match &self.term[place].construct {
            Construct::Assumed(variable) => this.infer(variable),
            Construct::Zero => {
                let ty = this.fresh(Sort::Unit);
                Ok(this.zero(ty, site))
            }
            Construct::Variable(binder) => {
                let Construct::Lambda(Some(name), _) = self.term[*binder].construct else {
                    unreachable!("a thunk binds nothing");
                };
                let ty = self.variables[binder];
                let typed = this.draft(Draft::Var(this.known.reader.variable(name), ty), ty);
                Ok(match self.plan.applied.contains(&place) {
                    true => this.fully_instantiated(typed),
                    false => typed,
                })
            }
            Construct::Lambda(..) => {
                let expected = position.expected.map(|ty| this.head(ty));
                let is_arrow = expected.is_some_and(|ty| this.types().as_arrow(ty).is_some());
                match position.is_plain || is_arrow || self.plan.applied.contains(&place) {
                    true => self.abstraction(this, place, position),
                    false => self.generalised(this, place),
                }
            }
            Construct::Apply(function, arguments) => {
                let outer = this.unknowns.level;
                this.deeper(|this| self.application(this, *function, arguments, outer))
            }
            Construct::Sum(summands) => {
                // Only the summands of a function share their domain.
                let position = if position.is_plain {
                    position
                } else {
                    Position::default()
                };
                let is_zero =
                    |&place: &Place| matches!(self.term[place].construct, Construct::Zero);
                let leader = summands.iter().position(|it| !is_zero(&it.1)).unwrap_or(0);
                let mut parts = Vec::new();
                for (index, &(scalar, summand)) in summands.iter().enumerate() {
                    let is_typed =
                        index == leader || !matches!(self.term[summand].construct, Construct::Zero);
                    parts.push((
                        scalar,
                        is_typed
                            .then(|| self.infer(this, summand, position))
                            .transpose()?,
                    ));
                }
                Ok(this.sum_with_zeros(parts))
            }
        })
    }

    fn generalised(&mut self, this: &mut Elaborator, place: Place) -> Attempt<Typed> {
        let position = Position {
            expected: None,
            is_plain: true,
        };
        this.generalised(|this| self.abstraction(this, place, position))
    }

    /// Without a known value, the type of a variable is an unknown.
    fn domain(&mut self, this: &mut Elaborator, binder: Place) -> Attempt<Type> {
        let known = self.plan.known.get(&binder);
        let Some(known) = known.filter(|_| self.in_progress.insert(binder)) else {
            return Ok(this.fresh(Sort::Unit));
        };
        let mut own = HashMap::new();
        for free in self.term.free_in(known.value) {
            own.insert(free, descend(|| self.domain(this, free))?);
        }
        let outer = std::mem::replace(&mut self.variables, own);
        let typed = self.generalised(this, known.value)?;
        self.variables = outer;
        self.in_progress.remove(&binder);
        Ok(if known.is_quantified {
            typed.ty
        } else {
            this.fully_instantiated(typed).ty
        })
    }

    fn abstraction(
        &mut self,
        this: &mut Elaborator,
        place: Place,
        position: Position,
    ) -> Attempt<Typed> {
        let occurrence = &self.term[place];
        let Construct::Lambda(name, body) = occurrence.construct else {
            unreachable!("only abstractions come here");
        };
        let domain = match name {
            Some(_) => self.domain(this, place)?,
            None => this.types().identity,
        };
        let expected = position.expected.map(|ty| this.head(ty));
        let expected = expected.and_then(|ty| this.types().as_arrow(ty));
        if let Some((wanted, _)) = expected {
            // If they differ, the application may still instantiate its argument.
            _ = this.attempt(|this| this.unify(domain, wanted, occurrence.site));
        }
        let is_chain =
            name.is_some() && matches!(self.term[body].construct, Construct::Lambda(Some(_), _));
        let inner = Position {
            expected: expected.map(|(_, codomain)| codomain),
            is_plain: is_chain && position.is_plain && expected.is_none(),
        };
        let outer = this.locals.len();
        this.locals.extend(name.map(|name| (name, domain)));
        self.variables.insert(place, domain);
        let typed = self.infer(this, body, inner)?;
        this.locals.truncate(outer);
        if self.prefers_units && occurrence.is_declared && self.plan.surviving.contains(&place) {
            this.unit_entries(typed.ty, occurrence.site)?;
        }
        let reader = this.known.reader;
        let variable = name.map_or(reader.thunk_variable, |name| reader.variable(name));
        let ty = this.types().arrow(domain, typed.ty);
        Ok(this.draft(Draft::Lambda(variable, domain, typed.draft), ty))
    }

    /// In a redex the arguments come first, and say what the variables are. Elsewhere the function does.
    fn application(
        &mut self,
        this: &mut Elaborator,
        function: Place,
        arguments: &[Place],
        outer: u32,
    ) -> Attempt<Typed> {
        let site = self.term[function].site;
        let since = this.postponed.len();
        let mut operands = Vec::new();
        let mut position = Position::default();
        if matches!(
            self.term[function].construct,
            Construct::Lambda(..) | Construct::Sum(_)
        ) {
            for &argument in arguments {
                operands.push(self.infer(this, argument, Position::default())?);
            }
            let mut expected = this.fresh(Sort::General);
            for operand in operands.iter().rev() {
                let domain = match this.unit_entries(operand.ty, site)?[..] {
                    [(_, only)] => only,
                    _ => this.fresh(Sort::Unit),
                };
                expected = this.types().arrow(domain, expected);
            }
            position = Position {
                expected: Some(expected),
                is_plain: true,
            };
        }
        let mut typed = self.infer(this, function, position)?;
        for (index, &argument) in arguments.iter().enumerate() {
            this.solve_equations(since)?;
            let instance = this.fully_instantiated(typed);
            let (mut function, mut signature) = this.signature(instance, site)?;
            let position = Position {
                expected: Some(signature.domain),
                is_plain: false,
            };
            let operand = match operands.get(index) {
                Some(&operand) => operand,
                None => self.infer(this, argument, position)?,
            };
            let site = self.term[argument].site;
            if this.unit_entries(operand.ty, site)?.len() > 1 {
                this.settle(since)?;
                let waiting = operands.iter().skip(index).chain([&operand]);
                let waiting: Vec<_> = waiting.map(|it| this.resolve(it.ty)).collect();
                let waiting: HashSet<_> = this.open_below(waiting, outer).into_iter().collect();
                let ty = this.resolve(function.ty);
                let mut variables = this.open_below([ty], outer);
                variables.retain(|variable| !waiting.contains(variable));
                let general = this.quantify(function, variables);
                (function, signature) = this.signature(general, site)?;
            }
            let quantifiers: Vec<_> = signature
                .quantifiers
                .iter()
                .map(|it| Choice::EachSummand(it.sort()))
                .collect();
            let domain = Domain {
                ty: signature.domain,
                quantifiers: &quantifiers,
            };
            let fitted = this.fit_all_at_once(operand, Scalar::ONE, &domain, site)?;
            typed = this.eliminate(function, fitted.typed, fitted.with);
        }
        this.solve_equations(since)?;
        Ok(typed)
    }
}
