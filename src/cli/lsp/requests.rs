//! From a request about a document to its answer.

use super::answers::TOKEN_TYPES;
use super::client::Abilities;
use super::view::View;
use gen_lsp_types::{InlayHintParams, TextDocumentPositionParams};
use lvec::{CheckOptions, Session};
use serde_json::{Value, from_value, json, to_value};

/// The command that stands for a code action, where the client takes no literals. Its argument is the edit.
pub const APPLY_EDIT: &str = "lvec.applyEdit";

/// What an answer may need besides its document.
pub struct Context<'c> {
    pub session: Session<'c>,
    pub options: &'c CheckOptions,
    pub abilities: Abilities,
}

pub type Handler = fn(&View, Value, &Context) -> serde_json::Result<Value>;

pub fn capabilities(abilities: Abilities) -> Value {
    let actions = match abilities.takes_action_literals {
        true => json!({"codeActionKinds": ["quickfix", "refactor.rewrite"]}),
        false => json!(true),
    };
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 1, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {},
            "inlayHintProvider": true,
            "codeActionProvider": actions,
            "executeCommandProvider": {"commands": [APPLY_EDIT]},
            "semanticTokensProvider": {"full": true, "legend": {"tokenTypes": TOKEN_TYPES.map(|(name, _)| name), "tokenModifiers": []}},
        },
        "serverInfo": {"name": "lvec", "version": env!("CARGO_PKG_VERSION")},
    })
}

fn position(params: Value) -> serde_json::Result<gen_lsp_types::Position> {
    from_value(params).map(|params: TextDocumentPositionParams| params.position)
}

fn code_actions(view: &View, params: Value, context: &Context) -> serde_json::Result<Value> {
    let mut actions = view.actions(&from_value(params)?, &context.session, context.options);
    let abilities = context.abilities;
    if !abilities.takes_action_literals {
        let usable = actions.iter().filter(|_| abilities.applies_edits);
        return Ok(usable
            .map(|it| json!({"title": it.title, "command": APPLY_EDIT, "arguments": [it.edit]}))
            .collect());
    }
    for action in actions
        .iter_mut()
        .filter(|_| !abilities.marks_preferred_actions)
    {
        action.is_preferred = None;
    }
    to_value(actions)
}

pub fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => |view, params, context| {
            to_value(view.hover(position(params)?, context.abilities.shows_markdown))
        },
        "definition" => |view, params, _| to_value(view.definition(position(params)?)),
        "completion" => |view, params, _| to_value(view.completion(position(params)?)),
        "documentSymbol" => |view, _, context| match context.abilities.shows_symbol_trees {
            true => to_value(view.outline()),
            false => to_value(view.flat_outline()),
        },
        "semanticTokens/full" => |view, _, _| to_value(view.semantic_tokens()),
        "inlayHint" => |view, params, _| {
            to_value(view.inlay_hints(from_value::<InlayHintParams>(params)?.range))
        },
        "codeAction" => code_actions,
        _ => return None,
    })
}
