//! The workspace, as the printer sees it.

use super::{Conclusion, Form, Proof, Rule, Term, Workspace};
use crate::calculus::builder::egraph::{ENode, Type};
use crate::notation::{Construct, Item, ItemOf, Printer, Shape, SpeltTyping, Store};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::names::{Hint, Name, Names};
use hashbrown::HashMap;

impl Store for Workspace {
    type Type = Type;
    type Term = Term;

    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    fn scalars(&self) -> &Scalars {
        self.types.scalars()
    }

    fn shape(&mut self, item: ItemOf<Self>) -> Shape<ItemOf<Self>> {
        use Item::{Term, Type};
        match item {
            Type(ty) => match (
                self.types.node(ty),
                self.types.as_arrow(ty),
                self.types.as_forall(ty),
            ) {
                (_, Some((domain, codomain)), _) => Shape::Arrow(Type(domain), Type(codomain)),
                (_, _, Some((name, body))) => Shape::Binder(name, Type(body)),
                (ENode::Free(name), ..) => Shape::Free(*name),
                (ENode::Bound(_, index), ..) => Shape::Bound(*index),
                (ENode::Unknown(_, number), ..) => {
                    Shape::Free(self.names.intern(&format!("?{number}")))
                }
                _ => Shape::Sum(
                    self.types
                        .entries(ty)
                        .into_iter()
                        .map(|(scalar, atom)| {
                            (Some(scalar).filter(|&s| s != Scalar::ONE), Type(atom))
                        })
                        .collect(),
                ),
            },
            Term(term) => match self.terms.form(term) {
                Form::Free(name) => Shape::Free(name),
                Form::Bound(index) => Shape::Bound(index),
                Form::Lambda(Hint(name), body) => Shape::Binder(name, Term(body)),
                Form::Apply(function, argument) => Shape::Apply(Term(function), Term(argument)),
                Form::Zero => Shape::Zero,
                Form::Scale(scalar, inner) => Shape::Sum(vec![(Some(scalar), Term(inner))]),
                Form::Sum(summands) => {
                    let mut summands = summands.to_vec();
                    summands.sort_by_key(|&summand| self.terms.form(summand) == Form::Zero);
                    Shape::Sum(
                        summands
                            .into_iter()
                            .map(|summand| (None, Term(summand)))
                            .collect(),
                    )
                }
            },
        }
    }

    fn open(&mut self, body: ItemOf<Self>, names: &[Name]) -> ItemOf<Self> {
        match body {
            Item::Type(ty) => {
                let variables: Vec<_> = names.iter().map(|&name| self.types.free(name)).collect();
                Item::Type(self.types.instantiate(ty, &variables))
            }
            Item::Term(term) => Item::Term(self.terms.open(term, names)),
        }
    }

    fn has_free_names(&self, item: ItemOf<Self>) -> bool {
        match item {
            Item::Type(ty) => self.types.has_free_names(ty),
            Item::Term(term) => self.terms.has_free_names(term),
        }
    }

    fn is_loose(&self, item: ItemOf<Self>) -> bool {
        match item {
            Item::Type(ty) => self.types.is_loose(ty),
            Item::Term(term) => self.terms.is_loose(term),
        }
    }
}

impl Workspace {
    /// A printer under the user's names, which names any other part longer than `width`.
    pub fn printer(&mut self, width: usize) -> Printer<Self> {
        let vocabulary = self.vocabulary.clone();
        Printer::new(self, vocabulary, width)
    }

    /// As [`Self::printer`], for the reduction of `subject`. No name hides an application, which
    /// may be a redex, nor the subject itself unless it is a basis term.
    pub fn redex_printer(&mut self, width: usize, subject: Term) -> Printer<Self> {
        let hides = |term| {
            matches!(self.terms.form(term), Form::Apply(..))
                || (term == subject && !self.terms.is_basis(term))
        };
        let vocabulary: Vec<_> = self
            .vocabulary
            .iter()
            .filter(|(_, item)| !matches!(*item, Item::Term(term) if hides(term)))
            .copied()
            .collect();
        Printer::new(self, vocabulary, width)
    }
}

/// The term and type of each typing among `proofs`, as its derivation spells them. Premises come first.
pub fn spellings(
    space: &mut Workspace,
    proofs: &[Proof],
) -> HashMap<Proof, SpeltTyping<ItemOf<Workspace>>> {
    let mut spellings = HashMap::with_capacity(proofs.len());
    for &proof in proofs {
        let (Conclusion::Typing(term, ty), rule) = (space.conclusion(proof), space.rule(proof))
        else {
            continue;
        };
        let premises: Vec<_> = rule
            .premises()
            .iter()
            .map(|premise| &spellings[premise])
            .collect();
        let construct = match rule
            .underlying()
            .expect("a line that does not follow is never spelt")
        {
            Rule::Equiv(_) => Construct::Equivalence,
            Rule::ArrowI(_, name, _) => Construct::Abstraction(name),
            Rule::ArrowE(..) => Construct::Application,
            Rule::ScaleI(..) => Construct::Scaling,
            Rule::SumI(..) => Construct::Sum,
            Rule::ForallI(_, names) => Construct::Generalisation(names),
            Rule::ForallE(..) => Construct::Instantiation,
            _ => Construct::Leaf,
        };
        let mut spelt = construct.spell(space, (term, ty), &premises);
        if let Some(written) = space.written_types.get(&proof) {
            spelt.ty = written[0].clone();
        }
        spellings.insert(proof, spelt);
    }
    spellings
}
