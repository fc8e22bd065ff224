//! What a folder on the command line of `lvec check` stands for: its certificates, or its documents.

use crate::terminal;
use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

/// One thing to check.
pub enum Target {
    File(PathBuf),
    Documents(PathBuf),
}

impl Target {
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Documents(path) => path,
        }
    }
}

/// A folder with nothing to check stands for itself, so that it is reported and never passes for a success.
pub fn targets(path: &Path, wants_documents: bool) -> Vec<Target> {
    if !path.is_dir() {
        return vec![Target::File(path.to_owned())];
    }
    let files = files_in(path, &["ron", "json", "tex", "ltx", "latex"]);
    let (mut certificates, documents): (Vec<_>, Vec<_>) = files
        .into_iter()
        .partition(|file| !terminal::has_extension(file, &["tex", "ltx", "latex"]));
    certificates.retain(|it| !it.ends_with("package.json") || may_be_certificate(it));
    let has_only_documents =
        !documents.is_empty() && !certificates.iter().any(|it| may_be_certificate(it));
    if cfg!(feature = "builder") && (wants_documents || has_only_documents) {
        vec![Target::Documents(path.to_owned())]
    } else if certificates.is_empty() {
        vec![Target::File(path.to_owned())]
    } else {
        certificates.into_iter().map(Target::File).collect()
    }
}

/// Beside documents, a file in JSON is most often a setting, such as `package.json`. A certificate names its fields.
fn may_be_certificate(path: &Path) -> bool {
    const LONGEST_SETTING: u64 = 1 << 26;
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(LONGEST_SETTING).read_to_end(&mut bytes));
    // UTF-16 has a zero beside each of these letters.
    bytes.retain(|&byte| byte != 0);
    let text = String::from_utf8_lossy(&bytes);
    let is_version = |rest: &str| {
        rest.trim_start_matches(|c: char| c == ':' || c.is_whitespace())
            .starts_with(char::is_numeric)
    };
    let has_format = text.split("\"format\"").skip(1).any(is_version);
    let has_fields = has_format || text.contains("\"steps\"") && text.contains("\"claims\"");
    read.is_err() || has_fields || !terminal::has_extension(path, &["json"])
}

/// The files with some extensions under a folder and the folders that it links to, by name.
fn files_in(path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let is_wanted = |path: &Path| terminal::has_extension(path, extensions);
    // Each folder is searched once, however many links lead to it.
    let mut seen = HashSet::new();
    let is_new = |entry: &walkdir::DirEntry| {
        !entry.file_type().is_dir()
            || seen.insert(
                entry
                    .path()
                    .canonicalize()
                    .unwrap_or_else(|_| entry.path().to_owned()),
            )
    };
    let walk = walkdir::WalkDir::new(path)
        .follow_links(true)
        .sort_by_file_name();
    let found = walk
        .into_iter()
        .filter_entry(is_new)
        .filter_map(|entry| match entry {
            Ok(entry) => Some(entry.into_path()).filter(|path| is_wanted(path) && path.is_file()),
            Err(error) if error.loop_ancestor().is_some() => None,
            // A link that leads nowhere matters only if it is named like a file to check.
            Err(error) => error
                .path()
                .filter(|path| is_wanted(path) || path.exists() || !path.is_symlink())
                .map(Path::to_owned),
        });
    found.collect()
}
