//! What the label of a step says: the name of a rule, and the marks of the assumptions that it discharges.
//!
//! `→I¹`, `(⊃-intro, 1)` and `\ref{eq:implies:intro}` all have the words `→` and `I`. The conventions list the synonyms.

use crate::conventions;
use crate::tex::{Accent, Glyph, Shape};
use crate::trusted::limits::descend;
use hashbrown::HashMap;
use std::sync::LazyLock;

static SYNONYMS: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let entries = conventions::lines("label").flat_map(|line| {
        let first = line.split(' ').next().unwrap_or_default();
        line.split(' ').map(move |word| (word, first))
    });
    entries.collect()
});

/// Whether labels have this letter or word for what a rule does, as they have `I` and `L`.
pub fn is_label_word(text: &str) -> bool {
    SYNONYMS.contains_key(&*text.to_lowercase())
}

#[derive(Clone, Default, PartialEq)]
pub struct Label {
    /// Each by its first synonym, or in lower case.
    words: Vec<String>,
    /// The parts that gaps, commas, brackets and superscripts set off. Any may be a mark.
    pub segments: Vec<String>,
    /// The parts of its subscripts, and the digits that end a segment.
    pub indices: Vec<String>,
}

/// A label with `_` before a subscript, `^` after it, and a space around a superscript.
fn spell(glyphs: &[Glyph], text: &mut String) {
    for glyph in glyphs {
        let [before, after] = match &glyph.shape {
            Shape::Char(c, ..) => {
                text.push(*c);
                continue;
            }
            Shape::Name(name) | Shape::Reference(name) => {
                *text += name;
                continue;
            }
            Shape::Command(name, ..) => {
                *text += &format!("#{}", name.index());
                continue;
            }
            Shape::Subscript(_) => [Some('_'), Some('^')],
            Shape::Accented(Accent::Mark(mark), _) => [None, Some(*mark)],
            Shape::Accented(..) => [None, None],
            _ => [Some(' '), Some(' ')],
        };
        text.extend(before);
        for part in glyph.parts() {
            descend(|| spell(part, text));
        }
        text.extend(after);
    }
}

fn words_of(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let are_one_word = |a: &char, b: &char| {
        let are_letters = a.is_alphabetic() && b.is_alphabetic() && a.is_ascii() == b.is_ascii();
        are_letters && !(a.is_lowercase() && b.is_uppercase())
            || a.is_ascii_digit() && b.is_ascii_digit()
    };
    let mut words = Vec::new();
    let by_synonym = |word: &str| SYNONYMS.get(word).map_or(word, |first| first).to_owned();
    for run in characters.chunk_by(are_one_word) {
        let word = String::from_iter(run).to_lowercase();
        let is_initials = run.len() == 2 && run.iter().all(char::is_ascii_uppercase);
        match run[0] {
            ' '
            | '_'
            | '^'
            | '('
            | ')'
            | '['
            | ']'
            | ','
            | ':'
            | '/'
            | '.'
            | '\u{300}'..='\u{36f}' => {}
            '-' if !words.is_empty() && !text.trim_end_matches([' ', ')']).ends_with('-') => {}
            _ if is_initials && !SYNONYMS.contains_key(&*word) => {
                words.extend(word.chars().map(|c| by_synonym(&c.to_string())))
            }
            _ => words.push(by_synonym(&word)),
        }
    }
    words
}

fn is_sign(word: &&String) -> bool {
    !word.starts_with(|c: char| c.is_alphanumeric() || "*∗†#'′·".contains(c))
}

impl Label {
    pub fn typeset(glyphs: &[Glyph]) -> Self {
        let mut text = String::new();
        spell(glyphs, &mut text);
        Self::plain(&text)
    }

    pub fn plain(text: &str) -> Self {
        let segments = text
            .split(|c| " ()[],;".contains(c))
            .filter(|it| !it.is_empty());
        let mut label = Self {
            words: words_of(text),
            ..Self::default()
        };
        for segment in segments {
            let stem = segment.trim_end_matches(|c: char| c.is_ascii_digit());
            let index = segment
                .split_once('_')
                .map_or(&segment[stem.len()..], |it| it.1);
            let is_only_index = segment.ends_with('^') && !segment.contains('_');
            let list = if is_only_index {
                &mut label.indices
            } else {
                &mut label.segments
            };
            list.push(segment.replace(['_', '^'], ""));
            label.indices.push(index.replace(['_', '^'], ""));
        }
        label
    }

    /// The mark that it is, if it is one number, letter or dagger.
    pub fn as_mark(&self) -> Option<&str> {
        let [only] = &self.segments[..] else {
            return None;
        };
        let rest =
            only.trim_end_matches(|c: char| c.is_ascii_digit() || "'′*∗†‡⋆\u{307}".contains(c));
        let is_mark = rest.chars().count() <= 1 && rest.chars().all(char::is_alphabetic);
        is_mark.then_some(only)
    }

    /// The same label without the words of some marks.
    pub fn without(&self, marks: &[String]) -> Self {
        let mut label = self.clone();
        for word in marks.iter().flat_map(|mark| words_of(mark)) {
            if let Some(position) = label.words.iter().rposition(|own| *own == word) {
                label.words.remove(position);
            }
        }
        label
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn has_same_words(&self, name: &Self) -> bool {
        !self.words.is_empty() && self.words == name.words
    }

    pub fn has_sign(&self) -> bool {
        self.words.iter().any(|word| is_sign(&word))
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Whether it has the words of a name and no others. `E∧`, `∧E₁` and `T-App` do, and `r₁` is not `1R`.
    pub fn is_exactly(&self, name: &Self) -> bool {
        let mut own: Vec<&String> = self.words.iter().collect();
        if own.len() > 1 && own[0] == "t" {
            own.remove(0);
        }
        if !name.has_sign() {
            return !own.is_empty() && own.into_iter().eq(&name.words);
        }
        let is_side = |word: &str| matches!(word, "1" | "2" | "left" | "right");
        own.retain(|&word| name.words.contains(word) || !is_side(word));
        own.len() == name.words.len() && name.words.iter().all(|word| own.contains(&word))
    }

    /// Whether it is one of the ways to write a name: it may add a side, an index or a prefix such as `T-`.
    /// With a star it names several uses of the rule, and so not the rule.
    pub fn resembles(&self, name: &Self) -> bool {
        let is_starred = self
            .words
            .last()
            .is_some_and(|word| word == "*" || word == "∗");
        let has_all = !is_starred && name.words.iter().all(|word| self.words.contains(word));
        let signs = |label: &Self| label.words.iter().filter(is_sign).count();
        let mut added = self.words.iter().filter(|word| !name.words.contains(word));
        let is_role = |word: &String| word == "intro" || word == "elim";
        let is_slight = |word: &String| {
            word.chars().count() <= 2 || matches!(&**word, "left" | "right" | "rule")
        };
        let adds_little =
            added.all(|word| !is_role(word) && (name.words.len() > 1 || is_slight(word)));
        !name.words.is_empty() && has_all && signs(self) == signs(name) && adds_little
    }
}
