//! Asking the checker for other systems about the trees of a document, and keeping the verdicts that stand.

use super::judged::Derivations;
use super::judges::{Judge, Tree};
use super::roles::rule_trees;
use super::state::Session;
use crate::calculus::source::{Annotated, Program, Subject, Typeset};
use crate::diagnostic::{Content, Diagnostic, Input, Reason, Site, Status};
use crate::systems::reading::{Choice, RuleFile, Text};
use crate::systems::{self, Finding, Findings, Request};
use crate::tex::project::{self, Extent};
use crate::trusted::limits;
use crate::trusted::systems::Formulas;
use hashbrown::{HashMap, HashSet};

/// What the user asks of the rules.
#[derive(Clone, Copy, Default)]
pub struct Rules<'r> {
    pub files: &'r [Input],
    pub system: Option<&'r str>,
    pub is_strict: bool,
}

/// The verdicts that are not those of our calculus.
#[derive(Default)]
pub struct OtherVerdicts {
    pub formulas: Formulas,
    /// By the index of the derivation in the program.
    pub findings: HashMap<usize, Finding>,
    /// The axioms that our calculus gives and the chosen system does not. They are rules and no more.
    pub only_rules: HashSet<Subject>,
    /// What is said of a stated rule, by its tree.
    pub notes: HashMap<usize, Diagnostic>,
}

impl OtherVerdicts {
    pub fn of(&self, subject: Subject) -> Option<&Finding> {
        match subject {
            Subject::Derivation(index) => self.findings.get(&index),
            Subject::Definition(_) => None,
        }
    }

    /// Why a job that needs a certificate cannot take this tree, if it is one of another system.
    pub fn refusal(&self, program: &Program, subject: Subject) -> Option<Diagnostic> {
        let (Some(finding), Subject::Derivation(index)) = (self.of(subject), subject) else {
            return None;
        };
        let rules = match finding.system? {
            standard @ Choice::Standard(_) => standard.name(),
            _ => "stated rules",
        };
        let headline = format!(
            "this tree follows by {rules}, and certificates and audits are only for the Vectorial λ-calculus"
        );
        let hint = "`lvec check` checks it, and `lvec export` draws it as text, LaTeX, Typst or HTML; --claim picks another tree";
        Some(program.point(
            program.derivations[index].site,
            Diagnostic::unreadable(Reason::OtherSystem, headline).hint(hint),
        ))
    }
}

/// A flag wins over a comment, so that a student cannot undo it.
fn choice_of(
    annotated: &Annotated,
    tree: usize,
    flag: Option<Choice>,
) -> Result<Choice, Diagnostic> {
    let document = &annotated.document;
    match (flag, annotated.directives.trees[tree].system) {
        (Some(choice), _) => Ok(choice),
        (None, Some(site)) => {
            Choice::named(document.text(site)).map_err(|fault| document.point(site, fault))
        }
        (None, None) => Ok(Choice::Any),
    }
}

fn text_of<'t>(annotated: &'t Annotated, rules: &'t [usize]) -> Text<'t> {
    Text {
        document: &annotated.document,
        directives: &annotated.directives,
        rules,
    }
}

/// The files of `--rules`.
#[derive(Default)]
struct Given {
    plain: Vec<RuleFile>,
    /// Each with the trees that state its rules.
    latex: Vec<(Annotated, Vec<usize>)>,
}

impl Given {
    fn is_empty(&self) -> bool {
        self.plain.is_empty() && self.latex.is_empty()
    }
}

/// The drawn trees that are claimed, each with what the calculus made of it.
fn listed_trees<'t>(
    program: &'t Program,
    typeset: &'t Typeset,
    ours: &Derivations,
    flag: Option<Choice>,
) -> Result<Vec<Tree<'t>>, Diagnostic> {
    let statuses: HashMap<Subject, Status> = ours
        .outcomes
        .iter()
        .map(|(subject, outcome)| (*subject, outcome.status))
        .collect();
    let stated: HashSet<usize> = program.rules.iter().map(|rule| rule.tree).collect();
    let annotated = &*typeset.annotated;
    let mut trees = Vec::new();
    for &(derivation, position) in &typeset.trees {
        let is_drawn = !annotated.document.trees[position].is_chain;
        let status = statuses.get(&Subject::Derivation(derivation)).copied();
        if program.derivations[derivation].is_claim && is_drawn {
            trees.push(Tree {
                program,
                document: &annotated.document,
                position,
                derivation,
                choice: choice_of(annotated, position, flag)?,
                in_calculus: status,
                is_also_rule: stated.contains(&position),
            });
        }
    }
    Ok(trees)
}

