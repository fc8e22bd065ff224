//! Lists of options, such as `[left label=$x$, double]`.

use crate::tex::input::{Category, Kind, Token};

pub struct Setting<'t> {
    /// In lower case, without spaces.
    pub key: String,
    pub value: &'t [Token],
}

/// The letters and signs of some tokens, without spaces.
pub fn letters(tokens: &[Token]) -> String {
    let letter = |token: &Token| match token.kind {
        Kind::Char(c, Category::Letter | Category::Other) => Some(c.to_ascii_lowercase()),
        _ => None,
    };
    tokens.iter().filter_map(letter).collect()
}

pub fn settings(tokens: &[Token]) -> Vec<Setting<'_>> {
    let mut depth = 0;
    let is_comma = |token: &Token| {
        depth += i32::from(token.kind.is(Category::BeginGroup))
            - i32::from(token.kind.is(Category::EndGroup));
        depth == 0 && token.kind.is_char(',')
    };
    let mut found = Vec::new();
    for item in tokens.split(is_comma) {
        let equals = item.iter().position(|token| token.kind.is_char('='));
        let (key, value) = equals.map_or((item, &[][..]), |at| (&item[..at], &item[at + 1..]));
        found.push(Setting {
            key: letters(key),
            value,
        });
    }
    found
}
