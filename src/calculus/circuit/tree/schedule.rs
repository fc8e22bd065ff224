//! The operations that a term must apply, crossed off as they are met.

use crate::calculus::circuit::model::{Operation, Placed, on_each_wire};
use crate::calculus::circuit::pairing::Swaps;
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::limits::spend;
use std::collections::VecDeque;

/// Where swaps rename, a term may also exchange two rows or two columns, and go on under their new names. It announces
/// that with the identity on one under the control of the other, which changes nothing.
pub struct Schedule<'s> {
    expected: &'s [Placed<'s>],
    swaps: Swaps,
    /// For each name of a level, the expected operations that touch it and have not been met yet.
    queues: Vec<VecDeque<usize>>,
    /// For each level, its name in `expected`.
    names: Vec<usize>,
    /// What is left of a swap that was announced.
    announced: VecDeque<Operation>,
}

fn broken_swap() -> Diagnostic {
    Diagnostic::invalid(
        Reason::OtherGate,
        "its term announces a swap of two rows or of two columns, and applies none",
    )
}

impl<'s> Schedule<'s> {
    pub fn new(height: usize, expected: &'s [Placed<'s>], swaps: Swaps) -> Self {
        let queues = on_each_wire(expected, height).into_iter();
        Self {
            expected,
            swaps,
            queues: queues.map(VecDeque::from).collect(),
            names: Vec::from_iter(0..height),
            announced: VecDeque::new(),
        }
    }

    /// Crosses an operation off, if it is the next one on each of its qubits.
    pub fn meet(&mut self, found: Operation) -> Result<(), Diagnostic> {
        spend(4 + found.controls.len());
        if let Some(due) = self.announced.pop_front() {
            return (found == due).then_some(()).ok_or_else(broken_swap);
        }
        if found.is_identity() {
            if let (Swaps::Renamed, &[control]) = (self.swaps, &found.controls[..]) {
                (control % 2 == found.target % 2)
                    .then_some(())
                    .ok_or_else(broken_swap)?;
                self.announced
                    .extend(Operation::swap([control, found.target]));
                self.names.swap(control, found.target);
            }
            return Ok(());
        }
        let found = found.moved(|level| self.names[level]);
        // Equal operations have the same qubits, so those at the fronts of these queues are one and the same.
        for name in found.qubits() {
            let next = self.queues[name].pop_front().ok_or_else(|| {
                Diagnostic::invalid(
                    Reason::ExtraGate,
                    "its term has a gate after the last one on some qubit",
                )
            })?;
            if self.expected[next].operation != found {
                return Err(self.expected[next].point(|gate| {
                    Diagnostic::invalid(
                        Reason::OtherGate,
                        format!("its term has another gate in place of {gate}"),
                    )
                }));
            }
        }
        Ok(())
    }

    /// If all have been met: for each name, the level on which it ends.
    pub fn finish(&self) -> Result<Vec<usize>, Diagnostic> {
        self.announced
            .is_empty()
            .then_some(())
            .ok_or_else(broken_swap)?;
        if let Some(&index) = self.queues.iter().flat_map(VecDeque::front).min() {
            return Err(self.expected[index].point(|gate| {
                Diagnostic::invalid(Reason::MissingGate, format!("its term lacks {gate}"))
            }));
        }
        let mut levels = Vec::from_iter(0..self.names.len());
        levels.sort_by_key(|&level| self.names[level]);
        Ok(levels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trusted::calculus::scalar::Scalar;

    fn announcement(control: usize, target: usize) -> Operation {
        let matrix = [Scalar::ONE, Scalar::ZERO, Scalar::ZERO, Scalar::ONE];
        Operation {
            controls: vec![control],
            target,
            matrix,
        }
    }

    /// The levels at the end, or the reason for the refusal, where `x` on level 0 is expected.
    fn levels(swaps: Swaps, term: &[Operation]) -> Result<Vec<usize>, &'static str> {
        let input = crate::diagnostic::Input::new("a.qasm", "qreg q[1]; x q;");
        let circuit = crate::calculus::circuit::read(&input, Default::default()).unwrap();
        let expected = circuit.operations(&mut circuit.scalars.clone());
        let mut schedule = Schedule::new(4, &expected, swaps);
        let met = term
            .iter()
            .try_for_each(|operation| schedule.meet(operation.clone()));
        met.and_then(|()| schedule.finish())
            .map_err(|fault| fault.reason())
    }

    #[test]
    fn only_a_whole_announced_swap_renames() {
        let x = |target| Operation {
            controls: Vec::new(),
            target,
            ..Operation::swap([0, 1])[0]
        };
        let term = |upper, kept: usize, target| {
            [
                &[announcement(upper, 0)],
                &Operation::swap([upper, 0])[..kept],
                &[x(target)],
            ]
            .concat()
        };
        assert_eq!(levels(Swaps::Renamed, &term(2, 3, 2)), Ok(vec![2, 1, 0, 3]));
        assert_eq!(levels(Swaps::Applied, &term(2, 0, 0)), Ok(vec![0, 1, 2, 3]));
        for (swaps, term, reason) in [
            (Swaps::Renamed, term(2, 3, 0), "extra-gate"),
            (Swaps::Renamed, term(2, 2, 2), "other-gate"),
            (Swaps::Renamed, term(1, 3, 1), "other-gate"),
            (Swaps::Renamed, vec![x(0), announcement(2, 0)], "other-gate"),
            (Swaps::Applied, term(2, 3, 2), "extra-gate"),
        ] {
            assert_eq!(levels(swaps, &term), Err(reason));
        }
    }
}
