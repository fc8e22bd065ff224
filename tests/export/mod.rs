//! Exports, as far as they can be tried with Rust alone.

mod formats;
mod rocq;
