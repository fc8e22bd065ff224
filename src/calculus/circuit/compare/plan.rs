//! Choosing the one derivation that settles a comparison.

use super::inputs::telling_apart;
use super::interleave::{following, in_proportion};
use super::moves::{Spelt, clustered};
use crate::calculus::circuit::model::Placed;
use crate::calculus::circuit::pairing::{Frame, Pairing, Swaps};
use crate::calculus::circuit::tree::diagram::{Evaluated, blame};
use crate::calculus::circuit::tree::{Comparison, Forest, IMAGE, Outcome, PRODUCT, RENAMED};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::scalar::{Ring, Scalar, Scalars};
use crate::trusted::limits::{self, Exceeded};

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

/// The name of a claim, and its derivation.
type Plan = (&'static str, Evaluated);

#[derive(Clone, Copy)]
enum Policy {
    /// The side with fewer joint operations is likely the one that was compiled.
    ShortLeads,
    InProportion,
    LongLeads,
}

/// What is known of a product before the kernel sees it.
struct Product {
    plan: Plan,
    comparison: Option<Comparison>,
}

fn image(frame: &Frame, scalars: &Scalars, tries: std::ops::Range<u64>) -> Option<Plan> {
    let mut scalars = scalars.clone();
    let placed = frame.image_operations(&mut scalars);
    let operations = Vec::from_iter(placed.iter().map(|placed| &placed.operation));
    let inputs = telling_apart(frame, &operations, &scalars, tries)?;
    let paths = Vec::from_iter(inputs.iter().map(Vec::as_slice));
    let start = |forest: &mut Forest| forest.sparse(frame.width, &paths, Scalar::ONE);
    Some((
        IMAGE,
        Evaluated::of(&scalars, frame.width, &start, &operations).ok()?,
    ))
}

fn ordered<'c>(
    frame: &Frame<'c>,
    sides: &[Vec<Placed<'c>>; 2],
    scalars: &Scalars,
    policy: Policy,
) -> Spelt<'c> {
    let weight = |side: &&Vec<Placed>| {
        (
            side.iter()
                .filter(|it| !it.operation.controls.is_empty())
                .count(),
            side.len(),
        )
    };
    let mut sides = sides.each_ref();
    sides.sort_by_key(weight);
    let [short, long] = sides.map(|side| clustered(side, 2 * frame.width));
    let moves = match policy {
        Policy::ShortLeads => following([&short, &long], frame, scalars),
        Policy::InProportion => in_proportion(sides.map(|side| side.iter().collect())),
        Policy::LongLeads => following([&long, &short], frame, scalars),
    };
    Spelt::new(&moves, frame)
}

fn product(frame: &Frame, scalars: &Scalars, spelt: &Spelt) -> Result<Product, Exceeded> {
    let operations = Vec::from_iter(spelt.operations.iter().map(|placed| &placed.operation));
    let mut evaluated = Evaluated::of(
        scalars,
        2 * frame.width,
        &|forest| frame.projection(forest),
        &operations,
    )?;
    let result = evaluated.root().output;
    let outcome = Outcome {
        forest: &mut evaluated.0.forest,
        scalars: &evaluated.0.scalars,
        result,
    };
    let comparison = limits::current().run(|| frame.of_product(outcome, &spelt.levels))?;
    let name = if frame.swaps > 0 || spelt.has_exchanges {
        RENAMED
    } else {
        PRODUCT
    };
    Ok(Product {
        plan: (name, evaluated),
        comparison,
    })
}

fn undecided() -> Diagnostic {
    Diagnostic::limit(
        Reason::Undecided,
        "no entry differs by more than --approximate can explain, but the small differences may add up, so nothing is decided",
    )
}

pub fn plan(pairing: &Pairing) -> Result<Plan, Diagnostic> {
    let mut scalars = Scalars::new(Ring::Complex);
    let [literal, frame] =
        [Swaps::Applied, Swaps::Renamed].map(|swaps| Frame::new(pairing, swaps, &mut scalars));
    let sides = frame.product_operations(&mut scalars);
    let mut orders = Vec::new();
    let mut found = None;
    for policy in [Policy::ShortLeads, Policy::InProportion, Policy::LongLeads] {
        let Ok(order) = limits::current().run(|| ordered(&frame, &sides, &scalars, policy)) else {
            continue;
        };
        if let Ok(Ok(product)) = within(GLANCE, || product(&frame, &scalars, &order)) {
            let is_small = size(&product.plan.1) <= SMALL;
            if product
                .comparison
                .as_ref()
                .is_some_and(|it| is_small || it.is_equal())
            {
                return Ok(product.plan);
            }
            found = Some(product);
            break;
        }
        if orders.is_empty()
            && let Ok(Some(plan)) = within(GLANCE, || image(&literal, &scalars, 0..6))
        {
            return Ok(plan);
        }
        orders.push(order);
    }
    let is_better = |(_, image): &Plan| {
        found
            .as_ref()
            .is_none_or(|it| it.comparison.is_none() || size(image) < size(&it.plan.1))
    };
    if let Some(plan) = image(&literal, &scalars, 0..64).filter(is_better) {
        return Ok(plan);
    }
    let mut outcome = found.ok_or(Exceeded::Work(limits::current().work));
    for order in &orders {
        outcome = outcome.or_else(|_| product(&frame, &scalars, order));
    }
    match (outcome, orders.first()) {
        (Ok(Product { plan, comparison }), _) => comparison.map(|_| plan).ok_or_else(undecided),
        (Err(exceeded), Some(order)) => {
            let operations = Vec::from_iter(&order.operations);
            Err(blame(
                exceeded,
                &scalars,
                2 * frame.width,
                &|forest| frame.projection(forest),
                &operations,
            ))
        }
        (Err(exceeded), None) => Err(exceeded.into()),
    }
}
