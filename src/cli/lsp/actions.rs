//! Code actions: corrections of faults, and the library's rewrites.

use super::view::View;
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};
use lvec::{CheckOptions, Session};

impl View {
    fn action(&self, title: String, kind: CodeActionKind, edits: Vec<TextEdit>) -> CodeAction {
        let edit = WorkspaceEdit {
            changes: Some([(self.buffer.uri.clone(), edits)].into()),
            ..Default::default()
        };
        CodeAction {
            title,
            kind: Some(kind),
            edit: Some(edit),
            ..Default::default()
        }
    }

    pub fn actions(
        &self,
        asked: &CodeActionParams,
        session: &Session,
        options: &CheckOptions,
    ) -> Vec<CodeAction> {
        let wants = |kind: &str| {
            asked
                .context
                .only
                .as_ref()
                .is_none_or(|only| only.iter().any(|own| kind.starts_with(&own.to_string())))
        };
        let corrections = self
            .analysis
            .faults
            .iter()
            .filter(|_| wants("quickfix"))
            .filter_map(|fault| {
                let edits: Vec<_> = fault
                    .edits()
                    .map(|(span, text)| self.edit(&span, text))
                    .collect();
                let diagnostic = (!edits.is_empty() && self.place(fault).0 == self.file)
                    .then(|| self.diagnostic(fault))??;
                let is_near = diagnostic.range.start.line <= asked.range.end.line
                    && asked.range.start.line <= diagnostic.range.end.line;
                let action = self.action(
                    "Apply the corrected line".to_owned(),
                    CodeActionKind::QuickFix,
                    edits,
                );
                is_near.then(|| CodeAction {
                    diagnostics: Some(vec![diagnostic]),
                    is_preferred: Some(true),
                    ..action
                })
            });
        let input = &self.buffer.input;
        let rewrites = (wants("refactor.rewrite")
            && input.holds_derivations()
            && self.file == self.analysis.main)
            .then(|| {
                session
                    .rewrites(
                        input,
                        self.positions().span(self.text(), asked.range),
                        options,
                    )
                    .unwrap_or_default()
            });
        let rewrites = rewrites.into_iter().flatten().map(|rewrite| {
            let edit = self.edit(&(rewrite.offset..rewrite.offset), &rewrite.text);
            self.action(rewrite.title, CodeActionKind::RefactorRewrite, vec![edit])
        });
        corrections.chain(rewrites).collect()
    }
}
