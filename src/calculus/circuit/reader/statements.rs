//! The statements of a file.

use super::calls::unread_keyword;
use super::registers::Operand;
use super::state::{Reader, refuse};
use crate::calculus::circuit::lexer::{Class, Token, Version};
use crate::calculus::circuit::model::ClassicalBit;
use crate::trusted::calculus::syntax::{Cause, Misread};
use crate::trusted::limits::spend;

/// Some members of a classical register.
struct Bits {
    register: usize,
    indices: std::ops::Range<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn program(&mut self) -> Result<(), Misread> {
        while self.tokens.next.class != Class::End {
            self.next_statement()?;
        }
        if self.circuit.qubits.is_empty() {
            return refuse(
                self.tokens.next.span,
                "the circuit declares no qubit; add a `qreg`",
            );
        }
        Ok(())
    }

    pub(super) fn next_statement(&mut self) -> Result<(), Misread> {
        if self.tokens.eat(";") {
            return Ok(());
        }
        if let ("@" | "#", Version::Three) = (self.tokens.next.text, self.version) {
            return refuse(
                self.tokens.next.span,
                "annotations and pragmas are not read, since they may change what the circuit means",
            );
        }
        let keyword = self.tokens.of_class(Class::Word, "a statement")?;
        let is_open =
            !self.has_version && self.circuit.qubits.is_empty() && self.definitions.is_empty();
        match keyword.text {
            "gate" => return self.definition(true),
            "OPENQASM" => self.set_version(is_open)?,
            _ => self.statement(keyword)?,
        }
        self.tokens.expect(";")
    }

    fn set_version(&mut self, is_open: bool) -> Result<(), Misread> {
        let written = self.tokens.of_class(Class::Number, "a version")?;
        let (major, minor) = written.text.split_once('.').unwrap_or((written.text, ""));
        let version = match (major, minor.trim_end_matches('0')) {
            ("2", "") => Version::Two,
            ("3", "" | "1") => Version::Three,
            _ => {
                return Err(
                    Cause::Grammar.at(written.span, "only OpenQASM 2.0, 3.0 and 3.1 are read")
                );
            }
        };
        if !is_open && version != self.version {
            return refuse(written.span, "the version is stated once, before all else");
        }
        self.version = version;
        self.has_version = true;
        Ok(())
    }

    fn statement(&mut self, keyword: Token<'a>) -> Result<(), Misread> {
        let is_bits = self
            .registers
            .get(keyword.text)
            .is_some_and(|register| register.first_qubit.is_none());
        match (keyword.text, self.version) {
            ("include", _) => {
                let file = self.tokens.of_class(Class::Quoted, "a file name")?;
                match &file.text[1..file.text.len() - 1] {
                    "qelib1.inc" | "stdgates.inc" => Ok(()),
                    _ => refuse(
                        file.span,
                        "only \"qelib1.inc\" and \"stdgates.inc\" can be included; copy the gate definitions into this file",
                    ),
                }
            }
            ("qreg" | "creg", _) | ("qubit", Version::Three) => self.declaration(keyword).map(drop),
            ("bit", Version::Three) => {
                let (register, members) = self.declaration(keyword)?;
                if self.tokens.next.text == "=" {
                    self.assignment(keyword, self.bits(register, members))
                } else {
                    Ok(())
                }
            }
            ("opaque", _) => self.definition(false),
            ("reset", _) => self.reset(keyword),
            ("barrier", _) => self.operands().map(drop),
            ("delay", _)
                if self
                    .gate_names
                    .get("delay")
                    .is_none_or(|&index| self.definitions[index].body.is_none()) =>
            {
                self.delay()
            }
            ("measure", _) => {
                let qubits = self.operand(true)?;
                let has_bits = self.version == Version::Two || self.tokens.next.text == "->";
                let bits = has_bits.then(|| self.destination()).transpose()?;
                self.measure(keyword, qubits, bits)
            }
            (_, Version::Three) if is_bits && matches!(self.tokens.next.text, "[" | "=") => {
                let members = self.member(keyword, false)?;
                self.assignment(keyword, self.bits(keyword, members))
            }
            _ => unread_keyword(keyword, self.version).and_then(|()| self.broadcast(keyword)),
        }
    }

    fn bits(&self, register: Token, members: Operand) -> Bits {
        Bits {
            register: self.registers[register.text].position,
            indices: members.members(),
        }
    }

    /// `-> c`
    fn destination(&mut self) -> Result<Bits, Misread> {
        self.tokens.expect("->")?;
        let register = self.tokens.next;
        let members = self.operand(false)?;
        Ok(self.bits(register, members))
    }

    fn assignment(&mut self, start: Token, bits: Bits) -> Result<(), Misread> {
        if !(self.tokens.eat("=") && self.tokens.eat("measure")) {
            return refuse(
                start.span,
                "classical assignment is not read, but for `= measure`",
            );
        }
        let qubits = self.operand(true)?;
        self.measure(start, qubits, Some(bits))
    }

    fn measure(
        &mut self,
        start: Token,
        qubits: Operand,
        bits: Option<Bits>,
    ) -> Result<(), Misread> {
        let count = qubits.members().len();
        let room = bits.as_ref().map_or(count, |bits| bits.indices.len());
        if count != room {
            let [count, room] = [(count, "qubit"), (room, "bit")]
                .map(|(number, noun)| crate::diagnostic::counted(number, noun));
            return refuse(
                self.tokens.since(start.span.start),
                format!("{count} cannot be measured into {room}"),
            );
        }
        spend(count);
        self.circuit.is_measured[qubits.members()].fill(true);
        if let Some(Bits { register, indices }) = bits {
            let bits = indices.map(|index| ClassicalBit { register, index });
            self.circuit.readout.extend(bits.zip(qubits.members()));
        }
        Ok(())
    }

    fn reset(&mut self, keyword: Token) -> Result<(), Misread> {
        let qubits = self.operand(true)?.members();
        spend(qubits.len() / 8);
        if self.is_touched[qubits].contains(&true) {
            return refuse(
                keyword.span,
                "`reset` is not linear, so no term encodes it after a gate on its qubit; use a fresh qubit instead",
            );
        }
        self.circuit.reset.get_or_insert(keyword.span);
        Ok(())
    }

    /// Waiting changes no state, however long it takes.
    fn delay(&mut self) -> Result<(), Misread> {
        let mut depth = 0usize;
        while depth > 0 || matches!(self.tokens.next.text, "(" | "[") {
            match self.tokens.next.text {
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                ";" | "" => return Err(self.tokens.unexpected("the end of the duration")),
                _ => {}
            }
            self.tokens.take();
        }
        self.operands().map(drop)
    }
}
