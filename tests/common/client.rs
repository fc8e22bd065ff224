//! A client of `lvec lsp`, for the tests and the benchmarks.

#![allow(dead_code)]

use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub struct Client {
    pub server: Child,
    pub capabilities: Value,
    inbox: Receiver<Value>,
    passed_over: VecDeque<Value>,
    count: i32,
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2)
        .try_for_each(|_| input.read_line(&mut header).map(drop))
        .ok()?;
    let length = header
        .trim()
        .strip_prefix("Content-Length: ")?
        .parse()
        .ok()?;
    serde_json::from_reader(input.take(length)).ok()
}

impl Client {
    /// A client that takes Markdown, code action literals and symbol trees.
    pub fn start(flags: &[&str]) -> Self {
        let abilities = json!({"textDocument": {
            "hover": {"contentFormat": ["markdown"]},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}, "isPreferredSupport": true},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        }});
        Self::start_with(flags, json!({"capabilities": abilities}))
    }

    pub fn start_with(flags: &[&str], params: Value) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lvec"));
        let mut server = command
            .arg("lsp")
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let mut client = Self {
            server,
            capabilities: Value::Null,
            inbox,
            passed_over: VecDeque::new(),
            count: 0,
        };
        client.capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn frame(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.frame(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The first message that `is_meant` picks. The wait is bounded only so that a fault cannot hang a run.
    pub fn await_message(&mut self, is_meant: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(position) = self.passed_over.iter().position(&is_meant) {
                return self.passed_over.remove(position).unwrap();
            }
            self.passed_over
                .push_back(self.inbox.recv_timeout(Duration::from_secs(300)).unwrap());
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> i32 {
        self.count += 1;
        self.frame(
            &json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params})
                .to_string(),
        );
        self.count
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.await_message(|message| message["id"] == id)
    }

    /// The result of a request about a place.
    pub fn at(&mut self, method: &str, uri: &str, [line, character]: [u32; 2]) -> Value {
        let position = json!({"line": line, "character": character});
        let range = json!({"start": if method == "inlayHint" { json!({"line": 0, "character": 0}) } else { position.clone() }, "end": position});
        let params = json!({"textDocument": {"uri": uri}, "position": position, "range": range, "context": {"diagnostics": []}});
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    /// The next diagnostics that are published for a document.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        self.await_message(|message| message["params"]["uri"] == uri)["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn send_open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "", "version": 0, "text": text}}),
        );
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.send_open(uri, text);
        self.diagnostics(uri)
    }

    pub fn change(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.count += 1;
        let version = self.count;
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]}),
        );
        let message = self.await_message(|message| {
            message["params"]["uri"] == uri && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
