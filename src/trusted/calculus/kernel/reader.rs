//! From text to canonical scalars, types, terms and judgements, under the abbreviations.

use super::binding::{Binding, Scope};
use super::recent::Recent;
use super::{
    Audit, Context, Fault, Judgement, Kernel, Ordering, Parsed, Reduction, Role, Term, Type, Typing,
};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::calculus::syntax::{
    self, Arena, Cause, Expr, Kind, Misread, Statement, Typed, parse_expr,
};
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Span};
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy)]
enum Use<T> {
    None,
    /// It has been read as a free variable.
    Free,
    Defined(T),
}

/// The abbreviations of types, or those of terms.
pub struct Namespace<T> {
    /// By the index of each name.
    uses: Vec<Use<T>>,
    scope: Scope,
    recent: Recent<T>,
}

impl<T> Default for Namespace<T> {
    fn default() -> Self {
        Self {
            uses: Vec::new(),
            scope: Scope::default(),
            recent: Recent::default(),
        }
    }
}

impl<T: Copy> Namespace<T> {
    pub fn definition(&self, name: Name) -> Option<T> {
        if let Some(&Use::Defined(value)) = self.uses.get(name.index() as usize) {
            Some(value)
        } else {
            None
        }
    }

    /// Gives the earlier use.
    fn record(&mut self, name: Name, new: Use<T>) -> Use<T> {
        let index = name.index() as usize;
        self.uses.resize(self.uses.len().max(index + 1), Use::None);
        std::mem::replace(&mut self.uses[index], new)
    }

    fn define(&mut self, name: Name, value: T) -> Result<(), Fault> {
        match self.record(name, Use::Defined(value)) {
            Use::None => Ok(()),
            Use::Free => Err(Fault::DefinedAfterUse),
            Use::Defined(_) => Err(Fault::Duplicate),
        }
    }

    fn variable(&self, name: Name, span: Span) -> Result<Name, Misread> {
        if self.definition(name).is_some() {
            return Err(Cause::BindsAbbreviation.at(
                span,
                "this name is an abbreviation, so it cannot be a variable",
            ));
        }
        Ok(name)
    }
}

/// What the names in a text stand for, and the texts read so far.
#[derive(Default)]
pub struct Vocabulary {
    pub types: Namespace<Type>,
    pub terms: Namespace<Term>,
    /// Filled only after the last abbreviation, when a text has one meaning for good.
    type_texts: HashMap<Box<str>, Type>,
    /// `∀Z. Z → Z`
    identity: Option<Type>,
}

type Space<T> = fn(&mut Vocabulary) -> &mut Namespace<T>;
type Read<T> = fn(&mut Kernel, &Expr) -> Result<T, Misread>;

/// Gives a reader the normalised text, and keeps that text with its complaint.
pub fn reading<T>(text: &str, reader: impl FnOnce(&str) -> Result<T, Misread>) -> Result<T, Fault> {
    let text = syntax::normalised(text);
    reader(&text).map_err(|misread| Fault::Expression {
        text: text.to_string(),
        misread,
    })
}

impl Kernel {
    pub(super) fn define_type(&mut self, name: &str, text: &str) -> Result<(), Fault> {
        let name = reading(name, |name| {
            self.plain_name(syntax::parse_name(name)?, Span::new(0, name.len()))
        })?;
        let ty = reading(text, |text| {
            self.type_of(&parse_expr(&Arena::default(), text)?)
        })?;
        self.vocabulary.types.define(name, ty)
    }

    pub(super) fn define_term(&mut self, name: &str, text: &str) -> Result<(), Fault> {
        let name = reading(name, |name| {
            self.plain_name(syntax::parse_name(name)?, Span::new(0, name.len()))
        })?;
        let term = reading(text, |text| {
            self.term_of(&parse_expr(&Arena::default(), text)?)
        })?;
        self.vocabulary.terms.define(name, term)
    }

    /// Reads terms of lvec's own, each under the names before it and none of the certificate's.
    pub fn constants<const N: usize>(&mut self, definitions: [(&str, &str); N]) -> [Term; N] {
        let outer = std::mem::take(&mut self.vocabulary);
        let terms = definitions.map(|(name, text)| {
            self.define_term(name, text)
                .expect("a constant is well formed");
            self.vocabulary
                .terms
                .definition(self.names.intern(name))
                .expect("it was just defined")
        });
        self.vocabulary = outer;
        terms
    }

