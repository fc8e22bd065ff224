//! The types of a chain, written so that their bracketing can be seen.

use super::{ENode, Prover};
use crate::notation::{Bracket, Formula, Level, Sign, Space, scalars, variant};
use crate::trusted::names::{Hint, Name};
use egg::{FlatTerm, Id, Language};

impl Prover<'_> {
    /// A type with every parenthesis that matters, and its id.
    pub(super) fn show(
        &mut self,
        ty: &FlatTerm<ENode>,
        mark: Option<&[usize]>,
        scope: &mut Vec<Name>,
    ) -> (Formula, Option<Id>) {
        if let ENode::Forall(_, Hint(hint), _) = ty.node {
            scope.push(variant(self.names, hint, &mut 0, |name| {
                !scope.contains(&name) && !self.free.contains(&name)
            }));
        }
        let inner_mark = |index| {
            mark.and_then(<[_]>::split_first)
                .filter(|(first, _)| **first == index)
                .map(|(_, rest)| rest)
        };
        let children = ty
            .children
            .iter()
            .enumerate()
            .map(|(index, child)| self.show(child, inner_mark(index), scope));
        let (parts, ids): (Vec<_>, Vec<_>) = children.unzip();
        let at = |index: usize, level| parts[index].clone().at(level);
        let variable = |name| Space::Types.variable(self.names.text(name));
        let formula = match ty.node {
            ENode::Free(name) => variable(name),
            ENode::Bound(_, index) => variable(scope[scope.len() - 1 - index as usize]),
            ENode::Arrow(_) => at(0, Level::Atom).arrow(at(1, Level::Binder)),
            ENode::Forall(..) => {
                at(0, Level::Binder).bound_by(Sign::Forall, scope.pop().map(variable))
            }
            ENode::Scale(scalar, _) => {
                let scalar = scalars::show(self.scalars.value(scalar), self.scalars.symbols());
                Formula::joined(
                    Level::Product,
                    Sign::Times,
                    [scalar.at(Level::Product), at(0, Level::Atom)],
                )
            }
            _ => Formula::joined(
                Level::Sum,
                Sign::Plus,
                [0, 1].map(|index| at(index, Level::Product)),
            ),
        };
        let id = ids
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .and_then(|children| {
                let mut node = ty.node.clone();
                node.children_mut().copy_from_slice(&children);
                self.written.get(&node).copied()
            });
        match (mark, id.and_then(|id| self.aliases.get(&id))) {
            (None, Some(&name)) => (Space::Types.abbreviation(self.names.text(name)), id),
            (Some([]), _) => (formula.bracketed(Bracket::Mark), id),
            _ => (formula, id),
        }
    }
}
