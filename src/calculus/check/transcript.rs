//! What a source states, as the kernel's types and terms.
//!
//! Annotations are dropped and nothing is computed. No text is written or read, and a definition
//! goes in whole, so neither the certificate's names nor any binder can change what it means.

use crate::calculus::source::{self, Program, TermKind, TypeExpr, TypeKind};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::calculus::kernel::{Binding, Context, Goal, Kernel, Scope, Term, Type};
use crate::trusted::calculus::scalar::{Monomial, Scalar, Scalars, Value};
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Names};
use hashbrown::HashMap;

type Transcribed<T> = Result<T, Diagnostic>;

pub struct Transcript<'t> {
    pub kernel: &'t mut Kernel,
    pub program: &'t Program,
    names: &'t Names,
    scalars: &'t Scalars,
    aliases: HashMap<usize, Type>,
    definitions: HashMap<usize, Term>,
    shorthands: HashMap<usize, Term>,
    images: HashMap<Scalar, Scalar>,
    /// `contexts[n]` holds the first `n` assumptions.
    contexts: Vec<Context>,
}

impl<'t> Transcript<'t> {
    /// The kernel's ring must be that of `scalars`.
    pub fn new(
        kernel: &'t mut Kernel,
        program: &'t Program,
        names: &'t Names,
        scalars: &'t Scalars,
    ) -> Self {
        // A symbol that the certificate lacks is a new indeterminate, equal to nothing in it.
        scalars
            .symbols()
            .iter()
            .for_each(|symbol| _ = kernel.types.scalars.declare(symbol));
        Self {
            kernel,
            program,
            names,
            scalars,
            aliases: Default::default(),
            definitions: Default::default(),
            shorthands: Default::default(),
            images: Default::default(),
            contexts: vec![Context::EMPTY],
        }
    }

    pub fn goal(&mut self, index: usize) -> Transcribed<Goal> {
        let definition = &self.program.definitions[index];
        Ok(Goal {
            term: self.definition(index)?,
            ty: definition
                .declared
                .as_ref()
                .map(|ty| self.ty(ty))
                .transpose()?,
            allowed: self.context(definition.assumptions),
        })
    }

    /// The first `count` assumptions, less the ill-formed ones: to leave one out only allows less.
    pub fn context(&mut self, count: usize) -> Context {
        for index in self.contexts.len() - 1..count {
            let parts = [
                self.contexts[index],
                self.assumption(index).unwrap_or(Context::EMPTY),
            ];
            self.contexts.push(
                self.kernel
                    .contexts
                    .union(&parts)
                    .expect("a name is assumed once"),
            );
        }
        self.contexts[count]
    }

    pub fn all_assumptions(&mut self) -> Transcribed<Context> {
        let count = self.program.assumptions.len();
        (0..count).try_for_each(|index| self.assumption(index).map(drop))?;
        Ok(self.context(count))
    }

    pub fn assumption(&mut self, index: usize) -> Transcribed<Context> {
        let assumption = &self.program.assumptions[index];
        let name = self.name(assumption.name);
        let ty = self.unit(&assumption.ty, &mut Scope::default(), Reason::NotUnit)?;
        Ok(self.kernel.contexts.assume(name, ty))
    }

    pub fn name(&mut self, name: Name) -> Name {
        self.kernel.names.intern(self.names.text(name))
    }

    /// The two tables number their symbols differently.
    pub fn scalar(&mut self, scalar: Scalar) -> Scalar {
        let own = self.scalars;
        let table = &mut self.kernel.types.scalars;
        *self.images.entry(scalar).or_insert_with(|| {
            let index = |symbol: u32| {
                table
                    .index_of(&own.symbols()[symbol as usize])
                    .expect("it was declared")
            };
            let terms = own
                .value(scalar)
                .terms()
                .iter()
                .map(|(monomial, coefficient)| {
                    let powers = monomial
                        .powers
                        .iter()
                        .map(|(&symbol, exponent)| (index(symbol), exponent.clone()));
                    (
                        Monomial {
                            powers: powers.collect(),
                            ..monomial.clone()
                        },
                        coefficient.clone(),
                    )
                });
            let value = Value::from_terms(terms);
            table.intern(value)
        })
    }

    pub fn ty(&mut self, ty: &TypeExpr) -> Transcribed<Type> {
        self.type_under(ty, &mut Scope::default())
    }

    fn unit(&mut self, written: &TypeExpr, scope: &mut Scope, reason: Reason) -> Transcribed<Type> {
        let fault = || {
            Diagnostic::unreadable(
                reason,
                "this must be a unit type: one summand, with coefficient 1, that is not a general variable",
            )
        };
        Some(self.type_under(written, scope)?)
            .filter(|&ty| self.kernel.types.is_unit(ty))
            .ok_or_else(|| self.program.point(written.site, fault()))
    }

    pub fn alias(&mut self, index: usize) -> Transcribed<Type> {
        if !self.aliases.contains_key(&index) {
            let ty = self.ty(&self.program.aliases[index].ty)?;
            self.aliases.insert(index, ty);
        }
        Ok(self.aliases[&index])
    }

