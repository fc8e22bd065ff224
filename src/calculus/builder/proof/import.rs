//! From the kernel's arenas to the builder's, so that a stranger's derivations can be transformed.

use super::{Claim, Form, Proof, Rule, Term, Workspace};
use crate::calculus::builder::egraph::{ENode, Type};
use crate::calculus::check::{Accepted, view};
use crate::notation::Item;
use crate::trusted::calculus::certificate::{self, Text};
use crate::trusted::calculus::kernel::{self, Judgement, Kernel, TermNode, TypeNode};
use crate::trusted::calculus::syntax::normalised;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Hint, Name};
use hashbrown::HashMap;

const VALID: &str = "the kernel has read this text already";

/// The workspace must have started from copies of the kernel's tables, so that names and scalars agree.
pub struct Import<'i, 'c> {
    accepted: &'i mut Accepted<'c>,
    types: HashMap<kernel::Type, Type>,
    terms: HashMap<kernel::Term, Term>,
    proofs: HashMap<usize, Proof>,
}

impl<'i, 'c> Import<'i, 'c> {
    /// Lends the certificate's abbreviations to the workspace.
    pub fn new(accepted: &'i mut Accepted<'c>, space: &mut Workspace) -> Self {
        let abbreviations = view::abbreviations(&accepted.kernel, &accepted.certificate);
        let mut import = Self {
            accepted,
            types: Default::default(),
            terms: Default::default(),
            proofs: Default::default(),
        };
        for (name, item) in abbreviations {
            let item = match item {
                Item::Type(ty) => Item::Type(import.ty(space, ty)),
                Item::Term(term) => Item::Term(import.term(space, term)),
            };
            space.vocabulary.push((name, item));
        }
        import
    }

    fn kernel(&mut self) -> &mut Kernel {
        &mut self.accepted.kernel
    }

    fn ty(&mut self, space: &mut Workspace, ty: kernel::Type) -> Type {
        if let Some(&image) = self.types.get(&ty) {
            return image;
        }
        let image = descend(|| match self.kernel().types.node(ty) {
            TypeNode::Free(name) => space.types.free(name),
            TypeNode::Bound(sort, index) => space.types.add(ENode::Bound(sort, index)),
            TypeNode::Arrow(domain, codomain) => {
                let [domain, codomain] = [domain, codomain].map(|part| self.ty(space, part));
                space.types.arrow(domain, codomain)
            }
            TypeNode::Forall(_, Hint(name), body) => {
                let body = self.ty(space, body);
                space.types.forall(&[name], body)
            }
            TypeNode::Scaled(..) | TypeNode::Sum(..) => {
                let entries = self.kernel().types.entries(ty).into_iter();
                let entries: Vec<_> = entries
                    .map(|(scalar, atom)| (scalar, self.ty(space, atom)))
                    .collect();
                space.types.combine(&entries)
            }
        });
        *self.types.entry(ty).or_insert(image)
    }

    pub fn term(&mut self, space: &mut Workspace, term: kernel::Term) -> Term {
        if let Some(&image) = self.terms.get(&term) {
            return image;
        }
        let image = descend(|| {
            let form = match self.kernel().terms.node(term) {
                TermNode::Free(name) => Form::Free(name),
                TermNode::Bound(index) => Form::Bound(index),
                TermNode::Lambda(hint, body) => Form::Lambda(hint, self.term(space, body)),
                TermNode::Apply(function, argument) => {
                    Form::Apply(self.term(space, function), self.term(space, argument))
                }
                TermNode::Zero => Form::Zero,
                TermNode::Scale(scalar, inner) => Form::Scale(scalar, self.term(space, inner)),
                TermNode::Sum(_, low, high) => {
                    let halves = [low, high].map(|half| self.term(space, half));
                    return space.terms.sum(&halves);
                }
                TermNode::Copies(..) => {
                    let (count, summand) = self.kernel().terms.entry(term);
                    let count = usize::try_from(count).unwrap_or(usize::MAX);
                    let summand = self.term(space, summand);
                    spend(count);
                    return space.terms.sum(&vec![summand; count]);
                }
            };
            space.terms.add(form)
        });
        *self.terms.entry(term).or_insert(image)
    }

