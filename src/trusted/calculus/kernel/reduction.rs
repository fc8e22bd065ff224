//! The reduction rules and contexts of Figure 1, modulo associativity and commutativity.

use super::binding::{Binding, Scope};
use super::{Fault, Kernel, Reduction, Term, TermNode};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;

impl Kernel {
    pub(super) fn rewrite(
        &mut self,
        rule: RewriteRule,
        from: Term,
        to: Term,
    ) -> Result<Reduction, Fault> {
        use RewriteRule::*;
        // One side of each rule determines the other, so nothing is searched for.
        let (holds, reduct) = match rule {
            E5 | F2 | F3 | F4 | A1 | A2 => (self.expand(rule, to) == Some(from), None),
            E1 | E2 | E3 | E4 | F1 | B | A3 | A4 | A5 | A6 => {
                let reduct = self.contract(rule, from);
                (reduct == Some(to), reduct)
            }
        };
        if holds {
            Ok(Reduction {
                from,
                to,
                rule: Some(rule),
            })
        } else {
            Err(Fault::NotAnInstance {
                rule,
                from,
                to,
                reduct,
            })
        }
    }

    /// The right side of a rule, from its left side.
    fn contract(&mut self, rule: RewriteRule, from: Term) -> Option<Term> {
        use {RewriteRule::*, TermNode::*};
        let terms = &mut self.terms;
        let scalars = &mut self.types.scalars;
        Some(match (rule, terms.node(from)) {
            (E1, Scale(Scalar::ZERO, _)) => terms.zero(),
            (E2, Scale(Scalar::ONE, t)) => t,
            (_, Scale(alpha, inner)) => match (rule, terms.node(inner)) {
                (E3, Zero) => inner,
                (E4, Scale(beta, t)) => terms.scale(scalars.mul(alpha, beta), t),
                _ => return None,
            },
            (_, Apply(function, argument)) => {
                match (rule, terms.node(function), terms.node(argument)) {
                    (B, Lambda(_, body), Free(_) | Lambda(..)) => terms.open(body, &[argument]),
                    (A3, Scale(alpha, t), _) => {
                        let inner = terms.apply(t, argument);
                        terms.scale(alpha, inner)
                    }
                    (A4, _, Scale(alpha, r)) => {
                        let inner = terms.apply(function, r);
                        terms.scale(alpha, inner)
                    }
                    (A5, Zero, _) | (A6, _, Zero) => terms.zero(),
                    _ => return None,
                }
            }
            _ => {
                let (left, right) = terms.two_summands(from)?;
                match (rule, terms.node(left), terms.node(right)) {
                    (F1, Scale(alpha, t), Scale(beta, r)) if t == r => {
                        terms.scale(scalars.add(alpha, beta), t)
                    }
                    _ => return None,
                }
            }
        })
    }

    /// The left side of a rule, from its right side.
    fn expand(&mut self, rule: RewriteRule, to: Term) -> Option<Term> {
        use {RewriteRule::*, TermNode::*};
        let terms = &mut self.terms;
        let scalars = &mut self.types.scalars;
        Some(match (rule, terms.node(to)) {
            (F2, Scale(total, t)) => {
                let scaled = terms.scale(scalars.sub(total, Scalar::ONE), t);
                terms.sum(&[scaled, t])
            }
            (F3, Scale(total, t)) if total == scalars.add(Scalar::ONE, Scalar::ONE) => {
                terms.sum(&[t, t])
            }
            (F4, _) => {
                let zero = terms.zero();
                terms.sum(&[to, zero])
            }
            _ => {
                let (left, right) = terms.two_summands(to)?;
                match (rule, terms.node(left), terms.node(right)) {
                    (E5, Scale(alpha, t), Scale(beta, r)) if alpha == beta => {
                        let sum = terms.sum(&[t, r]);
                        terms.scale(alpha, sum)
                    }
                    (A1, Apply(t, u), Apply(r, v)) if u == v => {
                        let sum = terms.sum(&[t, r]);
                        terms.apply(sum, u)
                    }
                    (A2, Apply(t, r), Apply(s, u)) if t == s => {
                        let sum = terms.sum(&[r, u]);
                        terms.apply(t, sum)
                    }
                    _ => return None,
                }
            }
        })
    }

    pub(super) fn in_scale(&mut self, of: Reduction, alpha: Scalar) -> Reduction {
        of.inside(|hole| self.terms.scale(alpha, hole))
    }

    pub(super) fn in_sum(&mut self, of: Reduction, other: Term) -> Reduction {
        of.inside(|hole| self.terms.sum(&[other, hole]))
    }

    pub(super) fn in_fun(&mut self, of: Reduction, argument: Term) -> Reduction {
        of.inside(|hole| self.terms.apply(hole, argument))
    }

    pub(super) fn in_arg(&mut self, of: Reduction, function: Term) -> Reduction {
        of.inside(|hole| self.terms.apply(function, hole))
    }

    pub(super) fn in_lambda(&mut self, of: Reduction, var: Name) -> Reduction {
        of.inside(|hole| {
            let body = self.terms.close(hole, &Scope::of(&[var]));
            self.terms.lambda(var, body)
        })
    }
}

impl Reduction {
    fn inside(self, mut context: impl FnMut(Term) -> Term) -> Self {
        Self {
            from: context(self.from),
            to: context(self.to),
            rule: self.rule,
        }
    }
}
