//! A report in the Static Analysis Results Interchange Format, version 2.1.0.

use crate::api::judged::Judged;
use crate::diagnostic::{Diagnostic, Status};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::{Component, Path};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// A code host matches a path against its own, so `./` and `a/../` are taken out.
fn uri(file: &str) -> String {
    let mut segments: Vec<String> = Vec::new();
    for component in Path::new(file).components() {
        match component {
            Component::CurDir | Component::RootDir => {}
            Component::ParentDir if segments.last().is_some_and(|last| last != "..") => {
                _ = segments.pop()
            }
            Component::Prefix(drive) => {
                segments.push(drive.as_os_str().to_string_lossy().into_owned())
            }
            other => segments.push(
                utf8_percent_encode(&other.as_os_str().to_string_lossy(), ESCAPED).to_string(),
            ),
        }
    }
    match (Path::new(file).has_root(), segments.join("/")) {
        (true, path) => format!("file:///{path}"),
        (false, path) if path.is_empty() => ".".to_owned(),
        (false, path) => path,
    }
}

/// A fault, and how grave it is.
struct Finding<'r> {
    fault: &'r Diagnostic,
    level: &'static str,
    /// That of its tree.
    status: Option<Status>,
    /// The file to blame, if the fault names none.
    document: &'r str,
}

impl Finding<'_> {
    fn result(&self) -> Value {
        let Self { fault, level, .. } = self;
        // Code hosts show no result that has no line.
        let mut region = json!({ "startLine": fault.line().unwrap_or(1) });
        if let Some(column) = fault.column() {
            region["startColumn"] = column.into();
        }
        let status = self
            .status
            .map_or(String::new(), |status| format!("{status}: "));
        // In SARIF a brace starts a placeholder, and a bracket a link.
        let text = (status + &fault.message())
            .replace('{', "{{")
            .replace('}', "}}")
            .replace("](", "] (");
        let place = json!({ "artifactLocation": { "uri": uri(fault.file().unwrap_or(self.document)) }, "region": region });
        json!({
            "ruleId": fault.reason(),
            "level": level,
            "message": { "text": text },
            "locations": [{ "physicalLocation": place }],
        })
    }
}

fn findings(judged: &Judged) -> impl Iterator<Item = Finding<'_>> {
    let document = &judged.file;
    let trees = judged
        .derivations
        .iter()
        .filter(|it| !it.is_wrong_on_purpose());
    let of_trees = trees.flat_map(move |tree| {
        let level = match tree.status {
            Status::Wrong => "error",
            _ if judged.allowed.covers(tree) => "note",
            _ => "warning",
        };
        let status = Some(tree.status);
        tree.faults.iter().map(move |fault| Finding {
            fault,
            level,
            status,
            document,
        })
    });
    let of_files = judged.faults.iter();
    of_trees.chain(of_files.map(|fault| Finding {
        fault,
        level: "error",
        status: None,
        document,
    }))
}

pub fn log(documents: &[Judged], warnings: &[Diagnostic]) -> Value {
    let warnings = warnings.iter().map(|fault| Finding {
        fault,
        level: "warning",
        status: None,
        document: "",
    });
    let all: Vec<Finding> = documents
        .iter()
        .flat_map(findings)
        .chain(warnings)
        .collect();
    let reasons: BTreeSet<&str> = all.iter().map(|it| it.fault.reason()).collect();
    let rule = |reason: &&str| json!({ "id": reason, "shortDescription": { "text": reason.replace('-', " ") } });
    let driver = json!({
        "name": "lvec",
        "semanticVersion": env!("CARGO_PKG_VERSION"),
        "rules": Vec::from_iter(reasons.iter().map(rule)),
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(all.iter().map(Finding::result)),
        }],
    })
}
