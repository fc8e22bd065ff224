//! The loop: lines from a terminal or a pipe, gathered into requests.

use super::commands::{Repl, is_statement};
use super::editing::{self, Editor, Names};
use crate::terminal::{self, Failure};
use lvec::{Cancel, Limits, Role};
use rustyline::error::ReadlineError;
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// The flag of the job under way, which Ctrl-C sets.
static RUNNING: Mutex<Option<Cancel>> = Mutex::new(None);

enum Read {
    Line(String),
    Interrupted,
    End,
}

fn read(editor: &mut Option<Editor>, is_continued: bool) -> Read {
    let mut bytes = Vec::new();
    match editor
        .as_mut()
        .map(|editor| editor.readline(if is_continued { "    | " } else { "lvec> " }))
    {
        Some(Ok(line)) => Read::Line(line),
        Some(Err(ReadlineError::Interrupted)) => Read::Interrupted,
        Some(Err(ReadlineError::Io(error))) if error.kind() == std::io::ErrorKind::InvalidData => {
            Read::Interrupted
        }
        None if std::io::stdin()
            .lock()
            .read_until(b'\n', &mut bytes)
            .is_ok_and(|length| length > 0) =>
        {
            Read::Line(
                String::from_utf8_lossy(&bytes)
                    .trim_start_matches('\u{feff}')
                    .trim_end()
                    .to_owned(),
            )
        }
        _ => Read::End,
    }
}

fn without_comments(text: &str) -> String {
    let lines = text.lines().map(|line| {
        if line.contains('"') {
            line
        } else {
            line.split("//").next().unwrap_or_default()
        }
    });
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// Whether a statement is plainly unfinished. A term or a command is always one line.
fn goes_on(code: &str) -> bool {
    let count = |brackets: [char; 3]| code.matches(brackets).count();
    let is_open = count(['(', '[', '{']) > count([')', ']', '}']);
    let is_proof = code.starts_with("proof");
    let is_cut = code.ends_with(['=', ':', '.', ',', '+', '-', '*', '·', '→'])
        || code.ends_with("->")
        || code.starts_with("reduction");
    is_statement(code)
        && if code.ends_with(';') {
            is_open && is_proof
        } else {
            is_open || is_cut
        }
}

/// The last `;` of a statement may be left out.
fn completed(code: String) -> String {
    let is_closed = code.ends_with(';') || (code.starts_with("proof") && code.ends_with('}'));
    if is_statement(&code) && !is_closed {
        code + ";"
    } else {
        code
    }
}

fn interruptible(job: impl FnOnce(&Cancel) -> Result<String, Failure>) {
    let cancel = Cancel::default();
    let running = || RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    *running() = Some(cancel.clone());
    let outcome = crate::progress::with_progress("working", || job(&cancel));
    *running() = None;
    match outcome.and_then(|text| terminal::print(&text)) {
        Err(_) if cancel.is_cancelled() => terminal::complain("interrupted"),
        outcome => _ = outcome.map_err(Failure::report),
    }
}

pub fn run(files: &[PathBuf], limits: Limits) -> Result<u8, Failure> {
    let is_terminal = std::io::stdin().is_terminal();
    let mut editor = is_terminal
        .then(editing::editor)
        .transpose()
        .map_err(|error| Failure::Usage(format!("cannot use the terminal: {error}")))?;
    // Without a handler, Ctrl-C ends the program as it ends any other.
    let _ = ctrlc::set_handler(move || {
        match &*RUNNING.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(cancel) => cancel.cancel(),
            None if is_terminal => {}
            None => std::process::exit(130),
        }
    });
    let mut repl = Repl::default();
    let mut pending = String::new();
    let mut completed_from = String::new();
    repl.definitions.limits = limits;
    if is_terminal {
        terminal::print(concat!(
            "lvec ",
            env!("CARGO_PKG_VERSION"),
            ". Try `H plus`, or :help.\n"
        ))?;
    }
    files
        .iter()
        .for_each(|path| interruptible(|cancel| repl.load(path, cancel)));
    while !repl.has_ended {
        if let Some(editor) = editor
            .as_mut()
            .filter(|_| repl.definitions.input().text() != completed_from)
        {
            completed_from = repl.definitions.input().text().to_owned();
            let symbols = repl.definitions.symbols(&Cancel::default()).into_iter();
            let global = symbols.filter(|it| {
                !matches!(it.role, Role::Variable | Role::TypeVariable | Role::Import)
            });
            editor.set_helper(Some(Names(global.map(|symbol| symbol.name).collect())));
        }
        let line = read(&mut editor, !pending.is_empty());
        match &line {
            Read::Interrupted => pending.clear(),
            Read::End => repl.has_ended = true,
            // A command ends a statement that was left open, and is not swallowed by it.
            Read::Line(line)
                if !pending.is_empty()
                    && line.starts_with(':')
                    && line[1..].starts_with(char::is_alphabetic) =>
            {
                interruptible(|cancel| {
                    repl.carry_out(&completed(without_comments(&pending)), cancel)
                });
                pending = line.clone();
            }
            Read::Line(line) => pending = format!("{pending}\n{line}"),
        }
        let code = if pending.trim_start().starts_with(':') {
            pending.trim().to_owned()
        } else {
            without_comments(&pending)
        };
        if matches!(&line, Read::Line(line) if !line.trim().is_empty()) && goes_on(&code) {
            continue;
        }
        if !code.is_empty() {
            editor
                .iter_mut()
                .for_each(|editor| editing::remember(editor, pending.trim()));
            interruptible(|cancel| repl.carry_out(&completed(code), cancel));
        }
        pending.clear();
    }
    Ok(0)
}
