//! All that the verdict on a certificate rests on. Start reading at [`kernel::Kernel::check`].
//!
//! Nothing here is `unsafe`, searches, or uses floating point, and nothing comes from the builder.

pub mod certificate;
pub mod directory;
pub mod intern;
pub mod kernel;
pub mod limits;
pub mod scalar;
#[cfg_attr(target_family = "wasm", path = "fixed_stack.rs")]
pub mod stack;
pub mod syntax;
#[cfg(any(test, feature = "builder"))]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub mod systems;
