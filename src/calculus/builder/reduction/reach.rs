//! A bounded search for a reduction from one given term to another.

use super::layout::Layout;
use super::locate::steps_between;
use super::steps::{Instance, as_scaled, contract, step};
use super::strategy::Strategy;
use crate::calculus::builder::proof::evaluate::{Depth, normal_form};
use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::trusted::calculus::certificate::RewriteRule::{self, *};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Hint;
use hashbrown::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The nodes that one search may visit, and the steps of the strategy that it follows.
const BUDGET: usize = 1_500_000;
const LONGEST: usize = 10_000;
/// A sum with more summands than this is not cut in every way.
const WIDEST: usize = 6;

pub struct Search<'s> {
    space: &'s mut Workspace,
    only: Option<RewriteRule>,
    left: usize,
    /// Whether every reduct that was met has been tried, if the search fails.
    pub is_exhaustive: bool,
    sizes: HashMap<Term, usize>,
    reducts: HashMap<Term, Vec<Term>>,
}

impl<'s> Search<'s> {
    /// By the rule `only`, or else by any.
    pub fn new(space: &'s mut Workspace, only: Option<RewriteRule>) -> Self {
        Self {
            space,
            only,
            left: BUDGET,
            is_exhaustive: true,
            sizes: HashMap::new(),
            reducts: HashMap::new(),
        }
    }

    fn afford(&mut self, nodes: usize) -> bool {
        spend(nodes.min(self.left));
        self.left = self.left.saturating_sub(nodes);
        self.left > 0
    }

    /// The terms after each step.
    pub fn path(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        let direct = if self.only.is_none() {
            self.direct(from, to)
        } else {
            None
        };
        self.left = BUDGET;
        direct.or_else(|| self.nearest_first(from, to))
    }

    fn direct(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        if from == to {
            return Some(Vec::new());
        }
        self.afford(8).then_some(())?;
        descend(|| {
            self.by_parts(from, to)
                .or_else(|| self.by_strategy(from, to))
        })
    }

    /// Each part to the like part of the target.
    fn by_parts(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        Some(
            match (self.space.terms.form(from), self.space.terms.form(to)) {
                (Form::Lambda(Hint(hint), a), Form::Lambda(_, b)) => {
                    let name = self.space.fresh(hint);
                    let [a, b] = [a, b].map(|body| self.space.terms.open(body, &[name]));
                    let inner = self
                        .direct(a, b)?
                        .into_iter()
                        .map(|body| self.space.terms.close(body, &[name]))
                        .collect::<Vec<_>>();
                    inner
                        .into_iter()
                        .map(|body| self.space.terms.add(Form::Lambda(Hint(hint), body)))
                        .collect()
                }
                (Form::Scale(alpha, a), Form::Scale(beta, b)) if alpha == beta => self
                    .direct(a, b)?
                    .into_iter()
                    .map(|inner| self.space.terms.scale(alpha, inner))
                    .collect(),
                (Form::Apply(f, a), Form::Apply(g, b)) => {
                    let functions = self.direct(f, g)?;
                    let arguments = self.direct(a, b)?;
                    let pairs = functions
                        .into_iter()
                        .map(|function| (function, a))
                        .chain(arguments.into_iter().map(|argument| (g, argument)));
                    pairs
                        .map(|(function, argument)| self.space.terms.apply(function, argument))
                        .collect()
                }
                (Form::Sum(_), Form::Sum(_)) => self.by_summands(from, to)?,
                _ => return None,
            },
        )
    }

    fn by_summands(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        let gone = self.space.terms.without(from, to);
        let mut came = self.space.terms.without(to, from);
        (!gone.is_empty() && !came.is_empty()).then_some(())?;
        let mut pairs = Vec::new();
        if gone.len() == came.len() && gone.len() <= 64 {
            for &summand in &gone {
                let value = self.value(summand);
                let Some(index) = (0..came.len())
                    .find(|&index| value.is_some() && self.value(came[index]) == value)
                else {
                    break;
                };
                pairs.push([summand, came.remove(index)]);
            }
        }
        if pairs.len() < gone.len() {
            let came = self.space.terms.without(to, from);
            pairs = vec![[&gone, &came].map(|side| self.space.terms.sum(side))];
            (pairs[0][0] != from).then_some(())?;
        }
        let mut path = Vec::new();
        let mut whole = from;
        for [part, image] in pairs {
            let rest = self.space.terms.without(whole, part);
            path.extend(
                self.direct(part, image)?
                    .into_iter()
                    .map(|part| self.space.terms.sum(&[&rest[..], &[part]].concat())),
            );
            whole = path.last().copied().unwrap_or(whole);
        }
        Some(path)
    }

    fn value(&mut self, term: Term) -> Option<Term> {
        self.afford(200)
            .then(|| normal_form(self.space, term, Depth::Strong, 2_000).ok())
            .flatten()
    }

    /// The steps of `reduce --trace`, until the target is one step away.
    fn by_strategy(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        let mut strategy = Strategy::default();
        let mut path = Vec::new();
        let mut seen = HashSet::new();
        let mut current = from;
        while current != to {
            let size = self.size(current);
            (path.len() < LONGEST
                && seen.insert(current)
                && self.afford(1 + size.min(20_000) / 16))
            .then_some(())?;
            current = match steps_between(self.space, current, to).is_empty() {
                true => strategy
                    .next(self.space, &Layout::from(current), Depth::Strong)
                    .map(|redex| step(self.space, current, &redex))?,
                false => to,
            };
            path.push(current);
        }
        Some(path)
    }

