//! One document, with the analysis that covers it.

use super::buffers::{Buffer, Files};
use super::positions::Positions;
use gen_lsp_types::{Location, Position, Range, TextEdit, Uri};
use lvec::{Analysis, CheckOptions, Provider, Session, Word};
use std::path::PathBuf;

pub struct View {
    pub buffer: Buffer,
    pub analysis: Analysis,
    /// The position of the document among the files of the analysis.
    pub file: usize,
    /// For each of those files.
    positions: Vec<Positions>,
    uris: Vec<Option<Uri>>,
}

impl Buffer {
    pub fn is_latex(&self) -> bool {
        crate::terminal::has_extension(
            self.input.name().as_ref(),
            &["tex", "ltx", "latex", "sty", "cls"],
        )
    }
}

impl View {
    /// A part of a LaTeX document is read within the whole, whose macros it needs. If the library finds no root,
    /// `including` is tried: an open document in any folder that reads it.
    pub fn new(
        buffer: Buffer,
        including: Option<PathBuf>,
        files: &Files,
        session: &Session,
        options: &CheckOptions,
    ) -> Self {
        let within = |root: PathBuf| {
            files.identify(&root)?;
            let analysis =
                session.analyse(&files.open(&root, &options.limits).ok()?.at(root), options);
            let is_own = |file: &lvec::Input| {
                file.path()
                    .is_some_and(|path| files.identify(path) == buffer.identity)
            };
            analysis
                .files
                .iter()
                .position(is_own)
                .map(|file| (file, analysis))
        };
        let own = session.analyse(&buffer.input, options);
        let including = including.filter(|_| buffer.is_latex() && own.root.is_none());
        let (file, analysis) = including.and_then(within).unwrap_or((own.main, own));
        let mut uris: Vec<_> = analysis
            .files
            .iter()
            .map(|file| file.path().map(|path| files.uri(path)))
            .collect();
        uris[file] = Some(buffer.uri.clone());
        let positions = analysis
            .files
            .iter()
            .map(|file| Positions::of(file.text()))
            .collect();
        Self {
            buffer,
            analysis,
            file,
            positions,
            uris,
        }
    }

    /// Whether another document is read as a part of this one. One that was only looked at, as a possible root, is not.
    pub fn inputs(&self, other: &Uri) -> bool {
        *other != self.buffer.uri && self.uris.iter().flatten().any(|uri| uri == other)
    }

    pub fn text(&self) -> &str {
        self.analysis.files[self.file].text()
    }

    pub fn positions(&self) -> &Positions {
        &self.positions[self.file]
    }

    pub fn offset(&self, position: Position) -> usize {
        self.positions().offset(self.text(), position)
    }

    pub fn range(&self, span: &std::ops::Range<usize>) -> Range {
        self.positions().range(span)
    }

    pub fn location(&self, file: usize, span: &std::ops::Range<usize>) -> Option<Location> {
        Some(Location::new(
            self.uris[file].clone()?,
            self.positions[file].range(span),
        ))
    }

    pub fn edit(&self, span: &std::ops::Range<usize>, text: &str) -> TextEdit {
        TextEdit::new(
            self.range(span),
            text.replace('\n', if self.buffer.has_crlf { "\r\n" } else { "\n" }),
        )
    }

    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.analysis
            .words
            .iter()
            .filter(|word| word.location.file == self.file)
    }

    /// The word at an offset, or else the one that ends there.
    pub fn word_at(&self, offset: usize) -> Option<&Word> {
        self.words()
            .take_while(|word| word.location.span.start <= offset)
            .last()
            .filter(|word| offset <= word.location.span.end)
    }

    /// Where this document names another file that it reads.
    pub fn mention_of(&self, file: usize) -> Option<std::ops::Range<usize>> {
        let path = self.analysis.files[file]
            .path()
            .filter(|_| file != self.file)?;
        let text = self.text();
        let names = [path.file_name()?.to_str()?, path.file_stem()?.to_str()?];
        let mut spans = names.into_iter().flat_map(|name| {
            text.match_indices(name)
                .map(|(start, name)| start..start + name.len())
        });
        spans.find(|span| {
            text[..span.start].ends_with(['"', '{', '/'])
                && text[span.end..].starts_with(['"', '}'])
        })
    }

    /// The bytes of a fault in its file. One that has only a line covers the rest of that line.
    pub fn place(&self, fault: &lvec::Diagnostic) -> (usize, std::ops::Range<usize>) {
        let is_named = |file: &usize| Some(self.analysis.files[*file].name()) == fault.file();
        let file = [self.file]
            .into_iter()
            .chain(0..self.uris.len())
            .find(is_named);
        let Some(file) = file else {
            return (self.analysis.main, 0..0);
        };
        let rest_of_line = || {
            let text = self.analysis.files[file].text();
            let line =
                self.positions[file].line(text, fault.line().unwrap_or(1).saturating_sub(1) as u32);
            let mut starts = text[line.clone()]
                .char_indices()
                .skip(fault.column().unwrap_or(1).saturating_sub(1));
            line.start
                + starts
                    .find(|(_, c)| !c.is_whitespace())
                    .map_or(0, |(start, _)| start)..line.end
        };
        (file, fault.span().unwrap_or_else(rest_of_line))
    }
}
