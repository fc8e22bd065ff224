//! What a document shows, with no calculus in it: glyphs, and the trees that they stand in.

use super::vocabulary::{Accent, Bar, Class, Family, Gap, Side, Stacking};
use crate::diagnostic::{Diagnostic, Site};
use crate::trusted::limits::descend;
use crate::trusted::names::Name;
use crate::trusted::stack::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Font {
    pub family: Family,
    pub is_bold: bool,
    /// Letters make one word if they have the same number here.
    pub word: Option<u32>,
}

impl Font {
    pub const MATH: Self = Self {
        family: Family::Math,
        is_bold: false,
        word: None,
    };
}

/// Why a command has no glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obscurity {
    /// LaTeX or the document defines it, and lvec does not know its look.
    Defined,
    /// Nothing that lvec has read defines it.
    Foreign,
    /// What it gives rests on a test that lvec cannot decide, or on code that it cannot follow.
    Unknown,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Char(char, Font, Class),
    Gap(Gap),
    /// A name that is spelt as it stands.
    Name(String),
    /// A command, by its name.
    Command(Name, Obscurity, Class),
    Subscript(Vec<Glyph>),
    Superscript(Vec<Glyph>),
    Accented(Accent, Vec<Glyph>),
    /// A remark above or below something, with a brace or without.
    Stacked {
        base: Vec<Glyph>,
        remark: Vec<Glyph>,
        #[cfg_attr(not(feature = "builder"), allow(dead_code))]
        stacking: Stacking,
    },
    Fraction(Vec<Glyph>, Vec<Glyph>),
    /// With its index, which is empty for a square root.
    Root(Vec<Glyph>, Vec<Glyph>),
    /// A `\ref`, by its key. lvec does not know what it shows.
    Reference(String),
    Tag(Vec<Glyph>),
    /// A tree by its root. No line of a finished tree holds one.
    Tree(LineId),
}

#[derive(Clone, Debug)]
pub struct Glyph {
    pub shape: Shape,
    pub site: Site,
}

impl Drop for Glyph {
    fn drop(&mut self) {
        if !matches!(self.shape, Shape::Char(..) | Shape::Gap(_)) {
            with_stack(|| self.shape = Shape::Gap(Gap::None));
        }
    }
}

impl Glyph {
    pub fn char(&self) -> Option<char> {
        match self.shape {
            Shape::Char(c, ..) => Some(c),
            _ => None,
        }
    }

    pub(super) fn tree(&self) -> Option<LineId> {
        match self.shape {
            Shape::Tree(root) => Some(root),
            _ => None,
        }
    }

    pub fn is_visible(&self) -> bool {
        !matches!(self.shape, Shape::Gap(_))
    }

    pub fn is_script(&self) -> bool {
        matches!(self.shape, Shape::Subscript(_) | Shape::Superscript(_))
    }

    /// The lists directly inside it.
    pub fn parts(&self) -> [&[Glyph]; 2] {
        match &self.shape {
            Shape::Subscript(inner)
            | Shape::Superscript(inner)
            | Shape::Accented(_, inner)
            | Shape::Tag(inner) => [inner, &[]],
            Shape::Stacked {
                base: one,
                remark: other,
                ..
            }
            | Shape::Fraction(one, other)
            | Shape::Root(one, other) => [one, other],
            _ => [&[], &[]],
        }
    }
}

pub fn visible(glyphs: &[Glyph]) -> impl DoubleEndedIterator<Item = &Glyph> {
    glyphs.iter().filter(|glyph| glyph.is_visible())
}

/// Each glyph, and then all inside it.
pub fn walk<'g>(glyphs: &'g [Glyph], visit: &mut impl FnMut(&'g Glyph)) {
    for glyph in glyphs {
        visit(glyph);
        for part in glyph.parts().into_iter().filter(|part| !part.is_empty()) {
            descend(|| walk(part, visit));
        }
    }
}

