//! Cutting derivations into named pieces that each fit a page. A shared step is in one piece only.

use super::document::{Document, Inference};
use super::label::Label;
use unicode_width::UnicodeWidthStr;

/// TeX sets no larger tree than about this, in columns and in rules above one another.
const LARGEST: [usize; 2] = [2000, 200];

/// Columns between two premises.
pub const GAP: usize = 3;

pub struct Page {
    /// In columns.
    pub width: usize,
    /// In rules above one another.
    pub height: usize,
    /// Whether a tree of another system stays in one piece, as it must to be checked again.
    pub keeps_others_whole: bool,
    /// The columns that a text takes.
    pub measure: fn(&str) -> usize,
}

pub fn columns(text: &str) -> usize {
    text.width()
}

/// How a step appears in the tree that cites it.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Inline,
    /// As the name of its piece, over its judgement.
    Cited,
    /// As the name alone.
    Named,
}

/// The room that a tree takes, and where its conclusion lies.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub width: usize,
    pub height: usize,
    pub left: usize,
    pub right: usize,
}

/// One rule with its premises in place.
pub struct Layout {
    pub extent: Extent,
    /// Where the first premise starts.
    pub indent: usize,
    pub bar: std::ops::Range<usize>,
}

/// Centres a conclusion under the conclusions of its premises.
pub fn lay_out(premises: &[Extent], conclusion: usize, label: usize) -> Layout {
    let row = premises
        .iter()
        .map(|premise| premise.width + GAP)
        .sum::<usize>()
        .saturating_sub(GAP);
    let (left, right) = premises
        .first()
        .zip(premises.last())
        .map_or((0, 0), |(first, last)| {
            (first.left, row - last.width + last.right)
        });
    let length = conclusion.max(right - left);
    let overhang = (length - (right - left)) / 2;
    let indent = overhang.saturating_sub(left);
    let start = left.saturating_sub(overhang);
    let left = start + (length - conclusion) / 2;
    let height = premises
        .iter()
        .map(|premise| premise.height)
        .max()
        .unwrap_or(0)
        + 1;
    let extent = Extent {
        width: (indent + row).max(start + length + label),
        height,
        left,
        right: left + conclusion,
    };
    Layout {
        extent,
        indent,
        bar: start..start + length,
    }
}

struct Pieces {
    /// The root of each piece. The first is named `D1`.
    roots: Vec<usize>,
    /// For each node that is a root, the number of its piece, from 1.
    numbers: Vec<usize>,
    /// For each node, how its premises appear.
    uses: Vec<Vec<Use>>,
}

/// The rule's name with its side condition.
pub fn caption(node: &Inference) -> String {
    node.side.as_ref().map_or_else(
        || node.label.to_string(),
        |side| format!("{} {side}", node.label),
    )
}

/// Each claim, followed by the pieces that it needs and no earlier claim did.
pub fn sections<'d>(document: &'d Document, page: &Page) -> Vec<Section<'d>> {
    let mut pieces = Pieces {
        roots: Vec::new(),
        numbers: vec![0; document.nodes.len()],
        uses: cut(document, page),
    };
    let mut sections = Vec::new();
    let mut shown = 0;
    for claim in &document.claims {
        sections.push(Section::Claim(
            claim,
            claim.node.map(|node| pieces.name(node)),
        ));
        while let Some(&root) = pieces.roots.get(shown) {
            sections.push(Section::Piece(
                pieces.name(root),
                pieces.tree(document, root, Use::Inline),
            ));
            shown += 1;
        }
    }
    sections
}

