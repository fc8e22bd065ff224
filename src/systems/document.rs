//! The trees of one document, all under one ranking of its operators.

use super::blame::{Precedents, VOUCHING, quote};
use super::builtin::Builtin;
use super::examples::restates_figure_2;
use super::finding::Finding;
use super::formula::{Meeting, Ranking};
use super::lemmas::Lemmas;
use super::library::{Given, InForce, Library, OwnRules, Stretch};
use super::reading::{Choice, Derivation, Origin, Scope, Selection, Text, doubt_text, listing};
use super::search::Failure;
use super::tree::{Setting, Tried};
use crate::diagnostic::{Diagnostic, Reason, Status};
use crate::trusted::systems::{Formulas, Refusal, Truth};
use hashbrown::HashMap;

/// The other ranking is tried at no more meetings of operators than this.
const MOST_MEETINGS: usize = 8;

pub struct Request<'r> {
    pub text: Text<'r>,
    pub given: &'r [Given<'r>],
    /// The trees to check, each with the rules that it may use.
    pub trees: &'r [(usize, Choice)],
    pub is_strict: bool,
    /// Is told each tree before work is spent on it, and `None` before work that is no one tree's.
    pub announce: &'r dyn Fn(Option<usize>),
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
    builtin: Builtin,
    library: Library<'c>,
}

/// One tree under one ranking.
struct Trial {
    tried: Result<Tried, Diagnostic>,
    /// The same with the definitions of the text, if it fails at the same lines. They may explain why it does.
    with_definitions: Option<Tried>,
}

/// The rules and the trees under one ranking.
struct Reading {
    ranking: Ranking,
    rules: HashMap<Stretch, OwnRules>,
    /// One for each tree of the request.
    trials: Vec<Trial>,
}

impl Trial {
    fn of(tried: Result<Tried, Diagnostic>) -> Self {
        Self {
            tried,
            with_definitions: None,
        }
    }

    fn follows(&self) -> bool {
        self.tried.as_ref().is_ok_and(Tried::follows)
    }

    fn choices(&self) -> &[(Meeting, bool)] {
        self.tried
            .as_ref()
            .map_or(&[], |tried| &tried.derivation.choices)
    }
}

impl Reading {
    fn new(ranking: Ranking) -> Self {
        Self {
            ranking,
            rules: HashMap::new(),
            trials: Vec::new(),
        }
    }

    /// The choices of the ranking that the rules rest on.
    fn choices(&self) -> impl Iterator<Item = &(Meeting, bool)> {
        self.rules.values().flat_map(|rules| &rules.choices)
    }
}

