//! What the `% lvec:` comments of a document say about its trees, whichever checker judges them.

use super::document::{Comment, Document};
use super::drawings::asks_for_chain;
use crate::diagnostic::{Diagnostic, Reason, Site};
use crate::trusted::calculus::syntax::normalised;

/// No more comments than this are reported for having no tree.
const MOST_WARNINGS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum TreeKind {
    Rule,
    Derivation,
}

/// What comments say of one tree.
#[derive(Clone, Default)]
pub struct TreeDirectives {
    pub name: Option<String>,
    pub is_skipped: bool,
    pub kind: Option<TreeKind>,
    pub is_expected_wrong: bool,
    /// Where the latest comment before it names a system.
    pub system: Option<Site>,
}

pub struct Directives {
    /// One for each tree.
    pub trees: Vec<TreeDirectives>,
    /// The formula of each `group`.
    pub groupings: Vec<Site>,
    pub warnings: Vec<Diagnostic>,
}

/// A comment, parted after its first word.
struct Words<'d> {
    first: &'d str,
    rest: &'d str,
    /// Where the rest stands.
    argument: Site,
}

impl<'d> Words<'d> {
    fn of(document: &'d Document, comment: &Comment) -> Self {
        let text = document.text(comment.site).trim_end();
        let text = text.trim_end_matches(';').trim_end();
        let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let mut argument = comment.site;
        argument.span.end = argument.span.start + text.len();
        argument.span.start = argument.span.end - rest.len();
        Self {
            first,
            rest,
            argument,
        }
    }
}

impl Directives {
    pub fn new(document: &Document) -> Self {
        Self {
            trees: vec![TreeDirectives::default(); document.trees.len()],
            groupings: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Takes in the comment with this index, and says whether it is a directive. Any other is a
    /// statement of the source language. Within a statement, `rule` and its like are only names.
    pub fn read(
        &mut self,
        document: &Document,
        index: usize,
        is_within_statement: bool,
    ) -> Result<bool, Diagnostic> {
        let comment = &document.comments[index];
        let words = Words::of(document, comment);
        match (words.first, words.rest) {
            ("", _) => {}
            ("skip", _) => self.of_next_tree(document, comment, |next| next.is_skipped = true),
            ("name", name) if !name.is_empty() => self.of_next_tree(document, comment, |next| {
                next.name = Some(normalised(name).into_owned())
            }),
            _ if is_within_statement => return Ok(false),
            ("reduction", "") => return is_chain_directive(document, index),
            ("rule", "") => {
                self.of_next_tree(document, comment, |next| next.kind = Some(TreeKind::Rule))
            }
            ("derivation", "") => self.of_next_tree(document, comment, |next| {
                next.kind = Some(TreeKind::Derivation)
            }),
            ("expect", "wrong") => self.of_next_tree(document, comment, |next| {
                next.kind = Some(TreeKind::Derivation);
                next.is_expected_wrong = true;
            }),
            ("system", name) if !name.is_empty() => {
                for later in &mut self.trees[comment.after..] {
                    later.system = Some(words.argument);
                }
            }
            ("group", formula) if !formula.is_empty() => self.groupings.push(words.argument),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn of_next_tree(
        &mut self,
        document: &Document,
        comment: &Comment,
        change: impl FnOnce(&mut TreeDirectives),
    ) {
        if let Some(tree) = comment.next_tree {
            change(&mut self.trees[tree]);
        } else if self.warnings.len() < MOST_WARNINGS {
            let headline = "no tree that TeX prints comes directly after this comment";
            let warning = Diagnostic::warning(Reason::Comment, headline);
            self.warnings.push(document.point(comment.site, warning));
        }
    }
}

/// Whether a `reduction` marks the next display. It is an error that there is none.
fn is_chain_directive(document: &Document, index: usize) -> Result<bool, Diagnostic> {
    let comment = &document.comments[index];
    let following = document.comments.get(index + 1);
    let following = following.map(|next| document.text(next.site));
    if !asks_for_chain(document.text(comment.site), following) {
        return Ok(false);
    }
    let later = &document.trees[comment.after..];
    if later.iter().any(|tree| tree.is_chain) {
        return Ok(true);
    }
    let fault = Diagnostic::unreadable(Reason::Comment, "no display comes after this `reduction`");
    Err(document.point(comment.site, fault))
}
