//! `lvec check`: many files at once, reported in the order given.

use crate::folders::{self, Target};
use crate::outcome::Outcome;
use crate::terminal::{self, Failure};
use lvec::{Error, Input, Limits, Session};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Check certificates, or the derivations written in source files and LaTeX, with the kernel
#[derive(Default)]
#[cfg_attr(
    feature = "cli",
    derive(clap::Args),
    command(after_help = "\
Examples:
  lvec check examples/notes.tex
  lvec check thesis --allow open,unread --report report.html
  lvec check homework --rules lecture.tex --system given
  lvec check hadamard.ron
  lvec check derivations --json
  lvec check hadamard.ron --against examples/hadamard.lvec
  lvec check equal.ron --against a.qasm --against b.qasm")
)]
pub struct Check {
    /// Certificates, .lvec or .tex files, folders of certificates or of LaTeX, or - for standard input
    #[cfg_attr(feature = "cli", arg(required = true, value_name = "FILE"))]
    pub files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[cfg_attr(feature = "cli", arg(long))]
    pub json: bool,
    /// Print one log in SARIF 2.1.0, with which a code host marks the lines at fault
    #[cfg(all(feature = "cli", feature = "builder"))]
    #[arg(long, conflicts_with = "json")]
    pub sarif: bool,
    /// Also write a page that draws each tree, with the failing steps marked
    #[cfg(all(feature = "cli", feature = "builder"))]
    #[arg(long, value_name = "OUT.html")]
    pub report: Option<PathBuf>,
    /// Also require a proof of each definition of this source file, of this circuit's state, or that two circuits are equal
    #[cfg_attr(feature = "cli", arg(long, value_name = "SOURCE"))]
    pub against: Vec<PathBuf>,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub angles: AngleArguments,
    /// Against two circuits: require the same global phase too
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact_phase: bool,
    /// Against two circuits: the layout that `compare` was given
    #[cfg_attr(feature = "cli", arg(long, value_name = "I[:O]", value_parser = layout))]
    pub layout: Option<lvec::Layout>,
    /// Show every abbreviation that the claims need, and every tree, rule and note, however many
    #[cfg_attr(feature = "cli", arg(long))]
    pub full: bool,
    /// Read sources and documents under the ring, symbols, definitions and assumptions of this file
    #[cfg_attr(feature = "cli", arg(long, value_name = "SOURCE"))]
    pub with: Vec<PathBuf>,
    /// Let the trees of documents use the rules of this file, which is LaTeX or plain text
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub rules: Vec<PathBuf>,
    /// Allow only one system: nj, nk, lj, lk, linear, stlc, vectorial, document or given
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub system: Option<String>,
    /// Refuse the shortcuts of written derivations
    #[cfg_attr(feature = "cli", arg(long))]
    pub strict: bool,
    /// Check only the written derivation of this name
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub claim: Option<String>,
    /// Check only the written derivation that covers this line
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub line: Option<usize>,
    /// Check the LaTeX documents of a folder, even if it holds certificates
    #[cfg_attr(feature = "cli", arg(long))]
    pub documents: bool,
    /// Let trees with these statuses leave the exit code as it is
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "STATUS", value_delimiter = ',')
    )]
    pub allow: Vec<Allowed>,
}

pub fn layout(text: &str) -> Result<lvec::Layout, String> {
    text.parse()
        .map_err(|error: Error| error.message().to_owned())
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Allowed {
    Open,
    Unread,
    Hypotheses,
}

#[derive(Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct AngleArguments {
    /// Circuits: never read a decimal as the exact angle that it rounds
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact_angles: bool,
    /// Circuits: move each angle that is not exact by less than 1e-9, in place of refusing it
    #[cfg_attr(feature = "cli", arg(long))]
    pub approximate: bool,
}

