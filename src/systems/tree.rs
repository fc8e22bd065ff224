//! The verdict on one tree: which system gives it, or which of its steps none does.

use super::blame::{
    Case, Evidence, Explainer, Obstacle, Precedents, abbreviation, called, quote, title,
};
use super::confirm::{Conditional, Verdict};
use super::finding::Finding;
use super::hypotheses::{self, Hypothesis};
use super::lemmas::{Citation, Lemma, Lemmas, distinct};
use super::reading::{Choice, Derivation, Selection};
use super::search::{Attempt, Fit};
use crate::diagnostic::{Diagnostic, Reason, Status, Witness, refused_shortcut};
use crate::tex::Document;
use crate::trusted::systems::{Formula, Formulas};
use hashbrown::{HashMap, HashSet};

/// No more faults than this are explained in one tree.
const MOST_FAULTS: usize = 50;

/// What a reader should know of a line that follows. `--strict` makes it a fault.
struct Remark {
    line: usize,
    reason: Reason,
    text: String,
}

/// A tree, with the rules that were tried on it. It has no verdict yet.
pub struct Tried {
    pub derivation: Derivation,
    pub selection: Selection,
    choice: Choice,
    /// The best is first.
    attempts: Vec<Attempt>,
    remarks: Vec<Remark>,
    /// For some lines, a grouping that the document is not read with, and under which a rule gives them.
    pub other_groupings: HashMap<usize, String>,
}

/// What a verdict rests on, besides its own tree.
pub struct Setting<'c> {
    pub document: &'c Document,
    pub precedents: &'c Precedents,
    pub lemmas: &'c Lemmas,
    /// Whether a comment says that the tree's hypotheses are meant.
    pub are_hypotheses_meant: bool,
    pub is_strict: bool,
}

/// An attempt in which every step follows, once earlier trees have proved what they can.
struct Success<'s> {
    conditional: Conditional,
    citations: Vec<Citation<'s>>,
}

/// The steps that a standard rule gives.
fn borrowed(attempt: &Attempt) -> impl Iterator<Item = (usize, &Fit)> {
    attempt.steps().filter(|(_, fit)| fit.entry.is_standard())
}

fn other_label(
    formulas: &Formulas,
    derivation: &Derivation,
    attempt: &Attempt,
    line: usize,
    fit: &Fit,
) -> Option<Remark> {
    let labels = &derivation.written[line].labels;
    if labels.is_empty() || fit.entry.is_named_by(labels) {
        return None;
    }
    let sets = attempt
        .rule_sets
        .iter()
        .filter(|set| set.source == fit.entry.source);
    let mut named =
        sets.flat_map(|set| set.named(formulas, derivation.lines[line].formula, labels));
    let text = format!(
        "the label says {}, but the line follows by {}",
        called(&named.next()?),
        title(&fit.entry)
    );
    Some(Remark {
        line,
        reason: Reason::OtherLabel,
        text,
    })
}

fn remarks(
    formulas: &Formulas,
    derivation: &Derivation,
    attempt: &Attempt,
    selection: &Selection,
) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for (line, fit) in attempt.steps() {
        remarks.extend(other_label(formulas, derivation, attempt, line, fit));
    }
    for line in attempt.open_leaves() {
        if derivation.written[line].has_mark {
            let text = format!(
                "no step discharges {}, so it stays an assumption",
                quote(formulas, derivation.written[line].formula)
            );
            remarks.push(Remark {
                line,
                reason: Reason::NotDischarged,
                text,
            });
        }
    }
    if selection.states_judgement && !selection.is_chosen {
        for (line, fit) in borrowed(attempt) {
            let text = format!(
                "no stated rule gives this step; it follows by {}",
                title(&fit.entry)
            );
            remarks.push(Remark {
                line,
                reason: Reason::StandardRule,
                text,
            });
        }
    }
    remarks
}

