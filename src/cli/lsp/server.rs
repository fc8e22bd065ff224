//! The open documents, and the jobs that run on them.

use super::buffers::{Buffer, Files, Sought, path_of};
use super::client::Abilities;
use super::transport::{self, Frame, send};
use super::view::View;
use super::watchers::Watchers;
use super::{diagnostics, requests};
use gen_lsp_types::{
    Diagnostic, DiagnosticSeverity, DidChangeTextDocumentParams, DidChangeWatchedFilesParams,
    DidOpenTextDocumentParams, PublishDiagnosticsParams, TextDocumentContentChangeEvent as Change,
    Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lvec::{Cancel, CheckOptions, Session};
use serde_json::{Value, from_value};
use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

const BUG: &str = "lvec failed on this text, which is a bug in lvec";

enum Event {
    Read(Frame),
    Closed,
    /// The analysis of a document, unless it failed, and the files that it looked for.
    Analysed(Uri, Option<(Arc<View>, Vec<Diagnostic>)>, Box<Sought>),
    Answered(Response),
}

struct Document {
    buffer: Buffer,
    version: i32,
    /// Whether the text, or a file that it reads, is newer than the view.
    is_stale: bool,
    view: Option<Arc<View>>,
    sought: Sought,
    /// The requests that wait for the view.
    waiting: Vec<Request>,

    /// The thread that analyses it. With a new one for each edit, the allocator would hold more and more.
    worker: mpsc::Sender<Box<dyn FnOnce() + Send>>,
}

/// An analysis under way, and the files that have changed since it began.
struct Job {
    cancel: Cancel,
    changed: HashSet<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    options: CheckOptions,
    phase: Phase,
    events: mpsc::Sender<Event>,
    documents: HashMap<Uri, Document>,
    /// One for each document at the most. A cancelled one stays until it has ended.
    jobs: HashMap<Uri, Job>,
    /// The requests that are being answered.
    answering: HashMap<RequestId, Cancel>,
    abilities: Abilities,
    watchers: Watchers,
}

pub fn run(options: CheckOptions) -> u8 {
    let (events, inbox) = mpsc::channel();
    let mut server = Server {
        options,
        phase: Phase::Starting,
        events: events.clone(),
        documents: HashMap::new(),
        jobs: HashMap::new(),
        answering: HashMap::new(),
        abilities: Abilities::default(),
        watchers: Watchers::default(),
    };
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        let frames = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Read);
        frames
            .chain([Event::Closed])
            .try_for_each(|event| events.send(event))
            .is_ok()
    });
    while let Ok(first) = inbox.recv() {
        // Of several edits that have arrived, only the last is analysed.
        for event in [first].into_iter().chain(inbox.try_iter()) {
            match event {
                Event::Read(Frame::Message(Message::Notification(it))) if it.method == "exit" => {
                    return server.exit_code();
                }
                Event::Closed => return server.exit_code(),
                Event::Read(Frame::Message(Message::Notification(it))) => _ = server.notified(it),
                Event::Read(Frame::Message(Message::Request(request))) => server.asked(request),
                Event::Read(Frame::Message(Message::Response(_))) => {}
                Event::Read(Frame::Malformed(id, code, message)) => {
                    transport::refuse(&id, code, &message)
                }
                Event::Analysed(uri, outcome, sought) => server.analysed(&uri, outcome, *sought),
                Event::Answered(response) => {
                    if server.answering.remove(&response.id).is_some() {
                        send(response);
                    }
                }
            }
        }
        server.start_jobs();
    }
    server.exit_code()
}

fn fail(id: RequestId, code: ErrorCode, message: &str) {
    send(Response::new_err(id, code as i32, message.to_owned()));
}

fn publish(uri: &Uri, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    let params = PublishDiagnosticsParams {
        uri: uri.clone(),
        version,
        diagnostics,
    };
    send(Notification::new(
        "textDocument/publishDiagnostics".to_owned(),
        params,
    ));
}

