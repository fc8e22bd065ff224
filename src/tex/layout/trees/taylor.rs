//! The environment `prooftree`, which three packages define, and Taylor's trees in it:
//! `\prooftree A \justifies B \using r \endprooftree`.

use super::ebproof::bar_named;
use super::malformed;
use super::options::{letters, settings};
use crate::diagnostic::Site;
use crate::tex::expand::Event;
use crate::tex::input::Kind;
use crate::tex::layout::{Style, Typesetter, Until};
use crate::tex::page::{Glyph, Label, Line, Obscurity, Shape, visible};
use crate::tex::vocabulary::{Bar, Command, Drawing, Side, Taylor};

/// What stands in an environment, parted by `\justifies` and `\using`.
#[derive(Default)]
struct Parts {
    above: Vec<Glyph>,
    below: Vec<Glyph>,
    label: Vec<Glyph>,
    bar: Option<Bar>,
    is_closed: bool,
}

impl Typesetter<'_> {
    /// In Taylor's package `\[ … \]` is a tree within a tree.
    pub(in crate::tex::layout) fn tree_environment(
        &mut self,
        site: Site,
        is_bracket: bool,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        let every_bar = if is_bracket {
            None
        } else {
            self.environment_options()
        };
        let outer = std::mem::take(&mut self.stack);
        self.stack.every_bar = every_bar.or(outer.every_bar.filter(|_| outer.is_empty()));
        let Parts {
            above,
            below,
            label,
            bar,
            is_closed,
        } = self.parts(is_bracket);
        self.stack = outer;
        self.stack
            .every_bar
            .take_if(|_| self.stack.entries.is_empty());
        let has_trees = above
            .iter()
            .any(|glyph| matches!(glyph.shape, Shape::Tree(_)));
        let root = match bar {
            None if has_trees && is_closed => {
                return self.trees_as_they_are(above, site, style, out);
            }
            None if visible(&above).next().is_none() => return,
            None if !has_trees => self.add_line(Line {
                glyphs: above,
                site,
                ..Line::default()
            }),
            _ => {
                let premises = self.premises(above, site);
                let labels = vec![Label {
                    side: Side::Right,
                    glyphs: label,
                }];
                self.add_line(Line {
                    glyphs: below,
                    premises,
                    bar: bar.unwrap_or_default(),
                    labels,
                    site,
                })
            }
        };
        if !is_closed {
            self.refuse(root, site, malformed("this tree is never closed"));
        }
        self.place_tree(root, site, style, out);
    }

    /// The bar that ebproof's options ask for. In Taylor's package a bracket starts a premise.
    fn environment_options(&mut self) -> Option<Bar> {
        let at = self.expander.peek_past_spaces();
        let options = self.expander.option()?;
        let is_taylor =
            self.expander.has_package("prooftree") && !self.expander.has_package("ebproof");
        if is_taylor || options.iter().any(|token| token.kind.is_char(':')) {
            self.expander
                .insert(&[&[at], &options[..], &[at.with(Kind::plain(']'))]].concat());
            return None;
        }
        let style = settings(&options)
            .into_iter()
            .find(|setting| setting.key == "rulestyle")?;
        bar_named(&letters(style.value))
    }

    fn parts(&mut self, is_bracket: bool) -> Parts {
        let mut parts = Parts::default();
        let mut latest = None;
        self.stack.is_taylor = true;
        self.stack.takes_bar = true;
        loop {
            let part = match latest {
                None => &mut parts.above,
                Some(Taylor::Using) => &mut parts.label,
                Some(_) => &mut parts.below,
            };
            let ender = self.list(Style::MATH, Until::Tree { is_bracket }, part);
            let Some(Event::Known(Command::Draws(Drawing::Taylor(command)))) = ender else {
                parts.is_closed = ender.is_some();
                self.flush_stack(Style::MATH, part);
                return parts;
            };
            parts.bar = match command {
                Taylor::Justifies(bar) => Some(bar),
                Taylor::Leadsto => Some(Bar::Dots),
                Taylor::Using => parts.bar,
            };
            self.stack.takes_bar = parts.bar.is_none();
            latest = Some(command);
        }
    }

    /// The trees of bussproofs or ebproof. Text beside them is no part of them, but a command that lvec does not know may be.
    fn trees_as_they_are(
        &mut self,
        mut glyphs: Vec<Glyph>,
        site: Site,
        style: Style,
        out: &mut Vec<Glyph>,
    ) {
        let obscure = glyphs.iter().find_map(|glyph| match glyph.shape {
            Shape::Command(name, obscurity, _) if obscurity != Obscurity::Defined => {
                Some(self.obscure(name, obscurity, glyph.site))
            }
            _ => None,
        });
        let is_tree = |glyph: &Glyph| matches!(glyph.shape, Shape::Tree(_));
        let first = glyphs.iter().position(is_tree);
        let last = glyphs.iter().rposition(is_tree);
        for (index, glyph) in glyphs.iter_mut().enumerate() {
            let Shape::Tree(root) = glyph.shape else {
                continue;
            };
            if let Some(fault) = &obscure {
                self.faults.entry(root).or_insert_with(|| fault.clone());
            }
            if Some(index) == first {
                if let Some(origin) = self.origins.get_mut(&root) {
                    origin.callers.push(glyph.site);
                    origin.callers.extend(self.expander.callers(site));
                }
                glyph.site = site.joined(glyph.site);
            }
            if Some(index) == last {
                glyph.site = glyph.site.joined(self.last);
            }
        }
        self.as_math(style, crate::tex::layout::Setting::Inline, out, |_, out| {
            out.append(&mut glyphs)
        });
    }
}
