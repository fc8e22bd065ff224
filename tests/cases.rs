//! Each file under `tests/cases/` is a test of its own name: a few lines of bash in a fresh folder.
//!
//! A case holds if its exit code is `exit` (0 by default, or one of a list), its output matches each
//! expression of `says` and none of `never`, and `check --json` reports its `trees`. Where it runs
//! nothing but one command of lvec, the whole output is also a snapshot.
//! `has_type TYPE ARGS…` runs `lvec derive ARGS…` and compares the last type with `TYPE`, up to `≡`.

use dir_test::{Fixture, dir_test};
use regex::RegexBuilder;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

const HAS_TYPE: &str = r#"has_type() { local wanted=$1 found; shift; found=$(lvec derive "$@") || return; echo "$found"
found=${found##*$'\n'}; lvec equiv --symbols a,b -- "${found#* : }" "$wanted"; }
"#;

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

/// The exit code, and what is printed on both streams.
fn run(case: &Case) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in &case.files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_lvec")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-c", &format!("{HAS_TYPE}{}", case.run)])
        .current_dir(&folder)
        .stdin(Stdio::null())
        .env("PATH", path)
        .output()
        .unwrap();
    let shown = [output.stdout, output.stderr].concat();
    let code = output.status.code().unwrap_or(-1);
    (code, String::from_utf8_lossy(&shown).into_owned())
}

#[dir_test(dir: "$CARGO_MANIFEST_DIR/tests/cases", glob: "**/*.toml", loader: Path::new)]
fn case(fixture: Fixture<&Path>) {
    let path = *fixture.content();
    let case: Case = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let (code, shown) = run(&case);
    let report = format!("{}: exit {code}\n{shown}", case.name);
    let has = |pattern: &str| {
        let expression = RegexBuilder::new(pattern).multi_line(true).build();
        expression.unwrap().is_match(&shown)
    };
    match case.exit.unwrap_or(Exit::One(0)) {
        Exit::One(wanted) => assert_eq!(code, wanted, "{report}"),
        Exit::Any(wanted) => assert!(wanted.contains(&code), "{report}"),
    }
    if let Some(wanted) = case.trees {
        assert_eq!(trees(&shown), wanted, "{report}");
    }
    for pattern in &case.says {
        assert!(has(pattern), "{report}lacks {pattern}");
    }
    for pattern in case
        .never
        .iter()
        .map(String::as_str)
        .chain(["panicked|bug in lvec"])
    {
        assert!(!has(pattern), "{report}has {pattern}");
    }
    // What other programs print differs between machines.
    let is_one_command =
        case.run.starts_with("lvec ") && !case.run.trim().contains([';', '|', '&', '\n']);
    if is_one_command {
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let name = path.file_stem().unwrap().to_str().unwrap();
        settings.bind(|| insta::assert_snapshot!(name, report));
    }
}

/// Cargo does not notice a new file by itself.
#[test]
fn no_case_is_newer_than_this_program() {
    let files = walkdir::WalkDir::new("tests/cases").into_iter().flatten();
    let cases = files.filter(|file| file.path().extension().is_some_and(|it| it == "toml"));
    let program = std::env::current_exe().unwrap();
    let listing = Command::new(program).arg("--list").output().unwrap().stdout;
    let tests = String::from_utf8(listing)
        .unwrap()
        .matches("cases::case__")
        .count();
    assert_eq!(cases.count(), tests, "run `touch tests/cases.rs`");
}
