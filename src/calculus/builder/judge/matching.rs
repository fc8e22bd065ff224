//! Finding the types for some unknowns that make patterns equivalent to given types.
//!
//! No summand ever vanishes, not even with coefficient 0. So each unit summand of a pattern must
//! become one of the target, and the search over these choices is finite. It is complete unless
//! several general unknowns share one sum, and it knows when it was not.

use crate::calculus::builder::egraph::{ENode, Entry, Type};
use crate::calculus::builder::proof::Workspace;
use crate::trusted::calculus::scalar::{Ring, Scalar};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Sort;
use hashbrown::{HashMap, HashSet};

/// A pattern and its target.
pub type Equation = [Type; 2];
pub type Values = HashMap<Type, Type>;
/// Whether a solution will do. An unknown that nothing fixes has no value.
type Accept<'a> = &'a mut dyn FnMut(&mut Workspace, &Values) -> bool;

/// The operations on types after which a search gives up, besides those of its first path.
const PATIENCE: u64 = 300_000;

pub struct Matcher<'m> {
    space: &'m mut Workspace,
    /// Whether an unknown stands for a variable of its sort, and for no other type.
    renames: bool,
    unknowns: u32,
    deadline: Option<u64>,
    /// Whether every solution has been offered, if none was accepted.
    pub is_exhaustive: bool,
}

impl<'m> Matcher<'m> {
    pub fn new(space: &'m mut Workspace) -> Self {
        Self {
            space,
            renames: false,
            unknowns: 0,
            deadline: None,
            is_exhaustive: true,
        }
    }

    pub fn renaming(space: &'m mut Workspace) -> Self {
        Self {
            renames: true,
            ..Self::new(space)
        }
    }

    pub fn space(&mut self) -> &mut Workspace {
        self.space
    }

    pub fn unknown(&mut self, sort: Sort) -> Type {
        self.unknowns += 1;
        self.space.types.add(ENode::Unknown(sort, self.unknowns))
    }

    /// Offers solutions until one is accepted.
    pub fn solve(&mut self, equations: Vec<Equation>, accept: Accept) -> bool {
        self.deadline = None;
        self.search(equations, Values::new(), &mut Vec::new(), accept)
    }

    /// Solves what needs no choice, and gives the sums that are left.
    fn simplify(
        &mut self,
        mut pending: Vec<Equation>,
        values: &mut Values,
    ) -> Option<Vec<Equation>> {
        let types = &mut self.space.types;
        loop {
            let known = values.len();
            let mut sums = Vec::new();
            let mut seen = HashSet::new();
            while let Some(equation @ [pattern, target]) = pending.pop() {
                spend(2);
                types.operations += 1;
                match *types.node(pattern) {
                    _ if !types.has_unknowns(pattern) => (pattern == target).then_some(())?,
                    ENode::Unknown(sort, _) => {
                        let fits = match self.renames {
                            true => {
                                matches!(*types.node(target), ENode::Free(name) if name.sort() == sort)
                            }
                            false => {
                                !types.is_loose(target)
                                    && (sort == Sort::General || types.is_unit(target))
                            }
                        };
                        (fits && *values.entry(pattern).or_insert(target) == target)
                            .then_some(())?;
                    }
                    _ if !seen.insert(equation) => {}
                    ENode::Arrow(_) => {
                        let (a, b) = types.as_arrow(pattern)?;
                        let (c, d) = types.as_arrow(target)?;
                        pending.extend([[b, d], [a, c]]);
                    }
                    ENode::Forall(sort, ..) => {
                        let (_, body) = types.as_forall(pattern)?;
                        let (name, other) = types.as_forall(target)?;
                        pending.push((name.sort() == sort).then_some([body, other])?);
                    }
                    _ => match (
                        types.substitute(pattern, values),
                        &types.entries(pattern)[..],
                    ) {
                        (changed, _) if changed != pattern => pending.push([changed, target]),
                        (_, &[(weight, atom)]) if self.renames || types.is_unit(atom) => {
                            let [(other, image)] = types.entries(target)[..] else {
                                return None;
                            };
                            pending.push((weight == other).then_some([atom, image])?);
                        }
                        _ => sums.push(equation),
                    },
                }
            }
            if values.len() == known || sums.is_empty() {
                return Some(sums);
            }
            pending = sums;
        }
    }

