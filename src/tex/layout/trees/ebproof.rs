//! ebproof: `\hypo{A} \infer[double]1[r]{B}`.

use super::options::{letters, settings};
use crate::diagnostic::Site;
use crate::tex::input::{Kind, Token};
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Glyph, Label, Line, Shape};
use crate::tex::vocabulary::{Bar, Ebproof, Gap, Side};

/// The bar that an option or a rule style asks for.
pub fn bar_named(style: &str) -> Option<Bar> {
    match style {
        "simple" => Some(Bar::Single),
        "double" => Some(Bar::Double),
        "dashed" | "dotted" => Some(Bar::Broken),
        "norule" => Some(Bar::Invisible),
        _ => None,
    }
}

impl Typesetter<'_> {
    pub(super) fn ebproof(&mut self, command: Ebproof, site: Site) {
        match command {
            Ebproof::Hypo => {
                self.expander.option();
                let glyphs = self.aligned_formula(site);
                self.push_leaves(glyphs, site);
            }
            // Outside a tree, the name may mean something else.
            Ebproof::Ellipsis | Ebproof::Delimiters if self.stack.is_empty() => {}
            Ebproof::Ellipsis => {
                let text = self.as_text(Style::MATH);
                let labels = vec![Label {
                    side: Side::Right,
                    glyphs: self.tree_argument(text, site),
                }];
                let glyphs = self.aligned_formula(site);
                self.push_line(
                    1,
                    Line {
                        glyphs,
                        bar: Bar::Dots,
                        labels,
                        site,
                        ..Line::default()
                    },
                );
            }
            Ebproof::Delimiters => self.delimiters(site),
        }
    }

    /// Here `&` only aligns a formula with the next.
    fn aligned_formula(&mut self, site: Site) -> Vec<Glyph> {
        let mut glyphs = self.tree_argument(Style::MATH, site);
        if let Some(first) = glyphs
            .iter()
            .position(|glyph| matches!(glyph.shape, Shape::Gap(Gap::Break)))
        {
            glyphs[first].shape = Shape::Gap(Gap::None);
        }
        glyphs
    }

    /// `\delims{\left[}{\right]}` around a leaf marks it as discharged. Around a whole tree it only groups.
    fn delimiters(&mut self, site: Site) {
        let [before, after] = [(); 2].map(|()| self.tree_argument(Style::MATH, site));
        if let Some(&[top]) = self.stack.entries.last().map(Vec::as_slice) {
            let line = &mut self.page.lines[top.0];
            if line.bar == Bar::None {
                line.glyphs = [before, std::mem::take(&mut line.glyphs), after].concat();
            }
        }
    }

    /// The number of premises that follows `\infer`, if one does.
    pub(super) fn premise_count(&mut self) -> Option<usize> {
        let first = self.expander.peek_past_spaces();
        if let Kind::Char(digit @ '0'..='9', _) = first.kind {
            self.expander.argument();
            return Some(digit as usize - '0' as usize);
        }
        let digits = self.expander.short_group(16)?;
        let is_digit = |token: &Token| matches!(token.kind, Kind::Char('0'..='9' | ' ', _));
        let may_count = !self.stack.is_empty()
            || self.expander.has_package("ebproof")
            || !self.has_other_infer();
        let count = letters(&digits)
            .parse()
            .ok()
            .filter(|_| may_count && digits.iter().all(is_digit));
        if count.is_none() {
            self.expander.insert_argument(&digits, first);
        }
        count
    }

    pub(super) fn ebproof_inference(&mut self, options: &[Token], count: usize, site: Site) {
        let mut line = Line {
            bar: self.stack.every_bar.unwrap_or(Bar::Single),
            site,
            ..Line::default()
        };
        for setting in settings(options) {
            match &*setting.key {
                "leftlabel" => line
                    .labels
                    .push(self.label(Side::Left, setting.value, false)),
                "rightlabel" => line
                    .labels
                    .push(self.label(Side::Right, setting.value, false)),
                "rulestyle" => line.bar = bar_named(&letters(setting.value)).unwrap_or(Bar::Broken),
                key => line.bar = bar_named(key).unwrap_or(line.bar),
            }
        }
        if let Some(label) = self.expander.option() {
            line.labels.push(self.label(Side::Right, &label, false));
        }
        line.glyphs = self.aligned_formula(site);
        self.push_line(count, line);
    }

    pub(super) fn label(&mut self, side: Side, tokens: &[Token], is_math: bool) -> Label {
        let style = if is_math {
            Style::MATH
        } else {
            self.as_text(Style::MATH)
        };
        let glyphs = self.part(|this, out| *out = this.set_tokens(tokens, style));
        Label { side, glyphs }
    }
}
