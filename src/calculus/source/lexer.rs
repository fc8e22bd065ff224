//! The tokens of sources, in every spelling that a keyboard or a PDF gives them.
//!
//! A token keeps its place in the text as it was typed, and its own text in one spelling. Nothing
//! fails here: a character that means nothing is a token that no rule of the parser takes.

use crate::trusted::calculus::syntax::{
    self, Arena, continues_name, normalised, prefix, starts_name,
};
use crate::trusted::limits::spend;
use crate::trusted::names::Span;
use std::fmt;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    Quoted(&'a str),
    /// What stands between `|` and `⟩`.
    Ket(&'a str),
    /// Punctuation or `forall`, in its ASCII spelling.
    Sign(&'a str),
    Unknown(char),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(text) | Self::Number(text) | Self::Sign(text) => write!(f, "`{text:.40}`"),
            Self::Ket(label) => write!(f, "`|{label:.40}⟩`"),
            Self::Unknown(c) => write!(f, "the character `{c}` (U+{:04X})", u32::from(*c)),
            Self::Quoted(_) => write!(f, "a string"),
            Self::End => write!(f, "the end"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    Number,
    Quoted,
    Ket,
    Sign,
    Unknown,
}

#[derive(Default)]
pub struct Tokens {
    /// The texts of the tokens, each followed by a space.
    spelt: String,
    list: Vec<(Class, Range<usize>, Span)>,
    /// Whether they come from LaTeX, where a power binds more tightly than juxtaposition.
    pub is_typeset: bool,
    /// The trees that are parsed from them.
    pub arena: Arena,
}

/// The character that a look-alike stands for. None of them was ever part of a name.
fn plain(c: char) -> char {
    match c {
        '⋅' | '∙' | '•' | '∗' | '×' | '⨯' | '\u{387}' => '·',
        '‐' | '‑' | '‒' | '–' | '—' | '―' | '﹣' | '−' => '-',
        '⁄' | '∕' | '÷' => '/',
        '∶' => ':',
        '\u{37e}' => ';',
        '∣' | '│' | '❘' => '|',
        '⟩' | '\u{232a}' | '\u{3009}' | '›' => '>',
        '⨂' => '⊗',
        '⧵' | '∖' => '\\',
        '！'..='～' if !c.is_alphabetic() => char::from((u32::from(c) - 0xfee0) as u8),
        '𝟎'..='𝟿' => char::from(b'0' + ((u32::from(c) - u32::from('𝟎')) % 10) as u8),
        _ => c,
    }
}

/// What a character adds to a name.
fn in_name(c: char) -> Option<char> {
    match c {
        '\u{387}' => None,
        '₀'..='₉' => char::from_digit(u32::from(c) - u32::from('₀'), 10),
        '′' | '’' => Some('\''),
        _ => continues_name(c).then_some(c),
    }
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹"
        .chars()
        .zip('0'..)
        .find(|(raised, _)| *raised == c)
        .map(|(_, digit)| digit)
}

fn fraction(c: char) -> Option<[&'static str; 2]> {
    [
        ('½', ["1", "2"]),
        ('⅓', ["1", "3"]),
        ('⅔', ["2", "3"]),
        ('¼', ["1", "4"]),
        ('¾', ["3", "4"]),
        ('⅛', ["1", "8"]),
    ]
    .into_iter()
    .find_map(|(sign, parts)| (sign == c).then_some(parts))
}

/// Characters with no width, which copying leaves behind.
fn is_debris(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{2063}' | '\u{feff}'
    )
}

/// The label and the length of a ket: bits, a sign, or `i` with a sign or none.
fn ket(text: &str) -> Option<(String, usize)> {
    let mut label = String::new();
    for (offset, c) in text.char_indices().skip(1) {
        match plain(c) {
            '>' => {
                let is_bits =
                    !label.is_empty() && label.bytes().all(|bit| bit == b'0' || bit == b'1');
                let is_state = ["+", "-", "i", "+i", "-i"].contains(&&*label);
                return (is_bits || is_state).then_some((label, offset + c.len_utf8()));
            }
            c @ ('0' | '1' | '+' | '-' | 'i') => label.push(c),
            '𝑖' => label.push('i'),
            ' ' => {}
            _ => break,
        }
    }
    None
}

impl Tokens {
    pub fn of(text: &str) -> Self {
        let mut tokens = Self::default();
        tokens.add(text, Span::new(0, text.len()));
        tokens
    }

    pub fn typeset() -> Self {
        Self {
            is_typeset: true,
            ..Self::default()
        }
    }

    /// Adds the tokens of a part of a text.
    pub fn add(&mut self, text: &str, part: Span) {
        let mut position = part.start;
        while position < part.end {
            position += self.scan(&text[..part.end], position);
        }
    }

    pub fn push(&mut self, class: Class, text: &str, span: Span) {
        spend(2);
        self.list
            .push((class, self.spelt.len()..self.spelt.len() + text.len(), span));
        self.spelt.extend([text, " "]);
    }

    /// Adds the tokens that start at `start`, if any, and gives their length.
    fn scan(&mut self, text: &str, start: usize) -> usize {
        let rest = &text[start..];
        let first = rest.chars().next().unwrap_or(' ');
        let mut push = |class, spelt: &str, length: usize| {
            self.push(class, spelt, Span::new(start, start + length));
            length
        };
        let unmarked = rest.strip_prefix('%').unwrap_or(rest);
        let own = first.len_utf8();
        let digits = |text: &str| prefix(text, |c| plain(c).is_ascii_digit());
        let is_word = |neighbour: Option<char>| neighbour.is_some_and(|c| in_name(c).is_some());
        if first.is_whitespace() {
            own
        } else if rest.starts_with("//") {
            prefix(rest, |c| c != '\n')
        } else if unmarked.starts_with(starts_name) {
            let length = rest.len() - unmarked.len() + prefix(unmarked, |c| in_name(c).is_some());
            let name = rest[..length]
                .chars()
                .map(|c| in_name(c).unwrap_or(c))
                .collect::<String>();
            match &*name {
                "forall" => push(Class::Sign, &name, length),
                "%forall" => push(Class::Unknown, "%", 1),
                _ => push(Class::Name, &normalised(&name), length),
            }
        } else if let whole @ 1.. = digits(rest) {
            let places = rest[whole..].strip_prefix('.').map_or(0, digits);
            let length = whole + places + usize::from(places > 0);
            push(
                Class::Number,
                &rest[..length].chars().map(plain).collect::<String>(),
                length,
            )
        } else if let length @ 1.. = prefix(rest, |c| superscript(c).is_some()) {
            push(Class::Sign, "^", length);
            push(
                Class::Number,
                &rest[..length]
                    .chars()
                    .filter_map(superscript)
                    .collect::<String>(),
                length,
            )
        } else if let Some([above, below]) = fraction(first) {
            let parts = [
                (Class::Sign, "("),
                (Class::Number, above),
                (Class::Sign, "/"),
                (Class::Number, below),
                (Class::Sign, ")"),
            ];
            parts.map(|(class, spelt)| push(class, spelt, own))[0]
        } else if let Some((label, length)) = (plain(first) == '|').then(|| ket(rest)).flatten() {
            push(Class::Ket, &label, length)
        } else if let Some(end) = (first == '"')
            .then(|| rest[1..].find(['"', '\n']))
            .flatten()
            .filter(|&end| rest[1 + end..].starts_with('"'))
        {
            push(Class::Quoted, &rest[1..=end], end + 2)
        } else if is_debris(first)
            && !(is_word(text[..start].chars().next_back()) && is_word(rest[own..].chars().next()))
        {
            // Inside a word it would make two names look like one.
            own
        } else {
            let ahead: String = rest.chars().take(3).map(plain).collect();
            match syntax::sign(&ahead) {
                Some((syntax::Token::Name(name), _)) => push(Class::Name, name, own),
                Some((syntax::Token::Sign(sign), length)) => {
                    let characters = ahead[..length].chars().count();
                    push(
                        Class::Sign,
                        sign,
                        rest.chars().take(characters).map(char::len_utf8).sum(),
                    )
                }
                _ => push(Class::Unknown, &rest[..own], own),
            }
        }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn get(&self, index: usize) -> Token<'_> {
        let Some((class, range, _)) = self.list.get(index) else {
            return Token::End;
        };
        let text = &self.spelt[range.clone()];
        match class {
            Class::Name => Token::Name(text),
            Class::Number => Token::Number(text),
            Class::Quoted => Token::Quoted(text),
            Class::Ket => Token::Ket(text),
            Class::Sign => Token::Sign(text),
            Class::Unknown => Token::Unknown(text.chars().next().unwrap_or(' ')),
        }
    }

    /// Where a token was typed. Past the last, where that one ends.
    pub fn span(&self, index: usize) -> Span {
        let end = || self.list.last().map_or(0, |last| last.2.end);
        self.list
            .get(index)
            .map_or_else(|| Span::new(end(), end()), |token| token.2)
    }

    /// From the first of one token or more to the last. A macro may have put them in any order.
    pub fn extent(&self, range: Range<usize>) -> Span {
        let first = self.span(range.start);
        range.map(|index| self.span(index)).fold(first, |a, b| {
            Span::new(a.start.min(b.start), a.end.max(b.end))
        })
    }

    /// The texts of one token or more, with a space between each two.
    pub fn spelling(&self, range: Range<usize>) -> &str {
        &self.spelt[self.list[range.start].1.start..self.list[range.end - 1].1.end]
    }
}
