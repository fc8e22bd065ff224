//! Which rules are tried on a tree.

use super::choice::Choice;
use super::derivation::Derivation;
use super::rule_sets::{Entry, RuleSet, Source};
use super::system::{Generality, Origin, System};
use crate::systems::formula::{Judgement, Vocabulary};
use crate::trusted::systems::{Contexts, Form, Formula, Formulas, Operator, Rule, Sort};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// The rule sets that one tree is checked by.
pub struct Selection {
    pub own: Vec<RuleSet>,
    /// Each is tried by itself, after the user's own. The weaker come first.
    pub standard: Vec<RuleSet>,
    /// Whether the user's own rules are about the judgement of the tree.
    pub states_judgement: bool,
    /// Whether they show that its arrow is a reduction, and no implication.
    pub is_reduction: bool,
    pub is_chosen: bool,
    /// How many headings come before the tree.
    pub section: usize,
}

/// Whether a rule lets a context have a member that nothing uses.
fn weakens(formulas: &Formulas, rule: &Rule) -> bool {
    let Some(sequent) = formulas.sequent(rule.conclusion) else {
        return false;
    };
    let members: Vec<Formula> = sequent
        .zones
        .iter()
        .flat_map(|&zone| formulas.members(zone))
        .collect();
    let is_unused = |&member: &Formula| match (formulas.form(member), &rule.premises[..]) {
        (Form::Meta(meta), []) => {
            let mut shown = formulas.members(sequent.right).into_iter();
            let is_axiom = !rule.conditions.is_empty()
                || shown.any(|own| own != member && members.contains(&own));
            rule.metavariables[meta.0].sort == Sort::Any && is_axiom
        }
        (Form::Meta(_) | Form::Node(Operator::Has, _), [premise]) => {
            !formulas.is_free(member, premise.formula)
                && formulas.is_free(sequent.right, premise.formula)
        }
        _ => false,
    };
    members.iter().any(is_unused)
}

/// Whether some rules show that the members of a context count, and never drop one.
fn are_substructural(formulas: &Formulas, rules: &[Entry]) -> bool {
    let counts = |entry: &Entry| {
        let structure = entry.schema().structure;
        structure.contexts == Contexts::Sequences
            || structure.contexts == Contexts::Multisets && structure.is_decided
    };
    rules.iter().any(counts) && !rules.iter().any(|entry| weakens(formulas, entry.rule()))
}

fn rules_for(formulas: &Formulas, sets: &[RuleSet], judgement: Judgement) -> Vec<Entry> {
    let of_set = |set| {
        RuleSet::entries(set, move |schema| {
            Judgement::of(formulas, schema.rule.conclusion) == judgement
        })
    };
    sets.iter().flat_map(of_set).collect()
}

/// The rules that have one name and one judgement, and stand in several sections.
pub(super) fn rivals<'s>(formulas: &Formulas, system: &'s System) -> Vec<Vec<&'s Origin>> {
    let schemas = system
        .schemas
        .iter()
        .filter(|schema| schema.generality != Generality::Example);
    let usable = schemas.map(|schema| (&schema.origin, Some(schema.stated.conclusion)));
    let unusable = system
        .unusable
        .iter()
        .map(|rule| (&rule.origin, rule.conclusion));
    let mut namesakes: HashMap<_, Vec<&Origin>> = HashMap::new();
    for (origin, conclusion) in usable.chain(unusable) {
        let name = origin.labels.iter().find(|label| !label.is_empty());
        if let (Some(name), Some(_), Some(conclusion)) = (name, origin.section, conclusion) {
            namesakes
                .entry((name.words(), Judgement::of(formulas, conclusion)))
                .or_default()
                .push(origin);
        }
    }
    let are_apart = |origins: &Vec<&Origin>| {
        origins
            .iter()
            .any(|origin| origin.section != origins[0].section)
    };
    namesakes.into_values().filter(are_apart).collect()
}

