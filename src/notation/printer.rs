//! The printer. It never unfolds shared structure: a long part is either named or left out.

use super::{Item, ItemOf, Shape, Store, is_identity, scalars, thunked};
use crate::trusted::limits::{descend, spend};
use crate::trusted::scalar::Scalar;
use crate::trusted::syntax::Name;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// How tightly a text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    Sum,
    Product,
    Apply,
    Atom,
}

#[derive(Clone)]
struct Printed {
    text: Rc<str>,
    level: Level,
}

impl Printed {
    fn new(level: Level, text: impl Into<Rc<str>>) -> Self {
        let text = text.into();
        spend(2 + text.len() / 16);
        Self { text, level }
    }

    fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.to_string() }
    }
}

/// A name and the text that it stands for.
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub struct Definition {
    pub of: Item<(), ()>,
    pub name: String,
    pub text: String,
}

pub struct Printer<S: Store> {
    given: HashMap<ItemOf<S>, Name>,
    /// Names that a bound variable must avoid, by name space.
    reserved: HashSet<(Item<(), ()>, Name)>,
    /// A part with more characters than this gets a name.
    width: usize,
    /// Whether the given names enter the legend too, when they are first used.
    defines_given: bool,
    /// The names in use, each after those that it needs.
    pub legend: Vec<Definition>,
    /// `mark t` is shown as `⟦t⟧`.
    pub mark: Option<Name>,
    invented: [usize; 2],
    memo: HashMap<ItemOf<S>, Printed>,
    free: HashMap<ItemOf<S>, Rc<HashSet<Name>>>,
    scalar_memo: HashMap<Scalar, Rc<str>>,
    /// While parts are being left out: how many nodes may still be shown.
    allowance: Option<usize>,
}

fn space<A, B>(item: Item<A, B>) -> Item<(), ()> {
    match item {
        Item::Type(_) => Item::Type(()),
        Item::Term(_) => Item::Term(()),
    }
}

impl<S: Store> Printer<S> {
    /// Of two names for one item, the first is used.
    pub fn new(store: &mut S, names: impl IntoIterator<Item = (Name, ItemOf<S>)>, width: usize) -> Self {
        let (mut given, mut reserved) = (HashMap::new(), HashSet::new());
        for (name, item) in names {
            reserved.insert((space(item), name));
            if !matches!(store.shape(item), Shape::Free(_) | Shape::Zero) {
                given.entry(item).or_insert(name);
            }
        }
        let (legend, mark, invented, memo, free, scalar_memo, allowance) = Default::default();
        Self {
            given,
            reserved,
            width,
            defines_given: false,
            legend,
            mark,
            invented,
            memo,
            free,
            scalar_memo,
            allowance,
        }
    }

    /// Makes the legend enough to read what is printed.
    #[cfg(feature = "builder")]
    pub fn self_contained(self) -> Self {
        Self { defines_given: true, ..self }
    }

    /// The item's name if it has one or is long, and its text otherwise.
    #[cfg(feature = "builder")]
    pub fn short(&mut self, store: &mut S, item: ItemOf<S>) -> String {
        self.part(store, item).text.to_string()
    }

    /// As [`Self::short`], for the term or type of a judgement. A named application is spelt out,
    /// since `H plus` says more than `back`. The leading binders take the names that the
    /// derivation gave them, whichever equal item was met first.
    #[cfg(feature = "builder")]
    pub fn subject(&mut self, store: &mut S, item: ItemOf<S>, binders: &[Name]) -> String {
        let (named, shape) = (self.given.contains_key(&item), store.shape(item));
        if named && matches!(shape, Shape::Apply(..)) {
            return self.unfolded(store, item);
        }
        let printed = self.part(store, item);
        match shape {
            Shape::Binder(..) if printed.level == Level::Binder && !binders.is_empty() => {
                self.binders(store, item, binders).text.to_string()
            }
            _ => printed.text.to_string(),
        }
    }

    /// The item's given name, or else its text however long.
    pub fn full(&mut self, store: &mut S, item: ItemOf<S>) -> String {
        let printed =
            if self.given.contains_key(&item) { self.part(store, item) } else { self.compose(store, item) };
        printed.text.to_string()
    }

    /// The item's text, even if it has a name.
    pub fn unfolded(&mut self, store: &mut S, item: ItemOf<S>) -> String {
        self.compose(store, item).text.to_string()
    }

