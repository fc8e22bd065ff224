//! mathpartir and semantic: `\inferrule*[right=r]{A \\ A}{B}`, with the premises first.

use super::options::{letters, settings};
use crate::diagnostic::Site;
use crate::tex::input::Token;
use crate::tex::layout::{Style, Typesetter};
use crate::tex::page::{Line, LineId};
use crate::tex::vocabulary::{Bar, Side};

impl Typesetter<'_> {
    pub(super) fn inferrule(&mut self, site: Site) -> LineId {
        let has_keys = self.expander.take_char('*');
        let options = self.expander.option();
        self.mathpartir_rule(has_keys, options, site)
    }

    /// With a star the option is a list of keys, and without one the rule's name.
    pub(super) fn mathpartir_rule(
        &mut self,
        has_keys: bool,
        options: Option<Vec<Token>>,
        site: Site,
    ) -> LineId {
        let mut line = Line {
            bar: Bar::Single,
            site,
            ..Line::default()
        };
        match options {
            Some(options) if has_keys => {
                for setting in settings(&options) {
                    match &*setting.key {
                        "left" | "lab" => {
                            line.labels
                                .push(self.label(Side::Left, setting.value, false))
                        }
                        "right" => line
                            .labels
                            .push(self.label(Side::Right, setting.value, false)),
                        "fraction" if letters(setting.value).contains('=') => {
                            line.bar = Bar::Double
                        }
                        _ => {}
                    }
                }
            }
            Some(name) => line.labels.push(self.label(Side::Left, &name, false)),
            None => {}
        }
        let is_bare = self.expander.has_empty_argument();
        let line = self.premises_first(line);
        // Over no premise at all the package draws no bar. Over a space it draws one.
        let drawn = &mut self.page.lines[line.0];
        if is_bare && drawn.labels.is_empty() && self.open_trees > 0 {
            drawn.bar = Bar::None;
        }
        line
    }

    /// `\inference[name]{premises}{conclusion}[name]`
    pub(super) fn inference(&mut self, site: Site) -> LineId {
        self.expander.take_char('*');
        let left = self.expander.option();
        let labels = Vec::from_iter(left.map(|label| self.label(Side::Left, &label, false)));
        let line = self.premises_first(Line {
            bar: Bar::Single,
            labels,
            site,
            ..Line::default()
        });
        if let Some(right) = self.expander.option() {
            let label = self.label(Side::Right, &right, false);
            self.page.lines[line.0].labels.push(label);
        }
        line
    }

    fn premises_first(&mut self, mut line: Line) -> LineId {
        let above = self.tree_argument(Style::MATH, line.site);
        line.premises = self.premises(above, line.site);
        line.glyphs = self.tree_argument(Style::MATH, line.site);
        self.add_line(line)
    }
}