    pub fn read_scalar(&mut self, text: &str) -> Result<Scalar, Fault> {
        reading(text, |text| {
            syntax::parse_scalar(text, &mut self.types.scalars)
        })
    }

    pub fn read_type(&mut self, text: &str) -> Result<Type, Fault> {
        let named = self
            .names
            .find(text)
            .and_then(|name| self.vocabulary.types.definition(name));
        if let Some(ty) = named.or_else(|| self.vocabulary.type_texts.get(text).copied()) {
            return Ok(ty);
        }
        let ty = reading(text, |text| {
            self.type_of(&parse_expr(&Arena::default(), text)?)
        })?;
        self.vocabulary.type_texts.insert(text.into(), ty);
        Ok(ty)
    }

    pub(super) fn read_types(
        &mut self,
        texts: &[impl std::ops::Deref<Target = str>],
    ) -> Result<Vec<Type>, Fault> {
        texts.iter().map(|text| self.read_type(text)).collect()
    }

    pub(super) fn read_term(&mut self, text: &str) -> Result<Term, Fault> {
        reading(text, |text| {
            self.recall(text, |it| &mut it.terms, Self::term_of)
        })
    }

    pub(super) fn read_term_variable(&mut self, text: &str) -> Result<Name, Fault> {
        reading(text, |text| {
            self.term_variable(syntax::parse_name(text)?, Span::new(0, text.len()))
        })
    }

    /// A non-empty list of distinct type variables.
    pub(super) fn read_type_variables(
        &mut self,
        texts: &[impl std::ops::Deref<Target = str>],
    ) -> Result<Vec<Name>, Fault> {
        let mut seen = HashSet::new();
        let vars = texts.iter().map(|text| {
            let var = reading(text, |text| {
                self.type_variable(syntax::parse_name(text)?, Span::new(0, text.len()))
            })?;
            if seen.insert(var) {
                Ok(var)
            } else {
                Err(Fault::ListedTwice(var))
            }
        });
        if texts.is_empty() {
            Err(Fault::EmptyList)
        } else {
            vars.collect()
        }
    }

    pub(super) fn read_judgement(
        &mut self,
        text: &str,
        parsed: Option<&Parsed>,
    ) -> Result<Judgement, Fault> {
        // A text with a fault is read again in full, so that the fault has its place.
        let statement = parsed.and_then(|parsed| parsed.statement(text));
        match statement.map(|statement| self.judgement_of(statement, text)) {
            Some(Ok(judgement)) => judgement,
            _ => reading(text, |text| {
                self.judgement_of(&syntax::parse_statement(&Arena::default(), text)?, text)
            })?,
        }
    }

    /// What a whole text means, outside any binder.
    fn recall<T: Copy>(
        &mut self,
        text: &str,
        space: Space<T>,
        read: Read<T>,
    ) -> Result<T, Misread> {
        if let Some(known) = space(&mut self.vocabulary).recent.find(text) {
            return Ok(known);
        }
        let outer = std::mem::take(&mut space(&mut self.vocabulary).scope);
        let value = parse_expr(&Arena::default(), text).and_then(|expr| read(self, &expr));
        space(&mut self.vocabulary).scope = outer;
        Ok(space(&mut self.vocabulary).recent.keep(text, value?))
    }

    /// One of the terms or types that a judgement relates.
    fn side<T: Copy>(
        &mut self,
        expr: &Expr,
        whole: &str,
        space: Space<T>,
        read: Read<T>,
    ) -> Result<T, Misread> {
        let value = read(self, expr)?;
        Ok(space(&mut self.vocabulary)
            .recent
            .keep(&whole[expr.span.start..expr.span.end], value))
    }

