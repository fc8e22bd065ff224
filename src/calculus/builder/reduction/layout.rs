//! A term as it stands on the page: binders keep their names and summands their places.
//!
//! A step is replayed here for the reader alone. What it proves comes from `carry`.

use super::steps::{Frame, Instance, Redex};
use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::notation::{Item, ItemOf, Shape, Spelt, variant};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::HashMap;

#[derive(Clone)]
pub struct Layout(pub Spelt<ItemOf<Workspace>>);

/// The top of a layout.
pub enum Top {
    Leaf,
    /// The variable is free in the body.
    Lambda(Name, Layout),
    Apply(Layout, Layout),
    Scale(Scalar, Layout),
    Sum,
}

impl From<Term> for Layout {
    fn from(term: Term) -> Self {
        Self(Item::Term(term).into())
    }
}

impl Layout {
    pub fn term(&self) -> Term {
        let Item::Term(term) = self.0.item else {
            unreachable!("only terms are laid out")
        };
        term
    }

    fn new(term: Term, shape: Shape<Self>) -> Self {
        Self(Spelt::new(Item::Term(term), shape.map(|part| part.0)))
    }

    /// The same term, where it was written as a name.
    pub fn named(&self, space: &mut Workspace, name: Option<Name>) -> Self {
        Self(Spelt::with_name(self.0.item, self.0.shape(space), name))
    }

    pub fn lambda(space: &mut Workspace, name: Name, body: Self) -> Self {
        Self::new(
            space.terms.lambda(name, body.term()),
            Shape::Named([name].into(), body),
        )
    }

    pub fn apply(space: &mut Workspace, function: Self, argument: Self) -> Self {
        Self::new(
            space.terms.apply(function.term(), argument.term()),
            Shape::Apply(function, argument),
        )
    }

    pub fn scale(space: &mut Workspace, scalar: Scalar, inner: Self) -> Self {
        Self::new(
            space.terms.scale(scalar, inner.term()),
            Shape::Sum(vec![(Some(scalar), inner)]),
        )
    }

    pub fn sum(space: &mut Workspace, mut summands: Vec<Self>) -> Self {
        if summands.len() == 1 {
            return summands.remove(0);
        }
        let term = space
            .terms
            .sum(&summands.iter().map(Self::term).collect::<Vec<_>>());
        Self::new(
            term,
            Shape::Sum(
                summands
                    .into_iter()
                    .map(|summand| (None, summand))
                    .collect(),
            ),
        )
    }

    fn marked(self) -> Self {
        Self::new(self.term(), Shape::Marked(self))
    }

    pub fn top(&self, space: &mut Workspace) -> Top {
        if matches!(space.terms.form(self.term()), Form::Sum(_)) {
            return Top::Sum;
        }
        match self.0.shape(space).map(Self) {
            Shape::Named(names, body) => Top::Lambda(names[0], body),
            Shape::Binder(hint, body) => {
                let Workspace {
                    names,
                    terms,
                    vocabulary,
                    ..
                } = space;
                spend(vocabulary.len() / 8);
                let is_unused = |name| {
                    !terms.mentions(body.term(), name)
                        && vocabulary.iter().all(|entry| entry.0 != name)
                };
                let name = variant(names, hint, &mut 0, is_unused);
                Top::Lambda(name, terms.open(body.term(), &[name]).into())
            }
            Shape::Apply(function, argument) => Top::Apply(function, argument),
            Shape::Sum(mut parts) => match parts.remove(0) {
                (Some(scalar), inner) => Top::Scale(scalar, inner),
                (None, inner) => inner.top(space),
            },
            _ => Top::Leaf,
        }
    }

    /// From left to right. None of them is a sum.
    pub fn summands(&self, space: &mut Workspace) -> Vec<Self> {
        let mut found = Vec::new();
        let mut pending = vec![self.clone()];
        while let Some(next) = pending.pop() {
            spend(1);
            match matches!(space.terms.form(next.term()), Form::Sum(_)).then(|| next.0.shape(space))
            {
                Some(Shape::Sum(parts)) => {
                    pending.extend(parts.into_iter().rev().map(|(_, part)| Self(part)))
                }
                _ => found.push(next),
            }
        }
        found
    }

    /// The summands, each with whether it is one of `part`'s. Of equal ones, the first are.
    fn select(&self, space: &mut Workspace, part: Term) -> Vec<(bool, Self)> {
        let mut wanted: HashMap<Term, usize> = HashMap::new();
        space
            .terms
            .summands(part)
            .iter()
            .for_each(|&summand| *wanted.entry(summand).or_default() += 1);
        let take = |summand: Self| {
            (
                wanted
                    .get_mut(&summand.term())
                    .filter(|left| **left > 0)
                    .map(|left| *left -= 1)
                    .is_some(),
                summand,
            )
        };
        self.summands(space).into_iter().map(take).collect()
    }

