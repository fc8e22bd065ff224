//! The one place that decides what each tree of a document is: a rule, a derivation, or both. It also
//! settles with which definitions of the text the calculus reads a derivation.
//!
//! Both rest on whether the tree follows, so the trees in question are tried first, in a program that is
//! then thrown away. A trial only chooses a reading. The verdict comes from the program that is read last.

use crate::calculus::source::{
    Annotated, Body, Concreteness, Reading, Source, StatedRule, Subject,
};
use crate::tex::{Candidate, Candidates, Tree, TreeKind};
use hashbrown::{HashMap, HashSet};

/// What to make of the trees of a document.
#[derive(Default)]
pub struct Readings {
    /// One for each tree. `None` for one that is not checked.
    pub trees: Vec<Option<Reading>>,
    /// Their files count from the first of the document.
    pub rules: Vec<StatedRule>,
}

/// What became of a tree under one reading.
#[derive(Clone, Copy, Default)]
struct Trial {
    /// `None` if it is no tree of the calculus.
    concreteness: Option<Concreteness>,
    is_valid: bool,
}

/// A tree whose reading is not settled yet.
struct Question<'q> {
    tree: usize,
    /// Set if it may state a rule.
    candidate: Option<Candidate<'q>>,
    has_definitions: bool,
    reading: Reading,
    trial: Trial,
}

#[derive(PartialEq)]
enum Role {
    Derivation,
    Rule,
    Both,
}

impl Question<'_> {
    fn role(&self) -> Role {
        let Some(candidate) = &self.candidate else {
            return Role::Derivation;
        };
        match self.trial.concreteness {
            Some(Concreteness::Axiom | Concreteness::Listed) if self.trial.is_valid => Role::Both,
            Some(Concreteness::Axiom | Concreteness::Concrete) => Role::Derivation,
            None if !candidate.is_legible() => Role::Derivation,
            None if candidate.has_premises() && candidate.types_closed_terms() => Role::Derivation,
            _ if candidate.has_premises() && !candidate.has_metavariable() => Role::Derivation,
            _ => Role::Rule,
        }
    }

    /// Whether it matters that the tree follows. Most rules are told by their letters alone.
    fn needs_verdict(&self, concreteness: Option<Concreteness>) -> bool {
        let may_be_both = matches!(
            concreteness,
            Some(Concreteness::Axiom | Concreteness::Listed)
        );
        let is_rule = self.candidate.is_some() && concreteness == Some(Concreteness::Schematic);
        let has_other_reading = self.has_definitions && self.reading == Reading::Plain;
        concreteness.is_some() && !is_rule && (may_be_both || has_other_reading)
    }
}

#[cfg(feature = "builder")]
fn valid_among(source: Source, subjects: &[Subject]) -> HashSet<Subject> {
    use crate::trusted::limits;
    let size = source
        .program
        .files
        .iter()
        .map(|file| file.text().len())
        .sum();
    let job = || {
        limits::allow_for(size);
        let derivations = super::loaded::Loaded::new(source).derive(subjects, false);
        derivations.valid().map(|(subject, _)| *subject).collect()
    };
    limits::current().run(job).unwrap_or_default()
}

#[cfg(not(feature = "builder"))]
fn valid_among(_: Source, _: &[Subject]) -> HashSet<Subject> {
    Default::default()
}

