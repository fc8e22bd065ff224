//! Binding, for types and terms alike.
//!
//! Free variables are names and bound ones are de Bruijn indices, so renaming is the identity and
//! substitution cannot capture. Every type and term in a judgement has no loose index.

use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use hashbrown::HashMap;
use std::hash::Hash;

/// A summary of the variables under a node, which lets a traversal skip it.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// How many binders the node needs around it.
    loose: u32,
    /// One bit for each free name; names share bits.
    names: u32,
    /// The highest index of a free name.
    newest: u32,
}

impl Reach {
    pub fn free(name: Name) -> Self {
        Self {
            loose: 0,
            names: 1 << (name.index() % 32),
            newest: name.index(),
        }
    }

    pub fn bound(index: u32) -> Self {
        Self {
            loose: index + 1,
            ..Self::default()
        }
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            loose: self.loose.max(other.loose),
            names: self.names | other.names,
            newest: self.newest.max(other.newest),
        }
    }

    pub fn under_binder(self) -> Self {
        Self {
            loose: self.loose.saturating_sub(1),
            ..self
        }
    }

    pub fn has_free_names(self) -> bool {
        self.names != 0
    }

    pub fn is_loose(self) -> bool {
        self.loose > 0
    }
}

/// The binders around a position, outermost first.
#[derive(Default)]
pub struct Scope {
    binders: Vec<ScopeEntry>,
    levels: HashMap<Name, u32>,
}

struct ScopeEntry {
    name: Option<Name>,
    shadowed: Option<u32>,
    /// Summaries of the names bound so far, to be compared with a [`Reach`].
    names: u32,
    oldest: u32,
}

impl Scope {
    pub fn of(names: &[Name]) -> Self {
        let mut scope = Self::default();
        names.iter().for_each(|&name| scope.push(Some(name)));
        scope
    }

    /// Enters a binder. That of a thunk has no name.
    pub fn push(&mut self, name: Option<Name>) {
        let (mut names, mut oldest) = self
            .binders
            .last()
            .map_or((0, u32::MAX), |last| (last.names, last.oldest));
        let shadowed = name.and_then(|name| {
            names |= Reach::free(name).names;
            oldest = oldest.min(name.index());
            self.levels.insert(name, self.binders.len() as u32)
        });
        self.binders.push(ScopeEntry {
            name,
            shadowed,
            names,
            oldest,
        });
    }

    pub fn pop(&mut self) {
        if let Some(ScopeEntry {
            name: Some(name),
            shadowed,
            ..
        }) = self.binders.pop()
        {
            match shadowed {
                Some(level) => self.levels.insert(name, level),
                None => self.levels.remove(&name),
            };
        }
    }

    pub fn index_of(&self, name: Name) -> Option<u32> {
        self.levels
            .get(&name)
            .map(|level| self.binders.len() as u32 - 1 - level)
    }

    fn may_bind(&self, reach: Reach) -> bool {
        self.binders
            .last()
            .is_some_and(|last| last.names & reach.names != 0 && last.oldest <= reach.newest)
    }
}

pub enum Variable {
    Free(Name),
    Bound(u32),
}

pub enum Change<'a, N> {
    /// Turns the names of a scope into indices.
    Close(&'a Scope),
    /// Replaces the loose indices by nodes that have none, outermost first.
    Open(&'a [N]),
}

/// The nodes that one change has rebuilt, each under so many binders.
pub struct Done<N> {
    count: usize,
    images: Option<HashMap<(N, u32), N>>,
}

impl<N> Done<N> {
    pub fn new() -> Self {
        Self {
            count: 0,
            images: None,
        }
    }

    /// A table costs more than it saves on a small type or term.
    pub fn is_large(&self) -> bool {
        self.count > 64
    }
}

pub trait Binding: Sized {
    type Node: Copy + Eq + Hash;

    fn reach(&self, node: Self::Node) -> Reach;
    fn variable(&self, node: Self::Node) -> Option<Variable>;
    /// The index that stands for `name`.
    fn bound(&mut self, name: Name, index: u32) -> Self::Node;
    /// Rebuilds a node from its changed children. `child` is told how many binders it passes.
    fn rebuild(
        &mut self,
        node: Self::Node,
        child: impl FnMut(&mut Self, Self::Node, u32) -> Self::Node,
    ) -> Self::Node;

    fn close(&mut self, node: Self::Node, scope: &Scope) -> Self::Node {
        self.change(node, 0, &Change::Close(scope), &mut Done::new())
    }

    fn open(&mut self, node: Self::Node, values: &[Self::Node]) -> Self::Node {
        self.change(node, 0, &Change::Open(values), &mut Done::new())
    }

    #[inline(always)]
    fn change(
        &mut self,
        node: Self::Node,
        depth: u32,
        change: &Change<Self::Node>,
        done: &mut Done<Self::Node>,
    ) -> Self::Node {
        match change {
            Change::Close(scope) if !scope.may_bind(self.reach(node)) => node,
            Change::Open(_) if self.reach(node).loose <= depth => node,
            _ => self.change_inside(node, depth, change, done),
        }
    }

    fn change_inside(
        &mut self,
        node: Self::Node,
        depth: u32,
        change: &Change<Self::Node>,
        done: &mut Done<Self::Node>,
    ) -> Self::Node {
        match (change, self.variable(node)) {
            (Change::Close(scope), Some(Variable::Free(name))) => scope
                .index_of(name)
                .map_or(node, |index| self.bound(name, depth + index)),
            (Change::Open(values), Some(Variable::Bound(index))) => {
                values[values.len() - 1 - (index - depth) as usize]
            }
            _ => done
                .images
                .as_ref()
                .and_then(|images| images.get(&(node, depth)).copied())
                .unwrap_or_else(|| {
                    let changed = descend(|| {
                        self.rebuild(node, |store, child, passed| {
                            store.change(child, depth + passed, change, done)
                        })
                    });
                    done.count += 1;
                    if done.is_large() {
                        done.images
                            .get_or_insert_with(|| HashMap::with_capacity(256))
                            .insert((node, depth), changed);
                    }
                    changed
                }),
        }
    }
}
