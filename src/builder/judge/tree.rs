//! Judging a tree from its leaves down. A line that does not follow is taken as written by those below it.

use super::abstraction::binders;
use super::contexts::{Assumptions, LineContext, Named, Premise, Reading};
use super::outcome::Outcome;
use super::state::{Attempt, Goal, Judge, LineError, Shortcut, Step, lookup, wrong};
use crate::builder::infer::Inference;
use crate::builder::proof::{Claim, Conclusion, Context, Form, Proof, Rule, Stated};
use crate::diagnostic::{Diagnostic, Reason, Status};
use crate::source::{Body, Derivation, Leaf, Line, Origin, RuleName, Says, Site, TypeKind};
use crate::trusted::limits::{descend, spend};
use std::rc::Rc;

/// One tree, as far as it has been judged.
struct Progress<'t> {
    derivation: &'t Derivation,
    lines: &'t [Line],
    named: Named,
    /// What the leaves of a tree without contexts assume.
    assumed: Vec<(crate::trusted::syntax::Name, crate::builder::egraph::Type)>,
    /// `None` for a side condition, and for a line that is ill-formed.
    judged: Vec<Option<Premise>>,
    outcome: Outcome,
}

impl<'i> Judge<'i> {
    /// Every definition must have been tried.
    pub fn new(inference: Inference<'i>, is_strict: bool) -> Self {
        let reader = inference.reader;
        let printer = inference.space.printer(usize::MAX);
        let assumed = reader
            .program
            .assumptions
            .iter()
            .map(|assumption| assumption.name)
            .zip(0..)
            .collect();
        let (outcomes, roots, definitions, line_terms, lines) = Default::default();
        let mut judge = Self {
            inference,
            reader,
            printer,
            is_strict,
            outcomes,
            roots,
            definitions,
            assumed,
            line_terms,
            lines,
        };
        for (index, derivation) in reader.program.derivations.iter().enumerate() {
            if let Body::Tree(lines) = &derivation.body
                && let Ok(Reading {
                    conclusion: Some(root),
                    ..
                }) = judge.reading(&lines[lines.len() - 1])
            {
                judge.roots.entry(root).or_default().push(index);
            }
        }
        for (index, proof) in judge
            .inference
            .derived
            .iter()
            .enumerate()
            .filter(|&(index, _)| reader.program.definitions[index].origin == Origin::User)
        {
            proof.iter().for_each(|&proof| {
                judge
                    .definitions
                    .entry(judge.inference.space.conclusion(proof))
                    .or_default()
                    .push(index)
            });
        }
        judge
    }

    /// The outcome on the derivation with this index, which is a tree with these lines.
    pub fn tree(&mut self, index: usize, lines: &'i [Line]) -> Outcome {
        if let Some(Some(known)) = self.outcomes.get(&index) {
            return known.clone();
        }
        self.outcomes.insert(index, None);
        let outcome =
            descend(|| self.judge(&self.reader.program.derivations[index], lines)).sorted();
        self.outcomes.insert(index, Some(outcome.clone()));
        outcome
    }

    /// A typing under the file's assumptions alone, from an earlier tree or from inference. No written line is left in it.
    pub fn typing_of(
        &mut self,
        derivation: &Derivation,
        term: crate::builder::proof::Term,
        written: Option<&crate::source::Term>,
        ty: crate::builder::egraph::Type,
    ) -> Option<Proof> {
        self.judge_cited(derivation, [Conclusion::Typing(term, ty)].into_iter());
        let cited: Vec<_> = self
            .citable(derivation, Conclusion::Typing(term, ty))
            .into_iter()
            .map(|proof| self.space().unstated(proof))
            .collect();
        let is_assumed = |&proof: &Proof| {
            self.inference
                .space
                .context(proof)
                .iter()
                .all(|&(name, ty)| self.ambient(derivation, name) == Some(ty))
        };
        cited
            .into_iter()
            .find(is_assumed)
            .or_else(|| self.infer(derivation, &[], term, written, Some(ty)))
    }

