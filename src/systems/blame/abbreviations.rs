//! Whether a tree would follow were one letter, throughout, an abbreviation that only the prose explains.

use super::case::Case;
use crate::conventions::Role;
use crate::systems::formula::{Judgement, occurring};
use crate::systems::search::{Attempt, Excerpt};
use crate::trusted::systems::{Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

/// So many meanings are held against one step, and so many against the whole tree.
const MOST_MEANINGS: usize = 2000;
const MOST_ATTEMPTS: usize = 12;

/// The members of the sides of some lines, and their operands.
fn near_the_top(formulas: &Formulas, lines: &[Formula]) -> Vec<Formula> {
    let mut parts = Vec::new();
    for &line in lines {
        for member in formulas
            .sides(line)
            .iter()
            .flat_map(|&side| formulas.members(side))
        {
            parts.push(member);
            parts.extend(formulas.parts(member));
        }
    }
    parts
}

/// Whether a letter stands nowhere but as a member of a side, so that it may be a list.
fn may_be_list(formulas: &Formulas, letter: Formula, parts: &[Formula]) -> bool {
    let mut around = parts
        .iter()
        .filter(|&&part| formulas.parts(part).contains(&letter))
        .peekable();
    around.peek().is_some()
        && around.all(|&part| {
            formulas.operator(part) == Some(Operator::Context)
                || formulas.zones(part).contains(&letter)
        })
}

/// What the wrong steps have in their contexts, or lack there: `p ∧ q, r` for `H` in `H ⊢ q` over `p ∧ q ⊢ r → q`.
fn lists(formulas: &mut Formulas, case: &Case, wrong: &[usize], letter: Formula) -> Vec<Formula> {
    let lines: Vec<Formula> = wrong
        .iter()
        .flat_map(|&index| case.derivation.step(index))
        .collect();
    let mut of_leaves = Vec::new();
    for &(index, _) in &case.attempts[0].failures {
        let line = &case.derivation.lines[index];
        if line.above.is_empty() && formulas.is_free(letter, line.formula) {
            of_leaves.push(Judgement::subject(formulas, line.formula));
        }
    }
    let mut bases = vec![formulas.context(&of_leaves)];
    bases.extend(lines.iter().flat_map(|&line| formulas.sides(line)));
    let extras = near_the_top(formulas, &lines);
    let mut lists = bases.clone();
    for &base in &bases {
        let members = formulas.members(base);
        for position in 0..members.len() {
            lists
                .push(formulas.context(&[&members[..position], &members[position + 1..]].concat()));
        }
        for &extra in extras.iter().take(MOST_MEANINGS / bases.len()) {
            lists.push(formulas.context(&[base, extra]));
        }
    }
    lists
}

fn meanings(
    formulas: &mut Formulas,
    case: &Case,
    wrong: &[usize],
    letter: Formula,
    parts: &[Formula],
) -> Vec<Formula> {
    let mut meanings = Vec::new();
    let name = formulas.letter(letter).unwrap_or_default().to_owned();
    for (role, constant) in [(Role::FalsityLetter, "⊥"), (Role::TruthLetter, "⊤")] {
        if role.has(&name) {
            meanings.push(formulas.named_word(constant));
        }
    }
    let is_list = may_be_list(formulas, letter, parts);
    let mut larger = occurring(formulas, &case.derivation.step(wrong[0]));
    larger.extend(parts);
    larger.retain(|&part| {
        !matches!(
            formulas.operator(part),
            None | Some(Operator::Sequent(_) | Operator::Context | Operator::Holding)
        )
    });
    meanings.extend(larger);
    if is_list {
        let mut lists = lists(formulas, case, wrong, letter);
        lists.retain(|&list| formulas.operator(list).is_some() && !formulas.parts(list).is_empty());
        meanings.extend(lists);
    }
    let mut seen = HashSet::new();
    meanings.retain(|&meaning| seen.insert(meaning) && !formulas.is_free(letter, meaning));
    meanings
}

/// Whether the tree has no failure left but those that were open anyway.
fn is_mended(
    formulas: &mut Formulas,
    case: &Case,
    wrong: &[usize],
    table: &HashMap<Formula, Formula>,
) -> bool {
    let mut derivation = case.derivation.clone();
    derivation.change(formulas, |formulas, formula| {
        formulas.with_replaced(formula, table)
    });
    let was_open =
        |line: usize| !wrong.contains(&line) && case.attempts[0].failure_at(line).is_some();
    case.attempts.iter().any(|before| {
        let after = Attempt::new(
            formulas,
            &derivation,
            case.selection,
            before.rule_sets.clone(),
        );
        after.failures.iter().all(|(line, failure)| {
            was_open(*line) || failure.is_undecided() && wrong.contains(line)
        })
    })
}

/// A letter, and a meaning under which none of the `wrong` steps fails.
pub fn abbreviation(formulas: &mut Formulas, case: &Case, wrong: &[usize]) -> Option<[Formula; 2]> {
    let derivation = case.derivation;
    let first = *wrong.first()?;
    let parts = occurring(formulas, &derivation.formulas());
    let excerpt = Excerpt::of(&derivation.lines, first);
    let entries: Vec<_> = case
        .rule_sets
        .iter()
        .flat_map(|set| set.entries(|_| true))
        .collect();
    let mut letters = occurring(formulas, &derivation.step(first));
    letters.retain(|&part| {
        let is_bound = parts.iter().any(|&other| {
            formulas
                .binding(other)
                .is_some_and(|binding| binding.variable == part)
        });
        let is_in = |&index: &usize| {
            derivation
                .step(index)
                .iter()
                .any(|&line| formulas.is_free(part, line))
        };
        formulas.letter(part).is_some() && !is_bound && wrong.iter().all(is_in)
    });
    let mut attempts = 0;
    for &letter in &letters {
        for meaning in meanings(formulas, case, wrong, letter, &parts)
            .into_iter()
            .take(MOST_MEANINGS / letters.len())
        {
            let table = HashMap::from([(letter, meaning)]);
            let changed = excerpt.changed(|formula| formulas.with_replaced(formula, &table));
            if !entries
                .iter()
                .any(|entry| changed.may_follow_by(formulas, entry.rule()))
            {
                continue;
            }
            if is_mended(formulas, case, wrong, &table) {
                return Some([letter, meaning]);
            }
            attempts += 1;
            if attempts % MOST_ATTEMPTS == 0 {
                break;
            }
        }
    }
    None
}
