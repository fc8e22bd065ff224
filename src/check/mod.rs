//! Checking a file: decoding it, running the kernel, and putting the outcome into words.

mod explain;
mod goals;
pub mod report;
pub mod view;

pub use report::{Checked, Claim, Definition};

use crate::diagnostic::{Content, Error, Input, Verdict, shortened};
use crate::trusted::certificate::{self, Certificate, FORMAT, Undecodable};
use crate::trusted::kernel::{Kernel, Place, Proved, Rejection, Steps, Unmet};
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
    certificate.metered(limits, || {
        let (decoded, kernel, proved) = decode_and_verify(certificate)?;
        Ok(Checked::new(certificate, &kernel, &decoded, &proved))
    })
}

/// Checks a certificate, and that it proves each definition of a source file or is about a circuit.
///
/// The ring and the terms must be the same, as must the declared types, and the claims may assume
/// only what the source does.
pub fn check_against(certificate: &Input, source: &Input, limits: &Limits) -> Result<Checked, Error> {
    let goals = source.metered(limits, || goals::goals(source))?;
    certificate.metered(limits, || {
        let (decoded, mut kernel, proved) = decode_and_verify(certificate)?;
        crate::trusted::limits::allow_for(goals.terms.iter().map(|(_, text)| text.len()).sum());
        let Err(unmet) = kernel.meets(&decoded, &proved, &goals) else {
            return Ok(Checked::new(certificate, &kernel, &decoded, &proved));
        };
        let (name, invalid) =
            (source.name(), |reason, message: String| Error::new(Verdict::Invalid, reason, message));
        Err(match unmet {
            Unmet::OtherRing => {
                let ring = kernel.types.scalars.ring();
                invalid(
                    "other-ring",
                    format!("the certificate is over the ring {ring}, and {name} over {}", goals.ring),
                )
                .about("ring")
            }
            Unmet::NoGoals => {
                Error::unreadable("no-definitions", "there is no definition to compare the certificate with")
                    .in_file(name)
            }
            Unmet::Unreadable(fault) => Error::unreadable(
                explain::reason(&fault),
                explain::describe(&mut kernel, &decoded, &fault, ["proved", "wanted"]),
            )
            .in_file(name),
            Unmet::NoClaim { goal } => {
                let goal = &goals.goals[goal].name;
                invalid(
                    "no-such-claim",
                    format!("no claim is named {}, which {name} defines", explain::quoted(goal)),
                )
                .about(goal)
            }
            Unmet::Differs { goal, claim, fault } => {
                let (goal, words) = (
                    &goals.goals[goal].name,
                    explain::describe(&mut kernel, &decoded, &fault, ["proved", "wanted"]),
                );
                invalid(
                    explain::reason(&fault),
                    format!("claim {} is not what {name} states: {words}", explain::quoted(goal)),
                )
                .about(goal)
                .on_line(explain::line(certificate, &decoded.claims[claim].name), None)
            }
        })
    })
}

/// Checks each step as it is decoded, so that the steps are never in memory together.
fn decode_and_verify(input: &Input) -> Result<(Certificate<'_>, Kernel, Proved<'_>), Error> {
    let (mut kernel, mut progress, mut refused) = (Kernel::default(), None, None);
    let streamed = certificate::stream(&input.text, |start, step| {
        let so_far: &mut Result<Steps, _> = progress.get_or_insert_with(|| kernel.begin(start));
        if let Ok(steps) = so_far
            && let Err(fault) = steps.check(&mut kernel, &step)
        {
            *so_far = Err(Rejection { place: Place::Step(0), fault });
            refused = Some(step);
        }
    });
    let (mut certificate, in_order) = streamed.map_err(|undecodable| unreadable(input, undecodable))?;
    let Some(progress) = progress.filter(|_| in_order) else {
        // The steps came before something that they depend on, so start again with all in hand.
        let certificate = decode(input)?;
        return verify(input, &certificate).map(|(kernel, proved)| (certificate, kernel, proved));
    };
    certificate.steps.extend(refused);
    match progress.and_then(|steps| kernel.finish(&certificate, steps)) {
        Ok(proved) => Ok((certificate, kernel, proved)),
        Err(rejection) => Err(explain::rejection(&mut kernel, input, &certificate, &rejection)),
    }
}

pub(crate) fn decode(input: &Input) -> Result<Certificate<'_>, Error> {
    certificate::read(&input.text).map_err(|undecodable| unreadable(input, undecodable))
}

fn unreadable(input: &Input, undecodable: Undecodable) -> Error {
    match undecodable {
        Undecodable::UnknownFormat(format) => {
            let message = format!(
                "unknown format {}; this version of lvec reads only format {FORMAT}, written as a whole number",
                shortened(&format, 40)
            );
            Error::unreadable("unknown-format", message)
        }
        Undecodable::Malformed { .. } if input.text.trim().is_empty() => {
            Error::unreadable("malformed", "the file is empty")
        }
        Undecodable::Malformed { line, column, message } => {
            let hint = match input.content() {
                Content::Certificate
                    if message.starts_with("RON") && input.text.lines().any(|line| line.starts_with('{')) =>
                {
                    "\n  hint: a certificate in JSON starts with `{`, and has no comments"
                }
                Content::Certificate => "",
                _ => {
                    "\n  hint: if this is a source file or a circuit, `lvec derive FILE -o OUT` makes its certificate"
                }
            };
            Error::unreadable("malformed", format!("not a certificate in {}{hint}", shortened(&message, 600)))
                .on_line(Some(line), Some(column))
        }
    }
}

/// Runs the kernel. `input` is what the certificate was decoded or built from.
pub(crate) fn verify<'c>(
    input: &Input,
    certificate: &Certificate<'c>,
) -> Result<(Kernel, Proved<'c>), Error> {
    let mut kernel = Kernel::default();
    match kernel.check(certificate) {
        Ok(proved) => Ok((kernel, proved)),
        Err(rejection) => Err(explain::rejection(&mut kernel, input, certificate, &rejection)),
    }
}
