//! A system: rules for the kernel, each with its name and its place.

use super::labels::Label;
use crate::systems::formula::{Judgement, Vocabulary};
use crate::trusted::names::Name;
use crate::trusted::systems::{Form, Formula, Formulas, Operator, Premise, Rule};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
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

/// What a reader knows a rule by.
pub struct Origin {
    pub name: Option<String>,
    pub labels: Vec<Label>,
    pub place: Place,
    /// The tree of the document in hand that states it.
    pub tree: Option<usize>,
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

/// One reading of a stated rule.
#[derive(Clone)]
pub struct Schema {
    pub rule: Rule,
    pub origin: Rc<Origin>,
    pub stated: Stated,
    /// Each condition of the rule, as it was written.
    pub conditions: Vec<Formula>,
}

#[derive(Clone, Default)]
pub struct System {
    pub schemas: Vec<Schema>,
    pub grammar: Vec<Production>,
    /// The rules that are stated and that lvec cannot use, such as those with dots.
    pub unread: Vec<Rc<Origin>>,
    /// Each list has the spellings of one symbol. The rules have the first.
    pub spellings: Vec<Vec<String>>,
    /// Whether it comes from a file of rules, whose `⊢` and whose labels stand for any of their spellings.
    pub is_generic: bool,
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
        let mut premises = self.premises.clone();
        for premise in &mut premises {
            premise.formula = change(premise.formula);
            premise.hypotheses = premise.hypotheses.iter().map(|&it| change(it)).collect();
        }
        Self {
            premises,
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
            if let Some((text, atom)) = spellings.iter().find_map(|it| tree.0.get_key_value(it)) {
                let [from, to] = [&spellings[0], text].map(|it| formulas.names.intern(it));
                respelling.symbols.push((from, to, *atom));
            }
        }
        let turnstile = Judgement::of(formulas, root).turnstile;
        let is_stated = |schema: &Schema| {
            Judgement::of(formulas, schema.rule.conclusion).turnstile == turnstile
        };
        respelling.turnstile =
            turnstile.filter(|_| self.is_generic && !self.schemas.iter().any(is_stated));
        respelling
    }

    pub fn respelt(&self, formulas: &mut Formulas, respelling: &Respelling) -> Self {
        let mut system = self.clone();
        for schema in &mut system.schemas {
            let mut change =
                |formula: &mut Formula| *formula = respelling.apply(formulas, *formula);
            let rule = &mut schema.rule;
            for premise in &mut rule.premises {
                premise
                    .hypotheses
                    .iter_mut()
                    .chain([&mut premise.formula])
                    .for_each(&mut change);
            }
            for condition in &mut rule.conditions {
                [&mut condition.left, &mut condition.right]
                    .into_iter()
                    .for_each(&mut change);
            }
            schema
                .conditions
                .iter_mut()
                .chain([&mut rule.conclusion])
                .for_each(&mut change);
            schema.stated = schema
                .stated
                .map(|formula| respelling.apply(formulas, formula));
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
}
