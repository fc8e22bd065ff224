//! From the number that a file gives to an angle whose sine and cosine are exact scalars.

use super::interval::{Interval, pi_between};
use super::real::{FEWEST_DIGITS, Real};
use crate::diagnostic::counted;
use crate::trusted::calculus::scalar::{Gaussian, Value};
use crate::trusted::limits::spend;
use dashu_base::{Abs, BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::ops::{Add, Neg};

/// What to do with an angle that is not `π·p/q`, with `q` a power of two or three times one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Angles {
    /// Never read a decimal as the angle that it rounds.
    pub exact: bool,
    /// Move any other angle by less than `10⁻⁹`, in place of refusing it.
    pub approximate: bool,
}

/// The angle `θ` with `exp(iθ/2) = exp(iπ·half_turns/2)·rest`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Angle {
    half_turns: RBig,
    rest: Gaussian,
}

impl From<RBig> for Angle {
    fn from(half_turns: RBig) -> Self {
        Self {
            half_turns,
            rest: RBig::ONE.into(),
        }
    }
}

impl Add for &Angle {
    type Output = Angle;
    fn add(self, other: Self) -> Angle {
        Angle {
            half_turns: &self.half_turns + &other.half_turns,
            rest: &self.rest * &other.rest,
        }
    }
}

impl Neg for &Angle {
    type Output = Angle;
    fn neg(self) -> Angle {
        Angle {
            half_turns: -&self.half_turns,
            rest: self.rest.conj(),
        }
    }
}

impl Angle {
    /// `exp(iθ/2)`, if that is a scalar.
    pub fn half_phase(&self) -> Option<Value> {
        Some(
            Value::exp_i_pi(&(&self.half_turns / RBig::from(2)))?
                .times(&Value::gaussian(self.rest.clone())),
        )
    }
}

/// How far the angles of a circuit were moved.
#[derive(Clone, Default)]
pub struct Changes {
    rounded: usize,
    /// Above the largest change by rounding.
    largest: RBig,
    pub approximated: usize,
}

fn ten_to(power: usize) -> RBig {
    UBig::from(10u8).pow(power).into()
}

/// The noise that floating point leaves in an angle.
fn dust() -> RBig {
    RBig::ONE / ten_to(12)
}

/// Three digits of a positive number, rounded up.
pub fn scientific(number: &RBig) -> String {
    let mut scaled = number.clone();
    let mut exponent = 2i64;
    while scaled > ten_to(3) - RBig::ONE
        || (scaled < ten_to(2) - RBig::ONE / ten_to(1) && exponent > -1000)
    {
        (scaled, exponent) = if scaled > ten_to(2) {
            (scaled / ten_to(1), exponent + 1)
        } else {
            (scaled * ten_to(1), exponent - 1)
        };
    }
    let digits = format!("{:0>3}", scaled.ceil().to_string());
    format!("{}.{}e{exponent}", &digits[..1], &digits[1..])
}

/// Rationals below and above `angle/π`.
fn in_half_turns(angle: &Real) -> Option<[RBig; 2]> {
    let mut ends = match (angle.half_turns(), angle.rational()) {
        (Some(exact), _) => [exact.clone(), exact],
        (_, Some(number)) => pi_between().map(|pi| &number / pi),
        _ => (&angle.interval()? * &Interval::pi().inverse()?).ends(),
    };
    ends.sort();
    Some(ends)
}

/// The `p/q` with the least `q` that is `2^k` or `3·2^k`, such that `|p| < bound` and it is within `tolerance` of both ends, relatively.
fn nearest(ends: &[RBig; 2], bound: &RBig, tolerance: &RBig) -> Option<RBig> {
    let size = Some(ends[0].clone().abs()).filter(|size| !size.is_zero())?;
    // No smaller power of two brings the number up to 1.
    let first = size
        .denominator()
        .bit_len()
        .saturating_sub(size.numerator().unsigned_abs().bit_len() + 3);
    let denominators = (first..first + 26).flat_map(|k| [UBig::ONE << k, UBig::from(3u8) << k]);
    denominators.into_iter().find_map(|q| {
        spend(32);
        let p = (&ends[0] * &q).round();
        let candidate = RBig::from_parts(p.clone(), q);
        let is_near = |end: &RBig| (end - &candidate).abs() < candidate.clone().abs() * tolerance;
        (RBig::from(p.abs()) < *bound && ends.iter().all(is_near)).then_some(candidate)
    })
}

impl Changes {
    /// The angle that a decimal rounds.
    fn round(&mut self, angle: &Real) -> Option<Angle> {
        let digits = Some(angle.digits().min(13)).filter(|&digits| digits >= FEWEST_DIGITS)?;
        let ends = in_half_turns(angle)?;
        let exact = nearest(
            &ends,
            &ten_to((digits - 5).min(6)),
            &(RBig::ONE / ten_to(digits - 1)),
        )?;
        let meant = &Interval::at(exact.clone()) * &Interval::pi();
        let [low, high] = (&angle.unrounded()? - &meant).ends();
        if low > dust() || high < -dust() {
            return None;
        }
        let change = ends
            .iter()
            .map(|end| (end - &exact).abs() * &pi_between()[1])
            .max()?;
        self.add_rounding(change);
        Some(exact.into())
    }

