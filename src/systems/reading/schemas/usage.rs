//! What all the rules of one source say of their letters and signs. A letter counts without its index.

use super::grammar::Categories;
use crate::conventions::Role;
use crate::systems::formula::{Application, Judgement, is_context_name, occurring, subject_term};
use crate::systems::reading::conditions::{condition, predication};
use crate::systems::reading::declarations::{Declarations, Declared};
use crate::systems::reading::system::{Production, Stated};
use crate::trusted::systems::{Form, Formula, Formulas, Grammar, Operator, Relation};
use hashbrown::HashSet;
use std::rc::Rc;

/// The operator of a formula, and the word that heads its first part: `=` and `len` for `len(l) = n`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Heading {
    pub operator: Operator,
    pub word: Option<Formula>,
}

impl Heading {
    pub fn of(formulas: &Formulas, formula: Formula) -> Option<Self> {
        let head = formulas.head(*formulas.parts(formula).first()?);
        Some(Self {
            operator: formulas.operator(formula)?,
            word: formulas.word(head).and(Some(head)),
        })
    }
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
    /// Those that stand for a store or an environment, each with the sign of the judgement in which it does.
    pub stores: HashSet<(Option<Operator>, String)>,
    /// Those that some rule has both in a premise and in its conclusion.
    pub passed_on: HashSet<String>,
    /// The names that some premise is about, as `t` is in `Γ ⊢ t : T`.
    pub subjects: HashSet<String>,
    /// The words in the term that some conclusion is about. Such a word builds a term, and is no function.
    pub constructors: HashSet<Formula>,
    pub concluded: HashSet<Heading>,
    /// The judgements that some rule discharges an assumption of.
    discharged: HashSet<Judgement>,
}

fn base_of(formulas: &Formulas, formula: Formula) -> Option<String> {
    formulas.letter(formula)?;
    formulas.base(formula).map(str::to_owned)
}

/// The names that some formulas look up in or update: `σ` of `σ(x)` and of `σ[x ↦ 1]`.
fn used_as_maps(formulas: &Formulas, parts: &[Formula]) -> HashSet<Formula> {
    let mut maps = HashSet::new();
    for &part in parts {
        maps.extend(
            formulas
                .replacement(part)
                .map(|replacement| replacement.subject),
        );
        maps.extend(
            formulas
                .application(part)
                .map(|application| application.function),
        );
    }
    maps
}

impl Usage {
    pub fn of(
        formulas: &mut Formulas,
        rules: &[&Stated],
        productions: &[Production],
        declarations: &Declarations,
    ) -> Self {
        let mut categories = Categories::of(formulas, productions, rules, declarations);
        let mut usage = Self::default();
        let mut constructed = HashSet::new();
        for rule in rules {
            usage.add_letters(formulas, rule, &mut constructed);
            usage.add_places(formulas, rule);
            usage.add_stores(formulas, rule);
            usage.add_conditions(formulas, rule);
            usage
                .concluded
                .extend(Heading::of(formulas, rule.conclusion));
            for &hypothesis in rule.premises.iter().flat_map(|premise| &premise.hypotheses) {
                usage.discharged.insert(Judgement::of(formulas, hypothesis));
            }
        }
        // `n` is no numeral where `succ(n)` is a number too.
        usage
            .numerals
            .retain(|name| !constructed.contains(name) && !categories.declared.contains_key(name));
        usage.numerals.extend(categories.numerals.iter().cloned());
        usage
            .numerals
            .extend(declarations.all(Declared::Numeral).map(str::to_owned));
        usage.grammar = Rc::new(Grammar {
            categories: categories.grammar.categories.clone(),
            slots: std::mem::take(&mut categories.grammar.slots),
        });
        usage.categories = categories;
        usage
    }

    /// The letters that are stores in any judgement of a rule.
    pub fn stores_of(&self, formulas: &Formulas, rule: &Stated) -> HashSet<String> {
        let lines = rule.lines().into_iter();
        let mut signs: Vec<_> = lines
            .map(|line| Judgement::of(formulas, line).sign)
            .collect();
        // A side condition has no sign either, and shares nothing with `c → c'`.
        let own = Judgement::of(formulas, rule.conclusion).sign;
        signs.retain(|&sign| sign.is_some() || sign == own);
        let stores = self.stores.iter().filter(|(sign, _)| signs.contains(sign));
        stores.map(|(_, letter)| letter.clone()).collect()
    }

    fn add_letters(
        &mut self,
        formulas: &Formulas,
        rule: &Stated,
        constructed: &mut HashSet<String>,
    ) {
        let base = |formula: &Formula| base_of(formulas, *formula);
        self.operands.extend(rule.all().iter().filter_map(base));
        for part in occurring(formulas, &rule.all()) {
            if let Some(Application { function, argument }) = formulas.application(part) {
                self.operands.extend(base(&argument));
                if formulas
                    .name(function)
                    .is_some_and(|name| Role::Successor.has_word(name))
                {
                    constructed.extend(base(&argument));
                }
                continue;
            }
            self.operands
                .extend(formulas.parts(part).iter().filter_map(base));
            self.variables.extend(
                formulas
                    .binding(part)
                    .and_then(|binding| base(&binding.variable)),
            );
            for [variable, _] in formulas
                .replacement(part)
                .iter()
                .flat_map(|replacement| replacement.entries())
            {
                self.variables.extend(base(&variable));
            }
            let mut entries: Vec<Formula> = formulas
                .zones(part)
                .iter()
                .flat_map(|&zone| formulas.members(zone))
                .collect();
            if formulas.operator(part) == Some(Operator::MapsTo) && !rule.lines().contains(&part) {
                entries.push(part);
            }
            for [name, _] in entries
                .into_iter()
                .filter_map(|member| formulas.entry(member))
            {
                self.variables.extend(base(&name));
            }
        }
        // `n ⇓ n` and `Γ ⊢ n : int` are about numerals, and `n ≤ n` is about any number.
        let sign = formulas.infix_sign(Judgement::subject(formulas, rule.conclusion));
        let is_relation = sign.is_some_and(|sign| {
            !Role::Evaluation.has_stem(sign) && !Role::Reduction.has_stem(sign)
        });
        let subject = subject_term(formulas, rule.conclusion).and_then(|term| base(&term));
        if rule.premises.is_empty() && !is_relation {
            self.numerals
                .extend(subject.filter(|name| Role::CountingLetter.has(name)));
        }
    }

