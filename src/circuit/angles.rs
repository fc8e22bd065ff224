//! Angles, read exactly. An angle is a polynomial in π; nothing is ever rounded.

use super::lexer::{Class, Tokens};
use crate::trusted::limits::descend;
use crate::trusted::scalar::{Monomial, Ring, Value, natural};
use crate::trusted::syntax::{Cause, Misread, Span};
use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;

/// An expression in postfix order.
pub struct Formula {
    operations: Vec<Operation>,
    pub span: Span,
}

enum Operation {
    Constant(Value),
    Parameter(usize),
    Negate,
    Binary(char),
    Function(String),
}

fn pi() -> Value {
    Value::symbol(0)
}

/// The rational `q` such that `angle` is `q·π`.
pub fn in_half_turns(angle: &Value) -> Option<RBig> {
    let multiple = angle.as_multiple_of(&Monomial { powers: [(0, UBig::ONE)].into(), ..Monomial::ONE });
    multiple.filter(|q| q.im.is_zero()).map(|q| q.re)
}

impl Formula {
    pub fn parse(tokens: &mut Tokens, parameters: &[&str]) -> Result<Self, Misread> {
        let start = tokens.next.span.start;
        let mut parser = Parser { tokens, parameters, operations: Vec::new() };
        parser.chain(0)?;
        Ok(Self { operations: parser.operations, span: tokens.since(start) })
    }

    /// `None` if the value is undefined, or is not known exactly.
    pub fn value(&self, parameters: &[Value]) -> Option<Value> {
        let mut stack: Vec<Value> = Vec::new();
        for operation in &self.operations {
            crate::trusted::limits::spend(4);
            let value = match operation {
                Operation::Constant(value) => value.clone(),
                Operation::Parameter(index) => parameters[*index].clone(),
                Operation::Negate => stack.pop()?.negated(),
                Operation::Function(name) => function(name, &stack.pop()?)?,
                Operation::Binary(sign) => {
                    let right = stack.pop()?;
                    binary(*sign, &stack.pop()?, &right)?
                }
            };
            stack.push(value);
        }
        stack.pop()
    }
}

fn binary(sign: char, left: &Value, right: &Value) -> Option<Value> {
    Some(match sign {
        '+' => left.plus(right),
        '-' => left.plus(&right.negated()),
        '*' => left.times(right),
        '/' => crate::trusted::scalar::quotient(left, right, &Ring::Complex).filter(|_| !right.is_zero())?,
        _ => {
            let exponent = right.as_rational().filter(RBig::is_int)?;
            let power = left.power(&exponent.numerator().unsigned_abs(), &Ring::Complex);
            if exponent < RBig::ZERO { power.inverse()? } else { power }
        }
    })
}

fn function(name: &str, argument: &Value) -> Option<Value> {
    let (sin, cos) =
        (|| Value::sin_pi(&in_half_turns(argument)?), || Value::cos_pi(&in_half_turns(argument)?));
    match name {
        "sin" => sin(),
        "cos" => cos(),
        "tan" => Some(sin()?.times(&cos()?.inverse()?)),
        "sqrt" => Value::sqrt(&argument.as_rational()?),
        "exp" => argument.is_zero().then(|| Value::integer(1)),
        _ => (*argument == Value::integer(1)).then(|| Value::integer(0)),
    }
}

/// `12`, `0.25`, `.5` or `2.5e-1`.
fn decimal(text: &str) -> Option<Value> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = Value::rational(natural(&format!("{whole}{places}"))?.into());
    let magnitude = Value::rational(natural(exponent.trim_start_matches(['+', '-']))?.into());
    let exponent = if exponent.starts_with('-') { magnitude.negated() } else { magnitude };
    let shift = exponent.plus(&Value::rational(places.len().into()).negated());
    Some(digits.times(&binary('^', &Value::integer(10), &shift)?))
}

struct Parser<'p, 'a> {
    tokens: &'p mut Tokens<'a>,
    parameters: &'p [&'p str],
    operations: Vec<Operation>,
}

impl Parser<'_, '_> {
    /// Sums at level 0 and products at level 1.
    fn chain(&mut self, level: usize) -> Result<(), Misread> {
        let Some(signs) = [['+', '-'], ['*', '/']].get(level) else { return descend(|| self.signed()) };
        self.chain(level + 1)?;
        while let Some(&sign) = signs.iter().find(|sign| self.tokens.eat(sign.encode_utf8(&mut [0; 4]))) {
            self.chain(level + 1)?;
            self.operations.push(Operation::Binary(sign));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), Misread> {
        if self.tokens.eat("+") {
            return self.chain(2);
        }
        let operation = if self.tokens.eat("-") {
            Operation::Negate
        } else {
            self.atom()?;
            if !self.tokens.eat("^") {
                return Ok(());
            }
            Operation::Binary('^')
        };
        self.chain(2)?;
        self.operations.push(operation);
        Ok(())
    }

    fn group(&mut self) -> Result<(), Misread> {
        self.tokens.expect("(")?;
        self.chain(0)?;
        self.tokens.expect(")")
    }

    fn atom(&mut self) -> Result<(), Misread> {
        let token = self.tokens.next;
        let operation = match (token.class, token.text) {
            (_, "(") => return self.group(),
            (Class::Number, digits) => {
                Operation::Constant(decimal(digits).ok_or_else(|| self.tokens.unexpected("a number"))?)
            }
            (Class::Word, name) => match self.parameters.iter().position(|parameter| *parameter == name) {
                Some(index) => Operation::Parameter(index),
                None if matches!(name, "pi" | "π") => Operation::Constant(pi()),
                None if matches!(name, "sin" | "cos" | "tan" | "exp" | "ln" | "sqrt") => {
                    Operation::Function(name.to_owned())
                }
                None => {
                    return Err(Cause::UndeclaredSymbol
                        .at(token.span, format!("`{name}` is not `pi` or a parameter of the gate")));
                }
            },
            _ => return Err(self.tokens.unexpected("an angle")),
        };
        self.tokens.take();
        if matches!(operation, Operation::Function(_)) {
            self.group()?;
        }
        self.operations.push(operation);
        Ok(())
    }
}
