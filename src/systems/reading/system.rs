//! A system: rules for the kernel, each with its name and its place.

use super::declarations::{Declarations, Structure};
use super::labels::Label;
use super::models::Countermodel;
use crate::conventions::Role;
use crate::systems::formula::{Judgement, SLASH, Vocabulary};
use crate::trusted::names::Name;
use crate::trusted::systems::{
    Condition, Form, Formula, Formulas, Operator, Premise, Relation, Rule,
};
use hashbrown::HashSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// A file, or the name of a standard system.
    pub file: String,
    pub line: usize,
}

/// A rule as it is stated, with letters for its metavariables.
#[derive(Clone)]
pub struct Stated {
    /// Some may turn out to be conditions.
    pub premises: Vec<Premise>,
    pub conclusion: Formula,
    /// Those in its label, or beside it.
    pub conditions: Vec<Formula>,
}

/// Where a document draws a rule.
#[derive(Clone, Copy, PartialEq)]
pub struct Drawing {
    pub tree: usize,

    /// Whether a tree of several steps has its conclusion, letter for letter.
    pub is_part_of_tree: bool,
}

/// What a reader knows a rule by.
pub struct Origin {
    pub name: Option<String>,
    pub labels: Vec<Label>,
    pub place: Place,
    /// How many headings come before it, if it is drawn or its file says so.
    pub section: Option<usize>,
    /// `None` for a rule in plain text.
    pub drawing: Option<Drawing>,
    /// Whether a comment or a file of rules says that it is meant as it stands.
    pub is_vouched_for: bool,
}

impl Origin {
    /// As the report lists it.
    pub fn listed_name(&self) -> String {
        self.name
            .clone()
            .unwrap_or_else(|| format!("line{}", self.place.line))
    }
}

/// Why a rule that lvec can read confirms nothing.
#[derive(Clone)]
pub enum Doubt {
    Refuted(Countermodel),
    /// It is about `λ`, application and `→` alone, and their rules do not give it.
    IllTyped,
    /// It has no premise, and any line of its judgement is an instance.
    GivesAll,
}

/// Where a condition of the kernel's rule comes from.
#[derive(Clone, Copy)]
pub enum Ground {
    Written(Formula),
    /// The letter has a grammar, or is kept for values.
    Category,
    /// The letter may be a constant.
    UndecidedSort,
    /// Nothing in the rule says what the letter is.
    Undetermined,
    /// The rule has something that lvec cannot follow, as this says.
    Unfollowed(&'static str),
}

/// Whether a tree with one bar is the rule of its name, or only one use of that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Generality {
    Schema,
    /// Another rule of its name is more general, and its author may mean to restrict that. It refutes no step.
    Restriction,
    /// It says nothing of any other step.
    Example,
}

/// One reading of a stated rule.
#[derive(Clone)]
pub struct Schema {
    pub rule: Rule,
    pub origin: Rc<Origin>,
    pub stated: Stated,
    /// One for each condition of the rule.
    pub grounds: Vec<Ground>,
    /// The name that each metavariable was stated as.
    pub letters: Vec<Formula>,
    pub structure: Structure,
    /// What was declared of it or seen in it, so that a file of rules can say the same.
    pub declarations: Declarations,
    /// Whether it has notation that lvec takes letter for letter, and that may mean more.
    pub has_uninterpreted_part: bool,
    pub doubt: Option<Doubt>,
    pub generality: Generality,
}

impl Schema {
    /// Whether a step that it does not give is surely no instance of it.
    pub fn is_understood(&self) -> bool {
        let mut conditions = self.rule.conditions.iter();
        !self.has_uninterpreted_part
            && conditions.all(|condition| condition.relation != Relation::Unknown)
    }

    /// A rule with a condition may well be unsound without it.
    pub fn may_be_doubted(&self) -> bool {
        !self.origin.is_vouched_for
            && self.rule.conditions.is_empty()
            && self.stated.conditions.is_empty()
    }

    pub fn add_condition(
        &mut self,
        relation: Relation,
        [left, right]: [Formula; 2],
        ground: Ground,
    ) {
        self.grounds.push(ground);
        self.rule.conditions.push(Condition {
            relation,
            is_negated: false,
            left,
            right,
        });
    }

