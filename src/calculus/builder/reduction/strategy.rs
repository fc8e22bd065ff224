//! Finding redexes, and the order in which they are taken.
//!
//! `E1`, `E2`, group F, `A5` and `A6` come first, in that order, wherever they are. The other rules follow,
//! innermost first and from left to right, and steps under a `λ` come last. Arguments are thus
//! factorised before they are distributed over, which keeps `H (H (… x))` small.

use super::layout::{Layout, Top};
use super::steps::{Frame, Redex, as_scaled, contract, rest_of};
use crate::calculus::builder::proof::evaluate::Depth;
use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::trusted::calculus::certificate::RewriteRule::*;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pass {
    /// `E1` or `E2`, by its scalar.
    Scalar(Scalar),
    Factorisation,
    /// `A5` or `A6`, so that `0 Ω` ends.
    ZeroOperand,
    Weak,
    UnderLambda,
}

#[derive(Default)]
pub struct Strategy {
    /// The terms in which a pass has found nothing.
    exhausted: HashSet<(Term, Pass)>,
    /// The variables of the abstractions around the search, outermost first.
    bound: Vec<Name>,
}

impl Strategy {
    pub fn next(&mut self, space: &mut Workspace, layout: &Layout, depth: Depth) -> Option<Redex> {
        let passes = [
            Pass::Scalar(Scalar::ZERO),
            Pass::Scalar(Scalar::ONE),
            Pass::Factorisation,
            Pass::ZeroOperand,
            Pass::Weak,
        ]
        .into_iter()
        .chain((depth == Depth::Strong).then_some(Pass::UnderLambda));
        passes
            .into_iter()
            .find_map(|pass| self.search(space, layout, pass))
    }

    fn search(&mut self, space: &mut Workspace, layout: &Layout, pass: Pass) -> Option<Redex> {
        let term = layout.term();
        let form = space.terms.form(layout.term());
        if self.exhausted.contains(&(term, pass))
            || (pass != Pass::UnderLambda && space.terms.is_basis(term))
        {
            return None;
        }
        let shrinks = match form {
            Form::Scale(scalar, _) => pass == Pass::Scalar(scalar),
            Form::Sum(_) => pass == Pass::Factorisation,
            Form::Apply(function, argument) if pass == Pass::ZeroOperand => [function, argument]
                .map(|it| space.terms.form(it))
                .contains(&Form::Zero),
            _ => false,
        };
        if shrinks && let Some(redex) = self.at_root(space, layout).into_iter().next() {
            return Some(redex);
        }
        let inner = self.inside(space, layout, |this, space, frame, hole| match frame {
            Frame::Lambda => this.next(space, hole, Depth::Strong),
            _ => this.search(space, hole, pass),
        });
        let found = inner.or_else(|| {
            (pass == Pass::Weak).then(|| self.at_root(space, layout).into_iter().next())?
        });
        if found.is_none() {
            self.exhausted.insert((term, pass));
        }
        found
    }

    /// The first redex that `look` finds in a part of the term, from left to right.
    fn inside(
        &mut self,
        space: &mut Workspace,
        layout: &Layout,
        mut look: impl FnMut(&mut Self, &mut Workspace, Frame, &Layout) -> Option<Redex>,
    ) -> Option<Redex> {
        let outer = self.bound.len();
        let holes = match layout.top(space) {
            Top::Leaf => Vec::new(),
            Top::Lambda(name, body) => {
                self.bound.push(name);
                vec![(Frame::Lambda, body)]
            }
            Top::Scale(_, inner) => vec![(Frame::Scale, inner)],
            Top::Apply(function, argument) => {
                vec![(Frame::Function, function), (Frame::Argument, argument)]
            }
            Top::Sum => {
                let summands = layout.summands(space).into_iter();
                summands
                    .map(|summand| {
                        (
                            Frame::Sum(space.terms.close(summand.term(), &self.bound)),
                            summand,
                        )
                    })
                    .collect()
            }
        };
        let found = holes.iter().find_map(|(frame, hole)| {
            Some(descend(|| look(self, space, *frame, hole))?.within(*frame))
        });
        self.bound.truncate(outer);
        found
    }

    /// The redexes at the root, or among two summands of it. A sum is cut in the middle only.
    fn at_root(&self, space: &mut Workspace, layout: &Layout) -> Vec<Redex> {
        let half = |space: &mut Workspace, sum: &Layout| {
            let summands: Vec<_> = sum.summands(space).iter().map(Layout::term).collect();
            (summands.len() > 1).then(|| space.terms.sum(&summands[..summands.len() / 2]))
        };
        let mut redexes = match layout.top(space) {
            Top::Scale(_, inner) => Vec::from(
                [
                    (E1, None),
                    (E2, None),
                    (E3, None),
                    (E4, None),
                    (E5, half(space, &inner)),
                ]
                .map(Redex::from),
            ),
            Top::Apply(function, argument) => {
                let sums = [(A2, half(space, &argument)), (A1, half(space, &function))];
                [(A5, None), (A6, None), (A3, None), (A4, None)]
                    .into_iter()
                    .chain(sums)
                    .chain([(B, None)])
                    .map(Redex::from)
                    .collect()
            }
            Top::Sum => factorisations(space, layout),
            Top::Leaf | Top::Lambda(..) => Vec::new(),
        };
        redexes.retain(|redex| {
            !redex.frames.is_empty() || contract(space, layout.term(), redex.instance).is_some()
        });
        for Redex { frames, instance } in &mut redexes {
            let pairs = frames.iter_mut().filter_map(|frame| {
                if let Frame::Sum(pair) = frame {
                    Some(pair)
                } else {
                    None
                }
            });
            pairs
                .chain(&mut instance.part)
                .for_each(|part| *part = space.terms.close(*part, &self.bound));
        }
        redexes
    }

    /// Redexes anywhere in a term, outermost first, `most` of them at the most.
    pub fn redexes(&mut self, space: &mut Workspace, layout: &Layout, most: usize) -> Vec<Redex> {
        let mut found = self.at_root(space, layout);
        self.inside(space, layout, |this, space, frame, hole| {
            let inner = (found.len() < most).then(|| this.redexes(space, hole, most - found.len()));
            found.extend(inner.into_iter().flatten().map(|redex| redex.within(frame)));
            None
        });
        found.truncate(most);
        found
    }
}

/// The steps of group F on a zero, or on a summand and an earlier multiple of the same term.
fn factorisations(space: &mut Workspace, sum: &Layout) -> Vec<Redex> {
    let zero = space.terms.add(Form::Zero);
    let mut seen = HashMap::new();
    let mut redexes =
        Vec::from_iter(rest_of(space, sum.term(), zero).map(|rest| Redex::from((F4, Some(rest)))));
    for summand in sum.summands(space).iter().map(Layout::term) {
        let body = as_scaled(space, summand).map_or(summand, |(_, body)| body);
        let Some(earlier) = seen.insert(body, summand) else {
            continue;
        };
        let redex = Redex::from(match (earlier == body, summand == body) {
            (false, false) => (F1, Some(earlier)),
            (false, true) => (F2, Some(earlier)),
            (true, false) => (F2, Some(summand)),
            (true, true) => (F3, Some(earlier)),
        });
        let pair = space.terms.sum(&[earlier, summand]);
        redexes.push(if pair == sum.term() {
            redex
        } else {
            redex.within(Frame::Sum(pair))
        });
    }
    redexes
}
