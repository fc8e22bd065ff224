//! Where two unequal types or terms part, and a guess at the slip. For messages only.

use super::formula::Formula;
use super::printer::{Printer, variant};
use super::scalars;
use super::store::{Item, ItemOf, Shape, Store};
use crate::diagnostic::Remark;
use crate::trusted::calculus::scalar::{Scalar, Value};
use crate::trusted::limits::spend;
use dashu_base::Abs;
use dashu_ratio::RBig;
use hashbrown::HashMap;

/// How many nodes of a type or term a message shows.
pub const BRIEF: usize = 80;

/// Two things to compare, each with the word that a message uses for it.
pub struct Sides<'w, I> {
    pub items: [I; 2],
    pub words: [&'w str; 2],
}

/// Lines that show both sides, the place where they differ, and perhaps a hint.
pub fn contrast<S: Store>(
    store: &mut S,
    printer: &mut Printer<S>,
    sides: Sides<ItemOf<S>>,
) -> Vec<Remark> {
    let width = sides.words.iter().map(|word| word.len()).max().unwrap_or(0) + 1;
    let side = |(word, item)| {
        Remark::Detail(format!(
            "{:width$} {}",
            format!("{word}:"),
            printer.brief(store, item, BRIEF)
        ))
    };
    let mut lines: Vec<_> = sides.words.iter().zip(sides.items).map(side).collect();
    let mut comparison = Comparison {
        store,
        printer,
        words: sides.words,
    };
    let [mut a, mut b] = sides.items;
    loop {
        spend(1);
        match comparison.step(a, b) {
            Difference::Inside(inner) => {
                [a, b] = inner;
                continue;
            }
            Difference::InSum(place, hint) => lines.extend(
                [Remark::Detail(place)]
                    .into_iter()
                    .chain(hint.map(Remark::Hint)),
            ),
            // Two that differ at the top have been shown already.
            Difference::Here if [a, b] == sides.items => {}
            Difference::Here => {
                let [first, second] = sides.words;
                let [a, b] = [a, b].map(|item| comparison.show(item));
                lines.push(Remark::Detail(format!(
                    "they differ at `{a}` ({first}) against `{b}` ({second})"
                )));
            }
        }
        return lines;
    }
}

/// Where two unequal items differ.
enum Difference<I> {
    /// In this smaller pair.
    Inside([I; 2]),
    /// In a summand, which these words describe, perhaps with a hint.
    InSum(String, Option<String>),
    Here,
}

struct Comparison<'c, S: Store> {
    store: &'c mut S,
    printer: &'c mut Printer<S>,
    words: [&'c str; 2],
}

/// A summand: an atom with its coefficient in a type, or a term with its number of copies.
type Weighted<I> = (I, Weight);

#[derive(Clone, Copy, PartialEq)]
enum Weight {
    Coefficient(Scalar),
    Copies(u128),
}

