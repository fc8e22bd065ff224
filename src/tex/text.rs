//! Glyphs as a line of plain text, for a person to read: `Γ, x : A ⊢ t_1 : B`.

use super::document::Document;
use super::faults::typed;
use super::page::{Glyph, Shape, visible};
use super::vocabulary::{Accent, Class, Gap};
use crate::trusted::limits::{descend, spend};

fn add_space(text: &mut String) {
    if !text.is_empty() && !text.ends_with([' ', '(', '[']) {
        text.push(' ');
    }
}

impl Document {
    pub fn shown(&self, glyphs: &[Glyph]) -> String {
        let mut text = String::new();
        for glyph in glyphs {
            spend(1);
            self.show(glyph, &mut text);
        }
        text.trim_end().to_owned()
    }

    /// In parentheses, unless it is one glyph.
    fn grouped(&self, glyphs: &[Glyph]) -> String {
        let text = descend(|| self.shown(glyphs));
        match visible(glyphs).count() {
            0 | 1 => text,
            _ => format!("({text})"),
        }
    }

    fn show(&self, glyph: &Glyph, text: &mut String) {
        match &glyph.shape {
            &Shape::Char(c, font, Class::Relation | Class::Binary)
                if font.word.is_none() && !text.ends_with('|') =>
            {
                add_space(text);
                text.push(c);
                text.push(' ');
            }
            &Shape::Char(c, _, Class::Punctuation) => text.extend([c, ' ']),
            &Shape::Char(c, ..) => text.push(c),
            Shape::Gap(Gap::None) | Shape::Tag(_) | Shape::Tree(_) => {}
            Shape::Gap(Gap::Narrow) => add_space(text),
            Shape::Gap(_) => {
                add_space(text);
                text.extend((text.ends_with(' ') && !text.ends_with("  ")).then_some(' '));
            }
            Shape::Name(name) | Shape::Reference(name) => *text += name,
            Shape::Command(name, ..) => *text += &format!("{} ", typed(self.names.text(*name))),
            Shape::Subscript(inner) | Shape::Superscript(inner) => {
                let is_spaced = text.ends_with(' ');
                text.truncate(text.trim_end().len());
                let script = self.grouped(inner);
                let is_prime = script.trim_matches(['(', ')', '\'', '′']).is_empty();
                match glyph.shape {
                    _ if is_prime => *text += script.trim_matches(['(', ')']),
                    Shape::Subscript(_) => *text += &format!("_{script}"),
                    _ => *text += &format!("^{script}"),
                }
                text.extend(is_spaced.then_some(' '));
            }
            Shape::Accented(accent, inner) => {
                *text += &self.grouped(inner);
                text.push(match accent {
                    Accent::Bar => '\u{304}',
                    Accent::Underline => '\u{332}',
                    Accent::Mark(mark) => *mark,
                });
            }
            Shape::Stacked { base, remark, .. } => {
                *text += &format!(" {}^{} ", self.grouped(base), self.grouped(remark))
            }
            Shape::Fraction(above, below) => {
                *text += &format!("{}/{}", self.grouped(above), self.grouped(below))
            }
            Shape::Root(inner, index) => {
                *text += &format!("{}√{}", self.grouped(index), self.grouped(inner))
            }
        }
    }
}
