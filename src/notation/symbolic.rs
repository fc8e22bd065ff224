//! Formulas of other systems, as rows of symbols that mean nothing to lvec.

use super::markup::Markup;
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

    fn set<M: Markup>(self, base: &str, script: &str) -> String {
        match self {
            Self::Raised => M::superscript(base, script),
            Self::Lowered => M::subscript(base, script),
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

fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}')
}

/// Letters that stand together are a word if `is_word`, and otherwise each is a variable.
fn characters<M: Markup>(text: &str, is_word: bool) -> String {
    let characters: Vec<char> = text
        .chars()
        .filter(|&c| c != '\\' || text.len() == 1)
        .collect();
    let runs = characters
        .chunk_by(|a, b| is_word && a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    let mut set: Vec<String> = Vec::new();
    for run in runs {
        match (run[0], set.last_mut()) {
            (mark, Some(base)) if is_accent(mark) => *base = M::accented(base, mark),
            (c, _) if is_word && c.is_ascii_alphanumeric() => {
                set.push(M::constant(&String::from_iter(run)))
            }
            (c, _) => set.push(M::symbol(c)),
        }
    }
    set.concat()
}

fn name<M: Markup>(text: &str, is_word: bool) -> String {
    let marks = text
        .match_indices(['_', '^', '\''])
        .filter(|(start, _)| *start > 0);
    let starts: Vec<usize> = marks.map(|(start, _)| start).chain([text.len()]).collect();
    let mut set = characters::<M>(&text[..starts[0]], is_word);
    for suffix in starts.windows(2).map(|it| &text[it[0]..it[1]]) {
        let (mark, rest) = suffix.split_at(1);
        set = match mark {
            "'" => M::primed(&set, 1) + &characters::<M>(rest, is_word),
            "_" => Script::Lowered.set::<M>(&set, &characters::<M>(rest, is_word)),
            _ => Script::Raised.set::<M>(&set, &characters::<M>(rest, is_word)),
        };
    }
    set
}

pub fn set<M: Markup>(pieces: &[Piece]) -> String {
    let mut parts: Vec<String> = Vec::new();
    for piece in pieces {
        let part = match piece {
            Piece::Letter(text) => name::<M>(text, false),
            Piece::Word(text) => name::<M>(text, true),
            Piece::Number(digits) => M::digits(digits),
            Piece::Sign(text) => M::operator(text, name::<M>(text, true)),
            Piece::Space => M::SPACE.to_owned(),
            Piece::Padding => continue,
            Piece::Script(script, inner) => script.set::<M>(
                &parts.pop().unwrap_or_default(),
                &with_stack(|| set::<M>(inner)),
            ),
        };
        parts.push(part);
    }
    parts.concat()
}
