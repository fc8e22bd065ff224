//! Decoding RON and JSON. The content, not the file's name, says which it is.

use super::{Certificate, FORMAT, Step};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// Why a text is not a certificate.
#[derive(Debug)]
pub enum Undecodable {
    UnknownFormat(String),
    Malformed {
        line: usize,
        column: usize,
        message: String,
    },
}

pub fn read(text: &str) -> Result<Certificate<'_>, Undecodable> {
    let mut steps = Vec::new();
    let (certificate, _) = stream(text, |_, step| steps.push(step))?;
    Ok(Certificate {
        steps,
        ..certificate
    })
}

/// Hands over each step as it is decoded, with the fields that came before it, and keeps none.
/// Also says whether those fields held the whole of the ring, the symbols and the abbreviations.
pub fn stream<'a>(
    text: &'a str,
    each: impl FnMut(&Certificate<'a>, Step<'a>),
) -> Result<(Certificate<'a>, bool), Undecodable> {
    decode(text, Record(Fields(each))).map_err(|malformed| {
        // Another format may hold anything, so the probe's own failure means nothing.
        let mut format = None;
        let _ = decode(text, FormatProbe(&mut format));
        format
            .filter(|found| *found != FORMAT)
            .map_or(malformed, |found| {
                Undecodable::UnknownFormat(found.to_string())
            })
    })
}

pub fn decode<'a, S: DeserializeSeed<'a>>(text: &'a str, seed: S) -> Result<S::Value, Undecodable> {
    if text.trim_start().starts_with('{') {
        let mut decoder = serde_json::Deserializer::from_str(text);
        seed.deserialize(&mut decoder)
            .and_then(|value| decoder.end().map(|()| value))
            .map_err(|error| {
                let message = error.to_string();
                let cause = message
                    .rsplit_once(" at line ")
                    .map_or(&*message, |(cause, _)| cause);
                Undecodable::Malformed {
                    line: error.line(),
                    column: error.column(),
                    message: format!("JSON: {cause}"),
                }
            })
    } else {
        super::ron_options()
            .from_str_seed(text, seed)
            .map_err(|error| Undecodable::Malformed {
                line: error.span.end.line,
                column: error.span.end.col,
                message: format!("RON: {}", error.code),
            })
    }
}

const FIELDS: [&str; 7] = [
    "format", "ring", "symbols", "types", "terms", "steps", "claims",
];

/// The name of a field, known or not.
#[derive(Deserialize)]
#[serde(field_identifier)]
pub enum Key {
    Any(String),
}

/// The outermost record, read by the given visitor.
pub struct Record<V>(pub V);

impl<'a, V: Visitor<'a>> DeserializeSeed<'a> for Record<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'a>>(self, decoder: D) -> Result<V::Value, D::Error> {
        decoder.deserialize_struct("Certificate", &FIELDS, self.0)
    }
}

struct Fields<F>(F);

impl<'a, F: FnMut(&Certificate<'a>, Step<'a>)> Visitor<'a> for Fields<F> {
    type Value = (Certificate<'a>, bool);

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a certificate")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let mut certificate = Certificate::default();
        let mut seen = Vec::new();
        while let Some(Key::Any(key)) = fields.next_key()? {
            let name = FIELDS
                .into_iter()
                .find(|name| *name == key)
                .ok_or_else(|| Error::unknown_field(&key, &FIELDS))?;
            match name {
                _ if seen.contains(&name) => return Err(Error::duplicate_field(name)),
                "format" if fields.next_value::<u64>()? == FORMAT => {}
                "format" => return Err(Error::custom("unknown format")),
                "ring" => certificate.ring = fields.next_value()?,
                "symbols" => certificate.symbols = fields.next_value()?,
                "types" => certificate.types = fields.next_value()?,
                "terms" => certificate.terms = fields.next_value()?,
                "steps" => fields.next_value_seed(Steps(|step| self.0(&certificate, step)))?,
                _ => certificate.claims = fields.next_value()?,
            }
            seen.push(name);
        }
        const REQUIRED: [&str; 3] = ["format", "steps", "claims"];
        if let Some(missing) = REQUIRED.into_iter().find(|name| !seen.contains(name)) {
            return Err(Error::missing_field(missing));
        }
        Ok((
            certificate,
            seen.iter()
                .skip_while(|name| **name != "steps")
                .all(|name| REQUIRED.contains(name)),
        ))
    }
}

struct Steps<F>(F);

impl<'a, F: FnMut(Step<'a>)> DeserializeSeed<'a> for Steps<F> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, decoder: D) -> Result<(), D::Error> {
        decoder.deserialize_seq(self)
    }
}

impl<'a, F: FnMut(Step<'a>)> Visitor<'a> for Steps<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of steps")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut steps: A) -> Result<(), A::Error> {
        while let Some(step) = steps.next_element()? {
            self.0(step);
        }
        Ok(())
    }
}

/// Reads up to the field `format`, and keeps its value.
struct FormatProbe<'f>(&'f mut Option<serde_json::Value>);

/// Another format may give its record another name.
impl<'a> DeserializeSeed<'a> for FormatProbe<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, decoder: D) -> Result<(), D::Error> {
        decoder.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for FormatProbe<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a certificate")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(Key::Any(key)) = fields.next_key()? {
            if key == "format" {
                *self.0 = Some(fields.next_value()?);
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
