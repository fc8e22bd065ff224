//! Choosing the one derivation that settles a comparison.

use super::inputs::telling_apart;
use super::interleave::{Order, following, in_proportion};
use crate::circuit::model::{Circuit, Placed};
use crate::circuit::tree::diagram::{Evaluated, blame};
use crate::circuit::tree::{Forest, IMAGE, PRODUCT, image_operations, product_operations};
use crate::diagnostic::Diagnostic;
use crate::trusted::limits::{self, Exceeded};
use crate::trusted::scalar::{Ring, Scalar, Scalars};

/// With so few applications, a certificate is not worth more search.
const SMALL: usize = 20_000;
/// The work of a first look, at an order or at inputs.
const GLANCE: u64 = 12_000_000;

fn size(evaluated: &Evaluated) -> usize {
    evaluated.0.applications.len()
}

/// Runs a search with no more work than this.
fn within<T>(work: u64, search: impl FnOnce() -> T) -> Result<T, Exceeded> {
    let mut limits = limits::current();
    limits.work = Some(limits.work.map_or(work, |own| own.min(work)));
    limits.run(search)
}

/// The name of the claim, and its derivation.
pub fn plan(circuits: [&Circuit; 2]) -> Result<(&'static str, Evaluated), Diagnostic> {
    Circuit::are_comparable(circuits)?;
    let qubits = circuits[0].qubits.len();
    let mut scalars = Scalars::new(Ring::Complex);
    let [rows, columns] = product_operations(circuits, &mut scalars);
    let undoing = image_operations(circuits, &mut scalars);
    let undoing: Vec<_> = undoing.iter().map(|placed| &placed.operation).collect();
    let image = |tries| {
        let inputs = telling_apart(&undoing, qubits, &scalars, tries)?;
        let paths: Vec<_> = inputs.iter().map(Vec::as_slice).collect();
        Evaluated::of(
            &scalars,
            qubits,
            &|forest| forest.sparse(qubits, &paths, Scalar::ONE),
            &undoing,
        )
        .ok()
    };
    let identity = |forest: &mut Forest| forest.diagonal(qubits, Scalar::ONE);
    let product = |order: &Order| {
        Evaluated::of(
            &scalars,
            2 * qubits,
            &identity,
            &order
                .iter()
                .map(|placed| &placed.operation)
                .collect::<Vec<_>>(),
        )
    };
    let is_identity = |evaluated: &mut Evaluated| {
        let result = evaluated.root().output;
        result
            == evaluated
                .0
                .forest
                .diagonal(qubits, evaluated.0.forest.entry(result, &[]))
    };
    // The side with fewer joint operations is likely the one that was compiled.
    let joints = |side: &[Placed]| {
        (
            side.iter()
                .filter(|placed| !placed.operation.controls.is_empty())
                .count(),
            side.len(),
        )
    };
    let [short, long] = if joints(&rows) <= joints(&columns) {
        [&rows[..], &columns]
    } else {
        [&columns[..], &rows]
    };
    let order = |policy| match policy {
        0 => limits::current()
            .run(|| following([short, long], qubits, &scalars))
            .ok(),
        1 => Some(in_proportion([
            short.iter().collect(),
            long.iter().collect(),
        ])),
        _ => limits::current()
            .run(|| following([long, short], qubits, &scalars))
            .ok(),
    };
    let mut orders = Vec::new();
    let mut is_different = None;
    for policy in 0..3 {
        let Some(order) = order(policy) else { continue };
        if let Ok(Ok(mut evaluated)) = within(GLANCE, || product(&order)) {
            if size(&evaluated) <= SMALL || is_identity(&mut evaluated) {
                return Ok((PRODUCT, evaluated));
            }
            is_different = Some(evaluated);
            break;
        }
        if let Some(Ok(Some(evaluated))) = orders.is_empty().then(|| within(GLANCE, || image(0..6)))
        {
            return Ok((IMAGE, evaluated));
        }
        orders.push(order);
    }
    if let Some(evaluated) = image(0..64).filter(|image| {
        is_different
            .as_ref()
            .is_none_or(|product| size(image) < size(product))
    }) {
        return Ok((IMAGE, evaluated));
    }
    let mut outcome = is_different.ok_or(Exceeded::Cancelled);
    for order in &orders {
        outcome = outcome.or_else(|_| product(order));
    }
    outcome
        .map(|evaluated| (PRODUCT, evaluated))
        .map_err(|exceeded| blame(exceeded, &scalars, 2 * qubits, &identity, &orders[0]))
}
