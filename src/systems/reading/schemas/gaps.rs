//! What a rule leaves to the prose. Each such gap becomes a condition that nothing decides.

use super::letters::Letters;
use super::usage::Usage;
use crate::conventions::Role;
use crate::systems::formula::{Judgement, NameParts, Rank, occurring, rank_of, subject_term};
use crate::systems::reading::marks::is_uninterpreted_notation;
use crate::systems::reading::system::{Ground, Schema};
use crate::trusted::systems::{Formula, Formulas, Operator, Relation, Rule, Sort};
use hashbrown::HashSet;

fn metas_in(formulas: &Formulas, patterns: &[Formula]) -> Vec<Formula> {
    let mut parts = occurring(formulas, patterns);
    parts.retain(|&part| formulas.meta(part).is_some());
    parts
}

fn premises_of(rule: &Rule) -> Vec<Formula> {
    let mut lines = Vec::new();
    for premise in &rule.premises {
        lines.extend(&premise.hypotheses);
        lines.push(premise.formula);
    }
    lines
}

/// The metavariables that only conditions have, and that no equation gives a value: `a` in `e ≠ ⟨a, a⟩`.
fn only_in_conditions(formulas: &Formulas, rule: &Rule) -> Vec<Formula> {
    let lines = [premises_of(rule), vec![rule.conclusion]].concat();
    let mut known: HashSet<Formula> = metas_in(formulas, &lines).into_iter().collect();
    let mut defining = rule.conditions.clone();
    defining.retain(|condition| {
        !condition.is_negated && matches!(condition.relation, Relation::Equal | Relation::Member)
    });
    for _ in 0..defining.len() {
        for condition in &defining {
            let sides = [condition.left, condition.right].map(|side| metas_in(formulas, &[side]));
            if sides
                .iter()
                .any(|side| side.iter().all(|meta| known.contains(meta)))
            {
                known.extend(sides.concat());
            }
        }
    }
    let decided = rule
        .conditions
        .iter()
        .filter(|condition| condition.relation != Relation::Unknown);
    let sides: Vec<Formula> = decided
        .flat_map(|condition| [condition.left, condition.right])
        .collect();
    let mut metas = metas_in(formulas, &sides);
    metas.retain(|meta| !known.contains(meta));
    metas
}

/// Whether the lines have only letters and arrows, as the axiom `A → (B → A)` has.
fn is_implicational(formulas: &Formulas, schema: &Schema) -> bool {
    let parts = occurring(formulas, &schema.stated.lines());
    let is_logical = |&part: &Formula| {
        formulas.letter(part).is_some()
            || formulas.plays(part, Role::Implication)
            || matches!(
                formulas.operator(part),
                Some(Operator::Sequent(_) | Operator::Context)
            )
    };
    parts.iter().all(is_logical)
        || parts
            .iter()
            .any(|&part| formulas.plays(part, Role::Connective))
}

/// Whether a typing rule may give its term any type: it is `abort t`, or a premise has an empty type.
fn may_have_any_type(formulas: &Formulas, schema: &Schema) -> bool {
    let stated = &schema.stated;
    let has_word = |formula: Formula, role: Role| {
        formulas.symbol(formula).is_some_and(|text| {
            role.has_word(
                NameParts::of(text)
                    .base
                    .split(' ')
                    .next()
                    .unwrap_or_default(),
            )
        })
    };
    let term = subject_term(formulas, stated.conclusion).unwrap_or(stated.conclusion);
    let mut typings = stated
        .premises
        .iter()
        .filter_map(|premise| formulas.typing(Judgement::subject(formulas, premise.formula)));
    occurring(formulas, &[term])
        .into_iter()
        .any(|part| has_word(part, Role::AnyType))
        || typings
            .any(|typing| has_word(typing.ty, Role::EmptyType) || formulas.is_number(typing.ty))
}