    fn size(&mut self, term: Term) -> usize {
        if let Some(&size) = self.sizes.get(&term) {
            return size;
        }
        self.afford(1);
        let size = descend(|| {
            self.space
                .terms
                .parts(term)
                .into_iter()
                .fold(1usize, |size, part| size.saturating_add(self.size(part)))
        });
        *self.sizes.entry(term).or_insert(size)
    }

    /// The distinct subterms of a term.
    fn subterms(&mut self, term: Term) -> HashSet<Term> {
        let seen = HashSet::from_iter(self.space.terms.subterms(term));
        self.afford(seen.len());
        seen
    }

    /// Tries every reduct, first those that share the most subterms with the target.
    fn nearest_first(&mut self, from: Term, to: Term) -> Option<Vec<Term>> {
        let wanted = self.subterms(to);
        let mut before = HashMap::<_, _>::from([(from, from)]);
        let mut queue = BinaryHeap::from([Reverse((0, 0, from))]);
        while let Some(Reverse((_, steps, term))) = queue.pop() {
            if term == to {
                let mut path: Vec<_> = std::iter::successors(Some(to), |term| Some(before[term]))
                    .take_while(|&term| term != from)
                    .collect();
                path.reverse();
                return Some(path);
            }
            for reduct in self.reducts(term) {
                if !self.afford(4) {
                    self.is_exhaustive = false;
                    return None;
                }
                if before.try_insert(reduct, term).is_ok() {
                    queue.push(Reverse((
                        self.subterms(reduct).symmetric_difference(&wanted).count() + steps,
                        steps + 1,
                        reduct,
                    )));
                }
            }
        }
        None
    }

    /// The ways to take some but not all of the summands of a sum.
    fn cuts(&mut self, sum: Term) -> Vec<Term> {
        let summands = self.space.terms.summands(sum);
        if summands.len() > WIDEST {
            self.is_exhaustive = false;
            let mut cuts = summands.to_vec();
            for (index, &one) in summands.iter().enumerate().take(256) {
                let body = |term| as_scaled(self.space, term).map_or(term, |(_, body)| body);
                let like = summands[..index].iter().find(|&&other| {
                    body(other) == body(one) || self.space.terms.form(other) == Form::Zero
                });
                cuts.extend(like.map(|&other| self.space.terms.sum(&[one, other])));
            }
            return cuts;
        }
        let part = |bits: usize| {
            summands
                .iter()
                .enumerate()
                .filter(|(index, _)| bits >> index & 1 == 1)
                .map(|(_, &summand)| summand)
                .collect::<Vec<_>>()
        };
        (1..(1 << summands.len()) - 1)
            .map(|bits| self.space.terms.sum(&part(bits)))
            .collect()
    }

    /// Every term that one step leads to. Loose indices stay as they are.
    fn reducts(&mut self, term: Term) -> Vec<Term> {
        if let Some(known) = self.reducts.get(&term) {
            return known.clone();
        }
        let mut found = Vec::new();
        let mut instances = Vec::new();
        let mut cutting = |this: &mut Self, rules: &[RewriteRule], sum: Term| {
            instances.extend(this.cuts(sum).into_iter().flat_map(|part| {
                rules.iter().map(move |&rule| Instance {
                    rule,
                    part: Some(part),
                })
            }));
        };
        descend(|| match self.space.terms.form(term) {
            Form::Lambda(hint, body) => found.extend(
                self.reducts(body)
                    .into_iter()
                    .map(|body| self.space.terms.add(Form::Lambda(hint, body))),
            ),
            Form::Scale(scalar, inner) => {
                cutting(self, &[E5], inner);
                found.extend(
                    self.reducts(inner)
                        .into_iter()
                        .map(|inner| self.space.terms.scale(scalar, inner)),
                );
            }
            Form::Apply(function, argument) => {
                cutting(self, &[A1], function);
                cutting(self, &[A2], argument);
                found.extend(
                    self.reducts(function)
                        .into_iter()
                        .map(|function| self.space.terms.apply(function, argument)),
                );
                found.extend(
                    self.reducts(argument)
                        .into_iter()
                        .map(|argument| self.space.terms.apply(function, argument)),
                );
            }
            Form::Sum(_) => {
                cutting(self, &[F1, F2, F3, F4], term);
                for part in self.cuts(term) {
                    let rest = self.space.terms.without(term, part);
                    let reducts = if self.afford(rest.len()) {
                        self.reducts(part)
                    } else {
                        Vec::new()
                    };
                    found.extend(
                        reducts
                            .into_iter()
                            .map(|part| self.space.terms.sum(&[&rest[..], &[part]].concat())),
                    );
                }
            }
            Form::Free(_) | Form::Bound(_) | Form::Zero => {}
        });
        instances
            .extend([E1, E2, E3, E4, B, A3, A4, A5, A6].map(|rule| Instance { rule, part: None }));
        instances.retain(|instance| self.only.is_none_or(|only| only == instance.rule));
        self.is_exhaustive &= self.afford(instances.len() + 4 * found.len());
        found.extend(
            instances
                .into_iter()
                .filter_map(|instance| contract(self.space, term, instance)),
        );
        found.sort();
        found.dedup();
        found.truncate(self.left);
        self.reducts.entry(term).or_insert(found).clone()
    }
}
