//! From syntax trees to written types and annotated terms, under a scope.

use super::encode::{Constants, Encoder, Ket, Size};
use super::lints;
use super::program::Source;
use super::scope::{Binders, Meaning, Scope};
use super::terms::{Site, Term, TermKind, TypeExpr, TypeKind, applied};
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::notation::Space;
use crate::trusted::calculus::scalar::{Ring, Scalar, Scalars, Value};
use crate::trusted::calculus::syntax::{self, Arena, Binder, Cause, Expr, Kind, Misread};
use crate::trusted::limits::descend;
use crate::trusted::names::{Name, Span};
use hashbrown::{HashMap, HashSet};

pub type Resolved<T> = Result<T, Diagnostic>;

/// What parses and means nothing is invalid, not unreadable.
pub fn meaningless(span: Span, headline: impl AsRef<str>) -> Diagnostic {
    Diagnostic::invalid(Reason::Meaningless, headline).spanning(span)
}

pub fn misread(misread: &Misread) -> Diagnostic {
    match misread.cause {
        Cause::Grammar | Cause::Misplaced => {
            Diagnostic::unreadable(Reason::Syntax, &misread.message).spanning(misread.span)
        }
        Cause::UndeclaredSymbol => meaningless(misread.span, &misread.message).hint(
            "declare symbols with `symbols a b;`, or on the command line with `--symbols a,b`",
        ),
        _ => meaningless(misread.span, &misread.message),
    }
}

fn uses_failed(name: &str, span: Span) -> Diagnostic {
    Diagnostic::invalid(
        Reason::UsesFailed,
        format!(
            "{} has no meaning, since its own statement was refused",
            quoted(name)
        ),
    )
    .spanning(span)
}

pub struct Expressions {
    pub source: Source,
    pub scope: Scope,
    pub constants: Constants,
    /// The sizes of the definitions in Mat.
    pub sizes: HashMap<usize, Size>,
    /// The file being read.
    pub file: usize,
    /// Whether the definition being read has used Mat so far.
    pub uses_mat: bool,
    /// While a written line is being read: the variables that its context lists.
    pub listed: Option<HashSet<Name>>,
    binders: [Binders; 2],
    linted: HashSet<Name>,
}

