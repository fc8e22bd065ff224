//! The pairs of trees of a document of which one is rewritten to the other.

use crate::calculus::source::{Program, Subject};
use crate::diagnostic::{Diagnostic, Reason};
use crate::session::OtherVerdicts;
use crate::systems::blame::quote;
use crate::systems::{self, Holding, Mismatch};
use crate::tex::Pairing;
use crate::trusted::systems::Formulas;
use hashbrown::{HashMap, HashSet};
use serde::Serialize;

/// Two trees with an arrow between them, or after `% lvec: rewrite`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rewriting {
    /// The name of the input that holds the first tree.
    pub file: String,
    /// The first line of the first tree, counting from 1.
    pub line: usize,
    /// The name of the first tree.
    pub from: String,
    /// The name of the second.
    pub to: String,
    /// Whether both follow in one system, and end in the same sequent, or type terms alike.
    pub holds: bool,
    /// The hypotheses of the second tree that the first lacks.
    pub needs: Vec<String>,
    /// Why it does not hold, or what was not compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

const NOT_OTHER_SYSTEM: &str =
    "lvec compares no trees of the Vectorial λ-calculus, and none that it cannot read";

fn cause(formulas: &Formulas, mismatch: Mismatch) -> String {
    match mismatch {
        Mismatch::FirstFails => "not every step of the first tree follows".to_owned(),
        Mismatch::SecondFails => "not every step of the second tree follows".to_owned(),
        Mismatch::OtherSystems => {
            "the trees follow in different systems; `% lvec: system NAME` picks one".to_owned()
        }
        Mismatch::OtherRoot => {
            "the trees end in different lines, which are no typings with one context and type"
                .to_owned()
        }
        Mismatch::NewAssumption(formula) => {
            format!("only the second tree assumes {}", quote(formulas, formula))
        }
    }
}

/// `pair` has two derivations of the program.
fn compared(
    others: &mut OtherVerdicts,
    pair: [usize; 2],
    share_rules: bool,
) -> Result<Holding, String> {
    let [Some(from), Some(to)] = pair.map(|index| others.findings.get(&index)) else {
        return Err(NOT_OTHER_SYSTEM.to_owned());
    };
    let outcome = match share_rules {
        true => systems::rewrite(&mut others.formulas, from, to),
        false => Err(Mismatch::OtherSystems),
    };
    outcome.map_err(|mismatch| cause(&others.formulas, mismatch))
}

/// The pairs among the trees that were picked. One that a comment declares, and that does not hold, adds a fault.
pub(super) fn rewritings(
    program: &Program,
    others: &mut OtherVerdicts,
    picked: &[Subject],
    faults: &mut Vec<Diagnostic>,
) -> Vec<Rewriting> {
    let Some(typeset) = &program.typeset else {
        return Vec::new();
    };
    let directives = &typeset.annotated.directives;
    let picked: HashSet<&Subject> = picked.iter().collect();
    let derivation_of: HashMap<usize, usize> = typeset
        .trees
        .iter()
        .map(|&(derivation, tree)| (tree, derivation))
        .collect();
    let mut rewritings = Vec::new();
    for &(first, tree) in &typeset.trees {
        let Some(pairing) = directives.trees[tree]
            .pairing
            .filter(|_| picked.contains(&Subject::Derivation(first)))
        else {
            continue;
        };
        let site = program.derivations[first].site;
        let mut refuse = |cause: &str| {
            if pairing == Pairing::Comment {
                let headline =
                    format!("this tree is not shown to be rewritten to the next: {cause}");
                faults
                    .push(program.point(site, Diagnostic::invalid(Reason::NotRewritten, headline)));
            }
        };
        let Some(&second) = derivation_of.get(&(tree + 1)) else {
            refuse("no derivation comes next");
            continue;
        };
        if !picked.contains(&Subject::Derivation(second)) {
            continue;
        }
        let share_rules = directives.system_of(tree) == directives.system_of(tree + 1);
        let outcome =
            compared(others, [first, second], share_rules).inspect_err(|cause| refuse(cause));
        let needs = outcome.iter().flat_map(|holding| &holding.needs);
        let file = &program.files[site.file];
        rewritings.push(Rewriting {
            file: file.name().to_owned(),
            line: file.line_at(site.span.start).0,
            from: program.derivations[first].name.clone(),
            to: program.derivations[second].name.clone(),
            holds: outcome.is_ok(),
            needs: needs.map(|claim| claim.shows(&others.formulas)).collect(),
            note: match outcome {
                Ok(holding) => holding
                    .has_other_term
                    .then(|| "the terms are not compared".to_owned()),
                Err(cause) => Some(cause),
            },
        });
    }
    rewritings
}
