//! The statements that have been accepted. They are a source file, which every job reads anew.

use lvec::{
    Cancel, CheckOptions, DeriveOptions, Diagnostic, Disk, Error, Input, Limits, Provider, Role,
    Session, Symbol,
};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const PRELUDE: &str = "import prelude;";

#[derive(Clone, PartialEq)]
enum Entry {
    Import(PathBuf),
    Defining {
        name: String,
        is_type: bool,
        is_derivation: bool,
        text: String,
    },
    Setting(String),
}

impl Entry {
    fn replaces(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Defining { name, is_type, .. }, Self::Defining { name: old, is_type: was_type, .. }) if (name, is_type) == (old, was_type))
    }

    fn mentions(&self, other: &Self) -> bool {
        let (Self::Defining { text, .. }, Self::Defining { name, .. }) = (self, other) else {
            return false;
        };
        text.contains(name.as_str())
    }
}

/// Imported files as they were when they were first read, so that a later slip in one loses nothing.
#[derive(Default)]
struct Snapshots(Mutex<HashMap<PathBuf, Input>>);

impl Snapshots {
    fn files(&self) -> MutexGuard<'_, HashMap<PathBuf, Input>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Provider for Snapshots {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        Disk.identify(path)
            .or_else(|| self.files().contains_key(path).then(|| path.to_owned()))
    }

    fn open(&self, path: &Path, limits: &Limits) -> Result<Input, Error> {
        let identity = self.identify(path).unwrap_or(path.to_owned());
        let known = self.files().get(&identity).cloned();
        known
            .map_or_else(|| Disk.open(path, limits), Ok)
            .inspect(|input| _ = self.files().insert(identity, input.clone()))
    }
}

#[derive(Default)]
pub struct Definitions {
    pub limits: Limits,
    entries: Vec<Entry>,
    snapshots: Snapshots,
}

/// What came of some statements.
#[derive(Default)]
pub struct Report {
    /// `name : type`, for each that was accepted and has one.
    pub typings: Vec<String>,
    pub faults: Vec<Diagnostic>,
    pub remark: Option<String>,
}

/// Some statements, each with what it would add if it holds.
struct Tried {
    entries: Vec<(Entry, bool)>,
    report: Report,
}

fn source(entries: &[Entry], folder: &Path) -> String {
    let line = |entry: &Entry| match entry {
        Entry::Import(path) => {
            format!(
                "import \"{}\";\n",
                path.strip_prefix(folder).unwrap_or(path).display()
            )
        }
        Entry::Defining { text, .. } | Entry::Setting(text) => format!("{text}\n"),
    };
    format!(
        "{PRELUDE}\n{}",
        entries.iter().map(line).collect::<String>()
    )
}

fn library(entries: &[Entry]) -> Input {
    Input::new("definitions.lvec", source(entries, Path::new("")))
}

