//! The axioms, applied in a directed way and recorded in the e-graph.

use super::{Axiom, ENode, Prover};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use egg::{Id, Language};

impl Prover<'_> {
    /// Records one use of an axiom at the root of `from`, and gives `to`.
    fn by(&mut self, axiom: Axiom, from: Id, to: Id) -> Id {
        self.graph.union_trusted(from, to, axiom.to_string());
        to
    }

    fn halves(&self, id: Id) -> Option<(Id, Id)> {
        if let ENode::Sum(children) = self.graph.id_to_node(id) {
            Some((children[0], children[1]))
        } else {
            None
        }
    }

    fn entry(&self, id: Id) -> (Option<Scalar>, Id) {
        if let ENode::Scale(scalar, atom) = *self.graph.id_to_node(id) {
            (Some(scalar), atom)
        } else {
            (None, id)
        }
    }

    /// A normal form is a left-nested sum of distinct atoms in order, each scaled unless by 1.
    pub(super) fn normalise(&mut self, id: Id) -> Id {
        if let Some(&normal) = self.normal.get(&id) {
            return normal;
        }
        let node = descend(|| {
            self.graph
                .id_to_node(id)
                .clone()
                .map_children(|child| self.normalise(child))
        });
        let normal = match node {
            ENode::Scale(scalar, inner) => self.scale(scalar, inner),
            ENode::Sum(children) => self.sum(children[0], children[1]),
            atom => self.add(atom),
        };
        self.normal.insert(id, normal);
        normal
    }

    fn scale(&mut self, alpha: Scalar, normal: Id) -> Id {
        let scaled = self.add(ENode::Scale(alpha, normal));
        descend(|| match (self.halves(normal), self.entry(normal)) {
            _ if alpha == Scalar::ONE => self.by(Axiom::Unit, scaled, normal),
            (Some((left, right)), _) => {
                let [x, y] = [left, right].map(|half| self.add(ENode::Scale(alpha, half)));
                let spread = self.plus(x, y);
                self.by(Axiom::Distributivity, scaled, spread);
                let left = self.scale(alpha, left);
                let right = self.scale(alpha, right);
                self.plus(left, right)
            }
            (None, (Some(beta), atom)) => {
                let product = self.scalars.mul(alpha, beta);
                let composed = self.add(ENode::Scale(product, atom));
                self.by(Axiom::Composition, scaled, composed);
                self.scale(product, atom)
            }
            _ => scaled,
        })
    }

    /// `(x + y) + z`, recorded as equal to `x + (y + z)`.
    fn associate(&mut self, x: Id, y: Id, z: Id) {
        let inner_left = self.plus(x, y);
        let inner_right = self.plus(y, z);
        let from = self.plus(x, inner_right);
        let to = self.plus(inner_left, z);
        self.by(Axiom::Associativity, from, to);
    }

    fn sum(&mut self, left: Id, right: Id) -> Id {
        descend(|| {
            if let Some((first, last)) = self.halves(right) {
                self.associate(left, first, last);
                let left = self.sum(left, first);
                return self.sum(left, last);
            }
            let (earlier, last) = self
                .halves(left)
                .map_or((None, left), |(earlier, last)| (Some(earlier), last));
            let order = self.entry(last).1.cmp(&self.entry(right).1);
            if order.is_lt() {
                return self.plus(left, right);
            }
            let pair = self.plus(last, right);
            let joined = if order.is_eq() {
                self.factorise(last, right)
            } else {
                let swapped = self.plus(right, last);
                self.by(Axiom::Commutativity, pair, swapped)
            };
            let Some(earlier) = earlier else {
                return joined;
            };
            self.associate(earlier, last, right);
            self.sum(earlier, joined)
        })
    }

    fn factorise(&mut self, left: Id, right: Id) -> Id {
        let [(alpha, x), (beta, y)] = [left, right].map(|summand| match self.entry(summand) {
            (Some(scalar), _) => (scalar, summand),
            (None, atom) => {
                let scaled = self.add(ENode::Scale(Scalar::ONE, atom));
                self.by(Axiom::Unit, scaled, atom);
                (Scalar::ONE, scaled)
            }
        });
        let total = self.scalars.add(alpha, beta);
        let atom = self.entry(left).1;
        let pair = self.plus(x, y);
        let factored = self.add(ENode::Scale(total, atom));
        self.by(Axiom::Factorisation, pair, factored);
        self.scale(total, atom)
    }
}
