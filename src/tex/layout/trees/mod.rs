//! The commands that draw trees, one file for each package. Each adds lines to the page.
//!
//! bussproofs and ebproof keep their premises on a stack, and the others take them as arguments. A
//! whole tree is one glyph of the formula that it stands in, so that it can be a premise in turn.

mod bussproofs;
mod ebproof;
mod fractions;
mod infer;
mod mathpartir;
mod options;
mod prftree;
mod proof;
mod stack;
mod taylor;

pub use infer::Infers;
pub use stack::Stack;

use super::{Mode, Style, Typesetter};
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::tex::expand::Doubt;
use crate::tex::page::{
    Glyph, Label, Line, LineId, Obscurity, Shape, Tree, plain_text, visible, walk,
};
use crate::tex::vocabulary::{Class, Drawing, Gap, Side, Taylor};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;

/// How TeX came to the command that completed a tree.
pub struct Origin {
    doubts: Vec<Doubt>,
    callers: Vec<Site>,
}

fn malformed(headline: impl AsRef<str>) -> Diagnostic {
    Diagnostic::unreadable(Reason::MalformedTree, headline)
}

impl Typesetter<'_> {
    pub(super) fn draw(
        &mut self,
        drawing: Drawing,
        site: Site,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        let root = match drawing {
            Drawing::Buss(command) => return self.buss(command, site, style, out),
            Drawing::Ebproof(command) => return self.ebproof(command, site),
            Drawing::Begin => return self.tree_environment(site, false, style, out),
            Drawing::Setting(count) => {
                return (0..count).for_each(|_| _ = self.expander.argument());
            }
            Drawing::Taylor(Taylor::Leadsto) => {
                return self.push(
                    Shape::Char('⇝', style.font, Class::Relation),
                    site,
                    style,
                    out,
                );
            }
            Drawing::Taylor(_) | Drawing::End => return,
            Drawing::Infer => self.infer(site),
            Drawing::Deduce => Some(self.deduce(site)),
            Drawing::InferRule => Some(self.inferrule(site)),
            Drawing::Inference => Some(self.inference(site)),
            Drawing::Prftree(command) => Some(self.prftree(command, site)),
        };
        if let Some(root) = root {
            self.place_tree(root, site, style, out);
        }
    }

    fn add_line(&mut self, line: Line) -> LineId {
        spend(8);
        let mut has_tree = false;
        walk(&line.glyphs, &mut |glyph| {
            has_tree |= matches!(glyph.shape, Shape::Tree(_))
        });
        let site = line.site;
        self.page.lines.push(line);
        let id = LineId(self.page.lines.len() - 1);
        if has_tree {
            self.refuse(id, site, malformed("a formula of this rule holds a tree"));
        }
        id
    }

    fn refuse(&mut self, line: LineId, site: Site, fault: Diagnostic) {
        if !self.faults.contains_key(&line) {
            self.faults.insert(line, self.expander.point(site, fault));
        }
    }

    /// A formula of a tree. A tree inside it has a stack of its own.
    fn part(&mut self, read: impl FnOnce(&mut Self, &mut Vec<Glyph>)) -> Vec<Glyph> {
        let outer = std::mem::take(&mut self.stack);
        let mut glyphs = Vec::new();
        self.open_trees += 1;
        read(self, &mut glyphs);
        self.flush_stack(Style::MATH, &mut glyphs);
        self.open_trees -= 1;
        self.stack = outer;
        glyphs
    }

    /// The next argument of the command at `site`. Without one, its line is at fault.
    fn tree_argument(&mut self, style: Style, site: Site) -> Vec<Glyph> {
        self.expander.skip_paragraphs();
        let is_there = self.unread.is_none() && self.expander.has_argument();
        let mut glyphs = self.part(|this, out| this.argument_into(style, out));
        let is_closed = self.expander.closed_as_written();
        if !is_there || !is_closed {
            let problem = if is_there {
                "an argument of this command is never closed"
            } else {
                "this command lacks an argument"
            };
            let line = self.add_line(Line {
                site,
                ..Line::default()
            });
            self.refuse(line, site, malformed(problem));
            glyphs.push(Glyph {
                shape: Shape::Tree(line),
                site,
            });
        }
        glyphs
    }

    /// The trees among some glyphs, and each stretch between them as a leaf.
    fn premises(&mut self, glyphs: Vec<Glyph>, site: Site) -> Vec<LineId> {
        let mut premises = Vec::new();
        let mut stretch = Vec::new();
        let mut latest_tree = None;
        for glyph in glyphs.into_iter().map(Some).chain([None]) {
            let tree = match glyph {
                Some(Glyph {
                    shape: Shape::Tree(root),
                    ..
                }) => Some(root),
                Some(glyph) => {
                    stretch.push(glyph);
                    continue;
                }
                None => None,
            };
            let mut glyphs = std::mem::take(&mut stretch);
            if let Some(before) = latest_tree {
                self.take_label(before, &mut glyphs);
            }
            latest_tree = tree;
            if visible(&glyphs).any(|glyph| !matches!(glyph.char(), Some(',' | ';' | '.')))
                || glyphs.iter().filter(|it| it.char() == Some('.')).count() > 1
            {
                premises.push(self.add_line(Line {
                    glyphs,
                    site,
                    ..Line::default()
                }));
            }
            premises.extend(tree);
        }
        premises
    }

    /// One word of text right after a tree is its label, as in `\inferrule{…}{…} \textsc{Var}`.
    fn take_label(&mut self, tree: LineId, after: &mut Vec<Glyph>) {
        let is_close = |glyph: &&Glyph| !matches!(glyph.shape, Shape::Gap(Gap::Wide | Gap::Break));
        let close = &after[..after.iter().take_while(is_close).count()];
        let is_text = |glyph: &Glyph| matches!(glyph.shape, Shape::Char(c, font, _) if font.word.is_some() && c.is_alphanumeric() || "()-".contains(c));
        let word = plain_text(close);
        if visible(close).all(is_text) && word.chars().count() > 1 && !word.contains(' ') {
            let length = close.len();
            let glyphs = after.drain(..length).collect();
            self.page.lines[tree.0].labels.push(Label {
                side: Side::Right,
                glyphs,
            });
        }
    }

    fn note_origin(&mut self, root: LineId, start: Site) {
        let origin = Origin {
            doubts: self.expander.doubts().to_vec(),
            callers: self.expander.callers(start),
        };
        self.origins.insert(root, origin);
    }

    /// Sets a tree that starts at `site`, and has just ended.
    pub(super) fn place_tree(
        &mut self,
        root: LineId,
        site: Site,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        if self.open_trees == 0 {
            spend(self.expander.doubts().len());
            self.note_origin(root, site);
        }
        let glyph = Glyph {
            shape: Shape::Tree(root),
            site: site.joined(self.last),
        };
        if style.mode == Mode::Prose {
            self.finish_formula(vec![glyph], super::Setting::Display);
        } else {
            out.push(glyph);
        }
    }

    /// Keeps a whole formula as a tree of one line.
    pub(super) fn place_chain(&mut self, glyphs: Vec<Glyph>, start: Site) {
        let site = start.joined(self.last);
        let root = self.add_line(Line {
            glyphs,
            site,
            ..Line::default()
        });
        self.note_origin(root, start);
        self.finish_tree(root, site);
        self.page
            .trees
            .last_mut()
            .expect("it was finished")
            .is_chain = true;
    }

    /// The first fault of a tree or of the trees inside it, in the order in which its lines were made.
    fn first_fault(&mut self, root: LineId) -> Option<Diagnostic> {
        let mut faults = Vec::new();
        let mut pending = vec![root];
        while let Some(line) = pending.pop().filter(|_| !self.faults.is_empty()) {
            faults.extend(self.faults.remove(&line).map(|fault| (line.0, fault)));
            let Line {
                glyphs, premises, ..
            } = &self.page.lines[line.0];
            pending.extend(premises);
            walk(glyphs, &mut |glyph| {
                if let Shape::Tree(inner) = glyph.shape {
                    pending.push(inner);
                }
            });
        }
        faults
            .into_iter()
            .min_by_key(|(index, _)| *index)
            .map(|(_, fault)| fault)
    }

    pub(super) fn finish_tree(&mut self, root: LineId, site: Site) {
        let origin = self.origins.remove(&root);
        let Origin { doubts, callers } = origin.unwrap_or(Origin {
            doubts: Vec::new(),
            callers: Vec::new(),
        });
        // A tree that one of several meanings of a macro draws is only one of the trees that it may be.
        let is_drawn_by = |doubt: &&Doubt| {
            doubt.site.file == site.file && doubt.site.span.start == site.span.start
        };
        let unknown = doubts
            .iter()
            .find(is_drawn_by)
            .map(|doubt| self.obscure(doubt.cause, Obscurity::Unknown, doubt.site));
        let fault = unknown.or(self.first_fault(root));
        let note = doubts.last().map(|doubt| {
            let test = self.expander.names().text(doubt.cause);
            let headline = format!(
                "TeX may not print this tree: it stands under `\\{test}`, which lvec cannot decide"
            );
            self.expander
                .point(site, Diagnostic::warning(Reason::UnknownBranch, headline))
        });
        let overruled = self.expander.note_on_overruled(site);
        self.page.trees.push(Tree {
            site,
            root: fault.map_or(Ok(root), Err),
            place: self.place(),
            is_wanted: true,
            display: self.displays,
            asides: Vec::new(),
            sequel: Vec::new(),
            overruled,
            is_before_arrow: false,
            is_chain: false,
            note,
            callers,
            comments: self.expander.comments().len(),
        });
    }

    fn obscure(&self, command: Name, obscurity: Obscurity, site: Site) -> Diagnostic {
        let fault = crate::tex::faults::obscure(self.expander.names().text(command), obscurity);
        self.expander.point(site, fault)
    }
}
