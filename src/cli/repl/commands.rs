//! Carrying out one request.

use super::definitions::Definitions;
use super::flags::Flags;
use crate::output::{Destination, cannot_write};
use crate::terminal::{self, Failure, complain};
use lvec::{Cancel, Input, printable};
use std::collections::HashMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// Each with what it takes, and what it does.
pub const COMMANDS: [(&str, &str, &str); 11] = [
    (
        ":type",
        "TERM",
        "infer a type, as a term alone does; takes --decimals",
    ),
    (
        ":reduce",
        "TERM",
        "find the normal form; takes --trace, and --strong to go under λ",
    ),
    (
        ":step",
        "[TERM]",
        "take one step, or without a term the next; takes --strong",
    ),
    (
        ":audit",
        "TERM",
        "prove subject reduction at each step; takes --strong and --full",
    ),
    (
        ":tree",
        "TERM",
        "show the derivation, also that of a proof by its name",
    ),
    (
        ":load",
        "FILE",
        "add the statements of a source file, or read them anew",
    ),
    (":save", "FILE", "write the definitions to a source file"),
    (
        ":save!",
        "FILE",
        "the same, in place of a file that is there",
    ),
    (":list", "", "show the definitions"),
    (":help", "", "show this"),
    (":quit", "", "leave; so does Ctrl-D"),
];

const STATEMENTS: [&str; 10] = [
    "let",
    "mat",
    "type",
    "assume",
    "symbols",
    "ring",
    "import",
    "proof",
    "reduction",
    "term",
];

pub fn is_statement(text: &str) -> bool {
    let mut words = text.split_whitespace();
    words.next().is_some_and(|word| STATEMENTS.contains(&word)) && words.next().is_some()
}

#[derive(Default)]
pub struct Repl {
    pub definitions: Definitions,
    pub has_ended: bool,
    /// The term that `:step` is on, whether under `λ` too, and how many steps it has taken.
    stepping: Option<(String, bool, usize)>,
    /// What `:save` has written, which it may replace.
    saved: HashMap<PathBuf, String>,
}

fn usage<T>(message: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Usage(message.into()))
}

fn help() -> String {
    let lines = COMMANDS
        .map(|(name, argument, does)| format!("  {:<14}  {does}\n", format!("{name} {argument}")));
    format!(
        "A statement such as `let two = 2 * true;` defines, and a term such as `H plus` shows its type.\nThe prelude is loaded. Ctrl-C stops a job, and a command may be shortened.\n{}",
        lines.concat()
    )
}

impl Repl {
    /// Gives what to print.
    pub fn carry_out(&mut self, request: &str, cancel: &Cancel) -> Result<String, Failure> {
        if is_statement(request) {
            return self.add(&Input::new("input.lvec", request), false, cancel);
        }
        let (word, argument) = match request.starts_with(':') {
            true => request
                .split_once(char::is_whitespace)
                .unwrap_or((request, "")),
            false => (":type", request),
        };
        let Some(&(command, needed, _)) = COMMANDS
            .iter()
            .find(|(name, ..)| word.len() > 1 && name.starts_with(word))
        else {
            return usage(format!("there is no command `{word}`; :help lists them"));
        };
        let (flags, argument) = Flags::take(command, argument)?;
        let path = Path::new(argument.trim_matches('"'));
        match command {
            _ if argument.is_empty() && needed.starts_with(char::is_alphabetic) => {
                usage(format!("write `{command} {needed}`"))
            }
            ":load" => self.load(path, cancel),
            ":save" | ":save!" => self.save(path, command == ":save!"),
            ":list" => Ok(self
                .definitions
                .input()
                .text()
                .lines()
                .map(|line| format!("{}\n", printable(&line.replace('\t', " "))))
                .collect()),
            ":help" => Ok(help()),
            ":quit" => {
                self.has_ended = true;
                Ok(String::new())
            }
            ":step" => self.step(argument, flags.strong, cancel),
            _ => self.about_term(command, argument, flags, cancel),
        }
    }

    pub fn load(&mut self, path: &Path, cancel: &Cancel) -> Result<String, Failure> {
        let input = Input::open(path, &self.definitions.limits)?;
        if terminal::has_extension(path, &["tex", "ltx", "latex"]) {
            return usage(":load takes a source file; `lvec check` reads LaTeX");
        }
        self.add(&input, true, cancel)
    }

