//! Applications: the rule `→E`, one argument at a time.

use super::operands::{Choice, Domain, Fitted, Operand};
use super::terms::Written;
use super::{Attempt, Draft, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::Type;
use crate::calculus::source::{Site, Term, TermKind, TypeExpr};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Sort};

/// The quantifiers and the domain that all summands of a function's type share.
pub struct Signature {
    pub quantifiers: Vec<Name>,
    pub domain: Type,
}

impl Elaborator<'_, '_> {
    pub(super) fn infer_application(
        &mut self,
        function: &Term,
        arguments: &[Term],
    ) -> Attempt<Typed> {
        let outer = self.unknowns.level;
        let since = self.postponed.len();
        self.deeper(|this| {
            let mut operands = Vec::new();
            let mut supplied = Vec::new();
            let mut typed = if let Some(abstraction) = this.abstraction_in(function) {
                // In a redex, the arguments say what the variables are.
                for argument in arguments {
                    let (operand, ty) = this.supply(argument)?;
                    operands.push(operand);
                    supplied.push(ty);
                }
                let unaided = |this: &mut Self| this.infer_abstraction(&abstraction, &[]);
                this.either(|this| this.infer_applied(&abstraction, &supplied), unaided)?
            } else {
                this.function(function)?
            };
            let mut site = function.site;
            for (index, argument) in arguments.iter().enumerate() {
                let operand = match operands.get(index) {
                    Some(operand) => operand.clone(),
                    None => this.operand(argument, false)?,
                };
                let head = this.head(typed.ty);
                if this
                    .types()
                    .entries(head)
                    .into_iter()
                    .any(|(_, atom)| this.is_open(atom))
                {
                    this.solve_equations(since)?;
                }
                let (mut function, mut signature) = this.signature(typed, site)?;
                let zeros = this
                    .waiting_zeros(since)
                    .filter(|zeros| this.mode.zeros_wait || zeros.is_empty());
                if let Some(zeros) = zeros
                    && this.is_plural(&operand)
                {
                    // Each summand may then choose the unknowns of the domain for itself.
                    let domain = this.resolve(signature.domain);
                    let mut variables = this.open_below([domain], outer);
                    // Not those that an operand still to be applied, or a zero, can see.
                    let waiting: Vec<_> = supplied
                        .iter()
                        .skip(index)
                        .flatten()
                        .chain(&zeros)
                        .map(|&ty| this.resolve(ty))
                        .collect();
                    let waiting = this.open_below(waiting, outer);
                    variables.retain(|variable| !waiting.contains(variable));
                    let general = this.quantify(function, variables);
                    (function, signature) = this.signature(general, site)?;
                }
                typed = this.apply(function, &signature, &operand)?;
                site.span.end = site.span.end.max(if argument.site.file == site.file {
                    argument.site.span.end
                } else {
                    0
                });
            }
            if !this.equations_may_wait(since) {
                this.solve_equations(since)?;
            }
            Ok(typed)
        })
    }

    fn abstraction_in(&self, function: &Term) -> Option<Term> {
        match function.kind() {
            TermKind::Lambda(..) | TermKind::Thunk(_) => Some(function.clone()),
            TermKind::Defined(index) if self.unfolds(*index) && self.is_patient() => {
                descend(|| self.abstraction_in(&self.known.reader.program.definitions[*index].term))
            }
            _ => None,
        }
    }

    /// An argument, and the one unit type that it offers to a variable, if it has only one.
    fn supply(&mut self, argument: &Term) -> Attempt<(Operand, Option<Type>)> {
        let since = self.postponed.len();
        let typed = match self.operand(argument, false)? {
            Operand::Inferred(_, typed) => typed,
            Operand::Unchecked(term) => {
                match self.attempt(|this| this.deeper(|this| this.infer(&term))) {
                    Ok(typed) => typed,
                    Err(_) => return Ok((Operand::Unchecked(term), None)),
                }
            }
            Operand::Sum(summands) => {
                let types: Vec<_> = summands
                    .iter()
                    .map(|(_, summand)| {
                        if let Operand::Inferred(_, typed) = summand {
                            Some(typed.ty)
                        } else {
                            None
                        }
                    })
                    .collect();
                let shared = types[0].filter(|&ty| {
                    types.iter().all(|&other| other == Some(ty))
                        && !self.types().has_unknowns(ty)
                        && self.types().is_unit(ty)
                });
                return Ok((Operand::Sum(summands), shared));
            }
            zero => return Ok((zero, None)),
        };
        let typed = if self.mode.eager || self.postponed.len() > since {
            typed
        } else {
            self.generalise(typed)
        };
        let ty = self.resolve(typed.ty);
        let only = match self.types().entries(ty)[..] {
            [(_, atom)] if self.types().is_unit(atom) && !self.mode.eager => Some(self.adopt(atom)),
            _ => None,
        };
        Ok((Operand::Inferred(argument.clone(), typed), only))
    }

