//! Noticing a routed circuit that came with no layout.

use crate::calculus::circuit::model::Circuit;
use crate::calculus::circuit::pairing::Pairing;
use hashbrown::HashSet;

/// Each control with its target, in either order, as often as they are applied.
fn couplings(circuit: &Circuit) -> Vec<[usize; 2]> {
    let operations = circuit
        .sequence
        .iter()
        .flat_map(|&(gate, _)| &circuit.gates[gate].operations);
    let pairs = operations.flat_map(|it| {
        it.controls
            .iter()
            .map(|&control| [control.min(it.target), control.max(it.target)])
    });
    pairs.collect()
}

pub fn layout_advice(pairing: &Pairing) -> Option<&'static str> {
    let [a, b] = pairing.circuits;
    let [first, second] = [a, b].map(couplings);
    let coupled = HashSet::<_>::from_iter(&second);
    let is_rewired =
        second.len() >= first.len() && first.iter().any(|pair| !coupled.contains(pair));
    let looks_routed = is_rewired || b.is_physical || b.qubits.len() > a.qubits.len();
    (looks_routed && pairing.layout.is_none()).then_some(
        "the second circuit looks routed; if it is, give --layout I:O, with the lists of Qiskit's `initial_index_layout()` and `final_index_layout()`",
    )
}
