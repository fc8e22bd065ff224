//! The trees of one document, all under one ranking of its operators.

use super::blame::explain::{VOUCHING, doubt_text, quote};
use super::formula::{Meeting, Ranking};
use super::reading::{
    Choice, Derivation, OwnRules, RuleFile, Scope, Selection, SpeltRuleSets, Text, Trees,
};
use super::tree::{Checker, Finding};
use crate::diagnostic::{Diagnostic, Reason, Status};
use crate::trusted::systems::Formulas;

/// The other ranking is tried at no more meetings of operators than this.
const MOST_MEETINGS: usize = 8;

pub struct Request<'r> {
    pub text: Text<'r>,
    /// The files of `--rules`: those in plain text, and those in LaTeX.
    pub rule_files: &'r [RuleFile],
    pub lectures: &'r [Text<'r>],
    /// The trees to check, each with the rules that it may use.
    pub trees: &'r [(usize, Choice)],
    pub is_strict: bool,
    /// Is told each tree before it is checked.
    pub announce: &'r dyn Fn(usize),
}

pub struct Findings {
    pub formulas: Formulas,
    /// One for each tree of the request.
    pub trees: Vec<Finding>,
    /// What is said of a stated rule, by its tree.
    pub notes: Vec<(usize, Diagnostic)>,
}

struct Checking<'c> {
    request: &'c Request<'c>,
    formulas: Formulas,
    trees: Trees<'c>,
    lectures: Vec<Trees<'c>>,
    standard: Vec<SpeltRuleSets>,
}

/// The rules and the verdicts under one ranking.
struct Reading {
    ranking: Ranking,
    own: OwnRules,
    /// The choices of the ranking that the rules rest on.
    choices: Vec<(Meeting, bool)>,
    unusable: Vec<usize>,
    findings: Vec<Finding>,
}

impl Finding {
    fn is_valid(&self) -> bool {
        self.outcome.status == Status::Valid
    }

    /// Authors differ on the scope of a quantifier, so a tree that follows under the other one is not wrong.
    fn leave_to_author(&mut self, grouping: &str) {
        let hint = format!(
            "it follows with the grouping `{grouping}`; add the parentheses, or declare that with `% lvec: group …`"
        );
        let faults = std::mem::take(&mut self.outcome.faults);
        self.outcome.status = Status::Valid;
        for fault in faults {
            self.outcome.fault(Status::Open, fault.hint(&hint));
        }
    }

    fn choices(&self) -> &[(Meeting, bool)] {
        self.derivation.as_ref().map_or(&[], |it| &it.choices)
    }
}

