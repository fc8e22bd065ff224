//! The formulas of a stated rule as patterns, with metavariables for its letters.

use super::usage::{Usage, core_of, is_arithmetic};
use crate::systems::formula::{Judgement, base, occurring};
use crate::systems::reading::system::Stated;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Meta, Metavariable, Operator, Sort};
use hashbrown::{HashMap, HashSet};

/// A rule is read in each of these ways.
#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    /// A tree shows the results of `t[u/x]`, `σ(x)` and `n + m`.
    Computed,
    /// It shows them as they stand.
    AsWritten,
    /// As the first, and it leaves out premises such as `v value`.
    Restricted,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Line,
    /// The right operand of the conclusion, where `n + m` may be a sum of numbers.
    Result,
    Condition,
}

pub(super) struct Rewriting<'r> {
    pub(super) formulas: &'r mut Formulas,
    pub(super) usage: &'r Usage,
    pub(super) stated: &'r Stated,
    pub(super) variant: Variant,
    /// The letters that stand for a part of a context.
    pub(super) contexts: HashSet<Formula>,
    /// Those that stand next to another everywhere, and so add nothing.
    pub(super) redundant: HashSet<Formula>,
    /// For a letter such as `A` in `∀x A(x)`, the variable that it is a formula in.
    pub(super) predicates: HashMap<Formula, Formula>,
    pub(super) bound: HashSet<Formula>,
    pub(super) metas: HashMap<Formula, Meta>,
    pub(super) metavariables: Vec<Metavariable>,
}

