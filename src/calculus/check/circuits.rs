//! `--against`, for one circuit or for two.

use super::explain;
use super::run::Accepted;
use crate::calculus::circuit::pairing::Pairing;
use crate::calculus::circuit::tree::listing::{Digits, Listing};
use crate::calculus::circuit::tree::{self, Comparison, IMAGE, PRODUCT, RENAMED, State};
use crate::calculus::circuit::{Circuit, STATE};
use crate::diagnostic::{Diagnostic, Reason, file_name, quoted};
use crate::notation::arrays::{self, Vector};
use crate::trusted::calculus::kernel::{Context, Goal, Judgement, Kernel, Type, Typing};
use crate::trusted::calculus::scalar::{Ring, Scalar};
use crate::trusted::limits;

/// The state that a claim gives, in either encoding.
pub enum FinalState {
    /// The term alone is fixed, so the type may be one that is no vector.
    Paper(Option<Listing>),
    Tree(State),
}

/// The first of these claims that the certificate has.
fn typing(
    accepted: &Accepted,
    names: &[&'static str],
    about: &str,
) -> Result<(&'static str, Typing), Diagnostic> {
    let claims = accepted.claims();
    let ring = accepted.kernel.types.scalars.ring();
    if *ring != Ring::Complex {
        return Err(Diagnostic::invalid(
            Reason::OtherRing,
            format!("the certificate is over the ring {ring}, and {about} over C"),
        )
        .about("ring"));
    }
    match names
        .iter()
        .find_map(|&name| Some((name, *claims.get(name)?)))
    {
        Some((name, Judgement::Typing(typing))) => Ok((name, typing)),
        // An audit starts from a typing, and proves it.
        Some((name, Judgement::Audit(audit))) => Ok((
            name,
            Typing {
                context: audit.context,
                term: audit.from,
                ty: audit.before,
            },
        )),
        Some((name, _)) => Err(Diagnostic::invalid(
            Reason::StatedKind,
            format!("claim {} is no typing", quoted(name)),
        )
        .about(name)),
        None => Err(Diagnostic::invalid(
            Reason::NoSuchClaim,
            format!(
                "no claim is named {}, as the one about {about} must be",
                quoted(names[0])
            ),
        )
        .about(names[0])),
    }
}

fn unmet(fault: Diagnostic, name: &str, about: &str) -> Diagnostic {
    let fault = fault
        .prefixed(format!("claim {} is not what {about} states", quoted(name)))
        .about(name);
    if fault.file().is_some() {
        fault.elsewhere()
    } else {
        fault
    }
}

/// The amplitudes of a type that encodes a vector of constants, with one entry for each state of some qubits.
pub fn vector(kernel: &mut Kernel, ty: Type) -> Option<Listing> {
    let Vector(entries) =
        arrays::vector(kernel, ty).filter(|vector| vector.0.len().is_power_of_two())?;
    let bits = |number: usize| {
        (0..entries.len().ilog2())
            .rev()
            .map(|qubit| number >> qubit & 1 == 1)
            .collect()
    };
    let amplitudes: Vec<_> = entries
        .iter()
        .enumerate()
        .filter_map(|(number, entry)| Some((bits(number), entry.filter(|&it| it != Scalar::ZERO)?)))
        .collect();
    amplitudes
        .iter()
        .all(|&(_, it)| kernel.types.scalars.value(it).is_constant())
        .then(|| Listing {
            support: amplitudes.len().into(),
            amplitudes,
        })
}

impl Circuit {
    pub(crate) fn digits(&self, exact: Digits) -> Digits {
        if self.changes.approximated > 0 {
            Digits::Decimals
        } else {
            exact
        }
    }
}

/// The state that the certificate proves this circuit to have.
pub fn state(accepted: &mut Accepted, circuit: &Circuit) -> Result<FinalState, Diagnostic> {
    let about = file_name(circuit.input.name());
    let (name, claim) = typing(accepted, &[STATE], &about)?;
    let Accepted {
        certificate,
        kernel,
        ..
    } = accepted;
    if tree::is_tree(kernel, claim.term) {
        return tree::state(kernel, claim, circuit)
            .map(FinalState::Tree)
            .map_err(|fault| unmet(fault, name, &about));
    }
    if !circuit.may_be(kernel, claim.term) {
        return Err(unmet(
            Diagnostic::invalid(
                Reason::StatedTerm,
                "its term is about no state of this many qubits",
            ),
            name,
            &about,
        ));
    }
    if circuit.qubits.len() > limits::current().qubits as usize {
        return Err(Diagnostic::limit(
            Reason::Qubits,
            format!(
                "in the paper's encoding, {about} has more qubits than the limit of {}; raise it with --max-qubits",
                limits::current().qubits
            ),
        ));
    }
    let goal = Goal {
        term: circuit.term(kernel),
        ty: None,
        allowed: Context::EMPTY,
    };
    match kernel.meets(Judgement::Typing(claim), &goal) {
        Ok(()) => Ok(FinalState::Paper(vector(kernel, claim.ty))),
        Err(fault) => Err(unmet(
            explain::describe(kernel, certificate, &fault, ["proved", "wanted"]),
            name,
            &about,
        )),
    }
}

/// What the certificate proves of two circuits, and the same in words.
pub fn comparison(
    accepted: &mut Accepted,
    pairing: &Pairing,
) -> Result<(Comparison, String), Diagnostic> {
    let [a, b] = pairing.circuits;
    let about = format!(
        "the comparison of {} with {}",
        file_name(a.input.name()),
        file_name(b.input.name())
    );
    let (name, claim) = typing(accepted, &[PRODUCT, RENAMED, IMAGE], &about)?;
    let undecided = || {
        Diagnostic::invalid(
            Reason::Undecided,
            "its result neither tells the two apart nor shows them equal",
        )
    };
    let comparison = tree::comparison(&mut accepted.kernel, name, claim, pairing)
        .and_then(|found| found.ok_or_else(undecided))
        .map_err(|fault| unmet(fault, name, &about))?;
    let words = comparison.show(
        &accepted.kernel.types.scalars,
        a.digits(b.digits(Digits::ExactIfShort)),
        pairing,
    );
    Ok((comparison, words))
}
