//! The categories that restrict a metavariable: those of a grammar (`v ::= true | λx.t`), and those that rules define (`true value`).

use crate::conventions::Role;
use crate::systems::formula::{occurrences, occurring};
use crate::systems::reading::conditions::predication;
use crate::systems::reading::declarations::{Declarations, Declared};
use crate::systems::reading::system::{Production, Stated};
use crate::trusted::systems::{
    Category, Form, Formula, Formulas, Grammar, Meta, Operator, Slot, Sort,
};
use hashbrown::{HashMap, HashSet};

/// The category of values where no grammar has one.
pub const VALUES: &str = "values";

/// What a grammar says of the letters of rules.
#[derive(Default)]
pub struct Categories {
    pub grammar: Grammar,
    /// All categories of the grammar, each with its name in the kernel's.
    pub declared: HashMap<String, Formula>,
    /// Those that hold only some of the terms.
    pub restricting: HashSet<String>,
    pub numerals: HashSet<String>,
    /// The letters that a production binds, as `α` in `∀α. σ`.
    bound: HashSet<Formula>,
}

impl Categories {
    pub fn of(
        formulas: &mut Formulas,
        productions: &[Production],
        rules: &[&Stated],
        declarations: &Declarations,
    ) -> Self {
        let mut categories = Self::default();
        let written: Vec<Formula> = productions
            .iter()
            .filter_map(|production| production.formula)
            .collect();
        for part in occurring(formulas, &written) {
            categories
                .bound
                .extend(formulas.binding(part).map(|binding| binding.variable));
        }
        for production in productions {
            if !categories.declared.contains_key(&production.category) {
                categories.declare(formulas, &production.category, productions);
            }
        }
        for production in productions {
            let category = categories.declared[&production.category];
            categories.add(formulas, category, production.formula, &HashMap::new());
        }
        for (letter, name) in &categories.declared {
            let mut all = categories.grammar.categories.iter_mut();
            let category = all
                .find(|category| category.name == *name)
                .expect("it has a production");
            category.letter = Some(formulas.names.intern(letter));
            category.is_partial |= declarations.has(Declared::Partial, letter);
        }
        for rule in rules {
            categories.add_rule(formulas, rule);
        }
        categories.add_values(formulas);
        categories
    }

    /// `n ::= 0 | 1 | …` is of numerals. `v`, and a letter that is a production of another, restrict their metavariables.
    fn declare(&mut self, formulas: &mut Formulas, name: &str, productions: &[Production]) {
        let own = productions
            .iter()
            .filter(|production| production.category == name);
        let own: Vec<Option<Formula>> = own.map(|production| production.formula).collect();
        let is_endless = own.contains(&None) && own.iter().any(Option::is_some);
        let is_part = productions.iter().any(|other| {
            other.category != name
                && other.formula.and_then(|formula| formulas.base(formula)) == Some(name)
        });
        if is_endless
            && own
                .iter()
                .flatten()
                .all(|&formula| formulas.is_number(formula))
        {
            self.numerals.insert(name.to_owned());
        } else if Role::ValueLetter.has(name) || is_part && !is_endless {
            self.restricting.insert(name.to_owned());
        }
        self.declared.insert(
            name.to_owned(),
            formulas.named_word(&format!("the grammar of {name}")),
        );
    }

    /// The category of a letter, if it holds only some of the terms.
    pub fn restriction(&self, letter: &str) -> Option<Formula> {
        self.restricting.get(letter).map(|name| self.declared[name])
    }

    /// A rule such as `succ(v) value` under `v value`.
    fn add_rule(&mut self, formulas: &mut Formulas, rule: &Stated) {
        let Some([word, subject]) = predication(formulas, rule.conclusion) else {
            return;
        };
        let mut parts = HashMap::new();
        let mut is_production = rule.conditions.is_empty();
        for premise in &rule.premises {
            match predication(formulas, premise.formula) {
                Some([own, letter])
                    if formulas.is_name(letter)
                        && formulas.is_free(letter, subject)
                        && letter != subject =>
                {
                    is_production &= parts.insert(letter, own).is_none()
                }
                _ => is_production = false,
            }
        }
        let is_letter = |it: &Formula| matches!(formulas.form(*it), Form::Letter(_));
        let mut letters = occurrences(formulas, &[subject]);
        letters.retain(is_letter);
        let is_linear = letters.len() == HashSet::<&Formula>::from_iter(&letters).len();
        let is_restricted = formulas
            .base(subject)
            .is_some_and(|name| self.restricting.contains(name));
        is_production &= is_linear && (!is_letter(&subject) || is_restricted);
        self.add(formulas, word, is_production.then_some(subject), &parts);
    }

