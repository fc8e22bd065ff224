//! The command line that every build has.

use crate::check::Check;
use clap::{Args, Parser, Subcommand};
use lvec::Limits;

/// Derive, check, audit and export typings of the Vectorial λ-calculus, and check LaTeX proof trees in any system.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Exit codes: 0 yes, 1 no, 2 unreadable input or usage, 3 a limit was reached.

Examples:
  lvec derive -e 'H plus' -o it.ron
  lvec check it.ron
  lvec check paper.tex"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub limits: LimitArguments,
}

impl Arguments {
    /// An error quotes the arguments, so it is worked out from ones that are safe to show.
    pub fn read() -> Self {
        Self::try_parse().unwrap_or_else(|error| {
            let shown = std::env::args_os()
                .map(|word| lvec::printable(&word.to_string_lossy()).into_owned());
            Self::try_parse_from(shown).err().unwrap_or(error).exit()
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    Check(Check),
    #[cfg(feature = "builder")]
    #[command(flatten)]
    Build(super::build_arguments::Command),
    /// List the standard systems, or print the rules of one or of a document as a file for --rules
    #[cfg(feature = "builder")]
    #[command(
        after_help = "Examples:\n  lvec systems\n  lvec systems nj > course.rules\n  lvec systems examples/notes.tex"
    )]
    Systems {
        /// A standard system, or a LaTeX document
        #[arg(value_name = "NAME|FILE")]
        name: Option<std::path::PathBuf>,
    },
    /// Try terms and definitions, one line at a time
    #[cfg(feature = "builder")]
    #[command(
        after_help = "Examples:\n  lvec repl examples/hadamard.lvec\n  echo ':reduce H plus' | lvec repl"
    )]
    Repl {
        /// Source files to load first
        #[arg(value_name = "FILE")]
        files: Vec<std::path::PathBuf>,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[cfg(feature = "builder")]
    #[command(after_help = "Examples:\n  lvec lsp --max-work 10000000")]
    Lsp {
        /// Does nothing; some editors always pass it
        #[arg(long)]
        stdio: bool,
        /// Let the trees of documents use the rules of this file, which is read once
        #[arg(long, value_name = "FILE")]
        rules: Vec<std::path::PathBuf>,
        /// Allow those trees only one system
        #[arg(long, value_name = "NAME")]
        system: Option<String>,
    },
    /// Print the manual page, in roff
    #[command(
        after_help = "Examples:\n  lvec man | man -l -\n  lvec man > ~/.local/share/man/man1/lvec.1"
    )]
    Man,
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  lvec completions bash > ~/.local/share/bash-completion/completions/lvec"
    )]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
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
    /// Qubits in a circuit [default: 4096, and 10 in the paper's encoding]
    #[arg(long, global = true, value_name = "N")]
    max_qubits: Option<u32>,
}

impl LimitArguments {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.file_size = self.max_file_size;
        limits.depth = self.max_depth;
        limits.number_bits = self.max_number_bits;
        limits.work = self.max_work;
        [limits.qubits, limits.tree_qubits] =
            [limits.qubits, limits.tree_qubits].map(|default| self.max_qubits.unwrap_or(default));
        limits
    }
}
