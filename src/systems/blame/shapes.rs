//! How much the shape of a tree, or of a rule, says.

use crate::conventions::Role;
use crate::systems::formula::{Judgement, Vocabulary, is_connective, occurring};
use crate::systems::reading::{Derivation, Entry, RuleSet, Schema};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};

/// Whether the lines of a tree are formulas of a logic. `1 + 2 → 3` is none, though it has an arrow.
pub(super) fn is_logic(formulas: &Formulas, derivation: &Derivation) -> bool {
    let judgement = Judgement::of(formulas, derivation.root);
    let is_sequent = judgement.turnstile.is_some() && judgement.sign.is_none();
    let mut has_connective = false;
    let mut is_propositional = true;
    for part in occurring(formulas, &derivation.formulas()) {
        let text = |name| formulas.names.text(name);
        match *formulas.form(part) {
            Form::Letter(_)
            | Form::Node(
                Operator::Context | Operator::Sequent(_) | Operator::Holding | Operator::Replaced,
                _,
            ) => {}
            Form::Word(sign)
            | Form::Node(
                Operator::Infix(sign) | Operator::Prefix(sign) | Operator::Binder(sign),
                _,
            ) if is_connective(text(sign)) => has_connective = true,
            Form::Node(Operator::Infix(sign) | Operator::Prefix(sign), _)
                if is_sequent
                    && (Role::LinearSign.has_stem(text(sign))
                        || Role::Modality.has_stem(text(sign))) =>
            {
                has_connective = true
            }
            Form::Node(Operator::Infix(sign), _) if Role::Implication.has(text(sign)) => {}
            Form::Node(
                Operator::Binder(_) | Operator::Keywords(_) | Operator::MapsTo | Operator::Has,
                _,
            ) => return false,
            _ => is_propositional = false,
        }
    }
    has_connective || is_propositional
}

pub(super) fn is_linear(entry: &Entry) -> bool {
    entry.is_standard() && entry.source.name() == "linear"
}

/// Whether a tree with these symbols may be blamed in a standard system. A sum of terms with
/// scalars is no tree of `stlc`, and a reduction is no implication.
pub(super) fn fits(set: &RuleSet, tree: &Vocabulary, is_logic: bool) -> bool {
    let is_unknown = |sign: &&str| !set.vocabulary.has(sign);
    if set.vocabulary.has(":") {
        return !tree.operators().any(|sign| is_unknown(&sign));
    }
    let has_linear_sign = tree.operators().any(|sign| Role::LinearSign.has_stem(sign));
    let has_other_connective = tree
        .operators()
        .filter(is_unknown)
        .any(|sign| is_connective(sign) || Role::LinearSign.has_stem(sign));
    is_logic && !has_other_connective && (has_linear_sign || !set.vocabulary.has("⊗"))
}

/// Whether so many steps would be one metavariable away from a rule that it says nothing of this one.
pub(super) fn is_shapeless(formulas: &Formulas, schema: &Schema, is_logic: bool) -> bool {
    let rule = &schema.rule;
    let bare_premises = rule
        .premises
        .iter()
        .filter(|it| is_bare(formulas, it.formula))
        .count();
    let has_bare_conclusion = is_bare(formulas, rule.conclusion);
    match rule.premises.len() {
        0 => has_bare_conclusion && is_logic,
        1 if is_logic => bare_premises == 1 || has_bare_conclusion,
        count => bare_premises == count && has_bare_conclusion,
    }
}

/// Whether a line of a rule has nothing but metavariables around the sign of its judgement.
fn is_bare(formulas: &Formulas, line: Formula) -> bool {
    let is_frame = matches!(
        formulas.operator(line),
        Some(Operator::Sequent(_) | Operator::Context)
    ) || Judgement::of(formulas, line).sign.is_some();
    match formulas.form(line) {
        Form::Meta(_) | Form::Node(Operator::Substitution, _) => true,
        _ => {
            is_frame
                && formulas
                    .parts(line)
                    .iter()
                    .all(|&it| descend(|| is_bare(formulas, it)))
        }
    }
}

pub(super) fn concludes_anything(formulas: &Formulas, schema: &Schema) -> bool {
    is_bare(
        formulas,
        Judgement::subject(formulas, schema.rule.conclusion),
    )
}