    /// A text for messages, with `…` for all but about `nodes` nodes.
    pub fn brief(&mut self, store: &mut S, item: ItemOf<S>, nodes: usize) -> String {
        self.allowance = Some(nodes);
        let text = self.full(store, item);
        self.allowance = None;
        text
    }

    /// The sum of some items, in the order given and with nothing merged.
    #[cfg(feature = "builder")]
    pub fn combination(&mut self, store: &mut S, summands: &[(Option<Scalar>, ItemOf<S>)]) -> String {
        self.sum(store, summands, Level::Product).text.to_string()
    }

    pub fn scalar(&mut self, store: &S, scalar: Scalar) -> Rc<str> {
        let table = store.scalars();
        self.scalar_memo
            .entry(scalar)
            .or_insert_with(|| scalars::show(table.value(scalar), table.symbols()).into())
            .clone()
    }

    fn part(&mut self, store: &mut S, item: ItemOf<S>) -> Printed {
        let given = self.given.get(&item).map(|&name| store.names().text(name).to_owned());
        if let Some(left) = &mut self.allowance {
            let exhausted = *left == 0 && !matches!(store.shape(item), Shape::Free(_) | Shape::Zero);
            *left = left.saturating_sub(1);
            return match given {
                Some(name) => Printed::new(Level::Atom, name),
                None if exhausted => Printed::new(Level::Atom, "…"),
                None => self.compose(store, item),
            };
        }
        if let Some(printed) = self.memo.get(&item) {
            return printed.clone();
        }
        let printed = match given {
            Some(name) if !self.defines_given => Printed::new(Level::Atom, name),
            _ => {
                let printed = self.compose(store, item);
                let long =
                    printed.text.chars().count() > self.width && !matches!(store.shape(item), Shape::Free(_));
                match given.or_else(|| long.then(|| self.invent(store, item))) {
                    None => printed,
                    Some(name) => {
                        self.legend.push(Definition {
                            of: space(item),
                            name: name.clone(),
                            text: printed.text.to_string(),
                        });
                        Printed::new(Level::Atom, name)
                    }
                }
            }
        };
        self.memo.insert(item, printed.clone());
        printed
    }

    /// A name that occurs nowhere else.
    fn invent(&mut self, store: &mut S, item: ItemOf<S>) -> String {
        let (stem, count) = match item {
            Item::Type(_) => ("T", &mut self.invented[0]),
            Item::Term(_) => ("t", &mut self.invented[1]),
        };
        loop {
            *count += 1;
            let name = format!("{stem}{count}");
            if store.names().find(&name).is_none() {
                self.reserved.insert((space(item), store.names().intern(&name)));
                return name;
            }
        }
    }

    fn compose(&mut self, store: &mut S, item: ItemOf<S>) -> Printed {
        descend(|| {
            // `I → I` is seldom meant as the type of a thunk.
            let is_plain_arrow = matches!(store.shape(item), Shape::Arrow(a, b) if a == b);
            if let Some(inner) = thunked(store, item).filter(|_| !is_plain_arrow) {
                return Printed::new(Level::Atom, format!("[{}]", self.part(store, inner).text));
            }
            match store.shape(item) {
                Shape::Free(name) => Printed::new(Level::Atom, store.names().text(name)),
                Shape::Bound(_) => unreachable!("a binder is opened before its body is printed"),
                Shape::Zero => Printed::new(Level::Atom, "0"),
                Shape::Binder(..) => self.binders(store, item, &[]),
                Shape::Arrow(domain, codomain) => {
                    let domain = self.part(store, domain).at(Level::Sum);
                    Printed::new(Level::Binder, format!("{domain} → {}", self.part(store, codomain).text))
                }
                Shape::Apply(function, argument) => self.application(store, function, argument),
                Shape::Sum(summands) => self.sum(store, &summands, Level::Sum),
            }
        })
    }

