//! Which letters of a document are variables, and which faces they come in.

use crate::conventions::Role;
use crate::tex::{Document, Family, Font, Glyph, Shape};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};

pub(super) fn is_binder(c: char) -> bool {
    Role::Abstraction.has_char(c) || Role::Quantifier.has_char(c)
}

pub(super) type Face = (Family, bool);

pub(super) fn face(font: Font) -> Face {
    (font.family, font.is_bold)
}

/// The runs of letters that TeX sets as one word, or side by side in italics.
pub(super) fn runs(glyphs: &[Glyph]) -> impl Iterator<Item = &[Glyph]> {
    glyphs.chunk_by(|one, next| match (&one.shape, &next.shape) {
        (&Shape::Char(a, font, _), &Shape::Char(b, other, _)) if font == other => {
            let is_latin = a.is_ascii_alphabetic() && b.is_ascii_alphabetic();
            let is_text = |c: char| c.is_alphanumeric() && !is_binder(c) || c == '＿';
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
        let mut lexicon = Self {
            foreign: document.foreign_commands(),
            ..Self::default()
        };
        let mut letters = HashMap::new();
        for root in document
            .trees
            .iter()
            .filter_map(|tree| tree.root.as_ref().ok())
        {
            for line in document.lines_of(*root) {
                each_list(&document.line(line).glyphs, &mut |list| {
                    add_letters(list, &mut letters)
                });
            }
        }
        lexicon.has_italics = has_italics || letters.contains_key(&face(Font::MATH));
        for (face, own) in letters {
            // `\mathsf{e}_1`, `\mathsf{t}` and `\mathsf{v}` are variables. `\mathsf{S}` and `\mathsf{Z}` alone are not.
            let has_variables = !lexicon.has_italics || own.is_indexed && own.letters.len() > 2;
            if face.0 != Family::Blackboard && has_variables {
                lexicon.variable_faces.push(face);
            }
        }
        lexicon
    }
}

/// The letters of one face that stand alone.
#[derive(Default)]
struct SingleLetters {
    letters: HashSet<char>,
    /// Whether one of them has an index or a prime.
    is_indexed: bool,
}

fn add_letters(glyphs: &[Glyph], by_face: &mut HashMap<Face, SingleLetters>) {
    let mut runs = runs(glyphs).peekable();
    while let Some(run) = runs.next() {
        if let (&Shape::Char(c, font, _), 1) = (&run[0].shape, run.len())
            && c.is_ascii_alphabetic()
        {
            let own = by_face.entry(face(font)).or_default();
            own.letters.insert(c);
            own.is_indexed |= runs.peek().is_some_and(|next| is_index(&next[0]));
        }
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
    if variables.is_empty() {
        return letters;
    }
    let is_variable = |glyph: &Glyph| matches!(glyph.shape, Shape::Char(c, font, _) if variables.contains(&c) && font.word.is_none());
    for line in lines {
        each_list(line, &mut |list| {
            for pair in list.windows(2) {
                if let (Some(letter), Shape::Subscript(index)) = (pair[0].char(), &pair[1].shape)
                    && index.iter().any(is_variable)
                    && !variables.contains(&letter)
                {
                    letters.insert(letter);
                }
            }
        });
    }
    letters
}
