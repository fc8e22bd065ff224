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

use crate::notation::{Printer, Store};
use crate::proof::Encoding;
use crate::trusted::certificate;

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

/// Lines that define the names a printer has invented since it was last asked.
fn legend<S: Store>(printer: &mut Printer<S>) -> String {
    printer
        .legend
        .drain(..)
        .map(|definition| {
            format!("\n  where {} = {}", crate::diagnostic::printable(&definition.name), definition.formula)
        })
        .collect()
}
