//! Which rule of Figure 2 a typing can follow by, and the rules that need no search.

use super::state::{Attempt, Goal, Judge, LineError, Shortcut, best, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Conclusion, Form, Proof, Rule, Term};
use crate::calculus::source::{Instances, RuleName};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::scalar::Scalar;

impl Judge<'_> {
    /// By the rule `only`, or else by any.
    pub(super) fn by_typing_rule(
        &mut self,
        goal: Goal,
        all: &[Proof],
        term: Term,
        ty: Type,
        only: Option<RuleName>,
    ) -> Attempt {
        let mut premises = Vec::new();
        for &premise in all {
            match self.space().conclusion(premise) {
                Conclusion::Typing(..) => premises.push(premise),
                Conclusion::Equivalence(left, right) if left == ty || right == ty => {}
                Conclusion::Equivalence(..) => {
                    return wrong(
                        Reason::WrongPremise,
                        "the equivalence above this line is not about its type",
                    );
                }
                _ => {
                    return wrong(
                        Reason::WrongPremise,
                        "no rule takes a typing from an ordering: the calculus has no subtyping",
                    );
                }
            }
        }
        let allows = |rule| only.is_none_or(|only| only == rule);
        let form = self.space().terms.form(term);
        let keeps_term =
            matches!(premises[..], [premise] if self.inference.space.term_of(premise) == term);
        match (form, &premises[..]) {
            (_, []) => self.leaf(goal, term, ty, only),
            (Form::Zero, &[premise]) => {
                let rule = allows(RuleName::ZeroI)
                    .then(|| self.concluding(goal, Rule::ZeroI(premise), RuleName::ZeroI));
                best(
                    rule.into_iter()
                        .chain(keeps_term.then(|| self.same_term(goal, premise, ty, only))),
                )
            }
            (_, &[premise]) if keeps_term => self.same_term(goal, premise, ty, only),
            (Form::Lambda(..), _) if allows(RuleName::ArrowI) => {
                self.arrow_i(goal, &premises, term, ty)
            }
            (Form::Apply(..), _) if allows(RuleName::ArrowE) => {
                self.arrow_e(goal, &premises, term, ty)
            }
            (Form::Scale(..), &[premise]) if allows(RuleName::ScaleI) => {
                self.scale_i(goal, premise, term)
            }
            (Form::Sum(_), _) if allows(RuleName::SumI) => self.sum_i(goal, &premises, term, ty),
            _ if only.is_some() => Err(LineError::Shape),
            _ => {
                let fault = Diagnostic::invalid(
                    Reason::WrongTerm,
                    format!(
                        "no rule leads from these premises to a typing of {}",
                        self.show_term(term)
                    ),
                );
                Err(LineError::Wrong(self.about_premises(fault, &premises)))
            }
        }
    }

    pub(super) fn about_premises(&mut self, fault: Diagnostic, premises: &[Proof]) -> Diagnostic {
        let terms: Vec<_> = premises
            .iter()
            .take(6)
            .map(|&premise| self.inference.space.term_of(premise))
            .collect();
        let terms: Vec<_> = terms.into_iter().map(|term| self.show_term(term)).collect();
        fault.detail(format!(
            "{} about {}",
            if terms.len() == 1 {
                "the premise is"
            } else {
                "the premises are"
            },
            terms.join(" and ")
        ))
    }

    fn scale_i(&mut self, goal: Goal, premise: Proof, term: Term) -> Attempt {
        let space = self.space();
        let mut scalars = Vec::new();
        let mut inner = term;
        while let (true, Form::Scale(scalar, body)) =
            (inner != space.term_of(premise), space.terms.form(inner))
        {
            crate::trusted::limits::spend(1);
            scalars.push(scalar);
            inner = body;
        }
        let is_rescaled = matches!(space.terms.form(space.term_of(premise)), Form::Scale(_, body) if body == inner);
        if inner != space.term_of(premise) {
            scalars.truncate(1);
        }
        if matches!(&goal.line.with, Some(with) if !matches!(with, Instances::Scalars(given) if *given == scalars))
        {
            return wrong(Reason::With, "αI takes the scalar of the term");
        }
        let of = scalars[1..]
            .iter()
            .rfold(premise, |of, &scalar| space.prove(Rule::ScaleI(of, scalar)));
        match self.concluding(goal, Rule::ScaleI(of, scalars[0]), RuleName::ScaleI) {
            Err(LineError::Wrong(fault)) if is_rescaled => Err(LineError::Wrong(fault.hint(
                "types are taken up to ≡, but terms are not simplified: `2·(3·t)` and `6·t` are two terms",
            ))),
            attempt => attempt.map(|step| step.times(scalars.len())),
        }
    }

    fn sum_i(&mut self, goal: Goal, premises: &[Proof], term: Term, ty: Type) -> Attempt {
        let space = self.space();
        let mut all = premises.to_vec();
        let given = space.sum_of(premises);
        let (given, known) = space.typing(given);
        let extra = space.terms.without(given, term);
        let missing = space.terms.without(term, given);
        if !extra.is_empty() {
            let minus_one = space.types.scalars_mut().negated(Scalar::ONE);
            let is_negated = extra
                .iter()
                .any(|&summand| missing.contains(&space.terms.scale(minus_one, summand)));
            let hint = is_negated
                .then_some("`t - r` is `t + (-1)·r`, so the premise about `r` needs αI first");
            return self
                .expect(RuleName::SumI, Item::Term(given), Item::Term(term))
                .and(Err(LineError::Shape))
                .map_err(|error| match error {
                    LineError::Wrong(fault) => LineError::Wrong(fault.hints_from(hint)),
                    other => other,
                });
        }
        let rest = (!missing.is_empty()).then(|| space.terms.sum(&missing));
        if let Some(rest) = rest {
            all.push(self.missing_summand(goal, rest, known, ty)?);
        }
        let whole = self.space().sum_of(&all);
        let rule = self.space().rule(whole);
        Ok(self
            .concluding(goal, rule, RuleName::SumI)?
            .times(all.len() - 1)
            .with(rest.map(Shortcut::LeftOut)))
    }

    /// A typing of `rest` whose type, with `known`, makes `ty`. Where none can, one that shows as much.
    fn missing_summand(&mut self, goal: Goal, rest: Term, known: Type, ty: Type) -> Attempt<Proof> {
        if !self.types().is_supported_by(known, ty) {
            let fault = Diagnostic::invalid(
                Reason::WrongType,
                "+I keeps every summand of the type of a premise, zero summands too",
            );
            return Err(LineError::Wrong(self.contrasted(
                fault,
                [known, ty].map(Item::Type),
                ["the premises have", "the line has"],
            )));
        }
        let own = self.own_typing(goal, rest);
        let space = self.space();
        if let Some(own) = own.filter(|&own| space.types.sum(&[known, space.type_of(own)]) == ty) {
            return Ok(own);
        }
        let minus_one = space.types.scalars_mut().negated(Scalar::ONE);
        let with_zeros = space
            .types
            .combine(&[(Scalar::ONE, ty), (minus_one, known)]);
        let needed: Vec<_> = space
            .types
            .entries(with_zeros)
            .into_iter()
            .filter(|&(weight, atom)| {
                weight != Scalar::ZERO || space.types.coefficient(known, atom).is_none()
            })
            .collect();
        let candidates = [
            (!needed.is_empty()).then(|| space.types.combine(&needed)),
            Some(with_zeros),
        ];
        let found = candidates
            .into_iter()
            .flatten()
            .find_map(|candidate| self.typing_at(goal, rest, candidate));
        let has_quantifiers = self
            .types()
            .entries(ty)
            .iter()
            .any(|&(_, atom)| self.types().as_forall(atom).is_some());
        found
            .or(own.filter(|&own| self.has_one_type(own) && !has_quantifiers))
            .ok_or_else(|| self.not_filled(rest))
    }
}
