//! Defining gates, and the statements that apply them.

use super::registers::Operand;
use super::state::{Call, Callee, GateDefinition, Modifier, Reader, refuse};
use crate::calculus::circuit::angles::{Formula, is_reserved};
use crate::calculus::circuit::gates::BuiltIn;
use crate::calculus::circuit::lexer::{Class, Token, Tokens, Version};
use crate::trusted::calculus::syntax::Misread;
use crate::trusted::limits::spend;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

const STATEMENTS: [&str; 10] = [
    "OPENQASM", "include", "qreg", "creg", "gate", "opaque", "reset", "measure", "if", "barrier",
];
const MODIFIERS: [&str; 4] = ["ctrl", "negctrl", "inv", "pow"];

/// Refuses, by its name, a keyword of what lies beyond unitary circuits.
pub fn unread_keyword(word: Token, version: Version) -> Result<(), Misread> {
    let what = match (word.text, version) {
        ("if", _)
        | ("else" | "while" | "switch" | "break" | "continue" | "end", Version::Three) => {
            "classical control, which no term encodes; use a controlled gate and measure at the end"
        }
        (_, Version::Two) => return Ok(()),
        ("for", _) => "a loop, which is not read; write its turns out",
        ("def" | "extern" | "return", _) => "for subroutines, which are not read; use `gate`",
        ("input" | "output", _) => {
            "for parameters, which are not read; bind them before you export the circuit"
        }
        ("const" | "int" | "uint" | "float" | "angle" | "bool" | "complex" | "array", _) => {
            "for classical variables, which are not read; write their values in place"
        }
        ("let", _) => "an alias, which is not read; name the qubits themselves",
        ("box" | "duration" | "stretch" | "cal" | "defcal" | "defcalgrammar" | "nop", _) => {
            "for timing and calibration, which are not read"
        }
        ("pragma", _) => "not read, since it may change what the circuit means",
        _ => return Ok(()),
    };
    refuse(word.span, format!("`{}` is {what}", word.text))
}

