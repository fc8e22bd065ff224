//! Respelling a written line in the plain source language.
//!
//! An argument that is a type becomes `@A`. In LaTeX, juxtaposed scalars get their `*`, and each
//! name loses its font, unless another name would then be spelt like it.

use super::rebuild::rebuilt;
use super::survey::Survey;
use super::unmarked;
use crate::calculus::source::expressions::Resolved;
use crate::calculus::source::program::Source;
use crate::calculus::source::scope::Scope;
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::trusted::calculus::syntax::{Arena, Binder, Expr, Kind, Operator};
use crate::trusted::limits::descend;
use crate::trusted::names::Span;
use hashbrown::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Type,
    Term,
    Scalar,
}

/// For each name of a document, the one typeset spelling that means it. Plain italics come first.
#[derive(Default)]
pub struct Fonts<'a>(HashMap<(Role, &'a str), &'a str>);

impl<'a> Fonts<'a> {
    pub(super) fn reserve_plain(&mut self, survey: &Survey<'a>) {
        let unsure = survey
            .arguments
            .iter()
            .filter(|name| !survey.variables.contains(*name) && !survey.terms.contains(*name));
        let types = survey.types.iter().map(|name| (Role::Type, *name));
        let terms = survey
            .terms
            .iter()
            .chain(&survey.variables)
            .chain(unsure.filter(|name| !survey.types.contains(*name)));
        let all = types.chain(terms.map(|name| (Role::Term, *name)));
        self.0.extend(
            all.filter(|(_, name)| unmarked(name) == *name)
                .map(|key| (key, key.1)),
        );
    }
}

const FUNCTIONS: [&str; 4] = ["sqrt", "exp", "cos", "sin"];

pub struct Desugarer<'h, 'a> {
    pub arena: &'a Arena,
    pub source: &'h mut Source,
    pub scope: &'h Scope,
    pub survey: &'h Survey<'a>,
    /// `None` in a source file.
    pub fonts: Option<&'h mut Fonts<'a>>,
    /// The variables of the quantifiers and `Λ`s around this place.
    pub quantified: Vec<&'a str>,
    /// The letters that were taken for symbols.
    pub symbols: &'h mut Vec<(&'a str, Span)>,
}

/// One letter, with any index and primes.
fn is_letter(name: &str) -> bool {
    unmarked(name)
        .split('_')
        .next()
        .is_some_and(|stem| stem.chars().filter(|c| c.is_alphabetic()).count() == 1)
}