/// Of rivals, those of a section count, or else those of the last section before it that has any, or else of the first.
fn hidden_in(formulas: &Formulas, system: &System, section: usize) -> HashSet<*const Origin> {
    let distance = |origin: &Origin| {
        origin
            .section
            .map(|own| (own > section, own.abs_diff(section)))
    };
    let mut hidden = HashSet::new();
    for origins in rivals(formulas, system) {
        let nearest = origins.iter().filter_map(|origin| distance(origin)).min();
        hidden.extend(
            origins
                .into_iter()
                .filter(|origin| distance(origin) != nearest)
                .map(std::ptr::from_ref),
        );
    }
    hidden
}

/// The standard systems that a tree may be meant in. `stated` are the user's own rules for its judgement.
fn applicable(
    formulas: &Formulas,
    mut sets: Vec<RuleSet>,
    stated: &[Entry],
    judgement: Judgement,
    vocabulary: &Vocabulary,
) -> Vec<RuleSet> {
    let is_marked = judgement
        .turnstile
        .is_some_and(|sign| formulas.names.text(sign).contains(['_', '^']));
    if is_marked && !stated.is_empty() {
        return Vec::new();
    }
    sets.retain(|set| set.concludes(judgement));
    // With `⊗` in it, a tree is no tree of `lj` that merely never takes that apart.
    let known: Vec<&str> = vocabulary
        .operators()
        .filter(|sign| sets.iter().any(|set| set.vocabulary.has(sign)))
        .collect();
    let has_all = |set: &RuleSet| known.iter().all(|sign| set.vocabulary.has(sign));
    if sets.iter().any(has_all) {
        sets.retain(has_all);
    }
    if are_substructural(formulas, stated) {
        let is_ordered = stated
            .iter()
            .any(|entry| entry.rule().contexts == Contexts::Sequences);
        sets.retain(|set| {
            !is_ordered
                && are_substructural(
                    formulas,
                    &rules_for(formulas, std::slice::from_ref(set), judgement),
                )
        });
    }
    sets
}

impl Selection {
    /// `section` is how many headings come before the tree.
    pub fn of<'s>(
        formulas: &mut Formulas,
        derivation: &Derivation,
        section: usize,
        choice: Choice,
        sources: impl Iterator<Item = &'s mut Source>,
    ) -> Self {
        let lines = derivation.formulas();
        let root = lines[lines.len() - 1];
        let vocabulary = Vocabulary::of(formulas, &lines);
        let judgement = Judgement::of(formulas, root);
        let mut own = Vec::new();
        let mut standard = Vec::new();
        for source in sources.filter(|source| choice.allows(source.choice)) {
            if source.system.schemas.is_empty() && source.system.unusable.is_empty() {
                continue;
            }
            let mut set = source.rule_set(formulas, &vocabulary, root);
            // The sections of another LaTeX file say nothing of this one's.
            if set.source == Choice::Document
                || set.source == Choice::Given && set.system.is_generic
            {
                set.hidden = Rc::new(hidden_in(formulas, &set.system, section));
            }
            if set.is_standard() {
                &mut standard
            } else {
                &mut own
            }
            .push(set);
        }
        let mut stated = rules_for(formulas, &own, judgement);
        // `a → b` is a reduction where rules that assume nothing conclude such lines.
        let has_steps = stated.iter().any(|entry| {
            !entry.rule().premises.is_empty()
                && formulas.operator(entry.rule().conclusion) == formulas.operator(root)
        });
        stated.retain(|entry| judgement != Judgement::NONE || entry.rule().is_natural);
        let is_reduction = judgement == Judgement::NONE && stated.is_empty() && has_steps;
        let standard = match choice {
            Choice::Any if is_reduction => Vec::new(),
            Choice::Any => applicable(formulas, standard, &stated, judgement, &vocabulary),
            _ => standard,
        };
        Self {
            states_judgement: !stated.is_empty(),
            is_reduction,
            is_chosen: choice != Choice::Any,
            section,
            own,
            standard,
        }
    }

    /// Whether the label of a line names a stated rule, so that no standard rule may give it.
    pub fn is_reserved(&self, formulas: &Formulas, derivation: &Derivation, index: usize) -> bool {
        let labels = &derivation.written[index].labels;
        let line = derivation.lines[index].formula;
        let names_rule = |set: &RuleSet| {
            !set.named(formulas, line, labels).is_empty()
                || set.named_unusable(formulas, line, labels).is_some()
        };
        !self.is_chosen && !labels.is_empty() && self.own.iter().any(names_rule)
    }
}
