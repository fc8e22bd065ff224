//! Whether one tree can stand in the place of another, as in a case of subject reduction or cut elimination.

use super::finding::Finding;
use super::formula::Judgement;
use super::hypotheses::Claim;
use super::reading::Choice;
use crate::trusted::systems::{Contexts, Formula, Formulas};
use hashbrown::HashSet;

/// That the second tree of a pair shows what the first does.
pub struct Holding {
    /// The hypotheses of the second tree that the first lacks.
    pub needs: Vec<Claim>,
    /// Whether the two type different terms. Nothing has shown that one reduces to the other.
    pub has_other_term: bool,
}

/// Why a pair does not hold.
#[derive(Clone, Copy)]
pub enum Mismatch {
    FirstFails,
    SecondFails,
    OtherSystems,
    OtherRoot,
    /// The second tree leaves an assumption open that the first does not.
    NewAssumption(Formula),
}

/// Whether the trees use no two standard systems.
fn share_system(trees: [&Finding; 2]) -> bool {
    let fits = trees.into_iter().flat_map(|tree| &tree.fits).flatten();
    let standard: HashSet<&str> = fits
        .map(|fit| fit.entry.source)
        .filter(|source| matches!(source, Choice::Standard(_)))
        .map(Choice::name)
        .collect();
    standard.len() <= 1
}

/// The least that any rule of the trees lets contexts differ by.
fn contexts(trees: [&Finding; 2]) -> Contexts {
    let fits = trees.into_iter().flat_map(|tree| &tree.fits).flatten();
    let all: Vec<Contexts> = fits.map(|fit| fit.entry.rule().contexts).collect();
    let mut strictest_first = [Contexts::Sequences, Contexts::Multisets].into_iter();
    strictest_first
        .find(|it| all.contains(it))
        .unwrap_or(Contexts::Sets)
}

/// Whether two lines are typings that differ in nothing but their terms.
fn have_same_type(formulas: &mut Formulas, lines: [Formula; 2], contexts: Contexts) -> bool {
    let subjects = lines.map(|line| Judgement::subject(formulas, line));
    let [Some(one), Some(other)] = subjects.map(|subject| formulas.typing(subject)) else {
        return false;
    };
    let [zones, other_zones] = lines.map(|line| formulas.zones(line).to_vec());
    let has_same_form = formulas.operator(lines[0]) == formulas.operator(lines[1])
        && formulas.operator(subjects[0]) == formulas.operator(subjects[1])
        && zones.len() == other_zones.len();
    let mut parts = zones
        .into_iter()
        .zip(other_zones)
        .chain([(one.ty, other.ty)]);
    has_same_form && parts.all(|(own, other)| formulas.are_same(own, other, contexts))
}

/// The two trees are under the same stated rules.
pub fn rewrite(formulas: &mut Formulas, from: &Finding, to: &Finding) -> Result<Holding, Mismatch> {
    let first = from
        .derivation
        .as_ref()
        .filter(|_| from.follows())
        .ok_or(Mismatch::FirstFails)?;
    let second = to
        .derivation
        .as_ref()
        .filter(|_| to.follows())
        .ok_or(Mismatch::SecondFails)?;
    if !share_system([from, to]) {
        return Err(Mismatch::OtherSystems);
    }
    let contexts = contexts([from, to]);
    let has_other_term = !formulas.are_same(first.conclusion(), second.conclusion(), contexts);
    if has_other_term
        && !have_same_type(
            formulas,
            [first.conclusion(), second.conclusion()],
            contexts,
        )
    {
        return Err(Mismatch::OtherRoot);
    }
    let assumed: HashSet<Formula> = from
        .assumed
        .iter()
        .flatten()
        .map(|&it| formulas.normal(it, contexts))
        .collect();
    for &assumption in to.assumed.iter().flatten() {
        if !assumed.contains(&formulas.normal(assumption, contexts)) {
            return Err(Mismatch::NewAssumption(assumption));
        }
    }
    let given: HashSet<Claim> = from
        .hypotheses
        .iter()
        .map(|it| it.claim.normal(formulas, contexts))
        .collect();
    let mut needs: Vec<Claim> = to.hypotheses.iter().map(|it| it.claim.clone()).collect();
    needs.retain(|claim| !given.contains(&claim.normal(formulas, contexts)));
    Ok(Holding {
        needs,
        has_other_term,
    })
}
