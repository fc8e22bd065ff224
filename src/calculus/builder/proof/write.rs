//! Encoding, with one abbreviation, step or claim on each line.

use crate::diagnostic::to_json;
use crate::trusted::calculus::certificate::{Certificate, FORMAT, ron_options};
use serde::Serialize;
use std::sync::mpsc::sync_channel;

/// How many lines of a list are encoded at a time.
const PIECE: usize = 2048;

/// The two spellings of a certificate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Rusty Object Notation.
    #[default]
    Ron,
    /// JSON, with the same data model.
    Json,
}

pub fn write(certificate: &Certificate, encoding: Encoding) -> String {
    let mut text = String::new();
    let Ok(()) = write_in_pieces::<std::convert::Infallible>(certificate, encoding, &mut |piece| {
        text += piece;
        Ok(())
    });
    text
}

/// Hands the text to `sink` as it is made, so that it is never in memory as a whole.
pub fn write_in_pieces<E>(
    certificate: &Certificate,
    encoding: Encoding,
    sink: Sink<E>,
) -> Result<(), E> {
    let (open, close) = match encoding {
        Encoding::Ron => ("Certificate(", ",\n)\n"),
        Encoding::Json => ("{", "\n}\n"),
    };
    let mut encoder = Encoder {
        sink,
        encoding,
        separator: open,
    };
    encoder.field("format", &FORMAT)?;
    if let Some(ring) = &certificate.ring {
        encoder.field("ring", ring)?;
    }
    if !certificate.symbols.is_empty() {
        encoder.field("symbols", &certificate.symbols)?;
    }
    for (name, list) in [("types", &certificate.types), ("terms", &certificate.terms)] {
        if !list.is_empty() {
            encoder.list(name, list)?;
        }
    }
    encoder.list("steps", &certificate.steps)?;
    encoder.list("claims", &certificate.claims)?;
    (encoder.sink)(close)
}

type Sink<'s, E> = &'s mut dyn FnMut(&str) -> Result<(), E>;

struct Encoder<'s, E> {
    sink: Sink<'s, E>,
    encoding: Encoding,
    separator: &'static str,
}

impl<E> Encoder<'_, E> {
    fn key(&mut self, name: &str) -> String {
        let quote = if self.encoding == Encoding::Json {
            "\""
        } else {
            ""
        };
        format!(
            "{}\n    {quote}{name}{quote}: ",
            std::mem::replace(&mut self.separator, ",")
        )
    }

    fn field(&mut self, name: &str, value: &impl Serialize) -> Result<(), E> {
        let mut text = self.key(name);
        self::value(&mut text, value, self.encoding);
        (self.sink)(&text)
    }

    fn list(&mut self, name: &str, items: &[impl Serialize + Sync]) -> Result<(), E> {
        let opening = self.key(name) + "[";
        let encoding = self.encoding;
        let count = items.len().div_ceil(PIECE);
        (self.sink)(&opening)?;
        let piece = |number: usize| {
            let mut text = String::new();
            for (index, item) in items.iter().enumerate().skip(number * PIECE).take(PIECE) {
                text += if index == 0 {
                    "\n        "
                } else {
                    ",\n        "
                };
                value(&mut text, item, encoding);
            }
            text
        };
        // Another core makes two pieces in three, since this one also writes. With no helper, the channel is closed.
        let is_ours = |number: usize| number.is_multiple_of(3);
        std::thread::scope(|scope| {
            let (sender, receiver) = sync_channel(2);
            let helper = move || {
                (0..count)
                    .filter(|&it| !is_ours(it))
                    .try_for_each(|it| sender.send(piece(it)).ok())
            };
            (count > 1).then(|| std::thread::Builder::new().spawn_scoped(scope, helper));
            (0..count).try_for_each(|number| {
                let made = if is_ours(number) {
                    None
                } else {
                    receiver.recv().ok()
                };
                (self.sink)(&made.unwrap_or_else(|| piece(number)))
            })
        })?;
        (self.sink)(if encoding == Encoding::Ron && !items.is_empty() {
            ",\n    ]"
        } else {
            "\n    ]"
        })
    }
}

fn value(out: &mut String, value: &impl Serialize, encoding: Encoding) {
    if encoding == Encoding::Json {
        return *out += &to_json(value);
    }
    let start = out.len();
    let write = |out: &mut String, escapes| {
        let style = ron::ser::PrettyConfig::new()
            .depth_limit(0)
            .escape_strings(escapes);
        ron_options()
            .to_writer_pretty(out, value, style)
            .expect("a certificate holds only strings, lists and records");
    };
    // Escaping is slow, and lvec's own signs and ASCII need none. A string with a quote is written raw, with a `#`.
    write(out, false);
    if !out[start..]
        .chars()
        .all(|c| matches!(c, ' '..='"' | '$'..='[' | ']'..='~' | '·' | 'λ' | 'π' | '\u{2190}'..='\u{22ff}'))
    {
        out.truncate(start);
        let mut escaped = String::new();
        write(&mut escaped, true);
        // `ron` escapes every prime, which no reader needs.
        *out += &escaped.replace("\\'", "'");
    }
}
