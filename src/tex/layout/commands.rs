//! What each known command sets, but for those that draw trees.

use super::{Mode, Setting, Style, Typesetter, Until};
use crate::diagnostic::Site;
use crate::tex::expand::{Event, InnerGroup};
use crate::tex::input::{Category, Kind, Token};
use crate::tex::page::{Glyph, Shape, visible};
use crate::tex::vocabulary::{Class, Command, Delimiter, Environment, Face, Family, Gap, Stacking};

/// The combining slash of `\not`.
const SLASH: char = '\u{338}';

/// Gives a class to what `\mathrel` and its like hold, if that is one word or has no letter.
fn reclass(glyphs: &mut [Glyph], class: Class) {
    let fonts: Vec<_> = visible(glyphs)
        .filter_map(|glyph| match glyph.shape {
            Shape::Char(c, font, _) if c.is_alphanumeric() => Some(font),
            _ => None,
        })
        .collect();
    let is_word = |font: &crate::tex::page::Font| font.word.is_some() && *font == fonts[0];
    if fonts.len() == visible(glyphs).count() && fonts.iter().all(is_word) || fonts.is_empty() {
        for glyph in glyphs {
            if let Shape::Char(.., own) | Shape::Command(.., own) = &mut glyph.shape {
                *own = class;
            }
        }
    }
}

/// Signs that are set as one operator share their place, as those of one macro do.
fn join_signs(glyphs: &mut [Glyph]) {
    let is_sign = |glyph: &Glyph| glyph.char().is_some_and(|c| !c.is_alphanumeric());
    let are_signs = visible(glyphs).all(is_sign);
    if let (true, Some(first), Some(last)) = (are_signs, glyphs.first(), glyphs.last()) {
        let site = first.site.joined(last.site);
        glyphs.iter_mut().for_each(|glyph| glyph.site = site);
    }
}

