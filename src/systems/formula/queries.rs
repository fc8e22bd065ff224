//! What a formula is, by the text of its sign or its name.

use super::tokens::base;
use crate::conventions::Role;
use crate::trusted::names::Name;
use crate::trusted::systems::{Form, Formula, Formulas, Meta, Operator};
use hashbrown::HashMap;

pub(super) fn name_of(operator: Operator) -> Option<Name> {
    match operator {
        Operator::Infix(name)
        | Operator::Prefix(name)
        | Operator::Postfix(name)
        | Operator::Brackets(name)
        | Operator::Keywords(name)
        | Operator::Binder(name) => Some(name),
        _ => None,
    }
}

impl Formulas {
    pub fn infix_sign(&self, formula: Formula) -> Option<&str> {
        match self.operator(formula)? {
            Operator::Infix(sign) => Some(self.names.text(sign)),
            _ => None,
        }
    }

    pub fn binder_sign(&self, formula: Formula) -> Option<&str> {
        match self.operator(formula)? {
            Operator::Binder(sign) => Some(self.names.text(sign)),
            _ => None,
        }
    }

    pub fn letter(&self, formula: Formula) -> Option<&str> {
        match *self.form(formula) {
            Form::Letter(name) => Some(self.names.text(name)),
            _ => None,
        }
    }

    pub fn word(&self, formula: Formula) -> Option<&str> {
        match *self.form(formula) {
            Form::Word(name) => Some(self.names.text(name)),
            _ => None,
        }
    }

    /// A letter or a word.
    pub fn name(&self, formula: Formula) -> Option<&str> {
        self.letter(formula).or(self.word(formula))
    }

    /// A name without its index.
    pub fn base(&self, formula: Formula) -> Option<&str> {
        self.name(formula).map(base)
    }

    /// The text of the outermost operator or of the word, if it has one.
    pub fn symbol(&self, formula: Formula) -> Option<&str> {
        match *self.form(formula) {
            Form::Word(name) => Some(self.names.text(name)),
            Form::Node(operator, _) => name_of(operator).map(|name| self.names.text(name)),
            _ => None,
        }
    }

    /// Whether that symbol starts with a character that has a role.
    pub fn plays(&self, formula: Formula, role: Role) -> bool {
        self.symbol(formula)
            .is_some_and(|symbol| role.has_stem(symbol))
    }

    pub fn is_number(&self, formula: Formula) -> bool {
        matches!(self.form(formula), Form::Number(_))
    }

    pub fn named_word(&mut self, text: &str) -> Formula {
        let name = self.names.intern(text);
        self.add(Form::Word(name))
    }

    pub fn named_letter(&mut self, text: &str) -> Formula {
        let name = self.names.intern(text);
        self.add(Form::Letter(name))
    }

    /// The same formula with others in the place of some of its parts. A binder captures what is put under it.
    pub fn with_replaced(
        &mut self,
        formula: Formula,
        table: &HashMap<Formula, Formula>,
    ) -> Formula {
        match table.get(&formula) {
            Some(&other) => other,
            None => self.with_parts(formula, |formulas, part| {
                formulas.with_replaced(part, table)
            }),
        }
    }

    pub fn meta(&self, pattern: Formula) -> Option<Meta> {
        match *self.form(pattern) {
            Form::Meta(meta) => Some(meta),
            _ => None,
        }
    }

    pub fn is_sequent(&self, formula: Formula) -> bool {
        matches!(self.operator(formula), Some(Operator::Sequent(_)))
    }
}
