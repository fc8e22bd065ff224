//! Types in egg: deciding and explaining `≡` for the builder.
//!
//! Saturating with commutativity and associativity is hopeless beyond ten summands. Instead an
//! analysis computes each class's map from atom classes to coefficients, and joins the class with
//! the one node that spells that map. Congruence does the rest, so two types are equivalent
//! exactly when they share a class, and a "no" is final.

pub mod explain;
mod language;
mod substitution;

pub use language::ENode;

use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits::spend;
use crate::trusted::names::{Hint, Name, Sort};
use egg::{EGraph, Id};
use hashbrown::HashMap;
use language::{Facts, Module};
use std::rc::Rc;

/// An equivalence class of types.
///
/// A new node joins its class as it is added, before it can have a parent. So the ids handed out
/// stay canonical, and the graph never needs rebuilding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(Id);

/// An atom with its coefficient.
pub type Entry = (Scalar, Type);

pub struct Types {
    graph: EGraph<ENode, Module>,
    instances: HashMap<(Type, Vec<Type>), Type>,
    /// `∀Z. Z → Z`, the domain of a thunk.
    pub identity: Type,
    /// How many nodes have been added or looked up, with their children. Searches budget by it.
    pub operations: u64,
}

impl Types {
    /// `z` is the name shown for the variable of [`Self::identity`].
    pub fn new(scalars: Scalars, z: Name) -> Self {
        let mut types = Self {
            graph: EGraph::new(Module { scalars }),
            instances: HashMap::new(),
            identity: Type(Id::from(0)),
            operations: 0,
        };
        let bound = types.add(ENode::Bound(Sort::Unit, 0));
        let body = types.arrow(bound, bound);
        types.identity = types.forall(&[z], body);
        types
    }

    pub fn scalars(&self) -> &Scalars {
        &self.graph.analysis.scalars
    }

    pub fn scalars_mut(&mut self) -> &mut Scalars {
        &mut self.graph.analysis.scalars
    }

    pub fn add(&mut self, node: ENode) -> Type {
        let before = self.graph.nodes().len();
        let width = egg::Language::len(&node);
        let id = self.graph.add(node);
        self.operations += 1 + width as u64 / 4;
        spend(2 + width + (self.graph.nodes().len() - before) * (16 + width));
        Type(self.graph.find(id))
    }

    fn facts(&self, ty: Type) -> &Facts {
        &self.graph[ty.0].data
    }

    /// The canonical node of the class.
    pub fn node(&self, ty: Type) -> &ENode {
        self.graph.id_to_node(ty.0)
    }

    pub fn free(&mut self, name: Name) -> Type {
        self.add(ENode::Free(name))
    }

    pub fn arrow(&mut self, domain: Type, codomain: Type) -> Type {
        self.add(ENode::Arrow([domain.0, codomain.0]))
    }

    /// Quantifies a body in which `names` are indices already.
    pub fn forall(&mut self, names: &[Name], body: Type) -> Type {
        names.iter().rfold(body, |body, &name| {
            self.add(ENode::Forall(name.sort(), Hint(name), body.0))
        })
    }

    /// `α·T` as a user wrote it: the analysis finds its class.
    pub fn written_scale(&mut self, scalar: Scalar, ty: Type) -> Type {
        self.add(ENode::Scale(scalar, ty.0))
    }

    /// `T1 + … + Tn` as a user wrote it: the analysis finds its class.
    pub fn written_sum(&mut self, summands: &[Type]) -> Type {
        self.add(ENode::Sum(
            summands.iter().map(|summand| summand.0).collect(),
        ))
    }

    /// `Σ αi·Ti`, for one summand or more. This adds the canonical node alone.
    pub fn combine(&mut self, summands: &[(Scalar, Type)]) -> Type {
        if let [(Scalar::ONE, only)] = summands {
            return *only;
        }
        let entries = language::collect(
            &mut self.graph,
            summands.iter().map(|&(scalar, ty)| (scalar, ty.0)),
        );
        match entries[..] {
            [(Scalar::ONE, atom)] => Type(atom),
            _ => self.add(language::canonical(&entries)),
        }
    }

