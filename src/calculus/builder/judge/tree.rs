//! Judging a tree from its leaves down. A line that does not follow is taken as written by those below it.

use super::contexts::{Assumptions, LineContext, Named, Premise, Reading};
use super::outcome::Outcome;
use super::state::{Goal, Judge, LineError, Shortcut, Step, lookup, wrong};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{
    Claim, Conclusion, Context, Form, Proof, Rule, Stated, Term,
};
use crate::calculus::check::lines::marks::{self, MarkFault};
use crate::calculus::check::lines::view::WrittenStep;
use crate::calculus::source::{self, Derivation, Line, Says, TypeKind};
use crate::diagnostic::{Diagnostic, Reason, Site, Status};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use std::rc::Rc;

/// One tree, as far as it has been judged.
struct Progress<'t> {
    derivation: &'t Derivation,
    lines: &'t [Line],
    named: Named,
    /// What the leaves of a tree without contexts assume.
    assumed: Assumptions,
    /// `None` for a side condition, and for a line that is ill-formed.
    judged: Vec<Option<Premise>>,
    outcome: Outcome,
}

impl<'i> Judge<'i> {
    /// The outcome of the derivation with this index, which is a tree with these lines.
    pub fn tree(&mut self, index: usize, lines: &'i [Line]) -> Outcome {
        if let Some(Some(known)) = self.outcomes.get(&index) {
            return known.clone();
        }
        self.outcomes.insert(index, None);
        let derivation = &self.reader.program.derivations[index];
        let outcome = descend(|| self.judge(derivation, lines)).sorted();
        self.outcomes.insert(index, Some(outcome.clone()));
        outcome
    }

    fn judge(&mut self, derivation: &'i Derivation, lines: &'i [Line]) -> Outcome {
        let mut outcome = Outcome::default();
        let mut readings = Vec::new();
        for line in lines {
            let reading = self.reading(line);
            readings.push(
                reading
                    .map_err(|fault| outcome.fault(Status::Wrong, fault))
                    .ok(),
            );
        }
        let read: Vec<_> = lines
            .iter()
            .zip(readings.iter().map(Option::as_ref))
            .collect();
        for (_, reading) in read
            .iter()
            .filter(|(line, _)| line.premises.is_empty() || line.is_elided)
        {
            if let Some(conclusion) = reading.and_then(|reading| reading.conclusion) {
                self.judge_cited(derivation, conclusion);
            }
        }
        let mut progress = Progress {
            derivation,
            lines,
            named: self.named_contexts(derivation, &read),
            assumed: self.assumed_by_leaves(&read),
            judged: Vec::new(),
            outcome,
        };
        for (index, &(line, reading)) in read.iter().enumerate() {
            let judged = reading.and_then(|reading| self.line(&mut progress, line, reading));
            progress
                .outcome
                .found
                .steps
                .extend(judged.as_ref().map(|judged| (index, judged.proof)));
            progress.judged.push(judged);
        }
        self.conclude(progress)
    }

    /// The variables that leaves without a context give a type.
    fn assumed_by_leaves(&mut self, read: &[(&Line, Option<&Reading>)]) -> Assumptions {
        let mut assumed = Assumptions::new();
        for (line, reading) in read {
            if line.context.is_none()
                && line.premises.is_empty()
                && let Some(Conclusion::Typing(term, ty)) = reading.and_then(|it| it.conclusion)
                && let Form::Free(name) = self.space().terms.form(term)
                && self.types().is_unit(ty)
            {
                assumed.entry(name).or_insert(ty);
            }
        }
        assumed
    }

