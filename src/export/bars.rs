//! The amplitudes of a circuit's state, as bars with their phases.

use crate::calculus::check::{Accepted, circuits};
use crate::calculus::circuit::STATE;
use crate::calculus::circuit::tree::listing::{Digits, ket};
use crate::calculus::circuit::tree::{self, State};
use crate::notation::decimals::roughly;
use crate::trusted::calculus::kernel::Judgement;
use dashu_base::BitTest;
use serde::Serialize;

const MOST: usize = 256;

#[derive(Serialize)]
pub struct Bars {
    caption: String,
    bars: Vec<Bar>,
}

#[derive(Serialize)]
struct Bar {
    ket: String,
    amplitude: String,
    /// The modulus, as a part of the largest one shown.
    length: f64,
    degrees: f64,
}

/// `None` unless the claim about a state has a type that encodes one.
pub fn of(accepted: &mut Accepted) -> Option<Bars> {
    let (Judgement::Typing(typing), kernel) =
        (*accepted.claims().get(STATE)?, &mut accepted.kernel)
    else {
        return None;
    };
    let as_tree = tree::of_type(kernel, typing.ty).map(|(forest, tree, qubits)| {
        State {
            forest,
            tree,
            qubits,
        }
        .listing(MOST)
    });
    let mut listing = as_tree.or_else(|| circuits::vector(kernel, typing.ty))?;
    listing.amplitudes.truncate(MOST);
    let values = listing
        .amplitudes
        .iter()
        .map(|&(_, amplitude)| kernel.types.scalars.value(amplitude));
    let numbers: Vec<_> = values
        .clone()
        .map(|value| {
            value
                .is_constant()
                .then(|| roughly(value, listing.support.bit_len() / 2))
        })
        .collect::<Option<_>>()?;
    let largest = numbers
        .iter()
        .map(|number| number.norm())
        .fold(f64::MIN_POSITIVE, f64::max);
    let rounded = |number: f64| (number * 1e3).round() / 1e3;
    let bars =
        listing
            .amplitudes
            .iter()
            .zip(values)
            .zip(numbers)
            .map(|(((bits, _), value), number)| Bar {
                ket: ket(bits).to_string(),
                amplitude: Some(Digits::ExactIfShort.show(value))
                    .filter(|exact| exact.width() <= 60)
                    .unwrap_or_else(|| Digits::Decimals.show(value))
                    .to_string(),
                length: rounded(number.norm() / largest),
                degrees: rounded(number.arg().to_degrees()).rem_euclid(360.0).abs(),
            });
    let cut = if listing.support > MOST.into() {
        format!(", of which these are the first {MOST}")
    } else {
        String::new()
    };
    Some(Bars {
        caption: listing.count() + &cut,
        bars: bars.collect(),
    })
}
