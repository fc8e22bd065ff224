//! The types, terms and derivations of one job. Derivations are a hash-consed graph.
//!
//! No side condition is tested here. That is the kernel's job, and it sees every derivation.

use super::rules::{Conclusion, Context, Proof, Rule};
use super::terms::{Form, Term, Terms};
use crate::calculus::builder::egraph::{Type, Types};
use crate::notation::{Item, Spelt};
use crate::trusted::calculus::scalar::{Scalar, Scalars, quotient};
use crate::trusted::intern::Interner;
use crate::trusted::limits::spend;
use crate::trusted::names::{Hint, Name, Names};
use std::rc::Rc;

pub struct Workspace {
    pub names: Names,
    pub types: Types,
    pub terms: Terms,
    proofs: Proofs,
    /// The user's names for types and terms, in order of definition.
    pub vocabulary: Vec<(Name, Item<Type, Term>)>,
    /// The types of written lines, as they were written.
    pub written_types: hashbrown::HashMap<Proof, Vec<Spelt<Item<Type, Term>>>>,
    fresh_names: usize,
}

impl Workspace {
    pub fn new(mut names: Names, scalars: Scalars) -> Self {
        let types = Types::new(scalars, names.intern("Z"));
        Self {
            names,
            types,
            terms: Default::default(),
            proofs: Default::default(),
            vocabulary: Default::default(),
            written_types: Default::default(),
            fresh_names: Default::default(),
        }
    }

    /// A name of the same sort as `like` that occurs nowhere yet.
    pub fn fresh(&mut self, like: Name) -> Name {
        loop {
            self.fresh_names += 1;
            let name = format!(
                "{}{}",
                self.names
                    .text(like)
                    .trim_end_matches(|c: char| c.is_ascii_digit()),
                self.fresh_names
            );
            if self.names.find(&name).is_none() {
                return self.names.intern(&name);
            }
        }
    }

    /// Some `q` with `q·divisor = dividend`.
    pub fn divide(&mut self, dividend: Scalar, divisor: Scalar) -> Option<Scalar> {
        let scalars = self.types.scalars_mut();
        let quotient = quotient(
            scalars.value(dividend),
            scalars.value(divisor),
            scalars.ring(),
        )?;
        Some(scalars.intern(quotient))
    }
}

#[derive(Default)]
struct Proofs {
    rules: Interner<Rule>,
    judgements: Vec<(Context, Conclusion)>,
    empty: Context,
}

impl Workspace {
    pub fn rule(&self, proof: Proof) -> Rule {
        self.proofs.rules[proof.0].clone()
    }

    pub fn context(&self, proof: Proof) -> &Context {
        &self.proofs.judgements[proof.0 as usize].0
    }

    pub fn conclusion(&self, proof: Proof) -> Conclusion {
        self.proofs.judgements[proof.0 as usize].1
    }

    /// The term and type of a typing.
    pub fn typing(&self, proof: Proof) -> (Term, Type) {
        let Conclusion::Typing(term, ty) = self.conclusion(proof) else {
            unreachable!("expected a typing")
        };
        (term, ty)
    }

    pub fn term_of(&self, proof: Proof) -> Term {
        self.typing(proof).0
    }

    pub fn type_of(&self, proof: Proof) -> Type {
        self.typing(proof).1
    }

    /// The upper and lower types of an ordering.
    pub fn sides(&self, proof: Proof) -> [Type; 2] {
        let Conclusion::Ordering { upper, lower } = self.conclusion(proof) else {
            unreachable!("expected an ordering")
        };
        [upper, lower]
    }

