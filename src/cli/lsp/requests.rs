//! From a request about a document to its answer.

use super::answers::TOKEN_TYPES;
use super::view::View;
use gen_lsp_types::{InlayHintParams, TextDocumentPositionParams};
use lvec::{CheckOptions, Session};
use serde_json::{Value, from_value, json, to_value};

pub type Handler = fn(&View, Value, &Session, &CheckOptions) -> serde_json::Result<Value>;

pub fn capabilities() -> Value {
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 1, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {},
            "inlayHintProvider": true,
            "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.rewrite"]},
            "semanticTokensProvider": {"full": true, "legend": {"tokenTypes": TOKEN_TYPES.map(|(name, _)| name), "tokenModifiers": []}},
        },
        "serverInfo": {"name": "lvec", "version": env!("CARGO_PKG_VERSION")},
    })
}

fn position(params: Value) -> serde_json::Result<gen_lsp_types::Position> {
    from_value(params).map(|params: TextDocumentPositionParams| params.position)
}

pub fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => |view, params, _, _| to_value(view.hover(position(params)?)),
        "definition" => |view, params, _, _| to_value(view.definition(position(params)?)),
        "completion" => |view, params, _, _| to_value(view.completion(position(params)?)),
        "documentSymbol" => |view, _, _, _| to_value(view.outline()),
        "semanticTokens/full" => |view, _, _, _| to_value(view.semantic_tokens()),
        "inlayHint" => |view, params, _, _| {
            to_value(view.inlay_hints(from_value::<InlayHintParams>(params)?.range))
        },
        "codeAction" => |view, params, session, options| {
            to_value(view.actions(&from_value(params)?, session, options))
        },
        _ => return None,
    })
}
