//! Encoding, with one abbreviation, step or claim on each line.

use crate::diagnostic::to_json;
use crate::trusted::certificate::{Certificate, FORMAT, ron_options};
use serde::Serialize;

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
    let (open, close) = match encoding {
        Encoding::Ron => ("Certificate(", ",\n)\n"),
        Encoding::Json => ("{", "\n}\n"),
    };
    let mut encoder = Encoder { text: open.to_owned(), encoding, separator: "" };
    encoder.field("format", &FORMAT);
    if let Some(ring) = &certificate.ring {
        encoder.field("ring", ring);
    }
    if !certificate.symbols.is_empty() {
        encoder.field("symbols", &certificate.symbols);
    }
    for (name, list) in [("types", &certificate.types), ("terms", &certificate.terms)] {
        if !list.is_empty() {
            encoder.list(name, list);
        }
    }
    encoder.list("steps", &certificate.steps);
    encoder.list("claims", &certificate.claims);
    encoder.text + close
}

struct Encoder {
    text: String,
    encoding: Encoding,
    separator: &'static str,
}

impl Encoder {
    fn key(&mut self, name: &str) {
        let quote = if self.encoding == Encoding::Json { "\"" } else { "" };
        self.text += &format!("{}\n    {quote}{name}{quote}: ", self.separator);
        self.separator = ",";
    }

    fn field(&mut self, name: &str, value: &impl Serialize) {
        self.key(name);
        self::value(&mut self.text, value, self.encoding);
    }

    fn list(&mut self, name: &str, items: &[impl Serialize + Sync]) {
        self.key(name);
        self.text.push('[');
        let (encoding, (first, second)) =
            (self.encoding, items.split_at(if items.len() < 4096 { items.len() } else { items.len() / 2 }));
        let lines = |text: &mut String, items: &[_], mut lead| {
            for item in items {
                *text += std::mem::replace(&mut lead, ",\n        ");
                value(text, item, encoding);
            }
        };
        let rest = || {
            let mut text = String::new();
            lines(&mut text, second, ",\n        ");
            text
        };
        // The second half of a long list is written on another core.
        std::thread::scope(|scope| {
            let helper = (!second.is_empty())
                .then(|| std::thread::Builder::new().spawn_scoped(scope, rest).ok())
                .flatten();
            lines(&mut self.text, first, "\n        ");
            self.text += &helper.map_or_else(rest, |helper| helper.join().expect("encoding does not fail"));
        });
        self.text += if self.encoding == Encoding::Ron && !items.is_empty() { ",\n    ]" } else { "\n    ]" };
    }
}

fn value(out: &mut String, value: &impl Serialize, encoding: Encoding) {
    if encoding == Encoding::Json {
        return *out += &to_json(value);
    }
    let (start, write) = (out.len(), |out: &mut String, escapes| {
        let style = ron::ser::PrettyConfig::new().depth_limit(0).escape_strings(escapes);
        ron_options()
            .to_writer_pretty(out, value, style)
            .expect("a certificate holds only strings, lists and records");
    });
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
