//! A finished formula of the prose: taking the trees out of it, and keeping what it may define.

use super::{Setting, Typesetter, asides};
use crate::conventions::Role;

use crate::diagnostic::Site;
use crate::tex::definitions::{self, Lead};
use crate::tex::drawings::asks_for_chain;
use crate::tex::page::{Glyph, Grammar, Place, Shape, visible, walk};
use crate::trusted::limits::descend;
use crate::trusted::names::Span;

/// How many bytes of the text before a formula are kept.
const LEAD: usize = 60;

/// The running text, as far as it says what the next formula is.
#[derive(Default)]
pub struct Prose {
    latest: String,
    since_tree: Option<usize>,
    headings: usize,
    characters: usize,
    comments_seen: usize,
    /// A `% lvec: reduction` that waits for its formula.
    chain_comment: Option<Site>,
}

impl Prose {
    pub fn add(&mut self, c: char) {
        if self.latest.len() > 8 * LEAD {
            self.latest = self.lead().text;
        }
        self.latest.push(c);
        self.characters += usize::from(c.is_alphabetic());
        if let Some(distance) = &mut self.since_tree {
            *distance += usize::from(c != ' ');
        }
    }

    fn lead(&self) -> Lead {
        let earliest = self.latest.len().saturating_sub(LEAD);
        let start = (earliest..).find(|&at| self.latest.is_char_boundary(at));
        Lead {
            text: self.latest[start.unwrap_or(0)..].to_owned(),
            distance: self.since_tree,
            is_doubtful: false,
        }
    }

    /// At the end of a paragraph, or at a heading, after which no tree is near.
    pub fn break_off(&mut self, is_heading: bool) {
        self.latest.clear();
        if is_heading {
            self.headings += 1;
            self.since_tree = None;
        }
    }
}

pub fn has_tree(glyphs: &[Glyph]) -> bool {
    let mut found = false;
    walk(glyphs, &mut |glyph| found |= glyph.tree().is_some());
    found
}

/// It may have a name in a script, or above it.
fn is_rewriting_arrow(glyphs: &[Glyph]) -> bool {
    let mut shown = visible(glyphs).filter(|glyph| !glyph.is_script());
    match (shown.next().map(|glyph| &glyph.shape), shown.next()) {
        (Some(Shape::Char(sign, ..)), None) => Role::Rewriting.has_char(*sign),
        (Some(Shape::Stacked { base, .. }), None) => descend(|| is_rewriting_arrow(base)),
        _ => false,
    }
}

impl Typesetter<'_> {
    /// Marks the latest tree, if these glyphs are an arrow that stands directly after it.
    fn note_arrow(&mut self, glyphs: &[Glyph]) {
        if let Some(tree) = self.page.trees.last_mut()
            && self.prose.since_tree == Some(0)
            && is_rewriting_arrow(glyphs)
        {
            tree.is_before_arrow = true;
        }
    }

    pub(super) fn place(&self) -> Place {
        Place {
            trees: self.page.trees.len(),
            headings: self.prose.headings,
            characters: self.prose.characters,
        }
    }

    /// Whether a `% lvec: reduction` is about the formula that starts here. Inline mathematics that comes after some prose is passed over.
    pub(super) fn takes_chain_comment(&mut self, start: Site, setting: Setting) -> bool {
        let comments = self.expander.comments();
        let source = |site: &Site| self.expander.source_of(*site);
        while let Some(comment) = comments.get(self.prose.comments_seen) {
            let next = comments.get(self.prose.comments_seen + 1).map(source);
            // The argument of a macro is read ahead, with its comments.
            if comment.file == start.file && comment.span.start > start.span.start {
                break;
            }
            self.prose.comments_seen += 1;
            if asks_for_chain(source(comment), next) {
                self.prose.chain_comment = Some(*comment);
            }
        }
        let Some(comment) = self.prose.chain_comment else {
            return false;
        };
        let is_later = comment.file == start.file && comment.span.end <= start.span.start;
        let between = Site {
            span: Span::new(comment.span.end, start.span.start),
            ..start
        };
        let is_next = is_later
            && source(&between)
                .lines()
                .all(|line| line.trim_start().starts_with('%') || line.trim().is_empty());
        let is_taken = is_later && (is_next || setting == Setting::Display);
        self.prose.chain_comment.take_if(|_| is_taken).is_some()
    }

    pub(super) fn finish_formula(&mut self, glyphs: Vec<Glyph>, setting: Setting) {
        if has_tree(&glyphs) {
            self.end_sequel();
            self.displays += 1;
            let first = self.page.trees.len();
            self.take_trees(&glyphs);
            return self.begin_sequel(first);
        }
        self.note_arrow(&glyphs);
        self.add_formula_to_sequel(&glyphs, setting);
        self.keep_definitions(&glyphs);
        self.prose.add('$');
    }

    fn lead(&self) -> Lead {
        Lead {
            is_doubtful: !self.expander.doubts().is_empty(),
            ..self.prose.lead()
        }
    }

    fn keep_definitions(&mut self, glyphs: &[Glyph]) {
        let found = definitions::find(glyphs, self.place(), || self.lead());
        self.page.definitions.extend(found);
        let has_sign = |sign: &str| {
            glyphs
                .windows(sign.chars().count())
                .any(|it| it.iter().map(Glyph::char).eq(sign.chars().map(Some)))
        };
        if has_sign("::=") || has_sign("⩴") {
            self.page.grammars.push(Grammar {
                glyphs: glyphs.to_vec(),
                place: self.place(),
            });
        }
    }

    /// Finishes each tree of a list. A "where" may follow one in the same display.
    fn take_trees(&mut self, glyphs: &[Glyph]) {
        let is_label = self.label_fractions(glyphs);
        let mut asides = asides::of_trees(glyphs, &is_label).into_iter();
        for stretch in glyphs.chunk_by(|_, next| next.tree().is_none()) {
            let mut rest = stretch;
            if let Some(root) = stretch[0].tree() {
                self.finish_tree(root, stretch[0].site);
                self.prose.latest.clear();
                self.prose.since_tree = Some(0);
                rest = &stretch[1..];
                if let (Some(tree), Some(own)) = (self.page.trees.last_mut(), asides.next()) {
                    tree.asides = own;
                }
                let mut found = definitions::find(rest, self.place(), || self.lead());
                found.retain(|definition| definition.follows_tree);
                self.page.definitions.extend(found);
            }
            self.note_arrow(rest);
            for glyph in rest {
                self.take_inner_trees(glyph);
            }
        }
    }

    /// In `\underset{n > 0}{…}`, one part is an aside of the tree in the other.
    fn take_inner_trees(&mut self, glyph: &Glyph) {
        let [one, other] = glyph.parts();
        for (part, aside) in [(one, other), (other, one)] {
            if !has_tree(part) {
                continue;
            }
            descend(|| self.take_trees(part));
            if let Some(tree) = self.page.trees.last_mut().filter(|_| !has_tree(aside)) {
                tree.asides.push(aside.to_vec());
            }
        }
    }
}