    /// Judges the trees that some leaves may cite.
    fn judge_cited(&mut self, derivation: &Derivation, leaves: impl Iterator<Item = Conclusion>) {
        for conclusion in leaves {
            if matches!(conclusion, Conclusion::Typing(term, _) if matches!(self.space().terms.form(term), Form::Free(_)))
            {
                continue;
            }
            let cited = self.roots.get(&conclusion).cloned().unwrap_or_default();
            spend(cited.len());
            for index in cited {
                if let (Body::Tree(lines), true) = (
                    &self.reader.program.derivations[index].body,
                    self.may_cite(derivation, index) && !self.outcomes.contains_key(&index),
                ) {
                    self.tree(index, lines);
                }
            }
        }
    }

    fn judge(&mut self, derivation: &'i Derivation, lines: &'i [Line]) -> Outcome {
        let mut outcome = Outcome::default();
        let readings: Vec<_> = lines.iter().map(|line| self.reading(line)).collect();
        for fault in readings.iter().filter_map(|reading| reading.as_ref().err()) {
            outcome.fault(Status::Wrong, fault.clone());
        }
        let read: Vec<_> = lines
            .iter()
            .zip(readings.iter().map(|reading| reading.as_ref().ok()))
            .collect();
        let leaves = read
            .iter()
            .filter(|(line, _)| line.premises.is_empty() || line.is_elided);
        self.judge_cited(
            derivation,
            leaves.filter_map(|(_, reading)| reading.as_ref()?.conclusion),
        );
        let named = self.named_contexts(derivation, &read);
        let mut assumed = Assumptions::new();
        for (_, reading) in read
            .iter()
            .filter(|(line, _)| line.context.is_none() && line.premises.is_empty())
        {
            if let Some(Conclusion::Typing(term, ty)) = reading.and_then(|it| it.conclusion)
                && let Form::Free(name) = self.space().terms.form(term)
                && self.types().is_unit(ty)
            {
                assumed.entry(name).or_insert(ty);
            }
        }
        let mut progress = Progress {
            derivation,
            lines,
            named,
            assumed: assumed.into_iter().collect(),
            judged: Vec::new(),
            outcome,
        };
        for (index, &(line, reading)) in read.iter().enumerate() {
            let judged = reading.and_then(|reading| self.line(&mut progress, line, reading));
            progress
                .outcome
                .steps
                .extend(judged.as_ref().map(|judged| (index, judged.proof)));
            progress.judged.push(judged);
        }
        self.conclude(progress, &read)
    }

    fn conclude(
        &mut self,
        Progress {
            derivation,
            lines,
            named,
            judged,
            mut outcome,
            ..
        }: Progress,
        read: &[(&Line, Option<&Reading>)],
    ) -> Outcome {
        let site = lines[lines.len() - 1].site;
        let program = &self.reader.program;
        if let Some(likely_misreading) = derivation.likely_misreading.as_ref().filter(|_| {
            outcome
                .faults
                .iter()
                .any(|fault| fault.kind() == Reason::IllFormedType)
        }) {
            outcome = Outcome::default();
            outcome.fault(Status::Unread, likely_misreading.clone());
            return outcome;
        }
        derivation
            .notes
            .iter()
            .for_each(|note| outcome.note(note.clone()));
        for (name, held) in named {
            let name = self.show_name(name);
            let held = self.show_context(&held.into_iter().collect::<Vec<_>>());
            let note = held.map_or(format!("{name} is taken to be empty"), |held| {
                format!("{name} is taken to be `{held}`")
            });
            outcome.note(program.point(site, Diagnostic::warning(Reason::NamedContext, note)));
        }
        let Some(Some(Premise { proof, written })) = judged.last() else {
            return outcome;
        };
        let context = self.space().context(*proof).clone();
        if let Some(&(name, ty)) = written
            .iter()
            .flat_map(|root| &root.hidden)
            .find(|&&(name, ty)| lookup(&context, name) != Some(ty))
            && !outcome
                .faults
                .iter()
                .any(|fault| fault.span() == Some(site.span.start..site.span.end))
        {
            let error = self.two_types(
                name,
                [ty, lookup(&context, name).unwrap_or(ty)],
                ["first", "then"],
            );
            self.record(&mut outcome, site, error);
        }
        for (line, reading) in read
            .iter()
            .filter(|(line, _)| line.leaf == Leaf::Discharged)
        {
            if let Some(Conclusion::Typing(term, ty)) = reading.and_then(|it| it.conclusion)
                && let Form::Free(name) = self.space().terms.form(term)
                && lookup(&context, name) == Some(ty)
            {
                let note = format!(
                    "{} is marked as discharged, but the root still assumes it",
                    self.show_name(name)
                );
                outcome.note(
                    program.point(line.site, Diagnostic::warning(Reason::NotDischarged, note)),
                );
            }
        }
        outcome.root = Some((context, self.space().conclusion(*proof)));
        outcome
            .claims
            .extend((outcome.status == Status::Valid).then(|| Claim {
                name: derivation.name.clone(),
                proof: *proof,
                context: None,
            }));
        outcome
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
        outcome.fault(
            status,
            if fault.file().is_some() {
                fault
            } else {
                self.reader.program.point(site, fault)
            },
        );
    }