impl Typesetter<'_> {
    pub(super) fn command(
        &mut self,
        command: Command,
        site: Site,
        style: &mut Style,
        out: &mut Vec<Glyph>,
    ) {
        let shape = match command {
            Command::Symbol(c, class) => Shape::Char(c, style.font, class),
            Command::Gap(gap) => Shape::Gap(gap),
            Command::Word(word) => {
                let font = self.in_face(*style, Face::Words(Family::Roman)).font;
                for c in word.chars() {
                    self.push(Shape::Char(c, font, Class::Operator), site, *style, out);
                }
                return;
            }
            Command::Space => {
                self.expander.take_char('*');
                let length = self.expander.argument().unwrap_or_default();
                let is_negative = length.first().is_some_and(|token| token.kind.is_char('-'));
                Shape::Gap(if is_negative { Gap::None } else { Gap::Wide })
            }
            Command::Skip => {
                self.expander.optional_equals();
                Shape::Gap(if self.expander.glue() {
                    Gap::None
                } else {
                    Gap::Wide
                })
            }
            Command::Row => {
                self.row_options();
                self.expander.end_cell();
                Shape::Gap(Gap::Break)
            }
            Command::Paragraph | Command::Heading => {
                self.break_sequel(command == Command::Heading);
                self.prose.break_off(command == Command::Heading);
                Shape::Gap(Gap::Wide)
            }
            Command::Sets(face) => {
                self.expander.take_char('*');
                let inner = self.in_face(
                    Style {
                        mode: Mode::Math,
                        ..*style
                    },
                    face,
                );
                return self.as_math(*style, Setting::Inline, out, |this, out| {
                    this.argument_into(inner, out)
                });
            }
            Command::Switches(face) => return *style = self.in_face(*style, face),
            Command::Text(face) => {
                let text = self.as_text(*style);
                let inner = face.map_or(text, |face| self.in_face(text, face));
                return self.argument_into(inner, out);
            }
            Command::Box => {
                if self.expander.keyword("to") || self.expander.keyword("spread") {
                    self.expander.glue();
                }
                let text = self.as_text(*style);
                return self.argument_into(text, out);
            }
            Command::Math => {
                let inner = if style.mode == Mode::Math {
                    *style
                } else {
                    Style::MATH
                };
                return self.as_math(*style, Setting::Inline, out, |this, out| {
                    this.ensured_math(inner, *style, out)
                });
            }
            Command::BeginMath(Delimiter::Bracket) if self.stack.is_taylor => {
                return self.tree_environment(site, true, *style, out);
            }
            Command::BeginMath(delimiter) => {
                return self.formula(Until::Math(delimiter), site, *style, out);
            }
            Command::Environment(environment) => {
                return self.environment(environment, site, *style, out);
            }
            Command::Draws(drawing) => return self.draw(drawing, site, *style, out),
            Command::Footnote => {
                self.expander.option();
                return self.argument_into(Style::PROSE, &mut Vec::new());
            }
            Command::Keyed => return drop(self.expander.argument()),
            Command::Reference => {
                self.expander.take_char('*');
                Shape::Reference(self.key())
            }
            Command::ExactName => Shape::Name(self.exact_name()),
            Command::EndMath(_) | Command::Over | Command::Nothing => return,
            _ if style.mode == Mode::Prose && command != Command::Fraction => return,
            _ => return self.math_command(command, site, style, out),
        };
        self.push(shape, site, *style, out);
    }

    /// A command that builds a part of a formula from other parts.
    fn math_command(
        &mut self,
        command: Command,
        site: Site,
        style: &mut Style,
        out: &mut Vec<Glyph>,
    ) {
        let shape = match command {
            Command::Classed(class) => {
                let mut glyphs = self.field(*style);
                reclass(&mut glyphs, class);
                if matches!(class, Class::Relation | Class::Binary) {
                    join_signs(&mut glyphs);
                }
                // It is one atom, so its padding parts no premises.
                for glyph in glyphs
                    .iter_mut()
                    .filter(|it| matches!(it.shape, Shape::Gap(Gap::Wide)))
                {
                    glyph.shape = Shape::Gap(Gap::None);
                }
                return out.append(&mut glyphs);
            }
            Command::Accent(accent) => Shape::Accented(accent, self.field(*style)),
            Command::Combines(mark) => {
                self.argument_into(*style, out);
                Shape::Char(mark, style.font, Class::Ordinary)
            }
            Command::Not => Shape::Char(SLASH, style.font, Class::Relation),
            Command::Left | Command::Right | Command::Sizes => {
                if command == Command::Left {
                    self.expander.begin_inner_group(InnerGroup::Delimited);
                } else if command == Command::Right {
                    self.expander.end_inner_group(InnerGroup::Delimited);
                }
                return self.delimiter(command, *style, out);
            }
            Command::Stacks(stacking) => {
                let remark = self.argument(*style);
                Shape::Stacked {
                    remark,
                    stacking,
                    base: self.argument(*style),
                }
            }
            Command::Brace => {
                let mut base = self.argument(*style);
                let is_script =
                    |kind: Kind| kind.is(Category::Subscript) || kind.is(Category::Superscript);
                if self.expander.take_if(is_script).is_none() {
                    return out.append(&mut base);
                }
                Shape::Stacked {
                    base,
                    remark: self.field(*style),
                    stacking: Stacking::Braced,
                }
            }
            Command::Fraction => {
                self.expander.option();
                let inner = if style.mode == Mode::Math {
                    *style
                } else {
                    Style::MATH
                };
                return self.as_math(*style, Setting::Inline, out, |this, out| {
                    let above = this.argument(inner);
                    let below = this.argument(inner);
                    this.fraction(above, below, site, inner, out);
                });
            }
            Command::Root => {
                let index = self.expander.option().unwrap_or_default();
                let index = self.set_tokens(&index, *style);
                Shape::Root(self.field(*style), index)
            }
            Command::Tag => {
                self.expander.take_char('*');
                let text = self.as_text(*style);
                Shape::Tag(self.argument(text))
            }
            _ => return,
        };
        self.push(shape, site, *style, out);
    }

    /// `\ensuremath` makes no group in mathematics.
    fn ensured_math(&mut self, inner: Style, outer: Style, out: &mut Vec<Glyph>) {
        if outer.mode != Mode::Math {
            return self.argument_into(inner, out);
        }
        let tokens = self.expander.argument().unwrap_or_default();
        self.expander.insert(&tokens);
    }

    /// What follows `\left` and its like. A dot is nothing, and `<` and `>` are angles.
    fn delimiter(&mut self, command: Command, style: Style, out: &mut Vec<Glyph>) {
        // TeX looks a delimiter up as it stands, even if the character is active in mathematics.
        let mut glyphs = Vec::new();
        match self.expander.take_if(|kind| kind.is(Category::Other)) {
            Some(Token {
                kind: Kind::Char(c, category),
                site,
            }) => self.item(Event::Char(c, category), site, &mut { style }, &mut glyphs),
            _ => glyphs = self.field(style),
        }
        for mut glyph in glyphs {
            if let Shape::Char(c, _, class) = &mut glyph.shape {
                *c = match *c {
                    '.' => continue,
                    '<' => '⟨',
                    '>' => '⟩',
                    other => other,
                };
                *class = match (command, *c) {
                    (Command::Left, _) | (_, '⟨') => Class::Opening,
                    (Command::Right, _) | (_, '⟩') => Class::Closing,
                    _ => *class,
                };
            }
            out.push(glyph);
        }
    }

    /// After `\\`, a bracket may well start a premise. It is an option if a length follows.
    fn row_options(&mut self) {
        self.expander.take_adjacent(|kind| kind.is_char('*'));
        let at = self.expander.peek_past_spaces();
        let Some(option) = self.expander.option() else {
            return;
        };
        let starts_length = option.first().is_some_and(|first| match first.kind {
            Kind::Char(c, _) => {
                matches!(c, '0'..='9' | '.' | '-')
                    && option.iter().any(|it| !it.kind.is(Category::Other))
            }
            _ => {
                option.len() == 1
                    && self
                        .expander
                        .spelt(&option)
                        .is_some_and(|name| name.contains("skip") || name.contains("jot"))
            }
        });
        if !starts_length {
            self.expander
                .insert(&[&[at], &option[..], &[at.with(Kind::plain(']'))]].concat());
        }
    }

    fn exact_name(&mut self) -> String {
        let mut name = String::new();
        for token in self.expander.argument().unwrap_or_default() {
            match token.kind {
                Kind::Char(c, category)
                    if !matches!(
                        category,
                        Category::Space | Category::BeginGroup | Category::EndGroup
                    ) =>
                {
                    name.push(c)
                }
                kind => name.extend(
                    ["%", "_"]
                        .into_iter()
                        .filter(|sign| self.expander.is_command(kind, sign)),
                ),
            }
        }
        self.expander.argument();
        name
    }

    /// The rest of an environment that is mathematics, or a table.
    fn environment(
        &mut self,
        environment: Environment,
        site: Site,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        let is_mathpar = !environment.has_cells && environment.delimiters.is_some();
        if environment.arguments > 0 || is_mathpar {
            self.expander.option();
        } else if environment.has_cells {
            self.position_option();
        }
        (0..environment.arguments).for_each(|_| _ = self.expander.argument());
        if environment.has_cells {
            self.expander.begin_inner_group(InnerGroup::Cell);
        }
        let set = |this: &mut Self, inner: Style, out: &mut Vec<Glyph>| {
            let edges = environment.delimiters.unwrap_or([' '; 2]).map(|c| match c {
                ' ' => Shape::Gap(Gap::Wide),
                _ => Shape::Char(c, inner.font, crate::tex::vocabulary::class_of(c)),
            });
            let [open, close] = edges;
            this.push(open, site, inner, out);
            this.list(inner, Until::Outer, out);
            this.push(close, this.last, inner, out);
        };
        if environment.is_math {
            self.as_math(style, Setting::Display, out, |this, out| {
                set(this, Style::MATH, out)
            });
        } else {
            let text = self.as_text(style);
            set(self, text, out);
        }
        assert!(matches!(
            self.unread,
            Some((Event::Close { .. } | Event::End, _))
        ));
    }

    /// The `[t]` of `aligned`. Any other bracket is part of the formula.
    fn position_option(&mut self) {
        let at = self.expander.peek_past_spaces();
        let Some(option) = self.expander.option() else {
            return;
        };
        if !matches!(option[..], [only] if "tbc".chars().any(|c| only.kind.is_char(c))) {
            self.expander
                .insert(&[&[at], &option[..], &[at.with(Kind::plain(']'))]].concat());
        }
    }
}