impl Checking<'_> {
    fn rules<'r>(
        &mut self,
        stretch: Stretch,
        reading: &'r mut Reading,
    ) -> Result<&'r mut OwnRules, Diagnostic> {
        if !reading.rules.contains_key(&stretch) {
            (self.request.announce)(None);
            let rules = self.library.rules(
                stretch,
                &mut self.formulas,
                &mut self.builtin,
                &reading.ranking,
            )?;
            reading.rules.insert(stretch, rules);
        }
        Ok(reading.rules.get_mut(&stretch).expect("they were read"))
    }

    fn read(
        &mut self,
        tree: usize,
        scope: Scope,
        choice: Choice,
        own: &OwnRules,
        ranking: &Ranking,
    ) -> Result<Derivation, Diagnostic> {
        let sources = own.sources.iter().chain(&self.builtin.standard);
        let in_force = InForce(
            sources
                .filter(|source| choice.allows(source.choice))
                .collect(),
        );
        self.library
            .trees
            .derivation(tree, scope, &mut self.formulas, ranking, &in_force)
    }

    fn try_rules(&mut self, derivation: Derivation, choice: Choice, own: &mut OwnRules) -> Tried {
        let section = self.library.trees.document().trees[derivation.tree]
            .place
            .headings;
        let sources = own.sources.iter_mut().chain(&mut self.builtin.standard);
        let selection = Selection::of(&mut self.formulas, &derivation, section, choice, sources);
        Tried::new(&mut self.formulas, derivation, selection, choice)
    }

    /// A tree is read as it stands, and if it does not follow so, with the definitions of the text around it.
    fn trial(
        &mut self,
        tree: usize,
        choice: Choice,
        reading: &mut Reading,
    ) -> Result<Trial, Diagnostic> {
        let ranking = reading.ranking.clone();
        let own = self.rules(self.library.stretch_at(tree), reading)?;
        (self.request.announce)(Some(tree));
        let mut first = match self.read(tree, Scope::Contexts, choice, own, &ranking) {
            Ok(derivation) => self.try_rules(derivation, choice, own),
            Err(fault) => return Ok(Trial::of(Err(fault))),
        };
        if first.follows() {
            return Ok(Trial::of(Ok(first)));
        }
        let defined = self.read(tree, Scope::All, choice, own, &ranking).ok();
        let Some(defined) =
            defined.filter(|defined| defined.formulas() != first.derivation.formulas())
        else {
            return Ok(Trial::of(Ok(first)));
        };
        let second = self.try_rules(defined, choice, own);
        let [before, after] = [&first, &second].map(Tried::underived);
        if second.follows() || before.iter().any(|line| after.binary_search(line).is_err()) {
            return Ok(Trial::of(Ok(if after.len() <= before.len() {
                second
            } else {
                first
            })));
        }
        // The definitions mend nothing, so they stand in the way of no witness.
        first
            .derivation
            .abbreviations
            .retain(|name| second.derivation.abbreviations.contains(name));
        Ok(Trial {
            tried: Ok(first),
            with_definitions: if before == after { Some(second) } else { None },
        })
    }

    /// Takes the other choice at one meeting, if more trees follow under it.
    fn flip(
        &mut self,
        reading: &mut Reading,
        meeting: &Meeting,
        choice: bool,
    ) -> Result<(), Diagnostic> {
        let mut other = Reading::new(reading.ranking.clone());
        other.ranking.set(meeting.clone(), !choice);
        let is_in_rules = reading.choices().any(|(own, _)| own == meeting);
        let mut changed = Vec::new();
        let mut gain = 0;
        for (position, &(tree, system)) in self.request.trees.iter().enumerate() {
            let before = &reading.trials[position];
            if is_in_rules || before.choices().iter().any(|(own, _)| own == meeting) {
                let after = self.trial(tree, system, &mut other)?;
                gain += i64::from(after.follows()) - i64::from(before.follows());
                changed.push((position, after));
            }
        }
        // The scope of a quantifier has a usual reading, and one tree that needs the other has likelier lost its parentheses.
        let is_adopted = match meeting {
            Meeting::Quantifier { .. } => gain >= 2 && !self.request.is_strict,
            Meeting::Operators(..) => gain >= 1,
        };
        if is_adopted {
            other.trials = std::mem::take(&mut reading.trials);
            for (position, after) in changed {
                other.trials[position] = after;
            }
            *reading = other;
            return Ok(());
        }
        for (position, after) in changed {
            let (Ok(before), Ok(after)) = (&mut reading.trials[position].tried, &after.tried)
            else {
                continue;
            };
            let Some(example) = meeting.example(!choice) else {
                continue;
            };
            // A slip only moves if the other grouping mends one step and breaks another.
            let failing = after.underived();
            if failing
                .iter()
                .all(|&line| before.best().failure_at(line).is_some())
            {
                for line in before
                    .underived()
                    .into_iter()
                    .filter(|line| failing.binary_search(line).is_err())
                {
                    before.other_groupings.insert(line, example.clone());
                }
            }
        }
        Ok(())
    }

    /// The ranking under which most trees follow, with each tree tried under it.
    fn settle(&mut self) -> Result<Reading, Diagnostic> {
        let mut reading = Reading::new(self.library.declared.clone());
        for &(tree, choice) in self.request.trees {
            let trial = self.trial(tree, choice, &mut reading)?;
            reading.trials.push(trial);
        }
        let mut meetings: Vec<(Meeting, bool)> = Vec::new();
        let mut failing = reading
            .trials
            .iter()
            .filter(|trial| !trial.follows())
            .peekable();
        if failing.peek().is_some() {
            meetings.extend(
                failing
                    .flat_map(Trial::choices)
                    .chain(reading.choices())
                    .cloned(),
            );
        }
        meetings.sort();
        meetings.dedup();
        meetings.retain(|(meeting, _)| self.library.declared.get(meeting).is_none());
        for (meeting, choice) in meetings.iter().take(MOST_MEETINGS) {
            self.flip(&mut reading, meeting, *choice)?;
        }
        Ok(reading)
    }

    /// Whether a rule is drawn with a `Σ`, as three of our calculus are.
    fn has_sum(&self, origin: &Origin) -> bool {
        let document = self.library.trees.document();
        let tree = origin
            .drawing
            .and_then(|drawing| document.trees.get(drawing.tree));
        let lines = tree
            .into_iter()
            .flat_map(|tree| &tree.root)
            .flat_map(|&root| document.lines_of(root));
        lines
            .flat_map(|line| &document.line(line).glyphs)
            .any(|glyph| glyph.char() == Some('∑'))
    }

    fn breaks_stated_rule(&mut self, tried: &Tried) -> bool {
        for (index, failure) in &tried.best().failures {
            let line = tried.derivation.lines[*index].formula;
            let labels = &tried.derivation.written[*index].labels;
            let is_false = matches!(
                failure,
                Failure::Refused(_, Refusal::Condition(_, Truth::False))
            );
            for set in &tried.selection.own {
                if set
                    .named_unusable(&self.formulas, line, labels)
                    .is_some_and(|rule| !self.has_sum(&rule.origin))
                {
                    return true;
                }
                let named = set.named(&self.formulas, line, labels);
                let mut is_ours = false;
                for entry in &named {
                    is_ours |= self.has_sum(&entry.schema().origin)
                        || !is_false
                            && restates_figure_2(
                                &mut self.formulas,
                                &mut self.builtin,
                                entry.schema(),
                            );
                }
                if !named.is_empty() && !is_ours {
                    return true;
                }
            }
        }
        false
    }

    fn finding(&mut self, trial: Trial, setting: &Setting) -> Finding {
        let tried = match trial.tried {
            Ok(tried) => tried,
            Err(fault) => return Finding::unread(fault),
        };
        (self.request.announce)(Some(tried.derivation.tree));
        let breaks_stated_rule = self.breaks_stated_rule(&tried);
        let has_other_grouping = !tried.other_groupings.is_empty();
        let mut finding = tried.judge(&mut self.formulas, setting);
        if let (Some(defined), Status::Open, false) = (
            trial.with_definitions,
            finding.verdict.status(),
            has_other_grouping,
        ) {
            let explained = defined.judge(&mut self.formulas, setting);
            if explained.verdict.status() == Status::Wrong {
                finding = explained;
            }
        }
        finding.breaks_stated_rule = breaks_stated_rule;
        self.add_notes(&mut finding);
        finding
    }

    /// Says how names and operators were read, where the tree does not show it.
    fn add_notes(&self, finding: &mut Finding) {
        let document = self.library.trees.document();
        let Some(derivation) = &finding.derivation else {
            return;
        };
        let tree = &document.trees[derivation.tree];
        for &(name, site) in &derivation.definitions {
            let text = format!(
                "{} is read as the text defines it here",
                quote(&self.formulas, name)
            );
            finding
                .verdict
                .note(document.point(site, Diagnostic::warning(Reason::TextDefinition, text)));
        }
        let undeclared = derivation
            .choices
            .iter()
            .filter(|(meeting, _)| self.library.declared.get(meeting).is_none());
        for example in undeclared.filter_map(|(meeting, choice)| meeting.example(*choice)) {
            let note = Diagnostic::warning(
                Reason::Grouping,
                format!("this document is read with the grouping `{example}`"),
            );
            finding.verdict.note(document.point(
                tree.site,
                note.hint("`% lvec: group …` declares a grouping"),
            ));
        }
    }

    fn notes_on_rules(
        &mut self,
        reading: &mut Reading,
    ) -> Result<Vec<(usize, Diagnostic)>, Diagnostic> {
        let mut notes = Vec::new();
        for end in self.library.ends() {
            let system = &self.rules(end, reading)?.sources[0].system;
            for schema in &system.schemas {
                if let (Some(doubt), Some(drawing)) = (&schema.doubt, schema.origin.drawing) {
                    let text = format!(
                        "no tree is confirmed by this rule: {}",
                        doubt_text(&self.formulas, doubt)
                    );
                    notes.push((
                        drawing.tree,
                        Diagnostic::warning(Reason::DoubtfulRule, text).hint(VOUCHING),
                    ));
                }
            }
            for rule in &system.unusable {
                if let Some(drawing) = rule.origin.drawing {
                    let text = format!("no tree is confirmed by this rule: {}", rule.cause);
                    notes.push((
                        drawing.tree,
                        Diagnostic::warning(Reason::UnusableRule, text),
                    ));
                }
            }
        }
        notes.dedup_by_key(|(tree, _)| *tree);
        let document = self.library.trees.document();
        let placed = |(tree, note): (usize, Diagnostic)| {
            (tree, document.point(document.trees[tree].site, note))
        };
        Ok(notes.into_iter().map(placed).collect())
    }
}