    fn type_under(&mut self, ty: &TypeExpr, scope: &mut Scope) -> Transcribed<Type> {
        descend(|| {
            Ok(match ty.kind() {
                TypeKind::Var(name) => {
                    let name = self.name(*name);
                    let free = self.kernel.types.free(name);
                    self.kernel.types.close(free, scope)
                }
                // Quantifiers capture the free variables of an abbreviation, by design.
                TypeKind::Alias(index) => self
                    .alias(*index)
                    .map(|ty| self.kernel.types.close(ty, scope))?,
                TypeKind::Arrow(domain, codomain) => {
                    let domain = self.unit(domain, scope, Reason::IllFormedType)?;
                    let codomain = self.type_under(codomain, scope)?;
                    self.kernel.types.arrow(domain, codomain)
                }
                TypeKind::Thunk(inner) => self
                    .type_under(inner, scope)
                    .map(|inner| self.kernel.thunk_type(inner))?,
                TypeKind::Forall(names, body) => {
                    let names: Vec<_> = names.iter().map(|&name| self.name(name)).collect();
                    names.iter().for_each(|&name| scope.push(Some(name)));
                    let body = self.unit(body, scope, Reason::IllFormedType)?;
                    names.iter().for_each(|_| scope.pop());
                    self.kernel.types.forall(&names, body)
                }
                TypeKind::Sum(summands) => {
                    let mut parts = Vec::new();
                    for (scalar, summand) in summands {
                        let scalar = self.scalar(scalar.unwrap_or(Scalar::ONE));
                        let summand = self.type_under(summand, scope)?;
                        parts.push(self.kernel.types.scale(scalar, summand));
                    }
                    self.kernel.types.sum(&parts)
                }
            })
        })
    }

    pub fn definition(&mut self, index: usize) -> Transcribed<Term> {
        if !self.definitions.contains_key(&index) {
            let term = self.term(&self.program.definitions[index].term, &mut Scope::default())?;
            self.definitions.insert(index, term);
        }
        Ok(self.definitions[&index])
    }

    /// Binders capture the free variables of a shorthand, by design.
    fn shorthand(&mut self, index: usize, scope: &Scope) -> Transcribed<Term> {
        if !self.shorthands.contains_key(&index) {
            let term = self.term(&self.program.shorthands[index].term, &mut Scope::default())?;
            self.shorthands.insert(index, term);
        }
        Ok(self.kernel.terms.close(self.shorthands[&index], scope))
    }

    fn abstraction(
        &mut self,
        name: Option<Name>,
        body: &source::Term,
        scope: &mut Scope,
    ) -> Transcribed<Term> {
        scope.push(name.map(|name| self.name(name)));
        let body = self.term(body, scope)?;
        scope.pop();
        let hint = self
            .kernel
            .names
            .intern(name.map_or("_", |name| self.names.text(name)));
        Ok(self.kernel.terms.lambda(hint, body))
    }

    fn application(
        &mut self,
        function: &source::Term,
        arguments: &[source::Term],
        scope: &mut Scope,
    ) -> Transcribed<Term> {
        arguments
            .iter()
            .try_fold(self.term(function, scope)?, |function, argument| {
                self.term(argument, scope)
                    .map(|argument| self.kernel.terms.apply(function, argument))
            })
    }

    pub fn term(&mut self, term: &source::Term, scope: &mut Scope) -> Transcribed<Term> {
        descend(|| match term.kind() {
            TermKind::Broken(fault) => Err(fault.clone()),
            TermKind::Unbound(name) => Err(source::unbound(
                self.program,
                self.names,
                self.scalars,
                *name,
                term.site,
            )),
            TermKind::Bound(name) => {
                let name = self.name(*name);
                Ok(self
                    .kernel
                    .terms
                    .bound(name, scope.index_of(name).expect("it is bound")))
            }
            TermKind::Assumed(index) => {
                let name = self.name(self.program.assumptions[*index].name);
                Ok(self.kernel.terms.free(name))
            }
            TermKind::Defined(index) => self.definition(*index),
            TermKind::Variable(name) => {
                let name = self.name(*name);
                Ok(self.kernel.terms.free(name))
            }
            TermKind::Shorthand(index) => self.shorthand(*index, scope),
            TermKind::Zero(_) => Ok(self.kernel.terms.zero()),
            TermKind::Lambda(name, _, body) => self.abstraction(Some(*name), body, scope),
            TermKind::Thunk(body) => self.abstraction(None, body, scope),
            TermKind::Apply(function, arguments) => self.application(function, arguments, scope),
            TermKind::ApplyWith(function, argument, _) => {
                self.application(function, std::slice::from_ref(argument), scope)
            }
            TermKind::Sum(summands) => {
                let mut parts = Vec::new();
                for (scalar, summand) in summands {
                    let scalar = scalar.map(|scalar| self.scalar(scalar));
                    let summand = self.term(summand, scope)?;
                    parts.push(
                        scalar.map_or(summand, |scalar| self.kernel.terms.scale(scalar, summand)),
                    );
                }
                Ok(self.kernel.terms.sum(&parts))
            }
            TermKind::Ascribe(inner, _)
            | TermKind::Instantiate(inner, _)
            | TermKind::Generalise(_, inner) => self.term(inner, scope),
        })
    }
}
