//! From one call to built-in gates: modifiers are carried out, and defined gates are expanded.

use super::state::{Call, Callee, Instance, Modifier, Reader, refuse};
use crate::calculus::circuit::angles::{Angle, Changes, Formula, Real};
use crate::calculus::circuit::gates::{BuiltIn, Part};
use crate::calculus::circuit::model::{Gate, Operation};
use crate::trusted::calculus::syntax::Misread;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;
use dashu_base::UnsignedAbs;
use dashu_ratio::RBig;
use std::rc::Rc;

/// What the modifiers and the definitions around a call make of it.
#[derive(Clone, Copy)]
struct Around<'s> {
    parameters: &'s [Real],
    controls: &'s [usize],
    is_inverse: bool,
    statement: Span,
}

impl<'a> Reader<'a> {
    pub(super) fn expand(
        &mut self,
        call: &Call<'a>,
        qubits: &[usize],
        statement: Span,
    ) -> Result<(), Misread> {
        self.modified(
            call,
            &call.modifiers,
            qubits,
            Around {
                parameters: &[],
                controls: &[],
                is_inverse: false,
                statement,
            },
        )
    }

    fn value(&mut self, formula: &Formula, parameters: &[Real]) -> Result<Real, Misread> {
        let text = self.tokens.text(formula.span);
        match self.values.get(text) {
            _ if formula.has_parameters() => formula.value(parameters),
            Some(known) => Ok(known.clone()),
            None => formula
                .value(&[])
                .inspect(|value| _ = self.values.insert(text, value.clone())),
        }
    }

    fn modified(
        &mut self,
        call: &Call<'a>,
        modifiers: &[Modifier],
        qubits: &[usize],
        around: Around,
    ) -> Result<(), Misread> {
        spend(24 + around.controls.len() + qubits.len());
        descend(|| match modifiers {
            [] => self.plain(call, qubits, around),
            [Modifier::Inverse, inner @ ..] => self.modified(
                call,
                inner,
                qubits,
                Around {
                    is_inverse: !around.is_inverse,
                    ..around
                },
            ),
            [Modifier::Power(exponent), inner @ ..] => {
                let Some(power) = self
                    .value(exponent, around.parameters)?
                    .rational()
                    .filter(RBig::is_int)
                else {
                    return refuse(exponent.span, "`pow` is read only with a whole exponent");
                };
                let around = Around {
                    is_inverse: around.is_inverse != (power < RBig::ZERO),
                    ..around
                };
                (0..usize::try_from(power.numerator().unsigned_abs()).unwrap_or(usize::MAX))
                    .try_for_each(|_| self.modified(call, inner, qubits, around))
            }
            [Modifier::Control { count, on_one }, inner @ ..] => {
                let (own, rest) = qubits.split_at(*count);
                let flipped = if *on_one { &[] } else { own };
                self.flip(flipped, around.statement);
                self.modified(
                    call,
                    inner,
                    rest,
                    Around {
                        controls: &[around.controls, own].concat(),
                        ..around
                    },
                )?;
                self.flip(flipped, around.statement);
                Ok(())
            }
        })
    }

    fn flip(&mut self, qubits: &[usize], statement: Span) {
        for &qubit in qubits {
            let operations = self.interned(
                BuiltIn::X
                    .parts(&[], None)
                    .expect("its entries are 0 and 1"),
            );
            self.push(
                "x",
                &[qubit],
                false,
                operations
                    .iter()
                    .map(|operation| operation.moved(|_| qubit))
                    .collect(),
                statement,
            );
        }
    }