fn checking<'c>(request: &'c Request<'c>) -> Result<Checking<'c>, Diagnostic> {
    let (formulas, builtin) = Builtin::get();
    let library = Library::new(request.text, request.given)?;
    Ok(Checking {
        request,
        formulas,
        builtin,
        library,
    })
}

pub fn check_trees(request: &Request) -> Result<Findings, Diagnostic> {
    let mut checking = checking(request)?;
    let mut reading = checking.settle()?;
    let notes = checking.notes_on_rules(&mut reading)?;
    let mut precedents = Precedents::default();
    for tried in reading.trials.iter().flat_map(|trial| &trial.tried) {
        precedents.add(&tried.derivation, tried.best());
    }
    let directives = request.text.directives;
    let mut lemmas_by_system: HashMap<usize, Lemmas> = HashMap::new();
    let mut trees = Vec::new();
    for (trial, &(tree, _)) in reading.trials.into_iter().zip(request.trees) {
        let lemmas = lemmas_by_system
            .entry(directives.system_of(tree))
            .or_default();
        let setting = Setting {
            document: request.text.document,
            precedents: &precedents,
            lemmas,
            are_hypotheses_meant: directives.trees[tree].are_hypotheses_meant,
            is_strict: request.is_strict,
        };
        let mut finding = checking.finding(trial, &setting);
        if let (Some(lemma), Some(derivation)) = (finding.lemma.take(), &finding.derivation) {
            lemmas.add(&mut checking.formulas, derivation.conclusion(), lemma);
        }
        trees.push(finding);
    }
    Ok(Findings {
        formulas: checking.formulas,
        trees,
        notes,
    })
}

/// The rules of a document as a file of rules. Its trees settle how operators are grouped.
pub fn list_rules(request: &Request) -> Result<String, Diagnostic> {
    let mut checking = checking(request)?;
    let mut reading = checking.settle()?;
    let ranking = reading.ranking.clone();
    let mut systems = Vec::new();
    for end in checking.library.ends() {
        let system = &checking.rules(end, &mut reading)?.sources[0].system;
        let trees = &checking.library.trees;
        systems.push(listing(
            &mut checking.formulas,
            system,
            &ranking,
            trees.relation_words(),
            trees.arrows(),
        ));
    }
    Ok(systems.join("\nnew system\n"))
}
