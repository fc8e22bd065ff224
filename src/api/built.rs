//! What the jobs that build certificates have in common.

use crate::calculus::builder::proof::{Encoding, write, write_in_pieces};
pub use crate::session::with_legend;
use crate::trusted::calculus::certificate;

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

    /// Writes the same text, without holding all of it in memory.
    pub fn write_to(
        &self,
        mut out: impl std::io::Write,
        encoding: Encoding,
    ) -> std::io::Result<()> {
        write_in_pieces(&self.0, encoding, &mut |piece| {
            out.write_all(piece.as_bytes())
        })
    }
}
