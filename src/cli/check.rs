//! `lvec check`: many files at once, reported in the order given.

use crate::arguments::Check;
use crate::terminal::{self, Failure};
use lvec::{Checked, Error, Input, Limits};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// How many files are checked before their results are printed.
const BATCH: usize = 256;

pub fn run(arguments: &Check, limits: &Limits) -> u8 {
    let against = match arguments.against.as_ref().map(|path| terminal::read(path, limits)).transpose() {
        Ok(against) => against,
        Err(error) => return Failure::from(error).report(),
    };
    let files: Vec<PathBuf> = arguments.files.iter().flat_map(|path| certificates_in(path)).collect();
    let check = |path: &PathBuf| check_file(path, against.as_ref(), limits);
    let mut code = 0;
    for batch in files.chunks(BATCH) {
        let outcomes: Vec<_> = terminal::with_progress("checking", || match batch {
            [only] => vec![check(only)],
            _ => batch.par_iter().map(check).collect(),
        });
        for (path, outcome) in batch.iter().zip(outcomes) {
            code =
                code.max(report(path, outcome, arguments, against.as_ref()).unwrap_or_else(Failure::report));
        }
    }
    code
}

/// The certificates under a folder, by name. Anything else, and a folder with none, stands for
/// itself, so that it is reported and never passes for a success.
fn certificates_in(path: &Path) -> Vec<PathBuf> {
    let is_certificate = |path: &Path| {
        path.extension().is_some_and(|extension| {
            ["ron", "json"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        })
    };
    let entries =
        path.is_dir().then(|| walkdir::WalkDir::new(path).sort_by_file_name()).into_iter().flatten();
    let found = entries.filter_map(|entry| match entry {
        Ok(entry) => {
            Some(entry.into_path()).filter(|path| is_certificate(path) && (path.is_file() || !path.exists()))
        }
        Err(error) => error.path().map(Path::to_owned),
    });
    Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![path.to_owned()])
}

fn check_file(path: &Path, against: Option<&Input>, limits: &Limits) -> Result<Checked, Error> {
    let certificate = terminal::read(path, limits)?;
    match against {
        Some(source) => lvec::check_against(&certificate, source, limits),
        None => lvec::check(&certificate, limits),
    }
}

fn report(
    path: &Path,
    outcome: Result<Checked, Error>,
    arguments: &Check,
    against: Option<&Input>,
) -> Result<u8, Failure> {
    let (text, code) = match outcome {
        Ok(checked) if arguments.json => (checked.to_json() + "\n", 0),
        Err(error) if arguments.json => {
            (error.to_json(&path.to_string_lossy()) + "\n", error.verdict().exit_code())
        }
        Ok(checked) => {
            let met = against.map(|source| {
                format!(
                    "  it proves all that {} states\n",
                    source.name().replace(char::is_control, "\u{fffd}")
                )
            });
            (
                if arguments.full { format!("{checked:#}") } else { checked.to_string() }
                    + &met.unwrap_or_default(),
                0,
            )
        }
        Err(error) => return Err(error.into()),
    };
    terminal::print(&text).map(|()| code)
}