    /// The sum of `part`'s summands, and that of the others.
    fn halves(&self, space: &mut Workspace, part: Term) -> [Self; 2] {
        let summands = self.select(space, part);
        [true, false].map(|side| {
            Self::sum(
                space,
                summands
                    .iter()
                    .filter(|(is_in, _)| *is_in == side)
                    .map(|(_, summand)| summand.clone())
                    .collect(),
            )
        })
    }

    /// Changes the part that the frames lead to. `bound` gathers the variables on the way.
    fn replace(
        &self,
        space: &mut Workspace,
        frames: &[Frame],
        bound: &mut Vec<Name>,
        change: &mut Change,
    ) -> Self {
        let Some((&frame, inner)) = frames.split_last() else {
            return change(space, self, bound);
        };
        descend(|| match (frame, self.top(space)) {
            (Frame::Scale, Top::Scale(scalar, hole)) => {
                let hole = hole.replace(space, inner, bound, change);
                Self::scale(space, scalar, hole)
            }
            (Frame::Function, Top::Apply(hole, argument)) => {
                let hole = hole.replace(space, inner, bound, change);
                Self::apply(space, hole, argument)
            }
            (Frame::Argument, Top::Apply(function, hole)) => {
                let hole = hole.replace(space, inner, bound, change);
                Self::apply(space, function, hole)
            }
            (Frame::Lambda, Top::Lambda(name, hole)) => {
                bound.push(name);
                let hole = hole.replace(space, inner, bound, change);
                Self::lambda(space, name, hole)
            }
            (Frame::Sum(part), _) => {
                let part = space.terms.open(part, bound);
                let summands = self.select(space, part);
                let own: Vec<_> = summands
                    .iter()
                    .filter(|(is_in, _)| *is_in)
                    .map(|(_, summand)| summand.clone())
                    .collect();
                let first = summands
                    .iter()
                    .position(|(is_in, _)| *is_in)
                    .expect("the part is in the sum");
                let is_scattered = !summands[first..first + own.len()]
                    .iter()
                    .all(|(is_in, _)| *is_in);
                let mut changed = Some(Self::sum(space, own).replace(space, inner, bound, change));
                // A mark leaves scattered summands where they are, and a reduct takes the place of the first.
                let marks_each =
                    is_scattered && changed.as_ref().is_some_and(|changed| changed.0.has_mark());
                let placed = summands
                    .into_iter()
                    .filter_map(|(is_in, summand)| match is_in {
                        true if marks_each => Some(summand.marked()),
                        true => changed.take(),
                        false => Some(summand),
                    });
                Self::sum(space, placed.collect())
            }
            _ => unreachable!("the frames were found in this term"),
        })
    }

    /// The term with its redex marked.
    pub fn mark(&self, space: &mut Workspace, redex: &Redex) -> Self {
        self.mark_within(space, redex, usize::MAX)
    }

    /// As [`Self::mark`], with only the `levels` innermost frames around the redex.
    pub fn mark_within(&self, space: &mut Workspace, redex: &Redex, levels: usize) -> Self {
        let (near, far) = redex.frames.split_at(levels.min(redex.frames.len()));
        let mut part = self.clone();
        let mut bound = Vec::new();
        for &frame in far.iter().rev() {
            part = match (frame, part.top(space)) {
                (Frame::Sum(summands), _) => {
                    let summands = space.terms.open(summands, &bound);
                    part.halves(space, summands)[0].clone()
                }
                (_, Top::Lambda(name, body)) => {
                    bound.push(name);
                    body
                }
                (Frame::Function, Top::Apply(inner, _))
                | (_, Top::Apply(_, inner) | Top::Scale(_, inner)) => inner,
                _ => unreachable!("the frames were found in this term"),
            };
        }
        part.replace(space, near, &mut bound, &mut |_, found, _| {
            found.clone().marked()
        })
    }

    /// The reduct, and the part of it that took the place of the redex.
    pub fn step(&self, space: &mut Workspace, redex: &Redex) -> [Self; 2] {
        let mut contractum = self.clone();
        let reduct = self.replace(
            space,
            &redex.frames,
            &mut Vec::new(),
            &mut |space, found, bound| {
                let part = redex
                    .instance
                    .part
                    .map(|part| space.terms.open(part, bound));
                contractum = found.contract(
                    space,
                    Instance {
                        part,
                        ..redex.instance
                    },
                );
                contractum.clone()
            },
        );
        [reduct, contractum]
    }

