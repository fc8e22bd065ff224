//! `\infer`, which three packages define.
//!
//! A number after it is ebproof's. Otherwise the package that is loaded says whether the conclusion comes
//! first. With none loaded, an argument that only premises can be shows the order for the whole document.

use super::malformed;
use super::options::settings;
use crate::diagnostic::Site;
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Glyph, Line, LineId, Shape, visible};
use crate::tex::vocabulary::{Bar, Gap, Side};

#[derive(Clone, Copy, PartialEq)]
enum Order {
    ConclusionFirst,
    PremisesFirst,
}

#[derive(Default)]
pub struct Infers {
    /// What the shape of some `\infer` has shown.
    shown: Option<Order>,
    /// The lines that were taken to have their conclusion first, and showed nothing.
    undecided: Vec<LineId>,
}

/// Whether an argument can only be premises: none, several, a tree, or a side condition.
fn are_premises(glyphs: &[Glyph]) -> bool {
    let shows_it = |glyph: &Glyph| {
        matches!(
            glyph.shape,
            Shape::Tree(_) | Shape::Gap(Gap::Break) | Shape::Char('⋮', ..)
        )
    };
    let count = |wanted: char| {
        glyphs
            .iter()
            .filter(|glyph| glyph.char() == Some(wanted))
            .count()
    };
    let is_condition = count('⊢') == 0 && count('∈') + count('∉') > 0;
    visible(glyphs).next().is_none()
        || glyphs.iter().any(shows_it)
        || count('⊢') > 1
        || is_condition
}

impl Typesetter<'_> {
    pub(super) fn has_other_infer(&self) -> bool {
        ["proof", "proof-dashed", "mathpartir"]
            .iter()
            .any(|package| self.expander.has_package(package))
    }

    /// The root of what it draws, unless that goes on the stack.
    pub(super) fn infer(&mut self, site: Site) -> Option<LineId> {
        let sign = ['*', '=', '-']
            .into_iter()
            .find(|&sign| self.expander.take_char(sign));
        let options = self.expander.option();
        if sign.is_none()
            && let Some(count) = self.premise_count()
        {
            self.ebproof_inference(&options.unwrap_or_default(), count, site);
            return None;
        }
        let bar = match sign {
            Some('*') => Bar::Dots,
            Some('=') => Bar::Double,
            Some(_) => Bar::Broken,
            None => Bar::Single,
        };
        let is_key = |key: &str| {
            matches!(
                key,
                "left" | "right" | "lab" | "vdots" | "leftskip" | "rightskip"
            )
        };
        let has_keys = options
            .iter()
            .flat_map(|it| settings(it))
            .any(|it| is_key(&it.key) && !it.value.is_empty());
        // mathpartir leaves an `\infer` alone that proof.sty defines.
        let has_proof =
            self.expander.has_package("proof") || self.expander.has_package("proof-dashed");
        Some(if has_proof {
            self.conclusion_first(bar, options, site)
        } else if self.expander.has_package("mathpartir") || has_keys {
            self.infers.shown = Some(Order::PremisesFirst);
            self.mathpartir_rule(sign.is_some(), options, site)
        } else {
            let labels = Vec::from_iter(options.map(|label| self.label(Side::Right, &label, true)));
            self.infer_by_shape(Line {
                bar,
                labels,
                site,
                ..Line::default()
            })
        })
    }

    fn infer_by_shape(&mut self, mut line: Line) -> LineId {
        let [first, second] = [(); 2].map(|()| self.tree_argument(Style::MATH, line.site));
        let shown = match (are_premises(&first), are_premises(&second)) {
            (true, false) => Some(Order::PremisesFirst),
            (false, true) => Some(Order::ConclusionFirst),
            _ => None,
        };
        self.infers.shown = shown.or(self.infers.shown);
        let above;
        if self.infers.shown == Some(Order::PremisesFirst) {
            line.bar = Bar::Single;
            (above, line.glyphs) = (first, second);
        } else {
            (line.glyphs, above) = (first, second);
        }
        line.premises = self.premises(above, line.site);
        let line = self.add_line(line);
        self.infers
            .undecided
            .extend(self.infers.shown.is_none().then_some(line));
        line
    }

    /// At the end of the document, turns over the lines that were read the wrong way round.
    pub(in crate::tex::layout) fn settle_infers(&mut self) {
        let undecided: hashbrown::HashSet<_> = self.infers.undecided.drain(..).collect();
        match self.infers.shown {
            Some(Order::ConclusionFirst) => {}
            Some(Order::PremisesFirst) => {
                for line in undecided {
                    let [premise] = self.page.lines[line.0].premises[..] else {
                        continue;
                    };
                    let lines = self.page.lines.get_disjoint_mut([premise.0, line.0]);
                    let [above, below] = lines.expect("a line is not its own premise");
                    std::mem::swap(&mut above.glyphs, &mut below.glyphs);
                    below.bar = Bar::Single;
                }
            }
            None => {
                for tree in &mut self.page.trees {
                    if tree
                        .root
                        .as_ref()
                        .is_ok_and(|root| undecided.contains(root))
                    {
                        let fault = malformed("nothing shows whether this `\\infer` takes its conclusion first or last")
                            .hint("say `% lvec: \\usepackage{proof}` or `% lvec: \\usepackage{mathpartir}`");
                        tree.root = Err(self.expander.point(tree.site, fault));
                    }
                }
            }
        }
    }
}
