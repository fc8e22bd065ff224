//! Full binary trees of scalars, hash-consed, so that equal trees are one index.

use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::intern::Interner;
use crate::trusted::limits::{descend, spend};
use dashu_int::UBig;
use hashbrown::HashMap;

/// A path from the root, which is the highest qubit.
pub type Bits = Vec<bool>;

pub fn bit_at(path: &[bool], level: usize) -> bool {
    path[path.len() - 1 - level]
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tree(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum StateNode {
    Leaf(Scalar),
    /// For bit 0, and for bit 1.
    Fork([Tree; 2]),
}

#[derive(Default)]
pub struct Forest {
    nodes: Interner<StateNode>,
    /// The tree of zeros of each height so far.
    zeros: Vec<Tree>,
}

impl Forest {
    pub fn node(&self, tree: Tree) -> StateNode {
        self.nodes[tree.0]
    }

    pub fn add(&mut self, node: StateNode) -> Tree {
        Tree(self.nodes.intern(node))
    }

    pub fn zero(&mut self, height: usize) -> Tree {
        while self.zeros.len() <= height {
            let next = self.add(
                self.zeros
                    .last()
                    .map_or(StateNode::Leaf(Scalar::ZERO), |&below| {
                        StateNode::Fork([below; 2])
                    }),
            );
            self.zeros.push(next);
        }
        self.zeros[height]
    }

    /// The tree with `value` at the end of each of these paths, and zeros elsewhere.
    pub fn sparse(&mut self, height: usize, paths: &[&[bool]], value: Scalar) -> Tree {
        if paths.is_empty() {
            return self.zero(height);
        }
        let half = |bit| {
            let rests: Vec<_> = paths
                .iter()
                .filter_map(|path| path.strip_prefix(&[bit]))
                .collect();
            descend(|| self.sparse(height - 1, &rests, value))
        };
        let node = if height == 0 {
            StateNode::Leaf(value)
        } else {
            StateNode::Fork([false, true].map(half))
        };
        self.add(node)
    }

    /// `value` times a projection: the identity on each slot that holds a qubit, and `|0⟩⟨0|` on the others.
    /// Each slot has two levels, its row above its column.
    pub fn diagonal(&mut self, holds_qubit: &[bool], value: Scalar) -> Tree {
        let mut inner = self.add(StateNode::Leaf(value));
        for (below, &is_qubit) in holds_qubit.iter().enumerate() {
            let zero = self.zero(2 * below);
            let last = if is_qubit { inner } else { zero };
            let rows = [[inner, zero], [zero, last]].map(|row| self.add(StateNode::Fork(row)));
            inner = self.add(StateNode::Fork(rows));
        }
        inner
    }

    /// Changes the halves of each subtree at this depth.
    fn at_depth(
        &mut self,
        tree: Tree,
        depth: usize,
        change: &dyn Fn(&mut Self, [Tree; 2]) -> [Tree; 2],
        known: &mut HashMap<Tree, Tree>,
    ) -> Tree {
        spend(2);
        let (StateNode::Fork(halves), None) = (self.node(tree), known.get(&tree)) else {
            return known.get(&tree).copied().unwrap_or(tree);
        };
        let halves = match depth {
            0 => change(self, halves),
            _ => halves.map(|half| descend(|| self.at_depth(half, depth - 1, change, known))),
        };
        *known
            .entry(tree)
            .or_insert(self.add(StateNode::Fork(halves)))
    }

    /// The tree with zeros wherever the bit of a level is not this one.
    pub fn where_bit_is(&mut self, tree: Tree, height: usize, level: usize, bit: bool) -> Tree {
        let zero = self.zero(level);
        let keep =
            |_: &mut Self, [low, high]: [Tree; 2]| if bit { [zero, high] } else { [low, zero] };
        self.at_depth(tree, height - 1 - level, &keep, &mut HashMap::new())
    }

    /// The tree with zeros wherever the bits of two different levels differ.
    pub fn where_bits_agree(&mut self, tree: Tree, height: usize, [a, b]: [usize; 2]) -> Tree {
        let [lower, upper] = [a.min(b), a.max(b)];
        let keep = |forest: &mut Self, halves: [Tree; 2]| {
            [0, 1].map(|bit| forest.where_bit_is(halves[bit], upper, lower, bit == 1))
        };
        self.at_depth(tree, height - 1 - upper, &keep, &mut HashMap::new())
    }

    /// The leaf at the end of a path. One that stops short goes on with zeros.
    pub fn entry(&self, mut tree: Tree, path: &[bool]) -> Scalar {
        let mut bits = path.iter();
        loop {
            spend(1);
            match self.node(tree) {
                StateNode::Leaf(value) => return value,
                StateNode::Fork(halves) => tree = halves[usize::from(bits.next() == Some(&true))],
            }
        }
    }

    /// The first paths, `most` at the most, at whose ends two trees of one height differ.
    pub fn differences(&self, trees: [Tree; 2], most: usize) -> Vec<Bits> {
        let mut found = Vec::new();
        let mut path = Vec::new();
        let mut pending = vec![(trees, 0, None)];
        while let Some((trees, depth, bit)) = pending.pop().filter(|_| found.len() < most) {
            spend(2);
            path.truncate(depth);
            path.extend(bit);
            match trees.map(|tree| self.node(tree)) {
                [a, b] if a == b => {}
                [StateNode::Fork(a), StateNode::Fork(b)] => pending
                    .extend([1, 0].map(|half| ([a[half], b[half]], path.len(), Some(half == 1)))),
                _ => found.push(path.clone()),
            }
        }
        found
    }

    /// How many leaves are not zero.
    pub fn support(&self, tree: Tree) -> UBig {
        // A node comes after its halves.
        let mut counts: Vec<UBig> = Vec::new();
        for index in 0..=tree.0 {
            spend(2);
            counts.push(match self.node(Tree(index)) {
                StateNode::Leaf(value) => u8::from(value != Scalar::ZERO).into(),
                StateNode::Fork([low, high]) => &counts[low.0 as usize] + &counts[high.0 as usize],
            });
        }
        counts.swap_remove(tree.0 as usize)
    }
}
