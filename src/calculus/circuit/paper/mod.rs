//! The encoding of section 6.2 of the paper: each gate is a matrix on the whole register, and state
//! number `k` is basis vector `k + 1`.

#[cfg(feature = "builder")]
mod cost;
#[cfg(feature = "builder")]
mod derivation;
mod matrices;
mod term;

#[cfg(feature = "builder")]
pub use derivation::derive;
#[cfg(feature = "builder")]
pub use matrices::MOST_QUBITS;