impl Expressions {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            scope: Default::default(),
            constants: Default::default(),
            sizes: Default::default(),
            file: Default::default(),
            uses_mat: Default::default(),
            listed: Default::default(),
            binders: Default::default(),
            linted: Default::default(),
        }
    }

    pub fn site(&self, span: Span) -> Site {
        Site {
            file: self.file,
            span,
        }
    }

    pub(super) fn encoder(&mut self, span: Span) -> Encoder<'_> {
        Encoder {
            site: self.site(span),
            source: &mut self.source,
            constants: &mut self.constants,
        }
    }

    fn warn(&mut self, warning: Option<Diagnostic>) {
        const MOST: usize = 100;
        let program = &mut self.source.program;
        let placed = warning
            .filter(|_| program.warnings.len() < MOST)
            .map(|warning| program.files[self.file].place(warning));
        program.warnings.extend(placed);
    }

    pub fn plain_name(&mut self, text: &str, span: Span) -> Resolved<Name> {
        if text.starts_with('%') {
            return Err(misread(
                &Cause::Misplaced.at(span, "only type variables take `%`"),
            ));
        }
        Ok(self.source.names.intern(text))
    }

    fn under<T>(
        &mut self,
        space: Space,
        binders: &[Binder],
        inner: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<(Vec<Name>, T)> {
        let name = |binder: &Binder| match space {
            Space::Types => Ok(self.source.names.intern(binder.name)),
            Space::Terms => self.plain_name(binder.name, binder.span),
        };
        let names = binders.iter().map(name).collect::<Resolved<Vec<_>>>()?;
        let mentions = |this: &Self, text: &str| {
            this.source
                .names
                .find(text)
                .map_or(0, |name| this.binders[space as usize].mentions(name))
        };
        let counts = |this: &Self, binder: &Binder| {
            let letters = || {
                lints::letters(binder.name)
                    .into_iter()
                    .map(|letter| mentions(this, letter))
                    .collect::<Vec<_>>()
            };
            lints::may_be_several(binder.name).then(|| (mentions(this, binder.name), letters()))
        };
        let before: Vec<_> = binders.iter().map(|binder| counts(self, binder)).collect();
        self.binders[space as usize].enter(&names);
        let body = inner(self);
        self.binders[space as usize].leave(&names);
        for (index, (binder, before)) in binders.iter().zip(before).enumerate() {
            // An abbreviation in the body may hold the variable.
            if let Some((before, after)) = before.zip(counts(self, binder))
                && before.0 == after.0
                && !(space == Space::Types && self.scope.own.constants.contains(&names[index]))
            {
                // In `λfoo. f`, the `f` may well be meant as it stands.
                let used = before
                    .1
                    .iter()
                    .zip(&after.1)
                    .filter(|(before, after)| before != after)
                    .count();
                let is_split = used > 0 && (used == before.1.len() || before.1.len() == 2);
                self.warn(lints::unused_binder(
                    binder,
                    space,
                    index == 0 && binders.len() > 1,
                    is_split,
                ));
            }
        }
        Ok((names, body?))
    }

    /// Reads again with `𝑖` as `i` and `𝛼` as `α`, if the scalar means nothing as it stands.
    fn unstyled_scalar(&mut self, expr: &Expr, fault: Misread) -> Resolved<Scalar> {
        let known: Vec<String> = self
            .source
            .scalars
            .symbols()
            .iter()
            .cloned()
            .chain(Scalars::RESERVED.map(str::to_owned))
            .collect();
        syntax::read_scalar(
            &unstyled(&Arena::default(), expr, &known),
            &mut self.source.scalars,
        )
        .map_err(|_| misread(&fault))
    }

    pub fn scalar(&mut self, expr: &Expr) -> Resolved<Scalar> {
        syntax::read_scalar(expr, &mut self.source.scalars)
            .or_else(|fault| self.unstyled_scalar(expr, fault))
    }

    /// Whether something that is no scalar is applied.
    fn is_call(&mut self, expr: &Expr) -> bool {
        let Kind::Apply(head, _) = &expr.kind else {
            return false;
        };
        let is_function =
            matches!(head.kind, Kind::Name(name) if Scalars::RESERVED.contains(&name));
        !is_function && self.scalar(head).is_err()
    }

    fn combination<T>(
        &mut self,
        expr: &Expr,
        read: fn(&mut Self, &Expr) -> Resolved<T>,
    ) -> Resolved<Vec<(Option<Scalar>, T)>> {
        let mut parts = Vec::new();
        for (sign, operand) in syntax::operands(expr) {
            let (scalar, body) = match (
                syntax::summand(sign, operand, &mut self.source.scalars),
                &operand.kind,
            ) {
                (Ok(summand), _) => (summand.scalar, summand.body),
                (Err(fault), Kind::Product(factors, _)) if fault.cause != Cause::Misplaced => {
                    let (leading, last) = factors.split_at(factors.len() - 1);
                    let arena = Arena::default();
                    let product = [(sign, arena.expr(Kind::Product(leading, ""), operand.span))];
                    let scalar = self
                        .unstyled_scalar(&arena.expr(Kind::Sum(&product), operand.span), fault)?;
                    (Some(scalar), &last[0].1)
                }
                (Err(_), Kind::Product([(_, first), ..], _)) if self.is_call(first) => {
                    let headline = "an argument ends before `*` or `/`, so one with a scalar needs parentheses: `f (2 * t)`";
                    return Err(misread(&Cause::Misplaced.at(operand.span, headline)));
                }
                (Err(fault), _) => return Err(misread(&fault)),
            };
            parts.push((scalar, read(self, body)?));
        }
        Ok(parts)
    }

    pub(super) fn ket(&mut self, label: &str, span: Span) -> Resolved<Ket> {
        if label.starts_with(['0', '1']) {
            self.uses_mat |= label.len() > 1;
            let state = usize::from_str_radix(label, 2)
                .ok()
                .filter(|_| label.len() <= 30);
            let state = state.ok_or_else(|| meaningless(span, "a ket has at most 30 qubits"))?;
            return Ok(Ket::Basis {
                i: state + 1,
                n: 1 << label.len(),
            });
        }
        let scalars = &mut self.source.scalars;
        if *scalars.ring() != Ring::Complex {
            return Err(meaningless(
                span,
                format!(
                    "this state exists only in the ring C, and the ring is {}",
                    scalars.ring()
                ),
            ));
        }
        let phase = if label.ends_with('i') {
            scalars.intern(Value::i())
        } else {
            Scalar::ONE
        };
        Ok(Ket::Superposition {
            phase: if label.starts_with('-') {
                scalars.negated(phase)
            } else {
                phase
            },
        })
    }

    fn type_name(&mut self, text: &str, span: Span) -> Resolved<TypeKind> {
        let name = self.source.names.intern(text);
        let binders = &mut self.binders[Space::Types as usize];
        binders.mention(name);
        let is_bound = binders.binds(name);
        if let Some(alias) = self.scope.ty(name).filter(|_| !is_bound) {
            return alias
                .map(TypeKind::Alias)
                .ok_or_else(|| uses_failed(text, span));
        }
        match self.listed {
            _ if is_bound => {}
            Some(_) => _ = self.source.program.reserved.insert((Space::Types, name)),
            None => _ = self.scope.own.constants.insert(name),
        }
        if !text.is_ascii() && self.linted.insert(name) {
            let means = |name| {
                self.scope.ty(name).is_some() || self.binders[Space::Types as usize].binds(name)
            };
            self.warn(lints::styled_variable(text, span, |plain| {
                !is_bound && self.source.names.find(plain).is_some_and(means)
            }));
        }
        Ok(TypeKind::Var(name))
    }

    pub fn ty(&mut self, expr: &Expr) -> Resolved<TypeExpr> {
        descend(|| {
            let kind = match &expr.kind {
                Kind::Group(inner) => return self.ty(inner),
                Kind::Name(text) => self.type_name(text, expr.span)?,
                Kind::Ket(label) => {
                    return self
                        .ket(label, expr.span)
                        .map(|ket| self.encoder(expr.span).ket_type(ket));
                }
                Kind::Arrow(domain, codomain) => {
                    TypeKind::Arrow(self.ty(domain)?, self.ty(codomain)?)
                }
                Kind::Thunk(inner) => TypeKind::Thunk(self.ty(inner)?),
                Kind::Forall(binders, body) => {
                    let (names, body) = self.under(Space::Types, binders, |this| this.ty(body))?;
                    TypeKind::Forall(names, body)
                }
                Kind::Sum(_) | Kind::Product(..) => {
                    TypeKind::Sum(self.combination(expr, Self::ty)?)
                }
                Kind::Apply(head, numbers)
                    if matches!(head.kind, Kind::Name("E")) && numbers.len() == 2 =>
                {
                    let (i, n) = position(&numbers[0], numbers.get(1), "E", expr.span)?;
                    return Ok(self.encoder(expr.span).basis_type(i, n));
                }
                _ => return Err(misread(&syntax::not_a_type(expr))),
            };
            Ok(TypeExpr::new(kind, self.site(expr.span)))
        })
    }

    /// The name itself if it means something, or else the same in plain letters if that does.
    fn term_name(&mut self, text: &str, span: Span) -> Resolved<TermKind> {
        let written = self.plain_name(text, span)?;
        let binders = &mut self.binders[Space::Terms as usize];
        let is_listed = |name: &Name| {
            self.listed
                .as_ref()
                .is_some_and(|listed| listed.contains(name))
        };
        let means = |name: &Name| {
            binders.binds(*name) || is_listed(name) || self.scope.term(*name).is_some()
        };
        let name = Some(written)
            .filter(means)
            .or_else(|| {
                self.source
                    .names
                    .find(&lints::unstyled(text))
                    .filter(|name| self.listed.is_none() && means(name))
            })
            .unwrap_or(written);
        binders.mention(name);
        Ok(match self.scope.term(name) {
            _ if binders.binds(name) => TermKind::Bound(name),
            meaning
                if self.listed.is_some()
                    && (is_listed(&name)
                        || matches!(meaning, None | Some(Meaning::Assumed(_)))) =>
            {
                self.source.program.reserved.insert((Space::Terms, name));
                TermKind::Variable(name)
            }
            Some(Meaning::Shorthand(index)) if self.listed.is_some() => TermKind::Shorthand(index),
            Some(Meaning::Shorthand(_)) => {
                let headline = format!(
                    "{} is a `term`, which only a `proof` or a `reduction` can use",
                    quoted(text)
                );
                return Err(meaningless(span, headline).hint("define it with `let`"));
            }
            Some(Meaning::Assumed(index)) => TermKind::Assumed(index),
            Some(Meaning::Defined(index)) => {
                self.uses_mat |= self.source.program.definitions[index].uses_mat;
                TermKind::Defined(index)
            }
            Some(Meaning::Failed) => return Err(uses_failed(text, span)),
            None => {
                self.source.program.unbound.push((
                    name,
                    Site {
                        file: self.file,
                        span,
                    },
                ));
                TermKind::Unbound(name)
            }
        })
    }

    pub fn term(&mut self, expr: &Expr) -> Resolved<Term> {
        descend(|| {
            let kind = match &expr.kind {
                Kind::Group(inner) => return self.term(inner),
                Kind::Name(text) => self.term_name(text, expr.span)?,
                Kind::Ket(label) => {
                    return self
                        .ket(label, expr.span)
                        .map(|ket| self.encoder(expr.span).ket(ket));
                }
                Kind::Number("0") => TermKind::Zero(None),
                Kind::Lambda(binders, body) => {
                    return self.abstraction(binders, body, self.site(expr.span));
                }
                Kind::Thunk(body) => TermKind::Thunk(self.term(body)?),
                Kind::Release(inner) => {
                    return self
                        .term(inner)
                        .map(|inner| self.encoder(expr.span).release(inner));
                }
                Kind::Apply(head, arguments) => return self.application(head, arguments),
                Kind::Sum(_) | Kind::Product(..) => {
                    TermKind::Sum(self.combination(expr, Self::term)?)
                }
                Kind::Ascribe(term, ty) => TermKind::Ascribe(self.term(term)?, self.ty(ty)?),
                Kind::Forall(binders, body) => {
                    let (names, body) =
                        self.under(Space::Types, binders, |this| this.term(body))?;
                    TermKind::Generalise(names, body)
                }
                _ => return Err(misread(&syntax::not_a_term(expr))),
            };
            Ok(Term::new(kind, self.site(expr.span)))
        })
    }

    fn abstraction(&mut self, binders: &[Binder], body: &Expr, site: Site) -> Resolved<Term> {
        let (names, mut term) = self.under(Space::Terms, binders, |this| this.term(body))?;
        self.source
            .program
            .binders
            .extend(names.iter().filter(|_| self.listed.is_none()));
        for (binder, name) in binders.iter().zip(names).rev() {
            let ty = binder.ty.as_ref().map(|ty| self.ty(ty)).transpose()?;
            term = Term::new(TermKind::Lambda(name, ty, term), site);
        }
        Ok(term)
    }

    fn application(&mut self, head: &Expr, arguments: &[Expr]) -> Resolved<Term> {
        let (mut function, arguments) = match self.construction(head, arguments)? {
            Some((term, used)) => (term, &arguments[used..]),
            None => (self.term(head)?, arguments),
        };
        let mut pending = Vec::new();
        let mut site = function.site;
        for argument in arguments {
            let before = std::mem::replace(
                &mut site,
                self.site(Span::new(head.span.start, argument.span.end)),
            );
            let kind = match &argument.kind {
                Kind::At(inhabitant)
                    if pending.is_empty() && matches!(function.kind(), TermKind::Zero(None)) =>
                {
                    TermKind::Zero(Some(self.term(inhabitant)?))
                }
                Kind::At(ty) => TermKind::Instantiate(
                    applied(function, std::mem::take(&mut pending), before),
                    self.ty(ty)?,
                ),
                Kind::With(pairs) => {
                    let last = pending.pop().ok_or_else(|| {
                        misread(&Cause::Grammar.at(argument.span, "`@{…}` must follow an argument"))
                    })?;
                    let pairs = pairs.iter().map(|(weight, types)| {
                        Ok((
                            self.scalar(weight)?,
                            types
                                .iter()
                                .map(|ty| self.ty(ty))
                                .collect::<Resolved<_>>()?,
                        ))
                    });
                    TermKind::ApplyWith(
                        applied(function, std::mem::take(&mut pending), before),
                        last,
                        pairs.collect::<Resolved<_>>()?,
                    )
                }
                _ => {
                    pending.push(self.term(argument)?);
                    continue;
                }
            };
            function = Term::new(kind, site);
        }
        Ok(applied(function, pending, site))
    }

    /// `e i n`, `p i n`, `col i n` or `diag n` at the head of an application, and how many arguments
    /// that takes. No other term is applied to a positive number, so these hide no user's name.
    fn construction(&mut self, head: &Expr, arguments: &[Expr]) -> Resolved<Option<(Term, usize)>> {
        let (Kind::Name(name @ ("e" | "p" | "col" | "diag")), Kind::Number(first)) =
            (&head.kind, &arguments[0].kind)
        else {
            return Ok(None);
        };
        if *first == "0" {
            return Ok(None);
        }
        let used = if *name == "diag" {
            1
        } else {
            arguments.len().min(2)
        };
        let span = Span::new(head.span.start, arguments[used - 1].span.end);
        let (i, n) = position(
            &arguments[0],
            arguments.get(usize::from(*name != "diag")),
            name,
            span,
        )?;
        self.uses_mat = true;
        let mut encoder = self.encoder(span);
        let term = match *name {
            "e" => encoder.basis(i, n),
            "p" => encoder.projection((n, n), (i, i)),
            "col" => encoder.col(i, n),
            _ => encoder.spread(format!("diag{n}"), n, n, |k| k),
        };
        Ok(Some((term, used)))
    }
}

