//! What a formula is, by the text of its sign or its name.

use crate::trusted::systems::{Form, Formula, Formulas, Meta, Operator};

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
