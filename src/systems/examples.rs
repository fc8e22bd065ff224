//! Telling a drawn rule from one use of a rule: `[p ∧ q] … p` over `p ∧ q → p` is called `→I`, and is not that rule.

use super::builtin::{Builtin, as_step};
use super::formula::{Judgement, is_context_name, occurring};
use super::reading::{Generality, Schema, System};
use crate::trusted::systems::{Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

/// How a stated rule stands to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Unrelated,
    Instance,
    /// The two differ only in their letters and in their contexts.
    Same,
}

fn relation(formulas: &mut Formulas, own: &Schema, other: &Schema) -> Relation {
    let Some(values) = as_step(own).values_under(formulas, &other.rule) else {
        return Relation::Unrelated;
    };
    let is_structured = |&part: &Formula| {
        !matches!(
            formulas.operator(part),
            None | Some(Operator::Apply | Operator::Replaced)
        )
    };
    let mut letters = HashSet::new();
    let mut is_general = own.discharges() || !other.discharges();
    for (&value, metavariable) in values.iter().zip(&other.rule.metavariables) {
        let mut members = formulas.members(value);
        if is_context_name(formulas.names.text(metavariable.name)) {
            members.retain(|&member| !formulas.name(member).is_some_and(is_context_name));
        } else {
            is_general &= !occurring(formulas, &[value]).iter().any(is_structured);
        }
        is_general &= members.into_iter().all(|member| letters.insert(member));
    }
    if is_general {
        Relation::Same
    } else {
        Relation::Instance
    }
}

fn by_standard_rules(
    formulas: &mut Formulas,
    builtin: &mut Builtin,
    schema: &Schema,
) -> Generality {
    let namesakes = builtin.namesakes(formulas, schema);
    let nearest = namesakes
        .iter()
        .map(|entry| relation(formulas, schema, entry.schema()))
        .max();
    match (nearest, schema.origin.drawing) {
        (Some(Relation::Instance), Some(drawing)) if drawing.is_part_of_tree => Generality::Example,
        (Some(Relation::Instance), _) => Generality::Restriction,
        _ => Generality::Schema,
    }
}

fn by_stated_rule(formulas: &mut Formulas, schema: &Schema, other: &Schema) -> Generality {
    let is_other_rule = other.origin.place != schema.origin.place && other.doubt.is_none();
    if !is_other_rule
        || relation(formulas, schema, other) != Relation::Instance
        || relation(formulas, other, schema) == Relation::Instance
    {
        return Generality::Schema;
    }
    // A later section may restrict `(λx. t) u` to `(λx. t) (λy. u)`.
    let has_more_letters = schema.letters.len() > other.letters.len();
    let is_part_of_tree = schema
        .origin
        .drawing
        .is_some_and(|drawing| drawing.is_part_of_tree);
    if has_more_letters && !is_part_of_tree {
        Generality::Restriction
    } else {
        Generality::Example
    }
}

/// Sets the generality of each drawn rule that has a name.
pub fn mark(formulas: &mut Formulas, builtin: &mut Builtin, system: &mut System) {
    let mut namesakes: HashMap<(Vec<String>, Judgement), Vec<usize>> = HashMap::new();
    for (position, schema) in system.schemas.iter().enumerate() {
        if let Some(name) = schema.origin.labels.iter().find(|label| !label.is_empty()) {
            let judgement = Judgement::of(formulas, schema.stated.conclusion);
            namesakes
                .entry((name.words().to_vec(), judgement))
                .or_default()
                .push(position);
        }
    }
    for positions in namesakes.values() {
        for &position in positions {
            let schema = &system.schemas[position];
            if schema.origin.is_vouched_for {
                continue;
            }
            let mut generality = by_standard_rules(formulas, builtin, schema);
            for other in positions.iter().map(|&other| &system.schemas[other]) {
                generality = generality.max(by_stated_rule(formulas, schema, other));
            }
            system.schemas[position].generality = generality;
        }
    }
}
