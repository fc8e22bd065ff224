//! The symbols of a program, and the words that name them.

use super::outcome::{Analysis, Role};
use crate::calculus::source::{
    Body, Declaration, Instances, KEYWORDS, Origin, Program, RuleName, Says, Site, Term, TermKind,
    Token, Tokens, TypeExpr, TypeKind,
};
use crate::diagnostic::Content;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Names, Span};
use hashbrown::{HashMap, HashSet};

/// What a symbol stands for in a program, by its index there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Referent {
    Alias(usize),
    Assumption(usize),
    Definition(usize),
    Shorthand(usize),
    Derivation(usize),
    /// The variable of an abstraction.
    Binder(*const TermKind),
}

/// The position of each symbol of a program in its analysis.
#[derive(Default)]
pub struct Index(pub(super) HashMap<Referent, usize>);

struct Indexer<'i> {
    program: &'i Program,
    names: &'i Names,
    analysis: &'i mut Analysis,
    index: Index,
    /// The latest symbol of each name, for the words that no resolved expression accounts for.
    latest: HashMap<String, usize>,
    /// The statement in hand: its site, and where each name stands in it. A typeset tree has no such names.
    site: Site,
    places: HashMap<String, Vec<Span>>,
    /// The binders around the place in hand.
    bound: HashMap<(Role, Name), Vec<Option<usize>>>,
    seen: HashSet<*const TermKind>,
}

impl Index {
    pub fn new(analysis: &mut Analysis, program: &Program, names: &Names) -> Self {
        if let Some(main) = program.main {
            analysis.files = program.files.clone();
            analysis.main = main;
            analysis.root = program.root;
        }
        let (index, latest, site, places, bound, seen) = Default::default();
        let mut indexer = Indexer {
            program,
            names,
            analysis,
            index,
            latest,
            site,
            places,
            bound,
            seen,
        };
        program
            .statements
            .iter()
            .for_each(|(site, outcome)| indexer.statement(*site, outcome));
        for (file, input) in program
            .files
            .iter()
            .enumerate()
            .filter(|(_, it)| it.content() == Content::Source)
        {
            comments(input.text()).for_each(|span| {
                indexer
                    .analysis
                    .mark(Site { file, span }, Role::Comment, None)
            });
        }
        indexer.index
    }
}

fn comments(text: &str) -> impl Iterator<Item = Span> {
    let lines = text.split('\n').scan(0, |start, line| {
        Some((std::mem::replace(start, *start + line.len() + 1), line))
    });
    lines.filter_map(|(start, line)| {
        let mut is_quoted = false;
        let offset = line.as_bytes().windows(2).position(|pair| {
            is_quoted ^= pair[0] == b'"';
            !is_quoted && pair == b"//"
        })?;
        Some(Span::new(start + offset, start + line.len()))
    })
}

