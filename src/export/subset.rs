//! The part of a certificate that some of its claims need.

use crate::calculus::check::report::needed;
use crate::trusted::calculus::certificate::{Abbreviation, Certificate};
use hashbrown::HashSet;
use serde_json::Value;

pub fn keep_claims<'a>(certificate: &Certificate<'a>, claims: &[usize]) -> Certificate<'a> {
    let claims: Vec<_> = claims
        .iter()
        .map(|&index| certificate.claims[index].clone())
        .collect();
    let steps: Vec<_> = certificate
        .steps_behind(claims.iter().map(|claim| &*claim.step))
        .into_iter()
        .cloned()
        .collect();

    // Every string of a step is an expression or a name, but for the ids of its premises.
    let mut texts: HashSet<String> = claims.iter().map(|claim| claim.shows.to_string()).collect();
    for step in &steps {
        texts.extend(step.shows.as_deref().map(str::to_owned));
        let premises = step.by.outline().1;
        let mut pending = vec![serde_json::to_value(&step.by).unwrap_or_default()];
        let mut strings = Vec::new();
        while let Some(value) = pending.pop() {
            match value {
                Value::String(text) => strings.push(text),
                Value::Array(items) => pending.extend(items),
                Value::Object(fields) => pending.extend(fields.into_values()),
                _ => {}
            }
        }
        for premise in premises {
            if let Some(index) = strings.iter().position(|text| *text == **premise) {
                strings.swap_remove(index);
            }
        }
        texts.extend(strings);
    }
    let keep = |list: &[Abbreviation<'a>]| {
        needed(list, texts.iter().map(String::as_str))
            .into_iter()
            .cloned()
            .collect()
    };
    let ring = certificate.ring.clone();
    let symbols = certificate.symbols.clone();
    Certificate {
        ring,
        symbols,
        types: keep(&certificate.types),
        terms: keep(&certificate.terms),
        steps,
        claims,
    }
}
