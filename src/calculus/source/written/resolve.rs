//! From the parsed lines of a derivation to its resolved ones.

use super::desugar::{Desugarer, Fonts, Role};
use super::lines::{self, Entry, Said, Sentence};
use super::outline::{Outline, RawLine};
use super::survey::Survey;
use crate::calculus::source::derivation::{
    Body, Derivation, Instances, Leaf, Line, Listed, Reduct, RuleName, Says, Steps, WrittenContext,
};
use crate::calculus::source::expressions::{Expressions, Resolved};
use crate::calculus::source::lexer::Tokens;
use crate::calculus::source::parser::{Parser, Word};
use crate::calculus::source::scope::Meaning;
use crate::calculus::source::terms::{Site, Term, TypeExpr};
use crate::diagnostic::{Diagnostic, Reason, Verdict, quoted};
use crate::notation::Space;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::calculus::syntax::{Expr, Kind};
use crate::trusted::names::{Name, Span};

/// What is known of a derivation apart from its lines.
pub struct Heading {
    pub name: String,
    pub site: Site,
    /// The index in the program of the file that its lines count from.
    pub first_file: usize,
    pub is_claim: bool,
}

impl Heading {
    /// A derivation from LaTeX that has no lines.
    pub fn typeset(self, body: Body) -> Derivation {
        Derivation {
            name: self.name,
            site: self.site,
            is_claim: self.is_claim,
            is_typeset: true,
            is_expected_wrong: false,
            turnstile: String::new(),
            assumptions: 0,
            definitions: 0,
            body,
            variables: Default::default(),
            notes: Vec::new(),
            likely_misreading: None,
        }
    }
}

type ParsedReduct<'a> = (Steps, Span, Expr<'a>, Option<Expr<'a>>);

/// A derivation whose lines have been parsed.
pub struct Draft<'a> {
    tokens: &'a Tokens,
    sentences: Vec<(&'a RawLine, Sentence<'a>)>,
    reducts: Vec<ParsedReduct<'a>>,
    /// Each with the file of its line. A reduction lies in the file of its heading.
    faults: Vec<(Option<usize>, Diagnostic)>,
    survey: Survey<'a>,
}

impl<'a> Draft<'a> {
    pub fn parse(tokens: &'a Tokens, outline: &'a Outline) -> Self {
        let mut draft = Self {
            tokens,
            sentences: Default::default(),
            reducts: Default::default(),
            faults: Default::default(),
            survey: Default::default(),
        };
        match outline {
            Outline::Tree(raw_lines) => {
                for raw_line in raw_lines {
                    match lines::sentence(Parser::new(tokens, raw_line.tokens.clone())) {
                        Ok(sentence) => {
                            draft
                                .survey
                                .sentence(&sentence, raw_line.premises.is_empty());
                            draft.sentences.push((raw_line, sentence));
                        }
                        Err(fault) => draft.faults.push((
                            Some(raw_line.file),
                            placed(fault, tokens.extent(raw_line.tokens.clone())),
                        )),
                    }
                }
            }
            Outline::Reduction(written) => {
                for (steps, range) in written {
                    match lines::reduct(Parser::new(tokens, range.clone())) {
                        Ok((term, ty)) => {
                            draft.survey.term(&term, false);
                            ty.iter().for_each(|ty| draft.survey.ty(ty));
                            draft
                                .reducts
                                .push((*steps, tokens.extent(range.clone()), term, ty));
                        }
                        Err(fault) => draft.faults.push((None, fault)),
                    }
                }
            }
        }
        draft
    }

    /// Every draft of a document does this before any is resolved.
    pub fn reserve_fonts(&self, fonts: &mut Fonts<'a>) {
        if self.faults.is_empty() {
            fonts.reserve_plain(&self.survey);
        }
    }

