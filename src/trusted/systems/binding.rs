//! Free variables, substitution, and when two formulas are the same.

use super::formulas::{Form, Formula, Formulas, Meaning, Operator};
use super::rule::Contexts;
use crate::trusted::limits::{descend, spend};
use hashbrown::HashSet;

impl Formulas {
    pub fn is_free(&self, variable: Formula, formula: Formula) -> bool {
        let is_in = |&part: &Formula| self.is_free(variable, part);
        match self.form(formula) {
            Form::Node(Operator::Binder(_), parts) if parts[0] == variable => {
                descend(|| parts[2..].iter().any(is_in))
            }
            Form::Node(_, parts) => descend(|| parts.iter().any(is_in)),
            _ => formula == variable,
        }
    }

    /// Whether its outermost construct may bind a variable in a way that is not known.
    pub fn may_bind(&self, formula: Formula) -> bool {
        let mut head = formula;
        while self.operator(head) == Some(Operator::Apply) && !self.binding_words.is_empty() {
            spend(1);
            head = self.parts(head)[0];
        }
        head != formula && self.binding_words.contains(&head)
            || self.operator(formula) == Some(Operator::Replaced)
            || self.meaning_of(formula) == Some(Meaning::MayBind)
    }

    /// `subject[value/variable]`. A binder that would capture gets a new name.
    /// `None` if the variable stands under a construct that may bind.
    pub fn substitute(
        &mut self,
        subject: Formula,
        variable: Formula,
        value: Formula,
    ) -> Option<Formula> {
        if subject == variable {
            return Some(value);
        }
        let Some(operator) = self.operator(subject).filter(|_| value != variable) else {
            return Some(subject);
        };
        // `y ↦ x` may be a function of `y`.
        let may_capture = operator == Operator::MapsTo
            && self
                .entry(subject)
                .is_some_and(|[name, _]| self.is_free(name, value));
        if self.may_bind(subject) || may_capture {
            return (!self.is_free(variable, subject)).then_some(subject);
        }
        let mut parts = self.parts(subject).to_vec();
        let mut outside = 0;
        if let Operator::Binder(_) = operator {
            outside = 2;
            if parts[0] != variable && self.is_free(variable, parts[1]) {
                if self.is_free(parts[0], value) {
                    let renamed = self.unused_letter(parts[0]);
                    parts[1] = descend(|| self.substitute(parts[1], parts[0], renamed))?;
                    parts[0] = renamed;
                }
                parts[1] = descend(|| self.substitute(parts[1], variable, value))?;
            }
        }
        for part in &mut parts[outside..] {
            *part = descend(|| self.substitute(*part, variable, value))?;
        }
        Some(self.node(operator, &parts))
    }

    fn unused_letter(&mut self, like: Formula) -> Formula {
        let stem = match *self.form(like) {
            Form::Letter(name) | Form::Word(name) => self.names.text(name).to_owned(),
            _ => "x".to_owned(),
        };
        let name = self.names.unused(&stem);
        self.add(Form::Letter(name))
    }

    /// The members that no later one hides. In a map, and in a set, the last entry for a name counts.
    pub fn visible_members(&self, context: Formula, contexts: Contexts) -> Vec<Formula> {
        let mut names = HashSet::new();
        let mut members = self.members(context);
        spend(members.len());
        members.reverse();
        members.retain(|&member| {
            let hides =
                contexts == Contexts::Sets || self.operator(member) == Some(Operator::MapsTo);
            let entry = self.entry(member).filter(|_| hides);
            entry.is_none_or(|[name, _]| names.insert(name))
        });
        members.reverse();
        members
    }

    /// Whether they differ only in the names of bound variables, and in how contexts are listed.
    pub fn are_same(&mut self, one: Formula, other: Formula, contexts: Contexts) -> bool {
        one == other || self.normal(one, contexts) == self.normal(other, contexts)
    }

    /// What exactly the formulas that are the same as this one share.
    pub fn normal(&mut self, formula: Formula, contexts: Contexts) -> Formula {
        self.normal_under(formula, &mut Vec::new(), contexts)
    }

    fn normal_under(
        &mut self,
        formula: Formula,
        bound: &mut Vec<Formula>,
        contexts: Contexts,
    ) -> Formula {
        let Form::Node(operator, parts) = self.form(formula).clone() else {
            spend(bound.len() / 8);
            let distance = bound.iter().rev().position(|&it| it == formula);
            return distance.map_or(formula, |distance| self.add(Form::Bound(distance)));
        };
        let known = self.normal_forms[contexts as usize].get(&formula);
        if let Some(&normal) = known.filter(|_| bound.is_empty()) {
            return normal;
        }
        let mut parts = match operator {
            Operator::Context => self.visible_members(formula, contexts),
            _ => parts.to_vec(),
        };
        let variable = matches!(operator, Operator::Binder(_)).then(|| parts[0]);
        for (index, part) in parts.iter_mut().enumerate() {
            let outer = bound.len();
            bound.extend(variable.filter(|_| index < 2));
            *part = descend(|| self.normal_under(*part, bound, contexts));
            bound.truncate(outer);
        }
        let is_map = parts
            .iter()
            .all(|&part| self.operator(part) == Some(Operator::MapsTo));
        if operator == Operator::Context && (is_map || contexts != Contexts::Sequences) {
            parts.sort_unstable();
            if contexts == Contexts::Sets {
                parts.dedup();
            }
        }
        let normal = self.node(operator, &parts);
        if bound.is_empty() {
            self.normal_forms[contexts as usize].insert(formula, normal);
        }
        normal
    }
}
