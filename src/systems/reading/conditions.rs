//! The side condition that a formula states, if it is one.

use crate::conventions::Role;
use crate::systems::formula::stem;
use crate::trusted::systems::{Condition, Form, Formula, Formulas, Operator, Relation};

fn word_of(formulas: &Formulas, formula: Formula) -> Option<String> {
    match *formulas.form(formula) {
        Form::Word(name) => Some(formulas.names.text(name).to_lowercase()),
        _ => None,
    }
}

/// The arguments of a call to one of some functions, or of a union of such calls, as a context.
fn arguments_of(formulas: &mut Formulas, formula: Formula, functions: Role) -> Option<Formula> {
    let mut arguments = Vec::new();
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        match (formulas.operator(part)?, formulas.parts(part)) {
            (Operator::Infix(sign), parts) if formulas.names.text(sign) == "∪" => {
                pending.extend(parts)
            }
            (Operator::Apply, &[function, argument])
                if functions.has(&word_of(formulas, function)?) =>
            {
                match formulas.operator(argument) {
                    Some(Operator::Brackets(_)) => arguments.extend(formulas.parts(argument)),
                    _ => arguments.push(argument),
                }
            }
            _ => return None,
        }
    }
    Some(formulas.context(&arguments))
}

/// `{1, 2}` as the list of its members.
fn listed(formulas: &mut Formulas, set: Formula) -> Formula {
    let members = formulas.parts(set).to_vec();
    match formulas.symbol(set) {
        Some("{}")
            if members
                .iter()
                .all(|&member| formulas.operator(member) != Some(Operator::Context)) =>
        {
            formulas.context(&members)
        }
        _ => set,
    }
}

/// A condition that nothing decides, about the letters of a formula.
pub fn unknown(formulas: &mut Formulas, about: Formula) -> Condition {
    Condition {
        relation: Relation::Unknown,
        is_negated: false,
        left: about,
        right: formulas.context(&[]),
    }
}

fn membership(
    formulas: &mut Formulas,
    left: Formula,
    set: Formula,
) -> (Relation, bool, Formula, Formula) {
    if let Some(map) = arguments_of(formulas, set, Role::Domain) {
        return (Relation::InDomain, false, left, map);
    }
    if let Some(scope) = arguments_of(formulas, set, Role::FreeVariables) {
        return (Relation::FreeIn, false, left, scope);
    }
    match formulas.word(set) {
        Some("ℕ") => (
            Relation::Less,
            true,
            left,
            formulas.add(Form::Number(0.into())),
        ),
        // Only an integer has a product that lvec can compute.
        Some("ℤ") => {
            let times = Operator::Infix(formulas.names.intern("×"));
            let one = formulas.add(Form::Number(1.into()));
            (
                Relation::Equal,
                false,
                formulas.node(times, &[left, one]),
                left,
            )
        }
        _ => (Relation::Member, false, left, listed(formulas, set)),
    }
}

/// The word and the subject of `v value` or `value(v)`.
pub fn predication(formulas: &mut Formulas, formula: Formula) -> Option<[Formula; 2]> {
    match (formulas.operator(formula)?, formulas.parts(formula)) {
        (Operator::Postfix(word), &[subject])
            if stem(formulas.names.text(word)).is_alphabetic() =>
        {
            Some([formulas.add(Form::Word(word)), subject])
        }
        (Operator::Apply, &[word, subject]) if matches!(formulas.form(word), Form::Word(_)) => {
            Some([word, subject])
        }
        _ => None,
    }
}

/// `None` unless its sign is one of those that lvec decides.
pub fn condition(formulas: &mut Formulas, formula: Formula) -> Option<Condition> {
    let (Operator::Infix(sign), &[left, right]) =
        (formulas.operator(formula)?, formulas.parts(formula))
    else {
        return None;
    };
    let sign = formulas.names.text(sign).to_owned();
    let (relation, is_negated, left, right) = match &*sign {
        "=" | "≠" => (Relation::Equal, false, left, right),
        "<" | "≥" => (Relation::Less, false, left, right),
        ">" | "≤" => (Relation::Less, false, right, left),
        "⊆" => (
            Relation::Included,
            false,
            listed(formulas, left),
            listed(formulas, right),
        ),
        "∈" | "∉" => membership(formulas, left, right),
        "∋" | "∌" => membership(formulas, right, left),
        "⊇" => (
            Relation::Included,
            false,
            listed(formulas, right),
            listed(formulas, left),
        ),
        _ => return None,
    };
    Some(Condition {
        relation,
        is_negated: is_negated != matches!(&*sign, "≠" | "≥" | "≤" | "∉" | "∌"),
        left,
        right,
    })
}
