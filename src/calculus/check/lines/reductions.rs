//! Confirming a written reduction: each line is reached by as many steps, and by such rules, as its arrow says.

use super::annotations;
use super::certified::{Certified, Refusal, Unconfirmed, Witness};
use super::tree::{Confirmed, require};
use crate::calculus::source::{Derivation, Reduct, Steps};
use crate::trusted::calculus::certificate::Rule;
use crate::trusted::calculus::kernel::{Judgement, Reduction, Scope, Term, Type};
use crate::trusted::limits::spend;

/// One step of Figure 1, with the type of its reduct if it is part of an audit.
struct Link {
    step: Reduction,
    after: Option<Type>,
}

/// Where a reduction has come to.
struct Position {
    term: Term,
    ty: Option<Type>,
}

impl Certified<'_> {
    /// The claims `name.1`, `name.2` and so on, and then the steps of the audit `name`.
    fn links(&self, name: &str) -> Vec<Link> {
        let mut links = Vec::new();
        while let Some(&Judgement::Reduction(step)) =
            self.claims.get(&format!("{name}.{}", links.len() + 1))
        {
            links.push(Link { step, after: None });
        }
        spend(self.certificate.claims.len() / 16);
        let audit = self
            .certificate
            .claims
            .iter()
            .find(|claim| &*claim.name == name);
        let mut pending = Vec::from_iter(audit.map(|claim| self.position(&claim.step)));
        while let Some(next) = pending.pop() {
            spend(2);
            match (self.by(next), self.conclusion(next)) {
                (Rule::Then { first, second }, _) => {
                    pending.extend([self.position(second), self.position(first)])
                }
                (
                    Rule::Keeps { step, .. } | Rule::Refines { step, .. },
                    Judgement::Audit(audit),
                ) => {
                    if let Judgement::Reduction(step) = self.conclusion(self.position(step)) {
                        links.push(Link {
                            step,
                            after: Some(audit.after),
                        });
                    }
                }
                _ => {}
            }
        }
        links
    }

    pub(super) fn reduction(
        &mut self,
        derivation: &Derivation,
        lines: &[Reduct],
        witness: &Witness,
    ) -> Result<(), Refusal> {
        let refusal = |cause| Refusal {
            site: derivation.site,
            cause,
        };
        self.transcript
            .proves(derivation, self.claims)
            .map_err(|_| refusal(Unconfirmed::OtherClaim))?;
        let mut links = self.links(&derivation.name).into_iter();
        let mut position = None;
        let mut implied = None;
        for (index, line) in lines.iter().enumerate() {
            let refusal = |cause| Refusal {
                site: line.site,
                cause,
            };
            let reached = self.reach(line, position, &mut links).map_err(refusal)?;
            let typing = witness.annotated.get(&index).copied();
            self.bears_out(derivation, line, &reached, typing, &mut implied)
                .map_err(refusal)?;
            position = Some(reached);
        }
        require(links.next().is_none(), Unconfirmed::SeveralRules).map_err(refusal)
    }

    fn reach(
        &mut self,
        line: &Reduct,
        from: Option<Position>,
        links: &mut impl Iterator<Item = Link>,
    ) -> Confirmed<Position> {
        let unread = |_| Unconfirmed::OtherJudgement;
        let target = self
            .transcript
            .term(&line.term, &mut Scope::default())
            .map_err(unread)?;
        let stated = line
            .ty
            .as_ref()
            .map(|ty| self.transcript.ty(ty))
            .transpose()
            .map_err(unread)?;
        let (Steps::One(only) | Steps::Any(only)) = line.steps;
        let mut is_due = matches!(line.steps, Steps::One(_));
        let mut position = from.unwrap_or(Position {
            term: target,
            ty: None,
        });
        while std::mem::take(&mut is_due) || position.term != target {
            let Link { step, after } = links.next().ok_or(Unconfirmed::NoStep)?;
            require(
                step.from == position.term && after.is_some() == position.ty.is_some(),
                Unconfirmed::OtherJudgement,
            )?;
            require(
                only.is_none_or(|only| step.rule == Some(only)),
                Unconfirmed::OtherRule,
            )?;
            require(
                matches!(line.steps, Steps::Any(_)) || step.to == target,
                Unconfirmed::SeveralRules,
            )?;
            position = Position {
                term: step.to,
                ty: after,
            };
        }
        // The claim has shown that the audit starts at the first type.
        require(
            position
                .ty
                .zip(stated)
                .is_none_or(|(reached, stated)| reached == stated),
            Unconfirmed::OtherJudgement,
        )?;
        Ok(Position {
            ty: position.ty.or(stated),
            ..position
        })
    }

    /// Annotations need a typing. Before the first type, those of all lines must agree on one: the `implied` type.
    fn bears_out(
        &mut self,
        derivation: &Derivation,
        line: &Reduct,
        position: &Position,
        step: Option<usize>,
        implied: &mut Option<Type>,
    ) -> Confirmed {
        let term = self.transcript.program.with_annotations(&line.term);
        if !term.has_annotations() {
            return Ok(());
        }
        let step = step
            .filter(|&step| step < self.certificate.steps.len())
            .ok_or(Unconfirmed::FalseAnnotation)?;
        let Judgement::Typing(typing) = self.conclusion(step) else {
            return Err(Unconfirmed::FalseAnnotation);
        };
        let wanted = position
            .ty
            .unwrap_or_else(|| *implied.get_or_insert(typing.ty));
        let ambient = self.transcript.context(derivation.assumptions);
        let is_of_line = typing.term == position.term && typing.ty == wanted;
        let is_allowed = self
            .transcript
            .kernel
            .within(typing.context, ambient)
            .is_ok();
        require(
            is_of_line && is_allowed && annotations::check(self, &term, step, true).is_ok(),
            Unconfirmed::FalseAnnotation,
        )
    }
}
