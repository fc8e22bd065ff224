//! What the result of a run says of two circuits.
//!
//! A product is `A·Π·B†`, where `Π` keeps the states whose extra wires are 0. The two are one unitary if that is a
//! multiple of `Π`. They have one distribution if it is zero wherever a row and a column differ in a classical bit.

use super::distance::Distances;
use super::forest::{Bits, Forest, Tree, bit_at};
use crate::calculus::circuit::pairing::{Frame, Question, Readout};
use crate::notation::decimals::modulus_between;
use crate::trusted::calculus::scalar::{Scalar, Scalars, Value};
use dashu_ratio::RBig;

/// Circuits that no entry tells apart are equal, if their distance is surely within this many times the tolerance.
const SLACK: usize = 100;

/// A basis state of the qubits, and whether some extra wire is 1 in it.
#[derive(PartialEq)]
pub struct Basis {
    pub qubits: Bits,
    pub has_extra: bool,
}

/// `distance` is above the true one, where the two are not equal exactly.
pub enum Comparison {
    /// `A` is `phase·B`.
    Equal {
        phase: Scalar,
        distance: Option<RBig>,
    },
    SameDistribution {
        distance: Option<RBig>,
    },
    Different(Difference),
}

pub enum Difference {
    /// `A` is `phase·B`, where the phase must be 1.
    Phase(Scalar),
    /// Two entries of the product that no multiple of `Π` has: the first of all, and one at this row and column.
    Entries {
        corner: Scalar,
        place: [Basis; 2],
        entry: Scalar,
    },
    /// On the sum of these basis states, `A` and then `B†` give no multiple of it, as the amplitude of `output` shows.
    Input {
        inputs: Vec<Basis>,
        kept: Scalar,
        output: Basis,
        amplitude: Scalar,
    },
    /// On some input `A` surely gives this value to a bit, and `B` gives the other with this amplitude.
    Outcome {
        bit: String,
        value: bool,
        amplitude: Scalar,
    },
}

/// A run's last tree, in a forest with its scalars.
pub struct Outcome<'o> {
    pub forest: &'o mut Forest,
    pub scalars: &'o Scalars,
    pub result: Tree,
}

/// `levels` has that of each qubit.
fn basis(path: &[bool], levels: &[usize], ones_in_all: usize) -> Basis {
    let qubits: Bits = levels
        .iter()
        .rev()
        .map(|&level| bit_at(path, level))
        .collect();
    Basis {
        has_extra: ones(qubits.iter()) < ones_in_all,
        qubits,
    }
}

fn ones<'b>(bits: impl Iterator<Item = &'b bool>) -> usize {
    bits.filter(|&&bit| bit).count()
}

/// The first classical bit to which the two circuits give other values.
fn other_outcome(
    readouts: &[Readout],
    value: impl Fn(usize, usize) -> bool,
    amplitude: Scalar,
) -> Option<Difference> {
    readouts.iter().find_map(|Readout { name, wires }| {
        let [first, second] = [0, 1].map(|side| wires[side].is_some_and(|slot| value(side, slot)));
        (first != second).then(|| Difference::Outcome {
            bit: name.clone(),
            value: first,
            amplitude,
        })
    })
}

