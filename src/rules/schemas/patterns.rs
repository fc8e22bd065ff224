//! One stated rule as the kernel takes it, with metavariables for its letters.

use super::implicit;
use super::usage::{Usage, heading, is_arithmetic, letter, zones};
use crate::rules::conditions::{condition, predication};
use crate::rules::syntax::{base, is_context_name, stem};
use crate::rules::system::{Judgement, Origin, Schema, Stated, occurring};
use crate::trusted::limits::descend;
use crate::trusted::systems::{
    Condition, Contexts, Form, Formula, Formulas, Meta, Metavariable, Operator, Premise, Relation,
    Rule, Sort,
};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// The letters that stand for one formula even where they stand alone on the left of a turnstile.
const FORMULA_LETTERS: &str = "ABCDFPQRφϕψχθαβpqr";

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
enum Position {
    Line,
    /// The right operand of the conclusion, where `n + m` may be a sum of numbers.
    Result,
    Condition,
}

struct Rewriting<'r> {
    formulas: &'r mut Formulas,
    usage: &'r Usage,
    stated: &'r Stated,
    variant: Variant,
    /// The letters that stand for a part of a context.
    contexts: HashSet<Formula>,
    /// Those that stand next to another everywhere, and so add nothing.
    redundant: HashSet<Formula>,
    /// For a letter such as `A` in `∀x A(x)`, the variable that it is a formula in.
    predicates: HashMap<Formula, Formula>,
    bound: HashSet<Formula>,
    metas: HashMap<Formula, Meta>,
    metavariables: Vec<Metavariable>,
}

/// `Γ` for `Γ` and for `□Γ`.
fn core_of(formulas: &Formulas, mut member: Formula) -> Formula {
    loop {
        member = match (formulas.operator(member), formulas.parts(member)) {
            (Some(Operator::Prefix(_) | Operator::Brackets(_)), &[inner]) => inner,
            (Some(Operator::Apply), &[head, inner])
                if matches!(formulas.form(head), Form::Word(_)) =>
            {
                inner
            }
            _ => return member,
        };
    }
}

