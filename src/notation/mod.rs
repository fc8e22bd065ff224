//! Writing scalars, types and terms in the expression grammar, under the user's names.
//!
//! The kernel and the builder keep their own representations. Each shows the printer one node at a
//! time, through [`Store`], so they share printing and nothing that decides a verdict.

#[cfg(feature = "builder")]
pub mod arrays;
pub mod difference;
mod printer;
pub mod scalars;

pub use printer::Printer;

use crate::trusted::scalar::{Scalar, Scalars};
use crate::trusted::syntax::{Name, Names};
use std::hash::Hash;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item<Type, Term> {
    Type(Type),
    Term(Term),
}

/// How far up a derivation to look for the names of its bound variables.
#[cfg(feature = "builder")]
pub const NAMED_BINDERS: usize = 8;

pub type ItemOf<S> = Item<<S as Store>::Type, <S as Store>::Term>;

pub enum Shape<I> {
    Free(Name),
    Bound(u32),
    /// `∀` in a type and `λ` in a term, with the name that the user gave the variable.
    Binder(Name, I),
    Arrow(I, I),
    Apply(I, I),
    Zero,
    /// Summands, each perhaps scaled. A summand without a scalar may be a sum itself.
    Sum(Vec<(Option<Scalar>, I)>),
}

pub trait Store {
    type Type: Copy + Eq + Hash;
    type Term: Copy + Eq + Hash;

    fn names(&mut self) -> &mut Names;
    fn scalars(&self) -> &Scalars;
    fn shape(&mut self, item: ItemOf<Self>) -> Shape<ItemOf<Self>>;
    /// Gives names, outermost first, to the loose indices of a binder's body.
    fn open(&mut self, body: ItemOf<Self>, names: &[Name]) -> ItemOf<Self>;
    fn has_free_names(&self, item: ItemOf<Self>) -> bool;
    fn is_loose(&self, item: ItemOf<Self>) -> bool;
}

/// Whether the item is `∀Z. Z → Z` or `λx. x`.
fn is_identity<S: Store>(store: &mut S, item: ItemOf<S>) -> bool {
    let Shape::Binder(_, body) = store.shape(item) else { return false };
    match (item, store.shape(body)) {
        (Item::Term(_), Shape::Bound(0)) => true,
        (Item::Type(_), Shape::Arrow(a, b)) => a == b && matches!(store.shape(a), Shape::Bound(0)),
        _ => false,
    }
}

/// The `T` of a type `[T]`, or the `t` of a term that was written `[t]`.
fn thunked<S: Store>(store: &mut S, item: ItemOf<S>) -> Option<ItemOf<S>> {
    match (item, store.shape(item)) {
        (_, Shape::Arrow(domain, inner)) => is_identity(store, domain).then_some(inner),
        (Item::Term(_), Shape::Binder(name, body)) => {
            (store.names().text(name).starts_with('_') && !store.is_loose(body)).then_some(body)
        }
        _ => None,
    }
}

/// `x: U, y: V ⊢`, from the assumptions as text.
#[cfg(feature = "builder")]
pub fn turnstile(assumptions: impl IntoIterator<Item = (String, String)>) -> String {
    let written: Vec<_> = assumptions.into_iter().map(|(var, ty)| format!("{var}: {ty}")).collect();
    if written.is_empty() { "⊢".to_owned() } else { format!("{} ⊢", written.join(", ")) }
}