    /// Adds a condition that nothing decides, about one metavariable or about the whole rule.
    pub fn add_unknown(&mut self, formulas: &mut Formulas, about: Option<Formula>, ground: Ground) {
        let nothing = formulas.context(&[]);
        self.add_condition(
            Relation::Unknown,
            [about.unwrap_or(nothing), nothing],
            ground,
        );
    }

    pub fn discharges(&self) -> bool {
        self.rule
            .premises
            .iter()
            .any(|premise| !premise.hypotheses.is_empty())
    }
}

/// A rule that is stated, and that lvec cannot use.
#[derive(Clone)]
pub struct Unusable {
    pub origin: Rc<Origin>,
    /// `None` if that is no formula either.
    pub conclusion: Option<Formula>,
    pub cause: &'static str,
}

#[derive(Clone, Default)]
pub struct System {
    pub schemas: Vec<Schema>,
    pub grammar: Vec<Production>,
    pub unusable: Vec<Unusable>,
    /// Each list has the spellings of one symbol. The rules have the first.
    pub spellings: Vec<Vec<String>>,
    /// The letters that stand for a store, each with the sign of the judgement in which it does.
    pub stores: HashSet<(Option<Operator>, String)>,
    /// Whether it comes from a file of rules, whose `⊢` and whose labels stand for any of their spellings.
    pub is_generic: bool,
}

fn changed(premises: &[Premise], change: &mut impl FnMut(Formula) -> Formula) -> Vec<Premise> {
    let mut premises = premises.to_vec();
    for premise in &mut premises {
        for line in premise.hypotheses.iter_mut().chain([&mut premise.formula]) {
            *line = change(*line);
        }
    }
    premises
}

impl Stated {
    /// Its hypotheses, its premises and its conclusion.
    pub fn lines(&self) -> Vec<Formula> {
        let of_premises = self
            .premises
            .iter()
            .flat_map(|it| it.hypotheses.iter().chain([&it.formula]));
        of_premises.chain([&self.conclusion]).copied().collect()
    }

    pub fn all(&self) -> Vec<Formula> {
        [self.lines(), self.conditions.clone()].concat()
    }

    pub fn map(&self, mut change: impl FnMut(Formula) -> Formula) -> Self {
        Self {
            premises: changed(&self.premises, &mut change),
            conclusion: change(self.conclusion),
            conditions: self.conditions.iter().map(|&it| change(it)).collect(),
        }
    }
}

/// How one tree spells the symbols of a generic system.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Respelling {
    /// The system's spelling, the tree's, and the letter or word that the latter is.
    symbols: Vec<(Name, Name, Option<Formula>)>,
    turnstile: Option<Name>,
}

impl Respelling {
    fn apply(&self, formulas: &mut Formulas, formula: Formula) -> Formula {
        let entry = |name: Name| self.symbols.iter().find(|it| it.0 == name);
        let own = |name: Name| entry(name).map_or(name, |it| it.1);
        let operator = match *formulas.form(formula) {
            Form::Word(name) => return entry(name).and_then(|it| it.2).unwrap_or(formula),
            Form::Node(Operator::Infix(name), _) => Operator::Infix(own(name)),
            Form::Node(Operator::Prefix(name), _) => Operator::Prefix(own(name)),
            Form::Node(Operator::Brackets(name), _) => Operator::Brackets(own(name)),
            Form::Node(Operator::Binder(name), _) => Operator::Binder(own(name)),
            Form::Node(Operator::Sequent(name), _) if formulas.names.text(name) == "⊢" => {
                Operator::Sequent(self.turnstile.unwrap_or(name))
            }
            Form::Node(operator, _) => operator,
            _ => return formula,
        };
        let changed = formulas.with_parts(formula, |formulas, part| self.apply(formulas, part));
        let parts = formulas.parts(changed).to_vec();
        formulas.node(operator, &parts)
    }
}

