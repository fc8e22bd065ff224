//! Standard input, output and error.

use lvec::{Input, Limits};
use std::io::{ErrorKind, Write};
use std::path::Path;

pub enum Failure {
    Job(lvec::Error),
    /// A wrong command line, or a file that cannot be written.
    Usage(String),
}

impl From<lvec::Error> for Failure {
    fn from(error: lvec::Error) -> Self {
        Self::Job(error)
    }
}

impl Failure {
    /// Shows the failure, and gives its exit code.
    pub fn report(self) -> u8 {
        match self {
            Self::Job(error) => {
                let _ = print(error.partial());
                complain(&error.to_string());
                error.verdict().exit_code()
            }
            Self::Usage(message) => {
                complain(&format!("error: {}", lvec::printable(&message)));
                2
            }
        }
    }
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path, limits: &Limits) -> Result<Input, lvec::Error> {
    if path == Path::new("-") {
        Input::read("-", std::io::stdin().lock(), limits)
    } else {
        Input::open(path, limits)
    }
}

/// A reader that has gone away is no failure: the exit code still gives the verdict.
pub fn print(text: &str) -> Result<(), Failure> {
    print_with(|out| out.write_all(text.as_bytes()))
}

pub fn print_with(
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Usage(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

pub fn complain(text: &str) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(std::io::stderr(), "{text}");
}

pub fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    path.extension().is_some_and(|found| {
        wanted
            .iter()
            .any(|wanted| found.eq_ignore_ascii_case(wanted))
    })
}
