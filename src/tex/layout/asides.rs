//! What stands beside, under or after a tree, and so may be a condition of the rule that it states.

use super::{Setting, Typesetter};
use crate::diagnostic::Site;
use crate::tex::page::{Font, Glyph, Shape, visible, walk};
use crate::tex::vocabulary::{Family, Gap, class_of};
use std::ops::Range;

/// No more glyphs than this are kept of the sentence after a tree.
const LONGEST_SEQUEL: usize = 240;

/// The sentence that goes on after some trees.
pub struct Sequel {
    trees: Range<usize>,
    glyphs: Vec<Glyph>,
    /// Whether a new paragraph has begun before it.
    is_apart: bool,
}

fn is_gap(glyph: &Glyph, least: Gap) -> bool {
    matches!(glyph.shape, Shape::Gap(gap) if gap >= least)
}

fn is_blank(glyphs: &[Glyph]) -> bool {
    visible(glyphs).next().is_none()
}

/// What stands between the trees of a list, without their labels. One more than there are trees.
fn stretches(glyphs: &[Glyph], is_label: &[bool]) -> Vec<Vec<Glyph>> {
    let mut stretches = vec![Vec::new()];
    for (glyph, &is_label) in glyphs.iter().zip(is_label) {
        let mut has_tree = false;
        walk(std::slice::from_ref(glyph), &mut |inner| {
            has_tree |= inner.tree().is_some()
        });
        if glyph.tree().is_some() {
            stretches.push(Vec::new());
        } else if let (Some(last), false) = (stretches.last_mut(), is_label || has_tree) {
            last.push(glyph.clone());
        }
    }
    stretches
}

/// In a table with a row of trees and a row of text, each cell of text goes with the tree above it.
fn cells_below(stretches: &[Vec<Glyph>]) -> Option<Vec<&[Glyph]>> {
    let (last, between) = stretches.split_last()?;
    let mut cells: Vec<&[Glyph]> = last.split(|glyph| is_gap(glyph, Gap::Break)).collect();
    let is_row = between.iter().all(|stretch| is_blank(stretch));
    let is_below = is_blank(cells.remove(0));
    (is_row && is_below && cells.len() == stretches.len()).then_some(cells)
}

/// The asides of each tree of a list.
pub fn of_trees(glyphs: &[Glyph], is_label: &[bool]) -> Vec<Vec<Vec<Glyph>>> {
    let stretches = stretches(glyphs, is_label);
    let (mut before, following) = (&stretches[0][..], &stretches[1..]);
    let cells = cells_below(following);
    let mut all = Vec::new();
    for (index, stretch) in following.iter().enumerate() {
        // What touches the next tree, after a wide gap, belongs to that one.
        let gap = stretch.iter().rposition(|glyph| is_gap(glyph, Gap::Wide));
        let is_last = index + 1 == following.len();
        let end = if is_last { None } else { gap };
        let (after, next) = stretch.split_at(end.unwrap_or(stretch.len()));
        let after = cells.as_ref().map_or(after, |cells| cells[index]);
        let shown = [after, before].into_iter().filter(|aside| !is_blank(aside));
        all.push(shown.map(<[Glyph]>::to_vec).collect());
        before = next;
    }
    all
}

impl Typesetter<'_> {
    /// `first` is the first tree of the formula that has just ended.
    pub(super) fn begin_sequel(&mut self, first: usize) {
        self.sequel = Some(Sequel {
            trees: first..self.page.trees.len(),
            glyphs: Vec::new(),
            is_apart: false,
        });
    }

    pub(super) fn end_sequel(&mut self) {
        let Some(Sequel { trees, glyphs, .. }) = self.sequel.take() else {
            return;
        };
        for tree in &mut self.page.trees[trees] {
            tree.sequel.clone_from(&glyphs);
        }
    }

    /// At a paragraph or a heading. Authors leave a blank line before "where", so that ends nothing yet.
    pub(super) fn break_sequel(&mut self, is_heading: bool) {
        match &mut self.sequel {
            Some(sequel) if sequel.glyphs.is_empty() && !is_heading => sequel.is_apart = true,
            _ => self.end_sequel(),
        }
    }

    pub(super) fn add_to_sequel(&mut self, c: char, site: Site) {
        let Some(sequel) = &mut self.sequel else {
            return;
        };
        let is_first = sequel.glyphs.is_empty();
        let is_new_sentence =
            c == '.' || is_first && (c.is_uppercase() || c == '[' && sequel.is_apart);
        if is_new_sentence || sequel.glyphs.len() > LONGEST_SEQUEL {
            return self.end_sequel();
        }
        let font = Font {
            family: Family::Roman,
            is_bold: false,
            word: Some(0),
        };
        let shape = match c {
            _ if is_first && (c.is_whitespace() || c == ',') => return,
            _ if c.is_whitespace() => Shape::Gap(Gap::Narrow),
            _ => Shape::Char(c, font, class_of(c)),
        };
        sequel.glyphs.push(Glyph { shape, site });
    }

    /// A formula that starts a paragraph goes on with no sentence. Nor does a display, unless it looks like a condition.
    pub(super) fn add_formula_to_sequel(&mut self, glyphs: &[Glyph], setting: Setting) {
        let Some(sequel) = &mut self.sequel else {
            return;
        };
        let is_enclosed = visible(glyphs).next().and_then(Glyph::char) == Some('(');
        let has = |signs: &str| {
            glyphs
                .iter()
                .any(|glyph| glyph.char().is_some_and(|c| signs.contains(c)))
        };
        let is_inequality = has("<>≤≥≠∈∉") && !has(":⊢");
        let starts_anew =
            sequel.is_apart || setting == Setting::Display && !is_enclosed && !is_inequality;
        if sequel.glyphs.is_empty() && starts_anew || sequel.glyphs.len() > LONGEST_SEQUEL {
            return self.end_sequel();
        }
        sequel.glyphs.extend_from_slice(glyphs);
    }
}
