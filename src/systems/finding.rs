//! What became of one tree.

use super::confirm::Verdict;
use super::formula::print;
use super::hypotheses::Hypothesis;
use super::lemmas::Lemma;
use super::reading::{Choice, Derivation};
use super::search::Fit;
use crate::diagnostic::{Diagnostic, Status, printable};
use crate::trusted::systems::{Formula, Formulas};

use hashbrown::HashMap;

pub struct Finding {
    pub verdict: Verdict,
    /// `None` if the tree could not be read.
    pub derivation: Option<Derivation>,
    /// The system that gives it, or that comes nearest.
    pub system: Option<Choice>,
    /// For each line, the instance that it is.
    pub fits: Vec<Option<Fit>>,
    /// The lines that are not derived, in their order.
    pub underived: Vec<usize>,
    /// The assumptions that its root rests on, if it is confirmed and its rules have any.
    pub assumed: Option<Vec<Formula>>,
    /// What it follows from. It is empty unless every step follows.
    pub hypotheses: Vec<Hypothesis>,
    /// The leaves that earlier trees prove, each with the line on which that tree starts.
    pub citations: HashMap<usize, usize>,
    /// Set if it is valid and has no hypothesis.
    pub(super) lemma: Option<Lemma>,
    /// Whether the user's own rules are about its judgement.
    pub has_own_rules: bool,
    /// Whether a step is not given by the stated rule that its label names, and that rule is none of our calculus.
    pub breaks_stated_rule: bool,
}

impl Finding {
    pub(super) fn unread(fault: Diagnostic) -> Self {
        Self {
            verdict: Verdict::faulty(Status::Unread, fault),
            derivation: None,
            system: None,
            fits: Vec::new(),
            underived: Vec::new(),
            assumed: None,
            hypotheses: Vec::new(),
            citations: HashMap::new(),
            lemma: None,
            has_own_rules: false,
            breaks_stated_rule: false,
        }
    }

    /// Whether it is valid, or follows from hypotheses.
    pub fn follows(&self) -> bool {
        self.verdict.status() == Status::Valid || !self.hypotheses.is_empty()
    }

    /// Its hypotheses, then `/`, and what it shows.
    pub fn statement(&self, formulas: &Formulas) -> Option<String> {
        let hypotheses = self.hypotheses.iter().map(|it| it.claim.shows(formulas));
        Some(statement(hypotheses, &self.shows(formulas)?))
    }

    /// Its root, after the assumptions that it rests on.
    pub fn shows(&self, formulas: &Formulas) -> Option<String> {
        let show = |formula: &Formula| print(formulas, *formula, &[]);
        let root = show(&self.derivation.as_ref()?.root);
        let text = match &self.assumed {
            Some(assumed) => format!(
                "{} ⊢ {root}",
                Vec::from_iter(assumed.iter().map(show)).join(", ")
            ),
            None => root,
        };
        Some(printable(text.trim_start()).into_owned())
    }
}

/// `Γ ⊢ A;  Γ ⊢ B  /  Γ ⊢ A ∧ B`, or the root alone.
pub fn statement(hypotheses: impl Iterator<Item = String>, root: &str) -> String {
    let given = Vec::from_iter(hypotheses).join(";  ");
    if given.is_empty() {
        root.to_owned()
    } else {
        format!("{given}  /  {root}")
    }
}
