//! Valid certificates, damaged one field at a time.
//!
//! Every step states its conclusion and no quantifier is vacuous, so it is known without a kernel
//! which changes alter the meaning: a new variable in any expression does, and parentheses do not.

use crate::common::{check_text, open, source};
use fastrand::Rng;
use lvec::{Encoding, Verdict};
use serde_json::{Value, json};

fn certificates() -> Vec<Value> {
    let mut options = lvec::AuditOptions::default();
    options.strong = true;
    let text = r"assume f : A -> A; assume a : A; assume b : B; let id = \x. x;
        let under = \(y: A). f (2 * y + 0 @y) + (1 * f) a + 0 @b;
        let twice = 2 * id + 3 * (id : A -> A);";
    let audits = [source(text), open("examples/symbolic-matrix.lvec")]
        .map(|input| lvec::audit(&input, &options).unwrap().certificate);
    let ordering = lvec::order(
        "3 * forall X. X -> 2 * Bool",
        "3 * forall X. X -> Bool + True + 0 * C",
        &Default::default(),
    )
    .unwrap()
    .certificate;
    audits
        .into_iter()
        .chain([ordering])
        .map(|certificate| serde_json::from_str(&certificate.encode(Encoding::Json)).unwrap())
        .collect()
}

/// The JSON pointer of each string under a value.
fn strings(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::String(_) => vec![path],
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| strings(item, format!("{path}/{index}")))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(name, field)| strings(field, format!("{path}/{name}")))
            .collect(),
        _ => Vec::new(),
    }
}

/// New texts for a field, each with whether the meaning stays.
fn variations(certificate: &Value, path: &str, text: &str) -> Vec<(String, bool)> {
    let parts: Vec<_> = path.split('/').collect();
    let expression = |changed: String| vec![(changed, false), (format!("( {text})"), true)];
    match parts[3..] {
        ["id"] => vec![("renamed".to_owned(), false)],
        ["name"] => vec![("renamed".to_owned(), true)],
        ["shows"] => vec![
            (format!("{text} + 0·Alien"), false),
            (format!(" {text} "), true),
        ],
        ["by", "Rewrite", "rule"] => vec![(if text == "B" { "E4" } else { "B" }.to_owned(), false)],
        ["by", _, "type" | "extra"] | ["by", _, "types", _] | ["by", _, "with", _, "1", _] => {
            expression(format!("Alien -> ({text})"))
        }
        ["by", _, "scalar" | "alpha" | "beta"] | ["by", _, "with", _, "0"] => {
            expression(format!("({text}) + 1"))
        }
        ["by", _, "from" | "to" | "term"] | ["by", "InFun", "arg"] | ["by", "InArg", "fun"] => {
            expression(format!("({text}) alien"))
        }
        ["by", _, "vars", _] => vec![("Alien".to_owned(), false)],
        ["by", "Ax", "var"] => vec![("alien".to_owned(), false)],
        ["by", "InLambda", "var"] => vec![("%alien".to_owned(), false)],
        ["by", rule, "var"] => {
            // Renaming a binder matters exactly if the premise assumes its variable.
            let of = &certificate["steps"][parts[2].parse::<usize>().unwrap()]["by"][rule]["of"];
            let premise = certificate["steps"]
                .as_array()
                .unwrap()
                .iter()
                .find(|step| step["id"] == *of)
                .unwrap();
            let (context, _) = premise["shows"].as_str().unwrap().split_once('⊢').unwrap();
            vec![(
                "alien".to_owned(),
                !context
                    .split(", ")
                    .any(|assumption| assumption.starts_with(&format!("{text}:"))),
            )]
        }
        _ => [
            "alien typing",
            "alien ordering",
            "alien reduction",
            "no such step",
        ]
        .map(|id| (id.to_owned(), false))
        .into(),
    }
}

#[test]
fn a_change_is_refused_exactly_if_it_alters_the_meaning() {
    let mut rng = Rng::with_seed(10);
    let mut refused = 0;
    for mut certificate in certificates() {
        let aliens = [
            json!({"id": "alien typing", "by": {"Ax": {"var": "alien", "type": "Alien"}}}),
            json!({"id": "alien ordering", "by": {"OrderRefl": {"type": "Alien"}}}),
            json!({"id": "alien reduction", "by": {"Rewrite": {"rule": "E2", "from": "1 * alien", "to": "alien"}}}),
        ];
        certificate["steps"]
            .as_array_mut()
            .unwrap()
            .splice(..0, aliens);
        let mut paths = [
            strings(&certificate["steps"], "/steps".to_owned()),
            strings(&certificate["claims"], "/claims".to_owned()),
        ]
        .concat();
        paths.retain(|path| {
            !["/steps/0/", "/steps/1/", "/steps/2/"]
                .iter()
                .any(|alien| path.starts_with(alien))
        });
        rng.shuffle(&mut paths);
        for path in paths.iter().take(250) {
            for (text, harmless) in variations(
                &certificate,
                path,
                certificate.pointer(path).unwrap().as_str().unwrap(),
            ) {
                let mut damaged = certificate.clone();
                *damaged.pointer_mut(path).unwrap() = json!(text);
                let verdict = check_text(&damaged.to_string())
                    .err()
                    .map(|error| error.verdict());
                assert_eq!(
                    verdict,
                    (!harmless).then_some(Verdict::Invalid),
                    "{path} = {text}"
                );
                refused += usize::from(!harmless);
            }
        }
    }
    assert!(refused > 800, "{refused}");
}
