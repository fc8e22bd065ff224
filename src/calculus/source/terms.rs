//! Annotated terms and written types, with their names resolved.

use crate::diagnostic::Diagnostic;
pub use crate::diagnostic::Site;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::Name;
use crate::trusted::stack::with_stack;
use std::rc::Rc;

/// A node and its place. Cloning shares the node.
pub struct Located<K> {
    kind: Option<Rc<K>>,
    pub site: Site,
}

impl<K> Located<K> {
    pub fn new(kind: K, site: Site) -> Self {
        crate::trusted::limits::spend(2);
        Self {
            kind: Some(Rc::new(kind)),
            site,
        }
    }

    /// Tells nodes apart for as long as they live.
    pub fn address(&self) -> *const K {
        self.kind()
    }

    pub fn kind(&self) -> &K {
        self.kind
            .as_deref()
            .expect("the node is taken only when it is dropped")
    }
}

impl<K> Clone for Located<K> {
    fn clone(&self) -> Self {
        Self {
            kind: self.kind.clone(),
            site: self.site,
        }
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
    /// An index into the program's aliases. Binders around it capture its free variables.
    Alias(usize),
    Arrow(TypeExpr, TypeExpr),
    Thunk(TypeExpr),
    Forall(Vec<Name>, TypeExpr),
    Sum(Vec<(Option<Scalar>, TypeExpr)>),
}

pub enum TermKind {
    /// The variable of the nearest abstraction with this name. No binder reaches anything else, so
    /// nothing can be captured, however it is spelt.
    Bound(Name),
    /// An index into the program's assumptions.
    Assumed(usize),
    Unbound(Name),
    /// A free variable of a written line, whose context says what it is.
    Variable(Name),
    /// An index into the program's shorthands. Binders around it capture its free variables.
    Shorthand(usize),
    /// An index into the program's definitions.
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

impl Term {
    /// The terms directly inside this one, in order.
    pub fn parts(&self) -> Vec<&Self> {
        match self.kind() {
            TermKind::Lambda(.., only)
            | TermKind::Thunk(only)
            | TermKind::Ascribe(only, _)
            | TermKind::Instantiate(only, _)
            | TermKind::Generalise(_, only)
            | TermKind::Zero(Some(only)) => vec![only],
            TermKind::Apply(function, arguments) => {
                [function].into_iter().chain(arguments).collect()
            }
            TermKind::ApplyWith(function, argument, _) => vec![function, argument],
            TermKind::Sum(summands) => summands.iter().map(|(_, summand)| summand).collect(),
            _ => Vec::new(),
        }
    }

    /// The `n` of `λx1 … xn. xi`.
    pub fn selector_arity(&self) -> Option<usize> {
        let mut binders = Vec::new();
        let mut body = self;
        while let TermKind::Lambda(name, _, inner) = body.kind() {
            binders.push(*name);
            body = inner;
        }
        matches!(body.kind(), TermKind::Bound(name) if binders.contains(name))
            .then_some(binders.len())
    }

    /// The summands of a sum of several, each with its scalar.
    pub fn summands(&self) -> Option<Vec<Self>> {
        let TermKind::Sum(summands) = self.kind() else {
            return None;
        };
        let alone = |(scalar, summand): &(Option<Scalar>, Self)| match scalar {
            Some(_) => Self::new(
                TermKind::Sum(vec![(*scalar, summand.clone())]),
                summand.site,
            ),
            None => summand.clone(),
        };
        (summands.len() > 1).then(|| summands.iter().map(alone).collect())
    }

    /// The same term with each of its parts changed, in order.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let kind = match self.kind() {
            TermKind::Lambda(name, ty, body) => TermKind::Lambda(*name, ty.clone(), change(body)),
            TermKind::Thunk(body) => TermKind::Thunk(change(body)),
            TermKind::Ascribe(inner, ty) => TermKind::Ascribe(change(inner), ty.clone()),
            TermKind::Instantiate(inner, ty) => TermKind::Instantiate(change(inner), ty.clone()),
            TermKind::Generalise(names, inner) => {
                TermKind::Generalise(names.clone(), change(inner))
            }
            TermKind::Zero(Some(inhabitant)) => TermKind::Zero(Some(change(inhabitant))),
            TermKind::Apply(function, arguments) => {
                return applied(
                    change(function),
                    arguments.iter().map(change).collect(),
                    self.site,
                );
            }
            TermKind::ApplyWith(function, argument, with) => {
                TermKind::ApplyWith(change(function), change(argument), with.clone())
            }
            TermKind::Sum(summands) => TermKind::Sum(
                summands
                    .iter()
                    .map(|(scalar, summand)| (*scalar, change(summand)))
                    .collect(),
            ),
            _ => return self.clone(),
        };
        Self::new(kind, self.site)
    }
}

/// An application with one spine: `(f a) b` is `f a b`.
pub fn applied(function: Term, arguments: Vec<Term>, site: Site) -> Term {
    match function.kind() {
        _ if arguments.is_empty() => function,
        TermKind::Apply(head, earlier) => {
            crate::trusted::limits::spend(earlier.len());
            Term::new(
                TermKind::Apply(
                    head.clone(),
                    earlier.iter().cloned().chain(arguments).collect(),
                ),
                site,
            )
        }
        _ => Term::new(TermKind::Apply(function, arguments), site),
    }
}