    fn line(&mut self, progress: &mut Progress, line: &Line, reading: &Reading) -> Option<Premise> {
        let written = LineContext::of(line, &reading.listed, &progress.named);
        let Some(conclusion) = reading.conclusion else {
            let (Says::Fresh(names), Some(context)) = (&line.says, &written) else {
                return None;
            };
            let checked = self.freshness(names, context).and_then(|()| {
                if line.premises.is_empty() {
                    Ok(())
                } else {
                    wrong(Reason::WrongPremise, "a side condition has no premises")
                }
            });
            checked
                .err()
                .into_iter()
                .for_each(|error| self.record(&mut progress.outcome, line.site, error));
            return None;
        };
        let stated = line
            .premises
            .iter()
            .filter(|&&premise| !matches!(progress.lines[premise].says, Says::Fresh(_)));
        let premises: Option<Vec<&Premise>> = stated
            .map(|&premise| progress.judged[premise].as_ref())
            .collect();
        let above = premises
            .iter()
            .flatten()
            .flat_map(|premise| self.inference.space.context(premise.proof).iter().copied());
        let inherited: Assumptions = above.collect::<Vec<_>>().into_iter().rev().collect();
        let available: Vec<_> = match &written {
            Some(own) => own.visible.to_vec(),
            // Only a part that is left out looks beyond its own premises.
            None if matches!(conclusion, Conclusion::Typing(term, _) if self.is_complete(term, line)) => {
                inherited.clone().into_iter().collect()
            }
            None => progress
                .assumed
                .iter()
                .copied()
                .chain(inherited.clone())
                .collect::<Assumptions>()
                .into_iter()
                .collect(),
        };
        spend(available.len() + inherited.len());
        let goal = Goal {
            derivation: progress.derivation,
            line,
            conclusion,
            context: written.as_ref().map(|own| &own.visible),
            available: &available,
        };
        // Below an ill-formed line nothing can be said.
        let result = premises.map(|premises| self.follow(goal, written.as_ref(), &premises));
        let (by, context) = match result {
            Some(Ok((step, context))) => {
                self.remark(progress, line, &step);
                (Some(step.rule), context)
            }
            other => {
                other
                    .and_then(Result::err)
                    .into_iter()
                    .for_each(|error| self.refuse(progress, goal, error));
                (None, self.granted(goal, inherited))
            }
        };
        self.lines += 1;
        let number = self.lines;
        let proof = self.space().prove(Rule::Stated(Rc::new(Stated {
            by,
            context,
            conclusion,
            number,
        })));
        self.remember(proof, line);
        Some(Premise { proof, written })
    }

    /// Whether a line has a premise for each part of its term.
    fn is_complete(&self, term: crate::builder::proof::Term, line: &Line) -> bool {
        match self.inference.space.terms.form(term) {
            Form::Free(_) => true,
            Form::Apply(..) | Form::Sum(_) => line.premises.len() > 1 && !line.is_elided,
            _ => !line.premises.is_empty() && !line.is_elided,
        }
    }

