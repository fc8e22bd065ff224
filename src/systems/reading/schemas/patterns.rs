//! The formulas of a stated rule as patterns, with metavariables for its letters.

use super::letters::{Letters, core_of};
use super::usage::Usage;
use crate::conventions::Role;
use crate::systems::formula::{Judgement, base, occurring};
use crate::systems::reading::declarations::{Declarations, Declared};
use crate::systems::reading::system::Stated;
use crate::trusted::limits::descend;
use crate::trusted::systems::{Form, Formula, Formulas, Meta, Metavariable, Operator, Sort};
use hashbrown::HashSet;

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
    pub(super) declarations: &'r Declarations,
    pub(super) letters: &'r Letters,
    /// Whether the order of a context counts.
    pub(super) is_ordered: bool,
    /// The name of each metavariable so far.
    pub(super) names: Vec<Formula>,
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
        if let Some(position) = self.names.iter().position(|&known| known == letter) {
            return self.formulas.add(Form::Meta(Meta(position)));
        }
        let base = base(self.formulas.names.text(name));
        let is_numeral =
            self.usage.numerals.contains(base) || self.declarations.has(Declared::Numeral, base);
        let sort = if self.declarations.has(Declared::Variable, base) {
            Sort::Variable
        } else if is_numeral && !self.letters.bound.contains(&letter) {
            Sort::Numeral
        } else {
            Sort::Any
        };
        self.names.push(letter);
        self.metavariables.push(Metavariable { name, sort });
        self.formulas.add(Form::Meta(Meta(self.names.len() - 1)))
    }

    fn member(&mut self, member: Formula, position: Position) -> Formula {
        let pattern = self.pattern(member, position);
        let core = core_of(self.formulas, member);
        if !self.letters.contexts.contains(&core) {
            self.restrict(pattern, Sort::Single);
        } else if core != member {
            let context = self.meta(core);
            return self.formulas.node(Operator::Each, &[context, pattern]);
        }
        pattern
    }

    fn context(&mut self, side: Formula, position: Position, is_left: bool) -> Formula {
        let mut members = Vec::new();
        for member in self.formulas.members(side) {
            if self.is_ordered || !self.letters.redundant.contains(&member) {
                members.push(self.member(member, position));
            }
        }
        for &member in &members {
            if let (true, Some(entry)) = (is_left, self.formulas.typing(member)) {
                self.restrict(entry.term, Sort::Variable);
            }
        }
        self.formulas.context(&members)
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

    /// `t[u/x]` as a substitution. One of several variables at once is taken as it is written.
    fn replacement(&mut self, formula: Formula, position: Position) -> Formula {
        let replacement = self.formulas.replacement(formula).expect("it is one");
        let (subject, entries) = (replacement.subject, replacement.entries());
        match entries[..] {
            [[variable, value]] if self.variant != Variant::AsWritten => {
                let subject = self.pattern(subject, position);
                self.substitution(subject, variable, value, position)
            }
            _ => self.node(formula, position),
        }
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
            return !own.is_empty() && own.iter().all(|name| Role::NumeralLetter.has(name));
        }
        let has_lookup = own.iter().any(|it| self.letters.stores.contains(*it));
        !own.is_empty()
            && (are_numerals || are_results || has_lookup)
            && own.iter().all(|it| !it.starts_with(char::is_uppercase))
    }

    pub(super) fn pattern(&mut self, formula: Formula, position: Position) -> Formula {
        if self.letters.metavariables.contains(&formula) {
            return self.meta(formula);
        }
        let Form::Node(operator, parts) = self.formulas.form(formula).clone() else {
            return formula;
        };
        let computes = self.variant != Variant::AsWritten;
        let is_lookup = operator == Operator::Apply && self.letters.contexts.contains(&parts[0]);
        let is_sum = position == Position::Result
            && self.formulas.is_arithmetic(formula)
            && self.is_computed(formula);
        descend(|| match operator {
            Operator::Apply if self.letters.predicates.contains_key(&parts[0]) => {
                let subject = self.meta(parts[0]);
                match self.letters.predicates[&parts[0]] {
                    variable if variable == parts[1] => subject,
                    variable => self.substitution(subject, variable, parts[1], position),
                }
            }
            Operator::Replaced => self.replacement(formula, position),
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
                    && Judgement::of(self.formulas, self.stated.conclusion).sign
                        != Some(Operator::MapsTo) =>
            {
                self.restrict(patterns[0], Sort::Variable)
            }
            Operator::Apply if self.letters.contexts.contains(&parts[0]) => {
                self.restrict(patterns[1], Sort::Variable)
            }
            _ => {}
        }
        self.formulas.node(operator, &patterns)
    }
}
