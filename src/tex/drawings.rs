//! `% lvec:` comments: which tree each one is about.
//!
//! A comment such as `% lvec: skip` goes with the next tree in the text. If TeX does not print that one,
//! as when it stands in a macro that is never used, the comment goes with no tree at all.

use super::page::Tree;
use crate::diagnostic::Site;
use crate::trusted::limits::spend;

/// The places of all commands that draw, in order within each file.
pub struct Drawings(Vec<(usize, usize)>);

impl Drawings {
    pub fn new(sites: &[Site]) -> Self {
        let mut places: Vec<_> = sites
            .iter()
            .map(|site| (site.file, site.span.start))
            .collect();
        places.sort_unstable();
        Self(places)
    }

    /// Where the first one after a comment starts.
    fn first_after(&self, comment: Site) -> usize {
        let index = self
            .0
            .partition_point(|&place| place < (comment.file, comment.span.end));
        let next = self.0.get(index).filter(|(file, _)| *file == comment.file);
        next.map_or(usize::MAX, |&(_, start)| start)
    }

    /// The tree that the comment with this index stands before.
    pub fn tree_after(&self, comment: Site, index: usize, trees: &[Tree]) -> Option<usize> {
        let limit = self.first_after(comment);
        let is_next = |site: &Site| {
            site.file == comment.file && (comment.span.end..=limit).contains(&site.span.start)
        };
        let first = trees.partition_point(|tree| tree.comments <= index);
        let found = trees[first..].iter().position(|tree| {
            spend(1 + tree.callers.len());
            is_next(&tree.site) || tree.callers.iter().any(is_next)
        });
        found.map(|offset| first + offset)
    }
}

/// Whether a comment is `reduction` alone, and not the first word of a statement whose `name:` is in the next.
pub fn asks_for_chain(comment: &str, next: Option<&str>) -> bool {
    let title = next
        .and_then(|text| text.split_once(':'))
        .map(|(title, _)| title.trim());
    let is_title = |title: &str| {
        title.starts_with('"')
            || title
                .chars()
                .all(|c| c.is_alphanumeric() || "_'".contains(c))
    };
    comment.trim().trim_end_matches(';') == "reduction" && !title.is_some_and(is_title)
}
