//! The line of an item of a certificate.
//!
//! The decoders give a position only with an error. So the file is decoded again, and refused on
//! purpose at the first string of the item.

use crate::trusted::calculus::certificate::{self, Key, Record, Step, Undecodable};
use crate::trusted::calculus::kernel::Place;
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;

pub fn line(text: &str, place: Place) -> Option<usize> {
    match certificate::decode(text, Record(Field(place))) {
        Err(Undecodable::Malformed { line, .. }) => Some(line),
        _ => None,
    }
}

struct Here;

impl<'a> Deserialize<'a> for Here {
    fn deserialize<D: Deserializer<'a>>(decoder: D) -> Result<Self, D::Error> {
        String::deserialize(decoder).and_then(|_| Err(Error::custom("here")))
    }
}

#[derive(Deserialize)]
#[serde(rename = "Step")]
struct AtStep {
    #[serde(rename = "id")]
    _id: Here,
}

#[derive(Deserialize)]
#[serde(rename = "Claim")]
struct AtClaim {
    #[serde(rename = "name")]
    _name: Here,
}

struct Field(Place);

impl<'a> Visitor<'a> for Field {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a certificate")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(Key::Any(key)) = fields.next_key()? {
            match (&*key, self.0) {
                ("ring", Place::Ring) => _ = fields.next_value::<Option<Here>>()?,
                ("symbols", Place::Symbol(index))
                | ("types", Place::TypeAbbreviation(index))
                | ("terms", Place::TermAbbreviation(index))
                | ("steps", Place::Step(index))
                | ("claims", Place::Claim(index)) => fields.next_value_seed(Item(self.0, index))?,
                ("steps", _) => fields.next_value_seed(Item(Place::Step(0), usize::MAX))?,
                _ => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}

struct Item(Place, usize);

impl<'a> DeserializeSeed<'a> for Item {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, decoder: D) -> Result<(), D::Error> {
        decoder.deserialize_seq(self)
    }
}

impl<'a> Visitor<'a> for Item {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        for _ in 0..self.1 {
            // RON skips a value more slowly than it reads one of a known shape.
            let passed = match self.0 {
                Place::Step(_) => items.next_element::<Step>()?.is_some(),
                _ => items.next_element::<IgnoredAny>()?.is_some(),
            };
            if !passed {
                return Ok(());
            }
        }
        match self.0 {
            Place::Step(_) => items.next_element::<AtStep>().map(drop),
            Place::Claim(_) => items.next_element::<AtClaim>().map(drop),
            Place::Symbol(_) => items.next_element::<Here>().map(drop),
            _ => items.next_element::<(Here, IgnoredAny)>().map(drop),
        }
    }
}