impl Rewriting<'_> {
    fn survey(&mut self) {
        let formulas = &*self.formulas;
        let lines = self.stated.lines();
        let parts = occurring(formulas, &self.stated.all());
        let mut in_formulas = HashSet::new();
        let mut lists = Vec::new();
        for &part in &occurring(formulas, &lines) {
            match formulas.operator(part) {
                Some(Operator::Sequent(_)) => {
                    in_formulas.extend(formulas.members(Judgement::subject(formulas, part)))
                }
                Some(Operator::Context) => {}
                Some(Operator::Binder(_)) => _ = self.bound.insert(formulas.parts(part)[0]),
                Some(Operator::Infix(_) | Operator::Has)
                    if Judgement::of(formulas, part).sign != formulas.operator(part)
                        || formulas.operator(part) == Some(Operator::Has) =>
                {
                    in_formulas.extend(formulas.parts(part))
                }
                _ => {}
            }
        }
        for &line in lines.iter().filter(|&&it| !zones(formulas, it).is_empty()) {
            for (index, &side) in formulas.parts(line).iter().enumerate() {
                let is_left = index + 1 < formulas.parts(line).len();
                let members = formulas.members(side);
                for &member in &members {
                    let core = core_of(formulas, member);
                    let name = letter(formulas, core).unwrap_or("A");
                    let is_plain_part = is_left
                        && core == member
                        && !FORMULA_LETTERS.contains(stem(name))
                        && !in_formulas.contains(&core);
                    let is_part = is_context_name(name)
                        || is_plain_part
                            && (name.starts_with(char::is_uppercase)
                                || self.usage.stores.contains(base(name)));
                    self.contexts.extend(is_part.then_some(core));
                }
                lists.push(members);
            }
        }
        let stores = parts.iter().filter(|&&it| {
            letter(formulas, it).is_some_and(|it| self.usage.stores.contains(base(it)))
        });
        let in_sides: HashSet<Formula> = lists.iter().flatten().copied().collect();
        self.contexts
            .extend(stores.filter(|it| !in_sides.contains(*it) && !in_formulas.contains(*it)));
        self.find_redundant(&lists, &parts);
        self.find_predicates(&parts);
    }

    /// In `Γ, A, B, Π ⊢ Δ` over `Γ, B, A, Π ⊢ Δ`, any part of the context that `Π` could be, `Γ` can be too.
    fn find_redundant(&mut self, lists: &[Vec<Formula>], parts: &[Formula]) {
        let formulas = &*self.formulas;
        let is_elsewhere = |letter: &Formula| {
            let is_list = |&part: &Formula| {
                matches!(
                    formulas.operator(part),
                    Some(Operator::Context | Operator::Sequent(_))
                )
            };
            parts
                .iter()
                .any(|it| !is_list(it) && formulas.parts(*it).contains(letter))
        };
        let mut seen = HashSet::new();
        for &letter in parts
            .iter()
            .filter(|it| self.contexts.contains(*it) && !is_elsewhere(it))
        {
            let counts = lists
                .iter()
                .map(|list| list.iter().filter(|&&it| it == letter).count());
            let counts: Vec<usize> = counts.collect();
            if counts.iter().any(|&it| it > 0) && !seen.insert(counts) {
                self.redundant.insert(letter);
            }
        }
    }

    fn find_predicates(&mut self, parts: &[Formula]) {
        let formulas = &*self.formulas;
        let mut arguments: HashMap<Formula, Vec<Formula>> = HashMap::new();
        let mut alone: HashSet<Formula> = self.stated.all().into_iter().collect();
        for &part in parts {
            match (formulas.operator(part), formulas.parts(part)) {
                (Some(Operator::Apply), &[head, argument]) if letter(formulas, head).is_some() => {
                    arguments.entry(head).or_default().push(argument);
                    alone.insert(argument);
                }
                (_, own) => alone.extend(own),
            }
        }
        let is_quantified = |variable: Formula, head: Formula| {
            let binds = |it: &&Formula| {
                matches!(formulas.operator(**it), Some(Operator::Binder(_)))
                    && formulas.parts(**it)[0] == variable
            };
            parts
                .iter()
                .filter(binds)
                .any(|&it| formulas.is_free(head, it))
        };
        let is_equation = |&it: &Formula| matches!(formulas.operator(it), Some(Operator::Infix(sign)) if formulas.names.text(sign).starts_with(['=', '≐']));
        let members =
            self.stated
                .lines()
                .into_iter()
                .flat_map(|line| match zones(formulas, line) {
                    [] => vec![line],
                    _ => formulas
                        .parts(line)
                        .iter()
                        .flat_map(|&side| formulas.members(side))
                        .collect(),
                });
        let members: Vec<Formula> = members.collect();
        let mut with_holes = Vec::new();
        for (head, own) in arguments.into_iter().filter(|it| !alone.contains(&it.0)) {
            let is_formula = members.iter().any(|&it| {
                formulas.operator(it) == Some(Operator::Apply) && formulas.parts(it)[0] == head
            });
            match own.iter().find(|&&it| is_quantified(it, head)) {
                Some(&variable) => _ = self.predicates.insert(head, variable),
                None if own.len() > 1 && is_formula && members.iter().any(is_equation) => {
                    with_holes.push(head)
                }
                None => {}
            }
        }
        for head in with_holes {
            let hole = self.formulas.names.intern("_");
            self.predicates
                .insert(head, self.formulas.add(Form::Letter(hole)));
        }
    }

    /// A letter that only ever heads an application is a constant, as `S` in `S(n)`. So is one with a sign for its index.
    fn is_metavariable(&self, formula: Formula) -> bool {
        match *self.formulas.form(formula) {
            Form::Letter(name) => {
                let name = self.formulas.names.text(name);
                let is_operand = name == "_"
                    || self.usage.operands.contains(base(name))
                    || self.usage.stores.contains(base(name));
                let is_projection = name.starts_with(['π', 'ι']) && name.ends_with(['1', '2']);
                let is_head = || {
                    occurring(self.formulas, &self.stated.lines())
                        .iter()
                        .any(|&it| {
                            self.formulas.operator(it) == Some(Operator::Apply)
                                && self.formulas.parts(it)[0] == formula
                        })
                };
                let is_constant =
                    name.contains("_+") || name.contains("_-") || is_projection && is_head();
                is_operand && !is_constant || self.predicates.contains_key(&formula)
            }
            Form::Word(name) => self
                .usage
                .categories
                .declared
                .contains(base(self.formulas.names.text(name))),
            _ => false,
        }
    }

    fn restrict(&mut self, pattern: Formula, sort: Sort) {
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
            let &[mut variable, mut value] = self.formulas.parts(entry) else {
                continue;
            };
            // Some write `A[x/t]`.
            if self.bound.contains(&value) && !self.bound.contains(&variable) {
                std::mem::swap(&mut variable, &mut value);
            }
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
                .filter_map(|it| letter(formulas, it))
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

    fn pattern(&mut self, formula: Formula, position: Position) -> Formula {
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

    /// Whether a premise is a side condition, and no judgement that some rule concludes.
    fn is_condition(&mut self, premise: &Premise, is_natural: bool) -> bool {
        let formulas = &mut *self.formulas;
        let word = predication(formulas, premise.formula).map(|it| it[0]);
        let is_freshness = word.is_some_and(
            |it| matches!(*formulas.form(it), Form::Word(it) if formulas.names.text(it) == "fresh"),
        );
        let relation = condition(formulas, premise.formula).map(|it| it.relation);
        let Some(own) =
            heading(formulas, premise.formula).filter(|_| premise.hypotheses.is_empty())
        else {
            return false;
        };
        if is_freshness
            || matches!(relation, Some(Relation::FreeIn | Relation::InDomain))
            || is_natural
        {
            return is_freshness || matches!(relation, Some(Relation::FreeIn | Relation::InDomain));
        }
        let is_like_conclusion = formulas.operator(self.stated.conclusion) == Some(own.0);
        let is_concluded = |by_head: bool| {
            self.usage
                .concluded
                .iter()
                .any(|it| it.0 == own.0 && (!by_head || it.1 == own.1))
        };
        let is_said = matches!(own.0, Operator::Infix(sign) | Operator::Postfix(sign) if formulas.names.text(sign).starts_with(char::is_alphabetic));
        if let Some(word) = word {
            let is_restriction = self.variant == Variant::Restricted
                && predication(formulas, self.stated.conclusion).is_none();
            return is_restriction || self.usage.categories.find(word).is_none();
        }
        match relation {
            Some(_) => !is_like_conclusion && !(own.1.is_some() && is_concluded(true)),
            None => is_said && !is_concluded(false),
        }
    }

    fn condition(&mut self, written: Formula) -> Condition {
        if let Some(own) = condition(self.formulas, written) {
            let [left, right] =
                [own.left, own.right].map(|it| self.pattern(it, Position::Condition));
            let name = match (own.relation, self.formulas.operator(left)) {
                (Relation::InDomain | Relation::FreeIn, _) => Some(left),
                (Relation::Member, Some(Operator::Has)) => Some(self.formulas.parts(left)[0]),
                _ => None,
            };
            name.inspect(|&it| self.restrict(it, Sort::Variable));
            return Condition { left, right, ..own };
        }
        let (relation, left, right) = match predication(self.formulas, written) {
            Some([word, subject]) => {
                let of_letter = letter(self.formulas, subject)
                    .and_then(|it| self.usage.categories.restricting.get(base(it)));
                let is_value = matches!(*self.formulas.form(word), Form::Word(it) if self.formulas.names.text(it).starts_with("val"));
                let category =
                    of_letter.filter(|_| is_value && self.usage.categories.find(word).is_none());
                (
                    Relation::InCategory,
                    subject,
                    category.copied().unwrap_or(word),
                )
            }
            None => (Relation::Unknown, written, written),
        };
        Condition {
            relation,
            is_negated: false,
            left: self.pattern(left, Position::Condition),
            right: if relation == Relation::Unknown {
                self.formulas.context(&[])
            } else {
                right
            },
        }
    }
}

/// The conditions that a formula joins with commas or `∧`.
fn conjuncts(formulas: &Formulas, formula: Formula) -> Vec<Formula> {
    match formulas.operator(formula) {
        Some(Operator::Infix(sign)) if matches!(formulas.names.text(sign), "," | "∧") => formulas
            .parts(formula)
            .iter()
            .flat_map(|&it| descend(|| conjuncts(formulas, it)))
            .collect(),
        _ => vec![formula],
    }
}

pub fn schema(
    formulas: &mut Formulas,
    stated: &Stated,
    origin: &Rc<Origin>,
    usage: &Usage,
    variant: Variant,
) -> Schema {
    let is_natural = usage.is_natural(formulas, stated);
    let mut conditions: Vec<Formula> = stated
        .conditions
        .iter()
        .flat_map(|&it| conjuncts(formulas, it))
        .collect();
    let mut rewriting = Rewriting {
        formulas,
        usage,
        stated,
        variant,
        contexts: HashSet::new(),
        redundant: HashSet::new(),
        predicates: HashMap::new(),
        bound: HashSet::new(),
        metas: HashMap::new(),
        metavariables: Vec::new(),
    };
    rewriting.survey();
    let mut premises = Vec::new();
    for premise in &stated.premises {
        if rewriting.is_condition(premise, is_natural) {
            conditions.push(premise.formula);
            continue;
        }
        premises.push(Premise {
            hypotheses: premise
                .hypotheses
                .iter()
                .map(|&it| rewriting.pattern(it, Position::Line))
                .collect(),
            formula: rewriting.pattern(premise.formula, Position::Line),
        });
    }
    let rule = Rule {
        premises,
        conclusion: rewriting.pattern(stated.conclusion, Position::Line),
        conditions: conditions
            .iter()
            .map(|&it| rewriting.condition(it))
            .collect(),
        metavariables: rewriting.metavariables,
        fresh: Vec::new(),
        contexts: Contexts::Sets,
        is_natural,
        grammar: usage.grammar.clone(),
    };
    let mut schema = Schema {
        rule,
        origin: origin.clone(),
        stated: stated.clone(),
        conditions,
    };
    implicit::add_conditions(formulas, &mut schema, usage);
    schema
}