    /// A term in function position. The summands of a sum are instantiated one by one if need be.
    fn function(&mut self, function: &Term) -> Attempt<Typed> {
        let as_it_is = |this: &mut Self| {
            let typed = this.infer(function)?;
            this.signature(typed, function.site).map(|(typed, _)| typed)
        };
        if matches!(
            function.kind(),
            TermKind::Apply(..) | TermKind::Bound(_) | TermKind::Assumed(_)
        ) {
            return as_it_is(self);
        }
        self.either(as_it_is, |this| {
            let domain = this.fresh(Sort::Unit);
            let operand = this.operand(function, false)?;
            let result = this
                .types()
                .add(crate::calculus::builder::egraph::ENode::Bound(
                    Sort::General,
                    0,
                ));
            let any_arrow = Domain {
                ty: this.types().arrow(domain, result),
                quantifiers: &[Choice::EachSummand(Sort::General)],
            };
            this.fit(&operand, Scalar::ONE, &any_arrow)
                .map(|fitted| fitted.typed)
        })
    }

    /// Makes a type fit the first premise of `→E`, instantiating it if its summands disagree.
    pub(super) fn signature(&mut self, typed: Typed, site: Site) -> Attempt<(Typed, Signature)> {
        let quantifiers = self.common_quantifiers(&[typed.ty]);
        let shared_domain = |this: &mut Self| {
            let mut domains = Vec::new();
            for (_, atom) in this.unit_entries(typed.ty, site)? {
                if this.is_open(atom) {
                    let arrow = this.fresh_arrow();
                    this.unify(atom, arrow, site)?;
                }
                let atom = if quantifiers.is_empty() {
                    this.head(atom)
                } else {
                    this.resolve(atom)
                };
                let (_, body) = this.types().strip(atom, quantifiers.len());
                let arrow = this.types().as_arrow(body);
                let Some((domain, _)) = arrow else {
                    return Err(this.not_one_function(typed.ty, site));
                };
                domains.push(domain);
            }
            for &other in &domains[1..] {
                let [a, b] =
                    [domains[0], other].map(|domain| this.types().forall(&quantifiers, domain));
                this.unify(a, b, site).map_err(|_| {
                    Failure::at(site, Problem::DomainsDiffer(this.resolve(typed.ty)))
                })?;
            }
            Ok((
                Typed {
                    ty: this.adopt(typed.ty),
                    ..typed
                },
                Signature {
                    quantifiers: quantifiers.clone(),
                    domain: domains[0],
                },
            ))
        };
        if quantifiers.is_empty() {
            return shared_domain(self);
        }
        self.either(shared_domain, |this| {
            let values = this.fresh_for(&quantifiers);
            let instance = this.instantiate(typed, values);
            descend(|| this.signature(instance, site))
        })
    }

    /// Blames a summand that is no arrow under its quantifiers. If there is none, the quantifiers differ.
    fn not_one_function(&mut self, ty: Type, site: Site) -> Box<Failure> {
        let ty = self.resolve(ty);
        let culprit = self.types().entries(ty).into_iter().find(|&(_, atom)| {
            let (_, body) = self.types().strip(atom, usize::MAX);
            self.types().as_arrow(body).is_none() && !self.is_open(body)
        });
        let problem = match culprit {
            Some((_, summand)) => Problem::NotAFunction { ty, summand },
            None => Problem::DomainsDiffer(ty),
        };
        Failure::at(site, problem)
    }

    pub(super) fn apply(
        &mut self,
        function: Typed,
        signature: &Signature,
        operand: &Operand,
    ) -> Attempt<Typed> {
        // A quantifier that the domain does not mention gets one type for all summands. Otherwise
        // two summands of one type could give different results: a split instantiation.
        let probes = self.fresh_for(&signature.quantifiers);
        let domain = self.types().instantiate(signature.domain, &probes);
        let mentioned: hashbrown::HashSet<_> = if probes.is_empty() {
            Default::default()
        } else {
            self.types().variables([domain]).into_iter().collect()
        };
        let choice = |(probe, name): (&Type, &Name)| {
            if mentioned.contains(probe) {
                Choice::EachSummand(name.sort())
            } else {
                Choice::Shared(*probe)
            }
        };
        let quantifiers: Vec<_> = probes
            .iter()
            .zip(&signature.quantifiers)
            .map(choice)
            .collect();
        let Fitted { typed, with } = self.fit(
            operand,
            Scalar::ONE,
            &Domain {
                ty: signature.domain,
                quantifiers: &quantifiers,
            },
        )?;
        Ok(self.eliminate(function, typed, with))
    }

