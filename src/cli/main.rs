//! The `lvec` program: arguments, files and exit codes around the library.

#[cfg(feature = "cli")]
mod arguments;
#[cfg(not(feature = "cli"))]
mod bare;
#[cfg(all(feature = "cli", feature = "builder"))]
mod build;
#[cfg(all(feature = "cli", feature = "builder"))]
mod build_arguments;
mod check;
mod folders;
#[cfg(all(feature = "cli", feature = "builder"))]
mod gathering;
#[cfg(all(feature = "cli", feature = "builder"))]
mod lsp;
#[cfg(feature = "cli")]
mod manual;
mod outcome;
#[cfg(all(feature = "cli", feature = "builder"))]
mod output;
#[cfg(feature = "cli")]
mod progress;
#[cfg(all(feature = "cli", feature = "builder"))]
mod repl;
#[cfg(all(feature = "cli", feature = "builder"))]
mod systems;
mod terminal;

use std::process::ExitCode;

/// Checking makes many small, short-lived allocations, and this allocator is quicker at those.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[cfg(feature = "cli")]
fn run() -> Result<u8, terminal::Failure> {
    use arguments::{Arguments, Command};
    let arguments = Arguments::read();
    let limits = arguments.limits.limits();
    match arguments.command {
        Command::Check(check) => check::run(&check, &limits),
        #[cfg(feature = "builder")]
        Command::Build(command) => build::run(command, limits),
        #[cfg(feature = "builder")]
        Command::Lsp { rules, system, .. } => {
            let mut options = lvec::CheckOptions::default();
            options.limits = limits;
            options.rules = rules
                .iter()
                .map(|path| terminal::read(path, &limits))
                .collect::<Result<_, _>>()?;
            options.system = system;
            Ok(lsp::run(options))
        }
        #[cfg(feature = "builder")]
        Command::Repl { files } => repl::run(&files, limits),
        #[cfg(feature = "builder")]
        Command::Systems { name } => systems::run(name.as_deref(), limits),
        Command::Man => terminal::print(&manual::page()).map(|()| 0),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut <Arguments as clap::CommandFactory>::command(),
                "lvec",
                &mut script,
            );
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
    }
}

#[cfg(not(feature = "cli"))]
use bare::run;

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(terminal::Failure::report))
}
