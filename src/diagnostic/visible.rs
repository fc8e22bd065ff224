//! Users' text, made safe to show: it can neither hide itself nor pass for lvec's own words.

use crate::trusted::calculus::syntax::parse_name;
use std::borrow::Cow;

/// Whether a character acts on a terminal, shows as nothing or as a space, or is not assigned.
pub fn is_hidden(c: char) -> bool {
    if c.is_ascii() || matches!(c, '·' | 'λ' | 'π' | '\u{2190}'..='\u{22ff}') {
        return c.is_ascii_control();
    }
    // Letters, marks and symbols that are drawn blank.
    let blank = matches!(
        c,
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}'
    ) || matches!(
        c,
        '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}' | '\u{fffc}'
    ) || matches!(c, '\u{16fe4}' | '\u{1d159}' | '\u{e0000}'..='\u{e0fff}');
    // The standard library knows the other categories. After a letter, it leaves accents alone.
    let mut pair = [b'a'; 5];
    let length = 1 + c.encode_utf8(&mut pair[1..]).len();
    blank || str::from_utf8(&pair[..length]).is_ok_and(|pair| pair.escape_debug().nth(1) != Some(c))
}

fn escaping(text: &str, escape: fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(|c| !matches!(c, ' '..='~') && is_hidden(c)) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    text.chars().for_each(|c| {
        if is_hidden(c) {
            shown += &escape(c)
        } else {
            shown.push(c)
        }
    });
    Cow::Owned(shown)
}

/// A text that is safe to show on one line of a terminal: what would not show is an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    escaping(text, |c| c.escape_default().collect())
}

/// JSON on one line, with no character that a terminal would act on.
pub fn to_json(value: &impl serde::Serialize) -> String {
    let json =
        serde_json::to_string(value).expect("only strings, numbers, lists and records are written");
    match escaping(&json, |c| {
        c.encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect()
    }) {
        Cow::Borrowed(_) => json,
        Cow::Owned(escaped) => escaped,
    }
}

/// At most `most` characters of a text, the last being `…` if some are left out.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.chars().nth(most) {
        None => Cow::Borrowed(text),
        Some(_) => Cow::Owned(
            text.chars()
                .take(most.saturating_sub(1))
                .chain(['…'])
                .collect(),
        ),
    }
}

/// A name inside a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, 80)).replace('`', "\\`"))
}

fn as_string(text: &str) -> String {
    format!(
        "\"{}\"",
        printable(&text.replace('\\', "\\\\").replace('"', "\\\""))
    )
}

/// The words with which lvec starts a line of its own, before a colon.
const OWN_WORDS: [&str; 11] = [
    "wrong",
    "open",
    "unread",
    "note",
    "hint",
    "warning",
    "error",
    "valid",
    "invalid",
    "unreadable",
    "limit",
];

/// A claim's name at the start of a line. All but a plain name is in quotes.
pub fn title(name: &str) -> String {
    let plain = parse_name(name).is_ok() && !OWN_WORDS.contains(&name) && !name.contains(is_hidden);
    if plain {
        name.to_owned()
    } else {
        as_string(name)
    }
}

/// A file's name at the start of a line. It is in quotes if it could be taken for more than a name.
pub fn file_name(name: &str) -> String {
    let after_colon = name
        .split(':')
        .skip(1)
        .any(|rest| !rest.starts_with(['/', '\\']));
    let spaced = name.starts_with([' ', '"']) || name.contains("  ");
    let doubtful = after_colon || spaced || OWN_WORDS.contains(&name) || name.contains(is_hidden);
    if doubtful {
        as_string(name)
    } else {
        name.to_owned()
    }
}

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
