//! Orders in which to apply the operations of the two sides.

use super::moves::Move;
use super::residue::{Gate, Residue, TINY, WIDEST};
use crate::calculus::circuit::model::Placed;
use crate::calculus::circuit::pairing::Frame;
use crate::notation::decimals::roughly;
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::limits::spend;
use hashbrown::HashMap;

/// Each side advances by the same share of its operations on several qubits.
pub fn in_proportion<'p, 'c>(sides: [Vec<&'p Placed<'c>>; 2]) -> Vec<Move<'p, 'c>> {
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
    shares
        .into_iter()
        .map(|(_, placed)| Move::Apply(placed))
        .collect()
}

#[derive(Clone, Copy)]
enum Taken {
    Gate(usize),
    /// Of two slots.
    Exchange([usize; 2]),
}

/// The side whose gates are matched to those of the other. They may be taken in any order that keeps that of each qubit.
struct Follower {
    /// On the side's own slots.
    gates: Vec<Gate>,
    on_rows: bool,
    /// For each slot, the qubit of the residue that it is on, and the other way round.
    places: Vec<usize>,
    slots: Vec<usize>,
    /// For each slot, its gates and how many of them have been taken.
    lines: Vec<Vec<usize>>,
    cursors: Vec<usize>,
    /// Each with the residue's mark before it.
    taken: Vec<(Taken, usize)>,
    residue: Residue,
}

impl Follower {
    fn qubits(&self, gate: usize) -> Vec<usize> {
        self.gates[gate]
            .qubits
            .iter()
            .map(|&slot| self.places[slot])
            .collect()
    }

    fn waiting(&self, qubit: usize) -> &[usize] {
        let slot = self.slots[qubit];
        &self.lines[slot][self.cursors[slot]..]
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
        self.qubits(gate)
            .into_iter()
            .filter_map(|qubit| self.next_joint(qubit))
            .find(|&other| other != gate)
    }

    fn take(&mut self, gate: usize) -> bool {
        let mark = self.residue.mark();
        let is_applied = self.residue.apply(&Gate {
            qubits: self.qubits(gate),
            ..self.gates[gate]
        });
        if is_applied {
            self.taken.push((Taken::Gate(gate), mark));
            self.gates[gate]
                .qubits
                .iter()
                .for_each(|&slot| self.cursors[slot] += 1);
            self.uncross(&self.qubits(gate));
        }
        is_applied
    }

    fn exchange(&mut self, [a, b]: [usize; 2]) {
        self.slots.swap(self.places[a], self.places[b]);
        self.places.swap(a, b);
    }

    /// A compiler may have merged a swap with a gate on the same two qubits.
    fn uncross(&mut self, qubits: &[usize]) {
        let mark = self.residue.mark();
        if let &[a, b] = qubits
            && self.residue.uncross([a, b], self.on_rows)
        {
            let slots = [self.slots[a], self.slots[b]];
            self.exchange(slots);
            self.taken.push((Taken::Exchange(slots), mark));
        }
    }

    fn take_back(&mut self, count: usize) {
        for (taken, mark) in self.taken.split_off(count).into_iter().rev() {
            self.residue.take_back(mark);
            match taken {
                Taken::Gate(gate) => self.gates[gate]
                    .qubits
                    .iter()
                    .for_each(|&slot| self.cursors[slot] -= 1),
                Taken::Exchange(slots) => self.exchange(slots),
            }
        }
    }

    /// Takes a joint gate with no obstacle, after the gates on one qubit that come before it.
    fn take_joint(&mut self, gate: usize) -> bool {
        for qubit in self.qubits(gate) {
            while let Some(&first) = self.waiting(qubit).first().filter(|&&first| first != gate)
                && self.take(first)
            {}
        }
        self.take(gate)
    }

    fn is_taken(&self, gate: usize) -> bool {
        self.waiting(self.places[self.gates[gate].qubits[0]])
            .first()
            .is_none_or(|&next| next > gate)
    }

    /// What has been taken since this was last called, which can then not be taken back.
    fn settle<'p, 'c>(&mut self, side: &'p [Placed<'c>]) -> Vec<Move<'p, 'c>> {
        self.residue.settle();
        let as_move = |(taken, _)| match taken {
            Taken::Gate(gate) => Move::Apply(&side[gate]),
            Taken::Exchange(slots) => {
                Move::Exchange(slots.map(|slot| 2 * slot + usize::from(self.on_rows)))
            }
        };
        self.taken.drain(..).map(as_move).collect()
    }

    /// Takes the joint gates near some qubits, as many as leave the least entanglement.
    fn disentangle(&mut self, qubits: &[usize]) {
        self.uncross(qubits);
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
                        && self.qubits(gate).iter().all(|qubit| near.contains(qubit))
                })
                .min();
            let Some(gate) = within.or_else(|| {
                std::iter::successors(next().min(), |&gate| self.obstacle(gate)).last()
            }) else {
                break;
            };
            near = self
                .residue
                .around(&[&near[..], &self.qubits(gate)].concat());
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
    frame: &Frame,
    scalars: &Scalars,
) -> Vec<Move<'p, 'c>> {
    let mut numbers = HashMap::new();
    let mut gate = |Placed { operation, .. }: &Placed| {
        let matrix = operation.matrix.map(|entry| {
            *numbers
                .entry(entry)
                .or_insert_with(|| roughly(scalars.value(entry), 0))
        });
        // What is left of a swap is only a multiple of a unitary.
        let scale = matrix[0].norm().hypot(matrix[1].norm());
        Gate {
            qubits: operation.qubits().map(|level| level / 2).collect(),
            on_rows: operation.target % 2 == 1,
            matrix: matrix.map(|entry| entry / scale),
        }
    };
    let gates: Vec<_> = following.iter().map(&mut gate).collect();
    let mut lines = vec![Vec::new(); frame.width];
    for (index, gate) in gates.iter().enumerate() {
        gate.qubits.iter().for_each(|&slot| lines[slot].push(index));
    }
    let mut follower = Follower {
        on_rows: gates.first().is_some_and(|gate| gate.on_rows),
        gates,
        places: Vec::from_iter(0..frame.width),
        slots: Vec::from_iter(0..frame.width),
        lines,
        cursors: vec![0; frame.width],
        taken: Vec::new(),
        residue: Residue::projection(frame.qubits(), frame.width),
    };
    let mut order = Vec::new();
    let mut led = 0;
    for placed in leading {
        let own = gate(placed);
        let mut touched = follower.residue.around(&own.qubits);
        if !follower.residue.apply(&own) {
            break;
        }
        if own.qubits.len() > 1 && !following.is_empty() {
            follower.disentangle(&own.qubits);
        }
        for &(taken, _) in &follower.taken {
            if let Taken::Gate(gate) = taken {
                touched.extend(follower.qubits(gate));
            }
        }
        for qubit in follower.residue.around(&touched) {
            if follower.residue.is_factor(qubit) {
                follower.tidy(qubit);
            }
        }
        order.extend(follower.settle(following));
        order.push(Move::Apply(placed));
        led += 1;
    }
    // The last gates may hide swaps too.
    for gate in (0..following.len()).filter(|_| led == leading.len()) {
        if !follower.is_taken(gate) && !follower.take(gate) {
            break;
        }
        order.extend(follower.settle(following));
    }
    let rest = (0..following.len())
        .filter(|&gate| !follower.is_taken(gate))
        .map(|gate| &following[gate]);
    order.extend(in_proportion([
        leading[led..].iter().collect(),
        rest.collect(),
    ]));
    order
}
