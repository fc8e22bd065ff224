//! bussproofs: `\AxiomC{$A$} \RightLabel{r} \UnaryInfC{$B$} \DisplayProof`.

use crate::diagnostic::Site;
use crate::tex::input::Category;
use crate::tex::layout::{Style, Typesetter, Until};
use crate::tex::page::{Glyph, Label, Line};
use crate::tex::vocabulary::{Bar, Buss};

impl Typesetter<'_> {
    pub(super) fn buss(&mut self, command: Buss, site: Site, style: Style, out: &mut Vec<Glyph>) {
        match command {
            Buss::Line(0) => {
                let glyphs = self.buss_formula(site);
                self.push_leaves(glyphs, site);
            }
            Buss::Line(count) => self.buss_inference(count, None, site),
            Buss::Deduce => self.buss_inference(1, Some(Bar::Dots), site),
            Buss::Label(side) => {
                let text = self.as_text(Style::MATH);
                let glyphs = self.part(|this, out| this.argument_into(text, out));
                self.stack.labels.retain(|label| label.side != side);
                self.stack.labels.push(Label { side, glyphs });
            }
            Buss::NextBar(bar) => self.stack.next_bar = Some(bar),
            Buss::EveryBar(bar) => {
                self.stack.next_bar = None;
                self.stack.every_bar = Some(bar);
            }
            Buss::Display => self.flush_stack(style, out),
        }
    }

    fn buss_inference(&mut self, count: usize, bar: Option<Bar>, site: Site) {
        let glyphs = self.buss_formula(site);
        let chosen = self.stack.next_bar.take().or(self.stack.every_bar);
        let line = Line {
            glyphs,
            premises: Vec::new(),
            bar: bar.or(chosen).unwrap_or(Bar::Single),
            labels: std::mem::take(&mut self.stack.labels),
            site,
        };
        self.push_line(count, line);
    }

    /// In braces, or between dollar signs as in `\Axiom$A \fCenter B$`.
    fn buss_formula(&mut self, site: Site) -> Vec<Glyph> {
        if self.unread.is_none()
            && self
                .expander
                .take_if(|kind| kind.is(Category::MathShift))
                .is_some()
        {
            let text = self.as_text(Style::MATH);
            return self.part(|this, out| this.formula(Until::Dollar, site, text, out));
        }
        let style = if self.is_meant_as_math() {
            Style::MATH
        } else {
            self.as_text(Style::MATH)
        };
        self.tree_argument(style, site)
    }

    /// The package sets its argument as text. One that TeX could not set so is meant as mathematics.
    fn is_meant_as_math(&mut self) -> bool {
        let at = self.expander.peek_past_spaces();
        let Some(tokens) = self.expander.argument() else {
            return false;
        };
        self.expander.insert_argument(&tokens, at);
        let text = self.expander.spelt(&tokens).unwrap_or_default();
        let needs_math = ["\\vdash", "\\to ", "\\lambda", "\\rightarrow", ":"]
            .iter()
            .any(|sign| text.contains(sign));
        needs_math && !self.expander.may_enter_math(&tokens)
    }
}
