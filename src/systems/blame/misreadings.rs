//! Steps that may fail only because lvec reads them otherwise than their author does. None of these is called wrong.

use super::cause::Cause;
use crate::systems::formula::{
    CITATION, Judgement, Vocabulary, is_connective, is_context_name, occurring,
};
use crate::systems::reading::{Derivation, Entry, operators_of};
use crate::systems::search::attempt::{Attempt, Failure, Fit};
use crate::systems::search::matching::Clash;
use crate::tex::Bar;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::HashSet;

/// What holds of a whole tree. It is found once, since each of its steps may fail.
pub struct Survey {
    /// The letters that some binder binds.
    bound: HashSet<String>,
    has_unknown_types: bool,
    /// Whether it has a sign that only linear logic has.
    pub has_linear_sign: bool,
}

impl Survey {
    pub fn of(formulas: &Formulas, derivation: &Derivation) -> Self {
        let lines = derivation.formulas();
        let bound = occurring(formulas, &lines)
            .into_iter()
            .filter(|&it| formulas.binder_sign(it).is_some())
            .filter_map(|it| formulas.letter(formulas.parts(it)[0]));
        let is_linear_sign = |sign: &String| sign.starts_with(|c| "⊗⊕⊸⅋&!?".contains(c));
        Self {
            bound: bound.map(str::to_owned).collect(),
            has_unknown_types: derivation.has_unknown_types(formulas),
            has_linear_sign: operators_of(&Vocabulary::of(formulas, &lines)).any(is_linear_sign),
        }
    }
}

/// Whether a formula of a logic is written as `φ[t/x]`, and so is not spelt out.
fn has_replacement(formulas: &Formulas, line: Formula) -> bool {
    let is_schematic = |formula: Formula| match formulas.operator(formula) {
        Some(_) => is_translated(formulas, formula),
        None => formulas
            .name(formula)
            .is_some_and(|it| it.starts_with(|c| "ABCFGPQφϕψχθ".contains(c))),
    };
    let is_replacement = |&it: &Formula| {
        let mut pairs = formulas.parts(it).windows(2);
        formulas.operator(it) == Some(Operator::Context)
            && pairs.any(|pair| {
                is_schematic(pair[0]) && formulas.operator(pair[1]) == Some(Operator::MapsTo)
            })
    };
    occurring(formulas, &[line]).iter().any(is_replacement)
}

/// Whether a formula is a letter under a translation or a dual, as `Aᵛ` is. The text says what that comes to.
fn is_translated(formulas: &Formulas, formula: Formula) -> bool {
    let is_raised = formulas.infix_sign(formula) == Some("^");
    is_raised && !matches!(formulas.form(formulas.parts(formula)[1]), Form::Number(_))
}

/// Whether a tree has parts with no derivation and contexts that are only named, as the cases of a proof about trees do.
pub fn is_sketch(formulas: &Formulas, derivation: &Derivation, attempt: &Attempt) -> bool {
    let is_unproved = |(line, failure): &(usize, Failure)| {
        matches!(failure, Failure::LeftOut)
            || derivation.lines[*line].above.is_empty()
                && derivation.written[*line].bar == Bar::None
    };
    let is_named_context = |&it: &Formula| formulas.name(it).is_some_and(is_context_name);
    attempt.failures.iter().any(is_unproved)
        && occurring(formulas, &derivation.formulas())
            .iter()
            .any(is_named_context)
}

/// Whether a standard rule would fit if it kept its main formula, or let its conclusion assume more. Books differ in that.
pub fn is_variant(formulas: &Formulas, conclusion: Formula, fit: &Fit) -> bool {
    let Some(clash) = fit
        .candidate
        .clash
        .filter(|_| fit.entry.is_standard() && !fit.entry.is_of_linear_logic())
    else {
        return false;
    };
    let [expected, found] = [clash.expected, clash.found].map(|it| formulas.members(it));
    let is_part = |it: Formula| matches!(*formulas.form(it), Form::Meta(meta) if is_context_name(formulas.names.text(fit.entry.rule().metavariables[meta.0].name)));
    let mut differing = expected
        .iter()
        .filter(|it| !found.contains(it))
        .chain(found.iter().filter(|it| !expected.contains(it)));
    let is_below = |member: &Formula| {
        formulas
            .parts(conclusion)
            .iter()
            .any(|&side| formulas.members(side).contains(member))
    };
    formulas.members(clash.pattern).into_iter().all(is_part) && differing.all(is_below)
}

