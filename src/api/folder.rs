//! Checking every LaTeX document of a folder.

use super::judge::{CheckOptions, no_derivations};
use super::judged::Judged;
use super::report::ReportOptions;
use crate::diagnostic::{Diagnostic, Error, Input, Reason, Stage, Verdict};
use crate::session::Session;
use crate::tex::project::{self, Extent, FileSystem, Standing};
use hashbrown::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// The outcome of [`check_documents`]. Displaying it gives one report for all the documents.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JudgedFolder {
    /// The name of the folder.
    pub folder: String,
    /// Each document that has a tree or a fault. A tree that several share stands under the first.
    pub documents: Vec<Judged>,
    /// The documents that could not be checked, by name.
    pub failures: Vec<(String, Error)>,
}

/// Checks each root document in a folder on the disk, or below it. Hidden folders are not searched.
///
/// Chapters whose root lies above the folder are read within it. It is an error that nothing there has a tree.
pub fn check_documents(folder: &Path, options: &CheckOptions) -> Result<JudgedFolder, Error> {
    Session::default().check_documents(folder, options)
}

/// The results of a job on each item, in their order, from as many threads as there are cores.
fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    job: impl Fn(&T) -> R + Sync,
    mut done: impl FnMut(),
) -> Vec<R> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if cores == 1 {
        return items.iter().map(job).inspect(|_| done()).collect();
    }
    let next = AtomicUsize::new(0);
    let (sender, finished) = mpsc::channel();
    let mut results = Vec::new();
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, cores.min(items.len())) {
            scope.spawn(|| {
                let sender = sender;
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&index| index < items.len()) {
                    _ = sender.send((index, job(&items[index])));
                }
            });
        }
        for result in finished {
            results.push(result);
            done();
        }
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Whether a text has a word that the commands of tree packages have.
fn may_have_tree(text: &str) -> bool {
    [
        "\\infer",
        "prooftree",
        "\\DisplayProof",
        "\\prftree",
        "\\vdash",
    ]
    .iter()
    .any(|word| text.contains(word))
}

/// A file of the folder.
struct Found {
    path: PathBuf,
    identity: Option<PathBuf>,
    /// One that cannot be opened counts as a body, and so is reported unless a document has reported it.
    standing: Standing,
    may_have_tree: bool,
}

struct Checking<'c> {
    session: &'c Session<'c>,
    options: &'c CheckOptions,
    outcome: JudgedFolder,
    /// The files that some document has read.
    read: HashSet<PathBuf>,
    /// The trees, the rules and the faults so far: a file, a line, and what lvec made of it.
    reported: HashSet<(Option<PathBuf>, usize, String)>,
    stage: Stage,
}

impl Checking<'_> {
    fn is_unread(&self, file: &Found) -> bool {
        file.identity
            .as_ref()
            .is_none_or(|identity| !self.read.contains(identity))
    }

    fn check(&mut self, paths: &[&Path], extent: &Extent) {
        let Self {
            session, options, ..
        } = *self;
        let judge = |path: &&Path| {
            let own = session.with_extent(extent.clone());
            let input = session.open(path, &options.limits)?;
            let judged = own.judge_whole(&input, options);
            session.warn(own.take_warnings());
            judged
        };
        let mut done = self.read.len();
        let outcomes = in_parallel(paths, judge, || {
            done += 1;
            self.stage.reach(done);
        });
        for (path, outcome) in paths.iter().zip(outcomes) {
            self.read.extend(session.files().identify(path));
            match outcome {
                Ok(judged) => self.add(judged),
                // A document above the folder may have nothing to do with it.
                Err(_) if matches!(extent, Extent::Under(_)) => {}
                Err(error) => self
                    .outcome
                    .failures
                    .push((path.to_string_lossy().into_owned(), error)),
            }
        }
    }

    /// Keeps what no earlier document has shown. Under other macros, the same place is another tree.
    fn add(&mut self, mut judged: Judged) {
        let files = self.session.files();
        let identify = |name: &str| files.identify(Path::new(name));
        self.read
            .extend(judged.files.iter().filter_map(|name| identify(name)));
        let mut own = Vec::new();
        let mut is_new = |file: &str, line: usize, text: String| {
            let key = (identify(file), line, text);
            let is_new = !self.reported.contains(&key);
            own.push(key);
            is_new
        };
        judged
            .derivations
            .retain(|it| is_new(&it.file, it.line, format!("{} {:?}", it.status, it.shows)));
        judged
            .rules
            .retain(|it| is_new(&it.file, it.line, it.shows.clone()));
        judged
            .rewrites
            .retain(|it| is_new(&it.file, it.line, format!("{} {}", it.to, it.holds)));
        judged.faults.retain(|it| {
            is_new(
                it.file().unwrap_or(&judged.file),
                it.line().unwrap_or(0),
                it.message(),
            )
        });
        self.reported.extend(own);
        let has_trees =
            !judged.derivations.is_empty() || !judged.rules.is_empty() || judged.skipped > 0;
        if has_trees || !judged.faults.is_empty() {
            self.outcome.documents.push(judged);
        }
    }

    fn check_unread(&mut self, files: &[Found], is_wanted: impl Fn(&Found) -> bool) {
        let wanted = files
            .iter()
            .filter(|file| is_wanted(file) && self.is_unread(file));
        let paths: Vec<&Path> = wanted.map(|file| &*file.path).collect();
        self.check(&paths, &Extent::Alone);
    }

    /// The parts that no document of the folder inputs may be chapters of one above it.
    fn check_parts(&mut self, folder: &Path, files: &[Found]) {
        let provided = self.session.files();
        let extent = Extent::Under(folder.canonicalize().unwrap_or(folder.to_owned()));
        let mut roots = project::roots_above(&provided, folder);
        while files.iter().any(|file| self.is_unread(file))
            && let Some(root) = roots.next()
        {
            self.check(&Vec::from_iter(root.path()), &extent);
        }
        if files.iter().all(|file| self.is_unread(file)) {
            return self.check_unread(files, |_| true);
        }
        for file in files
            .iter()
            .filter(|file| file.may_have_tree && self.is_unread(file))
        {
            let warning = Diagnostic::warning(
                Reason::NotInput,
                "no document inputs this file, so it is not checked",
            );
            let warning = warning.hint("name it on the command line to check it on its own");
            self.session
                .warn([warning.in_file(&file.path.to_string_lossy())]);
        }
    }
}

