//! Generalising a variable that is not written.

use crate::systems::formula::{Judgement, occurring};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Assumption, Form, Formula, Formulas, Instance, Line, Operator};

/// `φ` over `∀x φ` holds of a letter. But `φ` stands for a formula, which may have `x` in it, and so may what is assumed.
pub fn hidden_variable(
    formulas: &Formulas,
    lines: &[Line],
    index: usize,
    instance: &Instance,
    open: &[Assumption],
) -> Option<Formula> {
    let conclusion = lines[index].formula;
    for fresh in &instance.rule.fresh {
        let variable = instance.values[fresh.variable.0];
        let scope: Vec<Formula> = fresh
            .scope
            .iter()
            .map(|&it| lines[instance.premises[it]].formula)
            .collect();
        if scope.iter().any(|&it| formulas.is_free(variable, it)) {
            continue;
        }
        let mut sides: Vec<Formula> = open.iter().map(|it| it.formula).collect();
        sides.extend(
            Judgement::of(formulas, conclusion)
                .turnstile
                .map(|_| formulas.parts(conclusion)[0]),
        );
        let members = formulas.members(Judgement::subject(formulas, conclusion));
        let quantified = members
            .into_iter()
            .filter(|&it| matches!(formulas.operator(it), Some(Operator::Binder(_))));
        let letters = occurring(
            formulas,
            &Vec::from_iter(quantified.map(|it| formulas.parts(it)[1])),
        );
        let is_assumed = |&letter: &Formula| {
            matches!(formulas.form(letter), Form::Letter(_))
                && sides
                    .iter()
                    .any(|&it| is_proposition_in(formulas, letter, it))
        };
        if let Some(letter) = letters.into_iter().find(is_assumed) {
            return Some(letter);
        }
    }
    None
}

/// Whether a letter stands for a whole formula in another, outside its quantifiers.
fn is_proposition_in(formulas: &Formulas, letter: Formula, formula: Formula) -> bool {
    let is_compound = match formulas.operator(formula) {
        Some(Operator::Infix(sign) | Operator::Prefix(sign)) => {
            !formulas.names.text(sign).starts_with(['=', '<', '≤', '∈'])
        }
        other => other == Some(Operator::Context),
    };
    letter == formula
        || is_compound
            && descend(|| {
                formulas
                    .parts(formula)
                    .iter()
                    .any(|&it| is_proposition_in(formulas, letter, it))
            })
}
