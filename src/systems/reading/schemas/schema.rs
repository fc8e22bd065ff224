//! One stated rule as the kernel takes it.

use super::letters::Letters;
use super::patterns::{Position, Rewriting, Variant};
use super::premises::conjuncts;
use super::usage::Usage;
use super::{eigenvariables, gaps, sorts};
use crate::systems::reading::declarations::Structure;
use crate::systems::reading::system::{Generality, Ground, Schema, Statement};
use crate::trusted::systems::{Contexts, Formula, Formulas, Premise, Rule};

/// A rule with all that is declared of it, and the roles of its letters.
pub struct Surveyed {
    pub statement: Statement,
    pub letters: Letters,
    pub is_natural: bool,
}

pub fn schema(
    formulas: &mut Formulas,
    surveyed: &Surveyed,
    usage: &Usage,
    structure: Structure,
    variant: Variant,
) -> Schema {
    let Statement {
        stated,
        origin,
        declarations,
    } = &surveyed.statement;
    let mut conditions: Vec<Formula> = stated
        .conditions
        .iter()
        .flat_map(|&written| conjuncts(formulas, written))
        .collect();
    let mut rewriting = Rewriting {
        formulas,
        usage,
        stated,
        variant,
        declarations,
        letters: &surveyed.letters,
        is_ordered: structure.contexts == Contexts::Sequences,
        names: Vec::new(),
        metavariables: Vec::new(),
    };
    let mut premises = Vec::new();
    for premise in &stated.premises {
        if rewriting.is_condition(premise, surveyed.is_natural) {
            conditions.push(premise.formula);
            continue;
        }
        let hypotheses = premise.hypotheses.iter();
        premises.push(Premise {
            hypotheses: hypotheses
                .map(|&line| rewriting.pattern(line, Position::Line))
                .collect(),
            formula: rewriting.pattern(premise.formula, Position::Line),
        });
    }
    let rule = Rule {
        premises,
        conclusion: rewriting.pattern(stated.conclusion, Position::Line),
        conditions: conditions
            .iter()
            .map(|&written| rewriting.condition(written))
            .collect(),
        metavariables: rewriting.metavariables,
        fresh: Vec::new(),
        contexts: structure.contexts,
        is_natural: surveyed.is_natural,
        grammar: usage.grammar.clone(),
    };
    let mut schema = Schema {
        rule,
        origin: origin.clone(),
        stated: stated.clone(),
        grounds: conditions.into_iter().map(Ground::Written).collect(),
        letters: rewriting.names,
        structure,
        declarations: declarations.clone(),
        has_uninterpreted_part: false,
        doubt: None,
        generality: Generality::Schema,
    };
    eigenvariables::add(formulas, &mut schema);
    sorts::add(formulas, &mut schema, usage);
    gaps::add(formulas, &mut schema, &surveyed.letters, usage);
    schema
}
