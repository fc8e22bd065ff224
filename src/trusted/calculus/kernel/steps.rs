//! From a step as written to the function of its rule.

use super::confirm::same_type;
use super::{
    Audit, Fault, Judgement, JudgementKind, Kernel, Ordering, Parsed, Part, Reduction, Typing,
};
use crate::trusted::calculus::certificate::{Rule, Step};
use crate::trusted::directory::Directory;
use crate::trusted::intern::append;

/// The steps checked so far. A step enters only once it is checked, so none can cite itself.
#[derive(Default)]
pub struct Steps {
    ids: Directory,
    pub conclusions: Vec<Judgement>,
}

/// Defines the lookup of a premise of one kind.
macro_rules! premise {
    ($name:ident, $kind:ident) => {
        fn $name(&self, id: &str) -> Result<$kind, Fault> {
            match self.get(id)? {
                Judgement::$kind(premise) => Ok(premise),
                other => Err(Fault::PremiseOfOtherKind {
                    id: id.to_owned(),
                    found: other.kind(),
                    needed: JudgementKind::$kind,
                }),
            }
        }
    };
}

impl Steps {
    pub fn position(&self, id: &str) -> Option<usize> {
        self.ids.find(id).map(|position| position as usize)
    }

    pub(super) fn get(&self, id: &str) -> Result<Judgement, Fault> {
        self.position(id)
            .map(|position| self.conclusions[position])
            .ok_or_else(|| Fault::UnknownStep(id.to_owned()))
    }

    premise!(typing, Typing);
    premise!(ordering, Ordering);
    premise!(reduction, Reduction);
    premise!(audit, Audit);

    pub fn check(
        &mut self,
        kernel: &mut Kernel,
        step: &Step,
        parsed: Option<&Parsed>,
    ) -> Result<(), Fault> {
        let mut conclusion = self.conclude(kernel, &step.by)?;
        if let Some(shows) = &step.shows {
            let stated = kernel.read_judgement(shows, parsed)?;
            conclusion = kernel.confirm(conclusion, stated)?;
        }
        if self.ids.find(&step.id).is_some() {
            return Err(Fault::Duplicate);
        }
        self.ids.insert(&step.id);
        append(&mut self.conclusions, conclusion);
        Ok(())
    }

