//! The term that a circuit denotes, `gm (… (g1 e1))`, which `--against` holds a claim against.

use super::matrices::{MOST_QUBITS, Matrices};
use crate::calculus::circuit::model::Circuit;
use crate::trusted::calculus::kernel::{Binding, Kernel, Term, TermNode};

impl Circuit {
    /// Whether a term starts from a basis vector of this circuit's size. That is quick to tell, whatever the size.
    pub fn may_be(&self, kernel: &Kernel, mut term: Term) -> bool {
        while let TermNode::Apply(_, argument) = kernel.terms.node(term) {
            term = argument;
        }
        let bodies = std::iter::successors(Some(term), |&term| {
            if let TermNode::Lambda(_, body) = kernel.terms.node(term) {
                Some(body)
            } else {
                None
            }
        });
        self.qubits.len() <= MOST_QUBITS as usize && bodies.count() == self.dimension() + 1
    }

    /// The kernel's ring must be `C`.
    pub fn term(&self, kernel: &mut Kernel) -> Term {
        let mut own = self.scalars.clone();
        let Matrices { columns, matrices } = self.matrices(&mut own);
        let size = self.dimension();
        let [x, s, unused] = ["x", "s", "_"].map(|name| kernel.names.intern(name));
        let terms = &mut kernel.terms;
        let scalars = &mut kernel.types.scalars;
        let basis_vector = |state: usize| {
            let chosen = terms.bound(x, (size - 1 - state) as u32);
            (0..size).fold(chosen, |body, _| terms.lambda(x, body))
        };
        let basis: Vec<Term> = (0..size).map(basis_vector).collect();
        let mut thunks = Vec::new();
        for column in &columns {
            let summand = |&(row, entry): &(usize, _)| {
                terms.scale(scalars.intern(own.value(entry).clone()), basis[row])
            };
            let summands: Vec<Term> = column.iter().map(summand).collect();
            let sum = terms.sum(&summands);
            thunks.push(terms.lambda(unused, sum));
        }
        // `λs. {s [c1] … [cn]}`
        let gate = |matrix: &Vec<usize>| {
            let selector = kernel.terms.bound(s, 0);
            let selected = matrix.iter().fold(selector, |so_far, &column| {
                kernel.terms.apply(so_far, thunks[column])
            });
            let body = kernel.release(selected);
            kernel.terms.lambda(s, body)
        };
        let gates: Vec<Term> = matrices.iter().map(gate).collect();
        self.sequence.iter().fold(basis[0], |state, &(gate, _)| {
            kernel.terms.apply(gates[gate], state)
        })
    }
}
