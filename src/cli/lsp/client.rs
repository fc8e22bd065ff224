//! What the client has said that it can do. Whatever it leaves out, it cannot.

use serde_json::Value;

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub shows_markdown: bool,
    /// Whether a code action may hold its edit. Otherwise it must be a command.
    pub takes_action_literals: bool,
    pub marks_preferred_actions: bool,
    pub applies_edits: bool,
    pub shows_symbol_trees: bool,
    pub watches_files: bool,
    /// Whether a watcher may name a folder of its own, outside the workspace.
    pub watches_any_folder: bool,
}

impl Abilities {
    /// From the parameters of `initialize`.
    pub fn new(params: &Value) -> Self {
        let of = |path: &str| params.pointer(&format!("/capabilities/{path}"));
        let can = |path: &str| of(path) == Some(&Value::Bool(true));
        let formats = of("textDocument/hover/contentFormat").and_then(Value::as_array);
        let is_known = |format: &&Value| *format == "markdown" || *format == "plaintext";
        let preferred = formats.and_then(|formats| formats.iter().find(is_known));
        Self {
            shows_markdown: preferred.is_some_and(|format| format == "markdown"),
            takes_action_literals: of("textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            marks_preferred_actions: can("textDocument/codeAction/isPreferredSupport"),
            applies_edits: can("workspace/applyEdit"),
            shows_symbol_trees: can(
                "textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ),
            watches_files: can("workspace/didChangeWatchedFiles/dynamicRegistration"),
            watches_any_folder: can("workspace/didChangeWatchedFiles/relativePatternSupport"),
        }
    }
}
