//! `→E`: finding an instance of the function for each summand of the argument.

use super::linear::{System, Weights};
use super::matching::{Matcher, values_of};
use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, best, gave_up, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Form, Proof, Rule, Term, Workspace};
use crate::calculus::source::{self, Instances, RuleName, TermKind};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;

type Pairs = Vec<(Scalar, Vec<Type>)>;

const GIVE_INSTANCES: &str =
    "give a weight and the types for each summand of the argument: `by arrowE with @{1: A, B}`";

/// `Σ αi·∀X⃗. (U → Ti)`, and the types that are known for its first quantifiers.
#[derive(Clone)]
struct Function {
    ty: Type,
    quantifiers: Vec<Name>,
    seeds: Vec<Type>,
}

impl Function {
    fn unknowns(&self, matcher: &mut Matcher) -> Vec<Type> {
        self.seeds
            .iter()
            .copied()
            .chain(
                self.quantifiers[self.seeds.len()..]
                    .iter()
                    .map(|name| matcher.unknown(name.sort())),
            )
            .collect()
    }

    fn result(&self, space: &mut Workspace, pairs: &[(Scalar, Vec<Type>)]) -> Type {
        let results = space.types.results(self.ty, pairs);
        space.types.combine(&results)
    }
}

impl Judge<'_> {
    /// The premises may come in any order, and those of several applications may stand on one line.
    pub(super) fn arrow_e(
        &mut self,
        goal: Goal,
        premises: &[Proof],
        term: Term,
        ty: Type,
    ) -> Attempt {
        let reversed: Vec<_> = premises.iter().rev().copied().collect();
        let is_ambiguous = matches!(*premises, [a, b] if self.inference.space.term_of(a) == self.inference.space.term_of(b));
        best(
            [premises, &reversed]
                .into_iter()
                .take(1 + usize::from(is_ambiguous))
                .map(|premises| self.spine(goal, premises, term, ty)),
        )
    }

    fn spine(&mut self, goal: Goal, premises: &[Proof], term: Term, ty: Type) -> Attempt {
        let space = &*self.inference.space;
        let mut left = premises.to_vec();
        let mut arguments = Vec::new();
        let mut head = term;
        let take = |left: &mut Vec<Proof>, wanted: Term| {
            left.iter()
                .rposition(|&premise| space.term_of(premise) == wanted)
                .map(|index| left.remove(index))
        };
        // From the last argument inwards, until the premises are used up.
        let function = loop {
            let Form::Apply(function, argument) = space.terms.form(head) else {
                return Err(self.other_operands(premises, term));
            };
            let is_last = left.len() == 1 && space.term_of(left[0]) == function;
            arguments.push((
                argument,
                if is_last {
                    None
                } else {
                    take(&mut left, argument)
                },
            ));
            head = function;
            match left[..] {
                [] => break None,
                [only] if space.term_of(only) == head => break Some(only),
                _ => {}
            }
        };
        let missing = arguments
            .iter()
            .filter(|(_, premise)| premise.is_none())
            .map(|&(argument, _)| argument);
        let shortcuts: Vec<_> = missing
            .chain(function.is_none().then_some(head))
            .map(Shortcut::LeftOut)
            .collect();
        let count = arguments.len();
        let mut function = match (function, arguments[count - 1].1) {
            (Some(function), _) => function,
            (None, argument) => {
                let argument = argument.expect("a premise was used");
                match self.missing_function(goal, head, argument, (count == 1).then_some(ty))? {
                    Filled::Function(function) => function,
                    Filled::Step(step) => return Ok(step.with(shortcuts)),
                }
            }
        };
        loop {
            let (argument, premise) = arguments.pop().expect("there is an argument");
            let wanted = arguments.is_empty().then_some(ty);
            let rule = match premise {
                Some(premise) => self.application(goal, function, premise, wanted)?,
                None => self.missing_argument(goal, function, argument, wanted)?,
            };
            if arguments.is_empty() {
                return Ok(Step::new(rule, RuleName::ArrowE)
                    .times(count)
                    .with(shortcuts));
            }
            function = self.space().prove(rule);
        }
    }

    fn other_operands(&mut self, premises: &[Proof], term: Term) -> LineError {
        let space = self.space();
        let [a, b] = *premises else {
            let fault = Diagnostic::invalid(
                Reason::WrongTerm,
                format!(
                    "→E needs the typings of the two sides of {}",
                    self.show_term(term)
                ),
            );
            return LineError::Wrong(self.about_premises(fault, premises));
        };
        let is_function = |premise| {
            space
                .types
                .as_arrow(
                    space
                        .types
                        .strip(space.types.entries(space.type_of(premise))[0].1, usize::MAX)
                        .1,
                )
                .is_some()
        };
        let is_turned = matches!(space.terms.form(term), Form::Apply(function, argument) if function == space.term_of(b) || argument == space.term_of(a));
        let [function, argument] = if is_turned || (is_function(b) && !is_function(a)) {
            [b, a]
        } else {
            [a, b]
        }
        .map(|premise| space.term_of(premise));
        let gives = space.terms.apply(function, argument);
        self.expect(RuleName::ArrowE, Item::Term(gives), Item::Term(term))
            .err()
            .unwrap_or(LineError::Shape)
    }

    fn function(&mut self, goal: Goal, proof: Proof, is_last: bool) -> Attempt<Function> {
        let (term, ty) = self.space().typing(proof);
        let mut shape = None;
        for (_, atom) in self.types().entries(ty) {
            let (quantifiers, body) = self.types().strip(atom, usize::MAX);
            let Some((domain, _)) = self.types().as_arrow(body) else {
                let part = if atom == ty {
                    "that".to_owned()
                } else {
                    format!("its summand {}", self.show_type(atom))
                };
                return wrong(
                    Reason::NotAFunction,
                    format!(
                        "{} is applied, but has the type {}, and {part} is not an arrow",
                        self.show_term(term),
                        self.show_type(ty)
                    ),
                );
            };
            let (first, first_domain) = shape.get_or_insert((quantifiers.clone(), domain));
            if *first_domain != domain
                || !first
                    .iter()
                    .map(|name| name.sort())
                    .eq(quantifiers.iter().map(|name| name.sort()))
            {
                return wrong(
                    Reason::DomainsDiffer,
                    format!(
                        "→E needs the same quantifiers and the same domain in every summand of {}",
                        self.show_type(ty)
                    ),
                );
            }
        }
        let quantifiers = shape.expect("a type has a summand").0;
        let written = goal
            .term
            .filter(|_| is_last)
            .and_then(|term| match term.kind() {
                TermKind::Apply(head, arguments) => Some(head).filter(|_| arguments.len() == 1),
                _ => None,
            });
        let seeds = match &goal.line.with {
            Some(Instances::Types(_)) if is_last => self.given_types(goal)?.unwrap_or_default(),
            _ => self.applied_types(written, proof),
        };
        self.fit(RuleName::ArrowE, &quantifiers, &seeds)?;
        Ok(Function {
            ty,
            quantifiers,
            seeds,
        })
    }

    /// The pairs that the line gives itself, after `with` or in its term.
    fn given_pairs(&mut self, goal: Goal, function: &Function) -> Attempt<Option<Pairs>> {
        let pairs = match (&goal.line.with, goal.term.map(source::Term::kind)) {
            (Some(Instances::Pairs(pairs)), _) | (_, Some(TermKind::ApplyWith(.., pairs))) => pairs,
            _ => return Ok(None),
        };
        let pair = |(weight, types): &(Scalar, Vec<source::TypeExpr>)| {
            let types = self.written_types(&types.iter().collect::<Vec<_>>())?;
            self.fit(RuleName::ArrowE, &function.quantifiers, &types)?;
            match types.len() == function.quantifiers.len() {
                true => Ok((*weight, types)),
                false => wrong(
                    Reason::QuantifierCount,
                    format!(
                        "the function has {} quantifiers, and each needs a type",
                        function.quantifiers.len()
                    ),
                ),
            }
        };
        pairs.iter().map(pair).collect::<Attempt<_>>().map(Some)
    }

    /// The rule that applies one typing to another, and gives `wanted` if that is known.
    pub(super) fn application(
        &mut self,
        goal: Goal,
        of: Proof,
        argument: Proof,
        wanted: Option<Type>,
    ) -> Attempt<Rule> {
        let function = self.function(goal, of, wanted.is_some())?;
        let supplied = self.space().type_of(argument);
        let pairs = match self
            .given_pairs(goal, &function)?
            .filter(|_| wanted.is_some())
        {
            Some(pairs) => {
                let domains: Vec<_> = pairs
                    .iter()
                    .map(|(weight, types)| (*weight, self.types().domain_at(function.ty, types)))
                    .collect();
                let needed = self.types().combine(&domains);
                if needed != supplied {
                    return Err(self.other_argument(needed, supplied));
                }
                pairs
            }
            None => self.instances(&function, supplied, wanted)?,
        };
        let proof = self.space().arrow_e(of, argument, pairs);
        let gives = self.space().type_of(proof);
        self.expect(
            RuleName::ArrowE,
            Item::Type(gives),
            Item::Type(wanted.unwrap_or(gives)),
        )?;
        Ok(self.space().rule(proof))
    }

    fn other_argument(&mut self, needed: Type, supplied: Type) -> LineError {
        let fault = Diagnostic::invalid(
            Reason::WrongArgument,
            "the argument does not have the type that the function takes",
        );
        LineError::Wrong(self.contrasted(
            fault,
            [needed, supplied].map(Item::Type),
            ["the function takes", "the argument has"],
        ))
    }

    /// Pairs that fit the argument. They give `wanted` unless no pairs do.
    fn instances(
        &mut self,
        function: &Function,
        supplied: Type,
        wanted: Option<Type>,
    ) -> Attempt<Pairs> {
        let summands = self.types().entries(supplied);
        let mut matcher = Matcher::new(self.inference.space);
        let open: Pairs = summands
            .iter()
            .map(|&(weight, _)| (weight, function.unknowns(&mut matcher)))
            .collect();
        let domains: Vec<_> = open
            .iter()
            .zip(&summands)
            .map(|((_, unknowns), &(_, atom))| {
                [matcher.space().types.domain_at(function.ty, unknowns), atom]
            })
            .collect();
        let result = function.result(matcher.space(), &open);
        let solve = |matcher: &mut Matcher, equations| {
            let mut found = None;
            matcher.solve(equations, &mut |space, values| {
                let is_open = space.types.variables([result]).iter().any(|unknown| {
                    space.types.has_unknowns(*unknown) && !values.contains_key(unknown)
                });
                found = Some((
                    open.iter()
                        .map(|(weight, unknowns)| (*weight, values_of(space, unknowns, values)))
                        .collect::<Pairs>(),
                    is_open,
                ));
                true
            });
            found
        };
        if let Some((pairs, _)) = wanted
            .and_then(|wanted| solve(&mut matcher, [&[[result, wanted]], &domains[..]].concat()))
        {
            return Ok(pairs);
        }
        matcher.is_exhaustive = true;
        let Some((pairs, is_open)) = solve(&mut matcher, domains.clone()) else {
            let misfit = domains
                .iter()
                .zip(&summands)
                .find(|&(&domain, _)| !matcher.solve(vec![domain], &mut |_, _| true));
            let (true, Some((&[domain, _], &(_, atom)))) = (matcher.is_exhaustive, misfit) else {
                return gave_up(RuleName::ArrowE, GIVE_INSTANCES);
            };
            if !self.types().has_unknowns(domain) {
                return Err(self.other_argument(domain, atom));
            }
            let fault = Diagnostic::invalid(
                Reason::WrongArgument,
                format!(
                    "no instance of the function takes an argument of type {}",
                    self.show_type(atom)
                ),
            );
            return Err(LineError::Wrong(fault.detail(format!(
                "the function has: {}",
                self.show(Item::Type(function.ty))
            ))));
        };
        let Some(wanted) = wanted else {
            return if is_open {
                gave_up(
                    RuleName::ArrowE,
                    "write each application on a line of its own",
                )
            } else {
                Ok(pairs)
            };
        };
        match self.split(function, &summands, wanted)? {
            Some(split) => Ok(split),
            None if !is_open => Ok(pairs),
            None => {
                let fault = Diagnostic::invalid(
                    Reason::WrongType,
                    "no instance of the function gives this type for this argument",
                )
                .detail(format!(
                    "the function has: {}",
                    self.show(Item::Type(function.ty))
                ))
                .detail(format!(
                    "the argument has: {}",
                    self.show(Item::Type(supplied))
                ));
                Err(LineError::Wrong(fault.detail(format!(
                    "the line has:     {}",
                    self.show(Item::Type(wanted))
                ))))
            }
        }
    }

    /// One summand may take several instances. These are all that keep within `wanted`, and only their weights are unknown.
    fn split(
        &mut self,
        function: &Function,
        summands: &[(Scalar, Type)],
        wanted: Type,
    ) -> Attempt<Option<Pairs>> {
        const MOST: usize = 200;
        let mut matcher = Matcher::new(self.inference.space);
        let mut lists = Vec::new();
        let mut ends = Vec::new();
        let images: Vec<_> = matcher
            .space()
            .types
            .entries(wanted)
            .into_iter()
            .map(|(_, atom)| (Scalar::ZERO, atom))
            .collect();
        let within = matcher.space().types.combine(&images);
        for &(_, atom) in summands {
            let unknowns = function.unknowns(&mut matcher);
            let start = lists.len();
            let types = &mut matcher.space().types;
            // `0·result + 0·wanted ≡ 0·wanted` says that the result has no other summand.
            let result: Vec<_> = types
                .results(function.ty, &[(Scalar::ZERO, unknowns.clone())])
                .into_iter()
                .chain([(Scalar::ONE, within)])
                .collect();
            let equations = vec![
                [types.combine(&result), within],
                [types.domain_at(function.ty, &unknowns), atom],
            ];
            let is_full = matcher.solve(equations, &mut |space, values| {
                let list = values_of(space, &unknowns, values);
                if !lists[start..].contains(&list) {
                    lists.push(list);
                }
                lists.len() - start > MOST
            });
            if lists.len() == start && matcher.is_exhaustive {
                return Ok(None);
            }
            matcher.is_exhaustive &= !is_full;
            ends.push(start..lists.len());
        }
        let is_exhaustive = matcher.is_exhaustive;
        let space = self.space();
        let mut system = System::new(lists.len());
        let results: Vec<_> = lists
            .iter()
            .map(|list| function.result(space, &[(Scalar::ONE, list.clone())]))
            .collect();
        ends.iter()
            .zip(summands)
            .for_each(|(unknowns, &(weight, _))| system.sum(unknowns.clone(), weight));
        system.combination(space, &results, wanted);
        match system.solve(space) {
            Weights::Found(weights) if ends.iter().all(|own| !own.is_empty()) => {
                let pairs: Pairs = weights.into_iter().zip(lists).collect();
                if function.result(space, &pairs) == wanted {
                    return Ok(Some(pairs));
                }
            }
            Weights::Unknown if ends.iter().any(|own| own.len() > 1) => {
                return gave_up(RuleName::ArrowE, GIVE_INSTANCES);
            }
            _ => {}
        }
        if is_exhaustive {
            Ok(None)
        } else {
            gave_up(RuleName::ArrowE, GIVE_INSTANCES)
        }
    }

    fn missing_function(
        &mut self,
        goal: Goal,
        head: Term,
        argument: Proof,
        wanted: Option<Type>,
    ) -> Attempt<Filled> {
        let own = self.own_typing(goal, head);
        let Some(wanted) = wanted else {
            return own
                .map(Filled::Function)
                .ok_or_else(|| self.not_filled(head));
        };
        let first = own.map(|own| self.application(goal, own, argument, Some(wanted)));
        let supplied = self.space().type_of(argument);
        let second = || {
            let [(weight, domain)] = self.types().entries(supplied)[..] else {
                return None;
            };
            let factor = self
                .space()
                .divide(Scalar::ONE, weight)
                .filter(|_| self.inference.space.types.is_unit(domain))?;
            let codomain = self.types().scale(factor, wanted);
            let arrow = self.types().arrow(domain, codomain);
            let function = self.typing_at(goal, head, arrow)?;
            self.application(goal, function, argument, Some(wanted))
                .ok()
        };
        let rule = match first {
            Some(Ok(rule)) => rule,
            first => match ({ second }(), first) {
                (Some(rule), _) => rule,
                (_, Some(Err(error))) if own.is_some_and(|own| self.has_one_type(own)) => {
                    return Err(error);
                }
                _ => return Err(self.not_filled(head)),
            },
        };
        Ok(Filled::Step(Step::new(rule, RuleName::ArrowE)))
    }

    fn missing_argument(
        &mut self,
        goal: Goal,
        of: Proof,
        argument: Term,
        wanted: Option<Type>,
    ) -> Attempt<Rule> {
        let function = self.function(goal, of, wanted.is_some())?;
        let own = self.own_typing(goal, argument);
        let first = match own.map(|own| self.application(goal, of, own, wanted)) {
            Some(Ok(rule)) => return Ok(rule),
            first => first,
        };
        // One instance, with the weight that the result asks for.
        let mut matcher = Matcher::new(self.inference.space);
        let unknowns = function.unknowns(&mut matcher);
        let mut needed = None;
        let result = function.result(matcher.space(), &[(Scalar::ONE, unknowns.clone())]);
        let space = matcher.space();
        let mut system = System::new(1);
        system.combination(space, &[result], wanted.unwrap_or(result));
        let weight = match system.solve(space) {
            Weights::Found(weights)
                if weights[0] != Scalar::ZERO || !space.types.has_unknowns(result) =>
            {
                weights[0]
            }
            Weights::Impossible if !space.types.has_unknowns(result) => {
                return self
                    .expect(
                        RuleName::ArrowE,
                        Item::Type(result),
                        Item::Type(wanted.unwrap_or(result)),
                    )
                    .and(Err(LineError::Shape));
            }
            _ => Scalar::ONE,
        };
        let scaled = space.types.scale(weight, result);
        matcher.solve(
            Vec::from_iter(wanted.map(|wanted| [scaled, wanted])),
            &mut |space, values| {
                let types = values_of(space, &unknowns, values);
                let domain = space.types.domain_at(function.ty, &types);
                needed = Some(space.types.scale(weight, domain));
                true
            },
        );
        let second = needed
            .and_then(|needed| self.typing_at(goal, argument, needed))
            .map(|premise| self.application(goal, of, premise, wanted));
        match (second, first) {
            (Some(Ok(rule)), _) => Ok(rule),
            (Some(Err(error)), _) if function.quantifiers.is_empty() => Err(error),
            (_, Some(Err(error))) if own.is_some_and(|own| self.has_one_type(own)) => Err(error),
            _ => Err(self.not_filled(argument)),
        }
    }
}

enum Filled {
    /// The function of several applications.
    Function(Proof),
    Step(Step),
}