    fn add_places(&mut self, formulas: &Formulas, rule: &Stated) {
        let premises: Vec<Formula> = rule
            .premises
            .iter()
            .map(|premise| premise.formula)
            .collect();
        let below = occurring(formulas, &[rule.conclusion]);
        for name in occurring(formulas, &premises)
            .into_iter()
            .filter(|name| below.contains(name))
        {
            self.passed_on
                .extend(formulas.base(name).map(str::to_owned));
        }
        for premise in premises {
            let subject =
                subject_term(formulas, premise).unwrap_or(Judgement::subject(formulas, premise));
            if formulas.application(premise).is_none() {
                self.subjects
                    .extend(formulas.base(subject).map(str::to_owned));
            }
        }
        let subject = formulas
            .parts(Judgement::subject(formulas, rule.conclusion))
            .first();
        self.constructors
            .extend(occurring(formulas, subject.copied().as_slice()));
    }

    /// A store stands in a configuration or before a turnstile, and has a usual letter or is used as a map.
    fn add_stores(&mut self, formulas: &Formulas, rule: &Stated) {
        let sign = Judgement::of(formulas, rule.conclusion).sign;
        let maps = used_as_maps(formulas, &occurring(formulas, &rule.all()));
        for line in rule.lines() {
            let subject = Judgement::subject(formulas, line);
            let mut places = Vec::new();
            let is_triple = matches!(formulas.operator(subject), Some(Operator::Keywords(_)));
            if formulas.parts(subject).len() >= 2
                && !formulas.plays(subject, Role::Connective)
                && !is_triple
            {
                places.extend(
                    formulas
                        .zones(line)
                        .iter()
                        .flat_map(|&zone| formulas.members(zone)),
                );
                places.extend(formulas.parts(subject).iter().skip(2));
            }
            let is_typing = formulas.typing(subject).is_some();
            for &side in formulas.parts(subject) {
                if !is_typing
                    && matches!(formulas.operator(side), Some(Operator::Brackets(_)))
                    && formulas.parts(side).len() > 1
                {
                    let is_usual = |&&part: &&Formula| {
                        formulas
                            .base(part)
                            .is_some_and(|name| Role::StoreLetter.has(name))
                    };
                    places.extend(formulas.parts(side).iter().take(1).filter(is_usual));
                    places.extend(&formulas.parts(side)[1..]);
                }
            }
            for place in places {
                let is_store = |name: &String| {
                    Role::StoreLetter.has(name) || is_context_name(name) || maps.contains(&place)
                };
                if let Some(letter) = base_of(formulas, place).filter(is_store) {
                    self.stores.insert((sign, letter));
                }
            }
        }
    }

    fn add_conditions(&mut self, formulas: &mut Formulas, rule: &Stated) {
        let premises = rule.premises.iter().map(|premise| premise.formula);
        let written: Vec<Formula> = premises.chain(rule.conditions.iter().copied()).collect();
        let sign = Judgement::of(formulas, rule.conclusion).sign;
        let concludes_equation = formulas.infix_sign(rule.conclusion) == Some("=");
        for formula in written {
            let Some(condition) = condition(formulas, formula) else {
                continue;
            };
            for side in [condition.left, condition.right] {
                if let Some(Application { function, argument }) = formulas.application(side) {
                    // `σ(x) = n`, where the conclusion has `σ`.
                    if condition.relation == Relation::Equal
                        && !concludes_equation
                        && formulas.is_free(function, rule.conclusion)
                    {
                        self.stores
                            .extend(base_of(formulas, function).map(|letter| (sign, letter)));
                        self.variables.extend(base_of(formulas, argument));
                    }
                } else if formulas.is_arithmetic(side) && !formulas.is_free(side, rule.conclusion) {
                    let operands = formulas
                        .parts(side)
                        .iter()
                        .filter_map(|&part| base_of(formulas, part));
                    self.numerals
                        .extend(operands.filter(|name| Role::CountingLetter.has(name)));
                }
            }
        }
    }

    /// Whether the premises of a rule are formulas of a logic, which may be assumed.
    pub fn is_natural(
        &self,
        formulas: &mut Formulas,
        rule: &Stated,
        has_assumptions: bool,
    ) -> bool {
        let judgement = Judgement::of(formulas, rule.conclusion);
        let is_logical = |&line: &Formula| {
            matches!(
                formulas.form(line),
                Form::Letter(_) | Form::Node(Operator::Replaced, _)
            ) || formulas.plays(line, Role::Connective)
        };
        let is_formula =
            judgement.sign.is_none() && (has_assumptions || rule.lines().iter().any(is_logical));
        let discharges = rule
            .premises
            .iter()
            .any(|premise| !premise.hypotheses.is_empty());
        let is_typing =
            judgement.sign == Some(Operator::Has) && self.discharged.contains(&judgement);
        let is_predicate = predication(formulas, rule.conclusion).is_some()
            && !has_assumptions
            && rule.premises.is_empty();
        judgement.turnstile.is_none() && !is_predicate && (is_formula || discharges || is_typing)
    }
}