    /// The outer error is about the text, and the inner one about its context.
    fn judgement_of(
        &mut self,
        statement: &Statement,
        text: &str,
    ) -> Result<Result<Judgement, Fault>, Misread> {
        let term = |k: &mut Self, expr| k.side(expr, text, |it| &mut it.terms, Self::term_of);
        let ty = |k: &mut Self, expr| k.side(expr, text, |it| &mut it.types, Self::type_of);
        Ok(match statement {
            Statement::Equivalence(left, right) => {
                Ok(Judgement::Equivalence(ty(self, left)?, ty(self, right)?))
            }
            Statement::Reduction(from, to) => Ok(Judgement::Reduction(Reduction {
                from: term(self, from)?,
                to: term(self, to)?,
                rule: None,
            })),
            Statement::Typing(context, subject) => {
                let context = self.context_of(context)?;
                let term = term(self, &subject.term)?;
                let ty = ty(self, &subject.ty)?;
                context.map(|context| Judgement::Typing(Typing { context, term, ty }))
            }
            Statement::Ordering(context, upper, lower) => {
                let context = self.context_of(context)?;
                let upper = ty(self, upper)?;
                let lower = ty(self, lower)?;
                context.map(|context| {
                    Judgement::Ordering(Ordering {
                        context,
                        upper,
                        lower,
                    })
                })
            }
            Statement::Audit(context, start, end) => {
                let context = self.context_of(context)?;
                let from = term(self, &start.term)?;
                let before = ty(self, &start.ty)?;
                let to = term(self, &end.term)?;
                let after = ty(self, &end.ty)?;
                context.map(|context| {
                    Judgement::Audit(Audit {
                        context,
                        from,
                        before,
                        to,
                        after,
                    })
                })
            }
        })
    }

    /// The outer error is about the text, and the inner one about the list that it spells.
    fn context_of(&mut self, written: &[Typed]) -> Result<Result<Context, Fault>, Misread> {
        let mut assumptions = Vec::new();
        for Typed { term, ty } in written {
            let Kind::Name(name) = term.kind else {
                return Err(Cause::Grammar.at(term.span, "expected a variable"));
            };
            assumptions.push((self.term_variable(name, term.span)?, self.type_of(ty)?));
        }
        Ok(self.context(&assumptions))
    }

    pub(super) fn context(&mut self, assumptions: &[(Name, Type)]) -> Result<Context, Fault> {
        let mut seen = HashSet::new();
        let mut singles = Vec::new();
        for &(var, ty) in assumptions {
            if !seen.insert(var) {
                return Err(Fault::ListedTwice(var));
            }
            self.unit(Role::Assumption, ty)?;
            singles.push(self.contexts.assume(var, ty));
        }
        Ok(self.contexts.union(&singles)?)
    }

    fn plain_name(&mut self, name: &str, span: Span) -> Result<Name, Misread> {
        if name.starts_with('%') {
            return Err(Cause::Misplaced.at(span, "only type variables take `%`"));
        }
        Ok(self.names.intern(name))
    }

    fn term_variable(&mut self, name: &str, span: Span) -> Result<Name, Misread> {
        let name = self.plain_name(name, span)?;
        self.vocabulary.terms.variable(name, span)
    }

    fn type_variable(&mut self, name: &str, span: Span) -> Result<Name, Misread> {
        self.vocabulary
            .types
            .variable(self.names.intern(name), span)
    }

    fn unit_type_of(&mut self, expr: &Expr, message: &str) -> Result<Type, Misread> {
        let ty = self.type_of(expr)?;
        if self.types.is_unit(ty) {
            Ok(ty)
        } else {
            Err(Cause::NotUnit.at(expr.span, message))
        }
    }

    /// `[T]` is `(∀Z. Z → Z) → T`.
    pub fn thunk_type(&mut self, inner: Type) -> Type {
        let identity = *self.vocabulary.identity.get_or_insert_with(|| {
            let name = self.names.intern("Z");
            let z = self.types.bound(name, 0);
            let body = self.types.arrow(z, z);
            self.types.forall(&[name], body)
        });
        self.types.arrow(identity, inner)
    }

    /// `{t}` is `t (λx. x)`.
    pub fn release(&mut self, thunk: Term) -> Term {
        let name = self.names.intern("x");
        let x = self.terms.bound(name, 0);
        let identity = self.terms.lambda(name, x);
        self.terms.apply(thunk, identity)
    }

    fn summands<'e, 'a>(
        &mut self,
        expr: &'e Expr<'a>,
    ) -> Result<Vec<syntax::Summand<'e, 'a>>, Misread> {
        let operands = syntax::operands(expr);
        operands
            .map(|(sign, operand)| syntax::summand(sign, operand, &mut self.types.scalars))
            .collect()
    }

