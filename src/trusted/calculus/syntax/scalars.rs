//! The value of an expression in scalar position.

use super::{Arena, Cause, Expr, Kind, Misread, Operator};
use crate::trusted::calculus::scalar::{Monomial, Ring, Scalar, Scalars, Value, natural};
use crate::trusted::limits::descend;
use crate::trusted::names::Span;
use dashu_int::UBig;
use dashu_ratio::RBig;

fn evaluate(expr: &Expr, scalars: &Scalars) -> Result<Value, Misread> {
    Evaluator {
        scalars,
        in_angle: false,
    }
    .value(expr)
}

pub fn read_scalar(expr: &Expr, scalars: &mut Scalars) -> Result<Scalar, Misread> {
    evaluate(expr, scalars).map(|value| scalars.intern(value))
}

/// The scalar that the whole of a normalised text spells.
pub fn parse_scalar(text: &str, scalars: &mut Scalars) -> Result<Scalar, Misread> {
    scalars.spelt(text, |scalars| {
        evaluate(&super::parse_expr(&Arena::default(), text)?, scalars)
    })
}

/// A term or type in a sum, with the scalar before it, if any is written.
pub struct Summand<'e, 'a> {
    pub scalar: Option<Scalar>,
    pub body: &'e Expr<'a>,
}

/// The operands of a sum, each with its sign. Anything else is its own only operand.
pub fn operands<'e, 'a>(expr: &'e Expr<'a>) -> impl Iterator<Item = (Operator, &'e Expr<'a>)> {
    let (listed, alone) = if let Kind::Sum(operands) = expr.kind {
        (operands, None)
    } else {
        (&[][..], Some(expr))
    };
    listed
        .iter()
        .map(|(sign, operand)| (*sign, operand))
        .chain(alone.map(|expr| (Operator::Plus, expr)))
}

/// Takes apart an operand in the position of a term or a type.
pub fn summand<'e, 'a>(
    sign: Operator,
    expr: &'e Expr<'a>,
    scalars: &mut Scalars,
) -> Result<Summand<'e, 'a>, Misread> {
    let (written, body) = match &expr.kind {
        Kind::Product(factors, text) => {
            let [leading @ .., (Operator::Times, body)] = &factors[..] else {
                return Err(Cause::Misplaced.at(
                    expr.span,
                    "the scalar comes first: write `1/2 * t`, not `t / 2`",
                ));
            };
            (
                Some(scalars.spelt(text, |scalars| {
                    Evaluator {
                        scalars,
                        in_angle: false,
                    }
                    .product(leading)
                })?),
                body,
            )
        }
        _ => (None, expr),
    };
    let negated =
        (sign == Operator::Minus).then(|| scalars.negated(written.unwrap_or(Scalar::ONE)));
    Ok(Summand {
        scalar: negated.or(written),
        body,
    })
}

fn signed(sign: Operator, value: Value) -> Value {
    if sign == Operator::Minus {
        value.negated()
    } else {
        value
    }
}

/// Inside an angle, π is the one symbol.
const PI: u32 = 0;

struct Evaluator<'s> {
    scalars: &'s Scalars,
    in_angle: bool,
}

