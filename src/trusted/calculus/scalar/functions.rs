//! Powers, inverses, square roots and roots of unity.

use super::{Gaussian, Monomial, Ring, Value};
use crate::trusted::limits::spend;
use dashu_base::{BitTest, Gcd, SquareRootRem};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

fn fraction(numerator: i32, denominator: u32) -> RBig {
    RBig::from_parts(numerator.into(), denominator.into())
}

impl Value {
    /// `0^0` is 1.
    pub fn power(&self, exponent: &UBig, ring: &Ring) -> Self {
        (0..exponent.bit_len())
            .rev()
            .fold(Self::integer(1), |so_far, bit| {
                let square = ring.reduce(so_far.times(&so_far));
                if exponent.bit(bit) {
                    ring.reduce(square.times(self))
                } else {
                    square
                }
            })
    }

    /// The complex conjugate of a constant.
    pub fn conjugate(&self) -> Self {
        Self::from_terms(
            self.terms()
                .iter()
                .map(|(monomial, c)| match monomial.angle.is_zero() {
                    true => (monomial.clone(), c.conj()),
                    // exp(−iπq) = −i·exp(iπ(1/2 − q))
                    false => (
                        Monomial {
                            angle: fraction(1, 2) - &monomial.angle,
                            ..monomial.clone()
                        },
                        Gaussian::new(-&c.im, -&c.re),
                    ),
                }),
        )
    }

    /// The inverse in `C` of a non-zero constant: multiply by conjugates until no root is left.
    pub fn inverse(&self) -> Option<Self> {
        if self.is_zero() || !self.is_constant() {
            return None;
        }
        let mut numerator = Self::integer(1);
        let mut denominator = self.clone();
        loop {
            if let Some(number) = denominator.as_multiple_of(&Monomial::ONE) {
                return Some(numerator.times(&Self::gaussian(number.inv())));
            }
            let conjugate = denominator.conjugate_by_one_root();
            numerator = numerator.times(&conjugate);
            denominator = denominator.times(&conjugate);
        }
    }

    /// Writes the value as `a + b·ρ`, for a root `ρ` that `a`, `b` and `ρ²` lack, and gives `a − b·ρ`.
    fn conjugate_by_one_root(&self) -> Self {
        let monomials = || self.terms().iter().map(|(monomial, _)| monomial);
        if let Some(finest) = monomials()
            .filter(|m| !m.angle.is_zero())
            .map(|m| m.angle.denominator())
            .max()
        {
            return self.negated_where(|m| m.angle.denominator() == finest);
        }
        // Shrink a radicand until it divides, or is prime to, each of the others.
        let mut radicands = monomials().map(|m| &m.radicand).filter(|d| !d.is_one());
        let first = radicands.next().cloned().unwrap_or(UBig::ONE);
        let divisor = radicands.fold(first, |divisor, radicand| {
            Some((&divisor).gcd(radicand))
                .filter(|common| !common.is_one())
                .unwrap_or(divisor)
        });
        self.negated_where(|m| (&m.radicand % &divisor).is_zero())
    }

    /// The square root of a non-negative rational.
    pub fn sqrt(number: &RBig) -> Option<Self> {
        let numerator = UBig::try_from(number.numerator().clone()).ok()?;
        let scale = Self::rational(RBig::from_parts(IBig::ONE, number.denominator().clone()));
        Some(
            Self::sqrt_natural(numerator)
                .times(&Self::sqrt_natural(number.denominator().clone()))
                .times(&scale),
        )
    }

    fn sqrt_natural(number: UBig) -> Self {
        let (root, square_free) = split_square(number);
        let root = RBig::from(root);
        if square_free.bit(0) {
            return Self::from_terms([(
                Monomial {
                    radicand: square_free,
                    ..Monomial::ONE
                },
                root.into(),
            )]);
        }
        // √2 = (1 − i)·exp(iπ/4)
        let monomial = Monomial {
            radicand: square_free >> 1,
            angle: fraction(1, 4),
            ..Monomial::ONE
        };
        Self::from_terms([(monomial, Gaussian::new(root.clone(), -root))])
    }

    /// `exp(iπq)`, if the denominator of `q` is `2^k` or `3·2^k`.
    pub fn exp_i_pi(q: &RBig) -> Option<Self> {
        // Take out the cube root of unity ω = exp(2iπ/3) until the angle is dyadic.
        let (thirds, dyadic) = (0..3)
            .map(|thirds| (thirds, q - fraction(2 * thirds, 3)))
            .find(|(_, rest)| rest.denominator().count_ones() == 1)?;
        let quarter_turns = (&dyadic * RBig::from(2)).floor();
        let angle = dyadic - RBig::from(quarter_turns.clone()) / RBig::from(2);
        let turned = Gaussian::i().powu(u32::try_from(quarter_turns & IBig::from(3)).ok()?);
        let mut value = Self::from_terms([(
            Monomial {
                angle,
                ..Monomial::ONE
            },
            turned,
        )]);
        for _ in 0..thirds {
            value = value.times(&Self::from_terms([
                (Monomial::ONE, fraction(-1, 2).into()),
                (
                    Monomial {
                        radicand: 3u8.into(),
                        ..Monomial::ONE
                    },
                    Gaussian::new(RBig::ZERO, fraction(1, 2)),
                ),
            ]));
        }
        Some(value)
    }

    pub fn cos_pi(q: &RBig) -> Option<Self> {
        let twice = Self::exp_i_pi(q)?.plus(&Self::exp_i_pi(&-q)?);
        Some(twice.times(&Self::rational(fraction(1, 2))))
    }

    pub fn sin_pi(q: &RBig) -> Option<Self> {
        Self::cos_pi(&(q - fraction(1, 2)))
    }
}

/// Writes a number as `root² · square_free`, by trial division.
fn split_square(mut rest: UBig) -> (UBig, UBig) {
    let mut root = UBig::ONE;
    let mut square_free = UBig::ONE;
    let mut divisor = 2u64;
    loop {
        spend(rest.bit_len());
        let (whole, remainder) = rest.sqrt_rem();
        if remainder.is_zero() {
            return (root * whole, square_free);
        }
        while &rest % divisor != 0 {
            // No square, and at most two prime factors: so they differ.
            if UBig::from(divisor).cubic() > rest {
                return (root, square_free * rest);
            }
            spend(2 + rest.bit_len() / 128);
            divisor += 1;
        }
        rest /= divisor;
        if &rest % divisor == 0 {
            rest /= divisor;
            root *= divisor;
        } else {
            square_free *= divisor;
        }
    }
}
