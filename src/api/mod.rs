//! The library's jobs that build certificates. Each passes what it built through the kernel.

mod audit;
mod audit_report;
mod compare;
mod derive;
mod export;
mod reduce;
mod typings;

pub use audit::{AuditOptions, audit};
pub use audit_report::{AuditStep, Audited, ClaimAudit};
pub use compare::{CompareOptions, Equivalent, Ordered, equiv, order};
pub use derive::{DeriveOptions, Derived, Typing, derive};
pub use export::{ExportOptions, Format, export};
pub use reduce::{ReduceOptions, Reduced, TraceStep, reduce};

use crate::check;
use crate::diagnostic::{Error, Input};
use crate::notation::{Printer, Store};
use crate::proof::Encoding;
use crate::trusted::kernel::{Kernel, Proved};
use crate::trusted::{certificate, limits};

/// A part of a result with more characters than this is given a name.
const WIDTH: usize = 4000;

/// A certificate that the kernel has accepted.
#[derive(Clone, Debug)]
pub struct Certificate(certificate::Certificate<'static>);

impl Certificate {
    /// The text of the file. The same input always gives the same bytes.
    pub fn encode(&self, encoding: Encoding) -> String {
        crate::proof::write(&self.0, encoding)
    }
}

/// Runs the kernel on a certificate that was built here.
fn confirm<'c>(input: &Input, built: &certificate::Certificate<'c>) -> Result<(Kernel, Proved<'c>), Error> {
    // The kernel gets the allowance that it would have for the file, at the least.
    let abbreviations = built.types.iter().chain(&built.terms).map(|(_, text)| text.len());
    limits::allow_for(
        abbreviations
            .chain(built.steps.iter().map(|step| 50 + step.shows.as_ref().map_or(0, |shows| shows.len())))
            .sum(),
    );
    check::verify(input, built).map_err(|error| {
        let message = format!(
            "the kernel refused a derivation that lvec built, which is a bug in lvec\n{}",
            error.message()
        );
        Error::new(error.verdict(), "internal", message)
    })
}

/// Lines that define the names a printer has invented since it was last asked.
fn legend<S: Store>(printer: &mut Printer<S>) -> String {
    printer
        .legend
        .drain(..)
        .map(|definition| format!("\n  where {} = {}", definition.name, definition.text))
        .collect()
}
