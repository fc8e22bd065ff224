//! Faults that teach: the rule, where it is stated, and the two things that should have been the same.

use super::cause::{Cause, Evidence};
use super::hints::hint;
use super::wording::{called, quote, statement, title};
use crate::diagnostic::{Diagnostic, Reason, Witness, counted};
use crate::systems::formula::print;
use crate::systems::reading::{Choice, Derivation, Entry, Ground, doubt_text};
use crate::systems::search::Fit;
use crate::tex::Bar;
use crate::trusted::systems::{Closer, Form, Formula, Formulas, Meta, Refusal, Truth};

/// The fault of one line.
pub struct Explainer<'e> {
    pub formulas: &'e mut Formulas,
    pub derivation: &'e Derivation,
    pub index: usize,
    /// The rules that were tried, as they are called after "no rule of".
    pub tried: &'e str,
}

impl Explainer<'_> {
    fn quote(&self, formula: Formula) -> String {
        quote(self.formulas, formula)
    }

    fn pattern(&self, fit: &Fit, pattern: Formula) -> String {
        format!(
            "`{}`",
            print(self.formulas, pattern, &fit.entry.rule().metavariables)
        )
    }

    fn meta(&self, fit: &Fit, meta: Meta) -> String {
        format!(
            "`{}`",
            self.formulas
                .names
                .text(fit.entry.rule().metavariables[meta.0].name)
        )
    }

    fn with_rule(&self, fault: Diagnostic, entry: &Entry) -> Diagnostic {
        fault.detail(format!(
            "{}: {}",
            title(entry),
            statement(self.formulas, entry.schema())
        ))
    }

    fn clash(&mut self, fit: &Fit) -> Diagnostic {
        let clash = fit.candidate.clashes[0];
        let rule = fit.entry.rule();
        let headline = format!(
            "this step is no instance of {}: {} would be both {} and {}",
            called(&fit.entry),
            self.pattern(fit, clash.pattern),
            self.quote(clash.expected),
            self.quote(clash.found)
        );
        let fault = self.with_rule(
            Diagnostic::invalid(Reason::NotAnInstance, headline),
            &fit.entry,
        );
        let premise = fit
            .candidate
            .premises
            .iter()
            .position(|&it| it == clash.line);
        let pattern = premise.map_or(rule.conclusion, |it| rule.premises[it].formula);
        let written = self.derivation.lines[clash.line].formula;
        match (
            self.formulas
                .instantiate(pattern, &fit.candidate.values)
                .filter(|&it| it != written),
            premise,
        ) {
            (Some(given), None) => fault.detail(format!("it would give {}", self.quote(given))),
            (Some(given), Some(_)) => fault.detail(format!(
                "it would need {} in place of {}",
                self.quote(given),
                self.quote(written)
            )),
            (None, _) => fault,
        }
    }

    /// The values of the metavariables in some patterns, as `, where x is y`.
    fn values_in(&self, fit: &Fit, patterns: [Formula; 2]) -> String {
        let mut values = Vec::new();
        for (position, &value) in fit.candidate.values.iter().enumerate() {
            let meta = self.formulas.find(&Form::Meta(Meta(position)));
            if meta.is_some_and(|meta| patterns.iter().any(|&it| self.formulas.is_free(meta, it))) {
                values.push(format!(
                    "{} is {}",
                    self.meta(fit, Meta(position)),
                    self.quote(value)
                ));
            }
        }
        match values.is_empty() {
            true => String::new(),
            false => format!(", where {}", values.join(" and ")),
        }
    }

    fn condition(&self, fit: &Fit, position: usize, truth: Truth) -> Diagnostic {
        let schema = fit.entry.schema();
        let condition = schema.rule.conditions[position];
        let name = called(&fit.entry);
        let subject = self.pattern(fit, condition.left);
        let text = match schema.grounds[position] {
            Ground::Written(written) => self.quote(written),
            Ground::Category => format!(
                "that {subject} is in {}",
                print(self.formulas, condition.right, &[])
            ),
            Ground::UndecidedSort => format!("that {subject} is no constant"),
            Ground::Undetermined => format!("what the text says of {subject}"),
            Ground::Unfollowed(cause) => {
                return Diagnostic::invalid(Reason::Undecided, format!("{name} has {cause}"));
            }
        };
        let values = self.values_in(fit, [condition.left, condition.right]);
        match truth {
            Truth::False => Diagnostic::invalid(
                Reason::FalseCondition,
                format!("{name} needs {text}, which is false here{values}"),
            ),
            _ => Diagnostic::invalid(
                Reason::Undecided,
                format!("{name} needs {text}, which lvec cannot decide{values}"),
            ),
        }
    }

    fn refused(&self, fit: &Fit, refusal: Refusal) -> Diagnostic {
        let name = called(&fit.entry);
        let line = |index: usize| self.quote(self.derivation.lines[index].formula);
        let (reason, headline) = match refusal {
            Refusal::Condition(position, truth) => return self.condition(fit, position, truth),
            Refusal::Leaf(leaf, Truth::False) => (
                Reason::FalseCondition,
                format!("the side condition {} is false", line(leaf)),
            ),
            Refusal::Leaf(leaf, _) => (
                Reason::Undecided,
                format!("lvec cannot decide the side condition {}", line(leaf)),
            ),
            Refusal::Uncomputed => (
                Reason::Undecided,
                format!("lvec cannot compute a value that {name} asks for"),
            ),
            Refusal::TwoTypes(variable) => (
                Reason::TwoTypes,
                format!("this step assumes {} at two types", self.quote(variable)),
            ),
            Refusal::NotDischarged(leaf) => {
                let mark = match self.derivation.lines[leaf]
                    .assumption
                    .map(|drawn| drawn.closer)
                {
                    Some(Closer::Mark(mark)) => self.formulas.names.text(mark),
                    _ => "",
                };
                let headline = format!(
                    "this step carries the mark {mark} of {}, which {name} cannot discharge there",
                    line(leaf)
                );
                (Reason::NotDischarged, headline)
            }
            Refusal::NotFresh(meta, formula) => {
                let variable = fit.candidate.values[meta.0];
                let problem = match formula == variable {
                    true => "is no variable".to_owned(),
                    false if formula == self.derivation.lines[self.index].formula => {
                        "is free in the conclusion".to_owned()
                    }
                    false => format!("is free in {}", self.quote(formula)),
                };
                (
                    Reason::NotFresh,
                    format!(
                        "the eigenvariable {} of {name} {problem}",
                        self.quote(variable)
                    ),
                )
            }
            Refusal::LeftOut
            | Refusal::NoHypothesis
            | Refusal::Malformed
            | Refusal::Sort(_)
            | Refusal::OtherLine(_) => (
                Reason::NotAnInstance,
                format!("this step is no instance of {name}"),
            ),
        };
        Diagnostic::invalid(reason, headline)
    }

    fn other_shape(&self, entry: &Entry) -> Diagnostic {
        let lines = &self.derivation.lines;
        let above = lines[self.index]
            .above
            .iter()
            .filter(|&&it| lines[it].condition.is_none())
            .count();
        let wanted = entry.rule().premises.len();
        let problem = match above > wanted || lines[self.index].above.len() < wanted {
            true => format!(
                "which has {}, and this step has {above}",
                counted(wanted, "premise")
            ),
            false => "and this step is no instance of it".to_owned(),
        };
        Diagnostic::invalid(
            Reason::NotAnInstance,
            format!("the label names {}, {problem}", called(entry)),
        )
    }

    fn no_rule(&self, evidence: &Evidence) -> Diagnostic {
        let is_bare_leaf = self.derivation.lines[self.index].above.is_empty()
            && self.derivation.written[self.index].bar == Bar::None;
        let tried = self.tried;
        match &evidence.countermodel {
            Some(_) => Diagnostic::invalid(
                Reason::Refuted,
                "this line does not follow from those above it",
            ),
            None if tried.is_empty() => {
                Diagnostic::invalid(Reason::NoRule, "lvec has no rule for this judgement")
                    .hint("state the rules in the document, or name a file that does with --rules")
            }
            None if is_bare_leaf => Diagnostic::invalid(
                Reason::NotProved,
                format!("this leaf has no derivation, and is no axiom of {tried}"),
            ),
            None => Diagnostic::invalid(
                Reason::NoRule,
                format!("no rule of {tried} gives this step"),
            ),
        }
    }

    fn cause(&mut self, evidence: &Evidence) -> Diagnostic {
        match &evidence.cause {
            Cause::LeftOut => {
                Diagnostic::invalid(Reason::Gap, "the derivation of this line is left out")
            }
            Cause::OutOfFuel => Diagnostic::invalid(
                Reason::GaveUp,
                "the search for a rule that gives this step ran out",
            ),
            Cause::Doubted(entry) => {
                let doubt = entry.schema().doubt.as_ref().expect("the rule is in doubt");
                let headline = format!(
                    "only {} gives this step, and {}",
                    title(entry),
                    doubt_text(self.formulas, doubt)
                );
                Diagnostic::invalid(Reason::DoubtfulRule, headline)
            }
            Cause::Unusable(rule) => {
                let headline = format!(
                    "the label names {}, which lvec cannot use: {}",
                    rule.origin.listed_name(),
                    rule.cause
                );
                Diagnostic::invalid(Reason::UnusableRule, headline)
            }
            Cause::OtherSystem(source) => {
                let source = if *source == Choice::Document {
                    "the document"
                } else {
                    source.name()
                };
                let headline = format!(
                    "this step follows by a rule of {source}, and no one system gives the whole tree"
                );
                Diagnostic::invalid(Reason::OtherSystem, headline)
            }
            Cause::Refused(fit, refusal) => self.with_rule(self.refused(fit, *refusal), &fit.entry),
            Cause::Clash(fit) => {
                let is_named = fit
                    .entry
                    .is_named_by(&self.derivation.written[self.index].labels);
                match evidence.witness {
                    Ok(Witness::Clash) if is_named || evidence.countermodel.is_none() => {
                        self.clash(fit)
                    }
                    _ => self.no_rule(evidence).caused_by(&self.clash(fit)),
                }
            }
            Cause::OtherShape(entry) | Cause::Restricted(entry) => {
                self.with_rule(self.other_shape(entry), entry)
            }
            Cause::NoRule(None) => self.no_rule(evidence),
            Cause::NoRule(Some(entry)) => {
                let nearest = format!(
                    "the nearest is {}: {}",
                    title(entry),
                    statement(self.formulas, entry.schema())
                );
                self.no_rule(evidence).detail(nearest)
            }
        }
    }

    pub fn fault(&mut self, evidence: &Evidence) -> Diagnostic {
        let mut fault = self.cause(evidence);
        if let Some(model) = &evidence.countermodel {
            fault = fault.detail(model.refutation_of("the step", self.formulas));
        }
        match evidence.witness {
            Ok(witness) => return fault.witnessed_by(witness),
            Err(_) if evidence.is_sound => {
                fault = fault.detail("a truth table confirms it, so it may be a derived rule")
            }
            Err(_) => {}
        }
        fault.hints_from(hint(self.formulas, self.derivation, evidence))
    }
}
