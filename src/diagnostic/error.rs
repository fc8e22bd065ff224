//! The one error type of the library.

use super::fault::{Diagnostic, Severity, Verdict};
use super::visible::to_json;
use crate::trusted::limits::Exceeded;
use std::fmt;

/// Why a job failed. Displaying it gives the place and the message, safe to show on a terminal.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    first: Diagnostic,
    message: String,
    others: Vec<Error>,
    partial: String,
}

impl Error {
    /// The first of the gravest of some errors, carrying the rest.
    pub(crate) fn joined(mut errors: Vec<Diagnostic>) -> Option<Self> {
        let gravest = errors.iter().map(Diagnostic::severity).max()?;
        let mut error = Self::from(
            errors.remove(
                errors
                    .iter()
                    .position(|error| error.severity() == gravest)?,
            ),
        );
        error.0.others.extend(errors.into_iter().map(Self::from));
        Some(error)
    }

    #[cfg(feature = "builder")]
    pub(crate) fn after(mut self, partial: String) -> Self {
        self.0.partial = partial;
        self
    }

    /// Changes this error and the others.
    pub(crate) fn map(mut self, change: &impl Fn(Diagnostic) -> Diagnostic) -> Self {
        self.0.first = change(self.0.first);
        self.0.others = self
            .0
            .others
            .into_iter()
            .map(|other| other.map(change))
            .collect();
        self
    }

    /// The fault itself, with its place and hints.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.first
    }

    /// The further errors of the same job, such as the other definitions that failed.
    pub fn others(&self) -> &[Error] {
        &self.0.others
    }

    /// The report on the part of the job that did succeed. It is often empty.
    pub fn partial(&self) -> &str {
        &self.0.partial
    }

    /// Whether the answer is no, the input is unreadable, or a limit was reached.
    pub fn verdict(&self) -> Verdict {
        match self.0.first.severity() {
            Severity::Error(verdict) => verdict,
            Severity::Warning => Verdict::Invalid,
        }
    }

    /// A stable keyword for the cause, such as `free-in-context`. Later releases may add more.
    pub fn reason(&self) -> &str {
        self.0.first.reason()
    }

    /// The explanation, without the file and line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The step id, claim, abbreviation or definition at fault, exactly as the file has it.
    pub fn at(&self) -> Option<&str> {
        self.0.first.0.subject.as_deref()
    }

    /// The line of the fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.first.line()
    }

    /// The line that `lvec check --json` prints when checking `file` ends in this error.
    ///
    /// A fault in another file has no `line`, and its message starts with its place.
    pub fn to_json(&self, file: &str) -> String {
        #[derive(serde::Serialize)]
        struct Line<'l> {
            file: &'l str,
            verdict: String,
            at: Option<&'l str>,
            line: Option<usize>,
            reason: &'l str,
            message: String,
        }
        let (line, message) = match self.0.first.0.elsewhere {
            false => (self.line(), self.message().to_owned()),
            true => (None, self.0.first.origin() + self.message()),
        };
        let verdict = self.verdict().to_string();
        to_json(&Line {
            file,
            verdict,
            at: self.at(),
            line,
            reason: self.reason(),
            message,
        })
    }
}

impl From<Diagnostic> for Error {
    fn from(first: Diagnostic) -> Self {
        Self(Box::new(Details {
            message: first.message(),
            first,
            others: Default::default(),
            partial: Default::default(),
        }))
    }
}

impl From<Exceeded> for Error {
    fn from(exceeded: Exceeded) -> Self {
        Diagnostic::from(exceeded).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.first)?;
        self.0
            .others
            .iter()
            .try_for_each(|other| write!(f, "\n\n{other}"))
    }
}

impl std::error::Error for Error {}
