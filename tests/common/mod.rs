//! Helpers shared by the integration tests.

#![cfg_attr(not(feature = "builder"), allow(dead_code))]

#[cfg(all(feature = "builder", feature = "cli"))]
pub mod client;

use lvec::{Checked, Error, Input, Limits};
use std::path::{Path, PathBuf};

pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .collect();
    files.sort();
    files
}

pub fn open(path: impl AsRef<Path>) -> Input {
    Input::open(path, &Limits::default()).unwrap()
}

pub fn check_file(path: impl AsRef<Path>) -> Result<Checked, Error> {
    lvec::check(&open(path), &Limits::default())
}

pub fn check_text(text: &str) -> Result<Checked, Error> {
    lvec::check(&Input::new("test.ron", text), &Limits::default())
}

/// A certificate whose steps are named 1, 2, …, each written as `Rule(…)` or `Rule(…), shows: "…"`,
/// and whose one claim is about the last. Backticks stand for double quotes.
pub fn certificate(header: &str, steps: &[&str], claim: &str) -> String {
    let written: String = steps
        .iter()
        .zip(1..)
        .map(|(step, id)| format!("(id: `{id}`, by: {step}),\n"))
        .collect();
    let claims = format!(
        "[(name: `claim`, step: `{}`, shows: `{claim}`)]",
        steps.len()
    );
    format!("Certificate(format: 1, {header} steps: [\n{written}], claims: {claims})")
        .replace('`', "\"")
}

/// The kernel's answer to `left ≡ right`.
pub fn kernel_equates(header: &str, left: &str, right: &str) -> Result<Checked, Error> {
    check_text(&certificate(
        header,
        &[&format!("Module(left: `{left}`, right: `{right}`)")],
        &format!("{left} == {right}"),
    ))
}

pub fn source(text: &str) -> Input {
    Input::new("test.lvec", text)
}

#[cfg(feature = "builder")]
pub fn derive(text: &str) -> Result<lvec::Derived, Error> {
    lvec::derive(&source(text), &Default::default())
}

/// Writes a built certificate out, and checks it as a stranger's.
#[cfg(feature = "builder")]
pub fn recheck(certificate: &lvec::Certificate) -> Checked {
    check_text(&certificate.encode(lvec::Encoding::Ron)).unwrap_or_else(|error| panic!("{error}"))
}