impl Frame<'_> {
    /// `Π`, with which a product starts.
    pub fn projection(&self, forest: &mut Forest) -> Tree {
        forest.diagonal(
            &Vec::from_iter((0..self.width).map(|slot| slot < self.qubits())),
            Scalar::ONE,
        )
    }

    /// A place where the result is not as wanted, by more than lvec's own changes to the angles can explain.
    fn place_of_difference(&self, outcome: &Outcome, wanted: Tree) -> Option<Bits> {
        let pair = [outcome.result, wanted];
        if self.pairing.tolerance.is_zero() {
            return outcome.forest.differences(pair, 1).pop();
        }
        let mut distances = Distances::new(outcome.forest, outcome.scalars);
        // Both the entry and the one that it is held against may be off by the tolerance.
        (distances.gap(pair) > &self.pairing.tolerance * RBig::from(2))
            .then(|| distances.place_of_gap(pair))
    }

    /// The equality that a product with no such place shows, unless its many small differences may add up.
    fn equality(
        &self,
        outcome: &Outcome,
        wanted: Tree,
        phase: Option<Scalar>,
    ) -> Option<Comparison> {
        let tolerance = &self.pairing.tolerance;
        let norm = Distances::new(outcome.forest, outcome.scalars).norm([outcome.result, wanted]);
        (norm <= tolerance * RBig::from(SLACK)).then_some(())?;
        let is_approximated = self
            .pairing
            .circuits
            .iter()
            .any(|it| it.changes.approximated > 0);
        let bound = |own: RBig| (is_approximated || !own.is_zero()).then(|| own + tolerance);
        let Some(phase) = phase else {
            return Some(Comparison::SameDistribution {
                distance: bound(norm),
            });
        };
        if !self.pairing.exact_phase || phase == Scalar::ONE {
            // The modulus of the phase is within `norm` of 1.
            return Some(Comparison::Equal {
                phase,
                distance: bound(norm * RBig::from(2)),
            });
        }
        let [low, high] = modulus_between(&outcome.scalars.value(phase).plus(&Value::integer(-1)));
        Some(match tolerance.is_zero() || low > *tolerance {
            true => Comparison::Different(Difference::Phase(phase)),
            false => Comparison::Equal {
                phase: Scalar::ONE,
                distance: bound(norm + high),
            },
        })
    }

    /// `levels` says where each level of the product's operations ends. `None` if that decides nothing.
    pub fn of_product(&self, outcome: Outcome, levels: &[usize]) -> Option<Comparison> {
        let height = 2 * self.width;
        let level = |side: usize, slot: usize| levels[2 * slot + 1 - side];
        let Outcome { result, .. } = outcome;
        match &self.question {
            Question::Unitary(ends) => {
                let [rows, columns] = [0, 1]
                    .map(|side| Vec::from_iter(ends.iter().map(|slots| level(side, slots[side]))));
                let mut holds_qubit = vec![false; self.width];
                for (&row, &column) in rows.iter().zip(&columns) {
                    (row == column + 1).then_some(())?;
                    holds_qubit[row / 2] = true;
                }
                let corner = outcome.forest.entry(result, &[]);
                let wanted = outcome.forest.diagonal(&holds_qubit, corner);
                let Some(path) = self.place_of_difference(&outcome, wanted) else {
                    return self.equality(&outcome, wanted, Some(corner));
                };
                let place = [(0, rows), (1, columns)]
                    .map(|(side, own)| basis(&path, &own, ones(path.iter().skip(side).step_by(2))));
                Some(Comparison::Different(Difference::Entries {
                    corner,
                    place,
                    entry: outcome.forest.entry(result, &path),
                }))
            }
            Question::Measurements(readouts) => {
                let mut wanted = result;
                for Readout { wires, .. } in readouts {
                    wanted = match [0, 1].map(|side| wires[side].map(|slot| level(side, slot))) {
                        [Some(row), Some(column)] => {
                            outcome
                                .forest
                                .where_bits_agree(wanted, height, [row, column])
                        }
                        [row, column] => {
                            outcome
                                .forest
                                .where_bit_is(wanted, height, row.or(column)?, false)
                        }
                    };
                }
                let Some(path) = self.place_of_difference(&outcome, wanted) else {
                    return self.equality(&outcome, wanted, None);
                };
                let value = |side, slot| bit_at(&path, level(side, slot));
                other_outcome(readouts, value, outcome.forest.entry(result, &path))
                    .map(Comparison::Different)
            }
        }
    }

    /// Where a basis state must be after the operations of an image, if the two are one unitary.
    pub fn returned(&self, input: &[bool], ends: &[[usize; 2]]) -> Bits {
        let mut path = vec![false; self.width];
        for (slot, level) in self.levels_by_ends(ends).into_iter().enumerate() {
            path[self.width - 1 - level] = bit_at(input, slot);
        }
        path
    }

    /// The difference that the image of a sum of basis states shows, if any. Their extra wires are 0.
    pub fn of_image(&self, outcome: Outcome, inputs: &[Bits]) -> Option<Difference> {
        let Outcome { result, .. } = outcome;
        match (&self.question, inputs) {
            (Question::Unitary(ends), _) => {
                let returned =
                    Vec::from_iter(inputs.iter().map(|input| self.returned(input, ends)));
                let kept = outcome.forest.entry(result, returned.first()?);
                let wanted = outcome.forest.sparse(
                    self.width,
                    &Vec::from_iter(returned.iter().map(Vec::as_slice)),
                    kept,
                );
                let output = self.place_of_difference(&outcome, wanted)?;
                let levels = self.levels_by_ends(ends);
                let shown = |path: &Bits| basis(path, &levels[..self.qubits()], ones(path.iter()));
                Some(Difference::Input {
                    inputs: returned.iter().map(shown).collect(),
                    kept,
                    output: shown(&output),
                    amplitude: outcome.forest.entry(result, &output),
                })
            }
            (Question::Measurements(readouts), [end]) => {
                let mut wanted = result;
                for Readout {
                    wires: [first, second],
                    ..
                } in readouts
                {
                    let value = first.is_some_and(|slot| bit_at(end, slot));
                    wanted = match second {
                        Some(slot) => outcome
                            .forest
                            .where_bit_is(wanted, self.width, *slot, value),
                        None if value => outcome.forest.zero(self.width),
                        None => wanted,
                    };
                }
                let output = self.place_of_difference(&outcome, wanted)?;
                let value = |side: usize, slot| bit_at([end, &output][side], slot);
                other_outcome(readouts, value, outcome.forest.entry(result, &output))
            }
            (Question::Measurements(_), _) => None,
        }
    }
}
