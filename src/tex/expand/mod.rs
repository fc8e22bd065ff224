//! TeX's expansion and assignments, carried out as TeX does. What is left is a stream of [`Event`]s.
//!
//! `\def\twice#1{#1#1} \twice{\alpha}` gives two events for the symbol α. What rests on typesetting or on
//! a package that lvec cannot read is unknown, and never guessed: `conditionals` and `forks` then run every
//! branch, `foreign` treats the arguments of an unknown command as branches, and `state` keeps each meaning
//! that is still possible. `latex.tex` defines, in TeX, what lvec needs of LaTeX and of common packages.

mod arguments;
mod assignments;
mod comments;
mod conditionals;
mod definers;
mod execution;
mod expansion;
mod files;
mod foreign;
mod forks;
mod groups;
mod ifthen;
mod known_names;
mod meaning;
mod numbers;
mod packages;
mod primitives;
mod state;
mod verbatim;
mod xparse;

pub use files::{Opened, Opener};
pub use groups::InnerGroup;

use crate::diagnostic::{Diagnostic, Input, Reason, Site};
use crate::tex::input::{Category, InputStack, Kind, Token};
use crate::tex::vocabulary::Command;
use crate::trusted::limits::Exceeded;
use crate::trusted::names::{Name, Names};

/// What is left for typesetting.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Char(char, Category),
    /// A command whose look lvec knows.
    Known(Command),
    /// A command of LaTeX whose look it does not know.
    Markup(Name),
    /// A command that nothing which lvec has read defines.
    Foreign(Name),
    /// A symbol or an alphabet that the document declares.
    Symbol(Name),
    Alphabet(Name),
    /// What TeX prints here is not known, because of this command.
    Unknown(Name),
    /// Each `Open` has its `Close`, even where the document has none.
    Open,
    Close {
        is_environment: bool,
    },
    End,
}

/// Why TeX may never come to some place: the command, and where it stands.
#[derive(Clone, Copy, PartialEq)]
pub struct Doubt {
    pub cause: Name,
    pub site: Site,
}

/// What was met besides events.
#[derive(Default)]
pub struct Findings {
    /// The first is the document itself.
    pub files: Vec<Input>,
    /// For each file, the one path by which it is known.
    pub identities: Vec<Option<std::path::PathBuf>>,
    /// For each file, those that it has input.
    pub inputs: Vec<Vec<usize>>,
    /// The `% lvec:` comments that define no macro, in the order met.
    pub comments: Vec<Site>,
    /// Where each command that draws a tree was typed, whether or not it ran.
    pub drawings: Vec<Site>,
    /// The uses, since the last tree, of commands that a comment has given another meaning than TeX does.
    overruled: Vec<(Name, Site)>,
    /// Files and trees that were passed over.
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// The file of the tokens that lvec supplies. No fault is ever placed there.
const BUILTIN_FILE: usize = usize::MAX;

/// So many calls of macros from one place are taken for a loop.
const CALLS_OF_A_LOOP: usize = 2000;

pub struct Expander<'o> {
    state: state::State,
    input: InputStack,
    files: files::Files<'o>,
    packages: packages::Packages,
    groups: Vec<groups::Group>,
    conditions: Vec<forks::Condition>,
    externals: foreign::Externals,
    doubts: Vec<Doubt>,
    /// Who is making definitions.
    origin: state::Origin,
    after_assignment: Option<Token>,
    is_math: bool,
    closed_as_written: bool,
    /// The latest call of a macro whose tokens keep the places of its definition, and that definition.
    latest_call: Option<[Site; 2]>,
    /// The latest call of a macro that the document defines.
    latest_macro: Option<Token>,
    /// How many such calls in a row have come from that place.
    calls_here: usize,
    /// How many there have been since a file last ended.
    calls_in_file: usize,
    /// The macros that have not ended in an earlier reading, and are unknown in this one.
    endless: Vec<Kind>,
    findings: Findings,
}

