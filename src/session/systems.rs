//! Which verdict stands for a tree of a document: that of our calculus, or that of other rules.

use super::judged::Derivations;
use super::state::Session;
use crate::calculus::builder::judge::Outcome;
use crate::calculus::source::{Annotated, Program, Subject, Typeset};
use crate::diagnostic::{Content, Diagnostic, Input, Reason, Site, Status};
use crate::systems::formula::{Judgement, occurring};
use crate::systems::reading::{Choice, RuleFile};
use crate::systems::{self, Finding, Given, Request};
use crate::tex::project::{self, Extent};
use crate::trusted::limits;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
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

/// How much of the language of our calculus the lines of a tree share.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// Its root is no typing.
    None,
    /// It types terms with constants, or with other constructors.
    Typing,
    Full,
}

fn likeness(formulas: &Formulas, lines: &[Formula]) -> Likeness {
    let has_sign = |sign, signs: &str| formulas.names.text(sign).starts_with(|c| signs.contains(c));
    let is_ordering = |sign| matches!(sign, Some(Operator::Infix(sign)) if has_sign(sign, "⊒⊑≡"));
    let sign = Judgement::of(formulas, lines[lines.len() - 1]).sign;
    let root = formulas.operator(Judgement::subject(formulas, lines[lines.len() - 1]));
    if sign != Some(Operator::Has) && !is_ordering(root) {
        return Likeness::None;
    }
    let is_term = |&it: &Formula| match *formulas.form(it) {
        Form::Letter(_) | Form::Node(Operator::Apply | Operator::Context | Operator::MapsTo, _) => {
            true
        }
        Form::Node(Operator::Binder(sign), _) => has_sign(sign, "λΛ"),
        Form::Node(Operator::Infix(sign), _) => has_sign(sign, "·^"),
        _ => false,
    };
    let mut pending: Vec<Formula> = occurring(formulas, lines);
    pending.retain(|&it| formulas.operator(it) == Some(Operator::Has));
    pending
        .iter_mut()
        .for_each(|it| *it = formulas.parts(*it)[0]);
    let mut seen = HashSet::new();
    while let Some(term) = pending.pop() {
        if !is_term(&term) {
            return Likeness::Typing;
        }
        // The third part of a binder is a type.
        pending.extend(
            formulas
                .parts(term)
                .iter()
                .take(2)
                .filter(|it| seen.insert(**it)),
        );
    }
    Likeness::Full
}

fn has_quantifier(formulas: &Formulas, lines: &[Formula]) -> bool {
    let parts = occurring(formulas, lines).into_iter();
    parts
        .filter_map(|it| formulas.binder_sign(it))
        .any(|sign| sign.starts_with('∀'))
}

/// Whether the verdict by other rules replaces that of our calculus, where no system is chosen.
fn replaces(
    formulas: &Formulas,
    finding: &Finding,
    ours: &Outcome,
    is_marked: bool,
    has_typing: bool,
) -> bool {
    let Some(derivation) = &finding.derivation else {
        return ours.status == Status::Unread && !has_typing;
    };
    let likeness = likeness(formulas, &derivation.formulas());
    let is_other_judgement = is_marked && finding.has_own_rules;
    let uses_own_rules_alone = finding
        .fits
        .iter()
        .flatten()
        .all(|fit| !fit.entry.is_standard());
    let is_valid = finding.outcome.status == Status::Valid;
    // No standard type system has a `∀`, so our reader knows better what is amiss.
    let is_beyond_standard = || {
        likeness == Likeness::Typing
            && finding.outcome.status == Status::Open
            && has_quantifier(formulas, &derivation.formulas())
    };
    match ours.status {
        _ if is_other_judgement => true,
        Status::Valid => false,
        Status::Unread if is_beyond_standard() => finding.has_own_rules,
        Status::Unread => likeness != Likeness::Full || finding.has_own_rules,
        _ if is_valid => uses_own_rules_alone || likeness != Likeness::Full,
        _ => likeness == Likeness::None || derivation.has_unknown_types(formulas),
    }
}

/// Whether the root of a tree has one of some signs.
fn root_has(annotated: &Annotated, tree: usize, signs: &str) -> bool {
    let document = &annotated.document;
    let root = document.trees[tree]
        .root
        .iter()
        .flat_map(|&it| &document.line(it).glyphs);
    root.filter_map(|glyph| glyph.char())
        .any(|c| signs.contains(c))
}

