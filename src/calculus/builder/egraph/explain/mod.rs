//! Why two types are equivalent: a chain in which each link is one use of one axiom of Figure 2.
//!
//! This is a second e-graph, with binary sums and explanations switched on. The axioms are applied
//! in a directed way until both types are in normal form; egg then joins the two histories.

mod normalise;
mod show;

use super::ENode;
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::limits::spend;
use crate::trusted::names::{Name, Names};
use egg::{EGraph, FlatTerm, Id, TreeExplanation};
use hashbrown::{HashMap, HashSet};

/// One of the six axioms of type equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axiom {
    /// `1·T ≡ T`
    Unit,
    /// `α·(β·T) ≡ (α×β)·T`
    Composition,
    /// `α·T + α·R ≡ α·(T + R)`
    Distributivity,
    /// `α·T + β·T ≡ (α+β)·T`
    Factorisation,
    /// `T + R ≡ R + T`
    Commutativity,
    /// `T + (R + S) ≡ (T + R) + S`
    Associativity,
}

impl Axiom {
    const ALL: [Self; 6] = [
        Self::Unit,
        Self::Composition,
        Self::Distributivity,
        Self::Factorisation,
        Self::Commutativity,
        Self::Associativity,
    ];
}

impl std::fmt::Display for Axiom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Unit => "unit: 1·T ≡ T",
            Self::Composition => "composition: α·(β·T) ≡ (α×β)·T",
            Self::Distributivity => "distributivity: α·T + α·R ≡ α·(T + R)",
            Self::Factorisation => "factorisation: α·T + β·T ≡ (α+β)·T",
            Self::Commutativity => "commutativity: T + R ≡ R + T",
            Self::Associativity => "associativity: T + (R + S) ≡ (T + R) + S",
        })
    }
}

/// One use of an axiom, in either direction. In both types, `⟦ ⟧` marks the part that changes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// The axiom used.
    pub axiom: Axiom,
    /// The whole type before.
    pub before: String,
    /// The whole type after.
    pub after: String,
}

/// The chain between two types that are known to be equivalent, which `write` adds as they were written.
pub fn chain(
    names: &mut Names,
    scalars: &mut Scalars,
    write: impl FnOnce(&mut Prover) -> [Id; 2],
) -> Vec<Link> {
    let graph = EGraph::new(())
        .with_explanations_enabled()
        .without_explanation_length_optimization();
    let mut prover = Prover {
        graph,
        names,
        scalars,
        written: Default::default(),
        normal: Default::default(),
        aliases: Default::default(),
        free: Default::default(),
        size: Default::default(),
    };
    let [left, right] = write(&mut prover);
    prover.normalise(left);
    prover.normalise(right);
    // egg's own recursion is not metered, so it gets a stack in proportion to the types.
    crate::trusted::stack::with_stack_of(prover.graph.nodes().len() * 8192, || {
        prover.graph.rebuild();
        let mut explanation = prover.graph.explain_id_equivalence(left, right);
        charge_for_flattening(&explanation.explanation_trees, 16 * prover.size);
        let link = |pair: &[FlatTerm<ENode>]| {
            let (axiom, path) = rewritten(&pair[1])?;
            let [before, after] = [&pair[0], &pair[1]]
                .map(|ty| prover.show(ty, Some(&path), &mut Vec::new()).0.to_string());
            Some(Link {
                axiom,
                before,
                after,
            })
        };
        explanation
            .make_flat_explanation()
            .windows(2)
            .filter_map(link)
            .collect()
    })
}

/// Each link of a flat explanation holds a whole type.
fn charge_for_flattening(trees: &TreeExplanation<ENode>, per_link: usize) {
    for tree in trees {
        spend(if tree.forward_rule.or(tree.backward_rule).is_some() {
            per_link
        } else {
            4
        });
        tree.child_proofs
            .iter()
            .for_each(|proof| charge_for_flattening(proof, per_link));
    }
}

/// The axiom that egg recorded in a type, and the path to its place.
fn rewritten(ty: &FlatTerm<ENode>) -> Option<(Axiom, Vec<usize>)> {
    match ty.forward_rule.or(ty.backward_rule) {
        Some(rule) => Axiom::ALL
            .into_iter()
            .find(|axiom| axiom.to_string() == rule.as_str())
            .map(|axiom| (axiom, Vec::new())),
        None => ty.children.iter().enumerate().find_map(|(index, child)| {
            let (axiom, mut path) = rewritten(child)?;
            path.insert(0, index);
            Some((axiom, path))
        }),
    }
}

/// Ids here are not canonical: each stands for one type exactly as it is written.
pub struct Prover<'p> {
    graph: EGraph<ENode, ()>,
    pub names: &'p mut Names,
    scalars: &'p mut Scalars,
    /// Until it is rebuilt, egg may give one node two ids.
    written: HashMap<ENode, Id>,
    normal: HashMap<Id, Id>,
    /// The abbreviations in use, as trees.
    pub aliases: HashMap<Id, Name>,
    /// Names that a bound variable must avoid.
    pub free: HashSet<Name>,
    /// The nodes of both types, unfolded.
    pub size: usize,
}

impl Prover<'_> {
    pub fn add(&mut self, node: ENode) -> Id {
        spend(300);
        *self
            .written
            .entry(node)
            .or_insert_with_key(|node| self.graph.add_uncanonical(node.clone()))
    }

    pub fn plus(&mut self, left: Id, right: Id) -> Id {
        self.add(ENode::Sum([left, right].into()))
    }
}
