//! OpenQASM 2 circuits, and the term that a circuit denotes.
//!
//! Each gate becomes a matrix on the whole register. The first qubit declared is the least
//! significant bit, and state number `k` is basis vector `k + 1`.

mod angles;
#[cfg(feature = "builder")]
mod derivation;
mod gates;
mod lexer;
mod reader;

#[cfg(feature = "builder")]
pub use derivation::derive;
pub use reader::read;

use crate::notation::{Font, Formula, scalars};
use crate::trusted::certificate::Abbreviation;
use crate::trusted::kernel::{Goal, Goals};
use crate::trusted::limits::spend;
use crate::trusted::scalar::{Scalar, Scalars};
use hashbrown::HashMap;

/// The non-zero entries of a column, by state number.
pub type Column = Vec<(usize, Scalar)>;

/// A built-in gate with its angles, on particular qubits.
pub struct Gate {
    pub name: String,
    /// Columns over the gate's own qubits, of which the first is the least significant.
    matrix: Vec<Column>,
    qubits: Vec<usize>,
}

pub struct Circuit {
    pub scalars: Scalars,
    /// Names such as `q[0]`, least significant first.
    pub qubits: Vec<String>,
    /// The distinct gates.
    pub gates: Vec<Gate>,
    /// Indices into `gates`, in the order of application.
    pub sequence: Vec<usize>,
    /// The qubits whose final measurement was set aside.
    pub measured: Vec<usize>,
}

impl Gate {
    fn column(&self, state: usize) -> Column {
        let spread = |local: usize| {
            self.qubits.iter().enumerate().map(|(bit, qubit)| (local >> bit & 1) << qubit).sum::<usize>()
        };
        let local: usize =
            self.qubits.iter().enumerate().map(|(bit, qubit)| (state >> qubit & 1) << bit).sum();
        let mut column: Column = self.matrix[local]
            .iter()
            .map(|&(row, entry)| (state - spread(local) + spread(row), entry))
            .collect();
        column.sort();
        column
    }
}

/// A circuit's term, as abbreviations: `e` for basis vectors, `c` for columns, then the gates, and
/// `v` for the state after each gate.
pub struct Encoded {
    pub terms: Vec<Abbreviation<'static>>,
    /// The distinct columns of all gates. `c1` is the first.
    pub columns: Vec<Column>,
    /// For each gate, indices into `columns`.
    pub matrices: Vec<Vec<usize>>,
    pub state: String,
}

impl Circuit {
    pub const CLAIM: &str = "state";

    pub fn dimension(&self) -> usize {
        1 << self.qubits.len()
    }

    /// `α·e3 + β·e7`, with `stem` in place of `e`.
    pub fn combination(&self, stem: &str, entries: impl IntoIterator<Item = (usize, Scalar)>) -> Formula {
        let name = |index: usize| Formula::word(Font::TermName, &format!("{stem}{}", index + 1));
        Formula::sum(entries.into_iter().map(|(index, scalar)| name(index).scaled(&self.scalar(scalar))))
    }

    pub fn scalar(&self, scalar: Scalar) -> Formula {
        scalars::show(self.scalars.value(scalar), &[])
    }

    pub fn encode(&self) -> Encoded {
        let size = self.dimension();
        spend(size.saturating_mul(size));
        let binders = (1..=size).map(|k| format!("x{k}")).collect::<Vec<_>>().join(" ");
        let mut terms: Vec<Abbreviation> =
            (1..=size).map(|k| (format!("e{k}").into(), format!("λ{binders}. x{k}").into())).collect();
        let (mut columns, mut matrices, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        for gate in &self.gates {
            spend(8 * size);
            let matrix: Vec<usize> = (0..size)
                .map(|state| {
                    *known.entry(gate.column(state)).or_insert_with_key(|column: &Column| {
                        columns.push(column.clone());
                        terms.push((
                            format!("c{}", columns.len()).into(),
                            self.combination("e", column.iter().copied()).into(),
                        ));
                        columns.len() - 1
                    })
                })
                .collect();
            let thunks: String = matrix.iter().map(|column| format!(" [c{}]", column + 1)).collect();
            terms.push((gate.name.clone().into(), format!("λs. {{s{thunks}}}").into()));
            matrices.push(matrix);
        }
        let mut state = "e1".to_owned();
        for (&gate, count) in self.sequence.iter().zip(1..) {
            let applied = format!("{} {state}", self.gates[gate].name);
            state = format!("v{count}");
            terms.push((state.clone().into(), applied.into()));
        }
        Encoded { terms, columns, matrices, state }
    }

    pub fn goals(&self) -> Goals {
        let Encoded { terms, state, .. } = self.encode();
        Goals {
            terms,
            goals: vec![Goal { name: Self::CLAIM.to_owned(), term: state, ty: None, assumptions: 0 }],
            ..Goals::default()
        }
    }
}