    fn application(&mut self, store: &mut S, function: ItemOf<S>, argument: ItemOf<S>) -> Printed {
        let mark = self.mark;
        let is_mark =
            |store: &mut S, item| matches!(store.shape(item), Shape::Free(name) if mark == Some(name));
        if is_mark(store, function) {
            return Printed::new(Level::Atom, format!("⟦{}⟧", self.unfolded(store, argument)));
        }
        // `{t}` is only a spelling of `t (λx. x)`, so keep it for where a thunk is in sight.
        let mut last = function;
        while let Shape::Apply(head, operand) = store.shape(last) {
            last = operand;
            if !is_mark(store, head) {
                break;
            }
        }
        let releases = is_identity(store, argument) && thunked(store, last).is_some();
        let function = self.part(store, function);
        if releases {
            return Printed::new(Level::Atom, format!("{{{}}}", function.text));
        }
        Printed::new(
            Level::Apply,
            format!("{} {}", function.at(Level::Apply), self.part(store, argument).at(Level::Atom)),
        )
    }

    /// `bare` is the level at which a summand without a scalar needs no parentheses.
    fn sum(&mut self, store: &mut S, summands: &[(Option<Scalar>, ItemOf<S>)], bare: Level) -> Printed {
        if let [(None, only)] = summands {
            return self.part(store, *only);
        }
        let mut text = String::new();
        for &(scalar, item) in summands {
            if self.allowance == Some(0) && !text.is_empty() {
                text += " + …";
                break;
            }
            let part = self.part(store, item);
            let written = match scalar.map(|scalar| self.scalar(store, scalar)) {
                None => part.at(bare),
                Some(scalar) if &*scalar == "-1" => format!("-{}", part.at(Level::Apply)),
                Some(scalar) => format!("{}·{}", scalars::as_factor(&scalar), part.at(Level::Apply)),
            };
            spend(written.len() / 16);
            scalars::append_summand(&mut text, &written);
        }
        let single = summands.len() == 1 && !text.starts_with('-');
        Printed::new(if single { Level::Product } else { Level::Sum }, text)
    }

    fn binders(&mut self, store: &mut S, item: ItemOf<S>, preferred: &[Name]) -> Printed {
        const GROUP: usize = 16;
        let (free, mut chosen) = (self.free_names(store, item), HashSet::new());
        let (mut names, mut body, mut suffix) = (Vec::new(), item, 0);
        while let Shape::Binder(hint, inner) = store.shape(body) {
            let stands_alone = !names.is_empty() && !store.is_loose(body);
            if stands_alone && (names.len() >= GROUP || thunked(store, body).is_some()) {
                break;
            }
            let hint = preferred.get(names.len()).copied().unwrap_or(hint);
            let mut name = hint;
            while free.contains(&name) || self.reserved.contains(&(space(item), name)) || !chosen.insert(name)
            {
                spend(4);
                suffix += 1;
                let variant = format!(
                    "{}{suffix}",
                    store.names().text(hint).trim_end_matches(|c: char| c.is_ascii_digit())
                );
                name = store.names().intern(&variant);
            }
            names.push(name);
            body = inner;
        }
        let body = store.open(body, &names);
        let written: Vec<_> = names.iter().map(|&name| store.names().text(name).to_owned()).collect();
        let sign = if matches!(item, Item::Type(_)) { '∀' } else { 'λ' };
        Printed::new(Level::Binder, format!("{sign}{}. {}", written.join(" "), self.part(store, body).text))
    }

    /// A node shares its set with a child wherever they are equal.
    pub fn free_names(&mut self, store: &mut S, item: ItemOf<S>) -> Rc<HashSet<Name>> {
        if !store.has_free_names(item) {
            return Rc::default();
        }
        if let Some(names) = self.free.get(&item) {
            return names.clone();
        }
        let children = match store.shape(item) {
            Shape::Free(name) => return Rc::new(HashSet::from([name])),
            Shape::Bound(_) | Shape::Zero => Vec::new(),
            Shape::Binder(_, body) => vec![body],
            Shape::Arrow(a, b) | Shape::Apply(a, b) => vec![a, b],
            Shape::Sum(summands) => summands.into_iter().map(|(_, summand)| summand).collect(),
        };
        let mut sets: Vec<_> =
            children.into_iter().map(|child| descend(|| self.free_names(store, child))).collect();
        sets.sort_by_key(|set| set.len());
        let mut names = sets.pop().unwrap_or_default();
        for name in sets.iter().flat_map(|set| set.iter()) {
            spend(1);
            if !names.contains(name) {
                spend(if Rc::strong_count(&names) > 1 { names.len() / 4 } else { 0 });
                Rc::make_mut(&mut names).insert(*name);
            }
        }
        self.free.insert(item, names.clone());
        names
    }
}
