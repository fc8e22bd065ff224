//! Exporting derivations.

use crate::builder::proof::{Encoding, write};
use crate::check::confirm;
use crate::diagnostic::{Error, Input};
use crate::export::{
    Audits, Document, Selection, bars, html, latex, rocq, source, subset, text, typst,
};
use crate::session::{Session, no_such_claim, picks};
use crate::trusted::certificate::Spelling;
use crate::trusted::limits::Limits;

/// What [`export`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Proof trees for a terminal.
    #[default]
    Text,
    /// A LaTeX document that uses `ebproof`.
    Latex,
    /// A Typst document.
    Typst,
    /// One interactive, self-contained page.
    Html,
    /// A certificate in RON.
    Ron,
    /// A certificate in JSON.
    Json,
    /// A source file with a `proof` for each typing and ordering.
    Lvec,
    /// A file for Rocq with a theorem for each claim.
    Rocq,
}

/// Settings for [`export`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// The format to write.
    pub format: Format,
    /// The one claim to keep, with only what it needs.
    pub claim: Option<String>,
    /// How many rules to show above each claim. Certificates are always whole.
    pub depth: Option<usize>,
    /// Leave `Equiv` steps out of the trees.
    pub hide_equiv: bool,
    /// For LaTeX and Typst: write a part to be included in another document. For Rocq: import the theory.
    pub fragment: bool,
    /// For LaTeX and Typst: show an audit as proof trees, in place of a chain of steps.
    pub trees: bool,
    /// For text: the columns available, 100 by default.
    pub width: Option<usize>,
    /// For text: use ASCII alone.
    pub ascii: bool,
    /// For text: use a terminal's colours.
    pub colour: bool,
}

/// Checks a certificate, or derives one from any other input, and shows what the kernel accepted.
///
/// ```
/// let tree = lvec::export(&lvec::Input::term(r"\x y. y x"), &Default::default())?;
/// assert!(tree.contains("→E"));
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn export(input: &Input, options: &ExportOptions) -> Result<String, Error> {
    Session::default().export(input, options)
}

impl Session<'_> {
    /// As [`export`](crate::export()).
    pub fn export(&self, input: &Input, options: &ExportOptions) -> Result<String, Error> {
        self.run(input, &options.limits, || {
            let wanted = options.claim.as_deref();
            let mut accepted =
                self.certificate(input, &options.with, wanted, None, Spelling::Explicit)?;
            let names = || accepted.certificate.claims.iter().map(|claim| &*claim.name);
            let claims: Vec<_> = names()
                .zip(0..)
                .filter(|(name, _)| picks(wanted, name))
                .map(|(_, index)| index)
                .collect();
            if claims.is_empty() {
                return Err(no_such_claim(wanted.unwrap_or_default(), names()).into());
            }
            if let Format::Ron | Format::Json | Format::Lvec | Format::Rocq = options.format {
                if wanted.is_some() {
                    accepted = confirm(subset::keep_claims(&accepted.certificate, &claims))?;
                }
                return Ok(match options.format {
                    Format::Lvec => source::write(&accepted)?,
                    Format::Rocq => rocq::write(&accepted, options.fragment),
                    Format::Ron => write(&accepted.certificate, Encoding::Ron),
                    _ => write(&accepted.certificate, Encoding::Json),
                });
            }
            let audits = match options.format {
                _ if options.depth.is_some() => Audits::Trees,
                Format::Latex | Format::Typst if !options.trees => Audits::Chains,
                Format::Html => Audits::Both,
                _ => Audits::Trees,
            };
            let mut document = |width| {
                let selection = Selection {
                    audits,
                    claims: claims.clone(),
                    depth: options.depth,
                    hide_equiv: options.hide_equiv,
                    width,
                };
                Document::new(&mut accepted, &selection)
            };
            match options.format {
                Format::Text => {
                    let style = text::Style {
                        width: options.width.unwrap_or(100).clamp(20, 10_000),
                        ascii: options.ascii,
                        colour: options.colour,
                    };
                    Ok(text::write(&document(style.width.clamp(60, 200)), &style))
                }
                Format::Latex => Ok(latex::write(
                    &document(latex::width(options.fragment)),
                    options.fragment,
                )),
                Format::Typst => Ok(typst::write(&document(typst::WIDTH), options.fragment)),
                Format::Html | Format::Ron | Format::Json | Format::Lvec | Format::Rocq => {
                    let title = std::path::Path::new(input.name())
                        .file_name()
                        .map_or(input.name().into(), |name| name.to_string_lossy());
                    Ok(html::write(
                        &document(html::WIDTH),
                        &title,
                        bars::of(&mut accepted),
                    ))
                }
            }
        })
    }
}
