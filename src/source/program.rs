//! Annotated terms and written types, with their names resolved.

use crate::diagnostic::{Diagnostic, Input};
use crate::trusted::scalar::Scalar;
use crate::trusted::stack::with_stack;
use crate::trusted::syntax::{Name, Names, Span};
use hashbrown::HashSet;
use std::rc::Rc;

/// A place in one of the program's files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub file: usize,
    pub span: Span,
}

/// A node and its place. Cloning shares the node.
pub struct Located<K> {
    kind: Option<Rc<K>>,
    pub site: Site,
}

impl<K> Located<K> {
    pub fn new(kind: K, site: Site) -> Self {
        crate::trusted::limits::spend(2);
        Self { kind: Some(Rc::new(kind)), site }
    }

    pub fn kind(&self) -> &K {
        self.kind.as_deref().expect("the node is taken only when it is dropped")
    }
}

impl<K> Clone for Located<K> {
    fn clone(&self) -> Self {
        Self { kind: self.kind.clone(), site: self.site }
    }
}

impl<K> Drop for Located<K> {
    fn drop(&mut self) {
        with_stack(|| self.kind = None);
    }
}

pub type TypeExpr = Located<TypeKind>;
pub type Term = Located<TermKind>;

pub enum TypeKind {
    Var(Name),
    /// An index into [`Program::aliases`]. Binders around it capture its free variables.
    Alias(usize),
    Arrow(TypeExpr, TypeExpr),
    Thunk(TypeExpr),
    Forall(Vec<Name>, TypeExpr),
    Sum(Vec<(Option<Scalar>, TypeExpr)>),
}

pub enum TermKind {
    /// Bound or assumed. No binder has the name of an assumption or a definition.
    Var(Name),
    Unbound(Name),
    /// An index into [`Program::definitions`].
    Defined(usize),
    /// `0`, or `0 @t` with the inhabitant `t`.
    Zero(Option<Term>),
    Lambda(Name, Option<TypeExpr>, Term),
    Thunk(Term),
    Apply(Term, Vec<Term>),
    Sum(Vec<(Option<Scalar>, Term)>),
    /// `(t : T)`
    Ascribe(Term, TypeExpr),
    /// `t @A`
    Instantiate(Term, TypeExpr),
    /// `forall X. t`
    Generalise(Vec<Name>, Term),
    /// `t r @{β: A, B; …}`
    ApplyWith(Term, Term, Vec<(Scalar, Vec<TypeExpr>)>),
    /// What parses but means nothing, such as a product of matrices of the wrong sizes.
    Broken(Diagnostic),
}

pub struct Alias {
    /// `None` where a user's name hides this one.
    pub name: Option<Name>,
    pub ty: TypeExpr,
}

pub struct Assumption {
    pub name: Name,
    pub ty: TypeExpr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Defined in the file that the user asked about.
    Claim,
    /// Imported, from the prelude, or part of the encoding of Mat.
    Library,
}

pub struct Definition {
    pub name: Option<Name>,
    pub role: Role,
    pub term: Term,
    pub declared: Option<TypeExpr>,
    /// How many assumptions come before it.
    pub assumptions: usize,
    /// Whether the term rests on the language Mat, directly or not.
    pub uses_mat: bool,
}

impl Definition {
    /// The name of its claim. A lone term has none of its own.
    pub fn title<'n>(&self, names: &'n Names) -> &'n str {
        self.name.map_or("it", |name| names.text(name))
    }
}

pub struct Program {
    pub files: Vec<Input>,
    pub aliases: Vec<Alias>,
    pub assumptions: Vec<Assumption>,
    pub definitions: Vec<Definition>,
    /// Every name that the user wrote.
    pub mentioned: HashSet<String>,
    /// The variable of every thunk.
    pub thunk_variable: Name,
    /// Whether binders capture the free variables of definitions, as in a certificate.
    pub captures: bool,
}

impl Program {
    pub fn point(&self, site: Site, error: Diagnostic) -> Diagnostic {
        self.files[site.file].point(site.span, error)
    }
}
