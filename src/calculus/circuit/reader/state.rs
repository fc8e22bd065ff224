//! What the reader knows of a file so far.

use crate::calculus::circuit::angles::{Angles, Changes, Formula, Real};
use crate::calculus::circuit::gates::BuiltIn;
use crate::calculus::circuit::lexer::{Token, Tokens, Version};
use crate::calculus::circuit::model::{Circuit, Operation};
use crate::diagnostic::{Diagnostic, Input, Reason};
use crate::trusted::calculus::scalar::{Ring, Scalars};
use crate::trusted::calculus::syntax::{Cause, Misread};
use crate::trusted::names::Span;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

pub fn refuse<T>(span: Span, message: impl Into<String>) -> Result<T, Misread> {
    Err(Cause::BadArgument.at(span, message))
}

#[derive(Clone, Copy)]
pub struct Register {
    /// The number of its first qubit, or `None` for classical bits.
    pub first_qubit: Option<usize>,
    /// For bits, its place among the classical registers.
    pub position: usize,
    pub size: usize,
    /// Whether it was declared without a size, and so is no register to broadcast over.
    pub is_single: bool,
}

#[derive(Clone, Copy)]
pub enum Callee {
    BuiltIn(BuiltIn),
    Defined(usize),
}

pub enum Modifier<'a> {
    /// So many qubits, which must all be 1, or else all 0.
    Control {
        count: usize,
        on_one: bool,
    },
    Inverse,
    Power(Formula<'a>),
}

pub struct Call<'a> {
    /// Outermost first.
    pub modifiers: Vec<Modifier<'a>>,
    pub name: Token<'a>,
    pub callee: Callee,
    pub angles: Vec<Formula<'a>>,
}

impl Call<'_> {
    /// How many qubits its modifiers take.
    pub fn controls(&self) -> usize {
        let count = |modifier: &Modifier| match modifier {
            Modifier::Control { count, .. } => *count,
            _ => 0,
        };
        self.modifiers
            .iter()
            .map(count)
            .fold(0, usize::saturating_add)
    }
}

pub struct GateDefinition<'a> {
    pub angles: usize,
    pub qubits: usize,
    /// Each call with the positions of its qubits among the gate's. An opaque gate has no body.
    pub body: Option<Vec<(Call<'a>, Vec<usize>)>>,
}

/// A built-in gate with its angles read.
pub struct Instance {
    /// On the gate's own qubits.
    pub operations: Vec<Operation>,
    pub changes: Changes,
}

pub struct Reader<'a> {
    pub tokens: Tokens<'a>,
    pub circuit: Circuit,
    pub version: Version,
    pub allowed: Angles,
    pub registers: HashMap<&'a str, Register>,
    pub is_too_wide: bool,
    pub has_version: bool,
    /// For each qubit, whether a gate has been applied to it.
    pub is_touched: Vec<bool>,
    pub gate_names: HashMap<&'a str, usize>,
    /// The built-in gates that statements have applied.
    pub applied: HashSet<&'a str>,
    pub definitions: Vec<Rc<GateDefinition<'a>>>,
    /// The values of formulas without parameters, and the instances of gates with such angles, by their texts.
    pub values: HashMap<&'a str, Real>,
    pub instances: HashMap<(&'a str, Vec<&'a str>, bool), Rc<Instance>>,
    pub known: HashMap<Vec<Operation>, usize>,
}

/// The version of a file that states none: 3 if it starts as only that does, and else 2.
fn assumed_version(mut tokens: Tokens) -> Version {
    while !matches!(
        tokens.next.text,
        "" | "OPENQASM" | "qreg" | "gate" | "opaque"
    ) {
        let token = tokens.take();
        if token.text == "qubit" || token.text.contains("stdgates.inc") {
            return Version::Three;
        }
    }
    Version::Two
}

impl<'a> Reader<'a> {
    pub fn new(input: &Input, tokens: Tokens<'a>, allowed: Angles) -> Self {
        let circuit = Circuit {
            input: input.clone(),
            scalars: Scalars::new(Ring::Complex),
            qubits: Default::default(),
            gates: Default::default(),
            sequence: Default::default(),
            is_measured: Default::default(),
            classical: Default::default(),
            readout: Default::default(),
            is_physical: Default::default(),
            reset: Default::default(),
            changes: Default::default(),
            is_classic: Default::default(),
            controls_u: Default::default(),
        };
        Self {
            version: assumed_version(tokens.clone()),
            tokens,
            circuit,
            allowed,
            registers: Default::default(),
            is_too_wide: Default::default(),
            has_version: false,
            is_touched: Default::default(),
            gate_names: Default::default(),
            applied: Default::default(),
            definitions: Default::default(),
            values: Default::default(),
            instances: Default::default(),
            known: Default::default(),
        }
    }
}

impl Reader<'_> {
    pub(super) fn fault(&self, misread: &Misread) -> Diagnostic {
        match misread.cause {
            _ if self.is_too_wide => Diagnostic::limit(Reason::Qubits, &misread.message),
            Cause::Grammar => Diagnostic::unreadable(Reason::Syntax, &misread.message),
            _ => Diagnostic::invalid(Reason::Circuit, &misread.message),
        }
    }
}
