//! Reading OpenQASM 2, and the unitary part of OpenQASM 3.

mod calls;
mod expansion;
#[cfg(feature = "builder")]
pub mod recovery;
mod registers;
mod state;
mod statements;

use super::angles::Angles;
use super::lexer::{Tokens, Version};
use super::model::Circuit;
use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::calculus::syntax::{Misread, normalised};
use state::Reader;

pub fn read(input: &Input, angles: Angles) -> Result<Circuit, Diagnostic> {
    let input = Input::new(input.name(), normalised(input.text()));
    let (reader, outcome) = attempt(&input, angles);
    match outcome {
        Ok(()) => Ok(Circuit {
            is_classic: reader.version == Version::Two,
            ..reader.circuit
        }),
        Err(misread) => Err(input.point(misread.span, reader.fault(&misread))),
    }
}

/// A file that states no version, and is no OpenQASM 2, is read as version 3 if that gets further.
fn attempt(input: &Input, angles: Angles) -> (Reader<'_>, Result<(), Misread>) {
    let start = || Reader::new(input, Tokens::new(input.text()), angles);
    let mut first = start();
    let outcome = first.program();
    if let Err(misread) = &outcome
        && !first.has_version
        && first.version == Version::Two
    {
        let mut newer = Reader {
            version: Version::Three,
            ..start()
        };
        match newer.program() {
            Err(other) if other.span.start <= misread.span.start => {}
            further => return (newer, further),
        }
    }
    (first, outcome)
}