/// The part of the conclusion that the rest should determine: the result of a step, or a type that is one letter.
fn result_of(formulas: &Formulas, schema: &Schema) -> Option<Formula> {
    let judgement = Judgement::subject(formulas, schema.rule.conclusion);
    if let Some(typing) = formulas.typing(judgement) {
        let is_bare = formulas.meta(typing.ty).is_some() && !may_have_any_type(formulas, schema);
        return is_bare.then_some(typing.ty);
    }
    let rank = formulas.infix_sign(judgement).and_then(rank_of);
    let is_equation = formulas
        .infixed(judgement)
        .is_some_and(|equation| equation.sign == "=" && formulas.meta(equation.left).is_none());
    let is_step = matches!(rank, Some(Rank::Judgement | Rank::LongArrow | Rank::Arrow))
        || formulas.operator(judgement) == Some(Operator::MapsTo);
    let has_result =
        (is_step || is_equation) && !schema.rule.is_natural && !is_implicational(formulas, schema);
    if has_result {
        formulas.parts(judgement).get(1).copied()
    } else {
        None
    }
}

/// The metavariables that only the result has, as `k` in `m ⊕ n ⇝ k`.
fn only_in_result(formulas: &Formulas, schema: &Schema) -> Vec<Formula> {
    let rule = &schema.rule;
    let Some(result) = result_of(formulas, schema) else {
        return Vec::new();
    };
    let mut others = premises_of(rule);
    for (condition, ground) in rule.conditions.iter().zip(&schema.grounds) {
        if matches!(ground, Ground::Written(_) | Ground::UndecidedSort) {
            others.extend([condition.left, condition.right]);
        }
    }
    others.extend(formulas.zones(rule.conclusion));
    let operands = formulas.parts(Judgement::subject(formulas, rule.conclusion));
    others.extend(operands.iter().take(1).chain(operands.iter().skip(2)));
    let known = metas_in(formulas, &others);
    let mut metas = metas_in(formulas, &[result]);
    metas.retain(|meta| !known.contains(meta) && formulas.is_free(*meta, result));
    metas
}

/// Whether a side has two parts of which one is looked up in, as in `e, m ⊢ x ⇓ e(x)`. lvec would merge them.
fn has_two_maps(formulas: &Formulas, schema: &Schema, letters: &Letters) -> bool {
    let stated = &schema.stated;
    let parts = occurring(formulas, &stated.all());
    let is_looked_up = |map: &Formula| {
        parts.iter().any(|&part| {
            formulas
                .application(part)
                .is_some_and(|call| call.function == *map)
        })
    };
    formulas.zones(stated.conclusion).iter().any(|&zone| {
        let mut maps = formulas.members(zone);
        maps.retain(|member| letters.contexts.contains(member));
        maps.len() > 1 && maps.iter().any(is_looked_up)
    })
}

/// Whether a rule has something that it may mean otherwise than letter for letter: a family `lᵢ`, a hole
/// `E[t]`, a sum of scalars, or a function such as `max` in its result.
fn has_uninterpreted_part(formulas: &Formulas, schema: &Schema, usage: &Usage) -> bool {
    let stated = &schema.stated;
    let parts = occurring(formulas, &stated.lines());
    // `t[S]` applies a term to a type, and `E[t]` fills a hole.
    let is_term = |function: Formula| {
        formulas
            .base(formulas.head(function))
            .is_some_and(|name| Role::SchematicTerm.has(name))
    };
    let calls = parts.iter().filter_map(|&part| formulas.application(part));
    let arguments: Vec<Formula> = calls
        .filter(|call| is_term(call.function) && formulas.symbol(call.argument) == Some("[]"))
        .map(|call| call.argument)
        .collect();
    let has_notation = parts.iter().any(|&part| {
        let is_single_substitution = formulas
            .replacement(part)
            .is_some_and(|replacement| replacement.entries().len() == 1);
        !is_single_substitution
            && !arguments.contains(&part)
            && is_uninterpreted_notation(formulas, part)
    });
    let judgement = Judgement::subject(formulas, schema.rule.conclusion);
    let is_typing = formulas.typing(judgement).is_some();
    let is_formula =
        Judgement::of(formulas, judgement).sign.is_none() && result_of(formulas, schema).is_none();
    let mut pending: Vec<Formula> = formulas.parts(judgement).iter().skip(1).copied().collect();
    while let (Some(part), false) = (pending.pop(), is_formula) {
        let is_small = |&operand: &Formula| {
            formulas.meta(operand).is_some_and(|meta| {
                formulas
                    .names
                    .text(schema.rule.metavariables[meta.0].name)
                    .starts_with(char::is_lowercase)
            })
        };
        let is_term = formulas
            .parts(judgement)
            .first()
            .is_some_and(|&subject| formulas.operator(subject) == formulas.operator(part));
        let head = formulas.head(part);
        let is_function =
            head != part && formulas.word(head).is_some() && !usage.constructors.contains(&head);
        let is_sum = formulas.is_arithmetic(part) && formulas.parts(part).iter().any(is_small);
        // `σ + τ` is a type, and `(α + β)·T` has a sum of scalars.
        let is_scaled = formulas.infix_sign(part) == Some("·");
        if is_typing
            && is_scaled
            && formulas
                .parts(part)
                .iter()
                .any(|&factor| formulas.is_arithmetic(factor))
            || !is_typing && (is_function || is_sum && !is_term)
        {
            return true;
        }
        if formulas.operator(part) != Some(Operator::Computed) {
            pending.extend(formulas.parts(part));
        }
    }
    has_notation
}

