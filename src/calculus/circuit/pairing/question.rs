//! Which wires of two circuits hold the same qubit, and what must agree at the end.

use super::layout::{Layout, refusal};
use crate::calculus::circuit::angles::Angles;
use crate::calculus::circuit::model::{Circuit, ClassicalBit};
use crate::diagnostic::{Diagnostic, Reason, counted, file_name};
use dashu_ratio::RBig;
use hashbrown::HashSet;
use std::collections::BTreeMap;

/// A classical bit, and the wire of each circuit that is measured into it. With none, it stays 0.
#[derive(Clone)]
pub struct Readout {
    pub name: String,
    pub wires: [Option<usize>; 2],
}

#[derive(Clone)]
pub enum Question {
    /// One unitary, with each qubit ending on these wires of the two circuits.
    Unitary(Vec<[usize; 2]>),
    /// For every input, one distribution of these bits.
    Measurements(Vec<Readout>),
}

pub struct Pairing<'c> {
    pub circuits: [&'c Circuit; 2],
    /// For each qubit, the wires on which it starts. Any other wire starts in `|0⟩`.
    pub starts: Vec<[usize; 2]>,
    pub question: Question,
    /// That of the second circuit as it is used, if one was stated.
    pub layout: Option<Layout>,
    /// Above the distance by which lvec moved the two circuits, if a difference that small is none.
    pub tolerance: RBig,
    pub exact_phase: bool,
    /// Whether a given layout says where the qubits end, although the measurements do.
    has_unused_ends: bool,
}

/// Whether the two have classical registers of the same names. Otherwise bits are paired in the order of declaration.
fn share_registers([a, b]: [&Circuit; 2]) -> bool {
    let [first, second] = [a, b]
        .map(|circuit| HashSet::<&str>::from_iter(circuit.classical.iter().map(|it| &*it.name)));
    first == second
}

/// For each classical register, how many bits are declared before it.
fn offsets(circuit: &Circuit) -> Vec<u128> {
    let sizes = circuit
        .classical
        .iter()
        .map(|register| register.size as u128);
    sizes
        .scan(0, |total, size| {
            Some(std::mem::replace(total, *total + size))
        })
        .collect()
}

fn readouts(circuits: [&Circuit; 2]) -> Vec<Readout> {
    let is_by_name = share_registers(circuits);
    let mut readouts = BTreeMap::new();
    for (side, circuit) in circuits.into_iter().enumerate() {
        let offsets = offsets(circuit);
        for (&ClassicalBit { register, index }, &wire) in &circuit.readout {
            let name = &circuit.classical[register].name;
            let key = match is_by_name {
                true => (&name[..], index as u128),
                false => ("", offsets[register] + index as u128),
            };
            let unwritten = || Readout {
                name: format!("{name}[{index}]"),
                wires: [None; 2],
            };
            readouts.entry(key).or_insert_with(unwritten).wires[side] = Some(wire);
        }
    }
    readouts.into_values().collect()
}

/// The wires that are measured into the first bits, if these are all that is measured, and one for each qubit.
fn measured_in_order(circuit: &Circuit, qubits: usize) -> Option<Vec<usize>> {
    let offsets = offsets(circuit);
    let numbers = circuit
        .readout
        .keys()
        .map(|bit| offsets[bit.register] + bit.index as u128);
    let wires = Vec::from_iter(circuit.readout.values().copied());
    let is_one_each =
        numbers.eq(0..qubits as u128) && HashSet::<&usize>::from_iter(&wires).len() == qubits;
    is_one_each.then_some(wires)
}

/// Fails if the first circuit uses a wire that is paired with none of the second.
fn has_no_other_wire(
    [a, b]: [&Circuit; 2],
    paired: &[usize],
    ends: &[usize],
) -> Result<(), Diagnostic> {
    let paired = HashSet::<usize>::from_iter(paired.iter().copied());
    let operations = a
        .gates
        .iter()
        .flat_map(|gate| &gate.operations)
        .filter(|it| !it.is_identity());
    let mut used = operations
        .flat_map(|it| it.qubits())
        .chain(ends.iter().copied());
    let Some(wire) = used.find(|wire| !paired.contains(wire)) else {
        return Ok(());
    };
    let [first, second] = [a, b].map(|circuit| file_name(circuit.input.name()));
    let text = format!(
        "{first} has {} and uses its wire {wire}, and {second} has a place for {}",
        counted(a.qubits.len(), "qubit"),
        counted(paired.len(), "qubit")
    );
    let fault = Diagnostic::invalid(Reason::OtherSize, text).in_file(b.input.name());
    Err(fault.hint(
        "give the compiled circuit second; a layout needs a wire for each qubit of the first",
    ))
}

