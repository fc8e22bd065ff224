//! From stated rules to those of the kernel: which letters are metavariables, and what each stands for.
//!
//! In `⟨x, σ⟩ ⇓ n` under `σ(x) = n`, the premise is a condition and `x` stands for a variable. `usage` gathers what
//! all the rules of one source say of their letters, `schema` rewrites one rule, and `implicit` adds the
//! conditions that authors leave to their prose.

mod grammar;
mod implicit;
mod letters;
mod patterns;
mod premises;
mod schema;
mod usage;

pub use grammar::productions;

pub use usage::Declarations;

use super::system::{Origin, Production, Schema, Stated};
use crate::systems::formula::{Judgement, occurring};
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Operator, Rule, Sort};
use hashbrown::HashSet;
use patterns::Variant;
use std::rc::Rc;
use usage::Usage;

/// `A₁ ∧ A₂` over `Aᵢ` is two rules.
fn by_index(formulas: &mut Formulas, stated: &Stated) -> Vec<Stated> {
    fn renamed(formulas: &mut Formulas, formula: Formula, index: &str) -> Formula {
        match *formulas.form(formula) {
            Form::Letter(name) | Form::Word(name) if formulas.names.text(name).ends_with("_i") => {
                let text = formulas.names.text(name).replace("_i", index);
                let name = formulas.names.intern(&text);
                let is_word = matches!(formulas.form(formula), Form::Word(_));
                formulas.add(if is_word {
                    Form::Word(name)
                } else {
                    Form::Letter(name)
                })
            }
            _ => formulas.with_parts(formula, |formulas, part| renamed(formulas, part, index)),
        }
    }
    let letters = occurring(formulas, &stated.all()).into_iter();
    let letters: HashSet<&str> = letters.filter_map(|it| formulas.letter(it)).collect();
    let is_indexed = |name: &&str| {
        let has = |index| letters.contains(&*name.replace("_i", index));
        name.ends_with("_i") && has("_1") && has("_2")
    };
    let has_index = letters.iter().any(is_indexed);
    drop(letters);
    match has_index {
        true => Vec::from(["_1", "_2"].map(|index| stated.map(|it| renamed(formulas, it, index)))),
        false => vec![stated.clone()],
    }
}

/// Some write `A[x/t]` for `A[t/x]`. A rule that binds `x` in `A`, and does not bind `t`, shows that.
fn with_variables_first(formulas: &mut Formulas, stated: &Stated) -> Stated {
    fn turned(formulas: &mut Formulas, formula: Formula, binders: &[Formula]) -> Formula {
        let formula =
            formulas.with_parts(formula, |formulas, part| turned(formulas, part, binders));
        let mut members = formulas.parts(formula).to_vec();
        let (Some(Operator::Context), [subject, entries @ ..]) =
            (formulas.operator(formula), &mut members[..])
        else {
            return formula;
        };
        for entry in entries {
            let (Some(Operator::MapsTo), &[first, second]) =
                (formulas.operator(*entry), formulas.parts(*entry))
            else {
                continue;
            };
            let mut scopes = binders.iter().map(|&it| formulas.parts(it));
            let is_first_bound = scopes.clone().any(|parts| parts[0] == first);
            let is_second_bound = scopes.any(|parts| {
                parts[0] == second && occurring(formulas, &parts[1..2]).contains(subject)
            });
            if is_second_bound && !is_first_bound {
                *entry = formulas.node(Operator::MapsTo, &[second, first]);
            }
        }
        formulas.node(Operator::Context, &members)
    }
    let mut binders = occurring(formulas, &stated.all());
    binders.retain(|&it| formulas.binder_sign(it).is_some());
    stated.map(|it| turned(formulas, it, &binders))
}

/// Whether a rule contracts, or splits a context between its premises.
fn counts_members(formulas: &Formulas, rule: &Rule) -> bool {
    let sides = |line: Formula| match formulas.operator(line) {
        Some(Operator::Sequent(_)) => formulas.parts(line),
        _ => &[],
    };
    let repeats = |&side: &Formula| {
        let members = formulas.members(side);
        members.len() > HashSet::<&Formula>::from_iter(&members).len()
    };
    let is_part = |member: &Formula| matches!(*formulas.form(*member), Form::Meta(it) if rule.metavariables[it.0].sort == Sort::Any);
    let joins = |&side: &Formula| {
        let parts: Vec<Formula> = formulas.members(side).into_iter().filter(is_part).collect();
        let share = |premise: Formula| {
            Vec::from_iter(parts.iter().map(|&it| formulas.is_free(it, premise)))
        };
        let shares: HashSet<Vec<bool>> = rule.premises.iter().map(|it| share(it.formula)).collect();
        parts.len() > 1 && shares.iter().filter(|it| it.contains(&true)).count() > 1
    };
    let contracts = rule
        .premises
        .iter()
        .any(|it| sides(it.formula).iter().any(repeats));
    contracts || sides(rule.conclusion).iter().any(joins)
}

pub fn compile(
    formulas: &mut Formulas,
    rules: &[(Stated, Rc<Origin>)],
    productions: &[Production],
    declarations: &Declarations,
) -> Vec<Schema> {
    let stated = rules
        .iter()
        .map(|(stated, _)| with_variables_first(formulas, stated));
    let stated: Vec<Stated> = stated.collect();
    let usage = Usage::of(
        formulas,
        &Vec::from_iter(&stated),
        productions,
        declarations,
    );
    let mut schemas: Vec<Schema> = Vec::new();
    for (stated, (_, origin)) in stated.iter().zip(rules) {
        for stated in by_index(formulas, stated) {
            let first = schemas.len();
            for variant in [Variant::Computed, Variant::AsWritten, Variant::Restricted] {
                let schema = schema::schema(formulas, &stated, origin, &usage, variant);
                let lines = |it: &Schema| {
                    Vec::from_iter(
                        it.rule
                            .premises
                            .iter()
                            .map(|it| it.formula)
                            .chain([it.rule.conclusion]),
                    )
                };
                if schemas[first..]
                    .iter()
                    .all(|other| lines(other) != lines(&schema))
                {
                    schemas.push(schema);
                }
            }
        }
    }
    let judgement = |schema: &Schema| Judgement::of(formulas, schema.rule.conclusion);
    let counting = schemas
        .iter()
        .filter(|it| counts_members(formulas, &it.rule));
    let counting: HashSet<Judgement> = counting.map(judgement).collect();
    for schema in &mut schemas {
        let by_rules = match counting.contains(&judgement(schema)) {
            true => Contexts::Multisets,
            false => Contexts::Sets,
        };
        schema.rule.contexts = declarations.contexts.unwrap_or(by_rules);
    }
    schemas
}
