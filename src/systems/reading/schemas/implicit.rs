//! The conditions that a rule has whether or not it states them: eigenvariables, and what its letters are kept for.

use super::grammar::VALUES;
use super::usage::{Usage, subject_term, zones};
use crate::systems::formula::{
    Judgement, Rank, Vocabulary, base, is_connective, occurring, rank_of, stem,
};
use crate::systems::reading::system::Schema;
use crate::trusted::limits::descend;
use crate::trusted::systems::{
    Condition, Form, Formula, Formulas, Fresh, Meta, Operator, Premise, Relation, Rule, Sort,
};

const UNIVERSAL: &str = "∀Π∏⋀";
const EXISTENTIAL: &str = "∃Σ∑⋁";

fn lines_of(premise: &Premise) -> impl Iterator<Item = Formula> {
    premise.hypotheses.iter().copied().chain([premise.formula])
}

/// The members of some sides, or their types, that one of some signs binds.
fn quantified(formulas: &Formulas, sides: &[Formula], signs: &str) -> Vec<Formula> {
    let members = sides.iter().flat_map(|&side| formulas.members(side));
    let type_of = |member: Formula| match (formulas.operator(member), formulas.parts(member)) {
        (Some(Operator::Has), &[_, ty]) => ty,
        (Some(Operator::Infix(sign)), &[_, ty])
            if formulas.names.text(sign).starts_with(['⇐', '⇓', '⇑']) =>
        {
            ty
        }
        _ => member,
    };
    let is_bound = |it: &Formula| {
        formulas
            .binder_sign(*it)
            .is_some_and(|text| signs.contains(stem(text)))
    };
    members.map(type_of).filter(is_bound).collect()
}

/// What stands for the variable of a binder where its body occurs outside it: `a` in `A[a/x]`, or else `x` itself.
fn opened(formulas: &Formulas, pattern: Formula, binder: Formula) -> Option<Formula> {
    let &[variable, body, ..] = formulas.parts(binder) else {
        return None;
    };
    match (formulas.operator(pattern), formulas.parts(pattern)) {
        (Some(Operator::Binder(_)), &[own, ..]) if own == variable => None,
        (Some(Operator::Substitution), &[_, own, value]) if own == variable => {
            formulas.meta(value).map(|_| value)
        }
        (None, _) => (formulas.meta(pattern).is_some() && formulas.is_free(pattern, body))
            .then_some(variable),
        (_, parts) => descend(|| {
            parts
                .iter()
                .find_map(|&part| opened(formulas, part, binder))
        }),
    }
}

/// The variables that a rule generalises, each with a premise in its scope.
fn generalised(formulas: &Formulas, rule: &Rule) -> Vec<(Formula, usize)> {
    let right = |line: Formula| [Judgement::subject(formulas, line)];
    let mut introduced = quantified(formulas, &right(rule.conclusion), UNIVERSAL);
    introduced.extend(quantified(
        formulas,
        zones(formulas, rule.conclusion),
        EXISTENTIAL,
    ));
    let eliminated: Vec<Formula> = rule
        .premises
        .iter()
        .flat_map(|it| quantified(formulas, &right(it.formula), EXISTENTIAL))
        .collect();
    let mut found = Vec::new();
    for (index, premise) in rule.premises.iter().enumerate() {
        let assumed = [&premise.hypotheses, zones(formulas, premise.formula)].concat();
        for &binder in &introduced {
            found.extend(
                lines_of(premise)
                    .find_map(|it| opened(formulas, it, binder))
                    .map(|it| (it, index)),
            );
        }
        for &binder in &eliminated {
            found.extend(
                assumed
                    .iter()
                    .find_map(|&it| opened(formulas, it, binder))
                    .map(|it| (it, index)),
            );
        }
        // An abstraction discharges every assumption about its variable.
        for &hypothesis in &premise.hypotheses {
            if let (Some(Operator::Has), &[variable, _]) =
                (formulas.operator(hypothesis), formulas.parts(hypothesis))
            {
                found.extend((0..rule.premises.len()).map(|any| (variable, any)));
            }
        }
    }
    found
}

fn add_fresh(rule: &mut Rule, variable: Meta, premise: usize) {
    rule.metavariables[variable.0].sort = Sort::Variable;
    match rule.fresh.iter_mut().find(|it| it.variable == variable) {
        Some(fresh) => fresh.scope.push(premise),
        None => rule.fresh.push(Fresh {
            variable,
            scope: vec![premise],
        }),
    }
}

fn add(schema: &mut Schema, relation: Relation, left: Formula, right: Formula) {
    schema.conditions.push(left);
    schema.rule.conditions.push(Condition {
        relation,
        is_negated: false,
        left,
        right,
    });
}

fn add_eigenvariables(formulas: &mut Formulas, schema: &mut Schema) {
    let nothing = formulas.context(&[]);
    for (variable, premise) in generalised(formulas, &schema.rule) {
        let is_in_conclusion = occurs_free(formulas, variable, schema.rule.conclusion);
        match formulas.meta(variable) {
            // The conclusion binds it in a way that lvec does not know.
            Some(_) if is_in_conclusion => add(schema, Relation::Unknown, variable, nothing),
            Some(meta) => add_fresh(&mut schema.rule, meta, premise),
            None => {}
        }
    }
    let fresh = formulas.names.intern("fresh");
    let mut index = 0;
    while let Some(&condition) = schema.rule.conditions.get(index) {
        let says_fresh = *formulas.form(condition.right) == Form::Word(fresh);
        let variable = formulas.meta(condition.left).filter(|_| {
            says_fresh && !occurs_free(formulas, condition.left, schema.rule.conclusion)
        });
        for premise in 0..schema.rule.premises.len() {
            let is_in_scope = lines_of(&schema.rule.premises[premise])
                .any(|it| formulas.is_free(condition.left, it));
            variable
                .filter(|_| is_in_scope)
                .inspect(|&it| add_fresh(&mut schema.rule, it, premise));
        }
        let is_about = |it: &Fresh| {
            formulas.is_free(
                formulas
                    .find(&Form::Meta(it.variable))
                    .expect("the rule has it"),
                condition.left,
            )
        };
        // Words about an eigenvariable say what the kernel requires of it.
        let is_in_words = matches!(condition.relation, Relation::Unknown | Relation::InCategory);
        if is_in_words && schema.rule.fresh.iter().any(is_about) {
            schema.rule.conditions.remove(index);
            schema.conditions.remove(index);
        } else {
            index += 1;
        }
    }
}

