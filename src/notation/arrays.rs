//! Recognising the types that encode vectors and matrices (section 6.2 of the paper).

use super::formula::{Bracket, Formula, Level, Sign};
use super::store::{Item, ItemOf, Shape, Store, is_identity};
use super::{decimals, scalars};
use crate::trusted::calculus::scalar::{Scalar, Value};
use crate::trusted::limits::spend;
use crate::trusted::names::Sort;

/// `Σ αi·E_i^n`. An entry is `None` where the type has no such summand, not even a zero one.
pub struct Vector(pub Vec<Option<Scalar>>);

/// The position, from 0, and the size `n` of `∀X1…Xn. X1 → … → Xn → Xi`.
fn basis<S: Store>(store: &mut S, mut item: ItemOf<S>) -> Option<(usize, usize)> {
    let mut size = 0;
    while let Shape::Binder(_, body) = store.shape(item) {
        spend(1);
        size += 1;
        item = body;
    }
    for index in (0..size).rev() {
        let Shape::Arrow(domain, codomain) = store.shape(item) else {
            return None;
        };
        matches!(store.shape(domain), Shape::Bound(found) if found == index).then_some(())?;
        item = codomain;
    }
    match store.shape(item) {
        Shape::Bound(index) if index < size => Some(((size - 1 - index) as usize, size as usize)),
        _ => None,
    }
}

pub fn vector<S: Store>(store: &mut S, ty: S::Type) -> Option<Vector> {
    let mut entries = Vec::new();
    let mut pending = vec![(None, Item::Type(ty))];
    while let Some((scalar, item)) = pending.pop() {
        if let Shape::Sum(summands) = store.shape(item) {
            pending.extend(summands);
            continue;
        }
        let (position, size) = basis(store, item)?;
        if entries.is_empty() {
            entries.resize(size, None);
        }
        (entries.len() == size).then_some(())?;
        entries[position] = Some(scalar.unwrap_or(Scalar::ONE));
    }
    Some(Vector(entries))
}

fn thunked<S: Store>(store: &mut S, ty: ItemOf<S>) -> Option<ItemOf<S>> {
    let Shape::Arrow(domain, inner) = store.shape(ty) else {
        return None;
    };
    is_identity(store, domain).then_some(inner)
}

/// The columns of `∀%X. ([C1] → … → [Cn] → [%X]) → %X`.
fn columns<S: Store>(store: &mut S, ty: S::Type) -> Option<Vec<Vector>> {
    let Shape::Binder(name, body) = store.shape(Item::Type(ty)) else {
        return None;
    };
    let Shape::Arrow(mut selector, result) = store.shape(body) else {
        return None;
    };
    (name.sort() == Sort::General && matches!(store.shape(result), Shape::Bound(0)))
        .then_some(())?;
    let mut columns = Vec::new();
    while thunked(store, selector) != Some(result) {
        let Shape::Arrow(column, rest) = store.shape(selector) else {
            return None;
        };
        let Item::Type(column) = thunked(store, column)? else {
            return None;
        };
        columns.push(vector(store, column)?);
        selector = rest;
    }
    let height = columns.first()?.0.len();
    columns
        .iter()
        .all(|column| column.0.len() == height)
        .then_some(columns)
}

/// `[a, b]` for a vector, or `[[a, b], [c, d]]` by rows for a matrix, if every entry is there.
pub fn show<S: Store>(store: &mut S, ty: S::Type, decimals: bool) -> Option<Formula> {
    let list = |store: &S, entries: &mut dyn Iterator<Item = Option<Scalar>>| {
        let shown = entries.map(|scalar| {
            Some(entry(
                store.scalars().value(scalar?),
                store.scalars().symbols(),
                decimals,
            ))
        });
        shown.collect::<Option<_>>().map(bracketed)
    };
    if let Some(Vector(entries)) = vector(store, ty) {
        return list(store, &mut entries.into_iter());
    }
    let columns = columns(store, ty)?;
    let rows = (0..columns[0].0.len())
        .map(|row| list(store, &mut columns.iter().map(|column| column.0[row])));
    rows.collect::<Option<_>>().map(bracketed)
}

fn bracketed(entries: Vec<Formula>) -> Formula {
    Formula::joined(Level::Binder, Sign::Comma, entries).bracketed(Bracket::Square)
}

pub fn entry(value: &Value, symbols: &[String], decimals: bool) -> Formula {
    decimals
        .then(|| decimals::decimal(value))
        .flatten()
        .unwrap_or_else(|| scalars::show(value, symbols))
}
