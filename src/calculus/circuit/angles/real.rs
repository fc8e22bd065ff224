//! The value of an angle: exactly where that is possible, and within an interval otherwise.

use super::interval::Interval;
use crate::trusted::calculus::scalar::{Monomial, Ring, Value, quotient};
use crate::trusted::limits::{descend, spend};
use crate::trusted::stack::with_stack;
use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::cell::OnceCell;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Operator {
    Plus, Minus, Times, Over, Modulo, Power, Negate, Floor, Ceiling,
    Sin, Cos, Tan, Arcsin, Arccos, Arctan, Exp, Ln, Sqrt,
}

/// A decimal with fewer significant digits than this is no rounding.
pub const FEWEST_DIGITS: usize = 6;

/// A quotient of two polynomials in π, which is the symbol 0.
#[derive(Clone)]
struct Exact {
    above: Value,
    below: Value,
}

#[derive(Clone)]
pub struct Real(Rc<RealNode>);

struct RealNode {
    exact: Option<Exact>,
    /// The most significant digits of any decimal in it.
    digits: usize,
    /// `None` for a number and for π.
    made_of: Option<(Operator, Vec<Real>)>,
    interval: OnceCell<Option<Interval>>,
    unrounded: OnceCell<Option<Interval>>,
}

impl Drop for RealNode {
    fn drop(&mut self) {
        with_stack(|| self.made_of = None);
    }
}

impl Exact {
    fn whole(above: Value) -> Self {
        Self {
            above,
            below: Value::integer(1),
        }
    }

    fn new(above: Value, below: Value) -> Self {
        if below == Value::integer(1) {
            Self { above, below }
        } else {
            quotient(&above, &below, &Ring::Complex).map_or(Self { above, below }, Self::whole)
        }
    }

    fn polynomial(&self) -> Option<&Value> {
        (self.below == Value::integer(1)).then_some(&self.above)
    }

    fn rational(&self) -> Option<RBig> {
        self.polynomial()?.as_rational()
    }

    fn half_turns(&self) -> Option<RBig> {
        let multiple = self.polynomial()?.as_multiple_of(&Monomial {
            powers: [(0, UBig::ONE)].into(),
            ..Monomial::ONE
        });
        multiple.filter(|q| q.im.is_zero()).map(|q| q.re)
    }

    fn power(&self, exponent: &RBig) -> Option<Self> {
        let root = match usize::try_from(exponent.denominator()).ok()? {
            1 => self.clone(),
            2 => Self::whole(Value::sqrt(&self.rational()?)?),
            degree @ ..=64 => {
                let base = self.rational()?;
                let root = |number: UBig| {
                    Some(number.nth_root(degree)).filter(|root| root.pow(degree) == number)
                };
                Self::whole(Value::rational(RBig::from_parts(
                    root(base.numerator().clone().try_into().ok()?)?.into(),
                    root(base.denominator().clone())?,
                )))
            }
            _ => return None,
        };
        let [above, below] = [&root.above, &root.below]
            .map(|part| part.power(&exponent.numerator().unsigned_abs(), &Ring::Complex));
        Some(if *exponent < RBig::ZERO {
            Self::new(below, above)
        } else {
            Self::new(above, below)
        })
    }

