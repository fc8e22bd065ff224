//! Finite maps as hash-consed binary tries: sums of types, sums of terms, and contexts.
//!
//! The shape of a trie depends on its keys alone, so equal maps are one node. A map with one more
//! entry shares all but one path with the old one, so a sum built step by step costs `n log n`.

use crate::trusted::limits::spend;

/// The middle of the range of keys under a node. Its lowest set bit is the range's half-width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pivot(u32);

impl Pivot {
    pub fn leaf(key: u32) -> Self {
        Self(2 * key + 1)
    }

    fn covers(self, other: Self) -> bool {
        self.0.abs_diff(other.0) < 1 << self.0.trailing_zeros()
    }

    /// The narrowest range that holds two disjoint ones.
    fn above(self, other: Self) -> Self {
        let bit = (self.0 ^ other.0).ilog2();
        Self(self.0.max(other.0) >> bit << bit)
    }
}

pub trait Trie {
    type Node: Copy;
    type Clash;

    fn pivot(&self, node: Self::Node) -> Pivot;
    /// `None` for a leaf.
    fn halves(&self, node: Self::Node) -> Option<(Self::Node, Self::Node)>;
    fn fork(&mut self, pivot: Pivot, low: Self::Node, high: Self::Node) -> Self::Node;
    /// Joins two leaves that have one key.
    fn combine(&mut self, a: Self::Node, b: Self::Node) -> Result<Self::Node, Self::Clash>;

    /// The merger of two nodes, where it is known without looking inside them.
    fn shortcut(&self, _: Self::Node, _: Self::Node) -> Option<Self::Node> {
        None
    }

    fn merge(&mut self, a: Self::Node, b: Self::Node) -> Result<Self::Node, Self::Clash> {
        if let Some(merged) = self.shortcut(a, b) {
            return Ok(merged);
        }
        let p = self.pivot(a);
        let q = self.pivot(b);
        let (pivot, low, high) = match (self.halves(a), self.halves(b)) {
            (None, None) if p == q => return self.combine(a, b),
            (Some((a0, a1)), Some((b0, b1))) if p == q => {
                (p, self.merge(a0, b0)?, self.merge(a1, b1)?)
            }
            (Some((a0, a1)), _) if p.covers(q) && q < p => (p, self.merge(a0, b)?, a1),
            (Some((a0, a1)), _) if p.covers(q) => (p, a0, self.merge(a1, b)?),
            _ if q.covers(p) => return self.merge(b, a),
            _ if p < q => (p.above(q), a, b),
            _ => (p.above(q), b, a),
        };
        Ok(self.fork(pivot, low, high))
    }

    /// Merges one node or more, half against half.
    fn merge_all(&mut self, nodes: &[Self::Node]) -> Result<Self::Node, Self::Clash> {
        if let [only] = nodes {
            return Ok(*only);
        }
        assert!(!nodes.is_empty(), "a sum has at least one summand");
        let (left, right) = nodes.split_at(nodes.len() / 2);
        let left = self.merge_all(left)?;
        let right = self.merge_all(right)?;
        self.merge(left, right)
    }

    /// The leaves, in order of their keys.
    fn leaves(&self, node: Self::Node) -> impl Iterator<Item = Self::Node> {
        let mut next = Some(node);
        let mut later = Vec::new();
        std::iter::from_fn(move || {
            spend(1);
            let mut node = next.take().or_else(|| later.pop())?;
            while let Some((low, high)) = self.halves(node) {
                later.push(high);
                node = low;
            }
            Some(node)
        })
    }
}
