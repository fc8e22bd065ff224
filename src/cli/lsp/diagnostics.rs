//! Faults as the protocol has them.

use super::view::View;
use gen_lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Range};
use lvec::Severity;

pub fn plain(
    range: Range,
    severity: DiagnosticSeverity,
    reason: &str,
    message: String,
) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(severity),
        code: Some(reason.to_owned().into()),
        code_description: None,
        source: Some("lvec".to_owned()),
        message: message.into(),
        tags: None,
        related_information: None,
        data: None,
    }
}

impl View {
    /// An error in a file that the document reads is shown where the document names that file.
    pub fn diagnostic(&self, fault: &lvec::Diagnostic) -> Option<Diagnostic> {
        let (file, span) = self.place(fault);
        let is_warning = fault.severity() == Severity::Warning;
        let severity = if is_warning {
            DiagnosticSeverity::Warning
        } else {
            DiagnosticSeverity::Error
        };
        let is_placed = fault
            .file()
            .is_none_or(|name| name == self.analysis.files[file].name());
        if file == self.file && is_placed {
            // The prose of a document is none of lvec's business.
            let holds = |symbol: &lvec::Symbol| {
                symbol.location.as_ref().is_some_and(|it| it.file == file)
                    && symbol.extent.contains(&span.start)
            };
            let is_prose =
                is_warning && self.buffer.is_latex() && !self.analysis.symbols.iter().any(holds);
            return (!is_prose)
                .then(|| plain(self.range(&span), severity, fault.reason(), fault.message()));
        }
        let is_part = self.file != self.analysis.main;
        if is_warning || (is_part && fault.span().is_some()) {
            return None;
        }
        let line = fault
            .line()
            .map_or(String::new(), |line| format!(":{line}"));
        let message = format!(
            "in {}{line}: {}",
            lvec::file_name(fault.file()?),
            fault.message()
        );
        let related = self.location(file, &span).filter(|_| is_placed);
        Some(Diagnostic {
            related_information: related
                .map(|location| vec![DiagnosticRelatedInformation::new(location, fault.message())]),
            ..plain(
                self.range(&self.mention_of(file).unwrap_or(0..0)),
                severity,
                fault.reason(),
                message,
            )
        })
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all: Vec<_> = self
            .analysis
            .faults
            .iter()
            .filter_map(|fault| self.diagnostic(fault))
            .collect();
        all.sort_by_key(|diagnostic| diagnostic.range.start);
        all
    }
}
