//! Checking certificates.

use crate::check::{Checked, Statements, check_file};
use crate::circuit;
use crate::diagnostic::{Content, Diagnostic, Error, Input};
use crate::session::Session;
use crate::trusted::limits::{self, Limits};

/// Checks every step and claim of a certificate in RON or JSON.
///
/// ```
/// let text = r#"Certificate(
///     format: 1,
///     steps: [(id: "s1", by: Ax(var: "x", type: "X"))],
///     claims: [(name: "x", step: "s1", shows: "x: X |- x : X + 0 * Y")],
/// )"#;
/// let error = lvec::check(&lvec::Input::new("x.ron", text), &Default::default()).unwrap_err();
/// assert_eq!((error.at(), error.reason()), (Some("x"), "stated-type"));
/// ```
pub fn check(certificate: &Input, limits: &Limits) -> Result<Checked, Error> {
    Session::default().check(certificate, limits)
}

/// Checks a certificate, and that it proves each definition of a source file or is about a circuit.
///
/// The ring and the terms must be the same, as must the declared types, and the claims may assume
/// only what the source does.
pub fn check_against(certificate: &Input, source: &Input, limits: &Limits) -> Result<Checked, Error> {
    Session::default().check_against(certificate, source, limits)
}

impl Session<'_> {
    /// As [`check`](crate::check()).
    pub fn check(&self, certificate: &Input, limits: &Limits) -> Result<Checked, Error> {
        self.watched(|| check_file(certificate, limits, |accepted| Ok(Checked::new(certificate, &accepted))))
    }

    /// As [`check_against`](crate::check_against).
    pub fn check_against(
        &self,
        certificate: &Input,
        source: &Input,
        limits: &Limits,
    ) -> Result<Checked, Error> {
        self.check_against_with(certificate, source, &[], limits)
    }

    /// As [`Self::check_against`], for a source that is read under the definitions of some others.
    pub fn check_against_with(
        &self,
        certificate: &Input,
        source: &Input,
        with: &[Input],
        limits: &Limits,
    ) -> Result<Checked, Error> {
        self.watched(|| {
            let statements = source.metered(limits, || self.statements_of(source, with));
            let statements = statements.map_err(|error| error.map(&Diagnostic::elsewhere))?;
            check_file(certificate, limits, |mut accepted| {
                limits::allow_for(source.text().len());
                statements.are_proved(&mut accepted, Some(certificate), source.name())?;
                Ok(Checked::new(certificate, &accepted))
            })
        })
    }

    pub(super) fn statements_of(&self, source: &Input, with: &[Input]) -> Result<Statements, Error> {
        if source.content() == Content::Circuit {
            return Ok(Statements::Circuit(Box::new(circuit::read(source)?)));
        }
        Statements::of_source(self.read(Some(source), with, |_| ())?.0)
    }
}
