//! Checking a file: decoding it, running the kernel, and putting the outcome into words.

mod explain;
mod goals;
mod locate;
pub mod report;
mod run;
pub mod view;

pub use report::{Checked, Claim, Definition};

#[cfg(feature = "builder")]
pub use run::{Accepted, confirm, decode, verify};

use crate::diagnostic::{Diagnostic, Error, Input, quoted};
use crate::trusted::kernel::{Place, Unmet};
use crate::trusted::limits::Limits;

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
    run::check_file(certificate, limits, |accepted| Ok(Checked::new(certificate, &accepted)))
}

/// Checks a certificate, and that it proves each definition of a source file or is about a circuit.
///
/// The ring and the terms must be the same, as must the declared types, and the claims may assume
/// only what the source does.
pub fn check_against(certificate: &Input, source: &Input, limits: &Limits) -> Result<Checked, Error> {
    let goals = source
        .metered(limits, || Ok(goals::goals(source)?))
        .map_err(|error| error.map(&Diagnostic::elsewhere))?;
    run::check_file(certificate, limits, |mut accepted| {
        crate::trusted::limits::allow_for(goals.terms.iter().map(|(_, text)| text.len()).sum());
        let Err(unmet) = accepted.kernel.meets(&accepted.certificate, &accepted.proved, &goals) else {
            return Ok(Checked::new(certificate, &accepted));
        };
        let (name, kernel) = (source.name(), &mut accepted.kernel);
        Err(match unmet {
            Unmet::OtherRing => {
                let ring = kernel.types.scalars.ring();
                Diagnostic::invalid(
                    "other-ring",
                    format!("the certificate is over the ring {ring}, and {name} over {}", goals.ring),
                )
                .about("ring")
            }
            Unmet::NoGoals => Diagnostic::unreadable(
                "no-definitions",
                "there is no definition to compare the certificate with",
            )
            .in_file(name),
            Unmet::Unreadable(fault) => {
                explain::describe(kernel, &accepted.certificate, &fault, ["proved", "wanted"])
                    .at_least(crate::Verdict::Unreadable)
                    .in_file(name)
            }
            Unmet::NoClaim { goal } => {
                let goal = &goals.goals[goal].name;
                Diagnostic::invalid(
                    "no-such-claim",
                    format!("no claim is named {}, which {name} defines", quoted(goal)),
                )
                .about(goal)
            }
            Unmet::Differs { goal, claim, fault } => {
                let goal = &goals.goals[goal].name;
                explain::describe(kernel, &accepted.certificate, &fault, ["proved", "wanted"])
                    .prefixed(format!("claim {} is not what {name} states", quoted(goal)))
                    .about(goal)
                    .on_line(locate::line(certificate.text(), Place::Claim(claim)), None)
            }
        }
        .into())
    })
}