impl OtherVerdicts {
    /// `found` has a finding for each of the trees.
    fn standing(trees: &[Tree], found: Findings) -> Self {
        let mut verdicts = Self {
            notes: found.notes.into_iter().collect(),
            ..Self::default()
        };
        for (tree, mut finding) in trees.iter().zip(found.trees) {
            match tree.judge(&found.formulas, &finding) {
                Judge::Calculus => {}
                Judge::Nobody => {
                    verdicts
                        .only_rules
                        .insert(Subject::Derivation(tree.derivation));
                }
                Judge::Rules => {
                    for note in tree.document.trees[tree.position].notes() {
                        finding.outcome.note(note);
                    }
                    finding.outcome = finding.outcome.sorted();
                    verdicts.findings.insert(tree.derivation, finding);
                }
            }
        }
        verdicts.formulas = found.formulas;
        verdicts
    }
}

impl Session<'_> {
    fn given(&self, files: &[Input]) -> Result<Given, Diagnostic> {
        let mut given = Given::default();
        for file in files {
            limits::allow_for(file.text().len());
            if file.content() == Content::Latex {
                let document = project::read(file, &Extent::WithinRoot, &self.files())?;
                let annotated = Annotated::new(document)?;
                let rules = rule_trees(&annotated, None);
                given.latex.push((annotated, rules));
            } else {
                given.plain.push(RuleFile::read(file)?);
            }
        }
        Ok(given)
    }

    /// Checks the trees of a document by rules other than ours, and keeps the verdicts that stand.
    pub(crate) fn other_verdicts(
        &self,
        program: &Program,
        ours: &Derivations,
        rules: Rules,
    ) -> Result<OtherVerdicts, Diagnostic> {
        let flag = rules.system.map(Choice::named).transpose()?;
        let Some(typeset) = &program.typeset else {
            return match flag {
                None | Some(Choice::Any | Choice::Vectorial) => Ok(OtherVerdicts::default()),
                Some(_) => Err(Diagnostic::unreadable(
                    Reason::Usage,
                    "a source file is in the Vectorial λ-calculus; other systems are for LaTeX",
                )),
            };
        };
        let annotated = &*typeset.annotated;
        let given = self.given(rules.files)?;
        let mut trees = listed_trees(program, typeset, ours, flag)?;
        if given.is_empty() && trees.iter().any(|tree| tree.choice == Choice::Given) {
            let headline = "the system `given` needs a file of rules";
            return Err(
                Diagnostic::unreadable(Reason::Usage, headline).hint("name one with --rules")
            );
        }
        trees.retain(Tree::needs_rules);
        let has_rules = !program.rules.is_empty() || !given.is_empty();
        if trees.is_empty() && !has_rules && annotated.directives.groupings.is_empty() {
            return Ok(OtherVerdicts::default());
        }
        let announce = |tree: usize| {
            let site = annotated.document.trees[tree].site;
            program.in_hand.set(Some(Site {
                file: typeset.first_file + site.file,
                ..site
            }));
        };
        limits::allow_for(program.files.iter().map(|file| file.text().len()).sum());
        let lectures = given.latex.iter();
        let lectures: Vec<Text> = lectures
            .map(|(lecture, rules)| text_of(lecture, rules))
            .collect();
        let asked: Vec<_> = trees
            .iter()
            .map(|tree| (tree.position, tree.choice))
            .collect();
        let found = systems::check_trees(&Request {
            text: text_of(annotated, &rule_trees(annotated, Some(&program.rules))),
            rule_files: &given.plain,
            lectures: &lectures,
            trees: &asked,
            is_strict: rules.is_strict,
            announce: &announce,
        })?;
        program.in_hand.set(None);
        Ok(OtherVerdicts::standing(&trees, found))
    }
}
