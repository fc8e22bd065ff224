//! Subject reduction as three rules: the two cases of Theorem 4.1, and their composition.

use super::confirm::{same_term, same_type};
use super::{Audit, Fault, Kernel, Ordering, Part, Reduction, Typing};

impl Kernel {
    pub(super) fn keeps(
        &mut self,
        before: Typing,
        step: Reduction,
        after: Typing,
    ) -> Result<Audit, Fault> {
        let audit = self.across(before, step, after)?;
        same_type(Part::Kept, after.ty, before.ty).map(|()| audit)
    }

    pub(super) fn refines(
        &mut self,
        before: Typing,
        step: Reduction,
        after: Typing,
        again: Typing,
        order: Ordering,
    ) -> Result<Audit, Fault> {
        let audit = self.across(before, step, after)?;
        same_term(Part::Again, again.term, before.term)?;
        same_type(Part::Again, again.ty, after.ty)?;
        same_type(Part::Order, order.upper, after.ty)?;
        same_type(Part::Order, order.lower, before.ty)?;
        self.refined_outside_f += usize::from(step.rule.is_some_and(|rule| !rule.factorises()));
        Ok(Audit {
            context: self
                .contexts
                .union(&[audit.context, again.context, order.context])?,
            ..audit
        })
    }

    pub(super) fn then(&mut self, first: Audit, second: Audit) -> Result<Audit, Fault> {
        same_term(Part::Middle, first.to, second.from)?;
        same_type(Part::Middle, first.after, second.before)?;
        let context = self.contexts.union(&[first.context, second.context])?;
        Ok(Audit {
            context,
            to: second.to,
            after: second.after,
            ..first
        })
    }

    /// What `Keeps` and `Refines` share: the two typings are of the two ends of the step.
    fn across(&mut self, before: Typing, step: Reduction, after: Typing) -> Result<Audit, Fault> {
        same_term(Part::Redex, before.term, step.from)?;
        same_term(Part::Reduct, after.term, step.to)?;
        let context = self.contexts.union(&[before.context, after.context])?;
        Ok(Audit {
            context,
            from: before.term,
            before: before.ty,
            to: after.term,
            after: after.ty,
        })
    }
}
