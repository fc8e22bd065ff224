//! Reading OpenQASM 2, and the unitary part of OpenQASM 3.

mod calls;
mod expansion;
mod registers;
mod state;
mod statements;

use super::angles::Angles;
use super::lexer::{Tokens, Version};
use super::model::Circuit;
use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::syntax::{Cause, normalised};
use state::Reader;

pub fn read(input: &Input, angles: Angles) -> Result<Circuit, Diagnostic> {
    let input = Input::new(input.name(), normalised(input.text()));
    let mut reader = Reader::new(&input, Tokens::new(input.text()), angles);
    let Err(misread) = reader.program() else {
        return Ok(Circuit { is_classic: reader.version == Version::Two, ..reader.circuit });
    };
    let fault = match misread.cause {
        _ if reader.is_too_wide => Diagnostic::limit("qubits", misread.message),
        Cause::Grammar => Diagnostic::unreadable("syntax", misread.message),
        _ => Diagnostic::invalid("circuit", misread.message),
    };
    Err(input.point(misread.span, fault))
}
