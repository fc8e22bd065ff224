//! A text with its name, and the way from a span of it back to a line.

use super::decode::{self, Raw, decode, with_plain_line_ends, with_plain_spaces};
use super::error::Error;
use super::fault::{Diagnostic, Edit, Excerpt, MARGIN};
use super::reason::Reason;
use super::visible::{printable, shortened};
use crate::trusted::limits::{self, Exceeded, Limits};
use crate::trusted::names::Span;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// A certificate, a source file, a LaTeX document or a circuit. Its content says which. Clones share the text.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    text: Arc<Text>,
    path: Option<PathBuf>,
    content: Content,
}

#[derive(Debug)]
struct Text {
    whole: String,
    line_starts: OnceLock<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Certificate,
    Source,
    Circuit,
    Term,
    Latex,
}

/// What the first line of code says that a text is.
fn apparent_content<'t>(text: &'t str) -> Option<Content> {
    let after_comment = |text: &'t str| match text.get(..2)? {
        "//" => Some(
            text.trim_start_matches(|c| c != '\n' && c != '\r')
                .trim_start(),
        ),
        "/*" => Some(text.split_once("*/")?.1.trim_start()),
        _ => None,
    };
    let rest = std::iter::successors(Some(text.trim_start()), |text| after_comment(text)).last()?;
    if [
        "OPENQASM", "qreg", "creg", "include", "qubit", "bit[", "gate ",
    ]
    .iter()
    .any(|opener| rest.starts_with(opener))
    {
        return Some(Content::Circuit);
    }
    let mut lines = text.split(['\n', '\r']).map(str::trim_start);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with("//"))?;
    ["{", "(", "/*", "Certificate", "#!["]
        .iter()
        .any(|opener| first.starts_with(opener))
        .then_some(Content::Certificate)
}

fn has_extension(name: &str, wanted: &[&str]) -> bool {
    Path::new(name)
        .extension()
        .is_some_and(|own| wanted.iter().any(|wanted| own.eq_ignore_ascii_case(wanted)))
}

/// Whether the first word of a text starts a statement of a source file.
fn starts_as_source(text: &str) -> bool {
    let first = text
        .split(['\n', '\r'])
        .map(str::trim_start)
        .find(|line| !line.is_empty() && !line.starts_with("//"));
    let words: Vec<_> = first
        .unwrap_or_default()
        .split_whitespace()
        .take(1)
        .collect();
    let is_keyword = matches!(
        words[..],
        ["let"
            | "mat"
            | "type"
            | "assume"
            | "symbols"
            | "ring"
            | "import"
            | "proof"
            | "reduction"
            | "term"]
    );
    is_keyword && text.contains(';')
}

/// A certificate, a source or a circuit is that under any name, `.tex` too.
fn is_latex(name: &str, text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let after_bracket = start.strip_prefix(['{', '(']).map(str::trim_start);
    let is_other = match apparent_content(start) {
        Some(Content::Certificate) => after_bracket.is_none_or(|rest| {
            rest.starts_with(['"', '}'])
                || rest
                    .split(':')
                    .next()
                    .is_some_and(|key| key.len() < 12 && !key.contains('\\'))
        }),
        Some(_) => start.contains("qreg") || start.starts_with("OPENQASM"),
        None => starts_as_source(start) && !text.contains("\\begin{"),
    };
    let is_apparent = || {
        start.starts_with(['%', '\\'])
            || ["\\begin{", "\\documentclass"]
                .iter()
                .any(|mark| text.contains(mark))
    };
    match has_extension(name, &["tex", "ltx", "latex", "sty", "cls"]) {
        true => !is_other,
        false => {
            !is_other && !has_extension(name, &["lvec", "ron", "json", "qasm"]) && is_apparent()
        }
    }
}

