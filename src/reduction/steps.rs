//! One step of Figure 1, at a position.

use crate::proof::{Form, Term, Workspace};
use crate::trusted::certificate::RewriteRule;
use crate::trusted::limits::descend;
use crate::trusted::scalar::Scalar;

/// One of the five contexts.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Frame {
    Scale,
    /// Into these summands, which are not all of the sum.
    Sum(Term),
    Function,
    Argument,
    Lambda,
}

/// A rule, and how it cuts a sum in two: `part` is the `t` of `t + r`, or the left copy in group F.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub rule: RewriteRule,
    pub part: Option<Term>,
}

/// The terms in a redex keep their loose indices.
#[derive(Clone, Debug)]
pub struct Redex {
    /// Innermost first.
    pub frames: Vec<Frame>,
    pub instance: Instance,
}

impl Redex {
    pub fn at_root(rule: RewriteRule, part: Option<Term>) -> Self {
        Self { frames: Vec::new(), instance: Instance { rule, part } }
    }

    pub fn within(mut self, frame: Frame) -> Self {
        self.frames.push(frame);
        self
    }
}

impl Workspace {
    /// What is left of a sum without `part`, if `part` is some but not all of it.
    pub fn rest_of(&mut self, sum: Term, part: Term) -> Option<Term> {
        let rest = self.terms.without(sum, part);
        let is_part = rest.len() + self.terms.summands(part).len() == self.terms.summands(sum).len();
        (is_part && !rest.is_empty()).then(|| self.terms.sum(&rest))
    }

    fn distribute(
        &mut self,
        sum: Term,
        part: Option<Term>,
        mut each: impl FnMut(&mut Self, Term) -> Term,
    ) -> Option<Term> {
        let halves = [part?, self.rest_of(sum, part?)?].map(|half| each(self, half));
        Some(self.terms.sum(&halves))
    }

    /// The reduct, if the whole term is a redex of this kind.
    pub fn contract(&mut self, term: Term, Instance { rule, part }: Instance) -> Option<Term> {
        use RewriteRule::*;
        let zero = self.terms.add(Form::Zero);
        match (rule, self.terms.form(term)) {
            (E1, Form::Scale(Scalar::ZERO, _)) => Some(zero),
            (E2, Form::Scale(Scalar::ONE, inner)) => Some(inner),
            (E3, Form::Scale(_, inner)) => (inner == zero).then_some(zero),
            (E4, Form::Scale(alpha, inner)) => self.as_scaled(inner).map(|(beta, body)| {
                let product = self.types.scalars_mut().mul(alpha, beta);
                self.terms.scale(product, body)
            }),
            (E5, Form::Scale(alpha, sum)) => {
                self.distribute(sum, part, |space, half| space.terms.scale(alpha, half))
            }
            (F1 | F2 | F3 | F4, _) => {
                let (left, right) = (part?, self.rest_of(term, part?)?);
                let ((alpha, t), (beta, r)) = match rule {
                    F1 => (self.as_scaled(left)?, self.as_scaled(right)?),
                    F2 => (self.as_scaled(left)?, (Scalar::ONE, right)),
                    F3 => ((Scalar::ONE, left), (Scalar::ONE, right)),
                    _ => return (right == zero).then_some(left),
                };
                let total = self.types.scalars_mut().add(alpha, beta);
                (t == r).then(|| self.terms.scale(total, t))
            }
            (B, Form::Apply(function, argument)) => match self.terms.form(function) {
                Form::Lambda(_, body) if self.terms.is_basis(argument) => {
                    Some(self.terms.beta(body, argument))
                }
                _ => None,
            },
            (A1, Form::Apply(sum, argument)) => {
                self.distribute(sum, part, |space, half| space.terms.apply(half, argument))
            }
            (A2, Form::Apply(function, sum)) => {
                self.distribute(sum, part, |space, half| space.terms.apply(function, half))
            }
            (A3 | A4, Form::Apply(function, argument)) => {
                let (alpha, inner) = self.as_scaled(if rule == A3 { function } else { argument })?;
                let applied = if rule == A3 {
                    self.terms.apply(inner, argument)
                } else {
                    self.terms.apply(function, inner)
                };
                Some(self.terms.scale(alpha, applied))
            }
            (A5, Form::Apply(operand, _)) | (A6, Form::Apply(_, operand)) => {
                (operand == zero).then_some(zero)
            }
            _ => None,
        }
    }

    pub fn as_scaled(&self, term: Term) -> Option<(Scalar, Term)> {
        if let Form::Scale(scalar, inner) = self.terms.form(term) { Some((scalar, inner)) } else { None }
    }