    /// The claim at this position, if it is a typing.
    pub fn claim(&mut self, space: &mut Workspace, index: usize) -> Option<Claim> {
        let Judgement::Typing(typing) = self.accepted.proved.claims[index] else {
            return None;
        };
        let written = &self.accepted.certificate.claims[index];
        let name = written.name.to_string();
        let step = self.accepted.proved.steps.position(&written.step)?;
        let assumptions = self
            .kernel()
            .contexts
            .assumptions(typing.context)
            .into_iter();
        let context = assumptions
            .map(|(name, ty)| (name, self.ty(space, ty)))
            .collect();
        Some(Claim {
            name,
            proof: self.typing(space, step),
            context: Some(context),
        })
    }

    /// The derivation of the step at this position, which is a typing.
    pub fn typing(&mut self, space: &mut Workspace, root: usize) -> Proof {
        let mut needed = std::collections::BTreeSet::new();
        let mut pending = vec![root];
        while let Some(step) = pending.pop() {
            if !self.proofs.contains_key(&step) && needed.insert(step) {
                pending.extend(self.accepted.premises(step));
            }
        }
        for step in needed {
            let proof = self.replay(space, step);
            self.proofs.insert(step, proof);
        }
        self.proofs[&root]
    }

    fn read_types(&mut self, space: &mut Workspace, texts: &[Text]) -> Vec<Type> {
        let read = |text: &Text| {
            let ty = self.kernel().read_type(text).expect(VALID);
            self.ty(space, ty)
        };
        texts.iter().map(read).collect()
    }

    /// `Equiv` and the extra assumptions of `shows` leave no trace: no rule needs them.
    fn replay(&mut self, space: &mut Workspace, step: usize) -> Proof {
        use certificate::Rule as In;
        let premises: Vec<Proof> = self
            .accepted
            .premises(step)
            .iter()
            .map(|premise| self.proofs[premise])
            .collect();
        let name =
            |space: &mut Workspace, text: &Text| -> Name { space.names.intern(&normalised(text)) };
        let rule = match self.accepted.certificate.steps[step].by.clone() {
            In::Ax { var, r#type } => {
                Rule::Ax(name(space, &var), self.read_types(space, &[r#type])[0])
            }
            In::ZeroI { .. } => Rule::ZeroI(premises[0]),
            In::ArrowI { var, r#type, .. } => Rule::ArrowI(
                premises[0],
                name(space, &var),
                self.read_types(space, &[r#type])[0],
            ),
            In::ArrowE { with, .. } => {
                let pair = |(beta, types): &(Text, Vec<Text>)| {
                    (
                        self.kernel().read_scalar(beta).expect(VALID),
                        self.read_types(space, types),
                    )
                };
                let mut pairs: Vec<_> = with.iter().map(pair).collect();
                if pairs.is_empty() {
                    pairs.push((
                        space.types.entries(space.type_of(premises[1]))[0].0,
                        Vec::new(),
                    ));
                }
                return space.arrow_e(premises[0], premises[1], pairs);
            }
            In::ForallI { vars, .. } => Rule::ForallI(
                premises[0],
                vars.iter().map(|var| name(space, var)).collect(),
            ),
            In::ForallE { types, .. } => {
                Rule::ForallE(premises[0], self.read_types(space, &types).into())
            }
            In::ScaleI { scalar, .. } => Rule::ScaleI(
                premises[0],
                self.kernel().read_scalar(&scalar).expect(VALID),
            ),
            In::SumI { .. } => Rule::SumI(premises[0], premises[1]),
            In::Equiv { .. } => return premises[0],
            _ => unreachable!("a typing rests on typings alone"),
        };
        space.prove(rule)
    }
}
