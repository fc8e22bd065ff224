//! Checking the derivations of a source file or a LaTeX document, each as it is written.

use super::built::{WIDTH, with_legend};
use super::check::AgainstOptions;
use crate::builder::judge::Outcome;
use crate::diagnostic::{
    Diagnostic, Error, Input, Reason, Status, Verdict, counted, file_name, title, to_json,
};
use crate::session::{Derivations, Loaded, Presenter, Session, no_such_claim, picks, status_of};
use crate::source::{Declaration, Site, Subject};

use crate::trusted::limits::Limits;
use serde::Serialize;
use std::fmt;

/// Settings for [`check_derivations`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// Make each shortcut a fault.
    pub strict: bool,
    /// The one derivation to check, by its name.
    pub claim: Option<String>,
    /// The one derivation to check, by a line that it covers.
    pub line: Option<usize>,
    /// Sources or circuits whose statements the derivations must prove too, if all of them are valid.
    pub against: Vec<Input>,
}

/// What became of one tree, reduction or definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// Its name, or `line` and the number of its first line.
    pub name: String,
    /// The name of the input that holds it, which a document may have included.
    pub file: String,
    /// Its first line, counting from 1.
    pub line: usize,
    /// Whether the kernel accepted it, and if not, why.
    pub status: Status,
    /// Its root as lvec read it, if it could be read.
    pub shows: Option<String>,
    /// One for each line that is at fault, in the order of the text.
    pub faults: Vec<Diagnostic>,
    /// The shortcuts that it takes, and what lvec took its names to mean.
    pub notes: Vec<Diagnostic>,
}

/// The outcome of [`check_derivations`]. Displaying it gives the report of `lvec check`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judged {
    /// The name of the input.
    pub file: String,
    /// In the order of the file.
    pub derivations: Vec<Derivation>,
    /// How many trees a comment said to skip.
    pub skipped: usize,
    /// The faults of statements that claim nothing, such as abbreviations.
    pub faults: Vec<Diagnostic>,
    /// The ring and the symbols, unless they are plain `C`.
    setting: Option<String>,
}

/// Checks each `proof`, `reduction`, `let` and `mat` of a source file, or each tree of a LaTeX document.
///
/// A derivation that is not valid is part of the outcome. It is an error that there is none, or that a limit is reached.
///
/// ```
/// let tree = r"\begin{prooftree} \hypo{x : A \vdash x : A} \infer1{\vdash \lambda x. x : A \to B} \end{prooftree}";
/// let judged = lvec::check_derivations(&lvec::Input::new("a.tex", tree), &Default::default())?;
/// assert_eq!(judged.derivations[0].status, lvec::Status::Wrong);
/// assert_eq!(judged.derivations[0].faults[0].reason(), "wrong-type");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn check_derivations(input: &Input, options: &CheckOptions) -> Result<Judged, Error> {
    Session::default().check_derivations(input, options)
}

/// A claim of the file, or a statement that would have been one.
enum Entry {
    Read(Subject),
    Refused(Diagnostic),
}

