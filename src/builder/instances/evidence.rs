//! Whether a step that no rule gives is wrong. It is only where something shows that, and open otherwise.

use super::attempt::{Attempt, FUEL, Fit, Miss, may_give};
use super::doubts::Doubt;
use super::library::{Book, Entry};
use super::misreadings::{has_other_language, may_be_misread};
use super::search::{Search, Target};
use super::tables::{Row, Table, table};
use crate::diagnostic::Status;
use crate::rules::syntax::is_connective;
use crate::rules::{Choice, Derivation, Judgement, Schema, occurring};
use crate::tex::Bar;
use crate::trusted::systems::{Form, Formula, Formulas, Operator, Refusal};

/// So many values are looked at for each rule that nearly fits.
const MOST_NEAR_MISSES: usize = 8;

/// What is said of a line that is not derived.
pub enum Cause {
    LeftOut,
    OutOfFuel,
    Vacuous(Fit, Formula),
    /// Only a rule that is in doubt gives it.
    Doubted(Entry, Doubt),
    /// It follows in this system, and the rest of the tree does not.
    OtherSystem(Choice),
    Refused(Fit, Refusal),
    /// The rule fits but for one part that would be two things.
    Clash(Fit),
    /// The label names this rule, whose shape is not that of the step.
    OtherShape(Entry),
    /// With the rule that comes nearest.
    NoRule(Option<Entry>),
}

pub struct Evidence {
    pub status: Status,
    pub cause: Cause,
    pub refuting_row: Option<Row>,
    /// Whether a truth table confirms the step.
    pub is_sound: bool,
}

/// A tree that no attempt confirms.
pub struct Case<'c> {
    pub derivation: &'c Derivation,
    pub attempts: &'c [Attempt],
    pub best: &'c Attempt,
    /// The rules of all the attempts, those of the best first.
    pub books: Vec<Book>,
    pub doubted: &'c [(Book, Doubt)],
    pub is_chosen: bool,
    pub is_logic: bool,
}

/// Whether the lines of a tree are formulas of a logic. `1 + 2 → 3` is none, though it has an arrow.
pub fn is_logic(formulas: &Formulas, derivation: &Derivation) -> bool {
    let judgement = Judgement::of(formulas, derivation.root);
    let is_sequent = judgement.turnstile.is_some() && judgement.sign.is_none();
    let mut has_connective = false;
    let mut is_propositional = true;
    for part in occurring(formulas, &derivation.formulas()) {
        let text = |name| formulas.names.text(name);
        match *formulas.form(part) {
            Form::Letter(_) | Form::Node(Operator::Context | Operator::Sequent(_), _) => {}
            Form::Word(sign)
            | Form::Node(
                Operator::Infix(sign) | Operator::Prefix(sign) | Operator::Binder(sign),
                _,
            ) if is_connective(text(sign)) => has_connective = true,
            Form::Node(Operator::Infix(sign) | Operator::Prefix(sign), _)
                if is_sequent && text(sign).starts_with(['⊗', '⊕', '&', '!', '?', '□', '◇']) =>
            {
                has_connective = true
            }
            Form::Node(Operator::Infix(sign), _) if matches!(text(sign), "→" | "⇒") => {}
            Form::Node(
                Operator::Binder(_) | Operator::Keywords(_) | Operator::MapsTo | Operator::Has,
                _,
            ) => return false,
            _ => is_propositional = false,
        }
    }
    has_connective || is_propositional
}

/// Whether so many steps would be one metavariable away from a rule that it says nothing of this one.
fn is_shapeless(formulas: &Formulas, schema: &Schema) -> bool {
    let is_bare = |line: Formula| {
        let is_part = |&it: &Formula| {
            matches!(
                formulas.form(it),
                Form::Meta(_) | Form::Node(Operator::Substitution, _)
            )
        };
        let sides = match formulas.operator(line) {
            Some(Operator::Sequent(_) | Operator::Has) => formulas.parts(line).to_vec(),
            _ if Judgement::of(formulas, line).sign.is_some() => formulas.parts(line).to_vec(),
            _ => vec![line],
        };
        let members = sides.into_iter().flat_map(|side| formulas.members(side));
        let mut parts = members.flat_map(|it| match Judgement::of(formulas, it).sign {
            Some(_) => formulas.parts(it).to_vec(),
            None => vec![it],
        });
        parts.all(|it| is_part(&it))
    };
    let rule = &schema.rule;
    let bare_premises = rule
        .premises
        .iter()
        .filter(|it| is_bare(it.formula))
        .count();
    let is_formula = Judgement::of(formulas, rule.conclusion).sign.is_none();
    let is_all_bare = bare_premises == rule.premises.len() && is_bare(rule.conclusion);
    is_all_bare
        || is_formula
            && rule.premises.len() == 1
            && (bare_premises == 1 || is_bare(rule.conclusion))
}