/// The variable of a substitution does not occur in its result.
fn occurs_free(formulas: &Formulas, variable: Formula, pattern: Formula) -> bool {
    let is_in = |&part: &Formula| descend(|| occurs_free(formulas, variable, part));
    match (formulas.operator(pattern), formulas.parts(pattern)) {
        (Some(Operator::Substitution), &[subject, own, value]) => {
            is_in(&value) || own != variable && is_in(&subject)
        }
        (Some(Operator::Binder(_)), parts) if parts[0] == variable => parts[2..].iter().any(is_in),
        (_, parts) => pattern == variable || parts.iter().any(is_in),
    }
}

/// The metavariables that only the result of a reduction has, as `n` in `1 + 2 → n`. The prose must say what they are.
fn unexplained(formulas: &Formulas, schema: &Schema) -> Vec<Formula> {
    let rule = &schema.rule;
    let subject = Judgement::subject(formulas, rule.conclusion);
    let is_step = match formulas.operator(subject) {
        Some(Operator::Infix(sign)) => matches!(
            rank_of(formulas.names.text(sign)),
            Some(Rank::Judgement | Rank::LongArrow | Rank::Arrow)
        ),
        other => other == Some(Operator::MapsTo),
    };
    let is_logic = rule.is_natural
        || Vocabulary::of(formulas, &[subject])
            .0
            .keys()
            .any(|it| is_connective(it));
    let (true, false, &[left, result, ..]) = (is_step, is_logic, formulas.parts(subject)) else {
        return Vec::new();
    };
    let mut others: Vec<Formula> = rule.premises.iter().flat_map(lines_of).collect();
    others.extend(rule.conditions.iter().flat_map(|it| [it.left, it.right]));
    others.extend(
        zones(formulas, rule.conclusion)
            .iter()
            .chain([&left])
            .chain(&formulas.parts(subject)[2..]),
    );
    let others = occurring(formulas, &others);
    let is_unexplained = |it: &Formula| {
        let name = formulas
            .meta(*it)
            .map(|meta| formulas.names.text(rule.metavariables[meta.0].name));
        let is_term = name.is_some_and(|it| {
            it.starts_with(char::is_lowercase)
                && !it.starts_with(['p', 'q', 'r', 'φ', 'ϕ', 'ψ', 'χ', 'α', 'β', 'τ'])
        });
        is_term && !others.contains(it) && formulas.is_free(*it, result)
    };
    occurring(formulas, &[result])
        .into_iter()
        .filter(is_unexplained)
        .collect()
}

fn add_categories(formulas: &mut Formulas, schema: &mut Schema, usage: &Usage) {
    let conclusion = schema.rule.conclusion;
    let is_axiom = schema.rule.premises.is_empty();
    let subject = subject_term(formulas, conclusion).filter(|_| is_axiom);
    let substituted = occurring(formulas, &[conclusion])
        .into_iter()
        .filter(|&it| formulas.operator(it) == Some(Operator::Substitution));
    let substituted: Vec<Formula> = substituted
        .map(|it| formulas.parts(it)[2])
        .filter(|_| is_axiom)
        .collect();
    let judgement = Judgement::subject(formulas, conclusion);
    let is_evaluation = formulas
        .infix_sign(judgement)
        .is_some_and(|text| text.starts_with(['⇓', '⇒', '↓']));
    for index in 0..schema.rule.metavariables.len() {
        let meta = formulas.add(Form::Meta(Meta(index)));
        let own = &mut schema.rule.metavariables[index];
        let name = base(formulas.names.text(own.name)).to_owned();
        let is_variable = matches!(&*name, "x" | "y" | "z") && usage.variables.contains(&name);
        let is_atom = own.sort > Sort::Single;
        if is_variable
            && is_axiom
            && !schema.rule.is_natural
            && !is_atom
            && subject.is_some_and(|it| it == meta || formulas.parts(it).contains(&meta))
            && !(formulas.infix_sign(judgement) == Some("=") && subject == Some(meta))
        {
            own.sort = Sort::Variable;
        } else if let Some(&category) = usage.categories.restricting.get(&name).filter(|_| !is_atom)
        {
            add(schema, Relation::InCategory, meta, category);
        } else if name == "v"
            && schema.rule.conditions.is_empty()
            && (subject == Some(meta) && is_evaluation || substituted.contains(&meta))
        {
            let values = formulas.names.intern(VALUES);
            add(
                schema,
                Relation::InCategory,
                meta,
                formulas.add(Form::Word(values)),
            );
        }
    }
}

pub fn add_conditions(formulas: &mut Formulas, schema: &mut Schema, usage: &Usage) {
    add_eigenvariables(formulas, schema);
    if !schema.origin.is_vouched_for {
        let nothing = formulas.context(&[]);
        for meta in unexplained(formulas, schema) {
            add(schema, Relation::Unknown, meta, nothing);
        }
    }
    add_categories(formulas, schema, usage);
}
