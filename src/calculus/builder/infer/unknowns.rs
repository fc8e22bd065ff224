//! Unknown and rigid type variables, with levels.
//!
//! The level of an unknown is the depth of the outermost scope that can see it. It may stand only
//! for types whose rigid variables are no deeper, and is generalised when that scope ends.

use super::Elaborator;
use crate::calculus::builder::egraph::{ENode, Type, Types};
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Sort};
use hashbrown::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Open,
    Solved(Type),
    /// A variable that will be quantified, and the name that it would like.
    Rigid(Name),
}

#[derive(Clone, Copy)]
pub struct Unknown {
    pub state: State,
    pub level: u32,
}

#[derive(Default)]
pub struct Unknowns {
    table: Vec<Unknown>,
    /// Earlier values, for backtracking.
    trail: Vec<(u32, Unknown)>,
    pub level: u32,
}

#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    level: u32,
}

fn number(types: &Types, ty: Type) -> Option<u32> {
    if let ENode::Unknown(_, number) = *types.node(ty) {
        Some(number)
    } else {
        None
    }
}

impl Unknowns {
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    pub fn clear(&mut self) {
        self.table.clear();
        self.trail.clear();
    }

    pub fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            level: self.level,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.trail
            .drain(mark.trail..)
            .rev()
            .for_each(|(number, earlier)| self.table[number as usize] = earlier);
        self.level = mark.level;
    }

    /// Replaces solved unknowns at any depth, and the other unknowns by what `other` gives.
    pub fn resolve(
        &self,
        types: &mut Types,
        ty: Type,
        other: &impl Fn(Type) -> Type,
        done: &mut HashMap<Type, Type>,
    ) -> Type {
        if !types.has_unknowns(ty) {
            return ty;
        }
        done.get(&ty).copied().unwrap_or_else(|| {
            let resolved = match number(types, ty).map(|number| self.table[number as usize].state) {
                Some(State::Solved(solution)) => {
                    descend(|| self.resolve(types, solution, other, done))
                }
                Some(_) => other(ty),
                None => types.rebuild(ty, |types, child, _| {
                    self.resolve(types, child, other, done)
                }),
            };
            done.insert(ty, resolved);
            resolved
        })
    }
}

impl Elaborator<'_, '_> {
    pub(super) fn variable(&mut self, sort: Sort, state: State, level: u32) -> Type {
        let number = self.unknowns.table.len() as u32;
        self.unknowns.table.push(Unknown { state, level });
        self.types().add(ENode::Unknown(sort, number))
    }

    pub(super) fn fresh(&mut self, sort: Sort) -> Type {
        self.variable(sort, State::Open, self.unknowns.level)
    }

    pub(super) fn fresh_for(&mut self, quantifiers: &[Name]) -> Vec<Type> {
        quantifiers
            .iter()
            .map(|name| self.fresh(name.sort()))
            .collect()
    }

    pub(super) fn rigid_for(&mut self, quantifiers: &[Name]) -> Vec<Type> {
        quantifiers
            .iter()
            .map(|&name| self.variable(name.sort(), State::Rigid(name), self.unknowns.level))
            .collect()
    }

    pub(super) fn fresh_arrow(&mut self) -> Type {
        let domain = self.fresh(Sort::Unit);
        let codomain = self.fresh(Sort::General);
        self.types().arrow(domain, codomain)
    }

    pub(super) fn unknown(&self, ty: Type) -> Option<Unknown> {
        number(&self.known.space.types, ty).map(|number| self.unknowns.table[number as usize])
    }

    pub(super) fn set(&mut self, ty: Type, unknown: Unknown) {
        let number = number(&self.known.space.types, ty).expect("only unknowns are set");
        self.unknowns.trail.push((
            number,
            std::mem::replace(&mut self.unknowns.table[number as usize], unknown),
        ));
    }

    pub(super) fn is_open(&self, ty: Type) -> bool {
        self.unknown(ty)
            .is_some_and(|unknown| unknown.state == State::Open)
    }

    /// Runs `inner` one level deeper.
    pub(super) fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let level = self.unknowns.level;
        self.unknowns.level += 1;
        let result = inner(self);
        self.unknowns.level = level;
        result
    }

    /// Replaces the solved unknowns that are the type or its summands, and no others.
    pub(super) fn head(&mut self, ty: Type) -> Type {
        match self.unknown(ty) {
            Some(Unknown {
                state: State::Solved(solution),
                ..
            }) => descend(|| self.head(solution)),
            _ if self.types().is_atom(ty) || !self.types().has_unknowns(ty) => ty,
            _ => {
                let entries: Vec<_> = self
                    .types()
                    .entries(ty)
                    .into_iter()
                    .map(|(scalar, atom)| (scalar, self.head(atom)))
                    .collect();
                self.types().combine(&entries)
            }
        }
    }

    pub(super) fn resolve(&mut self, ty: Type) -> Type {
        self.unknowns.resolve(
            &mut self.known.space.types,
            ty,
            &|unknown| unknown,
            &mut HashMap::new(),
        )
    }

    /// The unknowns of a resolved type that are open and deeper than `level`.
    pub(super) fn open_below(
        &self,
        types: impl IntoIterator<Item = Type>,
        level: u32,
    ) -> Vec<Type> {
        let with_unknowns = types
            .into_iter()
            .filter(|&ty| self.known.space.types.has_unknowns(ty));
        let mut found = self.known.space.types.variables(with_unknowns);
        found.retain(|&ty| {
            self.unknown(ty)
                .is_some_and(|unknown| unknown.state == State::Open && unknown.level > level)
        });
        found
    }

    /// Resolves a type and hands its unknowns over to the current scope.
    pub(super) fn adopt(&mut self, ty: Type) -> Type {
        let ty = self.resolve(ty);
        let level = self.unknowns.level;
        for unknown in self.open_below([ty], level) {
            self.set(
                unknown,
                Unknown {
                    state: State::Open,
                    level,
                },
            );
        }
        ty
    }
}