    fn unscaled(&self, space: &mut Workspace) -> (Scalar, Self) {
        let Top::Scale(scalar, inner) = self.top(space) else {
            unreachable!("the rule needs a scalar here")
        };
        (scalar, inner)
    }

    fn contract(&self, space: &mut Workspace, Instance { rule, part }: Instance) -> Self {
        use RewriteRule::*;
        let cut = || part.expect("this rule cuts a sum");
        let distribute =
            |space: &mut Workspace, sum: &Self, each: &dyn Fn(&mut Workspace, Self) -> Self| {
                let mut halves = sum.halves(space, cut());
                halves.rotate_left(usize::from(!sum.select(space, cut())[0].0));
                let halves = halves.map(|half| each(space, half));
                Self::sum(space, halves.into())
            };
        let (scalar, inner) = match (rule, self.top(space)) {
            (E1 | E3 | A5 | A6, _) => return space.terms.add(Form::Zero).into(),
            (E2, Top::Scale(_, inner)) => return inner,
            (E4, Top::Scale(alpha, inner)) => {
                let (beta, inner) = inner.unscaled(space);
                (space.types.scalars_mut().mul(alpha, beta), inner)
            }
            (E5, Top::Scale(alpha, sum)) => {
                return distribute(space, &sum, &|space, half| Self::scale(space, alpha, half));
            }
            (A1, Top::Apply(sum, argument)) => {
                return distribute(space, &sum, &|space, half| {
                    Self::apply(space, half, argument.clone())
                });
            }
            (A2, Top::Apply(function, sum)) => {
                return distribute(space, &sum, &|space, half| {
                    Self::apply(space, function.clone(), half)
                });
            }
            (A3, Top::Apply(function, argument)) => {
                let (alpha, function) = function.unscaled(space);
                (alpha, Self::apply(space, function, argument))
            }
            (A4, Top::Apply(function, argument)) => {
                let (alpha, argument) = argument.unscaled(space);
                (alpha, Self::apply(space, function, argument))
            }
            (B, Top::Apply(function, argument)) => {
                let Top::Lambda(name, body) = function.top(space) else {
                    unreachable!("B applies an abstraction")
                };
                return body.substitute(space, name, &argument, &mut HashMap::new());
            }
            _ => {
                let [left, right] = self.halves(space, cut());
                let (alpha, kept) = match rule {
                    F4 => return left,
                    F3 => (Scalar::ONE, left),
                    _ => left.unscaled(space),
                };
                let beta = if rule == F1 {
                    right.unscaled(space).0
                } else {
                    Scalar::ONE
                };
                (space.types.scalars_mut().add(alpha, beta), kept)
            }
        };
        Self::scale(space, scalar, inner)
    }

    fn substitute(
        &self,
        space: &mut Workspace,
        name: Name,
        value: &Self,
        done: &mut HashMap<Term, Self>,
    ) -> Self {
        if !space.terms.may_mention(self.term(), name) {
            return self.clone();
        }
        if let Some(image) = done.get(&self.term()) {
            return image.clone();
        }
        let image = descend(|| match self.top(space) {
            Top::Leaf if space.terms.form(self.term()) == Form::Free(name) => value.clone(),
            Top::Leaf => self.clone(),
            Top::Lambda(own, _) if own == name => self.clone(),
            Top::Lambda(mut own, mut body) => {
                if space.terms.mentions(value.term(), own) {
                    let old = own;
                    own = space.fresh(old);
                    let variable = space.terms.add(Form::Free(own)).into();
                    body = body.substitute(space, old, &variable, &mut HashMap::new());
                }
                let body = body.substitute(space, name, value, done);
                Self::lambda(space, own, body)
            }
            Top::Apply(function, argument) => {
                let [function, argument] =
                    [function, argument].map(|part| part.substitute(space, name, value, done));
                Self::apply(space, function, argument)
            }
            Top::Scale(scalar, inner) => {
                let inner = inner.substitute(space, name, value, done);
                Self::scale(space, scalar, inner)
            }
            Top::Sum => {
                let summands = self
                    .summands(space)
                    .iter()
                    .map(|summand| summand.substitute(space, name, value, done))
                    .collect();
                Self::sum(space, summands)
            }
        });
        // What did not change keeps the name that it was written with.
        let image = if image.term() == self.term() {
            self.clone()
        } else {
            image
        };
        done.insert(self.term(), image.clone());
        image
    }
}

type Change<'c> = dyn FnMut(&mut Workspace, &Layout, &[Name]) -> Layout + 'c;
