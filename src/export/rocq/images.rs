//! Substitution into normal forms, with a line for each fact that `theory/Checker/Images.v` needs.
//!
//! A normal form has its summands merged and in the order of the table, so equivalent nodes have one.

use super::nodes::{ABSENT, Kind, Label, Line, NodeId, Table, UNCHANGED, line};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use dashu_int::UBig;
use hashbrown::HashMap;
use std::collections::BTreeMap;

pub struct Images {
    pub table: Table,
    known: HashMap<(NodeId, NodeId), NodeId>,
    pub lines: Vec<Line>,
}

/// What stands before a summand: a scalar in a type, and a number of copies in a term.
pub trait Weight: Clone {
    const UNITY: Self;
    const JOIN: Label;
    fn of(label: Label) -> Option<Self>;
    /// `None` for unity.
    fn label(self) -> Option<Label>;
    fn plus(self, other: Self, table: &mut Table) -> Self;
    fn times(self, other: Self, table: &mut Table) -> Self;
}

impl Weight for Scalar {
    const UNITY: Self = Self::ONE;
    const JOIN: Label = Label::Plus;

    fn of(label: Label) -> Option<Self> {
        if let Label::Scale(scalar) = label {
            Some(scalar)
        } else {
            None
        }
    }

    fn label(self) -> Option<Label> {
        (self != Self::ONE).then_some(Label::Scale(self))
    }

    fn plus(self, other: Self, table: &mut Table) -> Self {
        table.scalars.add(self, other)
    }

    fn times(self, other: Self, table: &mut Table) -> Self {
        table.scalars.mul(self, other)
    }
}

impl Weight for UBig {
    const UNITY: Self = Self::ONE;
    const JOIN: Label = Label::Sum;

    fn of(label: Label) -> Option<Self> {
        if let Label::Copies(count) = label {
            Some(count)
        } else {
            None
        }
    }

    fn label(self) -> Option<Label> {
        (self != Self::ONE).then_some(Label::Copies(self))
    }

    fn plus(self, other: Self, _: &mut Table) -> Self {
        self + other
    }

    fn times(self, other: Self, _: &mut Table) -> Self {
        self * other
    }
}

enum Destination {
    Variable(u32),
    NodeId(NodeId),
}

impl Images {
    pub fn new(table: Table) -> Self {
        Self {
            table,
            known: HashMap::new(),
            lines: Vec::new(),
        }
    }

    pub fn normal(&mut self, node: NodeId) -> NodeId {
        self.image(UNCHANGED, node)
    }

    /// Unless the substitution is `UNCHANGED`, the node must be normal, and so must all that it pushes.
    pub fn image(&mut self, mapping: NodeId, node: NodeId) -> NodeId {
        if node == ABSENT || (mapping != UNCHANGED && self.table.is_closed(node)) {
            return node;
        }
        if let Some(&known) = self.known.get(&(mapping, node)) {
            return known;
        }
        let (label, left, right) = self.table.get(node);
        let lifted = label
            .binder()
            .filter(|_| mapping != UNCHANGED)
            .map_or(mapping, |kind| {
                let shift = self.table.over(Label::Shift(kind), mapping);
                let zero = self.table.leaf(Label::Var(kind, 0));
                self.table.add(Label::Push(kind), shift, zero)
            });
        let image = descend(|| match label {
            Label::Var(kind, index) => match self.look(mapping, kind, index) {
                Destination::Variable(index) => self.table.leaf(Label::Var(kind, index)),
                Destination::NodeId(node) => node,
            },
            Label::Sum | Label::Copies(_) => self.by_summands::<UBig>(mapping, node),
            Label::Plus | Label::Scale(_) => self.by_summands::<Scalar>(mapping, node),
            label => {
                let left = self.image(lifted, left);
                let right = self.image(mapping, right);
                self.table.add(label, left, right)
            }
        });
        if mapping != UNCHANGED || image != node {
            self.lines
                .push(line([mapping.0, node.0, image.0, lifted.0]));
        }
        self.known.insert((mapping, node), image);
        image
    }

