//! What a source file or a circuit states, in the plain grammar that the kernel reads.
//!
//! This is a transcription, in which annotations are dropped and nothing is computed.

use crate::circuit;
use crate::diagnostic::{Content, Diagnostic, Input};
use crate::notation::scalars;
use crate::source::{Loader, Program, Role, Term, TermKind, TypeExpr, TypeKind};
use crate::trusted::kernel::{Goal, Goals};
use crate::trusted::limits::descend;
use crate::trusted::scalar::{Scalar, Scalars};
use crate::trusted::syntax::{Name, Names};

pub fn goals(input: &Input) -> Result<Goals, Diagnostic> {
    if input.content() == Content::Circuit {
        return Ok(circuit::read(input)?.goals());
    }
    let loader = Loader::load(Some(input), &[], &[])?;
    let program = &loader.program;
    let mut prefix = "_".to_owned();
    while program.mentioned.iter().any(|name| name.starts_with(&prefix)) {
        prefix.push('_');
    }
    let mut writer =
        Writer { program, names: &loader.names, scalars: &loader.scalars, prefix, text: String::new() };
    let mut goals = Goals {
        ring: loader.scalars.ring().clone(),
        symbols: loader.scalars.symbols().to_vec(),
        ..Goals::default()
    };
    for (index, alias) in program.aliases.iter().enumerate() {
        goals.types.push((writer.abbreviation(index).into(), writer.written_type(&alias.ty).into()));
    }
    for assumption in &program.assumptions {
        goals
            .assumptions
            .push((loader.names.text(assumption.name).to_owned(), writer.written_type(&assumption.ty)));
    }
    for (index, definition) in program.definitions.iter().enumerate() {
        writer.term(&definition.term)?;
        goals.terms.push((writer.abbreviation(index).into(), std::mem::take(&mut writer.text).into()));
        if definition.role == Role::Claim {
            goals.goals.push(Goal {
                name: definition.title(&loader.names).to_owned(),
                term: writer.abbreviation(index),
                ty: definition.declared.as_ref().map(|ty| writer.written_type(ty)),
                assumptions: definition.assumptions,
            });
        }
    }
    Ok(goals)
}

/// Writes every compound expression in parentheses, so that precedence plays no part.
struct Writer<'p> {
    program: &'p Program,
    names: &'p Names,
    scalars: &'p Scalars,
    /// No name of the user's starts with it.
    prefix: String,
    text: String,
}

impl Writer<'_> {
    fn abbreviation(&self, index: usize) -> String {
        format!("{}{index}", self.prefix)
    }

    fn written_type(&mut self, ty: &TypeExpr) -> String {
        self.ty(ty);
        std::mem::take(&mut self.text)
    }

    fn binder(&mut self, sign: &str, name: Name) {
        self.text.extend([sign, self.names.text(name), ". "]);
    }

    fn weight(&mut self, index: usize, scalar: Option<Scalar>) {
        self.text += if index > 0 { " + " } else { "" };
        if let Some(scalar) = scalar {
            self.text +=
                &format!("({}) * ", scalars::show(self.scalars.value(scalar), self.scalars.symbols()).text());
        }
    }

    fn ty(&mut self, ty: &TypeExpr) {
        self.text.push('(');
        descend(|| match ty.kind() {
            TypeKind::Var(name) => self.text += self.names.text(*name),
            TypeKind::Alias(index) => self.text += &self.abbreviation(*index),
            TypeKind::Arrow(domain, codomain) => {
                self.ty(domain);
                self.text += " -> ";
                self.ty(codomain);
            }
            TypeKind::Thunk(inner) => {
                self.text.push('[');
                self.ty(inner);
                self.text.push(']');
            }
            TypeKind::Forall(names, body) => {
                names.iter().for_each(|&name| self.binder("∀", name));
                self.ty(body);
            }
            TypeKind::Sum(summands) => {
                for (index, (scalar, summand)) in summands.iter().enumerate() {
                    self.weight(index, *scalar);
                    self.ty(summand);
                }
            }
        });
        self.text.push(')');
    }

    fn term(&mut self, term: &Term) -> Result<(), Diagnostic> {
        self.text.push('(');
        descend(|| {
            match term.kind() {
                TermKind::Broken(error) => return Err(error.clone()),
                TermKind::Unbound(name) => {
                    let message = format!("`{}` is not defined or assumed", self.names.text(*name));
                    return Err(self.program.point(term.site, Diagnostic::invalid("unbound", message)));
                }
                TermKind::Var(name) => self.text += self.names.text(*name),
                TermKind::Defined(index) => self.text += &self.abbreviation(*index),
                TermKind::Zero(_) => self.text.push('0'),
                TermKind::Lambda(name, _, body) => {
                    self.binder("λ", *name);
                    self.term(body)?;
                }
                TermKind::Thunk(body) => {
                    self.text.push('[');
                    self.term(body)?;
                    self.text.push(']');
                }
                TermKind::Apply(function, arguments) => {
                    [function].into_iter().chain(arguments).try_for_each(|part| self.term(part))?
                }
                TermKind::ApplyWith(function, argument, _) => {
                    [function, argument].into_iter().try_for_each(|part| self.term(part))?
                }
                TermKind::Sum(summands) => {
                    for (index, (scalar, summand)) in summands.iter().enumerate() {
                        self.weight(index, *scalar);
                        self.term(summand)?;
                    }
                }
                TermKind::Ascribe(inner, _)
                | TermKind::Instantiate(inner, _)
                | TermKind::Generalise(_, inner) => self.term(inner)?,
            }
            Ok(())
        })?;
        self.text.push(')');
        Ok(())
    }
}
