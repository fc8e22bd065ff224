//! What all the rules of one source say of their letters and signs. A letter counts without its index.

use super::grammar::Categories;
use crate::systems::formula::{Judgement, base, is_connective, is_context_name, occurring, stem};
use crate::systems::reading::conditions::{condition, predication};
use crate::systems::reading::system::{Production, Stated};
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Grammar, Operator, Relation};
use hashbrown::HashSet;
use std::rc::Rc;

/// What a file of rules declares. A document leaves it all to be seen from its rules.
#[derive(Default)]
pub struct Declarations {
    pub contexts: Option<Contexts>,
    /// Whether a premise of any rule without a turnstile may be an assumption.
    pub has_assumptions: bool,
    pub numerals: Vec<String>,
}

#[derive(Default)]
pub struct Usage {
    pub categories: Categories,
    pub grammar: Rc<Grammar>,
    /// The letters that somewhere are more than the head of an application.
    pub operands: HashSet<String>,
    /// Those that some rule binds, or looks up.
    pub variables: HashSet<String>,
    pub numerals: HashSet<String>,
    /// Those that stand for a store or an environment.
    pub stores: HashSet<String>,
    /// The operator of each conclusion without a turnstile, with the word that heads its first part.
    pub concluded: HashSet<(Operator, Option<Formula>)>,
    /// The judgements that some rule discharges an assumption of.
    pub discharged: HashSet<Judgement>,
    pub has_assumptions: bool,
}

pub fn is_arithmetic(formulas: &Formulas, formula: Formula) -> bool {
    matches!(formulas.operator(formula), Some(Operator::Infix(sign) | Operator::Prefix(sign))
        if "+-×*·/÷".contains(stem(formulas.names.text(sign))))
}

/// The operator of a formula, and the word that heads its first part: `=` and `len` for `len(l) = n`.
pub fn heading(formulas: &Formulas, formula: Formula) -> Option<(Operator, Option<Formula>)> {
    let mut head = *formulas.parts(formula).first()?;
    while formulas.operator(head) == Some(Operator::Apply) {
        head = formulas.parts(head)[0];
    }
    let is_word = matches!(formulas.form(head), Form::Word(_));
    Some((formulas.operator(formula)?, is_word.then_some(head)))
}

/// The left sides of a sequent.
pub fn zones(formulas: &Formulas, line: Formula) -> &[Formula] {
    match (formulas.operator(line), formulas.parts(line)) {
        (Some(Operator::Sequent(_)), [zones @ .., _]) => zones,
        _ => &[],
    }
}

/// The term that a line is about: `n` in `Γ ⊢ n : int`, and in `⟨n, σ⟩ ⇓ n`.
pub fn subject_term(formulas: &Formulas, line: Formula) -> Option<Formula> {
    let first = *formulas.parts(Judgement::subject(formulas, line)).first()?;
    match formulas.operator(first) {
        Some(Operator::Brackets(_)) => formulas.parts(first).first().copied(),
        _ => Some(first),
    }
}

impl Usage {
    pub fn of(
        formulas: &mut Formulas,
        rules: &[&Stated],
        productions: &[Production],
        declarations: &Declarations,
    ) -> Self {
        let mut categories = Categories::of(formulas, productions, rules);
        let mut usage = Self {
            has_assumptions: declarations.has_assumptions,
            ..Self::default()
        };
        let mut constructed = HashSet::new();
        for rule in rules {
            usage.add_letters(formulas, rule, &mut constructed);
            usage.add_conditions(formulas, rule);
            usage.concluded.extend(heading(formulas, rule.conclusion));
            let hypotheses = rule.premises.iter().flat_map(|it| &it.hypotheses);
            usage
                .discharged
                .extend(hypotheses.map(|&it| Judgement::of(formulas, it)));
        }
        // `n` is no numeral where `succ(n)` is a number too.
        usage
            .numerals
            .retain(|it| !constructed.contains(it) && !categories.declared.contains(it));
        usage.numerals.extend(
            categories
                .numerals
                .iter()
                .chain(&declarations.numerals)
                .cloned(),
        );
        usage.grammar = Rc::new(Grammar {
            categories: categories.grammar.categories.clone(),
            slots: std::mem::take(&mut categories.grammar.slots),
        });
        usage.categories = categories;
        usage
    }

