//! All integration tests, as one program, so that the library is linked once.

mod calculus;
#[cfg(all(feature = "builder", feature = "cli", target_os = "linux"))]
mod cases;
#[cfg(all(feature = "builder", feature = "cli"))]
mod cli;
mod common;
#[cfg(feature = "builder")]
mod export;
mod layout;
mod limits;
#[cfg(all(feature = "builder", feature = "cli", target_os = "linux"))]
mod manual;
#[cfg(feature = "builder")]
mod released;
#[cfg(feature = "builder")]
mod session;
#[cfg(feature = "builder")]
mod systems;
