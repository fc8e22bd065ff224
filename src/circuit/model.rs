//! A circuit as a list of matrices on some of its qubits.

use crate::trusted::limits::spend;
use crate::trusted::scalar::{Scalar, Scalars};
use hashbrown::HashMap;

/// The non-zero entries of a column, by state number.
pub type Column = Vec<(usize, Scalar)>;

/// A built-in gate with its angles, on particular qubits.
pub struct Gate {
    #[cfg_attr(not(feature = "builder"), allow(dead_code))]
    pub name: String,
    /// Columns over the gate's own qubits, of which the first is the least significant.
    pub matrix: Vec<Column>,
    pub qubits: Vec<usize>,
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

/// The gates as matrices on the whole register.
pub struct Matrices {
    /// The distinct columns of all gates.
    pub columns: Vec<Column>,
    /// For each gate, indices into `columns`.
    pub matrices: Vec<Vec<usize>>,
}

impl Circuit {
    pub const CLAIM: &str = "state";

    pub fn dimension(&self) -> usize {
        1 << self.qubits.len()
    }

    pub fn matrices(&self) -> Matrices {
        let size = self.dimension();
        spend(size.saturating_mul(size));
        let (mut columns, mut known) = (Vec::new(), HashMap::new());
        let mut index = |column: Column| {
            spend(8);
            *known.entry(column).or_insert_with_key(|column: &Column| {
                columns.push(column.clone());
                columns.len() - 1
            })
        };
        let matrices = self
            .gates
            .iter()
            .map(|gate| (0..size).map(|state| index(gate.column(state))).collect())
            .collect();
        Matrices { columns, matrices }
    }
}
