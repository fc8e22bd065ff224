//! A source in the builder, and what became of each of its statements.

use crate::check::{self, Accepted, Transcript};
use crate::diagnostic::{Diagnostic, Error, printable, shortened};
use crate::elaborate::Inference;
use crate::proof::{Claim, Reader, Workspace, emit};
use crate::source::Source;
use crate::trusted::certificate::Spelling;
use crate::trusted::syntax::normalised;

/// Whether `--claim` picks a claim of this name.
pub fn picks(wanted: Option<&str>, name: &str) -> bool {
    wanted.is_none_or(|wanted| normalised(wanted) == normalised(name))
}

/// The error for a request that picks no claim, or several where one is needed.
pub fn choose_among<'n>(problem: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    let names: Vec<_> = names.into_iter().map(printable).collect();
    Diagnostic::unreadable(
        "no-such-claim",
        format!("{problem}; choose one with --claim: {}", shortened(&names.join(", "), 400)),
    )
}

pub fn no_such_claim<'n>(wanted: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    choose_among(&format!("there is no claim named `{}`", printable(wanted)), names)
}

pub struct Loaded {
    pub space: Workspace,
    pub reader: Reader,
}

/// What inference made of the definitions that were picked, and of those before them.
#[derive(Default)]
pub struct Derivations {
    /// The picked definitions that have a derivation: their indices, and their claims.
    pub indices: Vec<usize>,
    pub claims: Vec<Claim>,
    /// The definitions that have none, if a picked one is among them.
    pub failures: Vec<(usize, Diagnostic)>,
    pub warnings: Vec<Diagnostic>,
}

impl Loaded {
    pub fn new(Source { names, scalars, program }: Source) -> Self {
        let mut space = Workspace::new(names, scalars);
        Self { reader: Reader::new(&mut space, program), space }
    }

    /// The faults that fail every job: statements that were refused, and ill-formed abbreviations.
    fn faults(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reader
            .program
            .refusals()
            .chain(self.reader.aliases.iter().filter_map(|alias| alias.as_ref().err()))
    }

    /// One error for those faults and some more, each once and in the order of the text.
    fn error<'d>(&'d self, more: impl Iterator<Item = &'d Diagnostic>) -> Option<Error> {
        let mut faults: Vec<_> = self.faults().chain(more).collect();
        let file = |fault: &Diagnostic| {
            self.reader.program.files.iter().position(|file| Some(file.name()) == fault.file())
        };
        faults.sort_by_cached_key(|fault| (file(fault), fault.span().map(|span| span.start)));
        faults.dedup_by_key(|fault| (file(fault), fault.span(), fault.reason()));
        Error::joined(faults.into_iter().cloned().collect())
    }

    /// Enough for a job that needs no derivation.
    pub fn require_meaning(&self) -> Result<(), Error> {
        self.error(std::iter::empty()).map_or(Ok(()), Err)
    }

    pub fn error_of(&self, derivations: &Derivations) -> Option<Error> {
        let assumptions = self.reader.assumptions.iter().filter_map(|ty| ty.as_ref().err());
        self.error(assumptions.chain(derivations.failures.iter().map(|(_, fault)| fault)))
    }

    pub fn title(&self, definition: usize) -> &str {
        self.reader.program.definitions[definition].title(&self.space.names)
    }

    pub fn claims(&self) -> impl Iterator<Item = usize> {
        (0..self.reader.program.definitions.len())
            .filter(|&index| self.reader.program.definitions[index].is_claim)
    }

    /// The definitions that are claims and that `wanted` picks, at least one.
    pub fn picked(&self, wanted: Option<&str>) -> Result<Vec<usize>, Error> {
        let picked: Vec<_> = self.claims().filter(|&index| picks(wanted, self.title(index))).collect();
        if !picked.is_empty() {
            return Ok(picked);
        }
        self.require_meaning()?;
        Err(match wanted.filter(|_| self.claims().next().is_some()) {
            Some(wanted) => no_such_claim(wanted, self.claims().map(|index| self.title(index))).into(),
            None => Diagnostic::invalid(
                "no-definitions",
                "there is no `let` or `mat` definition, so nothing is claimed",
            )
            .into(),
        })
    }

    /// `picked` is in increasing order.
    pub fn derive(&mut self, picked: &[usize]) -> Derivations {
        let mut inference = Inference::new(&mut self.space, &self.reader);
        let failures = inference.derive_all(picked.last().map_or(0, |last| last + 1));
        let Inference { derived, warnings, .. } = inference;
        let claim = |&index: &usize| {
            Some((index, Claim { name: self.title(index).to_owned(), proof: derived[index]?, context: None }))
        };
        let (indices, claims): (Vec<_>, _) = picked.iter().filter_map(claim).unzip();
        Derivations {
            failures: if indices.len() < picked.len() { failures } else { Vec::new() },
            indices,
            claims,
            warnings,
        }
    }

    /// Has the kernel check some claims, and that they are about the definitions with these indices.
    pub fn certify(
        &mut self,
        indices: &[usize],
        claims: &[Claim],
        spelling: Spelling,
    ) -> Result<Accepted<'static>, Diagnostic> {
        let mut accepted = check::confirm(emit(&mut self.space, claims, spelling))?;
        let mut transcript = self.transcript(&mut accepted.kernel);
        for (&index, &claim) in indices.iter().zip(&accepted.proved.claims) {
            let goal = transcript.goal(index)?;
            transcript.kernel.meets(claim, &goal).map_err(|fault| {
                check::internal(&check::describe(
                    transcript.kernel,
                    &accepted.certificate,
                    &fault,
                    ["proved", "wanted"],
                ))
            })?;
        }
        Ok(accepted)
    }

    pub fn transcript<'t>(&'t self, kernel: &'t mut crate::trusted::kernel::Kernel) -> Transcript<'t> {
        Transcript::new(kernel, &self.reader.program, &self.space.names, self.space.types.scalars())
    }
}
