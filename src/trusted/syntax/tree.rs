//! Syntax trees. They record what was written; the position decides later what it means.

use crate::trusted::stack::with_stack;

/// A range of bytes in the text that was parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }
}

/// One pointer wide, which keeps the frames of recursive readers small.
pub struct Expr<'a>(Box<Node<'a>>);

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

impl<'a> Expr<'a> {
    pub fn new(kind: Kind<'a>, span: Span) -> Self {
        Self(Box::new(Node { kind, span }))
    }
}

impl<'a> std::ops::Deref for Expr<'a> {
    type Target = Node<'a>;

    fn deref(&self) -> &Node<'a> {
        &self.0
    }
}

pub enum Kind<'a> {
    Name(&'a str),
    Number(&'a str),
    /// Each operand with its sign.
    Sum(Vec<(Operator, Expr<'a>)>),
    /// Two factors or more, the first with the operator `Times`, and the text of all but the last.
    Product(Vec<(Operator, Expr<'a>)>, &'a str),
    Power(Expr<'a>, &'a str),
    Apply(Expr<'a>, Vec<Expr<'a>>),
    Arrow(Expr<'a>, Expr<'a>),
    Group(Expr<'a>),
    Thunk(Expr<'a>),
    Release(Expr<'a>),
    Lambda(Vec<Binder<'a>>, Expr<'a>),
    Forall(Vec<Binder<'a>>, Expr<'a>),
    /// A whole expression that was left unparsed, since it is likely to have been read before.
    Skipped(&'a str),
    /// What stands in `|…⟩`, in source files only.
    Ket(&'a str),
    /// `(t : T)`, in source files only.
    Ascribe(Expr<'a>, Expr<'a>),
    /// The argument `@A`, in source files only.
    At(Expr<'a>),
    /// The argument `@{β: A, B; …}`, in source files only.
    With(Vec<(Expr<'a>, Vec<Expr<'a>>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

/// A bound variable or an assumption, with its type where one is written.
pub struct Binder<'a> {
    pub name: &'a str,
    pub span: Span,
    pub ty: Option<Expr<'a>>,
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Name(_) | Kind::Number(_) | Kind::Skipped(_)) {
            with_stack(|| self.kind = Kind::Number(""));
        }
    }
}

/// `term : ty`
pub struct Typed<'a> {
    pub term: Expr<'a>,
    pub ty: Expr<'a>,
}

/// A written judgement. In a context, each `term` is a name.
pub enum Statement<'a> {
    Typing(Vec<Typed<'a>>, Typed<'a>),
    Equivalence(Expr<'a>, Expr<'a>),
    Ordering(Vec<Typed<'a>>, Expr<'a>, Expr<'a>),
    Reduction(Expr<'a>, Expr<'a>),
    Audit(Vec<Typed<'a>>, Typed<'a>, Typed<'a>),
}
