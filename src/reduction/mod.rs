//! Reduction: single steps, strategies, and carrying a derivation across a step.

pub mod carry;
pub mod inversion;
pub mod layout;
pub mod locate;
mod reach;
mod roots;
pub mod spelling;
pub mod steps;
pub mod strategy;
mod substitute;
pub mod witnesses;
pub mod written;

#[cfg(test)]
mod tests;