/// Decides, from the leaves down, how each premise appears.
fn cut(document: &Document, page: &Page) -> Vec<Vec<Use>> {
    let nodes = &document.nodes;
    let premises = |node: usize| nodes[node].premises.as_deref().unwrap_or(&[]);
    let mut citations = vec![0; nodes.len()];
    (0..nodes.len())
        .flat_map(premises)
        .for_each(|&premise| citations[premise] += 1);
    document
        .claims
        .iter()
        .flat_map(|claim| claim.node)
        .for_each(|node| citations[node] += 2);

    let widths: Vec<usize> = nodes
        .iter()
        .map(|node| (page.measure)(&node.judgement.to_string()))
        .collect();
    let mut extents = Vec::<Extent>::new();
    let mut uses = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let label = 1 + (page.measure)(&caption(node));
        let is_whole = page.keeps_others_whole && !node.label.is_of_calculus();
        let [width, height] = if is_whole {
            LARGEST
        } else {
            [page.width, page.height]
        };
        let shared = |premise: usize| citations[premise] > 1 && !premises(premise).is_empty();
        let mut own: Vec<Use> = premises(index)
            .iter()
            .map(|&premise| {
                if shared(premise) {
                    Use::Cited
                } else {
                    Use::Inline
                }
            })
            .collect();
        let extent = loop {
            let flat = |width: usize| Extent {
                width,
                height: 1,
                left: 0,
                right: width,
            };
            let size = |(&premise, usage): (&usize, &Use)| match usage {
                Use::Inline => extents[premise],
                Use::Cited => flat(widths[premise]),
                Use::Named => flat(6),
            };
            let sizes: Vec<Extent> = premises(index).iter().zip(&own).map(size).collect();
            let extent = lay_out(&sizes, widths[index], label).extent;
            // A conclusion that is too wide by itself is no reason to hide its premises.
            let too_wide = extent.width > width.max(widths[index] + label);
            let candidates = (0..own.len()).filter(|&slot| own[slot] != Use::Named);
            let is_tree = |slot: usize| own[slot] == Use::Inline && sizes[slot].height > 1;
            let slot = match (extent.height > height, too_wide) {
                (true, _) => candidates.max_by_key(|&slot| sizes[slot].height),
                (_, true) => candidates.max_by_key(|&slot| (is_tree(slot), sizes[slot].width)),
                _ => None,
            };
            let Some(slot) = slot else { break extent };
            own[slot] = if is_tree(slot) {
                Use::Cited
            } else {
                Use::Named
            };
        };
        extents.push(extent);
        uses.push(own);
    }
    uses
}

/// A piece of a derivation, or a part of one.
pub enum Tree<'d> {
    Rule(&'d Inference, Vec<Tree<'d>>),
    /// A judgement whose derivation is the piece with this name, or is left out.
    Cited(&'d Inference, Option<String>),
    Named(String),
    /// A line with no bar.
    Leaf(&'d Inference),
}

/// What a paged format shows, in order.
pub enum Section<'d> {
    /// With the name of its piece, unless it is shown as a chain.
    Claim(&'d super::document::ShownClaim, Option<String>),
    /// With its name.
    Piece(String, Tree<'d>),
}

impl Pieces {
    /// Makes a node the root of a piece, if it is not one yet.
    fn name(&mut self, node: usize) -> String {
        if self.numbers[node] == 0 {
            self.roots.push(node);
            self.numbers[node] = self.roots.len();
        }
        format!("D{}", self.numbers[node])
    }

    /// The height of a page bounds this recursion.
    fn tree<'d>(&mut self, document: &'d Document, node: usize, usage: Use) -> Tree<'d> {
        crate::trusted::limits::spend(16);
        let shown = &document.nodes[node];
        match (usage, &shown.premises) {
            _ if matches!(shown.label, Label::Leaf) => Tree::Leaf(shown),
            (Use::Named, _) => Tree::Named(self.name(node)),
            (Use::Cited, _) => Tree::Cited(shown, Some(self.name(node))),
            (Use::Inline, None) => Tree::Cited(shown, None),
            (Use::Inline, Some(premises)) => Tree::Rule(
                shown,
                premises
                    .iter()
                    .zip(self.uses[node].clone())
                    .map(|(&premise, usage)| self.tree(document, premise, usage))
                    .collect(),
            ),
        }
    }
}
