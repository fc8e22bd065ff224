//! Typesetting a formula, for any markup language.

use super::formula::{Bracket, Font, Form, Formula, Layout, Sign};
use super::symbolic::{Piece, Script};
use crate::trusted::limits::spend;
use crate::trusted::stack::with_stack;

/// The widest part that is set in a form which cannot break across lines.
const UNBROKEN: usize = 48;

pub trait Markup: Sized {
    /// Letters and other characters of a name. A general variable comes without its `%`.
    fn word(font: Font, is_general: bool, letters: &str) -> String;
    fn sign(sign: Sign) -> &'static str;
    fn brackets(bracket: Bracket) -> [&'static str; 2];
    /// The `^` of a power that is too long to be raised.
    const CARET: &str;
    fn digits(digits: &str) -> String;
    fn subscript(base: &str, index: &str) -> String;
    fn superscript(base: &str, exponent: &str) -> String;
    /// Puts a superscript straight above a subscript.
    fn also_raised(lowered: &str, exponent: &str) -> String {
        Self::superscript(lowered, exponent)
    }
    fn primed(base: &str, primes: usize) -> String;
    fn fraction(numerator: &str, denominator: &str) -> String;
    fn root(radicand: &str) -> String;
    /// Any one character. A letter is a variable.
    fn symbol(c: char) -> String;
    /// A word of ASCII letters and digits.
    fn constant(word: &str) -> String;
    fn accented(base: &str, mark: char) -> String;
    const SPACE: &str;

    /// A sign that has been set, with the space around it that its scripts would take away.
    fn operator(_sign: &str, set: String) -> String {
        set
    }

    /// A name that has been set, with whatever it takes to read it back.
    fn legible(_: Font, _name: &str, set: String) -> String {
        set
    }

    fn set(formula: &Formula) -> String {
        spend(formula.width() / 4);
        let mut out = String::new();
        write::<Self>(&mut out, formula);
        out
    }

    /// `X12'` becomes X with the index 12 and a prime, and `E1_2` is set as in the paper.
    fn name(font: Font, name: &str) -> String {
        if let Some([stem, position, size]) = of_encoding(font, name) {
            let lowered = Self::subscript(&Self::word(font, false, stem), &Self::digits(position));
            return Self::also_raised(&lowered, &Self::digits(size));
        }
        let (is_general, name) = name
            .strip_prefix('%')
            .map_or((false, name), |rest| (true, rest));
        let unprimed = name.trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_whole = stem.is_empty() || unprimed.len() - stem.len() > 8;
        let (stem, index) = unprimed.split_at(if is_whole { unprimed.len() } else { stem.len() });
        let mut text = Self::word(font, is_general, stem);
        if !index.is_empty() {
            text = Self::subscript(&text, &Self::digits(index));
        }
        match name.len() - unprimed.len() {
            0 => text,
            primes @ 1..=4 => Self::primed(&text, primes),
            _ => Self::word(font, is_general, name),
        }
    }
}

/// The stem, the position and the size of `E1_2`, `e1_2`, `p1_2` or `col1_2`.
fn of_encoding(font: Font, name: &str) -> Option<[&str; 3]> {
    let (front, size) = name.split_once('_')?;
    let (stem, position) = front.split_at(front.find(|c: char| c.is_ascii_digit())?);
    let is_number =
        |text: &str| (1..8).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_digit());
    let is_stem = matches!(
        (font, stem),
        (Font::TypeName, "E") | (Font::TermName, "e" | "p" | "col")
    );
    (is_stem && is_number(position) && is_number(size)).then_some([stem, position, size])
}

fn write<M: Markup>(out: &mut String, formula: &Formula) {
    let (layout, parts) = match formula.form() {
        Form::Word(font, text) => return *out += &M::legible(*font, text, M::name(*font, text)),
        Form::Digits(digits) => return *out += &M::digits(digits),
        Form::Sign(sign) => return *out += M::sign(*sign),
        Form::Symbols(pieces) => return *out += &symbols::<M>(pieces),
        Form::Compound(layout, parts) => (*layout, parts),
    };
    let is_short = formula.width() <= UNBROKEN;
    let bare = |index: usize| M::set(ungrouped(&parts[index]));
    let [before, between, after] = match layout {
        Layout::Quotient if is_short => return *out += &M::fraction(&bare(0), &bare(1)),
        Layout::Power if is_short => return *out += &M::superscript(&M::set(&parts[0]), &bare(1)),
        Layout::Root if is_short => return *out += &M::root(&bare(0)),
        Layout::Root => return write::<M>(out, &ungrouped(&parts[0]).clone().under("sqrt")),
        Layout::Quotient => ["", M::sign(Sign::Over), ""],
        Layout::Power => ["", M::CARET, ""],
        Layout::Row => ["", "", ""],
        Layout::Negated => [M::sign(Sign::Minus), "", ""],
        Layout::Bracketed(bracket) => [M::brackets(bracket)[0], "", M::brackets(bracket)[1]],
    };
    for (index, part) in parts.iter().enumerate() {
        *out += if index == 0 { before } else { between };
        with_stack(|| write::<M>(out, part));
    }
    *out += after;
}

fn ungrouped(formula: &Formula) -> &Formula {
    if let Form::Compound(Layout::Bracketed(Bracket::Round), inner) = formula.form() {
        &inner[0]
    } else {
        formula
    }
}

impl Script {
    fn set<M: Markup>(self, base: &str, script: &str) -> String {
        match self {
            Self::Raised => M::superscript(base, script),
            Self::Lowered => M::subscript(base, script),
        }
    }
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

fn symbol_name<M: Markup>(text: &str, is_word: bool) -> String {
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

fn symbols<M: Markup>(pieces: &[Piece]) -> String {
    let mut parts: Vec<String> = Vec::new();
    for piece in pieces {
        let part = match piece {
            Piece::Letter(text) => symbol_name::<M>(text, false),
            Piece::Word(text) => symbol_name::<M>(text, true),
            Piece::Number(digits) => M::digits(digits),
            Piece::Sign(text) => M::operator(text, symbol_name::<M>(text, true)),
            Piece::Space => M::SPACE.to_owned(),
            Piece::Padding => continue,
            Piece::Script(script, inner) => script.set::<M>(
                &parts.pop().unwrap_or_default(),
                &with_stack(|| symbols::<M>(inner)),
            ),
        };
        parts.push(part);
    }
    parts.concat()
}
