//! Running the commands that need the builder.

use crate::build_arguments::{Audit, Command, Export, Saving, Scope, Subject, Target};
use crate::output::{Destination, Recorder, cannot_write};
use crate::progress::with_progress;
use crate::terminal::{self, Failure, has_extension};
use clap::ValueEnum;
use lvec::{Cancel, Certificate, Encoding, Error, Format, Input, Limits, Session};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// One command, and the files that it has read.
struct Run {
    limits: Limits,
    read: Recorder,
}

pub fn run(command: Command, limits: Limits) -> Result<u8, Failure> {
    let run = Run {
        limits,
        read: Recorder::default(),
    };
    match command {
        Command::Derive(arguments) => {
            let mut options = lvec::DeriveOptions::default();
            options.limits = limits;
            options.with = run.scope(&arguments.scope)?;
            options.compact = arguments.saving.is_compact();
            options.decimals = arguments.decimals;
            options.claim = arguments.claim;
            let input = run.subject(&arguments.subject)?;
            let destination = for_certificate(&arguments.saving.output)?;
            options.amplitudes = arguments.amplitude;
            options.angles = arguments.angles.angles();
            options.encoding = arguments.encoding.map(Into::into);
            let derived = run.job("deriving", |session| session.derive(&input, &options))?;
            run.finish(&derived.to_string(), &derived.certificate, destination)?;
            note(&derived.notes);
        }
        Command::Compare(arguments) => {
            let mut options = lvec::CompareOptions::default();
            options.limits = limits;
            options.compact = arguments.saving.is_compact();
            options.angles = arguments.angles.angles();
            options.exact_phase = arguments.exact_phase;
            options.layout = arguments.layout.clone();
            let a = run.file(&arguments.first)?;
            let b = run.file(&arguments.second)?;
            let destination = for_certificate(&arguments.saving.output)?;
            let compared = run.job("comparing", |session| session.compare(&a, &b, &options))?;
            run.finish(&compared.to_string(), &compared.certificate, destination)?;
            note(&compared.notes);
            return Ok(u8::from(!compared.is_equal));
        }
        Command::Equiv(arguments) => {
            let mut options = lvec::CompareOptions::default();
            options.limits = limits;
            options.with = run.scope(&arguments.scope)?;
            options.explain = arguments.explain;
            let destination = for_certificate(&arguments.output)?;
            match run.job("comparing", |session| {
                session.equiv(&arguments.left, &arguments.right, &options)
            }) {
                Ok(equivalent) => run.finish(
                    &equivalent.to_string(),
                    &equivalent.certificate,
                    destination,
                )?,
                Err(error) => return answer_no(error),
            }
        }
        Command::Order(arguments) => {
            let mut options = lvec::CompareOptions::default();
            options.limits = limits;
            options.with = run.scope(&arguments.scope)?;
            options.compact = arguments.saving.is_compact();
            let destination = for_certificate(&arguments.saving.output)?;
            match run.job("searching", |session| {
                session.order(&arguments.upper, &arguments.lower, &options)
            }) {
                Ok(ordered) => {
                    run.finish(&ordered.to_string(), &ordered.certificate, destination)?
                }
                Err(error) => return answer_no(error),
            }
        }
        Command::Reduce(arguments) => {
            let mut options = lvec::ReduceOptions::default();
            options.limits = limits;
            options.with = run.scope(&arguments.scope)?;
            options.claim = arguments.claim;
            options.strong = arguments.strong;
            options.trace = arguments.trace;
            options.fuel = arguments.fuel;
            let input = run.subject(&arguments.subject)?;
            let reduced = run.job("reducing", |session| session.reduce(&input, &options))?;
            terminal::print(&reduced.to_string())?;
            note(&reduced.notes);
        }
        Command::Audit(arguments) => run.audit(arguments)?,
        Command::Export(arguments) => run.export(arguments)?,
    }
    Ok(0)
}

impl Run {
    fn file(&self, path: &Path) -> Result<Input, Error> {
        self.read.paths().push(path.to_owned());
        terminal::read(path, &self.limits)
    }

    fn subject(&self, subject: &Subject) -> Result<Input, Error> {
        subject.file.as_ref().map_or_else(
            || Ok(Input::term(subject.term.clone().unwrap_or_default())),
            |path| self.file(path),
        )
    }

    fn scope(&self, scope: &Scope) -> Result<Vec<Input>, Error> {
        let symbols = scope
            .symbols
            .as_ref()
            .map(|symbols| Ok(Input::new("--symbols", format!("symbols {symbols};"))));
        symbols
            .into_iter()
            .chain(scope.with.iter().map(|path| self.file(path)))
            .collect()
    }

    fn job<T>(&self, activity: &'static str, job: impl FnOnce(&Session) -> T) -> T {
        let session = Session::new(&self.read, Cancel::default());
        let outcome = with_progress(activity, || job(&session));
        session
            .take_warnings()
            .iter()
            .for_each(|warning| terminal::complain(&warning.to_string()));
        outcome
    }

