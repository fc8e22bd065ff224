//! The two substitution lemmas, as one traversal of a derivation, with renaming.

use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Conclusion, Proof, Rule, Workspace};
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Substitution {
    /// From free type variables to types.
    types: HashMap<Type, Type>,
    /// From term variables to derivations of their substituted types.
    terms: HashMap<Name, Proof>,
    /// The variables that the replacements bring in, which no binder may capture.
    incoming_types: HashSet<Name>,
    incoming_terms: HashSet<Name>,
}

impl Substitution {
    pub fn set_type(&mut self, space: &mut Workspace, name: Name, ty: Type) {
        self.types.insert(space.types.free(name), ty);
        self.incoming_types.extend(space.types.free_names([ty]));
    }

    pub fn set_term(&mut self, space: &Workspace, name: Name, proof: Proof) {
        self.terms.insert(name, proof);
        self.incoming_terms
            .extend(space.context(proof).iter().map(|&(name, _)| name));
        self.incoming_types.extend(
            space
                .types
                .free_names(space.context(proof).iter().map(|&(_, ty)| ty)),
        );
    }

    /// Applies to a typing or an ordering.
    pub fn apply(&self, space: &mut Workspace, proof: Proof) -> Proof {
        spend(
            self.types.len()
                + self.terms.len()
                + self.incoming_types.len()
                + self.incoming_terms.len(),
        );
        self.go(space, proof, &mut HashMap::new())
    }

    /// A derivation whose conclusion stays the same can stay as it is.
    fn changes(&self, space: &mut Workspace, proof: Proof) -> bool {
        let context = space.context(proof).clone();
        let stated = match space.conclusion(proof) {
            Conclusion::Ordering { upper, lower } => [upper, lower],
            _ => [space.type_of(proof); 2],
        };
        spend(context.len());
        context
            .iter()
            .any(|(name, _)| self.terms.contains_key(name))
            || context
                .iter()
                .map(|&(_, ty)| ty)
                .chain(stated)
                .any(|ty| space.types.substitute(ty, &self.types) != ty)
    }

    fn go(&self, space: &mut Workspace, proof: Proof, done: &mut HashMap<Proof, Proof>) -> Proof {
        if let Some(&image) = done.get(&proof) {
            return image;
        }
        let image = if self.changes(space, proof) {
            descend(|| self.rebuild(space, proof, done))
        } else {
            proof
        };
        done.insert(proof, image);
        image
    }

    fn rebuild(
        &self,
        space: &mut Workspace,
        proof: Proof,
        done: &mut HashMap<Proof, Proof>,
    ) -> Proof {
        let ty = |space: &mut Workspace, ty| space.types.substitute(ty, &self.types);
        let rule = match space.rule(proof) {
            Rule::Ax(name, _) if self.terms.contains_key(&name) => return self.terms[&name],
            Rule::Ax(name, assumed) => Rule::Ax(name, ty(space, assumed)),
            Rule::ZeroI(of) => Rule::ZeroI(self.go(space, of, done)),
            Rule::ArrowI(of, name, domain) => {
                self.under_lambda(space, (of, name, domain), Rule::ArrowI, done)
            }
            Rule::ArrowE(function, argument, with) => {
                let with = with
                    .iter()
                    .map(|(beta, values)| {
                        (
                            *beta,
                            values.iter().map(|&value| ty(space, value)).collect(),
                        )
                    })
                    .collect();
                let function = self.go(space, function, done);
                let argument = self.go(space, argument, done);
                return space.arrow_e(function, argument, with);
            }
            Rule::ForallI(of, names) => self.under_forall(space, (of, names), Rule::ForallI, done),
            Rule::ForallE(of, values) => Rule::ForallE(
                self.go(space, of, done),
                values.iter().map(|&value| ty(space, value)).collect(),
            ),
            Rule::ScaleI(of, alpha) => Rule::ScaleI(self.go(space, of, done), alpha),
            Rule::SumI(left, right) => {
                Rule::SumI(self.go(space, left, done), self.go(space, right, done))
            }
            Rule::OrderZero(base, extra) => Rule::OrderZero(ty(space, base), ty(space, extra)),
            Rule::OrderFactor(left, right, alpha, beta) => Rule::OrderFactor(
                self.go(space, left, done),
                self.go(space, right, done),
                alpha,
                beta,
            ),
            Rule::OrderTrans(first, second) => {
                Rule::OrderTrans(self.go(space, first, done), self.go(space, second, done))
            }
            Rule::OrderSum(of, rest) => Rule::OrderSum(self.go(space, of, done), ty(space, rest)),
            Rule::OrderScale(of, alpha) => Rule::OrderScale(self.go(space, of, done), alpha),
            Rule::OrderArrow(of, name, domain) => {
                self.under_lambda(space, (of, name, domain), Rule::OrderArrow, done)
            }
            Rule::OrderForall(of, names) => {
                self.under_forall(space, (of, names), Rule::OrderForall, done)
            }
            _ => unreachable!("only typings and the witnesses of an audit are substituted into"),
        };
        space.prove(rule)
    }

    fn under_lambda(
        &self,
        space: &mut Workspace,
        (body, name, domain): (Proof, Name, Type),
        rule: fn(Proof, Name, Type) -> Rule,
        done: &mut HashMap<Proof, Proof>,
    ) -> Rule {
        let domain = space.types.substitute(domain, &self.types);
        if !self.terms.contains_key(&name) && !self.incoming_terms.contains(&name) {
            return rule(self.go(space, body, done), name, domain);
        }
        let mut inner = self.clone();
        let mut renamed = name;
        inner.terms.remove(&name);
        if self.incoming_terms.contains(&name) {
            renamed = space.fresh(name);
            let variable = space.prove(Rule::Ax(renamed, domain));
            inner.set_term(space, name, variable);
        }
        rule(inner.apply(space, body), renamed, domain)
    }

    fn under_forall(
        &self,
        space: &mut Workspace,
        (body, names): (Proof, Rc<[Name]>),
        rule: fn(Proof, Rc<[Name]>) -> Rule,
        done: &mut HashMap<Proof, Proof>,
    ) -> Rule {
        if names.iter().all(|&name| {
            !self.incoming_types.contains(&name)
                && !self.types.contains_key(&space.types.free(name))
        }) {
            return rule(self.go(space, body, done), names);
        }
        let mut inner = self.clone();
        let rename = |&name: &Name| {
            inner.types.remove(&space.types.free(name));
            if !self.incoming_types.contains(&name) {
                return name;
            }
            let renamed = space.fresh(name);
            let variable = space.types.free(renamed);
            inner.set_type(space, name, variable);
            renamed
        };
        let names = names.iter().map(rename).collect();
        rule(inner.apply(space, body), names)
    }
}
