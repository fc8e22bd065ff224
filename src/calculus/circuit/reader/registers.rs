//! Declaring qubits and bits, and naming them.

use super::state::{Reader, Register, refuse};
use crate::calculus::circuit::angles::Formula;
use crate::calculus::circuit::lexer::{Class, Token, Version};
use crate::calculus::circuit::model::ClassicalRegister;
use crate::trusted::calculus::syntax::Misread;
use crate::trusted::limits::{self, spend};
use crate::trusted::names::Span;
use dashu_ratio::RBig;
use std::ops::Range;

/// A whole register, or one of its members.
#[derive(Clone, Copy)]
pub enum Operand {
    Whole { first: usize, size: usize },
    One(usize),
}

impl Operand {
    pub fn members(self) -> Range<usize> {
        match self {
            Self::Whole { first, size } => first..first + size,
            Self::One(index) => index..index + 1,
        }
    }
}

impl<'a> Reader<'a> {
    fn whole_number(&mut self) -> Result<usize, Misread> {
        let digits = self.tokens.next.text;
        if self.tokens.next.class != Class::Number
            || !digits.bytes().all(|byte| byte.is_ascii_digit())
        {
            return Err(self.tokens.unexpected("a whole number"));
        }
        self.tokens.take();
        Ok(digits.parse().unwrap_or(usize::MAX))
    }

    /// A size, an index or a number of controls. OpenQASM 3 lets it be computed.
    pub(super) fn count(&mut self) -> Result<usize, Misread> {
        let start = self.tokens.clone();
        match self.whole_number() {
            plain if self.version == Version::Two => return plain,
            Ok(plain) if matches!(self.tokens.next.text, "]" | ")") => return Ok(plain),
            _ => self.tokens = start,
        }
        let formula = Formula::parse(&mut self.tokens, &[], self.version)?;
        match formula.value(&[])?.rational() {
            Some(number) if number.is_int() && number >= RBig::ZERO => {
                Ok(usize::try_from(number.numerator()).unwrap_or(usize::MAX))
            }
            _ => refuse(
                formula.span,
                "this must be a whole number, and not a negative one",
            ),
        }
    }

    /// The number in square brackets, if they come next.
    fn index(&mut self) -> Result<Option<usize>, Misread> {
        if !self.tokens.eat("[") {
            return Ok(None);
        }
        let several = |span| refuse(span, "slices and sets are not read; write one index");
        let start = self.tokens.next;
        if self.version == Version::Three && matches!(start.text, ":" | "{") {
            return several(start.span);
        }
        let number = self.count()?;
        if self.version == Version::Three && matches!(self.tokens.next.text, ":" | ",") {
            return several(start.span);
        }
        self.tokens.expect("]").map(|()| Some(number))
    }

    fn add_qubits(
        &mut self,
        count: usize,
        span: Span,
        name: impl Fn(usize) -> String,
    ) -> Result<(), Misread> {
        let limit = limits::current().most_qubits();
        let qubits = &mut self.circuit.qubits;
        if count.saturating_add(qubits.len()) > limit as usize {
            self.is_too_wide = true;
            return refuse(
                span,
                format!(
                    "the circuit has more qubits than the limit of {limit}; raise it with --max-qubits"
                ),
            );
        }
        spend(8 * count);
        qubits.extend((0..count).map(name));
        self.is_touched.resize(qubits.len(), false);
        self.circuit.is_measured.resize(qubits.len(), false);
        Ok(())
    }

    /// After `qreg`, `creg`, `qubit` or `bit`. It gives the register's name, and its members.
    pub(super) fn declaration(&mut self, keyword: Token) -> Result<(Token<'a>, Operand), Misread> {
        let is_quantum = keyword.text.starts_with('q');
        let is_old = keyword.text.ends_with("reg");
        let before = if is_old { None } else { self.index()? };
        let name = self.tokens.of_class(Class::Word, "a register's name")?;
        let written = if is_old { self.index()? } else { before };
        if written.is_none() && self.version == Version::Two {
            return Err(self.tokens.unexpected("`[`"));
        }
        let size = written.unwrap_or(1);
        let first_qubit = is_quantum.then_some(self.circuit.qubits.len());
        if self
            .registers
            .insert(
                name.text,
                Register {
                    first_qubit,
                    position: self.circuit.classical.len(),
                    size,
                    is_single: written.is_none(),
                },
            )
            .is_some()
        {
            return refuse(
                name.span,
                format!("the register `{}` is declared twice", name.text),
            );
        }
        if is_quantum && self.circuit.is_physical {
            return refuse(name.span, MIXED);
        }
        let member =
            |index| written.map_or(name.text.to_owned(), |_| format!("{}[{index}]", name.text));
        self.add_qubits(
            if is_quantum { size } else { 0 },
            self.tokens.since(keyword.span.start),
            member,
        )?;
        if !is_quantum {
            self.circuit.classical.push(ClassicalRegister {
                name: name.text.to_owned(),
                size,
            });
        }
        Ok((name, Operand::Whole { first: 0, size }))
    }

    /// `$3` is qubit number 3, and those before it exist too.
    fn physical(&mut self) -> Result<Operand, Misread> {
        let start = self.tokens.take().span.start;
        let known = self.circuit.qubits.len();
        let number = self.whole_number()?;
        let span = self.tokens.since(start);
        if !std::mem::replace(&mut self.circuit.is_physical, true) && known > 0 {
            return refuse(span, MIXED);
        }
        self.add_qubits(
            number.saturating_add(1).saturating_sub(known),
            span,
            |index| format!("${}", known + index),
        )?;
        Ok(Operand::One(number))
    }

    pub(super) fn operand(&mut self, is_quantum: bool) -> Result<Operand, Misread> {
        if is_quantum && self.version == Version::Three && self.tokens.next.text == "$" {
            return self.physical();
        }
        let name = self.tokens.of_class(Class::Word, "a register")?;
        self.member(name, is_quantum)
    }

    /// The rest of an operand that starts with this name.
    pub(super) fn member(&mut self, name: Token, is_quantum: bool) -> Result<Operand, Misread> {
        let Some(&Register {
            first_qubit,
            size,
            is_single,
            ..
        }) = self
            .registers
            .get(name.text)
            .filter(|it| it.first_qubit.is_some() == is_quantum)
        else {
            let keyword = [["creg", "qreg"], ["bit", "qubit"]][self.version as usize]
                [usize::from(is_quantum)];
            return refuse(
                name.span,
                format!("undeclared register: there is no `{keyword} {}`", name.text),
            );
        };
        let first = first_qubit.unwrap_or(0);
        match self.index()? {
            None if is_single => Ok(Operand::One(first)),
            None => Ok(Operand::Whole { first, size }),
            Some(index) if index < size => Ok(Operand::One(first + index)),
            Some(_) => refuse(
                self.tokens.since(name.span.start),
                format!("the index is out of range: `{}` has size {size}", name.text),
            ),
        }
    }

    /// The qubits up to the end of the statement.
    pub(super) fn operands(&mut self) -> Result<Vec<Operand>, Misread> {
        let mut operands = Vec::new();
        while self.tokens.next.text != ";" {
            operands.push(self.operand(true)?);
            if !self.tokens.eat(",") {
                break;
            }
        }
        Ok(operands)
    }
}

const MIXED: &str = "physical qubits and declared ones have no order among them; use one kind";
