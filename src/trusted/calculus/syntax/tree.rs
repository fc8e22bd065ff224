//! Syntax trees. They record what was written; the position decides later what it means.

use crate::trusted::names::Span;
use bumpalo::Bump;

/// Holds trees side by side, which makes them quick to build, to read on another core and to free.
#[derive(Default)]
pub struct Arena(Bump);

/// A list that is still being read.
pub type Growing<'a, T> = bumpalo::collections::Vec<'a, T>;

impl Arena {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(Bump::with_capacity(bytes))
    }

    #[inline]
    pub fn expr<'a>(&'a self, kind: Kind<'a>, span: Span) -> Expr<'a> {
        Expr(self.0.alloc(ExprNode { kind, span }))
    }

    pub fn list<T: Copy>(&self, items: &[T]) -> &[T] {
        self.0.alloc_slice_copy(items)
    }

    pub(super) fn growing<T>(&self, capacity: usize) -> Growing<'_, T> {
        Growing::with_capacity_in(capacity, &self.0)
    }
}

/// One pointer wide, which keeps the frames of recursive readers small.
#[derive(Clone, Copy)]
pub struct Expr<'a>(&'a ExprNode<'a>);

pub struct ExprNode<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

impl<'a> std::ops::Deref for Expr<'a> {
    type Target = ExprNode<'a>;

    fn deref(&self) -> &ExprNode<'a> {
        self.0
    }
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Name(&'a str),
    Number(&'a str),
    /// Each operand with its sign.
    Sum(&'a [(Operator, Expr<'a>)]),
    /// Two factors or more, the first with the operator `Times`, and the text of all but the last.
    Product(&'a [(Operator, Expr<'a>)], &'a str),
    Power(Expr<'a>, &'a str),
    Apply(Expr<'a>, &'a [Expr<'a>]),
    Arrow(Expr<'a>, Expr<'a>),
    Group(Expr<'a>),
    Thunk(Expr<'a>),
    Release(Expr<'a>),
    Lambda(&'a [Binder<'a>], Expr<'a>),
    Forall(&'a [Binder<'a>], Expr<'a>),
    /// A whole expression that was left unparsed, since it is likely to have been read before.
    Skipped(&'a str),
    /// What stands in `|…⟩`, in source files only.
    Ket(&'a str),
    /// `(t : T)`, in source files only.
    Ascribe(Expr<'a>, Expr<'a>),
    /// The argument `@A`, in source files only.
    At(Expr<'a>),
    /// The argument `@{β: A, B; …}`, in source files only.
    With(&'a [(Expr<'a>, &'a [Expr<'a>])]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

/// A bound variable or an assumption, with its type where one is written.
#[derive(Clone, Copy)]
pub struct Binder<'a> {
    pub name: &'a str,
    pub span: Span,
    pub ty: Option<Expr<'a>>,
}

/// `term : ty`
pub struct Typed<'a> {
    pub term: Expr<'a>,
    pub ty: Expr<'a>,
}

/// A written judgement. In a context, each `term` is a name.
pub enum Statement<'a> {
    Typing(&'a [Typed<'a>], Typed<'a>),
    Equivalence(Expr<'a>, Expr<'a>),
    Ordering(&'a [Typed<'a>], Expr<'a>, Expr<'a>),
    Reduction(Expr<'a>, Expr<'a>),
    Audit(&'a [Typed<'a>], Typed<'a>, Typed<'a>),
}
