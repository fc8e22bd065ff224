//! Checking certificates.

use crate::calculus::check::circuits::{self, FinalState};
use crate::calculus::check::{Accepted, Checked, Statements, check_file};
use crate::calculus::circuit::pairing::{Layout, Pairing};
use crate::calculus::circuit::tree::listing::Digits;
use crate::calculus::circuit::{self, Angles, Circuit};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason};
use crate::session::Session;
use crate::trusted::limits::{self, Limits};

/// Settings for [`Session::check_against_all`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AgainstOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope in the sources.
    pub with: Vec<Input>,
    /// How the angles of circuits are read.
    pub angles: Angles,
    /// Two circuits must have the same global phase too.
    pub exact_phase: bool,
    /// Where the second of two circuits has the qubits of the first.
    pub layout: Option<Layout>,
}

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
pub fn check_against(
    certificate: &Input,
    source: &Input,
    limits: &Limits,
) -> Result<Checked, Error> {
    Session::default().check_against(certificate, source, limits)
}

impl Session<'_> {
    /// As [`check`](crate::check()).
    pub fn check(&self, certificate: &Input, limits: &Limits) -> Result<Checked, Error> {
        self.watched(|| {
            check_file(certificate, limits, |accepted| {
                Ok(Checked::new(certificate, &accepted))
            })
        })
    }

    /// As [`check_against`](crate::check_against).
    pub fn check_against(
        &self,
        certificate: &Input,
        source: &Input,
        limits: &Limits,
    ) -> Result<Checked, Error> {
        self.check_against_all(
            certificate,
            std::slice::from_ref(source),
            &AgainstOptions {
                limits: *limits,
                ..Default::default()
            },
        )
    }

    /// As [`Self::check_against`], for each of some sources, or for one circuit, or for two that it must prove equal.
    pub fn check_against_all(
        &self,
        certificate: &Input,
        against: &[Input],
        options: &AgainstOptions,
    ) -> Result<Checked, Error> {
        self.watched(|| {
            let wanted = self
                .wanted(against, options)
                .map_err(|error| error.map(&Diagnostic::elsewhere))?;
            check_file(certificate, &options.limits, |mut accepted| {
                against
                    .iter()
                    .for_each(|input| limits::allow_for(input.text().len()));
                let findings = wanted.is_proved(&mut accepted, Some(certificate), options)?;
                let Findings {
                    result,
                    notes,
                    is_read_back,
                } = findings;
                Ok(Checked {
                    result,
                    notes,
                    is_read_back,
                    ..Checked::new(certificate, &accepted)
                })
            })
        })
    }

    pub(super) fn wanted<'i>(
        &self,
        against: &'i [Input],
        options: &AgainstOptions,
    ) -> Result<Wanted<'i>, Error> {
        let (circuits, sources): (Vec<_>, Vec<_>) = against
            .iter()
            .partition(|input| input.content() == Content::Circuit);
        if circuits.len() > 2 {
            return Err(Diagnostic::unreadable(
                Reason::Usage,
                "a certificate is about one circuit, or compares two",
            )
            .in_file(circuits[2].name())
            .into());
        }
        if options.layout.is_some() && circuits.len() != 2 {
            return Err(Diagnostic::unreadable(
                Reason::Usage,
                "a layout is for a certificate that is held against two circuits",
            )
            .into());
        }
        let circuit = |input: &Input| {
            input.metered(&options.limits, || {
                Ok(circuit::read(input, options.angles)?)
            })
        };
        let source = |input: &'i Input| {
            input.metered(&options.limits, || {
                Ok((
                    input.name(),
                    Statements::of_source(self.read(Some(input), &options.with, |_| ())?.0)?,
                ))
            })
        };
        Ok(Wanted {
            circuits: circuits
                .into_iter()
                .map(circuit)
                .collect::<Result<_, _>>()?,
            sources: sources.into_iter().map(source).collect::<Result<_, _>>()?,
        })
    }
}

/// What a certificate is held against.
pub(super) struct Wanted<'i> {
    sources: Vec<(&'i str, Statements)>,
    circuits: Vec<Circuit>,
}

/// What a certificate says of some circuits.
#[derive(Default)]
pub(super) struct Findings {
    result: Option<String>,
    notes: Vec<String>,
    is_read_back: bool,
}

impl Wanted<'_> {
    /// `file` holds the certificate, unless lvec built it.
    pub fn is_proved(
        &self,
        accepted: &mut Accepted,
        file: Option<&Input>,
        options: &AgainstOptions,
    ) -> Result<Findings, Diagnostic> {
        self.sources
            .iter()
            .try_for_each(|(name, statements)| statements.are_proved(accepted, file, name))?;
        // Other claims need their abbreviations.
        let is_alone = accepted.certificate.claims.len() == 1;
        Ok(match &self.circuits[..] {
            [circuit] => {
                let (listing, is_tree) = match circuits::state(accepted, circuit)? {
                    FinalState::Paper(listing) => (
                        listing.filter(|listing| listing.amplitudes.len() <= 32),
                        false,
                    ),
                    FinalState::Tree(mut state) => (Some(state.first_amplitudes()), true),
                };
                let order = listing
                    .iter()
                    .map(|listing| format!("{}; {}", listing.count(), circuit.ket_order()))
                    .collect();
                let result = listing.map(|listing| {
                    listing.show(
                        &accepted.kernel.types.scalars,
                        circuit.digits(Digits::ExactIfShort),
                    )
                });
                Findings {
                    result,
                    notes: [order, circuit.notes()].concat(),
                    is_read_back: is_tree && is_alone,
                }
            }
            [a, b] => {
                let pairing = Pairing::new(
                    [a, b],
                    options.layout.as_ref(),
                    options.angles,
                    options.exact_phase,
                )?;
                let (comparison, words) = circuits::comparison(accepted, &pairing)?;
                if !comparison.is_equal() {
                    let fault = Diagnostic::invalid(
                        Reason::Different,
                        "the certificate is sound, and proves that the two circuits are not equal",
                    );
                    let details = words.lines().map(|line| line.trim().to_owned());
                    return Err(details
                        .chain(pairing.notes())
                        .fold(fault, Diagnostic::detail));
                }
                Findings {
                    result: Some(words),
                    notes: pairing.notes(),
                    is_read_back: is_alone,
                }
            }
            _ => Findings::default(),
        })
    }
}
