//! Running the commands that need the builder.

use crate::build_arguments::{Command, Export, Saving, Scope, Subject, Target};
use crate::output::Destination;
use crate::terminal::{self, Failure, with_progress};
use clap::ValueEnum;
use lvec::{Certificate, Encoding, Format, Input, Limits};
use std::io::IsTerminal;

pub fn run(command: Command, limits: Limits) -> Result<u8, Failure> {
    match command {
        Command::Derive(arguments) => {
            let mut options = lvec::DeriveOptions::default();
            (options.limits, options.with) = (limits, arguments.scope.read(&limits)?);
            (options.compact, options.decimals) = (arguments.saving.is_compact(), arguments.decimals);
            let (input, destination) = (arguments.subject.read(&limits)?, arguments.saving.destination()?);
            let derived = with_progress("deriving", || lvec::derive(&input, &options))?;
            finish(&derived.to_string(), &derived.certificate, destination)?;
            note(&derived.notes);
        }
        Command::Equiv(arguments) => {
            let mut options = lvec::CompareOptions::default();
            (options.limits, options.with, options.explain) =
                (limits, arguments.scope.read(&limits)?, arguments.explain);
            match with_progress("comparing", || lvec::equiv(&arguments.left, &arguments.right, &options)) {
                Ok(equivalent) => terminal::print(&equivalent.to_string())?,
                Err(error) => return answer_no(error),
            }
        }
        Command::Order(arguments) => {
            let mut options = lvec::CompareOptions::default();
            (options.limits, options.with, options.compact) =
                (limits, arguments.scope.read(&limits)?, arguments.saving.is_compact());
            let destination = arguments.saving.destination()?;
            match with_progress("searching", || lvec::order(&arguments.upper, &arguments.lower, &options)) {
                Ok(ordered) => finish(&ordered.to_string(), &ordered.certificate, destination)?,
                Err(error) => return answer_no(error),
            }
        }
        Command::Reduce(arguments) => {
            let mut options = lvec::ReduceOptions::default();
            (options.limits, options.with, options.claim) =
                (limits, arguments.scope.read(&limits)?, arguments.claim);
            (options.strong, options.trace, options.fuel) =
                (arguments.strong, arguments.trace, arguments.fuel);
            let input = arguments.subject.read(&limits)?;
            let reduced = with_progress("reducing", || lvec::reduce(&input, &options))?;
            terminal::print(&reduced.to_string())?;
            note(&reduced.notes);
        }
        Command::Audit(arguments) => {
            let mut options = lvec::AuditOptions::default();
            (options.limits, options.with, options.claim) =
                (limits, arguments.scope.read(&limits)?, arguments.claim);
            (options.strong, options.step_to, options.compact) =
                (arguments.strong, arguments.step_to, arguments.saving.is_compact());
            let (input, destination) = (arguments.subject.read(&limits)?, arguments.saving.destination()?);
            let audited = with_progress("auditing", || lvec::audit(&input, &options))?;
            let report = if arguments.full { format!("{audited:#}") } else { audited.to_string() };
            finish(&report, &audited.certificate, destination)?;
        }
        Command::Export(arguments) => export(arguments, limits)?,
    }
    Ok(0)
}

fn export(arguments: Export, limits: Limits) -> Result<(), Failure> {
    let destination = Destination::open(arguments.output.as_deref())?;
    let by_extension =
        arguments.output.as_ref().and_then(|path| Target::from_str(path.extension()?.to_str()?, true).ok());
    let on_terminal =
        matches!(destination, None | Some(Destination::StandardOutput)) && std::io::stdout().is_terminal();
    let terminal_width =
        terminal_size::terminal_size().filter(|_| on_terminal).map(|(width, _)| usize::from(width.0));
    let mut options = lvec::ExportOptions::default();
    options.format = match arguments.to.or(by_extension).unwrap_or(Target::Text) {
        Target::Text => Format::Text,
        Target::Latex => Format::Latex,
        Target::Typst => Format::Typst,
        Target::Html => Format::Html,
        Target::Ron => Format::Ron,
        Target::Json => Format::Json,
    };
    (options.limits, options.with, options.claim) = (limits, arguments.scope.read(&limits)?, arguments.claim);
    (options.depth, options.hide_equiv, options.fragment, options.ascii) =
        (arguments.depth, arguments.hide_equiv, arguments.fragment, arguments.ascii);
    options.width =
        arguments.width.or(terminal_width).or_else(|| std::env::var("COLUMNS").ok()?.parse().ok());
    options.colour = on_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let input = arguments.subject.read(&limits)?;
    let text = with_progress("exporting", || lvec::export(&input, &options))?;
    destination.unwrap_or(Destination::StandardOutput).write(&text, &lvec::files_read())
}

/// Writes the certificate if one was asked for, and only then reports success.
fn finish(report: &str, certificate: &Certificate, destination: Option<Destination>) -> Result<(), Failure> {
    let Some(destination) = destination else { return terminal::print(report) };
    let encoding = if destination.has_extension("json") { Encoding::Json } else { Encoding::Ron };
    let takes_output = destination.is_standard_output();
    destination.write(&with_progress("writing", || certificate.encode(encoding)), &lvec::files_read())?;
    if takes_output {
        terminal::complain(report.trim_end());
        return Ok(());
    }
    terminal::print(report)
}

/// For a question, "no" is a result and not a diagnostic.
fn answer_no(error: lvec::Error) -> Result<u8, Failure> {
    match error.verdict() {
        lvec::Verdict::Invalid => terminal::print(&format!("{}\n", error.message())).map(|()| 1),
        _ => Err(error.into()),
    }
}

fn note(notes: &[String]) {
    notes.iter().for_each(|note| terminal::complain(&format!("note: {note}")));
}

impl Subject {
    fn read(&self, limits: &Limits) -> Result<Input, lvec::Error> {
        match &self.file {
            Some(path) => terminal::read(path, limits),
            None => Ok(Input::term(self.term.clone().unwrap_or_default())),
        }
    }
}

impl Scope {
    fn read(&self, limits: &Limits) -> Result<Vec<Input>, lvec::Error> {
        let symbols =
            self.symbols.as_ref().map(|symbols| Ok(Input::new("--symbols", format!("symbols {symbols};"))));
        symbols.into_iter().chain(self.with.iter().map(|path| terminal::read(path, limits))).collect()
    }
}

impl Saving {
    /// A certificate that is only checked, and not kept, needs no `shows`.
    fn is_compact(&self) -> bool {
        self.compact || self.output.is_none()
    }

    fn destination(&self) -> Result<Option<Destination>, Failure> {
        Destination::open(self.output.as_deref())
    }
}
