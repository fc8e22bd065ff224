//! Putting values in the place of metavariables, and computing what a rule leaves to be computed.

use super::formulas::Sort;
use super::formulas::{Form, Formula, Formulas, Meaning, Operator};
use super::rule::Contexts;
use crate::trusted::limits::{admit_number, descend, spend};
use dashu_base::{Abs, BitTest};
use dashu_int::IBig;

/// The value of each metavariable of a rule.
pub type Values = [Formula];

impl Formulas {
    pub fn has_sort(&self, value: Formula, sort: Sort) -> bool {
        match sort {
            Sort::Any => true,
            Sort::Single => self.operator(value) != Some(Operator::Context),
            Sort::Numeral => self.integer(value).is_some(),
            Sort::Variable => self.is_name(value),
        }
    }

    /// `None` if something in it has to be computed, and cannot be.
    pub fn instantiate(&mut self, pattern: Formula, values: &Values) -> Option<Formula> {
        let (operator, parts) = match self.form(pattern) {
            Form::Meta(meta) => return Some(values[meta.0]),
            Form::Node(operator, parts) => (*operator, parts.clone()),
            _ => return Some(pattern),
        };
        descend(|| match operator {
            Operator::Computed => self.evaluate(parts[0], values),
            Operator::Each => self.for_each_member(parts[0], parts[1], values),
            _ => {
                let parts = parts.iter().map(|&part| self.instantiate(part, values));
                let parts: Vec<Formula> = parts.collect::<Option<_>>()?;
                match operator {
                    Operator::Substitution => self.substitute(parts[0], parts[1], parts[2]),
                    _ => Some(self.node(operator, &parts)),
                }
            }
        })
    }

    fn for_each_member(
        &mut self,
        context: Formula,
        pattern: Formula,
        values: &Values,
    ) -> Option<Formula> {
        let Form::Meta(meta) = *self.form(context) else {
            return None;
        };
        let mut own = values.to_vec();
        let mut members = Vec::new();
        for member in self.members(values[meta.0]) {
            own[meta.0] = member;
            members.push(self.instantiate(pattern, &own)?);
        }
        Some(self.context(&members))
    }

    /// Carries out the arithmetic and the lookups of a pattern, but none in the values of its
    /// metavariables. `None` if it has a function that lvec does not know.
    pub fn evaluate(&mut self, pattern: Formula, values: &Values) -> Option<Formula> {
        let Form::Node(operator, parts) = self.form(pattern).clone() else {
            return self.instantiate(pattern, values);
        };
        let meaning = self.meaning_of(pattern);
        match operator {
            Operator::Apply => {
                let map = self.instantiate(parts[0], values)?;
                let name = self.instantiate(parts[1], values)?;
                return self.look_up(map, name);
            }
            _ if meaning == Some(Meaning::Constructor) => return self.instantiate(pattern, values),
            Operator::Infix(_) | Operator::Prefix(_) | Operator::Postfix(_) => {}
            _ => return self.instantiate(pattern, values),
        }
        let operand = |&part: &Formula| {
            let value = descend(|| self.evaluate(part, values))?;
            self.integer(value)
        };
        let operands: Vec<IBig> = parts.iter().map(operand).collect::<Option<_>>()?;
        let result = match (meaning?, &operands[..]) {
            (Meaning::Negate, [only]) => -only,
            (Meaning::Add, [left, right]) => left + right,
            (Meaning::Subtract, [left, right]) => left - right,
            (Meaning::Multiply, [left, right]) => left * right,
            // Languages differ in how they round.
            (Meaning::Divide, [left, right]) if !right.is_zero() && (left % right).is_zero() => {
                left / right
            }
            _ => return None,
        };
        self.numeral(result)
    }

    pub fn look_up(&self, map: Formula, name: Formula) -> Option<Formula> {
        let members = self.visible_members(map, Contexts::Sets);
        let mut entries = members.into_iter().filter_map(|it| self.entry(it));
        entries.find(|[own, _]| *own == name).map(|[_, it]| it)
    }

    pub fn integer(&self, formula: Formula) -> Option<IBig> {
        let natural = |formula: Formula| match self.form(formula) {
            Form::Number(number) => Some(number.clone()),
            _ => None,
        };
        match (self.meaning_of(formula), self.parts(formula)) {
            (Some(Meaning::Negate), &[size]) => natural(size).map(|number| -number),
            _ => natural(formula),
        }
    }

    fn numeral(&mut self, number: IBig) -> Option<Formula> {
        admit_number(number.bit_len());
        spend(number.bit_len() / 8);
        let is_negative = number < IBig::ZERO;
        let size = self.add(Form::Number(number.abs()));
        if !is_negative {
            return Some(size);
        }
        let mut meanings = self.meanings.iter();
        let (&minus, _) = meanings.find(|(_, meaning)| **meaning == Meaning::Negate)?;
        Some(self.node(minus, &[size]))
    }
}
