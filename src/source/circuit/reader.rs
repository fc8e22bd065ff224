//! The statements of OpenQASM 2. User-defined gates are expanded into built-in ones.

use super::angles::{Formula, in_half_turns};
use super::gates::BuiltIn;
use super::lexer::{Class, Token, Tokens};
use super::{Circuit, Column, Gate};
use crate::limits::{self, descend, spend};
use crate::scalar::{Ring, Scalars, Value};
use crate::syntax::{Cause, Misread, Span, normalised};
use crate::{Error, Input, Verdict};
use hashbrown::HashMap;
use std::rc::Rc;

pub fn read(input: &Input) -> Result<Circuit, Error> {
    let input = Input::new(input.name(), normalised(&input.text));
    let (qubits, gates, sequence, measured) = Default::default();
    let circuit = Circuit { scalars: Scalars::new(Ring::Complex), qubits, gates, sequence, measured };
    let (registers, gate_names, definitions, known) = Default::default();
    let mut reader =
        Reader { tokens: Tokens::new(&input.text), circuit, registers, gate_names, definitions, known };
    let outcome = reader.program().map_err(|refusal| match refusal {
        Refusal::Misread(misread) if misread.cause == Cause::Grammar => {
            (misread.span, Error::unreadable("syntax", misread.message))
        }
        Refusal::Misread(misread) => (misread.span, Error::new(Verdict::Invalid, "circuit", misread.message)),
        Refusal::TooManyQubits(span, limit) => {
            let message =
                format!("the circuit has more qubits than the limit of {limit}; raise it with --max-qubits");
            (span, Error::new(Verdict::Limit, "qubits", message))
        }
    });
    outcome.map(|()| reader.circuit).map_err(|(span, error)| input.point(span, error))
}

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

#[derive(Clone, Copy)]
enum Callee {
    BuiltIn(BuiltIn),
    Defined(usize),
}

struct Call<'a> {
    name: Token<'a>,
    callee: Callee,
    angles: Vec<Formula>,
}

