//! The types of a chain, written so that their bracketing can be seen.

use super::{Node, Prover};
use crate::notation::scalars;
use crate::trusted::syntax::{Hint, Name};
use egg::{FlatTerm, Id, Language};

/// How tightly a text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Arrow,
    Sum,
    Product,
    Atom,
}

impl Prover<'_> {
    /// The text of a type with every parenthesis that matters, its level, and its id.
    pub(super) fn show(
        &mut self,
        ty: &FlatTerm<Node>,
        mark: Option<&[usize]>,
        scope: &mut Vec<Name>,
    ) -> (String, Level, Option<Id>) {
        if let Node::Forall(_, Hint(mut name), _) = ty.node {
            while scope.contains(&name) || self.free.contains(&name) {
                name = self.names.intern(&format!("{}'", self.names.text(name)));
            }
            scope.push(name);
        }
        let inner_mark = |index| {
            mark.and_then(<[_]>::split_first).filter(|(first, _)| **first == index).map(|(_, rest)| rest)
        };
        let parts: Vec<_> = ty
            .children
            .iter()
            .enumerate()
            .map(|(index, child)| self.show(child, inner_mark(index), scope))
            .collect();
        let at = |index: usize, level| {
            if parts[index].1 < level { format!("({})", parts[index].0) } else { parts[index].0.clone() }
        };
        let (mut text, mut level) = match ty.node {
            Node::Free(name) => (self.names.text(name).to_owned(), Level::Atom),
            Node::Bound(_, index) => {
                (self.names.text(scope[scope.len() - 1 - index as usize]).to_owned(), Level::Atom)
            }
            Node::Arrow(_) => (format!("{} → {}", at(0, Level::Atom), parts[1].0), Level::Arrow),
            Node::Forall(..) => (
                format!("∀{}. {}", scope.pop().map_or("", |name| self.names.text(name)), parts[0].0),
                Level::Arrow,
            ),
            Node::Scale(scalar, _) => {
                let scalar = scalars::show(self.scalars.value(scalar), self.scalars.symbols());
                let factor =
                    if scalar.starts_with('-') { format!("({scalar})") } else { scalars::as_factor(&scalar) };
                (format!("{factor}·{}", at(0, Level::Atom)), Level::Product)
            }
            _ => (format!("{} + {}", at(0, Level::Product), at(1, Level::Product)), Level::Sum),
        };
        let (mut node, children) =
            (ty.node.clone(), parts.iter().map(|part| part.2).collect::<Option<Vec<_>>>());
        let id = children.and_then(|children| {
            node.children_mut().copy_from_slice(&children);
            self.written.get(&node).copied()
        });
        if let (None, Some(&name)) = (mark, id.and_then(|id| self.aliases.get(&id))) {
            (text, level) = (self.names.text(name).to_owned(), Level::Atom);
        }
        if mark == Some(&[]) {
            (text, level) = (format!("⟦{text}⟧"), Level::Atom);
        }
        (text, level, id)
    }
}