impl<S: Store> Comparison<'_, S> {
    fn show(&mut self, item: ItemOf<S>) -> Formula {
        self.printer.brief(self.store, item, BRIEF)
    }

    fn step(&mut self, a: ItemOf<S>, b: ItemOf<S>) -> Difference<ItemOf<S>> {
        let left = self.summands(a);
        let right = self.summands(b);
        let plain = |side: &[Weighted<_>], item| matches!(side, [(only, _)] if *only == item);
        if !plain(&left, a) || !plain(&right, b) {
            return self.sums(&left, &right);
        }
        match (self.store.shape(a), self.store.shape(b)) {
            (Shape::Arrow(a1, a2), Shape::Arrow(b1, b2))
            | (Shape::Apply(a1, a2), Shape::Apply(b1, b2)) => {
                return Difference::Inside(if a1 == b1 { [a2, b2] } else { [a1, b1] });
            }
            (Shape::Sum(x), Shape::Sum(y)) if x[0].0 == y[0].0 => {
                return Difference::Inside([x[0].1, y[0].1]);
            }
            (Shape::Binder(x, a), Shape::Binder(y, b)) if x.sort() == y.sort() => {
                let taken = [a, b].map(|body| self.printer.free_names(self.store, body));
                let name = variant(self.store.names(), x, &mut 0, |name| {
                    !taken.iter().any(|names| names.contains(&name))
                });
                return Difference::Inside([a, b].map(|body| self.store.open(body, &[name])));
            }
            _ => {}
        }
        Difference::Here
    }

    fn summands(&mut self, item: ItemOf<S>) -> Vec<Weighted<ItemOf<S>>> {
        let mut found = Vec::<Weighted<_>>::new();
        let mut pending = vec![(None, item, 1u128)];
        let mut positions: HashMap<ItemOf<S>, usize> = HashMap::new();
        while let Some((scalar, item, copies)) = pending.pop() {
            spend(1);
            match (item, self.store.shape(item)) {
                (Item::Type(_), Shape::Sum(parts)) => {
                    pending.extend(parts.into_iter().rev().map(|(s, part)| (s, part, 1)))
                }
                (Item::Type(_), _) => {
                    found.push((item, Weight::Coefficient(scalar.unwrap_or(Scalar::ONE))))
                }
                (_, Shape::Sum(parts)) if parts.len() == 2 && parts[0] == parts[1] => {
                    pending.push((None, parts[0].1, copies.saturating_mul(2)))
                }
                (_, Shape::Sum(parts)) if parts.len() > 1 => pending.extend(
                    parts
                        .into_iter()
                        .rev()
                        .map(|(_, part)| (None, part, copies)),
                ),
                _ => {
                    let position = *positions.entry(item).or_insert_with(|| {
                        found.push((item, Weight::Copies(0)));
                        found.len() - 1
                    });
                    if let Weight::Copies(count) = &mut found[position].1 {
                        *count = count.saturating_add(copies);
                    }
                }
            }
        }
        found
    }

    fn sums(
        &mut self,
        left: &[Weighted<ItemOf<S>>],
        right: &[Weighted<ItemOf<S>>],
    ) -> Difference<ItemOf<S>> {
        let maps = [left, right].map(|side| side.iter().copied().collect::<HashMap<_, _>>());
        let unmatched = |side: &[Weighted<_>], other: &HashMap<_, _>| -> Vec<Weighted<ItemOf<S>>> {
            side.iter()
                .filter(|(item, _)| !other.contains_key(item))
                .copied()
                .collect()
        };
        let only = [unmatched(left, &maps[1]), unmatched(right, &maps[0])];
        let [first, second] = self.words;
        let hint = (self.swallows(left, right) || self.swallows(right, left)).then_some(
"an arrow or a quantifier extends as far right as it can; in a sum, put it in parentheses: `(A -> B) + C`");
        let pairs = only[0]
            .iter()
            .take(16)
            .flat_map(|&(a, _)| only[1].iter().take(16).map(move |&(b, _)| [a, b]));
        if let Some([a, b]) = pairs.into_iter().find(|&pair| self.are_opposite(pair)) {
            let [a, b] = [a, b].map(|item| self.show(item));
            return Difference::InSum(
                format!("they differ at `{a}` ({first}) against `{b}` ({second})"),
                Some(LOST_SIGN.to_owned()),
            );
        }
        if let ([(a, x)], [(b, y)]) = (&only[0][..], &only[1][..])
            && x == y
            && hint.is_none()
        {
            return Difference::Inside([*a, *b]);
        }
        for (side, (has, lacks)) in only.iter().zip([(first, second), (second, first)]) {
            if let Some(&(item, weight)) = side.first() {
                let hint = match weight {
                    Weight::Coefficient(Scalar::ZERO) => {
                        Some("a zero summand cannot be dropped: `T + 0·R` is not equivalent to `T`")
                    }
                    _ => hint,
                };
                let summand = self.weighted(item, weight);
                // The words for a side are an adjective, or a clause.
                let place = if has.contains(' ') || lacks.contains(' ') {
                    format!("only one side has the summand `{summand}` ({has})")
                } else {
                    format!(
                        "the summand `{summand}` is in the {has} one and missing from the {lacks} one"
                    )
                };
                return Difference::InSum(place, hint.map(str::to_owned));
            }
        }
        match left
            .iter()
            .map(|&(item, weight)| (item, weight, maps[1][&item]))
            .find(|(_, x, y)| x != y)
        {
            Some((item, Weight::Coefficient(x), Weight::Coefficient(y))) => {
                let table = self.store.scalars();
                let hint = self
                    .cancel(x, y)
                    .then(|| LOST_SIGN.to_owned())
                    .or_else(|| decimal_hint(table.value(x), table.value(y)))
                    .or_else(|| decimal_hint(table.value(y), table.value(x)));
                let item = self.show(item);
                let [x, y] = [x, y].map(|scalar| self.printer.scalar(self.store, scalar));
                Difference::InSum(
                    format!("the coefficient of `{item}` is {x} ({first}) against {y} ({second})"),
                    hint,
                )
            }
            Some((item, Weight::Copies(x), Weight::Copies(y))) => Difference::InSum(
                format!(
                    "the number of copies of `{}` is {x} ({first}) against {y} ({second})",
                    self.show(item)
                ),
                None,
            ),
            _ => Difference::InSum(
                "they differ in the number of copies of a summand".to_owned(),
                None,
            ),
        }
    }

    fn cancel(&self, x: Scalar, y: Scalar) -> bool {
        let table = self.store.scalars();
        x != y && table.value(x).plus(table.value(y)).terms().is_empty()
    }

    /// Whether two terms are one term under opposite scalars.
    fn are_opposite(&mut self, pair: [ItemOf<S>; 2]) -> bool {
        let [(x, a), (y, b)] = pair.map(|item| match self.store.shape(item) {
            Shape::Sum(parts) if parts.len() == 1 => {
                (parts[0].0.unwrap_or(Scalar::ONE), parts[0].1)
            }
            _ => (Scalar::ONE, item),
        });
        a == b && self.cancel(x, y)
    }

    /// Whether `one` has fewer summands than `other`, and an arrow among them that ends in a sum.
    fn swallows(&mut self, one: &[Weighted<ItemOf<S>>], other: &[Weighted<ItemOf<S>>]) -> bool {
        let ends_in_sum = |&(mut item, _): &Weighted<_>| loop {
            spend(1);
            match (item, self.store.shape(item)) {
                (Item::Type(_), Shape::Arrow(_, inner) | Shape::Binder(_, inner)) => item = inner,
                (Item::Type(_), Shape::Sum(summands)) => break summands.len() > 1,
                _ => break false,
            }
        };
        one.len() < other.len()
            && one
                .iter()
                .take(8)
                .filter(|entry| !other.contains(entry))
                .any(ends_in_sum)
    }

    fn weighted(&mut self, item: ItemOf<S>, weight: Weight) -> Formula {
        match weight {
            Weight::Coefficient(scalar) if scalar != Scalar::ONE => self
                .show(item)
                .scaled(&self.printer.scalar(self.store, scalar)),
            _ => self.show(item),
        }
    }
}

const LOST_SIGN: &str = "only the sign differs here; was a minus lost?";

/// The hint for a rational that is close to, but is not, a square root.
fn decimal_hint(rounded: &Value, exact: &Value) -> Option<String> {
    let rounded = rounded.as_rational()?;
    let square = exact.times(exact).as_rational()?;
    let close = (rounded.sqr() - &square).abs() * RBig::from(20) < square;
    close.then(|| {
        format!(
            "a decimal is an exact rational, never an approximation; write `{}`",
            scalars::show(exact, &[])
        )
    })
}

/// Advice for a sum where a unit type belongs.
pub const LOOSE_ARROW: &str = "`->` binds more loosely than `+` and `*`; in a sum, put an arrow or a quantifier in parentheses: `A + (B -> C)`";
