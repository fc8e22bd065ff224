//! All that some files state, with their names resolved.

use super::derivation::Derivation;
use super::terms::{Site, Term, TermKind, TypeExpr};
use super::typeset::Annotated;
use crate::diagnostic::{Diagnostic, Input};
use crate::notation::Space;
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::limits::spend;
use crate::trusted::names::{Name, Names};
use hashbrown::HashSet;
use std::rc::Rc;

#[derive(Clone)]
pub struct Alias {
    /// `None` where a user's name hides this one.
    pub name: Option<Name>,
    pub origin: Origin,
    pub ty: TypeExpr,
}

#[derive(Clone)]
pub struct Assumption {
    pub name: Name,
    pub ty: TypeExpr,
}

/// A name for a term in written lines. It claims nothing, and its term may be open.
#[derive(Clone)]
pub struct Shorthand {
    pub name: Name,
    pub term: Term,
    /// Whether it or a shorthand in it has any.
    pub has_annotations: bool,
}

/// Where an abbreviation or a definition comes from. Of two names for one thing, the earlier here is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    User,
    Prelude,
    /// Part of the encoding of Mat or of a ket.
    Encoding,
}

#[derive(Clone)]
pub struct Definition {
    pub name: Option<Name>,
    pub origin: Origin,
    /// Whether it is in the file that the user asked about.
    pub is_claim: bool,
    pub term: Term,
    pub declared: Option<TypeExpr>,
    /// How many assumptions come before it.
    pub assumptions: usize,
    /// Whether the term rests on the language Mat, directly or not.
    pub uses_mat: bool,
    /// The whole of its statement.
    pub site: Site,
}

impl Definition {
    /// The name of its claim. A lone term has none of its own.
    pub fn title<'n>(&self, names: &'n Names) -> &'n str {
        self.name.map_or("it", |name| names.text(name))
    }
}

/// A tree that states a rule, and so is neither valid nor wrong.
#[derive(Clone)]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub struct StatedRule {
    /// Its position among the trees of its document.
    pub tree: usize,
    pub name: String,
    pub site: Site,
    pub shows: String,
}

/// The LaTeX document whose trees are the claims.
#[derive(Clone)]
#[cfg_attr(not(feature = "builder"), allow(dead_code))]
pub struct Typeset {
    pub annotated: Rc<Annotated>,
    /// The position of its first file in the program.
    pub first_file: usize,
    /// The trees that are checked, each after its position among the derivations of the program.
    pub trees: Vec<(usize, usize)>,
}

/// What became of a statement.
#[derive(Clone)]
pub enum Declaration {
    /// The ring, an import, symbols or a shorthand.
    Setting,
    Alias(usize),
    Assumption(usize),
    Definition(usize),
    Derivation(usize),
    Refused(Diagnostic),
}

/// What a claim is about, by its index in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Definition(usize),
    Derivation(usize),
}

#[derive(Clone, Default)]
pub struct Program {
    pub files: Vec<Input>,
    /// The file whose definitions are the claims.
    pub main: Option<usize>,
    /// The document within which that file was read, if it is a part of one.
    pub root: Option<usize>,
    pub statements: Vec<(Site, Declaration)>,
    pub warnings: Vec<Diagnostic>,
    pub aliases: Vec<Alias>,
    pub assumptions: Vec<Assumption>,
    pub definitions: Vec<Definition>,
    /// Names to show for the operators of Mat, which are written out where they are used.
    pub labels: Vec<(Name, Term)>,
    /// The names of abstractions' variables, in order of first use, and those that nothing binds.
    pub binders: Vec<Name>,
    pub unbound: Vec<(Name, Site)>,
    pub has_prelude: bool,
    pub shorthands: Vec<Shorthand>,
    pub derivations: Vec<Derivation>,
    /// The names that cannot abbreviate anything in a certificate, since they are variables of written lines.
    pub reserved: HashSet<(Space, Name)>,
    /// How many trees of a document were skipped.
    pub skipped: usize,
    pub rules: Vec<StatedRule>,
    pub typeset: Option<Typeset>,
    /// The tree of a document that is being judged, so that a limit can name it.
    pub in_hand: std::cell::Cell<Option<Site>>,
    /// The files and the trees of documents that were not read.
    pub passed_over: Vec<Diagnostic>,
    /// The names of the claims whose statements were refused, each with the index of its statement.
    pub refused_claims: Vec<(String, usize)>,
}

impl Program {
    pub fn point(&self, site: Site, fault: Diagnostic) -> Diagnostic {
        self.files[site.file].point(site.span, fault)
    }

    /// What a statement claims, if it is in the main file.
    pub fn claim(&self, outcome: &Declaration) -> Option<Subject> {
        match *outcome {
            Declaration::Definition(index) if self.definitions[index].is_claim => {
                Some(Subject::Definition(index))
            }
            Declaration::Derivation(index) if self.derivations[index].is_claim => {
                Some(Subject::Derivation(index))
            }
            _ => None,
        }
    }

    pub fn claims(&self) -> impl Iterator<Item = Subject> {
        self.statements
            .iter()
            .filter_map(|(_, outcome)| self.claim(outcome))
    }

    pub fn title<'p>(&'p self, subject: Subject, names: &'p Names) -> &'p str {
        match subject {
            Subject::Definition(index) => self.definitions[index].title(names),
            Subject::Derivation(index) => &self.derivations[index].name,
        }
    }

    /// The assumptions that a term uses through definitions.
    pub fn assumed_by(&self, term: &Term) -> HashSet<usize> {
        let mut found = HashSet::new();
        let mut seen = HashSet::new();
        let mut pending = vec![term];
        while let Some(term) = pending.pop().filter(|_| !self.assumptions.is_empty()) {
            spend(1);
            match *term.kind() {
                TermKind::Assumed(index) => _ = found.insert(index),
                TermKind::Defined(index) if seen.insert(index) => {
                    pending.push(&self.definitions[index].term)
                }
                _ => pending.extend(term.parts()),
            }
        }
        found
    }

    /// The faults of the statements that were refused, and of what a document holds and was not read.
    pub fn refusals(&self) -> impl Iterator<Item = &Diagnostic> {
        let refused = self
            .statements
            .iter()
            .filter_map(|(_, declaration)| match declaration {
                Declaration::Refused(fault) => Some(fault),
                _ => None,
            });
        refused.chain(&self.passed_over)
    }
}

/// A program with the tables that its names and scalars are in.
pub struct Source {
    pub names: Names,
    pub scalars: Scalars,
    pub program: Program,
}
