//! Telling the side conditions of a rule from its premises.

use super::patterns::{Position, Rewriting, Variant};
use super::usage::Heading;
use crate::systems::formula::occurring;
use crate::systems::reading::conditions::{condition, predication, unknown};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Condition, Formula, Formulas, Operator, Premise, Relation, Sort};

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
        let word = predication(formulas, premise.formula).map(|[word, _]| word);
        let relation = condition(formulas, premise.formula).map(|condition| condition.relation);
        let (Some(own), []) = (
            Heading::of(formulas, premise.formula),
            &premise.hypotheses[..],
        ) else {
            return false;
        };
        let is_freshness = word.is_some_and(|word| formulas.word(word) == Some("fresh"));
        let is_about_variable =
            is_freshness || matches!(relation, Some(Relation::FreeIn | Relation::InDomain));
        if is_about_variable || is_natural {
            return is_about_variable;
        }
        let concluded = &self.usage.concluded;
        if let Some(word) = word {
            let is_restriction = self.variant == Variant::Restricted
                && predication(formulas, self.stated.conclusion).is_none();
            return is_restriction || self.usage.categories.find(word).is_none();
        }
        if relation.is_some() {
            let is_like_conclusion =
                formulas.operator(self.stated.conclusion) == Some(own.operator);
            let is_defined_by_rules = own.word.is_some() && concluded.contains(&own);
            return !is_like_conclusion && !is_defined_by_rules;
        }
        // `n is prime` and `m divides n`, unless rules conclude such lines.
        let has_word_sign = formulas
            .symbol(premise.formula)
            .is_some_and(|sign| sign.starts_with(char::is_alphabetic));
        let has_word = occurring(formulas, &[premise.formula])
            .into_iter()
            .any(|part| formulas.word(part).is_some());
        let is_said = match own.operator {
            Operator::Infix(_) | Operator::Postfix(_) => has_word_sign,
            operator => operator == Operator::Apply && has_word,
        };
        is_said
            && !concluded
                .iter()
                .any(|heading| heading.operator == own.operator)
    }

    pub(super) fn condition(&mut self, written: Formula) -> Condition {
        if let Some(own) = condition(self.formulas, written) {
            let left = self.pattern(own.left, Position::Condition);
            let right = self.pattern(own.right, Position::Condition);
            match (own.relation, self.formulas.typing(left)) {
                (Relation::InDomain | Relation::FreeIn, _) => self.restrict(left, Sort::Variable),
                (Relation::Member, Some(entry)) => self.restrict(entry.term, Sort::Variable),
                _ => {}
            }
            return Condition { left, right, ..own };
        }
        if let Some([word, subject]) = predication(self.formulas, written)
            && let Some(category) = self.category_named(word, subject)
        {
            return Condition {
                relation: Relation::InCategory,
                is_negated: false,
                left: self.pattern(subject, Position::Condition),
                right: category,
            };
        }
        let about = self.pattern(written, Position::Condition);
        unknown(self.formulas, about)
    }

    /// The category that `v value` speaks of: one that rules define, or else the grammar of `v`.
    fn category_named(&self, word: Formula, subject: Formula) -> Option<Formula> {
        let categories = &self.usage.categories;
        let text = self.formulas.word(word)?;
        if categories.find(word).is_some() || text == "fresh" {
            return Some(word);
        }
        let letter = self.formulas.base(subject)?;
        if text.starts_with("val") {
            categories.restriction(letter)
        } else {
            None
        }
    }
}