/// The characters of some glyphs, scripts included.
pub fn plain_text(glyphs: &[Glyph]) -> String {
    let mut text = String::new();
    walk(glyphs, &mut |glyph| match &glyph.shape {
        Shape::Char(c, ..) => text.push(*c),
        Shape::Name(name) => text += name,
        Shape::Gap(gap) if *gap > Gap::None && !text.is_empty() && !text.ends_with(' ') => {
            text.push(' ')
        }
        _ => {}
    });
    text.trim_end().to_owned()
}

/// An index into a document's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineId(pub(super) usize);

#[derive(Clone)]
pub struct Label {
    pub side: Side,
    pub glyphs: Vec<Glyph>,
}

impl Label {
    /// What may be the marks of the assumptions that a rule discharges: `1` in `(1)`, `→I^1` and `→I, 1`, but not in `∧E₁`.
    pub fn marks(&self) -> Vec<String> {
        let mut text = String::new();
        for glyph in &self.glyphs {
            match &glyph.shape {
                Shape::Char(c, ..) => text.push(*c),
                Shape::Superscript(inner) => text += &format!(" {} ", plain_text(inner)),
                Shape::Subscript(inner) if text.ends_with(char::is_lowercase) => {
                    text += &plain_text(inner)
                }
                Shape::Gap(Gap::None) => {}
                _ => text.push(' '),
            }
        }
        let is_mark = |part: &&str| {
            let digits = part.trim_start_matches(|c: char| c.is_lowercase()).len();
            let letters = part.chars().count().saturating_sub(digits);
            letters <= 1
                && part[part.len() - digits..]
                    .chars()
                    .all(|c| c.is_ascii_digit() || "*∗†‡⋆'′".contains(c))
        };
        let parts = text
            .split(|c| "()[],; ".contains(c))
            .filter(|part| !part.is_empty());
        parts.filter(is_mark).map(str::to_owned).collect()
    }
}

/// A line of a tree, and what stands above it.
#[derive(Clone, Default)]
pub struct Line {
    /// In a leaf, these may be several premises with gaps between them.
    pub glyphs: Vec<Glyph>,
    pub premises: Vec<LineId>,
    pub bar: Bar,
    pub labels: Vec<Label>,
    /// The command that draws it.
    pub site: Site,
}

pub struct Tree {
    /// The whole of it.
    pub site: Site,
    /// An error if its lines make no tree, or if it is not known what TeX makes of them.
    pub root: Result<LineId, Diagnostic>,
    pub place: Place,
    /// Whether it stands in the files that were asked about.
    pub is_wanted: bool,
    /// The number of the formula that holds it. Trees with one number stand together.
    pub display: usize,
    /// What stands beside or under it in that formula.
    pub asides: Vec<Vec<Glyph>>,
    /// The rest of the sentence that goes on after that formula.
    pub sequel: Vec<Glyph>,
    /// Whether an arrow, and nothing else, comes after it.
    pub is_before_arrow: bool,
    /// Whether it is no drawing, but a formula that a comment calls a reduction. Its one line holds all of that.
    pub is_chain: bool,
    /// Says that TeX may not print it.
    pub note: Option<Diagnostic>,
    /// Says that a comment has changed what it prints.
    pub(super) overruled: Option<Diagnostic>,
    /// The places in the running text that lead to it.
    pub(super) callers: Vec<Site>,
    /// How many comments had been met when it was complete.
    pub(super) comments: usize,
}

impl Tree {
    /// What a reader should know of how it was expanded.
    pub fn notes(&self) -> impl Iterator<Item = Diagnostic> {
        self.note.iter().chain(&self.overruled).cloned()
    }
}

/// A formula that has `::=` in it.
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub struct Grammar {
    pub glyphs: Vec<Glyph>,
    pub place: Place,
}

/// Where something stands in the running text, by how many of each kind come before it.
#[derive(Clone, Copy)]
pub struct Place {
    pub trees: usize,
    pub headings: usize,
    /// Characters of prose.
    pub characters: usize,
}
