//! Deciding side conditions. One that rests on a function or a context that lvec cannot see into is undecided.

use super::formulas::{Form, Formula, Formulas, Meaning, Operator};
use super::grammar::Grammar;
use super::instance::Values;
use super::rule::{Condition, Contexts, Relation};
use super::truth::Truth;
use crate::trusted::limits::descend;

impl Formulas {
    pub fn decide(&mut self, condition: &Condition, values: &Values, grammar: &Grammar) -> Truth {
        let truth = self.relates(condition, values, grammar);
        let truth = truth.unwrap_or(Truth::Undecided);
        match condition.is_negated {
            true => truth.negated(),
            false => truth,
        }
    }

    fn relates(&mut self, it: &Condition, values: &Values, grammar: &Grammar) -> Option<Truth> {
        let left = self.instantiate(it.left, values)?;
        let right = self.instantiate(it.right, values)?;
        Some(match it.relation {
            Relation::Equal if self.are_same(left, right, Contexts::Sets) => Truth::True,
            Relation::Equal => self.are_equal(it.left, it.right, values)?,
            Relation::Less => {
                let left = self.evaluate(it.left, values)?;
                let right = self.evaluate(it.right, values)?;
                (self.integer(left)? < self.integer(right)?).into()
            }
            Relation::Member if self.is_name(left) && self.is_free(left, right) => {
                // `x ∈ Γ` may mean that Γ gives `x` a type, and `α ∉ Γ` that no type of Γ has `α`.
                let is_listed = self.members(right).contains(&left);
                (is_listed || self.look_up(right, left).is_some()).then_some(Truth::True)?
            }
            Relation::Member => self.has_member(right, left),
            Relation::Included => {
                let members = self.members(left).into_iter();
                let truths = members.map(|member| self.has_member(right, member));
                truths.min().unwrap_or(Truth::True)
            }
            Relation::InDomain if !self.is_name(left) => Truth::Undecided,
            Relation::InDomain if self.look_up(right, left).is_some() => Truth::True,
            Relation::InDomain if self.is_listed_in_full(right) => Truth::False,
            // A rule asks for a new name, and a context that is only named is taken to leave it free.
            Relation::InDomain if it.is_negated && self.has_only_names_and_entries(right) => {
                Truth::False
            }
            Relation::FreeIn if self.is_name(left) => self.surely_free(left, right),
            Relation::Itself if left == right => Truth::True,
            Relation::InCategory => grammar.has(self, right, left),
            Relation::InDomain | Relation::FreeIn | Relation::Itself | Relation::Unknown => {
                Truth::Undecided
            }
        })
    }

    fn are_equal(&mut self, left: Formula, right: Formula, values: &Values) -> Option<Truth> {
        for side in [left, right] {
            if let (Some(Operator::Apply), &[map, name]) = (self.operator(side), self.parts(side)) {
                let map = self.instantiate(map, values)?;
                let name = self.instantiate(name, values)?;
                if self.is_listed_in_full(map) && self.look_up(map, name).is_none() {
                    return Some(Truth::False);
                }
            }
        }
        let sides = [self.evaluate(left, values)?, self.evaluate(right, values)?];
        if self.are_same(sides[0], sides[1], Contexts::Sets) {
            return Some(Truth::True);
        }
        // A letter may be any number, and `|n|`, `0.5` or `f(n)` any too.
        let numbers = sides.map(|side| self.integer(side));
        match numbers {
            [Some(one), Some(other)] => Some((one == other).into()),
            // `|m|` and `|n|` may be equal though they look different.
            [None, None] => [left, right]
                .iter()
                .all(|&side| self.is_value(side))
                .then_some(Truth::False),
            _ => {
                let is_constant = |&side: &Formula| matches!(self.form(side), Form::Word(_));
                sides.iter().any(is_constant).then_some(Truth::False)
            }
        }
    }

    /// Whether a side of a condition applies no function but a lookup.
    fn is_value(&self, pattern: Formula) -> bool {
        match self.operator(pattern) {
            None | Some(Operator::Apply | Operator::Context) => true,
            Some(_) => self.meaning_of(pattern) == Some(Meaning::Constructor),
        }
    }

    fn surely_free(&self, variable: Formula, formula: Formula) -> Truth {
        if !self.is_free(variable, formula) {
            return Truth::False;
        }
        if self.may_bind(formula) || self.operator(formula) == Some(Operator::Holding) {
            return Truth::Undecided;
        }
        let parts = self.parts(formula);
        let binds_it =
            matches!(self.operator(formula), Some(Operator::Binder(_))) && parts[0] == variable;
        let outside = if binds_it { &parts[2..] } else { parts };
        let truths = outside
            .iter()
            .map(|&part| descend(|| self.surely_free(variable, part)));
        truths.max().unwrap_or(Truth::True)
    }

    fn has_only_names_and_entries(&self, map: Formula) -> bool {
        let members = self.members(map);
        members
            .iter()
            .all(|&member| self.is_name(member) || self.entry(member).is_some())
    }

    /// Whether a map or a typing context has only entries, and no part that is merely named.
    fn is_listed_in_full(&self, map: Formula) -> bool {
        let members = self.members(map);
        members.iter().all(|&member| self.entry(member).is_some())
    }

    fn has_member(&mut self, context: Formula, wanted: Formula) -> Truth {
        let members = self.visible_members(context, Contexts::Sets);
        if members
            .iter()
            .any(|&it| self.are_same(it, wanted, Contexts::Sets))
        {
            return Truth::True;
        }
        let entry = self.entry(wanted);
        let has_other_value = entry.is_some_and(|[name, _]| self.look_up(context, name).is_some());
        let is_number = |&member: &Formula| self.integer(member).is_some();
        let lists_numbers = is_number(&wanted) && members.iter().all(is_number);
        // `(x, T)` may be the entry `x : T`.
        let is_comparable = entry.is_some() || self.is_name(wanted) || members.is_empty();
        match has_other_value || lists_numbers || is_comparable && self.is_listed_in_full(context) {
            true => Truth::False,
            false => Truth::Undecided,
        }
    }
}