/// Whether a linear arrow or a script on the turnstile may make a tree one of another judgement.
fn is_marked(program: &Program, annotated: &Annotated, derivation: usize, tree: usize) -> bool {
    !program.derivations[derivation].turnstile.is_empty() || root_has(annotated, tree, "⊸")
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

impl Session<'_> {
    fn given(&self, file: &Input) -> Result<Given, Diagnostic> {
        limits::allow_for(file.text().len());
        if file.content() != Content::Latex {
            return RuleFile::read(file).map(Given::Plain);
        }
        let document = project::read(file, &Extent::WithinRoot, &self.files())?;
        Ok(Given::Latex(Box::new(Annotated::new(document)?)))
    }

    /// Checks the trees of a document by rules other than ours, and keeps the verdicts that stand.
    pub(crate) fn other_verdicts(
        &self,
        program: &Program,
        ours: &Derivations,
        rules: Rules,
    ) -> Result<OtherVerdicts, Diagnostic> {
        let flag = rules.system.map(Choice::named).transpose()?;
        let Some(Typeset {
            annotated,
            first_file,
            trees,
        }) = &program.typeset
        else {
            return match flag {
                None | Some(Choice::Any | Choice::Vectorial) => Ok(OtherVerdicts::default()),
                Some(_) => Err(Diagnostic::unreadable(
                    Reason::Usage,
                    "a source file is in the Vectorial λ-calculus; other systems are for LaTeX",
                )),
            };
        };
        let given: Vec<Given> = rules
            .files
            .iter()
            .map(|file| self.given(file))
            .collect::<Result<_, _>>()?;
        let outcomes: HashMap<Subject, &Outcome> = ours
            .outcomes
            .iter()
            .map(|(subject, it)| (*subject, it))
            .collect();
        let stated: HashSet<usize> = program.rules.iter().map(|rule| rule.tree).collect();
        let mut asked = Vec::new();
        let mut derivations = Vec::new();
        let is_drawn_claim = |&&(derivation, tree): &&(usize, usize)| {
            program.derivations[derivation].is_claim && !annotated.document.trees[tree].is_chain
        };
        for &(derivation, tree) in trees.iter().filter(is_drawn_claim) {
            let choice = choice_of(annotated, tree, flag)?;
            if choice == Choice::Given && given.is_empty() {
                return Err(Diagnostic::unreadable(
                    Reason::Usage,
                    "the system `given` needs a file of rules",
                )
                .hint("name one with --rules"));
            }
            let is_valid = outcomes
                .get(&Subject::Derivation(derivation))
                .is_some_and(|it| it.status == Status::Valid);
            let is_settled = choice == Choice::Any
                && is_valid
                && !is_marked(program, annotated, derivation, tree);
            if choice != Choice::Vectorial
                && !is_settled
                && !(choice == Choice::Any && stated.contains(&tree))
            {
                asked.push((tree, choice));
                derivations.push(derivation);
            }
        }
        if asked.is_empty()
            && program.rules.is_empty()
            && given.is_empty()
            && annotated.directives.groupings.is_empty()
        {
            return Ok(OtherVerdicts::default());
        }
        let checked: HashSet<usize> = trees.iter().map(|&(_, tree)| tree).collect();
        let announce = |tree: usize| {
            let site = annotated.document.trees[tree].site;
            program.in_hand.set(Some(Site {
                file: first_file + site.file,
                ..site
            }));
        };
        limits::allow_for(program.files.iter().map(|file| file.text().len()).sum());
        let found = systems::check_trees(&Request {
            annotated,
            given: &given,
            is_derivation: &|tree| checked.contains(&tree) && !stated.contains(&tree),
            trees: &asked,
            is_strict: rules.is_strict,
            announce: &announce,
        })?;
        program.in_hand.set(None);
        let mut findings = HashMap::new();
        let mut only_rules = HashSet::new();
        for ((mut finding, derivation), (tree, choice)) in
            found.trees.into_iter().zip(derivations).zip(asked)
        {
            if stated.contains(&tree) && finding.outcome.status != Status::Valid {
                only_rules.insert(Subject::Derivation(derivation));
                continue;
            }
            let is_marked = is_marked(program, annotated, derivation, tree);
            let stands = |ours| {
                choice != Choice::Any
                    || replaces(
                        &found.formulas,
                        &finding,
                        ours,
                        is_marked,
                        program.rules.is_empty() && root_has(annotated, tree, ":"),
                    )
            };
            if outcomes
                .get(&Subject::Derivation(derivation))
                .copied()
                .is_some_and(stands)
            {
                annotated.document.trees[tree]
                    .note
                    .iter()
                    .for_each(|note| finding.outcome.note(note.clone()));
                finding.outcome = finding.outcome.sorted();
                findings.insert(derivation, finding);
            }
        }
        Ok(OtherVerdicts {
            formulas: found.formulas,
            findings,
            only_rules,
            notes: found.notes.into_iter().collect(),
        })
    }
}
