//! Looking for an input on which two circuits differ.

use crate::circuit::model::Operation;
use crate::circuit::tree::Bits;
use crate::circuit::tree::diagram::Diagram;
use crate::trusted::limits;
use crate::trusted::scalar::{Scalar, Scalars};

/// Basis states that are the same on every run: all zeros, all ones, and then ones that look random.
fn candidate(number: u64, qubits: usize) -> Bits {
    let bit = |qubit: usize| {
        let mixed = (number << 32 | qubit as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let eighths = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 61;
        // Every other one is mostly ones, since those set off gates with many controls.
        number == 1 || (number > 1 && eighths >= 4 >> (number % 2))
    };
    (0..qubits).map(bit).collect()
}

/// One basis state that `operations` do not bring back, or two that come back with different phases.
pub fn telling_apart(
    operations: &[&Operation],
    qubits: usize,
    scalars: &Scalars,
    tries: std::ops::Range<u64>,
) -> Option<Vec<Bits>> {
    let search = || {
        let mut diagram = Diagram::new(scalars.clone());
        let mut first = None;
        let run = diagram.run(qubits, operations);
        tries
            .map(|number| candidate(number, qubits))
            .find_map(|input| {
                let start = diagram.forest.sparse(qubits, &[&input], Scalar::ONE);
                let application = diagram.apply(run, [start; 2]);
                let result = diagram.output(application);
                let phase = diagram.forest.entry(result, &input);
                if result != diagram.forest.sparse(qubits, &[&input], phase) {
                    return Some(vec![input]);
                }
                let (other, kept) = first.get_or_insert((input.clone(), phase));
                (*kept != phase).then(|| vec![other.clone(), input])
            })
    };
    limits::current().run(search).ok().flatten()
}
