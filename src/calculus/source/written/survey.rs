//! What the lines of one derivation show about its names, before any is resolved.

use super::lines::{Said, Sentence};
use crate::trusted::calculus::syntax::{Binder, Expr, Kind};
use crate::trusted::limits::descend;
use hashbrown::HashSet;

#[derive(Default)]
pub struct Survey<'a> {
    /// The names that stand where only a type can.
    pub types: HashSet<&'a str>,
    /// Those that a context lists with a type, or that stand where only a term can.
    pub terms: HashSet<&'a str>,
    /// Those that a `λ` binds or a context lists.
    pub variables: HashSet<&'a str>,
    /// Those inside an argument, which may be a type.
    pub arguments: HashSet<&'a str>,
    /// Whether any binder has a type, or any `Λ` is written.
    pub is_church: bool,
    /// Whether a line other than a leaf has a type `[T]`.
    pub has_thunks: bool,
    pub has_quantifiers: bool,
}

impl<'a> Survey<'a> {
    pub fn sentence(&mut self, sentence: &Sentence<'a>, is_leaf: bool) {
        let has_thunks = self.has_thunks;
        for entry in sentence.context.iter().flatten() {
            if let Some(ty) = &entry.ty {
                self.terms.insert(entry.name.text);
                self.variables.insert(entry.name.text);
                self.ty(ty);
            }
        }
        match &sentence.said {
            Said::Typing(term, ty) => {
                self.term(term, false);
                self.ty(ty);
            }
            Said::Ordering(left, right) | Said::Equivalence(left, right) => {
                self.ty(left);
                self.ty(right);
            }
            Said::Fresh(_) => {}
        }
        self.has_thunks = has_thunks || (self.has_thunks && !is_leaf);
    }

    pub fn ty(&mut self, expr: &Expr<'a>) {
        descend(|| match &expr.kind {
            Kind::Name(name) => _ = self.types.insert(name),
            Kind::Forall(binders, body) => {
                self.types.extend(binders.iter().map(|binder| binder.name));
                self.has_quantifiers = true;
                self.ty(body);
            }
            Kind::Arrow(domain, codomain) => [domain, codomain]
                .into_iter()
                .for_each(|part| self.ty(part)),
            Kind::Group(inner) | Kind::Thunk(inner) => {
                self.has_thunks |= matches!(expr.kind, Kind::Thunk(_));
                self.ty(inner);
            }
            Kind::Sum(operands) => operands.iter().for_each(|(_, operand)| self.ty(operand)),
            // All but the last is a scalar.
            Kind::Product(factors, _) => self.ty(&factors[factors.len() - 1].1),
            Kind::Apply(_, arguments) => self.ty(&arguments[arguments.len() - 1]),
            _ => {}
        })
    }

    pub fn term(&mut self, expr: &Expr<'a>, in_argument: bool) {
        descend(|| match &expr.kind {
            Kind::Name(name) => {
                _ = if in_argument {
                    &mut self.arguments
                } else {
                    &mut self.terms
                }
                .insert(name)
            }
            Kind::Lambda(binders, body) => {
                for Binder { name, ty, .. } in *binders {
                    self.variables.insert(name);
                    self.is_church |= ty.is_some();
                    ty.iter().for_each(|ty| self.ty(ty));
                }
                self.term(body, false);
            }
            Kind::Forall(binders, body) => {
                self.is_church = true;
                self.types.extend(binders.iter().map(|binder| binder.name));
                self.term(body, in_argument);
            }
            Kind::Apply(head, arguments) => {
                self.term(head, false);
                arguments
                    .iter()
                    .for_each(|argument| self.term(argument, true));
            }
            Kind::Group(inner) | Kind::Thunk(inner) | Kind::Release(inner) => {
                self.term(inner, in_argument)
            }
            Kind::Sum(operands) => operands
                .iter()
                .for_each(|(_, operand)| self.term(operand, in_argument)),
            Kind::Product(factors, _) => self.term(&factors[factors.len() - 1].1, in_argument),
            Kind::Ascribe(inner, ty) => {
                self.term(inner, false);
                self.ty(ty);
            }
            Kind::Arrow(..) => self.ty(expr),
            Kind::At(ty) => self.ty(ty),
            _ => {}
        })
    }
}
