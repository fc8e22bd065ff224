//! The rules of the ordering `⊒`, from section 4.2.

use super::binding::Binding;
use super::confirm::{same_term, same_type};
use super::{Context, Fault, Kernel, Ordering, Part, Role, Type, Typing};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;

impl Kernel {
    pub(super) fn order_refl(&mut self, ty: Type) -> Result<Ordering, Fault> {
        Ok(Ordering {
            context: Context::EMPTY,
            upper: ty,
            lower: ty,
        })
    }

    pub(super) fn order_zero(&mut self, ty: Type, extra: Type) -> Result<Ordering, Fault> {
        let zero = self.types.scale(Scalar::ZERO, extra);
        Ok(Ordering {
            context: Context::EMPTY,
            upper: ty,
            lower: self.types.sum(&[ty, zero]),
        })
    }

    pub(super) fn order_factor(
        &mut self,
        left: Typing,
        right: Typing,
        alpha: Scalar,
        beta: Scalar,
    ) -> Result<Ordering, Fault> {
        same_term(Part::Witnesses, left.term, right.term)?;
        let total = self.types.scalars.add(alpha, beta);
        let parts = [
            self.types.scale(alpha, left.ty),
            self.types.scale(beta, right.ty),
        ];
        Ok(Ordering {
            context: self.contexts.union(&[left.context, right.context])?,
            upper: self.types.scale(total, left.ty),
            lower: self.types.sum(&parts),
        })
    }

    pub(super) fn order_trans(
        &mut self,
        first: Ordering,
        second: Ordering,
    ) -> Result<Ordering, Fault> {
        same_type(Part::Middle, first.lower, second.upper)?;
        let context = self.contexts.union(&[first.context, second.context])?;
        Ok(Ordering {
            context,
            upper: first.upper,
            lower: second.lower,
        })
    }

    pub(super) fn order_sum(&mut self, of: Ordering, ty: Type) -> Result<Ordering, Fault> {
        Ok(Ordering {
            upper: self.types.sum(&[of.upper, ty]),
            lower: self.types.sum(&[of.lower, ty]),
            ..of
        })
    }

    pub(super) fn order_scale(&mut self, of: Ordering, alpha: Scalar) -> Result<Ordering, Fault> {
        Ok(Ordering {
            upper: self.types.scale(alpha, of.upper),
            lower: self.types.scale(alpha, of.lower),
            ..of
        })
    }

    pub(super) fn order_arrow(
        &mut self,
        of: Ordering,
        var: Name,
        domain: Type,
    ) -> Result<Ordering, Fault> {
        let context = self.discharge(of.context, var, domain)?;
        Ok(Ordering {
            context,
            upper: self.types.arrow(domain, of.upper),
            lower: self.types.arrow(domain, of.lower),
        })
    }

    pub(super) fn order_forall(&mut self, of: Ordering, vars: &[Name]) -> Result<Ordering, Fault> {
        self.unit(Role::Generalised, of.upper)?;
        self.unit(Role::Generalised, of.lower)?;
        let scope = self.not_free_in(of.context, vars)?;
        let [upper, lower] = [of.upper, of.lower].map(|side| {
            let body = self.types.close(side, &scope);
            self.types.forall(vars, body)
        });
        Ok(Ordering { upper, lower, ..of })
    }
}
