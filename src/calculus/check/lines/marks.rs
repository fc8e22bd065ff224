//! Leaves that are marked as discharged, such as `[x : A]^1`.
//!
//! Such a leaf must be discharged below, and by the line whose label has its mark, if one has.

use crate::calculus::source::{Leaf, Line, Says, TermKind};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;

pub struct MarkFault {
    pub variable: Name,
    pub leaf: usize,
    /// The line that should have discharged the leaf: one that has its mark, or else an abstraction.
    pub expected_at: Option<usize>,
}

/// `assumes` says whether a line assumes a variable, or nothing if that is not known.
pub fn faults(
    lines: &[Line],
    mut assumes: impl FnMut(usize, Name) -> Option<bool>,
) -> Vec<MarkFault> {
    let mut below = vec![None; lines.len()];
    for (index, line) in lines.iter().enumerate() {
        line.premises
            .iter()
            .for_each(|&premise| below[premise] = Some(index));
    }
    let mut faults = Vec::new();
    for (leaf, line) in lines
        .iter()
        .enumerate()
        .filter(|(_, line)| line.leaf == Leaf::Discharged)
    {
        let Some((variable, _)) = line.variable() else {
            continue;
        };
        let path: Vec<usize> = std::iter::successors(below[leaf], |&index| below[index]).collect();
        spend(path.len());
        let has_mark = |index: &usize| {
            line.marks
                .iter()
                .any(|mark| lines[*index].marks.contains(mark))
        };
        let marked = path.iter().copied().find(has_mark);
        let is_abstraction = |index: &usize| matches!(&lines[*index].says, Says::Typing(term, _) if matches!(term.kind(), TermKind::Lambda(..)));
        let end = path
            .iter()
            .map(|&index| (index, assumes(index, variable)))
            .find(|(_, assumes)| *assumes != Some(true));
        let expected_at = match end {
            Some((_, None)) => continue,
            Some((index, _)) if has_mark(&index) || marked.is_none() => continue,
            Some(_) => marked,
            None => marked.or(path.iter().copied().find(is_abstraction)),
        };
        faults.push(MarkFault {
            variable,
            leaf,
            expected_at,
        });
    }
    faults
}
