//! Types exactly as a user wrote them, before any axiom of `≡` has been used.

use super::Workspace;
use super::emit::setting;
use crate::calculus::builder::egraph::ENode;
use crate::calculus::builder::egraph::explain::{self, Link, Prover};
use crate::calculus::source::{Program, TypeExpr, TypeKind};
use crate::notation::{Bracket, Formula, Level, Sign, Space, scalars};
use crate::trusted::calculus::certificate::{Certificate, Claim, Rule, Step};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Hint, Name, Sort};
use egg::Id;
use hashbrown::HashSet;
use std::collections::BTreeMap;

/// A certificate of `left ≡ right`. It holds the two as they were written, so that the kernel, and
/// not the e-graph, is what finds them equivalent.
pub fn certificate(
    space: &mut Workspace,
    program: &Program,
    sides: [&TypeExpr; 2],
) -> Certificate<'static> {
    let mut aliases = BTreeMap::new();
    let mut binders = HashSet::new();
    let mut pending = Vec::from(sides);
    while let Some(ty) = pending.pop() {
        match ty.kind() {
            TypeKind::Var(_) => {}
            TypeKind::Alias(index) => {
                let alias = &program.aliases[*index];
                pending.extend(
                    aliases
                        .insert(*index, alias.name)
                        .is_none()
                        .then_some(&alias.ty),
                );
            }
            TypeKind::Arrow(domain, codomain) => pending.extend([domain, codomain]),
            TypeKind::Thunk(inner) => pending.push(inner),
            TypeKind::Forall(names, body) => {
                binders.extend(names.iter().copied());
                pending.push(body);
            }
            TypeKind::Sum(summands) => pending.extend(summands.iter().map(|(_, summand)| summand)),
        }
    }
    // A certificate cannot bind the name of an abbreviation.
    let named = |(index, name): (usize, Option<Name>)| {
        (
            index,
            name.filter(|name| !binders.contains(name))
                .unwrap_or_else(|| space.names.unused(&format!("T{index}"))),
        )
    };
    let aliases: BTreeMap<usize, Name> = aliases.into_iter().map(named).collect();
    let show = |ty| formula(space, &aliases, ty);
    let [left, right] = sides.map(show);
    let shows = left
        .clone()
        .relation(Sign::Equivalent, right.clone())
        .into();
    Certificate {
        types: aliases
            .iter()
            .map(|(&index, &name)| {
                (
                    space.names.text(name).into(),
                    show(&program.aliases[index].ty).into(),
                )
            })
            .collect(),
        steps: vec![Step {
            id: "s1".into(),
            by: Rule::Module {
                left: left.into(),
                right: right.into(),
            },
            shows: None,
        }],
        claims: vec![Claim {
            name: "equiv".into(),
            step: "s1".into(),
            shows,
        }],
        ..setting(space)
    }
}

fn formula(space: &Workspace, aliases: &BTreeMap<usize, Name>, ty: &TypeExpr) -> Formula {
    let part = |ty| formula(space, aliases, ty);
    let variable = |name: &Name| Space::Types.variable(space.names.text(*name));
    descend(|| match ty.kind() {
        TypeKind::Var(name) => variable(name),
        TypeKind::Alias(index) => Space::Types.abbreviation(space.names.text(aliases[index])),
        TypeKind::Arrow(domain, codomain) => part(domain).arrow(part(codomain)),
        TypeKind::Thunk(inner) => part(inner).bracketed(Bracket::Square),
        TypeKind::Forall(names, body) => {
            part(body).bound_by(Sign::Forall, names.iter().map(variable))
        }
        TypeKind::Sum(summands) => {
            Formula::sum(summands.iter().map(|(scalar, summand)| match scalar {
                Some(scalar) => part(summand).scaled(&scalars::show(
                    space.types.scalars().value(*scalar),
                    space.types.scalars().symbols(),
                )),
                None => part(summand).at(Level::Product),
            }))
        }
    })
}

/// The axioms that lead from one of two equivalent types to the other.
pub fn chain(space: &mut Workspace, program: &Program, sides: [&TypeExpr; 2]) -> Vec<Link> {
    explain::chain(&mut space.names, space.types.scalars_mut(), |prover| {
        sides.map(|side| add(prover, program, side, &mut Vec::new()))
    })
}

fn add(prover: &mut Prover, program: &Program, ty: &TypeExpr, scope: &mut Vec<Name>) -> Id {
    prover.size += 1;
    spend(scope.len());
    descend(|| match ty.kind() {
        TypeKind::Var(name) => match scope.iter().rev().position(|bound| bound == name) {
            Some(index) => prover.add(ENode::Bound(name.sort(), index as u32)),
            None => {
                prover.free.insert(*name);
                prover.add(ENode::Free(*name))
            }
        },
        TypeKind::Alias(index) => {
            let alias = &program.aliases[*index];
            let id = add(prover, program, &alias.ty, scope);
            let size = prover.size;
            // It keeps its name unless a binder captures one of its variables.
            if let Some(name) = alias.name.filter(|_| {
                scope.is_empty() || add(prover, program, &alias.ty, &mut Vec::new()) == id
            }) {
                prover.aliases.entry(id).or_insert(name);
                prover.free.insert(name);
            }
            prover.size = size;
            id
        }
        TypeKind::Arrow(domain, codomain) => {
            let children = [
                add(prover, program, domain, scope),
                add(prover, program, codomain, scope),
            ];
            prover.add(ENode::Arrow(children))
        }
        TypeKind::Thunk(inner) => {
            let z = prover.add(ENode::Bound(Sort::Unit, 0));
            let name = prover.names.intern("Z");
            let body = prover.add(ENode::Arrow([z, z]));
            let children = [
                prover.add(ENode::Forall(Sort::Unit, Hint(name), body)),
                add(prover, program, inner, scope),
            ];
            prover.add(ENode::Arrow(children))
        }
        TypeKind::Forall(names, body) => {
            scope.extend(names);
            let body = add(prover, program, body, scope);
            scope.truncate(scope.len() - names.len());
            names.iter().rfold(body, |body, &name| {
                prover.add(ENode::Forall(name.sort(), Hint(name), body))
            })
        }
        TypeKind::Sum(summands) => {
            let mut sum = None;
            for (scalar, summand) in summands {
                let summand = add(prover, program, summand, scope);
                let summand =
                    scalar.map_or(summand, |scalar| prover.add(ENode::Scale(scalar, summand)));
                sum = Some(sum.map_or(summand, |left| prover.plus(left, summand)));
            }
            sum.expect("a sum has a summand")
        }
    })
}
