//! What is left of `A·B†` once some gates of each are applied, as a product of small dense blocks.

use num_complex::Complex64;
use std::f64::consts::FRAC_1_SQRT_2;
use std::rc::Rc;

/// No block has more qubits than this.
pub const WIDEST: usize = 7;
pub const TINY: f64 = 1e-9;

/// A matrix of norm 1. Qubit `k` of the list has its row at bit `2k + 1` and its column at bit `2k`.
struct Block {
    qubits: Vec<usize>,
    entries: Vec<Complex64>,
}

/// An operation on the rows or on the columns. `qubits` ends with the target.
pub struct Gate {
    pub qubits: Vec<usize>,
    pub on_rows: bool,
    pub matrix: [Complex64; 4],
}

#[derive(Clone)]
struct Wire {
    block: Rc<Block>,
    /// How far the qubit is from being a factor of its own: 0 if it is one.
    entanglement: f64,
}

pub struct Residue {
    wires: Vec<Wire>,
    pub entanglement: f64,
    /// Each change, so that it can be taken back.
    log: Vec<(usize, Wire)>,
}

impl Block {
    fn tensor(&self, above: &Self) -> Self {
        let entries = above
            .entries
            .iter()
            .flat_map(|high| self.entries.iter().map(move |low| low * high))
            .collect();
        Self {
            qubits: [&self.qubits[..], &above.qubits].concat(),
            entries,
        }
    }

    fn position(&self, qubit: usize) -> usize {
        self.qubits
            .iter()
            .position(|&own| own == qubit)
            .expect("the qubit is in its block")
    }

    /// The four entries that differ only at one qubit, for each value of the others.
    fn slices(&self, position: usize) -> impl Iterator<Item = [Complex64; 4]> {
        let stride = 1 << (2 * position);
        (0..self.entries.len() / 4).map(move |rest| {
            [0, 1, 2, 3].map(|own| self.entries[(rest / stride * 4 + own) * stride + rest % stride])
        })
    }

    fn entanglement(&self, position: usize) -> f64 {
        let mut gram = [Complex64::ZERO; 16];
        for slice in self
            .slices(position)
            .filter(|slice| slice.iter().any(|entry| entry.norm_sqr() > 1e-24))
        {
            gram.iter_mut()
                .enumerate()
                .for_each(|(index, sum)| *sum += slice[index / 4] * slice[index % 4].conj());
        }
        1.0 - gram.iter().map(Complex64::norm_sqr).sum::<f64>()
    }

    /// Takes out a qubit that is a factor.
    fn split(&mut self, position: usize) -> Self {
        let weight =
            |slice: &[Complex64]| slice.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let largest = self
            .slices(position)
            .max_by(|a, b| weight(a).total_cmp(&weight(b)))
            .expect("a block has entries");
        let factor = largest.map(|entry| entry / weight(&largest));
        let rest: Vec<Complex64> = self
            .slices(position)
            .map(|slice| {
                slice
                    .iter()
                    .zip(factor)
                    .map(|(entry, own)| entry * own.conj())
                    .sum()
            })
            .collect();
        let norm = weight(&rest);
        self.entries = rest.into_iter().map(|entry| entry / norm).collect();
        Self {
            qubits: vec![self.qubits.remove(position)],
            entries: factor.into(),
        }
    }
}

impl Residue {
    /// The identity on some qubits, and `|0⟩⟨0|` on the slots after them.
    pub fn projection(qubits: usize, width: usize) -> Self {
        let wire = |slot| {
            let entries = if slot < qubits {
                [FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]
            } else {
                [1.0, 0.0, 0.0, 0.0]
            };
            Wire {
                block: Rc::new(Block {
                    qubits: vec![slot],
                    entries: entries.map(Complex64::from).into(),
                }),
                entanglement: 0.0,
            }
        };
        Self {
            wires: (0..width).map(wire).collect(),
            entanglement: 0.0,
            log: Vec::new(),
        }
    }