    pub fn scale(&mut self, scalar: Scalar, ty: Type) -> Type {
        self.combine(&[(scalar, ty)])
    }

    pub fn sum(&mut self, summands: &[Type]) -> Type {
        self.combine(
            &summands
                .iter()
                .map(|&summand| (Scalar::ONE, summand))
                .collect::<Vec<_>>(),
        )
    }

    /// The canonical form, in increasing order of atoms.
    pub fn entries(&self, ty: Type) -> Vec<Entry> {
        match self.node(ty) {
            ENode::Canonical(coefficients, atoms) => {
                spend(atoms.len());
                coefficients
                    .iter()
                    .zip(atoms)
                    .map(|(&coefficient, &atom)| (coefficient, Type(atom)))
                    .collect()
            }
            _ => vec![(Scalar::ONE, ty)],
        }
    }

    pub fn coefficient(&self, ty: Type, atom: Type) -> Option<Scalar> {
        match self.node(ty) {
            ENode::Canonical(coefficients, atoms) => atoms
                .binary_search(&atom.0)
                .ok()
                .map(|index| coefficients[index]),
            _ => (ty == atom).then_some(Scalar::ONE),
        }
    }

    /// Whether every atom of `part` is one of `whole`.
    pub fn is_supported_by(&self, part: Type, whole: Type) -> bool {
        self.entries(part)
            .iter()
            .all(|&(_, atom)| self.coefficient(whole, atom).is_some())
    }

    pub fn is_atom(&self, ty: Type) -> bool {
        !matches!(self.node(ty), ENode::Canonical(..))
    }

    pub fn is_unit(&self, ty: Type) -> bool {
        match *self.node(ty) {
            ENode::Free(name) => name.sort() == Sort::Unit,
            ENode::Bound(sort, _) | ENode::Unknown(sort, _) => sort == Sort::Unit,
            ENode::Arrow(_) | ENode::Forall(..) => true,
            ENode::Scale(..) | ENode::Sum(_) | ENode::Canonical(..) => false,
        }
    }

    pub fn as_arrow(&self, ty: Type) -> Option<(Type, Type)> {
        if let ENode::Arrow([domain, codomain]) = *self.node(ty) {
            Some((Type(domain), Type(codomain)))
        } else {
            None
        }
    }

    /// The name shown for the variable, which has its sort, and the body.
    pub fn as_forall(&self, ty: Type) -> Option<(Name, Type)> {
        if let ENode::Forall(_, Hint(name), body) = *self.node(ty) {
            Some((name, Type(body)))
        } else {
            None
        }
    }

    /// Takes off leading quantifiers, `most` at the most.
    pub fn strip(&self, mut ty: Type, most: usize) -> (Vec<Name>, Type) {
        let mut names = Vec::new();
        while let Some((name, body)) = self.as_forall(ty).filter(|_| names.len() < most) {
            names.push(name);
            ty = body;
        }
        spend(names.len() / 4);
        (names, ty)
    }

    pub fn children(&self, ty: Type) -> Vec<Type> {
        egg::Language::children(self.node(ty))
            .iter()
            .map(|&child| Type(child))
            .collect()
    }

    pub fn has_free_names(&self, ty: Type) -> bool {
        self.facts(ty).has_free_names
    }

    pub fn has_unknowns(&self, ty: Type) -> bool {
        self.facts(ty).has_unknowns
    }

    pub fn is_loose(&self, ty: Type) -> bool {
        self.facts(ty).loose > 0
    }
}

/// For each summand of an argument, its weight and a type for each quantifier of the function.
pub type With = Rc<[(Scalar, Vec<Type>)]>;
