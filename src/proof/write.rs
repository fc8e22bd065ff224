//! Encoding, with one abbreviation, step or claim on each line.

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
        self.value(value);
    }

    fn list(&mut self, name: &str, items: &[impl Serialize]) {
        self.key(name);
        self.text.push('[');
        for (index, item) in items.iter().enumerate() {
            self.text += if index == 0 { "\n        " } else { ",\n        " };
            self.value(item);
        }
        self.text += if self.encoding == Encoding::Ron && !items.is_empty() { ",\n    ]" } else { "\n    ]" };
    }

    fn value(&mut self, value: &impl Serialize) {
        self.text += &match self.encoding {
            Encoding::Json => crate::diagnostic::to_json(value),
            Encoding::Ron => {
                let ron = ron_options().to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(0));
                // `ron` escapes every prime, which no reader needs.
                ron.expect("a certificate holds only strings, lists and records").replace("\\'", "'")
            }
        };
    }
}
