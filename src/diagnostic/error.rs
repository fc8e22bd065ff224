//! The one error type of the library.

use crate::diagnostic::{printable, to_json};
use crate::trusted::limits::Exceeded;
use std::fmt;

/// How a job failed. Each verdict has its own exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// The input was read and the answer is no. Exit code 1.
    Invalid,
    /// The input or the request could not be understood. Exit code 2.
    Unreadable,
    /// A limit was reached and nothing is decided. Exit code 3.
    Limit,
}

impl Verdict {
    /// The exit code of the `lvec` command for this verdict.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Invalid => 1,
            Self::Unreadable => 2,
            Self::Limit => 3,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid => "invalid",
            Self::Unreadable => "unreadable",
            Self::Limit => "limit",
        })
    }
}

/// Why a job failed. Displaying it gives the place and the message, safe to show on a terminal.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    verdict: Verdict,
    reason: &'static str,
    message: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    at: Option<String>,
    others: Vec<Error>,
    partial: String,
}

impl Error {
    pub(crate) fn new(verdict: Verdict, reason: &'static str, message: impl AsRef<str>) -> Self {
        let (file, line, column, at, others, partial) = Default::default();
        let details =
            Details { verdict, reason, message: String::new(), file, line, column, at, others, partial };
        Self(Box::new(details)).with_message(message)
    }

    pub(crate) fn with_message(mut self, message: impl AsRef<str>) -> Self {
        self.0.message = message.as_ref().split('\n').map(printable).collect::<Vec<_>>().join("\n");
        self
    }

    pub(crate) fn unreadable(reason: &'static str, message: impl AsRef<str>) -> Self {
        Self::new(Verdict::Unreadable, reason, message)
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| printable(file).into_owned());
        self
    }

    pub(crate) fn on_line(mut self, line: Option<usize>, column: Option<usize>) -> Self {
        (self.0.line, self.0.column) = (line, column);
        self
    }

    pub(crate) fn about(mut self, item: &str) -> Self {
        self.0.at = Some(item.to_owned());
        self
    }

    /// The first of some errors, carrying the rest.
    #[cfg(feature = "builder")]
    pub(crate) fn joined(errors: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut errors = errors.into_iter();
        let mut first = errors.next()?;
        first.0.others.extend(errors);
        Some(first)
    }

    #[cfg(feature = "builder")]
    pub(crate) fn after(mut self, partial: String) -> Self {
        self.0.partial = partial;
        self
    }

    #[cfg(feature = "builder")]
    pub(crate) fn at_least(mut self, verdict: Verdict) -> Self {
        self.0.verdict = self.0.verdict.max(verdict);
        self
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
        self.0.verdict
    }

    /// A stable keyword for the cause, such as `free-in-context`. Later releases may add more.
    pub fn reason(&self) -> &str {
        self.0.reason
    }

    /// The explanation, without the file and line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The step id, claim, abbreviation or definition at fault, exactly as the file has it.
    pub fn at(&self) -> Option<&str> {
        self.0.at.as_deref()
    }

    /// The line that `lvec check --json` prints when checking `file` ends in this error.
    pub fn to_json(&self, file: &str) -> String {
        #[derive(serde::Serialize)]
        struct Line<'l> {
            file: &'l str,
            verdict: String,
            at: Option<&'l str>,
            line: Option<usize>,
            reason: &'l str,
            message: &'l str,
        }
        let (verdict, line) = (self.verdict().to_string(), self.line());
        to_json(&Line { file, verdict, at: self.at(), line, reason: self.reason(), message: self.message() })
    }

    /// The line of the fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl From<Exceeded> for Error {
    fn from(exceeded: Exceeded) -> Self {
        let reason = match exceeded {
            Exceeded::FileSize(_) => "file-size",
            Exceeded::Depth(_) => "depth",
            Exceeded::NumberBits(_) => "number-bits",
            Exceeded::Work(_) => "work",
            Exceeded::Cancelled => "cancelled",
        };
        Self::new(Verdict::Limit, reason, exceeded.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}:")?;
            self.0.line.iter().chain(&self.0.column).try_for_each(|number| write!(f, "{number}:"))?;
            write!(f, " ")?;
        }
        write!(f, "{}: {}", self.0.verdict, self.0.message)?;
        self.0.others.iter().try_for_each(|other| write!(f, "\n\n{other}"))
    }
}

impl std::error::Error for Error {}
