//! Exporting derivations.

use super::derive::{DeriveOptions, derive_picked_claims};
use super::typings::{no_such_claim, picks};
use crate::check;
use crate::check::confirm;
use crate::diagnostic::{Content, Error, Input};
use crate::export::{Document, Selection, html, latex, subset, text, typst};
use crate::proof::Encoding;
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
    /// For LaTeX and Typst: write a part to be included in another document.
    pub fragment: bool,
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
    input.metered(&options.limits, || {
        let (wanted, is_foreign) = (options.claim.as_deref(), input.content() == Content::Certificate);
        let certificate = match is_foreign {
            true => check::decode(input)?,
            false => {
                derive_picked_claims(
                    input,
                    &DeriveOptions { with: options.with.clone(), ..Default::default() },
                    wanted,
                )?
                .certificate
                .0
            }
        };
        let mut accepted = if is_foreign { check::verify(input, certificate) } else { confirm(certificate) }?;
        let certificate = &accepted.certificate.clone();
        let claims: Vec<_> = (0..certificate.claims.len())
            .filter(|&index| picks(wanted, &certificate.claims[index].name))
            .collect();
        if claims.is_empty() {
            return Err(no_such_claim(
                wanted.unwrap_or_default(),
                certificate.claims.iter().map(|claim| &*claim.name),
            )
            .into());
        }
        let encode = |encoding| {
            let part = wanted.map(|_| subset::keep_claims(&certificate, &claims));
            part.iter().try_for_each(|part| confirm(part.clone()).map(drop))?;
            Ok(crate::proof::write(part.as_ref().unwrap_or(&certificate), encoding))
        };
        let mut document = |width| {
            let selection = Selection {
                claims: claims.clone(),
                depth: options.depth,
                hide_equiv: options.hide_equiv,
                width,
            };
            Document::new(&mut accepted, &selection)
        };
        match options.format {
            Format::Ron => encode(Encoding::Ron),
            Format::Json => encode(Encoding::Json),
            Format::Text => {
                let style = text::Style {
                    width: options.width.unwrap_or(100).clamp(20, 10_000),
                    ascii: options.ascii,
                    colour: options.colour,
                };
                Ok(text::write(&document(style.width.clamp(60, 200)), &style))
            }
            Format::Latex => Ok(latex::write(&document(latex::width(options.fragment)), options.fragment)),
            Format::Typst => Ok(typst::write(&document(typst::WIDTH), options.fragment)),
            Format::Html => {
                let title = std::path::Path::new(input.name())
                    .file_name()
                    .map_or(input.name().into(), |name| name.to_string_lossy());
                Ok(html::write(&document(html::WIDTH), &title))
            }
        }
    })
}
