//! Looking for a witness of `S ⊒ T`.
//!
//! Weight can move between two atoms that one term has as its types, or that are related by a
//! congruence. So the atoms form a graph, and the weights that must move are sent along a spanning
//! forest of it. Atoms enter with coefficient 0, and leave only by a congruence.

use super::Inference;
use crate::calculus::builder::egraph::{Type, Types};
use crate::calculus::builder::proof::orderings::{order_by_zeros, order_chain, order_within};
use crate::calculus::builder::proof::{Proof, Rule, Workspace};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// An atom of `upper` that no atom of `lower` can stand for, which rules the ordering out.
///
/// Neither generator of `⊒` removes an atom, and a congruence keeps an atom's quantifiers and
/// domain. So each atom on the left needs such a counterpart on the right, whatever the context.
pub fn obstacle(
    types: &Types,
    upper: Type,
    lower: Type,
    known: &mut HashMap<[Type; 2], Option<Type>>,
) -> Option<Type> {
    if let Some(&answer) = known.get(&[upper, lower]) {
        return answer;
    }
    let mut atoms = types
        .entries(upper)
        .into_iter()
        .map(|(_, atom)| atom)
        .filter(|&atom| types.coefficient(lower, atom).is_none());
    let answer = descend(|| {
        atoms.find(|&atom| {
            !types.entries(lower).into_iter().any(|(_, other)| {
                match (
                    types.as_arrow(atom),
                    types.as_arrow(other),
                    types.as_forall(atom),
                    types.as_forall(other),
                ) {
                    (Some((u, s)), Some((v, t)), ..) => {
                        u == v && obstacle(types, s, t, known).is_none()
                    }
                    (.., Some((x, u)), Some((y, v))) => {
                        x.sort() == y.sort() && obstacle(types, u, v, known).is_none()
                    }
                    _ => false,
                }
            })
        })
    });
    known.insert([upper, lower], answer);
    answer
}

pub fn witness(inference: &mut Inference, upper: Type, lower: Type) -> Option<Proof> {
    witness_under(inference, Vec::new(), upper, lower)
}

/// With some more assumptions than those of the program.
pub fn witness_under(
    inference: &mut Inference,
    locals: Vec<(Name, Type)>,
    upper: Type,
    lower: Type,
) -> Option<Proof> {
    Search {
        inference,
        locals,
        obstacles: HashMap::new(),
    }
    .prove(upper, lower)
}

/// Why weight can move from one atom to another.
#[derive(Clone, Copy)]
enum Bridge {
    /// Two typings of one term.
    Term(Proof, Proof),
    /// An ordering of the two.
    Congruence(Proof),
}

struct Search<'s, 'i> {
    inference: &'s mut Inference<'i>,
    /// The variables of the arrows entered so far, which witnesses may use.
    locals: Vec<(Name, Type)>,
    obstacles: HashMap<[Type; 2], Option<Type>>,
}

/// A type on its way from `S` to `T`, and the orderings that brought it here.
struct Progress {
    weights: BTreeMap<Type, Scalar>,
    wanted: BTreeMap<Type, Scalar>,
    links: Vec<Proof>,
}

impl Search<'_, '_> {
    fn space(&mut self) -> &mut Workspace {
        self.inference.space
    }

    fn prove(&mut self, upper: Type, lower: Type) -> Option<Proof> {
        if upper == lower {
            return Some(self.space().prove(Rule::OrderRefl(upper)));
        }
        if obstacle(
            &self.inference.space.types,
            upper,
            lower,
            &mut self.obstacles,
        )
        .is_some()
        {
            return None;
        }
        descend(|| {
            order_by_zeros(self.space(), upper, lower)
                .or_else(|| self.by_bridges(upper, lower))
                .or_else(|| self.by_one_term(upper, lower))
        })
    }

