//! Output files. One is replaced in a single step, so it is never left half-written.

use crate::terminal::{self, Failure};
use std::io::Write;
use std::path::{Path, PathBuf};

pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot write {}: {cause}", path.display()))
}

impl Destination {
    /// Refuses, before any work is done, a place that cannot or must not be written.
    pub fn open<'p>(
        path: Option<&Path>,
        mut inputs: impl Iterator<Item = &'p PathBuf>,
    ) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let destination =
            if path == Path::new("-") { Self::StandardOutput } else { Self::File(path.to_owned()) };
        let existing = path.canonicalize().ok();
        if existing.is_some() && inputs.any(|input| input.canonicalize().ok() == existing) {
            Err(cannot_write(path, "it is an input of this command; choose another name"))
        } else if existing.is_some()
            && (destination.has_extension("lvec") || destination.has_extension("qasm"))
        {
            Err(cannot_write(path, "it is a source file, which would be lost; choose another name"))
        } else if path.is_dir() {
            Err(cannot_write(path, "it is a folder"))
        } else if !folder_of(path).is_dir() {
            Err(cannot_write(path, "its folder does not exist"))
        } else {
            Ok(Some(destination))
        }
    }

    pub fn has_extension(&self, wanted: &str) -> bool {
        matches!(self, Self::File(path) if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted)))
    }

    pub fn write(self, text: &str) -> Result<(), Failure> {
        match self {
            Self::StandardOutput => terminal::print(text),
            Self::File(path) => replace(&path, text).map_err(|error| cannot_write(&path, error)),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, text: &str) -> std::io::Result<()> {
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, not replaced.
        return std::fs::write(path, text);
    }
    // Replace what a link points to, and keep the link.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut new = tempfile::Builder::new()
        .prefix(".lvec")
        .make_in(folder_of(&target), |path| std::fs::File::create_new(path))?;
    new.write_all(text.as_bytes())?;
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
    new.as_file().sync_data()?;
    new.persist(&target).map(drop).map_err(|error| error.error)
}
