//! One stated rule as the kernel takes it.

use super::implicit;
use super::patterns::{Position, Rewriting, Variant};
use super::premises::conjuncts;
use super::usage::Usage;
use crate::systems::reading::system::{Origin, Schema, Stated};
use crate::trusted::systems::{Contexts, Formula, Formulas, Premise, Rule};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

pub fn schema(
    formulas: &mut Formulas,
    stated: &Stated,
    origin: &Rc<Origin>,
    usage: &Usage,
    variant: Variant,
) -> Schema {
    let is_natural = usage.is_natural(formulas, stated);
    let mut conditions: Vec<Formula> = stated
        .conditions
        .iter()
        .flat_map(|&it| conjuncts(formulas, it))
        .collect();
    let mut rewriting = Rewriting {
        formulas,
        usage,
        stated,
        variant,
        contexts: HashSet::new(),
        redundant: HashSet::new(),
        predicates: HashMap::new(),
        bound: HashSet::new(),
        metas: HashMap::new(),
        metavariables: Vec::new(),
    };
    rewriting.survey();
    let mut premises = Vec::new();
    for premise in &stated.premises {
        if rewriting.is_condition(premise, is_natural) {
            conditions.push(premise.formula);
            continue;
        }
        premises.push(Premise {
            hypotheses: premise
                .hypotheses
                .iter()
                .map(|&it| rewriting.pattern(it, Position::Line))
                .collect(),
            formula: rewriting.pattern(premise.formula, Position::Line),
        });
    }
    let rule = Rule {
        premises,
        conclusion: rewriting.pattern(stated.conclusion, Position::Line),
        conditions: conditions
            .iter()
            .map(|&it| rewriting.condition(it))
            .collect(),
        metavariables: rewriting.metavariables,
        fresh: Vec::new(),
        contexts: Contexts::Sets,
        is_natural,
        grammar: usage.grammar.clone(),
    };
    let mut schema = Schema {
        rule,
        origin: origin.clone(),
        stated: stated.clone(),
        conditions,
    };
    implicit::add_conditions(formulas, &mut schema, usage);
    schema
}
