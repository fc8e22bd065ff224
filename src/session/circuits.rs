//! The certificate of a circuit's final state, in the encoding that suits it.

use crate::calculus::check::{Accepted, confirm};
use crate::calculus::circuit::tree::diagram::{Evaluated, blame};
use crate::calculus::circuit::tree::{Forest, script};
use crate::calculus::circuit::{Circuit, STATE, paper};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{self, Exceeded};

/// How the states of a circuit become terms and types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateEncoding {
    /// Vectors and matrices as in section 6.2 of the paper. It costs `4^qubits`.
    Paper,
    /// Binary trees in which equal subtrees are one type.
    Tree,
}

fn as_in_the_paper(
    circuit: &mut Circuit,
    spelling: Spelling,
) -> Result<Result<Accepted<'static>, Diagnostic>, Exceeded> {
    limits::current().run(|| {
        limits::allow_for(circuit.input.text().len());
        confirm(paper::derive(circuit, spelling))
    })
}

/// Has the kernel check a derivation on trees, with all the work that it would have for the file.
pub fn certified(
    evaluated: Evaluated,
    claim: &str,
    spelling: Spelling,
) -> Result<Accepted<'static>, Diagnostic> {
    let certificate = script::write(&evaluated, claim, spelling);
    drop(evaluated);
    limits::current().run(|| confirm(certificate))?
}

fn most_qubits_in_the_paper() -> u32 {
    limits::current().qubits.min(paper::MOST_QUBITS)
}

/// Whether the paper's encoding is tried first: for small, exact circuits in OpenQASM 2.
pub fn suits_the_paper(circuit: &Circuit) -> bool {
    let is_small = circuit.qubits.len() <= most_qubits_in_the_paper() as usize;
    is_small && circuit.is_classic && circuit.changes.is_empty() && circuit.reset.is_none()
}

/// Unless an encoding is asked for, the paper's serves the circuits that suit it and that it reaches.
pub fn final_state(
    circuit: &mut Circuit,
    encoding: Option<StateEncoding>,
    spelling: Spelling,
) -> Result<Accepted<'static>, Diagnostic> {
    let qubits = circuit.qubits.len();
    let most = most_qubits_in_the_paper();
    match (encoding, qubits <= most as usize) {
        (Some(StateEncoding::Paper), true) => return as_in_the_paper(circuit, spelling)?,
        (Some(StateEncoding::Paper), false) => {
            let advice = if most < paper::MOST_QUBITS {
                "raise it with --max-qubits, or use"
            } else {
                "use"
            };
            return Err(Diagnostic::limit(
                Reason::Qubits,
                format!(
                    "the circuit has more qubits than the limit of {most} for the paper's encoding; {advice} --encoding tree"
                ),
            ));
        }
        (None, _) if suits_the_paper(circuit) => match as_in_the_paper(circuit, spelling) {
            Err(Exceeded::Work(_)) => {}
            outcome => return outcome?,
        },
        _ => {}
    }
    let mut scalars = circuit.scalars.clone();
    let placed = circuit.operations(&mut scalars);
    let start = |forest: &mut Forest| forest.sparse(qubits, &[&vec![false; qubits]], Scalar::ONE);
    match Evaluated::of(
        &scalars,
        qubits,
        &start,
        &placed
            .iter()
            .map(|placed| &placed.operation)
            .collect::<Vec<_>>(),
    ) {
        Ok(evaluated) => certified(evaluated, STATE, spelling),
        Err(exceeded) => Err(blame(
            exceeded,
            &scalars,
            qubits,
            &start,
            &placed.iter().collect::<Vec<_>>(),
        )),
    }
}
