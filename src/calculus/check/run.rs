//! Feeding a file to the kernel.

use super::{explain, locate, pipeline};
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason, Stage, shortened};
use crate::trusted::calculus::certificate::{self, Certificate, FORMAT, Undecodable};
use crate::trusted::calculus::kernel::{Kernel, Place, Proved, Rejection, Steps};
use crate::trusted::limits::Limits;

/// A certificate that the kernel has accepted. Its `steps` are left out if they were streamed.
pub struct Accepted<'c> {
    pub certificate: Certificate<'c>,
    pub kernel: Kernel,
    pub proved: Proved,
}

impl Accepted<'_> {
    /// What each claim proves, by its name.
    pub fn claims(
        &self,
    ) -> hashbrown::HashMap<String, crate::trusted::calculus::kernel::Judgement> {
        let names =
            self.certificate.claims.iter().map(|claim| {
                crate::trusted::calculus::syntax::normalised(&claim.name).into_owned()
            });
        names.zip(self.proved.claims.iter().copied()).collect()
    }
}

#[cfg(feature = "builder")]
impl Accepted<'_> {
    /// The position of the step with an id that the certificate cites.
    pub fn position(&self, id: &str) -> usize {
        self.proved
            .steps
            .position(id)
            .expect("the kernel found this step")
    }

    /// The positions of the steps that the step at this position cites.
    pub fn premises(&self, step: usize) -> Vec<usize> {
        self.certificate.steps[step]
            .by
            .outline()
            .1
            .into_iter()
            .map(|id| self.position(id))
            .collect()
    }
}

/// Checks a file under the limits, and hands what it proves to `then`, under the same meter.
///
/// Steps are checked as they are decoded, so that they are never in memory together. If the ring or
/// an abbreviation turns out to come after them, all that was done is void, a limit included.
pub fn check_file<'c, T>(
    input: &'c Input,
    limits: &Limits,
    then: impl Fn(Accepted<'c>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut is_settled = false;
    let streamed = input.metered(limits, || {
        let accepted = stream(input).transpose();
        is_settled = accepted.is_some();
        accepted.map(|accepted| then(accepted?)).transpose()
    });
    match streamed {
        Ok(Some(outcome)) => Ok(outcome),
        Err(error) if is_settled => Err(error),
        _ => input.metered(limits, || {
            match (certificate::stream(input.text(), |_, _| {}), streamed) {
                (Ok((_, true)), Err(limit)) => Err(limit),
                _ => then(verify(input, decode(input)?)?),
            }
        }),
    }
}

/// `None` if the steps came before something that they depend on, or if there are none.
fn stream(input: &Input) -> Result<Option<Accepted<'_>>, Diagnostic> {
    let mut kernel = Kernel::default();
    let mut progress = None;
    let mut refused = None;
    let mut stage = Stage::new("checking", input.text().len());
    let streamed = pipeline::stream(input.text(), |start, step, parsed| {
        // An id that has no escape is a part of the text, and so says how far the reading has come.
        step.id
            .as_ptr()
            .addr()
            .checked_sub(input.text().as_ptr().addr())
            .filter(|&offset| offset < input.text().len())
            .into_iter()
            .for_each(|offset| stage.reach(offset));
        let so_far: &mut Result<Steps, _> = progress.get_or_insert_with(|| kernel.begin(start));
        if let Ok(steps) = so_far
            && let Err(fault) = steps.check(&mut kernel, step, parsed)
        {
            *so_far = Err(Rejection {
                place: Place::Step(steps.conclusions.len()),
                fault,
            });
            refused = Some(step.clone());
        }
    });
    let (certificate, in_order) = streamed.map_err(|undecodable| unreadable(input, undecodable))?;
    let Some(progress) = progress.filter(|_| in_order) else {
        return Ok(None);
    };
    match progress.and_then(|steps| kernel.finish(&certificate, steps)) {
        Ok(proved) => Ok(Some(Accepted {
            certificate,
            kernel,
            proved,
        })),
        Err(rejection) => {
            Err(
                explain::rejection(&mut kernel, &certificate, refused.as_ref(), &rejection)
                    .on_line(locate::line(input.text(), rejection.place), None),
            )
        }
    }
}

