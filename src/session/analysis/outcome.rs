//! The outcome of an analysis.

use crate::calculus::circuit::recovery;
use crate::calculus::source::{KEYWORDS, RuleName, Site};
use crate::diagnostic::{Content, Diagnostic, Input};
use crate::trusted::names::Span;
use std::ops::Range;

/// All that is known about one input and the files that it reads, however many faults they have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The files that were read.
    pub files: Vec<Input>,
    /// The position of the input among them.
    pub main: usize,
    /// The position of the LaTeX document within which the input was read, if it is a part of one.
    pub root: Option<usize>,
    /// The errors and the warnings.
    pub faults: Vec<Diagnostic>,
    /// The shortcuts that written derivations take, and what lvec took their names to mean.
    pub notes: Vec<Diagnostic>,
    /// All that has a name.
    pub symbols: Vec<Symbol>,
    /// In the order of the files and of their texts. None overlaps another.
    pub words: Vec<Word>,
    /// The lines of written derivations.
    pub lines: Vec<Line>,
}

/// A part of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// A position in [`Analysis::files`].
    pub file: usize,
    /// Bytes of [`Input::text`].
    pub span: Range<usize>,
}

/// What a name or another word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// An abbreviation of a type.
    Type,
    /// A variable of a type.
    TypeVariable,
    /// A term or a gate with a name.
    Definition,
    /// An assumption, or a register.
    Assumption,
    /// A variable of a term.
    Variable,
    /// A tree, a reduction, or a claim of a certificate.
    Derivation,
    /// A step of a certificate.
    Step,
    /// A number, a ket or a scalar symbol.
    Scalar,
    /// The name of an imported file.
    Import,
    /// A word that starts a statement, or a part of one.
    Keyword,
    /// The name of a rule.
    Rule,
    /// A comment.
    Comment,
}

/// Something that has a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// As it is written.
    pub name: String,
    /// What it is.
    pub role: Role,
    /// Where it is given its name, unless it is built in.
    pub location: Option<Location>,
    /// The bytes of its statement in that file, or for a variable, of its scope.
    pub extent: Range<usize>,
    /// Its type, what it abbreviates, or what it concludes.
    pub detail: Option<String>,
    /// Whether the detail is a type that its statement does not declare.
    pub is_inferred: bool,
}

/// A word of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Word {
    /// Where it stands.
    pub location: Location,
    /// What it is.
    pub role: Role,
    /// The position in [`Analysis::symbols`] of what it names.
    pub symbol: Option<usize>,
}

/// A line of a written derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// Where it stands.
    pub location: Location,
    /// The line as lvec read it.
    pub judgement: String,
    /// The rule by which it follows, or that it does not.
    pub reason: String,
}

/// A change to a source that keeps its meaning, and that checks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// What it does.
    pub title: String,
    /// The byte of [`Input::text`] before which to insert the text.
    pub offset: usize,
    /// With `\n` for each line end.
    pub text: String,
}

impl Location {
    pub(super) fn of(Site { file, span }: Site) -> Self {
        Self {
            file,
            span: span.start..span.end.max(span.start),
        }
    }
}

impl Analysis {
    pub(crate) fn of(input: &Input) -> Self {
        Self {
            files: vec![input.clone()],
            main: Default::default(),
            root: None,
            faults: Default::default(),
            notes: Default::default(),
            symbols: Default::default(),
            words: Default::default(),
            lines: Default::default(),
        }
    }

    pub(super) fn mark(&mut self, site: Site, role: Role, symbol: Option<usize>) {
        self.words.push(Word {
            location: Location::of(site),
            role,
            symbol,
        });
    }

    pub(super) fn define(
        &mut self,
        name: &str,
        role: Role,
        site: Option<Site>,
        extent: Span,
    ) -> usize {
        let name = name.to_owned();
        let location = site.map(Location::of);
        let extent = extent.start..extent.end;
        self.symbols.push(Symbol {
            name,
            role,
            location,
            extent,
            detail: None,
            is_inferred: false,
        });
        self.symbols.len() - 1
    }

    /// Of words that overlap, the one that was marked first stays.
    pub(crate) fn sort_words(&mut self) {
        self.words
            .sort_by_key(|word| (word.location.file, word.location.span.start));
        self.words.dedup_by(|next, kept| {
            next.location.file == kept.location.file
                && next.location.span.start < kept.location.span.end
        });
    }

    /// The words that the input's language has for a [`Role::Keyword`] or a [`Role::Rule`].
    pub fn vocabulary(&self, role: Role) -> Vec<&'static str> {
        match (self.files[self.main].content(), role) {
            (Content::Circuit, Role::Keyword) => recovery::KEYWORDS
                .into_iter()
                .chain(recovery::DECLARATIONS)
                .collect(),
            (Content::Circuit | Content::Certificate, _) => Vec::new(),
            (_, Role::Keyword) => KEYWORDS
                .into_iter()
                .chain(["forall", "by", "with", "prelude"])
                .collect(),
            (_, Role::Rule) => RuleName::keywords().collect(),
            _ => Vec::new(),
        }
    }
}
