//! What a claim must be to give the state of a circuit, or to compare two.

use super::forest::{Forest, Tree};
use super::readback::{Run, read};
use super::verdict::{Comparison, Outcome};
use crate::calculus::circuit::model::Circuit;
use crate::calculus::circuit::pairing::{Frame, Pairing, Swaps};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::kernel::{Kernel, Typing};
use crate::trusted::calculus::scalar::Scalar;

/// The claim about `A·B†`.
pub const PRODUCT: &str = "product";
/// The same, where swaps are renamings.
pub const RENAMED: &str = "renamed";
/// The claim about one input.
pub const IMAGE: &str = "image";

/// A state whose amplitudes are in the kernel's table.
pub struct State {
    pub forest: Forest,
    pub tree: Tree,
    pub qubits: usize,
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
        ..
    } = read(kernel, claim, qubits, &operations, Swaps::Applied)?;
    if start != forest.sparse(qubits, &[&vec![false; qubits]], Scalar::ONE) {
        return Err(other_start("the tree of |0…0⟩"));
    }
    Ok(State {
        forest,
        tree: result,
        qubits,
    })
}

/// What the claim `PRODUCT`, `RENAMED` or `IMAGE` proves of two circuits, if anything.
pub fn comparison(
    kernel: &mut Kernel,
    name: &str,
    claim: Typing,
    pairing: &Pairing,
) -> Result<Option<Comparison>, Diagnostic> {
    let swaps = if name == RENAMED {
        Swaps::Renamed
    } else {
        Swaps::Applied
    };
    let frame = Frame::new(pairing, swaps, &mut kernel.types.scalars);
    let (height, operations) = match name {
        IMAGE => (
            frame.width,
            frame.image_operations(&mut kernel.types.scalars),
        ),
        _ => (
            2 * frame.width,
            frame.product_operations(&mut kernel.types.scalars).concat(),
        ),
    };
    let Run {
        mut forest,
        start,
        result,
        levels,
    } = read(kernel, claim, height, &operations, swaps)?;
    let forest = &mut forest;
    let scalars = &kernel.types.scalars;
    if name != IMAGE {
        if start != frame.projection(forest) {
            return Err(other_start("the identity matrix"));
        }
        return Ok(frame.of_product(
            Outcome {
                forest,
                scalars,
                result,
            },
            &levels,
        ));
    }
    let zero = forest.zero(height);
    let inputs = forest.differences([start, zero], 2);
    let paths: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
    let sets_extra_wire = |path: &&[bool]| path[..height - frame.qubits()].contains(&true);
    if start == zero
        || start != forest.sparse(height, &paths, Scalar::ONE)
        || paths.iter().any(sets_extra_wire)
    {
        return Err(other_start(
            "a basis state of the qubits, or the sum of two",
        ));
    }
    Ok(frame
        .of_image(
            Outcome {
                forest,
                scalars,
                result,
            },
            &inputs,
        )
        .map(Comparison::Different))
}
