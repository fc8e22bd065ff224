//! Exporting derivations.

use crate::calculus::builder::proof::{Encoding, write};
use crate::calculus::check::{Accepted, confirm};
use crate::diagnostic::{Content, Diagnostic, Error, Input};
use crate::export::{
    Audits, Confirmed, Document, Selection, bars, html, latex, rocq, source, strict, subset, text,
    typst,
};
use crate::session::{Rules, Session, no_such_claim, picks};
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::calculus::kernel::Judgement;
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
    /// As [`CheckOptions::rules`](crate::CheckOptions::rules).
    pub rules: Vec<Input>,
    /// As [`CheckOptions::system`](crate::CheckOptions::system).
    pub system: Option<String>,
    /// The format to write.
    pub format: Format,
    /// The one claim to keep, with only what it needs.
    pub claim: Option<String>,
    /// How many rules to show above each claim. Certificates are always whole.
    pub depth: Option<usize>,
    /// Leave `Equiv` steps out of the trees.
    pub hide_equiv: bool,
    /// Write typings as Figure 2 has them: whole contexts, one quantifier to a rule, and no hidden variable.
    pub strict: bool,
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

/// The positions of the claims that `wanted` picks, at least one.
fn picked(accepted: &Accepted, wanted: Option<&str>) -> Result<Vec<usize>, Diagnostic> {
    let names = || accepted.certificate.claims.iter().map(|claim| &*claim.name);
    let picked = names().zip(0..).filter(|(name, _)| picks(wanted, name));
    let claims: Vec<usize> = picked.map(|(_, index)| index).collect();
    match claims.is_empty() {
        true => Err(no_such_claim(wanted.unwrap_or_default(), names())),
        false => Ok(claims),
    }
}

/// The formats that hold a whole certificate.
fn certified(mut accepted: Accepted, options: &ExportOptions) -> Result<String, Error> {
    let claims = picked(&accepted, options.claim.as_deref())?;
    if options.claim.is_some() {
        accepted = confirm(subset::keep_claims(&accepted.certificate, &claims))?;
    }
    Ok(match options.format {
        Format::Lvec => source::write(&accepted)?,
        Format::Rocq => rocq::write(&accepted, options.fragment),
        Format::Ron => write(&accepted.certificate, Encoding::Ron),
        _ => write(&accepted.certificate, Encoding::Json),
    })
}

impl ExportOptions {
    /// A source takes no shortcut anyway, and a chain of steps has none to take.
    fn without_shortcuts<'c>(
        &self,
        mut accepted: Accepted<'c>,
    ) -> Result<Accepted<'c>, Diagnostic> {
        if !self.strict || self.format == Format::Lvec {
            return Ok(accepted);
        }
        let claims = picked(&accepted, self.claim.as_deref())?;
        let is_audit =
            |&claim: &usize| matches!(accepted.proved.claims[claim], Judgement::Audit(_));
        if self.audits() == Audits::Chains && claims.iter().all(is_audit) {
            return Ok(accepted);
        }
        strict::to_the_letter(&mut accepted, &claims)
    }

    fn audits(&self) -> Audits {
        match self.format {
            _ if self.depth.is_some() => Audits::Trees,
            Format::Latex | Format::Typst if !self.trees => Audits::Chains,
            Format::Html => Audits::Both,
            _ => Audits::Trees,
        }
    }

    fn style(&self) -> text::Style {
        text::Style {
            width: self.width.unwrap_or(100).clamp(20, 10_000),
            ascii: self.ascii,
            colour: self.colour,
        }
    }

    fn document(&self, accepted: &mut Accepted) -> Result<Document, Diagnostic> {
        let selection = Selection {
            audits: self.audits(),
            claims: picked(accepted, self.claim.as_deref())?,
            depth: self.depth,
            hide_equiv: self.hide_equiv,
            width: match self.format {
                Format::Text => self.style().width.clamp(60, 200),
                Format::Latex => latex::width(self.fragment),
                Format::Typst => typst::WIDTH,
                _ => html::WIDTH,
            },
        };
        Ok(Document::new(accepted, &selection))
    }

    fn drawn(&self, document: &Document, input: &Input, accepted: Option<&mut Accepted>) -> String {
        match self.format {
            Format::Text => text::write(document, &self.style()),
            Format::Latex => latex::write(document, self.fragment),
            Format::Typst => typst::write(document, self.fragment),
            _ => {
                let file = std::path::Path::new(input.name()).file_name();
                let title = file.map_or(input.name().into(), |name| name.to_string_lossy());
                html::write(document, &title, accepted.and_then(bars::of))
            }
        }
    }
}

impl Session<'_> {
    /// As [`export`](crate::export()).
    pub fn export(&self, input: &Input, options: &ExportOptions) -> Result<String, Error> {
        let wanted = options.claim.as_deref();
        let certificate = || -> Result<_, Error> {
            let accepted =
                self.certificate(input, &options.with, wanted, None, Spelling::Explicit)?;
            Ok(options.without_shortcuts(accepted)?)
        };
        self.run(input, &options.limits, || match options.format {
            Format::Ron | Format::Json | Format::Lvec | Format::Rocq => {
                certified(certificate()?, options)
            }
            _ if input.content() == Content::Latex => self.export_trees(input, options),
            _ => {
                let mut accepted = certificate()?;
                let document = options.document(&mut accepted)?;
                Ok(options.drawn(&document, input, Some(&mut accepted)))
            }
        })
    }

    /// The trees of a document, those of our calculus first.
    fn export_trees(&self, input: &Input, options: &ExportOptions) -> Result<String, Error> {
        let rules = Rules {
            files: &options.rules,
            system: options.system.as_deref(),
            is_strict: false,
        };
        let mut loaded = self.load(input, &options.with)?;
        let picked = loaded.picked(options.claim.as_deref())?;
        let (derivations, others) = self.derive_with(&mut loaded, &picked, rules)?;
        let has_ours = !derivations.outcomes.is_empty();
        let mut accepted = has_ours
            .then(|| {
                options.without_shortcuts(loaded.certify_all(&derivations, Spelling::Explicit)?)
            })
            .transpose()?;
        let document = accepted.as_mut().map(|accepted| options.document(accepted));
        let mut document = document.transpose()?.unwrap_or_default();
        let confirmed = picked.iter().filter_map(|&subject| {
            let name = loaded.title(subject);
            others
                .of(subject)
                .map(|finding| Confirmed { name, finding })
        });
        document.add_trees(&others.formulas, &Vec::from_iter(confirmed), options.depth);
        Ok(options.drawn(&document, input, accepted.as_mut()))
    }
}
