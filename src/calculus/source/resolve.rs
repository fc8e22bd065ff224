//! The statements of source files, in order, into one program.

use super::expressions::{Expressions, Resolved, meaningless};
use super::lexer::{Token, Tokens};
use super::parser::Word;
use super::program::{
    Alias, Assumption, Declaration, Definition, Origin, Program, Shorthand, Source,
};
use super::repair::{self, Shape};
use super::scope::Meaning;
use super::statements::{self, Body, Declared, Entry, Judgement, Statement};
use super::terms::{Term, TermKind, TypeExpr};
use super::written::{Draft, Heading};
use crate::diagnostic::{Diagnostic, Input, Reason, Severity, Verdict};
use crate::notation::Space;
use crate::trusted::calculus::scalar::{Ring, Scalars};
use crate::trusted::calculus::syntax::{Expr, normalised};
use crate::trusted::names::{Name, Names, Span};
use hashbrown::HashSet;

const PRELUDE: [&str; 2] = [
    include_str!("prelude.lvec"),
    include_str!("prelude-complex.lvec"),
];

/// Whether the prelude defines a name with this keyword, and if so whether only in the ring `C`.
pub fn in_prelude(keyword: &str, name: &str) -> Option<bool> {
    let defines = |text| {
        statements::entries(&Tokens::of(text))
            .iter()
            .any(|entry| entry.head == [keyword, name].map(Token::Name))
    };
    PRELUDE.into_iter().position(defines).map(|index| index > 0)
}

pub struct Resolver {
    pub(super) expressions: Expressions,
    origin: Origin,
    /// The names of the derivations of the main file.
    titles: HashSet<String>,
}

impl Resolver {
    pub fn new(names: Names, scalars: Scalars) -> Self {
        let source = Source {
            names,
            scalars,
            program: Program::default(),
        };
        Self {
            expressions: Expressions::new(source),
            origin: Origin::User,
            titles: HashSet::new(),
        }
    }

    pub(super) fn program(&mut self) -> &mut Program {
        &mut self.expressions.source.program
    }

    pub(super) fn enter(&mut self, input: &Input, is_main: bool) {
        self.expressions.file = self.program().files.len();
        if is_main {
            self.program().main = Some(self.expressions.file);
        }
        self.program().files.push(input.clone());
    }

    /// Places a fault, with the corrected text of `span` if there is an evident one.
    fn mended(&self, fault: Diagnostic, span: Span, shape: Shape) -> Diagnostic {
        let Expressions {
            source,
            scope,
            file,
            ..
        } = &self.expressions;
        let terms = scope
            .own
            .terms
            .keys()
            .chain(scope.prelude.terms.keys())
            .map(|&name| source.names.text(name));
        let input = &source.program.files[*file];
        input.place(repair::mend(
            fault,
            input.text(),
            span,
            shape,
            &repair::Known::new(terms, source.scalars.symbols()),
        ))
    }

    /// Reads a parsed file whose imports have been read.
    pub fn file(&mut self, input: &Input, tokens: &Tokens, is_main: bool) {
        self.enter(input, is_main);
        statements::entries(tokens)
            .into_iter()
            .for_each(|entry| self.entry(tokens, entry));
    }

    pub(super) fn entry(
        &mut self,
        tokens: &Tokens,
        Entry {
            span,
            head,
            statement,
        }: Entry,
    ) {
        let site = self.expressions.site(span);
        let outcome = statement
            .and_then(|statement| self.statement(tokens, &statement, span))
            .unwrap_or_else(|fault| {
                self.fail(head);
                let program = self.program();
                if let (
                    [
                        Token::Name("let" | "mat" | "proof" | "reduction"),
                        Token::Name(name) | Token::Quoted(name),
                    ],
                    true,
                ) = (head, program.main == Some(site.file))
                {
                    program
                        .refused_claims
                        .push((name.to_owned(), program.statements.len()));
                }
                match head[0] {
                    Token::Name("proof" | "reduction") => Declaration::Refused(
                        self.program().files[site.file].place(fault.at_least(Verdict::Unreadable)),
                    ),
                    _ => Declaration::Refused(self.mended(fault, span, Shape::Statements)),
                }
            });
        self.program().statements.push((site, outcome));
    }

