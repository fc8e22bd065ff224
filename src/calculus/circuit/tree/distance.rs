//! Bounds on how far apart two trees of one height are, in exact arithmetic.

use super::forest::{Bits, Forest, StateNode, Tree};
use crate::notation::decimals::modulus_between;
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::limits::{descend, spend};
use dashu_ratio::RBig;
use hashbrown::HashMap;

type Pair = [Tree; 2];

pub struct Distances<'d> {
    forest: &'d Forest,
    scalars: &'d Scalars,
    gaps: HashMap<Pair, RBig>,
    norms: HashMap<Pair, RBig>,
}

impl<'d> Distances<'d> {
    pub fn new(forest: &'d Forest, scalars: &'d Scalars) -> Self {
        Self {
            forest,
            scalars,
            gaps: HashMap::new(),
            norms: HashMap::new(),
        }
    }

    fn halves(&self, pair: Pair) -> Option<[Pair; 2]> {
        spend(8);
        match pair.map(|tree| self.forest.node(tree)) {
            [StateNode::Fork(a), StateNode::Fork(b)] => Some([0, 1].map(|half| [a[half], b[half]])),
            _ => None,
        }
    }

    fn between_leaves(&self, pair: Pair) -> [RBig; 2] {
        let [a, b] = pair.map(|leaf| self.scalars.value(self.forest.entry(leaf, &[])));
        modulus_between(&a.plus(&b.negated()))
    }

    /// Below the greatest difference between two entries in the same place.
    pub fn gap(&mut self, pair: Pair) -> RBig {
        if let Some(known) = self.gaps.get(&pair) {
            return known.clone();
        }
        let gap = match self.halves(pair) {
            _ if pair[0] == pair[1] => RBig::ZERO,
            Some([low, high]) => descend(|| self.gap(low).max(self.gap(high))),
            None => self.between_leaves(pair)[0].clone(),
        };
        self.gaps.entry(pair).or_insert(gap).clone()
    }

    /// The place of that difference.
    pub fn place_of_gap(&mut self, mut pair: Pair) -> Bits {
        let mut path = Vec::new();
        while let Some([low, high]) = self.halves(pair) {
            let bit = self.gap(high) > self.gap(low);
            pair = if bit { high } else { low };
            path.push(bit);
        }
        path
    }

    /// Above the operator norm of the difference of two matrices: `‖[[a, b], [c, d]]‖ ≤ max(‖a‖, ‖d‖) + max(‖b‖, ‖c‖)`.
    pub fn norm(&mut self, pair: Pair) -> RBig {
        if let Some(known) = self.norms.get(&pair) {
            return known.clone();
        }
        let blocks = self
            .halves(pair)
            .map(|rows| rows.map(|row| self.halves(row).expect("a row has its columns")));
        let norm = match blocks {
            _ if pair[0] == pair[1] => RBig::ZERO,
            Some([[a, b], [c, d]]) => {
                descend(|| self.norm(a).max(self.norm(d)) + self.norm(b).max(self.norm(c)))
            }
            None => self.between_leaves(pair)[1].clone(),
        };
        self.norms.entry(pair).or_insert(norm).clone()
    }
}
