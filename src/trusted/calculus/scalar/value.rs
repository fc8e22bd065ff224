//! The normal form of a scalar, with sums and products.
//!
//! The numbers `√d·exp(iπq)`, for `d` odd and square-free and `q` dyadic in `[0, 1/2)`, are
//! linearly independent over the Gaussian rationals. So a combination of them, times powers of the
//! symbols, can be written in one way only.

use crate::trusted::limits::{admit_number, spend};
use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use dashu_ratio::RBig;
use num_complex::Complex;
use num_traits::Zero;
use std::collections::BTreeMap;

pub type Gaussian = Complex<RBig>;

/// `√radicand · exp(iπ·angle)`, times a power of each symbol listed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    /// Symbol indices, each with a positive exponent.
    pub powers: BTreeMap<u32, UBig>,
    /// Dyadic, in `[0, 1/2)`.
    pub angle: RBig,
    /// Odd and square-free.
    pub radicand: UBig,
}

impl Monomial {
    pub const ONE: Self = Self {
        powers: BTreeMap::new(),
        angle: RBig::ZERO,
        radicand: UBig::ONE,
    };

    /// The product of two terms.
    fn times(&self, other: &Self, mut coefficient: Gaussian) -> (Self, Gaussian) {
        let mut product = self.clone();
        for (&symbol, exponent) in &other.powers {
            *product.powers.entry(symbol).or_default() += exponent;
        }
        if !other.radicand.is_one() {
            let common = (&self.radicand).gcd(&other.radicand);
            product.radicand = (&self.radicand / &common) * (&other.radicand / &common);
            coefficient *= RBig::from(common);
        }
        if !other.angle.is_zero() {
            product.angle += &other.angle;
            if product.angle >= HALF {
                // exp(iπ/2) = i
                product.angle -= HALF;
                coefficient = Gaussian::new(-coefficient.im, coefficient.re);
            }
        }
        (product, coefficient)
    }
}

const HALF: RBig = RBig::from_parts_const(dashu_base::Sign::Positive, 1, 2);

/// Most coefficients are real or imaginary, and a product of rationals is dear.
fn product(a: &Gaussian, b: &Gaussian) -> Gaussian {
    match (b.re.is_zero(), b.im.is_zero()) {
        (_, true) => Gaussian::new(&a.re * &b.re, &a.im * &b.re),
        (true, _) => Gaussian::new(-(&a.im * &b.im), &a.re * &b.im),
        _ => a * b,
    }
}

/// Checks a number against the size limit, and charges for the arithmetic that made it.
pub fn admit(number: &RBig) {
    admit_bits(
        number
            .numerator()
            .bit_len()
            .max(number.denominator().bit_len()),
    );
}

fn admit_bits(bits: usize) {
    admit_number(bits);
    let words = bits / 64;
    spend(words * (4 + words / 8));
}

/// Sorts some terms, adds up those with one monomial and drops the zeros. Gives how many are left.
fn merge(terms: &mut Vec<(Monomial, Gaussian)>) -> usize {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|(monomial, coefficient), (kept, total)| {
        if monomial == kept {
            spend(8);
            total.re += &coefficient.re;
            total.im += &coefficient.im;
            admit(&total.re);
            admit(&total.im);
        }
        monomial == kept
    });
    terms.retain(|(_, coefficient)| !coefficient.is_zero());
    terms.len()
}

/// Distinct monomials in increasing order, each with a non-zero coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(Vec<(Monomial, Gaussian)>);

impl Value {
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Gaussian)>) -> Self {
        let mut sum = Vec::new();
        let mut merged = 0;
        for (monomial, coefficient) in terms {
            spend(12 + 8 * monomial.powers.len());
            admit(&monomial.angle);
            admit_bits(monomial.radicand.bit_len());
            monomial
                .powers
                .values()
                .for_each(|exponent| admit_bits(exponent.bit_len()));
            admit(&coefficient.re);
            admit(&coefficient.im);
            sum.push((monomial, coefficient));
            // A long product has far fewer monomials than terms.
            if sum.len() > 2 * merged + 1024 {
                merged = merge(&mut sum);
                spend(4 * merged);
            }
        }
        merge(&mut sum);
        sum.shrink_to_fit();
        Self(sum)
    }

    pub fn gaussian(number: Gaussian) -> Self {
        Self::from_terms([(Monomial::ONE, number)])
    }

    pub fn rational(number: RBig) -> Self {
        Self::gaussian(number.into())
    }

    pub fn integer(number: i64) -> Self {
        Self::rational(number.into())
    }

    pub fn i() -> Self {
        Self::gaussian(Gaussian::i())
    }

    pub fn symbol(index: u32) -> Self {
        let powers = BTreeMap::from([(index, UBig::ONE)]);
        Self::from_terms([(
            Monomial {
                powers,
                ..Monomial::ONE
            },
            RBig::ONE.into(),
        )])
    }

    pub fn terms(&self) -> &[(Monomial, Gaussian)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0
            .iter()
            .all(|(monomial, _)| monomial.powers.is_empty())
    }

    /// The `c` such that this value is `c·monomial`.
    pub fn as_multiple_of(&self, monomial: &Monomial) -> Option<Gaussian> {
        match self.terms() {
            [] => Some(Gaussian::zero()),
            [(only, coefficient)] if only == monomial => Some(coefficient.clone()),
            _ => None,
        }
    }

    pub fn as_rational(&self) -> Option<RBig> {
        self.as_multiple_of(&Monomial::ONE)
            .filter(|c| c.im.is_zero())
            .map(|c| c.re)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::from_terms(self.0.iter().chain(&other.0).cloned())
    }

    pub fn negated(&self) -> Self {
        self.negated_where(|_| true)
    }

    pub(super) fn negated_where(&self, flips: impl Fn(&Monomial) -> bool) -> Self {
        Self::from_terms(
            self.0
                .iter()
                .map(|(m, c)| (m.clone(), if flips(m) { -c } else { c.clone() })),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::from_terms(
            self.0
                .iter()
                .flat_map(|(m, a)| other.0.iter().map(move |(n, b)| m.times(n, product(a, b)))),
        )
    }
}
