//! The kernel's arenas, as the printer sees them.

use crate::notation::{Item, ItemOf, Printer, Shape, Store};
use crate::trusted::calculus::certificate::Certificate;
use crate::trusted::calculus::kernel::{Binding, Kernel, Term, TermNode, Type, TypeNode};
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::calculus::syntax::normalised;
use crate::trusted::names::{Hint, Name, Names};

impl Store for Kernel {
    type Type = Type;
    type Term = Term;

    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    fn scalars(&self) -> &Scalars {
        &self.types.scalars
    }

    fn shape(&mut self, item: ItemOf<Self>) -> Shape<ItemOf<Self>> {
        use Item::{Term, Type};
        match item {
            Type(ty) => match self.types.node(ty) {
                TypeNode::Free(name) => Shape::Free(name),
                TypeNode::Bound(_, index) => Shape::Bound(index),
                TypeNode::Arrow(domain, codomain) => Shape::Arrow(Type(domain), Type(codomain)),
                TypeNode::Forall(_, Hint(name), body) => Shape::Binder(name, Type(body)),
                TypeNode::Scaled(scalar, atom) => Shape::Sum(vec![(Some(scalar), Type(atom))]),
                TypeNode::Sum(_, low, high) => {
                    Shape::Sum(vec![(None, Type(low)), (None, Type(high))])
                }
            },
            Term(term) => match self.terms.node(term) {
                TermNode::Free(name) => Shape::Free(name),
                TermNode::Bound(index) => Shape::Bound(index),
                TermNode::Lambda(Hint(name), body) => Shape::Binder(name, Term(body)),
                TermNode::Apply(function, argument) => Shape::Apply(Term(function), Term(argument)),
                TermNode::Zero => Shape::Zero,
                TermNode::Scale(scalar, inner) => Shape::Sum(vec![(Some(scalar), Term(inner))]),
                TermNode::Sum(_, low, high) => {
                    let halves = if self.terms.node(low) == TermNode::Zero {
                        [high, low]
                    } else {
                        [low, high]
                    };
                    Shape::Sum(halves.map(|half| (None, Term(half))).into())
                }
                TermNode::Copies(..) => {
                    let (count, summand) = self.terms.entry(term);
                    let half = &count >> 1;
                    Shape::Sum(
                        [count - &half, half]
                            .map(|count| (None, Term(self.terms.copies(count, summand))))
                            .into(),
                    )
                }
            },
        }
    }

    fn open(&mut self, body: ItemOf<Self>, names: &[Name]) -> ItemOf<Self> {
        match body {
            Item::Type(ty) => {
                let variables: Vec<_> = names.iter().map(|&name| self.types.free(name)).collect();
                Item::Type(self.types.open(ty, &variables))
            }
            Item::Term(term) => {
                let variables: Vec<_> = names.iter().map(|&name| self.terms.free(name)).collect();
                Item::Term(self.terms.open(term, &variables))
            }
        }
    }

    fn has_free_names(&self, item: ItemOf<Self>) -> bool {
        match item {
            Item::Type(ty) => self.types.reach(ty).has_free_names(),
            Item::Term(term) => self.terms.reach(term).has_free_names(),
        }
    }

    fn is_loose(&self, item: ItemOf<Self>) -> bool {
        match item {
            Item::Type(ty) => self.types.reach(ty).is_loose(),
            Item::Term(term) => self.terms.reach(term).is_loose(),
        }
    }
}

/// The abbreviations that the kernel has accepted, in file order.
pub fn abbreviations(kernel: &Kernel, certificate: &Certificate) -> Vec<(Name, ItemOf<Kernel>)> {
    let name = |(name, _): &crate::trusted::calculus::certificate::Abbreviation| {
        kernel.names.find(&normalised(name))
    };
    let types = &kernel.vocabulary.types;
    let terms = &kernel.vocabulary.terms;
    let types = certificate
        .types
        .iter()
        .filter_map(name)
        .filter_map(|name| Some((name, Item::Type(types.definition(name)?))));
    let terms = certificate
        .terms
        .iter()
        .filter_map(name)
        .filter_map(|name| Some((name, Item::Term(terms.definition(name)?))));
    types.chain(terms).collect()
}

pub fn printer(kernel: &mut Kernel, certificate: &Certificate, width: usize) -> Printer<Kernel> {
    let names = abbreviations(kernel, certificate);
    Printer::new(kernel, names, width)
}
