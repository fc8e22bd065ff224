//! How formulas, rules and instances are named in a message.

use crate::diagnostic::{file_name, shortened};
use crate::systems::formula::print;
use crate::systems::reading::{Entry, Place, Schema};
use crate::systems::search::Fit;
use crate::trusted::systems::{Formula, Formulas};

/// A headline shows no more of a formula than this many characters.
const LONGEST: usize = 160;

pub fn quote(formulas: &Formulas, formula: Formula) -> String {
    format!("`{}`", shortened(&print(formulas, formula, &[]), LONGEST))
}

/// `[A] … B / A → B`
pub fn statement(formulas: &Formulas, schema: &Schema) -> String {
    let show = |formula: &Formula| print(formulas, *formula, &[]);
    let mut premises = Vec::new();
    for premise in &schema.stated.premises {
        let hypotheses: String = premise
            .hypotheses
            .iter()
            .map(|it| format!("[{}] … ", show(it)))
            .collect();
        premises.push(hypotheses + &show(&premise.formula));
    }
    let conditions: String = schema
        .stated
        .conditions
        .iter()
        .map(|it| format!(", provided {}", show(it)))
        .collect();
    let text = format!(
        "{} / {}{conditions}",
        premises.join(";  "),
        show(&schema.stated.conclusion)
    );
    text.trim_start().to_owned()
}

/// `A = p;  B = q`, unless the rule has no metavariable.
pub fn instance(formulas: &Formulas, fit: &Fit) -> Option<String> {
    let pairs = fit
        .entry
        .rule()
        .metavariables
        .iter()
        .zip(&fit.candidate.values);
    let values = pairs.map(|(meta, &value)| {
        format!(
            "{} = {}",
            formulas.names.text(meta.name),
            print(formulas, value, &[])
        )
    });
    Some(Vec::from_iter(values).join(";  ")).filter(|text| !text.is_empty())
}

/// With its place.
pub fn title(entry: &Entry) -> String {
    let origin = &entry.schema().origin;
    let Place { file, line } = &origin.place;
    match &origin.name {
        Some(name) if entry.is_standard() => format!("the rule {name} of {file}"),
        Some(name) => format!("the rule {name} at {}:{line}", file_name(file)),
        None => format!("the rule at {}:{line}", file_name(file)),
    }
}

/// As short as a headline can have it.
pub fn called(entry: &Entry) -> String {
    let origin = &entry.schema().origin;
    origin
        .name
        .clone()
        .unwrap_or_else(|| format!("the rule of line {}", origin.place.line))
}
