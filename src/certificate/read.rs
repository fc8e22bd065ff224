//! Decoding RON and JSON. The content, not the file's name, says which it is.

use super::{Certificate, FORMAT};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use std::marker::PhantomData;

/// Why a text is not a certificate.
#[derive(Debug)]
pub enum Undecodable {
    UnknownFormat(String),
    Malformed { line: usize, column: usize, message: String },
}

pub fn read(text: &str) -> Result<Certificate<'_>, Undecodable> {
    match decode(text, PhantomData::<Certificate>) {
        Ok(certificate) if certificate.format == FORMAT => Ok(certificate),
        Ok(certificate) => Err(Undecodable::UnknownFormat(certificate.format.to_string())),
        Err(malformed) => {
            // Another format may hold anything, so the probe's own failure means nothing.
            let mut format = None;
            let _ = decode(text, FormatProbe(&mut format));
            Err(format
                .filter(|found| *found != FORMAT)
                .map_or(malformed, |found| Undecodable::UnknownFormat(found.to_string())))
        }
    }
}

fn decode<'a, S: DeserializeSeed<'a>>(text: &'a str, seed: S) -> Result<S::Value, Undecodable> {
    if text.trim_start().starts_with('{') {
        let mut decoder = serde_json::Deserializer::from_str(text);
        seed.deserialize(&mut decoder).and_then(|value| decoder.end().map(|()| value)).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            Undecodable::Malformed {
                line: error.line(),
                column: error.column(),
                message: format!("JSON: {cause}"),
            }
        })
    } else {
        let options =
            ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        options.from_str_seed(text, seed).map_err(|error| Undecodable::Malformed {
            line: error.span.end.line,
            column: error.span.end.col,
            message: format!("RON: {}", error.code),
        })
    }
}

/// Reads up to the field `format`, and keeps its value.
struct FormatProbe<'f>(&'f mut Option<serde_json::Value>);

#[derive(Deserialize, PartialEq)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Format,
    #[serde(other)]
    Other,
}

impl<'de> DeserializeSeed<'de> for FormatProbe<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, decoder: D) -> Result<(), D::Error> {
        decoder.deserialize_struct("Certificate", &["format"], self)
    }
}

impl<'de> Visitor<'de> for FormatProbe<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a certificate")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(field) = fields.next_key::<Field>()? {
            if field == Field::Format {
                *self.0 = Some(fields.next_value()?);
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