    /// Changes the subterm that the frames lead to.
    pub fn replace(
        &mut self,
        term: Term,
        frames: &[Frame],
        change: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Term {
        let Some((&frame, inner)) = frames.split_last() else { return change(self, term) };
        descend(|| {
            let form = match (frame, self.terms.form(term)) {
                (Frame::Scale, Form::Scale(alpha, hole)) => {
                    Form::Scale(alpha, self.replace(hole, inner, change))
                }
                (Frame::Function, Form::Apply(hole, argument)) => {
                    Form::Apply(self.replace(hole, inner, change), argument)
                }
                (Frame::Argument, Form::Apply(function, hole)) => {
                    Form::Apply(function, self.replace(hole, inner, change))
                }
                (Frame::Lambda, Form::Lambda(hint, hole)) => {
                    Form::Lambda(hint, self.replace(hole, inner, change))
                }
                (Frame::Sum(hole), _) => {
                    let mut summands = self.terms.without(term, hole);
                    summands.push(self.replace(hole, inner, change));
                    return self.terms.sum(&summands);
                }
                _ => unreachable!("the frames were found in this term"),
            };
            self.terms.add(form)
        })
    }

    pub fn step(&mut self, term: Term, redex: &Redex) -> Term {
        self.replace(term, &redex.frames, |space, found| {
            space.contract(found, redex.instance).expect("the redex was found in this term")
        })
    }

    /// The subterms where a step can happen, each with its frame. A repeated summand comes once.
    pub fn holes(&self, term: Term) -> Vec<(Frame, Term)> {
        let mut holes = match self.terms.form(term) {
            Form::Free(_) | Form::Bound(_) | Form::Zero => Vec::new(),
            Form::Lambda(_, body) => vec![(Frame::Lambda, body)],
            Form::Scale(_, inner) => vec![(Frame::Scale, inner)],
            Form::Apply(function, argument) => vec![(Frame::Function, function), (Frame::Argument, argument)],
            Form::Sum(_) => {
                self.terms.summands(term).iter().map(|&summand| (Frame::Sum(summand), summand)).collect()
            }
        };
        holes.dedup();
        holes
    }

    /// The redexes at the root, or among two summands of it. A sum is cut in the middle only.
    pub fn root_redexes(&mut self, term: Term) -> Vec<Redex> {
        use RewriteRule::*;
        let half = |space: &mut Self, sum| {
            let summands = space.terms.summands(sum);
            (summands.len() > 1).then(|| space.terms.sum(&summands[..summands.len() / 2]))
        };
        let tries = match self.terms.form(term) {
            Form::Scale(_, inner) => {
                vec![(E1, None), (E2, None), (E3, None), (E4, None), (E5, half(self, inner))]
            }
            Form::Apply(function, argument) => {
                vec![
                    (A5, None),
                    (A6, None),
                    (A3, None),
                    (A4, None),
                    (A1, half(self, function)),
                    (A2, half(self, argument)),
                    (B, None),
                ]
            }
            Form::Sum(_) => return self.factorisations(term),
            _ => Vec::new(),
        };
        let redexes = tries.into_iter().map(|(rule, part)| Redex::at_root(rule, part));
        redexes.filter(|redex| self.contract(term, redex.instance).is_some()).collect()
    }

    /// The steps of group F on a zero, or on a summand and an earlier multiple of the same term.
    fn factorisations(&mut self, sum: Term) -> Vec<Redex> {
        use RewriteRule::*;
        let (zero, mut redexes, mut seen) =
            (self.terms.add(Form::Zero), Vec::new(), hashbrown::HashMap::new());
        if let Some(rest) = self.rest_of(sum, zero) {
            redexes.push(Redex::at_root(F4, Some(rest)));
        }
        for &summand in self.terms.summands(sum).iter() {
            let body = self.as_scaled(summand).map_or(summand, |(_, body)| body);
            let Some(earlier) = seen.insert(body, summand) else { continue };
            let redex = match (earlier == body, summand == body) {
                (false, false) => Redex::at_root(F1, Some(earlier)),
                (false, true) => Redex::at_root(F2, Some(earlier)),
                (true, false) => Redex::at_root(F2, Some(summand)),
                (true, true) => Redex::at_root(F3, Some(earlier)),
            };
            let pair = self.terms.sum(&[earlier, summand]);
            redexes.push(if pair == sum { redex } else { redex.within(Frame::Sum(pair)) });
        }
        redexes
    }

    /// Redexes anywhere in a term, outermost first, `most` of them at the most.
    pub fn redexes(&mut self, term: Term, most: usize) -> Vec<Redex> {
        let mut found = self.root_redexes(term);
        for (frame, hole) in self.holes(term) {
            if found.len() < most {
                let inner = descend(|| self.redexes(hole, most - found.len()));
                found.extend(inner.into_iter().map(|redex| redex.within(frame)));
            }
        }
        found.truncate(most);
        found
    }
}