    /// Exchanges the rows or the columns of two qubits, if that leaves less entanglement.
    pub fn uncross(&mut self, [a, b]: [usize; 2], on_rows: bool) -> bool {
        // A qubit whose row is tied to another's column has at least this much.
        let may_be_crossed = |qubit: usize| self.wires[qubit].entanglement > 0.5 - TINY;
        if !(may_be_crossed(a) && may_be_crossed(b) && self.wires[a].block.qubits.contains(&b)) {
            return false;
        }
        let mark = self.mark();
        let before = self.entanglement;
        let matrix = [0.0, 1.0, 1.0, 0.0].map(Complex64::from);
        let is_applied = [[a, b], [b, a], [a, b]].iter().all(|qubits| {
            self.apply(&Gate {
                qubits: qubits.into(),
                on_rows,
                matrix,
            })
        });
        let is_better = is_applied && self.entanglement < before - TINY;
        if !is_better {
            self.take_back(mark);
        }
        is_better
    }

    /// The qubits of the blocks that hold these.
    pub fn around(&self, qubits: &[usize]) -> Vec<usize> {
        let mut all: Vec<_> = qubits
            .iter()
            .flat_map(|&qubit| self.wires[qubit].block.qubits.clone())
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    pub fn is_factor(&self, qubit: usize) -> bool {
        self.wires[qubit].block.qubits.len() == 1
    }

    /// What a qubit that is a factor adds to a tree: 0 for the identity, 1 if it is diagonal, 2 if it only moves entries, and else 3.
    pub fn burden(&self, qubit: usize) -> u8 {
        let entries = &self.wires[qubit].block.entries;
        let is_zero = |entry: Complex64| entry.norm_sqr() < TINY * TINY;
        match (is_zero(entries[1]), is_zero(entries[0])) {
            (true, _) => u8::from(!is_zero(entries[0] - entries[3])),
            (_, is_moved) => 3 - u8::from(is_moved),
        }
    }

    fn set(&mut self, qubit: usize, wire: Wire) {
        self.entanglement += wire.entanglement - self.wires[qubit].entanglement;
        self.log
            .push((qubit, std::mem::replace(&mut self.wires[qubit], wire)));
    }

    /// Does nothing, and says so, if a block would grow too wide.
    #[must_use]
    pub fn apply(
        &mut self,
        Gate {
            qubits,
            on_rows,
            matrix,
        }: &Gate,
    ) -> bool {
        if self.around(qubits).len() > WIDEST {
            return false;
        }
        let empty = Block {
            qubits: Vec::new(),
            entries: vec![Complex64::ONE],
        };
        let mut block = qubits.iter().fold(empty, |block, qubit| {
            if block.qubits.contains(qubit) {
                block
            } else {
                block.tensor(&self.wires[*qubit].block)
            }
        });
        crate::trusted::limits::spend(8 + block.entries.len() / 8);
        let masks: Vec<usize> = qubits
            .iter()
            .map(|&qubit| 1 << (2 * block.position(qubit) + usize::from(*on_rows)))
            .collect();
        let target = masks[masks.len() - 1];
        let all = masks.iter().sum::<usize>();
        for high in (0..block.entries.len()).filter(|index| index & all == all) {
            let x = block.entries[high - target];
            let y = block.entries[high];
            block.entries[high - target] = matrix[0] * x + matrix[1] * y;
            block.entries[high] = matrix[2] * x + matrix[3] * y;
        }
        // A gate changes the entanglement of its own qubits alone, and not even that if it has one.
        let mut changed = Vec::new();
        for &qubit in qubits.iter().filter(|_| qubits.len() > 1) {
            match block.entanglement(block.position(qubit)) {
                entanglement if entanglement > TINY => changed.push((qubit, entanglement)),
                _ => self.set(
                    qubit,
                    Wire {
                        block: Rc::new(block.split(block.position(qubit))),
                        entanglement: 0.0,
                    },
                ),
            }
        }
        let block = Rc::new(block);
        for &qubit in &block.qubits {
            let entanglement = changed
                .iter()
                .find(|entry| entry.0 == qubit)
                .map_or(self.wires[qubit].entanglement, |entry| entry.1);
            self.set(
                qubit,
                Wire {
                    block: block.clone(),
                    entanglement,
                },
            );
        }
        true
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn take_back(&mut self, mark: usize) {
        for (qubit, wire) in self.log.drain(mark..).rev() {
            self.entanglement += wire.entanglement - self.wires[qubit].entanglement;
            self.wires[qubit] = wire;
        }
    }

    /// No mark so far will be gone back to.
    pub fn settle(&mut self) {
        self.log.clear();
    }
}
