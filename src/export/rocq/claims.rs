//! Each claim as propositions of `Calculus.v`, and the facts that prove them.

use super::nodes::{Kind, Label, NodeId, UNCHANGED};
use super::reader::{Reader, Scope};
use super::steps::{Fact, Proved, Replay};
use crate::export::naming::READ;
use crate::notation::Space::{Terms, Types};
use crate::trusted::calculus::syntax::{self, Arena, Expr, Statement, Typed, normalised};

/// A claim as it is written. The variables of its context count from 0, in the order listed.
pub struct Stated {
    pub variables: Vec<String>,
    pub context: Vec<NodeId>,
    pub propositions: Vec<Proposition>,
}

#[derive(Clone, Copy)]
pub struct Proposition {
    pub relation: Relation,
    pub sides: [NodeId; 2],
}

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
pub enum Relation { Typing, Order, Equiv, Step, Steps }

/// What the checker needs besides a statement.
pub struct Grounds {
    /// From the derivation's variables to those of the context.
    pub renaming: NodeId,
    /// One for each proposition but an equivalence.
    pub facts: Vec<Fact>,
}

impl Reader<'_> {
    pub fn stated(&mut self, shows: &str) -> Stated {
        use Relation::*;
        let text = normalised(shows);
        let mut scope = Scope::default();
        let arena = Arena::default();
        let statement = syntax::parse_statement(&arena, &text).expect(READ);
        let (context, written): (&[Typed], Vec<(_, [&Expr; 2])>) = match &statement {
            Statement::Typing(context, it) => (context, vec![(Typing, [&it.term, &it.ty])]),
            Statement::Ordering(context, upper, lower) => (context, vec![(Order, [upper, lower])]),
            Statement::Equivalence(left, right) => (&[], vec![(Equiv, [left, right])]),
            Statement::Reduction(from, to) => (&[], vec![(Step, [from, to])]),
            Statement::Audit(context, from, to) => (
                context,
                vec![
                    (Typing, [&from.term, &from.ty]),
                    (Steps, [&from.term, &to.term]),
                    (Typing, [&to.term, &to.ty]),
                    (Order, [&to.ty, &from.ty]),
                ],
            ),
        };
        let variables: Vec<_> = context
            .iter()
            .filter_map(|it| {
                if let syntax::Kind::Name(name) = it.term.kind {
                    Some(name.to_owned())
                } else {
                    None
                }
            })
            .collect();
        // Numbered in this order, an abbreviation is most often the same node under the context as outside it.
        variables
            .iter()
            .for_each(|name| _ = self.number(Kind::Term, name));
        variables
            .iter()
            .rev()
            .for_each(|name| scope.enter(Kind::Term, name));
        let context = context
            .iter()
            .map(|it| self.unit(&it.ty, &mut Scope::default()))
            .collect();
        let proposition = |(relation, [left, right]): (_, [&Expr; 2])| {
            let spaces = match relation {
                Typing => [Terms, Types],
                Order | Equiv => [Types; 2],
                Step | Steps => [Terms; 2],
            };
            Proposition {
                relation,
                sides: [
                    self.expr(spaces[0], left, &mut scope),
                    self.expr(spaces[1], right, &mut scope),
                ],
            }
        };
        Stated {
            context,
            propositions: written.into_iter().map(proposition).collect(),
            variables,
        }
    }
}

impl Replay<'_> {
    pub fn grounds(&mut self, stated: &Stated, step: &str) -> Grounds {
        let facts = match self.proved[step].clone() {
            Proved::Equivalence => Vec::new(),
            Proved::Fact(fact) => vec![fact],
            Proved::Audit {
                before,
                steps,
                after,
                order,
            } => vec![before, steps, after, order],
        };
        let renaming = stated
            .variables
            .iter()
            .zip(0..)
            .fold(UNCHANGED, |rest, (name, index)| {
                match self.reader.number(Kind::Term, name) {
                    number if number == index => rest,
                    number => self.over(Label::Set(Kind::Term, [number, index]), rest),
                }
            });
        for side in facts.iter().flat_map(|fact| fact.sides) {
            let is_term = self.reader.table().get(side).0.is_term();
            self.under(if is_term { renaming } else { UNCHANGED }, side);
        }
        stated
            .shown()
            .for_each(|node| _ = self.images().normal(node));
        Grounds { renaming, facts }
    }
}

impl Stated {
    pub fn shown(&self) -> impl Iterator<Item = NodeId> {
        self.context
            .iter()
            .copied()
            .chain(self.propositions.iter().flat_map(|it| it.sides))
    }
}