/// A word that has a variable of the rule among its arguments may bind it: `lam(x, t)` under `Γ, x : A ⊢ t : B`.
fn note_binding_words(formulas: &mut Formulas, rule: &Rule) {
    let mut variables = HashSet::new();
    for part in occurring(
        formulas,
        &[premises_of(rule), vec![rule.conclusion]].concat(),
    ) {
        variables.extend(
            formulas
                .substitution(part)
                .map(|substitution| substitution.variable),
        );
    }
    for premise in &rule.premises {
        let members = formulas
            .zones(premise.formula)
            .iter()
            .flat_map(|&zone| formulas.members(zone));
        variables.extend(members.filter_map(|member| Some(formulas.typing(member)?.term)));
    }
    variables.retain(|&variable| {
        formulas
            .meta(variable)
            .is_some_and(|meta| rule.metavariables[meta.0].sort == Sort::Variable)
    });
    for part in occurring(formulas, &[rule.conclusion]) {
        let Some(call) = formulas.application(part) else {
            continue;
        };
        let head = formulas.head(part);
        let is_tuple = matches!(
            formulas.operator(call.argument),
            Some(Operator::Brackets(_))
        );
        let arguments = if is_tuple {
            formulas.parts(call.argument)
        } else {
            &[call.argument]
        };
        let is_bound_by_it = |argument: &Formula| {
            variables.contains(argument) && formulas.is_free(*argument, rule.conclusion)
        };
        if formulas.word(head).is_some() && arguments.iter().any(is_bound_by_it) {
            formulas.binding_words.insert(head);
        }
    }
}

pub fn add(formulas: &mut Formulas, schema: &mut Schema, letters: &Letters, usage: &Usage) {
    note_binding_words(formulas, &schema.rule);
    schema.has_uninterpreted_part = has_uninterpreted_part(formulas, schema, usage);
    let mut undetermined = only_in_conditions(formulas, &schema.rule);
    if !schema.origin.is_vouched_for {
        undetermined.extend(only_in_result(formulas, schema));
    }
    for meta in undetermined {
        schema.add_unknown(formulas, Some(meta), Ground::Undetermined);
    }
    if has_two_maps(formulas, schema, letters) {
        schema.add_unknown(
            formulas,
            None,
            Ground::Unfollowed("two environments that a comma joins"),
        );
    }
    let is_linear = occurring(formulas, &schema.stated.lines())
        .into_iter()
        .any(|part| formulas.plays(part, Role::Multiplicative));
    if schema.rule.is_natural && schema.discharges() && is_linear {
        schema.add_unknown(
            formulas,
            None,
            Ground::Unfollowed("a linear assumption, whose uses are not counted"),
        );
    }
}
