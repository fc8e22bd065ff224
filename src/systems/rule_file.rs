//! A file of rules by itself: whether it can be read, and what it states.

use super::blame::statement;
use super::formula::Ranking;
use super::reading::{RuleFile, compile, listing};
use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::systems::Formulas;
use hashbrown::HashSet;

pub struct ListedRule {
    pub name: String,
    pub line: usize,
    pub shows: String,
}

/// Its rules, and the whole as the kernel gets it.
pub fn read_rule_file(input: &Input) -> Result<(Vec<ListedRule>, String), Diagnostic> {
    let mut formulas = Formulas::with_arithmetic();
    let mut rules: Vec<ListedRule> = Vec::new();
    let mut listings = Vec::new();
    for file in RuleFile::read(input)? {
        let mut ranking = Ranking::default();
        file.declare_groupings(&mut ranking)?;
        let words: HashSet<String> = file.relation_words().collect();
        let statements = file.statements(&mut formulas, &ranking, &words)?;
        let system = compile(&mut formulas, statements, true);
        for schema in &system.schemas {
            let origin = &schema.origin;
            rules.push(ListedRule {
                name: origin.listed_name(),
                line: origin.place.line,
                shows: statement(&formulas, schema),
            });
        }
        listings.push(listing(
            &mut formulas,
            &system,
            &ranking,
            &words,
            &file.arrows,
        ));
    }
    rules.dedup_by_key(|rule| rule.line);
    Ok((rules, listings.join("\nnew system\n")))
}
