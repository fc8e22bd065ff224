//! The two kernels: one for the Vectorial λ-calculus, and one for any system of rules.
//!
//! They share names, limits and interning, and nothing else. No code here is `unsafe`, searches, or
//! uses floating point, and none comes from a builder.

pub mod calculus;
pub mod directory;
pub mod intern;
pub mod limits;
pub mod names;
#[cfg_attr(target_family = "wasm", path = "fixed_stack.rs")]
pub mod stack;
#[cfg(any(test, feature = "builder"))]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub mod systems;
