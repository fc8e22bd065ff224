//! Stated rules that are likelier to be sketches with a slip. No tree is valid by one, unless a comment vouches for it.

use super::{Row, Table, table};
use crate::systems::formula::{Judgement, occurring};
use crate::systems::reading::Schema;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Operator, Sort};

#[derive(Clone)]
pub enum Doubt {
    /// By this row of a truth table.
    Refuted(Row),
    /// It is about `λ`, application and `→` alone, and their rules do not give it.
    IllTyped,
    /// It has no premise, and any line of its judgement is an instance.
    GivesAll,
}

/// `Γ ⊢ t : T`
#[derive(Clone)]
struct Typing {
    entries: Vec<[Formula; 2]>,
    term: Formula,
    ty: Formula,
}

fn arrow(formulas: &Formulas, ty: Formula) -> Option<[Formula; 2]> {
    let is_arrow = formulas.infix_sign(ty) == Some("→");
    formulas.parts(ty).try_into().ok().filter(|_| is_arrow)
}

fn plain_typing(formulas: &Formulas, line: Formula) -> Option<Typing> {
    let is_plain = |&part: &Formula| match *formulas.form(part) {
        Form::Letter(_) | Form::Node(Operator::Has | Operator::Context | Operator::Apply, _) => {
            true
        }
        Form::Node(Operator::Sequent(sign) | Operator::Binder(sign) | Operator::Infix(sign), _) => {
            matches!(formulas.names.text(sign), "⊢" | "λ" | "→")
        }
        _ => false,
    };
    let (Some(Operator::Sequent(_)), &[context, typing]) =
        (formulas.operator(line), formulas.parts(line))
    else {
        return None;
    };
    let (Some(Operator::Has), &[term, ty]) = (formulas.operator(typing), formulas.parts(typing))
    else {
        return None;
    };
    let entries: Vec<_> = formulas
        .members(context)
        .into_iter()
        .filter_map(|it| formulas.entry(it))
        .collect();
    let types: Vec<Formula> = entries.iter().map(|it| it[1]).chain([ty]).collect();
    let is_simple = |&it: &Formula| formulas.is_name(it) || arrow(formulas, it).is_some();
    let is_wanted = occurring(formulas, &[line]).iter().all(is_plain)
        && occurring(formulas, &types).iter().all(is_simple);
    is_wanted.then_some(Typing { entries, term, ty })
}

/// The type that the premises and the context give a term. `None` if they give it none without a guess.
fn synthesised(formulas: &Formulas, premises: &[Typing], goal: &Typing) -> Option<Formula> {
    let is_usable = |it: &&Typing| {
        it.term == goal.term && it.entries.iter().all(|entry| goal.entries.contains(entry))
    };
    let of_context = goal
        .entries
        .iter()
        .rfind(|it| it[0] == goal.term)
        .map(|it| it[1]);
    premises
        .iter()
        .find(is_usable)
        .map(|it| it.ty)
        .or(of_context)
        .or_else(|| {
            let (Some(Operator::Apply), &[function, argument]) =
                (formulas.operator(goal.term), formulas.parts(goal.term))
            else {
                return None;
            };
            let function = Typing {
                term: function,
                ..goal.clone()
            };
            let [domain, codomain] = arrow(
                formulas,
                descend(|| synthesised(formulas, premises, &function))?,
            )?;
            let argument = Typing {
                term: argument,
                ty: domain,
                ..function
            };
            follows(formulas, premises, argument).then_some(codomain)
        })
}

fn follows(formulas: &Formulas, premises: &[Typing], mut goal: Typing) -> bool {
    if synthesised(formulas, premises, &goal) == Some(goal.ty) {
        return true;
    }
    let (Some(Operator::Binder(_)), Some([domain, codomain])) =
        (formulas.operator(goal.term), arrow(formulas, goal.ty))
    else {
        return false;
    };
    let parts = formulas.parts(goal.term);
    goal.entries.push([parts[0], domain]);
    goal.term = parts[1];
    goal.ty = codomain;
    parts.get(2).is_none_or(|&it| it == domain) && descend(|| follows(formulas, premises, goal))
}

fn is_ill_typed(formulas: &Formulas, schema: &Schema) -> Option<bool> {
    let stated = &schema.stated;
    let premises = stated
        .premises
        .iter()
        .map(|it| plain_typing(formulas, it.formula));
    let premises: Vec<Typing> = premises.collect::<Option<_>>()?;
    let conclusion = plain_typing(formulas, stated.conclusion)?;
    // A redex, a constant such as `Y`, and a rule about the typing of a part need more than these few rules.
    let parts = occurring(formulas, &[conclusion.term]);
    let is_typed = |&it: &Formula| premises.iter().any(|premise| premise.term == it);
    let is_function = |&it: &Formula| {
        formulas.operator(it) != Some(Operator::Apply) || is_typed(&formulas.parts(it)[0])
    };
    let is_decidable =
        parts.iter().all(is_function) && premises.iter().all(|it| parts.contains(&it.term));
    let has_numeral = schema
        .rule
        .metavariables
        .iter()
        .any(|it| it.sort == Sort::Numeral);
    Some(is_decidable && !has_numeral && !follows(formulas, &premises, conclusion))
}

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
    rule.premises.is_empty()
        && is_judgement
        && !matches!(
            formulas.operator(subject),
            Some(Operator::Postfix(_) | Operator::Apply)
        )
}

pub fn doubt(formulas: &Formulas, schema: &Schema) -> Option<Doubt> {
    if schema.origin.is_vouched_for || !schema.conditions.is_empty() {
        return None;
    }
    let stated = &schema.stated;
    let premises: Vec<Formula> = stated.premises.iter().map(|it| it.formula).collect();
    let is_logic = schema.rule.is_natural
        || Judgement::of(formulas, stated.conclusion)
            .turnstile
            .is_some();
    match table(formulas, &premises, stated.conclusion).filter(|_| is_logic) {
        Some(Table::Refutes(row)) => Some(Doubt::Refuted(row)),
        _ if gives_all(formulas, schema) => Some(Doubt::GivesAll),
        _ => is_ill_typed(formulas, schema)?.then_some(Doubt::IllTyped),
    }
}
