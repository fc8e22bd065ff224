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
    /// It has a context empty, or in parts, where the other has a letter of its own.
    Narrower,
    /// The two differ only in their letters.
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
    let mut keeps_contexts = true;
    let mut is_general = own.discharges() || !other.discharges();
    for (&value, metavariable) in values.iter().zip(&other.rule.metavariables) {
        let mut members = formulas.members(value);
        if is_context_name(formulas.names.text(metavariable.name)) {
            keeps_contexts &=
                members.len() == 1 && formulas.name(value).is_some_and(is_context_name);
            members.retain(|&member| !formulas.name(member).is_some_and(is_context_name));
        } else {
            is_general &= !occurring(formulas, &[value]).iter().any(is_structured);
        }
        is_general &= members.into_iter().all(|member| letters.insert(member));
    }
    match (is_general, keeps_contexts) {
        (true, true) => Relation::Same,
        (true, false) => Relation::Narrower,
        (false, _) => Relation::Instance,
    }
}

fn is_part_of_tree(schema: &Schema) -> bool {
    schema
        .origin
        .drawing
        .is_some_and(|drawing| drawing.is_part_of_tree)
}

fn by_stated_rule(formulas: &mut Formulas, schema: &Schema, other: &Schema) -> Generality {
    if other.origin.place == schema.origin.place || other.doubt.is_some() {
        return Generality::Schema;
    }
    let own = relation(formulas, schema, other);
    if matches!(own, Relation::Unrelated | Relation::Same)
        || relation(formulas, other, schema) != Relation::Unrelated && own == Relation::Narrower
    {
        return Generality::Schema;
    }
    // A later section may restrict `(λx. t) u` to `(λx. t) (λy. u)`, or `Γ ⊢ Δ` to `Γ ⊢`.
    let may_restrict = own == Relation::Narrower
        || schema.letters.len() > other.letters.len() && !is_part_of_tree(schema);
    if may_restrict {
        Generality::Restriction
    } else {
        Generality::Example
    }
}

fn generality<'s>(
    formulas: &mut Formulas,
    builtin: &mut Builtin,
    schema: &Schema,
    namesakes: impl Iterator<Item = &'s Schema>,
) -> Generality {
    let standard = builtin.namesakes(formulas, schema);
    let nearest = standard
        .iter()
        .map(|entry| relation(formulas, schema, entry.schema()))
        .max();
    let by_standard = match nearest {
        Some(Relation::Same) => return Generality::Schema,
        Some(Relation::Instance) if is_part_of_tree(schema) => Generality::Example,
        Some(Relation::Instance) => Generality::Restriction,
        _ => Generality::Schema,
    };
    namesakes
        .map(|other| by_stated_rule(formulas, schema, other))
        .fold(by_standard, Generality::max)
}

/// Whether a rule is one of our calculus under other letters, or a use of one in a derivation.
pub fn restates_figure_2(formulas: &mut Formulas, builtin: &mut Builtin, schema: &Schema) -> bool {
    let ours = builtin.figure_2(formulas, schema);
    match ours
        .iter()
        .map(|entry| relation(formulas, schema, entry.schema()))
        .max()
    {
        Some(Relation::Same) => true,
        Some(Relation::Narrower | Relation::Instance) => is_part_of_tree(schema),
        _ => false,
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
            let others = positions.iter().map(|&other| &system.schemas[other]);
            system.schemas[position].generality = generality(formulas, builtin, schema, others);
        }
    }
}
