//! The `lvec` program: arguments, files and exit codes around the library.

mod arguments;
#[cfg(feature = "builder")]
mod build;
#[cfg(feature = "builder")]
mod build_arguments;
mod check;
#[cfg(feature = "builder")]
mod output;
mod terminal;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// Checking makes many small, short-lived allocations, and this allocator is quicker at those.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let limits = arguments.limits.limits();
    let code = match arguments.command {
        Command::Check(check) => check::run(&check, &limits),
        #[cfg(feature = "builder")]
        Command::Build(command) => build::run(command, limits).unwrap_or_else(terminal::Failure::report),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lvec", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map_or_else(terminal::Failure::report, |()| 0)
        }
    };
    ExitCode::from(code)
}
