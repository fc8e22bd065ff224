//! Runs the cases in `tests/cases/`, each a few lines of bash in a folder of its own.
//!
//! A case holds if its exit code is `exit` (0 by default, or one of a list), and its output matches
//! each expression of `says` and none of `never`, and `check --json` reports its `trees`.
//! `has_type TYPE ARGS…` runs `lvec derive ARGS…`
//! and compares the last type with `TYPE`, up to `≡`.
#![cfg(all(feature = "builder", feature = "cli", target_os = "linux"))]

use regex::RegexBuilder;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

const HAS_TYPE: &str = r#"has_type() { local wanted=$1 found; shift; found=$(lvec derive "$@") || return; echo "$found"
found=${found##*$'\n'}; lvec equiv --symbols a,b -- "${found#* : }" "$wanted"; }
"#;

#[derive(Deserialize)]
struct Table {
    #[serde(default)]
    files: BTreeMap<String, String>,
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Exit {
    One(i32),
    Any(Vec<i32>),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    run: String,
    files: BTreeMap<String, String>,
    exit: Option<Exit>,
    says: Vec<String>,
    never: Vec<String>,
    trees: Option<Vec<String>>,
}

/// The status of each derivation in the lines of JSON, and for a wrong one the line of its first fault.
fn trees(output: &str) -> Vec<String> {
    let rows = output
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let status = |tree: serde_json::Value| match tree["status"].as_str().unwrap() {
        "wrong" => format!("wrong {}", tree["faults"][0]["line"]),
        other => other.to_owned(),
    };
    rows.flat_map(|row| row["derivations"].as_array().cloned().unwrap_or_default())
        .map(status)
        .collect()
}

fn failure(case: &Case, common: &BTreeMap<String, String>) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in common.iter().chain(&case.files) {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_lvec")).parent().unwrap();
    let mut command = Command::new("bash");
    command
        .args(["-c", &format!("{HAS_TYPE}{}", case.run)])
        .current_dir(&folder)
        .stdin(Stdio::null());
    let output = command
        .env(
            "PATH",
            format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()),
        )
        .output()
        .unwrap();
    let shown =
        String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    let has = |pattern: &str| {
        RegexBuilder::new(pattern)
            .multi_line(true)
            .build()
            .unwrap()
            .is_match(&shown)
    };
    let code = output.status.code().unwrap_or(-1);
    let holds = match case.exit.as_ref().unwrap_or(&Exit::One(0)) {
        Exit::One(wanted) => code == *wanted,
        Exit::Any(wanted) => wanted.contains(&code),
    };
    let holds = holds
        && case
            .trees
            .as_ref()
            .is_none_or(|wanted| *wanted == trees(&shown))
        && case.says.iter().all(|it| has(it))
        && !case.never.iter().any(|it| has(it))
        && !has("panicked|bug in lvec");
    (!holds).then(|| format!("{}: exit {code}\n{shown}", case.name))
}

fn hold(text: &str) {
    let table: Table = toml::from_str(text).unwrap();
    let failures: Vec<_> = table
        .case
        .iter()
        .filter_map(|case| failure(case, &table.files))
        .collect();
    assert!(
        failures.is_empty() && !table.case.is_empty(),
        "{}",
        failures.join("\n")
    );
}

#[test]
fn faults() {
    hold(include_str!("cases/faults.toml"));
}

#[test]
fn written() {
    hold(include_str!("cases/written.toml"));
}

#[test]
fn circuits() {
    hold(include_str!("cases/circuits.toml"));
}

#[test]
fn trust() {
    hold(include_str!("cases/trust.toml"));
}

#[test]
fn documents() {
    hold(include_str!("cases/documents.toml"));
}

#[test]
fn systems() {
    hold(include_str!("cases/systems.toml"));
}

#[test]
fn rules() {
    hold(include_str!("cases/rules.toml"));
}

#[test]
fn calculus() {
    hold(include_str!("cases/calculus.toml"));
}

#[test]
fn reports() {
    hold(include_str!("cases/reports.toml"));
}

#[test]
fn compare() {
    hold(include_str!("cases/compare.toml"));
}
