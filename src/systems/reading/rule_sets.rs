//! The rules of one source, spelt as one tree spells them.

use super::choice::Choice;
use super::labels::Label;
use super::system::{Generality, Origin, Respelling, Schema, System, Unusable};
use crate::systems::formula::{Judgement, Vocabulary};
use crate::trusted::systems::{Formula, Formulas, Rule};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Clone)]
pub struct RuleSet {
    /// The narrowest choice that allows them.
    pub source: Choice,
    pub system: Rc<System>,
    /// The symbols of all of them.
    pub vocabulary: Rc<Vocabulary>,
    /// The rules that a nearer one of the same name hides.
    pub(super) hidden: Rc<HashSet<*const Origin>>,
    /// The judgements that they conclude.
    judgements: Rc<HashSet<Judgement>>,
}

/// One rule of a set.
#[derive(Clone)]
pub struct Entry {
    pub source: Choice,
    pub system: Rc<System>,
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

    pub fn is_named_by(&self, labels: &[Label]) -> bool {
        self.system.names(labels, &self.schema().origin)
    }
}

impl RuleSet {
    fn new(formulas: &Formulas, source: Choice, system: System) -> Self {
        let lines: Vec<Formula> = system
            .schemas
            .iter()
            .flat_map(|schema| schema.stated.lines())
            .collect();
        let usable = system
            .schemas
            .iter()
            .filter(|schema| schema.doubt.is_none() && schema.generality != Generality::Example);
        let judgements = usable.map(|schema| Judgement::of(formulas, schema.rule.conclusion));
        Self {
            source,
            vocabulary: Rc::new(Vocabulary::of(formulas, &lines)),
            hidden: Rc::default(),
            judgements: Rc::new(judgements.collect()),
            system: Rc::new(system),
        }
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.source, Choice::Standard(_))
    }

    fn shows(&self, origin: &Origin) -> bool {
        !self.hidden.contains(&std::ptr::from_ref(origin))
    }

    /// Its rules that pass a test, those in doubt too.
    pub fn all<'s>(
        &'s self,
        is_wanted: impl Fn(&Schema) -> bool + 's,
    ) -> impl Iterator<Item = Entry> + 's {
        let numbered = self.system.schemas.iter().enumerate();
        let wanted =
            numbered.filter(move |(_, schema)| is_wanted(schema) && self.shows(&schema.origin));
        wanted.map(|(position, _)| Entry {
            source: self.source,
            system: self.system.clone(),
            position,
        })
    }

    /// Its rules that pass a test, and that can confirm a step.
    pub fn entries<'s>(
        &'s self,
        is_wanted: impl Fn(&Schema) -> bool + 's,
    ) -> impl Iterator<Item = Entry> + 's {
        self.all(move |schema| {
            schema.doubt.is_none() && schema.generality != Generality::Example && is_wanted(schema)
        })
    }

    /// The same set, with the rules that a nearer one hides.
    pub fn with_hidden(&self) -> Self {
        Self {
            hidden: Rc::default(),
            ..self.clone()
        }
    }

    /// Its unusable rules that may be for a judgement.
    pub fn unusable<'s>(
        &'s self,
        formulas: &'s Formulas,
        judgement: Judgement,
    ) -> impl Iterator<Item = &'s Unusable> {
        self.system.unusable.iter().filter(move |rule| {
            self.shows(&rule.origin)
                && rule
                    .conclusion
                    .is_none_or(|line| Judgement::of(formulas, line) == judgement)
        })
    }

    pub fn concludes(&self, judgement: Judgement) -> bool {
        self.judgements.contains(&judgement)
    }

    /// Its rules for the judgement of a line that some labels name, those in doubt too.
    pub fn named(&self, formulas: &Formulas, line: Formula, labels: &[Label]) -> Vec<Entry> {
        if labels.is_empty() {
            return Vec::new();
        }
        let judgement = Judgement::of(formulas, line);
        let is_named = |schema: &Schema| {
            schema.generality != Generality::Example
                && self.system.names(labels, &schema.origin)
                && Judgement::of(formulas, schema.rule.conclusion) == judgement
        };
        self.all(is_named).collect()
    }

    /// Its first unusable rule that some labels name, and that may be for the judgement of a line.
    pub fn named_unusable(
        &self,
        formulas: &Formulas,
        line: Formula,
        labels: &[Label],
    ) -> Option<Unusable> {
        let mut rules = self.unusable(formulas, Judgement::of(formulas, line));
        rules
            .find(|rule| self.system.names(labels, &rule.origin))
            .cloned()
    }
}

/// A system, and each spelling of it that some tree has asked for.
#[derive(Clone)]
pub struct Source {
    pub choice: Choice,
    pub system: Rc<System>,
    /// The words that its rules have.
    pub words: Rc<HashSet<String>>,
    spelt: HashMap<Respelling, RuleSet>,
}

impl Source {
    pub fn new(formulas: &Formulas, choice: Choice, system: System) -> Self {
        let lines: Vec<Formula> = system
            .schemas
            .iter()
            .flat_map(|schema| schema.stated.lines())
            .collect();
        let mut words: HashSet<String> = Vocabulary::of(formulas, &lines)
            .symbols
            .into_keys()
            .collect();
        words.extend(system.spellings.iter().flatten().cloned());
        Self {
            choice,
            system: Rc::new(system),
            words: Rc::new(words),
            spelt: HashMap::new(),
        }
    }

    /// Spells the rules as they are stated, for all the trees to come that do the same.
    pub fn prepare(&mut self, formulas: &Formulas) {
        let set = RuleSet::new(formulas, self.choice, System::clone(&self.system));
        self.spelt.insert(Respelling::default(), set);
    }

    /// Its rules as a tree with these symbols and this root spells them.
    pub fn rule_set(
        &mut self,
        formulas: &mut Formulas,
        vocabulary: &Vocabulary,
        root: Formula,
    ) -> RuleSet {
        let respelling = self.system.respelling(formulas, vocabulary, root);
        let set = self
            .spelt
            .entry(respelling)
            .or_insert_with_key(|respelling| {
                let system = self.system.respelt(formulas, respelling);
                RuleSet::new(formulas, self.choice, system)
            });
        set.clone()
    }
}