    /// The name of a refused statement is taken, so that its uses are not mistaken for other faults.
    fn fail(&mut self, head: [Token; 2]) {
        let ([Token::Name(keyword), Token::Name(name)], Expressions { source, scope, .. }) =
            (head, &mut self.expressions)
        else {
            return;
        };
        match keyword {
            "type" => _ = scope.own.types.try_insert(source.names.intern(name), None),
            "let" | "mat" | "assume" | "term" => {
                _ = scope
                    .own
                    .terms
                    .try_insert(source.names.intern(name), Meaning::Failed)
            }
            _ => {}
        }
    }

    /// The prelude is read once, apart from the user's names.
    pub fn prelude(&mut self) {
        if std::mem::replace(&mut self.program().has_prelude, true) {
            return;
        }
        let outer = (
            std::mem::take(&mut self.expressions.scope.own),
            self.expressions.file,
        );
        let parts = if *self.expressions.source.scalars.ring() == Ring::Complex {
            2
        } else {
            1
        };
        self.origin = Origin::Prelude;
        for text in &PRELUDE[..parts] {
            self.file(&Input::new("prelude", *text), &Tokens::of(text), false);
        }
        self.expressions.scope.prelude =
            std::mem::replace(&mut self.expressions.scope.own, outer.0);
        self.origin = Origin::User;
        self.expressions.file = outer.1;
    }

    fn statement(
        &mut self,
        tokens: &Tokens,
        statement: &Statement,
        span: Span,
    ) -> Resolved<Declaration> {
        match statement {
            // Whoever gathered the files has dealt with these two.
            Statement::Ring(_) | Statement::Import(_) => {}
            Statement::ImportPrelude => self.prelude(),
            Statement::Symbols(symbols) => {
                let scalars = &mut self.expressions.source.scalars;
                if let Some(bad) = symbols
                    .iter()
                    .find(|word| scalars.symbol(word.text).is_none() && !scalars.declare(word.text))
                {
                    return Err(meaningless(
                        bad.span,
                        "a symbol has no `%`, and is none of i, pi, sqrt, exp, cos and sin",
                    ));
                }
            }
            Statement::Type(word, ty) => {
                let name =
                    self.new_name(word, |this, name| this.scope.own.types.contains_key(&name))?;
                let ty = self.expressions.ty(ty)?;
                let origin = self.origin;
                let index = self.program().aliases.len();
                if self.expressions.scope.own.constants.contains(&name) {
                    let message = "this name occurs free in its own definition or an earlier one; define a type before it is used";
                    return Err(meaningless(word.span, message));
                }
                self.expressions.scope.own.types.insert(name, Some(index));
                self.program().aliases.push(Alias {
                    name: Some(name),
                    origin,
                    ty,
                });
                return Ok(Declaration::Alias(index));
            }
            Statement::Assume(word, ty) => return self.assume(word, ty),
            Statement::Shorthand(word, term) => self.shorthand(word, term)?,
            Statement::Derivation(word, outline) => {
                let site = self.expressions.site(span);
                let is_claim = self.program().main == Some(site.file);
                let name = normalised(word.text).into_owned();
                let meaning = self
                    .expressions
                    .source
                    .names
                    .find(&name)
                    .and_then(|name| self.expressions.scope.own.terms.get(&name).copied());
                let is_taken = matches!(meaning, Some(Meaning::Defined(index)) if self.program().definitions[index].is_claim);
                if is_claim && (is_taken || !self.titles.insert(name.clone())) {
                    return Err(taken(word));
                }
                let heading = Heading {
                    name,
                    site,
                    first_file: site.file,
                    is_claim,
                };
                let derivation =
                    Draft::parse(tokens, outline).resolve(&mut self.expressions, heading, None);
                self.program().derivations.push(derivation);
                return Ok(Declaration::Derivation(
                    self.program().derivations.len() - 1,
                ));
            }
            Statement::Define(word, ..) if self.titles.contains(word.text) => {
                return Err(taken(word));
            }
            Statement::Define(word, declared, body) => {
                let name =
                    self.new_name(word, |this, name| this.scope.own.terms.contains_key(&name))?;
                let declared = self.declared(declared.as_ref())?;
                return self.define(Some(name), declared, body, span);
            }
        }
        Ok(Declaration::Setting)
    }