fn position(i: &Expr, n: Option<&Expr>, name: &str, span: Span) -> Resolved<(usize, usize)> {
    let number = |expr: &Expr| {
        if let Kind::Number(digits) = expr.kind {
            digits.parse::<u32>().ok()
        } else {
            None
        }
    };
    match (number(i), n.and_then(number)) {
        (Some(i), Some(n)) if (1..=n).contains(&i) => Ok((i as usize, n as usize)),
        _ if name == "diag" => Err(meaningless(span, "write `diag n`, with a size n ≥ 1")),
        _ => Err(meaningless(
            span,
            format!("write `{name} i n`, with a position i and a size n such that 1 ≤ i ≤ n"),
        )),
    }
}

/// A copy of a scalar in which each unknown name is the `known` one that it looks like, if there is one.
fn unstyled<'b>(arena: &'b Arena, expr: &Expr<'b>, known: &'b [String]) -> Expr<'b> {
    let list = |parts: &[(_, Expr<'b>)]| {
        arena.list(&Vec::from_iter(
            parts
                .iter()
                .map(|(operator, part)| (*operator, unstyled(arena, part, known))),
        ))
    };
    let kind = descend(|| match &expr.kind {
        Kind::Name(name) => {
            let find = |text: &str| {
                known
                    .iter()
                    .find(|known| *known == text)
                    .map(String::as_str)
            };
            Kind::Name(
                find(name)
                    .or_else(|| find(&lints::unstyled(name).replace('π', "pi")))
                    .unwrap_or(name),
            )
        }
        Kind::Number(number) => Kind::Number(number),
        Kind::Sum(operands) => Kind::Sum(list(operands)),
        Kind::Product(factors, _) => Kind::Product(list(factors), ""),
        Kind::Power(base, exponent) => Kind::Power(unstyled(arena, base, known), exponent),
        Kind::Apply(function, arguments) => Kind::Apply(
            unstyled(arena, function, known),
            arena.list(&Vec::from_iter(
                arguments.iter().map(|it| unstyled(arena, it, known)),
            )),
        ),
        Kind::Group(inner) => Kind::Group(unstyled(arena, inner, known)),
        _ => Kind::Ket(""),
    });
    arena.expr(kind, expr.span)
}