    fn plain(&mut self, call: &Call<'a>, qubits: &[usize], around: Around) -> Result<(), Misread> {
        let gate = match call.callee {
            Callee::BuiltIn(gate) => gate,
            Callee::Defined(index) => {
                let definition = self.definitions[index].clone();
                let Some(body) = &definition.body else {
                    return refuse(
                        call.name.span,
                        "an opaque gate has no matrix; give it a definition",
                    );
                };
                let parameters = &call
                    .angles
                    .iter()
                    .map(|angle| self.value(angle, around.parameters))
                    .collect::<Result<Vec<_>, _>>()?;
                return (0..body.len()).try_for_each(|index| {
                    let (inner, positions) = &body[if around.is_inverse {
                        body.len() - 1 - index
                    } else {
                        index
                    }];
                    self.modified(
                        inner,
                        &inner.modifiers,
                        &positions
                            .iter()
                            .map(|&position| qubits[position])
                            .collect::<Vec<_>>(),
                        Around {
                            parameters,
                            ..around
                        },
                    )
                });
            }
        };
        // A global phase stands on qubit 0, and under controls it is a phase gate on the last of them.
        let (gate, controls, qubits) = match around.controls.split_last() {
            _ if gate != BuiltIn::GLOBAL_PHASE => (gate, around.controls, qubits),
            Some((last, others)) => (
                BuiltIn::named("p").expect("it is built in"),
                others,
                std::slice::from_ref(last),
            ),
            None => (gate, around.controls, &[0][..]),
        };
        let instance = self.instance(call, gate, around)?;
        self.circuit.changes.add(&instance.changes);
        let placed = |operation: &Operation| {
            let mut operation = operation.moved(|own| qubits[own]);
            operation.controls.extend(controls);
            operation.controls.sort_unstable();
            if around.is_inverse {
                operation.inverse(&mut self.circuit.scalars)
            } else {
                operation
            }
        };
        let mut operations: Vec<_> = instance.operations.iter().map(placed).collect();
        if around.is_inverse {
            operations.reverse();
        }
        self.push(
            call.name.text,
            qubits,
            gate.angles > 0 || around.is_inverse || !controls.is_empty(),
            operations,
            around.statement,
        );
        Ok(())
    }

    fn interned(&mut self, parts: Vec<Part>) -> Vec<Operation> {
        parts
            .into_iter()
            .map(|(controls, target, matrix)| Operation {
                controls,
                target,
                matrix: matrix.map(|entry| self.circuit.scalars.intern(entry)),
            })
            .collect()
    }

    fn instance(
        &mut self,
        call: &Call<'a>,
        gate: BuiltIn,
        around: Around,
    ) -> Result<Rc<Instance>, Misread> {
        let name = call.name.text;
        let is_controlled = !around.controls.is_empty();
        let key = (
            name,
            call.angles
                .iter()
                .map(|angle| self.tokens.text(angle.span))
                .collect(),
            is_controlled,
        );
        let is_constant = !call.angles.iter().any(Formula::has_parameters);
        if let Some(known) = self.instances.get(&key).filter(|_| is_constant) {
            return Ok(known.clone());
        }
        let mut values = call
            .angles
            .iter()
            .map(|angle| self.value(angle, around.parameters))
            .collect::<Result<Vec<_>, _>>()?;
        values.retain(|_| gate.reads_angles());
        // Where a control shows it, the global phase is that of the OpenQASM 3 specification.
        self.circuit.controls_u |= is_controlled && matches!(name, "U" | "u2" | "u3");
        let parts = |angles: &[Angle]| match (name, angles) {
            ("U", [theta, ..]) if is_controlled => gate.parts(angles, Some(theta.clone())),
            ("u2" | "u3", [.., phi, lambda]) if is_controlled => {
                gate.parts(angles, Some(-&(phi + lambda)))
            }
            _ => gate.parts(angles, None),
        };
        let mut changes = Changes::default();
        let exact = values
            .iter()
            .map(|value| value.half_turns().map(Angle::from))
            .collect::<Option<Vec<_>>>();
        let parts = match exact.and_then(|angles| parts(&angles)) {
            Some(parts) => parts,
            None => {
                let read = |(value, formula): (&Real, &Formula)| {
                    changes.read(value, self.allowed).or_else(|advice| {
                        refuse(
                            formula.span,
                            format!("an angle of `{name}` is outside the exact field: {advice}"),
                        )
                    })
                };
                parts(
                    &values
                        .iter()
                        .zip(&call.angles)
                        .map(read)
                        .collect::<Result<Vec<_>, _>>()?,
                )
                .expect("sums of exact angles are exact")
            }
        };
        let instance = Rc::new(Instance {
            operations: self.interned(parts),
            changes,
        });
        self.instances
            .extend(is_constant.then(|| (key, instance.clone())));
        Ok(instance)
    }

    /// `has_variants` says that other gates may have this name and these qubits.
    fn push(
        &mut self,
        name: &str,
        qubits: &[usize],
        has_variants: bool,
        operations: Vec<Operation>,
        statement: Span,
    ) {
        let gates = &mut self.circuit.gates;
        let gate = *self
            .known
            .entry(operations)
            .or_insert_with_key(|operations| {
                spend(32);
                let places: String = qubits.iter().map(|qubit| format!("_{qubit}")).collect();
                let variant = if has_variants {
                    format!("_g{}", gates.len() + 1)
                } else {
                    String::new()
                };
                gates.push(Gate {
                    name: name.to_owned(),
                    label: format!("{name}{places}{variant}"),
                    operations: operations.clone(),
                });
                gates.len() - 1
            });
        self.circuit.sequence.push((gate, statement));
    }
}
