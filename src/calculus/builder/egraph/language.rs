//! The e-nodes of types, and the analysis that joins each class with its canonical form.

use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits::spend;
use crate::trusted::names::{Hint, Name, Sort};
use egg::{Analysis, DidMerge, EGraph, Id, Language};
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ENode {
    Free(Name),
    /// A de Bruijn index.
    Bound(Sort, u32),
    /// A variable of inference, numbered.
    Unknown(Sort, u32),
    Arrow([Id; 2]),
    Forall(Sort, Hint, Id),
    Scale(Scalar, Id),
    Sum(Box<[Id]>),
    /// Distinct atoms in increasing order with their coefficients, but not one atom with 1.
    Canonical(Rc<[Scalar]>, Box<[Id]>),
}

impl Language for ENode {
    type Discriminant = Discriminant<Self>;

    fn discriminant(&self) -> Self::Discriminant {
        discriminant(self)
    }

    fn matches(&self, other: &Self) -> bool {
        let blank = |node: &Self| node.clone().map_children(|_| Id::from(0));
        blank(self) == blank(other)
    }

    fn children(&self) -> &[Id] {
        match self {
            Self::Free(_) | Self::Bound(..) | Self::Unknown(..) => &[],
            Self::Arrow(children) => children,
            Self::Forall(_, _, child) | Self::Scale(_, child) => std::slice::from_ref(child),
            Self::Sum(children) | Self::Canonical(_, children) => children,
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Free(_) | Self::Bound(..) | Self::Unknown(..) => &mut [],
            Self::Arrow(children) => children,
            Self::Forall(_, _, child) | Self::Scale(_, child) => std::slice::from_mut(child),
            Self::Sum(children) | Self::Canonical(_, children) => children,
        }
    }
}

/// The analysis: types form a module over these scalars, less its zero.
pub struct Module {
    pub scalars: Scalars,
}

#[derive(Debug, Default)]
pub struct Facts {
    /// The map from atoms to coefficients, until the class holds the node that spells it.
    unspelt: Option<Vec<(Scalar, Id)>>,
    pub loose: u32,
    pub has_free_names: bool,
    pub has_unknowns: bool,
}

type Graph = EGraph<ENode, Module>;

/// The canonical form of a combination of classes.
pub fn collect(
    graph: &mut Graph,
    summands: impl Iterator<Item = (Scalar, Id)>,
) -> Vec<(Scalar, Id)> {
    let mut entries = Vec::new();
    for (scalar, class) in summands {
        match graph.id_to_node(class).clone() {
            ENode::Canonical(coefficients, atoms) => {
                let scaled = coefficients
                    .iter()
                    .map(|&coefficient| graph.analysis.scalars.mul(scalar, coefficient));
                spend(atoms.len());
                entries.extend(scaled.zip(atoms));
            }
            _ => entries.push((scalar, class)),
        }
    }
    entries.sort_by_key(|&(_, atom)| atom);
    entries.dedup_by(|next, kept| {
        let same = next.1 == kept.1;
        if same {
            kept.0 = graph.analysis.scalars.add(kept.0, next.0);
        }
        same
    });
    entries
}

pub fn canonical(entries: &[(Scalar, Id)]) -> ENode {
    ENode::Canonical(
        entries.iter().map(|entry| entry.0).collect(),
        entries.iter().map(|entry| entry.1).collect(),
    )
}

impl Analysis<ENode> for Module {
    type Data = Facts;

    fn make(graph: &mut Graph, node: &ENode, _: Id) -> Facts {
        let mut facts = Facts::default();
        for &child in node.children() {
            let inner = &graph[child].data;
            facts.loose = facts.loose.max(inner.loose);
            facts.has_free_names |= inner.has_free_names;
            facts.has_unknowns |= inner.has_unknowns;
        }
        match node {
            ENode::Free(_) => facts.has_free_names = true,
            ENode::Bound(_, index) => facts.loose = index + 1,
            ENode::Unknown(..) => facts.has_unknowns = true,
            ENode::Forall(..) => facts.loose = facts.loose.saturating_sub(1),
            ENode::Scale(scalar, child) => {
                facts.unspelt = Some(collect(graph, [(*scalar, *child)].into_iter()))
            }
            ENode::Sum(children) => {
                facts.unspelt = Some(collect(
                    graph,
                    children.iter().map(|&child| (Scalar::ONE, child)),
                ))
            }
            ENode::Arrow(_) | ENode::Canonical(..) => {}
        }
        facts
    }

    /// Classes meet only in `modify`, where the first is the canonical one and knows all.
    fn merge(&mut self, _: &mut Facts, _: Facts) -> DidMerge {
        DidMerge(false, false)
    }

    fn modify(graph: &mut Graph, id: Id) {
        if let Some(entries) = graph[id].data.unspelt.take() {
            let spelt = match entries[..] {
                [(Scalar::ONE, atom)] => atom,
                _ => graph.add(canonical(&entries)),
            };
            graph.union(spelt, id);
            assert_eq!(
                graph.find(id),
                spelt,
                "egg keeps the first id when the second class has no parent"
            );
        }
    }
}
