//! Cutting plain text into tokens: `G, x : A |- t1 : B`, with any symbol as itself or as its LaTeX command.

use super::parser::Unparsed;
use super::tokens::{Kind, LIGATURES, Token, canonical, kind_of_sign};
use crate::diagnostic::Site;
use crate::tex::{Class, Gap, class_of, symbol};
use crate::trusted::limits::spend;
use crate::trusted::names::Span;

fn run_of(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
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
        let class = match *sign {
            "++" | "&&" | "||" => Class::Binary,
            "…" | "∃!" => Class::Ordinary,
            _ => Class::Relation,
        };
        return Some((Kind::Sign(class), (*sign).to_owned(), typed.len()));
    }
    Some(match first {
        '\\' => {
            let command = run_of(&text[1..], |c| c.is_ascii_alphabetic());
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
        let (kind, text, mut length) = match rest.starts_with('^') {
            true => (Kind::Open, "^".to_owned(), 1),
            false => {
                first_token(rest).ok_or(Unparsed::at(site_of(1), "no symbol has this name"))?
            }
        };
        let site = site_of(length);
        let mut token = Token {
            kind,
            text,
            gap,
            site,
        };
        if token.is_name() || token.is_sign() {
            length += take_index(&rest[length..], &mut token);
        }
        let opens_script = token.opens_script();
        tokens.push(token);
        // A script is one token.
        if std::mem::replace(&mut is_in_script, opens_script) {
            tokens.push(Token {
                kind: Kind::Close,
                text: String::new(),
                gap: None,
                site,
            });
        }
        gap = rest[length..]
            .starts_with(char::is_whitespace)
            .then_some(Gap::Narrow);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}
