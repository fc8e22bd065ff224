//! The four witnesses that make a step wrong, each with what it needs. A step with none is open.

use super::case::Case;
use super::cause::{Cause, Obstacle};
use super::differences::{differ_in_one_letter, hidden_variable, lacking};
use super::shapes::{is_linear, is_shapeless};
use crate::diagnostic::Witness;
use crate::systems::formula::{Judgement, is_context_name, occurring};
use crate::systems::reading::{Entry, Generality, Label, models};
use crate::systems::search::{Excerpt, Fit};
use crate::tex::Bar;
use crate::trusted::systems::{Contexts, Formula, Formulas, Refusal, Rule, Sort};

/// A step that no rule gives.
pub(super) struct Step<'s> {
    pub index: usize,
    pub cause: &'s Cause,
    /// The rules that its label names, or else all for its judgement.
    pub meant: &'s [Entry],
    pub is_named: bool,
    pub near_misses: &'s [Fit],
    /// Whether a truth table confirms it.
    pub is_sound: bool,
    pub is_refuted: bool,
}

type Finding = Result<Witness, Obstacle>;

fn require(holds: bool, obstacle: Obstacle) -> Result<(), Obstacle> {
    if holds { Ok(()) } else { Err(obstacle) }
}

fn context_names(formulas: &Formulas, lines: &[Formula]) -> Vec<Formula> {
    let mut names = occurring(formulas, lines);
    names.retain(|&part| formulas.name(part).is_some_and(is_context_name));
    names
}

