//! The standard systems, read once for each thread, and what they say of a stated rule.

use super::formula::{Ranking, Vocabulary, is_context_name};
use super::reading::{Choice, Entry, RuleFile, RuleSet, Schema, Source, compile};
use super::search::Excerpt;
use super::standard::{FIGURE_2, STANDARD};
use crate::diagnostic::Input;
use crate::trusted::limits::{self, Limits};
use crate::trusted::systems::{Formula, Formulas};
use hashbrown::HashSet;
use std::cell::OnceCell;

#[derive(Clone)]
pub struct Builtin {
    /// The weaker come first.
    pub standard: Vec<Source>,
    figure_2: Source,
}

fn source(formulas: &mut Formulas, choice: Choice, text: String) -> Source {
    let files = RuleFile::read(&Input::new(choice.name(), text)).expect("it is a file of rules");
    let statements = files[0].statements(formulas, &Ranking::default(), &HashSet::new());
    let system = compile(formulas, statements.expect("its lines are formulas"), true);
    let mut source = Source::new(formulas, choice, system);
    source.prepare(formulas);
    source
}

fn read() -> (Formulas, Builtin) {
    let mut formulas = Formulas::with_arithmetic();
    let mut standard = Vec::new();
    for (position, system) in STANDARD.iter().enumerate() {
        standard.push(source(
            &mut formulas,
            Choice::Standard(position),
            system.text(),
        ));
    }
    let figure_2 = source(&mut formulas, Choice::Vectorial, FIGURE_2.to_owned());
    (formulas, Builtin { standard, figure_2 })
}

pub fn as_step(schema: &Schema) -> Excerpt {
    let premises: Vec<Formula> = schema
        .stated
        .premises
        .iter()
        .map(|premise| premise.formula)
        .collect();
    Excerpt::new(&premises, schema.stated.conclusion)
}

/// The rules of a source, as a stated rule spells them.
fn spelt_as(formulas: &mut Formulas, schema: &Schema, source: &mut Source) -> RuleSet {
    let vocabulary = Vocabulary::of(formulas, &schema.stated.lines());
    source.rule_set(formulas, &vocabulary, schema.stated.conclusion)
}

impl Builtin {
    /// With the formulas that their rules are made of. Reading them counts as no document's work.
    pub fn get() -> (Formulas, Self) {
        thread_local! {
            static READ: OnceCell<(Formulas, Builtin)> = const { OnceCell::new() };
        }
        if let Some(known) = READ.with(|cell| cell.get().cloned()) {
            return known;
        }
        // Only a cancelled job ends that early, and then the second reading ends it for good.
        let fresh =
            limits::uncharged(&Limits::default(), read).map_or_else(|_| read(), |(fresh, _)| fresh);
        READ.with(|cell| cell.get_or_init(|| fresh).clone())
    }

    /// Whether a rule is about `λ`, application and `→` alone, and is one of `stlc` but for one type or term.
    pub fn is_ill_typed(&mut self, formulas: &mut Formulas, schema: &Schema) -> bool {
        let vocabulary = Vocabulary::of(formulas, &schema.stated.lines());
        let is_plain = |(text, atom): (&String, &Option<Formula>)| match atom {
            Some(name) => formulas.letter(*name).is_some(),
            None => matches!(&**text, ":" | "λ" | "→"),
        };
        let has_plain_turnstile = matches!(formulas.operator(schema.stated.conclusion), Some(crate::trusted::systems::Operator::Sequent(sign)) if formulas.names.text(sign) == "⊢");
        if !has_plain_turnstile
            || !vocabulary.has("→")
            || !vocabulary.has(":")
            || !vocabulary.symbols.iter().all(is_plain)
        {
            return false;
        }
        let stlc = self.standard.last_mut().expect("`stlc` is the last");
        let step = as_step(schema);
        let mut entries: Vec<Entry> = spelt_as(formulas, schema, stlc).entries(|_| true).collect();
        entries
            .retain(|entry| matches!(entry.schema().origin.name.as_deref(), Some("abs" | "app")));
        if entries
            .iter()
            .any(|entry| step.may_follow_by(formulas, entry.rule()))
        {
            return false;
        }
        entries.iter().any(|entry| {
            let meta = step
                .clash_with(formulas, entry.rule())
                .and_then(|clash| formulas.meta(clash.pattern));
            meta.is_some_and(|meta| {
                !is_context_name(formulas.names.text(entry.rule().metavariables[meta.0].name))
            })
        })
    }

    /// The rules of our calculus, as a stated rule spells them.
    pub fn figure_2(&mut self, formulas: &mut Formulas, schema: &Schema) -> Vec<Entry> {
        spelt_as(formulas, schema, &mut self.figure_2)
            .entries(|_| true)
            .collect()
    }

    /// The standard rules that have the name of a stated one.
    pub fn namesakes(&mut self, formulas: &mut Formulas, schema: &Schema) -> Vec<Entry> {
        let labels = &schema.origin.labels;
        let mut entries = Vec::new();
        for source in &mut self.standard {
            if source
                .system
                .schemas
                .iter()
                .any(|own| source.system.names(labels, &own.origin))
            {
                entries.extend(spelt_as(formulas, schema, source).named(
                    formulas,
                    schema.stated.conclusion,
                    labels,
                ));
            }
        }
        entries
    }
}