fn document_of(params: &Value) -> Option<Uri> {
    params.pointer("/textDocument/uri")?.as_str().map(Uri::from)
}

impl Server {
    /// Ends the requests that `is_meant` picks.
    fn give_up(&mut self, is_meant: impl Fn(&RequestId) -> bool) {
        let mut ended = Vec::new();
        for document in self.documents.values_mut() {
            ended.extend(
                document
                    .waiting
                    .extract_if(.., |it| is_meant(&it.id))
                    .map(|it| it.id),
            );
        }
        for (id, cancel) in self.answering.extract_if(|id, _| is_meant(id)) {
            cancel.cancel();
            ended.push(id);
        }
        for id in ended {
            fail(id, ErrorCode::RequestCanceled, "the request was cancelled");
        }
    }

    fn execute(&self, Request { id, params, .. }: Request) {
        let edit = &params["arguments"][0];
        if params["command"] != requests::APPLY_EDIT
            || !edit.is_object()
            || !self.abilities.applies_edits
        {
            return fail(id, ErrorCode::InvalidParams, "lvec cannot run this command");
        }
        transport::ask("workspace/applyEdit", serde_json::json!({"edit": edit}));
        send(Response::new_ok(id, ()));
    }

    fn exit_code(&self) -> u8 {
        u8::from(self.phase != Phase::ShutDown)
    }

    fn files(&self) -> Files {
        Files::new(self.documents.values().map(|document| &document.buffer))
    }

