//! Contexts: finite maps from term variables to unit types.

use super::trie::{Pivot, Trie};
use super::types::Type;
use crate::trusted::intern::Graph;
use crate::trusted::names::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(Option<ContextNode>);

impl Context {
    pub const EMPTY: Self = Self(None);
}

/// A context that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ContextNode(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Assume(Name, Type),
    Fork(Pivot, ContextNode, ContextNode),
}

/// Two contexts give a variable different types.
#[derive(Clone, Copy, Debug)]
pub struct Disagreement {
    pub var: Name,
    pub one: Type,
    pub other: Type,
}

#[derive(Default)]
pub struct Contexts(Graph<Shape>);

impl Contexts {
    pub fn assume(&mut self, var: Name, ty: Type) -> Context {
        Context(Some(ContextNode(
            self.0.intern(Shape::Assume(var, ty), None),
        )))
    }

    /// The union of contexts that agree on every variable they share.
    pub fn union(&mut self, contexts: &[Context]) -> Result<Context, Disagreement> {
        if let [only, Context::EMPTY] | [Context::EMPTY, only] = *contexts {
            return Ok(only);
        }
        let nodes: Vec<ContextNode> = contexts.iter().filter_map(|context| context.0).collect();
        if nodes.is_empty() {
            Ok(Context::EMPTY)
        } else {
            Ok(Context(Some(self.merge_all(&nodes)?)))
        }
    }

    /// The context without `var`, and the type that it had there.
    pub fn remove(&mut self, context: Context, var: Name) -> (Context, Option<Type>) {
        match context.0.map(|node| self.0[node.0]) {
            Some(Shape::Assume(name, ty)) if name == var => (Context::EMPTY, Some(ty)),
            Some(Shape::Fork(pivot, low, high)) => {
                let (searched, other) = if Pivot::leaf(var.index()) < pivot {
                    (low, high)
                } else {
                    (high, low)
                };
                match self.remove(Context(Some(searched)), var) {
                    (_, None) => (context, None),
                    (Context(None), ty) => (Context(Some(other)), ty),
                    (Context(Some(rest)), ty) if searched == low => {
                        (Context(Some(self.fork(pivot, rest, high))), ty)
                    }
                    (Context(Some(rest)), ty) => (Context(Some(self.fork(pivot, low, rest))), ty),
                }
            }
            _ => (context, None),
        }
    }

    pub fn assumptions(&self, context: Context) -> Vec<(Name, Type)> {
        let leaves = context.0.into_iter().flat_map(|node| self.leaves(node));
        leaves.map(|leaf| self.assumption(leaf)).collect()
    }

    fn assumption(&self, leaf: ContextNode) -> (Name, Type) {
        match self.0[leaf.0] {
            Shape::Assume(var, ty) => (var, ty),
            Shape::Fork(..) => unreachable!("a fork is not a leaf"),
        }
    }
}

impl Trie for Contexts {
    type Node = ContextNode;
    type Clash = Disagreement;

    fn pivot(&self, node: ContextNode) -> Pivot {
        match self.0[node.0] {
            Shape::Assume(var, _) => Pivot::leaf(var.index()),
            Shape::Fork(pivot, ..) => pivot,
        }
    }

    fn halves(&self, node: ContextNode) -> Option<(ContextNode, ContextNode)> {
        if let Shape::Fork(_, low, high) = self.0[node.0] {
            Some((low, high))
        } else {
            None
        }
    }

    fn fork(&mut self, pivot: Pivot, low: ContextNode, high: ContextNode) -> ContextNode {
        ContextNode(
            self.0
                .intern(Shape::Fork(pivot, low, high), Some(low.0.max(high.0))),
        )
    }

    fn shortcut(&self, a: ContextNode, b: ContextNode) -> Option<ContextNode> {
        (a == b).then_some(a)
    }

    /// Equal leaves took the shortcut, so these two disagree.
    fn combine(&mut self, a: ContextNode, b: ContextNode) -> Result<ContextNode, Disagreement> {
        let (var, one) = self.assumption(a);
        let (_, other) = self.assumption(b);
        Err(Disagreement { var, one, other })
    }
}
