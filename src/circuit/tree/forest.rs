//! Full binary trees of scalars, hash-consed, so that equal trees are one index.

use crate::trusted::intern::Interner;
use crate::trusted::limits::{descend, spend};
use crate::trusted::scalar::Scalar;
use dashu_int::UBig;

/// A path from the root, which is the highest qubit.
pub type Bits = Vec<bool>;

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

    /// `value` times the identity matrix. Each qubit has two levels, its row above its column.
    pub fn diagonal(&mut self, qubits: usize, value: Scalar) -> Tree {
        (0..qubits).fold(self.add(StateNode::Leaf(value)), |inner, below| {
            let zero = self.zero(2 * below);
            let rows = [[inner, zero], [zero, inner]].map(|row| self.add(StateNode::Fork(row)));
            self.add(StateNode::Fork(rows))
        })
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
