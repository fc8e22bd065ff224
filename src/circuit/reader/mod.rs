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
use crate::trusted::syntax::normalised;
use state::Reader;

pub fn read(input: &Input, angles: Angles) -> Result<Circuit, Diagnostic> {
    let input = Input::new(input.name(), normalised(input.text()));
    let mut reader = Reader::new(&input, Tokens::new(input.text()), angles);
    let Err(misread) = reader.program() else {
        return Ok(Circuit {
            is_classic: reader.version == Version::Two,
            ..reader.circuit
        });
    };
    Err(input.point(misread.span, reader.fault(&misread)))
}
