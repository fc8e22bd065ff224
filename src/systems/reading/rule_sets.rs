//! The rules at hand, and which of them are tried on a tree.

use super::Doubt;
use super::doubts::doubt;
use super::{Choice, Derivation, Label, Respelling, RuleFile, Schema, System};
use crate::diagnostic::{Diagnostic, Input};
use crate::systems::formula::{Judgement, Ranking, Vocabulary};
use crate::systems::standard::STANDARD;
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Operator, Rule, Sort};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// The rules of one source, spelt as one tree spells them.
#[derive(Clone)]
pub struct RuleSet {
    /// The narrowest choice that allows them.
    pub source: Choice,
    pub system: Rc<System>,
    /// The judgements that they conclude.
    judgements: Rc<HashSet<Judgement>>,
    operators: Rc<HashSet<String>>,
}

/// One rule of a rule set.
#[derive(Clone)]
pub struct Entry {
    pub source: Choice,
    pub system: Rc<System>,
    /// Those of all the rules of its rule set.
    pub operators: Rc<HashSet<String>>,
    position: usize,
}

impl Entry {
    pub fn schema(&self) -> &Schema {
        &self.system.schemas[self.position]
    }

    pub fn rule(&self) -> &Rule {
        &self.schema().rule
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.source, Choice::Standard(_))
    }

    pub fn is_of_linear_logic(&self) -> bool {
        self.is_standard() && self.operators.contains("⊗")
    }

    pub fn is_named_by(&self, labels: &[Label]) -> bool {
        self.system.names(labels, &self.schema().origin)
    }
}

pub fn operators_of(vocabulary: &Vocabulary) -> impl Iterator<Item = &String> {
    let operators = vocabulary
        .0
        .iter()
        .filter(|(text, atom)| atom.is_none() && *text != "^");
    operators.map(|(text, _)| text)
}

impl RuleSet {
    fn new(formulas: &Formulas, source: Choice, system: System) -> Self {
        let lines: Vec<Formula> = system
            .schemas
            .iter()
            .flat_map(|it| it.stated.lines())
            .collect();
        let judgements = system
            .schemas
            .iter()
            .map(|it| Judgement::of(formulas, it.rule.conclusion));
        Self {
            source,
            judgements: Rc::new(judgements.collect()),
            operators: Rc::new(
                operators_of(&Vocabulary::of(formulas, &lines))
                    .cloned()
                    .collect(),
            ),
            system: Rc::new(system),
        }
    }

    /// Its rules that pass a test.
    pub fn entries<'b>(
        &'b self,
        is_wanted: impl Fn(&Schema) -> bool + 'b,
    ) -> impl Iterator<Item = Entry> + 'b {
        let wanted = self
            .system
            .schemas
            .iter()
            .zip(0..)
            .filter(move |(schema, _)| is_wanted(schema));
        wanted.map(|(_, position)| Entry {
            source: self.source,
            system: self.system.clone(),
            operators: self.operators.clone(),
            position,
        })
    }

    pub fn concludes(&self, judgement: Judgement) -> bool {
        self.judgements.contains(&judgement)
    }

    fn rules_for<'b>(
        &'b self,
        formulas: &'b Formulas,
        judgement: Judgement,
    ) -> impl Iterator<Item = &'b Rule> {
        let rules = self.system.schemas.iter().map(|it| &it.rule);
        rules.filter(move |rule| Judgement::of(formulas, rule.conclusion) == judgement)
    }
}

/// A system, and each spelling of it that some tree has asked for.
pub struct SpeltRuleSets {
    source: Choice,
    system: System,
    rule_sets: HashMap<Respelling, RuleSet>,
}

impl SpeltRuleSets {
    pub fn new(source: Choice, system: System) -> Self {
        Self {
            source,
            system,
            rule_sets: HashMap::new(),
        }
    }

    pub fn standard(formulas: &mut Formulas) -> Result<Vec<Self>, Diagnostic> {
        let mut sources = Vec::new();
        for (position, standard) in STANDARD.iter().enumerate() {
            let file = RuleFile::read(&Input::new(standard.name, standard.text()))?;
            sources.push(Self::new(
                Choice::Standard(position),
                file.system(formulas, &Ranking::default())?,
            ));
        }
        Ok(sources)
    }

    fn rule_set(
        &mut self,
        formulas: &mut Formulas,
        vocabulary: &Vocabulary,
        root: Formula,
    ) -> RuleSet {
        let respelling = self.system.respelling(formulas, vocabulary, root);
        let rule_set = self
            .rule_sets
            .entry(respelling)
            .or_insert_with_key(|respelling| {
                let system = self.system.respelt(formulas, respelling);
                RuleSet::new(formulas, self.source, system)
            });
        rule_set.clone()
    }
}

/// The rules that the user wrote, in the document or in other files.
#[derive(Default)]
pub struct OwnRules {
    sources: Vec<SpeltRuleSets>,
    /// The rules that confirm nothing, each alone in a rule set.
    pub doubted: Vec<(RuleSet, Doubt)>,
}

impl OwnRules {
    pub fn add(&mut self, formulas: &Formulas, source: Choice, mut system: System) {
        for schema in std::mem::take(&mut system.schemas) {
            match doubt(formulas, &schema) {
                None => system.schemas.push(schema),
                Some(doubt) => {
                    let alone = System {
                        schemas: vec![schema],
                        ..System::default()
                    };
                    self.doubted
                        .push((RuleSet::new(formulas, source, alone), doubt));
                }
            }
        }
        self.sources.push(SpeltRuleSets::new(source, system));
    }
}