    /// Numerals, names and abstractions are values. Anything else may be one.
    fn add_values(&mut self, formulas: &mut Formulas) {
        let [numeral, name, any] = [Sort::Numeral, Sort::Variable, Sort::Any]
            .map(|it| self.slot(formulas, Slot::Sort(it)));
        let mut productions = vec![numeral, name];
        for sign in Role::Abstraction
            .items()
            .iter()
            .chain(Role::AbstractingWord.items())
        {
            let binder = Operator::Binder(formulas.names.intern(sign));
            productions.extend([
                formulas.node(binder, &[name, any]),
                formulas.node(binder, &[name, any, any]),
            ]);
        }
        let category = formulas.names.intern(VALUES);
        self.grammar.categories.push(Category {
            name: formulas.add(Form::Word(category)),
            productions,
            letter: Some(formulas.names.intern("v")),
            is_partial: true,
        });
    }

    fn slot(&mut self, formulas: &mut Formulas, slot: Slot) -> Formula {
        self.grammar.slots.push(slot);
        formulas.add(Form::Meta(Meta(self.grammar.slots.len() - 1)))
    }

    fn pattern(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        parts: &HashMap<Formula, Formula>,
    ) -> Formula {
        let is_letter = matches!(formulas.form(formula), Form::Letter(_));
        let is_variable = self.bound.contains(&formula);
        let slot = match formulas.base(formula) {
            _ if parts.contains_key(&formula) => Slot::Category(parts[&formula]),
            Some(name) if self.restricting.contains(name) => Slot::Category(self.declared[name]),
            Some(name) if self.numerals.contains(name) => Slot::Sort(Sort::Numeral),
            Some(name) if self.declared.contains_key(name) => Slot::Sort(Sort::Any),
            Some(name) if is_letter && (is_variable || Role::VariableLetter.has(name)) => {
                Slot::Sort(Sort::Variable)
            }
            Some(name)
                if is_letter && (Role::NumeralLetter.has(name) || Role::IndexLetter.has(name)) =>
            {
                Slot::Sort(Sort::Numeral)
            }
            Some(_) if is_letter => Slot::Sort(Sort::Any),
            _ => {
                return formulas.with_parts(formula, |formulas, part| {
                    self.pattern(formulas, part, parts)
                });
            }
        };
        self.slot(formulas, slot)
    }

    /// The category that a production is, if it is nothing more.
    fn as_category(&self, formulas: &Formulas, production: Formula) -> Option<Formula> {
        match *formulas.form(production) {
            Form::Meta(Meta(slot)) => match self.grammar.slots[slot] {
                Slot::Category(name) => Some(name),
                Slot::Sort(_) => None,
            },
            _ => None,
        }
    }

    /// Whether one category is another, or holds all of it through productions that are just a category.
    fn includes(&self, formulas: &Formulas, outer: Formula, inner: Formula) -> bool {
        let mut pending = vec![outer];
        let mut seen = HashSet::new();
        while let Some(name) = pending.pop() {
            if seen.insert(name)
                && let Some(category) = self.find(name)
            {
                pending.extend(
                    category
                        .productions
                        .iter()
                        .filter_map(|&it| self.as_category(formulas, it)),
                );
            }
        }
        outer == inner || seen.contains(&inner)
    }

    pub fn find(&self, name: Formula) -> Option<&Category> {
        self.grammar.categories.iter().find(|it| it.name == name)
    }

    fn add(
        &mut self,
        formulas: &mut Formulas,
        name: Formula,
        production: Option<Formula>,
        parts: &HashMap<Formula, Formula>,
    ) {
        if self.find(name).is_none() {
            self.grammar.categories.push(Category {
                name,
                productions: Vec::new(),
                letter: None,
                is_partial: false,
            });
        }
        let pattern = production.map(|it| self.pattern(formulas, it, parts));
        let is_circular = |&it: &Formula| {
            self.as_category(formulas, it)
                .is_some_and(|own| self.includes(formulas, own, name))
        };
        // A letter that nothing explains, such as `c` for constants, does not stand for every term.
        let is_unexplained = |&it: &Formula| matches!(*formulas.form(it), Form::Meta(Meta(slot)) if matches!(self.grammar.slots[slot], Slot::Sort(Sort::Any)));
        let pattern = pattern.filter(|it| !is_circular(it) && !is_unexplained(it));
        let mut categories = self.grammar.categories.iter_mut();
        let category = categories.find(|it| it.name == name).expect("it was added");
        category.is_partial |= pattern.is_none();
        category.productions.extend(pattern);
    }
}
