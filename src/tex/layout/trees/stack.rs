//! The stack of premises that bussproofs and ebproof share.

use super::malformed;
use crate::diagnostic::{Diagnostic, Site};
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Glyph, Label, Line, LineId, Obscurity};
use crate::tex::vocabulary::Bar;
use crate::trusted::names::Name;

#[derive(Default)]
pub struct Stack {
    /// An entry is several premises where one `\AxiomC` holds them, and none where it is empty.
    pub(super) entries: Vec<Vec<LineId>>,
    pub(super) labels: Vec<Label>,
    pub(super) next_bar: Option<Bar>,
    pub(super) every_bar: Option<Bar>,
    /// The first command of the tree.
    pub(super) start: Option<Site>,
    fault: Option<Diagnostic>,
    /// Whether this is within a tree of Taylor's package, and whether its bar is still to come.
    pub is_taylor: bool,
    pub takes_bar: bool,
}

impl Stack {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn is_one_tree(&self) -> bool {
        self.entries.len() == 1
    }
}

impl Typesetter<'_> {
    /// A command that lvec does not know, between those of a tree, may be one of them.
    pub(in crate::tex::layout) fn spoil_stack(
        &mut self,
        command: Name,
        obscurity: Obscurity,
        site: Site,
    ) {
        if !self.stack.is_empty() && self.stack.fault.is_none() {
            self.stack.fault = Some(self.obscure(command, obscurity, site));
        }
    }

    pub(super) fn push_leaves(&mut self, glyphs: Vec<Glyph>, site: Site) {
        self.begin_stack(site);
        let leaves = self.premises(glyphs, site);
        self.stack.entries.push(leaves);
    }

    fn begin_stack(&mut self, site: Site) {
        self.stack.start.get_or_insert(site);
        self.stack.is_taylor = false;
        self.stack.takes_bar = false;
    }

    /// A line that takes this many premises from the stack.
    pub(super) fn push_line(&mut self, count: usize, mut line: Line) {
        let site = line.site;
        self.begin_stack(site);
        let standing = self.stack.entries.len();
        line.premises = self
            .stack
            .entries
            .split_off(standing.saturating_sub(count))
            .concat();
        let line = self.add_line(line);
        if standing < count {
            let headline =
                format!("this rule takes {count} premises, and {standing} stand above it");
            self.refuse(line, site, malformed(headline));
        }
        self.stack.entries.push(vec![line]);
    }

    /// Sets what is on the stack as one tree.
    pub(in crate::tex::layout) fn flush_stack(&mut self, style: Style, out: &mut Vec<Glyph>) {
        let Stack {
            entries,
            start,
            fault,
            ..
        } = std::mem::take(&mut self.stack);
        let Some(start) = start else { return };
        let roots = entries.concat();
        let Some(&root) = roots.last() else { return };
        if let Some(fault) = fault {
            self.faults.entry(root).or_insert(fault);
        }
        if entries.len() > 1 {
            let fault = malformed(format!(
                "{} trees are left side by side at the end of this one",
                entries.len()
            ));
            self.refuse(
                root,
                start,
                fault.hint("a rule takes fewer premises than were written for it"),
            );
        } else {
            // One `\AxiomC` holds them all, as a box may.
            roots[..roots.len() - 1]
                .iter()
                .for_each(|&other| self.place_tree(other, start, style, out));
        }
        self.place_tree(root, start, style, out);
    }
}