    fn declared(&mut self, declared: Option<&Declared>) -> Resolved<Option<TypeExpr>> {
        let read = |declared: &Declared| match declared {
            Declared::Type(ty) => self.expressions.ty(ty),
            Declared::Array(array) => self.expressions.array_type(array),
        };
        let ty = declared.map(read).transpose()?;
        self.expressions.uses_mat = matches!(declared, Some(Declared::Array(_)));
        Ok(ty)
    }

    fn new_name(
        &mut self,
        word: &Word,
        is_taken: fn(&Expressions, Name) -> bool,
    ) -> Resolved<Name> {
        let name = self.expressions.plain_name(word.text, word.span)?;
        if is_taken(&self.expressions, name) {
            return Err(taken(word));
        }
        Ok(name)
    }

    /// Whether a term has a variable that nothing binds or assumes, or a shorthand, which may have one.
    pub(super) fn is_open(&mut self, term: &Expr) -> bool {
        self.expressions.listed = Some(HashSet::new());
        let read = self.expressions.term(term);
        let scope = &self.expressions.scope;
        let mut pending = Vec::from_iter(&read);
        let mut is_open = false;
        while let Some(term) = pending.pop() {
            is_open |= matches!(*term.kind(), TermKind::Variable(name) if scope.term(name).is_none())
                || matches!(term.kind(), TermKind::Shorthand(_));
            pending.extend(term.parts());
        }
        self.expressions.listed = None;
        is_open
    }

    fn shorthand(&mut self, word: &Word, term: &Expr) -> Resolved<()> {
        let name = self.new_name(word, |this, name| this.scope.own.terms.contains_key(&name))?;
        self.expressions.listed = Some(HashSet::new());
        let read = self.expressions.term(term);
        self.expressions.listed = None;
        let program = &mut self.expressions.source.program;
        let read = read?;
        if !program.assumed_by(&read).is_empty() {
            return Err(meaningless(
                term.span,
                "a binder would capture the assumptions of a definition in this term; write that definition out",
            ));
        }
        self.expressions
            .scope
            .own
            .terms
            .insert(name, Meaning::Shorthand(program.shorthands.len()));
        let has_annotations = program.is_annotated(&read);
        program.shorthands.push(Shorthand {
            name,
            term: read,
            has_annotations,
        });
        Ok(())
    }

    /// Lets a document define a name anew.
    pub(super) fn forget(&mut self, space: Space, text: &str) {
        let Expressions { source, scope, .. } = &mut self.expressions;
        let name = source.names.intern(text);
        match space {
            Space::Types => _ = scope.own.types.remove(&name),
            Space::Terms if matches!(scope.own.terms.get(&name), Some(Meaning::Assumed(_))) => {}
            Space::Terms => _ = scope.own.terms.remove(&name),
        }
    }

    fn assume(&mut self, word: &Word, ty: &Expr) -> Resolved<Declaration> {
        let name = self.new_name(word, |this, name| this.scope.own.terms.contains_key(&name))?;
        let ty = self.expressions.ty(ty)?;
        let index = self.program().assumptions.len();
        self.expressions
            .scope
            .own
            .terms
            .insert(name, Meaning::Assumed(index));
        self.program().assumptions.push(Assumption { name, ty });
        Ok(Declaration::Assumption(index))
    }

    fn define(
        &mut self,
        name: Option<Name>,
        declared: Option<TypeExpr>,
        body: &Body,
        span: Span,
    ) -> Resolved<Declaration> {
        let read = match body {
            Body::Mat(mat) => self
                .expressions
                .mat(mat)
                .map(|(term, size)| (term, Some(size))),
            Body::Term(term) => self.expressions.term(term).map(|term| (term, None)),
        };
        let site = self.expressions.site(span);
        let uses_mat = self.expressions.uses_mat;
        // A fault of meaning matters only to a job that needs this definition.
        let (term, size) = match read {
            Err(fault)
                if name.is_some() && fault.severity() == Severity::Error(Verdict::Invalid) =>
            {
                (
                    Term::new(
                        TermKind::Broken(self.mended(fault, span, Shape::Statements)),
                        site,
                    ),
                    None,
                )
            }
            other => other?,
        };
        let origin = self.origin;
        let program = self.program();
        let is_claim = program.main == Some(site.file);
        let index = program.definitions.len();
        let assumptions = program.assumptions.len();
        program.definitions.push(Definition {
            name,
            origin,
            is_claim,
            term,
            declared,
            assumptions,
            uses_mat,
            site,
        });
        self.expressions
            .scope
            .own
            .terms
            .extend(name.map(|name| (name, Meaning::Defined(index))));
        self.expressions
            .sizes
            .extend(size.map(|size| (index, size)));
        Ok(Declaration::Definition(index))
    }