impl System {
    /// Of the spellings of a symbol, the first that a tree has. Any other stays a symbol of its own.
    pub fn respelling(
        &self,
        formulas: &mut Formulas,
        tree: &Vocabulary,
        root: Formula,
    ) -> Respelling {
        let mut respelling = Respelling::default();
        for spellings in &self.spellings {
            // `-2 ≤ 1` compares numbers, and is no subtyping.
            let may_stand_in = |text: &&String| {
                !tree.has_numeral
                    || **text == spellings[0]
                    || !Role::ConditionSign.has(text)
                    || Role::Negation.has(text)
            };
            let mut usable = spellings.iter().filter(may_stand_in);
            if let Some((text, atom)) = usable.find_map(|text| tree.symbols.get_key_value(text)) {
                let [from, to] = [&spellings[0], text].map(|it| formulas.names.intern(it));
                if from != to || atom.is_some_and(|atom| formulas.word(atom).is_none()) {
                    respelling.symbols.push((from, to, *atom));
                }
            }
        }
        let turnstile = Judgement::of(formulas, root).turnstile;
        let is_stated = |schema: &Schema| {
            Judgement::of(formulas, schema.rule.conclusion).turnstile == turnstile
        };
        // `⊬` denies what `⊢` asserts.
        let is_turnstile = turnstile
            .map(|name| formulas.names.text(name))
            .is_some_and(|text| {
                (Role::Turnstile.has_stem(text) || Role::OtherTurnstile.has_stem(text))
                    && !text.contains(SLASH)
            });
        if self.is_generic && is_turnstile && !self.schemas.iter().any(is_stated) {
            respelling.turnstile = turnstile;
        }
        respelling
    }

    pub fn respelt(&self, formulas: &mut Formulas, respelling: &Respelling) -> Self {
        let mut system = self.clone();
        for schema in &mut system.schemas {
            let mut change = |formula| respelling.apply(formulas, formula);
            let rule = &mut schema.rule;
            rule.premises = changed(&rule.premises, &mut change);
            rule.conclusion = change(rule.conclusion);
            for condition in &mut rule.conditions {
                condition.left = change(condition.left);
                condition.right = change(condition.right);
            }
            for ground in &mut schema.grounds {
                if let Ground::Written(formula) = ground {
                    *formula = change(*formula);
                }
            }
            schema.stated = schema.stated.map(change);
        }
        system
    }

    /// Whether a label names a rule. The rules of a document are named as it names them.
    pub fn names(&self, labels: &[Label], origin: &Origin) -> bool {
        let is_name = |label: &Label| {
            let mut names = origin.labels.iter();
            names.any(|name| label.has_same_words(name) || self.is_generic && label.resembles(name))
        };
        labels.iter().any(is_name)
    }
}

#[derive(Clone)]
pub struct Production {
    pub category: String,
    /// `None` for dots, and for what lvec cannot read.
    pub formula: Option<Formula>,
    /// How many headings come before it, if it is typeset.
    pub section: Option<usize>,
}

/// One rule, before its letters have their roles.
#[derive(Clone)]
pub struct Statement {
    pub stated: Stated,
    pub origin: Rc<Origin>,
    /// What is declared of this rule alone.
    pub declarations: Declarations,
}

/// All that one source states.
#[derive(Default)]
pub struct Statements {
    pub rules: Vec<Statement>,
    pub unusable: Vec<Unusable>,
    pub grammar: Vec<Production>,
    pub spellings: Vec<Vec<String>>,
    pub declarations: Declarations,
}

impl Statements {
    /// A rule in plain text hides the drawn rules of its name.
    pub fn add(&mut self, later: Self) {
        let is_hidden = |origin: &Origin| {
            let mut names = later.rules.iter().flat_map(|rule| &rule.origin.labels);
            let is_listed_so = later
                .rules
                .iter()
                .any(|rule| rule.origin.listed_name() == origin.listed_name());
            origin.drawing.is_some()
                && (is_listed_so
                    || names.any(|name| origin.labels.iter().any(|own| own.has_same_words(name))))
        };
        self.rules.retain(|rule| !is_hidden(&rule.origin));
        self.unusable.retain(|rule| !is_hidden(&rule.origin));
        self.declarations = self.declarations.with(&later.declarations);
        self.rules.extend(later.rules);
        self.unusable.extend(later.unusable);
        self.grammar.extend(later.grammar);
        self.spellings.extend(later.spellings);
    }
}
