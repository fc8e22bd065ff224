//! What a written replacement is: an update of a store, or a substitution in a letter that may hold variables.

use crate::conventions::Role;
use crate::systems::formula::{NameParts, occurring};
use crate::trusted::limits::descend;
use crate::trusted::systems::{Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

/// `σ[x ↦ 1]` as a map, where its subject is a store or a map that is written out.
pub fn with_updates(
    formulas: &mut Formulas,
    formula: Formula,
    is_store: &dyn Fn(&str) -> bool,
) -> Formula {
    let formula = formulas.with_parts(formula, |formulas, part| {
        with_updates(formulas, part, is_store)
    });
    let Some(replacement) = formulas.replacement(formula) else {
        return formula;
    };
    let (subject, entries) = (replacement.subject, replacement.entries());
    let is_map = matches!(
        formulas.operator(subject),
        Some(Operator::Context | Operator::MapsTo)
    );
    match is_map || formulas.base(subject).is_some_and(is_store) {
        true => formulas.updated(subject, &entries),
        false => formula,
    }
}

/// The letters that stand for a whole formula under the connectives and quantifiers of one.
fn add_propositions(formulas: &Formulas, formula: Formula, found: &mut HashSet<Formula>) {
    let is_compound = formulas.plays(formula, Role::Connective)
        || formulas.plays(formula, Role::Implication)
        || formulas.plays(formula, Role::LinearSign);
    if formulas.letter(formula).is_some() {
        found.insert(formula);
    } else if let Some(binding) = formulas.binding(formula) {
        descend(|| add_propositions(formulas, binding.scope, found));
    } else if let Some(replacement) = formulas.replacement(formula) {
        descend(|| add_propositions(formulas, replacement.subject, found));
    } else if is_compound || matches!(formulas.operator(formula), Some(Operator::Prefix(_))) {
        for &part in formulas.parts(formula) {
            descend(|| add_propositions(formulas, part, found));
        }
    }
}

/// Which names of some lines may hold which variables.
#[derive(Default)]
pub struct Holdings {
    variables: HashMap<Formula, Vec<Formula>>,
    bound: HashSet<Formula>,
}

/// What is known of the names of some lines, besides their letters.
pub struct Names<'n> {
    /// The names that a context declares. They are variables, and hold nothing.
    pub declared: &'n HashSet<Formula>,
    /// Whether a word may be a product of letters.
    pub is_product: &'n dyn Fn(&str) -> bool,
    /// Whether every letter is schematic, as in a rule.
    pub are_schematic: bool,
}

impl Holdings {
    pub fn of(formulas: &Formulas, lines: &[Formula], names: &Names) -> Self {
        let parts = occurring(formulas, lines);
        let bindings = parts.iter().filter_map(|&part| formulas.binding(part));
        let mut holdings = Self {
            bound: bindings.map(|binding| binding.variable).collect(),
            ..Self::default()
        };
        let may_hold = |&part: &Formula| {
            let is_variable = holdings.bound.contains(&part) || names.declared.contains(&part);
            formulas.is_name(part) && !is_variable
        };
        let candidates: HashSet<Formula> = parts.iter().copied().filter(may_hold).collect();
        let is_wanted_under_any_binder = |&name: &Formula| {
            let text = formulas.name(name).unwrap_or_default();
            let has_letter_index = NameParts::of(text)
                .index
                .is_some_and(|index| index.contains(char::is_alphabetic));
            Role::SchematicTerm.has(NameParts::of(text).base)
                || has_letter_index
                || (names.is_product)(text)
        };
        let looks_under_all = candidates.iter().any(is_wanted_under_any_binder);
        for &part in &parts {
            if looks_under_all || formulas.plays(part, Role::Quantifier) {
                holdings.add_scope(formulas, part, &candidates, names);
            }
            // `A[t/x]` says that `A` may hold `x`.
            if let Some((subject, [variable, _])) = holdings.substituted(formulas, part)
                && candidates.contains(&subject)
                && formulas.letter(subject).is_some()
            {
                holdings.add(subject, variable);
            }
        }
        holdings
    }

    fn add(&mut self, name: Formula, variable: Formula) {
        let held = self.variables.entry(name).or_default();
        if !held.contains(&variable) {
            held.push(variable);
        }
    }

    /// In `∀x (A(x) → B)` the author shows where `x` is. In `∀x A` and in `∀x (P(x) → φ)` it is hidden.
    fn add_scope(
        &mut self,
        formulas: &Formulas,
        binder: Formula,
        candidates: &HashSet<Formula>,
        names: &Names,
    ) {
        let Some(binding) = formulas.binding(binder) else {
            return;
        };
        let variable = formulas.name(binding.variable).unwrap_or_default();
        let parts = occurring(formulas, &[binding.scope]);
        let is_hidden = names.are_schematic || !parts.contains(&binding.variable);
        let mut propositions = HashSet::new();
        if formulas.plays(binder, Role::Quantifier) {
            add_propositions(formulas, binding.scope, &mut propositions);
        }
        for name in parts.into_iter().filter(|part| candidates.contains(part)) {
            let text = formulas.name(name).unwrap_or_default();
            let own = NameParts::of(text);
            let is_formula =
                propositions.contains(&name) && (is_hidden || Role::SchematicFormula.has(own.base));
            let is_term = is_hidden
                && !formulas.plays(binder, Role::Quantifier)
                && Role::SchematicTerm.has(own.base);
            let has_it_in_index = own.index.is_some_and(|index| {
                index.len() <= 2 * variable.len() + 1 && index.contains(variable)
            });
            let has_it_as_factor = (names.is_product)(text) && own.base.contains(variable);
            if is_formula || is_term || has_it_in_index || has_it_as_factor {
                self.add(name, binding.variable);
            }
        }
    }

    /// The subject, the variable and the value of a replacement of one bound variable. Some write `A[x/t]` for `A[t/x]`.
    fn substituted(
        &self,
        formulas: &Formulas,
        formula: Formula,
    ) -> Option<(Formula, [Formula; 2])> {
        let replacement = formulas.replacement(formula)?;
        let [[first, second]] = replacement.entries()[..] else {
            return None;
        };
        let orders = [[first, second], [second, first]];
        let entry = orders
            .into_iter()
            .find(|[variable, _]| self.bound.contains(variable))?;
        Some((replacement.subject, entry))
    }

    /// `∀x φ` as `∀x φ(x)`, and `φ[t/x]` as `φ(t)`.
    pub fn shown_in(&self, formulas: &mut Formulas, formula: Formula) -> Formula {
        if self.variables.is_empty() {
            return formula;
        }
        if let Some(held) = self.variables.get(&formula) {
            return formulas.node(Operator::Holding, &[&[formula], &held[..]].concat());
        }
        let formula = formulas.with_parts(formula, |formulas, part| self.shown_in(formulas, part));
        let Some((subject, [variable, value])) = self.substituted(formulas, formula) else {
            return formula;
        };
        let holds_it = formulas.operator(subject) == Some(Operator::Holding)
            && self.variables[&formulas.parts(subject)[0]].contains(&variable);
        match holds_it {
            true => formulas
                .substitute(subject, variable, value)
                .unwrap_or(formula),
            false => formula,
        }
    }
}
