//! Which letters of a document are variables, and which faces they come in.

use crate::tex::{Document, Family, Font, Glyph, Obscurity, Shape};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

pub(super) const BINDERS: &str = "λΛ∀∃";

pub(super) type Face = (Family, bool);

pub(super) fn face(font: Font) -> Face {
    (font.family, font.is_bold)
}

/// The runs of letters that TeX sets as one word, or side by side in italics.
pub(super) fn runs(glyphs: &[Glyph]) -> impl Iterator<Item = &[Glyph]> {
    glyphs.chunk_by(|one, next| match (&one.shape, &next.shape) {
        (&Shape::Char(a, font, _), &Shape::Char(b, other, _)) if font == other => {
            let is_latin = a.is_ascii_alphabetic() && b.is_ascii_alphabetic();
            let is_text = |c: char| c.is_alphanumeric() && !BINDERS.contains(c) || c == '＿';
            let is_number = a.is_ascii_digit() && b.is_ascii_digit();
            is_number
                || font.word.is_some() && is_text(a) && is_text(b)
                || font.family == Family::Math && is_latin
        }
        _ => false,
    })
}

/// Each list of glyphs, with those inside it.
pub(super) fn each_list<'g>(glyphs: &'g [Glyph], visit: &mut impl FnMut(&'g [Glyph])) {
    visit(glyphs);
    for glyph in glyphs {
        if !matches!(glyph.shape, Shape::Subscript(_)) {
            for part in glyph.parts().into_iter().filter(|it| !it.is_empty()) {
                descend(|| each_list(part, visit));
            }
        }
    }
}

/// What all the trees of a document say about its glyphs.
#[derive(Default)]
pub struct Lexicon {
    /// The upright faces whose single letters are variables. In any other, one is a constant.
    pub(super) variable_faces: Vec<Face>,
    /// For each command that nothing defines, how many trees have it.
    pub(super) foreign: HashMap<Name, usize>,
    pub has_italics: bool,
}

impl Lexicon {
    /// `has_italics` is set if other files that it is read with have variables in italics.
    pub fn new(document: &Document, has_italics: bool) -> Self {
        let mut lexicon = Self::default();
        let mut letters: HashMap<Face, (HashSet<char>, bool)> = HashMap::new();
        for root in document.trees.iter().filter_map(|it| it.root.as_ref().ok()) {
            let mut commands = HashSet::new();
            for line in document.lines_of(*root) {
                each_list(&document.line(line).glyphs, &mut |list| {
                    let mut runs = runs(list).peekable();
                    while let Some(run) = runs.next() {
                        match run[0].shape {
                            Shape::Command(name, Obscurity::Foreign, _) => {
                                _ = commands.insert(name)
                            }
                            Shape::Char(c, font, _)
                                if run.len() == 1 && c.is_ascii_alphabetic() =>
                            {
                                let (own, is_indexed) = letters.entry(face(font)).or_default();
                                own.insert(c);
                                *is_indexed |= runs.peek().is_some_and(|next| is_index(&next[0]));
                            }
                            _ => {}
                        }
                    }
                });
            }
            for name in commands {
                *lexicon.foreign.entry(name).or_default() += 1;
            }
        }
        lexicon.has_italics = has_italics || letters.contains_key(&face(Font::MATH));
        for (face, (own, is_indexed)) in letters {
            if face.0 != Family::Blackboard && (!lexicon.has_italics || is_indexed && own.len() > 2)
            {
                lexicon.variable_faces.push(face);
            }
        }
        lexicon
    }
}

fn is_index(glyph: &Glyph) -> bool {
    let is_digit = |inner: &[Glyph]| inner.iter().any(|it| matches!(it.char(), Some('0'..='9')));
    matches!(&glyph.shape, Shape::Subscript(inner) if is_digit(inner)) || glyph.char() == Some('\'')
}

/// The character that Unicode has for a Latin letter in a face.
pub(super) fn styled(c: char, (family, is_bold): Face) -> char {
    let (alphabet, exceptions) = match family {
        _ if !c.is_ascii_alphabetic() => return c,
        Family::Calligraphic | Family::Script => (0x1d49c, "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"),
        Family::Fraktur => (0x1d504, "CℭHℌIℑRℜZℨ"),
        Family::Blackboard | Family::DoubleStroke => (0x1d538, "CℂHℍNℕPℙQℚRℝZℤ"),
        Family::Math | Family::Italic | Family::Slanted if is_bold => (0x1d468, ""),
        Family::Math | Family::Italic | Family::Slanted => return c,
        Family::Sans if is_bold => (0x1d5d4, ""),
        Family::Sans | Family::SmallCaps | Family::Declared(_) => (0x1d5a0, ""),
        Family::Typewriter => (0x1d670, ""),
        Family::Roman if is_bold => (0x1d400, ""),
        Family::Roman => return c,
    };
    let exception = exceptions.chars().skip_while(|&it| it != c).nth(1);
    let offset = match c {
        'A'..='Z' => c as u32 - 'A' as u32,
        _ => c as u32 - 'a' as u32 + 26,
    };
    exception.or(char::from_u32(alphabet + offset)).unwrap_or(c)
}

/// The letters that somewhere have one of some variables in their index.
pub(super) fn indexed_by(lines: &[&[Glyph]], variables: &HashSet<char>) -> HashSet<char> {
    let mut letters = HashSet::new();
    for line in lines.iter().filter(|_| !variables.is_empty()) {
        each_list(line, &mut |list| {
            for pair in list.windows(2) {
                let is_variable = |it: &Glyph| matches!(it.shape, Shape::Char(c, font, _) if variables.contains(&c) && font.word.is_none());
                let is_bound = matches!(&pair[1].shape, Shape::Subscript(index) if index.iter().any(is_variable));
                letters.extend(
                    pair[0]
                        .char()
                        .filter(|c| is_bound && !variables.contains(c)),
                );
            }
        });
    }
    letters
}
