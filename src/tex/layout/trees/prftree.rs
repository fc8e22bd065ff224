//! prftree: `\prftree[r]{label}{premise}…{conclusion}`, which takes as many groups as follow it.

use super::options::letters;
use crate::diagnostic::Site;
use crate::tex::input::Category;
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Font, Glyph, Label, Line, LineId, Shape};
use crate::tex::vocabulary::{Bar, Prftree, Side, class_of};

impl Typesetter<'_> {
    pub(super) fn prftree(&mut self, command: Prftree, site: Site) -> LineId {
        let mut line = Line {
            site,
            ..Line::default()
        };
        let mut sides = Vec::new();
        match command {
            Prftree::Tree(bar) => line.bar = bar,
            Prftree::Axiom { is_named } => {
                line.bar = Bar::Single;
                sides.extend(is_named.then_some(Side::Right));
            }
            Prftree::Assumption { .. } => {}
        }
        while let Some(options) = self.expander.option() {
            if command == Prftree::Tree(Bar::Dots) {
                line.labels.push(self.label(Side::Right, &options, true));
                break;
            }
            for option in letters(&options).split(',') {
                match option {
                    "r" | "rule" | "by" | "right" => sides.insert(0, Side::Right),
                    "l" | "left" | "label" => sides.push(Side::Left),
                    "d" | "double" => line.bar = Bar::Double,
                    "dotted" | "dashed" => line.bar = Bar::Broken,
                    "noline" => line.bar = Bar::Invisible,
                    "summary" | "f" | "fancy" => line.bar = Bar::Dots,
                    _ => {}
                }
            }
        }
        self.expander.between('<', '>');
        for side in sides {
            let text = self.as_text(Style::MATH);
            line.labels.push(Label {
                side,
                glyphs: self.tree_argument(text, site),
            });
        }
        line.glyphs = self.tree_argument(Style::MATH, site);
        while matches!(command, Prftree::Tree(_)) && self.has_another_group() {
            let above = std::mem::replace(&mut line.glyphs, self.tree_argument(Style::MATH, site));
            line.premises.extend(self.premises(above, site));
        }
        if command
            == (Prftree::Assumption {
                is_discharged: true,
            })
        {
            let bracket = |c| {
                vec![Glyph {
                    shape: Shape::Char(c, Font::MATH, class_of(c)),
                    site,
                }]
            };
            line.glyphs = [bracket('['), line.glyphs, bracket(']')].concat();
        }
        self.add_line(line)
    }

    fn has_another_group(&mut self) -> bool {
        self.unread.is_none()
            && self
                .expander
                .peek_past_spaces()
                .kind
                .is(Category::BeginGroup)
    }
}