fn entries(
    loaded: &Loaded,
    input: &Input,
    options: &CheckOptions,
) -> Result<Vec<(String, Site, Entry)>, Diagnostic> {
    let program = &loaded.reader.program;
    let names = &loaded.space.names;
    let refused: hashbrown::HashMap<_, _> = program
        .refused_claims
        .iter()
        .map(|(name, index)| (*index, name))
        .collect();
    let mut entries = Vec::new();
    for (index, (site, result)) in program.statements.iter().enumerate() {
        entries.extend(match (result, refused.get(&index)) {
            (Declaration::Refused(fault), Some(&name)) => {
                Some((name.clone(), *site, Entry::Refused(fault.clone())))
            }
            _ => program.claim(result).map(|subject| {
                (
                    program.title(subject, names).to_owned(),
                    *site,
                    Entry::Read(subject),
                )
            }),
        });
    }
    if entries.is_empty() {
        let hint = match (input.content(), program.skipped) {
            (crate::diagnostic::Content::Latex, 0) => {
                "lvec reads the trees of bussproofs, ebproof, proof.sty, mathpartir and prooftree, outside comments and verbatim text"
            }
            (_, 0) => "a source file claims something with `proof`, `reduction`, `let` or `mat`",
            _ => "every tree is skipped",
        };
        return Err(Diagnostic::unreadable(
            Reason::NoDerivations,
            "there is no derivation here, so nothing was checked",
        )
        .hint(hint));
    }
    if let Some(wanted) = options
        .claim
        .as_deref()
        .filter(|wanted| !entries.iter().any(|(name, ..)| picks(Some(wanted), name)))
    {
        return Err(no_such_claim(
            wanted,
            entries.iter().map(|(name, ..)| &**name),
        ));
    }
    let covers = |site: &Site, line: usize| {
        let [first, last] = [site.span.start, site.span.end.max(site.span.start + 1) - 1]
            .map(|offset| program.files[site.file].line_at(offset).0);
        Some(site.file) == program.main && (first..=last).contains(&line)
    };
    entries.retain(|(name, site, _)| {
        picks(options.claim.as_deref(), name) && options.line.is_none_or(|line| covers(site, line))
    });
    match options.line.filter(|_| entries.is_empty()) {
        Some(line) => Err(Diagnostic::unreadable(
            Reason::NoSuchClaim,
            format!("no derivation covers line {line}"),
        )),
        None => Ok(entries),
    }
}

impl Session<'_> {
    /// As [`check_derivations`](crate::check_derivations).
    pub fn check_derivations(
        &self,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<Judged, Error> {
        self.run(input, &options.limits, || {
            Ok(self
                .judge(&mut self.load(input, &options.with)?, input, options)?
                .0)
        })
    }

    pub(super) fn judge(
        &self,
        loaded: &mut Loaded,
        input: &Input,
        options: &CheckOptions,
    ) -> Result<(Judged, Derivations), Error> {
        let entries = entries(loaded, input, options)
            .map_err(|fault| loaded.require_meaning().err().unwrap_or(fault.into()))?;
        let picked: Vec<_> = entries
            .iter()
            .filter_map(|(.., entry)| {
                if let Entry::Read(subject) = entry {
                    Some(*subject)
                } else {
                    None
                }
            })
            .collect();
        let mut derivations = self.derivations(loaded, &picked, options.strict);
        let has_claims = derivations.claims().next().is_some();
        let accepted = has_claims
            .then(|| loaded.certify_each(&mut derivations, options.strict))
            .transpose()?;

        let faults = loaded.faults_of_settings();
        let Loaded { space, reader } = loaded;
        let setting = crate::notation::scalars::setting(space.types.scalars());
        let program = &reader.program;
        let mut presenter = Presenter::new(space, reader, WIDTH);
        let mut outcomes = derivations.outcomes.iter().cloned();
        let derivation = |(name, site, entry): (String, Site, Entry)| {
            let (
                shows,
                Outcome {
                    status,
                    faults,
                    notes,
                    ..
                },
            ) = match entry {
                Entry::Read(subject) => {
                    let (_, outcome) = outcomes
                        .next()
                        .expect("each one that was picked has an outcome");
                    (
                        presenter
                            .statement(subject, &outcome)
                            .map(|shows| with_legend(&shows, &mut presenter.printer)),
                        outcome,
                    )
                }
                Entry::Refused(fault) => {
                    let mut outcome = Outcome::default();
                    outcome.fault(status_of(&fault), fault);
                    (None, outcome)
                }
            };
            let file = &program.files[site.file];
            Derivation {
                name,
                file: file.name().to_owned(),
                line: file.line_at(site.span.start).0,
                status,
                shows,
                faults,
                notes,
            }
        };
        let judged = Judged {
            file: input.name().to_owned(),
            derivations: entries.into_iter().map(derivation).collect(),
            skipped: program.skipped,
            faults,
            setting,
        };
        if !options.against.is_empty() && judged.verdict().is_none() {
            let mut accepted = accepted.ok_or_else(|| {
                Diagnostic::invalid(Reason::NoSuchClaim, "nothing is claimed here")
            })?;
            let against = AgainstOptions {
                limits: options.limits,
                with: options.with.clone(),
                ..Default::default()
            };
            let wanted = self
                .wanted(&options.against, &against)
                .map_err(|error| error.map(&Diagnostic::elsewhere))?;
            wanted.is_proved(&mut accepted, None, &against)?;
        }
        Ok((judged, derivations))
    }
}

