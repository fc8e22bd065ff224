//! What a letter of a rule is kept for: a variable, a value, a member of a grammar, or perhaps just itself.

use super::grammar::VALUES;
use super::usage::Usage;
use crate::conventions::Role;
use crate::systems::formula::{
    Judgement, NameParts, Rank, occurrences, occurring, rank_of, subject_term,
};
use crate::systems::reading::declarations::{Declarations, Declared};
use crate::systems::reading::system::{Ground, Production, Schema, Stated};
use crate::trusted::systems::{Form, Formula, Formulas, Meta, Operator, Relation, Sort};

/// Whether the conventions give a letter a role that no constant has.
fn has_usual_sort(base: &str) -> bool {
    let roles = [
        Role::VariableLetter,
        Role::NumeralLetter,
        Role::IndexLetter,
        Role::ValueLetter,
        Role::ContextLetter,
    ];
    roles.iter().any(|role| role.has(base))
}

fn count_in(formulas: &Formulas, name: Formula, rule: &Stated) -> usize {
    let places = occurrences(formulas, &rule.all()).into_iter();
    places.filter(|&part| part == name).count()
}

/// The letters that a grammar lists as constructors: `Z` and `S` of `n ::= Z | S(n)`. One that has a
/// second place in some rule is a metavariable all the same, as `c` is in `c ⇓ c`.
pub fn constructors(formulas: &Formulas, grammar: &[Production], rules: &[&Stated]) -> Vec<String> {
    let written: Vec<Formula> = grammar
        .iter()
        .filter_map(|production| production.formula)
        .collect();
    let parts = occurring(formulas, &written);
    let mut constants = Vec::new();
    for &production in &written {
        let head = formulas.head(production);
        let Some(text) = formulas.letter(head) else {
            continue;
        };
        let base = NameParts::of(text).base;
        let is_category = grammar.iter().any(|other| other.category == base);
        let is_bound = parts
            .iter()
            .filter_map(|&part| formulas.binding(part))
            .any(|binding| binding.variable == head);
        let is_atom = Role::FormulaLetter.has(base) && !Role::ConstantLetter.has(base);
        let has_second_place = rules.iter().any(|rule| count_in(formulas, head, rule) > 1);
        if !(is_category || is_bound || is_atom || has_usual_sort(base) || has_second_place) {
            constants.push(text.to_owned());
        }
    }
    constants
}

/// The operands of a judgement about no program: `Z` of `Z even`, and `ε` and `0` of `len(ε) = 0`.
fn operands(formulas: &Formulas, judgement: Formula) -> Vec<Formula> {
    let mut operands = Vec::new();
    let mut pending = match formulas.infixed(judgement) {
        Some(equation) if equation.sign == "=" => formulas.parts(equation.left).to_vec(),
        _ => formulas.parts(judgement).to_vec(),
    };
    while let Some(part) = pending.pop() {
        match formulas.operator(part) {
            Some(Operator::Brackets(_)) => pending.extend(formulas.parts(part)),
            Some(Operator::Apply) if formulas.head(part) == formulas.head(judgement) => {
                pending.extend(formulas.parts(part))
            }
            _ => operands.push(part),
        }
    }
    operands
}

