//! Reduction: single steps, strategies, a fast evaluator, and carrying a derivation across a step.

pub mod carry;
mod inversion;
pub mod locate;
mod roots;
pub mod steps;
pub mod strategy;
mod substitute;
mod witnesses;

#[cfg(test)]
mod tests;
