//! The command line that every build has.

use clap::{Args, Parser, Subcommand};
use lvec::Limits;
use std::path::PathBuf;

/// Derive, check, audit and export typings of the Vectorial λ-calculus.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Exit codes: 0 yes, 1 no, 2 unreadable input or usage, 3 a limit was reached.

Examples:
  lvec derive -e 'H plus' -o it.ron
  lvec check it.ron"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub limits: LimitArguments,
}

#[derive(Subcommand)]
pub enum Command {
    Check(Check),
    #[cfg(feature = "builder")]
    #[command(flatten)]
    Build(super::build_arguments::Command),
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  lvec completions bash > ~/.local/share/bash-completion/completions/lvec"
    )]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Check certificates with the kernel
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec check hadamard.ron
  lvec check derivations --json
  lvec check hadamard.ron --against examples/hadamard.lvec")]
pub struct Check {
    /// Certificates, folders to search for *.ron and *.json, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    pub json: bool,
    /// Also require a proof of each definition of this source file, or of this circuit
    #[arg(long, value_name = "SOURCE")]
    pub against: Option<PathBuf>,
    /// Show every abbreviation that the claims need, however many
    #[arg(long)]
    pub full: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArguments {
    /// Bytes in one input file
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().file_size)]
    max_file_size: u64,
    /// Levels of nesting
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: u64,
    /// Bits in one integer
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().number_bits)]
    max_number_bits: u64,
    /// Units of work [default: 60000000, and 8 for each byte of input]
    #[arg(long, global = true, value_name = "N")]
    max_work: Option<u64>,
    /// Qubits in a circuit
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().qubits)]
    max_qubits: u32,
}

impl LimitArguments {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.file_size = self.max_file_size;
        limits.depth = self.max_depth;
        limits.number_bits = self.max_number_bits;
        limits.work = self.max_work;
        limits.qubits = self.max_qubits;
        limits
    }
}
