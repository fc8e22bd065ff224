//! Reading a list of glyphs up to what ends it: a group, an argument, or a formula.

use super::{Mode, Setting, Style, Typesetter, Until};
use crate::diagnostic::Site;
use crate::tex::expand::{Event, InnerGroup};
use crate::tex::input::{Category, Kind, Token};
use crate::tex::page::{Glyph, Obscurity, Shape};
use crate::tex::vocabulary::{Class, Command, Drawing, Face, Family, Gap, Taylor, class_of};
use crate::trusted::limits::{descend, spend};

impl Typesetter<'_> {
    /// Sets the whole document.
    pub fn run(&mut self) {
        self.list(Style::PROSE, Until::Outer, &mut Vec::new());
        self.flush_stack(Style::PROSE, &mut Vec::new());
        self.end_sequel();
        self.settle_infers();
    }

    /// Sets some tokens on their own, as mathematics between dollar signs or as text.
    pub fn set_apart(&mut self, tokens: &[Token]) -> Vec<Glyph> {
        let Some(&first) = tokens.first() else {
            return Vec::new();
        };
        self.unread = None;
        self.expander.insert_argument(tokens, first);
        let text = self.as_text(Style::MATH);
        self.argument(text)
    }

    pub(super) fn next(&mut self, style: Style) -> (Event, Site) {
        self.unread
            .take()
            .unwrap_or_else(|| self.expander.next(style.mode == Mode::Math))
    }

    /// Reads a list, and gives the event that ended it if that is its own end.
    pub(super) fn list(
        &mut self,
        style: Style,
        until: Until,
        out: &mut Vec<Glyph>,
    ) -> Option<Event> {
        descend(|| {
            let start = out.len();
            let mut over = None;
            let mut current = style;
            let ender = loop {
                let (event, site) = self.next(current);
                match self.ends(event, until) {
                    Some(true) => {
                        self.last = site;
                        break Some(event);
                    }
                    Some(false) => {
                        self.unread = Some((event, site));
                        break None;
                    }
                    None if event == Event::Known(Command::Over) => over = Some((out.len(), site)),
                    // In bussproofs the environment holds text, which may have a formula beside the tree.
                    None if matches!(
                        (event, until),
                        (Event::Char(_, Category::MathShift), Until::Tree { .. })
                    ) =>
                    {
                        let text = self.as_text(current);
                        self.formula(Until::Dollar, site, text, out);
                    }
                    None => self.item(event, site, &mut current, out),
                }
                // A cell is a group, so a font ends with it.
                if matches!(
                    event,
                    Event::Char(_, Category::Alignment) | Event::Known(Command::Row)
                ) {
                    current = style;
                }
            };
            if let Some((middle, site)) =
                over.filter(|&(middle, _)| start <= middle && middle <= out.len())
            {
                let below = out.split_off(middle);
                let above = out.split_off(start);
                self.fraction(above, below, site, style, out);
            }
            ender
        })
    }

    /// `Some(true)` if an event is the end of a list, and `Some(false)` if it is that of one around it.
    fn ends(&mut self, event: Event, until: Until) -> Option<bool> {
        let is_formula = matches!(until, Until::Dollar | Until::TwoDollars | Until::Math(_));
        match (event, until) {
            (Event::End, _) => Some(false),
            (Event::Close { .. }, _) => Some(until == Until::Close),
            (Event::Char(_, Category::MathShift), Until::Dollar) => Some(true),
            (Event::Char(_, Category::MathShift), Until::TwoDollars) => {
                self.expander.take_if(|kind| kind.is(Category::MathShift));
                Some(true)
            }
            (Event::Known(Command::EndMath(own)), Until::Math(wanted)) if own == wanted => {
                Some(true)
            }
            (Event::Known(Command::Paragraph), _) if is_formula && self.stack.is_empty() => {
                Some(false)
            }
            (Event::Known(Command::Heading), Until::Tree { .. }) => Some(false),
            (Event::Known(Command::EndMath(_)), Until::Tree { is_bracket }) => Some(is_bracket),
            (Event::Known(Command::Draws(Drawing::End)), Until::Tree { is_bracket }) => {
                Some(!is_bracket)
            }
            (Event::Known(Command::Draws(Drawing::Taylor(part))), Until::Tree { .. }) => {
                (part != Taylor::Leadsto || self.stack.takes_bar).then_some(true)
            }
            _ => None,
        }
    }

    pub(super) fn push(&mut self, shape: Shape, site: Site, style: Style, out: &mut Vec<Glyph>) {
        if style.mode != Mode::Prose {
            spend(4);
            out.push(Glyph { shape, site });
        }
    }

    /// Sets one event, with the arguments that it takes.
    pub(super) fn item(
        &mut self,
        event: Event,
        site: Site,
        style: &mut Style,
        out: &mut Vec<Glyph>,
    ) {
        self.last = site;
        let shape = match event {
            Event::Char(_, Category::MathShift) => return self.dollar(site, style, out),
            Event::Char(_, Category::Alignment) => {
                self.expander.end_cell();
                Shape::Gap(Gap::Break)
            }
            Event::Char(c, _) if style.mode == Mode::Prose => {
                self.add_to_sequel(c, site);
                return self.prose.add(c);
            }
            Event::Char(_, Category::Subscript) => Shape::Subscript(self.field(*style)),
            Event::Char(_, Category::Superscript) => Shape::Superscript(self.field(*style)),
            Event::Char(' ', _) if style.mode == Mode::Math => Shape::Gap(Gap::None),
            Event::Char(c, _) if c.is_whitespace() => Shape::Gap(Gap::Narrow),
            Event::Char(c, _) => Shape::Char(c, style.font, class_of(c)),
            Event::Known(command) => return self.command(command, site, style, out),
            Event::Markup(name) | Event::Symbol(name) => {
                Shape::Command(name, Obscurity::Defined, Class::Ordinary)
            }
            Event::Foreign(name) | Event::Unknown(name) => {
                let obscurity = if event == Event::Foreign(name) {
                    Obscurity::Foreign
                } else {
                    Obscurity::Unknown
                };
                self.spoil_stack(name, obscurity, site);
                Shape::Command(name, obscurity, Class::Ordinary)
            }
            Event::Alphabet(name) => {
                let inner = self.in_face(*style, Face::Alphabet(Family::Declared(name)));
                return self.argument_into(inner, out);
            }
            Event::Open => {
                let was_empty = self.stack.is_empty();
                let ender = self.list(*style, Until::Close, out);
                // A foreign environment may end with the `\DisplayProof` that lvec has not seen.
                if was_empty
                    && ender
                        == Some(Event::Close {
                            is_environment: true,
                        })
                    && self.stack.is_one_tree()
                {
                    self.flush_stack(*style, out);
                }
                return;
            }
            Event::Close { .. } | Event::End => return self.unread = Some((event, site)),
        };
        self.push(shape, site, *style, out);
    }

    fn dollar(&mut self, site: Site, style: &mut Style, out: &mut Vec<Glyph>) {
        match style.mode {
            // The argument of a tree command may leave mathematics, and come back.
            Mode::Math => *style = self.as_text(*style),
            Mode::Prose
                if self
                    .expander
                    .take_adjacent(|kind| kind.is(Category::MathShift)) =>
            {
                self.formula(Until::TwoDollars, site, *style, out);
            }
            _ => self.formula(Until::Dollar, site, *style, out),
        }
    }

    /// Mathematics in a group of its own.
    pub(super) fn formula(&mut self, until: Until, site: Site, outer: Style, out: &mut Vec<Glyph>) {
        self.expander.begin_inner_group(InnerGroup::Math);
        let is_inline = matches!(
            until,
            Until::Dollar | Until::Math(crate::tex::vocabulary::Delimiter::Parenthesis)
        );
        self.expander.run_register(
            if is_inline {
                "everymath"
            } else {
                "everydisplay"
            },
            site,
        );
        let setting = if is_inline {
            Setting::Inline
        } else {
            Setting::Display
        };
        self.as_math(outer, setting, out, |this, out| {
            if this.list(Style::MATH, until, out).is_some() || this.is_at_paragraph() {
                this.expander.end_inner_group(InnerGroup::Math);
            }
        });
    }

    fn is_at_paragraph(&self) -> bool {
        matches!(self.unread, Some((Event::Known(_), _)))
    }

    /// Sets mathematics. In prose, that is a whole formula.
    pub(super) fn as_math(
        &mut self,
        outer: Style,
        setting: Setting,
        out: &mut Vec<Glyph>,
        set: impl FnOnce(&mut Self, &mut Vec<Glyph>),
    ) {
        if outer.mode != Mode::Prose {
            return set(self, out);
        }
        let mut glyphs = Vec::new();
        let start = self.last;
        let is_chain = self.takes_chain_comment(start, setting);
        set(self, &mut glyphs);
        match is_chain {
            true => self.place_chain(glyphs, start),
            false => self.finish_formula(glyphs, setting),
        }
    }

    /// The argument of a command: a group, or one token.
    pub(super) fn argument_into(&mut self, style: Style, out: &mut Vec<Glyph>) {
        if self.unread.is_some() {
            return;
        }
        let first = self.expander.peek_past_spaces();
        if !first.kind.is(Category::BeginGroup) && !self.expander.is_command(first.kind, "bgroup") {
            let Some(only) = self.expander.argument() else {
                return;
            };
            self.expander.insert_argument(&only, first);
        }
        self.expander.end_foreign_call();
        let (event, site) = self.next(style);
        self.item(event, site, &mut { style }, out);
    }

    pub(super) fn argument(&mut self, style: Style) -> Vec<Glyph> {
        let mut glyphs = Vec::new();
        self.argument_into(style, &mut glyphs);
        glyphs
    }

    /// What a script or an accent applies to: the next thing that shows, after expansion.
    pub(super) fn field(&mut self, mut style: Style) -> Vec<Glyph> {
        let mut glyphs = Vec::new();
        loop {
            let (event, site) = self.next(style);
            match event {
                Event::Char(' ', _) => {}
                Event::Char(_, Category::MathShift | Category::Alignment)
                | Event::Known(Command::Paragraph | Command::EndMath(_)) => {
                    self.unread = Some((event, site));
                    return glyphs;
                }
                _ => {
                    descend(|| self.item(event, site, &mut style, &mut glyphs));
                    return glyphs;
                }
            }
        }
    }

    /// Sets some tokens that have been read already.
    pub(super) fn set_tokens(&mut self, tokens: &[Token], style: Style) -> Vec<Glyph> {
        let Some(&first) = tokens.first().filter(|_| self.unread.is_none()) else {
            return Vec::new();
        };
        self.expander.insert_argument(tokens, first);
        self.argument(style)
    }

    /// The characters of an argument that is a key, as they are typed or else expanded.
    pub(super) fn key(&mut self) -> String {
        let tokens = self.expander.argument().unwrap_or_default();
        let typed = |token: &Token| match token.kind {
            Kind::Char(c, _) => Some(c),
            _ => None,
        };
        let key = tokens.iter().map(typed).collect::<Option<String>>();
        key.or_else(|| self.expander.text_of(tokens))
            .unwrap_or_default()
    }
}
