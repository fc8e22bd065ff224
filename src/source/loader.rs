//! The statements of source files, in order, into one program.

use super::encoding::Key;
use super::files::{Files, syntax_error};
use super::mat::{self, Size};
use super::program::{Alias, Assumption, Definition, Program, Role, Site, Term, TermKind, TypeExpr};
use crate::diagnostic::{Content, Diagnostic, Input};
use crate::trusted::scalar::{Ring, Scalars};
use crate::trusted::syntax::{
    Cause, Dialect, Expr, Misread, Name, Names, Parser, Span, Token, normalised, parse_expr,
};
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub enum Meaning {
    Assumed,
    Defined(usize),
}

/// What the names written so far stand for.
#[derive(Default)]
pub struct Scope {
    pub types: HashMap<Name, usize>,
    pub terms: HashMap<Name, Meaning>,
    /// Type names that have been used as free variables.
    pub free_types: HashSet<Name>,
}

pub struct Loader {
    pub names: Names,
    pub scalars: Scalars,
    pub program: Program,
    /// The names of definitions and assumptions, in any file.
    pub(super) top_level: HashSet<String>,
    /// The binders that had to give way to one of those.
    pub(super) renamed: HashMap<String, Name>,
    pub(super) scope: Scope,
    /// How many binders of each name are open, for types and for terms.
    pub(super) bound_types: HashMap<Name, usize>,
    pub(super) bound_terms: HashMap<Name, usize>,
    pub(super) sizes: HashMap<usize, Size>,
    pub(super) encodings: HashMap<Key, usize>,
    /// Whether the definition being read has used Mat so far.
    pub(super) uses_mat: bool,
    /// The file being read.
    pub(super) file: usize,
}

impl Loader {
    fn new(mut files: Files) -> Self {
        let mut names = Names::default();
        let (scope, bound_types, bound_terms, sizes, encodings) = Default::default();
        let (inputs, aliases, assumptions, definitions) = Default::default();
        let thunk_variable = names.intern(&unmentioned(&mut files.mentioned, "_"));
        let program = Program {
            files: inputs,
            aliases,
            assumptions,
            definitions,
            mentioned: files.mentioned,
            thunk_variable,
            captures: false,
        };
        let scalars = Scalars::new(files.ring.clone().unwrap_or_default());
        Self {
            names,
            scalars,
            program,
            top_level: files.top_level,
            renamed: HashMap::new(),
            scope,
            bound_types,
            bound_terms,
            sizes,
            encodings,
            uses_mat: false,
            file: 0,
        }
    }

    /// Reads `libraries`, then `main`, whose definitions are the claims. A lone term is one claim,
    /// and sees the prelude. `later` holds the expressions that will be read in this scope.
    pub fn load(main: Option<&Input>, libraries: &[Input], later: &[&str]) -> Result<Self, Diagnostic> {
        let (term, source) = (
            main.filter(|main| main.content() == Content::Term),
            main.filter(|main| main.content() != Content::Term),
        );
        let mut files = Files::default();
        for input in libraries.iter().chain(source) {
            if input.content() != Content::Source {
                let message =
                    "expected a source file with definitions, and this is a certificate or a circuit";
                return Err(Diagnostic::unreadable("not-a-source", message).in_file(input.name()));
            }
            crate::trusted::limits::allow_for(input.text().len());
            files.add(input)?;
        }
        let own = files.inputs.len();
        if source.is_none() {
            files.add(&Input::new("prelude", include_str!("prelude.lvec")))?;
            if files.ring.as_ref().is_none_or(|ring| *ring == Ring::Complex) {
                files.add(&Input::new("prelude", include_str!("prelude-complex.lvec")))?;
            }
        }
        later
            .iter()
            .copied()
            .chain(term.map(|term| &*term.text()))
            .for_each(|text| files.mention(&normalised(text)));

        let inputs = std::mem::take(&mut files.inputs);
        let mut loader = Self::new(files);
        // The main file comes last, unless a library has imported it already.
        let same_file = |input: &Input| input.path().and_then(|path| path.canonicalize().ok());
        let claimed = source.map(|main| {
            (0..own).rfind(|&index| same_file(&inputs[index]) == same_file(main)).unwrap_or(own - 1)
        });
        for (index, input) in inputs[..own].iter().enumerate() {
            loader.read_file(input, if claimed == Some(index) { Role::Claim } else { Role::Library })?;
        }
        loader.read_prelude(&inputs[own..])?;
        if let Some(input) = term {
            let term = loader.read_term(input)?;
            loader.define(None, Role::Claim, term, None);
        }
        Ok(loader)
    }

