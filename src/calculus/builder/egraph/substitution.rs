//! Substitution and abstraction on classes. The result is canonical again by construction.

use super::{ENode, Type, Types};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Sort};
use egg::Language;
use hashbrown::{HashMap, HashSet};

impl Types {
    /// Rebuilds a type from its changed children. `child` is told how many binders it passes.
    pub fn rebuild(
        &mut self,
        ty: Type,
        mut child: impl FnMut(&mut Self, Type, u32) -> Type,
    ) -> Type {
        descend(|| match self.node(ty).clone() {
            ENode::Canonical(..) => {
                let changed: Vec<_> = self
                    .entries(ty)
                    .into_iter()
                    .map(|(scalar, atom)| (scalar, child(self, atom, 0)))
                    .collect();
                self.combine(&changed)
            }
            node => {
                let passed = u32::from(matches!(node, ENode::Forall(..)));
                let node = node.map_children(|id| child(self, Type(id), passed).0);
                self.add(node)
            }
        })
    }

    /// Changes a type from the top. `leaf` gives the image of a part, or `None` to look inside it.
    fn transform(
        &mut self,
        ty: Type,
        leaf: &impl Fn(&mut Self, Type, u32) -> Option<Type>,
    ) -> Type {
        fn go(
            types: &mut Types,
            ty: Type,
            depth: u32,
            leaf: &impl Fn(&mut Types, Type, u32) -> Option<Type>,
            done: &mut HashMap<(Type, u32), Type>,
        ) -> Type {
            leaf(types, ty, depth)
                .or_else(|| done.get(&(ty, depth)).copied())
                .unwrap_or_else(|| {
                    let image = types.rebuild(ty, |types, child, passed| {
                        go(types, child, depth + passed, leaf, done)
                    });
                    done.insert((ty, depth), image);
                    image
                })
        }
        go(self, ty, 0, leaf, &mut HashMap::new())
    }

    /// Replaces the loose indices of a body by closed types, outermost first.
    pub fn instantiate(&mut self, body: Type, values: &[Type]) -> Type {
        if !self.is_loose(body) {
            return body;
        }
        spend(1 + values.len() / 8);
        let key = (body, values.to_vec());
        self.instances.get(&key).copied().unwrap_or_else(|| {
            let instance = self.transform(body, &|types, ty, depth| match *types.node(ty) {
                _ if types.facts(ty).loose <= depth => Some(ty),
                ENode::Bound(_, index) => Some(values[values.len() - 1 - (index - depth) as usize]),
                _ => None,
            });
            self.instances.insert(key, instance);
            instance
        })
    }

    fn has_variables(&self, ty: Type) -> bool {
        self.has_free_names(ty) || self.has_unknowns(ty)
    }

    /// Turns free names and unknowns into indices. `index_of` counts binders outwards from the type.
    pub fn bind(&mut self, ty: Type, index_of: impl Fn(Type) -> Option<u32>) -> Type {
        self.transform(ty, &|types, ty, depth| match index_of(ty) {
            _ if !types.has_variables(ty) => Some(ty),
            Some(index) => Some(types.add(ENode::Bound(
                if types.is_unit(ty) {
                    Sort::Unit
                } else {
                    Sort::General
                },
                depth + index,
            ))),
            None => None,
        })
    }

    /// `Σ αi·∀X⃗. Ui`, from `Σ αi·Ui`. The variables are shown under `names`.
    pub fn generalise(&mut self, ty: Type, variables: &[Type], names: &[Name]) -> Type {
        let indices: HashMap<Type, u32> = variables.iter().rev().copied().zip(0..).collect();
        let body = self.bind(ty, |variable| indices.get(&variable).copied());
        let quantified: Vec<_> = self
            .entries(body)
            .into_iter()
            .map(|(scalar, atom)| (scalar, self.forall(names, atom)))
            .collect();
        self.combine(&quantified)
    }

    /// The summands of `Σ αi·Ui[A⃗/X⃗]`, from `Σ αi·∀X⃗. Ui`.
    pub fn instances(&mut self, ty: Type, values: &[Type]) -> Vec<super::Entry> {
        let entries = self.entries(ty);
        let instance = |(scalar, atom)| {
            let (_, body) = self.strip(atom, values.len());
            (scalar, self.instantiate(body, values))
        };
        entries.into_iter().map(instance).collect()
    }

    /// The summands of `Σ Σ αi βj·Ti[A⃗j/X⃗]`, from `Σ αi·∀X⃗. (U → Ti)`.
    pub fn results(
        &mut self,
        function: Type,
        with: &[(crate::trusted::calculus::scalar::Scalar, Vec<Type>)],
    ) -> Vec<super::Entry> {
        let mut results = Vec::new();
        for (alpha, atom) in self.entries(function) {
            let (_, codomain) = self
                .as_arrow(self.strip(atom, usize::MAX).1)
                .expect("only functions are applied");
            for (beta, values) in with {
                results.push((
                    self.scalars_mut().mul(alpha, *beta),
                    self.instantiate(codomain, values),
                ));
            }
        }
        results
    }

    /// `U[A⃗/X⃗]`, from `Σ αi·∀X⃗. (U → Ti)`.
    pub fn domain_at(&mut self, function: Type, values: &[Type]) -> Type {
        let (_, body) = self.strip(self.entries(function)[0].1, usize::MAX);
        let (domain, _) = self.as_arrow(body).expect("only functions are applied");
        self.instantiate(domain, values)
    }

    /// Replaces free names and unknowns, all at once.
    pub fn substitute(&mut self, ty: Type, images: &HashMap<Type, Type>) -> Type {
        if images.is_empty() {
            return ty;
        }
        self.transform(ty, &|types, ty, _| {
            if types.has_variables(ty) {
                images.get(&ty).copied()
            } else {
                Some(ty)
            }
        })
    }

    /// The free names and unknowns of some types, in order of first occurrence.
    pub fn variables(&self, types: impl IntoIterator<Item = Type>) -> Vec<Type> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        let mut pending = Vec::from_iter(types);
        pending.reverse();
        while let Some(ty) = pending.pop() {
            spend(1);
            if self.has_variables(ty) && seen.insert(ty) {
                found.extend(self.node(ty).is_leaf().then_some(ty));
                pending.extend(self.children(ty).into_iter().rev());
            }
        }
        found
    }

    pub fn free_names(&self, types: impl IntoIterator<Item = Type>) -> Vec<Name> {
        let name = |variable| {
            if let ENode::Free(name) = *self.node(variable) {
                Some(name)
            } else {
                None
            }
        };
        self.variables(types).into_iter().filter_map(name).collect()
    }
}
