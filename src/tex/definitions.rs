//! The equations of the prose that may define a name: `Let $K = \lambda x.\lambda y.x$`.
//!
//! One formula may hold several, as the rows of an `align` do. Whether the left side is a name is for
//! the reader of the glyphs to say.

use super::page::{Glyph, Place, Shape, plain_text, visible};
use super::vocabulary::{Class, Family, Gap};
use std::ops::Range;

/// No name has more glyphs.
const LONGEST_NAME: usize = 24;
/// How many characters of text may stand between a tree and the formulas of its "where".
const WHERE_REACH: usize = 200;

const WHERE: [&str; 12] = [
    "where", "with", "où", "avec", "wobei", "mit", "donde", "con", "dove", "onde", "где", "unde",
];
const INTRODUCING: [&str; 14] = [
    "let",
    "put",
    "set",
    "define",
    "write",
    "take",
    "soit",
    "posons",
    "sei",
    "sea",
    "sia",
    "seja",
    "пусть",
    "fie",
];
const CONDITIONAL: [&str; 8] = [
    "if", "unless", "whether", "not", "si", "falls", "wenn", "если",
];
const JOINING: [&str; 5] = ["and", "et", "und", "for", "и"];

pub struct Definition {
    pub name: Vec<Glyph>,
    pub meaning: Vec<Glyph>,
    pub place: Place,
    /// Whether its sign or the words before it say that it is a definition, and no mere equation.
    pub is_announced: bool,
    /// Whether it belongs to a "where" just after a tree.
    pub follows_tree: bool,
    /// Whether it stands under a test that lvec cannot decide.
    pub is_doubtful: bool,
}

/// The text that leads to a formula.
pub struct Lead {
    /// The last words, since the last tree, heading or paragraph.
    pub text: String,
    /// How many characters stand between the last tree of this section and the formula.
    pub distance: Option<usize>,
    /// Whether TeX may never print the formula.
    pub is_doubtful: bool,
}

/// An equals sign or its like.
struct Sign {
    glyphs: Range<usize>,
    /// Whether it is `:=` or another that only definitions have.
    is_defining: bool,
}

fn is_definition_mark(remark: &[Glyph]) -> bool {
    let text = plain_text(remark).to_lowercase();
    matches!(
        text.trim_end_matches('.'),
        "def" | "df" | "déf" | "δ" | "△" | "▵" | "∆"
    )
}

fn sign_at(glyphs: &[Glyph], index: usize) -> Option<Sign> {
    let before = glyphs[..index].iter().rposition(Glyph::is_visible);
    let sign = |glyphs, is_defining| {
        Some(Sign {
            glyphs,
            is_defining,
        })
    };
    match &glyphs[index].shape {
        Shape::Char('≜' | '≔' | '≝', ..) => sign(index..index + 1, true),
        Shape::Stacked { base, remark, .. }
            if plain_text(base) == "=" && is_definition_mark(remark) =>
        {
            sign(index..index + 1, true)
        }
        Shape::Char('=', ..) => match (glyphs.get(index + 1).map(|next| &next.shape), before) {
            (Some(Shape::Subscript(mark) | Shape::Superscript(mark)), _) => {
                sign(index..index + 2, true).filter(|_| is_definition_mark(mark))
            }
            (_, Some(colon)) if glyphs[colon].char() == Some(':') => sign(colon..index + 1, true),
            _ => sign(index..index + 1, false),
        },
        _ => None,
    }
}

/// The signs outside all brackets.
fn signs(glyphs: &[Glyph]) -> Vec<Sign> {
    let mut signs = Vec::new();
    let mut depth = 0usize;
    for (index, glyph) in glyphs.iter().enumerate() {
        match glyph.shape {
            Shape::Char(_, _, Class::Opening) => depth += 1,
            Shape::Char(_, _, Class::Closing) => depth = depth.saturating_sub(1),
            Shape::Char(..) | Shape::Stacked { .. } if depth == 0 => {
                signs.extend(sign_at(glyphs, index))
            }
            _ => {}
        }
    }
    signs
}

fn is_upright(glyph: &Glyph) -> bool {
    matches!(glyph.shape, Shape::Char(c, font, Class::Ordinary)
        if c.is_alphabetic() && font.family == Family::Roman && !font.is_bold)
}

fn is_joining(word: &str) -> bool {
    JOINING.contains(&word) || WHERE.contains(&word)
}

