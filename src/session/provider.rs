//! Where imported files come from.

use crate::diagnostic::{Diagnostic, Error, Input, Reason};
use crate::tex::project::{FileSystem, is_tex_file};
use crate::trusted::limits::{self, Limits};
use std::path::{Path, PathBuf};

/// Supplies the files that a source imports: from a disk, from an editor's buffers, or from nowhere.
pub trait Provider: Sync {
    /// The one path by which a file is known, whatever path leads to it, or `None` if there is none.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// The text of a file that [`Self::identify`] found.
    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error>;

    /// The files directly in a folder, among which the root of a LaTeX chapter is sought. By default there are none.
    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let _ = folder;
        Vec::new()
    }

    /// The LaTeX files in a folder or below it, in the order of their names. By default these are the ones on the disk, outside hidden folders.
    fn documents_under(&self, folder: &Path) -> Vec<PathBuf> {
        let is_shown = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        let walk = walkdir::WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name();
        let paths = walk
            .into_iter()
            .filter_entry(is_shown)
            .filter_map(|entry| match entry {
                Ok(entry) => (entry.file_type().is_file() && is_tex_file(entry.path()))
                    .then(|| entry.into_path()),
                Err(error) if error.loop_ancestor().is_some() => None,
                // What cannot be read is kept, so that it is reported.
                Err(error) => error
                    .path()
                    .filter(|path| is_tex_file(path) || path.is_dir())
                    .map(Path::to_owned),
            });
        paths.collect()
    }
}

/// The file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Provider for Disk {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize()
            .ok()
            .filter(|identity| identity.is_file())
    }

    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error> {
        Input::open(path, limits)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(folder.join("."))
            .into_iter()
            .flatten()
            .flatten();
        entries
            .map(|entry| folder.join(entry.file_name()))
            .collect()
    }
}

/// A provider's files under the limits of the running job.
pub struct Provided<'p>(pub &'p dyn Provider);

impl FileSystem for Provided<'_> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.0.identify(path)
    }

    fn open(&self, path: &Path) -> Result<Input, Diagnostic> {
        let refusal = |error: Error| {
            Diagnostic::unreadable(Reason::Import, "cannot import this file")
                .at_least(error.verdict())
                .caused_by(error.diagnostic())
        };
        self.0
            .open(path, &limits::current())
            .map(|input| input.at(path))
            .map_err(refusal)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.0.list(folder)
    }
}