    fn remember(&mut self, proof: Proof, line: &Line) {
        let types = match &line.says {
            Says::Typing(term, ty) => {
                self.line_terms.insert(proof, term.clone());
                Vec::from_iter(matches!(ty.kind(), TypeKind::Sum(_)).then_some(ty))
            }
            Says::Equivalence(left, right) => vec![left, right],
            Says::Ordering(..) | Says::Fresh(_) => Vec::new(),
        };
        let spelt: Option<Vec<_>> = types
            .into_iter()
            .map(|ty| self.reader.spelt(self.inference.space, ty))
            .collect();
        self.space().written_types.extend(
            spelt
                .filter(|spelt| !spelt.is_empty())
                .map(|spelt| (proof, spelt)),
        );
    }

    /// The context that the lines below take a faulty one to have.
    fn granted(&mut self, goal: Goal, mut inherited: Assumptions) -> Context {
        if let Some(own) = goal.context {
            return own.clone();
        }
        if let Conclusion::Typing(term, _) = goal.conclusion {
            let free = self.space().terms.free_names(term);
            let bound = goal.term().map(binders).unwrap_or_default();
            let is_abstraction = matches!(self.space().terms.form(term), Form::Lambda(..));
            inherited
                .retain(|name, _| free.contains(name) || !(is_abstraction || bound.contains(name)));
        }
        inherited.into_iter().collect()
    }

    /// A line with a word that nothing defines is more likely about a constant than wrong.
    fn refuse(&mut self, progress: &mut Progress, goal: Goal, error: LineError) {
        let (Conclusion::Typing(term, _), false) = (goal.conclusion, goal.line.premises.is_empty())
        else {
            return self.record(&mut progress.outcome, goal.line.site, error);
        };
        let premises: Vec<_> = goal
            .line
            .premises
            .iter()
            .filter_map(|&premise| progress.judged[premise].as_ref())
            .map(|premise| self.inference.space.conclusion(premise.proof))
            .collect();
        let terms = &self.inference.space.terms;
        let above: hashbrown::HashSet<_> = premises
            .into_iter()
            .flat_map(|it| {
                if let Conclusion::Typing(term, _) = it {
                    terms.free_names(term)
                } else {
                    Vec::new()
                }
            })
            .collect();
        let is_unknown = |&name: &_| {
            !above.contains(&name)
                && lookup(goal.available, name)
                    .or(self.ambient(goal.derivation, name))
                    .is_none()
                && self.may_be_constant(goal, name)
        };
        match terms.free_names(term).into_iter().find(is_unknown) {
            Some(name) => {
                let fault = Diagnostic::unreadable(
                    Reason::UnknownName,
                    format!("lvec does not know what {} is", self.show_name(name)),
                )
                .hint(self.constant_hint(name));
                progress.outcome.fault(
                    Status::Unread,
                    self.reader.program.point(goal.line.site, fault),
                );
            }
            None => self.record(&mut progress.outcome, goal.line.site, error),
        }
    }

    fn remark(&mut self, progress: &mut Progress, line: &Line, step: &Step) {
        let program = &self.reader.program;
        let texts: Vec<_> = step
            .shortcuts
            .iter()
            .map(|&shortcut| self.describe(shortcut))
            .collect();
        match texts.split_first() {
            Some(((reason, first), others)) if self.is_strict => {
                let fault = Diagnostic::invalid(
                    *reason,
                    format!("a shortcut, which --strict refuses: {first}"),
                );
                progress.outcome.fault(
                    Status::Wrong,
                    program.point(
                        line.site,
                        others
                            .iter()
                            .fold(fault, |fault, (_, text)| fault.detail(text)),
                    ),
                );
            }
            _ => texts.into_iter().for_each(|(reason, text)| {
                progress
                    .outcome
                    .note(program.point(line.site, Diagnostic::warning(reason, text)))
            }),
        }
        if let (Some(label), Some(used), false) = (
            line.rule,
            step.name,
            line.premises
                .iter()
                .all(|&premise| progress.lines[premise].leaf == Leaf::Membership)
                && line.rule == Some(RuleName::Ax),
        ) && label != used
        {
            progress.outcome.note(program.point(
                line.site,
                Diagnostic::warning(
                    Reason::OtherLabel,
                    format!("the label says {label}, but the line follows by {used}"),
                ),
            ));
        }
    }