    fn conclude(&mut self, progress: Progress) -> Outcome {
        let Progress {
            derivation,
            lines,
            named,
            judged,
            mut outcome,
            ..
        } = progress;
        let site = lines[lines.len() - 1].site;
        let is_ill_formed = outcome
            .faults
            .iter()
            .any(|fault| fault.kind() == Reason::IllFormedType);
        if let Some(misreading) = derivation
            .likely_misreading
            .as_ref()
            .filter(|_| is_ill_formed)
        {
            outcome = Outcome::default();
            outcome.fault(Status::Unread, misreading.clone());
            return outcome;
        }
        for note in &derivation.notes {
            outcome.note(note.clone());
        }
        for (name, held) in named {
            let held: Vec<_> = held.into_iter().collect();
            outcome
                .found
                .named
                .push((name, held.iter().map(|&(variable, _)| variable).collect()));
            let shown = self
                .show_context(&held)
                .map_or("empty".to_owned(), |held| format!("`{held}`"));
            let note = format!("{} is taken to be {shown}", self.show_name(name));
            outcome.note(
                self.reader
                    .program
                    .point(site, Diagnostic::warning(Reason::NamedContext, note)),
            );
        }
        let Some(Some(root)) = judged.last() else {
            return outcome;
        };
        let context = self.space().context(root.proof).clone();
        let mut hidden = root.written.iter().flat_map(|root| &root.hidden);
        let is_at_fault = outcome
            .faults
            .iter()
            .any(|fault| fault.span() == Some(site.span.start..site.span.end));
        if let Some(&(name, first)) =
            hidden.find(|&&(name, ty)| !is_at_fault && lookup(&context, name) != Some(ty))
        {
            let error = self.two_types(
                name,
                [first, lookup(&context, name).unwrap_or(first)],
                ["first", "then"],
            );
            self.record(&mut outcome, site, error);
        }
        if outcome.status == Status::Valid {
            let assumes = |index: usize, variable| {
                let proof = judged[index].as_ref()?.proof;
                Some(lookup(self.inference.space.context(proof), variable).is_some())
            };
            for fault in marks::faults(lines, assumes) {
                self.record_mark(&mut outcome, lines, &fault);
            }
        }
        outcome.found.root = Some((context, self.space().conclusion(root.proof)));
        if outcome.status == Status::Valid {
            outcome.found.claims.push(Claim {
                name: derivation.name.clone(),
                proof: root.proof,
                context: None,
            });
        }
        outcome
    }

    fn record_mark(&mut self, outcome: &mut Outcome, lines: &[Line], fault: &MarkFault) {
        let variable = self.show_name(fault.variable);
        let (line, error) = match fault.expected_at {
            Some(line) => {
                let headline = format!(
                    "{variable} is marked as discharged, and this line does not discharge it"
                );
                (
                    line,
                    LineError::Wrong(Diagnostic::invalid(Reason::NotDischarged, headline)),
                )
            }
            None => {
                let headline =
                    format!("{variable} is marked as discharged, but the root still assumes it");
                let error = Diagnostic::invalid(Reason::NotDischarged, headline)
                    .hint("finish the tree, or drop the brackets");
                (fault.leaf, LineError::Open(error))
            }
        };
        self.record(outcome, lines[line].site, error);
    }

    fn record(&mut self, outcome: &mut Outcome, site: Site, error: LineError) {
        let (status, fault) = match error {
            LineError::Shape => (
                Status::Wrong,
                Diagnostic::invalid(
                    Reason::NoRule,
                    "no rule leads from these premises to this line",
                ),
            ),
            LineError::Wrong(fault) => (Status::Wrong, fault),
            LineError::Open(fault) => (Status::Open, fault),
        };
        let is_placed = fault.file().is_some();
        outcome.fault(
            status,
            if is_placed {
                fault
            } else {
                self.reader.program.point(site, fault)
            },
        );
    }

    fn side_condition(
        &mut self,
        progress: &mut Progress,
        line: &Line,
        context: Option<&LineContext>,
    ) {
        let (Says::Fresh(names), Some(context)) = (&line.says, context) else {
            return;
        };
        let checked = match line.premises[..] {
            [] => self.freshness(names, context),
            _ => wrong(Reason::WrongPremise, "a side condition has no premises"),
        };
        if let Err(error) = checked {
            self.record(&mut progress.outcome, line.site, error);
        }
    }

    fn line(&mut self, progress: &mut Progress, line: &Line, reading: &Reading) -> Option<Premise> {
        let written = LineContext::of(line, &reading.listed, &progress.named);
        let Some(conclusion) = reading.conclusion else {
            self.side_condition(progress, line, written.as_ref());
            return None;
        };
        let judgements = line
            .premises
            .iter()
            .filter(|&&premise| !matches!(progress.lines[premise].says, Says::Fresh(_)));
        // `None` below an ill-formed line, where nothing can be said.
        let premises: Option<Vec<&Premise>> = judgements
            .map(|&premise| progress.judged[premise].as_ref())
            .collect();
        let mut inherited = Assumptions::new();
        for premise in premises.iter().flatten().rev() {
            inherited.extend(
                self.inference
                    .space
                    .context(premise.proof)
                    .iter()
                    .rev()
                    .copied(),
            );
        }
        let is_complete =
            matches!(conclusion, Conclusion::Typing(term, _) if self.is_complete(term, line));
        let available: Vec<(Name, Type)> = match &written {
            Some(own) => own.visible.to_vec(),
            None if is_complete => inherited.clone().into_iter().collect(),
            // Only a part that is left out looks beyond its own premises.
            None => Assumptions::from_iter(
                progress
                    .assumed
                    .clone()
                    .into_iter()
                    .chain(inherited.clone()),
            )
            .into_iter()
            .collect(),
        };
        spend(available.len() + inherited.len());
        let term = line
            .term()
            .map(|term| self.reader.program.with_annotations(term));
        let goal = Goal {
            derivation: progress.derivation,
            line,
            term: term.as_ref(),
            conclusion,
            context: written.as_ref().map(|own| &own.visible),
            available: &available,
        };
        let followed = premises.map(|premises| self.follow(goal, written.as_ref(), &premises));
        let (step, context) = match followed {
            Some(Ok((step, context))) => {
                self.remark(&mut progress.outcome, progress.lines, line, &step);
                (Some(step), context)
            }
            Some(Err(error)) => {
                self.refuse(progress, goal, error);
                (None, self.granted(goal, inherited))
            }
            None => (None, self.granted(goal, inherited)),
        };
        Some(Premise {
            proof: self.state(goal, step, context),
            written,
        })
    }