impl Expander<'_> {
    pub fn names(&self) -> &Names {
        &self.state.names
    }

    pub fn finish(self) -> (Names, Findings) {
        (self.state.names, self.findings)
    }

    pub fn point(&self, site: Site, fault: Diagnostic) -> Diagnostic {
        self.findings.files[site.file].point(site.span, fault)
    }

    /// The macro that is being expanded, if its call has come to be a loop.
    pub fn looping_macro(&self) -> Option<String> {
        match self.latest_macro?.kind {
            Kind::Command(name) if self.calls_here > CALLS_OF_A_LOOP => {
                Some(self.text(name).to_owned())
            }
            _ => None,
        }
    }

    pub fn never_expand(&mut self, command: &str) {
        let name = self.name(command);
        self.endless.push(Kind::Command(name));
    }

    /// The fault of a limit that has ended the reading, at the macro that was being expanded.
    pub fn stopped_by(&self, limit: Exceeded) -> Diagnostic {
        let fault = Diagnostic::from(limit);
        match self
            .latest_macro
            .filter(|call| call.site.file != BUILTIN_FILE)
        {
            Some(Token {
                kind: Kind::Command(name),
                site,
            }) => {
                let command = super::faults::typed(self.text(name));
                self.point(
                    site,
                    fault.detail(format!("the last macro that lvec expanded is `{command}`")),
                )
            }
            _ => fault,
        }
    }

    /// A note if a comment has changed what TeX prints of the tree that has just ended.
    pub fn note_on_overruled(&mut self, tree: Site) -> Option<Diagnostic> {
        let uses = &mut self.findings.overruled;
        let is_earlier = |site: Site| site.file != tree.file || site.span.start < tree.span.end;
        let met: Vec<_> = uses.extract_if(.., |(_, site)| is_earlier(*site)).collect();
        let &(name, site) = met.iter().find(|(_, site)| tree.contains(*site))?;
        let command = super::faults::typed(self.text(name));
        let headline =
            format!("`{command}` is read as a comment defines it, and TeX prints something else");
        Some(self.point(site, Diagnostic::warning(Reason::Comment, headline)))
    }

    /// Why TeX may never come here, outermost first.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The places in the running text that lead to a token: the calls of its files, and of its macro.
    pub fn callers(&self, site: Site) -> Vec<Site> {
        let call = self
            .latest_call
            .filter(|[_, definition]| definition.contains(site));
        self.input
            .asked_at()
            .chain(call.map(|[call, _]| call))
            .collect()
    }

    fn text(&self, name: Name) -> &str {
        self.state.names.text(name)
    }

    fn name(&mut self, text: &str) -> Name {
        self.state.names.intern(text)
    }

    /// A command in the place of another token.
    fn command(&mut self, text: &str, at: Token) -> Token {
        at.with(Kind::Command(self.name(text)))
    }

    /// A primitive under a name that no document can redefine.
    fn frozen(&mut self, primitive: &str, at: Token) -> Token {
        self.command(&format!("frozen {primitive}"), at)
    }

    fn warn(&mut self, site: Site, warning: Diagnostic) {
        const MOST: usize = 100;
        if self.findings.warnings.len() < MOST {
            let warning = self.point(site, warning);
            add_once(&mut self.findings.warnings, warning);
        }
    }

    /// Reports something that may hold a tree, and was not read.
    fn pass_over(&mut self, site: Site, fault: Diagnostic) {
        let fault = self.point(site, fault);
        add_once(&mut self.findings.faults, fault);
    }
}

fn add_once(list: &mut Vec<Diagnostic>, new: Diagnostic) {
    crate::trusted::limits::spend(list.len());
    let is_same = |old: &Diagnostic| {
        old.span() == new.span() && old.message() == new.message() && old.file() == new.file()
    };
    if !list.iter().any(is_same) {
        list.push(new);
    }
}