    /// The prelude is read apart, and then lends the names that the user has not taken.
    fn read_prelude(&mut self, inputs: &[Input]) -> Result<(), Diagnostic> {
        let own = std::mem::take(&mut self.scope);
        inputs.iter().try_for_each(|input| self.read_file(input, Role::Library))?;
        let prelude = std::mem::replace(&mut self.scope, own);
        for (name, index) in prelude.types {
            if self.scope.free_types.contains(&name) || self.scope.types.try_insert(name, index).is_err() {
                self.program.aliases[index].name = None;
            }
        }
        for (name, meaning) in prelude.terms {
            if let (Meaning::Defined(index), Err(_)) = (meaning, self.scope.terms.try_insert(name, meaning)) {
                self.program.definitions[index].name = None;
            }
        }
        Ok(())
    }

    /// The ring and abbreviations of a valid certificate, in which binders capture.
    #[cfg(feature = "builder")]
    pub fn of_certificate(
        certificate: &crate::trusted::certificate::Certificate,
        later: &[&str],
    ) -> Result<Self, Diagnostic> {
        let mut files = Files::default();
        files.ring = certificate.ring.as_deref().and_then(Ring::parse);
        let texts =
            certificate.terms.iter().flat_map(|(name, text)| [&**name, text]).chain(later.iter().copied());
        texts.for_each(|text| files.mention(&normalised(text)));
        let mut loader = Self::new(files);
        loader.program.captures = true;
        certificate.symbols.iter().for_each(|symbol| _ = loader.scalars.declare(&normalised(symbol)));
        for (name, text) in &certificate.types {
            let (name, ty) = (
                loader.names.intern(&normalised(name)),
                loader.read_type(&Input::new("abbreviation", &**text))?,
            );
            loader.alias(name, ty);
        }
        for (name, text) in &certificate.terms {
            let (name, term) = (
                loader.names.intern(&normalised(name)),
                loader.read_term(&Input::new("abbreviation", &**text))?,
            );
            loader.define(Some(name), Role::Library, term, None);
        }
        Ok(loader)
    }

    fn enter(&mut self, input: &Input) {
        self.file = self.program.files.len();
        self.program.files.push(input.clone());
    }

    fn read_expression<T>(
        &mut self,
        input: &Input,
        read: fn(&mut Self, &Expr) -> Result<T, Misread>,
    ) -> Result<T, Diagnostic> {
        let input = Input::new(input.name(), normalised(&input.text()));
        self.enter(&input);
        parse_expr(&input.text(), Dialect::Source)
            .and_then(|expr| read(self, &expr))
            .map_err(|misread| syntax_error(&input, &misread))
    }

    pub fn read_term(&mut self, input: &Input) -> Result<Term, Diagnostic> {
        self.read_expression(input, Self::term)
    }

    pub fn read_type(&mut self, input: &Input) -> Result<TypeExpr, Diagnostic> {
        self.read_expression(input, Self::ty)
    }

    fn read_file(&mut self, input: &Input, role: Role) -> Result<(), Diagnostic> {
        self.enter(input);
        let outcome = Parser::new(&input.text(), Dialect::Source).and_then(|mut parser| {
            while parser.token != Token::End {
                self.statement(&mut parser, role)?;
                parser.expect(Token::Sign(";"))?;
                self.uses_mat = false;
            }
            Ok(())
        });
        outcome.map_err(|misread| self.error(&misread))
    }

    /// A file that parses and means nothing is invalid, not unreadable.
    pub(super) fn error(&self, misread: &Misread) -> Diagnostic {
        let input = &self.program.files[self.file];
        match misread.cause {
            Cause::Grammar | Cause::Misplaced => syntax_error(input, misread),
            _ => input.point(misread.span, Diagnostic::invalid("meaningless", &misread.message)),
        }
    }

    pub(super) fn site(&self, span: Span) -> Site {
        Site { file: self.file, span }
    }