    fn asked(&mut self, request: Request) {
        match (self.phase, &*request.method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.abilities = Abilities::new(&request.params);
                self.watchers = Watchers::new(self.abilities, &request.params);
                send(Response::new_ok(
                    request.id,
                    requests::capabilities(self.abilities),
                ));
            }
            (Phase::Starting, _) => fail(
                request.id,
                ErrorCode::ServerNotInitialized,
                "`initialize` comes first",
            ),
            (Phase::ShutDown, _) | (_, "initialize") => fail(
                request.id,
                ErrorCode::InvalidRequest,
                "it is too late for this request",
            ),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.give_up(|_| true);
                self.documents.clear();
                self.jobs.values().for_each(|job| job.cancel.cancel());
                send(Response::new_ok(request.id, ()));
            }
            (_, "workspace/executeCommand") => self.execute(request),
            (_, method) if requests::handler(method).is_none() => fail(
                request.id,
                ErrorCode::MethodNotFound,
                "lvec does not know this method",
            ),
            _ => match document_of(&request.params).map(|uri| self.documents.get_mut(&uri)) {
                Some(Some(document)) => document.waiting.push(request),
                Some(None) => send(Response::new_ok(request.id, ())),
                None => fail(
                    request.id,
                    ErrorCode::InvalidParams,
                    "the request names no document",
                ),
            },
        }
    }

    /// A notification has no answer, so one that makes no sense is dropped.
    fn notified(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let uri = document_of(&params);
        let method = (self.phase == Phase::Serving).then_some(&*method)?;
        // A request is about the text as it was when the request came.
        if let (
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose",
            Some(uri),
        ) = (method, &uri)
        {
            self.answer(uri);
        }
        match method {
            "initialized" => self.watchers.start(),
            "textDocument/didOpen" => {
                let item = from_value::<DidOpenTextDocumentParams>(params)
                    .ok()?
                    .text_document;
                let buffer =
                    Buffer::new(item.uri.clone(), &item.language_id.to_string(), &item.text);
                let (worker, tasks) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
                std::thread::spawn(move || tasks.into_iter().for_each(|task| task()));
                let document = Document {
                    buffer,
                    version: item.version,
                    is_stale: true,
                    view: Default::default(),
                    sought: Default::default(),
                    waiting: Default::default(),

                    worker,
                };
                self.documents.insert(item.uri, document);
            }
            "textDocument/didChange" => {
                let params = from_value::<DidChangeTextDocumentParams>(params).ok()?;
                let document = self.documents.get_mut(uri.as_ref()?)?;
                for change in params.content_changes {
                    match change {
                        Change::TextDocumentContentChangePartial(it) => {
                            document.buffer.replace(Some(it.range), &it.text)
                        }
                        Change::TextDocumentContentChangeWholeDocument(it) => {
                            document.buffer.replace(None, &it.text)
                        }
                    }
                }
                document.version = params.text_document.version;
            }
            "textDocument/didClose" => {
                self.documents.remove(uri.as_ref()?)?;
                publish(uri.as_ref()?, None, Vec::new());
            }
            // What the editor did not tell of may have changed on the disk.
            "textDocument/didSave" => {
                return self
                    .documents
                    .get(uri.as_ref()?)
                    .is_some_and(|it| it.sought.files.len() > 1)
                    .then(|| self.outdate(uri.as_ref()?))?;
            }
            "workspace/didChangeWatchedFiles" => {
                let changes = from_value::<DidChangeWatchedFilesParams>(params)
                    .ok()?
                    .changes;
                changes
                    .iter()
                    .for_each(|change| _ = self.changed(&change.uri));
            }
            "$/cancelRequest" => {
                let id: RequestId = from_value(params.get("id")?.clone()).ok()?;
                self.give_up(|own| *own == id);
            }
            _ => return None,
        }
        self.outdate(uri.as_ref()?);
        self.changed(&uri?)
    }

    fn outdate(&mut self, uri: &Uri) -> Option<()> {
        self.jobs.get(uri).inspect(|job| job.cancel.cancel());
        self.documents
            .get_mut(uri)
            .map(|document| document.is_stale = true)
    }

    /// Outdates the documents that read a file, or anything in a folder.
    fn changed(&mut self, uri: &Uri) -> Option<()> {
        let path = path_of(uri)?;
        let readers = self
            .documents
            .iter()
            .filter(|(own, document)| *own != uri && document.sought.is_touched_by(&path));
        for reader in Vec::from_iter(readers.map(|(uri, _)| uri.clone())) {
            self.outdate(&reader);
        }
        self.jobs
            .iter_mut()
            .filter(|(own, _)| *own != uri)
            .for_each(|(_, job)| _ = job.changed.insert(path.clone()));
        Some(())
    }

    /// Only a document has other systems.
    fn options_for(&self, buffer: &Buffer) -> CheckOptions {
        let mut options = self.options.clone();
        options.system.take_if(|_| !buffer.is_latex());
        options
    }

    /// The open LaTeX document of which this one is a part.
    fn including(&self, part: &Buffer) -> Option<PathBuf> {
        let is_whole =
            |view: &View| view.file == view.analysis.main && view.analysis.root.is_none();
        let reads = |whole: &&Document| {
            let view = whole.view.as_ref().filter(|_| whole.buffer.is_latex());
            view.is_some_and(|view| is_whole(view) && view.inputs(&part.uri))
        };
        self.documents
            .values()
            .filter(reads)
            .filter_map(|whole| whole.buffer.identity.clone())
            .min()
    }

    /// A LaTeX document that has just been opened may turn out to input this one, whose own text is as it was.
    fn awaits_whole(&self, uri: &Uri) -> bool {
        let Document { buffer, view, .. } = &self.documents[uri];
        let is_unedited = view
            .as_ref()
            .is_some_and(|it| it.buffer.input.text() == buffer.input.text());
        let is_new = |(other, it): (&Uri, &Document)| {
            it.buffer.is_latex()
                && it.view.is_none()
                && (it.is_stale || self.jobs.contains_key(other))
        };
        buffer.is_latex() && is_unedited && self.documents.iter().any(is_new)
    }

    fn start_jobs(&mut self) {
        for uri in Vec::from_iter(self.documents.keys().cloned()) {
            match (self.documents[&uri].is_stale, self.jobs.contains_key(&uri)) {
                (true, false) if !self.awaits_whole(&uri) => self.analyse(uri),
                (true, _) => {}
                (false, _) => self.answer(&uri),
            }
        }
    }

    fn analyse(&mut self, uri: Uri) {
        let buffer = self.documents[&uri].buffer.clone();
        let cancel = Cancel::default();
        let including = self.including(&buffer);
        let files = self.files();
        let options = self.options_for(&buffer);
        let events = self.events.clone();
        self.jobs.insert(
            uri.clone(),
            Job {
                cancel: cancel.clone(),
                changed: HashSet::new(),
            },
        );
        let _ = self.documents[&uri].worker.send(Box::new(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                let view = View::new(
                    buffer,
                    including,
                    &files,
                    &Session::new(&files, cancel),
                    &options,
                );
                let diagnostics = view.diagnostics();
                (Arc::new(view), diagnostics)
            }));
            let _ = events.send(Event::Analysed(
                uri,
                outcome.ok(),
                Box::new(files.into_sought()),
            ));
        }));
    }

    fn analysed(
        &mut self,
        uri: &Uri,
        outcome: Option<(Arc<View>, Vec<Diagnostic>)>,
        sought: Sought,
    ) {
        let is_current = self.jobs.remove(uri).is_some_and(|job| {
            !job.cancel.is_cancelled() && !job.changed.iter().any(|path| sought.is_touched_by(path))
        });
        self.watchers.cover(&sought);
        let Some(document) = self.documents.get_mut(uri).filter(|_| is_current) else {
            return;
        };
        let (view, found) = outcome.unzip();
        let failure = || {
            vec![diagnostics::plain(
                Default::default(),
                DiagnosticSeverity::Error,
                "internal",
                BUG.to_owned(),
            )]
        };
        publish(uri, Some(document.version), found.unwrap_or_else(failure));
        let before = std::mem::replace(&mut document.view, view.clone());
        document.sought = sought;
        document.is_stale = false;
        // A part that was opened before its whole has been read without the macros of that.
        let is_part = |part: &&Document| {
            let inputs = |view: &Arc<View>| view.inputs(&part.buffer.uri);
            part.buffer.is_latex() && view.iter().any(inputs) && !before.iter().any(inputs)
        };
        let parts = self
            .documents
            .values()
            .filter(is_part)
            .filter(|part| self.including(&part.buffer).is_some());
        for part in Vec::from_iter(parts.map(|part| part.buffer.uri.clone())) {
            self.outdate(&part);
        }
    }

    /// Starts on the requests that wait. Where the view is out of date, each makes its own from the text as it is now.
    fn answer(&mut self, uri: &Uri) {
        let waiting = self
            .documents
            .get_mut(uri)
            .map(|it| std::mem::take(&mut it.waiting));
        for Request { id, method, params } in waiting.unwrap_or_default() {
            let document = &self.documents[uri];
            let handler = requests::handler(&method).expect("only known methods wait");
            let known = document.view.clone().filter(|_| !document.is_stale);
            let buffer = document.buffer.clone();
            let including = self.including(&buffer);
            let files = self.files();
            let options = self.options_for(&buffer);
            let abilities = self.abilities;
            let events = self.events.clone();
            let cancel = Cancel::default();
            self.answering.insert(id.clone(), cancel.clone());
            std::thread::spawn(move || {
                let context = requests::Context {
                    session: Session::new(&files, cancel),
                    options: &options,
                    abilities,
                };
                let answer = catch_unwind(AssertUnwindSafe(|| {
                    let own = || {
                        Arc::new(View::new(
                            buffer,
                            including,
                            &files,
                            &context.session,
                            &options,
                        ))
                    };
                    handler(&known.unwrap_or_else(own), params, &context)
                }));
                let response = match answer {
                    Ok(Ok(result)) => Response::new_ok(id, result),
                    Ok(Err(error)) => {
                        Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string())
                    }
                    Err(_) => {
                        Response::new_err(id, ErrorCode::InternalError as i32, BUG.to_owned())
                    }
                };
                events.send(Event::Answered(response)).is_ok()
            });
        }
    }
}
