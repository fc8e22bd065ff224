//! An expression that a user wrote, with its own order, names and parentheses.

use super::formula::{Bracket, Font, Formula, Level, Sign};
use super::store::Space;
use crate::trusted::calculus::syntax::{Expr, Kind, Operator, Statement, Typed};
use crate::trusted::limits::descend;

/// Knows which names are abbreviations.
pub struct AsTyped<'w>(pub &'w dyn Fn(Space, &str) -> bool);

impl AsTyped<'_> {
    pub fn statement(&self, statement: &Statement) -> Formula {
        let typed = |Typed { term, ty }: &Typed| {
            (self.expr(term, Space::Terms), self.expr(ty, Space::Types))
        };
        let typing = |typing: &Typed| {
            let (term, ty) = typed(typing);
            term.relation(Sign::Has, ty)
        };
        let pair = |left, sign, right, space| {
            self.expr(left, space)
                .relation(sign, self.expr(right, space))
        };
        let (context, body) = match statement {
            Statement::Equivalence(left, right) => {
                return pair(left, Sign::Equivalent, right, Space::Types);
            }
            Statement::Reduction(from, to) => return pair(from, Sign::Reduces, to, Space::Terms),
            Statement::Typing(context, subject) => (context, typing(subject)),
            Statement::Ordering(context, upper, lower) => {
                (context, pair(upper, Sign::Above, lower, Space::Types))
            }
            Statement::Audit(context, from, to) => {
                (context, typing(from).relation(Sign::Leads, typing(to)))
            }
        };
        body.assuming(Formula::context(context.iter().map(typed)))
    }

    /// A type or a term that the kernel has read.
    pub fn expr(&self, expr: &Expr, space: Space) -> Formula {
        let part = |expr| self.expr(expr, space);
        descend(|| match &expr.kind {
            Kind::Name(name) if self.0(space, name) => space.abbreviation(name),
            Kind::Name(name) => space.variable(name),
            Kind::Number(zero) => space.abbreviation(zero),
            Kind::Group(inner) => part(inner).bracketed(Bracket::Round),
            Kind::Thunk(inner) => part(inner).bracketed(Bracket::Square),
            Kind::Release(inner) => part(inner).bracketed(Bracket::Curly),
            Kind::Sum(operands) => sum(operands, part),
            Kind::Product(factors, _) => {
                let (leading, last) = factors.split_at(factors.len() - 1);
                Formula::row(
                    Level::Product,
                    [
                        product(leading),
                        Sign::Times.into(),
                        part(&last[0].1).at(Level::Apply),
                    ],
                )
            }
            Kind::Apply(function, arguments) => arguments
                .iter()
                .map(part)
                .fold(part(function), Formula::applied_to),
            Kind::Arrow(domain, codomain) => part(domain).arrow(part(codomain)),
            Kind::Lambda(binders, body) | Kind::Forall(binders, body) => part(body).bound_by(
                space.binder(),
                binders.iter().map(|binder| space.variable(binder.name)),
            ),
            _ => unreachable!("the kernel reads nothing else as a type or a term"),
        })
    }
}

fn sum<'e, 'a>(
    operands: &'e [(Operator, Expr<'a>)],
    part: impl Fn(&'e Expr<'a>) -> Formula,
) -> Formula {
    Formula::sum(operands.iter().map(|(sign, operand)| {
        if *sign == Operator::Minus {
            part(operand).negated()
        } else {
            part(operand)
        }
    }))
}

fn product(factors: &[(Operator, Expr)]) -> Formula {
    factors[1..].iter().fold(
        scalar(&factors[0].1),
        |so_far, (operator, factor)| match operator {
            Operator::Over => so_far.over(scalar(factor)),
            _ => Formula::row(Level::Product, [so_far, Sign::Times.into(), scalar(factor)]),
        },
    )
}

fn scalar(expr: &Expr) -> Formula {
    descend(|| match &expr.kind {
        Kind::Name("pi") => Sign::Pi.into(),
        Kind::Name(name) => Formula::word(Font::Variable, name),
        Kind::Number(digits) => Formula::digits(digits),
        Kind::Group(inner) => scalar(inner).bracketed(Bracket::Round),
        Kind::Sum(operands) => sum(operands, scalar),
        Kind::Product(factors, _) => product(factors),
        Kind::Power(base, exponent) => scalar(base).power(exponent),
        Kind::Apply(function, arguments) => {
            let argument = scalar(if let Kind::Group(inner) = &arguments[0].kind {
                inner
            } else {
                &arguments[0]
            });
            match function.kind {
                Kind::Name(name) if name != "sqrt" => argument.under(name),
                _ => argument.root(),
            }
        }
        _ => unreachable!("the kernel reads nothing else as a scalar"),
    })
}