    pub fn resolve(
        &self,
        expressions: &mut Expressions,
        heading: Heading,
        fonts: Option<&mut Fonts<'a>>,
    ) -> Derivation {
        let outer = expressions.file;
        let is_typeset = fonts.is_some();
        let mut reading = Reading {
            expressions,
            draft: self,
            fonts,
            symbols: Vec::new(),
            guessed: Vec::new(),
        };
        let mut faults = self.faults.clone();
        let mut lines = Vec::new();
        for (raw_line, sentence) in self.sentences.iter().filter(|_| self.faults.is_empty()) {
            reading.expressions.file = heading.first_file + raw_line.file;
            match reading.line(raw_line, sentence) {
                Ok(line) => lines.push(line),
                Err(fault) => faults.push((
                    Some(raw_line.file),
                    placed(fault, self.tokens.extent(raw_line.tokens.clone())),
                )),
            }
        }
        reading.expressions.file = heading.site.file;
        let reducts: Vec<_> = self
            .reducts
            .iter()
            .filter_map(|parsed| {
                reading
                    .reduct(parsed)
                    .map_err(|fault| faults.push((None, fault)))
                    .ok()
            })
            .collect();
        let mut bound: Vec<_> = self.survey.variables.iter().copied().collect();
        bound.sort_unstable();
        let variables = bound.into_iter().filter_map(|text| {
            let text = reading
                .desugar(|desugarer| desugarer.name(Role::Term, text, heading.site.span))
                .ok()?;
            Some(reading.expressions.source.names.intern(text))
        });
        let variables = variables.collect();
        let Reading {
            expressions,
            guessed,
            ..
        } = reading;
        expressions.file = outer;
        expressions.listed = None;

        let program = &expressions.source.program;
        let place = |(file, fault): (Option<usize>, Diagnostic)| {
            let file = file.map_or(heading.site.file, |file| heading.first_file + file);
            program.files[file].place(fault.at_least(Verdict::Unreadable))
        };
        let note = |(name, site): &(&str, Site)| {
            program.point(
                *site,
                Diagnostic::warning(
                    Reason::Symbol,
                    format!("{} is read as a scalar symbol", quoted(name)),
                ),
            )
        };
        let likely_misreading = guessed.first().map(|(name, site)| {
            let fault = Diagnostic::unreadable(
                Reason::NotAScalar,
                format!(
                    "{} can only be a scalar here, and then a type is ill-formed",
                    quoted(name)
                ),
            );
            let declare = format!("if it is a scalar, say `% lvec: symbols {name};`");
            program.point(
                *site,
                fault
                    .hint("the calculus has no product types and no type operators")
                    .hint(declare),
            )
        });
        let number_set = ["%N", "%Z", "%B", "%Q", "%R", "%C"]
            .into_iter()
            .find(|name| is_typeset && self.survey.types.contains(name));
        let likely_misreading = likely_misreading.or(number_set.map(|name| {
            let fault = Diagnostic::unreadable(Reason::GeneralVariable, format!("`\\mathbb{{{}}}` is the general variable `{name}`, which no term variable can have as its type", &name[1..]));
            program.point(heading.site, fault.hint("if it is a base type, say `% lvec: \\let\\mathbb\\mathsf`"))
        }));
        let body = match lines.last() {
            _ if !faults.is_empty() => {
                Body::Unread(faults.into_iter().take(20).map(place).collect())
            }
            Some(Line {
                says: Says::Fresh(_),
                site,
                ..
            }) => Body::Unread(vec![program.point(
                *site,
                Diagnostic::unreadable(Reason::Syntax, "a side condition is no conclusion"),
            )]),
            Some(_) => Body::Tree(lines),
            None => Body::Reduction(reducts),
        };
        Derivation {
            is_typeset,
            assumptions: program.assumptions.len(),
            definitions: program.definitions.len(),
            variables,
            notes: guessed.iter().map(note).collect(),
            likely_misreading,
            ..heading.typeset(body)
        }
    }
}

/// A fault within its line. One at the end of an empty part would point at the line before.
fn placed(fault: Diagnostic, line: Span) -> Diagnostic {
    let is_within = fault
        .span()
        .is_some_and(|span| line.start <= span.start && span.start.max(span.end) <= line.end);
    if is_within {
        fault
    } else {
        fault.spanning(line)
    }
}

