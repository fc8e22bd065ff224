//! From an order of operations and renamings to the operations of a term.

use crate::calculus::circuit::model::{Circuit, Operation, Placed, on_each_wire};
use crate::calculus::circuit::pairing::{Frame, Question};
use crate::trusted::calculus::scalar::Scalar;

/// Levels go by their first names, wherever they have been moved since.
#[derive(Clone, Copy)]
pub enum Move<'p, 'c> {
    Apply(&'p Placed<'c>),
    /// Two rows, or two columns, change places.
    Exchange([usize; 2]),
}

pub struct Spelt<'c> {
    pub operations: Vec<Placed<'c>>,
    /// For each name, the level that it is on.
    pub levels: Vec<usize>,
    pub has_exchanges: bool,
}

impl<'c> Spelt<'c> {
    /// As `Schedule` reads it.
    fn exchange(&mut self, [a, b]: [usize; 2], circuit: &'c Circuit) {
        let upper = self.levels[a].max(self.levels[b]);
        let lower = self.levels[a].min(self.levels[b]);
        let announcement = Operation {
            controls: vec![upper],
            target: lower,
            matrix: [Scalar::ONE, Scalar::ZERO, Scalar::ZERO, Scalar::ONE],
        };
        let operations = [announcement]
            .into_iter()
            .chain(Operation::swap([upper, lower]));
        self.operations
            .extend(operations.map(|operation| Placed::added(operation, circuit)));
        self.levels.swap(a, b);
        self.has_exchanges = true;
    }

    /// For a unitary, it ends by bringing the column of each qubit under its row.
    pub fn new(moves: &[Move<'_, 'c>], frame: &Frame<'c>) -> Self {
        let circuit = frame.pairing.circuits[1];
        let mut spelt = Self {
            operations: Vec::new(),
            levels: Vec::from_iter(0..2 * frame.width),
            has_exchanges: false,
        };
        for &next in moves {
            match next {
                Move::Apply(placed) => spelt
                    .operations
                    .push(placed.with(placed.operation.moved(|name| spelt.levels[name]))),
                Move::Exchange(names) => spelt.exchange(names, circuit),
            }
        }
        if let Question::Unitary(ends) = &frame.question {
            for &[first, second] in ends {
                let wanted = spelt.levels[2 * first + 1] - 1;
                if spelt.levels[2 * second] != wanted {
                    let occupant = spelt.levels.iter().position(|&level| level == wanted);
                    spelt.exchange(
                        [2 * second, occupant.expect("each level has a name")],
                        circuit,
                    );
                }
            }
        }
        spelt
    }
}

/// The same operations, with those on the same qubits as close together as they can be. So what cancels does so at once.
pub fn clustered<'c>(side: &[Placed<'c>], height: usize) -> Vec<Placed<'c>> {
    let is_joint = |index: usize| !side[index].operation.controls.is_empty();
    // The next operation of a level is the last in its list.
    let mut waiting = on_each_wire(side, height);
    waiting.iter_mut().for_each(|line| line.reverse());
    let next_joint = |line: &[usize]| line.iter().rev().copied().find(|&index| is_joint(index));
    let mut order = Vec::new();
    for first in (0..side.len()).filter(|&index| is_joint(index)) {
        let levels = Vec::from_iter(side[first].operation.qubits());
        let mut next = next_joint(&waiting[levels[0]]).filter(|&joint| joint == first);
        while let Some(joint) = next {
            for &level in &levels {
                let line = &mut waiting[level];
                order.extend(std::iter::from_fn(|| {
                    line.pop().filter(|&index| index != joint)
                }));
            }
            order.push(joint);
            let is_next_on_all = |&other: &usize| {
                side[other].operation.qubits().count() == levels.len()
                    && levels
                        .iter()
                        .all(|&level| next_joint(&waiting[level]) == Some(other))
            };
            next = next_joint(&waiting[levels[0]]).filter(is_next_on_all);
        }
        for &level in &levels {
            if next_joint(&waiting[level]).is_none() {
                order.extend(waiting[level].drain(..).rev());
            }
        }
    }
    order.extend(waiting.into_iter().flat_map(|line| line.into_iter().rev()));
    order.into_iter().map(|index| side[index].clone()).collect()
}
