//! What lvec is measured against: plain decoding, and naive equality saturation.

// The fields are decoded and never read: that is the whole baseline.
#![allow(dead_code)]

use egg::{RecExpr, Runner, SymbolLang, rewrite};
use serde::Deserialize;
use std::time::Duration;

#[derive(Deserialize)]
struct Certificate {
    format: u64,
    #[serde(default)]
    types: Vec<(String, String)>,
    #[serde(default)]
    terms: Vec<(String, String)>,
    steps: Vec<Step>,
    claims: Vec<Claim>,
}

#[derive(Deserialize)]
struct Step {
    id: String,
    by: Rule,
    #[serde(default)]
    shows: Option<String>,
}

#[derive(Deserialize)]
struct Claim {
    name: String,
    step: String,
    shows: String,
}

#[derive(Deserialize)]
#[rustfmt::skip]
enum Rule {
    Ax { var: String, r#type: String },
    ArrowI { of: String, var: String, r#type: String },
    ArrowE { fun: String, arg: String, #[serde(default)] with: Vec<(String, Vec<String>)> },
    ForallI { of: String, vars: Vec<String> },
    ForallE { of: String, types: Vec<String> },
    ScaleI { of: String, scalar: String },
    SumI { left: String, right: String },
    ZeroI { of: String },
    Equiv { of: String },
    OrderRefl { r#type: String },
    OrderZero { r#type: String, extra: String },
    OrderFactor { left: String, right: String, alpha: String, beta: String },
    OrderTrans { first: String, second: String },
    OrderSum { of: String, r#type: String },
    OrderScale { of: String, scalar: String },
    Rewrite { rule: String, from: String, to: String },
    InScale { of: String, scalar: String },
    InSum { of: String, term: String },
    InFun { of: String, arg: String },
    InArg { of: String, fun: String },
    Keeps { before: String, step: String, after: String },
    Refines { before: String, step: String, after: String, again: String, order: String },
    Then { first: String, second: String },
}

/// Reads a file into owned structs, and gives the number of steps. They are not even freed.
pub fn decode(path: &str) -> usize {
    let text = std::fs::read_to_string(path).unwrap();
    let ron =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let certificate: Certificate = if path.ends_with("json") {
        serde_json::from_str(&text).unwrap()
    } else {
        ron.from_str(&text).unwrap()
    };
    std::mem::ManuallyDrop::new(certificate).steps.len()
}

/// Saturates a sum under commutativity and associativity, as is needed to tell it from another.
/// Gives the number of nodes, unless ten seconds were not enough.
pub fn saturate(summands: &[String]) -> Option<usize> {
    let rules = [
        rewrite!("commute"; "(+ ?a ?b)" => "(+ ?b ?a)"),
        rewrite!("associate"; "(+ ?a (+ ?b ?c))" => "(+ (+ ?a ?b) ?c)"),
    ];
    let sum: RecExpr<SymbolLang> = summands
        .iter()
        .cloned()
        .reduce(|sum, next| format!("(+ {sum} {next})"))
        .unwrap()
        .parse()
        .unwrap();
    let runner = Runner::<_, ()>::default()
        .with_scheduler(egg::SimpleScheduler)
        .with_node_limit(usize::MAX)
        .with_iter_limit(usize::MAX);
    let runner = runner
        .with_time_limit(Duration::from_secs(10))
        .with_expr(&sum)
        .run(&rules);
    matches!(runner.stop_reason, Some(egg::StopReason::Saturated))
        .then(|| runner.egraph.total_size())
}