    fn statement(&mut self, parser: &mut Parser, role: Role) -> Result<(), Misread> {
        let Token::Name(keyword @ ("ring" | "import" | "symbols" | "type" | "assume" | "let" | "mat")) =
            parser.token
        else {
            return Err(parser.unexpected("`let`, `mat`, `type`, `assume`, `symbols`, `ring` or `import`"));
        };
        parser.advance()?;
        match keyword {
            // The first pass has dealt with these two.
            "import" if matches!(parser.token, Token::Quoted(_)) => parser.advance(),
            "import" => Err(parser.unexpected("a file name in double quotes")),
            "ring" => parser.expr().map(drop),
            "symbols" => loop {
                let (name, span) = parser.name()?;
                if self.scalars.symbol(name).is_none() && !self.scalars.declare(name) {
                    return Err(Cause::BadArgument
                        .at(span, "a symbol has no `%`, and is none of i, pi, sqrt, exp, cos and sin"));
                }
                if !parser.eat(",")? && !matches!(parser.token, Token::Name(_)) {
                    return Ok(());
                }
            },
            "type" => {
                let (name, span) = self.new_name(parser, |scope, name| scope.types.contains_key(&name))?;
                parser.expect(Token::Sign("="))?;
                let ty = self.ty(&parser.expr()?)?;
                if self.scope.free_types.contains(&name) {
                    let message = "this name occurs free in its own definition or an earlier one; define a type before it is used";
                    return Err(Cause::BindsAbbreviation.at(span, message));
                }
                self.alias(name, ty);
                Ok(())
            }
            _ => self.term_statement(keyword, parser, role),
        }
    }

    fn term_statement(&mut self, keyword: &str, parser: &mut Parser, role: Role) -> Result<(), Misread> {
        let (name, span) = self.new_name(parser, |scope, name| scope.terms.contains_key(&name))?;
        let declared = if parser.eat(":")? { Some(self.ty(&parser.expr()?)?) } else { None };
        if keyword == "assume" {
            let ty = declared.ok_or_else(|| parser.unexpected("`:` and a type"))?;
            self.scope.terms.insert(name, Meaning::Assumed);
            self.program.assumptions.push(Assumption { name, ty });
            return Ok(());
        }
        parser.expect(Token::Sign("="))?;
        let read = match keyword {
            "mat" => self.mat(&mat::parse(parser)?).map(|(term, size)| (term, Some(size))),
            _ => self.term(&parser.expr()?).map(|term| (term, None)),
        };
        // A fault of meaning spoils this definition alone, so that the others are reported too.
        let (term, size) = match read {
            Err(misread) if !matches!(misread.cause, Cause::Grammar | Cause::Misplaced) => {
                (Term::new(TermKind::Broken(self.error(&misread)), self.site(span)), None)
            }
            other => other?,
        };
        let index = self.define(Some(name), role, term, declared);
        self.sizes.extend(size.map(|size| (index, size)));
        Ok(())
    }

    fn new_name(
        &mut self,
        parser: &mut Parser,
        taken: fn(&Scope, Name) -> bool,
    ) -> Result<(Name, Span), Misread> {
        let (text, span) = parser.name()?;
        let name = self.plain_name(text, span)?;
        if taken(&self.scope, name) {
            return Err(Cause::BindsAbbreviation
                .at(span, format!("`{text}` is already defined; choose another name")));
        }
        Ok((name, span))
    }

    pub(super) fn alias(&mut self, name: Name, ty: TypeExpr) {
        self.scope.types.insert(name, self.program.aliases.len());
        self.program.aliases.push(Alias { name: Some(name), ty });
    }

    pub(super) fn define(
        &mut self,
        name: Option<Name>,
        role: Role,
        term: Term,
        declared: Option<TypeExpr>,
    ) -> usize {
        let index = self.program.definitions.len();
        self.scope.terms.extend(name.map(|name| (name, Meaning::Defined(index))));
        let assumptions = self.program.assumptions.len();
        self.program.definitions.push(Definition {
            name,
            role,
            term,
            declared,
            assumptions,
            uses_mat: self.uses_mat,
        });
        index
    }

    /// A name like `stem` that the user has not written, and that is never given again.
    pub(super) fn unmentioned(&mut self, stem: &str) -> Name {
        self.names.intern(&unmentioned(&mut self.program.mentioned, stem))
    }
}

fn unmentioned(mentioned: &mut HashSet<String>, stem: &str) -> String {
    let mut name = stem.to_owned();
    while !mentioned.insert(name.clone()) {
        name.push('\'');
    }
    name
}