impl Case<'_> {
    fn labels(&self, index: usize) -> &[Label] {
        &self.derivation.written[index].labels
    }

    /// `None` unless the lines of a step are logic alone.
    pub(super) fn models(&self, formulas: &Formulas, index: usize) -> Option<models::Search> {
        let lines = self.derivation.step(index);
        let (&conclusion, premises) = lines.split_last()?;
        // `P(a)` with a bar over it may be an axiom of a theory.
        let is_axiom = premises.is_empty() && !formulas.is_sequent(conclusion);
        // `Γ ⊢ A` is an axiom if the text puts `A` into `Γ`.
        let has_hidden_members = premises.iter().any(|&premise| {
            context_names(formulas, &[premise])
                .iter()
                .any(|&name| !formulas.is_free(name, conclusion))
        }) || context_names(formulas, &[conclusion]).iter().any(|&name| {
            premises
                .iter()
                .all(|&premise| !formulas.is_free(name, premise))
        });
        // With letters alone, a step under a name of its own only pictures some rule.
        let is_picture = !premises.is_empty()
            && !self.labels(index).is_empty()
            && occurring(formulas, &lines)
                .into_iter()
                .all(|part| formulas.symbol(part).is_none());
        if !self.is_logic
            || is_axiom
            || is_picture && !self.is_named(formulas, index)
            || has_hidden_members
            || self.understanding().marked_in(formulas, &lines).is_some()
        {
            return None;
        }
        let mut eigenvariables = Vec::new();
        if occurring(formulas, &lines)
            .into_iter()
            .any(|part| formulas.binding(part).is_some())
        {
            eigenvariables = models::terms(formulas, premises);
            eigenvariables.retain(|&term| !formulas.is_free(term, conclusion));
        }
        models::search(formulas, premises, conclusion, &eigenvariables)
    }

    /// No rule that may have been meant gives the step under another reading of that rule.
    fn require_understood_rules(
        &self,
        formulas: &mut Formulas,
        step: &Step,
    ) -> Result<(), Obstacle> {
        let excerpt = Excerpt::of(&self.derivation.lines, step.index);
        for entry in step.meant {
            let schema = entry.schema();
            let may_be_meant = step.is_named
                || self
                    .understanding()
                    .shape_rests_on(formulas, schema, step.index)
                    .is_some();
            // Whatever a remark says besides, it cannot free an eigenvariable.
            let is_about_freshness = matches!(step.cause, Cause::Refused(_, Refusal::NotFresh(..)))
                && !schema.has_uninterpreted_part;
            require(
                !may_be_meant
                    || (schema.is_understood() || is_about_freshness) && schema.doubt.is_none(),
                Obstacle::Rule(entry.clone()),
            )?;
            // Outside linear logic, authors contract in silence.
            let may_contract = !entry.is_standard()
                && !self.has_linear_sign
                && schema.rule.contexts == Contexts::Multisets
                && schema.declarations.structure.is_none();
            if may_be_meant && (!schema.structure.is_decided || may_contract) {
                let looser = Rule {
                    contexts: Contexts::Sets,
                    ..schema.rule.clone()
                };
                require(
                    !excerpt.may_follow_by(formulas, &looser),
                    Obstacle::Structure(entry.clone()),
                )?;
            }
        }
        Ok(())
    }

    /// No rule that may have been meant gives the step under another reading of that step.
    fn require_understood_parts(
        &self,
        formulas: &mut Formulas,
        step: &Step,
    ) -> Result<(), Obstacle> {
        let understanding = self.understanding();
        let marked = understanding
            .marked_in(formulas, &self.derivation.step(step.index))
            .map_or(Ok(()), |part| Err(Obstacle::Part(part)));
        match step.cause {
            Cause::Refused(_, Refusal::NotFresh(_, formula)) => {
                return hidden_variable(formulas, *formula)
                    .map_or(Ok(()), |part| Err(Obstacle::Part(part)));
            }
            Cause::Refused(..) => return marked,
            _ => {}
        }
        for clash in step
            .near_misses
            .iter()
            .flat_map(|fit| &fit.candidate.clashes)
        {
            if let Some(part) =
                understanding.doubtful_difference(formulas, clash.expected, clash.found)
            {
                return Err(Obstacle::Part(part));
            }
        }
        for entry in step.meant {
            if !step.is_named && is_shapeless(formulas, entry.schema(), self.is_logic) {
                continue;
            }
            match understanding
                .shape_rests_on(formulas, entry.schema(), step.index)
                .as_deref()
            {
                Some([part, ..]) => return Err(Obstacle::Part(*part)),
                Some([]) if step.near_misses.is_empty() => marked.clone()?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether something shows that the author of a step meant a rule.
    fn is_meant(&self, step: &Step, entry: &Entry) -> bool {
        let labels = self.labels(step.index);
        let has_name = entry
            .schema()
            .origin
            .labels
            .iter()
            .any(|label| !label.is_empty());
        let is_unlabelled = labels.iter().all(|label| label.as_mark().is_some());
        let is_borrowed = entry.is_standard() && self.selection.states_judgement;
        let is_loosely_named = entry.is_standard() && is_unlabelled;
        self.selection.is_chosen
            || step.is_named && !is_loosely_named
            || self.precedents.has_label(entry, labels)
            || (is_unlabelled || !has_name) && !is_borrowed
    }

    /// Books differ in where their rules weaken, and in whether they keep the main formula.
    fn only_weakens(&self, formulas: &mut Formulas, index: usize, fit: &Fit) -> bool {
        let [clash] = fit.candidate.clashes[..] else {
            return false;
        };
        let metavariables = &fit.entry.rule().metavariables;
        let is_part = |member: Formula| {
            formulas.meta(member).is_some_and(|meta| {
                metavariables[meta.0].sort == Sort::Any
                    && is_context_name(formulas.names.text(metavariables[meta.0].name))
            })
        };
        if !fit.entry.is_standard()
            || is_linear(&fit.entry)
            || !formulas.members(clash.pattern).into_iter().all(is_part)
        {
            return false;
        }
        let sides = formulas
            .sides(self.derivation.lines[index].formula)
            .to_vec();
        let below = formulas.context(&sides);
        let both = formulas.context(&[clash.expected, clash.found]);
        let mut differing = lacking(formulas, both, below);
        let [missing, added] = [[clash.expected, clash.found], [clash.found, clash.expected]]
            .map(|[one, other]| lacking(formulas, one, other));
        differing.retain(|member| missing.contains(member) || added.contains(member));
        differing.is_empty()
    }

    /// One metavariable gets two values, or one condition is false.
    fn clash(&self, formulas: &mut Formulas, step: &Step) -> Finding {
        let (Cause::Clash(fit) | Cause::Refused(fit, _)) = step.cause else {
            return Err(Obstacle::NoRuleMeant);
        };
        let is_about_mark = matches!(step.cause, Cause::Refused(_, Refusal::NotDischarged(_)));
        let schema = fit.entry.schema();
        require(
            !fit.candidate.is_guessed
                || !matches!(step.cause, Cause::Refused(_, Refusal::Condition(..))),
            Obstacle::NoRuleMeant,
        )?;
        // A drawn rule may leave out what it discharges.
        require(
            !is_about_mark || schema.discharges() || schema.origin.is_vouched_for,
            Obstacle::NoRuleMeant,
        )?;
        let is_schema = schema.generality == Generality::Schema
            && !schema.rule.metavariables.is_empty()
            || schema.origin.is_vouched_for;
        require(
            is_schema && (is_about_mark || self.is_meant(step, &fit.entry)),
            Obstacle::NoRuleMeant,
        )?;
        if matches!(step.cause, Cause::Clash(_)) && !self.selection.is_chosen {
            // A true step with no label may be a derived rule, unless it is one letter away from this one.
            let is_slip = fit
                .candidate
                .clashes
                .iter()
                .all(|clash| differ_in_one_letter(formulas, clash.expected, clash.found));
            require(
                step.is_named || !step.is_sound || is_slip,
                Obstacle::NoRuleMeant,
            )?;
            let only_weakens = step
                .near_misses
                .iter()
                .any(|fit| self.only_weakens(formulas, step.index, fit));
            require(!only_weakens, Obstacle::NoRuleMeant)?;
        }
        Ok(Witness::Clash)
    }

    /// Whether the label names one of some rules exactly, and lvec surely reads that as its author does.
    pub(super) fn is_surely_named(
        &self,
        formulas: &Formulas,
        index: usize,
        named: &[Entry],
    ) -> bool {
        let line = self.derivation.lines[index].formula;
        let namesakes = self
            .selection
            .own
            .iter()
            .flat_map(|set| set.with_hidden().named(formulas, line, self.labels(index)));
        let has_no_rival = namesakes.count() <= named.len();
        let is_exact = |name: &Label| {
            self.labels(index)
                .iter()
                .any(|label| label.as_mark().is_none() && label.is_exactly(name))
        };
        named.iter().any(|entry| match entry.is_standard() {
            // A second name with a sign, as `⊥I` is for `⊥E`, means another rule in other books.
            true => entry
                .schema()
                .origin
                .labels
                .iter()
                .enumerate()
                .any(|(position, name)| is_exact(name) && (position == 0 || !name.has_sign())),
            false => {
                entry.schema().generality == Generality::Schema
                    && (has_no_rival || self.is_near(entry))
                    && self.precedents.has_rule(entry)
            }
        })
    }

    /// The step has another shape than the rule that its label names.
    fn shape(&self, formulas: &Formulas, step: &Step) -> Finding {
        // If a step has the shape of a stated rule and differs in many parts, that is likelier to be misread.
        let has_shape = |entry: &Entry| {
            !entry.is_standard()
                && self
                    .understanding()
                    .shape_rests_on(formulas, entry.schema(), step.index)
                    .is_some()
        };
        require(
            matches!(step.cause, Cause::OtherShape(_))
                && self.is_surely_named(formulas, step.index, step.meant)
                && !step.meant.iter().any(has_shape),
            Obstacle::NoRuleMeant,
        )?;
        Ok(Witness::Shape)
    }

    /// The user chose the system, and lvec can use all its rules for this judgement.
    fn chosen(&self, formulas: &Formulas, step: &Step) -> Finding {
        require(self.selection.is_chosen, Obstacle::NoRuleMeant)?;
        let judgement = Judgement::of(formulas, self.derivation.lines[step.index].formula);
        for set in &self.rule_sets {
            if let Some(rule) = set.unusable(formulas, judgement).next() {
                return Err(Obstacle::Unusable(rule.clone()));
            }
            let mut doubted = set.all(|schema| {
                schema.doubt.is_some()
                    && Judgement::of(formulas, schema.rule.conclusion) == judgement
            });
            if let Some(entry) = doubted.next() {
                return Err(Obstacle::Rule(entry));
            }
        }
        Ok(Witness::Chosen)
    }

    /// Whether a leaf types a variable that its own context has.
    fn is_lookup(&self, formulas: &Formulas, step: &Step) -> bool {
        let line = self.derivation.lines[step.index].formula;
        let variable = formulas
            .entry(Judgement::subject(formulas, line))
            .map(|[variable, _]| variable);
        let is_declared = |variable| {
            formulas
                .zones(line)
                .iter()
                .any(|&zone| formulas.look_up(zone, variable).is_some())
        };
        variable.is_some_and(is_declared)
            && matches!(step.cause, Cause::Refused(..) | Cause::Clash(_))
    }

    pub(super) fn witness(&self, formulas: &mut Formulas, step: &Step) -> Finding {
        let line = &self.derivation.lines[step.index];
        let written = &self.derivation.written;
        let bar = written[step.index].bar;
        // Under a context that is only named, a bar with no label may stand for a derivation.
        let is_schematic = self.labels(step.index).is_empty()
            && !self.selection.is_chosen
            && !context_names(formulas, &[line.formula]).is_empty();
        let may_be_hypothesis = line.above.is_empty() && (bar == Bar::None || is_schematic);
        require(
            !may_be_hypothesis || self.is_lookup(formulas, step),
            Obstacle::Hypothesis,
        )?;
        let is_obscure = line
            .above
            .iter()
            .chain([&step.index])
            .any(|&line| written[line].is_obscure);
        require(
            !is_obscure && !self.has_unknown_types,
            Obstacle::ObscureLine,
        )?;
        self.require_understood_rules(formulas, step)?;
        let refuted = if step.is_refuted {
            Ok(Witness::Countermodel)
        } else {
            Err(Obstacle::NoRuleMeant)
        };
        // A double bar stands for several steps, so only a countermodel speaks against it.
        if matches!(bar, Bar::Double | Bar::Broken) {
            return refuted;
        }
        if let Err(obstacle) = self.require_understood_parts(formulas, step) {
            return refuted.or(Err(obstacle));
        }
        self.clash(formulas, step)
            .or(refuted)
            .or_else(|_| self.shape(formulas, step))
            .or_else(|_| self.chosen(formulas, step))
    }
}
