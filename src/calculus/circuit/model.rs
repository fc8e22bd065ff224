//! A circuit as a list of operations: a 2×2 matrix on one qubit, under some controls.

use super::angles::Changes;
use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits::spend;
use crate::trusted::names::Span;
use std::collections::BTreeMap;

/// The name of the claim about a circuit's final state.
pub const STATE: &str = "state";

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Operation {
    /// In increasing order.
    pub controls: Vec<usize>,
    pub target: usize,
    /// `[α, β, γ, δ]`, by rows.
    pub matrix: [Scalar; 4],
}

impl Operation {
    pub fn qubits(&self) -> impl Iterator<Item = usize> {
        self.controls.iter().copied().chain([self.target])
    }

    pub fn is_identity(&self) -> bool {
        self.matrix == [Scalar::ONE, Scalar::ZERO, Scalar::ZERO, Scalar::ONE]
    }

    pub fn conjugate(&self, scalars: &mut Scalars) -> Self {
        Self {
            matrix: self
                .matrix
                .map(|entry| scalars.intern(scalars.value(entry).conjugate())),
            ..self.clone()
        }
    }

    pub fn inverse(&self, scalars: &mut Scalars) -> Self {
        let conjugate = self.conjugate(scalars);
        Self {
            matrix: [0, 2, 1, 3].map(|index| conjugate.matrix[index]),
            ..conjugate
        }
    }

    /// The same operation on other qubits.
    pub fn moved(&self, place: impl Fn(usize) -> usize) -> Self {
        let mut controls = Vec::from_iter(self.controls.iter().map(|&control| place(control)));
        controls.sort_unstable();
        Self {
            controls,
            target: place(self.target),
            matrix: self.matrix,
        }
    }

    /// The three that exchange two qubits.
    pub fn swap([a, b]: [usize; 2]) -> [Self; 3] {
        [(a, b), (b, a), (a, b)].map(|(control, target)| Self {
            controls: vec![control],
            target,
            matrix: [Scalar::ZERO, Scalar::ONE, Scalar::ONE, Scalar::ZERO],
        })
    }
}

/// A built-in gate with its angles and modifiers, on particular qubits.
pub struct Gate {
    /// As the file spells it.
    pub name: String,
    /// A name that no other gate of the circuit has.
    #[cfg_attr(not(feature = "builder"), allow(dead_code))]
    pub label: String,
    pub operations: Vec<Operation>,
}

pub struct ClassicalRegister {
    pub name: String,
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClassicalBit {
    pub register: usize,
    pub index: usize,
}

pub struct Circuit {
    /// The text that the spans are of.
    pub input: Input,
    pub scalars: Scalars,
    /// Names such as `q[0]`, least significant first.
    pub qubits: Vec<String>,
    /// The distinct gates.
    pub gates: Vec<Gate>,
    /// Indices into `gates` in the order of application, each with the statement that it comes from.
    pub sequence: Vec<(usize, Span)>,
    /// For each qubit, whether a final measurement of it was set aside.
    pub is_measured: Vec<bool>,
    /// In the order of declaration.
    pub classical: Vec<ClassicalRegister>,
    /// For each bit that is written, the qubit that is measured into it last.
    pub readout: BTreeMap<ClassicalBit, usize>,
    /// Whether the qubits are `$0`, `$1` and so on, which need no declaration.
    pub is_physical: bool,
    /// The first `reset`. It was set aside, since its qubit was still `|0⟩`.
    pub reset: Option<Span>,
    pub changes: Changes,
    /// Whether it is in OpenQASM 2.
    #[cfg_attr(not(feature = "builder"), allow(dead_code))]
    pub is_classic: bool,
    /// Whether a control was put on a gate whose phase the editions of OpenQASM 3 disagree on.
    pub controls_u: bool,
}

/// An operation that is not the identity, and its place among the gates of a circuit.
#[derive(Clone)]
pub struct Placed<'c> {
    pub operation: Operation,
    circuit: &'c Circuit,
    /// `None` if lvec put it in.
    position: Option<usize>,
}