impl Judged {
    /// The gravest failure, or `None` if all is valid.
    pub fn verdict(&self) -> Option<Verdict> {
        let statuses = self
            .derivations
            .iter()
            .map(|derivation| derivation.status)
            .chain(self.faults.iter().map(status_of));
        statuses.max().and_then(Status::verdict)
    }

    fn word(&self) -> String {
        self.verdict()
            .map_or("valid".to_owned(), |verdict| verdict.to_string())
    }

    /// The line that `lvec check --json` prints.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Fault<'j> {
            #[serde(skip_serializing_if = "Option::is_none")]
            file: Option<&'j str>,
            line: Option<usize>,
            column: Option<usize>,
            reason: &'j str,
            message: String,
        }
        #[derive(Serialize)]
        struct One<'j> {
            name: &'j str,
            #[serde(skip_serializing_if = "Option::is_none")]
            file: Option<&'j str>,
            line: usize,
            status: String,
            shows: Option<&'j str>,
            faults: Vec<Fault<'j>>,
            notes: Vec<Fault<'j>>,
        }
        #[derive(Serialize)]
        struct All<'j> {
            file: &'j str,
            verdict: String,
            derivations: Vec<One<'j>>,
            skipped: usize,
            faults: Vec<Fault<'j>>,
        }
        fn listed<'j>(faults: &'j [Diagnostic], own: &str) -> Vec<Fault<'j>> {
            let fault = |it: &'j Diagnostic| Fault {
                file: it.file().filter(|&file| file != own),
                line: it.line(),
                column: it.column(),
                reason: it.reason(),
                message: it.message(),
            };
            faults.iter().map(fault).collect()
        }
        let derivations = self.derivations.iter().map(|it| One {
            name: &it.name,
            file: Some(&*it.file).filter(|&file| file != self.file),
            line: it.line,
            status: it.status.to_string(),
            shows: it.shows.as_deref(),
            faults: listed(&it.faults, &self.file),
            notes: listed(&it.notes, &self.file),
        });
        to_json(&All {
            file: &self.file,
            verdict: self.word(),
            derivations: derivations.collect(),
            skipped: self.skipped,
            faults: listed(&self.faults, &self.file),
        })
    }
}

impl fmt::Display for Judged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_NOTES: usize = 8;
        self.faults
            .iter()
            .try_for_each(|fault| writeln!(f, "{fault}\n"))?;
        for Derivation {
            name,
            status,
            shows,
            faults,
            notes,
            ..
        } in &self.derivations
        {
            writeln!(
                f,
                "{}: {status}{}",
                title(name),
                shows
                    .as_ref()
                    .map_or(String::new(), |shows| format!(": {shows}"))
            )?;
            let shown = if f.alternate() {
                notes.len()
            } else {
                MOST_NOTES
            };
            for note in notes.iter().take(shown) {
                writeln!(
                    f,
                    "  note, line {}: {}",
                    note.line().unwrap_or_default(),
                    note.message()
                )?;
            }
            if notes.len() > shown {
                writeln!(
                    f,
                    "  and {}, which --full shows",
                    counted(notes.len() - shown, "more note")
                )?;
            }
            faults
                .iter()
                .try_for_each(|fault| writeln!(f, "{fault}\n"))?;
        }
        self.setting
            .iter()
            .try_for_each(|setting| writeln!(f, "{}", crate::diagnostic::printable(setting)))?;
        let count = |status| {
            self.derivations
                .iter()
                .filter(|derivation| derivation.status == status)
                .count()
        };
        let counts = [Status::Valid, Status::Wrong, Status::Open, Status::Unread]
            .map(|status| (count(status), status.to_string()));
        let counts: Vec<_> = counts
            .into_iter()
            .chain([(self.skipped, "skipped".to_owned())])
            .filter(|&(count, _)| count > 0)
            .map(|(count, word)| format!("{count} {word}"))
            .collect();
        writeln!(
            f,
            "{}: {}: {}",
            file_name(&self.file),
            self.word(),
            counts.join(", ")
        )
    }
}