    /// Makes a line a step of its own, and keeps how it was written.
    fn state(&mut self, goal: Goal, step: Option<Step>, context: Context) -> Proof {
        let is_inferred = step
            .iter()
            .flat_map(|step| &step.shortcuts)
            .any(|it| matches!(it, Shortcut::Inferred | Shortcut::Elided));
        self.lines += 1;
        let stated = Stated {
            by: step.map(|step| step.rule),
            context,
            conclusion: goal.conclusion,
            number: self.lines,
        };
        let proof = self.space().prove(Rule::Stated(Rc::new(stated)));
        if let Some(term) = goal.term {
            self.written_steps.insert(
                proof,
                WrittenStep {
                    term: term.clone(),
                    is_inferred,
                },
            );
        }
        let types = match &goal.line.says {
            Says::Typing(_, ty) if matches!(ty.kind(), TypeKind::Sum(_)) => vec![ty],
            Says::Equivalence(left, right) => vec![left, right],
            _ => return proof,
        };
        let spelt: Option<Vec<_>> = types
            .into_iter()
            .map(|ty| self.reader.spelt(self.inference.space, ty))
            .collect();
        self.space()
            .written_types
            .extend(spelt.map(|spelt| (proof, spelt)));
        proof
    }

    /// Whether a line has a premise for each part of its term.
    fn is_complete(&self, term: Term, line: &Line) -> bool {
        match self.inference.space.terms.form(term) {
            Form::Free(_) => true,
            Form::Apply(..) | Form::Sum(_) => {
                line.premises.len() > 1 && !line.is_elided && !line.has_placeholder
            }
            _ => !line.premises.is_empty() && !line.is_elided,
        }
    }

    /// The context that the lines below take a faulty one to have.
    fn granted(&mut self, goal: Goal, mut inherited: Assumptions) -> Context {
        if let Some(own) = goal.context {
            return own.clone();
        }
        if let Conclusion::Typing(term, _) = goal.conclusion {
            let free = self.space().terms.free_names(term);
            let bound = goal.term.map(source::Term::binders).unwrap_or_default();
            let is_abstraction = matches!(self.space().terms.form(term), Form::Lambda(..));
            inherited
                .retain(|name, _| free.contains(name) || !(is_abstraction || bound.contains(name)));
        }
        inherited.into_iter().collect()
    }

    /// A line with a word that nothing defines is more likely about a constant than wrong.
    fn refuse(&mut self, progress: &mut Progress, goal: Goal, error: LineError) {
        let Some(name) = self.unknown_constant(progress, goal) else {
            return self.record(&mut progress.outcome, goal.line.site, error);
        };
        let headline = format!("lvec does not know what {} is", self.show_name(name));
        let fault =
            Diagnostic::unreadable(Reason::UnknownName, headline).hint(self.constant_hint(name));
        progress.outcome.fault(
            Status::Unread,
            self.reader.program.point(goal.line.site, fault),
        );
    }

    /// A name in a line that no premise has, and that may be a constant.
    fn unknown_constant(&self, progress: &Progress, goal: Goal) -> Option<Name> {
        let Conclusion::Typing(term, _) = goal.conclusion else {
            return None;
        };
        let space = &*self.inference.space;
        let mut above = hashbrown::HashSet::new();
        for premise in goal
            .line
            .premises
            .iter()
            .filter_map(|&premise| progress.judged[premise].as_ref())
        {
            if let Conclusion::Typing(term, _) = space.conclusion(premise.proof) {
                above.extend(space.terms.free_names(term));
            }
        }
        let is_unknown = |&name: &Name| {
            !above.contains(&name)
                && self.assumption(goal, name).is_none()
                && self.may_be_constant(goal.derivation, name)
        };
        space
            .terms
            .free_names(term)
            .into_iter()
            .find(is_unknown)
            .filter(|_| !goal.line.premises.is_empty())
    }
}
