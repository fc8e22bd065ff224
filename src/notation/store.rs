//! How the printer sees types and terms.
//!
//! The kernel and the builder keep their own representations. Each shows one node at a time,
//! through [`Store`], so they share printing and nothing that decides a verdict.

use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::names::{Name, Names};
use std::hash::Hash;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item<Type, Term> {
    Type(Type),
    Term(Term),
}

/// Types and terms have a name space each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Space {
    Types,
    Terms,
}

impl<Type, Term> Item<Type, Term> {
    pub fn space(&self) -> Space {
        if matches!(self, Self::Type(_)) {
            Space::Types
        } else {
            Space::Terms
        }
    }
}

pub type ItemOf<S> = Item<<S as Store>::Type, <S as Store>::Term>;

#[derive(Clone)]
pub enum Shape<I> {
    Free(Name),
    Bound(u32),
    /// `∀` in a type and `λ` in a term: a name to suggest, and a body with a loose index.
    Binder(Name, I),
    /// As `Binder`, where the variables are free in the body under these very names.
    Named(Rc<[Name]>, I),
    Arrow(I, I),
    Apply(I, I),
    Zero,
    /// Summands, each perhaps scaled. A summand without a scalar may be a sum itself.
    Sum(Vec<(Option<Scalar>, I)>),
    /// To be shown in `⟦ ⟧`.
    Marked(I),
}

impl<I> Shape<I> {
    pub fn map<J>(self, mut change: impl FnMut(I) -> J) -> Shape<J> {
        match self {
            Self::Free(name) => Shape::Free(name),
            Self::Bound(index) => Shape::Bound(index),
            Self::Binder(name, body) => Shape::Binder(name, change(body)),
            Self::Named(names, body) => Shape::Named(names, change(body)),
            Self::Arrow(a, b) => Shape::Arrow(change(a), change(b)),
            Self::Apply(a, b) => Shape::Apply(change(a), change(b)),
            Self::Zero => Shape::Zero,
            Self::Sum(parts) => Shape::Sum(
                parts
                    .into_iter()
                    .map(|(scalar, part)| (scalar, change(part)))
                    .collect(),
            ),
            Self::Marked(inner) => Shape::Marked(change(inner)),
        }
    }

    pub fn children(&self) -> impl Iterator<Item = &I> {
        let (own, summands): ([Option<&I>; 2], &[_]) = match self {
            Self::Free(_) | Self::Bound(_) | Self::Zero => ([None, None], &[]),
            Self::Binder(_, only) | Self::Named(_, only) | Self::Marked(only) => {
                ([Some(only), None], &[])
            }
            Self::Arrow(a, b) | Self::Apply(a, b) => ([Some(a), Some(b)], &[]),
            Self::Sum(summands) => ([None, None], summands),
        };
        own.into_iter()
            .flatten()
            .chain(summands.iter().map(|(_, summand)| summand))
    }
}

pub trait Store {
    type Type: Copy + Eq + Hash;
    type Term: Copy + Eq + Hash;

    fn names(&mut self) -> &mut Names;
    fn scalars(&self) -> &Scalars;
    /// Never `Named` or `Marked`.
    fn shape(&mut self, item: ItemOf<Self>) -> Shape<ItemOf<Self>>;
    /// Gives names, outermost first, to the loose indices of a binder's body.
    fn open(&mut self, body: ItemOf<Self>, names: &[Name]) -> ItemOf<Self>;
    fn has_free_names(&self, item: ItemOf<Self>) -> bool;
    fn is_loose(&self, item: ItemOf<Self>) -> bool;
}

/// Whether the item is `∀Z. Z → Z` or `λx. x`.
pub fn is_identity<S: Store>(store: &mut S, item: ItemOf<S>) -> bool {
    let Shape::Binder(_, body) = store.shape(item) else {
        return false;
    };
    match (item, store.shape(body)) {
        (Item::Term(_), Shape::Bound(0)) => true,
        (Item::Type(_), Shape::Arrow(a, b)) => a == b && matches!(store.shape(a), Shape::Bound(0)),
        _ => false,
    }
}
