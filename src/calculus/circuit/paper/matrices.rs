//! The gates as matrices on the whole register.

use crate::calculus::circuit::model::{Circuit, Operation};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits::spend;
use hashbrown::HashMap;

/// A basis vector has a binder for each state, so this is far beyond any machine.
pub const MOST_QUBITS: u32 = 30;

/// The non-zero entries of a column, by state number.
pub type Column = Vec<(usize, Scalar)>;

pub struct Matrices {
    /// The distinct columns of all gates.
    pub columns: Vec<Column>,
    /// For each gate, indices into `columns`.
    pub matrices: Vec<Vec<usize>>,
}

pub(super) fn apply(
    scalars: &mut Scalars,
    Operation {
        controls,
        target,
        matrix,
    }: &Operation,
    column: Column,
) -> Column {
    let mut image = Column::new();
    for (state, amplitude) in column {
        match controls.iter().all(|control| state >> control & 1 == 1) {
            true => image.extend([0, 1].map(|bit| {
                (
                    state & !(1 << target) | bit << target,
                    scalars.mul(matrix[2 * bit + (state >> target & 1)], amplitude),
                )
            })),
            false => image.push((state, amplitude)),
        }
    }
    image.sort();
    let total = |entries: &[(usize, Scalar)]| {
        (
            entries[0].0,
            entries
                .iter()
                .fold(Scalar::ZERO, |sum, entry| scalars.add(sum, entry.1)),
        )
    };
    image
        .chunk_by(|a, b| a.0 == b.0)
        .map(total)
        .filter(|entry| entry.1 != Scalar::ZERO)
        .collect()
}

impl Circuit {
    pub(super) fn dimension(&self) -> usize {
        1 << self.qubits.len()
    }

    /// Their entries are in `scalars`, which starts as a copy of the circuit's table.
    pub(super) fn matrices(&self, scalars: &mut Scalars) -> Matrices {
        let size = self.dimension();
        spend(size.saturating_mul(size));
        let mut columns = Vec::new();
        let mut known = HashMap::new();
        let mut index = |operations: &[Operation], state: usize| {
            spend(8);
            let column = operations
                .iter()
                .fold(vec![(state, Scalar::ONE)], |column, operation| {
                    apply(scalars, operation, column)
                });
            *known.entry(column).or_insert_with_key(|column: &Column| {
                columns.push(column.clone());
                columns.len() - 1
            })
        };
        let matrices = self
            .gates
            .iter()
            .map(|gate| {
                (0..size)
                    .map(|state| index(&gate.operations, state))
                    .collect()
            })
            .collect();
        Matrices { columns, matrices }
    }
}