/// Whether the two values of a metavariable would be one, if a name on one side stood for what the other has.
fn may_be_one(formulas: &Formulas, clash: Clash, abbreviations: &[Formula]) -> bool {
    let [expected, found] = [clash.expected, clash.found].map(|it| formulas.members(it));
    let missing: Vec<Formula> = expected
        .iter()
        .copied()
        .filter(|it| !found.contains(it))
        .collect();
    let added: Vec<Formula> = found
        .iter()
        .copied()
        .filter(|it| !expected.contains(it))
        .collect();
    let names_context = missing
        .iter()
        .chain(&added)
        .any(|&it| formulas.name(it).is_some_and(is_context_name));
    let is_list = |&it: &Formula| {
        matches!(formulas.operator(it), Some(Operator::Brackets(signs)) if formulas.names.text(signs) == "[]")
            && formulas.parts(it).len() > 1
    };
    let has_list = expected.len() != found.len() && missing.iter().chain(&added).any(is_list);
    let is_on_one_side = |&name: &Formula| {
        let has = |side: &[Formula]| {
            side.iter()
                .any(|&it| occurring(formulas, &[it]).contains(&name))
        };
        has(&missing) != has(&added)
    };
    (names_context || has_list) && !missing.is_empty() && !added.is_empty()
        || abbreviations.iter().any(is_on_one_side)
}

/// Whether a formula has the operators of a pattern, wherever it has none of some names.
fn may_have_shape(
    formulas: &Formulas,
    pattern: Formula,
    formula: Formula,
    names: &[Formula],
) -> bool {
    let is_open = |it: Formula| {
        matches!(
            formulas.form(it),
            Form::Meta(_)
                | Form::Node(
                    Operator::Context
                        | Operator::Substitution
                        | Operator::Computed
                        | Operator::Each,
                    _
                )
        )
    };
    if is_open(pattern) || is_open(formula) || names.contains(&formula) {
        return true;
    }
    let mut pairs = formulas.parts(pattern).iter().zip(formulas.parts(formula));
    let has_operator = formulas.operator(pattern).is_some()
        && formulas.operator(pattern) == formulas.operator(formula);
    pattern == formula
        || has_operator
            && descend(|| {
                pairs.all(|(&pattern, &part)| may_have_shape(formulas, pattern, part, names))
            })
}

/// The term of a typing, if it is a name that no premise has. `S : T` may be about a term that the text calls `S`.
fn new_subject(formulas: &Formulas, conclusion: Formula, premises: &[Formula]) -> Option<Formula> {
    let [subject, _] = formulas.entry(Judgement::subject(formulas, conclusion))?;
    let is_new = !premises.is_empty() && premises.iter().all(|&it| !formulas.is_free(subject, it));
    is_new.then_some(subject)
}

/// Whether a rule concludes an equation with `f(x)` on its right, whose value the text may give.
fn calls_function(formulas: &Formulas, conclusion: Formula) -> bool {
    let is_equation = formulas.infix_sign(conclusion) == Some("=");
    is_equation && formulas.operator(formulas.parts(conclusion)[1]) == Some(Operator::Apply)
}

/// Whether a line cites a formula by its number, and so does not spell it out.
fn has_citation(formulas: &Formulas, parts: &[Formula]) -> bool {
    parts.iter().any(|&it| {
        formulas
            .word(it)
            .is_some_and(|text| text.starts_with(CITATION))
    })
}

/// Whether an index is more than a part of a name: a sum, as in `!_{m+n}`, or a variable that the tree binds,
/// as in `μn. φₙ`. lvec neither computes nor substitutes in a name.
fn has_variable_index(formulas: &Formulas, lines: &[Formula], bound: &HashSet<String>) -> bool {
    Vocabulary::of(formulas, lines)
        .0
        .iter()
        .any(|(text, atom)| {
            let Some((_, index)) = text.split_once('_') else {
                return false;
            };
            let is_letter = atom.is_some_and(|it| formulas.letter(it).is_some());
            let is_sum = index.contains('+') && index.starts_with(char::is_alphabetic);
            is_sum || is_letter && bound.iter().any(|name| index.contains(name))
        })
}

