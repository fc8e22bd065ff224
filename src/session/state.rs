//! What jobs share: their files, their cancel flag and their warnings.

use super::imports;
use super::provider::{Disk, Provider};
use crate::calculus::source::{Resolver, Source};
use crate::diagnostic::{Diagnostic, Error, Input};
use crate::tex::project::Extent;
use crate::trusted::limits::Cancel;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Runs jobs on files from a [`Provider`], so that they can be cancelled, and gathers their warnings.
///
/// Each function of this crate is also a method here. The function uses the [`Disk`].
///
/// ```
/// let (cancel, certificate) = (lvec::Cancel::default(), lvec::Input::new("a.ron", "…"));
/// let session = lvec::Session::new(&lvec::Disk, cancel.clone());
/// cancel.cancel();
/// assert_eq!(session.check(&certificate, &Default::default()).unwrap_err().reason(), "cancelled");
/// ```
pub struct Session<'p> {
    provider: &'p dyn Provider,
    cancel: Cancel,
    extent: Extent,
    warnings: Mutex<Vec<Diagnostic>>,
}

impl Default for Session<'_> {
    fn default() -> Self {
        Self::new(&Disk, Cancel::default())
    }
}

impl<'p> Session<'p> {
    /// A session whose imports come from `provider`, and whose jobs end once `cancel` is set.
    pub fn new(provider: &'p dyn Provider, cancel: Cancel) -> Self {
        Self {
            provider,
            cancel,
            extent: Extent::default(),
            warnings: Mutex::default(),
        }
    }

    /// A session on the same files, with warnings of its own, that wants other trees of a document.
    #[cfg(feature = "builder")]
    pub(crate) fn with_extent(&self, extent: Extent) -> Self {
        Self {
            extent,
            ..Self::new(self.provider, self.cancel.clone())
        }
    }

    #[cfg(feature = "builder")]
    pub(crate) fn files(&self) -> impl crate::tex::project::FileSystem + 'p {
        super::provider::Provided(self.provider)
    }

    #[cfg(feature = "builder")]
    pub(crate) fn open(
        &self,
        path: &std::path::Path,
        limits: &crate::trusted::limits::Limits,
    ) -> Result<Input, Error> {
        self.provider.open(path, limits).map(|input| input.at(path))
    }

    #[cfg(feature = "builder")]
    pub(crate) fn documents_under(&self, folder: &std::path::Path) -> Vec<std::path::PathBuf> {
        self.provider.documents_under(folder)
    }

    /// The warnings of the jobs since this was last called, whether or not they succeeded.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings())
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.warnings().extend(warnings);
    }

    pub(crate) fn watched<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.cancel.watch(job)?
    }

    /// Runs a job on an input, under the limits and the cancel flag.
    #[cfg(feature = "builder")]
    pub(crate) fn run<T>(
        &self,
        input: &Input,
        limits: &crate::trusted::limits::Limits,
        job: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.watched(|| input.metered(limits, job))
    }

    /// Reads `libraries` and `main`, and lets `more` read further expressions in their scope.
    pub(crate) fn read<T>(
        &self,
        main: Option<&Input>,
        libraries: &[Input],
        more: impl FnOnce(&mut Resolver) -> T,
    ) -> Result<(Source, T), Diagnostic> {
        let mut resolver = imports::resolve(self.provider, &self.extent, main, libraries)?;
        let read = more(&mut resolver);
        let mut source = resolver.finish();
        self.warn(source.program.warnings.drain(..));
        Ok((source, read))
    }
}