    /// `None` where the result is not known exactly. Nothing here divides by zero.
    fn of(operator: Operator, a: &Self, b: &Self) -> Option<Self> {
        let sin = || Value::sin_pi(&a.half_turns()?);
        let cos = || Value::cos_pi(&a.half_turns()?);
        let sum = |second: Value| {
            Self::new(
                a.above.times(&b.below).plus(&second.times(&a.below)),
                a.below.times(&b.below),
            )
        };
        // The first multiple of π/24 in a range, at which a function has the value `a`.
        let arc = |steps: std::ops::Range<i32>, is_at: &dyn Fn(&RBig, &Value) -> bool| {
            let mut angles = steps.map(|step| RBig::from(step) / RBig::from(24));
            let value = a.polynomial()?;
            let q = angles.find(|q| is_at(q, value))?;
            Some(Self::whole(Value::symbol(0).times(&Value::rational(q))))
        };
        Some(match operator {
            Operator::Modulo | Operator::Floor | Operator::Ceiling => return None,
            Operator::Arcsin => arc(-12..13, &|q, value| {
                Value::sin_pi(q).as_ref() == Some(value)
            })?,
            Operator::Arccos => arc(0..25, &|q, value| Value::cos_pi(q).as_ref() == Some(value))?,
            Operator::Arctan => arc(-11..12, &|q, value| {
                Value::sin_pi(q) == Value::cos_pi(q).map(|cos| cos.times(value))
            })?,
            Operator::Plus => sum(b.above.clone()),
            Operator::Minus => sum(b.above.negated()),
            Operator::Times => Self::new(a.above.times(&b.above), a.below.times(&b.below)),
            Operator::Over => Self::new(a.above.times(&b.below), a.below.times(&b.above)),
            Operator::Power => a.power(&b.rational()?)?,
            Operator::Negate => Self {
                above: a.above.negated(),
                below: a.below.clone(),
            },
            Operator::Sin => Self::whole(sin()?),
            Operator::Cos => Self::whole(cos()?),
            Operator::Tan => Self::whole(sin()?.times(&cos()?.inverse()?)),
            Operator::Sqrt => Self::whole(Value::sqrt(&a.rational()?)?),
            Operator::Exp => a.above.is_zero().then(|| Self::whole(Value::integer(1)))?,
            Operator::Ln => (a.above == a.below).then(|| Self::whole(Value::integer(0)))?,
        })
    }
}

impl Real {
    fn constant(value: Value, digits: usize) -> Self {
        Self(Rc::new(RealNode {
            exact: Some(Exact::whole(value)),
            digits,
            made_of: None,
            interval: OnceCell::new(),
            unrounded: OnceCell::new(),
        }))
    }

    pub fn pi() -> Self {
        Self::constant(Value::symbol(0), 0)
    }

    pub fn number(value: RBig) -> Self {
        Self::constant(Value::rational(value), 0)
    }

    /// One that is not negative, with this many significant digits, the last of which counts `unit`.
    pub fn decimal(value: RBig, digits: usize, unit: &RBig) -> Self {
        // It may have been rounded up by half a unit, or cut by a whole one.
        let unrounded = Interval::between(&(&value - unit / RBig::from(2)), &(&value + unit));
        let decimal = Self::constant(Value::rational(value), digits);
        decimal.0.unrounded.get_or_init(|| Some(unrounded));
        decimal
    }