impl Input {
    /// Text in memory. `name` stands for it in messages; imports start from the current folder.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let name: String = name.into();
        let mut text: String = text.into();
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        let apparent = apparent_content(&text);
        let extension = Path::new(&name).extension().unwrap_or_default();
        let content = match (extension.to_ascii_lowercase().to_str(), apparent) {
            (Some("lvec"), _) => Content::Source,
            _ if is_latex(&name, &text) => Content::Latex,
            (_, Some(content)) => content,
            (Some("qasm"), _) => Content::Circuit,
            (Some("ron" | "json"), _) => Content::Certificate,
            _ => Content::Source,
        };
        let tidy = if apparent == Some(Content::Certificate) && content != Content::Latex {
            with_plain_spaces
        } else {
            with_plain_line_ends
        };
        let text = Arc::new(Text {
            whole: tidy(text),
            line_starts: OnceLock::new(),
        });
        Self {
            name,
            text,
            path: None,
            content,
        }
    }

    /// One term, read under the prelude. As a claim it is named `it`.
    pub fn term(text: impl Into<String>) -> Self {
        Self {
            content: Content::Term,
            ..Self::new("term", text)
        }
    }

    /// The same text, as the file at `path`: its imports start from there.
    pub fn at(self, path: impl Into<PathBuf>) -> Self {
        Self {
            path: Some(path.into()),
            ..self
        }
    }

    /// Reads a file in UTF-8 or UTF-16. LaTeX may also be in the code page that it declares, or in Latin-1.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        if path.is_dir() {
            let message =
                "this is a folder; only `check` takes one, and it must hold a *.ron or *.json file";
            return Err(Diagnostic::unreadable(Reason::Io, message)
                .in_file(&name)
                .into());
        }
        let file = std::fs::File::open(path).map_err(|error| cannot_read(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Ok(Self::read_sized(name, file, size, limits)?.at(path))
    }

    /// Reads a stream in UTF-8 or UTF-16 to its end.
    pub fn read(
        name: impl Into<String>,
        stream: impl Read,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Ok(Self::read_sized(name.into(), stream, 0, limits)?)
    }

    fn read_sized(
        name: String,
        stream: impl Read,
        size: u64,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let too_large = || Diagnostic::from(Exceeded::FileSize(limits.file_size)).in_file(&name);
        if size > limits.file_size {
            return Err(too_large());
        }
        let mut stream = stream.take(limits.file_size.saturating_add(1));
        let text = match decode::read(&mut stream, size as usize)
            .map_err(|error| cannot_read(&name, &error))?
        {
            _ if stream.limit() == 0 => return Err(too_large()),
            Raw::Utf8(text) => text,
            Raw::Other(bytes) => decode(bytes, |lossy| is_latex(&name, lossy))
                .map_err(|error| error.in_file(&name))?,
        };
        Ok(Self::new(name, text))
    }

    /// The name that stands for this input in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with `\n` for each line end. Spans count its bytes.
    pub fn text(&self) -> &str {
        &self.text.whole
    }

    /// Whether this is a source file, a LaTeX document or a file of rules, which `check` judges line by line.
    pub fn holds_derivations(&self) -> bool {
        match self.content {
            Content::Source => {
                has_extension(&self.name, &["lvec", "rules"]) || starts_as_source(self.text())
            }
            content => content == Content::Latex,
        }
    }

    #[cfg(feature = "builder")]
    pub(crate) fn is_rule_file(&self) -> bool {
        self.content == Content::Source
            && has_extension(&self.name, &["rules"])
            && !starts_as_source(self.text())
    }

    /// The file that this is the text of, if it is that of one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn content(&self) -> Content {
        self.content
    }

    /// Runs a job on this input under the limits.
    pub(crate) fn metered<T>(
        &self,
        limits: &Limits,
        job: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = match self.text().len() as u64 > limits.file_size {
            true => Err(Exceeded::FileSize(limits.file_size)),
            false => limits.run(|| {
                limits::allow_for(self.text().len());
                job()
            }),
        };
        let outcome = outcome.unwrap_or_else(|exceeded| Err(exceeded.into()));
        outcome.map_err(|error| error.map(&|fault| fault.in_file(&self.name)))
    }

    /// The line that holds an offset: its number, from 1, and its span.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Span) {
        let starts = self.text.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(self.text().match_indices('\n').map(|(index, _)| index + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (
            line,
            Span::new(
                starts[line - 1],
                starts.get(line).map_or(self.text().len(), |next| next - 1),
            ),
        )
    }

    pub(crate) fn point(&self, span: Span, fault: Diagnostic) -> Diagnostic {
        self.place(fault.spanning(span))
    }

    /// Gives a fault in this text its file, line, column, excerpt and corrected lines.
    pub(crate) fn place(&self, mut fault: Diagnostic) -> Diagnostic {
        let (Some(span), None) = (fault.0.span, fault.file()) else {
            return fault.in_file(&self.name);
        };
        // A macro may have set its arguments in another order than they were typed.
        let span = *fault
            .0
            .span
            .insert(Span::new(span.start, span.end.max(span.start)));
        let (line, Span { start, .. }) = self.line_at(span.start);
        limits::spend(200 + (span.start - start) / 64);
        fault
            .0
            .edits
            .sort_by_key(|edit| (edit.span.start, edit.span.end));
        fault
            .0
            .edits
            .dedup_by(|next, kept| next.span.start < kept.span.end);
        fault.0.place.corrected = self.corrected(&fault.0.edits);
        let column = self.text()[start..span.start].chars().count() + 1;
        fault.0.place.excerpt = Some(Excerpt::of(self.text(), span));
        fault.in_file(&self.name).on_line(Some(line), Some(column))
    }

    /// The first few lines that some edits touch, as they would be afterwards.
    fn corrected(&self, edits: &[Edit]) -> Vec<String> {
        let text = self.text();
        let line = |offset| self.line_at(offset).1;
        let apply = |edits: &[Edit]| {
            let before = Excerpt::of(text, Span::new(edits[0].span.start, edits[0].span.start));
            let whole = &text[line(edits[0].span.start).start..edits[0].span.start];
            let mut shown = if whole.len() <= 4 * MARGIN {
                whole
            } else {
                &before.text[..before.marked.start]
            }
            .to_owned();
            for (index, edit) in edits.iter().enumerate() {
                let end = edits
                    .get(index + 1)
                    .map_or(line(edit.span.end).end, |next| next.span.start);
                shown.extend([
                    &edit.text,
                    &*shortened(&text[edit.span.end..end], 4 * MARGIN),
                ]);
            }
            printable(
                shortened(&shown, 12 * MARGIN)
                    .replace(char::is_whitespace, " ")
                    .trim(),
            )
            .into_owned()
        };
        edits
            .chunk_by(|a, b| line(a.span.end) == line(b.span.start))
            .take(5)
            .map(apply)
            .collect()
    }
}

fn cannot_read(name: &str, error: &std::io::Error) -> Diagnostic {
    Diagnostic::unreadable(Reason::Io, format!("cannot read the file: {error}")).in_file(name)
}
