//! The public functions. Each that builds a certificate passes it through the kernel.

mod check;
pub use check::{AgainstOptions, check, check_against};

#[cfg(feature = "builder")]
mod analyse;
#[cfg(feature = "builder")]
mod audit;
#[cfg(feature = "builder")]
mod audit_report;
#[cfg(feature = "builder")]
mod built;
#[cfg(feature = "builder")]
mod check_report;
#[cfg(feature = "builder")]
mod circuits;
#[cfg(feature = "builder")]
mod compare;
#[cfg(feature = "builder")]
mod derive;
#[cfg(feature = "builder")]
mod export;
#[cfg(feature = "builder")]
mod folder;
#[cfg(feature = "builder")]
mod judge;
#[cfg(feature = "builder")]
mod judged;
#[cfg(feature = "builder")]
mod reduce;
#[cfg(feature = "builder")]
mod report;
#[cfg(feature = "builder")]
mod rewrites;
#[cfg(feature = "builder")]
mod systems;

#[cfg(feature = "builder")]
pub use {
    audit::{AuditOptions, audit},
    audit_report::{AuditStep, Audited, ClaimAudit},
    built::Certificate,
    check_report::CheckReport,
    circuits::{Compared, compare},
    compare::{CompareOptions, Equivalent, Ordered, equiv, order},
    derive::{DeriveOptions, Derived, Statement, Typing, derive},
    export::{ExportOptions, Format, export},
    folder::{JudgedFolder, check_documents},
    judge::{CheckOptions, check_derivations},
    judged::{Derivation, Hypothesis, Judged, StatedRule, Step},
    reduce::{ReduceOptions, Reduced, TraceStep, reduce},
    report::ReportOptions,
    rewrites::Rewriting,
    systems::{StandardSystem, list_rules, standard_systems},
};
