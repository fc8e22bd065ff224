//! Names as small indices, and the places in a text where they stand.

use super::directory::Directory;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// A range of bytes in the text that was parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    /// `X`, which stands for a unit type.
    Unit,
    /// `%X`, which stands for any type.
    General,
}

/// A name of one [`Names`] table. The lowest bit says whether it starts with `%`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub fn sort(self) -> Sort {
        if self.0 & 1 == 0 {
            Sort::Unit
        } else {
            Sort::General
        }
    }

    pub fn index(self) -> u32 {
        self.0 >> 1
    }
}

#[derive(Clone, Default)]
pub struct Names {
    directory: Directory,
    texts: Vec<Box<str>>,
}

impl Names {
    pub fn find(&self, text: &str) -> Option<Name> {
        self.directory
            .find(text)
            .map(|index| Name(index << 1 | u32::from(text.starts_with('%'))))
    }

    pub fn intern(&mut self, text: &str) -> Name {
        let index = self.directory.find(text).unwrap_or_else(|| {
            self.texts.push(text.into());
            self.directory.insert(text)
        });
        Name(index << 1 | u32::from(text.starts_with('%')))
    }

    /// Takes a name that the table did not hold: `stem`, with as many primes as that needs.
    pub fn unused(&mut self, stem: &str) -> Name {
        let mut text = stem.to_owned();
        while self.find(&text).is_some() {
            super::limits::spend(1 + text.len() / 16);
            text.push('\'');
        }
        self.intern(&text)
    }

    /// Every name so far.
    pub fn all(&self) -> impl Iterator<Item = Name> {
        self.texts.iter().filter_map(|text| self.find(text))
    }

    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.index() as usize]
    }
}

/// How a bound variable was spelt. It serves printing alone: all hints are equal.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Hint(pub Name);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl PartialOrd for Hint {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Hint {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}
