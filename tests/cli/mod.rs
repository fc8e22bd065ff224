//! The program, its REPL and its language server.

mod lsp;
mod program;
mod repl;
