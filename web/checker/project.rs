//! The files that the page was given, and what is checked of them.

use lvec::{CheckOptions, CheckReport, Error, Input, Limits, Provider, Session};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

pub struct Project(BTreeMap<PathBuf, Vec<u8>>);

/// Without `.` and `..`. `None` if it leads out of the project.
fn normalised(path: &Path) -> Option<PathBuf> {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => normal.push(name),
            Component::CurDir => {}
            Component::ParentDir => normal.pop().then_some(())?,
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(normal)
}

impl Provider for Project {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        normalised(path).filter(|path| self.0.contains_key(path))
    }

    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error> {
        let path = normalised(path).unwrap_or_default();
        let content = self.0.get(&path).map_or(&[][..], Vec::as_slice);
        Input::read(path.to_string_lossy(), content, limits)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let folder = normalised(folder);
        let inside = self
            .0
            .keys()
            .filter(|path| path.parent() == folder.as_deref());
        inside.cloned().collect()
    }

    fn documents_under(&self, _folder: &Path) -> Vec<PathBuf> {
        self.with_extension(&["tex", "ltx", "latex"])
    }
}

impl Project {
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub fn add(&mut self, path: &str, content: Vec<u8>) {
        self.0
            .extend(normalised(Path::new(path)).map(|path| (path, content)));
    }

    /// Those in hidden folders are left out, as on the command line.
    fn with_extension(&self, wanted: &[&str]) -> Vec<PathBuf> {
        let is_wanted = |path: &&PathBuf| {
            let is_hidden = path
                .iter()
                .any(|name| name.to_string_lossy().starts_with('.'));
            !is_hidden
                && path
                    .extension()
                    .is_some_and(|own| wanted.iter().any(|it| own.eq_ignore_ascii_case(it)))
        };
        self.0.keys().filter(is_wanted).cloned().collect()
    }

    /// One file by its content. Of several, the LaTeX as one project and each source, or else each certificate.
    pub fn check(&self) -> CheckReport {
        let session = Session::new(self, Default::default());
        let mut report = CheckReport::default();
        let mut options = CheckOptions::default();
        options.pictures = true;
        for path in self.with_extension(&["rules"]) {
            match self.open(&path, &options.limits) {
                Ok(rules) => options.rules.push(rules),
                Err(error) => report.add_error(&path.to_string_lossy(), &error),
            }
        }
        let mut files = self.with_extension(&["lvec"]);
        let has_documents = !self.documents_under(Path::new(".")).is_empty();
        if files.is_empty() && !has_documents {
            files = self.with_extension(&["ron", "json"]);
        }
        if self.0.len() == 1 {
            files = self.0.keys().cloned().collect();
        } else if has_documents || files.is_empty() {
            match session.check_documents(Path::new("."), &options) {
                Ok(folder) => report.add_folder(folder),
                Err(error) => report.add_error(".", &error),
            }
        }
        for path in files {
            if let Err(error) = self.check_file(&path, &session, &options, &mut report) {
                report.add_error(&path.to_string_lossy(), &error);
            }
        }
        report.add_warnings(session.take_warnings());
        report
    }

    fn check_file(
        &self,
        path: &Path,
        session: &Session,
        options: &CheckOptions,
        report: &mut CheckReport,
    ) -> Result<(), Error> {
        let mut input = self.open(path, &options.limits)?;
        // What is pasted has no name to go by. Under this one, only a source or a certificate is not LaTeX.
        if path.extension().is_none() && !input.holds_derivations() {
            input = Input::new(path.with_extension("tex").to_string_lossy(), input.text());
        }
        let input = input.at(path);
        if input.holds_derivations() {
            report.add(session.check_derivations(&input, options)?);
        } else {
            report.add_certificate(&session.check(&input, &options.limits)?);
        }
        Ok(())
    }
}
