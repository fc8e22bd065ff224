//! The lines of a picture, and which of them each fault is about.

use crate::calculus::source::Program;
use crate::diagnostic::{Diagnostic, Site, printable, shortened};
use serde::Serialize;

/// No more characters of a line than this are shown.
const LONGEST: usize = 600;

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Picture {
    /// Each after its premises. Those of a chain are in their order.
    pub(super) lines: Vec<PictureLine>,
    pub(super) is_chain: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PictureLine {
    pub text: String,
    pub premises: Vec<usize>,
    pub has_bar: bool,
    /// What stands beside the bar, or the arrow of a chain.
    pub label: String,
    /// The rule and its instance, or what else is known of the line.
    pub details: Vec<String>,
    pub file: String,
    pub line: usize,
    /// Positions among the faults of the derivation.
    pub faults: Vec<usize>,
    #[serde(skip)]
    pub is_underived: bool,
    #[serde(skip)]
    pub site: Site,
}

impl PictureLine {
    pub fn new(program: &Program, site: Site, text: &str) -> Self {
        let file = &program.files[site.file];
        Self {
            text: printable(&shortened(text, LONGEST)).into_owned(),
            file: file.name().to_owned(),
            line: file.line_at(site.span.start).0,
            site,
            ..Self::default()
        }
    }

    pub fn add_detail(&mut self, text: &str) {
        self.details
            .push(printable(&shortened(text, 4 * LONGEST)).into_owned());
    }
}

impl Picture {
    /// One macro may draw several lines, which then share their place. A line that is not derived goes first.
    pub fn with_faults(mut self, faults: &[Diagnostic]) -> Self {
        for (index, fault) in faults.iter().enumerate() {
            let holds_fault = |line: &&mut PictureLine| {
                let own = line.site.span.start..line.site.span.end;
                fault.file() == Some(&line.file)
                    && fault.span().is_some_and(|it| own.contains(&it.start))
            };
            crate::trusted::limits::spend(self.lines.len() / 16);
            let candidates = self.lines.iter_mut().filter(holds_fault);
            if let Some(line) = candidates.min_by_key(|line| {
                (
                    !line.is_underived,
                    line.faults.len(),
                    line.site.span.end - line.site.span.start,
                )
            }) {
                line.faults.push(index);
            }
        }
        self
    }
}
