//! Looking for an input on which two circuits differ.

use crate::calculus::circuit::model::Operation;
use crate::calculus::circuit::pairing::{Frame, Question};
use crate::calculus::circuit::tree::diagram::Diagram;
use crate::calculus::circuit::tree::{Bits, Outcome};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits;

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

/// A basis state whose image tells the two apart, or two that come back with different phases.
pub fn telling_apart(
    frame: &Frame,
    operations: &[&Operation],
    scalars: &Scalars,
    tries: std::ops::Range<u64>,
) -> Option<Vec<Bits>> {
    let search = || {
        let mut diagram = Diagram::new(scalars.clone());
        let run = diagram.run(frame.width, operations);
        let mut tells = |inputs: &Vec<Bits>| {
            let paths = Vec::from_iter(inputs.iter().map(Vec::as_slice));
            let start = diagram.forest.sparse(frame.width, &paths, Scalar::ONE);
            let application = diagram.apply(run, [start; 2]);
            let result = diagram.output(application);
            frame
                .of_image(
                    Outcome {
                        forest: &mut diagram.forest,
                        scalars: &diagram.scalars,
                        result,
                    },
                    inputs,
                )
                .is_some()
        };
        let input = |number: u64| {
            [
                vec![false; frame.width - frame.qubits()],
                candidate(number, frame.qubits()),
            ]
            .concat()
        };
        let phases_count = matches!(frame.question, Question::Unitary(_));
        let choices = |number: u64| {
            let with_first =
                (phases_count && input(number) != input(0)).then(|| vec![input(0), input(number)]);
            [vec![input(number)]].into_iter().chain(with_first)
        };
        tries.flat_map(choices).find(&mut tells)
    };
    limits::current().run(search).ok().flatten()
}