struct GateDefinition<'a> {
    angles: usize,
    qubits: usize,
    /// Each call with the positions of its qubits among the gate's. An opaque gate has no body.
    body: Option<Vec<(Call<'a>, Vec<usize>)>>,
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
            // A basis vector has a binder for each state, so 30 is far beyond any machine.
            let limit = limits::current().qubits.min(30);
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

    /// A gate's name and angles. A user's definition hides a built-in gate.
    fn call(&mut self, name: Token<'a>, parameters: &[&str]) -> Result<Call<'a>, Misread> {
        let callee = self
            .gate_names
            .get(name.text)
            .map(|&index| Callee::Defined(index))
            .or(BuiltIn::named(name.text).map(Callee::BuiltIn));
        let Some(callee) = callee else {
            return refuse(
                name.span,
                format!("unknown gate `{}`; define it with `gate` before it is used", name.text),
            );
        };
        Ok(Call {
            name,
            callee,
            angles: self.tokens.parenthesised(|tokens| Formula::parse(tokens, parameters))?,
        })
    }

    fn fits(&self, call: &Call, operands: &[usize]) -> Result<(), Misread> {
        let (angles, qubits) = match call.callee {
            Callee::BuiltIn(gate) => (gate.angles, gate.qubits()),
            Callee::Defined(index) => (self.definitions[index].angles, self.definitions[index].qubits),
        };
        let (name, span) = (call.name.text, self.tokens.since(call.name.span.start));
        if (angles, qubits) != (call.angles.len(), operands.len()) {
            return refuse(
                span,
                format!(
                    "`{name}` takes {angles} angle(s) and {qubits} qubit(s), not {} and {}",
                    call.angles.len(),
                    operands.len()
                ),
            );
        }
        if operands.iter().collect::<hashbrown::HashSet<_>>().len() < operands.len() {
            return refuse(span, format!("the same qubit is given twice to `{name}`"));
        }
        Ok(())
    }

    fn definition(&mut self, has_body: bool) -> Result<(), Misread> {
        let word = |tokens: &mut Tokens<'a>| tokens.of_class(Class::Word, "a name").map(|token| token.text);
        let name = self.tokens.of_class(Class::Word, "a gate's name")?;
        let (parameters, qubits) = (self.tokens.parenthesised(word)?, self.tokens.list(word)?);
        if parameters.iter().chain(&qubits).collect::<hashbrown::HashSet<_>>().len()
            < parameters.len() + qubits.len()
        {
            return refuse(
                self.tokens.since(name.span.start),
                "the parameters and qubits of a gate need distinct names",
            );
        }
        let mut body = Vec::new();
        if has_body {
            self.tokens.expect("{")?;
        }
        while has_body && !self.tokens.eat("}") {
            let keyword = self.tokens.of_class(Class::Word, "a gate or `}`")?;
            let call = (keyword.text != "barrier").then(|| self.call(keyword, &parameters)).transpose()?;
            let operands = self.tokens.list(|tokens| {
                spend(qubits.len() + parameters.len());
                let qubit = tokens.of_class(Class::Word, "a qubit")?;
                let position = qubits.iter().position(|name| *name == qubit.text);
                position.map_or_else(
                    || refuse(qubit.span, format!("`{}` is not a qubit of this gate", qubit.text)),
                    Ok,
                )
            })?;
            if let Some(call) = call {
                self.fits(&call, &operands)?;
                body.push((call, operands));
            }
            self.tokens.expect(";")?;
        }
        if self.gate_names.insert(name.text, self.definitions.len()).is_some() {
            return refuse(name.span, format!("the gate `{}` is defined twice", name.text));
        }
        self.definitions.push(Rc::new(GateDefinition {
            angles: parameters.len(),
            qubits: qubits.len(),
            body: has_body.then_some(body),
        }));
        Ok(())
    }

    fn broadcast(&mut self, name: Token<'a>) -> Result<(), Misread> {
        let (call, operands) = (self.call(name, &[])?, self.operands()?);
        let span = self.tokens.since(name.span.start);
        let mut sizes = operands
            .iter()
            .filter_map(|operand| if let Operand::Whole { size, .. } = operand { Some(*size) } else { None });
        let times = sizes.next().unwrap_or(1);
        if let Some(other) = sizes.find(|&size| size != times) {
            return refuse(
                span,
                format!("a gate cannot be broadcast over registers of sizes {times} and {other}"),
            );
        }
        for round in 0..times {
            let qubit = |operand: &Operand| match *operand {
                Operand::Whole { first, .. } => first + round,
                Operand::One(qubit) => qubit,
            };
            let qubits: Vec<_> = operands.iter().map(qubit).collect();
            self.fits(&call, &qubits)?;
            if let Some(&qubit) = qubits.iter().find(|qubit| self.circuit.measured.contains(qubit)) {
                return refuse(
                    span,
                    format!(
                        "a gate acts on {} after its measurement; only final measurements can be set aside",
                        self.circuit.qubits[qubit]
                    ),
                );
            }
            self.apply(&call, &[], &qubits).map_err(|mut misread| {
                // The fault may lie in a definition, but the angles came from this line.
                if misread.span.start < span.start {
                    (misread.span, misread.message) =
                        (span, format!("inside the gate `{}`: {}", name.text, misread.message));
                }
                misread
            })?;
        }
        Ok(())
    }

    fn apply(&mut self, call: &Call, parameters: &[Value], qubits: &[usize]) -> Result<(), Misread> {
        spend(32);
        let inexact = |span| {
            let advice =
                "it must be `pi*q` for a rational q whose denominator is 2^k or 3·2^k, and lvec never rounds";
            Cause::BadArgument
                .at(span, format!("an angle of `{}` is outside the exact field: {advice}", call.name.text))
        };
        let angles =
            call.angles.iter().map(|angle| angle.value(parameters).ok_or_else(|| inexact(angle.span)));
        let angles = angles.collect::<Result<Vec<_>, _>>()?;
        let gate = match call.callee {
            Callee::BuiltIn(gate) => gate,
            Callee::Defined(index) => {
                let definition = self.definitions[index].clone();
                let Some(body) = &definition.body else {
                    return refuse(call.name.span, "an opaque gate has no matrix; give it a definition");
                };
                return body.iter().try_for_each(|(inner, positions)| {
                    let qubits: Vec<_> = positions.iter().map(|&position| qubits[position]).collect();
                    descend(|| self.apply(inner, &angles, &qubits))
                });
            }
        };
        let half_turns = angles.iter().zip(&call.angles).filter(|_| gate.reads_angles());
        let half_turns = half_turns
            .map(|(angle, written)| in_half_turns(angle).ok_or_else(|| inexact(written.span)))
            .collect::<Result<Vec<_>, _>>()?;
        let matrix = gate
            .matrix(&half_turns)
            .ok_or_else(|| inexact(call.angles.first().map_or(call.name.span, |angle| angle.span)))?;
        let Circuit { scalars, gates, sequence, .. } = &mut self.circuit;
        let sparse = |column: Vec<(usize, Value)>| {
            column
                .into_iter()
                .filter(|(_, entry)| !entry.is_zero())
                .map(|(row, entry)| (row, scalars.intern(entry)))
                .collect()
        };
        let key = (matrix.into_iter().map(sparse).collect(), qubits.to_vec());
        sequence.push(*self.known.entry(key).or_insert_with_key(|(matrix, qubits)| {
            let places: String = qubits.iter().map(|qubit| format!("_{qubit}")).collect();
            let variant = if gate.angles > 0 { format!("_g{}", gates.len() + 1) } else { String::new() };
            gates.push(Gate {
                name: format!("{}{places}{variant}", call.name.text),
                matrix: matrix.clone(),
                qubits: qubits.clone(),
            });
            gates.len() - 1
        }));
        Ok(())
    }
}
