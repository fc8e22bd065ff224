//! Habits that parse: a product with no sign, a scalar on the right, names run together or misspelt.

use super::Mend;
use crate::calculus::source::lints::{letters, unstyled};
use crate::diagnostic::Edit;
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::calculus::syntax::{Expr, Kind, Operator};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Span;

/// The names in scope.
pub struct Known<'k> {
    terms: Vec<&'k str>,
    symbols: &'k [String],
}

impl<'k> Known<'k> {
    pub fn new(terms: impl Iterator<Item = &'k str>, symbols: &'k [String]) -> Self {
        let mut terms: Vec<_> = terms.collect();
        spend(terms.len());
        terms.sort_unstable();
        Self { terms, symbols }
    }
}

pub fn in_term(text: &str, term: &Expr, known: &Known, assumed: &[&str]) -> Option<Mend> {
    let bound = assumed
        .iter()
        .map(|name| (name.to_string(), Span::default()))
        .collect();
    Search { text, known, bound }.visit(term, true)
}

/// Also for a scalar.
pub fn in_type(text: &str, ty: &Expr, known: &Known) -> Option<Mend> {
    Search {
        text,
        known,
        bound: Vec::new(),
    }
    .visit(ty, false)
}

struct Search<'s> {
    text: &'s str,
    known: &'s Known<'s>,
    bound: Vec<(String, Span)>,
}

const FUNCTIONS: [&str; 4] = ["sqrt", "exp", "cos", "sin"];

fn replace(why: &'static str, span: Span, text: String) -> Option<Mend> {
    Some(Mend {
        edits: vec![Edit::replace(span, text)],
        why,
    })
}

