//! A document among its files: finding the root of a chapter, and reading that root for the chapter's sake.
//!
//! `book/ch/one.tex` has no `\documentclass`. If `book/main.tex` has one and inputs it, the whole book is
//! read, and the trees of that chapter are the ones wanted.

use super::document::{Document, Request};
use super::expand::Opened;
use crate::diagnostic::{Diagnostic, Input, Reason, file_name, quoted};
use crate::trusted::limits::{self, Exceeded};
use std::path::{Component, Path, PathBuf};

/// How many folders above a chapter may hold its root.
const MOST_PARENTS: usize = 6;
/// How many documents are read to see whether they input a file that they do not name.
const MOST_UNLIKELY_ROOTS: usize = 12;
/// How many macros and files of a document may hit a limit before the whole is given up.
const MOST_LEFT_OUT: usize = 8;

/// Where the files of documents come from.
pub trait FileSystem {
    /// The one path by which a file is known, if there is such a file.
    fn identify(&self, path: &Path) -> Option<PathBuf>;
    fn open(&self, path: &Path) -> Result<Input, Diagnostic>;
    /// The files directly in a folder.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
}

/// Which trees are wanted of a file.
#[derive(Clone, Default)]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub enum Extent {
    /// Its own, read within its root if it has one.
    #[default]
    WithinRoot,
    /// Its own, and no root is sought.
    Alone,
    /// Those that it inputs from this folder, which is given by its canonical path.
    Under(PathBuf),
}

/// What a file is to LaTeX, by the commands that start its lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Root,
    /// It has the class `subfiles`, and so names the document whose preamble it takes.
    Subfile,
    /// It has `\begin{document}` and no class. The class may be in a file that it inputs, or that inputs it.
    Body,
    Part,
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(|line| line.split('%').next().unwrap_or_default())
}

pub fn standing(text: &str) -> Standing {
    let has = |command: &str| {
        let is_code = |line: &str| line.contains(command) && !line.contains("\\verb");
        text.contains(command)
            .then(|| code_lines(text).find(|line| is_code(line)))
            .flatten()
    };
    match has("\\documentclass").or_else(|| has("\\documentstyle")) {
        Some(line) if line.contains("{subfiles}") => Standing::Subfile,
        Some(_) => Standing::Root,
        None if has("\\begin{document}")
            .or_else(|| has("\\begin {document}"))
            .is_some() =>
        {
            Standing::Body
        }
        None => Standing::Part,
    }
}

pub fn is_tex_file(path: &Path) -> bool {
    let is_tex = |own: &std::ffi::OsStr| {
        ["tex", "ltx", "latex"]
            .iter()
            .any(|it| own.eq_ignore_ascii_case(it))
    };
    path.extension().is_some_and(is_tex)
}

/// What follows `% !TEX root =` in the first lines.
fn named_root(text: &str) -> Option<&str> {
    text.lines().take(20).find_map(|line| {
        let (key, name) = line.trim_start().strip_prefix('%')?.split_once('=')?;
        let is_root = key.replace([' ', '%'], "").eq_ignore_ascii_case("!texroot");
        is_root.then(|| name.trim().trim_matches('"'))
    })
}

/// A folder and those above it, as short as they can be written.
fn folders_from(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let parent = |folder: &PathBuf| match folder.components().next_back() {
        Some(Component::Normal(_)) => folder.parent().map(Path::to_owned),
        Some(Component::RootDir | Component::Prefix(_)) => None,
        _ => Some(folder.join("..")),
    };
    std::iter::successors(Some(folder.to_owned()), parent).take(1 + MOST_PARENTS)
}

fn opened(files: &dyn FileSystem, path: &Path) -> Option<Result<Opened, Diagnostic>> {
    let identity = files.identify(path)?;
    let input = files.open(&path.components().collect::<PathBuf>());
    Some(input.map(|input| Opened { identity, input }))
}

