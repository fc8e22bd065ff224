//! Drawing a diagnostic. The first line is `file:line:column: verdict: headline`, which editors read.

use super::fault::{Diagnostic, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (level, word) = match self.severity() {
            Severity::Warning => (Level::WARNING, "warning".to_owned()),
            Severity::Error(verdict) => (Level::ERROR, verdict.to_string()),
        };
        write!(
            f,
            "{}{}: {}",
            self.origin(),
            self.0.label.unwrap_or(&word),
            self.0.headline
        )?;
        if let Some(excerpt) = &self.0.place.excerpt {
            let snippet = Snippet::source(&excerpt.text)
                .line_numbering(self.span().is_some())
                .line_start(self.line().unwrap_or(1))
                .annotation(AnnotationKind::Primary.span(excerpt.marked.clone()));
            // An excerpt is short already, so the renderer need not cut it.
            let drawn = Renderer::plain()
                .term_width(2000)
                .render(&[Group::with_level(level).element(snippet)]);
            write!(f, "\n{}", drawn.trim_end())?;
        }
        self.lines_below()
            .try_for_each(|line| write!(f, "\n  {line}"))
    }
}
