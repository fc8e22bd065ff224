//! What equality forgets and a reader does not: the names of binders, and the order of sums.
//!
//! Equal types and terms are one node of their store, with the names of whichever came first. A
//! [`Spelt`] lays the names and the order of one occurrence over that node.

use super::formula::Formula;
use super::store::{Item, ItemOf, Shape, Store, is_identity};
use crate::trusted::names::Name;
use crate::trusted::stack::with_stack;
use std::cell::OnceCell;
use std::rc::Rc;

#[derive(Clone)]
pub struct Spelt<I> {
    pub item: I,
    /// `None` where the store's own spelling will do.
    node: Option<Rc<SpeltNode<I>>>,
}

struct SpeltNode<I> {
    shape: Shape<Spelt<I>>,
    name: Option<Name>,
    has_mark: bool,
    /// Filled by the one printer that shows this tree in full.
    printed: OnceCell<Formula>,
}

impl<I> Drop for SpeltNode<I> {
    fn drop(&mut self) {
        with_stack(|| self.shape = Shape::Zero);
    }
}

impl<I> From<I> for Spelt<I> {
    fn from(item: I) -> Self {
        Self { item, node: None }
    }
}

impl<T: Copy, U: Copy> Spelt<Item<T, U>> {
    /// `shape` must spell `item`.
    pub fn new(item: Item<T, U>, shape: Shape<Self>) -> Self {
        Self::with_name(item, shape, None)
    }

    /// An occurrence that was written as a name.
    pub fn with_name(item: Item<T, U>, shape: Shape<Self>, name: Option<Name>) -> Self {
        let has_mark = matches!(shape, Shape::Marked(_)) || shape.children().any(Self::has_mark);
        Self {
            item,
            node: Some(Rc::new(SpeltNode {
                shape,
                name,
                has_mark,
                printed: OnceCell::new(),
            })),
        }
    }

    pub fn shape<S: Store<Type = T, Term = U>>(&self, store: &mut S) -> Shape<Self> {
        self.node.as_ref().map_or_else(
            || store.shape(self.item).map(Self::from),
            |node| node.shape.clone(),
        )
    }

    pub fn has_mark(&self) -> bool {
        self.node.as_ref().is_some_and(|node| node.has_mark)
    }

    pub(super) fn name(&self) -> Option<Name> {
        self.node.as_ref()?.name
    }

    pub(super) fn printed(&self) -> Option<&OnceCell<Formula>> {
        self.node.as_ref().map(|node| &node.printed)
    }

    /// The `T` of a type `[T]`, or the `t` of a term that was written `[t]`.
    pub(super) fn thunked<S: Store<Type = T, Term = U>>(
        &self,
        store: &mut S,
        shape: &Shape<Self>,
    ) -> Option<Self> {
        let (name, body) = match (self.item, shape) {
            (_, Shape::Arrow(domain, inner)) => {
                return is_identity(store, domain.item).then(|| inner.clone());
            }
            (Item::Term(_), Shape::Binder(name, body)) => (*name, body),
            (Item::Term(_), Shape::Named(names, body)) => (names[0], body),
            _ => return None,
        };
        let is_thunk = store.names().text(name).starts_with('_')
            && matches!(store.shape(self.item), Shape::Binder(_, inner) if !store.is_loose(inner));
        is_thunk.then(|| body.clone())
    }
}

/// What a typing rule adds to the spelling of its premises.
pub enum Construct {
    /// The term has no parts.
    Leaf,
    Abstraction(Name),
    Application,
    Scaling,
    Sum,
    Generalisation(Rc<[Name]>),
    Instantiation,
    Equivalence,
}

/// The two halves of a typing, as its derivation spells them.
#[derive(Clone)]
pub struct SpeltTyping<I> {
    pub term: Spelt<I>,
    pub ty: Spelt<I>,
}

impl Construct {
    pub fn spell<S: Store>(
        self,
        store: &mut S,
        (term, ty): (S::Term, S::Type),
        premises: &[&SpeltTyping<ItemOf<S>>],
    ) -> SpeltTyping<ItemOf<S>> {
        let term = Item::Term(term);
        let ty = Item::Type(ty);
        let part = |index: usize| premises[index].term.clone();
        let ty = match &self {
            Self::Equivalence => premises[0].ty.clone(),
            Self::Abstraction(_) | Self::Generalisation(_) => match (&self, store.shape(ty)) {
                (Self::Generalisation(names), Shape::Binder(..)) => {
                    Spelt::new(ty, Shape::Named(names.clone(), premises[0].ty.clone()))
                }
                (_, Shape::Arrow(domain, _)) => {
                    Spelt::new(ty, Shape::Arrow(domain.into(), premises[0].ty.clone()))
                }
                _ => ty.into(),
            },
            _ => ty.into(),
        };
        let term = match self {
            Self::Leaf => term.into(),
            Self::Abstraction(name) => Spelt::new(term, Shape::Named([name].into(), part(0))),
            Self::Application => Spelt::new(term, Shape::Apply(part(0), part(1))),
            Self::Scaling => Spelt::new(term, store.shape(term).map(|_| part(0))),
            Self::Sum => Spelt::new(term, Shape::Sum(vec![(None, part(0)), (None, part(1))])),
            Self::Generalisation(_) | Self::Instantiation | Self::Equivalence => part(0),
        };
        SpeltTyping { term, ty }
    }
}
