//! The printer. It never unfolds shared structure: a long part is either named or left out.

use super::formula::{Bracket, Font, Formula, Level, Sign};
use super::scalars;
use super::spelt::Spelt;
use super::store::{Item, ItemOf, Shape, Space, Store, is_identity};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Names};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

type SpeltOf<S> = Spelt<ItemOf<S>>;

/// A name and what it stands for.
pub struct Definition {
    pub space: Space,
    pub name: Rc<str>,
    pub formula: Formula,
}

pub struct Printer<S: Store> {
    given: HashMap<ItemOf<S>, Name>,
    /// Names that a bound variable must avoid.
    reserved: HashSet<(Space, Name)>,
    /// A part with more characters than this gets a name.
    width: usize,
    /// Whether the given names enter the legend too, when they are first used.
    defines_given: bool,
    /// How to spell the definitions of those, where their store's spelling is not the one written.
    spellings: HashMap<ItemOf<S>, SpeltOf<S>>,
    /// The names in use, each after those that it needs.
    pub legend: Vec<Definition>,
    invented: [usize; 2],
    /// The items that are shown as a name, and the others as their store spells them.
    named: HashMap<ItemOf<S>, Formula>,
    unnamed: HashMap<ItemOf<S>, Formula>,
    free: HashMap<ItemOf<S>, Rc<HashSet<Name>>>,
    scalars: HashMap<Scalar, Formula>,
    /// While parts are being left out: how many nodes may still be shown, and how many in a mark.
    allowance: Option<[usize; 2]>,
    /// Whether the last call of [`Self::brief`] left anything out.
    pub has_cut: bool,
}

impl Space {
    pub fn variable(self, name: &str) -> Formula {
        Formula::word(
            if self == Self::Types {
                Font::TypeVariable
            } else {
                Font::Variable
            },
            name,
        )
    }

    pub fn abbreviation(self, name: &str) -> Formula {
        Formula::word(
            if self == Self::Types {
                Font::TypeName
            } else {
                Font::TermName
            },
            name,
        )
    }

    pub fn binder(self) -> Sign {
        if self == Self::Types {
            Sign::Forall
        } else {
            Sign::Lambda
        }
    }
}

/// `like` itself if `accept` takes it, and otherwise the first that it takes with a new number.
pub fn variant(
    names: &mut Names,
    like: Name,
    number: &mut usize,
    mut accept: impl FnMut(Name) -> bool,
) -> Name {
    let mut name = like;
    while !accept(name) {
        spend(4);
        *number += 1;
        let text = format!(
            "{}{number}",
            names
                .text(like)
                .trim_end_matches(|c: char| c.is_ascii_digit())
        );
        name = names.intern(&text);
    }
    name
}

impl<S: Store> Printer<S> {
    /// Of two names for one item, the first is used.
    pub fn new(
        store: &mut S,
        names: impl IntoIterator<Item = (Name, ItemOf<S>)>,
        width: usize,
    ) -> Self {
        let mut given = HashMap::new();
        let mut reserved = HashSet::new();
        for (name, item) in names {
            reserved.insert((item.space(), name));
            if !matches!(store.shape(item), Shape::Free(_) | Shape::Zero) {
                given.entry(item).or_insert(name);
            }
        }
        Self {
            given,
            reserved,
            width,
            defines_given: Default::default(),
            spellings: Default::default(),
            legend: Default::default(),
            invented: Default::default(),
            named: Default::default(),
            unnamed: Default::default(),
            free: Default::default(),
            scalars: Default::default(),
            allowance: Default::default(),
            has_cut: Default::default(),
        }
    }