struct Reading<'r, 'a> {
    expressions: &'r mut Expressions,
    draft: &'r Draft<'a>,
    fonts: Option<&'r mut Fonts<'a>>,
    symbols: Vec<(&'a str, Span)>,
    /// The first use of each letter that was taken for a symbol.
    guessed: Vec<(&'a str, Site)>,
}

/// What a name without a type is, in a context.
#[derive(PartialEq)]
enum Untyped {
    Context,
    TypeVariable,
    /// It has the type of the next entry.
    Variable,
}

impl<'a> Reading<'_, 'a> {
    fn desugar<T>(&mut self, respell: impl FnOnce(&mut Desugarer<'_, 'a>) -> T) -> T {
        let Expressions { source, scope, .. } = &mut *self.expressions;
        let survey = &self.draft.survey;
        let fonts = self.fonts.as_deref_mut();
        let respelt = respell(&mut Desugarer {
            arena: &self.draft.tokens.arena,
            source,
            scope,
            survey,
            fonts,
            quantified: Vec::new(),
            symbols: &mut self.symbols,
        });
        for (name, span) in self.symbols.drain(..) {
            if !self.guessed.iter().any(|(known, _)| *known == name) {
                self.expressions
                    .scope
                    .guessed_symbols
                    .insert(name.to_owned());
                self.guessed.push((name, self.expressions.site(span)));
            }
        }
        respelt
    }

    fn ty(&mut self, expr: &Expr<'a>) -> Resolved<TypeExpr> {
        let expr = self.desugar(|desugarer| desugarer.read(expr, Role::Type))?;
        self.expressions.ty(&expr)
    }

    fn term(&mut self, expr: &Expr<'a>) -> Resolved<Term> {
        let expr = self.desugar(|desugarer| desugarer.read(expr, Role::Term))?;
        self.expressions.term(&expr)
    }

    fn scalar(&mut self, expr: &Expr<'a>) -> Resolved<Scalar> {
        let expr = self.desugar(|desugarer| desugarer.scalar(expr))?;
        self.expressions.scalar(&expr)
    }

    fn variable(&mut self, word: Word<'a>) -> Resolved<Name> {
        let text = self.desugar(|desugarer| desugarer.name(Role::Term, word.text, word.span))?;
        let name = self.expressions.plain_name(text, word.span)?;
        self.expressions
            .source
            .program
            .reserved
            .insert((Space::Terms, name));
        Ok(name)
    }

    fn untyped(&mut self, word: Word<'a>) -> Resolved<Untyped> {
        let survey = &self.draft.survey;
        let is_type = self.desugar(|desugarer| desugarer.is_type_name(word.text));
        let is_term = survey.terms.contains(word.text)
            || (survey.variables.contains(word.text) || survey.arguments.contains(word.text))
                && !is_type;
        match word.text.chars().next() {
            Some('Γ' | 'Δ') => Ok(Untyped::Context),
            _ if is_term => Ok(Untyped::Variable),
            _ if is_type => Ok(Untyped::TypeVariable),
            Some(first) if first.is_uppercase() => Ok(Untyped::Context),
            _ => Err(Diagnostic::unreadable(
                Reason::Syntax,
                format!("{} has no type in this context", quoted(word.text)),
            )
            .spanning(word.span)),
        }
    }

    fn context(&mut self, entries: &[Entry<'a>], is_condition: bool) -> Resolved<WrittenContext> {
        let mut context = WrittenContext::default();
        let mut waiting = Vec::new();
        for Entry { name, ty } in entries {
            match ty {
                Some(ty) => {
                    let ty = self.ty(ty)?;
                    for word in waiting.drain(..).chain([*name]) {
                        context.listed.push(Listed {
                            name: self.variable(word)?,
                            ty: ty.clone(),
                            same_as: None,
                        });
                    }
                }
                None => match self.untyped(*name)? {
                    Untyped::Context => context
                        .named
                        .push(self.expressions.source.names.intern(name.text)),
                    _ if is_condition => {
                        return Err(Diagnostic::unreadable(
                            Reason::Syntax,
                            "lvec reads a side condition only about a context",
                        )
                        .spanning(name.span));
                    }
                    Untyped::TypeVariable => {}
                    Untyped::Variable => waiting.push(*name),
                },
            }
        }
        match waiting.first() {
            Some(word) => Err(Diagnostic::unreadable(
                Reason::Syntax,
                format!("{} has no type in this context", quoted(word.text)),
            )
            .spanning(word.span)),
            None => Ok(context),
        }
    }

    /// The names that are variables in a line, whatever else they name in the file.
    fn list(
        &mut self,
        context: Option<&WrittenContext>,
        term: &Expr<'a>,
        leaf: Leaf,
    ) -> Resolved<()> {
        let mut listed: Vec<Name> = context
            .iter()
            .flat_map(|context| &context.listed)
            .map(|entry| entry.name)
            .collect();
        if let (Kind::Name(text), Leaf::Membership | Leaf::Discharged) = (&term.kind, leaf) {
            listed.push(self.variable(Word {
                text,
                span: term.span,
            })?);
        }
        if context.is_none_or(|context| !context.named.is_empty()) {
            let mut own = Survey::default();
            own.term(term, false);
            for text in own
                .terms
                .into_iter()
                .chain(own.arguments)
                .filter(|text| self.draft.survey.variables.contains(text))
            {
                listed.extend(
                    self.variable(Word {
                        text,
                        span: term.span,
                    })
                    .ok(),
                );
            }
        }
        self.expressions.listed = Some(listed.into_iter().collect());
        Ok(())
    }

    fn line(&mut self, raw_line: &RawLine, sentence: &Sentence<'a>) -> Resolved<Line> {
        self.expressions.listed = Some(Default::default());
        let is_condition = matches!(sentence.said, Said::Fresh(_));
        let mut context = sentence
            .context
            .as_ref()
            .map(|entries| self.context(entries, is_condition))
            .transpose()?;
        let mut leaf = if raw_line.has_bar && sentence.leaf == Leaf::Bare {
            Leaf::Barred
        } else {
            sentence.leaf
        };
        let says = match &sentence.said {
            Said::Typing(term, ty) => {
                // `x : [A]` marks a discharged assumption, unless the tree goes on with such types.
                let ty = match (&term.kind, &ty.kind, &context) {
                    (Kind::Name(name), Kind::Thunk(inner), None)
                        if self.fonts.is_some()
                            && leaf == Leaf::Bare
                            && !self.draft.survey.has_thunks
                            && self.draft.survey.variables.contains(name) =>
                    {
                        leaf = Leaf::Discharged;
                        inner
                    }
                    _ => ty,
                };
                self.list(context.as_ref(), term, leaf)?;
                let ty = self.ty(ty)?;
                let term = self.term(term)?;
                self.link(
                    context.iter_mut().flat_map(|context| &mut context.listed),
                    &term,
                );
                Says::Typing(term, ty)
            }
            Said::Ordering(upper, lower) => Says::Ordering(self.ty(upper)?, self.ty(lower)?),
            Said::Equivalence(left, right) => Says::Equivalence(self.ty(left)?, self.ty(right)?),
            Said::Fresh(words) => Says::Fresh(
                words
                    .iter()
                    .map(|&word| self.fresh(word))
                    .collect::<Resolved<_>>()?,
            ),
        };
        let with = (!raw_line.with.is_empty())
            .then(|| self.instances(raw_line, &says))
            .transpose()?;
        let site = self
            .expressions
            .site(self.draft.tokens.extent(raw_line.tokens.clone()));
        Ok(Line {
            site,
            context,
            says,
            leaf,
            rule: raw_line.rule,
            with,
            premises: raw_line.premises.clone(),
            is_elided: raw_line.is_elided,
            has_placeholder: raw_line.has_placeholder,
            marks: match &sentence.mark {
                Some(mark) => vec![mark.clone()],
                None => raw_line.marks.clone(),
            },
        })
    }

    fn link<'l>(&self, listed: impl Iterator<Item = &'l mut Listed>, term: &Term) {
        let mut used = None;
        for entry in listed {
            if let Some(Meaning::Assumed(index)) = self.expressions.scope.term(entry.name) {
                let used =
                    used.get_or_insert_with(|| self.expressions.source.program.assumed_by(term));
                entry.same_as = used.contains(&index).then_some(index);
            }
        }
    }

    fn fresh(&mut self, word: Word<'a>) -> Resolved<(Space, Name)> {
        if !self.desugar(|desugarer| desugarer.is_type_name(word.text)) {
            return Ok((Space::Terms, self.variable(word)?));
        }
        let text = self.desugar(|desugarer| desugarer.name(Role::Type, word.text, word.span))?;
        Ok((Space::Types, self.expressions.source.names.intern(text)))
    }

    fn instances(&mut self, raw_line: &RawLine, says: &Says) -> Resolved<Instances> {
        let written = lines::instances(Parser::new(self.draft.tokens, raw_line.with.clone()))?;
        if let [only] = &written[..]
            && let Kind::With(pairs) = &only.kind
        {
            let pair = |(weight, types): &(Expr<'a>, &[Expr<'a>])| {
                Ok((
                    self.scalar(weight)?,
                    types
                        .iter()
                        .map(|ty| self.ty(ty))
                        .collect::<Resolved<_>>()?,
                ))
            };
            return pairs
                .iter()
                .map(pair)
                .collect::<Resolved<_>>()
                .map(Instances::Pairs);
        }
        let are_scalars = match raw_line.rule {
            Some(rule) => matches!(
                rule,
                RuleName::ScaleI | RuleName::OrderScale | RuleName::OrderFactor
            ),
            None => matches!(says, Says::Ordering(..)) && raw_line.premises.len() == 2,
        };
        let mut parts = Vec::new();
        for expr in &written {
            match &expr.kind {
                Kind::Apply(head, rest)
                    if !are_scalars && !matches!(rest[0].kind, Kind::Number(_)) =>
                {
                    parts.extend([head].into_iter().chain(*rest))
                }
                _ => parts.push(expr),
            }
        }
        let parts = parts.into_iter().map(|part| {
            if let Kind::At(inner) = &part.kind {
                inner
            } else {
                part
            }
        });
        match are_scalars {
            true => parts
                .map(|part| self.scalar(part))
                .collect::<Resolved<_>>()
                .map(Instances::Scalars),
            false => parts
                .map(|part| self.ty(part))
                .collect::<Resolved<_>>()
                .map(Instances::Types),
        }
    }

    fn reduct(&mut self, (steps, span, term, ty): &ParsedReduct<'a>) -> Resolved<Reduct> {
        self.expressions.listed = Some(Default::default());
        let term = self.term(term)?;
        let ty = ty.as_ref().map(|ty| self.ty(ty)).transpose()?;
        Ok(Reduct {
            site: self.expressions.site(*span),
            steps: *steps,
            term,
            ty,
        })
    }
}
