//! `check --report` and `--sarif`, which need all the outcomes before they write.

use crate::outcome::Outcome;
use crate::output::{Destination, cannot_write};
use crate::terminal::{self, Failure};
use lvec::{CheckReport, Diagnostic, Error};
use std::path::{Path, PathBuf};

pub struct Gathering {
    report: CheckReport,
    page: Option<Destination>,
    prints_sarif: bool,
}

impl Gathering {
    pub fn new(page: Option<&Path>, prints_sarif: bool) -> Result<Self, Failure> {
        // `check --report a.tex b.tex` is a slip that would cost a document.
        if let Some(path) = page.filter(|path| !terminal::has_extension(path, &["html", "htm"])) {
            return Err(cannot_write(
                path,
                "the report is a page, whose name ends in .html",
            ));
        }
        Ok(Self {
            report: CheckReport::default(),
            page: Destination::open(page)?,
            prints_sarif,
        })
    }

    pub fn add(&mut self, path: &Path, outcome: &Result<Outcome, Error>) {
        match outcome {
            _ if self.page.is_none() && !self.prints_sarif => {}
            Ok(Outcome::Certificate(checked)) => self.report.add_certificate(checked),
            Ok(Outcome::Derivations(judged)) => self.report.add(judged.clone()),
            Ok(Outcome::Documents(all)) => self.report.add_folder(all.clone()),
            Err(error) => self.report.add_error(&path.to_string_lossy(), error),
        }
    }

    pub fn add_warnings(&mut self, warnings: Vec<Diagnostic>) {
        self.report.add_warnings(warnings);
    }

    /// `read` lists the files that must not be written over.
    pub fn finish(self, read: &[PathBuf]) -> Result<(), Failure> {
        if self.prints_sarif {
            terminal::print(&(self.report.to_sarif() + "\n"))?;
        }
        self.page
            .map_or(Ok(()), |page| page.write(&self.report.to_html(), read))
    }
}