impl Session<'_> {
    /// As [`check_documents`](crate::check_documents).
    pub fn check_documents(
        &self,
        folder: &Path,
        options: &CheckOptions,
    ) -> Result<JudgedFolder, Error> {
        let survey = |path: &PathBuf| {
            let input = self.open(path, &options.limits).ok();
            let text = input.as_ref().map_or("", Input::text);
            Found {
                path: path.clone(),
                identity: self.files().identify(path),
                standing: if input.is_some() {
                    project::standing(text)
                } else {
                    Standing::Body
                },
                may_have_tree: may_have_tree(text),
            }
        };
        let mut files = in_parallel(&self.documents_under(folder), survey, || ());
        let mut seen = HashSet::new();
        files.retain(|file| file.identity.is_none() || seen.insert(file.identity.clone()));
        let name = folder.to_string_lossy().into_owned();
        let mut checking = Checking {
            session: self,
            options,
            outcome: JudgedFolder {
                folder: name.clone(),
                documents: Vec::new(),
                failures: Vec::new(),
            },
            read: HashSet::new(),
            reported: HashSet::new(),
            stage: Stage::outermost("checking", files.len()),
        };
        for standing in [Standing::Root, Standing::Body, Standing::Subfile] {
            checking.check_unread(&files, |file| file.standing == standing);
        }
        checking.check_parts(folder, &files);
        let outcome = checking.outcome;
        if outcome.documents.is_empty() && outcome.failures.is_empty() {
            return Err(no_derivations(true, 0, 0).in_file(&name).into());
        }
        Ok(outcome)
    }
}

impl JudgedFolder {
    /// All the documents as one, under the name of the folder.
    fn merged(&self) -> Judged {
        let mut all = Judged::merged(&self.folder, &self.documents);
        for (_, error) in &self.failures {
            let errors = [error].into_iter().chain(error.others());
            all.faults
                .extend(errors.map(|error| error.diagnostic().clone()));
        }
        all.faults.extend(self.lack_of_derivations());
        all
    }

    /// One document may hold only rules, as long as some other has a derivation.
    pub(super) fn lack_of_derivations(&self) -> Option<Diagnostic> {
        let count = |of: fn(&Judged) -> usize| self.documents.iter().map(of).sum::<usize>();
        let fault = no_derivations(true, count(|it| it.skipped), count(|it| it.rules.len()));
        (count(|it| it.derivations.len()) == 0).then(|| fault.in_file(&self.folder))
    }

    /// The gravest failure, or `None` if all is valid.
    pub fn verdict(&self) -> Option<Verdict> {
        self.merged().verdict()
    }

    /// As [`Judged::exit_code`].
    pub fn exit_code(&self) -> u8 {
        self.merged().exit_code()
    }

    /// The report of `lvec check`.
    pub fn report(&self, options: ReportOptions) -> String {
        self.merged().report(options)
    }

    /// The lines that `lvec check --json` prints, one for each document.
    pub fn to_json(&self) -> String {
        let documents = self.documents.iter().map(Judged::to_json);
        let failures = self
            .failures
            .iter()
            .map(|(name, error)| error.to_json(name));
        let lack = self
            .lack_of_derivations()
            .map(|fault| Error::from(fault).to_json(&self.folder));
        Vec::from_iter(documents.chain(failures).chain(lack)).join("\n")
    }
}

impl fmt::Display for JudgedFolder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.merged().fmt(f)
    }
}