/// The letters of a drawn rule that may be constants, and the upright ones that are metavariables.
pub fn seen_in_drawing(
    formulas: &Formulas,
    stated: &Stated,
    usage: &Usage,
    is_natural: bool,
    declared: &Declarations,
) -> Declarations {
    let mut seen = Declarations::default();
    let judgement = Judgement::subject(formulas, stated.conclusion);
    let is_logic = is_natural
        || formulas.is_sequent(stated.conclusion)
            && Judgement::of(formulas, judgement).sign.is_none();
    let is_evaluation = formulas.plays(judgement, Role::Evaluation);
    let is_about_term = is_evaluation
        || formulas.typing(judgement).is_some()
        || formulas.plays(judgement, Role::Reduction)
        || formulas.infix_sign(judgement).and_then(rank_of) == Some(Rank::Judgement);
    let is_axiom = stated.premises.is_empty() && !is_logic;
    let has_falsity = Role::FalsityLetter
        .items()
        .iter()
        .any(|&letter| usage.operands.contains(letter) && Role::ConstantLetter.has(letter));
    let parts = occurring(formulas, &stated.lines());
    for &name in &parts {
        let Some(own) = formulas.name(name).map(NameParts::of) else {
            continue;
        };
        let is_settled = declared
            .letters
            .iter()
            .any(|(kind, letter)| *kind != Declared::Partial && letter == own.base);
        let is_upright = formulas.word(name).is_some()
            && own.base.len() == 1
            && own.base.starts_with(char::is_alphabetic);
        let is_head = parts.iter().any(|&part| {
            formulas
                .application(part)
                .is_some_and(|call| call.function == name)
        });
        if is_settled || formulas.letter(name).is_none() && !is_upright {
            continue;
        }
        let is_known =
            usage.variables.contains(own.base) || usage.categories.declared.contains_key(own.base);
        if is_upright && !is_known {
            let is_bound = parts
                .iter()
                .filter_map(|&part| formulas.binding(part))
                .any(|binding| binding.variable == name);
            if is_bound || usage.subjects.contains(own.base) {
                seen.add(Declared::Metavariable, own.base);
            } else if !is_head {
                seen.add(Declared::Undecided, own.base);
            }
            continue;
        }
        let is_single = count_in(formulas, name, stated) == 1;
        let has_no_evidence =
            !is_known && !usage.passed_on.contains(own.base) && own.index.is_none();
        let gives_anything = match is_about_term {
            true => {
                subject_term(formulas, judgement) == Some(name)
                    && (is_single
                        || is_evaluation
                            && formulas
                                .zones(stated.conclusion)
                                .iter()
                                .all(|&zone| !formulas.is_free(name, zone)))
            }
            false => is_single && has_no_evidence && operands(formulas, judgement).contains(&name),
        };
        let is_usual_constant =
            Role::ConstantLetter.has(own.base) || Role::TruthLetter.has(own.base) && has_falsity;
        let is_in_condition = stated
            .conditions
            .iter()
            .any(|&condition| formulas.is_free(name, condition));
        let may_be_constant = is_axiom && gives_anything && !is_in_condition
            || is_usual_constant && has_no_evidence && !is_logic;
        let is_constructor = formulas.letter(name).is_some() && !usage.operands.contains(own.base);
        if may_be_constant && !is_constructor && !Role::ContextLetter.has(own.base) {
            seen.add(Declared::Undecided, own.base);
        }
    }
    seen
}

/// Whether a metavariable is all or a part of the term that an axiom is about, as `x` is in `⟨x, σ⟩ ⇓ σ(x)`.
fn is_looked_at(formulas: &Formulas, schema: &Schema, meta: Formula) -> bool {
    let rule = &schema.rule;
    let is_equation =
        formulas.infix_sign(Judgement::subject(formulas, rule.conclusion)) == Some("=");
    let Some(subject) = subject_term(formulas, rule.conclusion) else {
        return false;
    };
    let is_in_subject = subject == meta && !is_equation || formulas.parts(subject).contains(&meta);
    rule.premises.is_empty() && !rule.is_natural && is_in_subject
}

/// Whether an axiom evaluates a metavariable to itself, or substitutes it: `v ⇓ v`, `(λx. t) v → t[v/x]`.
fn is_used_as_value(formulas: &Formulas, schema: &Schema, meta: Formula) -> bool {
    let conclusion = schema.rule.conclusion;
    let is_evaluated = formulas.plays(Judgement::subject(formulas, conclusion), Role::Evaluation)
        && subject_term(formulas, conclusion) == Some(meta);
    let mut substitutions = occurring(formulas, &[conclusion])
        .into_iter()
        .filter_map(|part| formulas.substitution(part));
    let is_unconditional = schema.rule.premises.is_empty() && schema.rule.conditions.is_empty();
    is_unconditional
        && (is_evaluated || substitutions.any(|substitution| substitution.value == meta))
}

/// Gives each metavariable that is no numeral and no variable what its letter is kept for.
pub fn add(formulas: &mut Formulas, schema: &mut Schema, usage: &Usage) {
    for (index, letter) in schema.letters.clone().into_iter().enumerate() {
        if schema.rule.metavariables[index].sort > Sort::Single {
            continue;
        }
        let meta = formulas.add(Form::Meta(Meta(index)));
        let name = formulas.base(letter).unwrap_or_default().to_owned();
        let is_undecided = schema.declarations.has(Declared::Undecided, &name);
        let own_grammar = usage.categories.declared.get(&name).copied();
        let category = if is_undecided {
            own_grammar
        } else {
            usage.categories.restriction(&name)
        };
        if Role::VariableLetter.has(&name)
            && usage.variables.contains(&name)
            && is_looked_at(formulas, schema, meta)
        {
            schema.rule.metavariables[index].sort = Sort::Variable;
        } else if let Some(category) = category {
            schema.add_condition(Relation::InCategory, [meta, category], Ground::Category);
        } else if name == "v" && is_used_as_value(formulas, schema, meta) {
            schema.add_condition(
                Relation::InCategory,
                [meta, formulas.named_word(VALUES)],
                Ground::Category,
            );
        } else if is_undecided {
            schema.add_condition(Relation::Itself, [meta, letter], Ground::UndecidedSort);
        }
    }
}
