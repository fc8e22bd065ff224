//! Output files. One is replaced in a single step, so it is never left half-written, and never if
//! the command read it, under any name.

use crate::terminal::{self, Failure, has_extension};
use lvec::{Disk, Error, Input, Limits, Provider};
use same_file::Handle;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot write {}: {cause}", path.display()))
}

/// Only a regular file is opened for this, since opening a pipe would wait for its other end.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// The path, and each that its links lead to in turn. The last need not exist.
fn links_from(path: &Path) -> io::Result<Vec<PathBuf>> {
    const MOST: usize = 64;
    let follow = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    let chain: Vec<_> = std::iter::successors(Some(path.to_owned()), follow)
        .take(MOST)
        .collect();
    if chain.len() < MOST {
        Ok(chain)
    } else {
        Err(io::Error::other("its links form a loop"))
    }
}

impl Destination {
    /// Refuses, before any work is done, a place that cannot or must not be written.
    pub fn open(path: Option<&Path>) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        if path == Path::new("-") {
            return Ok(Some(Self::StandardOutput));
        }
        let names = links_from(path).map_err(|error| cannot_write(path, error))?;
        if path.exists()
            && names
                .iter()
                .any(|name| has_extension(name, &["lvec", "qasm"]))
        {
            Err(cannot_write(
                path,
                "it is a source file, which would be lost; choose another name",
            ))
        } else if path.is_dir() {
            Err(cannot_write(path, "it is a folder"))
        } else if !names.iter().all(|name| folder_of(name).is_dir()) {
            Err(cannot_write(path, "its folder does not exist"))
        } else {
            Ok(Some(Self::File(path.to_owned())))
        }
    }

    pub fn has_extension(&self, wanted: &str) -> bool {
        matches!(self, Self::File(path) if has_extension(path, &[wanted]))
    }

    pub fn is_standard_output(&self) -> bool {
        match self {
            Self::StandardOutput => true,
            Self::File(path) => {
                identity(path).is_some_and(|file| Handle::stdout().is_ok_and(|out| out == file))
            }
        }
    }

    /// `read` lists what the command read, imports included, with `-` for standard input.
    pub fn write(self, text: &str, read: &[PathBuf]) -> Result<(), Failure> {
        self.write_with(read, |out| out.write_all(text.as_bytes()))
    }

    pub fn write_with(
        self,
        read: &[PathBuf],
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Self::File(path) = &self else {
            return terminal::print_with(write);
        };
        let input = |path: &PathBuf| {
            if path == Path::new("-") {
                Handle::stdin().ok()
            } else {
                identity(path)
            }
        };
        if identity(path)
            .is_some_and(|file| read.iter().filter_map(input).any(|input| input == file))
        {
            Err(cannot_write(
                path,
                "it is an input of this command; choose another name",
            ))
        } else if self.is_standard_output() {
            terminal::print_with(write)
        } else {
            replace(path, write).map_err(|error| cannot_write(path, error))
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Whether the path names a file that some process holds open, as `/dev/fd/3` does.
fn is_descriptor(path: &Path) -> bool {
    folder_of(path)
        .canonicalize()
        .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = path.metadata().ok();
    let names = links_from(path)?;
    if old.as_ref().is_some_and(|old| !old.is_file())
        || names.iter().any(|name| is_descriptor(name))
    {
        // A device, a pipe or an open file is written to, not replaced.
        return write(&mut std::fs::OpenOptions::new().append(true).open(path)?);
    }
    // Replace what a link points to, and keep the link.
    let target = &names[names.len() - 1];
    let mut new = tempfile::Builder::new()
        .prefix(".lvec")
        .make_in(folder_of(target), |path| std::fs::File::create_new(path))?;
    write(&mut new)?;
    old.map_or(Ok(()), |old| {
        new.as_file().set_permissions(old.permissions())
    })?;
    new.as_file().sync_data()?;
    new.persist(target).map(drop).map_err(|error| error.error)
}

/// The disk, and the files that a command has read from it.
#[derive(Default)]
pub struct Recorder(Mutex<Vec<PathBuf>>);

impl Recorder {
    pub fn of<'p>(paths: impl Iterator<Item = &'p Path>) -> Self {
        Self(Mutex::new(paths.map(Path::to_owned).collect()))
    }

    pub fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Provider for Recorder {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        Disk.identify(path)
    }

    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error> {
        self.paths().push(path.to_owned());
        Disk.open(path, limits)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        Disk.list(folder)
    }
}
