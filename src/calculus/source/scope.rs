//! What the names written so far stand for.

use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub enum Meaning {
    Assumed(usize),
    Defined(usize),
    Shorthand(usize),
    /// Its statement was refused.
    Failed,
}

#[derive(Default)]
pub struct Table {
    /// `None` for an abbreviation that was refused.
    pub types: HashMap<Name, Option<usize>>,
    pub terms: HashMap<Name, Meaning>,
    /// Type names that have been used as free variables.
    pub constants: HashSet<Name>,
}

/// The prelude lends the names that the user has not taken.
#[derive(Default)]
pub struct Scope {
    pub own: Table,
    pub prelude: Table,
    /// The symbols that no statement declares, and that some tree uses.
    pub guessed_symbols: HashSet<String>,
}

impl Scope {
    pub fn ty(&self, name: Name) -> Option<Option<usize>> {
        let lent = || {
            self.prelude
                .types
                .get(&name)
                .filter(|_| !self.own.constants.contains(&name))
        };
        self.own.types.get(&name).or_else(lent).copied()
    }

    pub fn term(&self, name: Name) -> Option<Meaning> {
        self.own
            .terms
            .get(&name)
            .or_else(|| self.prelude.terms.get(&name))
            .copied()
    }
}

/// The binders around a place, of types or of terms.
#[derive(Default)]
pub struct Binders {
    open: HashMap<Name, usize>,
    mentions: HashMap<Name, usize>,
}

impl Binders {
    pub fn enter(&mut self, names: &[Name]) {
        names
            .iter()
            .for_each(|&name| *self.open.entry(name).or_default() += 1);
    }

    pub fn leave(&mut self, names: &[Name]) {
        names
            .iter()
            .for_each(|&name| *self.open.entry(name).or_default() -= 1);
    }

    pub fn binds(&self, name: Name) -> bool {
        self.open.get(&name).is_some_and(|&count| count > 0)
    }

    pub fn mention(&mut self, name: Name) {
        *self.mentions.entry(name).or_default() += 1;
    }

    /// How often a name has been written so far, bound or not.
    pub fn mentions(&self, name: Name) -> usize {
        self.mentions.get(&name).copied().unwrap_or(0)
    }
}
