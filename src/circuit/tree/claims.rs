//! What a claim must be to give the state of a circuit, or to compare two.

use super::forest::{Bits, Forest, Tree};
use super::readback::{Run, read};
use crate::circuit::model::{Circuit, Placed};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::kernel::{Kernel, Typing};
use crate::trusted::scalar::{Scalar, Scalars};

/// The claim about `A·B†`.
pub const PRODUCT: &str = "product";
/// The claim about `B†·A` on one input.
pub const IMAGE: &str = "image";

/// A state whose amplitudes are in the kernel's table.
pub struct State {
    pub forest: Forest,
    pub tree: Tree,
    pub qubits: usize,
}

pub enum Comparison {
    /// `A` is `phase·B`.
    Equal { phase: Scalar },
    /// Two entries of `A·B†` that no multiple of the identity has: the first of all, and one at this row and column.
    Entries {
        corner: Scalar,
        place: [Bits; 2],
        entry: Scalar,
    },
    /// On the sum of these basis states, `A` and then `B†` give no multiple of it, as the amplitude of `output` shows.
    Input {
        inputs: Vec<Bits>,
        kept: Scalar,
        output: Bits,
        amplitude: Scalar,
    },
}

fn other_start(what: &str) -> Diagnostic {
    Diagnostic::invalid(
        Reason::OtherStart,
        format!("its term is not applied to {what}"),
    )
}

pub fn state(kernel: &mut Kernel, claim: Typing, circuit: &Circuit) -> Result<State, Diagnostic> {
    let qubits = circuit.qubits.len();
    let operations = circuit.operations(&mut kernel.types.scalars);
    let Run {
        mut forest,
        start,
        result,
    } = read(kernel, claim, qubits, &operations)?;
    if start != forest.sparse(qubits, &[&vec![false; qubits]], Scalar::ONE) {
        return Err(other_start("the tree of |0…0⟩"));
    }
    Ok(State {
        forest,
        tree: result,
        qubits,
    })
}

/// `A` on the rows, and the conjugate of `B` on the columns.
pub fn product_operations<'c>(
    [a, b]: [&'c Circuit; 2],
    scalars: &mut Scalars,
) -> [Vec<Placed<'c>>; 2] {
    let [mut rows, mut columns] = [a, b].map(|circuit| circuit.operations(scalars));
    rows.iter_mut()
        .for_each(|placed| placed.operation = placed.operation.moved(|qubit| 2 * qubit + 1));
    columns.iter_mut().for_each(|placed| {
        placed.operation = placed.operation.moved(|qubit| 2 * qubit).conjugate(scalars)
    });
    [rows, columns]
}

/// `A`, and then `B` undone.
pub fn image_operations<'c>([a, b]: [&'c Circuit; 2], scalars: &mut Scalars) -> Vec<Placed<'c>> {
    let [done, mut undone] = [a, b].map(|circuit| circuit.operations(scalars));
    undone
        .iter_mut()
        .for_each(|placed| placed.operation = placed.operation.inverse(scalars));
    done.into_iter().chain(undone.into_iter().rev()).collect()
}

/// What the claim `PRODUCT` or `IMAGE` proves of two circuits.
pub fn comparison(
    kernel: &mut Kernel,
    name: &str,
    claim: Typing,
    circuits: [&Circuit; 2],
) -> Result<Comparison, Diagnostic> {
    Circuit::are_comparable(circuits)?;
    let qubits = circuits[0].qubits.len();
    if name == PRODUCT {
        let operations = product_operations(circuits, &mut kernel.types.scalars).concat();
        let Run {
            mut forest,
            start,
            result,
        } = read(kernel, claim, 2 * qubits, &operations)?;
        if start != forest.diagonal(qubits, Scalar::ONE) {
            return Err(other_start("the identity matrix"));
        }
        let corner = forest.entry(result, &[]);
        let wanted = forest.diagonal(qubits, corner);
        return Ok(forest.differences([result, wanted], 1).first().map_or(
            Comparison::Equal { phase: corner },
            |path| {
                let place = [0, 1].map(|side| path.iter().skip(side).step_by(2).copied().collect());
                Comparison::Entries {
                    corner,
                    place,
                    entry: forest.entry(result, path),
                }
            },
        ));
    }
    let operations = image_operations(circuits, &mut kernel.types.scalars);
    let Run {
        mut forest,
        start,
        result,
    } = read(kernel, claim, qubits, &operations)?;
    let zero = forest.zero(qubits);
    let inputs = forest.differences([start, zero], 2);
    let paths: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
    if start == zero || start != forest.sparse(qubits, &paths, Scalar::ONE) {
        return Err(other_start("a basis state, or the sum of two"));
    }
    let kept = forest.entry(result, paths[0]);
    let wanted = forest.sparse(qubits, &paths, kept);
    let output = forest.differences([result, wanted], 1).pop();
    let output = output.ok_or_else(|| {
        Diagnostic::invalid(
            Reason::Undecided,
            "the two agree on its input, which decides nothing",
        )
    })?;
    Ok(Comparison::Input {
        amplitude: forest.entry(result, &output),
        inputs,
        kept,
        output,
    })
}
