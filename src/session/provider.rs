//! Where imported files come from.

use crate::diagnostic::{Error, Input};
use crate::trusted::limits::Limits;
use std::path::{Path, PathBuf};

/// Supplies the files that a source imports: from a disk, from an editor's buffers, or from nowhere.
pub trait Provider: Sync {
    /// The one path by which a file is known, whatever path leads to it, or `None` if there is none.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// The text of a file that [`Self::identify`] found.
    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error>;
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
}
