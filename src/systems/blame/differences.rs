//! Whether the parts in which a step differs from a rule are understood.

use crate::systems::formula::{NameParts, OTHER_FONT, is_context_name, occurring};
use crate::systems::reading::{Derivation, RuleSet, Schema, is_uninterpreted_notation};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Line, Operator};

/// What is known of the names of one tree.
pub struct Understanding<'u> {
    pub derivation: &'u Derivation,
    pub rule_sets: &'u [RuleSet],
}

/// The members of one context that another lacks.
pub fn lacking(formulas: &mut Formulas, one: Formula, other: Formula) -> Vec<Formula> {
    let others: hashbrown::HashSet<Formula> = formulas
        .members(other)
        .into_iter()
        .map(|member| formulas.normal(member, Contexts::Sets))
        .collect();
    let mut members = formulas.members(one);
    members.retain(|&member| !others.contains(&formulas.normal(member, Contexts::Sets)));
    members
}

fn names_context(formulas: &Formulas, formula: Formula) -> bool {
    formulas
        .name(formulas.head(formula))
        .is_some_and(is_context_name)
}

/// The name that `φ(x)`, `φ[t/x]` and `φ` all start with.
fn core(formulas: &Formulas, mut formula: Formula) -> Formula {
    while let (Some(Operator::Holding | Operator::Replaced | Operator::Apply), [first, ..]) =
        (formulas.operator(formula), formulas.parts(formula))
    {
        formula = *first;
    }
    formula
}

