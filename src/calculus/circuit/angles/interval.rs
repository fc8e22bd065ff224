//! Intervals that surely hold a real number, in fixed point.

use crate::trusted::limits::spend;
use dashu_base::{Abs, BitTest, SquareRoot};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::ops::{Add, Mul, Neg, Sub};

const BITS: usize = 160;
/// π, rounded down to 60 places.
const PI: &str = "3141592653589793238462643383279502884197169399375105820974944";

/// Rationals just below and just above π.
pub fn pi_between() -> [RBig; 2] {
    let digits: IBig = PI.parse().expect("these are digits");
    [digits.clone(), digits + 1].map(|end| RBig::from_parts(end, UBig::from(10u8).pow(60)))
}

/// Its ends, times `2^BITS`. Each operation rounds outwards.
#[derive(Clone)]
pub struct Interval {
    low: IBig,
    high: IBig,
}

impl Interval {
    pub fn between(low: &RBig, high: &RBig) -> Self {
        Self {
            low: (low * (UBig::ONE << BITS)).floor(),
            high: (high * (UBig::ONE << BITS)).ceil(),
        }
    }

    pub fn at(number: impl Into<RBig>) -> Self {
        let number = number.into();
        Self::between(&number, &number)
    }

    pub fn pi() -> Self {
        let [low, high] = pi_between();
        Self::between(&low, &high)
    }

    pub fn ends(&self) -> [RBig; 2] {
        [&self.low, &self.high].map(|end| RBig::from_parts(end.clone(), UBig::ONE << BITS))
    }

    pub fn middle(&self) -> RBig {
        RBig::from_parts(&self.low + &self.high, UBig::ONE << (BITS + 1))
    }

    /// Whether its ends are less than `2^-bits` apart.
    pub fn is_narrow(&self, bits: usize) -> bool {
        (&self.high - &self.low).bit_len() + bits <= BITS
    }

    /// An `n` such that every member is less than `2^n` in magnitude.
    fn magnitude(&self) -> usize {
        self.low
            .clone()
            .abs()
            .max(self.high.clone().abs())
            .bit_len()
            .saturating_sub(BITS)
    }

    /// Itself, unless it is so large that more arithmetic would be costly and useless.
    pub fn moderate(self) -> Option<Self> {
        (self.magnitude() <= 4 * BITS).then_some(self)
    }

    pub fn inverse(&self) -> Option<Self> {
        let [low, high] = self.ends();
        (low > RBig::ZERO || high < RBig::ZERO)
            .then(|| Self::between(&(RBig::ONE / high), &(RBig::ONE / low)))
    }

    fn over(&self, divisor: usize) -> Self {
        Self {
            low: &self.low / divisor - 1,
            high: &self.high / divisor + 1,
        }
    }

    pub fn sqrt(&self) -> Option<Self> {
        let [low, high] = [&self.low, &self.high].map(|end| {
            UBig::try_from(end << BITS)
                .ok()
                .map(|square| IBig::from(square.sqrt()))
        });
        Some(Self {
            low: low?,
            high: high? + 1,
        })
    }

    /// The terms `x^n/n!` for `x = self/2^halvings`, and an interval that holds the sum of all the others.
    fn series(&self) -> Option<(Vec<Self>, Self, usize)> {
        let halvings = Some(self.magnitude() + 4).filter(|&halvings| halvings <= 40)?;
        let small = self.over(1 << halvings);
        let mut terms = vec![Self::at(1)];
        // With |x| ≤ 1/16, the terms from the 32nd on add up to less than 2^-240.
        (1..32).for_each(|n| terms.push((&terms[n - 1] * &small).over(n)));
        Some((
            terms,
            Self {
                low: IBig::NEG_ONE,
                high: IBig::ONE,
            },
            halvings,
        ))
    }

    pub fn exp(&self) -> Option<Self> {
        let (terms, rest, halvings) = self.series()?;
        (0..halvings).try_fold(
            terms.iter().fold(rest, |sum, term| &sum + term),
            |power, _| (&power * &power).moderate(),
        )
    }

