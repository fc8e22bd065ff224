//! The editor's texts as inputs, in front of the files on the disk.

use super::positions::Positions;
use gen_lsp_types::{Range, Uri};
use lvec::{Disk, Error, Input, Limits, Provider};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The one path of a file, which need not exist yet.
fn identity(path: &Path) -> PathBuf {
    let unsaved = || {
        path.components().fold(PathBuf::new(), |mut path, part| {
            if part == Component::ParentDir {
                _ = path.pop()
            } else {
                path.push(part)
            }
            path.canonicalize().unwrap_or(path)
        })
    };
    path.canonicalize().unwrap_or_else(|_| unsaved())
}

/// A scheme and a host are the same in any letter case. A file of another host has no path here.
fn written_path(uri: &Uri) -> Option<PathBuf> {
    let (scheme, mut rest) = uri.0.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    if let Some(located) = rest.strip_prefix("//") {
        let (host, path) = located.split_at(located.find('/')?);
        if !host.is_empty() && !host.eq_ignore_ascii_case("localhost") {
            return cfg!(windows).then(|| {
                percent_decode_str(rest)
                    .decode_utf8_lossy()
                    .into_owned()
                    .into()
            });
        }
        rest = path;
    }
    let path = percent_decode_str(rest).decode_utf8_lossy();
    Some(
        if cfg!(windows) {
            path.trim_start_matches('/')
        } else {
            &path
        }
        .into(),
    )
}

pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    written_path(uri).map(|path| identity(&path))
}

pub fn uri_of(path: &Path) -> Uri {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    let path = path.to_string_lossy();
    let path = if cfg!(windows) {
        format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        path.into()
    };
    format!("file://{}", percent_encode(path.as_bytes(), ESCAPED)).into()
}

/// The text of an open document.
#[derive(Clone)]
pub struct Buffer {
    pub uri: Uri,
    pub identity: Option<PathBuf>,
    pub input: Input,
    pub has_crlf: bool,
}

impl Buffer {
    /// A document that is no file gets its kind from its language.
    pub fn new(uri: Uri, language: &str, text: &str) -> Self {
        let extension = match language {
            "latex" | "tex" | "plaintex" => "tex",
            "qasm" | "openqasm" => "qasm",
            _ => "txt",
        };
        let input = match written_path(&uri) {
            Some(path) => Input::new(path.display().to_string(), "").at(path),
            None => Input::new(format!("untitled.{extension}"), ""),
        };
        let mut buffer = Self {
            identity: path_of(&uri),
            uri,
            input,
            has_crlf: false,
        };
        buffer.replace(None, text);
        buffer
    }

    pub fn replace(&mut self, range: Option<Range>, text: &str) {
        self.has_crlf = text.contains("\r\n") || (self.has_crlf && range.is_some());
        let old = self.input.text();
        let new = text.replace("\r\n", "\n").replace('\r', "\n");
        let span = range.map_or(0..old.len(), |range| Positions::of(old).span(old, range));
        let mut whole = [&old[..span.start], &new, &old[span.end..]].concat();
        // A byte-order mark takes a column in the editor, so it is not just dropped.
        if whole.starts_with('\u{feff}') {
            whole.replace_range(..'\u{feff}'.len_utf8(), " ");
        }
        self.input = self
            .input
            .path()
            .into_iter()
            .fold(Input::new(self.input.name(), whole), Input::at);
    }
}

/// What a job has looked for, whether or not it was there.
#[derive(Default)]
pub struct Sought {
    pub files: HashSet<PathBuf>,
    /// The folders in which it looked for a root document.
    folders: HashSet<PathBuf>,
}

impl Sought {
    /// Whether it matters that this file or folder has come, gone or changed.
    pub fn is_touched_by(&self, path: &Path) -> bool {
        let may_be_root = crate::terminal::has_extension(path, &["tex", "ltx", "latex"]);
        may_be_root
            && path
                .parent()
                .is_some_and(|folder| self.folders.contains(folder))
            || self.files.iter().any(|file| file.starts_with(path))
    }
}

/// The files as one job sees them.
pub struct Files {
    open: HashMap<PathBuf, Buffer>,
    sought: Mutex<Sought>,
}

impl Files {
    pub fn new<'b>(buffers: impl Iterator<Item = &'b Buffer>) -> Self {
        let open = buffers
            .filter_map(|buffer| Some((buffer.identity.clone()?, buffer.clone())))
            .collect();
        Self {
            open,
            sought: Mutex::default(),
        }
    }

    pub fn uri(&self, path: &Path) -> Uri {
        let path = identity(path);
        self.open
            .get(&path)
            .map_or_else(|| uri_of(&path), |buffer| buffer.uri.clone())
    }

    fn sought(&self) -> MutexGuard<'_, Sought> {
        self.sought.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn into_sought(self) -> Sought {
        self.sought
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Provider for Files {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        let path = identity(path);
        self.sought().files.insert(path.clone());
        (self.open.contains_key(&path) || path.is_file()).then_some(path)
    }

    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error> {
        self.open.get(&identity(path)).map_or_else(
            || Disk.open(path, limits),
            |buffer| Ok(buffer.input.clone()),
        )
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let own = identity(folder);
        let unsaved = self
            .open
            .keys()
            .filter(|path| path.parent() == Some(&own) && !path.exists());
        let mut paths = Disk.list(folder);
        paths.extend(unsaved.filter_map(|path| Some(folder.join(path.file_name()?))));
        self.sought().folders.insert(own);
        paths
    }
}
