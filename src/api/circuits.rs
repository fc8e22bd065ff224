//! Comparing two circuits.

use super::built::Certificate;
use super::compare::CompareOptions;
use crate::calculus::check::{circuits, internal};
use crate::calculus::circuit;
use crate::calculus::circuit::compare::{layout_advice, plan};
use crate::calculus::circuit::pairing::Pairing;
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, Verdict, printable};
use crate::session::Session;
use crate::session::circuits::certified;
use crate::trusted::calculus::certificate::Spelling;
use std::fmt;

/// The outcome of [`compare`]. Displaying it gives the answer, with the global phase or what tells the two apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compared {
    /// Whether the two are the same unitary: up to a global phase, unless the exact phase was asked for.
    /// If both measure, it is whether they have the same distribution on every input.
    pub is_equal: bool,
    /// What was set aside or changed in reading them.
    pub notes: Vec<String>,
    /// The proof of either answer.
    pub certificate: Certificate,
    words: String,
}

impl fmt::Display for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words
            .lines()
            .try_for_each(|line| writeln!(f, "{}", printable(line)))
    }
}

/// Decides whether two circuits are the same unitary, or measure alike. The kernel confirms both answers.
///
/// ```
/// let [a, b] = ["h q; z q; h q;", "x q;"].map(|gates| lvec::Input::new("a.qasm", format!("qreg q[1]; {gates}")));
/// assert!(lvec::compare(&a, &b, &Default::default())?.is_equal);
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn compare(a: &Input, b: &Input, options: &CompareOptions) -> Result<Compared, Error> {
    Session::default().compare(a, b, options)
}

impl Session<'_> {
    /// As [`compare`](crate::compare()).
    pub fn compare(
        &self,
        a: &Input,
        b: &Input,
        options: &CompareOptions,
    ) -> Result<Compared, Error> {
        // "Invalid" is the answer "different", so a circuit that is refused is unreadable.
        let refused = |fault: Diagnostic| fault.at_least(Verdict::Unreadable);
        let read = |input: &Input| {
            self.run(input, &options.limits, || match input.content() {
                Content::Circuit => Ok(circuit::read(input, options.angles).map_err(refused)?),
                _ => Err(Diagnostic::unreadable(
                    Reason::NotACircuit,
                    "expected a circuit in OpenQASM; `lvec equiv` compares two types",
                )
                .into()),
            })
        };
        let circuits = [&read(a)?, &read(b)?];
        self.run(a, &options.limits, || {
            crate::trusted::limits::allow_for(b.text().len());
            let pairing = Pairing::new(
                circuits,
                options.layout.as_ref(),
                options.angles,
                options.exact_phase,
            )
            .map_err(refused)?;
            let advice = layout_advice(&pairing);
            let (claim, evaluated) = plan(&pairing).map_err(|fault| fault.hints_from(advice))?;
            let mut accepted = certified(evaluated, claim, Spelling::compact_if(options.compact))?;
            let (comparison, words) =
                circuits::comparison(&mut accepted, &pairing).map_err(|fault| internal(&fault))?;
            let advice = advice
                .filter(|_| !comparison.is_equal())
                .map(|text| format!("\n  hint: {text}"));
            Ok(Compared {
                is_equal: comparison.is_equal(),
                notes: pairing.notes(),
                certificate: Certificate(accepted.certificate),
                words: words + &advice.unwrap_or_default(),
            })
        })
    }
}
