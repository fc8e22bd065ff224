//! Gathering source files: each once, after those that it imports, and all over one ring.

use super::provider::{Provided, Provider};
use super::roles::Readings;
use crate::calculus::source::{self, Annotated, Resolver, Statement, Tokens};
use crate::diagnostic::{Content, Diagnostic, Input, Reason};
use crate::tex::project::{self, Extent, FileSystem};
use crate::trusted::calculus::scalar::{Ring, Scalars};
use crate::trusted::calculus::syntax::normalised;
use crate::trusted::limits::{self, descend};
use crate::trusted::names::Names;
use hashbrown::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

enum Text {
    Source(Tokens),
    Latex(Rc<Annotated>),
}

struct File {
    input: Input,
    text: Text,
    identity: Option<PathBuf>,
}

struct Gathering<'p> {
    provider: &'p dyn Provider,
    files: Vec<File>,
    ring: Option<Ring>,
    seen: HashSet<PathBuf>,
    /// The files whose imports are being gathered, outermost first.
    open: Vec<PathBuf>,
}

/// Reads `libraries`, then `main`, whose definitions are the claims. A lone term is one claim. It
/// sees the prelude, as do the expressions that are read afterwards where there is no `main`.
pub fn resolve(
    provider: &dyn Provider,
    extent: &Extent,
    main: Option<&Input>,
    libraries: &[Input],
) -> Result<Resolver, Diagnostic> {
    let (term, source) = main.map_or((None, None), |main| {
        if main.content() == Content::Term {
            (Some(main), None)
        } else {
            (None, Some(main))
        }
    });
    let mut gathering = Gathering {
        provider,
        files: Vec::new(),
        ring: None,
        seen: HashSet::new(),
        open: Vec::new(),
    };
    let libraries = libraries.iter().map(|library| (library, &Extent::Alone));
    for (input, extent) in libraries.chain(source.map(|source| (source, extent))) {
        if !matches!(input.content(), Content::Source | Content::Latex) {
            let message =
                "expected a source file with definitions, and this is a certificate or a circuit";
            return Err(Diagnostic::unreadable(Reason::NotASource, message).in_file(input.name()));
        }
        gathering.add(input, extent)?;
    }
    // The main file comes last, unless a library has imported it already.
    let claimed = source.and_then(|main| {
        let identity = gathering.identity(main);
        gathering
            .files
            .iter()
            .rposition(|file| file.identity == identity)
    });
    let readings = match claimed.map(|index| &gathering.files[index].text) {
        Some(Text::Latex(document)) => Readings::settle(document, &|readings| {
            gathering.resolver(claimed, readings).finish()
        }),
        _ => Readings::default(),
    };
    let mut resolver = gathering.resolver(claimed, &readings);
    if source.is_none() {
        resolver.prelude();
    }
    term.inspect(|term| resolver.lone_term(term));
    Ok(resolver)
}

impl Gathering<'_> {
    /// `readings` are those of the claimed file, if that is a document.
    fn resolver(&self, claimed: Option<usize>, readings: &Readings) -> Resolver {
        let scalars = Scalars::new(self.ring.clone().unwrap_or_default());
        let mut resolver = Resolver::new(Names::default(), scalars);
        for (index, File { input, text, .. }) in self.files.iter().enumerate() {
            let is_main = claimed == Some(index);
            match text {
                Text::Source(tokens) => resolver.file(input, tokens, is_main),
                Text::Latex(document) if is_main => {
                    resolver.document(document, &readings.trees, &readings.rules, true)
                }
                Text::Latex(document) => {
                    resolver.document(document, &Readings::plain(document).trees, &[], false)
                }
            }
        }
        resolver
    }

    fn identity(&self, input: &Input) -> Option<PathBuf> {
        input.path().and_then(|path| self.provider.identify(path))
    }

    fn add(&mut self, input: &Input, extent: &Extent) -> Result<(), Diagnostic> {
        let identity = self.identity(input);
        if identity
            .as_ref()
            .is_some_and(|identity| !self.seen.insert(identity.clone()))
        {
            return Ok(());
        }
        limits::allow_for(input.text().len());
        let depth = self.open.len();
        self.open.extend(identity.clone());
        let text = if input.content() == Content::Latex {
            let document = project::read(input, extent, &Provided(self.provider))?;
            let annotated = Annotated::new(document)?;
            for remark in &annotated.remarks {
                self.header(&annotated.document.files[remark.file], &remark.tokens)?;
            }
            Text::Latex(Rc::new(annotated))
        } else {
            let tokens = Tokens::of(input.text());
            self.header(input, &tokens)?;
            Text::Source(tokens)
        };
        self.open.truncate(depth);
        self.files.push(File {
            input: input.clone(),
            text,
            identity,
        });
        Ok(())
    }

    fn header(&mut self, input: &Input, tokens: &Tokens) -> Result<(), Diagnostic> {
        for statement in source::header(tokens) {
            match statement {
                Statement::Ring(word) => self
                    .set_ring(word.text)
                    .map_err(|fault| input.point(word.span, fault))?,
                Statement::Import(word) => {
                    let imported = self
                        .import(input, word.text)
                        .map_err(|fault| input.point(word.span, fault))?;
                    descend(|| self.add(&imported, &Extent::Alone))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn set_ring(&mut self, text: &str) -> Result<(), Diagnostic> {
        let wrong = |message: &str| Diagnostic::unreadable(Reason::UnknownRing, message);
        let ring = Ring::parse(&text.replace(' ', ""))
            .ok_or_else(|| wrong("the ring must be C, Z or Z/n with n ≥ 2"))?;
        match self.ring.get_or_insert_with(|| ring.clone()) {
            other if *other != ring => Err(wrong(&format!(
                "the ring is already {other}; files read together share one ring"
            ))),
            _ => Ok(()),
        }
    }

    fn import(&self, importer: &Input, target: &str) -> Result<Input, Diagnostic> {
        let folder = folder_of(importer);
        // An editor may have composed or decomposed the name, or changed its spaces.
        let tidied = normalised(target).replace(|c: char| !c.is_ascii() && c.is_whitespace(), " ");
        let found = [target, &tidied]
            .into_iter()
            .map(|name| folder.join(name))
            .find_map(|path| Some((self.provider.identify(&path)?, path)));
        let (identity, path) = found.ok_or_else(|| {
            Diagnostic::unreadable(
                Reason::Io,
                format!(
                    "cannot import {}: there is no such file",
                    folder.join(target).display()
                ),
            )
            .hints_from(
                matches!(target, "prelude" | "prelude.lvec")
                    .then_some("the prelude is no file: write `import prelude;`"),
            )
        })?;
        if let Some(start) = self.open.iter().position(|open| *open == identity) {
            let cycle = self.open[start..]
                .iter()
                .chain([&identity])
                .map(|path| path.file_name().unwrap_or_default().to_string_lossy());
            return Err(Diagnostic::unreadable(
                Reason::ImportCycle,
                format!("import cycle: {}", cycle.collect::<Vec<_>>().join(" → ")),
            ));
        }
        Provided(self.provider).open(&path)
    }
}

fn folder_of(input: &Input) -> &Path {
    input.path().and_then(Path::parent).unwrap_or(Path::new(""))
}
