//! Types in canonical form: a non-empty map from atoms to scalars, zeros included.
//!
//! Only canonical nodes can be built, so two types are equivalent exactly when they are equal.

use super::binding::{Binding, Change, Done, Reach, Variable};
use super::trie::{Pivot, Trie};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::intern::{Graph, Interner, append};
use crate::trusted::limits::spend;
use crate::trusted::names::{Hint, Name, Sort};
use hashbrown::HashMap;
use std::convert::Infallible;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeNode {
    Free(Name),
    Bound(Sort, u32),
    /// The domain is a unit type.
    Arrow(Type, Type),
    /// The body is a unit type.
    Forall(Sort, Hint, Type),
    /// An atom, which is any of the above, with a coefficient other than 1.
    Scaled(Scalar, Type),
    /// Two sums with no atom in common.
    Sum(Pivot, Type, Type),
}

/// A list of types for a list of quantifiers, outermost first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Arguments(u32);

pub struct Types {
    pub scalars: Scalars,
    nodes: Graph<TypeNode>,
    reach: Vec<Reach>,
    arguments: Interner<Box<[Type]>>,
    /// Emptied now and then, with `arguments`: a large table is slower than a small substitution.
    instances: HashMap<(Type, Arguments), Type>,
    /// The instances of the bodies that are dear to open, for good.
    dear: HashMap<Type, HashMap<Box<[Type]>, Type>>,
}

impl Types {
    pub fn new(scalars: Scalars) -> Self {
        Self {
            scalars,
            nodes: Default::default(),
            reach: Default::default(),
            arguments: Default::default(),
            instances: Default::default(),
            dear: Default::default(),
        }
    }

    pub fn node(&self, ty: Type) -> TypeNode {
        self.nodes[ty.0]
    }

    #[inline]
    fn add(&mut self, node: TypeNode) -> Type {
        let newest_child = match node {
            TypeNode::Free(_) | TypeNode::Bound(..) => None,
            TypeNode::Arrow(a, b) | TypeNode::Sum(_, a, b) => Some(a.max(b).0),
            TypeNode::Forall(.., child) | TypeNode::Scaled(_, child) => Some(child.0),
        };
        let index = self.nodes.intern(node, newest_child);
        if index as usize == self.reach.len() {
            let reach = match node {
                TypeNode::Free(name) => Reach::free(name),
                TypeNode::Bound(_, index) => Reach::bound(index),
                TypeNode::Arrow(a, b) | TypeNode::Sum(_, a, b) => self.reach(a).join(self.reach(b)),
                TypeNode::Forall(_, _, body) => self.reach(body).under_binder(),
                TypeNode::Scaled(_, atom) => self.reach(atom),
            };
            append(&mut self.reach, reach);
        }
        Type(index)
    }

    pub fn is_unit(&self, ty: Type) -> bool {
        match self.node(ty) {
            TypeNode::Free(name) => name.sort() == Sort::Unit,
            TypeNode::Bound(sort, _) => sort == Sort::Unit,
            TypeNode::Arrow(..) | TypeNode::Forall(..) => true,
            TypeNode::Scaled(..) | TypeNode::Sum(..) => false,
        }
    }

    pub fn free(&mut self, name: Name) -> Type {
        self.add(TypeNode::Free(name))
    }

    pub fn arrow(&mut self, domain: Type, codomain: Type) -> Type {
        assert!(self.is_unit(domain));
        self.add(TypeNode::Arrow(domain, codomain))
    }

    /// Quantifies a body in which `names` are indices already.
    pub fn forall(&mut self, names: &[Name], body: Type) -> Type {
        assert!(self.is_unit(body));
        names.iter().rfold(body, |body, &name| {
            self.add(TypeNode::Forall(name.sort(), Hint(name), body))
        })
    }

    pub fn sum(&mut self, summands: &[Type]) -> Type {
        let Ok(sum) = self.merge_all(summands);
        sum
    }

    pub fn scale(&mut self, scalar: Scalar, ty: Type) -> Type {
        if scalar == Scalar::ONE {
            return ty;
        }
        if let TypeNode::Sum(pivot, low, high) = self.node(ty) {
            let low = self.scale(scalar, low);
            let high = self.scale(scalar, high);
            return self.fork(pivot, low, high);
        }
        let (coefficient, atom) = self.entry(ty);
        let product = self.scalars.mul(scalar, coefficient);
        self.leaf(product, atom)
    }

    fn leaf(&mut self, coefficient: Scalar, atom: Type) -> Type {
        if coefficient == Scalar::ONE {
            atom
        } else {
            self.add(TypeNode::Scaled(coefficient, atom))
        }
    }

