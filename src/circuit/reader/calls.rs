//! Defining and applying gates. User-defined gates are expanded into built-in ones.

use super::{Operand, Reader, refuse};
use crate::circuit::angles::{Formula, in_half_turns};
use crate::circuit::gates::BuiltIn;
use crate::circuit::lexer::{Class, Token, Tokens};
use crate::circuit::model::{Circuit, Gate};
use crate::trusted::limits::{descend, spend};
use crate::trusted::scalar::Value;
use crate::trusted::syntax::{Cause, Misread};
use std::rc::Rc;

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

pub struct GateDefinition<'a> {
    angles: usize,
    qubits: usize,
    /// Each call with the positions of its qubits among the gate's. An opaque gate has no body.
    body: Option<Vec<(Call<'a>, Vec<usize>)>>,
}

impl<'a> Reader<'a> {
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

    pub(super) fn definition(&mut self, has_body: bool) -> Result<(), Misread> {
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

    pub(super) fn broadcast(&mut self, name: Token<'a>) -> Result<(), Misread> {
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
