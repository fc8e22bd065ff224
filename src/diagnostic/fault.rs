//! A fault as data: its severity, reason, place and hints.

use super::reason::Reason;
use super::visible::{file_name, printable, shortened};
use super::witness::Witness;
use crate::trusted::limits::Exceeded;
use crate::trusted::names::Span;
use std::fmt;
use std::ops::Range;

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

/// Whether a fault ends its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The text has a meaning, though hardly the one intended.
    Warning,
    /// The job fails with this verdict.
    Error(Verdict),
}

/// A line under the headline.
#[derive(Clone, Debug)]
pub enum Remark {
    Detail(String),
    Hint(String),
}

/// A change to the text that would mend a fault.
#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self {
            span,
            text: text.into(),
        }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::new(offset, offset), text)
    }
}

/// A part of one line, safe to show, and the bytes of it that are at fault.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    pub marked: Range<usize>,
}

/// How many characters are shown on each side of a place.
pub const MARGIN: usize = 60;

impl Excerpt {
    pub fn of(text: &str, span: Span) -> Self {
        let show = |part: &str| printable(&part.replace(char::is_whitespace, " ")).into_owned();
        let on_line = |c: &char| *c != '\n';
        let before: String = text[..span.start]
            .chars()
            .rev()
            .take_while(on_line)
            .take(MARGIN + 1)
            .collect();
        let mut shown = show(
            shortened(&before, MARGIN)
                .chars()
                .rev()
                .collect::<String>()
                .trim_start(),
        );
        let [marked, after] = [&text[span.start..span.end], &text[span.end..]].map(|part| {
            part.chars()
                .take_while(on_line)
                .take(MARGIN + 1)
                .collect::<String>()
        });
        let start = shown.len();
        let cut = marked.len() < span.end - span.start;
        shown += &show(&shortened(&marked, MARGIN));
        let end = shown.len();
        Self {
            text: if cut {
                shown
            } else {
                shown + &show(&shortened(&after, MARGIN))
            },
            marked: start..end,
        }
    }
}

/// An error or a warning. Displaying it gives its place, the line at fault and any hints.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(super) Box<Parts>);

#[derive(Clone, Debug)]
pub struct Parts {
    pub severity: Severity,
    pub reason: Reason,
    pub headline: String,
    pub remarks: Vec<Remark>,
    pub subject: Option<String>,
    pub span: Option<Span>,
    pub edits: Vec<Edit>,
    pub place: Place,
    /// Whether it lies in another file than the one being checked.
    pub elsewhere: bool,
    /// The word shown in place of the verdict.
    pub label: Option<&'static str>,
    /// Whether it shows that what a search did not find does not exist.
    #[cfg_attr(not(feature = "builder"), allow(dead_code))]
    pub is_proved: bool,
    pub witness: Option<Witness>,
}

