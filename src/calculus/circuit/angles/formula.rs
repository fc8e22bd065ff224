//! The expressions that stand for angles.

use super::real::{Operator, Real};
use crate::calculus::circuit::lexer::{Class, Tokens, Version, radix_of};
use crate::trusted::calculus::scalar::natural;
use crate::trusted::calculus::syntax::{Cause, Misread};
use crate::trusted::limits::{admit_number, descend, spend};
use crate::trusted::names::Span;
use dashu_int::UBig;
use dashu_ratio::RBig;

/// An expression in postfix order.
pub struct Formula<'a> {
    items: Vec<(Item<'a>, Span)>,
    pub span: Span,
    version: Version,
}

enum Item<'a> {
    Number(&'a str),
    Pi,
    Parameter(usize),
    /// With its number of operands.
    Apply(Operator, usize),
}

fn function(name: &str, version: Version) -> Option<Operator> {
    Some(match name {
        "sin" => Operator::Sin,
        "cos" => Operator::Cos,
        "tan" => Operator::Tan,
        "exp" => Operator::Exp,
        "ln" => Operator::Ln,
        "log" if version == Version::Three => Operator::Ln,
        "sqrt" => Operator::Sqrt,
        _ => return None,
    })
}

/// The further functions of OpenQASM 3, with their numbers of operands. A gate's parameter may have such a name.
fn newer_function(name: &str) -> Option<(Operator, usize)> {
    Some(match name {
        "arcsin" => (Operator::Arcsin, 1),
        "arccos" => (Operator::Arccos, 1),
        "arctan" => (Operator::Arctan, 1),
        "floor" => (Operator::Floor, 1),
        "ceiling" => (Operator::Ceiling, 1),
        "pow" => (Operator::Power, 2),
        "mod" => (Operator::Modulo, 2),
        _ => return None,
    })
}

/// Whether a name has a meaning of its own in an angle.
pub fn is_reserved(name: &str, version: Version) -> bool {
    matches!(name, "pi" | "π") || function(name, version).is_some()
}

fn is_integer(text: &str) -> bool {
    radix_of(text).is_some() || !text.contains(['.', 'e', 'E'])
}

