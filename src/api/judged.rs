//! What became of the derivations of a file: the verdict, and the same as JSON.

use super::rewrites::Rewriting;
use crate::diagnostic::{Diagnostic, Severity, Status, Verdict, to_json};
use crate::session::Picture;
use serde::Serialize;

/// What became of one tree, reduction or definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// Its name, or `line` and the number of its first line.
    pub name: String,
    /// The name of the input that holds it, which a document may have included.
    pub file: String,
    /// Its first line, counting from 1.
    pub line: usize,
    /// Whether the kernel accepted it, and if not, why.
    pub status: Status,
    /// The system that gives it, or that comes nearest: `vectorial`, `document`, `given`, or a standard one.
    pub system: Option<String>,
    /// Outside our calculus, each line that a rule gives, after those above it.
    pub steps: Vec<Step>,
    /// Its root as lvec read it, if it could be read.
    pub shows: Option<String>,
    /// What it follows from, if every step follows and some lines are taken as given. Its status is
    /// then `Open`, or `Valid` after `% lvec: hypotheses`.
    pub hypotheses: Vec<Hypothesis>,
    /// One for each line that is at fault, in the order of the text.
    pub faults: Vec<Diagnostic>,
    /// The shortcuts that it takes, and what lvec took its names to mean.
    pub notes: Vec<Diagnostic>,
    /// Whether a comment says that it is wrong on purpose.
    pub is_expected_wrong: bool,
    pub(super) picture: Option<Picture>,
}

/// A line that a tree takes as given, or a condition that it leaves out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Hypothesis {
    /// Its line in the file, counting from 1. For a condition, that of the step which needs it.
    pub line: usize,
    /// What it says, as lvec read it.
    pub shows: String,
}

impl Derivation {
    /// Whether nothing but its hypotheses keeps it from being valid.
    pub(super) fn is_open_for_hypotheses(&self) -> bool {
        self.status == Status::Open && !self.hypotheses.is_empty()
    }

    /// Its hypotheses, then `/`, and its root.
    pub(super) fn statement(&self) -> Option<String> {
        let hypotheses = self.hypotheses.iter().map(|it| it.shows.clone());
        Some(crate::systems::statement(hypotheses, self.shows.as_ref()?))
    }

    pub(super) fn is_wrong_on_purpose(&self) -> bool {
        self.is_expected_wrong && self.status == Status::Wrong
    }
}

/// A line of a tree, and the rule of which it is an instance.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Its line in the file, counting from 1.
    pub line: usize,
    /// The name of the rule.
    pub rule: String,
    /// The file that states the rule, or the name of its standard system.
    pub rule_file: String,
    /// The line of the rule in that file, or in what `lvec systems NAME` prints.
    pub rule_line: usize,
}

/// A tree that states a rule. It is neither valid nor wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StatedRule {
    /// The name that a comment gives it, or its label, or `line` and the number of its first line.
    pub name: String,
    /// The name of the input that holds it.
    pub file: String,
    /// Its first line, counting from 1.
    pub line: usize,
    /// Its premises with `;` between them, then `/`, and its conclusion.
    pub shows: String,
    /// Why no tree is confirmed by it, if none is.
    pub notes: Vec<Diagnostic>,
}

/// The trees that do not raise the exit code.
#[derive(Clone, Debug, Default)]
pub(super) struct Allowed {
    pub statuses: Vec<Status>,
    pub has_hypotheses: bool,
}

impl Allowed {
    pub fn covers(&self, derivation: &Derivation) -> bool {
        self.statuses.contains(&derivation.status)
            || self.has_hypotheses && derivation.is_open_for_hypotheses()
    }
}

/// The outcome of [`check_derivations`](crate::check_derivations). Displaying it gives the report of `lvec check`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judged {
    /// The name of the input.
    pub file: String,
    /// In the order of the file.
    pub derivations: Vec<Derivation>,
    /// The rules that a document states, in its order. An axiom may be a derivation too.
    pub rules: Vec<StatedRule>,
    /// The pairs of trees of which one is rewritten to the other.
    pub rewrites: Vec<Rewriting>,
    /// How many trees a comment said to skip.
    pub skipped: usize,
    /// The faults of statements that claim nothing, such as abbreviations, and of files that were not read.
    pub faults: Vec<Diagnostic>,
    /// The ring and the symbols, unless they are plain `C`.
    pub(super) setting: Option<String>,
    pub(super) is_typeset: bool,
    pub(super) is_rule_file: bool,
    pub(super) allowed: Allowed,
    /// The names of the files that were read.
    pub(super) files: Vec<String>,
}

