//! A finished formula of the prose: taking the trees out of it, and keeping what it may define.

use super::{Setting, Typesetter};
use crate::diagnostic::Site;
use crate::tex::definitions::{self, Lead};
use crate::tex::drawings::asks_for_chain;
use crate::tex::page::{Glyph, Place, Shape, walk};
use crate::tex::vocabulary::Gap;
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

impl Typesetter<'_> {
    pub(super) fn place(&self) -> Place {
        Place {
            trees: self.page.trees.len(),
            headings: self.prose.headings,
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

    pub(super) fn finish_formula(&mut self, glyphs: Vec<Glyph>) {
        if has_tree(&glyphs) {
            return self.take_trees(&glyphs);
        }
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
            self.page.grammars.push(glyphs.to_vec());
        }
    }

    /// Finishes each tree of a list. A "where" may follow one in the same display.
    fn take_trees(&mut self, glyphs: &[Glyph]) {
        self.label_fractions(glyphs);
        for stretch in glyphs.chunk_by(|_, next| next.tree().is_none()) {
            let mut rest = stretch;
            if let Some(root) = stretch[0].tree() {
                self.finish_tree(root, stretch[0].site);
                self.prose.latest.clear();
                self.prose.since_tree = Some(0);
                rest = &stretch[1..];
                if let Some(tree) = self.page.trees.last_mut().filter(|_| !has_tree(rest)) {
                    let is_last =
                        std::ptr::eq(stretch.as_ptr_range().end, glyphs.as_ptr_range().end);
                    // What touches the next tree is a label of that one.
                    let is_wide =
                        |glyph: &Glyph| matches!(glyph.shape, Shape::Gap(Gap::Wide | Gap::Break));
                    let end = rest.iter().rposition(is_wide).filter(|_| !is_last);
                    tree.aside = rest[..end.unwrap_or(rest.len())].to_vec();
                }
                let mut found = definitions::find(rest, self.place(), || self.lead());
                found.retain(|definition| definition.follows_tree);
                self.page.definitions.extend(found);
            }
            for part in rest.iter().flat_map(Glyph::parts) {
                if !part.is_empty() {
                    descend(|| self.take_trees(part));
                }
            }
        }
    }
}