    fn add(&mut self, input: &Input, is_reload: bool, cancel: &Cancel) -> Result<String, Failure> {
        let report = self.definitions.add(input, is_reload, cancel)?;
        report
            .faults
            .iter()
            .for_each(|fault| complain(&fault.to_string()));
        report
            .remark
            .inspect(|remark| complain(&format!("note: {remark}")));
        Ok(report
            .typings
            .iter()
            .flat_map(|typing| typing.lines())
            .map(|line| format!("{}\n", printable(line)))
            .collect())
    }

    fn save(&mut self, path: &Path, may_replace: bool) -> Result<String, Failure> {
        let is_ours =
            |saved: &String| std::fs::read_to_string(path).is_ok_and(|text| text == *saved);
        if path.is_file() && !may_replace && !self.saved.get(path).is_some_and(is_ours) {
            return Err(cannot_write(
                path,
                "there is a file of this name; `:save!` replaces it",
            ));
        }
        let folder = std::path::absolute(path)
            .ok()
            .and_then(|path| path.parent()?.canonicalize().ok());
        let text = self
            .definitions
            .text(&folder.ok_or_else(|| cannot_write(path, "its folder does not exist"))?);
        Destination::File(path.to_owned()).write(&text, &self.definitions.imported())?;
        self.saved.insert(path.to_owned(), text);
        Ok(format!(
            "saved {}\n",
            lvec::file_name(&path.to_string_lossy())
        ))
    }

    fn step(&mut self, term: &str, is_strong: bool, cancel: &Cancel) -> Result<String, Failure> {
        let asked = Some((term.to_owned(), is_strong, 0)).filter(|_| !term.is_empty());
        let Some((term, is_strong, taken)) = asked.or(self.stepping.clone()) else {
            return usage("write `:step TERM` first");
        };
        let mut options = lvec::ReduceOptions::default();
        options.limits = self.definitions.limits;
        options.with = vec![self.definitions.input()];
        options.strong = is_strong;
        options.trace = true;
        options.steps = Some(taken + 1);
        let reduced = self
            .definitions
            .session(cancel)
            .reduce(&Input::term(&term), &options)?;
        self.stepping = Some((term, is_strong, reduced.trace.len()));
        Ok(match reduced.trace.get(taken) {
            Some(step) => format!(
                "{:>4}  {:<2}  {}\n       →  {}\n",
                taken + 1,
                step.rule,
                step.term,
                reduced.normal_form
            ),
            None => format!("{} is in normal form\n", reduced.normal_form),
        })
    }

    fn about_term(
        &self,
        command: &str,
        term: &str,
        flags: Flags,
        cancel: &Cancel,
    ) -> Result<String, Failure> {
        let session = self.definitions.session(cancel);
        let limits = self.definitions.limits;
        let (input, with, claim) = match self.definitions.has_derivation(term) {
            true => (self.definitions.input(), Vec::new(), Some(term.to_owned())),
            false => (Input::term(term), vec![self.definitions.input()], None),
        };
        let outcome = match command {
            ":reduce" => {
                let mut options = lvec::ReduceOptions::default();
                options.limits = limits;
                options.with = with;
                options.claim = claim;
                options.strong = flags.strong;
                options.trace = flags.trace;
                session
                    .reduce(&input, &options)
                    .map(|it| (it.to_string(), it.notes))
            }
            ":audit" => {
                let mut options = lvec::AuditOptions::default();
                options.limits = limits;
                options.with = with;
                options.claim = claim;
                options.strong = flags.strong;
                options.compact = true;
                session.audit(&input, &options).map(|it| {
                    (
                        if flags.full {
                            format!("{it:#}")
                        } else {
                            it.to_string()
                        },
                        it.notes,
                    )
                })
            }
            ":tree" => {
                let mut options = lvec::ExportOptions::default();
                options.limits = limits;
                options.with = with;
                options.claim = claim;
                options.width = terminal_size::terminal_size()
                    .filter(|_| std::io::stdout().is_terminal())
                    .map(|(width, _)| width.0.into());
                session
                    .export(&input, &options)
                    .map(|tree| (tree, Vec::new()))
            }
            _ => {
                let mut options = lvec::DeriveOptions::default();
                options.limits = limits;
                options.with = with;
                options.claim = claim;
                options.compact = true;
                options.decimals = flags.decimals;
                session
                    .derive(&input, &options)
                    .map(|it| (it.to_string(), it.notes))
            }
        };
        let warnings = session.take_warnings();
        warnings
            .iter()
            .filter(|it| it.file() == Some("term"))
            .for_each(|warning| complain(&warning.to_string()));
        let (text, notes) = outcome?;
        notes
            .iter()
            .for_each(|note| complain(&format!("note: {}", printable(note))));
        Ok(text)
    }
}