impl Understanding<'_> {
    /// Whether the reader took the outermost construct letter for letter, and its author may mean more.
    fn is_marked(&self, formulas: &Formulas, part: Formula) -> bool {
        let is_holding = formulas.operator(part) == Some(Operator::Holding);
        is_uninterpreted_notation(formulas, part) && !is_holding
            || self.derivation.abbreviations.contains(&formulas.head(part))
    }

    /// A word that no rule has may be defined in the text: `Nat` as `μX. 1 + X`, or `max(a, b)`.
    fn has_unknown_head(&self, formulas: &Formulas, part: Formula) -> bool {
        let is_unknown = |word: &str| {
            word.starts_with(char::is_alphabetic)
                && !self.rule_sets.iter().any(|set| set.vocabulary.has(word))
        };
        formulas.word(formulas.head(part)).is_some_and(is_unknown)
    }

    /// Whether a part may be another way to write one with another outermost construct.
    fn may_stand_for(&self, formulas: &Formulas, part: Formula, other: Formula) -> bool {
        let is_compound = formulas.operator(other).is_some();
        let may_be_defined = self.has_unknown_head(formulas, part)
            && (is_compound || formulas.operator(part).is_some());
        // `2` may be `S(S(0))` or `1 + 1`.
        let may_be_computed = formulas.is_number(part)
            && (formulas.is_arithmetic(other) || formulas.application(other).is_some());
        let is_inside = is_compound && occurring(formulas, &[other]).contains(&part);
        let has_variables_hidden = formulas.operator(part) == Some(Operator::Holding)
            && core(formulas, part) == core(formulas, other);
        let bare = |name: Formula| {
            formulas
                .name(name)
                .map(|text| text.trim_end_matches(OTHER_FONT))
        };
        let is_other_font = bare(part).is_some() && bare(part) == bare(other);
        self.is_marked(formulas, part)
            || names_context(formulas, part)
            || (may_be_defined || may_be_computed) && !is_inside
            || has_variables_hidden
            || is_other_font
    }

    /// A part in which two formulas differ, and that may mean the same as its counterpart all the same.
    pub fn doubtful_difference(
        &self,
        formulas: &mut Formulas,
        one: Formula,
        other: Formula,
    ) -> Option<Formula> {
        if formulas.are_same(one, other, Contexts::Sets) {
            return None;
        }
        let operators = [one, other].map(|part| formulas.operator(part));
        if operators.contains(&Some(Operator::Context)) {
            return self.doubtful_member(formulas, one, other);
        }
        let parts = [one, other].map(|part| formulas.parts(part).to_vec());
        if operators[0].is_some()
            && operators[0] == operators[1]
            && parts[0].len() == parts[1].len()
        {
            if matches!(operators[0], Some(Operator::Replaced)) {
                return Some(one);
            }
            let mut pairs = parts[0].iter().zip(&parts[1]);
            return descend(|| {
                pairs.find_map(|(&one, &other)| self.doubtful_difference(formulas, one, other))
            });
        }
        let orders = [[one, other], [other, one]];
        orders
            .into_iter()
            .find(|&[part, other]| self.may_stand_for(formulas, part, other))
            .map(|[part, _]| part)
    }

    fn doubtful_member(
        &self,
        formulas: &mut Formulas,
        one: Formula,
        other: Formula,
    ) -> Option<Formula> {
        let missing = lacking(formulas, one, other);
        let added = lacking(formulas, other, one);
        if let (&[one], &[other]) = (&missing[..], &added[..]) {
            return descend(|| self.doubtful_difference(formulas, one, other));
        }
        let mut members = missing.into_iter().chain(added);
        members.find(|&member| {
            self.is_marked(formulas, member)
                || names_context(formulas, member)
                || self.has_unknown_head(formulas, member)
        })
    }

    /// Whether a formula has the operators of a pattern wherever both are understood. The parts that are not are added.
    fn may_have_shape(
        &self,
        formulas: &Formulas,
        pattern: Formula,
        formula: Formula,
        doubtful: &mut Vec<Formula>,
    ) -> bool {
        let is_open = |part: Formula| {
            matches!(
                formulas.form(part),
                Form::Meta(_)
                    | Form::Node(
                        Operator::Context
                            | Operator::Substitution
                            | Operator::Computed
                            | Operator::Each,
                        _
                    )
            )
        };
        if is_open(pattern) || is_open(formula) || pattern == formula {
            return true;
        }
        let parts = [pattern, formula].map(|part| formulas.parts(part));
        if formulas.operator(pattern).is_some()
            && formulas.operator(pattern) == formulas.operator(formula)
            && parts[0].len() == parts[1].len()
        {
            let mut pairs = parts[0].iter().zip(parts[1]);
            return descend(|| {
                pairs
                    .all(|(&pattern, &part)| self.may_have_shape(formulas, pattern, part, doubtful))
            });
        }
        let has_index = formulas
            .name(pattern)
            .is_some_and(|name| NameParts::of(name).index.is_some());
        let is_doubtful = self.may_stand_for(formulas, formula, pattern)
            && !names_context(formulas, formula)
            || is_uninterpreted_notation(formulas, pattern)
            || has_index;
        if is_doubtful {
            doubtful.push(formula);
        }
        is_doubtful
    }

    /// The doubtful parts on which it rests that a step may have the shape of a rule. `None` if it has surely another.
    pub fn shape_rests_on(
        &self,
        formulas: &Formulas,
        schema: &Schema,
        index: usize,
    ) -> Option<Vec<Formula>> {
        let lines: &[Line] = &self.derivation.lines;
        let above = &lines[index].above;
        let needed = above
            .iter()
            .filter(|&&line| lines[line].condition.is_none())
            .count();
        let mut doubtful = Vec::new();
        if !(needed..=above.len()).contains(&schema.rule.premises.len())
            || !self.may_have_shape(
                formulas,
                schema.rule.conclusion,
                lines[index].formula,
                &mut doubtful,
            )
        {
            return None;
        }
        for premise in &schema.rule.premises {
            let of_line = |&line: &usize| {
                let mut own = Vec::new();
                self.may_have_shape(formulas, premise.formula, lines[line].formula, &mut own)
                    .then_some(own)
            };
            doubtful.extend(above.iter().filter_map(of_line).min_by_key(Vec::len)?);
        }
        Some(doubtful)
    }

    /// A marked part of some lines, wherever it stands.
    pub fn marked_in(&self, formulas: &Formulas, lines: &[Formula]) -> Option<Formula> {
        occurring(formulas, lines)
            .into_iter()
            .find(|&part| self.is_marked(formulas, part))
    }
}