impl Judged {
    pub(super) fn empty(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            derivations: Vec::new(),
            rules: Vec::new(),
            rewrites: Vec::new(),
            skipped: 0,
            faults: Vec::new(),
            setting: None,
            is_typeset: true,
            is_rule_file: false,
            allowed: Allowed::default(),
            files: Vec::new(),
        }
    }

    /// Several documents as one, under this name.
    pub(super) fn merged(name: &str, documents: &[Self]) -> Self {
        let mut all = Self::empty(name);
        for document in documents {
            all.derivations.extend(document.derivations.iter().cloned());
            all.rules.extend(document.rules.iter().cloned());
            all.rewrites.extend(document.rewrites.iter().cloned());
            all.faults.extend(document.faults.iter().cloned());
            all.skipped += document.skipped;
            all.allowed.clone_from(&document.allowed);
        }
        all
    }

    fn verdict_without(&self, allowed: &Allowed) -> Option<Verdict> {
        let counts = |it: &&Derivation| !it.is_wrong_on_purpose() && !allowed.covers(it);
        let of_derivations = self
            .derivations
            .iter()
            .filter(counts)
            .filter_map(|it| it.status.verdict());
        let of_faults = self.faults.iter().map(|fault| match fault.severity() {
            Severity::Error(verdict) => verdict,
            Severity::Warning => Verdict::Invalid,
        });
        of_derivations.chain(of_faults).max()
    }

    /// The gravest failure, or `None` if all is valid but for the trees that are wrong on purpose.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict_without(&Allowed::default())
    }

    /// The exit code of `lvec check`. The statuses of [`CheckOptions::allow`](crate::CheckOptions::allow) do not raise it.
    pub fn exit_code(&self) -> u8 {
        self.verdict_without(&self.allowed)
            .map_or(0, Verdict::exit_code)
    }

    pub(super) fn word(&self) -> String {
        self.verdict()
            .map_or("valid".to_owned(), |verdict| verdict.to_string())
    }

    /// The line that `lvec check --json` prints.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Fault<'j> {
            #[serde(skip_serializing_if = "Option::is_none")]
            file: Option<&'j str>,
            line: Option<usize>,
            column: Option<usize>,
            reason: &'j str,
            #[serde(skip_serializing_if = "Option::is_none")]
            witness: Option<&'j str>,
            message: String,
        }
        #[derive(Serialize)]
        struct One<'j> {
            name: &'j str,
            #[serde(skip_serializing_if = "Option::is_none")]
            file: Option<&'j str>,
            line: usize,
            status: String,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            expected: bool,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            follows: bool,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            hypotheses: &'j [Hypothesis],
            #[serde(skip_serializing_if = "Option::is_none")]
            system: Option<&'j str>,
            shows: Option<&'j str>,
            faults: Vec<Fault<'j>>,
            notes: Vec<Fault<'j>>,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            steps: &'j [Step],
        }
        #[derive(Serialize)]
        struct Rule<'j> {
            name: &'j str,
            line: usize,
            file: &'j str,
            shows: &'j str,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            notes: Vec<Fault<'j>>,
        }
        #[derive(Serialize)]
        struct All<'j> {
            file: &'j str,
            verdict: String,
            derivations: Vec<One<'j>>,
            rules: Vec<Rule<'j>>,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            rewrites: &'j [Rewriting],
            skipped: usize,
            faults: Vec<Fault<'j>>,
        }
        fn listed<'j>(faults: &'j [Diagnostic], own: &str) -> Vec<Fault<'j>> {
            let fault = |it: &'j Diagnostic| Fault {
                file: it.file().filter(|&file| file != own),
                line: it.line(),
                column: it.column(),
                reason: it.reason(),
                witness: it.witness(),
                message: it.message(),
            };
            faults.iter().map(fault).collect()
        }
        let derivations = self.derivations.iter().map(|it| One {
            name: &it.name,
            file: Some(&*it.file).filter(|&file| file != self.file),
            line: it.line,
            status: it.status.to_string(),
            expected: it.is_wrong_on_purpose(),
            follows: !it.hypotheses.is_empty(),
            hypotheses: &it.hypotheses,
            system: it.system.as_deref(),
            steps: &it.steps,
            shows: it.shows.as_deref(),
            faults: listed(&it.faults, &self.file),
            notes: listed(&it.notes, &self.file),
        });
        let rules = self.rules.iter().map(|it| Rule {
            name: &it.name,
            line: it.line,
            file: &it.file,
            shows: &it.shows,
            notes: listed(&it.notes, &self.file),
        });
        to_json(&All {
            file: &self.file,
            verdict: self.word(),
            derivations: derivations.collect(),
            rules: rules.collect(),
            rewrites: &self.rewrites,
            skipped: self.skipped,
            faults: listed(&self.faults, &self.file),
        })
    }
}
