//! Telling the side conditions of a rule from its premises.

use super::patterns::{Position, Rewriting, Variant};
use super::usage::heading;
use crate::systems::formula::base;
use crate::systems::reading::conditions::{condition, predication};
use crate::trusted::limits::descend;
use crate::trusted::systems::{
    Condition, Form, Formula, Formulas, Operator, Premise, Relation, Sort,
};

/// The conditions that a formula joins with commas or `∧`.
pub(super) fn conjuncts(formulas: &Formulas, formula: Formula) -> Vec<Formula> {
    match formulas.operator(formula) {
        Some(Operator::Infix(sign)) if matches!(formulas.names.text(sign), "," | "∧") => formulas
            .parts(formula)
            .iter()
            .flat_map(|&it| descend(|| conjuncts(formulas, it)))
            .collect(),
        _ => vec![formula],
    }
}

impl Rewriting<'_> {
    /// Whether a premise is a side condition, and no judgement that some rule concludes.
    pub(super) fn is_condition(&mut self, premise: &Premise, is_natural: bool) -> bool {
        let formulas = &mut *self.formulas;
        let word = predication(formulas, premise.formula).map(|it| it[0]);
        let is_freshness = word.is_some_and(|it| formulas.word(it) == Some("fresh"));
        let relation = condition(formulas, premise.formula).map(|it| it.relation);
        let Some(own) =
            heading(formulas, premise.formula).filter(|_| premise.hypotheses.is_empty())
        else {
            return false;
        };
        let is_about_variable =
            is_freshness || matches!(relation, Some(Relation::FreeIn | Relation::InDomain));
        if is_about_variable || is_natural {
            return is_about_variable;
        }
        let is_like_conclusion = formulas.operator(self.stated.conclusion) == Some(own.0);
        let is_concluded = |by_head: bool| {
            self.usage
                .concluded
                .iter()
                .any(|it| it.0 == own.0 && (!by_head || it.1 == own.1))
        };
        let is_said = matches!(own.0, Operator::Infix(sign) | Operator::Postfix(sign) if formulas.names.text(sign).starts_with(char::is_alphabetic));
        if let Some(word) = word {
            let is_restriction = self.variant == Variant::Restricted
                && predication(formulas, self.stated.conclusion).is_none();
            return is_restriction || self.usage.categories.find(word).is_none();
        }
        match relation {
            Some(_) => {
                let is_defined_by_rules = own.1.is_some() && is_concluded(true);
                !is_like_conclusion && !is_defined_by_rules
            }
            None => is_said && !is_concluded(false),
        }
    }

    pub(super) fn condition(&mut self, written: Formula) -> Condition {
        if let Some(own) = condition(self.formulas, written) {
            let [left, right] =
                [own.left, own.right].map(|it| self.pattern(it, Position::Condition));
            let name = match (own.relation, self.formulas.operator(left)) {
                (Relation::InDomain | Relation::FreeIn, _) => Some(left),
                (Relation::Member, Some(Operator::Has)) => Some(self.formulas.parts(left)[0]),
                _ => None,
            };
            name.inspect(|&it| self.restrict(it, Sort::Variable));
            return Condition { left, right, ..own };
        }
        let (relation, left, right) = match predication(self.formulas, written) {
            Some([word, subject]) => {
                let of_letter = self
                    .formulas
                    .letter(subject)
                    .and_then(|it| self.usage.categories.restricting.get(base(it)));
                let is_value = matches!(*self.formulas.form(word), Form::Word(it) if self.formulas.names.text(it).starts_with("val"));
                let category =
                    of_letter.filter(|_| is_value && self.usage.categories.find(word).is_none());
                (
                    Relation::InCategory,
                    subject,
                    category.copied().unwrap_or(word),
                )
            }
            None => (Relation::Unknown, written, written),
        };
        Condition {
            relation,
            is_negated: false,
            left: self.pattern(left, Position::Condition),
            right: if relation == Relation::Unknown {
                self.formulas.context(&[])
            } else {
                right
            },
        }
    }
}