/// Tries some trees, each under its reading.
fn try_out(questions: &mut [&mut Question], count: usize, resolve: &dyn Fn(&Readings) -> Source) {
    if questions.is_empty() {
        return;
    }
    let mut readings = Readings {
        trees: vec![None; count],
        rules: Vec::new(),
    };
    for question in &*questions {
        readings.trees[question.tree] = Some(question.reading);
    }
    let source = resolve(&readings);
    let program = &source.program;
    let trees = program
        .derivations
        .iter()
        .enumerate()
        .filter(|(_, it)| it.is_claim && it.is_typeset);
    let mut subjects = Vec::new();
    let mut judged = Vec::new();
    for (question, (index, derivation)) in questions.iter_mut().zip(trees) {
        question.trial.concreteness = match &derivation.body {
            Body::Tree(lines) => Some(program.concreteness(lines)),
            _ => None,
        };
        subjects.push(Subject::Derivation(index));
        if question.needs_verdict(question.trial.concreteness) {
            judged.push(Subject::Derivation(index));
        }
    }
    if judged.is_empty() {
        return;
    }
    let valid = valid_among(source, &judged);
    for (question, subject) in questions.iter_mut().zip(subjects) {
        question.trial.is_valid = valid.contains(&subject);
    }
}

/// Whether a tree is a use of an earlier rule of its name, as `3 ⇓ 4` is under the name of `n ⇓ n`. Each comes
/// with its number of letters. Variants stand together, and another section may have a simpler system.
fn is_example_of((tree, letters): (&Tree, usize), (rule, letters_of_rule): (&Tree, usize)) -> bool {
    let is_after_prose =
        tree.place.headings == rule.place.headings && tree.place.characters > rule.place.characters;
    letters < letters_of_rule && tree.display != rule.display && (letters == 0 || is_after_prose)
}

/// The trees among these that are uses of another, and no rules.
fn examples(annotated: &Annotated, statements: &[(usize, Candidate)]) -> HashSet<usize> {
    let mut namesakes: HashMap<_, Vec<(usize, usize)>> = HashMap::new();
    for (tree, candidate) in statements {
        if let Some(name) = candidate.label() {
            let key = (
                name,
                annotated.directives.system_of(*tree),
                candidate.relations(),
            );
            namesakes
                .entry(key)
                .or_default()
                .push((*tree, candidate.count_of_letters()));
        }
    }
    let drawn = |&(tree, letters): &(usize, usize)| (&annotated.document.trees[tree], letters);
    let mut examples = HashSet::new();
    for trees in namesakes.values() {
        for own in trees {
            crate::trusted::limits::spend(trees.len());
            if trees
                .iter()
                .any(|rule| is_example_of(drawn(own), drawn(rule)))
            {
                examples.insert(own.0);
            }
        }
    }
    examples
}

fn stated_rule(annotated: &Annotated, tree: usize, candidate: &Candidate) -> StatedRule {
    let site = annotated.document.trees[tree].site;
    let line = annotated.document.files[site.file]
        .line_at(site.span.start)
        .0;
    let name = annotated.directives.trees[tree]
        .name
        .clone()
        .or_else(|| candidate.label());
    StatedRule {
        tree,
        name: name.unwrap_or(format!("line{line}")),
        site,
        shows: candidate.shows(),
    }
}

impl Readings {
    /// Every tree that is wanted and not skipped, as a derivation.
    pub fn plain(annotated: &Annotated) -> Self {
        let trees = annotated
            .document
            .trees
            .iter()
            .zip(&annotated.directives.trees);
        let trees = trees.map(|(tree, directives)| {
            (tree.is_wanted && !directives.is_skipped).then_some(Reading::Plain)
        });
        Self {
            trees: trees.collect(),
            rules: Vec::new(),
        }
    }