impl Rewriting<'_> {
    pub(super) fn restrict(&mut self, pattern: Formula, sort: Sort) {
        if let Form::Meta(meta) = *self.formulas.form(pattern) {
            let own = &mut self.metavariables[meta.0].sort;
            *own = sort.max(*own);
        }
    }

    fn meta(&mut self, letter: Formula) -> Formula {
        let (Form::Letter(name) | Form::Word(name)) = *self.formulas.form(letter) else {
            unreachable!("a metavariable is a name");
        };
        let next = Meta(self.metavariables.len());
        let meta = *self.metas.entry(letter).or_insert(next);
        if meta == next {
            let is_numeral = self
                .usage
                .numerals
                .contains(base(self.formulas.names.text(name)))
                && !self.bound.contains(&letter);
            let sort = if is_numeral { Sort::Numeral } else { Sort::Any };
            self.metavariables.push(Metavariable { name, sort });
        }
        self.formulas.add(Form::Meta(meta))
    }

    fn member(&mut self, member: Formula, position: Position) -> Formula {
        let pattern = self.pattern(member, position);
        let core = core_of(self.formulas, member);
        if !self.contexts.contains(&core) {
            self.restrict(pattern, Sort::Single);
        } else if core != member {
            let context = self.meta(core);
            return self.formulas.node(Operator::Each, &[context, pattern]);
        }
        pattern
    }

    fn context(&mut self, side: Formula, position: Position, is_left: bool) -> Formula {
        let mut members = Vec::new();
        for member in self.grouped(side) {
            if !self.redundant.contains(&member) {
                members.push(self.member(member, position));
            }
        }
        for &member in members.iter().filter(|_| is_left) {
            if let (Some(Operator::Has), &[name, _]) =
                (self.formulas.operator(member), self.formulas.parts(member))
            {
                self.restrict(name, Sort::Variable);
            }
        }
        self.formulas.context(&members)
    }

    /// The members of a side. A formula and the replacements after it are one, as in `Γ, A[t/x]`.
    fn grouped(&mut self, side: Formula) -> Vec<Formula> {
        let mut members: Vec<Formula> = Vec::new();
        for member in self.formulas.members(side) {
            let is_entry = self.formulas.operator(member) == Some(Operator::MapsTo);
            match members
                .last_mut()
                .filter(|last| is_entry && self.is_subject(**last))
            {
                Some(last) => *last = self.formulas.context(&[*last, member]),
                None => members.push(member),
            }
        }
        members
    }

    /// Whether entries after this formula are a substitution in it, and no update of a map.
    fn is_subject(&self, formula: Formula) -> bool {
        let first = self.formulas.members(formula).first().copied();
        first.is_some_and(|it| {
            !self.contexts.contains(&it)
                && self.formulas.operator(it) != Some(Operator::MapsTo)
                && self.formulas.entry(it).is_none()
        })
    }

    fn substitution(
        &mut self,
        subject: Formula,
        variable: Formula,
        value: Formula,
        position: Position,
    ) -> Formula {
        let variable = self.pattern(variable, position);
        self.restrict(variable, Sort::Variable);
        let value = self.pattern(value, position);
        self.formulas
            .node(Operator::Substitution, &[subject, variable, value])
    }

    fn replacement(&mut self, members: &[Formula], position: Position) -> Formula {
        let mut pattern = self.pattern(members[0], position);
        for &entry in &members[1..] {
            let &[variable, value] = self.formulas.parts(entry) else {
                continue;
            };
            pattern = self.substitution(pattern, variable, value, position);
        }
        pattern
    }

    /// Whether a sum in the result is one of numbers, and no term: its letters are not those of the subject.
    fn is_computed(&self, formula: Formula) -> bool {
        let formulas = &*self.formulas;
        let bases = |formula: Formula| -> HashSet<&str> {
            occurring(formulas, &[formula])
                .into_iter()
                .filter_map(|it| formulas.letter(it))
                .map(base)
                .collect()
        };
        let subject = formulas.parts(Judgement::subject(formulas, self.stated.conclusion));
        let own = bases(formula);
        let are_numerals = own.iter().all(|it| self.usage.numerals.contains(*it));
        let are_results = subject
            .first()
            .is_some_and(|&it| bases(it).is_disjoint(&own));
        if formulas.operator(Judgement::subject(formulas, self.stated.conclusion))
            == Some(Operator::Has)
        {
            return !own.is_empty() && own.iter().all(|it| matches!(*it, "n" | "m" | "k"));
        }
        let has_lookup = own.iter().any(|it| self.usage.stores.contains(*it));
        !own.is_empty()
            && (are_numerals || are_results || has_lookup)
            && own.iter().all(|it| !it.starts_with(char::is_uppercase))
    }

    pub(super) fn pattern(&mut self, formula: Formula, position: Position) -> Formula {
        if self.is_metavariable(formula) {
            return self.meta(formula);
        }
        let Form::Node(operator, parts) = self.formulas.form(formula).clone() else {
            return formula;
        };
        let computes = self.variant != Variant::AsWritten;
        let is_entry = |it: &Formula| self.formulas.operator(*it) == Some(Operator::MapsTo);
        let is_replacement = operator == Operator::Context
            && self.is_subject(formula)
            && parts[1..].iter().all(is_entry);
        let is_lookup = operator == Operator::Apply && self.contexts.contains(&parts[0]);
        let is_sum = position == Position::Result
            && is_arithmetic(self.formulas, formula)
            && self.is_computed(formula);
        descend(|| match operator {
            Operator::Apply if self.predicates.contains_key(&parts[0]) => {
                let subject = self.meta(parts[0]);
                match self.predicates[&parts[0]] {
                    variable if variable == parts[1] => subject,
                    variable => self.substitution(subject, variable, parts[1], position),
                }
            }
            Operator::Context if is_replacement && computes => self.replacement(&parts, position),
            Operator::Context => {
                let members: Vec<Formula> =
                    parts.iter().map(|&it| self.member(it, position)).collect();
                self.formulas.context(&members)
            }
            _ if (is_lookup || is_sum) && computes && position != Position::Condition => {
                let inner = self.pattern(formula, Position::Condition);
                self.formulas.node(Operator::Computed, &[inner])
            }
            _ => self.node(formula, position),
        })
    }

    fn node(&mut self, formula: Formula, position: Position) -> Formula {
        let operator = self.formulas.operator(formula).expect("it has parts");
        let parts = self.formulas.parts(formula).to_vec();
        let is_conclusion = formula == Judgement::subject(self.formulas, self.stated.conclusion);
        let mut patterns = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            let gives_result = is_conclusion
                && index == 1
                && matches!(
                    operator,
                    Operator::Infix(_) | Operator::MapsTo | Operator::Has
                );
            patterns.push(match operator {
                Operator::Sequent(_) => self.context(part, position, index + 1 < parts.len()),
                _ if gives_result && position == Position::Line => {
                    self.pattern(part, Position::Result)
                }
                _ => self.pattern(part, position),
            });
        }
        match operator {
            Operator::Binder(_) => self.restrict(patterns[0], Sort::Variable),
            Operator::MapsTo
                if !self.stated.lines().contains(&formula)
                    && !is_conclusion
                    && self.formulas.is_name(parts[0])
                    && self.variant != Variant::AsWritten
                    && Judgement::of(self.formulas, self.stated.conclusion).sign
                        != Some(Operator::MapsTo) =>
            {
                self.restrict(patterns[0], Sort::Variable)
            }
            Operator::Apply if self.contexts.contains(&parts[0]) => {
                self.restrict(patterns[1], Sort::Variable)
            }
            _ => {}
        }
        self.formulas.node(operator, &patterns)
    }
}
