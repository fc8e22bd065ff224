//! Two circuits on the same slots. Slot `k` starts with qubit `k`, and the slots after those with `|0⟩`.
//! An extra wire that nothing uses gets none.

use super::question::{Pairing, Question, Readout};
use super::swaps::{Unswapped, unswapped};
use crate::calculus::circuit::model::{Operation, Placed};
use crate::trusted::calculus::scalar::Scalars;
use hashbrown::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Swaps {
    /// They are gates like any other.
    Applied,
    Renamed,
}

pub struct Frame<'c> {
    pub pairing: &'c Pairing<'c>,
    /// How many slots there are.
    pub width: usize,
    pub sides: [Vec<Placed<'c>>; 2],
    /// With slots for its wires.
    pub question: Question,
    /// How many swaps were taken out.
    #[cfg_attr(not(feature = "builder"), allow(dead_code))]
    pub swaps: usize,
}

fn changed<'c>(
    side: &[Placed<'c>],
    mut change: impl FnMut(&Operation) -> Operation,
) -> Vec<Placed<'c>> {
    side.iter()
        .map(|placed| placed.with(change(&placed.operation)))
        .collect()
}

impl<'c> Frame<'c> {
    pub fn new(pairing: &'c Pairing<'c>, swaps: Swaps, scalars: &mut Scalars) -> Self {
        let sides = pairing.circuits.map(|circuit| {
            let operations = circuit.operations(scalars);
            match swaps {
                Swaps::Applied => Unswapped {
                    operations,
                    holders: Vec::new(),
                    swaps: 0,
                },
                Swaps::Renamed => unswapped(&operations, circuit.qubits.len(), scalars),
            }
        });
        let mut slots = [0, 1].map(|side| {
            HashMap::<usize, usize>::from_iter(
                pairing.starts.iter().map(|wires| wires[side]).zip(0..),
            )
        });
        let mut slot = |side: usize, name: usize| {
            let next = slots[side].len();
            *slots[side].entry(name).or_insert(next)
        };
        for (side, own) in sides.iter().enumerate() {
            let names = own
                .operations
                .iter()
                .flat_map(|placed| placed.operation.qubits());
            names.for_each(|name| _ = slot(side, name));
        }
        let mut end = |side: usize, wire: usize| {
            slot(side, sides[side].holders.get(wire).copied().unwrap_or(wire))
        };
        let question = match &pairing.question {
            Question::Unitary(ends) => Question::Unitary(
                ends.iter()
                    .map(|wires| [0, 1].map(|side| end(side, wires[side])))
                    .collect(),
            ),
            Question::Measurements(readouts) => {
                let on_slots = |Readout { name, wires }: &Readout| Readout {
                    name: name.clone(),
                    wires: [0, 1].map(|side| wires[side].map(|wire| end(side, wire))),
                };
                Question::Measurements(readouts.iter().map(on_slots).collect())
            }
        };
        Self {
            pairing,
            // The first circuit has no extra wire.
            width: slots[1].len(),
            sides: [0, 1].map(|side| {
                changed(&sides[side].operations, |it| {
                    it.moved(|name| slots[side][&name])
                })
            }),
            question,
            swaps: sides[0].swaps + sides[1].swaps,
        }
    }

    pub fn qubits(&self) -> usize {
        self.pairing.starts.len()
    }

    /// `A` on the rows, and the conjugate of `B` on the columns. Each slot has two levels, its row above its column.
    pub fn product_operations(&self, scalars: &mut Scalars) -> [Vec<Placed<'c>>; 2] {
        [
            changed(&self.sides[0], |it| it.moved(|slot| 2 * slot + 1)),
            changed(&self.sides[1], |it| {
                it.moved(|slot| 2 * slot).conjugate(scalars)
            }),
        ]
    }

    /// For each slot of `B`, a level such that each qubit ends on the level where `A` leaves it.
    pub fn levels_by_ends(&self, ends: &[[usize; 2]]) -> Vec<usize> {
        let mut levels = vec![None; self.width];
        ends.iter()
            .for_each(|&[first, second]| levels[second] = Some(first));
        let mut extra = self.qubits()..;
        levels
            .into_iter()
            .flat_map(|level| level.or_else(|| extra.next()))
            .collect()
    }

    /// For a unitary: `A`, and then `B` undone. For measurements: `A` undone, and then `B`.
    pub fn image_operations(&self, scalars: &mut Scalars) -> Vec<Placed<'c>> {
        let [a, b] = &self.sides;
        let mut undone = |side: &[Placed<'c>]| {
            Vec::from_iter(changed(side, |it| it.inverse(scalars)).into_iter().rev())
        };
        match &self.question {
            Question::Unitary(ends) => {
                let levels = self.levels_by_ends(ends);
                [
                    a.clone(),
                    undone(&changed(b, |it| it.moved(|slot| levels[slot]))),
                ]
                .concat()
            }
            Question::Measurements(_) => [undone(a), b.clone()].concat(),
        }
    }
}