    pub(super) fn eliminate(
        &mut self,
        function: Typed,
        argument: Typed,
        mut with: Vec<(Scalar, Vec<Type>)>,
    ) -> Typed {
        with.iter_mut()
            .flat_map(|(_, values)| values)
            .for_each(|value| *value = self.resolve(*value));
        let function_type = self.head(function.ty);
        let results = self.types().results(function_type, &with);
        let ty = self.types().combine(&results);
        self.draft(Draft::Apply(function.draft, argument.draft, with), ty)
    }

    /// Lets the expected type choose the instances first, and the arguments follow.
    pub(super) fn check_application(
        &mut self,
        term: &Term,
        function: &Term,
        arguments: &[Term],
        expected: Type,
        written: Written,
    ) -> Attempt<Typed> {
        let guided = |this: &mut Self, expected: Type| {
            let mut typed = match this.abstraction_in(function) {
                Some(abstraction) => this.redex_function(&abstraction, arguments, expected)?,
                None => this.function(function)?,
            };
            let mut plan = Vec::new();
            let mut rest = this.adopt(typed.ty);
            for _ in arguments {
                let values = this.common_quantifiers(&[rest]);
                let values = this.fresh_for(&values);
                rest = this.opened(rest, &values);
                let (_, Signature { quantifiers, .. }) =
                    this.signature(Typed { ty: rest, ..typed }, function.site)?;
                if !quantifiers.is_empty() {
                    return Err(Failure::at(term.site, Problem::GaveUp));
                }
                rest = this.resolve(rest);
                let results = this.types().results(rest, &[(Scalar::ONE, Vec::new())]);
                rest = this.types().combine(&results);
                plan.push(values);
            }
            this.aim(Typed { ty: rest, ..typed }, expected, term.site)?;
            for (values, argument) in plan.into_iter().zip(arguments) {
                typed = this.instantiate(typed, values);
                let (function, signature) = this.signature(typed, function.site)?;
                let operand = this.operand(argument, true)?;
                typed = this.apply(function, &signature, &operand)?;
            }
            this.coerce(typed, expected, term.site)
        };
        if self.common_quantifiers(&[expected]).is_empty() {
            return guided(self, expected);
        }
        self.either(
            |this| guided(this, expected),
            |this| this.under_quantifiers(expected, written, |this, body, _| guided(this, body)),
        )
    }

    /// Checks the abstraction of a redex against the types of its arguments and the expected result.
    fn redex_function(
        &mut self,
        abstraction: &Term,
        arguments: &[Term],
        expected: Type,
    ) -> Attempt<Typed> {
        let mut ty = expected;
        for argument in arguments.iter().rev() {
            let supplied = self
                .attempt(|this| this.supply(argument))
                .ok()
                .and_then(|(_, ty)| ty);
            let domain = supplied.unwrap_or_else(|| self.fresh(Sort::Unit));
            ty = self.types().arrow(domain, ty);
        }
        self.check(abstraction, ty, &[])
    }

    /// Solves unknowns so that a result could be the expected type, up to the arguments' weights.
    fn aim(&mut self, result: Typed, expected: Type, site: Site) -> Attempt<Typed> {
        self.either(
            |this| this.coerce(result, expected, site),
            |this| match (
                &this.unit_entries(result.ty, site)?[..],
                &this.unit_entries(expected, site)?[..],
            ) {
                (&[(_, atom)], &[(_, target)]) => {
                    this.coerce_parts(result, &[(atom, target)], site)
                }
                _ => Ok(result),
            },
        )
    }

    /// `t r @{β: A⃗; …}`: the rule as it stands, with nothing left to guess.
    pub(super) fn explicit_application(
        &mut self,
        function: &Term,
        argument: &Term,
        pairs: &[(Scalar, Vec<TypeExpr>)],
    ) -> Attempt<Typed> {
        let typed = self.infer(function)?;
        let (
            typed,
            Signature {
                quantifiers,
                domain,
            },
        ) = self.signature(typed, function.site)?;
        let mut with = Vec::new();
        let mut needed = Vec::new();
        for (beta, written) in pairs {
            if written.len() != quantifiers.len() {
                return Err(Failure::at(
                    function.site,
                    Problem::WrongCount {
                        ty: typed.ty,
                        quantifiers: quantifiers.len(),
                        given: written.len(),
                    },
                ));
            }
            let value = |(name, written): (&Name, &TypeExpr)| match name.sort() {
                Sort::Unit => self.unit_annotation(written, "the type for a unit variable"),
                Sort::General => self.annotation(written),
            };
            let values = quantifiers
                .iter()
                .zip(written)
                .map(value)
                .collect::<Attempt<Vec<_>>>()?;
            needed.push((*beta, self.types().instantiate(domain, &values)));
            with.push((*beta, values));
        }
        let needed = self.types().combine(&needed);
        let argument = self.check(argument, needed, &[])?;
        Ok(self.eliminate(typed, argument, with))
    }
}