pub fn decode(input: &Input) -> Result<Certificate<'_>, Diagnostic> {
    certificate::read(input.text()).map_err(|undecodable| unreadable(input, undecodable))
}

fn run<'c>(certificate: Certificate<'c>) -> Result<Accepted<'c>, (Place, Diagnostic)> {
    let mut kernel = Kernel::default();
    let mut stage = Stage::new("checking", certificate.steps.len());
    let checked = kernel.begin(&certificate).and_then(|mut steps| {
        let checked = pipeline::visit(&certificate.steps, |step, parsed| {
            stage.reach(steps.conclusions.len());
            steps.check(&mut kernel, step, parsed)
        });
        checked.map_err(|fault| Rejection {
            place: Place::Step(steps.conclusions.len()),
            fault,
        })?;
        kernel.finish(&certificate, steps)
    });
    match checked {
        Ok(proved) => Ok(Accepted {
            certificate,
            kernel,
            proved,
        }),
        Err(rejection) => {
            let step = if let Place::Step(index) = rejection.place {
                certificate.steps.get(index)
            } else {
                None
            };
            Err((
                rejection.place,
                explain::rejection(&mut kernel, &certificate, step, &rejection),
            ))
        }
    }
}

/// Runs the kernel on a certificate that was decoded from `input`.
pub fn verify<'c>(input: &Input, certificate: Certificate<'c>) -> Result<Accepted<'c>, Diagnostic> {
    run(certificate)
        .map_err(|(place, fault)| fault.on_line(locate::line(input.text(), place), None))
}

/// Runs the kernel on a certificate that lvec built.
#[cfg(feature = "builder")]
pub fn confirm(built: Certificate<'_>) -> Result<Accepted<'_>, Diagnostic> {
    // The kernel gets the allowance that it would have for the file, at the least.
    let abbreviations = built
        .types
        .iter()
        .chain(&built.terms)
        .map(|(_, text)| text.len());
    let steps = built
        .steps
        .iter()
        .map(|step| 50 + step.shows.as_ref().map_or(0, |shows| shows.len()));
    crate::trusted::limits::allow_for(abbreviations.chain(steps).sum());
    run(built).map_err(|(_, fault)| internal(&fault))
}

#[cfg(feature = "builder")]
pub fn internal(fault: &Diagnostic) -> Diagnostic {
    Diagnostic::invalid(
        Reason::Internal,
        "the kernel refused a derivation that lvec built, which is a bug in lvec",
    )
    .caused_by(fault)
}

fn unreadable(input: &Input, undecodable: Undecodable) -> Diagnostic {
    let (line, column, message) = match undecodable {
        Undecodable::UnknownFormat(format) => {
            let message = format!(
                "unknown format {}; this version of lvec reads only format {FORMAT}, written as a whole number",
                shortened(&format, 40)
            );
            return Diagnostic::unreadable(Reason::UnknownFormat, message);
        }
        _ if input.text().trim().is_empty() => {
            return Diagnostic::unreadable(Reason::Malformed, "the file is empty");
        }
        Undecodable::Malformed {
            line,
            column,
            message,
        } => (line, column, message),
    };
    let written = input
        .text()
        .lines()
        .nth(line.saturating_sub(1))
        .unwrap_or_default();
    let is_json = input.text().trim_start().starts_with('{');
    let hint = if input.content() != Content::Certificate {
        Some(
            "if this is a source file, a document or a circuit, `lvec derive FILE -o OUT` makes its certificate",
        )
    } else if !is_json && input.text().lines().any(|line| line.starts_with('{')) {
        Some("a certificate in JSON starts with `{`, and has no comments")
    } else {
        has_lone_backslash(written).then_some(explain::BACKSLASH)
    };
    Diagnostic::unreadable(
        Reason::Malformed,
        format!("not a certificate in {}", shortened(&message, 600)),
    )
    .hints_from(hint)
    .on_line(Some(line), Some(column))
}

/// Whether a line has a backslash that is hardly meant as an escape.
fn has_lone_backslash(line: &str) -> bool {
    let escapes = |rest: &str| {
        rest.starts_with('"') || (rest.starts_with('u') && !rest[1..].starts_with([' ', '.']))
    };
    line.split("\\\\")
        .any(|part| part.split('\\').skip(1).any(|rest| !escapes(rest)))
}