impl Checking<'_> {
    fn rules(&mut self, ranking: Ranking) -> Result<Reading, Diagnostic> {
        let mut own = OwnRules::default();
        let (system, mut choices) = self.trees.system(&mut self.formulas, &ranking);
        let unusable = system
            .unread
            .iter()
            .filter_map(|origin| origin.tree)
            .collect();
        own.add(&self.formulas, Choice::Document, system);
        for lecture in &self.lectures {
            let (system, more) = lecture.system(&mut self.formulas, &ranking);
            choices.extend(more);
            own.add(&self.formulas, Choice::Given, system);
        }
        for file in self.request.rule_files {
            let system = file.system(&mut self.formulas, &ranking)?;
            own.add(&self.formulas, Choice::Given, system);
        }
        Ok(Reading {
            ranking,
            own,
            choices,
            unusable,
            findings: Vec::new(),
        })
    }

    fn check(&mut self, derivation: Derivation, choice: Choice, own: &mut OwnRules) -> Finding {
        let selection = Selection::of(
            &mut self.formulas,
            &derivation,
            choice,
            own,
            &mut self.standard,
        );
        let mut checker = Checker {
            formulas: &mut self.formulas,
            document: self.trees.document(),
            own,
            choice,
            is_strict: self.request.is_strict,
        };
        checker.check(derivation, &selection)
    }

    /// A tree is read as it stands, and if it does not follow so, with the definitions of the text around it.
    fn tree(&mut self, tree: usize, choice: Choice, reading: &mut Reading) -> Finding {
        (self.request.announce)(tree);
        let derivation =
            match self
                .trees
                .derivation(tree, Scope::Contexts, &mut self.formulas, &reading.ranking)
            {
                Ok(derivation) => derivation,
                Err(fault) => {
                    let mut finding = Finding::default();
                    finding.outcome.fault(Status::Unread, fault);
                    return finding;
                }
            };
        let lines = derivation.formulas();
        let first = self.check(derivation, choice, &mut reading.own);
        if first.is_valid() {
            return first;
        }
        let defined = self
            .trees
            .derivation(tree, Scope::All, &mut self.formulas, &reading.ranking);
        let Some(defined) = defined.ok().filter(|it| it.formulas() != lines) else {
            return first;
        };
        let unread_names = defined.abbreviations.clone();
        let second = self.check(defined, choice, &mut reading.own);
        if !first
            .underived
            .iter()
            .all(|line| second.underived.binary_search(line).is_ok())
            || second.is_valid()
        {
            return if second.underived.len() <= first.underived.len() {
                second
            } else {
                first
            };
        }
        // The definitions mend nothing, so they excuse nothing.
        let mut derivation = first.derivation.expect("it was read");
        derivation
            .abbreviations
            .retain(|name| unread_names.contains(name));
        let third = self.check(derivation, choice, &mut reading.own);
        let is_explained =
            second.underived == third.underived && second.outcome.status == Status::Wrong;
        if is_explained && third.outcome.status != Status::Wrong {
            second
        } else {
            third
        }
    }

    /// The reading with the other choice at one meeting, if more trees follow under it.
    fn flipped(
        &mut self,
        reading: &mut Reading,
        meeting: &Meeting,
        choice: bool,
    ) -> Result<(), Diagnostic> {
        let mut ranking = reading.ranking.clone();
        ranking.set(meeting.clone(), !choice);
        let mut other = self.rules(ranking)?;
        let meets = |choices: &[(Meeting, bool)]| choices.iter().any(|it| it.0 == *meeting);
        let mut changed = Vec::new();
        let mut gain = 0;
        for (position, &(tree, system)) in self.request.trees.iter().enumerate() {
            let before = &reading.findings[position];
            if meets(&reading.choices) || meets(before.choices()) {
                let after = self.tree(tree, system, &mut other);
                gain += i64::from(after.is_valid()) - i64::from(before.is_valid());
                changed.push((position, after));
            }
        }
        // The scope of a quantifier has a usual reading, and one tree that needs the other has likelier lost its parentheses.
        let least = if matches!(meeting, Meeting::Quantifier { .. }) {
            2
        } else {
            1
        };
        if gain >= least {
            other.findings = std::mem::take(&mut reading.findings);
            changed
                .into_iter()
                .for_each(|(position, after)| other.findings[position] = after);
            *reading = other;
        } else if let Some(example) = meeting.example(!choice).filter(|_| least > 1) {
            for (position, _) in changed.iter().filter(|(_, after)| after.is_valid()) {
                reading.findings[*position].leave_to_author(&example);
            }
        }
        Ok(())
    }

    /// Says how names and operators were read, where the tree does not show it.
    fn add_notes(&self, finding: &mut Finding, tree: usize, declared: &Ranking) {
        let document = self.trees.document();
        let Some(derivation) = &finding.derivation else {
            return;
        };
        for &(name, site) in &derivation.definitions {
            let text = format!(
                "{} is read as the text defines it here",
                quote(&self.formulas, name)
            );
            finding
                .outcome
                .note(document.point(site, Diagnostic::warning(Reason::TextDefinition, text)));
        }
        let undeclared = derivation
            .choices
            .iter()
            .filter(|it| declared.get(&it.0).is_none());
        for example in undeclared.filter_map(|(meeting, choice)| meeting.example(*choice)) {
            let note = Diagnostic::warning(
                Reason::Grouping,
                format!("this document is read with the grouping `{example}`"),
            );
            finding.outcome.note(document.point(
                document.trees[tree].site,
                note.hint("`% lvec: group …` declares a grouping"),
            ));
        }
    }

    fn notes_on_rules(&self, reading: &Reading) -> Vec<(usize, Diagnostic)> {
        let mut notes = Vec::new();
        for (rule_set, doubt) in reading
            .own
            .doubted
            .iter()
            .filter(|(rule_set, _)| rule_set.source == Choice::Document)
        {
            let text = format!(
                "no tree is confirmed by this rule: {}",
                doubt_text(&self.formulas, doubt)
            );
            let tree = rule_set.system.schemas[0].origin.tree;
            notes.extend(tree.map(|tree| {
                (
                    tree,
                    Diagnostic::warning(Reason::DoubtfulRule, text).hint(VOUCHING),
                )
            }));
        }
        let unusable =
            "no tree is confirmed by this rule: it has dots, or a line of it is no formula";
        notes.extend(
            reading
                .unusable
                .iter()
                .map(|&tree| (tree, Diagnostic::warning(Reason::UnusableRule, unusable))),
        );
        notes.dedup_by_key(|(tree, _)| *tree);
        let document = self.trees.document();
        notes
            .into_iter()
            .map(|(tree, note)| (tree, document.point(document.trees[tree].site, note)))
            .collect()
    }
}

