//! The commands that need the builder.

use crate::check::AngleArguments;
use clap::{Args, Subcommand, ValueEnum};
use std::path::PathBuf;

#[derive(Subcommand)]
pub enum Command {
    Derive(Derive),
    Compare(Compare),
    Equiv(Equiv),
    Order(Order),
    Reduce(Reduce),
    Audit(Audit),
    Export(Export),
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Subject {
    /// The input file, or - for standard input
    pub file: Option<PathBuf>,
    /// A term, a judgement `t : T` or a Mat expression in place of a file, read under the prelude
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "TERM",
        allow_hyphen_values = true
    )]
    pub term: Option<String>,
}

#[derive(Args)]
pub struct Scope {
    /// Use the ring, symbols, definitions and assumptions of a source file
    #[arg(long, value_name = "SOURCE")]
    pub with: Vec<PathBuf>,
    /// Declare scalar symbols
    #[arg(long, value_name = "a,b,…")]
    pub symbols: Option<String>,
}

#[derive(Args)]
pub struct Saving {
    /// Write the certificate, as JSON if OUT ends in .json and as RON otherwise
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Leave `shows` and `Equiv` out of the certificate's steps
    #[arg(long)]
    pub compact: bool,
}

/// Infer the type of each definition, of a term, or of a circuit
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec derive examples/hadamard.lvec -o hadamard.ron
  lvec derive -e 'H (3/5 * true + 4/5 * false)'
  lvec derive examples/circuits/bell.qasm")]
