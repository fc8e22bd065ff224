//! `lvec repl`: `reading` gathers lines into requests, `commands` carries them out, and `definitions` is all that is kept.

mod commands;
mod definitions;
mod editing;
mod flags;
mod reading;

pub use reading::run;