pub fn may_be_misread(
    formulas: &Formulas,
    derivation: &Derivation,
    survey: &Survey,
    index: usize,
    cause: &Cause,
) -> bool {
    let conclusion = derivation.lines[index].formula;
    let premises: Vec<Formula> = derivation.lines[index]
        .above
        .iter()
        .map(|&it| derivation.lines[it].formula)
        .collect();
    let step = [&premises[..], &[conclusion]].concat();
    let mut names = derivation.abbreviations.clone();
    names.retain(|&name| step.iter().any(|&line| formulas.is_free(name, line)));
    let parts = occurring(formulas, &step);
    names.extend(parts.iter().filter(|&&it| is_translated(formulas, it)));
    let mut lines = derivation.lines[index].above.iter().chain([&index]);
    let stated = cause
        .entry()
        .map_or(Vec::new(), |it| it.schema().stated.lines());
    if lines.any(|&line| derivation.written[line].has_aside)
        || has_citation(formulas, &parts)
        || has_variable_index(formulas, &[&step[..], &stated].concat(), &survey.bound)
        || derivation.has_unknown_command
        || survey.has_unknown_types
        || step.iter().any(|&it| has_replacement(formulas, it))
    {
        return true;
    }
    match cause {
        Cause::Clash(fit) => fit
            .candidate
            .clash
            .is_some_and(|clash| may_be_one(formulas, clash, &names)),
        Cause::OtherShape(entry) if calls_function(formulas, entry.rule().conclusion) => true,
        Cause::OtherShape(entry) => {
            names.extend(new_subject(formulas, conclusion, &premises));
            // `2` may stand for `S(S(0))`.
            let has_successor = Vocabulary::of(formulas, &entry.schema().stated.lines())
                .0
                .keys()
                .any(|it| matches!(&**it, "S" | "s" | "succ" | "suc"));
            names.extend(parts.iter().filter(|&&it| {
                has_successor
                    && matches!(formulas.form(it), Form::Number(number) if !number.is_zero())
            }));
            let rule = entry.rule();
            let has_line = |pattern: Formula| {
                premises
                    .iter()
                    .any(|&it| may_have_shape(formulas, pattern, it, &names))
            };
            !names.is_empty()
                && may_have_shape(formulas, rule.conclusion, conclusion, &names)
                && rule.premises.iter().all(|it| has_line(it.formula))
        }
        _ => !names.is_empty(),
    }
}

/// Whether a rule only shares its name with the one that a label means: `cut` has one form for sequents with
/// one side and another for those with two, and a standard system knows nothing of a symbol that it lacks.
pub fn has_other_language(formulas: &Formulas, derivation: &Derivation, entry: &Entry) -> bool {
    let lines = derivation.formulas();
    let sides = |line: Formula| match formulas.operator(line) {
        Some(Operator::Sequent(_)) => formulas
            .parts(line)
            .iter()
            .map(|&side| formulas.members(side).len())
            .collect(),
        _ => Vec::new(),
    };
    let own: Vec<Vec<usize>> = lines.iter().map(|&it| sides(it)).collect();
    let is_one_sided =
        own.iter().all(|it| matches!(it[..], [0, _])) && own.iter().any(|it| it[1] > 1);
    let has_two_sides = entry
        .schema()
        .stated
        .lines()
        .into_iter()
        .any(|line| matches!(sides(line)[..], [left, _] if left > 0));
    let has_other_zones = sides(entry.rule().conclusion).len() != sides(derivation.root).len();
    let has_foreign_operator = || {
        operators_of(&Vocabulary::of(formulas, &lines))
            .any(|it| !entry.operators.contains(it) && is_connective(it))
    };
    let is_drawn = |line: Formula| {
        lines
            .iter()
            .any(|&it| Judgement::of(formulas, it) == Judgement::of(formulas, line))
    };
    let has_other_premise = !entry.rule().is_natural
        && entry.rule().premises.iter().any(|it| {
            !is_drawn(it.formula) && Judgement::of(formulas, it.formula) == Judgement::NONE
        });
    is_one_sided && has_two_sides
        || has_other_premise
        || entry.is_standard() && (has_other_zones || has_foreign_operator())
}
