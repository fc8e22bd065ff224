//! Whether the parts in which a step differs from a rule are understood.

use crate::conventions::Role;
use crate::systems::formula::{
    Judgement, NameParts, OTHER_FONT, is_context_name, occurring, print,
};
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

/// Whether two formulas differ in one letter, and in nothing else.
pub fn differ_in_one_letter(formulas: &Formulas, mut one: Formula, mut other: Formula) -> bool {
    while formulas.operator(one).is_some() && formulas.operator(one) == formulas.operator(other) {
        let pairs = formulas.parts(one).iter().zip(formulas.parts(other));
        let differing: Vec<_> = pairs.filter(|(own, its)| own != its).collect();
        let (&[(&own, &its)], true) = (
            &differing[..],
            formulas.parts(one).len() == formulas.parts(other).len(),
        ) else {
            return false;
        };
        [one, other] = [own, its];
    }
    formulas.letter(one).is_some() && formulas.letter(other).is_some()
}

/// A letter that is only taken to hold a variable, or a construct that may bind one.
pub fn hidden_variable(formulas: &Formulas, formula: Formula) -> Option<Formula> {
    let has_no_index = |part: Formula| {
        formulas
            .name(core(formulas, part))
            .is_some_and(|name| NameParts::of(name).index.is_none())
    };
    let mut parts = occurring(formulas, &[formula]).into_iter();
    parts.find(|&part| {
        formulas.operator(part) == Some(Operator::Holding) && has_no_index(part)
            || formulas.may_bind(part)
    })
}

/// `A^⊥` may be worked out by the laws of De Morgan.
fn is_dual(formulas: &Formulas, formula: Formula) -> bool {
    formulas.infix_sign(formula) == Some("^")
}

