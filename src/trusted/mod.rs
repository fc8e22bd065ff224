//! All that the verdict on a certificate rests on. Start reading at [`kernel::Kernel::check`].
//!
//! Nothing here is `unsafe`, searches, or uses floating point, and nothing comes from the builder.

pub mod certificate;
pub mod directory;
pub mod intern;
pub mod kernel;
pub mod limits;
pub mod scalar;
pub mod stack;
pub mod syntax;
#[cfg(feature = "builder")]
pub mod systems;
