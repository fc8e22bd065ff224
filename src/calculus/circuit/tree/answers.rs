//! Comparisons in words.

use super::listing::{Digits, decimal, ket};
use super::verdict::{Basis, Comparison, Difference};
use crate::calculus::circuit::angles::scientific;
use crate::calculus::circuit::pairing::{Pairing, Question};
use crate::diagnostic::{counted, file_name};
use crate::notation::Formula;
use crate::trusted::calculus::scalar::{Scalar, Scalars};

struct Speaker<'s> {
    scalars: &'s Scalars,
    digits: Digits,
    a: String,
    b: String,
}

fn state(basis: &Basis) -> String {
    let extra = if basis.has_extra {
        " (with an extra wire at 1)"
    } else {
        ""
    };
    format!("{}{extra}", ket(&basis.qubits))
}

impl Speaker<'_> {
    fn number(&self, scalar: Scalar) -> String {
        self.digits.show(self.scalars.value(scalar)).to_string()
    }

    /// A number that is held against another. If the two look alike, their difference is added.
    fn beside(&self, scalar: Scalar, other: Scalar) -> String {
        let shown = self.number(scalar);
        let difference = || {
            self.scalars
                .value(scalar)
                .plus(&self.scalars.value(other).negated())
        };
        match shown == self.number(other) {
            true => format!("{shown} + ({})", decimal(&difference())),
            false => shown,
        }
    }

    fn difference(&self, difference: &Difference) -> String {
        let Self { a, b, .. } = self;
        match difference {
            Difference::Phase(phase) => {
                format!(
                    "{a} is {b} times the global phase {}, and --exact-phase asks for 1",
                    self.beside(*phase, Scalar::ONE)
                )
            }
            Difference::Entries {
                corner,
                place: [row, column],
                entry,
            } => {
                let (entry, wanted) = match row == column {
                    true => (
                        self.beside(*entry, *corner),
                        format!("where its first entry is {}", self.number(*corner)),
                    ),
                    false => (self.number(*entry), "off the diagonal".to_owned()),
                };
                format!(
                    "{a} times the inverse of {b} is no multiple of the identity\n  it has the entry {entry} in row {} and column {}, {wanted}",
                    state(row),
                    state(column)
                )
            }
            Difference::Input {
                inputs,
                kept,
                output,
                amplitude,
            } => {
                let (amplitude, other) = match inputs.contains(output) {
                    true => (
                        self.beside(*amplitude, *kept),
                        format!(", and {} on {}", self.number(*kept), state(&inputs[0])),
                    ),
                    false => (self.number(*amplitude), String::new()),
                };
                let input = Formula::sum(inputs.iter().map(|basis| ket(&basis.qubits)));
                format!(
                    "{a} and {b} give different states on the input {input}\n  undoing the second after the first leaves the amplitude {amplitude} on {}{other}",
                    state(output)
                )
            }
            Difference::Outcome {
                bit,
                value,
                amplitude,
            } => {
                let value = u8::from(*value);
                let amplitude = self.scalars.value(*amplitude);
                let probability = self.digits.show(&amplitude.times(&amplitude.conjugate()));
                format!(
                    "the measurements of {a} and {b} have other distributions\n  on an input for which the first surely gives {bit} = {value}, the second has an outcome with {bit} = {} and the probability {probability}",
                    1 - value
                )
            }
        }
    }
}

impl Comparison {
    pub fn is_equal(&self) -> bool {
        !matches!(self, Self::Different(_))
    }

    pub fn show(&self, scalars: &Scalars, digits: Digits, pairing: &Pairing) -> String {
        let [a, b] = pairing
            .circuits
            .map(|circuit| file_name(circuit.input.name()).to_string());
        let speaker = Speaker {
            scalars,
            digits,
            a: a.clone(),
            b: b.clone(),
        };
        let mut lines = vec![match self {
            Self::Equal {
                phase: Scalar::ONE,
                distance: None,
            } => format!("equal: {a} and {b} are the same unitary, with the global phase 1"),
            Self::Equal { phase, distance } => {
                let distance = distance
                    .as_ref()
                    .map(|it| format!(", to within {} in the operator norm", scientific(it)));
                format!(
                    "equal: {a} is {b} times the global phase {}{}",
                    speaker.number(*phase),
                    distance.unwrap_or_default()
                )
            }
            Self::SameDistribution { distance } => {
                let distance = distance
                    .as_ref()
                    .map(|it| format!(", to within {} in each probability", scientific(it)));
                format!(
                    "equal: on every input, the measurements of {a} and {b} have the same distribution{}",
                    distance.unwrap_or_default()
                )
            }
            Self::Different(difference) => format!("different: {}", speaker.difference(difference)),
        }];
        lines.extend(
            pairing
                .layout
                .as_ref()
                .map(|layout| format!("under the layout {layout}")),
        );
        let extra = pairing.circuits[1]
            .qubits
            .len()
            .saturating_sub(pairing.starts.len());
        let must_return = matches!(pairing.question, Question::Unitary(_)) && self.is_equal();
        let ending = if must_return {
            " at the start and at the end"
        } else {
            " at the start"
        };
        lines.extend((extra > 0).then(|| {
            format!(
                "with {} of {b} in |0⟩{ending}",
                counted(extra, "extra wire")
            )
        }));
        lines.join("\n  ")
    }
}