    fn drop_dust(&mut self, angle: &Real) -> Option<Angle> {
        let size = angle.interval()?.ends().map(Abs::abs).into_iter().max()?;
        (size < dust()).then(|| {
            self.add_rounding(size);
            RBig::ZERO.into()
        })
    }

    fn add_rounding(&mut self, change: RBig) {
        self.rounded += 1;
        self.largest = change.max(self.largest.clone());
    }

    /// Above the distance by which all these changes move the circuit, in the operator norm.
    pub fn error(&self) -> RBig {
        // An angle that moves by δ moves its gate by at most δ.
        RBig::from(self.approximated) / ten_to(9) + RBig::from(self.rounded) * &self.largest
    }

    /// With `θ = m·π + ρ` and a dyadic `t` within `2^-33` of `tan(ρ/4)`, the angle `m·π + 4·arctan t`.
    fn approximate(&mut self, angle: &Real) -> Option<Angle> {
        let theta = angle
            .interval()
            .filter(|theta| theta.is_narrow(50))?
            .middle();
        // On the magnitude, so that `θ` and `−θ` still cancel.
        let size = theta.clone().abs();
        let pi = Interval::pi();
        let whole = RBig::from((&size / pi.middle()).round());
        let quarter = &(&Interval::at(size) - &(&pi * &Interval::at(whole.clone())))
            * &Interval::at(RBig::ONE / RBig::from(4));
        let tangent = quarter
            .cos_and_sin()
            .and_then(|[cos, sin]| Some(&sin * &cos.inverse()?))
            .filter(|tangent| tangent.is_narrow(50))?;
        let t = RBig::from_parts(
            (tangent.middle() * (UBig::ONE << 32)).round(),
            UBig::ONE << 32,
        );
        let below = RBig::ONE + t.sqr();
        let near = Angle {
            half_turns: whole,
            rest: Gaussian::new((RBig::ONE - t.sqr()) / &below, t * RBig::from(2) / below),
        };
        self.approximated += 1;
        Some(if theta < RBig::ZERO { -&near } else { near })
    }

    /// The angle itself, or what it rounds, or one near it. Otherwise, advice.
    pub fn read(&mut self, angle: &Real, allowed: Angles) -> Result<Angle, String> {
        let exact = angle
            .half_turns()
            .map(Angle::from)
            .filter(|exact| exact.half_phase().is_some());
        if let Some(read) = exact
            .or_else(|| {
                (!allowed.exact).then(|| self.round(angle).or_else(|| self.drop_dust(angle)))?
            })
            .or_else(|| allowed.approximate.then(|| self.approximate(angle))?)
        {
            return Ok(read);
        }
        if angle.interval().is_none_or(|theta| !theta.is_narrow(50)) || allowed.approximate {
            return Err("it is undefined, or too large to be approximated".to_owned());
        }
        let guess = in_half_turns(angle)
            .and_then(|ends| nearest(&ends, &RBig::from(32), &(RBig::ONE / RBig::from(500))));
        let guess = guess.map_or(String::new(), |q| {
            let sign = if q < RBig::ZERO { "-" } else { "" };
            let p = q.numerator().clone().abs();
            let [times, over] = [
                (p != IBig::ONE).then(|| format!("{p}*")),
                (!q.is_int()).then(|| format!("/{}", q.denominator())),
            ]
            .map(Option::unwrap_or_default);
            format!("if you mean `{sign}{times}pi{over}`, write that; ")
        });
        Err(format!(
            "it must be `pi*q` for a rational q whose denominator is 2^k or 3·2^k; {guess}--approximate moves any angle by less than 1e-9"
        ))
    }

    pub fn add(&mut self, more: &Self) {
        self.rounded += more.rounded;
        self.approximated += more.approximated;
        if more.largest > self.largest {
            self.largest = more.largest.clone();
        }
    }

    #[cfg(feature = "builder")]
    pub fn is_empty(&self) -> bool {
        self.rounded + self.approximated == 0
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let rounded = (self.rounded > 0).then(|| {
            format!("{} read as the rounding of an exact one, with a change of at most {}; --exact-angles turns this off", counted(self.rounded, "angle"), scientific(&self.largest))
        });
        let approximated = (self.approximated > 0).then(|| {
            let bound = scientific(&(RBig::from(self.approximated) / ten_to(9)));
            format!("this certifies a nearby circuit: {} moved by less than 1e-9 each, so on any input the two states are within {bound} of each other", counted(self.approximated, "angle"))
        });
        rounded.into_iter().chain(approximated)
    }
}