    /// `chosen` holds the summands whose images have been picked on this path.
    fn search(
        &mut self,
        equations: Vec<Equation>,
        mut values: Values,
        chosen: &mut Vec<Type>,
        accept: Accept,
    ) -> bool {
        spend(values.len() / 2);
        let is_found = descend(|| {
            let Some(sums) = self.simplify(equations, &mut values) else {
                return false;
            };
            if sums.is_empty() {
                return accept(self.space, &values);
            }
            let types = &self.space.types;
            let is_general = |atom| {
                !self.renames && matches!(types.node(atom), ENode::Unknown(Sort::General, _))
            };
            let mut choice = None;
            let mut linear = Vec::new();
            for &[pattern, target] in &sums {
                let (open, ground): (Vec<Entry>, Vec<Entry>) = types
                    .entries(pattern)
                    .into_iter()
                    .partition(|&(_, atom)| types.has_unknowns(atom));
                if ground
                    .iter()
                    .any(|&(_, atom)| types.coefficient(target, atom).is_none())
                {
                    return false;
                }
                let free = open
                    .iter()
                    .find(|&&(_, atom)| !is_general(atom) && !chosen.contains(&atom));
                choice = choice.or(free.map(|&entry| (entry, pattern, target)));
                if open.iter().all(|&(_, atom)| is_general(atom)) {
                    linear.push((open, ground, target));
                }
            }
            let options: Vec<Vec<Equation>> = match (
                choice,
                linear
                    .into_iter()
                    .min_by_key(|(open, ground, _)| (open.len(), ground.len())),
            ) {
                (Some(((weight, atom), pattern, target)), _) => {
                    let mut images = types.entries(target);
                    images.sort_by_key(|&(own, image)| {
                        (types.coefficient(pattern, image).is_some(), own != weight)
                    });
                    chosen.push(atom);
                    images
                        .into_iter()
                        .map(|(_, image)| vec![[atom, image]])
                        .collect()
                }
                (_, Some((open, ground, target))) => self.generals(&open, &ground, target),
                _ => unreachable!("the innermost sum has a choice left, or general unknowns alone"),
            };
            let is_found = options.into_iter().any(|option| {
                let is_late = self
                    .deadline
                    .is_some_and(|deadline| self.space.types.operations > deadline);
                self.is_exhaustive &= !is_late;
                !is_late
                    && self.search(
                        [&sums[..], &option].concat(),
                        values.clone(),
                        chosen,
                        accept,
                    )
            });
            if choice.is_some() {
                chosen.pop();
            }
            is_found
        });
        self.deadline
            .get_or_insert(self.space.types.operations + PATIENCE);
        is_found
    }

    /// Values for the general unknowns of a sum that has no other.
    fn generals(&mut self, open: &[Entry], ground: &[Entry], target: Type) -> Vec<Vec<Equation>> {
        let closed: Vec<_> = self
            .space
            .types
            .entries(target)
            .into_iter()
            .map(|(_, atom)| atom)
            .filter(|&atom| !self.space.types.is_loose(atom))
            .collect();
        let [(weight, unknown)] = *open else {
            // Guess one, and leave the others to take the rest.
            self.is_exhaustive = false;
            let &(_, unknown) = open
                .iter()
                .find(|&&(weight, _)| weight == Scalar::ZERO)
                .unwrap_or(&open[0]);
            return closed
                .into_iter()
                .take(16)
                .map(|atom| vec![[unknown, atom]])
                .collect();
        };
        let ground: HashMap<Type, Scalar> = ground
            .iter()
            .map(|&(weight, atom)| (atom, weight))
            .collect();
        let mut needed = Vec::new();
        let mut optional = Vec::new();
        for (wanted, atom) in self.space.types.entries(target) {
            let rest = self
                .space
                .types
                .scalars_mut()
                .sub(wanted, ground.get(&atom).copied().unwrap_or(Scalar::ZERO));
            let coefficient = if weight == Scalar::ZERO {
                Some(Scalar::ONE).filter(|_| rest == Scalar::ZERO)
            } else {
                self.space.divide(rest, weight)
            };
            let Some(coefficient) = coefficient else {
                return Vec::new();
            };
            match rest == Scalar::ZERO && ground.contains_key(&atom) {
                true if self.space.types.is_loose(atom) => {}
                true => optional.push((coefficient, atom)),
                false => needed.push((coefficient, atom)),
            }
        }
        const MOST: usize = 6;
        let divides_uniquely = weight == Scalar::ONE
            || (weight != Scalar::ZERO
                && !matches!(self.space.types.scalars().ring(), Ring::Modulo(_)));
        self.is_exhaustive &= divides_uniquely && optional.len() <= MOST;
        let subsets = (0..1usize << optional.len().min(MOST)).map(|bits| {
            let taken = optional
                .iter()
                .enumerate()
                .filter(|(index, _)| bits >> index.min(&(MOST - 1)) & 1 == 1);
            needed
                .iter()
                .chain(taken.map(|(_, entry)| entry))
                .copied()
                .collect::<Vec<_>>()
        });
        subsets
            .filter(|entries| !entries.is_empty())
            .map(|entries| vec![[unknown, self.space.types.combine(&entries)]])
            .collect()
    }
}

/// The value of each unknown. One that nothing fixes may be any type.
pub fn values_of(space: &Workspace, unknowns: &[Type], values: &Values) -> Vec<Type> {
    let value = |&unknown: &Type| {
        if space.types.has_unknowns(unknown) {
            values
                .get(&unknown)
                .copied()
                .unwrap_or(space.types.identity)
        } else {
            unknown
        }
    };
    unknowns.iter().map(value).collect()
}
