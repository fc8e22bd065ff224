//! States in words.

use super::claims::State;
use super::forest::Bits;
use crate::notation::{Bracket, Formula, decimals, scalars};
use crate::trusted::calculus::scalar::{Scalar, Scalars, Value};
use dashu_int::UBig;

/// How many amplitudes are listed.
const MOST: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Digits {
    Exact,
    /// Decimals for what would fill many lines.
    ExactIfShort,
    Decimals,
}

/// Some amplitudes that are not zero, and how many there are.
pub struct Listing {
    pub amplitudes: Vec<(Bits, Scalar)>,
    pub support: UBig,
}

pub fn ket(bits: &[bool]) -> Formula {
    Formula::digits(
        bits.iter()
            .map(|&bit| if bit { '1' } else { '0' })
            .collect::<String>(),
    )
    .bracketed(Bracket::Ket)
}

/// Twelve places, of the value times a power of ten if all of them would be 0.
pub fn decimal(value: &Value) -> Formula {
    let scaled = |places: usize| {
        decimals::decimal(&value.times(&Value::rational(UBig::from(10u8).pow(places).into())))
            .expect("an amplitude is a constant")
    };
    match (0..)
        .step_by(12)
        .find(|&places| value.is_zero() || scaled(places).text() != "0")
        .expect("it is not zero")
    {
        0 => scaled(0),
        places => scaled(places + 12).over(Formula::digits(10).power(places + 12)),
    }
}

impl Digits {
    fn are_exact(self, value: &Value) -> bool {
        self == Self::Exact || (self == Self::ExactIfShort && value.terms().len() <= 8)
    }

    pub fn show(self, value: &Value) -> Formula {
        if self.are_exact(value) {
            scalars::show(value, &[])
        } else {
            decimal(value)
        }
    }
}

impl State {
    pub fn listing(&mut self, most: usize) -> Listing {
        let zero = self.forest.zero(self.qubits);
        let amplitudes = self
            .forest
            .differences([self.tree, zero], most)
            .into_iter()
            .map(|bits| (self.forest.entry(self.tree, &bits), bits));
        Listing {
            amplitudes: amplitudes
                .map(|(amplitude, bits)| (bits, amplitude))
                .collect(),
            support: self.forest.support(self.tree),
        }
    }

    pub fn first_amplitudes(&mut self) -> Listing {
        self.listing(MOST)
    }
}

impl Listing {
    pub fn count(&self) -> String {
        format!(
            "{} non-zero amplitude{}",
            self.support,
            if self.support.is_one() { "" } else { "s" }
        )
    }

    /// The state as a sum, if all of it is listed, and then a line for each amplitude.
    pub fn show(&self, scalars: &Scalars, digits: Digits) -> String {
        let mut state = Vec::new();
        let mut table = String::new();
        for (bits, amplitude) in &self.amplitudes {
            let value = scalars.value(*amplitude);
            let ket = ket(bits);
            let rounded = (!digits.are_exact(value))
                .then(|| decimals::squared_modulus(value))
                .flatten();
            let amplitude = digits.show(value);
            let probability =
                rounded.unwrap_or_else(|| scalars::show(&value.times(&value.conjugate()), &[]));
            table += &format!("\n  {ket}  amplitude {amplitude}  probability {probability}");
            state.push(if amplitude.is_one() {
                ket
            } else {
                ket.scaled(&amplitude)
            });
        }
        match self.support == self.amplitudes.len().into() {
            true => Formula::sum(state).to_string() + &table,
            false => format!(
                "{}, of which the first {} are{table}",
                self.count(),
                self.amplitudes.len()
            ),
        }
    }
}