impl Search<'_> {
    fn written(&self, expr: &Expr) -> &str {
        &self.text[expr.span.start..expr.span.end]
    }

    fn terms(&self) -> impl Iterator<Item = &str> {
        self.bound
            .iter()
            .rev()
            .map(|(name, _)| &**name)
            .chain(self.known.terms.iter().copied())
    }

    fn is_term(&self, name: &str) -> bool {
        self.bound.iter().any(|(bound, _)| bound == name)
            || self.known.terms.binary_search(&name).is_ok()
    }

    fn is_symbol(&self, name: &str) -> bool {
        Scalars::RESERVED.contains(&name) || self.known.symbols.iter().any(|symbol| symbol == name)
    }

    fn is_scalar(&self, expr: &Expr) -> bool {
        descend(|| match &expr.kind {
            Kind::Number(number) => *number != "0",
            Kind::Name(name) => self.is_symbol(name) && !self.is_term(name),
            Kind::Group(inner) | Kind::Power(inner, _) => self.is_scalar(inner),
            Kind::Sum(parts) | Kind::Product(parts, _) => {
                parts.iter().all(|(_, part)| self.is_scalar(part))
            }
            Kind::Apply(head, arguments) => {
                self.is_scalar(head) && arguments.iter().all(|argument| self.is_scalar(argument))
            }
            _ => false,
        })
    }

    fn visit(&mut self, expr: &Expr, is_term: bool) -> Option<Mend> {
        spend(self.bound.len() + self.known.symbols.len());
        descend(|| match &expr.kind {
            Kind::Name(name) => self.name(name, expr.span, is_term),
            Kind::Apply(head, arguments) => {
                self.application(head, arguments, is_term).or_else(|| {
                    // The `e` of `e 1 2` is no name.
                    let is_construction =
                        matches!(arguments[0].kind, Kind::Number(number) if number != "0");
                    [head]
                        .into_iter()
                        .skip(usize::from(is_construction))
                        .chain(*arguments)
                        .find_map(|part| self.visit(part, is_term))
                })
            }
            Kind::Product(factors, _) => {
                if let Some(start) = self.scaled_argument(factors).filter(|_| is_term) {
                    let enclosed = format!("({})", &self.text[start..expr.span.end]);
                    let argument = Span::new(start, expr.span.end);
                    return replace(
                        "an argument with a scalar needs parentheses",
                        argument,
                        enclosed,
                    );
                }
                let mut parts = factors.iter().enumerate();
                let inside = parts.find_map(|(index, (_, factor))| {
                    self.visit(factor, is_term && index + 1 == factors.len())
                });
                inside.or_else(|| self.product(expr, factors))
            }
            Kind::Sum(operands) => operands
                .iter()
                .find_map(|(_, operand)| self.visit(operand, is_term)),
            Kind::Group(inner)
            | Kind::Thunk(inner)
            | Kind::Release(inner)
            | Kind::Forall(_, inner) => self.visit(inner, is_term),
            Kind::Power(inner, _) | Kind::At(inner) => self.visit(inner, false),
            Kind::Arrow(left, right) => match left.kind {
                Kind::Name(name) if is_term => replace(
                    "an abstraction is written `λx. t` or `\\x. t`",
                    Span::new(left.span.start, right.span.start),
                    format!("λ{name}. "),
                ),
                _ => self.visit(left, false).or_else(|| self.visit(right, false)),
            },
            Kind::Ascribe(term, ty) => self.visit(term, is_term).or_else(|| self.visit(ty, false)),
            Kind::Lambda(binders, body) => {
                let outer = self.bound.len();
                self.bound.extend(
                    binders
                        .iter()
                        .map(|binder| (binder.name.to_owned(), binder.span)),
                );
                let found = self.visit(body, is_term);
                self.bound.truncate(outer);
                found
            }
            Kind::Number(_) | Kind::Ket(_) | Kind::Skipped(_) | Kind::With(_) => None,
        })
    }

    fn application(&self, head: &Expr, arguments: &[Expr], is_term: bool) -> Option<Mend> {
        let is_function = matches!(head.kind, Kind::Name(name) if FUNCTIONS.contains(&name));
        let is_zero_times = matches!(head.kind, Kind::Number("0")) && !is_term;
        if self.is_scalar(head) || is_zero_times {
            let (before, after) = if is_function {
                (&arguments[0], arguments.get(1)?)
            } else {
                (head, &arguments[0])
            };
            let gap = Span::new(before.span.end, after.span.start);
            return match (&head.kind, &after.kind) {
                (Kind::Number(_), Kind::Number(_)) => replace(
                    "commas separate the entries of a vector",
                    gap,
                    ", ".to_owned(),
                ),
                _ => replace("juxtaposition does not multiply", gap, " * ".to_owned()),
            };
        }
        arguments
            .iter()
            .filter(|_| is_term)
            .find_map(|argument| match &argument.kind {
                Kind::Thunk(inner) if self.is_type(inner) => {
                    let ty = if matches!(inner.kind, Kind::Name(_)) {
                        self.written(inner).to_owned()
                    } else {
                        format!("({})", self.written(inner))
                    };
                    replace(
                        "`[t]` is a thunk; a type is applied with `@`",
                        argument.span,
                        format!("@{ty}"),
                    )
                }
                _ => None,
            })
    }

    fn is_type(&self, expr: &Expr) -> bool {
        match expr.kind {
            Kind::Name(name) => {
                name.starts_with(char::is_uppercase) && self.nearest(name).is_none()
            }
            Kind::Arrow(ref domain, _) => {
                !matches!(domain.kind, Kind::Name(name) if name.starts_with(char::is_lowercase))
            }
            _ => false,
        }
    }

    /// Where the argument of `f 2 * t` starts.
    fn scaled_argument(&self, factors: &[(Operator, Expr)]) -> Option<usize> {
        let Kind::Apply(head, arguments) = &factors[0].1.kind else {
            return None;
        };
        let scalar = arguments.iter().position(|it| self.is_scalar(it))?;
        let ends_with_scalar = arguments[scalar..].iter().all(|it| self.is_scalar(it));
        (ends_with_scalar && !self.is_scalar(head)).then(|| arguments[scalar].span.start)
    }

    /// `t * 2` and `t / 2`
    fn product(&self, expr: &Expr, factors: &[(Operator, Expr)]) -> Option<Mend> {
        let mut others = factors
            .iter()
            .enumerate()
            .filter(|(_, (_, factor))| !self.is_scalar(factor));
        let (place, (Operator::Times, body)) = others
            .next()
            .filter(|(place, _)| place + 1 < factors.len())?
        else {
            return None;
        };
        others.next().is_none().then_some(())?;
        let mut scalar = String::new();
        for (_, (operator, factor)) in factors
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != place)
        {
            let sign = match (operator, scalar.is_empty()) {
                (Operator::Over, true) => "1/",
                (Operator::Over, false) => "/",
                (_, true) => "",
                (_, false) => " * ",
            };
            scalar.extend([sign, self.written(factor)]);
        }
        replace(
            "the scalar comes first",
            expr.span,
            format!("{scalar} * {}", self.written(body)),
        )
    }

    fn nearest(&self, name: &str) -> Option<&str> {
        let plain = |name: &str| unstyled(name).to_lowercase();
        let distance = |known: &str| {
            spend(name.len() + known.len());
            strsim::damerau_levenshtein(&plain(name), &plain(known))
        };
        let most = usize::from(name.chars().count() > 3);
        let candidates = self
            .terms()
            .filter(|known| known.len().abs_diff(name.len()) <= 4 * name.len().min(8));
        let mut near: Vec<_> = candidates.map(|known| (distance(known), known)).collect();
        near.retain(|(distance, _)| *distance <= most);
        let &(least, nearest) = near.iter().min()?;
        let is_only = near
            .iter()
            .all(|&(distance, known)| distance > least || known == nearest);
        is_only.then_some(nearest)
    }

    /// The names in scope and the numbers that a name is made of.
    fn split<'n>(&self, mut name: &'n str) -> Option<Vec<&'n str>> {
        let mut parts = Vec::new();
        while !name.is_empty() {
            let means = |part: &&str| {
                self.is_term(part)
                    || self.is_symbol(part)
                    || part.bytes().all(|byte| byte.is_ascii_digit())
            };
            parts.push(
                (1..=name.len().min(40))
                    .rev()
                    .filter_map(|end| name.get(..end))
                    .find(means)?,
            );
            name = &name[parts[parts.len() - 1].len()..];
        }
        Some(parts)
    }

    fn name(&self, name: &str, span: Span, is_term: bool) -> Option<Mend> {
        const APART: &str = "names need spaces between them";
        if self.is_term(name) || self.is_symbol(name) {
            return None;
        }
        let split = self
            .split(name)
            .filter(|parts| is_term || self.is_symbol(parts[0]));
        if !is_term {
            return replace(APART, span, split?.join(" "));
        }
        let joined = self.bound.iter().rev().find(|(bound, own)| {
            let parts = letters(bound);
            parts.len() > 1
                && own.end - own.start == bound.len()
                && letters(name).iter().any(|letter| parts.contains(letter))
        });
        let nearest = self.nearest(name).filter(|known| {
            name.len() > 1 && (split.is_none() || known.eq_ignore_ascii_case(name))
        });
        match (nearest, joined) {
            (Some(known), _) => replace(
                "a name in scope is spelt almost like this",
                span,
                known.to_owned(),
            ),
            (_, Some((bound, own))) => replace(APART, *own, letters(bound).join(" ")),
            _ => replace(APART, span, split?.join(" ")),
        }
    }
}