    fn type_of(&mut self, expr: &Expr) -> Result<Type, Misread> {
        descend(|| match &expr.kind {
            Kind::Name(name) => Ok(resolve(
                &mut self.types,
                &mut self.vocabulary.types,
                self.names.intern(name),
                super::Types::free,
            )),
            Kind::Group(inner) => self.type_of(inner),
            // As for an abbreviation, the binders around it capture its free variables.
            Kind::Skipped(text) => self
                .recall(text, |it| &mut it.types, Self::type_of)
                .map(|ty| self.types.close(ty, &self.vocabulary.types.scope)),
            Kind::Arrow(domain, codomain) => {
                let domain =
                    self.unit_type_of(domain, "the domain of an arrow must be a unit type")?;
                let codomain = self.type_of(codomain)?;
                Ok(self.types.arrow(domain, codomain))
            }
            Kind::Thunk(inner) => self.type_of(inner).map(|inner| self.thunk_type(inner)),
            Kind::Forall(binders, body) => {
                let names = binders
                    .iter()
                    .map(|b| self.type_variable(b.name, b.span))
                    .collect::<Result<Vec<_>, _>>()?;
                names
                    .iter()
                    .for_each(|&name| self.vocabulary.types.scope.push(Some(name)));
                let body = self.unit_type_of(body, "the body of a quantifier must be a unit type");
                names.iter().for_each(|_| self.vocabulary.types.scope.pop());
                Ok(self.types.forall(&names, body?))
            }
            Kind::Sum(_) | Kind::Product(..) => {
                let mut parts = Vec::new();
                for summand in self.summands(expr)? {
                    let ty = self.type_of(summand.body)?;
                    parts.push(self.types.scale(summand.scalar.unwrap_or(Scalar::ONE), ty));
                }
                Ok(self.types.sum(&parts))
            }
            _ => Err(syntax::not_a_type(expr)),
        })
    }

    fn term_of(&mut self, expr: &Expr) -> Result<Term, Misread> {
        descend(|| match &expr.kind {
            Kind::Group(inner) => self.term_of(inner),
            Kind::Apply(function, arguments) => {
                arguments
                    .iter()
                    .try_fold(self.term_of(function)?, |function, argument| {
                        let argument = self.term_of(argument)?;
                        Ok(self.terms.apply(function, argument))
                    })
            }
            _ => self.unapplied_term_of(expr),
        })
    }

    /// Apart from `term_of`, so that a long chain of applications needs little stack.
    #[inline(never)]
    fn unapplied_term_of(&mut self, expr: &Expr) -> Result<Term, Misread> {
        match &expr.kind {
            Kind::Name(name) => {
                let name = self.plain_name(name, expr.span)?;
                Ok(resolve(
                    &mut self.terms,
                    &mut self.vocabulary.terms,
                    name,
                    super::Terms::free,
                ))
            }
            Kind::Skipped(text) => self
                .recall(text, |it| &mut it.terms, Self::term_of)
                .map(|term| self.terms.close(term, &self.vocabulary.terms.scope)),
            Kind::Number("0") => Ok(self.terms.zero()),
            Kind::Lambda(binders, body) => {
                let names = binders
                    .iter()
                    .map(|b| self.term_variable(b.name, b.span).map(Some))
                    .collect::<Result<Vec<_>, _>>()?;
                self.abstraction(&names, body)
            }
            Kind::Thunk(body) => self.abstraction(&[None], body),
            Kind::Release(inner) => self.term_of(inner).map(|inner| self.release(inner)),
            Kind::Sum(_) | Kind::Product(..) => {
                let mut parts = Vec::new();
                for summand in self.summands(expr)? {
                    let term = self.term_of(summand.body)?;
                    parts.push(
                        summand
                            .scalar
                            .map_or(term, |scalar| self.terms.scale(scalar, term)),
                    );
                }
                Ok(self.terms.sum(&parts))
            }
            _ => Err(syntax::not_a_term(expr)),
        }
    }

    fn abstraction(&mut self, binders: &[Option<Name>], body: &Expr) -> Result<Term, Misread> {
        binders
            .iter()
            .for_each(|&name| self.vocabulary.terms.scope.push(name));
        let body = self.term_of(body);
        binders
            .iter()
            .for_each(|_| self.vocabulary.terms.scope.pop());
        Ok(binders.iter().rfold(body?, |body, name| {
            self.terms
                .lambda(name.unwrap_or_else(|| self.names.intern("_")), body)
        }))
    }
}

/// A name is an abbreviation, whose free variables the binders in scope capture, or a variable.
fn resolve<S: Binding>(
    store: &mut S,
    space: &mut Namespace<S::Node>,
    name: Name,
    free: fn(&mut S, Name) -> S::Node,
) -> S::Node {
    if let Some(definition) = space.definition(name) {
        store.close(definition, &space.scope)
    } else if let Some(index) = space.scope.index_of(name) {
        store.bound(name, index)
    } else {
        space.record(name, Use::Free);
        free(store, name)
    }
}
