//! Orders in which to apply the operations of the two sides.

use super::residue::{Gate, Residue, TINY, WIDEST};
use crate::circuit::model::Placed;
use crate::notation::decimals::roughly;
use crate::trusted::limits::spend;
use crate::trusted::scalar::Scalars;
use hashbrown::HashMap;

pub type Order<'p, 'c> = Vec<&'p Placed<'c>>;

/// Each side advances by the same share of its operations on several qubits.
pub fn in_proportion<'p, 'c>(sides: [Order<'p, 'c>; 2]) -> Order<'p, 'c> {
    let weight = |placed: &Placed| {
        if placed.operation.controls.is_empty() {
            1
        } else {
            64 * placed.operation.controls.len().min(8).pow(2)
        }
    };
    let shares = sides.into_iter().flat_map(|side| {
        let total = side.iter().map(|placed| weight(placed)).sum::<usize>();
        let mut done = 0;
        side.into_iter().map(move |placed| {
            done += weight(placed);
            ((2 * done - weight(placed)) as f64 / total as f64, placed)
        })
    });
    let mut shares: Vec<_> = shares.collect();
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    shares.into_iter().map(|(_, placed)| placed).collect()
}

/// The side whose gates are matched to those of the other. They may be taken in any order that keeps that of each qubit.
struct Follower {
    gates: Vec<Gate>,
    /// For each qubit, its gates and how many of them have been taken.
    lines: Vec<Vec<usize>>,
    cursors: Vec<usize>,
    /// Each gate that has been taken, with the residue's mark before it.
    taken: Vec<(usize, usize)>,
    residue: Residue,
}

impl Follower {
    fn waiting(&self, qubit: usize) -> &[usize] {
        &self.lines[qubit][self.cursors[qubit]..]
    }

    /// The next gate of a qubit that has another qubit too.
    fn next_joint(&self, qubit: usize) -> Option<usize> {
        self.waiting(qubit)
            .iter()
            .copied()
            .inspect(|_| spend(1))
            .find(|&gate| self.gates[gate].qubits.len() > 1)
    }

    /// A joint gate that has to come before this one, if any does.
    fn obstacle(&self, gate: usize) -> Option<usize> {
        self.gates[gate]
            .qubits
            .iter()
            .filter_map(|&qubit| self.next_joint(qubit))
            .find(|&other| other != gate)
    }

    fn take(&mut self, gate: usize) -> bool {
        let mark = self.residue.mark();
        let is_applied = self.residue.apply(&self.gates[gate]);
        if is_applied {
            self.taken.push((gate, mark));
            self.gates[gate]
                .qubits
                .iter()
                .for_each(|&qubit| self.cursors[qubit] += 1);
        }
        is_applied
    }

    fn take_back(&mut self, count: usize) {
        for (gate, mark) in self.taken.drain(count..).rev() {
            self.residue.take_back(mark);
            self.gates[gate]
                .qubits
                .iter()
                .for_each(|&qubit| self.cursors[qubit] -= 1);
        }
    }

    /// Takes a joint gate with no obstacle, after the gates on one qubit that come before it.
    fn take_joint(&mut self, gate: usize) -> bool {
        for qubit in self.gates[gate].qubits.clone() {
            while let Some(&first) = self.waiting(qubit).first().filter(|&&first| first != gate)
                && self.take(first)
            {}
        }
        self.take(gate)
    }

    /// Takes the joint gates near some qubits, as many as leave the least entanglement.
    fn disentangle(&mut self, qubits: &[usize]) {
        let mut near = self.residue.around(qubits);
        let mut best = (self.residue.entanglement, self.taken.len());
        for _ in 0..8 + (4 << qubits.len()) {
            if near.iter().all(|&qubit| self.residue.is_factor(qubit)) {
                break;
            }
            let next = || near.iter().filter_map(|&qubit| self.next_joint(qubit));
            let within = next()
                .filter(|&gate| {
                    self.obstacle(gate).is_none()
                        && self.gates[gate]
                            .qubits
                            .iter()
                            .all(|qubit| near.contains(qubit))
                })
                .min();
            let Some(gate) = within.or_else(|| {
                std::iter::successors(next().min(), |&gate| self.obstacle(gate)).last()
            }) else {
                break;
            };
            near = self
                .residue
                .around(&[&near[..], &self.gates[gate].qubits].concat());
            if near.len() > (qubits.len() + 3).min(WIDEST) || !self.take_joint(gate) {
                break;
            }
            if self.residue.entanglement < best.0 - TINY {
                best = (self.residue.entanglement, self.taken.len());
            }
        }
        self.take_back(best.1);
    }

    /// Takes the next gates on this qubit alone, as many as bring it nearest to the identity.
    fn tidy(&mut self, qubit: usize) {
        let mut best = (self.residue.burden(qubit), self.taken.len());
        for _ in 0..16 {
            match self.waiting(qubit).first().copied() {
                Some(gate)
                    if best.0 > 0 && self.gates[gate].qubits.len() == 1 && self.take(gate) =>
                {
                    best = best.min((self.residue.burden(qubit), self.taken.len()))
                }
                _ => break,
            }
        }
        self.take_back(best.1);
    }
}

/// Follows each operation of one side with those of the other that it compiles to.
pub fn following<'p, 'c>(
    [leading, following]: [&'p [Placed<'c>]; 2],
    qubits: usize,
    scalars: &Scalars,
) -> Order<'p, 'c> {
    let mut numbers = HashMap::new();
    let mut gate = |Placed { operation, .. }: &Placed| Gate {
        qubits: operation.qubits().map(|level| level / 2).collect(),
        on_rows: operation.target % 2 == 1,
        matrix: operation.matrix.map(|entry| {
            *numbers
                .entry(entry)
                .or_insert_with(|| roughly(scalars.value(entry), 0))
        }),
    };
    let gates: Vec<_> = following.iter().map(&mut gate).collect();
    let mut lines = vec![Vec::new(); qubits];
    gates.iter().enumerate().for_each(|(index, gate)| {
        gate.qubits
            .iter()
            .for_each(|&qubit| lines[qubit].push(index))
    });
    let mut follower = Follower {
        gates,
        lines,
        cursors: vec![0; qubits],
        taken: Vec::new(),
        residue: Residue::identity(qubits),
    };
    let mut order = Vec::new();
    let mut is_taken = vec![false; following.len()];
    let mut led = 0;
    for placed in leading {
        let own = gate(placed);
        let near = follower.residue.around(&own.qubits);
        if !follower.residue.apply(&own) {
            break;
        }
        if own.qubits.len() > 1 {
            follower.disentangle(&own.qubits);
        }
        let touched: Vec<_> = follower
            .taken
            .iter()
            .flat_map(|&(gate, _)| follower.gates[gate].qubits.clone())
            .chain(near)
            .collect();
        for qubit in follower.residue.around(&touched) {
            if follower.residue.is_factor(qubit) {
                follower.tidy(qubit);
            }
        }
        for (gate, _) in follower.taken.drain(..) {
            is_taken[gate] = true;
            order.push(&following[gate]);
        }
        follower.residue.settle();
        order.push(placed);
        led += 1;
    }
    let rest = following
        .iter()
        .zip(is_taken)
        .filter(|(_, is_taken)| !is_taken)
        .map(|(placed, _)| placed);
    order.extend(in_proportion([
        leading[led..].iter().collect(),
        rest.collect(),
    ]));
    order
}
