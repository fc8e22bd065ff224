//! `lvec lsp`: a language server on standard input and output.
//!
//! One thread reads messages (`transport`) and one keeps the documents (`server`). Each document and
//! each answer has a thread of its own, so that no slow or broken document holds up another.

mod actions;
mod answers;
mod buffers;
mod client;
mod completion;
mod diagnostics;
mod positions;
mod requests;
mod server;
mod transport;
mod view;
mod watchers;

pub use server::run;