impl Definitions {
    pub fn session(&self, cancel: &Cancel) -> Session<'_> {
        Session::new(&self.snapshots, cancel.clone())
    }

    pub fn input(&self) -> Input {
        library(&self.entries)
    }

    /// As a file in this folder.
    pub fn text(&self, folder: &Path) -> String {
        source(&self.entries, folder)
    }

    pub fn imported(&self) -> Vec<PathBuf> {
        self.snapshots.files().keys().cloned().collect()
    }

    pub fn has_derivation(&self, wanted: &str) -> bool {
        self.entries
            .iter()
            .any(|entry| matches!(entry, Entry::Defining { name, is_derivation: true, .. } if name == wanted))
    }

    pub fn symbols(&self, cancel: &Cancel) -> Vec<Symbol> {
        let mut options = CheckOptions::default();
        options.limits = self.limits;
        self.session(cancel)
            .analyse(&self.input(), &options)
            .symbols
    }

    fn attempt(&self, input: &Input, before: &[Entry], cancel: &Cancel) -> Result<Tried, Error> {
        let session = self.session(cancel);
        let mut derive = DeriveOptions::default();
        let mut check = CheckOptions::default();
        derive.limits = self.limits;
        derive.with = vec![library(before)];
        derive.compact = true;
        check.limits = self.limits;
        check.with = derive.with.clone();
        let statements = session.statements(input, &derive)?;
        let analysis = session.analyse(input, &check);
        let heads: HashMap<_, _> = (analysis.symbols.iter().rev())
            .filter(|symbol| {
                symbol
                    .location
                    .as_ref()
                    .is_some_and(|it| it.file == analysis.main)
            })
            .map(|symbol| (symbol.extent.start, symbol))
            .collect();
        let mut entries = Vec::new();
        let mut report = Report::default();
        for statement in statements {
            let text = input.text()[statement.span.clone()].to_owned();
            let folder = input.path().and_then(Path::parent).unwrap_or(Path::new(""));
            let entry = match heads
                .get(&statement.span.start)
                .map(|symbol| (symbol.name.clone(), symbol.role))
            {
                Some((name, Role::Import)) => Entry::Import(
                    Disk.identify(&folder.join(&name))
                        .unwrap_or(folder.join(name)),
                ),
                None | Some((_, Role::Scalar)) => Entry::Setting(text),
                Some((name, role)) => Entry::Defining {
                    name,
                    is_type: role == Role::Type,
                    is_derivation: role == Role::Derivation,
                    text,
                },
            };
            entries.push((entry, statement.error.is_none()));
            report.typings.extend(
                statement
                    .typing
                    .map(|typing| format!("{} : {}", typing.name, typing.ty)),
            );
        }
        // Warnings about earlier statements were shown when those were new.
        report.faults = analysis
            .faults
            .into_iter()
            .filter(|fault| {
                fault.severity() != lvec::Severity::Warning || fault.file() == Some(input.name())
            })
            .collect();
        Ok(Tried { entries, report })
    }

    /// The first fault that these entries have together.
    fn fault_of(&self, entries: &[Entry], cancel: &Cancel) -> Option<Diagnostic> {
        let mut options = CheckOptions::default();
        options.limits = self.limits;
        let faults = self
            .session(cancel)
            .analyse(&library(entries), &options)
            .faults;
        faults
            .into_iter()
            .find(|fault| fault.severity() != lvec::Severity::Warning)
    }

    /// Adds the statements that hold. With `is_reload`, imported files are read anew.
    pub fn add(
        &mut self,
        input: &Input,
        is_reload: bool,
        cancel: &Cancel,
    ) -> Result<Report, Error> {
        let kept = self.snapshots.files().clone();
        self.snapshots.files().retain(|_, _| !is_reload);
        let outcome = self.with(input, cancel);
        match outcome {
            Ok((Some(entries), report)) => {
                self.entries = entries;
                Ok(report)
            }
            _ => {
                *self.snapshots.files() = kept;
                outcome.map(|(_, report)| Report {
                    typings: Vec::new(),
                    ..report
                })
            }
        }
    }

    /// A name that is defined again takes the place of its old definition, or else comes last if nothing uses it.
    fn with(&self, input: &Input, cancel: &Cancel) -> Result<(Option<Vec<Entry>>, Report), Error> {
        let mut tried = self.attempt(input, &self.entries, cancel)?;
        let is_replaced = |old: &Entry| tried.entries.iter().any(|(new, _)| new.replaces(old));
        let mut place = self
            .entries
            .iter()
            .position(is_replaced)
            .unwrap_or(self.entries.len());
        let (replaced, kept): (Vec<_>, Vec<_>) =
            self.entries.iter().cloned().partition(is_replaced);
        if !replaced.is_empty() {
            let is_used = kept[place..]
                .iter()
                .any(|entry| replaced.iter().any(|old| entry.mentions(old)));
            place = if is_used { place } else { kept.len() };
            tried = self.attempt(input, &kept[..place], cancel)?;
            if tried.entries.iter().any(|(_, holds)| !holds) {
                let remark = if is_used {
                    "nothing has changed; later statements use this name, so it sees only what came before its old definition"
                } else {
                    "nothing has changed; a new definition replaces the old one, and so cannot use it"
                };
                return Ok((
                    None,
                    Report {
                        remark: Some(remark.to_owned()),
                        ..tried.report
                    },
                ));
            }
        }
        let is_new = |entry: &Entry| {
            !kept[..place].contains(entry) && *entry != Entry::Setting(PRELUDE.to_owned())
        };
        let added = tried
            .entries
            .into_iter()
            .filter(|(entry, holds)| *holds && is_new(entry))
            .map(|(entry, _)| entry);
        let mut entries = kept.clone();
        entries.splice(place..place, added);
        let Some(fault) = self.fault_of(&entries, cancel) else {
            return Ok((Some(entries), tried.report));
        };
        if !tried
            .report
            .faults
            .iter()
            .any(|own| own.message() == fault.message())
        {
            tried.report.faults.push(fault);
        }
        Ok((
            None,
            Report {
                remark: Some(
                    "nothing has changed, since the definitions would not all hold".to_owned(),
                ),
                ..tried.report
            },
        ))
    }
}
