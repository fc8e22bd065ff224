//! Changing the parts of a syntax tree.

use crate::trusted::calculus::syntax::{Arena, Binder, Expr, Kind};
use crate::trusted::limits::descend;

fn each<'a, T: Copy, E>(
    arena: &'a Arena,
    items: &[T],
    change: impl FnMut(&T) -> Result<T, E>,
) -> Result<&'a [T], E> {
    Ok(arena.list(&items.iter().map(change).collect::<Result<Vec<_>, E>>()?))
}

/// An expression with each of its parts changed.
pub fn rebuilt<'a, E>(
    arena: &'a Arena,
    expr: &Expr<'a>,
    part: &mut impl FnMut(&Expr<'a>) -> Result<Expr<'a>, E>,
) -> Result<Expr<'a>, E> {
    let kind = descend(|| {
        Ok(match &expr.kind {
            leaf @ (Kind::Name(_) | Kind::Number(_) | Kind::Ket(_) | Kind::Skipped(_)) => *leaf,
            Kind::Sum(list) | Kind::Product(list, _) => {
                let list = each(arena, list, |(operator, operand)| {
                    Ok((*operator, part(operand)?))
                })?;
                if matches!(expr.kind, Kind::Sum(_)) {
                    Kind::Sum(list)
                } else {
                    Kind::Product(list, "")
                }
            }
            Kind::Power(base, exponent) => Kind::Power(part(base)?, exponent),
            Kind::Apply(head, arguments) => {
                Kind::Apply(part(head)?, each(arena, arguments, &mut *part)?)
            }
            Kind::Arrow(domain, codomain) => Kind::Arrow(part(domain)?, part(codomain)?),
            Kind::Ascribe(term, ty) => Kind::Ascribe(part(term)?, part(ty)?),
            Kind::Group(inner) => Kind::Group(part(inner)?),
            Kind::Thunk(inner) => Kind::Thunk(part(inner)?),
            Kind::Release(inner) => Kind::Release(part(inner)?),
            Kind::At(inner) => Kind::At(part(inner)?),
            Kind::Lambda(binders, body) | Kind::Forall(binders, body) => {
                let binders = each(arena, binders, |it| {
                    Ok(Binder {
                        ty: it.ty.as_ref().map(&mut *part).transpose()?,
                        ..*it
                    })
                })?;
                if matches!(expr.kind, Kind::Lambda(..)) {
                    Kind::Lambda(binders, part(body)?)
                } else {
                    Kind::Forall(binders, part(body)?)
                }
            }
            Kind::With(pairs) => Kind::With(each(arena, pairs, |(weight, types)| {
                Ok((part(weight)?, each(arena, types, &mut *part)?))
            })?),
        })
    })?;
    Ok(arena.expr(kind, expr.span))
}