    /// If one term has both whole types, then `S ⊒ 0·S + T`.
    fn by_one_term(&mut self, upper: Type, lower: Type) -> Option<Proof> {
        self.space()
            .types
            .is_supported_by(upper, lower)
            .then_some(())?;
        let (left, right) = self.common_term(upper, lower)?;
        Some(
            self.space()
                .prove(Rule::OrderFactor(left, right, Scalar::ZERO, Scalar::ONE)),
        )
    }

    fn common_term(&mut self, a: Type, b: Type) -> Option<(Proof, Proof)> {
        let Self {
            inference, locals, ..
        } = self;
        [a, b].into_iter().find_map(|goal| {
            inference.candidates(locals, goal).iter().find_map(|term| {
                Some((
                    inference.check(locals, term, a)?,
                    inference.check(locals, term, b)?,
                ))
            })
        })
    }

    fn congruence(&mut self, upper: Type, lower: Type) -> Option<Proof> {
        let space = self.space();
        if let (Some((domain, s)), Some((other, t))) =
            (space.types.as_arrow(upper), space.types.as_arrow(lower))
        {
            (domain == other).then_some(())?;
            let x = space.names.intern("x");
            let x = space.fresh(x);
            self.locals.push((x, domain));
            let inner = self.prove(s, t);
            self.locals.pop();
            return Some(self.space().prove(Rule::OrderArrow(inner?, x, domain)));
        }
        let (x, u) = space.types.as_forall(upper)?;
        let (y, v) = space.types.as_forall(lower)?;
        (x.sort() == y.sort()).then_some(())?;
        let name = space.fresh(x);
        let variable = [space.types.free(name)];
        let [u, v] = [u, v].map(|body| space.types.instantiate(body, &variable));
        let inner = descend(|| self.congruence(u, v))?;
        Some(self.space().prove(Rule::OrderForall(inner, [name].into())))
    }

    fn by_bridges(&mut self, upper: Type, lower: Type) -> Option<Proof> {
        let types = &self.inference.space.types;
        let [weights, wanted] = [upper, lower].map(|ty| {
            BTreeMap::from_iter(
                types
                    .entries(ty)
                    .into_iter()
                    .map(|(weight, atom)| (atom, weight)),
            )
        });
        let mut exits = Vec::new();
        for &atom in weights.keys().filter(|atom| !wanted.contains_key(atom)) {
            exits.push(wanted.keys().find_map(|&image| {
                Some((
                    [atom, image],
                    Bridge::Congruence(self.congruence(atom, image)?),
                ))
            })?);
        }
        let mut atoms: Vec<Type> = exits
            .iter()
            .map(|([atom, _], _)| atom)
            .chain(wanted.keys())
            .copied()
            .collect();
        let mut bridges = exits
            .iter()
            .map(|&(ends, bridge)| (ends, Some(bridge)))
            .collect();
        let mut progress = Progress {
            weights,
            wanted,
            links: Vec::new(),
        };
        loop {
            spend(atoms.len());
            atoms.sort_by_cached_key(|&atom| self.surplus(&progress, atom) == Scalar::ZERO);
            if self.surplus(&progress, atoms[0]) == Scalar::ZERO {
                break;
            }
            for ([parent, child], bridge) in self
                .balanced_tree(&progress, &atoms, &mut bridges)?
                .into_iter()
                .rev()
            {
                let amount = self.surplus(&progress, child);
                self.send(&mut progress, [child, parent], amount, bridge);
            }
        }
        for (ends, bridge) in exits {
            if progress.weights.contains_key(&ends[0]) {
                self.transfer(&mut progress, ends, Scalar::ZERO, bridge);
            }
        }
        let space = self.space();
        let reached = progress
            .links
            .last()
            .map_or(upper, |&last| space.sides(last)[1]);
        if reached != lower {
            progress.links.push(order_by_zeros(space, reached, lower)?);
        }
        order_chain(space, progress.links)
    }

    fn surplus(&mut self, progress: &Progress, atom: Type) -> Scalar {
        let [has, wants] = [&progress.weights, &progress.wanted]
            .map(|map| map.get(&atom).copied().unwrap_or(Scalar::ZERO));
        self.space().types.scalars_mut().sub(has, wants)
    }