/// Whether a part has a letter for a context, as `Γ = A` and `Γ | Θ` have.
fn names_context(formulas: &Formulas, formula: Formula) -> bool {
    occurring(formulas, &[formula])
        .into_iter()
        .any(|part| formulas.name(part).is_some_and(is_context_name))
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
        // Under `∀x`, `φ` surely may hold `x`. Of `P`, the text may say that it does not.
        let is_schematic = is_holding
            && formulas
                .name(core(formulas, part))
                .map(NameParts::of)
                .is_some_and(|name| Role::SchematicFormula.has(name.base) || name.index.is_some());
        is_uninterpreted_notation(formulas, part) && !is_schematic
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

    /// Whether only the root has a letter, which may then name what the tree has built: `S : T` under `λy. t : R`.
    fn is_new_name(&self, formulas: &Formulas, part: Formula) -> bool {
        let (root, others) = self
            .derivation
            .lines
            .split_last()
            .expect("a tree has a root");
        let is_subject = formulas
            .entry(Judgement::subject(formulas, root.formula))
            .is_some_and(|[name, _]| name == part);
        is_subject
            && others
                .iter()
                .all(|line| !formulas.is_free(part, line.formula))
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
        // Many books define `¬A` as `A → ⊥`, and `↔` by `∧`.
        let is_defined_connective = formulas.plays(part, Role::Negation)
            && formulas.plays(other, Role::Implication)
            || formulas.plays(part, Role::Biconditional) && formulas.symbol(other) == Some("∧");
        // In `{x : A} Γ`, the braces only say what the rest is.
        let is_glossed = formulas.application(part).is_some()
            && formulas
                .symbol(formulas.head(part))
                .is_some_and(|signs| signs.starts_with('{'));
        let is_other_font = bare(part).is_some() && bare(part) == bare(other);
        self.is_marked(formulas, part)
            || names_context(formulas, part)
            || (may_be_defined || may_be_computed) && !is_inside
            || has_variables_hidden
            || is_other_font
            || is_defined_connective
            || is_dual(formulas, part)
            || is_glossed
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
        let shown = |formula: Formula| print(formulas, formula, &[]).replace(OTHER_FONT, "");
        if let Some(&member) = missing
            .iter()
            .find(|&&one| added.iter().any(|&other| shown(one) == shown(other)))
        {
            return Some(member);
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
        schema: &Schema,
        pattern: Formula,
        formula: Formula,
        doubtful: &mut Vec<Formula>,
    ) -> bool {
        let is_open = |part: Formula| {
            matches!(
                formulas.form(part),
                Form::Meta(_)
                    | Form::Node(
                        Operator::Substitution | Operator::Computed | Operator::Each,
                        _
                    )
            )
        };
        if is_open(pattern) || pattern == formula {
            return true;
        }
        if [pattern, formula]
            .iter()
            .any(|&part| formulas.operator(part) == Some(Operator::Context))
        {
            let members = formulas.members(formula);
            let is_listed = !formulas.members(pattern).into_iter().any(is_open)
                && !members.iter().any(|&member| {
                    names_context(formulas, member) || self.is_marked(formulas, member)
                });
            if is_listed && members.len() != formulas.members(pattern).len() {
                return false;
            }
            let mut patterns = formulas
                .members(pattern)
                .into_iter()
                .filter(|&own| !is_open(own));
            return patterns
                .all(|own| self.some_has_shape(formulas, schema, own, &members, doubtful));
        }
        let parts = [pattern, formula].map(|part| formulas.parts(part));
        if formulas.operator(pattern).is_some()
            && formulas.operator(pattern) == formulas.operator(formula)
            && parts[0].len() == parts[1].len()
        {
            let mut pairs = parts[0].iter().zip(parts[1]);
            return descend(|| {
                pairs.all(|(&pattern, &part)| {
                    self.may_have_shape(formulas, schema, pattern, part, doubtful)
                })
            });
        }
        let is_doubtful = self.may_stand_for(formulas, formula, pattern)
            && !names_context(formulas, formula)
            || !schema.is_understood() && is_uninterpreted_notation(formulas, pattern)
            || is_dual(formulas, pattern)
            || self.is_new_name(formulas, formula);
        if is_doubtful {
            doubtful.push(formula);
        }
        is_doubtful
    }

    /// The same for the one of some formulas that needs the fewest doubtful parts.
    fn some_has_shape(
        &self,
        formulas: &Formulas,
        schema: &Schema,
        pattern: Formula,
        choices: &[Formula],
        doubtful: &mut Vec<Formula>,
    ) -> bool {
        let needs = |&choice: &Formula| {
            let mut own = Vec::new();
            descend(|| self.may_have_shape(formulas, schema, pattern, choice, &mut own))
                .then_some(own)
        };
        let Some(fewest) = choices.iter().filter_map(needs).min_by_key(Vec::len) else {
            return false;
        };
        doubtful.extend(fewest);
        true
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
        // A side condition of the rule may be written in a way that is not recognised.
        let needed = needed.saturating_sub(schema.rule.conditions.len());
        if !(needed..=above.len()).contains(&schema.rule.premises.len())
            || !self.may_have_shape(
                formulas,
                schema,
                schema.rule.conclusion,
                lines[index].formula,
                &mut doubtful,
            )
        {
            return None;
        }
        let premises: Vec<Formula> = above.iter().map(|&line| lines[line].formula).collect();
        let mut patterns = schema.rule.premises.iter();
        patterns
            .all(|premise| {
                // A premise may lack what its rule adds to the context: nothing need be discharged.
                let subjects: Vec<Formula> = premises
                    .iter()
                    .map(|&line| Judgement::subject(formulas, line))
                    .collect();
                self.some_has_shape(formulas, schema, premise.formula, &premises, &mut doubtful)
                    || formulas.is_sequent(premise.formula)
                        && self.some_has_shape(
                            formulas,
                            schema,
                            Judgement::subject(formulas, premise.formula),
                            &subjects,
                            &mut doubtful,
                        )
            })
            .then_some(doubtful)
    }

    /// A marked part of some lines, wherever it stands.
    pub fn marked_in(&self, formulas: &Formulas, lines: &[Formula]) -> Option<Formula> {
        occurring(formulas, lines)
            .into_iter()
            .find(|&part| self.is_marked(formulas, part))
    }
}
