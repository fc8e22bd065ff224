//! From stated rules to those of the kernel: which letters are metavariables, and what each stands for.
//!
//! In `⟨x, σ⟩ ⇓ n` under `σ(x) = n`, the premise is a condition and `x` stands for a variable. `usage` gathers what
//! all the rules of one source say of their letters, and `schema` rewrites one rule. `eigenvariables`,
//! `sorts` and `gaps` add the conditions that authors leave to their prose.

mod eigenvariables;
mod gaps;
mod grammar;
mod letters;
mod patterns;
mod premises;
mod productions;
mod schema;
mod sorts;
mod spellings;
mod structure;
mod usage;

pub use productions::productions;

use super::declarations::{Declarations, Declared};
use super::doubts::doubt;
use super::replacements::with_updates;
use super::system::{Schema, Stated, Statement, Statements, System};
use crate::systems::formula::{Judgement, occurring};
use crate::trusted::systems::{Formula, Formulas};
use hashbrown::HashMap;
use letters::Letters;
use patterns::Variant;
use schema::Surveyed;
use structure::Evidence;
use usage::Usage;

fn stated_of(rules: &[Statement]) -> Vec<&Stated> {
    rules.iter().map(|rule| &rule.stated).collect()
}

/// Declares what the typeset grammars show: their constructors, and which of them may be about another language.
fn declare_by_grammar(formulas: &Formulas, statements: &mut Statements) {
    let mut typeset = statements.grammar.clone();
    typeset.retain(|production| production.section.is_some());
    let declarations = &mut statements.declarations;
    for constant in sorts::constructors(formulas, &typeset, &stated_of(&statements.rules)) {
        if declarations
            .letters
            .iter()
            .all(|(_, letter)| *letter != constant)
        {
            declarations.add(Declared::Constant, &constant);
        }
    }
    for rule in &statements.rules {
        let section = rule.origin.drawing.and(rule.origin.section);
        for part in occurring(formulas, &rule.stated.all()) {
            let mut own = typeset
                .iter()
                .filter(|production| Some(&*production.category) == formulas.base(part));
            if let Some(first) = own.clone().next()
                && section.is_some()
                && own.all(|production| production.section != section)
            {
                declarations.add(Declared::Partial, &first.category);
            }
        }
    }
}

/// The constants as words. A tree may have one in italics, so each is a spelling of itself.
fn put_in_constants(formulas: &mut Formulas, statements: &mut Statements) {
    let constants = || statements.declarations.all(Declared::Constant);
    statements
        .spellings
        .extend(constants().map(|constant| vec![constant.to_owned()]));
    let table = spellings::constants_table(formulas, constants());
    for rule in &mut statements.rules {
        rule.stated = rule.stated.map(|line| formulas.with_replaced(line, &table));
    }
    for formula in statements
        .grammar
        .iter_mut()
        .flat_map(|production| &mut production.formula)
    {
        *formula = formulas.with_replaced(*formula, &table);
    }
}

fn surveyed(
    formulas: &mut Formulas,
    rule: &Statement,
    usage: &Usage,
    shared: &Declarations,
) -> Vec<Surveyed> {
    let stores = usage.stores_of(formulas, &rule.stated);
    let stated = rule
        .stated
        .map(|line| with_updates(formulas, line, &|letter| stores.contains(letter)));
    let mut all = Vec::new();
    for stated in spellings::by_index(formulas, &stated) {
        let mut declarations = shared.with(&rule.declarations);
        let is_natural = usage.is_natural(formulas, &stated, declarations.has_assumptions);
        if rule.origin.drawing.is_some() {
            declarations = declarations.with(&sorts::seen_in_drawing(
                formulas,
                &stated,
                usage,
                is_natural,
                &declarations,
            ));
        }
        all.push(Surveyed {
            letters: Letters::of(formulas, &stated, usage, &declarations),
            statement: Statement {
                stated,
                origin: rule.origin.clone(),
                declarations,
            },
            is_natural,
        });
    }
    all
}

fn lines_of(schema: &Schema) -> Vec<Formula> {
    let premises = schema.rule.premises.iter().map(|premise| premise.formula);
    premises.chain([schema.rule.conclusion]).collect()
}

pub fn compile(formulas: &mut Formulas, mut statements: Statements, is_generic: bool) -> System {
    declare_by_grammar(formulas, &mut statements);
    put_in_constants(formulas, &mut statements);
    for rule in &mut statements.rules {
        rule.stated = spellings::with_variables_first(formulas, &rule.stated);
    }
    let usage = Usage::of(
        formulas,
        &stated_of(&statements.rules),
        &statements.grammar,
        &statements.declarations,
    );
    let mut rules = Vec::new();
    for rule in &statements.rules {
        rules.extend(surveyed(formulas, rule, &usage, &statements.declarations));
    }
    let mut evidence: HashMap<Judgement, Evidence> = HashMap::new();
    for Surveyed {
        statement, letters, ..
    } in &rules
    {
        let judgement = Judgement::of(formulas, statement.stated.conclusion);
        evidence
            .entry(judgement)
            .or_default()
            .add(formulas, &statement.stated, letters);
    }
    let mut schemas: Vec<Schema> = Vec::new();
    for rule in &rules {
        let Statement {
            stated,
            origin,
            declarations,
        } = &rule.statement;
        let has_contexts = origin.drawing.is_some() && formulas.is_sequent(stated.conclusion);
        let by_rules =
            evidence[&Judgement::of(formulas, stated.conclusion)].structure(has_contexts);
        let first = schemas.len();
        for variant in [Variant::Computed, Variant::AsWritten, Variant::Restricted] {
            let mut schema = schema::schema(
                formulas,
                rule,
                &usage,
                declarations.structure.unwrap_or(by_rules),
                variant,
            );
            if schemas[first..]
                .iter()
                .all(|other| lines_of(other) != lines_of(&schema))
            {
                schema.doubt = doubt(formulas, &schema);
                schemas.push(schema);
            }
        }
    }
    System {
        schemas,
        grammar: statements.grammar,
        unusable: statements.unusable,
        spellings: statements.spellings,
        stores: usage.stores,
        is_generic,
    }
}