impl Tried {
    /// The user's own rules alone, and then with each standard system, until one leaves nothing to remark on.
    pub fn new(
        formulas: &mut Formulas,
        derivation: Derivation,
        selection: Selection,
        choice: Choice,
    ) -> Self {
        let mut standards: Vec<_> = selection.standard.iter().map(Some).collect();
        if !selection.own.is_empty() || standards.is_empty() {
            standards.insert(0, None);
        }
        let mut attempts = Vec::new();
        for standard in standards {
            let rule_sets = selection.own.iter().chain(standard).cloned().collect();
            let attempt = Attempt::new(formulas, &derivation, &selection, rule_sets);
            let remarks = remarks(formulas, &derivation, &attempt, &selection);
            let is_last = attempt.confirmation().is_some() && remarks.is_empty();
            attempts.push((attempt, remarks));
            if is_last {
                break;
            }
        }
        attempts.sort_by_key(|(attempt, remarks)| {
            (
                attempt.failures.len(),
                attempt.confirmation().is_none(),
                remarks.len(),
            )
        });
        let (mut attempts, mut remarks): (Vec<Attempt>, Vec<Vec<Remark>>) =
            attempts.into_iter().unzip();
        if attempts[0].confirmation().is_some() {
            attempts.truncate(1);
        }
        let mut tried = Self {
            derivation,
            selection,
            choice,
            attempts,
            remarks: remarks.swap_remove(0),
            other_groupings: HashMap::new(),
        };
        tried.prefer_one_system(formulas);
        tried
    }

    /// A tree that needs a standard rule is that system's, if it needs no other.
    fn prefer_one_system(&mut self, formulas: &mut Formulas) {
        let best = self.best();
        let (Some(confirmation), [_, .., standard]) = (best.confirmation(), &best.rule_sets[..])
        else {
            return;
        };
        if borrowed(best).next().is_none() {
            return;
        }
        let alone = Attempt::new(
            formulas,
            &self.derivation,
            &self.selection,
            vec![standard.clone()],
        );
        if alone
            .confirmation()
            .is_some_and(|own| own.open_leaves() == confirmation.open_leaves())
        {
            self.attempts[0] = alone;
        }
    }

    pub fn best(&self) -> &Attempt {
        &self.attempts[0]
    }

    pub fn follows(&self) -> bool {
        self.best().confirmation().is_some()
    }

    /// The lines that are not derived, in their order.
    pub fn underived(&self) -> Vec<usize> {
        self.best().failures.iter().map(|(line, _)| *line).collect()
    }

    fn assumed(&self) -> Option<Vec<Formula>> {
        let leaves = self.best().conditional.as_ref()?.open_leaves();
        let is_natural = self.best().fits.last()?.as_ref()?.entry.rule().is_natural;
        let mut seen = HashSet::new();
        let mut assumed: Vec<Formula> = leaves
            .iter()
            .map(|&leaf| self.derivation.written[leaf].formula)
            .collect();
        assumed.retain(|&formula| seen.insert(formula));
        if is_natural || !assumed.is_empty() {
            Some(assumed)
        } else {
            None
        }
    }

    fn system(&self) -> Option<Choice> {
        let uses = |source: Choice| {
            self.best()
                .steps()
                .any(|(_, fit)| fit.entry.source == source)
        };
        match self.choice {
            Choice::Any if uses(Choice::Document) => Some(Choice::Document),
            Choice::Any if uses(Choice::Given) => Some(Choice::Given),
            Choice::Any => borrowed(self.best())
                .next()
                .map(|(_, fit)| fit.entry.source),
            chosen => Some(chosen),
        }
    }

    /// No witness stands if the whole tree follows under another reading that its author may have meant.
    fn evidence(&self, formulas: &mut Formulas, case: &Case) -> Vec<Evidence> {
        let mut all: Vec<Evidence> = self
            .underived()
            .into_iter()
            .map(|line| case.evidence(formulas, line))
            .collect();
        for evidence in &mut all {
            if let Some(grouping) = self.other_groupings.get(&evidence.line) {
                evidence.withdraw(Obstacle::Grouping(grouping.clone()));
            }
        }
        let wrong: Vec<usize> = all
            .iter()
            .filter(|own| own.witness.is_ok())
            .map(|own| own.line)
            .collect();
        if !self.selection.is_chosen
            && let Some(definition) = abbreviation(formulas, case, &wrong)
        {
            for evidence in all.iter_mut().filter(|own| own.witness.is_ok()) {
                evidence.withdraw(Obstacle::Abbreviation(definition));
            }
        }
        all
    }

