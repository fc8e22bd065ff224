//! The statements of OpenQASM 2.

mod calls;

use super::lexer::{Class, Token, Tokens};
use crate::circuit::model::{Circuit, Column};
use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::limits;
use crate::trusted::scalar::{Ring, Scalars};
use crate::trusted::syntax::{Cause, Misread, Span, normalised};
use calls::GateDefinition;
use hashbrown::HashMap;
use std::rc::Rc;

pub fn read(input: &Input) -> Result<Circuit, Diagnostic> {
    let input = Input::new(input.name(), normalised(input.text()));
    let (qubits, gates, sequence, measured) = Default::default();
    let circuit = Circuit { scalars: Scalars::new(Ring::Complex), qubits, gates, sequence, measured };
    let (registers, gate_names, definitions, known) = Default::default();
    let mut reader =
        Reader { tokens: Tokens::new(input.text()), circuit, registers, gate_names, definitions, known };
    let outcome = reader.program().map_err(|refusal| match refusal {
        Refusal::Misread(misread) if misread.cause == Cause::Grammar => {
            (misread.span, Diagnostic::unreadable("syntax", misread.message))
        }
        Refusal::Misread(misread) => (misread.span, Diagnostic::invalid("circuit", misread.message)),
        Refusal::TooManyQubits(span, limit) => {
            let advice = if limit < MOST_QUBITS {
                "; raise it with --max-qubits"
            } else {
                ", which is the most that this encoding can hold"
            };
            let message = format!("the circuit has more qubits than the limit of {limit}{advice}");
            (span, Diagnostic::limit("qubits", message))
        }
    });
    outcome.map(|()| reader.circuit).map_err(|(span, error)| input.point(span, error))
}

/// A basis vector has a binder for each state, so this is far beyond any machine.
const MOST_QUBITS: u32 = 30;

enum Refusal {
    Misread(Misread),
    TooManyQubits(Span, u32),
}

impl From<Misread> for Refusal {
    fn from(misread: Misread) -> Self {
        Self::Misread(misread)
    }
}

fn refuse<T>(span: Span, message: impl Into<String>) -> Result<T, Misread> {
    Err(Cause::BadArgument.at(span, message))
}

#[derive(Clone, Copy)]
struct Register {
    /// The number of its first qubit, or `None` for classical bits.
    first_qubit: Option<usize>,
    size: usize,
}

/// A whole register, or one of its members.
#[derive(Clone, Copy)]
enum Operand {
    Whole { first: usize, size: usize },
    One(usize),
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    circuit: Circuit,
    registers: HashMap<&'a str, Register>,
    gate_names: HashMap<&'a str, usize>,
    definitions: Vec<Rc<GateDefinition<'a>>>,
    known: HashMap<(Vec<Column>, Vec<usize>), usize>,
}

impl<'a> Reader<'a> {
    fn program(&mut self) -> Result<(), Refusal> {
        while self.tokens.next.class != Class::End {
            let keyword = self.tokens.of_class(Class::Word, "a statement")?;
            match keyword.text {
                "gate" => {
                    self.definition(true)?;
                    continue;
                }
                "qreg" | "creg" => self.register(keyword)?,
                _ => self.statement(keyword)?,
            }
            self.tokens.expect(";")?;
        }
        if self.circuit.qubits.is_empty() {
            refuse(self.tokens.next.span, "the circuit declares no qubit; add a `qreg`")?;
        }
        Ok(())
    }

    fn statement(&mut self, keyword: Token<'a>) -> Result<(), Misread> {
        match keyword.text {
            "OPENQASM" => match self.tokens.of_class(Class::Number, "a version")? {
                Token { text: "2" | "2.0", .. } => Ok(()),
                version => Err(Cause::Grammar.at(version.span, "only OpenQASM 2.0 is read")),
            },
            "include" => match self.tokens.of_class(Class::Quoted, "a file name")? {
                Token { text: "\"qelib1.inc\"", .. } => Ok(()),
                file => refuse(
                    file.span,
                    "only \"qelib1.inc\" can be included; copy the gate definitions into this file",
                ),
            },
            "opaque" => self.definition(false),
            "reset" => refuse(
                keyword.span,
                "`reset` is not linear, so no term encodes it; use a fresh qubit instead",
            ),
            "if" => refuse(
                keyword.span,
                "`if` is classical control, which no term encodes; use a controlled gate and measure at the end",
            ),
            "barrier" if self.tokens.next.text == ";" => Ok(()),
            "barrier" => self.operands().map(drop),
            "measure" => self.measurement(keyword),
            _ => self.broadcast(keyword),
        }
    }

    fn size(&mut self) -> Result<usize, Misread> {
        let digits = self.tokens.next.text;
        if self.tokens.next.class != Class::Number || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.tokens.unexpected("a whole number"));
        }
        self.tokens.take();
        self.tokens.expect("]").map(|()| digits.parse().unwrap_or(usize::MAX))
    }

    fn register(&mut self, keyword: Token) -> Result<(), Refusal> {
        let name = self.tokens.of_class(Class::Word, "a register's name")?;
        self.tokens.expect("[")?;
        let (size, qubits) = (self.size()?, &mut self.circuit.qubits);
        let first_qubit = (keyword.text == "qreg").then_some(qubits.len());
        if self.registers.insert(name.text, Register { first_qubit, size }).is_some() {
            refuse(name.span, format!("the register `{}` is declared twice", name.text))?;
        }
        if first_qubit.is_some() {
            let limit = limits::current().qubits.min(MOST_QUBITS);
            if size.saturating_add(qubits.len()) > limit as usize {
                return Err(Refusal::TooManyQubits(self.tokens.since(keyword.span.start), limit));
            }
            qubits.extend((0..size).map(|index| format!("{}[{index}]", name.text)));
        }
        Ok(())
    }

    fn operand(&mut self, quantum: bool) -> Result<Operand, Misread> {
        let name = self.tokens.of_class(Class::Word, "a register")?;
        let Some(&Register { first_qubit, size }) =
            self.registers.get(name.text).filter(|it| it.first_qubit.is_some() == quantum)
        else {
            return refuse(
                name.span,
                format!(
                    "undeclared register: there is no `{} {}`",
                    if quantum { "qreg" } else { "creg" },
                    name.text
                ),
            );
        };
        let first = first_qubit.unwrap_or(0);
        if !self.tokens.eat("[") {
            return Ok(Operand::Whole { first, size });
        }
        match self.size()? {
            index if index < size => Ok(Operand::One(first + index)),
            _ => refuse(
                self.tokens.since(name.span.start),
                format!("the index is out of range: `{}` has size {size}", name.text),
            ),
        }
    }

    fn operands(&mut self) -> Result<Vec<Operand>, Misread> {
        let mut operands = vec![self.operand(true)?];
        while self.tokens.eat(",") {
            operands.push(self.operand(true)?);
        }
        Ok(operands)
    }

    fn measurement(&mut self, keyword: Token) -> Result<(), Misread> {
        let source = self.operand(true)?;
        self.tokens.expect("->")?;
        let operands = [source, self.operand(false)?];
        let [qubits, bits] = operands.map(|operand| match operand {
            Operand::Whole { first, size } => first..first + size,
            Operand::One(index) => index..index + 1,
        });
        if qubits.len() != bits.len() {
            return refuse(
                self.tokens.since(keyword.span.start),
                format!("{} qubits are measured into {} bits", qubits.len(), bits.len()),
            );
        }
        self.circuit.measured.extend(qubits);
        self.circuit.measured.sort();
        self.circuit.measured.dedup();
        Ok(())
    }
}
