//! Hash-consing: equal values get one small index, so that equality is one comparison.

use crate::limits::spend;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

pub struct Interner<T> {
    values: Vec<T>,
    /// Each index with its value's hash, so that growing the table does not visit the values.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), table: HashTable::new(), hasher: DefaultHashBuilder::default() }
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

    /// Indices count up from 0 in order of first appearance.
    pub fn intern(&mut self, value: T) -> u32 {
        spend(1);
        if let Some(index) = self.find(&value) {
            return index;
        }
        spend(3);
        // Users of an index keep two of its bits for themselves.
        if self.values.len() >= 1 << 30 {
            spend(usize::MAX);
        }
        let (index, hash) = (self.values.len() as u32, self.hasher.hash_one(&value) as u32);
        self.table.insert_unique(widen(hash), (index, hash), |&(_, hash)| widen(hash));
        self.values.push(value);
        index
    }
}

impl<T> std::ops::Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.values[index as usize]
    }
}