    /// Reads a lone term, a judgement or an expression of Mat, as one claim.
    pub fn lone_term(&mut self, input: &Input) {
        self.enter(input, true);
        let tokens = Tokens::of(input.text());
        let span = Span::new(0, input.text().len());
        let outcome = match statements::judgements(&tokens) {
            [Ok(term), mat] => self.judgement(&term, mat.ok().map(|mat| mat.body), span),
            [Err(_), Ok(mat)] => self.judgement(&mat, None, span),
            [Err(term), Err(mat)] => Err(statements::further(term, mat)),
        };
        let outcome = outcome.unwrap_or_else(|fault| {
            Declaration::Refused(self.mended(unreadable(fault), span, Shape::Judgement))
        });
        let site = self.expressions.site(span);
        self.program().statements.push((site, outcome));
    }

    fn judgement(
        &mut self,
        judgement: &Judgement,
        as_mat: Option<Body>,
        span: Span,
    ) -> Resolved<Declaration> {
        judgement
            .context
            .iter()
            .try_for_each(|(word, ty)| self.assume(word, ty).map(drop))?;
        let declared = self.declared(judgement.declared.as_ref())?;
        let unbound = self.program().unbound.len();
        self.define(None, declared.clone(), &judgement.body, span)
            .or_else(|fault| {
                // `[0]` and `[x]` are thunks, but `[2]` and `M * v` are no terms.
                self.program().unbound.truncate(unbound);
                match &as_mat {
                    Some(mat @ Body::Mat(written)) if self.expressions.is_meant_as_mat(written) => {
                        self.define(None, declared, mat, span)
                    }
                    _ => Err(fault),
                }
            })
    }

    fn expression<T>(
        &mut self,
        input: &Input,
        shape: Shape,
        read: fn(&mut Expressions, &Expr) -> Resolved<T>,
    ) -> Resolved<T> {
        self.enter(input, false);
        let read = statements::expression(&Tokens::of(input.text()))
            .and_then(|expr| read(&mut self.expressions, &expr));
        read.map_err(|fault| {
            self.mended(unreadable(fault), Span::new(0, input.text().len()), shape)
        })
    }

    pub fn term(&mut self, input: &Input) -> Resolved<Term> {
        self.expression(input, Shape::Judgement, Expressions::term)
    }

    pub fn ty(&mut self, input: &Input) -> Resolved<TypeExpr> {
        self.expression(input, Shape::Type, Expressions::ty)
    }

    /// Ends the reading. Only now that all the user's names are known does lvec make up its own.
    pub fn finish(self) -> Source {
        let Expressions {
            mut source,
            scope,
            constants,
            ..
        } = self.expressions;
        for (name, index) in scope
            .prelude
            .types
            .iter()
            .filter_map(|(name, index)| Some((name, (*index)?)))
        {
            if scope.own.types.contains_key(name) || scope.own.constants.contains(name) {
                source.program.aliases[index].name = None;
            }
        }
        let unbound: HashSet<_> = source
            .program
            .unbound
            .iter()
            .map(|&(name, _)| name)
            .collect();
        for (name, meaning) in &scope.prelude.terms {
            if let (Meaning::Defined(index), true) = (
                meaning,
                scope.own.terms.contains_key(name) || unbound.contains(name),
            ) {
                source.program.definitions[*index].name = None;
            }
        }
        constants.name_all(&mut source);
        source
    }
}

fn taken(word: &Word) -> Diagnostic {
    meaningless(
        word.span,
        format!("`{}` is already defined; choose another name", word.text),
    )
}

/// On the command line, any fault of an expression is one of usage.
fn unreadable(fault: Diagnostic) -> Diagnostic {
    fault.at_least(Verdict::Unreadable).because(Reason::Syntax)
}
