//! Every fault of a circuit, for an editor. The first is the one at which reading it stops.

use super::state::Reader;
use crate::calculus::circuit::lexer::{Class, Token, Tokens};
use crate::diagnostic::{Diagnostic, Input, Reason};
use crate::trusted::calculus::syntax::{Misread, normalised};
use crate::trusted::limits::spend;
use crate::trusted::names::Span;
use hashbrown::HashSet;

pub const KEYWORDS: [&str; 10] = [
    "OPENQASM", "include", "measure", "barrier", "reset", "ctrl", "negctrl", "inv", "pow", "gphase",
];
pub const DECLARATIONS: [&str; 6] = ["gate", "opaque", "qreg", "creg", "qubit", "bit"];

/// Takes the tokens of one statement, whatever they are.
pub fn statement<'a>(tokens: &mut Tokens<'a>) -> Vec<Token<'a>> {
    let mut taken = Vec::new();
    let mut depth = 0;
    while tokens.next.class != Class::End {
        let token = tokens.take();
        taken.push(token);
        depth += i64::from(token.text == "{") - i64::from(token.text == "}");
        if depth <= 0 && matches!(token.text, ";" | "}") {
            break;
        }
    }
    taken
}

/// The name that a declaration gives.
pub fn declared<'a>(statement: &[Token<'a>]) -> Option<Token<'a>> {
    let (_, rest) = statement
        .split_first()
        .filter(|(first, _)| DECLARATIONS.contains(&first.text))?;
    rest.iter()
        .find(|token| token.class == Class::Word)
        .copied()
}

/// The reader sees composed letters. This gives the same place in the text as it was typed.
fn as_typed([typed, composed]: [&Input; 2], offset: usize) -> usize {
    if typed.text() == composed.text() {
        return offset;
    }
    let (number, line) = composed.line_at(offset);
    let start: usize = typed
        .text()
        .split_inclusive('\n')
        .take(number - 1)
        .map(str::len)
        .sum();
    let rest = typed.text()[start..].split('\n').next().unwrap_or_default();
    let ends: Vec<_> = rest
        .char_indices()
        .map(|(index, _)| index)
        .chain([rest.len()])
        .collect();
    spend(start / 8 + rest.len());
    start
        + ends
            [ends.partition_point(|&end| normalised(&rest[..end]).len() <= offset - line.start) - 1]
}

pub fn faults(input: &Input, found: &mut Vec<Diagnostic>) {
    let composed = Input::new(input.name(), normalised(input.text()));
    let mut reader = Reader::new(&composed, Tokens::new(composed.text()), Default::default());
    reader.version = super::attempt(&composed, Default::default()).0.version;
    let placed = |reader: &Reader, misread: Misread| {
        let [start, end] = [misread.span.start, misread.span.end]
            .map(|offset| as_typed([input, &composed], offset));
        input.point(Span::new(start, end), reader.fault(&misread))
    };
    // The uses of a name whose declaration failed are not faults of their own.
    let mut spoiled = HashSet::new();
    while reader.tokens.next.class != Class::End && !reader.is_too_wide {
        let start = reader.tokens.clone();
        if let Err(misread) = reader.next_statement() {
            reader.tokens = start;
            let tokens = statement(&mut reader.tokens);
            if !tokens.iter().any(|token| spoiled.contains(token.text)) {
                found.push(placed(&reader, misread));
            }
            spoiled.extend(declared(&tokens).map(|name| name.text));
        }
    }
    if found.is_empty() {
        found.extend(
            reader
                .program()
                .err()
                .map(|misread| placed(&reader, misread)),
        );
    }
    found.extend(
        reader
            .circuit
            .changes
            .notes()
            .map(|note| Diagnostic::warning(Reason::Angles, note).in_file(input.name())),
    );
}
