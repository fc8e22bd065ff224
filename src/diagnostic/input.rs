//! Files as people save them: the one place where bytes become text, and text becomes safe to show.

use crate::diagnostic::Error;
use crate::trusted::limits::{self, Exceeded, Limits};
use crate::trusted::syntax::Span;
use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};
use unicode_width::UnicodeWidthStr;

/// A certificate, a source file or a circuit. Its content says which.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    pub(crate) text: String,
    /// Where it was read from, if from a file.
    pub(crate) path: Option<PathBuf>,
    lone_term: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Certificate,
    Source,
    Circuit,
    Term,
}

impl Input {
    /// Text in memory. `name` stands for it in messages; imports start from the current folder.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.starts_with('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').to_owned();
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        // RON and JSON know fewer kinds of space than the expression grammar does.
        let exotic = |c: char| !c.is_ascii() && c.is_whitespace();
        if text.lines().any(|line| !line.is_ascii() && line.contains(exotic)) {
            text = text.replace(exotic, " ");
        }
        Self { name: name.into(), text, path: None, lone_term: false }
    }

    /// One term, read under the prelude. As a claim it is named `it`.
    pub fn term(text: impl Into<String>) -> Self {
        Self { lone_term: true, ..Self::new("term", text) }
    }

    /// Reads a file in UTF-8 or UTF-16.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        if path.is_dir() {
            return Err(Error::unreadable(
                "io",
                "this is a folder; only `check` takes one, and it must hold a *.ron or *.json file",
            )
            .in_file(&name));
        }
        let file = std::fs::File::open(path).map_err(|error| cannot_read(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        OPENED.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push(path.to_owned());
        Ok(Self { path: Some(path.to_owned()), ..Self::read_sized(name, file, size, limits)? })
    }

    /// Reads a stream in UTF-8 or UTF-16 to its end.
    pub fn read(name: impl Into<String>, stream: impl Read, limits: &Limits) -> Result<Self, Error> {
        Self::read_sized(name.into(), stream, 0, limits)
    }

    fn read_sized(name: String, stream: impl Read, size: u64, limits: &Limits) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        if size <= limits.file_size {
            bytes.reserve(size as usize);
            let mut stream = stream.take(limits.file_size.saturating_add(1));
            stream.read_to_end(&mut bytes).map_err(|error| cannot_read(&name, &error))?;
        }
        if size.max(bytes.len() as u64) > limits.file_size {
            return Err(Error::from(Exceeded::FileSize(limits.file_size)).in_file(&name));
        }
        let text = decode(bytes).map_err(|error| error.in_file(&name))?;
        Ok(Self::new(name, text))
    }

    /// The name that stands for this input in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn content(&self) -> Content {
        let mut code =
            self.text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with("//"));
        let first = code.next().unwrap_or("");
        let starts = |openers: &[&str]| openers.iter().any(|opener| first.starts_with(opener));
        let extension = Path::new(&self.name).extension().map(|extension| extension.to_ascii_lowercase());
        match extension.as_ref().and_then(|extension| extension.to_str()) {
            _ if self.lone_term => Content::Term,
            Some("lvec") => Content::Source,
            _ if starts(&["{", "(", "/*", "Certificate", "#!["]) => Content::Certificate,
            _ if starts(&["OPENQASM", "qreg", "include"]) => Content::Circuit,
            Some("qasm") => Content::Circuit,
            Some("ron" | "json") => Content::Certificate,
            _ => Content::Source,
        }
    }

    /// Runs a job on this input under the limits.
    pub(crate) fn metered<T>(
        &self,
        limits: &Limits,
        job: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = match self.text.len() as u64 > limits.file_size {
            true => Err(Exceeded::FileSize(limits.file_size)),
            false => limits.run(|| {
                limits::allow_for(self.text.len());
                job()
            }),
        };
        outcome.unwrap_or_else(|exceeded| Err(exceeded.into())).map_err(|error| error.in_file(&self.name))
    }

    /// Places an error at a span of this text, and shows the span under the first line of its message.
    pub(crate) fn point(&self, span: Span, error: Error) -> Error {
        let before = &self.text[..span.start];
        limits::spend(before.len() / 256);
        let column = before.rsplit('\n').next().unwrap_or("").chars().count() + 1;
        let (headline, rest) =
            error.message().split_at(error.message().find('\n').unwrap_or(error.message().len()));
        let message = format!("{headline}\n{}{rest}", excerpt(&self.text, span));
        error.with_message(message).in_file(&self.name).on_line(Some(line_of(before)), Some(column))
    }
}

/// The line on which the end of `before` lies.
pub(crate) fn line_of(before: &str) -> usize {
    before.bytes().filter(|&byte| byte == b'\n').count() + 1
}

fn cannot_read(name: &str, error: &std::io::Error) -> Error {
    Error::unreadable("io", format!("cannot read the file: {error}")).in_file(name)
}

fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    let wrong = |what: &str| Error::unreadable("encoding", format!("{what}; save the file as UTF-8"));
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(wrong("the text is in UTF-32")),
        // Without a byte-order mark, the first character, which is ASCII, gives UTF-16 away.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
                let what = format!(
                    "the byte 0x{:02X} is not UTF-8, and a legacy encoding cannot be guessed",
                    rest[0]
                );
                wrong(&what).on_line(Some(line_of(&String::from_utf8_lossy(valid))), None)
            });
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| wrong("the text starts as UTF-16 but is damaged"))
}

/// Control characters, and those that hide or reorder text.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{200b}'..='\u{200f}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}')
        || matches!(c, '\u{feff}' | '\u{ffa0}' | '\u{e0000}'..='\u{e0fff}')
}

fn escaping(text: &str, escape: fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    text.chars().for_each(|c| if is_hidden(c) { shown += &escape(c) } else { shown.push(c) });
    Cow::Owned(shown)
}

/// A text that is safe to show on one line of a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    escaping(text, |c| c.escape_default().collect())
}

/// JSON on one line, with no character that a terminal would act on.
pub fn to_json(value: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(value).expect("only strings, numbers, lists and records are written");
    escaping(&json, |c| c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect())
        .into_owned()
}

/// At most `most` characters of a text, the last being `…` if some are left out.
pub(crate) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.chars().nth(most) {
        None => Cow::Borrowed(text),
        Some(_) => Cow::Owned(text.chars().take(most.saturating_sub(1)).chain(['…']).collect()),
    }
}

/// Two lines: the text around a span, and a mark under the span.
pub(crate) fn excerpt(text: &str, span: Span) -> String {
    const MARGIN: usize = 60;
    let line_start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
    let end = span.end.clamp(span.start, line_end);
    let show = |part: &str| printable(&shortened(part, MARGIN).replace('\t', " ")).into_owned();
    let reversed: String = text[line_start..span.start].trim_start().chars().rev().take(MARGIN + 1).collect();
    let before = show(&shortened(&reversed, MARGIN).chars().rev().collect::<String>());
    let (marked, after) = (show(&text[span.start..end]), show(&text[end..line_end]));
    format!(
        "  | {before}{marked}{after}\n  | {}{}",
        " ".repeat(before.width()),
        "^".repeat(marked.width().max(1))
    )
}

static OPENED: std::sync::Mutex<Vec<PathBuf>> = std::sync::Mutex::new(Vec::new());

/// The files that this process has read, imports included.
#[doc(hidden)]
pub fn files_read() -> Vec<PathBuf> {
    OPENED
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
        .iter()
        .cloned()
        .chain(["-".into()])
        .collect()
}
