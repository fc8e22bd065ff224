//! Cutting plain text into tokens: `G, x : A |- t1 : B`, with any symbol as itself or as its LaTeX command.

use super::parser::Unparsed;
use super::tokens::{Kind, LIGATURES, Token, canonical, kind_of_ligature, kind_of_sign};
use crate::diagnostic::Site;
use crate::tex::{Class, Gap, class_of, symbol};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;

fn run_of(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// `\word{a-b}` and its like spell any symbol, as it stands.
const ESCAPES: [(&str, Kind); 8] = [
    ("letter", Kind::Letter),
    ("word", Kind::Word),
    ("relation", Kind::Sign(Class::Relation)),
    ("binary", Kind::Sign(Class::Binary)),
    ("sign", Kind::Sign(Class::Ordinary)),
    ("large", Kind::Sign(Class::Operator)),
    ("opening", Kind::Open),
    ("closing", Kind::Close),
];

/// What the braces hold that start some text.
fn braced(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('{')?;
    let mut depth = 1;
    let end = inner.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    Some(&inner[..end]).filter(|inner| !inner.is_empty())
}

/// How a symbol is typed: as itself if that is read as one such token, and otherwise by its escape.
pub fn typed(kind: Kind, text: &str) -> String {
    let tokens = tokens_of_text(text, Site::default()).unwrap_or_default();
    let is_plain = matches!(&tokens[..], [only] if only.kind == kind && only.is(text));
    match ESCAPES.iter().find(|(_, own)| *own == kind) {
        Some((name, _)) if !is_plain => format!("\\{name}{{{text}}}"),
        _ => text.to_owned(),
    }
}

/// A token and its length, before any index.
fn first_token(text: &str) -> Option<(Kind, String, usize)> {
    let of_char = |c: char, class, length| {
        let kind = match c {
            'λ' => Kind::Sign(Class::Ordinary),
            _ if c.is_alphabetic() && !"ℕℤ𝔹".contains(c) => Kind::Letter,
            _ if c.is_alphabetic() => Kind::Word,
            _ => kind_of_sign(canonical(c), class),
        };
        (kind, canonical(c).to_string(), length)
    };
    let letters = run_of(text, |c| c.is_ascii_alphabetic());
    let digits = run_of(text, |c| c.is_ascii_digit());
    let first = text.chars().next()?;
    if let Some((typed, sign)) = LIGATURES.iter().find(|it| text.starts_with(it.0)) {
        return Some((kind_of_ligature(sign), (*sign).to_owned(), typed.len()));
    }
    Some(match first {
        '\\' => {
            let command = run_of(&text[1..], |c| c.is_ascii_alphabetic());
            if let Some(&(_, kind)) = ESCAPES.iter().find(|(name, _)| *name == command) {
                let inner = braced(&text[1 + command.len()..])?;
                return Some((kind, inner.to_owned(), command.len() + inner.len() + 3));
            }
            let (c, class) = symbol(command)?;
            of_char(c, class, 1 + command.len())
        }
        _ if letters.len() > 1 => (Kind::Word, letters.to_owned(), letters.len()),
        _ if !digits.is_empty() => (Kind::Number, digits.to_owned(), digits.len()),
        _ => of_char(first, class_of(first), first.len_utf8()),
    })
}

/// Adds the index and the primes that start some text to a token, and gives their length.
fn take_index(text: &str, token: &mut Token) -> usize {
    let (mark, index) = match text.strip_prefix('_') {
        Some(rest) => (1, run_of(rest, char::is_alphanumeric)),
        None if token.is_name() => (0, run_of(text, |c| c.is_ascii_digit())),
        None => (0, ""),
    };
    if !index.is_empty() {
        let is_part_of_word = token.kind == Kind::Word && mark == 0;
        token.text += if is_part_of_word { "" } else { "_" };
        token.text += index;
    }
    let primes = run_of(&text[mark + index.len()..], |c| c == '\'');
    token.text += primes;
    mark + index.len() + primes.len()
}

fn gap_before(text: &str) -> Option<Gap> {
    text.starts_with(char::is_whitespace).then_some(Gap::Narrow)
}

/// `site` is that of the text.
pub fn tokens_of_text(text: &str, site: Site) -> Result<Vec<Token>, Unparsed> {
    spend(text.len());
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text.trim_start();
    let mut gap = None;
    let mut is_in_script = false;
    while !rest.is_empty() {
        let start = site.span.start + text.len() - rest.len();
        let site_of = |length| Site {
            span: Span {
                start,
                end: start + length,
            },
            ..site
        };
        // `^{a + b}` and `\lowered{a}` are scripts of several tokens.
        let long_script = [("^", "^"), ("\\lowered", "_")]
            .into_iter()
            .find_map(|(typed, side)| {
                Some((typed.len(), side, braced(rest.strip_prefix(typed)?)?))
            });
        if let Some((length, side, inner)) = long_script {
            let mut inside = site_of(length + 1 + inner.len());
            inside.span.start += length + 1;
            tokens.push(Token::new(Kind::Open, side, site_of(length)));
            tokens.extend(descend(|| tokens_of_text(inner, inside))?);
            tokens.push(Token::new(Kind::Close, "", site_of(length)));
            gap = gap_before(&rest[length + inner.len() + 2..]);
            rest = rest[length + inner.len() + 2..].trim_start();
            continue;
        }
        let (kind, text, mut length) = match rest.starts_with('^') {
            true => (Kind::Open, "^".to_owned(), 1),
            false => {
                first_token(rest).ok_or(Unparsed::at(site_of(1), "no symbol has this name"))?
            }
        };
        let site = site_of(length);
        let mut token = Token {
            gap,
            ..Token::new(kind, text, site)
        };
        if token.is_name() || token.is_sign() {
            length += take_index(&rest[length..], &mut token);
        }
        let opens_script = token.opens_script();
        tokens.push(token);
        // A script is one token.
        if std::mem::replace(&mut is_in_script, opens_script) {
            tokens.push(Token::new(Kind::Close, "", site));
        }
        gap = gap_before(&rest[length..]);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}