    fn conclude(&self, k: &mut Kernel, rule: &Rule) -> Result<Judgement, Fault> {
        use Judgement::{Audit, Equivalence, Ordering, Reduction, Typing};
        Ok(match rule {
            Rule::Ax { var, r#type } => {
                let var = k.read_term_variable(var)?;
                let ty = k.read_type(r#type)?;
                Typing(k.ax(var, ty)?)
            }
            Rule::ZeroI { of } => Typing(k.zero_i(self.typing(of)?)?),
            Rule::ArrowI { of, var, r#type } => {
                let of = self.typing(of)?;
                let var = k.read_term_variable(var)?;
                let ty = k.read_type(r#type)?;
                Typing(k.arrow_i(of, var, ty)?)
            }
            Rule::ArrowE { fun, arg, with } => {
                let fun = self.typing(fun)?;
                let arg = self.typing(arg)?;
                let with = with
                    .iter()
                    .map(|(beta, types)| Ok((k.read_scalar(beta)?, k.read_types(types)?)));
                let with = with.collect::<Result<_, Fault>>()?;
                Typing(k.arrow_e(fun, arg, with)?)
            }
            Rule::ForallI { of, vars } => {
                let of = self.typing(of)?;
                let vars = k.read_type_variables(vars)?;
                Typing(k.forall_i(of, &vars)?)
            }
            Rule::ForallE { of, types } => {
                let of = self.typing(of)?;
                let types = k.read_types(types)?;
                Typing(k.forall_e(of, &types)?)
            }
            Rule::ScaleI { of, scalar } => {
                let of = self.typing(of)?;
                let alpha = k.read_scalar(scalar)?;
                Typing(k.scale_i(of, alpha)?)
            }
            Rule::SumI { left, right } => Typing(k.sum_i(self.typing(left)?, self.typing(right)?)?),
            Rule::Equiv { of } => Typing(self.typing(of)?),
            Rule::Module { left, right } => {
                let left = k.read_type(left)?;
                let right = k.read_type(right)?;
                same_type(Part::Sides, left, right)?;
                Equivalence(left, right)
            }
            Rule::OrderRefl { r#type } => {
                let ty = k.read_type(r#type)?;
                Ordering(k.order_refl(ty)?)
            }
            Rule::OrderZero { r#type, extra } => {
                let ty = k.read_type(r#type)?;
                let extra = k.read_type(extra)?;
                Ordering(k.order_zero(ty, extra)?)
            }
            Rule::OrderFactor {
                left,
                right,
                alpha,
                beta,
            } => {
                let left = self.typing(left)?;
                let right = self.typing(right)?;
                let alpha = k.read_scalar(alpha)?;
                let beta = k.read_scalar(beta)?;
                Ordering(k.order_factor(left, right, alpha, beta)?)
            }
            Rule::OrderTrans { first, second } => {
                Ordering(k.order_trans(self.ordering(first)?, self.ordering(second)?)?)
            }
            Rule::OrderSum { of, r#type } => {
                let of = self.ordering(of)?;
                let ty = k.read_type(r#type)?;
                Ordering(k.order_sum(of, ty)?)
            }
            Rule::OrderScale { of, scalar } => {
                let of = self.ordering(of)?;
                let alpha = k.read_scalar(scalar)?;
                Ordering(k.order_scale(of, alpha)?)
            }
            Rule::OrderArrow { of, var, r#type } => {
                let of = self.ordering(of)?;
                let var = k.read_term_variable(var)?;
                let ty = k.read_type(r#type)?;
                Ordering(k.order_arrow(of, var, ty)?)
            }
            Rule::OrderForall { of, vars } => {
                let of = self.ordering(of)?;
                let vars = k.read_type_variables(vars)?;
                Ordering(k.order_forall(of, &vars)?)
            }
            Rule::Rewrite { rule, from, to } => {
                let from = k.read_term(from)?;
                let to = k.read_term(to)?;
                Reduction(k.rewrite(*rule, from, to)?)
            }
            Rule::InScale { of, scalar } => {
                let of = self.reduction(of)?;
                let alpha = k.read_scalar(scalar)?;
                Reduction(k.in_scale(of, alpha))
            }
            Rule::InSum { of, term } => {
                let of = self.reduction(of)?;
                let other = k.read_term(term)?;
                Reduction(k.in_sum(of, other))
            }
            Rule::InFun { of, arg } => {
                let of = self.reduction(of)?;
                let argument = k.read_term(arg)?;
                Reduction(k.in_fun(of, argument))
            }
            Rule::InArg { of, fun } => {
                let of = self.reduction(of)?;
                let function = k.read_term(fun)?;
                Reduction(k.in_arg(of, function))
            }
            Rule::InLambda { of, var } => {
                let of = self.reduction(of)?;
                let var = k.read_term_variable(var)?;
                Reduction(k.in_lambda(of, var))
            }
            Rule::Keeps {
                before,
                step,
                after,
            } => Audit(k.keeps(
                self.typing(before)?,
                self.reduction(step)?,
                self.typing(after)?,
            )?),
            Rule::Refines {
                before,
                step,
                after,
                again,
                order,
            } => {
                let before = self.typing(before)?;
                let step = self.reduction(step)?;
                let after = self.typing(after)?;
                Audit(k.refines(
                    before,
                    step,
                    after,
                    self.typing(again)?,
                    self.ordering(order)?,
                )?)
            }
            Rule::Then { first, second } => Audit(k.then(self.audit(first)?, self.audit(second)?)?),
        })
    }
}
