//! Asking the checker for other systems about the trees of a document, and keeping the verdicts that stand.

use super::judged::Derivations;
use super::judges::{Judge, Tree};
use super::roles::rule_trees;
use super::state::Session;
use crate::calculus::source::{Annotated, Program, Subject, Typeset};
use crate::diagnostic::{Content, Diagnostic, Input, Reason, Site, Status};
use crate::systems::reading::{Choice, RuleFile, Text};
use crate::systems::{self, Finding, Findings, Given, GivenContent, Request};
use crate::tex::Document;
use crate::tex::project::{self, Extent, FileSystem};
use crate::trusted::limits;
use crate::trusted::systems::Formulas;
use hashbrown::{HashMap, HashSet};
use std::path::Path;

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

/// A file of `--rules` or of `% lvec: rules`, as it was read.
enum RuleSource {
    Plain(Vec<RuleFile>),
    /// With the trees that state its rules.
    Latex(Box<Annotated>, Vec<usize>),
}

impl RuleSource {
    fn content(&self) -> GivenContent<'_> {
        match self {
            Self::Plain(systems) => GivenContent::Plain(systems),
            Self::Latex(annotated, rules) => GivenContent::Latex(text_of(annotated, rules)),
        }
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
                        finding.verdict.note(note);
                    }
                    verdicts.findings.insert(tree.derivation, finding);
                }
            }
        }
        verdicts.formulas = found.formulas;
        verdicts
    }
}

impl Session<'_> {
    fn rule_source(&self, file: &Input) -> Result<RuleSource, Diagnostic> {
        limits::allow_for(file.text().len());
        if file.content() != Content::Latex {
            return Ok(RuleSource::Plain(RuleFile::read(file)?));
        }
        let document = project::read(file, &Extent::WithinRoot, &self.files())?;
        let annotated = Annotated::new(document)?;
        let rules = rule_trees(&annotated, None);
        Ok(RuleSource::Latex(Box::new(annotated), rules))
    }

    /// The file that a comment names, from the folder of the file with that comment.
    fn named_file(&self, document: &Document, site: Site) -> Result<Input, Diagnostic> {
        let folder = document.files[site.file]
            .path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""));
        let path = folder.join(document.text(site).trim_matches('"'));
        if self.files().identify(&path).is_none() {
            let headline = format!(
                "cannot read the rules of {}: there is no such file",
                path.display()
            );
            return Err(document.point(site, Diagnostic::unreadable(Reason::Io, headline)));
        }
        self.files()
            .open(&path)
            .map_err(|fault| document.point(site, fault))
    }

    /// Each with the system of the document that it is for, if it is not for all.
    fn rule_sources(
        &self,
        annotated: &Annotated,
        files: &[Input],
        flag: Option<Choice>,
    ) -> Result<Vec<(RuleSource, Option<usize>)>, Diagnostic> {
        let mut sources = Vec::new();
        for file in files {
            sources.push((self.rule_source(file)?, None));
        }
        // A flag that closes the system wins, so that a student cannot add to it.
        if matches!(flag, Some(Choice::Standard(_)))
            || flag == Some(Choice::Given) && !files.is_empty()
        {
            return Ok(sources);
        }
        for placed in &annotated.directives.rule_files {
            let file = self.named_file(&annotated.document, placed.site)?;
            sources.push((self.rule_source(&file)?, Some(placed.system)));
        }
        Ok(sources)
    }

    /// Asks the checker for other systems about the trees that need it. `None` if there is nothing to ask.
    fn ask<'p, T>(
        &self,
        program: &'p Program,
        typeset: &'p Typeset,
        ours: &Derivations,
        rules: Rules,
        job: fn(&Request) -> Result<T, Diagnostic>,
    ) -> Result<Option<(Vec<Tree<'p>>, T)>, Diagnostic> {
        let flag = rules.system.map(Choice::named).transpose()?;
        let annotated = &*typeset.annotated;
        let sources = self.rule_sources(annotated, rules.files, flag)?;
        let mut trees = listed_trees(program, typeset, ours, flag)?;
        if sources.is_empty() && trees.iter().any(|tree| tree.choice == Choice::Given) {
            let headline = "the system `given` needs a file of rules";
            return Err(
                Diagnostic::unreadable(Reason::Usage, headline).hint("name one with --rules")
            );
        }
        let stated = rule_trees(annotated, Some(&program.rules));
        let has_plain_rules = !sources.is_empty() || !annotated.directives.statements.is_empty();
        let has_rules = has_plain_rules || !stated.is_empty();
        // Axioms that our calculus gives make no system by themselves.
        let states_system =
            has_plain_rules || stated.len() > trees.iter().filter(|tree| tree.is_also_rule).count();
        trees.retain(|tree| tree.needs_rules(states_system));
        if trees.is_empty() && !has_rules && annotated.directives.groupings.is_empty() {
            return Ok(None);
        }
        let announce = |tree: Option<usize>| {
            let site = tree.map(|tree| annotated.document.trees[tree].site);
            program.in_hand.set(site.map(|site| Site {
                file: typeset.first_file + site.file,
                ..site
            }));
        };
        limits::allow_for(program.files.iter().map(|file| file.text().len()).sum());
        let given: Vec<Given> = sources
            .iter()
            .map(|(source, system)| Given {
                content: source.content(),
                system: *system,
            })
            .collect();
        let asked: Vec<_> = trees
            .iter()
            .map(|tree| (tree.position, tree.choice))
            .collect();
        let answer = job(&Request {
            text: text_of(annotated, &stated),
            given: &given,
            trees: &asked,
            is_strict: rules.is_strict,
            announce: &announce,
        })?;
        program.in_hand.set(None);
        Ok(Some((trees, answer)))
    }

    /// Checks the trees of a document by rules other than ours, and keeps the verdicts that stand.
    pub(crate) fn other_verdicts(
        &self,
        program: &Program,
        ours: &Derivations,
        rules: Rules,
    ) -> Result<OtherVerdicts, Diagnostic> {
        let Some(typeset) = &program.typeset else {
            return match rules.system.map(Choice::named).transpose()? {
                None | Some(Choice::Any | Choice::Vectorial) => Ok(OtherVerdicts::default()),
                Some(_) => Err(Diagnostic::unreadable(
                    Reason::Usage,
                    "a source file is in the Vectorial λ-calculus; other systems are for LaTeX",
                )),
            };
        };
        let answer = self.ask(program, typeset, ours, rules, systems::check_trees)?;
        Ok(answer
            .map(|(trees, found)| OtherVerdicts::standing(&trees, found))
            .unwrap_or_default())
    }

    /// The rules of a document, as a file of rules. It is empty if there are none.
    pub(crate) fn listed_rules(&self, program: &Program) -> Result<String, Diagnostic> {
        let Some(typeset) = &program.typeset else {
            return Ok(String::new());
        };
        let answer = self.ask(
            program,
            typeset,
            &Derivations::default(),
            Rules::default(),
            systems::list_rules,
        )?;
        Ok(answer.map(|(_, listing)| listing).unwrap_or_default())
    }
}
