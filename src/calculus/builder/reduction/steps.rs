//! One step of Figure 1, at a position.

use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use hashbrown::HashSet;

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

impl From<(RewriteRule, Option<Term>)> for Redex {
    /// At the root.
    fn from((rule, part): (RewriteRule, Option<Term>)) -> Self {
        Self {
            frames: Vec::new(),
            instance: Instance { rule, part },
        }
    }
}

impl Redex {
    pub fn within(mut self, frame: Frame) -> Self {
        self.frames.push(frame);
        self
    }
}

/// What is left of a sum without `part`, if `part` is some but not all of it.
pub fn rest_of(space: &mut Workspace, sum: Term, part: Term) -> Option<Term> {
    let rest = space.terms.without(sum, part);
    let is_part = rest.len() + space.terms.summands(part).len() == space.terms.summands(sum).len();
    (is_part && !rest.is_empty()).then(|| space.terms.sum(&rest))
}

fn distribute(
    space: &mut Workspace,
    sum: Term,
    part: Option<Term>,
    mut each: impl FnMut(&mut Workspace, Term) -> Term,
) -> Option<Term> {
    let halves = [part?, rest_of(space, sum, part?)?].map(|half| each(space, half));
    Some(space.terms.sum(&halves))
}

/// The reduct, if the whole term is a redex of this kind.
pub fn contract(
    space: &mut Workspace,
    term: Term,
    Instance { rule, part }: Instance,
) -> Option<Term> {
    use RewriteRule::*;
    let zero = space.terms.add(Form::Zero);
    match (rule, space.terms.form(term)) {
        (E1, Form::Scale(Scalar::ZERO, _)) => Some(zero),
        (E2, Form::Scale(Scalar::ONE, inner)) => Some(inner),
        (E3, Form::Scale(_, inner)) => (inner == zero).then_some(zero),
        (E4, Form::Scale(alpha, inner)) => as_scaled(space, inner).map(|(beta, body)| {
            let product = space.types.scalars_mut().mul(alpha, beta);
            space.terms.scale(product, body)
        }),
        (E5, Form::Scale(alpha, sum)) => distribute(space, sum, part, |space, half| {
            space.terms.scale(alpha, half)
        }),
        (F1 | F2 | F3 | F4, _) => {
            let left = part?;
            let right = rest_of(space, term, part?)?;
            let ((alpha, t), (beta, r)) = match rule {
                F1 => (as_scaled(space, left)?, as_scaled(space, right)?),
                F2 => (as_scaled(space, left)?, (Scalar::ONE, right)),
                F3 => ((Scalar::ONE, left), (Scalar::ONE, right)),
                _ => return (right == zero).then_some(left),
            };
            let total = space.types.scalars_mut().add(alpha, beta);
            (t == r).then(|| space.terms.scale(total, t))
        }
        (B, Form::Apply(function, argument)) => match space.terms.form(function) {
            Form::Lambda(_, body) if space.terms.is_basis(argument) => {
                Some(space.terms.beta(body, argument))
            }
            _ => None,
        },
        (A1, Form::Apply(sum, argument)) => distribute(space, sum, part, |space, half| {
            space.terms.apply(half, argument)
        }),
        (A2, Form::Apply(function, sum)) => distribute(space, sum, part, |space, half| {
            space.terms.apply(function, half)
        }),
        (A3 | A4, Form::Apply(function, argument)) => {
            let (alpha, inner) = as_scaled(space, if rule == A3 { function } else { argument })?;
            let applied = if rule == A3 {
                space.terms.apply(inner, argument)
            } else {
                space.terms.apply(function, inner)
            };
            Some(space.terms.scale(alpha, applied))
        }
        (A5, Form::Apply(operand, _)) | (A6, Form::Apply(_, operand)) => {
            (operand == zero).then_some(zero)
        }
        _ => None,
    }
}

pub fn as_scaled(space: &Workspace, term: Term) -> Option<(Scalar, Term)> {
    if let Form::Scale(scalar, inner) = space.terms.form(term) {
        Some((scalar, inner))
    } else {
        None
    }
}

/// Changes the subterm that the frames lead to.
pub fn replace(
    space: &mut Workspace,
    term: Term,
    frames: &[Frame],
    change: impl FnOnce(&mut Workspace, Term) -> Term,
) -> Term {
    let Some((&frame, inner)) = frames.split_last() else {
        return change(space, term);
    };
    descend(|| {
        let form = match (frame, space.terms.form(term)) {
            (Frame::Scale, Form::Scale(alpha, hole)) => {
                Form::Scale(alpha, replace(space, hole, inner, change))
            }
            (Frame::Function, Form::Apply(hole, argument)) => {
                Form::Apply(replace(space, hole, inner, change), argument)
            }
            (Frame::Argument, Form::Apply(function, hole)) => {
                Form::Apply(function, replace(space, hole, inner, change))
            }
            (Frame::Lambda, Form::Lambda(hint, hole)) => {
                Form::Lambda(hint, replace(space, hole, inner, change))
            }
            (Frame::Sum(hole), _) => {
                let mut summands = space.terms.without(term, hole);
                summands.push(replace(space, hole, inner, change));
                return space.terms.sum(&summands);
            }
            _ => unreachable!("the frames were found in this term"),
        };
        space.terms.add(form)
    })
}

pub fn step(space: &mut Workspace, term: Term, redex: &Redex) -> Term {
    replace(space, term, &redex.frames, |space, found| {
        contract(space, found, redex.instance).expect("the redex was found in this term")
    })
}

/// Whether any rule applies anywhere in the term, under a `λ` too.
pub fn has_redex(space: &Workspace, term: Term) -> bool {
    let is_combination = |term| {
        matches!(
            space.terms.form(term),
            Form::Zero | Form::Scale(..) | Form::Sum(_)
        )
    };
    let mut seen = HashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        spend(1);
        let (is_redex, parts) = match space.terms.form(term) {
            _ if !seen.insert(term) => continue,
            Form::Free(_) | Form::Bound(_) | Form::Zero => continue,
            Form::Lambda(_, body) => (false, vec![body]),
            Form::Scale(scalar, inner) => (
                scalar == Scalar::ZERO || scalar == Scalar::ONE || is_combination(inner),
                vec![inner],
            ),
            Form::Apply(function, argument) => {
                let is_beta = matches!(space.terms.form(function), Form::Lambda(..))
                    && space.terms.is_basis(argument);
                (
                    is_beta || is_combination(function) || is_combination(argument),
                    vec![function, argument],
                )
            }
            Form::Sum(summands) => {
                let bodies: HashSet<Term> = summands
                    .iter()
                    .map(|&summand| as_scaled(space, summand).map_or(summand, |(_, body)| body))
                    .collect();
                (
                    bodies.len() < summands.len()
                        || summands
                            .iter()
                            .any(|&summand| space.terms.form(summand) == Form::Zero),
                    summands.to_vec(),
                )
            }
        };
        if is_redex {
            return true;
        }
        pending.extend(parts);
    }
    false
}