    fn entry(&self, leaf: Type) -> (Scalar, Type) {
        match self.node(leaf) {
            TypeNode::Scaled(coefficient, atom) => (coefficient, atom),
            _ => (Scalar::ONE, leaf),
        }
    }

    /// Each atom with its coefficient.
    pub fn entries(&self, ty: Type) -> Vec<(Scalar, Type)> {
        self.leaves(ty).map(|leaf| self.entry(leaf)).collect()
    }

    /// Takes off leading quantifiers, `most` at the most: their sorts, and the body.
    pub fn strip(&self, mut ty: Type, most: usize) -> (Vec<Sort>, Type) {
        let mut sorts = Vec::new();
        while let (true, TypeNode::Forall(sort, _, body)) = (sorts.len() < most, self.node(ty)) {
            sorts.push(sort);
            ty = body;
        }
        spend(sorts.len() / 4);
        (sorts, ty)
    }

    /// Ends the use of the `Arguments` before it.
    pub fn arguments(&mut self, types: &[Type]) -> Arguments {
        if self.instances.len() > 4096 {
            self.arguments = Interner::default();
            self.instances.clear();
        }
        Arguments(self.arguments.intern_borrowed(types, Box::from))
    }

    /// `body[A⃗/X⃗]`, for a body from which the quantifiers `X⃗` were stripped.
    pub fn instantiate(&mut self, body: Type, arguments: Arguments) -> Type {
        spend(1);
        if !self.reach(body).is_loose() {
            return body;
        }
        self.instances
            .get(&(body, arguments))
            .copied()
            .unwrap_or_else(|| {
                let values = self.arguments[arguments.0].clone();
                spend(4 + values.len() / 16);
                let instance = self
                    .dear
                    .get(&body)
                    .and_then(|known| known.get(&values).copied())
                    .unwrap_or_else(|| {
                        let mut done = Done::new();
                        let instance = self.change(body, 0, &Change::Open(&values), &mut done);
                        if done.is_large() {
                            self.dear.entry(body).or_default().insert(values, instance);
                        }
                        instance
                    });
                self.instances.insert((body, arguments), instance);
                instance
            })
    }
}

impl Trie for Types {
    type Node = Type;
    type Clash = Infallible;

    fn pivot(&self, ty: Type) -> Pivot {
        match self.node(ty) {
            TypeNode::Sum(pivot, ..) => pivot,
            _ => Pivot::leaf(self.entry(ty).1.0),
        }
    }

    fn halves(&self, ty: Type) -> Option<(Type, Type)> {
        if let TypeNode::Sum(_, low, high) = self.node(ty) {
            Some((low, high))
        } else {
            None
        }
    }

    fn fork(&mut self, pivot: Pivot, low: Type, high: Type) -> Type {
        self.add(TypeNode::Sum(pivot, low, high))
    }

    fn combine(&mut self, a: Type, b: Type) -> Result<Type, Infallible> {
        let (alpha, atom) = self.entry(a);
        let (beta, _) = self.entry(b);
        let total = self.scalars.add(alpha, beta);
        Ok(self.leaf(total, atom))
    }
}

impl Binding for Types {
    type Node = Type;

    fn reach(&self, ty: Type) -> Reach {
        self.reach[ty.0 as usize]
    }

    fn variable(&self, ty: Type) -> Option<Variable> {
        match self.node(ty) {
            TypeNode::Free(name) => Some(Variable::Free(name)),
            TypeNode::Bound(_, index) => Some(Variable::Bound(index)),
            _ => None,
        }
    }

    fn bound(&mut self, name: Name, index: u32) -> Type {
        self.add(TypeNode::Bound(name.sort(), index))
    }

    fn rebuild(&mut self, ty: Type, mut child: impl FnMut(&mut Self, Type, u32) -> Type) -> Type {
        match self.node(ty) {
            TypeNode::Free(_) | TypeNode::Bound(..) => ty,
            TypeNode::Arrow(domain, codomain) => {
                let domain = child(self, domain, 0);
                let codomain = child(self, codomain, 0);
                self.arrow(domain, codomain)
            }
            TypeNode::Forall(_, Hint(name), body) => {
                let body = child(self, body, 1);
                self.forall(&[name], body)
            }
            TypeNode::Scaled(coefficient, atom) => {
                let image = child(self, atom, 0);
                self.scale(coefficient, image)
            }
            TypeNode::Sum(_, low, high) => {
                let halves = [child(self, low, 0), child(self, high, 0)];
                self.sum(&halves)
            }
        }
    }
}
