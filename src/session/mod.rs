//! The one way in which files are loaded: through a provider, under a cancel flag, with a result for
//! each statement. Every command goes through it.

#[cfg(feature = "builder")]
pub mod analysis;
#[cfg(feature = "builder")]
mod certify;
#[cfg(all(test, feature = "builder"))]
mod certify_tests;
#[cfg(feature = "builder")]
pub mod circuits;
mod imports;
#[cfg(feature = "builder")]
mod judged;
#[cfg(feature = "builder")]
mod judges;
#[cfg(feature = "builder")]
mod loaded;
#[cfg(feature = "builder")]
mod pictures;
mod provider;
mod roles;
mod state;
#[cfg(feature = "builder")]
mod systems;
#[cfg(feature = "builder")]
mod typings;

pub use provider::{Disk, Provider};
pub use state::Session;
#[cfg(feature = "builder")]
pub use {
    judged::{Derivations, Presenter, status_of, with_legend},
    loaded::{Loaded, choose_among, no_such_claim, picks},
    pictures::Picture,
    systems::{OtherVerdicts, Rules},
    typings::Typings,
};