/// The rule sets that one tree is checked by.
pub struct Selection {
    pub own: Vec<RuleSet>,
    /// Each is tried by itself, after the user's own. The weaker come first.
    pub standard: Vec<RuleSet>,
    /// Whether the user's own rules are about the judgement of the tree.
    pub states_judgement: bool,
}

/// Whether a rule lets a context have a member that nothing uses.
fn weakens(formulas: &Formulas, rule: &Rule) -> bool {
    let (Some(Operator::Sequent(_)), [zones @ .., right]) = (
        formulas.operator(rule.conclusion),
        formulas.parts(rule.conclusion),
    ) else {
        return false;
    };
    let members: Vec<Formula> = zones
        .iter()
        .flat_map(|&zone| formulas.members(zone))
        .collect();
    let is_unused = |&member: &Formula| match (formulas.form(member), &rule.premises[..]) {
        (Form::Meta(meta), []) => {
            let is_axiom = !rule.conditions.is_empty()
                || formulas
                    .members(*right)
                    .iter()
                    .any(|it| *it != member && members.contains(it));
            rule.metavariables[meta.0].sort == Sort::Any && is_axiom
        }
        (Form::Meta(_) | Form::Node(Operator::Has, _), [premise]) => {
            !formulas.is_free(member, premise.formula) && formulas.is_free(*right, premise.formula)
        }
        _ => false,
    };
    members.iter().any(is_unused)
}

/// Whether some rules count the members of a context, and never drop one.
fn are_substructural(formulas: &Formulas, rules: &[&Rule]) -> bool {
    rules.iter().any(|it| it.contexts == Contexts::Multisets)
        && !rules.iter().any(|it| weakens(formulas, it))
}

impl Selection {
    pub fn of(
        formulas: &mut Formulas,
        derivation: &Derivation,
        choice: Choice,
        own: &mut OwnRules,
        standard: &mut [SpeltRuleSets],
    ) -> Self {
        let lines = derivation.formulas();
        let root = lines[lines.len() - 1];
        let vocabulary = Vocabulary::of(formulas, &lines);
        let judgement = Judgement::of(formulas, root);
        let is_allowed = |source: &&mut SpeltRuleSets| {
            let is_own = matches!(source.source, Choice::Document | Choice::Given);
            let is_chosen = choice == source.source
                || choice == Choice::Any
                || choice == Choice::Document && is_own;
            is_chosen && !(source.system.schemas.is_empty() && source.system.unread.is_empty())
        };
        let sources = own.sources.iter_mut().chain(standard).filter(is_allowed);
        let rule_sets = sources.map(|source| source.rule_set(formulas, &vocabulary, root));
        let (standard, own): (Vec<RuleSet>, Vec<RuleSet>) =
            rule_sets.partition(|it| matches!(it.source, Choice::Standard(_)));
        let stated = own
            .iter()
            .flat_map(|rule_set| rule_set.rules_for(formulas, judgement));
        let stated: Vec<&Rule> = stated
            .filter(|rule| judgement != Judgement::NONE || rule.is_natural)
            .collect();
        // `a → b` is a reduction where rules that assume nothing conclude such lines.
        let mut rules = own
            .iter()
            .flat_map(|rule_set| rule_set.rules_for(formulas, Judgement::NONE));
        let is_reduction = judgement == Judgement::NONE
            && stated.is_empty()
            && rules.any(|rule| {
                !rule.premises.is_empty()
                    && formulas.operator(rule.conclusion) == formulas.operator(root)
            });
        drop(rules);
        let standard = match choice {
            Choice::Any if is_reduction => Vec::new(),
            Choice::Any => applicable(formulas, standard, &stated, judgement, &vocabulary),
            _ => standard,
        };
        Self {
            states_judgement: !stated.is_empty(),
            own,
            standard,
        }
    }
}

/// The standard systems that a tree may be meant in. `stated` are the user's own rules for its judgement.
fn applicable(
    formulas: &Formulas,
    mut rule_sets: Vec<RuleSet>,
    stated: &[&Rule],
    judgement: Judgement,
    vocabulary: &Vocabulary,
) -> Vec<RuleSet> {
    let is_marked = judgement
        .turnstile
        .is_some_and(|it| formulas.names.text(it).contains(['_', '^']));
    if is_marked && !stated.is_empty() {
        return Vec::new();
    }
    rule_sets.retain(|rule_set| rule_set.concludes(judgement));
    // With `⊗` in it, a tree is no tree of `lj` that merely never takes that apart.
    let known: Vec<&String> = operators_of(vocabulary)
        .filter(|it| {
            rule_sets
                .iter()
                .any(|rule_set| rule_set.operators.contains(*it))
        })
        .collect();
    let has_all = |rule_set: &RuleSet| known.iter().all(|it| rule_set.operators.contains(*it));
    if rule_sets.iter().any(has_all) {
        rule_sets.retain(has_all);
    }
    if are_substructural(formulas, stated) {
        rule_sets.retain(|rule_set| {
            are_substructural(
                formulas,
                &Vec::from_iter(rule_set.rules_for(formulas, judgement)),
            )
        });
    }
    rule_sets
}
