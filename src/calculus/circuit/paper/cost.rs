//! What an audit costs in the paper's encoding.

use super::matrices::{Column, apply};
use crate::calculus::circuit::model::Circuit;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::spend;

impl Circuit {
    /// A lower bound on the steps of a certificate that audits `gm (… (g1 e1))`.
    ///
    /// A gate takes `2^qubits + 2` β-steps for each non-zero amplitude that it meets. No rule carries an audit into
    /// a context, so each of them needs an `InArg` and an `ArrowE` for every later gate.
    pub fn least_audit_steps(&self) -> u64 {
        let mut scalars = self.scalars.clone();
        let mut steps = 0_u64;
        let mut state: Column = vec![(0, Scalar::ONE)];
        for (&(gate, _), later) in self
            .sequence
            .iter()
            .zip((0..self.sequence.len() as u64).rev())
        {
            spend(state.len());
            let betas = (state.len() as u64).saturating_mul(self.dimension() as u64 + 2);
            steps = steps.saturating_add(betas.saturating_mul(2 * later + 1));
            let operations = self.gates[gate].operations.iter();
            state = operations.fold(state, |state, operation| {
                apply(&mut scalars, operation, state)
            });
        }
        steps
    }
}
