//! Statements of the source language that say what the names of an export mean.

use crate::notation::{Font, Formula, Level, Sign, Space};
use crate::trusted::calculus::scalar::{Ring, Scalars};

fn statement(keyword: &str, rest: Formula) -> Formula {
    Formula::word(Font::Upright, keyword).relation(Sign::Space, rest)
}

/// `ring` and `symbols`, unless they are plain `C`.
pub fn setting(scalars: &Scalars) -> Vec<Formula> {
    let ring = (*scalars.ring() != Ring::Complex).then(|| {
        statement(
            "ring",
            Formula::word(Font::Upright, &scalars.ring().to_string()),
        )
    });
    let symbols = scalars
        .symbols()
        .iter()
        .map(|symbol| Formula::word(Font::Variable, symbol));
    let symbols = (symbols.len() > 0).then(|| {
        statement(
            "symbols",
            Formula::joined(Level::Binder, Sign::Comma, symbols),
        )
    });
    ring.into_iter().chain(symbols).collect()
}

pub fn assumption(typing: Formula) -> Formula {
    statement("assume", typing)
}

pub fn definition(space: Space, name: Formula, meaning: Formula) -> Formula {
    statement(
        if space == Space::Types {
            "type"
        } else {
            "term"
        },
        name.relation(Sign::Equals, meaning),
    )
}
