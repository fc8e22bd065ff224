//! What the jobs that build certificates have in common.

use crate::proof::{Encoding, write};
pub use crate::session::with_legend;
use crate::trusted::certificate;

/// A part of a result with more characters than this is given a name.
pub const WIDTH: usize = 4000;

pub const STRONG: &str = "there are still redexes under a λ; --strong reduces them too";

/// A certificate that the kernel has accepted.
#[derive(Clone, Debug)]
pub struct Certificate(pub(super) certificate::Certificate<'static>);

impl Certificate {
    /// The text of the file. The same input always gives the same bytes.
    pub fn encode(&self, encoding: Encoding) -> String {
        write(&self.0, encoding)
    }
}
