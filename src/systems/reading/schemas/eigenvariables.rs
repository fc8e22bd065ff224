//! The eigenvariables of a rule. It has their condition whether or not it states that.

use crate::conventions::Role;
use crate::systems::formula::{Judgement, Substitution, occurring};
use crate::systems::reading::system::{Ground, Schema};
use crate::trusted::limits::descend;
use crate::trusted::systems::{
    Condition, Formula, Formulas, Fresh, Meta, Premise, Relation, Rule, Sort,
};

fn lines_of(premise: &Premise) -> Vec<Formula> {
    [&premise.hypotheses[..], &[premise.formula]].concat()
}

/// The members of some sides, or their types, that a binder with some role binds.
fn quantified(formulas: &Formulas, sides: &[Formula], role: Role) -> Vec<Formula> {
    // Bidirectional systems write `t ⇐ T`.
    let type_of = |member: Formula| match (formulas.typing(member), formulas.infixed(member)) {
        (Some(typing), _) => typing.ty,
        (_, Some(checking)) if checking.sign.starts_with(['⇐', '⇓', '⇑']) => checking.right,
        _ => member,
    };
    let members = sides
        .iter()
        .flat_map(|&side| formulas.members(side))
        .map(type_of);
    members
        .filter(|&member| formulas.binding(member).is_some() && formulas.plays(member, role))
        .collect()
}

/// What stands for the variable of a binder where its body occurs outside it: `a` in `A[a/x]`, or else `x` itself.
fn opened(formulas: &Formulas, pattern: Formula, binder: Formula) -> Option<Formula> {
    let binding = formulas.binding(binder)?;
    if formulas
        .binding(pattern)
        .is_some_and(|own| own.variable == binding.variable)
    {
        return None;
    }
    let replaced = formulas
        .replacement(pattern)
        .and_then(|replacement| replacement.entries().pop());
    let substituted = formulas
        .substitution(pattern)
        .map(|own| [own.variable, own.value]);
    if let Some([variable, value]) = substituted.or(replaced)
        && variable == binding.variable
    {
        return formulas.meta(value).and(Some(value));
    }
    if formulas.meta(pattern).is_some() && formulas.is_free(pattern, binding.scope) {
        return Some(binding.variable);
    }
    let mut parts = formulas.parts(pattern).iter();
    descend(|| parts.find_map(|&part| opened(formulas, part, binder)))
}

/// The variables that a rule generalises, each with a premise in its scope.
fn generalised(formulas: &Formulas, rule: &Rule) -> Vec<(Formula, usize)> {
    let right = |line: Formula| [Judgement::subject(formulas, line)];
    let mut introduced = quantified(formulas, &right(rule.conclusion), Role::Universal);
    introduced.extend(quantified(
        formulas,
        formulas.zones(rule.conclusion),
        Role::Existential,
    ));
    let mut eliminated = Vec::new();
    for premise in &rule.premises {
        eliminated.extend(quantified(
            formulas,
            &right(premise.formula),
            Role::Existential,
        ));
    }
    let mut found = Vec::new();
    for (index, premise) in rule.premises.iter().enumerate() {
        let assumed = [&premise.hypotheses, formulas.zones(premise.formula)].concat();
        for (binders, lines) in [(&introduced, lines_of(premise)), (&eliminated, assumed)] {
            for &binder in binders {
                let variable = lines
                    .iter()
                    .find_map(|&line| opened(formulas, line, binder));
                found.extend(variable.map(|variable| (variable, index)));
            }
        }
        // An abstraction discharges every assumption about its variable.
        for hypothesis in premise
            .hypotheses
            .iter()
            .filter_map(|&line| formulas.typing(line))
        {
            found.extend((0..rule.premises.len()).map(|any| (hypothesis.term, any)));
        }
    }
    found
}

fn add_fresh(rule: &mut Rule, variable: Meta, premise: usize) {
    rule.metavariables[variable.0].sort = Sort::Variable;
    match rule
        .fresh
        .iter_mut()
        .find(|fresh| fresh.variable == variable)
    {
        Some(fresh) => fresh.scope.push(premise),
        None => rule.fresh.push(Fresh {
            variable,
            scope: vec![premise],
        }),
    }
}

/// The variable of a substitution does not occur in its result.
fn occurs_free(formulas: &Formulas, variable: Formula, pattern: Formula) -> bool {
    let is_in = |&part: &Formula| descend(|| occurs_free(formulas, variable, part));
    if let Some(Substitution {
        subject,
        variable: own,
        value,
    }) = formulas.substitution(pattern)
    {
        return is_in(&value) || own != variable && is_in(&subject);
    }
    match formulas.binding(pattern) {
        Some(binding) if binding.variable == variable => binding.outside.iter().any(is_in),
        _ => pattern == variable || formulas.parts(pattern).iter().any(is_in),
    }
}

/// Whether a condition only says of an eigenvariable what the kernel requires of it: `a ∉ Γ`, `a does not occur in Γ`.
fn restates_freshness(formulas: &Formulas, rule: &Rule, condition: &Condition) -> bool {
    let parts = occurring(formulas, &[condition.left, condition.right]);
    let is_eigenvariable = |&part: &Formula| {
        rule.fresh
            .iter()
            .any(|fresh| formulas.meta(part) == Some(fresh.variable))
    };
    let mut words = parts
        .iter()
        .filter_map(|&part| formulas.symbol(part))
        .flat_map(|text| text.split(|c: char| !c.is_alphabetic()));
    match condition.relation {
        Relation::Member => condition.is_negated && is_eigenvariable(&condition.left),
        Relation::Unknown | Relation::InCategory if parts.iter().any(is_eigenvariable) => {
            let has_words = words.clone().any(|word| word.chars().count() > 1);
            !has_words && parts.iter().all(|&part| !formulas.is_number(part))
                || words.any(|word| Role::Freshness.has_word(word))
        }
        _ => false,
    }
}

pub fn add(formulas: &mut Formulas, schema: &mut Schema) {
    for (variable, premise) in generalised(formulas, &schema.rule) {
        match formulas.meta(variable) {
            Some(_) if occurs_free(formulas, variable, schema.rule.conclusion) => {
                let cause = "a variable that it generalises and still has in its conclusion";
                schema.add_unknown(formulas, None, Ground::Unfollowed(cause));
            }
            Some(meta) => add_fresh(&mut schema.rule, meta, premise),
            None => {}
        }
    }
    for condition in schema.rule.conditions.clone() {
        let says_fresh = formulas.word(condition.right) == Some("fresh");
        let (Some(variable), true) = (formulas.meta(condition.left), says_fresh) else {
            continue;
        };
        for premise in 0..schema.rule.premises.len() {
            let lines = lines_of(&schema.rule.premises[premise]);
            let is_in_scope = lines
                .iter()
                .any(|&line| formulas.is_free(condition.left, line));
            if is_in_scope && !occurs_free(formulas, condition.left, schema.rule.conclusion) {
                add_fresh(&mut schema.rule, variable, premise);
            }
        }
    }
    for position in (0..schema.rule.conditions.len()).rev() {
        if restates_freshness(formulas, &schema.rule, &schema.rule.conditions[position]) {
            schema.rule.conditions.remove(position);
            schema.grounds.remove(position);
        }
    }
}