    fn blame(&self, formulas: &mut Formulas, setting: &Setting, case: &Case) -> Verdict {
        let derivation = &self.derivation;
        let mut verdict: Option<Verdict> = None;
        let mut all = self.evidence(formulas, case);
        // Beside a step that is wrong, a bare leaf is a hypothesis and no fault.
        if all.iter().any(|evidence| evidence.witness.is_ok()) {
            all.retain(|evidence| !matches!(evidence.witness, Err(Obstacle::Hypothesis)));
        }
        for (position, evidence) in all.iter().enumerate() {
            let status = if evidence.witness.is_ok() {
                Status::Wrong
            } else {
                Status::Open
            };
            if position >= MOST_FAULTS
                && verdict
                    .as_ref()
                    .is_some_and(|so_far| status <= so_far.status())
            {
                continue;
            }
            let index = evidence.line;
            let tried = case.tried(formulas, index);
            let fault = Explainer {
                formulas,
                derivation,
                index,
                tried: &tried,
            }
            .fault(evidence);
            let fault = setting
                .document
                .point(derivation.written[index].site, fault);
            match &mut verdict {
                Some(verdict) => verdict.fault(status, fault),
                None => verdict = Some(Verdict::faulty(status, fault)),
            }
        }
        verdict.unwrap_or_else(|| {
            let fault = Diagnostic::invalid(
                Reason::Internal,
                "the kernel refuses the steps that lvec found, which is a bug in lvec",
            );
            let root = &derivation.written[derivation.lines.len() - 1];
            Verdict::faulty(Status::Open, setting.document.point(root.site, fault))
        })
    }

