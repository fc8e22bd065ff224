//! Confirming a tree, from its leaves down.

use super::certified::{Certified, Citable, Refusal, Shortcut, ShortcutKind, Unconfirmed, Witness};
use super::contexts::{Assumption, LineContext};
use super::premises::{Region, uses};
use super::view::{Derivations, Use, WrittenStep};
use super::{annotations, instances, marks};
use crate::calculus::source::{Body, Derivation, Leaf, Line, Origin, RuleName, Says};
use crate::trusted::calculus::certificate::Rule;
use crate::trusted::calculus::kernel::{Context, Judgement, TermNode};
use crate::trusted::names::Name;
use hashbrown::HashSet;

pub(super) type Confirmed<T = ()> = Result<T, Unconfirmed>;

pub(super) fn require(holds: bool, otherwise: Unconfirmed) -> Confirmed {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// A line that is a judgement, with its step.
#[derive(Clone, Copy)]
struct Stated<'s> {
    line: &'s Line,
    step: usize,
    context: Option<&'s LineContext>,
}

impl Certified<'_> {
    /// The shortcuts of a derivation, if every line of it is confirmed.
    pub fn confirm(
        &mut self,
        derivation: &Derivation,
        witness: &Witness,
    ) -> Result<Vec<Shortcut>, Refusal> {
        match &derivation.body {
            Body::Tree(lines) => self.tree(derivation, lines, witness),
            Body::Reduction(lines) => self
                .reduction(derivation, lines, witness)
                .map(|()| Vec::new()),
            Body::Unread(_) => Err(Refusal {
                site: derivation.site,
                cause: Unconfirmed::NoStep,
            }),
        }
    }

    fn tree(
        &mut self,
        derivation: &Derivation,
        lines: &[Line],
        witness: &Witness,
    ) -> Result<Vec<Shortcut>, Refusal> {
        let named = self.named_contexts(lines, witness);
        let mut contexts: Vec<Option<LineContext>> = Vec::new();
        let mut shortcuts = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let refusal = |cause| Refusal {
                site: line.site,
                cause,
            };
            contexts.push(self.line_context(line, &named).map_err(refusal)?);
            let stated = |index: usize| {
                let step = witness
                    .steps
                    .get(&index)
                    .copied()
                    .filter(|&step| step < self.certificate.steps.len());
                Ok(Stated {
                    line: &lines[index],
                    step: step.ok_or(Unconfirmed::NoStep)?,
                    context: contexts[index].as_ref(),
                })
            };
            if let Says::Fresh(names) = &line.says {
                let is_true = contexts[index]
                    .as_ref()
                    .is_some_and(|context| self.are_fresh(names, context));
                require(
                    is_true && line.premises.is_empty(),
                    Unconfirmed::FalseCondition,
                )
                .map_err(refusal)?;
                continue;
            }
            let judgements = line
                .premises
                .iter()
                .filter(|&&premise| !matches!(lines[premise].says, Says::Fresh(_)));
            let premises = judgements
                .map(|&premise| stated(premise))
                .collect::<Confirmed<Vec<_>>>()
                .map_err(refusal)?;
            let own = stated(index).map_err(refusal)?;
            let kinds = self.line(derivation, own, &premises).map_err(refusal)?;
            shortcuts.extend(kinds.into_iter().map(|kind| Shortcut {
                site: line.site,
                kind,
            }));
        }
        let root = lines.len() - 1;
        let step = witness.steps.get(&root).copied().ok_or(Unconfirmed::NoStep);
        let confirmed = step.and_then(|step| {
            self.root(
                derivation,
                Stated {
                    line: &lines[root],
                    step,
                    context: contexts[root].as_ref(),
                },
            )
        });
        confirmed.map_err(|cause| Refusal {
            site: lines[root].site,
            cause,
        })?;
        let assumes = |index: usize, variable: Name| {
            let variable = self.transcript.name(variable);
            let context = self.conclusion(*witness.steps.get(&index)?).context();
            Some(self.assumed(context, variable).is_some())
        };
        match marks::faults(lines, assumes).first() {
            Some(fault) => Err(Refusal {
                site: lines[fault.leaf].site,
                cause: Unconfirmed::NotDischarged,
            }),
            None => Ok(shortcuts),
        }
    }

    /// The claim of a tree is its root, which assumes nothing that the tree does not offer.
    fn root(&mut self, derivation: &Derivation, root: Stated) -> Confirmed {
        let hides_nothing = |context: &LineContext| {
            context
                .hidden
                .iter()
                .all(|(name, ty)| context.visible[name] == *ty)
        };
        require(
            root.context.is_none_or(hides_nothing),
            Unconfirmed::HiddenAssumption,
        )?;
        let claim = self
            .claims
            .get(&derivation.name)
            .ok_or(Unconfirmed::OtherClaim)?;
        let is_root = self
            .transcript
            .kernel
            .confirm(*claim, self.proved.steps.conclusions[root.step])
            .is_ok();
        let is_offered =
            root.context.is_some() || self.transcript.proves(derivation, self.claims).is_ok();
        require(is_root && is_offered, Unconfirmed::OtherClaim)
    }

    fn line(
        &mut self,
        derivation: &Derivation,
        own: Stated,
        premises: &[Stated],
    ) -> Confirmed<Vec<ShortcutKind>> {
        let conclusion = self.conclusion(own.step);
        require(
            self.transcript.shows_line(own.line, conclusion),
            Unconfirmed::OtherJudgement,
        )?;
        let is_equivalence = |conclusion| matches!(conclusion, Judgement::Equivalence(..));
        if is_equivalence(conclusion) {
            let are_equivalences = premises
                .iter()
                .all(|premise| is_equivalence(self.conclusion(premise.step)));
            require(are_equivalences, Unconfirmed::UnusedPremise)?;
            require(own.line.with.is_none(), Unconfirmed::OtherInstances)?;
            let fits =
                |rule| derivation.is_typeset || matches!(rule, RuleName::Equiv | RuleName::Module);
            return require(own.line.rule.is_none_or(fits), Unconfirmed::OtherRule)
                .map(|()| Vec::new());
        }
        if let Some(context) = own.context {
            require(
                self.has_context(derivation, own.step, context),
                Unconfirmed::OtherContext,
            )?;
        }
        let (equivalences, premises): (Vec<Stated>, Vec<Stated>) = premises
            .iter()
            .partition(|it| is_equivalence(self.conclusion(it.step)));
        let is_about_type = |premise: &Stated| match (self.conclusion(premise.step), conclusion) {
            (Judgement::Equivalence(side, _), Judgement::Typing(typing)) => side == typing.ty,
            _ => false,
        };
        require(
            equivalences.iter().all(is_about_type),
            Unconfirmed::UnusedPremise,
        )?;

        let mut shortcuts = if premises.is_empty() {
            self.leaf(derivation, own)?
        } else {
            self.inference(derivation, own, &premises)?
        };
        if let Some(with) = &own.line.with {
            require(
                instances::agree(self, with, own.step),
                Unconfirmed::OtherInstances,
            )?;
        }
        if let Says::Typing(term, _) = &own.line.says {
            let term = self.transcript.program.with_annotations(term);
            let is_inferred = shortcuts.contains(&ShortcutKind::Inferred);
            require(
                annotations::check(self, &term, own.step, is_inferred).is_ok(),
                Unconfirmed::FalseAnnotation,
            )?;
            self.lines
                .insert(own.step, WrittenStep { term, is_inferred });
        }
        shortcuts.dedup();
        Ok(shortcuts)
    }

    /// A line with no premise is an axiom, cites an earlier statement, or was filled in.
    fn leaf(&mut self, derivation: &Derivation, own: Stated) -> Confirmed<Vec<ShortcutKind>> {
        let axiom = RuleName::of(self.by(own.step)).filter(|_| self.cited(own.step).is_empty());
        let named = own.line.rule.filter(|_| !derivation.is_typeset);
        require(
            named.is_none_or(|named| Some(named) == axiom),
            Unconfirmed::OtherRule,
        )?;
        require(
            own.line.leaf != Leaf::Membership || axiom == Some(RuleName::Ax),
            Unconfirmed::FalseCondition,
        )?;
        let is_given =
            axiom.is_some() || self.is_stated_elsewhere(derivation, self.conclusion(own.step));
        Ok(Vec::from_iter(
            (!is_given).then_some(ShortcutKind::Inferred),
        ))
    }

    fn is_stated_elsewhere(&mut self, derivation: &Derivation, judgement: Judgement) -> bool {
        let citable = self.citable.take().unwrap_or_else(|| self.find_citable());
        let citable = self.citable.insert(citable);
        let (is_defined, trees) = match judgement {
            Judgement::Typing(it) => (
                citable.defined.contains(&it.term),
                citable.typings.get(&(it.term, it.ty)),
            ),
            Judgement::Ordering(it) => (false, citable.orderings.get(&(it.upper, it.lower))),
            _ => (false, None),
        };
        is_defined
            || trees
                .into_iter()
                .flatten()
                .any(|site| *site != derivation.site)
    }

    fn find_citable(&mut self) -> Citable {
        let program = self.transcript.program;
        let mut citable = Citable::default();
        for index in (0..program.definitions.len())
            .filter(|&index| program.definitions[index].origin == Origin::User)
        {
            citable
                .defined
                .extend(self.transcript.definition(index).ok());
        }
        for other in &program.derivations {
            let Body::Tree(lines) = &other.body else {
                continue;
            };
            match self
                .transcript
                .judgement(&lines[lines.len() - 1], Context::EMPTY)
            {
                Ok(Judgement::Typing(it)) => citable
                    .typings
                    .entry((it.term, it.ty))
                    .or_default()
                    .push(other.site),
                Ok(Judgement::Ordering(it)) => citable
                    .orderings
                    .entry((it.upper, it.lower))
                    .or_default()
                    .push(other.site),
                _ => {}
            }
        }
        citable
    }

    /// One rule leads from the premises to the line, unless dots or a double bar say that steps are left out.
    fn inference(
        &mut self,
        derivation: &Derivation,
        own: Stated,
        premises: &[Stated],
    ) -> Confirmed<Vec<ShortcutKind>> {
        let steps: HashSet<usize> = premises.iter().map(|premise| premise.step).collect();
        require(!steps.contains(&own.step), Unconfirmed::UnusedPremise)?;
        let region = self.region(own.step, &steps);
        let discharged = self.discharged(&region);
        let (used, aside): (Vec<Stated>, Vec<Stated>) = premises
            .iter()
            .partition(|it| region.used.contains(&it.step));
        let names_binder =
            |premise: &Stated| self.names_a_binder(own.line, premise.step, &discharged);
        require(
            !used.is_empty() && { aside.iter() }.all(names_binder),
            Unconfirmed::UnusedPremise,
        )?;

        let rules = region
            .steps
            .iter()
            .map(|&step| uses(self.by(step)))
            .collect::<Option<Vec<_>>>();
        let rules = rules.ok_or(Unconfirmed::SeveralRules)?;
        let rule = rules.first().map_or(RuleName::Equiv, |&(rule, _)| rule);
        let may_leave_out = matches!(rule, RuleName::ArrowE | RuleName::SumI);
        let is_one_rule = rules.iter().all(|&(other, _)| other == rule)
            && (region.filled.is_empty() || may_leave_out);
        require(is_one_rule || own.line.is_elided, Unconfirmed::SeveralRules)?;
        let has_use_for_dots = own.line.is_elided || !region.filled.is_empty();
        require(
            !own.line.has_placeholder || has_use_for_dots,
            Unconfirmed::UnusedPremise,
        )?;
        if let Some(named) = own.line.rule.filter(|_| !derivation.is_typeset) {
            let looks_up = named == RuleName::Ax
                && rules.is_empty()
                && matches!(self.by(used[0].step), Rule::Ax { .. });
            let repeats = named == RuleName::OrderTrans && rules.is_empty();
            require(named == rule || looks_up || repeats, Unconfirmed::OtherRule)?;
        }
        for premise in &used {
            self.keeps_hidden(own, premise, &region)?;
        }

        let is_shadowing = |(name, _): &Assumption| {
            own.context
                .is_some_and(|context| context.visible.contains_key(name))
        };
        let taken = [
            (ShortcutKind::Inferred, !is_one_rule),
            (
                ShortcutKind::SeveralRules,
                is_one_rule && rules.iter().map(|(_, count)| count).sum::<usize>() > 1,
            ),
            (
                ShortcutKind::PremiseLeftOut,
                is_one_rule && !region.filled.is_empty(),
            ),
            (ShortcutKind::Shadowing, discharged.iter().any(is_shadowing)),
            (
                ShortcutKind::Weakening,
                is_one_rule
                    && used
                        .iter()
                        .any(|premise| self.weakens(derivation, own, premise, &discharged)),
            ),
        ];
        Ok(taken
            .into_iter()
            .filter(|(_, is_taken)| *is_taken)
            .map(|(kind, _)| kind)
            .collect())
    }

    /// The variables that the steps of a region discharge.
    fn discharged(&mut self, region: &Region) -> Vec<Assumption> {
        let mut discharged = Vec::new();
        for &step in &region.steps {
            if let Rule::ArrowI { var, r#type, .. } | Rule::OrderArrow { var, r#type, .. } =
                self.by(step)
            {
                discharged.push((self.name(var), self.ty(r#type)));
            }
        }
        discharged
    }

    /// Some authors list the bound variable as one more premise of →I.
    fn names_a_binder(&mut self, line: &Line, premise: usize, discharged: &[Assumption]) -> bool {
        let (Judgement::Typing(typing), Says::Typing(term, _)) =
            (self.conclusion(premise), &line.says)
        else {
            return false;
        };
        let TermNode::Free(variable) = self.transcript.kernel.terms.node(typing.term) else {
            return false;
        };
        let written: Vec<_> = term
            .binders()
            .into_iter()
            .map(|name| self.transcript.name(name))
            .collect();
        let is_it = |(index, &(name, ty)): (usize, &Assumption)| {
            ty == typing.ty && (name == variable || written.get(index) == Some(&variable))
        };
        discharged.iter().enumerate().any(is_it)
    }

    /// What a premise hides is still in the context of the line, unless the line binds that name twice.
    fn keeps_hidden(&mut self, own: Stated, premise: &Stated, region: &Region) -> Confirmed {
        let hidden = premise.context.map_or(&[][..], |context| &context.hidden);
        let binders = match &own.line.says {
            Says::Typing(term, _) if !hidden.is_empty() => term.binders(),
            _ => Vec::new(),
        };
        for &(name, ty) in hidden {
            let is_kept = own
                .context
                .is_none_or(|context| context.all().any(|kept| kept == (name, ty)));
            let is_bound = binders
                .iter()
                .filter(|&&binder| self.transcript.name(binder) == name)
                .count()
                > 1;
            require(is_kept || is_bound, Unconfirmed::HiddenAssumption)?;
            for &step in &region.steps {
                if let Some(Use::ForallI(_, variables) | Use::OrderForall(variables)) =
                    self.rule(step)
                {
                    require(
                        !self.mentions(ty, &variables),
                        Unconfirmed::HiddenAssumption,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Whether a line assumes or discharges a variable that a premise does not list.
    fn weakens(
        &mut self,
        derivation: &Derivation,
        own: Stated,
        premise: &Stated,
        discharged: &[Assumption],
    ) -> bool {
        let (Some(below), Some(above)) = (own.context, premise.context) else {
            return false;
        };
        let [named_below, named_above] =
            [own.line, premise.line].map(|line| line.context.as_ref().map(|it| &it.named));
        let is_comparable = named_above == named_below || named_above.is_some_and(Vec::is_empty);
        let mut assumptions = below.all().chain(discharged.iter().copied());
        is_comparable
            && assumptions
                .any(|it| !above.visible.contains_key(&it.0) && !self.is_ambient(derivation, it))
    }
}
