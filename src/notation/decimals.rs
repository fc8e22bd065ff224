//! Scalars in decimals, correctly rounded however much their terms cancel.
//!
//! A real number is enclosed in fixed point, ever more closely, until both ends round alike. That
//! ends unless the number is a tie, and a tie is rational, so it is rounded directly.

use super::formula::{Font, Formula, Level, Sign};
use crate::trusted::calculus::scalar::{Gaussian, Monomial, Value};
use crate::trusted::limits::spend;
use dashu_base::{Abs, BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::Complex;

const PLACES: usize = 12;

/// The value to twelve places, if it has no symbol.
pub fn decimal(value: &Value) -> Option<Formula> {
    value.is_constant().then_some(())?;
    let part = |value: &Value, unit: Option<Formula>| {
        let half = Value::rational(RBig::ONE / RBig::from(2));
        let scaled = rounded(&value.plus(&value.conjugate()).times(&half));
        let digits = format!(
            "{:0>width$}",
            (&scaled).unsigned_abs().to_string(),
            width = PLACES + 1
        );
        let (whole, places) = digits.split_at(digits.len() - PLACES);
        let digits = Formula::digits(
            format!("{whole}.{places}")
                .trim_end_matches('0')
                .trim_end_matches('.'),
        );
        let magnitude = Formula::joined(
            Level::Product,
            Sign::Times,
            [digits].into_iter().chain(unit),
        );
        (!scaled.is_zero()).then(|| {
            if scaled < IBig::ZERO {
                magnitude.negated()
            } else {
                magnitude
            }
        })
    };
    let turned = value.times(&Value::gaussian(-Gaussian::i()));
    Some(Formula::sum(part(value, None).into_iter().chain(part(
        &turned,
        Some(Formula::word(Font::Variable, "i")),
    ))))
}

/// `|value|²` to twelve places. Enclosing it spares the product of two long sums.
pub fn squared_modulus(value: &Value) -> Option<Formula> {
    const BITS: usize = 128;
    let mut centre = RBig::ZERO;
    let mut error = RBig::ZERO;
    for part in [value.clone(), value.times(&Value::i())] {
        let (own, margin) = enclose(&part, BITS);
        error += &margin * (own.clone().abs() * RBig::from(2) + &margin);
        centre += own.sqr();
    }
    let [low, high] = [&centre - &error, centre + error]
        .map(|end| decimal(&Value::rational(end / (UBig::ONE << (2 * BITS)))));
    low.filter(|low| high.is_some_and(|high| high.text() == low.text()))
        .or_else(|| decimal(&value.times(&value.conjugate())))
}

/// Dyadic numbers below and above the modulus of a constant, within a factor of `√2` but for `2^-100` or so.
pub fn modulus_between(value: &Value) -> [RBig; 2] {
    const BITS: usize = 128;
    let [(re_low, re_high), (im_low, im_high)] =
        [value.clone(), value.times(&Value::i())].map(|part| {
            let (centre, error) = enclose(&part, BITS);
            let size = centre.abs();
            (
                (&size - &error).floor().max(IBig::ZERO),
                (size + error).ceil(),
            )
        });
    [re_low.max(im_low), re_high + im_high].map(|end| RBig::from_parts(end, UBig::ONE << BITS))
}

/// A constant in floating point, for a search or a picture. It is `2^shift` times too large.
pub fn roughly(value: &Value, shift: usize) -> Complex<f64> {
    const BITS: usize = 128;
    let [re, im] = [value.clone(), value.times(&Value::i().negated())].map(|part| {
        (enclose(&part, BITS).0 * (UBig::ONE << shift) / (UBig::ONE << BITS)).to_f64_fast()
    });
    Complex { re, im }
}

/// The integer nearest to `real·10^PLACES`.
fn rounded(real: &Value) -> IBig {
    let nearest = |number: RBig| (number * UBig::from(10u8).pow(PLACES)).round();
    if let Some(rational) = real.as_rational() {
        return nearest(rational);
    }
    let mut bits = 128;
    loop {
        let (centre, error) = enclose(real, bits);
        let [low, high] =
            [&centre - &error, centre + error].map(|end| nearest(end / (UBig::ONE << bits)));
        if low == high {
            return low;
        }
        bits *= 2;
    }
}

/// The real part times `2^bits`, and a bound on the error.
fn enclose(value: &Value, bits: usize) -> (RBig, RBig) {
    let mut centre = RBig::ZERO;
    let mut error = RBig::ZERO;
    for (
        Monomial {
            angle, radicand, ..
        },
        c,
    ) in value.terms()
    {
        let halvings = angle.denominator().bit_len();
        spend((halvings + 1).saturating_mul(16 + (bits / 64).pow(2)));
        let wave = exp_i_pi(angle, bits);
        let root = (radicand << (2 * bits)).sqrt();
        centre += (&c.re * wave.re - &c.im * wave.im) * root / (UBig::ONE << bits);
        error += (c.re.clone().abs() + c.im.clone().abs())
            * (radicand.sqrt() + 2u8)
            * UBig::from(32 * halvings);
    }
    (centre, error)
}

/// `exp(iπ·angle)·2^bits`, for a dyadic angle in `[0, 1/2)`, as a product over the angle's binary
/// digits. Halving shrinks the error of a factor, so each adds less than 16 units.
fn exp_i_pi(angle: &RBig, bits: usize) -> Complex<IBig> {
    let one = UBig::ONE << bits;
    let numerator = angle.numerator().unsigned_abs();
    let mut cos = UBig::ZERO;
    let mut sin = one.clone();
    let mut product = Complex {
        re: IBig::from(one.clone()),
        im: IBig::ZERO,
    };
    for digit in (0..angle.denominator().bit_len().saturating_sub(2)).rev() {
        cos = ((&one + cos) << (bits - 1)).sqrt();
        sin = (sin << (bits - 1)) / &cos;
        if numerator.bit(digit) {
            let Complex { re, im } = product;
            product = Complex {
                re: (&re * &cos - &im * &sin) >> bits,
                im: (re * &sin + im * &cos) >> bits,
            };
        }
    }
    product
}
