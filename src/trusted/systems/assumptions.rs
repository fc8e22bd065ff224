//! The assumptions that a line rests on. A step takes them over from its premises, and copies none.

use super::formulas::{Formula, Formulas, Operator};
use super::rule::Contexts;
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::HashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Which steps discharge an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Closer {
    /// The first below it that can.
    AnyStep,
    /// The first below it that carries this mark. That one must be able to.
    Mark(Name),
    NoStep,
}

/// How a leaf is drawn as an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub closer: Closer,
    /// Whether it has brackets or a mark, so that it is an assumption in any system.
    pub is_marked: bool,
    /// Whether it is drawn as proved, so that it may not stay open.
    pub must_close: bool,
}

/// What the leaves have in common that one step discharges together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub closer: Closer,
    /// In normal form.
    pub formula: Formula,
}

impl Key {
    pub fn new(formulas: &mut Formulas, closer: Closer, formula: Formula) -> Self {
        let formula = formulas.normal(formula, Contexts::Multisets);
        Self { closer, formula }
    }

    fn first_with(closer: Closer) -> Self {
        let formula = Formula::FIRST;
        Self { closer, formula }
    }

    /// The names that are free in it. A normal form has no other.
    fn names(self, formulas: &Formulas) -> Vec<Formula> {
        let mut seen = HashSet::new();
        let mut pending = vec![self.formula];
        while let Some(part) = pending.pop() {
            spend(1);
            if seen.insert(part) {
                pending.extend(formulas.parts(part));
            }
        }
        seen.into_iter()
            .filter(|&part| formulas.is_name(part))
            .collect()
    }

    /// The variable, if it is `x : T`.
    pub fn typed_variable(self, formulas: &Formulas) -> Option<Formula> {
        let [variable, _] = formulas.entry(self.formula)?;
        (formulas.operator(self.formula) == Some(Operator::Has)).then_some(variable)
    }
}

#[derive(Default)]
pub struct Open {
    /// The lines of the leaves. No list is empty.
    leaves: BTreeMap<Key, Vec<usize>>,
    /// Each key, after each name that is free in it.
    by_name: BTreeSet<(Formula, Key)>,
}

impl Open {
    pub fn of_leaf(formulas: &Formulas, key: Key, leaf: usize) -> Self {
        let names = key.names(formulas).into_iter();
        Self {
            leaves: BTreeMap::from([(key, vec![leaf])]),
            by_name: names.map(|name| (name, key)).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.leaves.len()
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.leaves.keys().copied()
    }

    /// One of the leaves with this key, if there is any.
    pub fn leaf(&self, key: Key) -> Option<usize> {
        self.leaves.get(&key).map(|leaves| leaves[0])
    }

    /// The lines of all the leaves, in their order.
    pub fn leaves(&self) -> Vec<usize> {
        let mut leaves: Vec<usize> = self.leaves.values().flatten().copied().collect();
        leaves.sort_unstable();
        leaves
    }

    pub fn closed_by(&self, closer: Closer) -> impl Iterator<Item = Key> {
        let later = self.leaves.range(Key::first_with(closer)..);
        later
            .map(|(key, _)| *key)
            .take_while(move |key| key.closer == closer)
    }

    pub fn with_name(&self, name: Formula) -> impl Iterator<Item = Key> {
        let later = self
            .by_name
            .range((name, Key::first_with(Closer::AnyStep))..);
        later
            .take_while(move |(own, _)| *own == name)
            .map(|(_, key)| *key)
    }

    pub fn discharge(&mut self, formulas: &Formulas, key: Key) {
        self.leaves.remove(&key);
        for name in key.names(formulas) {
            self.by_name.remove(&(name, key));
        }
    }

    /// The smaller goes into the larger, so that `n` leaves cost `n log n` in all.
    pub fn join(&mut self, mut other: Self) {
        if other.size() > self.size() {
            std::mem::swap(self, &mut other);
        }
        spend(other.size() + other.by_name.len());
        self.by_name.extend(other.by_name);
        for (key, mut leaves) in other.leaves {
            let own = self.leaves.entry(key).or_default();
            if leaves.len() > own.len() {
                std::mem::swap(own, &mut leaves);
            }
            own.extend(leaves);
        }
    }
}