    pub fn cos_and_sin(&self) -> Option<[Self; 2]> {
        let (terms, rest, halvings) = self.series()?;
        let alternating = |first: usize| {
            (first..terms.len())
                .step_by(2)
                .fold(rest.clone(), |sum, n| {
                    if n % 4 < 2 {
                        &sum + &terms[n]
                    } else {
                        &sum - &terms[n]
                    }
                })
        };
        let doubled =
            |[cos, sin]: [Self; 2], _| [&(&cos * &cos) - &(&sin * &sin), &(&cos + &cos) * &sin];
        Some((0..halvings).fold([alternating(0), alternating(1)], doubled))
    }

    /// `x/(1 + √square)`: the tangent of half the arc, given a sine and `1 − x²`, or a tangent and `1 + x²`.
    fn half_tangent(&self, square: &Self) -> Option<Self> {
        Some(self * &(&Self::at(1) + &square.sqrt()?).inverse()?)
    }

    pub fn arctan(&self) -> Option<Self> {
        const HALVINGS: usize = 48;
        let halved =
            |tangent: Self, _| tangent.half_tangent(&(&Self::at(1) + &(&tangent * &tangent)));
        let small = (0..HALVINGS).try_fold(self.clone(), halved)?;
        // `arctan y` is within `|y|³` of `y`, and here `|y| < 2^-47`.
        let margin = IBig::ONE << (BITS - 3 * (HALVINGS - 1));
        Some(Self {
            low: (small.low - &margin) << HALVINGS,
            high: (small.high + margin) << HALVINGS,
        })
    }

    pub fn arcsin(&self) -> Option<Self> {
        let half = self
            .half_tangent(&(&Self::at(1) - &(self * self)))?
            .arctan()?;
        Some(&half + &half)
    }

    pub fn ln(&self) -> Option<Self> {
        const ROOTS: usize = 64;
        // For y near 1, `1 − 1/y ≤ ln y ≤ y − 1` is tight.
        let root = (0..ROOTS).try_fold(self.clone(), |root, _| root.sqrt())?;
        let [low, high] = [&Self::at(1) - &root.inverse()?, &root - &Self::at(1)];
        Some(Self {
            low: low.low << ROOTS,
            high: high.high << ROOTS,
        })
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        Interval {
            low: &self.low + &other.low,
            high: &self.high + &other.high,
        }
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval {
            low: -&self.high,
            high: -&self.low,
        }
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        Interval {
            low: &self.low - &other.high,
            high: &self.high - &other.low,
        }
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        spend(16);
        let mut products = [
            &self.low * &other.low,
            &self.low * &other.high,
            &self.high * &other.low,
            &self.high * &other.high,
        ];
        products.sort();
        let [least, .., most] = products;
        Interval {
            low: least >> BITS,
            high: -(-most >> BITS),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_enclose_known_values_narrowly() {
        let third = Interval::pi().over(3);
        let [cos, sin] = (&third - &(&Interval::pi() * &Interval::at(100)))
            .cos_and_sin()
            .unwrap();
        let seven = Interval::at(7).ln().unwrap().exp().unwrap();
        for (found, wanted) in [
            (cos, (1, 2)),
            (&sin * &sin, (3, 4)),
            (seven, (7, 1)),
            (
                &Interval::at(-1).arctan().unwrap() * &Interval::pi().inverse().unwrap(),
                (-1, 4),
            ),
            (
                &sin.arcsin().unwrap() * &Interval::pi().inverse().unwrap(),
                (1, 3),
            ),
            (Interval::at(9).sqrt().unwrap().inverse().unwrap(), (1, 3)),
        ] {
            let [low, high] = found.ends();
            let wanted = RBig::from(wanted.0) / RBig::from(wanted.1);
            assert!(
                low <= wanted && wanted <= high && found.is_narrow(50),
                "{wanted}"
            );
        }
        assert!(
            Interval::at(0).ln().is_none()
                && Interval::at(-1).sqrt().is_none()
                && Interval::at(100_000).exp().is_none()
        );
    }
}