    fn describe(&mut self, shortcut: Shortcut) -> (Reason, String) {
        match shortcut {
            Shortcut::Several(rule, count) => (
                Reason::SeveralRules,
                format!("{rule} is used {count} times on this line"),
            ),
            Shortcut::Weakening(name) if name == self.reader.thunk_variable => (
                Reason::Weakening,
                "weakening: the premise does not assume the variable of the thunk".to_owned(),
            ),
            Shortcut::Weakening(name) => (
                Reason::Weakening,
                format!(
                    "weakening: a premise does not assume {}",
                    self.show_name(name)
                ),
            ),
            Shortcut::LeftOut(term) => (
                Reason::PremiseLeftOut,
                format!(
                    "the premise about {} is left out, and lvec filled it in",
                    self.show_term(term)
                ),
            ),
            Shortcut::Inferred => (
                Reason::Inferred,
                "this line has no derivation above it, and lvec filled one in".to_owned(),
            ),
            Shortcut::Shadowing(name) => (
                Reason::Shadowing,
                format!(
                    "the binder {} hides another variable of that name",
                    self.show_name(name)
                ),
            ),
        }
    }

    fn by(&mut self, goal: Goal, premises: &[Proof], only: Option<RuleName>) -> Attempt {
        match goal.conclusion {
            Conclusion::Typing(term, ty) => self.typing(goal, premises, term, ty, only),
            Conclusion::Ordering { upper, lower } => {
                self.ordering(goal, premises, [upper, lower], only)
            }
            Conclusion::Equivalence(left, right) => self.equivalence(premises, [left, right], only),
            Conclusion::Reduction { .. } | Conclusion::Audit { .. } => {
                unreachable!("no line of a tree is one")
            }
        }
    }

    /// In a source file, a rule that is named must be the one used.
    fn by_named_rule(&mut self, goal: Goal, premises: &[Proof], is_lookup: bool) -> Attempt {
        let named = goal
            .line
            .rule
            .filter(|&rule| !(goal.derivation.is_typeset || rule == RuleName::Ax && is_lookup));
        let Some(named) = named else {
            return self.by(goal, premises, None);
        };
        let attempt = self.by(goal, premises, Some(named));
        if matches!(attempt, Ok(_) | Err(LineError::Open(_))) {
            return attempt;
        }
        let other =
            (!premises.is_empty() || named != RuleName::Ax).then(|| self.by(goal, premises, None));
        match (other, attempt) {
            (
                Some(Ok(Step {
                    name: Some(used), ..
                })),
                _,
            ) if used != named => wrong(
                Reason::WrongRule,
                format!("this line follows by {used}, and not by {named}"),
            ),
            (_, Err(LineError::Shape)) => wrong(
                Reason::WrongRule,
                format!(
                    "{named} does not lead from {} to this line",
                    crate::diagnostic::counted(premises.len(), "premise")
                ),
            ),
            (_, attempt) => attempt,
        }
    }

    fn follow(
        &mut self,
        goal: Goal,
        own: Option<&LineContext>,
        premises: &[&Premise],
    ) -> Attempt<(Step, Context)> {
        let proofs: Vec<_> = premises.iter().map(|premise| premise.proof).collect();
        let is_lookup = matches!(proofs[..], [only] if matches!(self.inference.space.rule(only).underlying(), Some(Rule::Ax(..)) | None));
        let mut attempt = self.by_named_rule(goal, &proofs, is_lookup);
        if goal.line.is_elided && attempt.is_err() && !proofs.is_empty() {
            attempt = self.by(goal, &[], None).map(|step| Step {
                aside: proofs.clone(),
                ..step
            });
        }
        let mut step = attempt?;
        let context = self.settle(goal, own, premises, &mut step)?;
        if let (Some(term), Conclusion::Typing(_, ty), false) = (
            goal.term(),
            goal.conclusion,
            step.shortcuts.contains(&Shortcut::Inferred),
        ) {
            self.annotations(term, step.rule.clone(), ty)
                .map_err(LineError::Wrong)?;
        }
        Ok((step, context))
    }
}
