//! Pictures of trees in other systems, and of trees that lvec could not read.

use super::picture::{Picture, PictureLine};
use crate::calculus::source::Program;
use crate::diagnostic::{Site, printable};
use crate::export::shown_line;
use crate::systems::Finding;
use crate::systems::blame::{instance, statement, title};
use crate::tex::{Bar, visible};
use crate::trusted::systems::Formulas;
use hashbrown::HashMap;

impl Picture {
    pub fn of_finding(program: &Program, formulas: &Formulas, finding: &Finding) -> Option<Self> {
        let derivation = finding.derivation.as_ref()?;
        let first_file = program.typeset.as_ref()?.first_file;
        let draw = |index: usize| {
            let written = &derivation.written[index];
            let fit = finding.fits.get(index).and_then(Option::as_ref);
            let (label, text) = shown_line(formulas, derivation, index, fit);
            let site = Site {
                file: first_file + written.site.file,
                ..written.site
            };
            let mut line = PictureLine::new(program, site, &text);
            line.premises = derivation.lines[index].above.clone();
            line.is_underived = finding.underived.binary_search(&index).is_ok();
            line.has_bar = fit.is_some()
                || !line.premises.is_empty()
                || line.is_underived && written.bar != Bar::None;
            line.label = printable(&label).into_owned();
            let cited = finding.citations.get(&index);
            if let Some(first_line) = cited {
                line.add_detail(&format!("proved by the tree of line {first_line}"));
            }
            match fit {
                None if cited.is_some() => {}
                Some(fit) => {
                    line.add_detail(&format!(
                        "by {}: {}",
                        title(&fit.entry),
                        statement(formulas, fit.entry.schema())
                    ));
                    if let Some(values) = instance(formulas, fit) {
                        line.add_detail(&format!("with {values}"));
                    }
                }
                None if line.is_underived => {
                    let segments = written.labels.iter().flat_map(|it| &it.segments);
                    line.label = printable(
                        &Vec::from_iter(segments.map(|it| it.replace('^', ""))).join(" "),
                    )
                    .into_owned();
                }
                None if finding
                    .hypotheses
                    .iter()
                    .any(|hypothesis| hypothesis.line == index) =>
                {
                    line.add_detail("a hypothesis")
                }
                None if derivation.lines[index].assumption.is_some() => {
                    line.add_detail("an assumption")
                }
                None => line.add_detail("a side condition"),
            }
            line
        };
        Some(Self {
            lines: (0..derivation.lines.len()).map(draw).collect(),
            is_chain: false,
        })
    }

    /// A tree of a document as its glyphs show it. `derivation` is its index in the program.
    pub fn as_typeset(program: &Program, derivation: usize) -> Option<Self> {
        let typeset = program.typeset.as_ref()?;
        let document = &typeset.annotated.document;
        let position = typeset
            .trees
            .binary_search_by_key(&derivation, |it| it.0)
            .ok()?;
        let root = *document.trees[typeset.trees[position].1]
            .root
            .as_ref()
            .ok()?;
        let mut positions = HashMap::new();
        let mut lines = Vec::new();
        for id in document.lines_of(root) {
            let drawn = document.line(id);
            let site = visible(&drawn.glyphs)
                .map(|it| it.site)
                .reduce(Site::joined)
                .unwrap_or(drawn.site);
            let site = Site {
                file: typeset.first_file + site.file,
                ..site
            };
            let mut line = PictureLine::new(program, site, &document.shown(&drawn.glyphs));
            let labels = drawn
                .labels
                .iter()
                .map(|label| document.shown(&label.glyphs));
            line.label = printable(&Vec::from_iter(labels).join(" ")).into_owned();
            line.premises = drawn
                .premises
                .iter()
                .map(|premise| positions[premise])
                .collect();
            line.has_bar = !matches!(drawn.bar, Bar::None | Bar::Invisible);
            line.add_detail("shown as it is typed, since lvec could not read the tree");
            positions.insert(id, lines.len());
            lines.push(line);
        }
        Some(Self {
            lines,
            is_chain: false,
        })
    }
}
