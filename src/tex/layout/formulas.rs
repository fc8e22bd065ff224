//! A finished formula of the prose: taking the trees out of it, and keeping it if it may define something.

use super::Typesetter;
use crate::tex::page::{Formula, Glyph, Shape, walk};
use crate::tex::vocabulary::Gap;
use crate::trusted::limits::descend;

/// How many bytes of the text before a formula are kept.
const LEAD: usize = 60;

/// The running text, as far as it says what the next formula is.
#[derive(Default)]
pub struct Prose {
    latest: String,
    since_tree: usize,
}

impl Prose {
    pub fn add(&mut self, c: char) {
        if self.latest.len() > 8 * LEAD {
            self.latest = self.lead();
        }
        self.latest.push(c);
        self.since_tree += usize::from(c != ' ');
    }

    fn lead(&self) -> String {
        let start =
            (self.latest.len().saturating_sub(LEAD)..).find(|&at| self.latest.is_char_boundary(at));
        self.latest[start.unwrap_or(0)..].to_owned()
    }

    /// At the end of a paragraph, or at a heading, after which no tree is near.
    pub fn break_off(&mut self, is_heading: bool) {
        self.latest.clear();
        self.since_tree += if is_heading { 100_000 } else { 0 };
    }
}

fn has_tree(glyphs: &[Glyph]) -> bool {
    let mut found = false;
    walk(glyphs, &mut |glyph| {
        found |= matches!(glyph.shape, Shape::Tree(_))
    });
    found
}

impl Typesetter<'_> {
    pub(super) fn finish_formula(&mut self, glyphs: Vec<Glyph>) {
        if has_tree(&glyphs) {
            return self.take_trees(&glyphs);
        }
        let is_equals = |glyph: &Glyph| match &glyph.shape {
            Shape::Stacked { base, .. } => base.iter().any(|it| it.char() == Some('=')),
            _ => matches!(glyph.char(), Some('=' | '≜' | '≔' | '≝' | '⩴' | '≡')),
        };
        if glyphs.iter().any(is_equals) {
            self.page.formulas.push(Formula {
                glyphs,
                after: self.page.trees.len(),
                lead: self.prose.lead(),
                distance: self.prose.since_tree,
            });
        }
        self.prose.add('$');
    }

    /// Finishes each tree of a list, with what stands next to it up to a break.
    fn take_trees(&mut self, glyphs: &[Glyph]) {
        let is_tree = |glyph: &Glyph| matches!(glyph.shape, Shape::Tree(_));
        let is_edge =
            |glyph: &Glyph| is_tree(glyph) || matches!(glyph.shape, Shape::Gap(Gap::Break));
        for (index, glyph) in glyphs.iter().enumerate() {
            let Shape::Tree(root) = glyph.shape else {
                glyph
                    .parts()
                    .into_iter()
                    .for_each(|part| descend(|| self.take_trees(part)));
                continue;
            };
            let start = glyphs[..index]
                .iter()
                .rposition(is_edge)
                .map_or(0, |edge| edge + 1);
            let end = glyphs[index + 1..]
                .iter()
                .position(is_edge)
                .map_or(glyphs.len(), |edge| index + 1 + edge);
            self.finish_tree(
                root,
                glyph.site,
                [&glyphs[start..index], &glyphs[index + 1..end]],
            );
            self.prose = Prose::default();
        }
    }
}