pub fn check_trees(request: &Request) -> Result<Findings, Diagnostic> {
    let mut formulas = Formulas::default();
    let files = request.rule_files;
    let lectures = request.lectures.iter();
    let lectures: Vec<Trees> = lectures.map(|&text| Trees::new(text, false)).collect();
    let has_italics = !files.is_empty() || lectures.iter().any(Trees::has_italics);
    let mut trees = Trees::new(request.text, has_italics);
    files
        .iter()
        .for_each(|file| trees.adopt(file.relation_words(), &[]));
    for lecture in &lectures {
        if !lecture.states_rules() {
            let document = lecture.document();
            let fault = Diagnostic::unreadable(Reason::NoRule, "this file states no rule");
            return Err(fault
                .hint("a rule is a tree with one bar")
                .in_file(document.files[document.main].name()));
        }
        trees.adopt(lecture.relation_words(), lecture.arrows());
    }
    let mut declared = Ranking::default();
    for source in lectures.iter().chain([&trees]) {
        source.declare_groupings(&mut declared)?;
    }
    let needs_standard = request
        .trees
        .iter()
        .any(|it| matches!(it.1, Choice::Any | Choice::Standard(_)));
    let mut checking = Checking {
        request,
        standard: if needs_standard {
            SpeltRuleSets::standard(&mut formulas)?
        } else {
            Vec::new()
        },
        formulas,
        trees,
        lectures,
    };
    let mut reading = checking.rules(declared.clone())?;
    for &(tree, choice) in request.trees {
        let finding = checking.tree(tree, choice, &mut reading);
        reading.findings.push(finding);
    }
    let failing = reading.findings.iter().filter(|it| !it.is_valid());
    let mut meetings: Vec<(Meeting, bool)> = failing
        .flat_map(|it| it.choices().iter().chain(&reading.choices))
        .cloned()
        .collect();
    meetings.sort();
    meetings.dedup();
    meetings.retain(|(meeting, _)| declared.get(meeting).is_none());
    for (meeting, choice) in meetings.iter().take(MOST_MEETINGS) {
        checking.flipped(&mut reading, meeting, *choice)?;
    }
    for (finding, &(tree, _)) in reading.findings.iter_mut().zip(request.trees) {
        checking.add_notes(finding, tree, &declared);
    }
    Ok(Findings {
        notes: checking.notes_on_rules(&reading),
        formulas: checking.formulas,
        trees: reading.findings,
    })
}