    /// `resolve` reads all the files of the job, with the document under some readings.
    pub fn settle(annotated: &Annotated, resolve: &dyn Fn(&Self) -> Source) -> Self {
        let mut readings = Self::plain(annotated);
        let count = readings.trees.len();
        let candidates = Candidates::new(&annotated.document);
        let mut questions = Vec::new();
        let mut rules = Vec::new();
        for tree in 0..count {
            if readings.trees[tree].is_none() {
                continue;
            }
            let kind = annotated.directives.trees[tree].kind;
            if let (Some(TreeKind::Rule), Some(candidate)) = (kind, candidates.get(tree)) {
                readings.trees[tree] = None;
                rules.push(stated_rule(annotated, tree, &candidate));
                continue;
            }
            let candidate = candidates
                .get(tree)
                .filter(|it| kind.is_none() && it.has_one_bar());
            let has_definitions = annotated.has_definitions(tree);
            if candidate.is_some() || has_definitions {
                questions.push(Question {
                    tree,
                    candidate,
                    has_definitions,
                    reading: Reading::Plain,
                    trial: Trial::default(),
                });
            }
        }
        try_out(&mut Vec::from_iter(&mut questions), count, resolve);
        let is_unsettled = |it: &&mut Question| it.has_definitions && !it.trial.is_valid;
        let mut unsettled: Vec<_> = questions.iter_mut().filter(is_unsettled).collect();
        let first_trials: Vec<Trial> = unsettled.iter().map(|it| it.trial).collect();
        for question in &mut unsettled {
            question.reading = Reading::WithDefinitions;
        }
        try_out(&mut unsettled, count, resolve);
        for (question, first) in unsettled.into_iter().zip(first_trials) {
            // No definition turns a concrete tree into a rule.
            if matches!(
                first.concreteness,
                Some(Concreteness::Axiom | Concreteness::Concrete)
            ) {
                question.candidate = None;
            }
        }
        let roles: Vec<Role> = questions.iter().map(Question::role).collect();
        let mut statements: Vec<(usize, Candidate)> = rules
            .iter()
            .filter_map(|rule| Some((rule.tree, candidates.get(rule.tree)?)))
            .collect();
        for (question, role) in questions.iter().zip(&roles) {
            if *role != Role::Derivation {
                statements.extend(
                    candidates
                        .get(question.tree)
                        .map(|candidate| (question.tree, candidate)),
                );
            }
        }
        let examples = examples(annotated, &statements);
        for (question, role) in questions.iter().zip(roles) {
            let role = if examples.contains(&question.tree) {
                Role::Derivation
            } else {
                role
            };
            readings.trees[question.tree] = (role != Role::Rule).then_some(question.reading);
            if let Some(candidate) = &question.candidate
                && role != Role::Derivation
            {
                rules.push(stated_rule(annotated, question.tree, candidate));
            }
        }
        rules.sort_by_key(|rule| rule.tree);
        readings.rules = rules;
        readings
    }
}

/// The trees that state rules, in order. `listed` are those among the trees that were asked about.
/// Any other tree, such as one of another chapter, is never checked, so its glyphs alone decide.
#[cfg(feature = "builder")]
pub fn rule_trees(annotated: &Annotated, listed: Option<&[StatedRule]>) -> Vec<usize> {
    let candidates = Candidates::new(&annotated.document);
    let mut rules: Vec<usize> = listed
        .iter()
        .copied()
        .flatten()
        .map(|rule| rule.tree)
        .collect();
    for (index, tree) in annotated.document.trees.iter().enumerate() {
        let directives = &annotated.directives.trees[index];
        let is_settled = listed.is_some() && tree.is_wanted;
        if is_settled || directives.is_skipped {
            continue;
        }
        let looks_like_rule =
            |candidate: Candidate| candidate.has_one_bar() && !candidate.is_concrete();
        let is_rule = match directives.kind {
            Some(kind) => kind == TreeKind::Rule,
            None => candidates.get(index).is_some_and(looks_like_rule),
        };
        if is_rule {
            rules.push(index);
        }
    }
    let statements: Vec<(usize, Candidate)> = rules
        .iter()
        .filter_map(|&tree| Some((tree, candidates.get(tree)?)))
        .collect();
    let examples = examples(annotated, &statements);
    let is_settled = |tree: usize| {
        listed.is_some() && annotated.document.trees[tree].is_wanted
            || annotated.directives.trees[tree].kind.is_some()
    };
    rules.retain(|&tree| is_settled(tree) || !examples.contains(&tree));
    rules.sort_unstable();
    rules
}
