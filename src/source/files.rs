//! A first pass over source files: what they import, their ring, and the names that they take.

use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::limits::{self, descend};
use crate::trusted::scalar::Ring;
use crate::trusted::syntax::{Dialect, Misread, Parser, Span, Token, normalised};
use hashbrown::HashSet;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Files {
    /// Each file after those that it imports.
    pub inputs: Vec<Input>,
    pub ring: Option<Ring>,
    /// The names of definitions and assumptions.
    pub top_level: HashSet<String>,
    /// Every name written anywhere.
    pub mentioned: HashSet<String>,
    loaded: HashSet<PathBuf>,
    importing: Vec<PathBuf>,
}

pub fn syntax_error(input: &Input, misread: &Misread) -> Diagnostic {
    input.point(misread.span, Diagnostic::unreadable("syntax", &misread.message))
}

/// What a file says about other files.
#[derive(Default)]
struct Header {
    imports: Vec<(String, Span)>,
    rings: Vec<(String, Span)>,
}

impl Files {
    pub fn add(&mut self, input: &Input) -> Result<(), Diagnostic> {
        let text = Input::new(input.name(), normalised(input.text()));
        let input = input.path().map_or(text.clone(), |path| text.at(path));
        let identity = input.path().and_then(|path| path.canonicalize().ok());
        if identity.as_ref().is_some_and(|identity| !self.loaded.insert(identity.clone())) {
            return Ok(());
        }
        let header = self.scan(&input.text()).map_err(|misread| syntax_error(&input, &misread))?;
        for (text, span) in header.rings {
            let wrong = |message: String| input.point(span, Diagnostic::unreadable("unknown-ring", message));
            let ring =
                Ring::parse(&text).ok_or_else(|| wrong("the ring must be C, Z or Z/n with n ≥ 2".into()))?;
            match self.ring.get_or_insert_with(|| ring.clone()) {
                other if *other != ring => {
                    return Err(wrong(format!(
                        "the ring is already {other}; files read together share one ring"
                    )));
                }
                _ => {}
            }
        }
        let depth = self.importing.len();
        self.importing.extend(identity);
        for (target, span) in header.imports {
            let imported = self.open(&input, &target).map_err(|error| input.point(span, error))?;
            limits::allow_for(imported.text().len());
            descend(|| self.add(&imported))?;
        }
        self.importing.truncate(depth);
        self.inputs.push(input);
        Ok(())
    }

    fn open(&self, importer: &Input, target: &str) -> Result<Input, Diagnostic> {
        let path = importer.path().and_then(Path::parent).unwrap_or(Path::new("")).join(target);
        let identity = path.canonicalize().ok().filter(|identity| identity.is_file());
        let identity = identity.ok_or_else(|| {
            Diagnostic::unreadable("io", format!("cannot import {}: there is no such file", path.display()))
        })?;
        if let Some(start) = self.importing.iter().position(|open| *open == identity) {
            let cycle = self.importing[start..]
                .iter()
                .chain([&identity])
                .map(|path| path.file_name().unwrap_or_default().to_string_lossy());
            return Err(Diagnostic::unreadable(
                "import-cycle",
                format!("import cycle: {}", cycle.collect::<Vec<_>>().join(" → ")),
            ));
        }
        Input::open(&path, &limits::current()).map_err(|error| {
            Diagnostic::unreadable("import", "cannot import this file")
                .at_least(error.verdict())
                .caused_by(error.diagnostic())
        })
    }

    pub fn mention(&mut self, text: &str) {
        crate::trusted::syntax::mentioned_names(text)
            .for_each(|name| _ = self.mentioned.get_or_insert_with(name, str::to_owned));
    }

    fn scan(&mut self, text: &str) -> Result<Header, Misread> {
        self.mention(text);
        let (mut parser, mut header) = (Parser::new(text, Dialect::Source)?, Header::default());
        while parser.token != Token::End {
            let keyword = parser.token;
            parser.advance()?;
            let (operand, start) = (parser.token, parser.span.start);
            while !matches!(parser.token, Token::End | Token::Sign(";")) {
                parser.advance()?;
            }
            let span = Span::new(start, parser.since(start).end.max(start));
            match (keyword, operand) {
                (Token::Name("import"), Token::Quoted(target)) => {
                    header.imports.push((target.to_owned(), span))
                }
                (Token::Name("ring"), _) => {
                    header.rings.push((text[span.start..span.end].split_whitespace().collect(), span))
                }
                (Token::Name("let" | "mat" | "assume"), Token::Name(name)) => {
                    _ = self.top_level.insert(name.to_owned())
                }
                _ => {}
            }
            parser.eat(";")?;
        }
        Ok(header)
    }
}
