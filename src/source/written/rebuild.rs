//! Copying syntax trees.

use crate::trusted::limits::descend;
use crate::trusted::syntax::{Binder, Expr, Kind};

/// An expression with each of its parts changed.
pub fn rebuilt<'a, E>(
    expr: &Expr<'a>,
    part: &mut impl FnMut(&Expr<'a>) -> Result<Expr<'a>, E>,
) -> Result<Expr<'a>, E> {
    let kind = descend(|| {
        Ok(match &expr.kind {
            Kind::Name(name) => Kind::Name(name),
            Kind::Number(number) => Kind::Number(number),
            Kind::Ket(label) => Kind::Ket(label),
            Kind::Skipped(text) => Kind::Skipped(text),
            Kind::Sum(list) | Kind::Product(list, _) => {
                let list = list
                    .iter()
                    .map(|(operator, operand)| Ok((*operator, part(operand)?)))
                    .collect::<Result<_, E>>()?;
                if matches!(expr.kind, Kind::Sum(_)) { Kind::Sum(list) } else { Kind::Product(list, "") }
            }
            Kind::Power(base, exponent) => Kind::Power(part(base)?, exponent),
            Kind::Apply(head, arguments) => {
                Kind::Apply(part(head)?, arguments.iter().map(&mut *part).collect::<Result<_, E>>()?)
            }
            Kind::Arrow(domain, codomain) => Kind::Arrow(part(domain)?, part(codomain)?),
            Kind::Ascribe(term, ty) => Kind::Ascribe(part(term)?, part(ty)?),
            Kind::Group(inner) => Kind::Group(part(inner)?),
            Kind::Thunk(inner) => Kind::Thunk(part(inner)?),
            Kind::Release(inner) => Kind::Release(part(inner)?),
            Kind::At(inner) => Kind::At(part(inner)?),
            Kind::Lambda(binders, body) | Kind::Forall(binders, body) => {
                let binder =
                    |it: &Binder<'a>| Ok(Binder { ty: it.ty.as_ref().map(&mut *part).transpose()?, ..*it });
                let binders = binders.iter().map(binder).collect::<Result<_, E>>()?;
                if matches!(expr.kind, Kind::Lambda(..)) {
                    Kind::Lambda(binders, part(body)?)
                } else {
                    Kind::Forall(binders, part(body)?)
                }
            }
            Kind::With(pairs) => {
                let pair = |(weight, types): &(Expr<'a>, Vec<Expr<'a>>)| {
                    Ok((part(weight)?, types.iter().map(&mut *part).collect::<Result<_, E>>()?))
                };
                Kind::With(pairs.iter().map(pair).collect::<Result<_, E>>()?)
            }
        })
    })?;
    Ok(Expr::new(kind, expr.span))
}

pub fn copy<'a>(expr: &Expr<'a>) -> Expr<'a> {
    let Ok(copy) = rebuilt(expr, &mut |part| Ok::<_, std::convert::Infallible>(copy(part)));
    copy
}
