//! All that the verdict on a certificate rests on. Start reading at [`kernel::Kernel::check`].

pub mod certificate;
pub mod kernel;
pub mod scalar;
pub mod syntax;