    /// Grows a tree from the first atom until its surpluses cancel. Gives its edges, root first.
    fn balanced_tree(
        &mut self,
        progress: &Progress,
        atoms: &[Type],
        bridges: &mut HashMap<[Type; 2], Option<Bridge>>,
    ) -> Option<Vec<([Type; 2], Bridge)>> {
        let mut inside = vec![atoms[0]];
        let mut outside = atoms[1..].to_vec();
        let mut edges = Vec::new();
        let mut total = self.surplus(progress, atoms[0]);
        while total != Scalar::ZERO {
            let mut pairs: Vec<_> = outside
                .iter()
                .flat_map(|&new| inside.iter().map(move |&old| [old, new]))
                .collect();
            spend(2 * pairs.len());
            // A bridge that is known already costs no search.
            pairs.sort_by_key(|ends| !bridges.contains_key(ends));
            let found = |ends: [Type; 2]| {
                Some((
                    ends,
                    (*bridges
                        .entry(ends)
                        .or_insert_with(|| self.bridge(ends[0], ends[1])))?,
                ))
            };
            let edge @ ([_, new], _) = pairs.into_iter().find_map(found)?;
            let more = self.surplus(progress, new);
            total = self.space().types.scalars_mut().add(total, more);
            outside.retain(|&atom| atom != new);
            inside.push(new);
            edges.push(edge);
        }
        Some(edges)
    }

    fn bridge(&mut self, a: Type, b: Type) -> Option<Bridge> {
        let congruence = self.congruence(a, b).or_else(|| self.congruence(b, a));
        congruence.map(Bridge::Congruence).or_else(|| {
            self.common_term(a, b)
                .map(|(left, right)| Bridge::Term(left, right))
        })
    }

    /// Moves weight between two atoms, in whichever direction the bridge runs best.
    fn send(
        &mut self,
        progress: &mut Progress,
        [from, to]: [Type; 2],
        amount: Scalar,
        bridge: Bridge,
    ) {
        let space = self.space();
        let forwards = match bridge {
            Bridge::Congruence(order) => space.sides(order)[0] == from,
            Bridge::Term(..) => progress.weights.contains_key(&from),
        };
        let opposite = space.types.scalars_mut().sub(Scalar::ZERO, amount);
        if amount != Scalar::ZERO {
            let (ends, amount) = if forwards {
                ([from, to], amount)
            } else {
                ([to, from], opposite)
            };
            self.transfer(progress, ends, amount, bridge);
        }
    }

    fn transfer(
        &mut self,
        progress: &mut Progress,
        [from, to]: [Type; 2],
        amount: Scalar,
        bridge: Bridge,
    ) {
        let space = self.space();
        let entries = |weights: &BTreeMap<Type, Scalar>| {
            weights
                .iter()
                .map(|(&atom, &weight)| (weight, atom))
                .collect::<Vec<_>>()
        };
        if !progress.weights.contains_key(&from) {
            let so_far = space.types.combine(&entries(&progress.weights));
            progress
                .links
                .push(space.prove(Rule::OrderZero(so_far, from)));
        }
        let kept = space.types.scalars_mut().sub(
            progress.weights.remove(&from).unwrap_or(Scalar::ZERO),
            amount,
        );
        progress.links.push(match bridge {
            Bridge::Term(left, right) => {
                let (left, right) = if space.type_of(left) == from {
                    (left, right)
                } else {
                    (right, left)
                };
                let factor = space.prove(Rule::OrderFactor(left, right, kept, amount));
                let rest = entries(&progress.weights);
                progress.weights.insert(from, kept);
                order_within(space, factor, Scalar::ONE, &rest)
            }
            Bridge::Congruence(order) => {
                if kept != Scalar::ZERO || progress.wanted.contains_key(&from) {
                    progress.weights.insert(from, kept);
                }
                order_within(space, order, amount, &entries(&progress.weights))
            }
        });
        let received = progress.weights.entry(to).or_insert(Scalar::ZERO);
        *received = space.types.scalars_mut().add(*received, amount);
    }
}
