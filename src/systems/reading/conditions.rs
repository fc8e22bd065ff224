//! The side condition that a formula states, if it is one.

use crate::systems::formula::stem;
use crate::trusted::systems::{Condition, Form, Formula, Formulas, Operator, Relation};

const DOMAINS: [&str; 3] = ["dom", "domain", "keys"];
const FREE_VARIABLES: [&str; 7] = ["fv", "ftv", "free", "vl", "vars", "tv", "freevars"];

fn word_of(formulas: &Formulas, formula: Formula) -> Option<String> {
    match *formulas.form(formula) {
        Form::Word(name) => Some(formulas.names.text(name).to_lowercase()),
        _ => None,
    }
}

/// The arguments of a call to one of some functions, or of a union of such calls, as a context.
fn arguments_of(formulas: &mut Formulas, formula: Formula, functions: &[&str]) -> Option<Formula> {
    let mut arguments = Vec::new();
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        match (formulas.operator(part)?, formulas.parts(part)) {
            (Operator::Infix(sign), parts) if formulas.names.text(sign) == "∪" => {
                pending.extend(parts)
            }
            (Operator::Apply, &[function, argument])
                if functions.contains(&&*word_of(formulas, function)?) =>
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

fn membership(
    formulas: &mut Formulas,
    left: Formula,
    set: Formula,
) -> (Relation, bool, Formula, Formula) {
    if let Some(map) = arguments_of(formulas, set, &DOMAINS) {
        return (Relation::InDomain, false, left, map);
    }
    if let Some(scope) = arguments_of(formulas, set, &FREE_VARIABLES) {
        return (Relation::FreeIn, false, left, scope);
    }
    match word_of(formulas, set).as_deref() {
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
        _ => (Relation::Member, false, left, set),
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
        "⊆" => (Relation::Included, false, left, right),
        "∈" | "∉" => membership(formulas, left, right),
        "∋" | "∌" => membership(formulas, right, left),
        "⊇" => (Relation::Included, false, right, left),
        _ => return None,
    };
    Some(Condition {
        relation,
        is_negated: is_negated != matches!(&*sign, "≠" | "≥" | "≤" | "∉" | "∌"),
        left,
        right,
    })
}