    fn audit(&self, arguments: Audit) -> Result<(), Failure> {
        let mut options = lvec::AuditOptions::default();
        options.limits = self.limits;
        options.with = self.scope(&arguments.scope)?;
        options.claim = arguments.claim;
        options.strong = arguments.strong;
        options.step_to = arguments.step_to;
        options.compact = arguments.saving.is_compact();
        options.encoding = arguments.encoding.map(Into::into);
        let input = self.subject(&arguments.subject)?;
        let output = &arguments.saving.output;
        let typeset = named_by(output)?
            .filter(|format| matches!(format, Format::Latex | Format::Typst | Format::Html));
        let format = arguments
            .to
            .map(Format::from)
            .or(typeset)
            .or(arguments.fragment.then_some(Format::Latex));
        let destination = Destination::open(output.as_deref())?;
        let audited = self.job("auditing", |session| session.audit(&input, &options))?;
        let report = if arguments.full {
            format!("{audited:#}")
        } else {
            audited.to_string()
        };
        match format {
            None => self.finish(&report, &audited.certificate, destination)?,
            Some(Format::Text) => destination
                .unwrap_or(Destination::StandardOutput)
                .write(&report, &self.read.paths())?,
            Some(format) => {
                let mut options = lvec::ExportOptions::default();
                options.limits = self.limits;
                options.format = format;
                options.fragment = arguments.fragment;
                let certificate = Input::new("audit", audited.certificate.encode(Encoding::Json));
                let text = self.job("exporting", |session| {
                    session.export(&certificate, &options)
                })?;
                destination
                    .unwrap_or(Destination::StandardOutput)
                    .write(&text, &self.read.paths())?;
            }
        }
        note(&audited.notes);
        Ok(())
    }

    fn export(&self, arguments: Export) -> Result<(), Failure> {
        let named = named_by(&arguments.output)?;
        let destination = Destination::open(arguments.output.as_deref())?;
        let on_terminal = matches!(destination, None | Some(Destination::StandardOutput))
            && std::io::stdout().is_terminal();
        let terminal_width = terminal_size::terminal_size()
            .filter(|_| on_terminal)
            .map(|(width, _)| usize::from(width.0));
        let mut options = lvec::ExportOptions::default();
        options.format = arguments.to.map(Format::from).or(named).unwrap_or_default();
        options.limits = self.limits;
        options.with = self.scope(&arguments.scope)?;
        options.claim = arguments.claim;
        options.rules = arguments
            .rules
            .iter()
            .map(|path| self.file(path))
            .collect::<Result<_, _>>()?;
        options.system = arguments.system;
        options.depth = arguments.depth;
        options.hide_equiv = arguments.hide_equiv;
        options.strict = arguments.strict;
        options.trees = arguments.trees;
        options.fragment = arguments.fragment;
        options.ascii = arguments.ascii;
        options.width = arguments
            .width
            .or(terminal_width)
            .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok());
        options.colour =
            on_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let input = self.subject(&arguments.subject)?;
        let text = self.job("exporting", |session| session.export(&input, &options))?;
        destination
            .unwrap_or(Destination::StandardOutput)
            .write(&text, &self.read.paths())
    }

    /// Writes the certificate if one was asked for, and only then reports success.
    fn finish(
        &self,
        report: &str,
        certificate: &Certificate,
        destination: Option<Destination>,
    ) -> Result<(), Failure> {
        let Some(destination) = destination else {
            return terminal::print(report);
        };
        let encoding = if destination.has_extension("json") {
            Encoding::Json
        } else {
            Encoding::Ron
        };
        let takes_output = destination.is_standard_output();
        let paths = self.read.paths();
        let write = || destination.write_with(&paths, |out| certificate.write_to(out, encoding));
        // A bar would be drawn into the text.
        if takes_output {
            write()
        } else {
            with_progress("writing", write)
        }?;
        if takes_output {
            terminal::complain(report.trim_end());
            return Ok(());
        }
        terminal::print(report)
    }
}

/// The format that an output's extension names. One that lvec does not write is refused.
fn named_by(output: &Option<PathBuf>) -> Result<Option<Format>, Failure> {
    let Some(path) = output else { return Ok(None) };
    if has_extension(
        path,
        &[
            "pdf", "png", "svg", "jpg", "jpeg", "gif", "webp", "ps", "eps", "dvi", "doc", "docx",
            "odt", "rtf",
        ],
    ) {
        let advice = "lvec does not write this format; export to LaTeX (.tex) or Typst (.typ), and run pdflatex or `typst compile` on that";
        return Err(cannot_write(path, advice));
    }
    Ok(path
        .extension()
        .and_then(|extension| Target::from_str(extension.to_str()?, true).ok())
        .map(Format::from))
}

fn for_certificate(output: &Option<PathBuf>) -> Result<Option<Destination>, Failure> {
    if let (Some(Format::Latex | Format::Typst | Format::Html), Some(path)) =
        (named_by(output)?, output)
    {
        return Err(cannot_write(
            path,
            "this command writes a certificate, in .ron or .json; `lvec export` typesets one",
        ));
    }
    Destination::open(output.as_deref())
}

impl From<Target> for Format {
    fn from(target: Target) -> Self {
        match target {
            Target::Text => Self::Text,
            Target::Latex => Self::Latex,
            Target::Typst => Self::Typst,
            Target::Html => Self::Html,
            Target::Ron => Self::Ron,
            Target::Json => Self::Json,
            Target::Lvec => Self::Lvec,
            Target::Rocq => Self::Rocq,
        }
    }
}

/// For a question, "no" is a result and not a diagnostic.
fn answer_no(error: Error) -> Result<u8, Failure> {
    match error.verdict() {
        lvec::Verdict::Invalid => terminal::print(&format!("{}\n", error.message())).map(|()| 1),
        _ => Err(error.into()),
    }
}

fn note(notes: &[String]) {
    notes
        .iter()
        .for_each(|note| terminal::complain(&format!("note: {}", lvec::printable(note))));
}

impl Saving {
    /// A certificate that is only checked, and not kept, needs no `shows`.
    fn is_compact(&self) -> bool {
        self.compact || self.output.is_none()
    }
}