/// `12`, `1_024`, `0x1f`, `0.25`, `.5` or `2.5e-1`.
fn number(written: &str) -> Option<Real> {
    let radix = radix_of(written);
    let is_digit = |c: char| c.is_digit(radix.unwrap_or(10));
    let is_separator = |(position, _): (usize, &str)| {
        written[..position].ends_with(is_digit) && written[position + 1..].starts_with(is_digit)
    };
    written.match_indices('_').all(is_separator).then_some(())?;
    let text = written.replace('_', "");
    if let Some(radix) = radix {
        admit_number(4 * text.len());
        return Some(Real::number(
            UBig::from_str_radix(&text[2..], radix).ok()?.into(),
        ));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{places}");
    let magnitude = natural(exponent.trim_start_matches(['+', '-']))?;
    let magnitude = usize::try_from(magnitude).unwrap_or(usize::MAX);
    admit_number(magnitude.saturating_add(places.len()).saturating_mul(3));
    let [up, down] = if exponent.starts_with('-') {
        [0, magnitude + places.len()]
    } else {
        [magnitude, places.len()]
    }
    .map(|power| UBig::from(10u8).pow(power));
    let unit = RBig::from_parts(up.into(), down);
    let value = &unit * natural(&digits)?;
    Some(match is_integer(&text) {
        true => Real::number(value),
        false => Real::decimal(value, digits.trim_start_matches('0').len(), &unit),
    })
}

impl<'a> Formula<'a> {
    pub fn parse(
        tokens: &mut Tokens<'a>,
        parameters: &[&str],
        version: Version,
    ) -> Result<Self, Misread> {
        let start = tokens.next.span.start;
        let mut parser = Parser {
            tokens,
            parameters,
            version,
            items: Vec::new(),
        };
        parser.chain(0)?;
        Ok(Self {
            items: parser.items,
            span: tokens.since(start),
            version,
        })
    }

    pub fn has_parameters(&self) -> bool {
        spend(self.items.len() / 4);
        self.items
            .iter()
            .any(|(item, _)| matches!(item, Item::Parameter(_)))
    }

    pub fn value(&self, parameters: &[Real]) -> Result<Real, Misread> {
        // Each value, and whether OpenQASM 3 would type it as an integer.
        let mut stack: Vec<(Real, bool)> = Vec::new();
        for (item, span) in &self.items {
            spend(4);
            let value = match *item {
                Item::Number(text) => (
                    number(text).ok_or_else(|| Cause::Grammar.at(*span, "expected a number"))?,
                    is_integer(text),
                ),
                Item::Pi => (Real::pi(), false),
                Item::Parameter(index) => (parameters[index].clone(), false),
                Item::Apply(operator, count) => {
                    let (operands, are_whole): (Vec<_>, Vec<_>) =
                        stack.drain(stack.len() - count..).unzip();
                    let value = Real::combined(operator, operands)
                        .map_err(|cause| Cause::BadDivisor.at(*span, cause))?;
                    let is_whole = self.version == Version::Three
                        && !are_whole.contains(&false)
                        && (count == 2 || operator == Operator::Negate);
                    if is_whole
                        && operator == Operator::Over
                        && value.rational().is_some_and(|number| !number.is_int())
                    {
                        return Err(Cause::BadDivisor.at(*span, "in OpenQASM 3 a division of integers drops the remainder; write one of them with `.0`, or put `pi` first"));
                    }
                    (value, is_whole)
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().expect("a formula has a value").0)
    }
}

struct Parser<'p, 'a> {
    tokens: &'p mut Tokens<'a>,
    parameters: &'p [&'p str],
    version: Version,
    items: Vec<(Item<'a>, Span)>,
}

impl<'a> Parser<'_, 'a> {
    fn push(&mut self, item: Item<'a>, start: usize) {
        self.items.push((item, self.tokens.since(start)));
    }

    /// Sums at level 0 and products at level 1.
    fn chain(&mut self, level: usize) -> Result<(), Misread> {
        const SIGNS: [&[(&str, Operator)]; 2] = [
            &[("+", Operator::Plus), ("-", Operator::Minus)],
            &[
                ("*", Operator::Times),
                ("/", Operator::Over),
                ("%", Operator::Modulo),
            ],
        ];
        let (Some(signs), start) = (SIGNS.get(level), self.tokens.next.span.start) else {
            return descend(|| self.signed());
        };
        self.chain(level + 1)?;
        while let Some(&(_, operator)) = signs.iter().find(|(sign, _)| self.tokens.eat(sign)) {
            self.chain(level + 1)?;
            self.push(Item::Apply(operator, 2), start);
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), Misread> {
        let start = self.tokens.next.span.start;
        if self.tokens.eat("+") {
            return self.chain(2);
        }
        let item = if self.tokens.eat("-") {
            Item::Apply(Operator::Negate, 1)
        } else {
            self.atom()?;
            match (self.tokens.next.text, self.version) {
                ("^", Version::Two) | ("**", Version::Three) => _ = self.tokens.take(),
                ("^", _) => {
                    return Err(Cause::BadArgument.at(
                        self.tokens.next.span,
                        "in OpenQASM 3 `^` is exclusive or; a power is written `**`",
                    ));
                }
                ("**", _) => {
                    return Err(Cause::Grammar.at(
                        self.tokens.next.span,
                        "in OpenQASM 2 a power is written `^`",
                    ));
                }
                _ => return Ok(()),
            }
            Item::Apply(Operator::Power, 2)
        };
        self.chain(2)?;
        self.push(item, start);
        Ok(())
    }

    /// So many expressions, in parentheses.
    fn group(&mut self, count: usize) -> Result<(), Misread> {
        for position in 0..count {
            self.tokens.expect(if position == 0 { "(" } else { "," })?;
            self.chain(0)?;
        }
        self.tokens.expect(")")
    }

    fn atom(&mut self) -> Result<(), Misread> {
        let token = self.tokens.next;
        match token.class {
            _ if token.text == "(" => return self.group(1),
            Class::Number | Class::Word => _ = self.tokens.take(),
            _ => return Err(self.tokens.unexpected("an angle")),
        }
        spend(self.parameters.len() / 4);
        let items = match (
            self.parameters.iter().position(|name| *name == token.text),
            function(token.text, self.version),
            token.text,
            self.version,
        ) {
            _ if token.class == Class::Number => vec![Item::Number(token.text)],
            (Some(index), ..) => vec![Item::Parameter(index)],
            (_, Some(operator), ..) => self.group(1).map(|()| vec![Item::Apply(operator, 1)])?,
            (.., "pi" | "π", _) => vec![Item::Pi],
            (.., "tau" | "τ", Version::Three) => {
                vec![Item::Number("2"), Item::Pi, Item::Apply(Operator::Times, 2)]
            }
            (.., "euler" | "ℇ", Version::Three) => {
                vec![Item::Number("1"), Item::Apply(Operator::Exp, 1)]
            }
            (.., name, _) if self.tokens.next.text == "(" => {
                let known = newer_function(name).filter(|_| self.version == Version::Three);
                let Some((operator, count)) = known else {
                    return Err(Cause::UndeclaredSymbol
                        .at(token.span, format!("the function `{name}` is not read")));
                };
                self.group(count)
                    .map(|()| vec![Item::Apply(operator, count)])?
            }
            (.., name, _) => {
                return Err(Cause::UndeclaredSymbol.at(
                    token.span,
                    format!("`{name}` is not `pi` or a parameter of the gate"),
                ));
            }
        };
        items
            .into_iter()
            .for_each(|item| self.push(item, token.span.start));
        Ok(())
    }
}
