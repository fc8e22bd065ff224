//! Reduction: single steps, strategies, and carrying a derivation across a step.

pub mod carry;
pub mod inversion;
pub mod layout;
pub mod letter;
pub mod locate;
pub mod reach;
mod roots;
pub mod spelling;
pub mod steps;
pub mod strategy;
mod substitute;
pub mod witnesses;

#[cfg(test)]
mod tests;
