//! Exact division of scalars. The kernel never divides: this is for the angles of circuits, and for searches.

use crate::trusted::calculus::scalar::{Monomial, Ring, Value};
use dashu_base::{ExtendedGcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Some `q` with `q·divisor = dividend`, if long division finds one.
pub fn quotient(dividend: &Value, divisor: &Value, ring: &Ring) -> Option<Value> {
    let mut found = Value::integer(0);
    let mut rest = dividend.clone();
    while let Some((mut powers, coefficient)) = leading(&rest) {
        let (divisor_powers, divisor_coefficient) = leading(divisor)?;
        for (symbol, exponent) in divisor_powers {
            let available = powers
                .remove(&symbol)
                .filter(|available| *available >= exponent)?;
            powers.extend(Some((symbol, available - exponent)).filter(|(_, left)| !left.is_zero()));
        }
        let monomial = Value::from_terms([(
            Monomial {
                powers,
                ..Monomial::ONE
            },
            RBig::ONE.into(),
        )]);
        let term = constant_quotient(&coefficient, &divisor_coefficient, ring)?.times(&monomial);
        rest = ring.reduce(rest.plus(&term.times(divisor).negated()));
        found = found.plus(&term);
    }
    Some(ring.reduce(found))
}

/// The lexicographically greatest product of symbols, with its constant coefficient.
fn leading(value: &Value) -> Option<(BTreeMap<u32, UBig>, Value)> {
    let rank = |powers: &&BTreeMap<u32, UBig>| {
        powers
            .iter()
            .map(|(&symbol, exponent)| (Reverse(symbol), exponent.clone()))
            .collect::<Vec<_>>()
    };
    let powers = value
        .terms()
        .iter()
        .map(|(monomial, _)| &monomial.powers)
        .max_by_key(rank)?;
    let terms = value
        .terms()
        .iter()
        .filter(|(monomial, _)| monomial.powers == *powers);
    let constant = terms.map(|(monomial, c)| {
        (
            Monomial {
                powers: BTreeMap::new(),
                ..monomial.clone()
            },
            c.clone(),
        )
    });
    Some((powers.clone(), Value::from_terms(constant)))
}

fn constant_quotient(dividend: &Value, divisor: &Value, ring: &Ring) -> Option<Value> {
    let exact = match ring {
        Ring::Complex => return Some(dividend.times(&divisor.inverse()?)),
        Ring::Integers => {
            Some(dividend.as_rational()? / divisor.as_rational()?).filter(RBig::is_int)
        }
        Ring::Modulo(modulus) => {
            let (common, factor, _): (UBig, IBig, IBig) = divisor
                .as_rational()?
                .numerator()
                .unsigned_abs()
                .gcd_ext(modulus);
            Some(dividend.as_rational()? / RBig::from(common))
                .filter(RBig::is_int)
                .map(|times| times * factor)
        }
    };
    exact.map(Value::rational)
}
