//! A source in the builder, and what became of each of its statements.

use super::judged::{self, Derivations};
use crate::calculus::builder::proof::{Reader, Workspace};
use crate::calculus::source::{Declaration, Source, Subject};
use crate::diagnostic::{Diagnostic, Error, Reason, printable, shortened};
use crate::trusted::calculus::syntax::normalised;

use hashbrown::HashSet;

/// Whether `--claim` picks a claim of this name.
pub fn picks(wanted: Option<&str>, name: &str) -> bool {
    wanted.is_none_or(|wanted| normalised(wanted) == normalised(name))
}

/// The error for a request that picks no claim, or several where one is needed.
pub fn choose_among<'n>(problem: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    let names: Vec<_> = names.into_iter().map(printable).collect();
    Diagnostic::unreadable(
        Reason::NoSuchClaim,
        format!(
            "{problem}; choose one with --claim: {}",
            shortened(&names.join(", "), 400)
        ),
    )
}

pub fn no_such_claim<'n>(wanted: &str, names: impl IntoIterator<Item = &'n str>) -> Diagnostic {
    choose_among(
        &format!("there is no claim named `{}`", printable(wanted)),
        names,
    )
}

pub struct Loaded {
    pub space: Workspace,
    pub reader: Reader,
}

impl Loaded {
    pub fn new(
        Source {
            names,
            scalars,
            program,
        }: Source,
    ) -> Self {
        let mut space = Workspace::new(names, scalars);
        Self {
            reader: Reader::new(&mut space, program),
            space,
        }
    }

    /// The faults that fail every job: statements that were refused, and ill-formed abbreviations.
    fn faults(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reader.program.refusals().chain(
            self.reader
                .aliases
                .iter()
                .filter_map(|alias| alias.as_ref().err()),
        )
    }

    /// One error for those faults and some more, each once and in the order of the text.
    fn error<'d>(&'d self, more: impl Iterator<Item = &'d Diagnostic>) -> Option<Error> {
        let mut faults: Vec<_> = self.faults().chain(more).collect();
        let file = |fault: &Diagnostic| {
            self.reader
                .program
                .files
                .iter()
                .position(|file| Some(file.name()) == fault.file())
        };
        faults.sort_by_cached_key(|fault| (file(fault), fault.span().map(|span| span.start)));
        faults.dedup_by_key(|fault| (file(fault), fault.span(), fault.kind()));
        Error::joined(faults.into_iter().cloned().collect())
    }

    /// Enough for a job that needs no derivation.
    pub fn require_meaning(&self) -> Result<(), Error> {
        self.error(std::iter::empty()).map_or(Ok(()), Err)
    }

    pub fn error_of(&self, derivations: &Derivations) -> Option<Error> {
        self.error(self.ill_formed_assumptions().chain(derivations.faults()))
    }

    fn ill_formed_assumptions(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reader
            .assumptions
            .iter()
            .filter_map(|ty| ty.as_ref().err())
    }

    /// The faults of the statements that would claim nothing.
    pub fn faults_of_settings(&self) -> Vec<Diagnostic> {
        let program = &self.reader.program;
        let claims = HashSet::<usize>::from_iter(
            self.reader
                .program
                .refused_claims
                .iter()
                .map(|claim| claim.1),
        );
        let refused = program
            .statements
            .iter()
            .enumerate()
            .filter_map(|(index, (_, result))| match result {
                Declaration::Refused(fault) if !claims.contains(&index) => Some(fault),
                _ => None,
            });
        let aliases = self
            .reader
            .aliases
            .iter()
            .filter_map(|alias| alias.as_ref().err());
        refused
            .chain(&program.passed_over)
            .chain(aliases)
            .chain(self.ill_formed_assumptions())
            .cloned()
            .collect()
    }

    pub fn title(&self, subject: Subject) -> &str {
        self.reader.program.title(subject, &self.space.names)
    }

    pub fn claims(&self) -> impl Iterator<Item = Subject> {
        self.reader.program.claims()
    }

    /// The claims that `wanted` picks, at least one.
    pub fn picked(&self, wanted: Option<&str>) -> Result<Vec<Subject>, Error> {
        let picked: Vec<_> = self
            .claims()
            .filter(|&index| picks(wanted, self.title(index)))
            .collect();
        if !picked.is_empty() {
            return Ok(picked);
        }
        self.require_meaning()?;
        Err(match wanted.filter(|_| self.claims().next().is_some()) {
            Some(wanted) => {
                no_such_claim(wanted, self.claims().map(|index| self.title(index))).into()
            }
            None => Diagnostic::invalid(
                Reason::NoDefinitions,
                "there is no `let` or `mat` definition and no derivation, so nothing is claimed",
            )
            .into(),
        })
    }

    /// `picked` is in the order of the file.
    pub fn derive(&mut self, picked: &[Subject], is_strict: bool) -> Derivations {
        self.reader.prefer_names_of(&mut self.space, picked);
        judged::derive(&mut self.space, &self.reader, picked, is_strict)
    }
}