/// For each of so many wires, the positions of the operations that touch it, in their order.
pub fn on_each_wire(operations: &[Placed], width: usize) -> Vec<Vec<usize>> {
    let mut lines = vec![Vec::new(); width];
    for (index, placed) in operations.iter().enumerate() {
        for wire in placed.operation.qubits() {
            lines[wire].push(index);
        }
    }
    lines
}

impl<'c> Placed<'c> {
    #[cfg(feature = "builder")]
    pub fn added(operation: Operation, circuit: &'c Circuit) -> Self {
        Self {
            operation,
            circuit,
            position: None,
        }
    }

    /// Another operation, in the same place.
    pub fn with(&self, operation: Operation) -> Self {
        Self {
            operation,
            circuit: self.circuit,
            position: self.position,
        }
    }

    /// Points at the statement, and names the gate.
    pub fn point(&self, fault: impl FnOnce(String) -> Diagnostic) -> Diagnostic {
        let Circuit {
            input,
            gates,
            sequence,
            qubits,
            ..
        } = self.circuit;
        let Some(position) = self.position else {
            return fault("a swap that brings two wires together".to_owned()).in_file(input.name());
        };
        let (gate, span) = sequence[position];
        let gate = &gates[gate];
        let number = position + 1;
        input.point(
            span,
            fault(format!(
                "gate {number} of {}, `{}` on {}",
                sequence.len(),
                gate.name,
                qubits[gate.operations[0].target]
            )),
        )
    }
}

impl Circuit {
    /// Its operations in order, with their entries in another table.
    pub fn operations(&self, scalars: &mut Scalars) -> Vec<Placed<'_>> {
        let mut carried = |operation: &Operation| Operation {
            matrix: operation
                .matrix
                .map(|entry| scalars.intern(self.scalars.value(entry).clone())),
            ..operation.clone()
        };
        let gates: Vec<Vec<_>> = self
            .gates
            .iter()
            .map(|gate| {
                gate.operations
                    .iter()
                    .filter(|it| !it.is_identity())
                    .map(&mut carried)
                    .collect()
            })
            .collect();
        let placed = |(position, &(gate, _)): (usize, &(usize, Span))| {
            spend(4);
            gates[gate].iter().map(move |operation| Placed {
                operation: operation.clone(),
                circuit: self,
                position: Some(position),
            })
        };
        self.sequence.iter().enumerate().flat_map(placed).collect()
    }

    /// What was set aside or changed in reading it.
    pub fn notes(&self) -> Vec<String> {
        let measured: Vec<_> = self
            .qubits
            .iter()
            .zip(&self.is_measured)
            .filter(|(_, is_measured)| **is_measured)
            .map(|(name, _)| name)
            .collect();
        let measured = (!measured.is_empty()).then(|| {
            format!(
                "the final measurements of {} are set aside; this is the state before them",
                listed(&measured)
            )
        });
        measured.into_iter().chain(self.notes_on_gates()).collect()
    }

    pub fn notes_on_gates(&self) -> Vec<String> {
        let phase = self.controls_u.then(|| "under a control, `U`, `u2` and `u3` have the phases of the OpenQASM 3 specification, which are not Qiskit's".to_owned());
        self.changes.notes().chain(phase).collect()
    }

    pub fn ket_order(&self) -> String {
        format!(
            "kets read |{}⟩",
            listed(&self.qubits.iter().rev().collect::<Vec<_>>())
        )
    }
}

fn listed(names: &[&String]) -> String {
    match names {
        [a, b, .., y, z] if names.len() > 30 => format!("{a} {b} … {y} {z}"),
        _ => names
            .iter()
            .map(|name| name.as_str())
            .collect::<Vec<_>>()
            .join(" "),
    }
}