pub struct Derive {
    #[command(flatten)]
    pub subject: Subject,
    #[command(flatten)]
    pub saving: Saving,
    /// Show vectors, matrices and states with decimal entries
    #[arg(long, alias = "decimal")]
    pub decimals: bool,
    /// Circuits: how states become terms [default: the paper's where it reaches, else tree]
    #[arg(long)]
    pub encoding: Option<StateEncoding>,
    /// Circuits: give the amplitude of this basis state, first qubit last; may be repeated
    #[arg(long, value_name = "BITS")]
    pub amplitude: Vec<String>,
    #[command(flatten)]
    pub angles: AngleArguments,
    /// Derive this definition or written derivation alone
    #[arg(long, value_name = "NAME")]
    pub claim: Option<String>,
    #[command(flatten)]
    pub scope: Scope,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StateEncoding {
    Paper,
    Tree,
}

impl From<StateEncoding> for lvec::StateEncoding {
    fn from(encoding: StateEncoding) -> Self {
        match encoding {
            StateEncoding::Paper => Self::Paper,
            StateEncoding::Tree => Self::Tree,
        }
    }
}

/// Decide whether two circuits are the same unitary, with a certificate for either answer
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec compare examples/circuits/pair/majority.qasm examples/circuits/pair/compiled.qasm -o equal.ron
  lvec compare examples/circuits/pair/majority.qasm examples/circuits/device/routed.qasm --layout 2,0,1:1,0,2")]
pub struct Compare {
    /// A circuit in OpenQASM
    #[arg(value_name = "A")]
    pub first: PathBuf,
    /// Another, such as what a compiler made of it
    #[arg(value_name = "B")]
    pub second: PathBuf,
    /// Count a global phase as a difference
    #[arg(long)]
    pub exact_phase: bool,
    /// Qubit k of the first circuit starts on wire `I[k]` of the second and ends on `O[k]`, as in 2,0,1:0,2,1
    #[arg(long, value_name = "I[:O]", value_parser = crate::check::layout)]
    pub layout: Option<lvec::Layout>,
    #[command(flatten)]
    pub angles: AngleArguments,
    #[command(flatten)]
    pub saving: Saving,
}

/// Decide whether two types are equivalent
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec equiv 'A + B - B' 'A + 0*B' --explain
  lvec equiv 'a*T + b*T' '(a + b)*T' --symbols a,b")]
pub struct Equiv {
    /// A type
    #[arg(value_name = "T", allow_hyphen_values = true)]
    pub left: String,
    /// Another type
    #[arg(value_name = "R", allow_hyphen_values = true)]
    pub right: String,
    /// Show a chain in which each link is one use of one axiom
    #[arg(long)]
    pub explain: bool,
    /// Write the certificate, as JSON if OUT ends in .json and as RON otherwise
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub scope: Scope,
}

/// Look for a witness of the ordering S ⊒ T
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec order True 'True + 0*False'
  lvec order '(a + b)*Bool' 'a*Bool + b*False' --symbols a,b -o order.ron")]
pub struct Order {
    /// The type on the left of ⊒
    #[arg(value_name = "S", allow_hyphen_values = true)]
    pub upper: String,
    /// The type on the right of ⊒
    #[arg(value_name = "T", allow_hyphen_values = true)]
    pub lower: String,
    #[command(flatten)]
    pub saving: Saving,
    #[command(flatten)]
    pub scope: Scope,
}

/// Find a normal form of a term, typed or not
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec reduce -e 'H plus' --trace
  lvec reduce examples/hadamard.lvec --claim back")]
pub struct Reduce {
    #[command(flatten)]
    pub subject: Subject,
    /// The definition or claim to reduce, if the file has several
    #[arg(long, value_name = "NAME")]
    pub claim: Option<String>,
    /// Reduce under λ too
    #[arg(long)]
    pub strong: bool,
    /// Show each step, with its rule and its redex in ⟦ ⟧
    #[arg(long)]
    pub trace: bool,
    /// The most steps to take [default: 10000 with --trace, else 1000000 β-steps]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    #[command(flatten)]
    pub scope: Scope,
}

/// Carry typings to their normal forms, proving subject reduction at each step
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec audit examples/hadamard.lvec --claim back -o audit.ron
  lvec audit -e 'true + 0*false' --step-to 'true + 0'
  lvec audit -e 'H plus' --to latex --fragment")]
pub struct Audit {
    #[command(flatten)]
    pub subject: Subject,
    /// Audit this claim alone
    #[arg(long, value_name = "NAME")]
    pub claim: Option<String>,
    /// Reduce under λ too
    #[arg(long)]
    pub strong: bool,
    /// Audit only the step that leads to this term
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    pub step_to: Option<String>,
    /// Circuits: how states become terms [default: the paper's where it reaches, else tree]
    #[arg(long)]
    pub encoding: Option<StateEncoding>,
    /// Show every step of a long run
    #[arg(long)]
    pub full: bool,
    /// Typeset the chain of steps [default: by OUT's extension, if it is .tex, .typ or .html]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Target>,
    /// LaTeX and Typst: write a part to paste into a document
    #[arg(long)]
    pub fragment: bool,
    #[command(flatten)]
    pub saving: Saving,
    #[command(flatten)]
    pub scope: Scope,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Text,
    #[value(alias = "tex")]
    Latex,
    #[value(alias = "typ")]
    Typst,
    #[value(alias = "htm")]
    Html,
    Ron,
    Json,
    Lvec,
    #[value(alias = "v", alias = "coq")]
    Rocq,
}

/// Show the derivations that the kernel accepts
#[derive(Args)]
#[command(after_help = "\
Examples:
  lvec export examples/hadamard.lvec --claim back --to text
  lvec export derivations/hadamard.ron --to latex -o hadamard.tex")]
pub struct Export {
    #[command(flatten)]
    pub subject: Subject,
    /// The format [default: that of OUT's extension, or text]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Target>,
    /// Keep only what this claim needs
    #[arg(long, value_name = "NAME")]
    pub claim: Option<String>,
    /// Write to a file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Let the trees of a document use the rules of this file
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Allow those trees only one system
    #[arg(long, value_name = "NAME")]
    pub system: Option<String>,
    /// Show at most this many rules above each claim
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Write Figure 2 to the letter, so that the result passes `check --strict`
    #[arg(long, conflicts_with = "depth")]
    pub strict: bool,
    /// Leave Equiv steps out of the trees
    #[arg(long)]
    pub hide_equiv: bool,
    /// LaTeX and Typst: show an audit as proof trees, in place of a chain of steps
    #[arg(long)]
    pub trees: bool,
    /// LaTeX and Typst: write a part for \input or #include. Rocq: import the library Vectorial
    #[arg(long)]
    pub fragment: bool,
    /// Text: the columns available [default: the terminal's, or COLUMNS, or 100]
    #[arg(long, value_name = "N")]
    pub width: Option<usize>,
    /// Text: use ASCII alone
    #[arg(long)]
    pub ascii: bool,
    #[command(flatten)]
    pub scope: Scope,
}
