//! What a tree follows from: the lines that it takes as given, and the conditions that depend on its letters.

use super::formula::{occurring, pieces};
use super::reading::Derivation;
use super::search::{Attempt, Fit};
use crate::diagnostic::printable;
use crate::notation::symbolic::{self, Piece};
use crate::trusted::systems::{Condition, Contexts, Formula, Formulas, Relation};
use hashbrown::HashSet;

/// What a hypothesis says. Two that say the same are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Claim {
    /// A line, from the assumptions that are drawn above its dots.
    Line {
        assumptions: Vec<Formula>,
        formula: Formula,
    },
    /// That an eigenvariable is free in none of these, and in no assumption of a part that is left out.
    Fresh {
        variable: Formula,
        outside: Vec<Formula>,
    },
    /// A condition of a rule that says what is not so.
    Not {
        relation: Relation,
        left: Formula,
        right: Formula,
    },
}

pub struct Hypothesis {
    /// The line that it is, or that of the step which needs it.
    pub line: usize,
    pub claim: Claim,
}

impl Claim {
    pub fn pieces(&self, formulas: &Formulas) -> Vec<Piece> {
        let sign = |text: &str| vec![Piece::Sign(text.to_owned())];
        let relation =
            |text: &str| vec![Piece::Padding, Piece::Sign(text.to_owned()), Piece::Padding];
        let word = |text: &str| vec![Piece::Word(text.to_owned())];
        let show = |formula: &Formula| pieces(formulas, *formula);
        let list = |all: &[Formula]| {
            Vec::from_iter(all.iter().map(show))
                .join(&[Piece::Sign(",".to_owned()), Piece::Padding][..])
        };
        let of = |function: &str, all: &[Formula]| {
            [word(function), sign("("), list(all), sign(")")].concat()
        };
        match self {
            Self::Line {
                assumptions,
                formula,
            } if assumptions.is_empty() => show(formula),
            Self::Line {
                assumptions,
                formula,
            } => [
                sign("["),
                list(assumptions),
                sign("]"),
                relation("…"),
                show(formula),
            ]
            .concat(),
            Self::Fresh { variable, outside } if outside.is_empty() => {
                [show(variable), vec![Piece::Space], word("fresh")].concat()
            }
            Self::Fresh { variable, outside } => {
                [show(variable), relation("∉"), of("FV", outside)].concat()
            }
            Self::Not {
                relation: denied,
                left,
                right,
            } => {
                let (between, right) = match denied {
                    Relation::Equal | Relation::Itself | Relation::Unknown => ("≠", show(right)),
                    Relation::Less => ("≥", show(right)),
                    Relation::Member | Relation::InCategory => ("∉", show(right)),
                    Relation::InDomain => ("∉", of("dom", &[*right])),
                    Relation::FreeIn => ("∉", of("FV", &[*right])),
                    Relation::Included => ("⊈", show(right)),
                };
                [show(left), relation(between), right].concat()
            }
        }
    }

    pub fn shows(&self, formulas: &Formulas) -> String {
        printable(&symbolic::plain(&self.pieces(formulas))).into_owned()
    }

    /// The same, whatever its bound variables are called.
    pub fn normal(&self, formulas: &mut Formulas, contexts: Contexts) -> Self {
        let mut claim = self.clone();
        if let Self::Line {
            assumptions,
            formula,
        } = &mut claim
        {
            for part in assumptions.iter_mut().chain([formula]) {
                *part = formulas.normal(*part, contexts);
            }
        }
        claim
    }
}

/// The kernel takes two letters for two things, so what it finds untrue of them may be true of their values.
fn denial(formulas: &mut Formulas, condition: &Condition, fit: &Fit) -> Option<Claim> {
    let left = formulas.instantiate(condition.left, &fit.candidate.values)?;
    let right = formulas.instantiate(condition.right, &fit.candidate.values)?;
    let has_letter = occurring(formulas, &[left, right])
        .into_iter()
        .any(|part| formulas.letter(part).is_some());
    let relation = condition.relation;
    (condition.is_negated && has_letter).then_some(Claim::Not {
        relation,
        left,
        right,
    })
}

/// The formulas of the sequents of a step that an eigenvariable may not be free in. `scope` has the other premises.
fn outside(
    formulas: &Formulas,
    derivation: &Derivation,
    line: usize,
    fit: &Fit,
    scope: &[usize],
) -> Vec<Formula> {
    let premises = fit.candidate.premises.iter().enumerate();
    let others = premises
        .filter(|(position, _)| !scope.contains(position))
        .map(|(_, &premise)| premise);
    let sides = others
        .chain([line])
        .flat_map(|own| formulas.sides(derivation.written[own].formula));
    sides.flat_map(|&side| formulas.members(side)).collect()
}

/// The hypotheses of an attempt that takes these lines as given, and then its conditions. Each is listed once.
pub fn listed(
    formulas: &mut Formulas,
    derivation: &Derivation,
    attempt: &Attempt,
    given: &[usize],
) -> Vec<Hypothesis> {
    let written = |line: &usize| derivation.written[*line].formula;
    let mut all = Vec::new();
    for &line in given {
        let assumptions = derivation.lines[line].above.iter().map(written).collect();
        let claim = Claim::Line {
            assumptions,
            formula: written(&line),
        };
        all.push(Hypothesis { line, claim });
    }
    for (line, fit) in attempt.steps() {
        for fresh in &fit.entry.rule().fresh {
            let variable = fit.candidate.values[fresh.variable.0];
            let outside = outside(formulas, derivation, line, fit, &fresh.scope);
            all.push(Hypothesis {
                line,
                claim: Claim::Fresh { variable, outside },
            });
        }
        for condition in &fit.entry.rule().conditions {
            all.extend(denial(formulas, condition, fit).map(|claim| Hypothesis { line, claim }));
        }
    }
    let mut seen = HashSet::new();
    all.retain(|hypothesis| seen.insert(hypothesis.claim.clone()));
    all
}