    fn floor(&self) -> Result<Self, &'static str> {
        let ends = match self.rational() {
            Some(number) => Some([number.clone(), number]),
            None => self.interval().map(|interval| interval.ends()),
        };
        match ends.map(|ends| ends.map(|end| end.floor())) {
            Some([low, high]) if low == high => Ok(Self::number(low.into())),
            _ => Err("lvec cannot tell which whole number this is; write it out"),
        }
    }

    fn remainder(&self, divisor: &Self) -> Result<Self, &'static str> {
        let is_negative = |it: &Self| it.floor().map(|whole| whole.rational() < Some(RBig::ZERO));
        if is_negative(self)? || is_negative(divisor)? {
            return Err(
                "OpenQASM does not fix the sign of this remainder; use operands that are not negative",
            );
        }
        let times = Self::combined(Operator::Over, vec![self.clone(), divisor.clone()])?.floor()?;
        let taken = Self::combined(Operator::Times, vec![times, divisor.clone()])?;
        Self::combined(Operator::Minus, vec![self.clone(), taken])
    }

    /// Fails, with the cause, where the result is surely undefined.
    pub fn combined(operator: Operator, operands: Vec<Self>) -> Result<Self, &'static str> {
        let [first, last] = [&operands[0], &operands[operands.len() - 1]];
        let [a, b] = [first, last]
            .map(Self::rational)
            .map(|rational| rational.map(|number| number.cmp(&RBig::ZERO)));
        let negated = |it: Self| Self::combined(Operator::Negate, vec![it]);
        match operator {
            Operator::Modulo => return first.remainder(last),
            Operator::Floor => return first.floor(),
            Operator::Ceiling => return negated(negated(first.clone())?.floor()?),
            Operator::Arcsin | Operator::Arccos
                if first.rational().is_some_and(|it| it.sqr() > RBig::ONE) =>
            {
                return Err("a sine or a cosine lies between -1 and 1");
            }
            Operator::Over if b.is_some_and(|b| b.is_eq()) => return Err("this divides by zero"),
            Operator::Power if a.is_some_and(|a| a.is_eq()) && b.is_some_and(|b| b.is_lt()) => {
                return Err("a negative power of zero divides by zero");
            }
            Operator::Tan
                if first
                    .half_turns()
                    .is_some_and(|q| q.denominator() == &UBig::from(2u8)) =>
            {
                return Err("this tangent divides by zero");
            }
            Operator::Sqrt if a.is_some_and(|a| a.is_lt()) => {
                return Err("a negative number has no square root");
            }
            Operator::Ln if a.is_some_and(|a| a.is_le()) => {
                return Err("only a positive number has a logarithm");
            }
            _ => {}
        }
        let exact = first
            .0
            .exact
            .as_ref()
            .zip(last.0.exact.as_ref())
            .and_then(|(a, b)| Exact::of(operator, a, b));
        let digits = first.0.digits.max(last.0.digits);
        Ok(Self(Rc::new(RealNode {
            exact,
            digits,
            made_of: Some((operator, operands)),
            interval: OnceCell::new(),
            unrounded: OnceCell::new(),
        })))
    }

    pub fn rational(&self) -> Option<RBig> {
        self.0.exact.as_ref()?.rational()
    }

    /// The rational `q` such that this is `q·π`.
    pub fn half_turns(&self) -> Option<RBig> {
        self.0.exact.as_ref()?.half_turns()
    }

    pub fn digits(&self) -> usize {
        self.0.digits
    }

    /// `None` if it is undefined, or too large.
    pub fn interval(&self) -> Option<Interval> {
        spend(4);
        self.0
            .interval
            .get_or_init(|| match self.rational() {
                Some(number) => Interval::at(number).moderate(),
                None => descend(|| self.enclose(Self::interval))?.moderate(),
            })
            .clone()
    }

    /// Where it may have been, before its long decimals were rounded or cut.
    pub fn unrounded(&self) -> Option<Interval> {
        if self.digits() < FEWEST_DIGITS {
            return self.interval();
        }
        spend(4);
        let enclosed = || descend(|| self.enclose(Self::unrounded))?.moderate();
        self.0.unrounded.get_or_init(enclosed).clone()
    }

    fn enclose(&self, of_operand: fn(&Self) -> Option<Interval>) -> Option<Interval> {
        let Some((operator, operands)) = &self.0.made_of else {
            return Some(Interval::pi());
        };
        let a = of_operand(&operands[0])?;
        let b = of_operand(&operands[operands.len() - 1])?;
        Some(match operator {
            Operator::Plus => &a + &b,
            Operator::Minus => &a - &b,
            Operator::Times => &a * &b,
            Operator::Over => &a * &b.inverse()?,
            Operator::Negate => -&a,
            Operator::Power => match operands[1]
                .rational()
                .filter(RBig::is_int)
                .and_then(|whole| i8::try_from(whole.numerator()).ok())
            {
                Some(whole) => {
                    let base = if whole < 0 { a.inverse()? } else { a };
                    (0..whole.unsigned_abs())
                        .try_fold(Interval::at(1), |power, _| (&power * &base).moderate())?
                }
                None => (&a.ln()? * &b).exp()?,
            },
            Operator::Cos => a.cos_and_sin()?[0].clone(),
            Operator::Sin => a.cos_and_sin()?[1].clone(),
            Operator::Tan => a
                .cos_and_sin()
                .and_then(|[cos, sin]| Some(&sin * &cos.inverse()?))?,
            Operator::Arcsin => a.arcsin()?,
            Operator::Arccos => &(&Interval::pi() * &Interval::at(2).inverse()?) - &a.arcsin()?,
            Operator::Arctan => a.arctan()?,
            Operator::Modulo | Operator::Floor | Operator::Ceiling => {
                unreachable!("`combined` works these out")
            }
            Operator::Exp => a.exp()?,
            Operator::Ln => a.ln()?,
            Operator::Sqrt => a.sqrt()?,
        })
    }
}
