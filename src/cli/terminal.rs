//! Standard input, output and error.

use indicatif::{ProgressBar, ProgressStyle};
use lvec::{Input, Limits};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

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
                complain(&format!("error: {}", message.replace(char::is_control, "\u{fffd}")));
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
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn complain(text: &str) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Runs a job, showing its progress on a terminal once it has taken half a second.
pub fn with_progress<T>(activity: &'static str, job: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return job();
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_running = |wait| {
                finished.recv_timeout(Duration::from_millis(wait)) == Err(mpsc::RecvTimeoutError::Timeout)
            };
            if is_running(500) {
                let style =
                    ProgressStyle::with_template("{spinner} {msg}: {human_pos} units of work, {elapsed}")
                        .expect("the template is well formed");
                let bar = ProgressBar::new_spinner()
                    .with_style(style)
                    .with_message(activity)
                    .with_elapsed(Duration::from_millis(500));
                while is_running(100) {
                    bar.set_position(lvec::work_done());
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        job()
    })
}