fn has_no_reset(circuit: &Circuit) -> Result<(), Diagnostic> {
    let text = "`reset` is not unitary, and two circuits are compared on every input; take it out";
    circuit.reset.map_or(Ok(()), |span| {
        Err(circuit
            .input
            .point(span, Diagnostic::invalid(Reason::Circuit, text)))
    })
}

impl<'c> Pairing<'c> {
    /// A layout that is given takes the place of the comments of both files.
    pub fn new(
        circuits: [&'c Circuit; 2],
        given: Option<&Layout>,
        angles: Angles,
        exact_phase: bool,
    ) -> Result<Self, Diagnostic> {
        let [a, b] = circuits;
        circuits.into_iter().try_for_each(has_no_reset)?;
        let stated = match given {
            Some(given) => [None, Some(given.clone())],
            None => [Layout::in_comments(a)?, Layout::in_comments(b)?],
        };
        let mut layouts = [0, 1].map(|side| {
            stated[side]
                .clone()
                .unwrap_or_else(|| Layout::plain(circuits[side]))
        });
        let qubits = layouts[0].starts.len().min(layouts[1].starts.len());
        let both_measure = !a.readout.is_empty() && !b.readout.is_empty();
        if stated[1].is_some() && layouts[1].ends.is_none() {
            layouts[1].ends = measured_in_order(b, qubits);
        }
        for (layout, circuit) in layouts.iter_mut().zip(circuits) {
            layout.fits(circuit)?;
            layout.starts.truncate(qubits);
            match &mut layout.ends {
                _ if both_measure => layout.ends = None,
                Some(ends) if ends.len() < qubits => {
                    let text = format!(
                        "the layout says where {} end, and there are {qubits}",
                        counted(ends.len(), "qubit")
                    );
                    return Err(
                        refusal(circuit, text).hint("give both lists in full, as --layout I:O")
                    );
                }
                Some(ends) => ends.truncate(qubits),
                None => {}
            }
        }
        let starts = layouts.each_ref().map(|layout| &layout.starts);
        let ends = layouts
            .each_ref()
            .map(|layout| layout.ends.as_ref().unwrap_or(&layout.starts));
        let paired = |lists: [&Vec<usize>; 2]| {
            Vec::from_iter((0..qubits).map(|qubit| lists.map(|list| list[qubit])))
        };
        let question = if both_measure {
            has_no_other_wire(
                circuits,
                starts[0],
                &Vec::from_iter(a.readout.values().copied()),
            )?;
            Question::Measurements(readouts(circuits))
        } else {
            has_no_other_wire(circuits, starts[0], ends[0])?;
            Question::Unitary(paired(ends))
        };
        Ok(Self {
            circuits,
            starts: paired(starts),
            question,
            layout: stated
                .iter()
                .any(Option::is_some)
                .then(|| layouts[1].clone()),
            tolerance: if angles.approximate {
                a.changes.error() + b.changes.error()
            } else {
                RBig::ZERO
            },
            exact_phase,
            has_unused_ends: both_measure && given.is_some_and(|layout| layout.ends.is_some()),
        })
    }

    /// What was set aside or changed in each circuit, and how they were paired where their names do not say it.
    pub fn notes(&self) -> Vec<String> {
        let [a, b] = self.circuits;
        let is_measured = matches!(self.question, Question::Measurements(_));
        let own = |circuit: &Circuit| {
            let notes = if is_measured {
                circuit.notes_on_gates()
            } else {
                circuit.notes()
            };
            Vec::from_iter(
                notes
                    .iter()
                    .map(|note| format!("{}: {note}", file_name(circuit.input.name()))),
            )
        };
        let has_other_names = a
            .qubits
            .iter()
            .zip(&b.qubits)
            .any(|(first, second)| first != second);
        let remarks = [
            (
                has_other_names && self.layout.is_none(),
                "the two name their qubits differently, and they are paired in the order of declaration",
            ),
            (
                is_measured && !share_registers(self.circuits),
                "the two name their classical bits differently, and they are paired in the order of declaration",
            ),
            (
                self.has_unused_ends,
                "the measurements say where each qubit ends, so the second list of the layout is not used",
            ),
            (
                is_measured && self.exact_phase,
                "both circuits measure, so no phase counts, whatever --exact-phase asks",
            ),
        ];
        let remarks = remarks
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, text)| text.to_owned());
        own(a).into_iter().chain(own(b)).chain(remarks).collect()
    }
}
