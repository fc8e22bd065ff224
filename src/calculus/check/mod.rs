//! Running the kernel on a file, holding what it proved against a source, and putting either into words.

mod against;
pub mod circuits;
mod explain;
pub mod lines;
mod locate;
mod pipeline;
mod repeats;
pub mod report;
mod run;
mod statements;
mod transcript;
pub mod view;

pub use against::Statements;
pub use report::{Checked, Claim, Definition};
pub use run::{Accepted, check_file};
#[cfg(feature = "builder")]
pub use {
    against::are_stated,
    explain::describe,
    run::{confirm, decode, internal, verify},
    statements::Unmet,
    transcript::Transcript,
};
