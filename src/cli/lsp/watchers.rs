//! Asking the client to tell of changes on the disk: in the workspace, and wherever else a document reads a file.

use super::buffers::{Sought, path_of, uri_of};
use super::client::Abilities;
use super::transport::ask;
use gen_lsp_types::Uri;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Watchers {
    abilities: Abilities,
    workspace: Vec<PathBuf>,
    /// The folders outside the workspace that have a watcher.
    others: HashSet<PathBuf>,
    /// Nothing may be registered before the client says `initialized`.
    is_started: bool,
}

fn register(id: &str, pattern: Value) {
    let registration = json!({
        "id": id,
        "method": "workspace/didChangeWatchedFiles",
        "registerOptions": {"watchers": [{"globPattern": pattern}]},
    });
    ask(
        "client/registerCapability",
        json!({"registrations": [registration]}),
    );
}

impl Watchers {
    /// From the parameters of `initialize`.
    pub fn new(abilities: Abilities, params: &Value) -> Self {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders
            .map(|folder| &folder["uri"])
            .chain([&params["rootUri"]]);
        let workspace = uris
            .filter_map(|uri| path_of(&Uri::from(uri.as_str()?)))
            .collect();
        Self {
            abilities,
            workspace,
            ..Self::default()
        }
    }

    /// A document may input a file of any name, and a folder that is moved has one event for all its files.
    pub fn start(&mut self) {
        if self.abilities.watches_files && !std::mem::replace(&mut self.is_started, true) {
            register("workspace", json!("**/*"));
        }
    }

    /// Adds watchers for the files of an analysis that lie outside the workspace.
    pub fn cover(&mut self, sought: &Sought) {
        if !self.is_started {
            return;
        }
        let mut folders: Vec<&Path> = sought
            .files
            .iter()
            .filter_map(|file| file.parent())
            .collect();
        folders.sort_unstable();
        folders.dedup();
        for folder in folders {
            let is_covered = self.workspace.iter().any(|root| folder.starts_with(root));
            if is_covered || !folder.is_dir() || !self.others.insert(folder.to_owned()) {
                continue;
            }
            let pattern = match self.abilities.watches_any_folder {
                true => json!({"baseUri": uri_of(folder), "pattern": "*"}),
                false => json!(folder.join("*").to_string_lossy()),
            };
            register(&format!("folder {}", self.others.len()), pattern);
        }
    }
}
