//! A report as the data that `report.js` draws.

use crate::api::judged::{Derivation, Judged};
use crate::diagnostic::{Diagnostic, printable};
use crate::session::Picture;
use serde::Serialize;
use std::borrow::Cow;

#[derive(Serialize)]
pub struct Data<'r> {
    verdict: String,
    counts: String,
    documents: Vec<Document<'r>>,
    warnings: Vec<Fault<'r>>,
}

#[derive(Serialize)]
struct Document<'r> {
    file: &'r str,
    verdict: String,
    setting: Option<Cow<'r, str>>,
    faults: Vec<Fault<'r>>,
    trees: Vec<Tree<'r>>,
    rules: Vec<Rule<'r>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Tree<'r> {
    name: Cow<'r, str>,
    file: &'r str,
    /// 0 for the claim of a certificate.
    line: usize,
    status: String,
    is_expected: bool,
    system: Option<&'r str>,
    shows: Option<Cow<'r, str>>,
    faults: Vec<Fault<'r>>,
    notes: Vec<Fault<'r>>,
    picture: Option<&'r Picture>,
}

#[derive(Serialize)]
struct Rule<'r> {
    name: Cow<'r, str>,
    file: &'r str,
    line: usize,
    shows: Cow<'r, str>,
    notes: Vec<Fault<'r>>,
}

#[derive(Serialize)]
struct Fault<'r> {
    file: Option<&'r str>,
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    excerpt: Option<[&'r str; 3]>,
}

fn faults(faults: &[Diagnostic]) -> Vec<Fault<'_>> {
    let fault = |it| Fault {
        file: Diagnostic::file(it),
        line: it.line(),
        column: it.column(),
        message: it.message(),
        excerpt: it.excerpt(),
    };
    faults.iter().map(fault).collect()
}

fn tree(derivation: &Derivation) -> Tree<'_> {
    Tree {
        name: printable(&derivation.name),
        file: &derivation.file,
        line: derivation.line,
        status: derivation.status.to_string(),
        is_expected: derivation.is_wrong_on_purpose(),
        system: derivation.system.as_deref(),
        shows: derivation.statement().map(Cow::Owned),
        faults: faults(&derivation.faults),
        notes: faults(&derivation.notes),
        picture: derivation.picture.as_ref(),
    }
}

fn document(judged: &Judged) -> Document<'_> {
    let rules = judged.rules.iter().map(|rule| Rule {
        name: printable(&rule.name),
        file: &rule.file,
        line: rule.line,
        shows: printable(&rule.shows),
        notes: faults(&rule.notes),
    });
    Document {
        file: &judged.file,
        verdict: judged.word(),
        setting: judged.setting.as_deref().map(printable),
        faults: faults(&judged.faults),
        trees: judged.derivations.iter().map(tree).collect(),
        rules: rules.collect(),
    }
}

pub fn data<'r>(documents: &'r [Judged], warnings: &'r [Diagnostic]) -> Data<'r> {
    let all = Judged::merged("", documents);
    Data {
        verdict: all.word(),
        counts: all.counts(),
        documents: documents.iter().map(document).collect(),
        warnings: faults(warnings),
    }
}
