//! Text on its way in, and faults on their way out.
//!
//! Bytes become text in `decode` alone, and text becomes safe to show in `visible` alone. A fault
//! stays data, a [`Diagnostic`], until `render` draws it.

mod decode;
mod error;
mod fault;
mod input;
#[cfg(feature = "builder")]
mod outcome;
mod progress;
mod reason;
mod render;
mod site;
#[cfg(feature = "builder")]
mod status;
mod visible;
mod witness;

pub use error::Error;
pub use fault::{Diagnostic, Edit, Remark, Severity, Verdict};
pub use input::{Content, Input};
#[cfg(feature = "builder")]
pub use outcome::{Outcome, refused_shortcut};
pub use progress::{Progress, Stage, progress};
pub use reason::Reason;
pub use site::Site;
#[cfg(feature = "builder")]
pub use status::Status;
#[cfg(feature = "builder")]
pub use visible::is_hidden;
pub use visible::{counted, file_name, printable, quoted, shortened, title, to_json};
#[cfg(feature = "builder")]
pub use witness::Witness;