impl Evaluator<'_> {
    fn value(&self, expr: &Expr) -> Result<Value, Misread> {
        let ring = self.scalars.ring();
        descend(|| match &expr.kind {
            Kind::Number(number) => self.number(number, expr.span),
            Kind::Name(name) => self.name(name, expr.span),
            Kind::Group(inner) => self.value(inner),
            Kind::Product(factors, _) => self.product(factors),
            Kind::Sum(operands) => {
                let mut terms = Vec::new();
                for (sign, operand) in *operands {
                    terms.extend_from_slice(signed(*sign, self.value(operand)?).terms());
                }
                Ok(Value::from_terms(terms))
            }
            Kind::Power(base, exponent) => {
                Ok(self.value(base)?.power(&digits(exponent, expr.span)?, ring))
            }
            Kind::Apply(function, arguments) => match (&function.kind, &arguments[..]) {
                (Kind::Name(name @ ("sqrt" | "exp" | "cos" | "sin")), [argument]) => {
                    self.call(name, argument, expr.span)
                }
                _ => Err(Cause::Misplaced.at(
                    expr.span,
                    "juxtaposition does not multiply: write `*` between factors",
                )),
            },
            _ => Err(Cause::Misplaced.at(
                expr.span,
                "expected a scalar; only the last factor of a product is a term or a type",
            )),
        })
    }

    fn need_complex(&self, what: &str, span: Span) -> Result<(), Misread> {
        match self.scalars.ring() {
            Ring::Complex => Ok(()),
            ring => Err(Cause::OutsideRing.at(
                span,
                format!("{what} exists only in the ring C, and the ring is {ring}"),
            )),
        }
    }

    fn number(&self, number: &str, span: Span) -> Result<Value, Misread> {
        let Some((whole, places)) = number.split_once('.') else {
            return Ok(Value::rational(digits(number, span)?.into()));
        };
        self.need_complex("a decimal", span)?;
        let scale = digits(&format!("1{}", "0".repeat(places.len())), span)?;
        Ok(Value::rational(RBig::from_parts(
            digits(&format!("{whole}{places}"), span)?.into(),
            scale,
        )))
    }

    fn name(&self, name: &str, span: Span) -> Result<Value, Misread> {
        match name {
            "i" => self.need_complex("`i`", span).map(|()| Value::i()),
            "pi" if self.in_angle => Ok(Value::symbol(PI)),
            "pi" => Err(Cause::BadArgument.at(span, "`pi` may appear only inside `exp`, `cos` or `sin`")),
            _ if self.in_angle => {
                Err(Cause::BadArgument.at(span, "an angle holds only numbers, `i` and `pi`"))
            }
            _ if Scalars::RESERVED.contains(&name) => {
                Err(Cause::BadArgument.at(span, format!("`{name}` needs an argument")))
            }
            _ => self.scalars.symbol(name).ok_or_else(|| {
                let advice =
                    "list it in `symbols`, or, if it is a term or a type, put it last in the product";
                Cause::UndeclaredSymbol.at(span, format!("`{name}` is not a declared symbol: {advice}"))
            }),
        }
    }

    fn product(&self, factors: &[(Operator, Expr)]) -> Result<Value, Misread> {
        let mut product = Value::integer(1);
        for (operator, factor) in factors {
            let mut value = self.value(factor)?;
            if *operator == Operator::Over {
                self.need_complex("division", factor.span)?;
                let message = if value.is_zero() {
                    "division by zero"
                } else {
                    "a divisor must be a constant, with no symbol or `pi`"
                };
                value = value
                    .inverse()
                    .ok_or_else(|| Cause::BadDivisor.at(factor.span, message))?;
            }
            product = self.scalars.ring().reduce(product.times(&value));
        }
        Ok(product)
    }

    fn call(&self, function: &str, argument: &Expr, span: Span) -> Result<Value, Misread> {
        self.need_complex(&format!("`{function}`"), span)?;
        if self.in_angle {
            return Err(Cause::BadArgument.at(span, "an angle holds only numbers, `i` and `pi`"));
        }
        if function == "sqrt" {
            let root = self
                .value(argument)?
                .as_rational()
                .and_then(|number| Value::sqrt(&number));
            return root.ok_or_else(|| {
                Cause::BadArgument.at(argument.span, "`sqrt` takes a non-negative rational")
            });
        }
        let angle = Evaluator {
            in_angle: true,
            ..*self
        }
        .value(argument)?;
        let pi = Monomial {
            powers: [(PI, UBig::ONE)].into(),
            ..Monomial::ONE
        };
        let value = angle.as_multiple_of(&pi).and_then(|q| match function {
            "exp" if q.re.is_zero() => Value::exp_i_pi(&q.im),
            "cos" if q.im.is_zero() => Value::cos_pi(&q.re),
            "sin" if q.im.is_zero() => Value::sin_pi(&q.re),
            _ => None,
        });
        value.ok_or_else(|| {
            let form = if function == "exp" { "i*pi*q" } else { "pi*q" };
            let message = format!(
                "`{function}` takes `{form}`, for a rational q whose denominator is 2^k or 3·2^k"
            );
            Cause::BadArgument.at(argument.span, message)
        })
    }
}

fn digits(text: &str, span: Span) -> Result<UBig, Misread> {
    natural(text).ok_or_else(|| Cause::Grammar.at(span, "expected digits"))
}
