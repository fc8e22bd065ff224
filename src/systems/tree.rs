//! The verdict on one tree: which system gives it, or which of its steps none does.

use super::blame::evidence::Case;
use super::blame::explain::{Explainer, called, quote, title};
use super::blame::misreadings::{Survey, is_sketch};
use super::blame::shapes::is_logic;
use super::formula::{Judgement, print};
use super::reading::{Choice, Derivation, OwnRules, RuleSet, Selection};
use super::search::attempt::{Attempt, Fit};
use crate::diagnostic::{Diagnostic, Outcome, Reason, Status, printable, refused_shortcut};
use crate::tex::Document;
use crate::trusted::systems::{Formula, Formulas};

/// No more faults than this are explained in one tree.
const MOST_FAULTS: usize = 50;

/// What became of a tree.
#[derive(Default)]
pub struct Finding {
    pub outcome: Outcome,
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
    /// Whether the user's own rules are about its judgement.
    pub has_own_rules: bool,
}

impl Finding {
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

/// What a reader should know of a line that follows. `--strict` makes it a fault.
struct Remark {
    line: usize,
    reason: Reason,
    text: String,
}

pub struct Checker<'c> {
    pub formulas: &'c mut Formulas,
    pub document: &'c Document,
    pub own: &'c OwnRules,
    pub choice: Choice,
    pub is_strict: bool,
}

impl Attempt {
    /// The steps that a standard rule gives.
    fn borrowed(&self) -> impl Iterator<Item = (usize, &Fit)> {
        let fits = self
            .fits
            .iter()
            .enumerate()
            .filter_map(|(line, fit)| Some((line, fit.as_ref()?)));
        fits.filter(|(_, fit)| fit.entry.is_standard())
    }

    fn assumed(&self) -> Option<Vec<Formula>> {
        let is_natural = self.fits.last()?.as_ref()?.entry.rule().is_natural;
        let mut seen = hashbrown::HashSet::new();
        let assumed: Vec<Formula> = self
            .open
            .last()?
            .iter()
            .map(|it| it.formula)
            .filter(|&it| seen.insert(it))
            .collect();
        (self.is_confirmed && (is_natural || !assumed.is_empty())).then_some(assumed)
    }

    fn system(&self, choice: Choice) -> Option<Choice> {
        let uses = |source: Choice| {
            self.fits
                .iter()
                .flatten()
                .any(|it| it.entry.source == source)
        };
        match choice {
            Choice::Any if uses(Choice::Document) => Some(Choice::Document),
            Choice::Any if uses(Choice::Given) => Some(Choice::Given),
            Choice::Any => self.borrowed().next().map(|(_, fit)| fit.entry.source),
            chosen => Some(chosen),
        }
    }
}

