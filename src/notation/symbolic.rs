//! Formulas of other systems, as rows of symbols that mean nothing to lvec.

use crate::trusted::stack::with_stack;

#[derive(Clone, Copy, PartialEq)]
pub enum Script {
    Raised,
    Lowered,
}

/// A name has its accents, its index and its primes in its text: `x_1'`.
#[derive(Clone)]
pub enum Piece {
    Letter(String),
    Word(String),
    Number(String),
    Sign(String),
    /// Between two operands, or next to a word.
    Space,
    /// Around an operator, where a typesetter makes its own.
    Padding,
    Script(Script, Vec<Piece>),
}

impl Script {
    pub fn marked_by(mark: char) -> Self {
        if mark == '_' {
            Self::Lowered
        } else {
            Self::Raised
        }
    }
}

pub fn plain(pieces: &[Piece]) -> String {
    let mut text = String::new();
    for piece in pieces {
        match piece {
            Piece::Letter(own) | Piece::Word(own) | Piece::Number(own) | Piece::Sign(own) => {
                text += own
            }
            Piece::Space | Piece::Padding => text.push(' '),
            Piece::Script(script, inner) => {
                text.push(if *script == Script::Raised { '^' } else { '_' });
                let own = with_stack(|| plain(inner));
                text += &if inner.len() > 1 {
                    format!("({own})")
                } else {
                    own
                };
            }
        }
    }
    text
}

/// The name of a rule, as words and signs: `→I`, `T-App`, `∀_e`.
pub fn of_name(name: &str) -> Vec<Piece> {
    let (name, index) = name
        .split_once('_')
        .filter(|(_, it)| it.chars().count() <= 2)
        .unwrap_or((name, ""));
    let characters: Vec<char> = name.chars().collect();
    let runs = characters.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    let piece = |run: &[char]| match run[0] {
        ' ' => Piece::Space,
        c if c.is_ascii_alphanumeric() => Piece::Word(String::from_iter(run)),
        c => Piece::Sign(c.to_string()),
    };
    let index = (!index.is_empty()).then(|| Piece::Script(Script::Lowered, of_name(index)));
    runs.map(piece).chain(index).collect()
}