fn gap(glyph: &Glyph) -> Gap {
    match glyph.shape {
        Shape::Gap(gap) => gap,
        _ => Gap::None,
    }
}

/// Where the left side starts, in the glyphs between the sign before and its own. `None` in a chain `a = b = c`.
fn name_start(glyphs: &[Glyph], is_first: bool) -> Option<usize> {
    let end = glyphs.iter().rposition(Glyph::is_visible)?;
    let parts = |&index: &usize| {
        let letters = glyphs[..index]
            .iter()
            .rev()
            .take_while(|it| is_upright(it))
            .count();
        let word = plain_text(&glyphs[index - letters..index]).to_lowercase();
        let follows_word = is_joining(&word) || INTRODUCING.contains(&&*word);
        let is_comma = !is_first && matches!(glyphs[index].char(), Some(',' | ';'));
        gap(&glyphs[index]) >= Gap::Wide
            || gap(&glyphs[index]) == Gap::Narrow && follows_word
            || is_comma
    };
    let start = (0..end).rev().find(parts).map(|index| index + 1);
    start.or(is_first.then_some(0))
}

/// A right side without the words of text and the punctuation that follow it. Any word may lead to a next equation.
fn trimmed(glyphs: &[Glyph], has_next: bool) -> &[Glyph] {
    let first = glyphs.iter().position(Glyph::is_visible).unwrap_or(0);
    let mut end = glyphs.len();
    let mut widest = Gap::None;
    for (index, glyph) in glyphs.iter().enumerate().skip(first) {
        if !glyph.is_visible() {
            widest = widest.max(gap(glyph));
            continue;
        }
        if widest > Gap::None && is_upright(glyph) {
            let letters = glyphs[index..].iter().take_while(|it| is_upright(it));
            let word: String = letters.filter_map(Glyph::char).collect();
            if widest == Gap::Wide && has_next || is_joining(&word) {
                end = index;
                break;
            }
        }
        widest = Gap::None;
    }
    let is_content = |glyph: &Glyph| {
        let is_trailing =
            matches!(glyph.char(), Some(',' | ';' | '.')) || matches!(glyph.shape, Shape::Tag(_));
        glyph.is_visible() && !is_trailing
    };
    let last = glyphs[..end].iter().rposition(is_content);
    &glyphs[..last.map_or(0, |last| last + 1)]
}

fn words(text: &str) -> Vec<String> {
    let parts = text.split(|c: char| !c.is_alphabetic() && c != '$');
    parts
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The equations of one formula.
pub fn find(glyphs: &[Glyph], place: Place, lead: impl FnOnce() -> Lead) -> Vec<Definition> {
    let signs = signs(glyphs);
    let mut names = Vec::new();
    let mut start = 0;
    for (index, sign) in signs.iter().enumerate() {
        let between = glyphs.get(start..sign.glyphs.start).unwrap_or_default();
        names.push(name_start(between, index == 0).map(|offset| start + offset));
        start = sign.glyphs.end;
    }
    let Some(&first_name) = names.first() else {
        return Vec::new();
    };
    let lead = lead();
    let own_words = plain_text(&glyphs[..first_name.unwrap_or(0)]);
    let words = words(&format!("{} {own_words}", lead.text));
    if words
        .last()
        .is_some_and(|last| CONDITIONAL.contains(&&**last))
    {
        return Vec::new();
    }
    let says = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&&**word));
    let follows_tree = says(&WHERE) && lead.distance.is_some_and(|it| it <= WHERE_REACH);
    let is_introduced = follows_tree || says(&INTRODUCING);
    let mut definitions = Vec::new();
    for (index, sign) in signs.iter().enumerate() {
        let Some(name) = names[index].map(|start| &glyphs[start..sign.glyphs.start]) else {
            continue;
        };
        let end = signs.get(index + 1).map_or(glyphs.len(), |next| {
            names[index + 1].unwrap_or(next.glyphs.start)
        });
        let meaning = trimmed(
            glyphs.get(sign.glyphs.end..end).unwrap_or_default(),
            end < glyphs.len(),
        );
        if (1..=LONGEST_NAME).contains(&visible(name).count()) && !meaning.is_empty() {
            definitions.push(Definition {
                name: name.to_vec(),
                meaning: meaning.to_vec(),
                place,
                is_announced: sign.is_defining || is_introduced,
                follows_tree,
                is_doubtful: lead.is_doubtful,
            });
        }
    }
    definitions
}