    /// These derivations and all that they rest on, premises first.
    pub fn behind(&self, roots: impl IntoIterator<Item = Proof>) -> Vec<Proof> {
        let mut seen = hashbrown::HashSet::new();
        let mut pending = Vec::from_iter(roots);
        while let Some(proof) = pending.pop() {
            if seen.insert(proof) {
                pending.extend(self.proofs.rules[proof.0].premises());
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort();
        found
    }

    pub fn assumes(&self, proof: Proof, name: Name) -> bool {
        self.context(proof)
            .binary_search_by_key(&name, |assumption| assumption.0)
            .is_ok()
    }

    pub fn prove(&mut self, rule: Rule) -> Proof {
        spend(6);
        if let Some(index) = self.proofs.rules.find(&rule) {
            return Proof(index);
        }
        let judgement = (self.context_for(&rule), self.conclude(&rule));
        self.proofs.judgements.push(judgement);
        Proof(self.proofs.rules.intern(rule))
    }

    /// `SumI` over one typing or more, as a balanced tree.
    pub fn sum_of(&mut self, summands: &[Proof]) -> Proof {
        if let [only] = summands {
            return *only;
        }
        let (left, right) = summands.split_at(summands.len().div_ceil(2));
        let rule = Rule::SumI(self.sum_of(left), self.sum_of(right));
        self.prove(rule)
    }

    /// `ArrowE`, with the weights of equal lists of types added up.
    pub fn arrow_e(
        &mut self,
        function: Proof,
        argument: Proof,
        pairs: Vec<(Scalar, Vec<Type>)>,
    ) -> Proof {
        let mut with = Vec::<(Scalar, Vec<Type>)>::new();
        let mut positions = hashbrown::HashMap::new();
        for (beta, types) in pairs {
            match *positions.entry(types.clone()).or_insert(with.len()) {
                position if position < with.len() => {
                    with[position].0 = self.types.scalars_mut().add(with[position].0, beta)
                }
                _ => with.push((beta, types)),
            }
        }
        self.prove(Rule::ArrowE(function, argument, with.into()))
    }

    /// A typing without the marks of written lines, and with only the assumptions that it uses.
    pub fn unstated(&mut self, typing: Proof) -> Proof {
        let mut plain = hashbrown::HashMap::<Proof, Proof>::new();
        for proof in self.behind([typing]) {
            let rule = match self
                .rule(proof)
                .underlying()
                .expect("every line of it follows")
            {
                Rule::Equiv(of) => self.rule(plain[&of]),
                Rule::ZeroI(of) => Rule::ZeroI(plain[&of]),
                Rule::ArrowI(of, name, domain) => Rule::ArrowI(plain[&of], name, domain),
                Rule::ArrowE(function, argument, with) => {
                    Rule::ArrowE(plain[&function], plain[&argument], with)
                }
                Rule::ForallI(of, names) => Rule::ForallI(plain[&of], names),
                Rule::ForallE(of, types) => Rule::ForallE(plain[&of], types),
                Rule::ScaleI(of, alpha) => Rule::ScaleI(plain[&of], alpha),
                Rule::SumI(left, right) => Rule::SumI(plain[&left], plain[&right]),
                axiom => axiom,
            };
            plain.insert(proof, self.prove(rule));
        }
        plain[&typing]
    }

    /// `ForallI` on a type.
    pub fn quantify(&mut self, ty: Type, names: &[Name]) -> Type {
        let variables: Vec<_> = names.iter().map(|&name| self.types.free(name)).collect();
        self.types.generalise(ty, &variables, names)
    }

    fn context_for(&self, rule: &Rule) -> Context {
        match *rule {
            Rule::Ax(name, ty) => Rc::from([(name, ty)]),
            Rule::Stated(ref line) => line.context.clone(),
            Rule::ArrowI(of, name, _) | Rule::OrderArrow(of, name, _) if self.assumes(of, name) => {
                spend(self.context(of).len());
                self.context(of)
                    .iter()
                    .filter(|assumption| assumption.0 != name)
                    .copied()
                    .collect()
            }
            _ => rule
                .premises()
                .into_iter()
                .fold(self.proofs.empty.clone(), |all, premise| {
                    match self.context(premise) {
                        more if more.is_empty() || all == *more => all,
                        more if all.is_empty() => more.clone(),
                        more => {
                            let mut union = [&all[..], more].concat();
                            spend(union.len());
                            union.sort();
                            union.dedup();
                            union.into()
                        }
                    }
                }),
        }
    }

    fn conclude(&mut self, rule: &Rule) -> Conclusion {
        use Conclusion::{Audit, Ordering, Reduction, Typing};
        match *rule {
            Rule::Ax(name, ty) => Typing(self.terms.add(Form::Free(name)), ty),
            Rule::Stated(ref line) => line.conclusion,
            Rule::Equiv(of) => self.conclusion(of),
            Rule::Module(left, right) => Conclusion::Equivalence(left, right),
            Rule::ZeroI(of) => Typing(
                self.terms.add(Form::Zero),
                self.types.scale(Scalar::ZERO, self.type_of(of)),
            ),
            Rule::ArrowI(of, name, domain) => {
                let (body, codomain) = self.typing(of);
                let term = if self.assumes(of, name) {
                    self.terms.lambda(name, body)
                } else {
                    self.terms.add(Form::Lambda(Hint(name), body))
                };
                Typing(term, self.types.arrow(domain, codomain))
            }
            Rule::ArrowE(function, argument, ref with) => {
                let results = self.types.results(self.type_of(function), with);
                Typing(
                    self.terms
                        .apply(self.term_of(function), self.term_of(argument)),
                    self.types.combine(&results),
                )
            }
            Rule::ForallI(of, ref names) => {
                Typing(self.term_of(of), self.quantify(self.type_of(of), names))
            }
            Rule::ForallE(of, ref types) => {
                let instances = self.types.instances(self.type_of(of), types);
                Typing(self.term_of(of), self.types.combine(&instances))
            }
            Rule::ScaleI(of, alpha) => Typing(
                self.terms.scale(alpha, self.term_of(of)),
                self.types.scale(alpha, self.type_of(of)),
            ),
            Rule::SumI(left, right) => {
                let (t, a) = self.typing(left);
                let (r, b) = self.typing(right);
                Typing(self.terms.sum(&[t, r]), self.types.sum(&[a, b]))
            }
            Rule::OrderRefl(ty) => Ordering {
                upper: ty,
                lower: ty,
            },
            Rule::OrderZero(ty, extra) => Ordering {
                upper: ty,
                lower: self
                    .types
                    .combine(&[(Scalar::ONE, ty), (Scalar::ZERO, extra)]),
            },
            Rule::OrderFactor(left, right, alpha, beta) => {
                let a = self.type_of(left);
                let b = self.type_of(right);
                Ordering {
                    upper: self.types.combine(&[(alpha, a), (beta, a)]),
                    lower: self.types.combine(&[(alpha, a), (beta, b)]),
                }
            }
            Rule::OrderTrans(first, second) => Ordering {
                upper: self.sides(first)[0],
                lower: self.sides(second)[1],
            },
            Rule::OrderSum(of, ty) => self.on_sides(of, |space, side| space.types.sum(&[side, ty])),
            Rule::OrderScale(of, alpha) => {
                self.on_sides(of, |space, side| space.types.scale(alpha, side))
            }
            Rule::OrderArrow(of, _, domain) => {
                self.on_sides(of, |space, side| space.types.arrow(domain, side))
            }
            Rule::OrderForall(of, ref names) => {
                self.on_sides(of, |space, side| space.quantify(side, names))
            }
            Rule::Rewrite(_, from, to) => Reduction { from, to },
            Rule::InScale(of, alpha) => self.on_ends(of, |terms, hole| terms.scale(alpha, hole)),
            Rule::InSum(of, other) => self.on_ends(of, |terms, hole| terms.sum(&[other, hole])),
            Rule::InFun(of, argument) => {
                self.on_ends(of, |terms, hole| terms.apply(hole, argument))
            }
            Rule::InArg(of, function) => {
                self.on_ends(of, |terms, hole| terms.apply(function, hole))
            }
            Rule::InLambda(of, name) => self.on_ends(of, |terms, hole| terms.lambda(name, hole)),
            Rule::Keeps { before, after, .. } | Rule::Refines { before, after, .. } => Audit {
                from: self.typing(before),
                to: self.typing(after),
            },
            Rule::Then(first, second) => match (self.conclusion(first), self.conclusion(second)) {
                (Audit { from, .. }, Audit { to, .. }) => Audit { from, to },
                _ => unreachable!("expected two audits"),
            },
        }
    }

    fn on_sides(
        &mut self,
        order: Proof,
        mut change: impl FnMut(&mut Self, Type) -> Type,
    ) -> Conclusion {
        let [upper, lower] = self.sides(order).map(|side| change(self, side));
        Conclusion::Ordering { upper, lower }
    }

    fn on_ends(
        &mut self,
        step: Proof,
        mut change: impl FnMut(&mut Terms, Term) -> Term,
    ) -> Conclusion {
        let Conclusion::Reduction { from, to } = self.conclusion(step) else {
            unreachable!("expected a reduction")
        };
        Conclusion::Reduction {
            from: change(&mut self.terms, from),
            to: change(&mut self.terms, to),
        }
    }
}