impl Indexer<'_> {
    fn statement(&mut self, site: Site, outcome: &Declaration) {
        let program = self.program;
        let mut tokens = Tokens::default();
        if !matches!(*outcome, Declaration::Derivation(index) if program.derivations[index].is_typeset)
        {
            tokens.add(program.files[site.file].text(), site.span);
        }
        if !matches!(tokens.get(0), Token::Name(word) if KEYWORDS.contains(&word)) {
            tokens = Tokens::default();
        }
        self.site = site;
        self.places = HashMap::new();
        for index in 0..tokens.len() {
            if let Token::Name(name) = tokens.get(index) {
                self.places
                    .entry_ref(name)
                    .or_default()
                    .push(tokens.span(index));
            }
        }
        let defined = self.head(&tokens, outcome);
        match *outcome {
            Declaration::Alias(index) => self.ty(&program.aliases[index].ty),
            Declaration::Assumption(index) => self.ty(&program.assumptions[index].ty),
            Declaration::Definition(index) => {
                program.definitions[index]
                    .declared
                    .iter()
                    .for_each(|ty| self.ty(ty));
                self.term(&program.definitions[index].term);
            }
            Declaration::Derivation(index) => self.derivation(&program.derivations[index].body),
            Declaration::Setting | Declaration::Refused(_) => {}
        }
        if let Some((index, symbol)) = self
            .shorthand(site)
            .filter(|_| matches!(outcome, Declaration::Setting))
            .zip(defined)
        {
            self.index.0.insert(Referent::Shorthand(index), symbol);
            self.term(&program.shorthands[index].term);
        }
        self.other_words(&tokens);
        let named = defined.map(|symbol| (&self.analysis.symbols[symbol], symbol));
        self.latest.extend(
            named
                .filter(|(it, _)| it.role != Role::Derivation)
                .map(|(it, symbol)| (it.name.clone(), symbol)),
        );
    }

    /// The shorthand that a statement defines.
    fn shorthand(&self, Site { file, span }: Site) -> Option<usize> {
        spend(self.program.shorthands.len() / 16);
        let is_inside =
            |site: Site| site.file == file && (span.start..span.end).contains(&site.span.start);
        self.program
            .shorthands
            .iter()
            .position(|shorthand| is_inside(shorthand.term.site))
    }

    fn define(&mut self, name: &str, role: Role, span: Option<Span>) -> usize {
        let site = Site {
            span: span.unwrap_or(Span::new(self.site.span.start, self.site.span.start)),
            ..self.site
        };
        let symbol = self.analysis.define(name, role, Some(site), self.site.span);
        span.inspect(|_| self.analysis.mark(site, role, Some(symbol)));
        symbol
    }

    /// The symbol that a statement defines, or meant to.
    fn head(&mut self, tokens: &Tokens, outcome: &Declaration) -> Option<usize> {
        let program = self.program;
        let text = |name: Option<Name>| name.map(|name| self.names.text(name));
        let (referent, known, origin) = match *outcome {
            Declaration::Alias(it) => (
                Some(Referent::Alias(it)),
                text(program.aliases[it].name).zip(Some(Role::Type)),
                program.aliases[it].origin,
            ),
            Declaration::Definition(it) => (
                Some(Referent::Definition(it)),
                text(program.definitions[it].name).zip(Some(Role::Definition)),
                program.definitions[it].origin,
            ),
            Declaration::Assumption(it) => (
                Some(Referent::Assumption(it)),
                text(Some(program.assumptions[it].name)).zip(Some(Role::Assumption)),
                Origin::User,
            ),
            Declaration::Derivation(it) => (
                Some(Referent::Derivation(it)),
                Some((&*program.derivations[it].name, Role::Derivation)),
                Origin::User,
            ),
            Declaration::Setting | Declaration::Refused(_) => (None, None, Origin::User),
        };
        let written = match [0, 1].map(|index| tokens.get(index)) {
            [Token::Name("symbols"), _] => {
                for index in 1..tokens.len() {
                    if let Token::Name(name) = tokens.get(index) {
                        let symbol = self.define(name, Role::Scalar, Some(tokens.span(index)));
                        self.latest.insert(name.to_owned(), symbol);
                    }
                }
                None
            }
            [Token::Name("import"), Token::Quoted(name)] => Some((name, Role::Import)),
            [
                Token::Name("proof" | "reduction"),
                Token::Name(name) | Token::Quoted(name),
            ] => Some((name, Role::Derivation)),
            [Token::Name("type"), Token::Name(name)] => Some((name, Role::Type)),
            [Token::Name("assume"), Token::Name(name)] => Some((name, Role::Assumption)),
            [Token::Name("let" | "mat" | "term"), Token::Name(name)] => {
                Some((name, Role::Definition))
            }
            _ => None,
        };
        let (name, role) = written.or(known)?;
        let symbol = self.define(name, role, written.map(|_| tokens.span(1)));
        if origin != Origin::User {
            self.analysis.symbols[symbol].location = None;
        }
        self.index.0.extend(referent.zip(Some(symbol)));
        Some(symbol)
    }

    /// Marks every token. Those that were marked already keep their marks.
    fn other_words(&mut self, tokens: &Tokens) {
        let is_derivation = matches!(tokens.get(0), Token::Name("proof" | "reduction"));
        for index in 0..tokens.len() {
            let (role, symbol) = match (
                index.checked_sub(1).map(|before| tokens.get(before)),
                tokens.get(index),
            ) {
                (None, _)
                | (_, Token::Sign("forall"))
                | (Some(Token::Name("import")), Token::Name(_)) => (Role::Keyword, None),
                (_, Token::Name("by" | "with")) if is_derivation => (Role::Keyword, None),
                (Some(Token::Name("by")), Token::Name(name))
                    if is_derivation && (name.len() <= 2 || RuleName::parse(name).is_some()) =>
                {
                    (Role::Rule, None)
                }
                (_, Token::Name(name)) => match self.latest.get(name) {
                    Some(&symbol) => (self.analysis.symbols[symbol].role, Some(symbol)),
                    None if ["i", "pi", "sqrt", "exp", "cos", "sin"].contains(&name) => {
                        (Role::Scalar, None)
                    }
                    None => continue,
                },
                (_, Token::Number(_) | Token::Ket(_)) => (Role::Scalar, None),
                _ => continue,
            };
            self.analysis.mark(
                Site {
                    span: tokens.span(index),
                    ..self.site
                },
                role,
                symbol,
            );
        }
    }

    /// The first place of a name within a span of the statement in hand.
    fn place(&self, name: &str, within: Span) -> Option<Span> {
        let places = self.places.get(name)?;
        places
            .get(places.partition_point(|span| span.start < within.start))
            .copied()
            .filter(|span| span.end <= within.end)
    }

    fn variable(&mut self, name: Name, role: Role, within: Span) {
        let symbol = self
            .bound
            .get(&(role, name))
            .and_then(|binders| *binders.last()?);
        if let Some(span) = self.place(self.names.text(name), within) {
            self.analysis.mark(Site { span, ..self.site }, role, symbol);
        }
    }

    fn mention(&mut self, referent: Referent, site: Site) {
        let Some(&symbol) = self.index.0.get(&referent) else {
            return;
        };
        let named = &self.analysis.symbols[symbol];
        let span = if self.places.is_empty() {
            Some(site.span)
        } else {
            self.place(&named.name, site.span)
        };
        span.inspect(|&span| {
            self.analysis.mark(
                Site { span, ..site },
                self.analysis.symbols[symbol].role,
                Some(symbol),
            )
        });
    }

    /// Visits the scope of some binders, and gives the symbol of the last.
    fn under(
        &mut self,
        names: &[Name],
        role: Role,
        scope: Span,
        inner: impl FnOnce(&mut Self),
    ) -> Option<usize> {
        let mut symbol = None;
        for &name in names {
            symbol = self
                .place(self.names.text(name), scope)
                .map(|span| self.define(self.names.text(name), role, Some(span)));
            symbol.inspect(|&symbol| self.analysis.symbols[symbol].extent = scope.start..scope.end);
            self.bound.entry((role, name)).or_default().push(symbol);
        }
        descend(|| inner(self));
        names
            .iter()
            .for_each(|&name| _ = self.bound.entry((role, name)).or_default().pop());
        symbol
    }

    fn ty(&mut self, ty: &TypeExpr) {
        descend(|| match ty.kind() {
            TypeKind::Var(name) => self.variable(*name, Role::TypeVariable, ty.site.span),
            TypeKind::Alias(index) => self.mention(Referent::Alias(*index), ty.site),
            TypeKind::Arrow(domain, codomain) => [domain, codomain]
                .into_iter()
                .for_each(|part| self.ty(part)),
            TypeKind::Thunk(inner) => self.ty(inner),
            TypeKind::Forall(names, body) => {
                _ = self.under(names, Role::TypeVariable, ty.site.span, |this| {
                    this.ty(body)
                })
            }
            TypeKind::Sum(summands) => summands.iter().for_each(|(_, summand)| self.ty(summand)),
        })
    }

    fn term(&mut self, term: &Term) {
        if !self.seen.insert(term.address()) {
            return;
        }
        let parts = |this: &mut Self| term.parts().into_iter().for_each(|part| this.term(part));
        match term.kind() {
            TermKind::Bound(name) | TermKind::Variable(name) | TermKind::Unbound(name) => {
                self.variable(*name, Role::Variable, term.site.span)
            }
            TermKind::Assumed(index) => self.mention(Referent::Assumption(*index), term.site),
            TermKind::Defined(index) => self.mention(Referent::Definition(*index), term.site),
            TermKind::Shorthand(index) => self.mention(Referent::Shorthand(*index), term.site),
            TermKind::Lambda(name, ty, _) => {
                ty.iter().for_each(|ty| self.ty(ty));
                let symbol = self.under(&[*name], Role::Variable, term.site.span, parts);
                return self
                    .index
                    .0
                    .extend(symbol.map(|symbol| (Referent::Binder(term.address()), symbol)));
            }
            TermKind::Generalise(names, _) => {
                self.under(names, Role::TypeVariable, term.site.span, parts);
                return;
            }
            TermKind::Ascribe(_, ty) | TermKind::Instantiate(_, ty) => self.ty(ty),
            TermKind::ApplyWith(.., pairs) => pairs
                .iter()
                .flat_map(|(_, types)| types)
                .for_each(|ty| self.ty(ty)),
            _ => {}
        }
        descend(|| parts(self));
    }

    fn derivation(&mut self, body: &Body) {
        match body {
            Body::Tree(lines) => lines.iter().for_each(|line| {
                for listed in line.context.iter().flat_map(|context| &context.listed) {
                    self.variable(listed.name, Role::Variable, line.site.span);
                    self.ty(&listed.ty);
                }
                match &line.with {
                    Some(Instances::Types(types)) => types.iter().for_each(|ty| self.ty(ty)),
                    Some(Instances::Pairs(pairs)) => pairs
                        .iter()
                        .flat_map(|(_, types)| types)
                        .for_each(|ty| self.ty(ty)),
                    Some(Instances::Scalars(_)) | None => {}
                }
                match &line.says {
                    Says::Typing(term, ty) => {
                        self.term(term);
                        self.ty(ty);
                    }
                    Says::Ordering(left, right) | Says::Equivalence(left, right) => {
                        [left, right].into_iter().for_each(|ty| self.ty(ty))
                    }
                    Says::Fresh(_) => {}
                }
            }),
            Body::Reduction(lines) => lines.iter().for_each(|line| {
                self.term(&line.term);
                line.ty.iter().for_each(|ty| self.ty(ty));
            }),
            Body::Unread(_) => {}
        }
    }
}
