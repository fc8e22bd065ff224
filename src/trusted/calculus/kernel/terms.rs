//! Terms up to renaming and the associativity and commutativity of `+`. A sum is a multiset.

use super::binding::{Binding, Reach, Variable};
use super::trie::{Pivot, Trie};
use crate::trusted::calculus::scalar::{Scalar, admit};
use crate::trusted::intern::{Graph, Interner, append};
use crate::trusted::names::{Hint, Name};
use dashu_int::UBig;
use std::convert::Infallible;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

/// A multiplicity of 2 or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TermNode {
    Free(Name),
    Bound(u32),
    Lambda(Hint, Term),
    Apply(Term, Term),
    Zero,
    Scale(Scalar, Term),
    /// `t + … + t`, where `t` is any of the above.
    Copies(Count, Term),
    /// Two sums with no summand in common.
    Sum(Pivot, Term, Term),
}

#[derive(Default)]
pub struct Terms {
    nodes: Graph<TermNode>,
    reach: Vec<Reach>,
    counts: Interner<UBig>,
}

impl Terms {
    pub fn node(&self, term: Term) -> TermNode {
        self.nodes[term.0]
    }

    fn add(&mut self, node: TermNode) -> Term {
        let newest_child = match node {
            TermNode::Free(_) | TermNode::Bound(_) | TermNode::Zero => None,
            TermNode::Apply(a, b) | TermNode::Sum(_, a, b) => Some(a.max(b).0),
            TermNode::Lambda(_, child) | TermNode::Scale(_, child) | TermNode::Copies(_, child) => {
                Some(child.0)
            }
        };
        let index = self.nodes.intern(node, newest_child);
        if index as usize == self.reach.len() {
            let reach = match node {
                TermNode::Free(name) => Reach::free(name),
                TermNode::Bound(index) => Reach::bound(index),
                TermNode::Lambda(_, body) => self.reach(body).under_binder(),
                TermNode::Apply(a, b) | TermNode::Sum(_, a, b) => self.reach(a).join(self.reach(b)),
                TermNode::Zero => Reach::default(),
                TermNode::Scale(_, inner) | TermNode::Copies(_, inner) => self.reach(inner),
            };
            append(&mut self.reach, reach);
        }
        Term(index)
    }

    pub fn free(&mut self, name: Name) -> Term {
        self.add(TermNode::Free(name))
    }

    /// Abstracts a body in which `name` is an index already.
    pub fn lambda(&mut self, name: Name, body: Term) -> Term {
        self.add(TermNode::Lambda(Hint(name), body))
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Term {
        self.add(TermNode::Apply(function, argument))
    }

    pub fn zero(&mut self) -> Term {
        self.add(TermNode::Zero)
    }

    pub fn scale(&mut self, scalar: Scalar, term: Term) -> Term {
        self.add(TermNode::Scale(scalar, term))
    }

    pub fn sum(&mut self, summands: &[Term]) -> Term {
        let Ok(sum) = self.merge_all(summands);
        sum
    }

    /// `count` copies, one or more, of a term that is not a sum.
    pub fn copies(&mut self, count: UBig, term: Term) -> Term {
        if count.is_one() {
            return term;
        }
        admit(&count.clone().into());
        let count = Count(self.counts.intern(count));
        self.add(TermNode::Copies(count, term))
    }

    /// The multiplicity and the summand of a leaf.
    pub fn entry(&self, leaf: Term) -> (UBig, Term) {
        match self.node(leaf) {
            TermNode::Copies(count, term) => (self.counts[count.0].clone(), term),
            _ => (UBig::ONE, leaf),
        }
    }

    /// The summands of a sum that has exactly two, counting copies.
    pub fn two_summands(&self, term: Term) -> Option<(Term, Term)> {
        let single = |term| !matches!(self.node(term), TermNode::Copies(..) | TermNode::Sum(..));
        match self.node(term) {
            TermNode::Copies(count, term) if self.counts[count.0] == UBig::from(2u8) => {
                Some((term, term))
            }
            TermNode::Sum(_, low, high) if single(low) && single(high) => Some((low, high)),
            _ => None,
        }
    }
}

impl Trie for Terms {
    type Node = Term;
    type Clash = Infallible;

    fn pivot(&self, term: Term) -> Pivot {
        match self.node(term) {
            TermNode::Sum(pivot, ..) => pivot,
            TermNode::Copies(_, summand) => Pivot::leaf(summand.0),
            _ => Pivot::leaf(term.0),
        }
    }

    fn halves(&self, term: Term) -> Option<(Term, Term)> {
        if let TermNode::Sum(_, low, high) = self.node(term) {
            Some((low, high))
        } else {
            None
        }
    }

    fn fork(&mut self, pivot: Pivot, low: Term, high: Term) -> Term {
        self.add(TermNode::Sum(pivot, low, high))
    }

    fn combine(&mut self, a: Term, b: Term) -> Result<Term, Infallible> {
        let (m, summand) = self.entry(a);
        let (n, _) = self.entry(b);
        Ok(self.copies(m + n, summand))
    }
}

impl Binding for Terms {
    type Node = Term;

    fn reach(&self, term: Term) -> Reach {
        self.reach[term.0 as usize]
    }

    fn variable(&self, term: Term) -> Option<Variable> {
        match self.node(term) {
            TermNode::Free(name) => Some(Variable::Free(name)),
            TermNode::Bound(index) => Some(Variable::Bound(index)),
            _ => None,
        }
    }

    fn bound(&mut self, _: Name, index: u32) -> Term {
        self.add(TermNode::Bound(index))
    }

    /// Only basis terms replace variables, so a summand never becomes a sum.
    fn rebuild(&mut self, term: Term, mut child: impl FnMut(&mut Self, Term, u32) -> Term) -> Term {
        let node = match self.node(term) {
            TermNode::Free(_) | TermNode::Bound(_) | TermNode::Zero => return term,
            TermNode::Lambda(hint, body) => TermNode::Lambda(hint, child(self, body, 1)),
            TermNode::Apply(function, argument) => {
                TermNode::Apply(child(self, function, 0), child(self, argument, 0))
            }
            TermNode::Scale(scalar, inner) => TermNode::Scale(scalar, child(self, inner, 0)),
            TermNode::Copies(count, inner) => TermNode::Copies(count, child(self, inner, 0)),
            TermNode::Sum(_, low, high) => {
                let halves = [child(self, low, 0), child(self, high, 0)];
                return self.sum(&halves);
            }
        };
        self.add(node)
    }
}
