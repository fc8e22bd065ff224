//! Hash-consing: equal values get one small index, so that equality is one comparison.

use crate::trusted::limits::spend;
use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;

#[derive(Clone)]
pub struct Interner<T> {
    values: Vec<T>,
    /// Each index with its value's hash, so that growing the table does not visit the values.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }
}

/// The table reads both the top and the bottom bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Hash + Eq> Interner<T> {
    pub fn find<Q: Hash + Eq + ?Sized>(&self, value: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        let hash = self.hasher.hash_one(value) as u32;
        let same = |&(index, other): &(u32, u32)| other == hash && self[index].borrow() == value;
        self.table.find(widen(hash), same).map(|&(index, _)| index)
    }

    /// As [`Self::intern`], where `own` is called only for a new value.
    pub fn intern_borrowed<'q, Q: Hash + Eq + ?Sized>(
        &mut self,
        value: &'q Q,
        own: impl FnOnce(&'q Q) -> T,
    ) -> u32
    where
        T: Borrow<Q>,
    {
        self.find(value).unwrap_or_else(|| self.intern(own(value)))
    }

    /// Indices count up from 0 in order of first appearance.
    #[inline(never)]
    pub fn intern(&mut self, value: T) -> u32 {
        let hash = self.hasher.hash_one(&value) as u32;
        let values = &mut self.values;
        let same = |&(index, other): &(u32, u32)| other == hash && values[index as usize] == value;
        match self
            .table
            .entry(widen(hash), same, |&(_, hash)| widen(hash))
        {
            Entry::Occupied(found) => {
                spend(1);
                found.get().0
            }
            Entry::Vacant(slot) => slot.insert((push(values, value), hash)).get().0,
        }
    }
}

/// `push`, for a list that may grow long. Room that is never used costs nothing, while each move leaves a copy behind.
#[inline]
pub fn append<T>(list: &mut Vec<T>, value: T) {
    if list.len() == list.capacity() && list.len() >= 1 << 12 {
        list.reserve((15 * list.len()).min(1 << 22));
    }
    list.push(value);
}

fn push<T>(values: &mut Vec<T>, value: T) -> u32 {
    // Users of an index keep two of its bits for themselves.
    spend(if values.len() < 1 << 30 {
        3
    } else {
        usize::MAX
    });
    append(values, value);
    values.len() as u32 - 1
}

/// An interner for the nodes of a graph.
///
/// Most nodes are the only parent of their newest child. Those are found through that child, which
/// is near in memory, and only the others go through the hash table.
pub struct Graph<T> {
    nodes: Interner<T>,
    first_parents: Vec<Option<NonZeroU32>>,
}

impl<T> Default for Graph<T> {
    fn default() -> Self {
        Self {
            nodes: Interner::default(),
            first_parents: Vec::new(),
        }
    }
}

impl<T: Hash + Eq> Graph<T> {
    /// `newest_child` must be the same for equal nodes.
    #[inline]
    pub fn intern(&mut self, node: T, newest_child: Option<u32>) -> u32 {
        spend(1);
        let index = match newest_child.map(|child| &mut self.first_parents[child as usize]) {
            Some(slot @ None) => {
                let index = push(&mut self.nodes.values, node);
                *slot = NonZeroU32::new(index);
                index
            }
            Some(Some(parent)) if self.nodes[parent.get()] == node => return parent.get(),
            _ => self.nodes.intern(node),
        };
        if index as usize == self.first_parents.len() {
            append(&mut self.first_parents, None);
        }
        index
    }
}

impl<T> std::ops::Index<u32> for Graph<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.nodes[index]
    }
}

impl<T> std::ops::Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.values[index as usize]
    }
}