    fn add_letters(
        &mut self,
        formulas: &Formulas,
        rule: &Stated,
        constructed: &mut HashSet<String>,
    ) {
        let base_of = |formula: &Formula| formulas.letter(*formula).map(|it| base(it).to_owned());
        let is_counting = |name: &String| matches!(&**name, "n" | "m");
        self.operands.extend(rule.all().iter().filter_map(base_of));
        for part in occurring(formulas, &rule.all()) {
            let parts = formulas.parts(part);
            let is_application = formulas.operator(part) == Some(Operator::Apply);
            self.operands.extend(
                parts
                    .iter()
                    .skip(usize::from(is_application))
                    .filter_map(base_of),
            );
            match formulas.operator(part) {
                Some(Operator::Binder(_) | Operator::MapsTo) => {
                    self.variables.extend(base_of(&parts[0]))
                }
                Some(Operator::Apply) => {
                    let head = match *formulas.form(parts[0]) {
                        Form::Letter(name) | Form::Word(name) => {
                            formulas.names.text(name).to_lowercase()
                        }
                        _ => String::new(),
                    };
                    let is_successor = matches!(&*head, "s" | "suc" | "succ");
                    constructed.extend(base_of(&parts[1]).filter(|_| is_successor));
                }
                Some(Operator::Brackets(_)) if parts.len() > 1 => self.stores.extend(
                    parts
                        .iter()
                        .filter_map(base_of)
                        .filter(|it| "σsρμEH".contains(&**it)),
                ),
                _ => {}
            }
            for &zone in zones(formulas, part) {
                let members = formulas.members(zone);
                self.variables.extend(
                    members
                        .iter()
                        .filter_map(|&it| base_of(&formulas.entry(it)?[0])),
                );
                let is_typing = formulas.parts(Judgement::subject(formulas, part)).len() == 2;
                self.stores.extend(
                    members
                        .iter()
                        .filter_map(base_of)
                        .filter(|it| is_context_name(it) || is_typing && "σsρμEηγ".contains(&**it)),
                );
            }
        }
        let is_axiom = rule.premises.is_empty();
        let subject = subject_term(formulas, rule.conclusion).filter(|_| is_axiom);
        let right = Judgement::subject(formulas, rule.conclusion);
        let is_relation = formulas
            .infix_sign(right)
            .is_some_and(|text| !"⇓⇒→⟶⇝↓⟹".contains(stem(text)));
        self.numerals.extend(
            subject
                .and_then(|it| base_of(&it))
                .filter(|it| is_counting(it) && !is_relation),
        );
    }

    fn add_conditions(&mut self, formulas: &mut Formulas, rule: &Stated) {
        let candidates = rule
            .premises
            .iter()
            .map(|it| it.formula)
            .chain(rule.conditions.iter().copied());
        for condition in Vec::from_iter(candidates.filter_map(|it| condition(formulas, it))) {
            let base_of =
                |formula: &Formula| formulas.letter(*formula).map(|it| base(it).to_owned());
            for side in [condition.left, condition.right] {
                if let (Some(Operator::Apply), [map, name]) =
                    (formulas.operator(side), formulas.parts(side))
                {
                    let is_operand = |&line: &Formula| {
                        formulas.is_free(*map, line) && condition.relation == Relation::Equal
                    };
                    if is_operand(&rule.conclusion)
                        && heading(formulas, rule.conclusion).map(|it| it.0)
                            != Some(Operator::Infix(
                                formulas
                                    .names
                                    .find("=")
                                    .expect("the condition has this sign"),
                            ))
                    {
                        self.stores.extend(base_of(map));
                        self.variables.extend(base_of(name));
                    }
                } else if is_arithmetic(formulas, side) && !formulas.is_free(side, rule.conclusion)
                {
                    let operands = formulas.parts(side).iter().filter_map(base_of);
                    self.numerals
                        .extend(operands.filter(|it| matches!(&**it, "n" | "m")));
                }
            }
        }
    }

    /// Whether the premises of a rule are formulas of a logic, which may be assumed.
    pub fn is_natural(&self, formulas: &mut Formulas, rule: &Stated) -> bool {
        let judgement = Judgement::of(formulas, rule.conclusion);
        let is_logical = |&line: &Formula| match *formulas.form(line) {
            Form::Letter(_) | Form::Node(Operator::Context, _) => true,
            Form::Word(sign)
            | Form::Node(
                Operator::Infix(sign) | Operator::Prefix(sign) | Operator::Binder(sign),
                _,
            ) => is_connective(formulas.names.text(sign)),
            _ => false,
        };
        let is_formula = judgement.sign.is_none()
            && (self.has_assumptions || rule.lines().iter().any(is_logical));
        let discharges = rule.premises.iter().any(|it| !it.hypotheses.is_empty());
        let is_typing =
            judgement.sign == Some(Operator::Has) && self.discharged.contains(&judgement);
        let is_predicate = predication(formulas, rule.conclusion).is_some()
            && !self.has_assumptions
            && rule.premises.is_empty();
        judgement.turnstile.is_none() && !is_predicate && (is_formula || discharges || is_typing)
    }
}

/// `Γ` for `Γ` and for `□Γ`.
pub(super) fn core_of(formulas: &Formulas, mut member: Formula) -> Formula {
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