    /// Puts first the attempt that needs the fewest hypotheses, if every step follows in any.
    fn success<'s>(&mut self, formulas: &mut Formulas, lemmas: &'s Lemmas) -> Option<Success<'s>> {
        let mut successes = Vec::new();
        for (position, attempt) in self.attempts.iter().enumerate() {
            let Some(mut conditional) = attempt.conditional.clone() else {
                continue;
            };
            let citations = lemmas.cite(
                formulas,
                &self.derivation,
                &attempt.rule_sets,
                &mut conditional,
            );
            let remarks = remarks(formulas, &self.derivation, attempt, &self.selection);
            successes.push((
                position,
                remarks,
                Success {
                    conditional,
                    citations,
                },
            ));
        }
        let (position, remarks, success) =
            successes.into_iter().min_by_key(|(_, remarks, success)| {
                (success.conditional.hypotheses().len(), remarks.len())
            })?;
        if !self.follows() {
            self.attempts.swap(0, position);
            self.remarks = remarks;
        }
        Some(success)
    }

    /// Open, with a fault at each hypothesis, unless there is none or they are meant.
    fn verdict_on(
        &self,
        formulas: &Formulas,
        setting: &Setting,
        success: &Success,
        hypotheses: &[Hypothesis],
    ) -> Verdict {
        let point = |line: usize, message| {
            setting
                .document
                .point(self.derivation.written[line].site, message)
        };
        let mut faults = hypotheses.iter().take(MOST_FAULTS).map(|hypothesis| {
            let headline = format!(
                "every step follows, given `{}`",
                hypothesis.claim.shows(formulas)
            );
            let hint = "if the hypotheses are meant, put `% lvec: hypotheses` before the tree";
            let reason = if self.derivation.lines[hypothesis.line].is_left_out {
                Reason::Gap
            } else {
                Reason::NotProved
            };
            point(
                hypothesis.line,
                Diagnostic::invalid(reason, headline).hint(hint),
            )
        });
        let mut verdict = match success.conditional.unconditional() {
            Some(confirmation) => Verdict::valid(confirmation),
            None if setting.are_hypotheses_meant => {
                Verdict::valid_from_hypotheses(&success.conditional)
            }
            None => {
                let mut verdict =
                    Verdict::faulty(Status::Open, faults.next().expect("it has a hypothesis"));
                faults.for_each(|fault| verdict.fault(Status::Open, fault));
                verdict
            }
        };
        for Citation { leaf, lemma } in &success.citations {
            let text = format!(
                "{} is proved by the tree of line {}",
                quote(formulas, self.derivation.written[*leaf].formula),
                lemma.first_line
            );
            verdict.note(point(*leaf, Diagnostic::warning(Reason::Cited, text)));
        }
        verdict
    }

    fn lemma(&self, success: &Success) -> Option<Lemma> {
        let own = self.best().steps().map(|(_, fit)| &fit.entry);
        let cited = success
            .citations
            .iter()
            .flat_map(|citation| &citation.lemma.rules);
        Some(Lemma {
            confirmation: success.conditional.unconditional()?.clone(),
            rules: distinct(own.chain(cited)),
            first_line: self.derivation.first_line,
        })
    }

    /// The verdict on a tree that is not confirmed, and the system that it is in.
    fn blamed(&self, formulas: &mut Formulas, setting: &Setting) -> (Verdict, Option<Choice>) {
        let case = Case::new(
            formulas,
            &self.derivation,
            &self.selection,
            &self.attempts,
            setting.precedents,
        );
        let system = self
            .system()
            .filter(|&system| self.selection.is_chosen || case.has_system(system));
        (self.blame(formulas, setting, &case), system)
    }

    /// A witness against a step counts, even if another system would give the tree from hypotheses.
    pub fn judge(mut self, formulas: &mut Formulas, setting: &Setting) -> Finding {
        let blamed = (!self.follows()).then(|| self.blamed(formulas, setting));
        let is_wrong = blamed
            .as_ref()
            .is_some_and(|(verdict, _)| verdict.status() == Status::Wrong);
        let success = if is_wrong {
            None
        } else {
            self.success(formulas, setting.lemmas)
        };
        let mut hypotheses = Vec::new();
        let mut underived = self.underived();
        let (mut verdict, system) = match &success {
            Some(success) => {
                let given = success.conditional.hypotheses();
                if !given.is_empty() {
                    hypotheses = hypotheses::listed(formulas, &self.derivation, self.best(), given);
                }
                underived.retain(|&line| !self.derivation.lines[line].above.is_empty());
                (
                    self.verdict_on(formulas, setting, success, &hypotheses),
                    self.system(),
                )
            }
            None => blamed.expect("a tree that is confirmed is a success"),
        };
        for Remark { line, reason, text } in &self.remarks {
            let site = self.derivation.written[*line].site;
            if setting.is_strict {
                let witness = if *reason == Reason::OtherLabel {
                    Witness::Shape
                } else {
                    Witness::Chosen
                };
                verdict.fault(
                    Status::Wrong,
                    setting
                        .document
                        .point(site, refused_shortcut(*reason, text).witnessed_by(witness)),
                );
            } else {
                verdict.note(
                    setting
                        .document
                        .point(site, Diagnostic::warning(*reason, text)),
                );
            }
        }
        let success = success.filter(|_| verdict.status() != Status::Wrong);
        let citations = success.iter().flat_map(|success| &success.citations);
        Finding {
            hypotheses: if success.is_some() {
                hypotheses
            } else {
                Vec::new()
            },
            citations: citations
                .map(|citation| (citation.leaf, citation.lemma.first_line))
                .collect(),
            lemma: success.as_ref().and_then(|success| self.lemma(success)),
            assumed: if is_wrong { None } else { self.assumed() },
            verdict,
            system,
            underived,
            fits: self.attempts.swap_remove(0).fits,
            has_own_rules: self.selection.states_judgement,
            breaks_stated_rule: false,
            derivation: Some(self.derivation),
        }
    }
}