impl Checker<'_> {
    fn other_label(
        &self,
        derivation: &Derivation,
        attempt: &Attempt,
        line: usize,
    ) -> Option<Remark> {
        let labels = &derivation.written[line].labels;
        let fit = attempt.fits[line]
            .as_ref()
            .filter(|fit| !labels.is_empty() && !fit.entry.is_named_by(labels))?;
        let judgement = Judgement::of(self.formulas, derivation.lines[line].formula);
        let rule_sets = attempt
            .rule_sets
            .iter()
            .filter(|rule_set| rule_set.source == fit.entry.source);
        let mut entries = rule_sets
            .flat_map(|rule_set| rule_set.entries(|it| rule_set.system.names(labels, &it.origin)));
        let named =
            entries.find(|it| Judgement::of(self.formulas, it.rule().conclusion) == judgement)?;
        Some(Remark {
            line,
            reason: Reason::OtherLabel,
            text: format!(
                "the label says {}, but the line follows by {}",
                called(&named),
                title(&fit.entry)
            ),
        })
    }

    fn remarks(
        &self,
        derivation: &Derivation,
        attempt: &Attempt,
        selection: &Selection,
    ) -> Vec<Remark> {
        let lines = 0..derivation.lines.len();
        let mut remarks: Vec<Remark> = lines
            .filter_map(|line| self.other_label(derivation, attempt, line))
            .collect();
        for leaf in attempt.open_leaves(derivation) {
            remarks.extend(derivation.written[leaf].has_mark.then(|| Remark {
                line: leaf,
                reason: Reason::NotDischarged,
                text: format!(
                    "no step discharges {}, so it stays an assumption",
                    quote(self.formulas, derivation.lines[leaf].formula)
                ),
            }));
        }
        for (line, fit) in attempt.borrowed().filter(|_| selection.states_judgement) {
            remarks.push(Remark {
                line,
                reason: Reason::StandardRule,
                text: format!(
                    "no stated rule gives this step; it follows by {}",
                    title(&fit.entry)
                ),
            });
        }
        remarks
    }

    /// The user's own rules alone, and then with each standard system, until one leaves nothing to remark on.
    fn attempts(&mut self, derivation: &Derivation, selection: &Selection) -> Vec<Attempt> {
        let alone = (!selection.own.is_empty() || selection.standard.is_empty()).then_some(None);
        let mut attempts = Vec::new();
        for standard in alone.into_iter().chain(selection.standard.iter().map(Some)) {
            let rule_sets = selection.own.iter().chain(standard).cloned().collect();
            let attempt = Attempt::new(self.formulas, derivation, rule_sets);
            let is_last =
                attempt.is_confirmed && self.remarks(derivation, &attempt, selection).is_empty();
            attempts.push(attempt);
            if is_last {
                break;
            }
        }
        attempts
    }

    /// What was tried, for "no rule of …". It is empty if no rule concludes the judgement of a line.
    fn tried(&self, rule_sets: &[RuleSet], line: Formula, is_logic: bool) -> String {
        let judgement = Judgement::of(self.formulas, line);
        let is_relevant = |rule_set: &&RuleSet| {
            rule_set.concludes(judgement)
                && (is_logic
                    || judgement != Judgement::NONE
                    || !matches!(rule_set.source, Choice::Standard(_)))
        };
        let mut names: Vec<&str> = Vec::new();
        for rule_set in rule_sets
            .iter()
            .filter(|it| self.choice != Choice::Any || is_relevant(it))
        {
            let name = match rule_set.source {
                Choice::Document => "the document",
                Choice::Given => "the given files",
                other => other.name(),
            };
            names.extend((!names.contains(&name)).then_some(name));
        }
        names.join(" or ")
    }

    fn add_faults(
        &mut self,
        derivation: &Derivation,
        attempts: &[Attempt],
        best: &Attempt,
        selection: &Selection,
        outcome: &mut Outcome,
    ) {
        let mut rule_sets = best.rule_sets.clone();
        for rule_set in attempts.iter().flat_map(|it| &it.rule_sets) {
            rule_sets.extend(
                (!rule_sets.iter().any(|it| it.source == rule_set.source))
                    .then(|| rule_set.clone()),
            );
        }
        let case = Case {
            derivation,
            attempts,
            best,
            rule_sets,
            doubted: &self.own.doubted,
            is_sketch: is_sketch(self.formulas, derivation, best),
            survey: Survey::of(self.formulas, derivation),
            has_own_rules: selection.states_judgement,
            is_chosen: self.choice != Choice::Any,
            is_logic: is_logic(self.formulas, derivation),
        };
        for &(index, _) in &best.failures {
            let evidence = case.evidence(self.formulas, index);
            if outcome.faults.len() < MOST_FAULTS || evidence.status > outcome.status {
                let tried = self.tried(
                    &case.rule_sets,
                    derivation.lines[index].formula,
                    case.is_logic,
                );
                let mut explainer = Explainer {
                    formulas: self.formulas,
                    derivation,
                    index,
                    tried: &tried,
                };
                let fault = explainer.fault(&evidence);
                outcome.fault(
                    evidence.status,
                    self.document.point(derivation.written[index].site, fault),
                );
            }
        }
        if best.failures.is_empty() {
            let fault = Diagnostic::invalid(
                Reason::Internal,
                "the kernel refuses the steps that lvec found, which is a bug in lvec",
            );
            outcome.fault(
                Status::Open,
                self.document
                    .point(derivation.written[derivation.lines.len() - 1].site, fault),
            );
        }
    }

    pub fn check(&mut self, derivation: Derivation, selection: &Selection) -> Finding {
        let mut attempts = self.attempts(&derivation, selection);
        let rank = |&position: &usize| {
            let attempt: &Attempt = &attempts[position];
            (
                attempt.failures.len(),
                !attempt.is_confirmed,
                self.remarks(&derivation, attempt, selection).len(),
            )
        };
        let best = (0..attempts.len())
            .min_by_key(rank)
            .expect("there is always one attempt");
        let mut outcome = Outcome::default();
        if !attempts[best].is_confirmed {
            self.add_faults(
                &derivation,
                &attempts,
                &attempts[best],
                selection,
                &mut outcome,
            );
        }
        let mut attempt = attempts.swap_remove(best);
        for Remark { line, reason, text } in self.remarks(&derivation, &attempt, selection) {
            let site = derivation.written[line].site;
            match self.is_strict {
                true => outcome.fault(
                    Status::Wrong,
                    self.document.point(site, refused_shortcut(reason, &text)),
                ),
                false => outcome.note(self.document.point(site, Diagnostic::warning(reason, text))),
            }
        }
        // A tree that needs a standard rule is that system's, if it needs no other.
        if attempt.is_confirmed
            && attempt.borrowed().next().is_some()
            && attempt.rule_sets.len() > 1
        {
            let alone = Attempt::new(
                self.formulas,
                &derivation,
                attempt.rule_sets[attempt.rule_sets.len() - 1..].to_vec(),
            );
            if alone.is_confirmed && alone.open.last() == attempt.open.last() {
                attempt = alone;
            }
        }
        Finding {
            outcome,
            system: attempt.system(self.choice),
            assumed: attempt.assumed(),
            underived: attempt.failures.iter().map(|(line, _)| *line).collect(),
            fits: attempt.fits,
            derivation: Some(derivation),
            has_own_rules: selection.states_judgement,
        }
    }
}
