//! Stated rules that are likelier to be sketches with a slip. No tree is valid by one, unless a comment vouches for it.

use super::models::{self, Search};
use super::replacements::{Holdings, Names};
use super::system::{Doubt, Schema};
use crate::conventions::Role;
use crate::systems::formula::{Judgement, occurring};
use crate::trusted::systems::{Form, Formula, Formulas, Operator, Sort};
use hashbrown::HashSet;

/// Whether a rule has no premise, and nothing but different metavariables around the sign of its judgement.
fn gives_all(formulas: &Formulas, schema: &Schema) -> bool {
    let rule = &schema.rule;
    let subject = Judgement::subject(formulas, rule.conclusion);
    let mut leaves = Vec::new();
    let mut pending = vec![rule.conclusion];
    while let Some(part) = pending.pop() {
        let is_frame = part == rule.conclusion
            || part == subject && Judgement::of(formulas, part).sign.is_some();
        match *formulas.form(part) {
            Form::Meta(meta)
                if rule.metavariables[meta.0].sort <= Sort::Single && !leaves.contains(&meta) =>
            {
                leaves.push(meta)
            }
            Form::Node(_, ref parts) if is_frame && !parts.is_empty() => {
                pending.extend(parts.iter())
            }
            _ => return false,
        }
    }
    let is_judgement =
        Judgement::of(formulas, rule.conclusion) != Judgement::NONE || rule.is_natural;
    let is_predicate = matches!(
        formulas.operator(subject),
        Some(Operator::Postfix(_) | Operator::Apply)
    );
    rule.premises.is_empty() && is_judgement && !is_predicate
}

/// `∃x A` over `∀x A` is refuted with `A(x)` for `A`.
fn countermodel(formulas: &mut Formulas, schema: &Schema) -> Option<Search> {
    let stated = &schema.stated;
    let has_turnstile = formulas.is_sequent(stated.conclusion);
    let parts = occurring(formulas, &stated.lines());
    let has_call = parts.iter().any(|&part| {
        formulas.application(part).is_some() || formulas.infix_sign(part) == Some("=")
    });
    let has_connective = parts
        .iter()
        .any(|&part| formulas.plays(part, Role::Connective));
    // `Γ ⊢ t = u` and `E(n)` over `O(n)` are rules of a theory.
    if !schema.rule.is_natural && !has_turnstile || has_call && !has_connective {
        return None;
    }
    let names = Names {
        declared: &HashSet::new(),
        is_product: &|_| false,
        are_schematic: true,
    };
    let holdings = Holdings::of(formulas, &stated.lines(), &names);
    let shown = stated.map(|line| holdings.shown_in(formulas, line));
    let premises: Vec<Formula> = shown
        .premises
        .iter()
        .map(|premise| premise.formula)
        .collect();
    let fresh = schema.rule.fresh.iter();
    let eigenvariables: Vec<Formula> = fresh
        .map(|fresh| schema.letters[fresh.variable.0])
        .collect();
    models::search(formulas, &premises, shown.conclusion, &eigenvariables)
}

pub fn doubt(formulas: &mut Formulas, schema: &Schema) -> Option<Doubt> {
    if !schema.may_be_doubted() {
        return None;
    }
    match countermodel(formulas, schema) {
        Some(Search::Found(model)) => Some(Doubt::Refuted(model)),
        _ => gives_all(formulas, schema).then_some(Doubt::GivesAll),
    }
}