    fn look(&mut self, mapping: NodeId, kind: Kind, index: u32) -> Destination {
        let (label, rest, pushed) = self.table.get(mapping);
        descend(|| match label {
            Label::Identity => Destination::Variable(index),
            Label::Shift(own) => match self.look(rest, kind, index) {
                Destination::Variable(index) => {
                    Destination::Variable(index + u32::from(own == kind))
                }
                Destination::NodeId(node) => {
                    let shift = self.table.over(Label::Shift(own), UNCHANGED);
                    Destination::NodeId(self.image(shift, node))
                }
            },
            Label::Push(own) if own == kind && index > 0 => self.look(rest, kind, index - 1),
            Label::Push(own) if own == kind && self.table.get(pushed).0 == Label::Var(kind, 0) => {
                Destination::Variable(0)
            }
            Label::Push(own) if own == kind => Destination::NodeId(pushed),
            Label::Set(own, [from, to]) if (own, from) == (kind, index) => {
                Destination::Variable(to)
            }
            _ => self.look(rest, kind, index),
        })
    }

    /// The summands of a sum, down to the parts at which `stops` says to stop.
    fn leaves<W: Weight>(
        &mut self,
        node: NodeId,
        stops: impl Fn(&Self, NodeId) -> bool,
    ) -> Vec<(W, NodeId)> {
        let mut found = Vec::new();
        let mut pending = vec![(W::UNITY, node)];
        while let Some((weight, node)) = pending.pop() {
            spend(2);
            let (label, left, right) = self.table.get(node);
            match (stops(self, node), label == W::JOIN, W::of(label)) {
                (false, true, _) => pending.extend([(weight.clone(), right), (weight, left)]),
                (false, _, Some(own)) => pending.push((weight.times(own, &mut self.table), left)),
                _ => found.push((weight, node)),
            }
        }
        found
    }

    /// Those of a normal node.
    pub fn summands<W: Weight>(&mut self, node: NodeId) -> Vec<(W, NodeId)> {
        self.leaves(node, |_, _| false)
    }

    /// The normal form of a combination of normal nodes, one at least.
    pub fn combination<W: Weight>(&mut self, parts: Vec<(W, NodeId)>) -> NodeId {
        let mut merged = BTreeMap::<NodeId, W>::new();
        for (outer, part) in parts {
            for (inner, atom) in self.summands::<W>(part) {
                let weight = outer.clone().times(inner, &mut self.table);
                let total = merged
                    .remove(&atom)
                    .into_iter()
                    .fold(weight, |a, b| a.plus(b, &mut self.table));
                merged.insert(atom, total);
            }
        }
        let entries: Vec<_> = merged
            .into_iter()
            .map(|(atom, weight)| {
                weight
                    .label()
                    .map_or(atom, |label| self.table.over(label, atom))
            })
            .collect();
        entries
            .into_iter()
            .rev()
            .reduce(|rest, entry| self.table.add(W::JOIN, entry, rest))
            .expect("a sum has a summand")
    }

    /// A part that a sum has twice gets a fact of its own, so that no walk unfolds what is shared.
    fn by_summands<W: Weight>(&mut self, mapping: NodeId, node: NodeId) -> NodeId {
        let mut is_shared = HashMap::new();
        let mut pending = vec![node];
        while let Some(part) = pending.pop() {
            spend(2);
            let (label, left, right) = self.table.get(part);
            let is_sum = label == W::JOIN || W::of(label).is_some();
            if is_sum
                && !self.known.contains_key(&(mapping, part))
                && !*is_shared
                    .entry(part)
                    .and_modify(|it| *it = true)
                    .or_insert(false)
            {
                pending.extend([left, right]);
            }
        }
        let leaves = self.leaves::<W>(node, |_, part| is_shared.get(&part) != Some(&false));
        let images = leaves
            .into_iter()
            .map(|(weight, part)| (weight, self.image(mapping, part)))
            .collect();
        self.combination(images)
    }
}