impl Case<'_> {
    fn target(&self, index: usize) -> Target<'_> {
        Target {
            lines: &self.derivation.lines,
            index,
            open: &self.best.open,
        }
    }

    fn entries(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let derivation = self.derivation;
        let is_wanted = |schema: &Schema| {
            may_give(formulas, schema, &derivation.lines, index)
                && !derivation.is_statement_of(schema)
        };
        self.books
            .iter()
            .flat_map(|book| book.entries(&is_wanted))
            .collect()
    }

    /// The rules for the judgement of a line that its label names. The user's own hide the standard ones.
    fn named(&self, formulas: &Formulas, index: usize) -> Vec<Entry> {
        let labels = &self.derivation.written[index].labels;
        let judgement = Judgement::of(formulas, self.derivation.lines[index].formula);
        let is_for_judgement =
            |schema: &Schema| Judgement::of(formulas, schema.rule.conclusion) == judgement;
        let mut named: Vec<Entry> = self
            .books
            .iter()
            .flat_map(|book| book.entries(&is_for_judgement))
            .collect();
        named.retain(|entry| entry.is_named_by(labels));
        if named.iter().any(|it| !it.is_standard()) {
            named.retain(|it| !it.is_standard());
        }
        named
    }

    /// The rule that fits but for the smallest part.
    fn near_miss(&self, formulas: &mut Formulas, entries: &[Entry], index: usize) -> Option<Fit> {
        let mut fuel = FUEL;
        let mut fits = Vec::new();
        for entry in entries {
            let mut search = Search::new(entry.rule(), self.target(index), true);
            for _ in 0..MOST_NEAR_MISSES {
                let Ok(Some(candidate)) = search.next(formulas, &mut fuel) else {
                    break;
                };
                fits.extend(candidate.clash.map(|clash| {
                    let size = occurring(formulas, &[clash.expected, clash.found]).len();
                    let entry = entry.clone();
                    (
                        (
                            is_shapeless(formulas, entry.schema()),
                            entry.is_standard(),
                            size,
                        ),
                        Fit { entry, candidate },
                    )
                }));
            }
        }
        fits.into_iter()
            .min_by_key(|(rank, _)| *rank)
            .map(|(_, fit)| fit)
    }

    fn doubted_rule(
        &self,
        formulas: &mut Formulas,
        index: usize,
        is_refuted: bool,
    ) -> Option<Cause> {
        for (book, doubt) in self.doubted {
            let labels = &self.derivation.written[index].labels;
            let is_wanted = |schema: &Schema| {
                let is_meant = book.system.names(labels, &schema.origin)
                    || !is_refuted && !is_shapeless(formulas, schema);
                is_meant && may_give(formulas, schema, &self.derivation.lines, index)
            };
            for entry in Vec::from_iter(book.entries(is_wanted)) {
                let found = Search::new(entry.rule(), self.target(index), false)
                    .next(formulas, &mut { FUEL });
                if matches!(found, Ok(Some(_))) {
                    return Some(Cause::Doubted(entry, doubt.clone()));
                }
            }
        }
        None
    }

    /// Something that shows the step to be no mistake, or that it may be none.
    fn excuse(&self, index: usize) -> Option<Cause> {
        for attempt in [self.best].into_iter().chain(self.attempts) {
            match (attempt.miss_at(index), &attempt.fits[index]) {
                (_, Some(fit)) => return Some(Cause::OtherSystem(fit.entry.source)),
                (Some(Miss::LeftOut), _) => return Some(Cause::LeftOut),
                (Some(Miss::Vacuous(fit, letter)), _) => {
                    return Some(Cause::Vacuous(fit.clone(), *letter));
                }
                (Some(Miss::OutOfFuel), _) => return Some(Cause::OutOfFuel),
                (Some(miss @ Miss::Refused(fit, refusal)), _) if miss.is_undecided() => {
                    return Some(Cause::Refused(fit.clone(), *refusal));
                }
                _ => {}
            }
        }
        None
    }

    fn table(&self, formulas: &Formulas, index: usize) -> Option<Table> {
        let lines = &self.derivation.lines;
        let premises: Vec<Formula> = lines[index]
            .above
            .iter()
            .map(|&it| lines[it].formula)
            .collect();
        table(formulas, &premises, lines[index].formula).filter(|_| self.is_logic)
    }

    fn cause(&self, formulas: &mut Formulas, index: usize, named: &[Entry]) -> Cause {
        let labels = &self.derivation.written[index].labels;
        let mut refusals = [self.best]
            .into_iter()
            .chain(self.attempts)
            .filter_map(|it| match it.miss_at(index)? {
                Miss::Refused(fit, refusal) => Some((fit, *refusal)),
                _ => None,
            });
        let is_meant = |fit: &Fit| named.is_empty() || fit.entry.is_named_by(labels);
        if let Some((fit, refusal)) = refusals.find(|(fit, _)| is_meant(fit)) {
            return Cause::Refused(fit.clone(), refusal);
        }
        let entries = self.entries(formulas, index);
        let meant = if named.is_empty() { &entries } else { named };
        let count = self.derivation.lines[index].above.len();
        let meant: Vec<Entry> = meant
            .iter()
            .filter(|it| may_give(formulas, it.schema(), &self.derivation.lines, index))
            .cloned()
            .collect();
        match (
            self.near_miss(formulas, &meant, index),
            named.iter().min_by_key(|it| {
                (
                    !may_give(formulas, it.schema(), &self.derivation.lines, index),
                    it.rule().premises.len().abs_diff(count),
                )
            }),
        ) {
            (Some(fit), _) if !named.is_empty() || !is_shapeless(formulas, fit.entry.schema()) => {
                Cause::Clash(fit)
            }
            (_, Some(entry)) => Cause::OtherShape(entry.clone()),
            (_, None) => Cause::NoRule(
                meant
                    .into_iter()
                    .find(|it| !is_shapeless(formulas, it.schema())),
            ),
        }
    }

    /// Whether a rule of this source says anything about the tree. A standard logic says nothing about a reduction.
    fn is_relevant(&self, formulas: &Formulas, entry: &Entry) -> bool {
        let is_about_formulas = Judgement::of(formulas, entry.rule().conclusion)
            .sign
            .is_none();
        !entry.is_standard() || !is_about_formulas || self.is_logic
    }

    fn shows_mistake(
        &self,
        formulas: &Formulas,
        index: usize,
        cause: &Cause,
        is_named: bool,
        table: Option<&Table>,
    ) -> bool {
        let written = &self.derivation.written[index];
        let line = &self.derivation.lines[index];
        let unread = || {
            self.books
                .iter()
                .flat_map(|book| book.system.unread.iter().map(move |origin| (book, origin)))
        };
        let names_unread_rule =
            !is_named && unread().any(|(book, origin)| book.system.names(&written.labels, origin));
        let is_bare_leaf = line.above.is_empty() && written.bar == Bar::None;
        let stands_for_steps = matches!(written.bar, Bar::Double | Bar::Broken);
        if names_unread_rule || may_be_misread(formulas, self.derivation, index, cause) {
            return false;
        }
        let is_refuted = matches!(table, Some(Table::Refutes(_)));
        if is_bare_leaf {
            // One with only letters may be a hypothesis about them.
            let has_constant = occurring(formulas, &[line.formula])
                .iter()
                .any(|&it| matches!(formulas.form(it), Form::Word(_) | Form::Number(_)));
            return has_constant
                && line.assumption.is_none()
                && matches!(cause, Cause::Refused(..));
        }
        let is_lemma = line.above.is_empty()
            && !is_named
            && !written.labels.is_empty()
            && Judgement::of(formulas, line.formula) == Judgement::NONE;
        if is_lemma && !self.is_chosen {
            return false;
        }
        if stands_for_steps {
            return is_refuted;
        }
        let is_chosen = self.is_chosen && unread().next().is_none();
        let may_be_derived_rule = matches!(table, Some(Table::Confirms));
        let is_meant = |entry: &Entry| {
            let has_other_name = !written.labels.is_empty()
                && entry.schema().origin.labels.iter().any(|it| !it.is_empty());
            self.is_relevant(formulas, entry) && (is_named || !has_other_name)
        };
        is_chosen
            || is_refuted
            || match cause {
                Cause::Refused(fit, Refusal::NotDischarged(_)) => {
                    self.is_relevant(formulas, &fit.entry)
                }
                Cause::Refused(fit, _) => is_meant(&fit.entry),
                Cause::Clash(fit) if !is_named => is_meant(&fit.entry) && !may_be_derived_rule,
                Cause::Clash(fit) => is_meant(&fit.entry),
                Cause::OtherShape(entry) => {
                    is_meant(entry) && !has_other_language(formulas, self.derivation, entry)
                }
                _ => false,
            }
    }

    pub fn evidence(&self, formulas: &mut Formulas, index: usize) -> Evidence {
        let table = self.table(formulas, index);
        let is_refuted = matches!(table, Some(Table::Refutes(_)));
        let excuse = self.excuse(index);
        if let Some(cause) = excuse.or_else(|| self.doubted_rule(formulas, index, is_refuted)) {
            return Evidence {
                status: Status::Open,
                cause,
                refuting_row: None,
                is_sound: false,
            };
        }
        let named = self.named(formulas, index);
        let cause = self.cause(formulas, index, &named);
        let is_wrong =
            self.shows_mistake(formulas, index, &cause, !named.is_empty(), table.as_ref());
        Evidence {
            status: if is_wrong {
                Status::Wrong
            } else {
                Status::Open
            },
            cause,
            is_sound: matches!(table, Some(Table::Confirms)),
            refuting_row: match table {
                Some(Table::Refutes(row)) if is_wrong => Some(row),
                _ => None,
            },
        }
    }
}