/// What the text says of a span and its edits.
#[derive(Clone, Debug, Default)]
pub struct Place {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub excerpt: Option<Excerpt>,
    /// The lines that the edits touch, as they would be afterwards.
    pub corrected: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, reason: Reason, headline: impl AsRef<str>) -> Self {
        let headline = printable(headline.as_ref()).into_owned();
        Self(Box::new(Parts {
            severity,
            reason,
            headline,
            remarks: Default::default(),
            subject: Default::default(),
            span: Default::default(),
            edits: Default::default(),
            place: Default::default(),
            elsewhere: Default::default(),
            label: Default::default(),
            is_proved: Default::default(),
            witness: None,
        }))
    }

    pub(crate) fn invalid(reason: Reason, headline: impl AsRef<str>) -> Self {
        Self::new(Severity::Error(Verdict::Invalid), reason, headline)
    }

    pub(crate) fn unreadable(reason: Reason, headline: impl AsRef<str>) -> Self {
        Self::new(Severity::Error(Verdict::Unreadable), reason, headline)
    }

    pub(crate) fn limit(reason: Reason, headline: impl AsRef<str>) -> Self {
        Self::new(Severity::Error(Verdict::Limit), reason, headline)
    }

    pub(crate) fn warning(reason: Reason, headline: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, reason, headline)
    }

    /// Puts some words before the headline.
    pub(crate) fn prefixed(mut self, context: impl AsRef<str>) -> Self {
        self.0.headline = format!("{}: {}", printable(context.as_ref()), self.0.headline);
        self
    }

    pub(crate) fn remarks(mut self, remarks: impl IntoIterator<Item = Remark>) -> Self {
        self.0
            .remarks
            .extend(remarks.into_iter().map(|remark| match remark {
                Remark::Detail(text) => Remark::Detail(printable(&text).into_owned()),
                Remark::Hint(text) => Remark::Hint(printable(&text).into_owned()),
            }));
        self
    }

    pub(crate) fn detail(self, text: impl Into<String>) -> Self {
        self.remarks([Remark::Detail(text.into())])
    }

    pub(crate) fn hint(self, text: impl Into<String>) -> Self {
        self.remarks([Remark::Hint(text.into())])
    }

    pub(crate) fn hints_from(self, hints: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.remarks(hints.into_iter().map(|hint| Remark::Hint(hint.into())))
    }

    /// Puts another fault under this one's headline.
    pub(crate) fn caused_by(self, cause: &Self) -> Self {
        self.detail(cause.origin() + &cause.0.headline)
            .remarks(cause.0.remarks.iter().cloned())
    }

    /// Sets the span, which [`Input::place`](super::Input::place) turns into a line and a column.
    pub(crate) fn spanning(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    pub(crate) fn mended_by(mut self, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.0.edits.extend(edits);
        self
    }

    /// Shows a text that is no line of the file, such as a string that was decoded from it.
    pub(crate) fn quoting(mut self, text: &str, span: Span) -> Self {
        self.0.place.excerpt = Some(Excerpt::of(text, span));
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.place.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn on_line(mut self, line: Option<usize>, column: Option<usize>) -> Self {
        self.0.place.line = line;
        self.0.place.column = column;
        self
    }

    pub(crate) fn because(mut self, reason: Reason) -> Self {
        self.0.reason = reason;
        self
    }

    #[cfg(feature = "builder")]
    pub(crate) fn labelled(mut self, label: &'static str, severity: Severity) -> Self {
        self.0.label = Some(label);
        self.0.severity = severity;
        self
    }

    #[cfg(feature = "builder")]
    pub(crate) fn proved(mut self) -> Self {
        self.0.is_proved = true;
        self
    }

    #[cfg(feature = "builder")]
    pub(crate) fn is_proved(&self) -> bool {
        self.0.is_proved
    }

    #[cfg(feature = "builder")]
    pub(crate) fn witnessed_by(mut self, witness: Witness) -> Self {
        self.0.witness = Some(witness);
        self.detail(format!("witness: {}", witness.keyword()))
    }

    /// What shows a step outside our calculus to be wrong: `clash`, `shape`, `countermodel` or `chosen`.
    pub fn witness(&self) -> Option<&'static str> {
        self.0.witness.map(Witness::keyword)
    }

    pub(crate) fn elsewhere(mut self) -> Self {
        self.0.elsewhere = true;
        self
    }

    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.0.subject = Some(subject.to_owned());
        self
    }

    pub(crate) fn at_least(mut self, verdict: Verdict) -> Self {
        self.0.severity = self.0.severity.max(Severity::Error(verdict));
        self
    }

    /// Whether this is an error, and with which verdict.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// A stable keyword for the cause, such as `free-in-context`. Later releases may add more.
    pub fn reason(&self) -> &'static str {
        self.0.reason.keyword()
    }

    pub(crate) fn kind(&self) -> Reason {
        self.0.reason
    }

    #[cfg(feature = "builder")]
    pub(crate) fn headline(&self) -> &str {
        &self.0.headline
    }

    /// The part of its line that is shown, cut before and after the bytes at fault.
    #[cfg(feature = "builder")]
    pub(crate) fn excerpt(&self) -> Option<[&str; 3]> {
        let Excerpt { text, marked } = self.0.place.excerpt.as_ref()?;
        Some([
            &text[..marked.start],
            &text[marked.clone()],
            &text[marked.end..],
        ])
    }

    /// The explanation with its hints, without the file and the line.
    pub fn message(&self) -> String {
        let lines: Vec<_> = [self.0.headline.clone()]
            .into_iter()
            .chain(self.lines_below())
            .collect();
        lines.join("\n  ")
    }

    pub(super) fn lines_below(&self) -> impl Iterator<Item = String> {
        let remarks = self.0.remarks.iter().map(|remark| match remark {
            Remark::Detail(text) => text.clone(),
            Remark::Hint(text) => format!("hint: {text}"),
        });
        remarks.chain(
            self.0
                .place
                .corrected
                .iter()
                .map(|line| format!("write: {line}")),
        )
    }

    /// What to do about it.
    pub fn hints(&self) -> impl Iterator<Item = &str> {
        self.0.remarks.iter().filter_map(|remark| {
            if let Remark::Hint(text) = remark {
                Some(&**text)
            } else {
                None
            }
        })
    }

    /// The bytes at fault in [`Input::text`](super::Input::text), and what to put there instead.
    pub fn edits(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.0
            .edits
            .iter()
            .map(|edit| (edit.span.start..edit.span.end, &*edit.text))
    }

    /// The name of the input that holds the fault.
    pub fn file(&self) -> Option<&str> {
        self.0.place.file.as_deref()
    }

    /// The bytes at fault in [`Input::text`](super::Input::text).
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.map(|span| span.start..span.end)
    }

    /// The line of the fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.line
    }

    /// The column of the fault, counting characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.column
    }
}

impl From<Exceeded> for Diagnostic {
    fn from(exceeded: Exceeded) -> Self {
        let reason = match exceeded {
            Exceeded::FileSize(_) => Reason::FileSize,
            Exceeded::Depth(_) => Reason::Depth,
            Exceeded::NumberBits(_) => Reason::NumberBits,
            Exceeded::Work(_) => Reason::Work,
            Exceeded::Cancelled => Reason::Cancelled,
        };
        Self::limit(reason, exceeded.to_string())
    }
}

impl Diagnostic {
    /// `file:line:column: `, as far as they are known.
    pub(super) fn origin(&self) -> String {
        let place = &self.0.place;
        let numbers: String = place
            .line
            .iter()
            .chain(&place.column)
            .map(|number| format!("{number}:"))
            .collect();
        place.file.as_ref().map_or(String::new(), |file| {
            format!("{}:{numbers} ", file_name(file))
        })
    }
}
