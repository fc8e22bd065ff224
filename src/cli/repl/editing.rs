//! Line editing: completion, and a history that outlives the program.

use super::commands::COMMANDS;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub type Editor = rustyline::Editor<Names, FileHistory>;

/// The names that are defined.
pub struct Names(pub BTreeSet<String>);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..end];
        if before.split_once(' ').is_some_and(|(word, _)| {
            word.starts_with(":lo") || word == ":l" || word.starts_with(":sa")
        }) {
            return FilenameCompleter::new().complete_path(line, end);
        }
        let (start, names): (_, Vec<&str>) = match before.starts_with(':') && !before.contains(' ')
        {
            true => (0, COMMANDS.iter().map(|command| command.0).collect()),
            false => (
                before
                    .trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c))
                    .len(),
                self.0.iter().map(String::as_str).collect(),
            ),
        };
        let fitting = names
            .into_iter()
            .filter(|name| name.starts_with(&before[start..]));
        Ok((
            start,
            fitting
                .map(|name| Pair {
                    display: name.to_owned(),
                    replacement: name.to_owned(),
                })
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    Some(
        state
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
            .join("lvec/history"),
    )
}

pub fn editor() -> rustyline::Result<Editor> {
    let mut editor = Editor::with_config(
        Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(1000)?
            .build(),
    )?;
    history_file().inspect(|path| _ = editor.load_history(path));
    Ok(editor)
}

/// A history that cannot be written is no reason to stop.
pub fn remember(editor: &mut Editor, request: &str) {
    let _ = editor.add_history_entry(request);
    if let Some(path) = history_file().filter(|path| {
        path.parent()
            .is_some_and(|folder| std::fs::create_dir_all(folder).is_ok())
    }) {
        let _ = editor.append_history(&path);
    }
}
