//! The checker for the Vectorial λ-calculus.

#[cfg(feature = "builder")]
mod audit;
#[cfg(feature = "builder")]
mod capture;
#[cfg(feature = "builder")]
mod circuits;
mod conformance;
#[cfg(feature = "builder")]
mod corpus;
#[cfg(feature = "builder")]
mod damage;
#[cfg(feature = "builder")]
mod equivalence;
#[cfg(feature = "builder")]
mod examples;
mod kernel;
#[cfg(feature = "builder")]
mod matrices;
mod readback;
#[cfg(feature = "builder")]
mod routing;
mod scalars;
#[cfg(feature = "builder")]
mod shortcuts;
#[cfg(feature = "builder")]
mod spellings;
#[cfg(feature = "builder")]
mod written;
