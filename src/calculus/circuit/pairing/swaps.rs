//! A swap only renames wires, however a compiler spells it.
//!
//! Stored certificates lack the very operations that are taken out here, so this choice must never change.

use crate::calculus::circuit::model::{Operation, Placed, on_each_wire};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::limits::spend;

/// A swap takes three gates on both wires, and a gate such as `ecr` may be defined by four.
const JOINTS: std::ops::RangeInclusive<usize> = 3..=12;

/// On two wires, by rows. The first wire is bit 0 of an index.
type Matrix = [[Scalar; 4]; 4];

fn apply(matrix: &mut Matrix, operation: &Operation, wires: [usize; 2], scalars: &mut Scalars) {
    spend(8);
    let mask = |wire: usize| if wire == wires[0] { 1 } else { 2 };
    let all: usize = operation.qubits().map(mask).sum();
    for high in (0..4).filter(|row| row & all == all) {
        let rows = [high - mask(operation.target), high];
        let [x, y] = rows.map(|row| matrix[row]);
        for (row, weights) in rows.into_iter().zip(operation.matrix.chunks(2)) {
            matrix[row] = std::array::from_fn(|column| {
                let products = [
                    scalars.mul(weights[0], x[column]),
                    scalars.mul(weights[1], y[column]),
                ];
                scalars.add(products[0], products[1])
            });
        }
    }
}

/// The `u` and `v` such that a matrix applies `u` to the first wire and `v` to the second, and then swaps them.
/// Each is a multiple of a unitary.
fn before_swap(matrix: &Matrix, scalars: &mut Scalars) -> Option<[[Scalar; 4]; 2]> {
    // What must be `u[i]·v[j]`, for entries numbered by rows.
    let entry = |i: usize, j: usize| matrix[2 * (i / 2) + j / 2][i % 2 + 2 * (j % 2)];
    let places = || (0..16).map(|place| (place / 4, place % 4));
    let (pivot_i, pivot_j) = places().find(|&(i, j)| entry(i, j) != Scalar::ZERO)?;
    let pivot = entry(pivot_i, pivot_j);
    let is_product = |(i, j)| {
        scalars.mul(entry(i, j), pivot) == scalars.mul(entry(i, pivot_j), entry(pivot_i, j))
    };
    places().all(is_product).then_some(())?;
    let inverse = scalars.intern(scalars.value(pivot).inverse()?);
    let u = std::array::from_fn(|i| entry(i, pivot_j));
    let v = std::array::from_fn(|j| scalars.mul(entry(pivot_i, j), inverse));
    Some([u, v])
}

/// The shortest stretch that makes a swap, of operations that are next on two wires and touch no other.
fn swap_in(
    operations: &[Placed],
    wires: [usize; 2],
    mut lines: [&[usize]; 2],
    scalars: &mut Scalars,
) -> Option<(Vec<usize>, [[Scalar; 4]; 2])> {
    let mut stretch = Vec::new();
    let mut joints = 0;
    while let Some(&next) = lines.iter().filter_map(|line| line.first()).min()
        && operations[next]
            .operation
            .qubits()
            .all(|wire| wires.contains(&wire))
        && joints < *JOINTS.end()
    {
        spend(1);
        lines = lines.map(|line| line.strip_prefix(&[next]).unwrap_or(line));
        joints += operations[next].operation.controls.len();
        stretch.push(next);
    }
    JOINTS.contains(&joints).then_some(())?;
    let mut matrix = std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            if row == column {
                Scalar::ONE
            } else {
                Scalar::ZERO
            }
        })
    });
    for (position, &index) in stretch.iter().enumerate() {
        let operation = &operations[index].operation;
        apply(&mut matrix, operation, wires, scalars);
        if !operation.controls.is_empty()
            && let Some(factors) = before_swap(&matrix, scalars)
        {
            return Some((stretch[..=position].to_vec(), factors));
        }
    }
    None
}

/// Operations in which a qubit keeps the name of the wire on which it starts.
pub struct Unswapped<'c> {
    pub operations: Vec<Placed<'c>>,
    /// For each wire, the name of the qubit that ends on it.
    pub holders: Vec<usize>,
    pub swaps: usize,
}

pub fn unswapped<'c>(
    operations: &[Placed<'c>],
    width: usize,
    scalars: &mut Scalars,
) -> Unswapped<'c> {
    let lines = on_each_wire(operations, width);
    let mut result = Unswapped {
        operations: Vec::new(),
        holders: Vec::from_iter(0..width),
        swaps: 0,
    };
    let mut is_taken = vec![false; operations.len()];
    for (index, placed) in operations.iter().enumerate() {
        if is_taken[index] {
            continue;
        }
        let operation = &placed.operation;
        if let [control] = operation.controls[..]
            && let wires = [control, operation.target]
            && let ahead = wires
                .map(|wire| &lines[wire][lines[wire].partition_point(|&other| other < index)..])
            && let Some((stretch, factors)) = swap_in(operations, wires, ahead, scalars)
        {
            stretch.into_iter().for_each(|taken| is_taken[taken] = true);
            let single = |(wire, matrix): (usize, _)| Operation {
                controls: Vec::new(),
                target: result.holders[wire],
                matrix,
            };
            let singles = wires
                .into_iter()
                .zip(factors)
                .map(single)
                .filter(|it: &Operation| !it.is_identity());
            result.operations.extend(singles.map(|it| placed.with(it)));
            result.holders.swap(control, operation.target);
            result.swaps += 1;
        } else {
            result
                .operations
                .push(placed.with(operation.moved(|wire| result.holders[wire])));
        }
    }
    result
}