impl AngleArguments {
    pub fn angles(&self) -> lvec::Angles {
        let mut angles = lvec::Angles::default();
        angles.exact = self.exact_angles;
        angles.approximate = self.approximate;
        angles
    }
}

#[cfg(feature = "builder")]
fn check_options(
    arguments: &Check,
    setting: &lvec::AgainstOptions,
    against: &[Input],
    rules: Vec<Input>,
) -> lvec::CheckOptions {
    let status = |allowed: &Allowed| match allowed {
        Allowed::Open => Some(lvec::Status::Open),
        Allowed::Unread => Some(lvec::Status::Unread),
        Allowed::Hypotheses => None,
    };
    let mut options = lvec::CheckOptions::default();
    options.limits = setting.limits;
    options.with = setting.with.clone();
    options.against = against.to_vec();
    options.rules = rules;
    options.system = arguments.system.clone();
    options.strict = arguments.strict;
    options.claim = arguments.claim.clone();
    options.line = arguments.line;
    options.allow = arguments.allow.iter().filter_map(status).collect();
    options.allow_hypotheses = arguments.allow.contains(&Allowed::Hypotheses);
    options
}

#[cfg(feature = "builder")]
fn report_options(arguments: &Check) -> lvec::ReportOptions {
    use std::io::IsTerminal;
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let mut options = lvec::ReportOptions::default();
    options.full = arguments.full;
    options.colour = std::io::stdout().is_terminal() && !is_refused;
    options
}

/// How many files are checked before their results are printed.
const BATCH: usize = 256;

pub fn run(arguments: &Check, limits: &Limits) -> Result<u8, Failure> {
    let read = |paths: &[PathBuf]| {
        paths
            .iter()
            .map(|path| terminal::read(path, limits))
            .collect::<Result<Vec<_>, _>>()
    };
    let against = read(&arguments.against)?;
    let mut setting = lvec::AgainstOptions::default();
    setting.limits = *limits;
    setting.with = read(&arguments.with)?;
    setting.angles = arguments.angles.angles();
    setting.exact_phase = arguments.exact_phase;
    setting.layout = arguments.layout.clone();
    let targets = arguments
        .files
        .iter()
        .flat_map(|path| folders::targets(path, arguments.documents));
    let targets: Vec<Target> = targets.collect();
    let has_documents = targets.iter().any(|it| matches!(it, Target::Documents(_)));
    if has_documents
        && (arguments.claim.is_some() || arguments.line.is_some() || !against.is_empty())
    {
        return Err(Failure::Usage(
            "--claim, --line and --against are for one document; name its file".to_owned(),
        ));
    }
    #[cfg(feature = "builder")]
    let options = check_options(arguments, &setting, &against, read(&arguments.rules)?);
    #[cfg(all(feature = "cli", feature = "builder"))]
    let (options, recorder) = {
        let mut options = options;
        options.pictures = arguments.report.is_some();
        let named = [&arguments.against, &arguments.with, &arguments.rules]
            .into_iter()
            .flatten();
        let named = named
            .map(PathBuf::as_path)
            .chain(targets.iter().map(Target::path));
        (options, crate::output::Recorder::of(named))
    };
    #[cfg(all(feature = "cli", feature = "builder"))]
    let mut gathering =
        crate::gathering::Gathering::new(arguments.report.as_deref(), arguments.sarif)?;
    #[cfg(all(feature = "cli", feature = "builder"))]
    let session = Session::new(&recorder, Default::default());
    #[cfg(not(all(feature = "cli", feature = "builder")))]
    let session = Session::default();
    let mut warned = HashSet::new();
    let mut code = 0;
    let check = |target: &Target| {
        #[cfg(feature = "builder")]
        if let Target::Documents(folder) = target {
            return session
                .check_documents(folder, &options)
                .map(Outcome::Documents);
        }
        let input = terminal::read(target.path(), limits)?;
        #[cfg(feature = "builder")]
        if input.holds_derivations() {
            return session
                .check_derivations(&input, &options)
                .map(Outcome::Derivations);
        }
        session
            .check_against_all(&input, &against, &setting)
            .map(Outcome::Certificate)
    };
    for batch in targets.chunks(BATCH) {
        let outcomes = all_of(batch, check);
        let mut warnings = session.take_warnings();
        warnings.retain(|warning| warned.insert(warning.to_string()));
        warnings
            .iter()
            .for_each(|warning| terminal::complain(&warning.to_string()));
        #[cfg(all(feature = "cli", feature = "builder"))]
        gathering.add_warnings(warnings);
        for (target, outcome) in batch.iter().zip(outcomes) {
            #[cfg(all(feature = "cli", feature = "builder"))]
            {
                gathering.add(target.path(), &outcome);
                if arguments.sarif {
                    code = code.max(
                        outcome
                            .as_ref()
                            .map_or_else(|it| it.verdict().exit_code(), Outcome::exit_code),
                    );
                    continue;
                }
            }
            code = code.max(
                report(target.path(), outcome, arguments, &against).unwrap_or_else(Failure::report),
            );
        }
    }
    #[cfg(all(feature = "cli", feature = "builder"))]
    gathering.finish(&recorder.paths())?;
    Ok(code)
}