    /// Makes the legend enough to read what is printed. A name is defined by the first spelling of its item.
    pub fn self_contained<'s>(mut self, spellings: impl Iterator<Item = &'s SpeltOf<S>>) -> Self
    where
        S: 's,
    {
        for spelt in spellings.filter(|spelt| self.given.contains_key(&spelt.item)) {
            self.spellings
                .entry(spelt.item)
                .or_insert_with(|| spelt.clone());
        }
        Self {
            defines_given: true,
            ..self
        }
    }

    /// The item's name if it has one or is long, and its formula otherwise.
    pub fn short(&mut self, store: &mut S, item: impl Into<SpeltOf<S>>) -> Formula {
        self.part(store, &item.into())
    }

    /// As [`Self::short`], for the term of a judgement. A named application is spelt out, since
    /// `H plus` says more than `back`.
    pub fn subject(&mut self, store: &mut S, item: impl Into<SpeltOf<S>>) -> Formula {
        let spelt = item.into();
        let is_spelt_out = self.given.contains_key(&spelt.item)
            && matches!(store.shape(spelt.item), Shape::Apply(..));
        if is_spelt_out {
            self.compose(store, &spelt)
        } else {
            self.part(store, &spelt)
        }
    }

    /// The item's given name, or else its formula however long.
    pub fn full(&mut self, store: &mut S, item: impl Into<SpeltOf<S>>) -> Formula {
        let spelt = item.into();
        if self.given_name(&spelt).is_some() {
            self.part(store, &spelt)
        } else {
            self.compose(store, &spelt)
        }
    }

    /// The item's formula, even if it has a name.
    pub fn unfolded(&mut self, store: &mut S, item: impl Into<SpeltOf<S>>) -> Formula {
        self.compose(store, &item.into())
    }

    /// For messages: `…` stands for all but about `nodes` nodes, and as many again in each mark.
    pub fn brief(&mut self, store: &mut S, item: impl Into<SpeltOf<S>>, nodes: usize) -> Formula {
        self.allowance = Some([nodes; 2]);
        self.has_cut = false;
        let formula = self.full(store, item);
        self.allowance = None;
        formula
    }

    /// The sum of some items, in the order given and with nothing merged.
    pub fn combination(
        &mut self,
        store: &mut S,
        summands: &[(Option<Scalar>, ItemOf<S>)],
    ) -> Formula {
        let summands: Vec<_> = summands
            .iter()
            .map(|&(scalar, item)| (scalar, item.into()))
            .collect();
        self.sum(store, &summands, Level::Product)
    }

    /// `x: U, y: V`, with each type as `show` gives it.
    pub fn context(
        &mut self,
        store: &mut S,
        assumptions: &[(Name, S::Type)],
        show: impl Fn(&mut Self, &mut S, ItemOf<S>) -> Formula,
    ) -> Option<Formula> {
        Formula::context(assumptions.iter().map(|&(name, ty)| {
            (
                Space::Terms.variable(store.names().text(name)),
                show(self, store, Item::Type(ty)),
            )
        }))
    }

    pub fn scalar(&mut self, store: &S, scalar: Scalar) -> Formula {
        let table = store.scalars();
        self.scalars
            .entry(scalar)
            .or_insert_with(|| scalars::show(table.value(scalar), table.symbols()))
            .clone()
    }

    fn ellipsis(&mut self) -> Formula {
        self.has_cut = true;
        Sign::Ellipsis.into()
    }

    /// No name hides a mark.
    fn given_name(&self, spelt: &SpeltOf<S>) -> Option<Name> {
        spelt
            .name()
            .or_else(|| self.given.get(&spelt.item).copied())
            .filter(|_| !spelt.has_mark())
    }

    fn part(&mut self, store: &mut S, spelt: &SpeltOf<S>) -> Formula {
        let item = spelt.item;
        let space = spelt.item.space();
        if let Some([left, _]) = &mut self.allowance {
            let is_spent = *left == 0 && !spelt.has_mark();
            *left = left.saturating_sub(1);
            return match self.given_name(spelt) {
                Some(name) => space.abbreviation(store.names().text(name)),
                None if is_spent && !matches!(store.shape(item), Shape::Free(_) | Shape::Zero) => {
                    self.ellipsis()
                }
                None => self.compose(store, spelt),
            };
        }
        if spelt.has_mark() {
            return self.compose(store, spelt);
        }
        if let Some(name) = spelt.name().filter(|_| !self.defines_given) {
            return space.abbreviation(store.names().text(name));
        }
        let known = spelt
            .printed()
            .map_or_else(|| self.unnamed.get(&item), |printed| printed.get());
        if let Some(formula) = known.or_else(|| self.named.get(&item)) {
            return formula.clone();
        }
        let name: Rc<str> = match self.given.get(&item) {
            Some(&name) if !self.defines_given => store.names().text(name).into(),
            given => {
                let given = given.copied();
                let formula =
                    self.compose(store, &self.spellings.get(&item).unwrap_or(spelt).clone());
                let is_long =
                    formula.width() > self.width && !matches!(store.shape(item), Shape::Free(_));
                let Some(name) = given.or_else(|| is_long.then(|| self.invent(store, space)))
                else {
                    match spelt.printed() {
                        Some(printed) => _ = printed.set(formula.clone()),
                        None => _ = self.unnamed.insert(item, formula.clone()),
                    }
                    return formula;
                };
                let name = Rc::<str>::from(store.names().text(name));
                self.legend.push(Definition {
                    space,
                    name: name.clone(),
                    formula,
                });
                name
            }
        };
        self.named
            .entry(item)
            .or_insert(space.abbreviation(&name))
            .clone()
    }

    /// A name that occurs nowhere else.
    fn invent(&mut self, store: &mut S, space: Space) -> Name {
        let stem = if space == Space::Types { 'T' } else { 't' };
        let count = &mut self.invented[space as usize];
        loop {
            *count += 1;
            let text = format!("{stem}{count}");
            if store.names().find(&text).is_none() {
                let name = store.names().intern(&text);
                self.reserved.insert((space, name));
                return name;
            }
        }
    }

    fn compose(&mut self, store: &mut S, spelt: &SpeltOf<S>) -> Formula {
        descend(|| {
            let shape = spelt.shape(store);
            let space = spelt.item.space();
            // `I → I` is seldom meant as the type of a thunk.
            let is_plain_arrow = matches!(&shape, Shape::Arrow(a, b) if a.item == b.item);
            if let Some(inner) = spelt.thunked(store, &shape).filter(|_| !is_plain_arrow) {
                return self.part(store, &inner).bracketed(Bracket::Square);
            }
            match shape {
                Shape::Free(name) => space.variable(store.names().text(name)),
                Shape::Bound(_) => unreachable!("a binder is opened before its body is printed"),
                Shape::Zero => space.abbreviation("0"),
                Shape::Binder(..) => self.unnamed_binders(store, spelt.item),
                Shape::Named(names, body) => self.named_binders(store, names.to_vec(), body),
                Shape::Arrow(domain, codomain) => {
                    self.part(store, &domain).arrow(self.part(store, &codomain))
                }
                Shape::Apply(function, argument) => self.application(store, &function, &argument),
                Shape::Sum(summands) => self.sum(store, &summands, Level::Sum),
                Shape::Marked(inner) => {
                    let outer = self.allowance;
                    self.allowance = outer.map(|[_, nodes]| [nodes; 2]);
                    let formula = self.compose(store, &inner);
                    self.allowance = outer;
                    formula.bracketed(Bracket::Mark)
                }
            }
        })
    }

    fn application(
        &mut self,
        store: &mut S,
        function: &SpeltOf<S>,
        argument: &SpeltOf<S>,
    ) -> Formula {
        // `{t}` is only a spelling of `t (λx. x)`, so keep it for where a thunk is in sight.
        let mut releases = false;
        if is_identity(store, argument.item) && argument.name().is_none() && !argument.has_mark() {
            let mut last = function.clone();
            let mut shape = function.shape(store);
            if let Shape::Marked(inner) = shape {
                shape = inner.shape(store);
                last = inner;
            }
            if let Shape::Apply(_, operand) = shape {
                shape = operand.shape(store);
                last = operand;
            }
            releases = last.thunked(store, &shape).is_some();
        }
        let function = self.part(store, function);
        if releases {
            function.bracketed(Bracket::Curly)
        } else {
            function.applied_to(self.part(store, argument))
        }
    }

    /// `bare` is the level at which a summand without a scalar needs no parentheses.
    fn sum(
        &mut self,
        store: &mut S,
        summands: &[(Option<Scalar>, SpeltOf<S>)],
        bare: Level,
    ) -> Formula {
        if let [(None, only)] = summands {
            return self.part(store, only);
        }
        let mut shown = Vec::with_capacity(summands.len().min(64));
        let mut is_cut = false;
        for (scalar, summand) in summands {
            let is_left_out =
                matches!(self.allowance, Some([0, _])) && summands.len() > 1 && !summand.has_mark();
            match (is_left_out, scalar) {
                (true, _) => shown.extend((!is_cut).then(|| self.ellipsis())),
                (_, None) => shown.push(self.part(store, summand).at(bare)),
                (_, Some(scalar)) => shown.push(
                    self.part(store, summand)
                        .scaled(&self.scalar(store, *scalar)),
                ),
            }
            is_cut = is_left_out;
        }
        Formula::sum(shown)
    }

    fn bind(&mut self, store: &mut S, names: &[Name], body: &SpeltOf<S>) -> Formula {
        let space = body.item.space();
        self.part(store, body).bound_by(
            space.binder(),
            names
                .iter()
                .map(|&name| space.variable(store.names().text(name))),
        )
    }

    /// How many binders are shown together, where the body could stand apart.
    const GROUP: usize = 16;

    fn named_binders(
        &mut self,
        store: &mut S,
        mut names: Vec<Name>,
        mut body: SpeltOf<S>,
    ) -> Formula {
        while let (true, shape @ Shape::Named(..)) = (names.len() < Self::GROUP, body.shape(store))
            && body.thunked(store, &shape).is_none()
            && body.name().is_none()
            && let Shape::Named(more, inner) = shape
        {
            names.extend(more.iter());
            body = inner;
        }
        self.bind(store, &names, &body)
    }

    fn unnamed_binders(&mut self, store: &mut S, item: ItemOf<S>) -> Formula {
        let free = self.free_names(store, item);
        let mut chosen = HashSet::new();
        let mut names = Vec::new();
        let mut body = item;
        let mut number = 0;
        while let Shape::Binder(hint, inner) = store.shape(body) {
            let stands_alone = !names.is_empty() && !store.is_loose(body);
            let shape = Shape::Binder(hint, inner.into());
            if stands_alone
                && (names.len() >= Self::GROUP
                    || Spelt::from(body).thunked(store, &shape).is_some())
            {
                break;
            }
            let is_free =
                |name| !free.contains(&name) && !self.reserved.contains(&(item.space(), name));
            names.push(variant(store.names(), hint, &mut number, |name| {
                is_free(name) && chosen.insert(name)
            }));
            body = inner;
        }
        let body = store.open(body, &names);
        self.bind(store, &names, &body.into())
    }

    /// A node shares its set with a child wherever they are equal.
    pub fn free_names(&mut self, store: &mut S, item: ItemOf<S>) -> Rc<HashSet<Name>> {
        if !store.has_free_names(item) {
            return Rc::default();
        }
        if let Some(names) = self.free.get(&item) {
            return names.clone();
        }
        let shape = store.shape(item);
        if let Shape::Free(name) = shape {
            return Rc::new(HashSet::from([name]));
        }
        let mut sets: Vec<_> = shape
            .children()
            .map(|&child| descend(|| self.free_names(store, child)))
            .collect();
        sets.sort_by_key(|set| set.len());
        let mut names = sets.pop().unwrap_or_default();
        for name in sets.iter().flat_map(|set| set.iter()) {
            spend(1);
            if !names.contains(name) {
                spend(if Rc::strong_count(&names) > 1 {
                    names.len() / 4
                } else {
                    0
                });
                Rc::make_mut(&mut names).insert(*name);
            }
        }
        self.free.insert(item, names.clone());
        names
    }
}