/// The documents in one folder, in the order of their names.
fn roots_in(files: &dyn FileSystem, folder: &Path) -> Vec<Opened> {
    let mut paths = files.list(folder);
    paths.retain(|path| is_tex_file(path));
    paths.sort();
    let found = paths.iter().filter_map(|path| opened(files, path)?.ok());
    found
        .filter(|root| standing(root.input.text()) != Standing::Part)
        .collect()
}

/// The documents in the folders above one, nearest first.
#[cfg(feature = "builder")]
pub fn roots_above(files: &dyn FileSystem, folder: &Path) -> impl Iterator<Item = Input> {
    let roots = folders_from(folder)
        .skip(1)
        .flat_map(|folder| roots_in(files, &folder));
    roots.map(|root| root.input)
}

/// A file that was asked about. Its text may be newer than that on the disk.
struct Asked<'a> {
    files: &'a dyn FileSystem,
    input: &'a Input,
    identity: Option<PathBuf>,
}

impl Asked<'_> {
    /// Reads a document. If it has several files, the macro or else the file that hits a limit is left out, and the rest is read again.
    fn read(&self, request: &Request) -> Result<Document, Diagnostic> {
        let mut left_out: Vec<(PathBuf, Diagnostic)> = Vec::new();
        let mut endless = Vec::new();
        let mut faults = Vec::new();
        loop {
            let mut has_other_files = false;
            let mut open = |path: &Path| {
                let identity = self.files.identify(path)?;
                has_other_files = true;
                if let Some((_, limit)) = left_out.iter().find(|(own, _)| *own == identity) {
                    let headline = format!(
                        "{} hits a limit, so its macros and trees are not read",
                        file_name(&path.to_string_lossy())
                    );
                    return Some(Err(
                        Diagnostic::limit(limit.kind(), headline).caused_by(limit)
                    ));
                }
                if self.identity.as_ref() == Some(&identity) {
                    let input = self.input.clone();
                    return Some(Ok(Opened { identity, input }));
                }
                opened(self.files, path)
            };
            let stop = match Document::read(request, &endless, &mut open) {
                Ok(mut document) => {
                    document.faults.append(&mut faults);
                    return Ok(document);
                }
                Err(stop) => stop,
            };
            let tries = left_out.len() + endless.len();
            if stop.limit == Exceeded::Cancelled || tries >= MOST_LEFT_OUT || !has_other_files {
                return Err(stop.fault);
            }
            let is_other = |file: &PathBuf| {
                ![&request.identity, &self.identity].contains(&&Some(file.clone()))
            };
            match (
                stop.endless.filter(|it| !endless.contains(it)),
                stop.file.filter(is_other),
            ) {
                (Some(command), _) => {
                    endless.push(command);
                    faults.push(stop.fault);
                }
                (None, Some(file)) => left_out.push((file, stop.fault)),
                (None, None) => return Err(stop.fault),
            }
        }
    }

    fn alone(&self, preamble: Option<Opened>) -> Result<Document, Diagnostic> {
        self.read(&Request {
            input: self.input.clone(),
            identity: self.identity.clone(),
            preamble,
        })
    }

    /// The trees of this file in a root, if that inputs it.
    fn within(&self, root: &Opened) -> Result<Option<Document>, Diagnostic> {
        let mut document = self.read(&Request {
            input: root.input.clone(),
            identity: Some(root.identity.clone()),
            preamble: None,
        })?;
        let own = document
            .identities
            .iter()
            .position(|it| *it == self.identity);
        Ok(own.map(|own| {
            document.restrict_to(&[own]);
            document.main = own;
            document
        }))
    }

    fn within_named(&self, folder: &Path, name: &str) -> Result<Option<Document>, Diagnostic> {
        let names = [format!("{name}.tex"), name.to_owned()];
        let found = names
            .iter()
            .find_map(|name| opened(self.files, &folder.join(name)));
        let Some(root) = found.transpose()? else {
            let headline = format!(
                "`% !TEX root` names {}, and there is no such file",
                quoted(name)
            );
            let mut document = self
                .within_any(folder)?
                .map_or_else(|| self.alone(None), Ok)?;
            document.warnings.push(
                Diagnostic::warning(Reason::MissingInput, headline).in_file(self.input.name()),
            );
            return Ok(Some(document));
        };
        if self.identity.as_ref() == Some(&root.identity) {
            return Ok(None);
        }
        match self.within(&root)? {
            None if standing(self.input.text()) == Standing::Part => {
                self.alone(Some(root)).map(Some)
            }
            found => Ok(found),
        }
    }

    /// In each folder, the documents that name the file are tried first. A macro may make up the name.
    fn within_any(&self, folder: &Path) -> Result<Option<Document>, Diagnostic> {
        let stem = Path::new(self.input.name())
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let is_named_in = |root: &Opened| {
            let spellings = [
                format!("{stem}}}"),
                format!("{stem}.tex"),
                format!("input {stem}"),
            ];
            code_lines(root.input.text()).any(|line| spellings.iter().any(|it| line.contains(it)))
        };
        let may_input = |root: &Opened| {
            ["input", "include", "import", "subfile"]
                .iter()
                .any(|it| root.input.text().contains(it))
        };
        let mut unlikely_left = MOST_UNLIKELY_ROOTS;
        for folder in folders_from(folder) {
            let mut roots = roots_in(self.files, &folder);
            roots.retain(|root| self.identity.as_ref() != Some(&root.identity));
            let (likely, mut unlikely): (Vec<_>, Vec<_>) = roots.into_iter().partition(is_named_in);
            unlikely.retain(may_input);
            unlikely.truncate(unlikely_left);
            unlikely_left -= unlikely.len();
            for root in likely.iter().chain(&unlikely) {
                limits::spend(1 << 16);
                // A root that cannot be read costs the chapter its macros, and not its verdict.
                if let Ok(Some(document)) = self.within(root) {
                    return Ok(Some(document));
                }
            }
            if let Some(root) = likely
                .into_iter()
                .find(|root| root.input.text().contains("\\includeonly"))
            {
                return self.alone(Some(root)).map(Some);
            }
        }
        Ok(None)
    }

    /// A subfile can do without the document that it names, but that may state the rules of its trees.
    fn within_main(&self, folder: &Path) -> Option<Document> {
        let class = code_lines(self.input.text()).find(|line| line.contains("{subfiles}"))?;
        let name = class.split(['[', ']']).nth(1)?.trim();
        let mut paths = [format!("{name}.tex"), name.to_owned()].into_iter();
        let root = paths
            .find_map(|it| opened(self.files, &folder.join(it)))?
            .ok()?;
        let inputs_files = root.input.text().contains("\\subfile");
        inputs_files.then(|| self.within(&root).ok()?)?
    }

    fn within_root(&self) -> Result<Option<Document>, Diagnostic> {
        let (Some(path), Some(_)) = (self.input.path(), &self.identity) else {
            return Ok(None);
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        match (standing(self.input.text()), named_root(self.input.text())) {
            (Standing::Root, _) => Ok(None),
            (Standing::Subfile, _) => Ok(self.within_main(folder)),
            (_, Some(name)) => self.within_named(folder, name),
            (_, None) => self.within_any(folder),
        }
    }
}

/// Reads a file, or the document that it is a part of.
pub fn read(
    input: &Input,
    extent: &Extent,
    files: &dyn FileSystem,
) -> Result<Document, Diagnostic> {
    let asked = Asked {
        files,
        input,
        identity: input.path().and_then(|path| files.identify(path)),
    };
    let found = match extent {
        Extent::WithinRoot => asked.within_root()?,
        _ => None,
    };
    let mut document = found.map_or_else(|| asked.alone(None), Ok)?;
    if let Extent::Under(folder) = extent {
        let is_under = |&file: &usize| {
            document.identities[file]
                .as_ref()
                .is_some_and(|it| it.starts_with(folder))
        };
        let wanted: Vec<usize> = (0..document.files.len()).filter(is_under).collect();
        document.restrict_to(&wanted);
    }
    limits::allow_for(document.files.iter().map(|file| file.text().len()).sum());
    Ok(document)
}