impl<'a> Desugarer<'_, 'a> {
    fn bare(&self, name: &'a str) -> &'a str {
        if self.fonts.is_some() {
            unmarked(name)
        } else {
            name
        }
    }

    pub fn name(&mut self, role: Role, written: &'a str, span: Span) -> Resolved<&'a str> {
        let (Some(Fonts(owners)), plain) = (&mut self.fonts, unmarked(written)) else {
            return Ok(written);
        };
        match *owners.entry((role, plain)).or_insert(written) {
            owner if owner == written => Ok(plain),
            _ if written != plain => Ok(written),
            _ => Err(Diagnostic::unreadable(
                Reason::TwoFonts,
                format!(
                    "{} is set in another font elsewhere, and lvec cannot keep the two apart here",
                    quoted(plain)
                ),
            )
            .spanning(span)),
        }
    }

    fn is_term_name(&self, name: &'a str) -> bool {
        let known = self.source.names.find(self.bare(name));
        let is_lent = || {
            known.is_some_and(|name| self.scope.term(name).is_some())
                && !(self.survey.is_church && self.survey.types.contains(name))
        };
        (self.survey.variables.contains(name) && !self.is_type_binder(name))
            || known.is_some_and(|name| self.scope.own.terms.contains_key(&name))
            || is_lent()
    }

    /// The `X` of `λX.` in the habit that has no `Λ`.
    fn is_type_binder(&self, name: &str) -> bool {
        self.survey.is_church
            && self.survey.types.contains(name)
            && !self.survey.terms.contains(name)
    }

    pub fn is_type_name(&self, name: &'a str) -> bool {
        let is_alias = || {
            self.source
                .names
                .find(self.bare(name))
                .is_some_and(|name| self.scope.ty(name).is_some())
        };
        name.starts_with('%') || self.survey.types.contains(name) || is_alias()
    }

    /// Whether an argument is a type.
    fn is_type(&mut self, expr: &Expr<'a>, in_brackets: bool) -> bool {
        descend(|| match &expr.kind {
            Kind::Arrow(..) => true,
            Kind::Name(name) if self.quantified.contains(name) => {
                !self.survey.terms.contains(name) || !self.is_term_name(name)
            }
            Kind::Name(name) if self.is_term_name(name) => false,
            Kind::Name(name) => {
                let is_system_f = self.survey.is_church
                    || (self.survey.has_quantifiers
                        && !self.survey.has_thunks
                        && self.fonts.is_some());
                self.is_type_name(name)
                    || (in_brackets && is_system_f && !self.survey.terms.contains(name))
            }
            Kind::Group(inner) => self.is_type(inner, in_brackets),
            Kind::Thunk(inner) | Kind::Release(inner) => self.is_type(inner, true),
            Kind::Forall(binders, body) => {
                self.under(binders, |this| this.is_type(body, in_brackets))
            }
            Kind::Sum(operands) => self.is_type(&operands[0].1, in_brackets),
            Kind::Product(factors, _) => self.is_type(&factors[factors.len() - 1].1, in_brackets),
            Kind::Apply(head, rest) => {
                self.is_scalar(head) && self.is_type(&rest[rest.len() - 1], in_brackets)
            }
            _ => false,
        })
    }

    fn under<T>(&mut self, binders: &[Binder<'a>], inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.quantified.len();
        crate::trusted::limits::spend(outer / 8);
        self.quantified
            .extend(binders.iter().map(|binder| binder.name));
        let result = inner(self);
        self.quantified.truncate(outer);
        result
    }

    fn is_variable(&self, name: &'a str) -> bool {
        self.survey.variables.contains(name) || self.survey.types.contains(name)
    }

    /// Whether an expression can only be a scalar. In a source file, none stands next to another.
    fn is_scalar(&self, expr: &Expr<'a>) -> bool {
        let is_part =
            |part: &Expr<'a>| matches!(part.kind, Kind::Number(_)) || self.is_scalar(part);
        self.fonts.is_some()
            && descend(|| match &expr.kind {
                Kind::Number(number) => *number != "0",
                Kind::Name(name) => {
                    let plain = unmarked(name);
                    !self.is_variable(name)
                        && (["i", "pi"].contains(&plain)
                            || FUNCTIONS.contains(&plain)
                            || self.source.scalars.symbol(plain).is_some())
                }
                Kind::Power(..) => true,
                Kind::Group(inner) => self.is_scalar(inner),
                Kind::Sum(list) => list.iter().any(|(_, part)| self.is_scalar(part)),
                Kind::Product(list, _) => match &list[..] {
                    [(_, first), (Operator::Over, _)] => {
                        is_part(first) || self.may_be_symbol(first)
                    }
                    _ => self.is_scalar(&list[list.len() - 1].1),
                },
                Kind::Apply(head, rest) => {
                    matches!(head.kind, Kind::Name(name) if FUNCTIONS.contains(&unmarked(name)))
                        && rest.len() == 1
                        || self.is_scalar(&rest[rest.len() - 1]) && is_part(head)
                }
                _ => false,
            })
    }

    /// Small letters that the derivation has no other use for.
    fn may_be_symbol(&self, expr: &Expr<'a>) -> bool {
        descend(|| match &expr.kind {
            Kind::Name(name) => {
                is_letter(name)
                    && name.starts_with(char::is_lowercase)
                    && !self.is_variable(name)
                    && !self.is_term_name(name)
            }
            Kind::Group(inner) => self.may_be_symbol(inner),
            Kind::Sum(list) | Kind::Product(list, _) => list
                .iter()
                .all(|(_, part)| self.is_scalar(part) || self.may_be_symbol(part)),
            Kind::Apply(head, rest) => [head]
                .into_iter()
                .chain(*rest)
                .all(|part| self.is_scalar(part) || self.may_be_symbol(part)),
            _ => false,
        })
    }

    pub fn scalar(&mut self, expr: &Expr<'a>) -> Resolved<Expr<'a>> {
        let kind = match &expr.kind {
            _ if self.fonts.is_none() => return Ok(*expr),
            Kind::Name(name) => Kind::Name(self.symbol(name, expr.span)?),
            Kind::Apply(head, rest) => {
                let factors =
                    descend(|| self.factors(&[head].into_iter().chain(*rest).collect::<Vec<_>>()))?;
                Kind::Product(
                    self.arena.list(&Vec::from_iter(
                        factors.into_iter().map(|factor| (Operator::Times, factor)),
                    )),
                    "",
                )
            }
            _ => return rebuilt(self.arena, expr, &mut |part| self.scalar(part)),
        };
        Ok(self.arena.expr(kind, expr.span))
    }

    fn symbol(&mut self, written: &'a str, span: Span) -> Resolved<&'a str> {
        if ["i", "pi"]
            .iter()
            .chain(&FUNCTIONS)
            .any(|own| *own == unmarked(written))
        {
            return Ok(unmarked(written));
        }
        // A bar on `i` may be its conjugate, and is no symbol of its own.
        let mut decomposed = unicode_normalization::UnicodeNormalization::nfd(unmarked(written));
        if decomposed.next() == Some('i')
            && decomposed
                .next()
                .is_some_and(unicode_normalization::char::is_combining_mark)
        {
            let fault =
                Diagnostic::unreadable(Reason::NotAScalar, "lvec does not read an accent on `i`");
            return Err(fault
                .spanning(span)
                .hint("write the conjugate of `i` as `-i`"));
        }
        let name = self.name(Role::Scalar, written, span)?;
        let is_given = self.source.scalars.symbol(name).is_some()
            && !self.scope.guessed_symbols.contains(name);
        if !is_given {
            if self.is_variable(written)
                || !is_letter(written)
                || !(self.source.scalars.symbol(name).is_some()
                    || self.source.scalars.declare(name))
            {
                let fault = Diagnostic::unreadable(
                    Reason::NotAScalar,
                    format!("{} stands where only a scalar can", quoted(unmarked(name))),
                );
                return Err(fault.spanning(span).hint(format!("the calculus has no product of types or terms; if this is a scalar, say `% lvec: symbols {};`", unmarked(name))));
            }
            self.symbols.push((name, span));
        }
        Ok(name)
    }

    /// Juxtaposed scalars. A function takes the one after it.
    fn factors(&mut self, mut parts: &[&Expr<'a>]) -> Resolved<Vec<Expr<'a>>> {
        let mut factors = Vec::new();
        while let [first, rest @ ..] = parts {
            let (function, exponent) = match &first.kind {
                Kind::Power(base, exponent) => (base, Some(*exponent)),
                _ => (*first, None),
            };
            match (&function.kind, rest) {
                (Kind::Name(name), [argument, rest @ ..])
                    if FUNCTIONS.contains(&unmarked(name)) =>
                {
                    let (argument, exponent) = match &argument.kind {
                        Kind::Power(base, outer)
                            if matches!(base.kind, Kind::Group(_)) && exponent.is_none() =>
                        {
                            (base, Some(*outer))
                        }
                        _ => (*argument, exponent),
                    };
                    let call = self.arena.expr(
                        Kind::Apply(
                            self.scalar(function)?,
                            self.arena.list(&[self.scalar(argument)?]),
                        ),
                        first.span,
                    );
                    factors.push(match exponent {
                        Some(exponent) => self.arena.expr(Kind::Power(call, exponent), first.span),
                        None => call,
                    });
                    parts = rest;
                }
                _ => {
                    factors.push(self.scalar(first)?);
                    parts = rest;
                }
            }
        }
        Ok(factors)
    }

    /// How many of some juxtaposed parts are scalars, before the type or term.
    fn scalars_among(&self, parts: &[&Expr<'a>], role: Role) -> usize {
        let is_grouped =
            self.fonts.is_some() && matches!(parts[parts.len() - 1].kind, Kind::Group(_));
        let is_scalar = |index: usize| {
            let is_argument = index > 0
                && matches!(parts[index - 1].kind, Kind::Name(name) if FUNCTIONS.contains(&unmarked(name)));
            // In a term, `f(x)` is an application even if `f` was never assumed.
            let is_letter = role == Role::Type
                || index > 0
                || !matches!(parts[0].kind, Kind::Name(name) if name.is_ascii());
            let is_zero = self.fonts.is_some()
                && role == Role::Type
                && matches!(parts[index].kind, Kind::Number(_));
            is_argument
                || is_zero
                || self.is_scalar(parts[index])
                || (is_grouped && is_letter && self.may_be_symbol(parts[index]))
        };
        (0..parts.len() - 1)
            .take_while(|&index| is_scalar(index))
            .count()
    }

    /// A product or a juxtaposition, as its scalar factors and then its type or term.
    fn scaled(&mut self, expr: &Expr<'a>, role: Role) -> Resolved<Expr<'a>> {
        let mut factors = Vec::new();
        let mut sign = Operator::Times;
        let mut last = expr;
        if let Kind::Product(written, _) = &expr.kind {
            let [leading @ .., (operator, end)] = &written[..] else {
                unreachable!("a product has two factors")
            };
            if let ([(_, above)], Operator::Over, true) = (leading, operator, self.is_scalar(end)) {
                // `\frac{t + r}{2}`
                let factors = [
                    (
                        Operator::Times,
                        self.arena.expr(Kind::Number("1"), end.span),
                    ),
                    (Operator::Over, self.scalar(end)?),
                    (Operator::Times, self.read(above, role)?),
                ];
                return Ok(self
                    .arena
                    .expr(Kind::Product(self.arena.list(&factors), ""), expr.span));
            }
            for (operator, factor) in leading {
                factors.push((*operator, self.scalar(factor)?));
            }
            sign = *operator;
            last = end;
        }
        let body = match &last.kind {
            Kind::Apply(head, rest) => {
                let parts: Vec<_> = [head].into_iter().chain(*rest).collect();
                let (scalars, parts) = parts.split_at(self.scalars_among(&parts, role));
                for factor in self.factors(scalars)? {
                    factors.push((std::mem::replace(&mut sign, Operator::Times), factor));
                }
                self.application(parts, role, last.span)?
            }
            _ => self.read(last, role)?,
        };
        if factors.is_empty() {
            return Ok(body);
        }
        factors.push((sign, body));
        Ok(self
            .arena
            .expr(Kind::Product(self.arena.list(&factors), ""), expr.span))
    }

    fn application(&mut self, parts: &[&Expr<'a>], role: Role, span: Span) -> Resolved<Expr<'a>> {
        let head = self.read(parts[0], role)?;
        let mut arguments = Vec::new();
        for &part in &parts[1..] {
            arguments.push(match &part.kind {
                Kind::At(_) if matches!(head.kind, Kind::Number("0")) && arguments.is_empty() => {
                    rebuilt(self.arena, part, &mut |inner| self.read(inner, Role::Term))?
                }
                _ if role == Role::Type || !self.is_type(part, false) => self.read(part, role)?,
                Kind::Thunk(ty) | Kind::Release(ty) => self
                    .arena
                    .expr(Kind::At(self.read(ty, Role::Type)?), part.span),
                _ => self
                    .arena
                    .expr(Kind::At(self.read(part, Role::Type)?), part.span),
            });
        }
        Ok(if arguments.is_empty() {
            head
        } else {
            self.arena
                .expr(Kind::Apply(head, self.arena.list(&arguments)), span)
        })
    }

    fn binder(&mut self, binder: &Binder<'a>, role: Role) -> Resolved<Binder<'a>> {
        let ty = binder
            .ty
            .as_ref()
            .map(|ty| self.read(ty, Role::Type))
            .transpose()?;
        Ok(Binder {
            name: self.name(role, binder.name, binder.span)?,
            span: binder.span,
            ty,
        })
    }

    fn abstraction(
        &mut self,
        binders: &[Binder<'a>],
        body: &Expr<'a>,
        span: Span,
    ) -> Resolved<Expr<'a>> {
        binders
            .iter()
            .try_rfold(self.read(body, Role::Term)?, |inner, binder| {
                let kind = match binder.ty.is_none() && self.is_type_binder(binder.name) {
                    true => {
                        Kind::Forall(self.arena.list(&[self.binder(binder, Role::Type)?]), inner)
                    }
                    false => {
                        Kind::Lambda(self.arena.list(&[self.binder(binder, Role::Term)?]), inner)
                    }
                };
                Ok(self.arena.expr(kind, span))
            })
    }

    /// A type or a term.
    pub fn read(&mut self, expr: &Expr<'a>, role: Role) -> Resolved<Expr<'a>> {
        descend(|| {
            let kind = match &expr.kind {
                Kind::Name(name) => Kind::Name(self.name(role, name, expr.span)?),
                Kind::Product(..) | Kind::Apply(..) => return self.scaled(expr, role),
                Kind::Forall(binders, body) => {
                    let names = binders
                        .iter()
                        .map(|binder| self.binder(binder, Role::Type))
                        .collect::<Resolved<Vec<_>>>()?;
                    Kind::Forall(
                        self.arena.list(&names),
                        self.under(binders, |this| this.read(body, role))?,
                    )
                }
                Kind::Lambda(binders, body) => return self.abstraction(binders, body, expr.span),
                Kind::Ascribe(term, ty) => {
                    Kind::Ascribe(self.read(term, role)?, self.read(ty, Role::Type)?)
                }
                Kind::At(ty) => Kind::At(self.read(ty, Role::Type)?),
                Kind::With(_) => return Ok(*expr),
                _ => return rebuilt(self.arena, expr, &mut |part| self.read(part, role)),
            };
            Ok(self.arena.expr(kind, expr.span))
        })
    }
}
