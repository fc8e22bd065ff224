//! Reading messages. Unlike the reader of `lsp-server`, this one goes on after a malformed message.

use lsp_server::{ErrorCode, Message, Request};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

const LENGTH: &str = "content-length:";
const LONGEST_BODY: u64 = 1 << 31;
const LONGEST_LINE: u64 = 1 << 20;

pub enum Frame {
    Message(Message),
    /// With the id of the request, if one could be made out.
    Malformed(Value, ErrorCode, String),
}

/// `None` at the end of the input. Anything before the next `Content-Length` is passed over.
pub fn read(input: &mut impl BufRead) -> Option<Frame> {
    let mut length = None;
    let mut line = Vec::new();
    let length = loop {
        line.clear();
        input
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&read| read > 0)?;
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (text.rsplit_once(LENGTH), length) {
            (Some((_, number)), _) => {
                length = number.trim().parse().ok().filter(|&it| it <= LONGEST_BODY)
            }
            (None, Some(length)) if text.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => {
            return Some(Frame::Malformed(
                Value::Null,
                ErrorCode::ParseError,
                error.to_string(),
            ));
        }
    };
    let id = value
        .get("id")
        .filter(|id| id.is_number() || id.is_string())
        .cloned();
    let is_response = value.get("result").or(value.get("error")).is_some();
    Some(match (serde_json::from_value(value), id) {
        (Ok(Message::Notification(_)), id @ Some(_)) | (Err(_), id) => {
            let id = id.filter(|_| !is_response).unwrap_or_default();
            Frame::Malformed(
                id,
                ErrorCode::InvalidRequest,
                "this is no request and no notification".to_owned(),
            )
        }
        (Ok(message), _) => Frame::Message(message),
    })
}

/// A client that has gone away closes the input too, and that ends the server.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// Sends a request whose answer does not matter.
pub fn ask(method: &str, params: Value) {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let id = format!("lvec {}", COUNT.fetch_add(1, Ordering::Relaxed));
    send(Request::new(id.into(), method.to_owned(), params));
}

/// `lsp-server` has no response without an id.
pub fn refuse(id: &Value, code: ErrorCode, message: &str) {
    let body =
        json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}})
            .to_string();
    let mut out = io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}