impl<'a> Reader<'a> {
    fn modifier(&mut self, word: Token, parameters: &[&str]) -> Result<Modifier<'a>, Misread> {
        let has_argument = word.text != "inv" && self.tokens.eat("(");
        let modifier = match (word.text, has_argument) {
            ("inv", _) => Modifier::Inverse,
            ("pow", true) => {
                Modifier::Power(Formula::parse(&mut self.tokens, parameters, self.version)?)
            }
            ("pow", false) => return Err(self.tokens.unexpected("`(`")),
            _ => Modifier::Control {
                count: if has_argument { self.count()? } else { 1 },
                on_one: word.text == "ctrl",
            },
        };
        if has_argument {
            self.tokens.expect(")")?;
        }
        self.tokens.expect("@").map(|()| modifier)
    }

    /// A gate's modifiers, name and angles. A user's definition hides a built-in gate.
    fn call(&mut self, mut name: Token<'a>, parameters: &[&str]) -> Result<Call<'a>, Misread> {
        let version = self.version;
        let mut modifiers = Vec::new();
        while version == Version::Three && MODIFIERS.contains(&name.text) {
            modifiers.push(self.modifier(name, parameters)?);
            name = self.tokens.of_class(Class::Word, "a gate")?;
        }
        let built_in = BuiltIn::named(name.text)
            .or((version == Version::Three && name.text == "gphase")
                .then_some(BuiltIn::GLOBAL_PHASE));
        let Some(callee) = self
            .gate_names
            .get(name.text)
            .map(|&index| Callee::Defined(index))
            .or(built_in.map(Callee::BuiltIn))
        else {
            let is_newer = version == Version::Two
                && (MODIFIERS.contains(&name.text)
                    || ["qubit", "bit", "gphase"].contains(&name.text));
            let advice = if is_newer {
                "that is OpenQASM 3, so start the file with `OPENQASM 3;`"
            } else {
                "define it with `gate` before it is used"
            };
            return refuse(name.span, format!("unknown gate `{}`; {advice}", name.text));
        };
        Ok(Call {
            modifiers,
            name,
            callee,
            angles: self
                .tokens
                .parenthesised(|tokens| Formula::parse(tokens, parameters, version))?,
        })
    }

    fn fits(&self, call: &Call, operands: &[usize]) -> Result<(), Misread> {
        let controls = call.controls();
        let (angles, qubits) = match call.callee {
            // A global phase may name any qubits.
            Callee::BuiltIn(BuiltIn::GLOBAL_PHASE) => (1, operands.len().saturating_sub(controls)),
            Callee::BuiltIn(gate) => (gate.angles, gate.qubits()),
            Callee::Defined(index) => (
                self.definitions[index].angles,
                self.definitions[index].qubits,
            ),
        };
        let name = call.name.text;
        let span = self.tokens.since(call.name.span.start);
        let qubits = qubits.saturating_add(controls);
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
        if operands.iter().collect::<HashSet<_>>().len() < operands.len() {
            return refuse(span, format!("the same qubit is given twice to `{name}`"));
        }
        Ok(())
    }

    fn is_keyword(&self, word: Token) -> bool {
        let is_newer =
            MODIFIERS.contains(&word.text) || ["qubit", "bit", "gphase"].contains(&word.text);
        STATEMENTS.contains(&word.text)
            || word.text == "U"
            || if self.version == Version::Two {
                word.text == "CX"
            } else {
                is_newer || unread_keyword(word, self.version).is_err()
            }
    }

    pub(super) fn definition(&mut self, has_body: bool) -> Result<(), Misread> {
        let word = |tokens: &mut Tokens<'a>| tokens.of_class(Class::Word, "a name");
        let name = self.tokens.of_class(Class::Word, "a gate's name")?;
        let parameters = self.tokens.parenthesised(word)?;
        let qubits = self.tokens.list(word)?;
        let taken = parameters
            .iter()
            .find(|word| is_reserved(word.text, self.version))
            .or(self.is_keyword(name).then_some(&name));
        if let Some(word) = taken {
            return refuse(
                word.span,
                format!(
                    "`{}` has a meaning of its own in OpenQASM; choose another name",
                    word.text
                ),
            );
        }
        let mut seen = HashSet::new();
        if let Some(word) = parameters
            .iter()
            .chain(&qubits)
            .find(|word| !seen.insert(word.text))
        {
            return refuse(
                word.span,
                "the parameters and qubits of a gate need distinct names",
            );
        }
        if self.gate_names.contains_key(name.text) || self.applied.contains(name.text) {
            let how = if self.applied.contains(name.text) {
                ": the built-in one has been used above"
            } else {
                ""
            };
            return refuse(
                name.span,
                format!("the gate `{}` is defined twice{how}", name.text),
            );
        }
        let parameters: Vec<_> = parameters.iter().map(|word| word.text).collect();
        let positions = qubits.iter().map(|word| word.text).zip(0..).collect();
        let body = has_body
            .then(|| self.body(&parameters, &positions))
            .transpose()?;
        self.gate_names.insert(name.text, self.definitions.len());
        self.definitions.push(Rc::new(GateDefinition {
            angles: parameters.len(),
            qubits: qubits.len(),
            body,
        }));
        Ok(())
    }

    fn body(
        &mut self,
        parameters: &[&str],
        qubits: &HashMap<&str, usize>,
    ) -> Result<Vec<(Call<'a>, Vec<usize>)>, Misread> {
        let mut body = Vec::new();
        self.tokens.expect("{")?;
        while !self.tokens.eat("}") {
            if self.tokens.eat(";") {
                continue;
            }
            let keyword = self.tokens.of_class(Class::Word, "a gate or `}`")?;
            if keyword.text != "barrier" && STATEMENTS.contains(&keyword.text) {
                return refuse(
                    keyword.span,
                    format!(
                        "the body of a gate holds only gates and barriers, and no `{}`",
                        keyword.text
                    ),
                );
            }
            unread_keyword(keyword, self.version)?;
            let call = (keyword.text != "barrier")
                .then(|| self.call(keyword, parameters))
                .transpose()?;
            let operand = |tokens: &mut Tokens| {
                let qubit = tokens.of_class(Class::Word, "a qubit")?;
                qubits.get(qubit.text).map_or_else(
                    || {
                        refuse(
                            qubit.span,
                            format!("`{}` is not a qubit of this gate", qubit.text),
                        )
                    },
                    |&position| Ok(position),
                )
            };
            let operands = if self.tokens.next.text == ";" {
                Vec::new()
            } else {
                self.tokens.list(operand)?
            };
            if let Some(call) = call {
                self.fits(&call, &operands)?;
                body.push((call, operands));
            }
            self.tokens.expect(";")?;
        }
        Ok(body)
    }

    pub(super) fn broadcast(&mut self, first: Token<'a>) -> Result<(), Misread> {
        let call = self.call(first, &[])?;
        let mut operands = self.operands()?;
        let span = self.tokens.since(first.span.start);
        // A global phase is applied once, whichever qubits it names after its controls.
        let is_phase = matches!(call.callee, Callee::BuiltIn(BuiltIn::GLOBAL_PHASE));
        if is_phase {
            operands.truncate(call.controls());
        }
        let mut sizes = operands.iter().filter_map(|operand| {
            if let Operand::Whole { size, .. } = operand {
                Some(*size)
            } else {
                None
            }
        });
        let times = sizes.next().unwrap_or(1);
        if let Some(other) = sizes.find(|&size| size != times) {
            return refuse(
                span,
                format!("a gate cannot be broadcast over registers of sizes {times} and {other}"),
            );
        }
        self.applied
            .extend(matches!(call.callee, Callee::BuiltIn(_)).then_some(call.name.text));
        for round in 0..times {
            spend(operands.len());
            let qubit = |operand: &Operand| {
                operand.members().start
                    + if let Operand::Whole { .. } = operand {
                        round
                    } else {
                        0
                    }
            };
            let qubits: Vec<_> = operands.iter().map(qubit).collect();
            self.fits(&call, &qubits)?;
            if let Some(&qubit) = qubits
                .iter()
                .find(|&&qubit| self.circuit.is_measured[qubit])
            {
                return refuse(
                    span,
                    format!(
                        "a gate acts on {} after its measurement; only final measurements can be set aside",
                        self.circuit.qubits[qubit]
                    ),
                );
            }
            qubits
                .iter()
                .for_each(|&qubit| self.is_touched[qubit] = true);
            self.expand(&call, &qubits, span).map_err(|mut misread| {
                // The fault may lie in a definition, but the angles came from this line.
                if misread.span.start < span.start {
                    misread.span = span;
                    misread.message =
                        format!("inside the gate `{}`: {}", call.name.text, misread.message);
                }
                misread
            })?;
        }
        Ok(())
    }
}
