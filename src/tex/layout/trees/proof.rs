//! proof.sty: `\infer[r]{B}{A & A}`, with the conclusion first.

use crate::diagnostic::Site;
use crate::tex::input::Token;
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Line, LineId};
use crate::tex::vocabulary::{Bar, Side};

impl Typesetter<'_> {
    pub(super) fn deduce(&mut self, site: Site) -> LineId {
        let label = self.expander.option();
        self.conclusion_first(Bar::Invisible, label, site)
    }

    pub(super) fn conclusion_first(
        &mut self,
        bar: Bar,
        label: Option<Vec<Token>>,
        site: Site,
    ) -> LineId {
        let labels = Vec::from_iter(label.map(|label| self.label(Side::Right, &label, true)));
        let glyphs = self.tree_argument(Style::MATH, site);
        let above = self.tree_argument(Style::MATH, site);
        let premises = self.premises(above, site);
        self.add_line(Line {
            glyphs,
            premises,
            bar,
            labels,
            site,
        })
    }
}
