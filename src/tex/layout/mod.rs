//! From events to the page: glyphs with their fonts, formulas, and the trees among them.
//!
//! The typesetter follows TeX's groups and modes, and measures nothing. `$\mathsf{Nat}_1$` gives three
//! letters of one word in sans serif, and a subscript. Prose leaves no glyphs. Each tree package has a
//! file in `trees/`.

mod asides;
mod commands;
mod formulas;
mod lists;
mod trees;

use super::definitions::Definition;
use super::expand::{Event, Expander};
use super::page::{Font, Grammar, Line, LineId, Tree};
use super::vocabulary::{Delimiter, Face, Family};
use crate::diagnostic::{Diagnostic, Site};
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// Text outside every formula and tree.
    Prose,
    Text,
    Math,
}

#[derive(Clone, Copy)]
struct Style {
    mode: Mode,
    font: Font,
}

impl Style {
    const PROSE: Self = Self {
        mode: Mode::Prose,
        font: Font::MATH,
    };
    const MATH: Self = Self {
        mode: Mode::Math,
        font: Font::MATH,
    };
}

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Inline,
    Display,
}

/// What ends a list, besides the end of the group around it.
#[derive(Clone, Copy, PartialEq)]
enum Until {
    /// The end of its own group, which it takes.
    Close,
    /// Nothing else.
    Outer,
    Dollar,
    TwoDollars,
    Math(Delimiter),
    /// The end of a `prooftree` or, in Taylor's package, a `\justifies` or a `\using`.
    Tree {
        is_bracket: bool,
    },
}

/// What has been set so far.
#[derive(Default)]
pub struct Page {
    pub lines: Vec<Line>,
    pub trees: Vec<Tree>,
    pub definitions: Vec<Definition>,
    pub grammars: Vec<Grammar>,
}

pub struct Typesetter<'o> {
    pub expander: Expander<'o>,
    pub page: Page,
    /// An event that ended one list, and is for the list around it.
    unread: Option<(Event, Site)>,
    /// The place of the latest event.
    last: Site,
    words: u32,
    prose: formulas::Prose,
    /// How many formulas of the prose have held a tree.
    displays: usize,
    sequel: Option<asides::Sequel>,
    stack: trees::Stack,
    /// How many commands of trees are reading their arguments.
    open_trees: usize,
    /// What is known of the trees that are not finished, by the line that it was found at.
    faults: HashMap<LineId, Diagnostic>,
    origins: HashMap<LineId, trees::Origin>,
    infers: trees::Infers,
    /// The lines that `\frac` drew.
    fractions: HashSet<LineId>,
    /// The foreign commands that have started the conclusion of such a line.
    judging_commands: HashSet<crate::trusted::names::Name>,
    judging_words: HashSet<String>,
}

impl<'o> Typesetter<'o> {
    pub fn new(expander: Expander<'o>) -> Self {
        Self {
            expander,
            page: Page::default(),
            unread: None,
            last: Site::default(),
            words: 0,
            prose: Default::default(),
            displays: 0,
            sequel: None,
            stack: Default::default(),
            open_trees: 0,
            faults: HashMap::new(),
            origins: HashMap::new(),
            infers: Default::default(),
            fractions: HashSet::new(),
            judging_commands: HashSet::new(),
            judging_words: HashSet::new(),
        }
    }

    fn in_face(&mut self, style: Style, face: Face) -> Style {
        self.words = self.words.wrapping_add(1);
        let word = Some(self.words);
        let is_bold = style.font.is_bold && style.mode != Mode::Math;
        let font = match face {
            Face::Words(family) => Font {
                family,
                is_bold,
                word,
            },
            Face::Alphabet(family) => Font {
                family,
                is_bold,
                word: None,
            },
            Face::UprightBold => Font {
                family: Family::Roman,
                is_bold: true,
                word,
            },
            Face::Bolder => Font {
                is_bold: true,
                word: style.font.word.and(word),
                ..style.font
            },
        };
        Style { font, ..style }
    }

    fn as_text(&mut self, style: Style) -> Style {
        match style.mode {
            Mode::Math => Style {
                mode: Mode::Text,
                ..self.in_face(style, Face::Words(Family::Roman))
            },
            _ => style,
        }
    }
}