#[cfg(feature = "cli")]
fn all_of<T: Send>(batch: &[Target], check: impl Fn(&Target) -> T + Sync + Send) -> Vec<T> {
    use rayon::prelude::*;
    crate::progress::with_progress("checking", || match batch {
        [only] => vec![check(only)],
        _ => batch.par_iter().map(check).collect(),
    })
}

#[cfg(not(feature = "cli"))]
fn all_of<T>(batch: &[Target], check: impl Fn(&Target) -> T) -> Vec<T> {
    batch.iter().map(check).collect()
}

fn report(
    path: &Path,
    outcome: Result<Outcome, Error>,
    arguments: &Check,
    against: &[Input],
) -> Result<u8, Failure> {
    let is_comparison = against.len() > 1
        && matches!(&outcome, Ok(Outcome::Certificate(checked)) if checked.result.is_some());
    let (text, code) = match outcome {
        Err(error) if arguments.json => (
            error.to_json(&path.to_string_lossy()),
            error.verdict().exit_code(),
        ),
        Err(error) => return Err(error.into()),
        Ok(Outcome::Certificate(checked)) => {
            if arguments.claim.is_some() || arguments.line.is_some() {
                terminal::complain(
                    "note: a certificate is checked whole; --claim and --line are for written derivations",
                );
            }
            (
                if arguments.json {
                    checked.to_json()
                } else {
                    shown(&checked, arguments.full)
                },
                0,
            )
        }
        #[cfg(feature = "builder")]
        Ok(Outcome::Derivations(judged)) if arguments.json => {
            (judged.to_json(), judged.exit_code())
        }
        #[cfg(feature = "builder")]
        Ok(Outcome::Derivations(judged)) => {
            (judged.report(report_options(arguments)), judged.exit_code())
        }
        #[cfg(feature = "builder")]
        Ok(Outcome::Documents(all)) if arguments.json => (all.to_json(), all.exit_code()),
        #[cfg(feature = "builder")]
        Ok(Outcome::Documents(all)) => (all.report(report_options(arguments)), all.exit_code()),
    };
    let proves = |source: &Input| {
        format!(
            "  it proves all that {} states\n",
            lvec::file_name(source.name())
        )
    };
    let ending = if arguments.json {
        "\n".to_owned()
    } else {
        against
            .iter()
            .filter(|_| code == 0 && !is_comparison)
            .map(proves)
            .collect()
    };
    terminal::print(&(text + &ending)).map(|()| code)
}

fn shown(report: &impl std::fmt::Display, is_full: bool) -> String {
    if is_full {
        format!("{report:#}")
    } else {
        report.to_string()
    }
}
