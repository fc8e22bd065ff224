//! Replaying a derivation on the table, with a line for each step of `theory/Checker/Rules.v`.

use super::images::Images;
use super::nodes::{Kind, Label, Line, NodeId, UNCHANGED, line};
use super::reader::{Reader, kind_of};
use crate::notation::Space::{Terms, Types};
use crate::trusted::calculus::certificate::{RewriteRule, Rule, Text};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::spend;
use hashbrown::HashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// In the order of `read_rule` in `theory/Checker/Decoding.v`.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(super) enum By {
    Ax, ZeroI, ArrowI, ArrowE, ForallI, ForallE, ScaleI, SumI,
    OrderRefl, OrderZero, OrderFactor, OrderTrans, OrderSum, OrderScale, OrderArrow, OrderForall,
    Rewrite, Beta, Context, InLambda, Then, Renaming,
}

/// A typing has a term and a type as its sides, an ordering two types, and a reduction two terms.
#[derive(Clone)]
pub struct Fact {
    pub number: u32,
    pub sides: [NodeId; 2],
    /// The types that it assumes.
    pub(super) assumed: Rc<BTreeSet<(u32, NodeId)>>,
    /// For a reduction: whether it goes under a `λ`, and the rule of its last step.
    pub is_strong: bool,
    pub rule: Option<RewriteRule>,
}

#[derive(Clone)]
pub enum Proved {
    Equivalence,
    Fact(Fact),
    Audit {
        before: Fact,
        steps: Fact,
        after: Fact,
        order: Fact,
    },
}

pub struct Replay<'c> {
    pub reader: Reader<'c>,
    pub proved: HashMap<&'c str, Proved>,
    pub lines: Vec<Line>,
}

/// `∀I` as the checker takes it: a substitution that binds the variables, one that only makes room, and the kinds, innermost first.
struct Generalisation {
    binding: NodeId,
    shift: NodeId,
    kinds: Vec<Kind>,
}

fn codes(kinds: &[Kind]) -> impl Iterator<Item = u32> {
    kinds.iter().map(|&kind| kind as u32)
}

impl<'c> Replay<'c> {
    pub(super) fn images(&mut self) -> &mut Images {
        &mut self.reader.images
    }

    pub(super) fn add(&mut self, label: Label, [left, right]: [NodeId; 2]) -> NodeId {
        self.reader.table().add(label, left, right)
    }

    pub(super) fn over(&mut self, label: Label, only: NodeId) -> NodeId {
        self.reader.table().over(label, only)
    }

    pub(super) fn fact(&self, id: &str) -> Fact {
        let Proved::Fact(fact) = &self.proved[id] else {
            unreachable!("the kernel has checked the kind of this premise")
        };
        fact.clone()
    }

    /// The line has the numbers of the premises, and then `fields`.
    pub(super) fn conclude(
        &mut self,
        by: By,
        premises: &[&Fact],
        fields: impl IntoIterator<Item = u32>,
        sides: [NodeId; 2],
    ) -> Fact {
        self.lines.push(line(
            [by as u32]
                .into_iter()
                .chain(premises.iter().map(|premise| premise.number))
                .chain(fields),
        ));
        let assumed = premises
            .iter()
            .map(|premise| premise.assumed.clone())
            .reduce(|a, b| {
                spend(a.len() + b.len());
                if b.is_subset(&a) {
                    a
                } else {
                    Rc::new(&*a | &*b)
                }
            });
        let is_strong = premises.iter().any(|premise| premise.is_strong);
        let rule = premises.last().and_then(|premise| premise.rule);
        Fact {
            number: self.lines.len() as u32,
            sides,
            assumed: assumed.unwrap_or_default(),
            is_strong,
            rule,
        }
    }

    /// A step whose line names its two sides.
    pub(super) fn plain(&mut self, by: By, premises: &[&Fact], sides: [NodeId; 2]) -> Fact {
        self.conclude(by, premises, sides.map(|side| side.0), sides)
    }

    /// Records what the checker needs to see that two nodes match.
    pub(super) fn compare(&mut self, nodes: [NodeId; 2]) {
        nodes
            .into_iter()
            .for_each(|node| _ = self.images().normal(node));
    }

    pub(super) fn under(&mut self, mapping: NodeId, node: NodeId) -> NodeId {
        let normal = self.images().normal(node);
        self.images().image(mapping, normal)
    }

    /// The substitution that binds some variables, outermost first, and the one that only makes room for them.
    fn binders(&mut self, variables: &[(Kind, &str)]) -> [NodeId; 2] {
        let shift = variables.iter().fold(UNCHANGED, |rest, &(kind, _)| {
            self.over(Label::Shift(kind), rest)
        });
        let mut counts = [0; 3];
        variables
            .iter()
            .for_each(|&(kind, _)| counts[kind as usize] += 1);
        let binding = variables.iter().fold(shift, |rest, &(kind, name)| {
            counts[kind as usize] -= 1;
            let number = self.reader.number(kind, name);
            self.over(Label::Set(kind, [number, counts[kind as usize]]), rest)
        });
        [binding, shift]
    }

    fn discharge(&mut self, fact: &mut Fact, var: &str, domain: NodeId) {
        let assumption = (self.reader.number(Kind::Term, var), domain);
        if fact.assumed.contains(&assumption) {
            spend(fact.assumed.len());
            Rc::make_mut(&mut fact.assumed).remove(&assumption);
        }
    }

    /// Several uses of `→I`, outermost first. The body is renamed once for them all.
    pub fn abstraction(&mut self, of: &str, binders: &[(&str, &'c str)]) -> Fact {
        let of = self.fact(of);
        let [binding, _] = self.binders(&Vec::from_iter(
            binders.iter().map(|&(var, _)| (Kind::Term, var)),
        ));
        let sides = [self.under(binding, of.sides[0]), of.sides[1]];
        binders.iter().rfold(
            self.conclude(By::Renaming, &[&of], [binding.0], sides),
            |body, &(var, domain)| {
                let domain = self.reader.normal(Types, domain);
                let codomain = self.images().normal(body.sides[1]);
                let sides = [
                    self.over(Label::Lam, body.sides[0]),
                    self.add(Label::Arrow, [domain, codomain]),
                ];
                let mut fact = self.conclude(
                    By::ArrowI,
                    &[&body],
                    [domain.0, sides[0].0, sides[1].0],
                    sides,
                );
                self.discharge(&mut fact, var, domain);
                fact
            },
        )
    }

    /// Several uses of `∀I`, outermost first.
    pub fn forall_i(&mut self, of: &str, vars: &[&str]) -> Fact {
        let of = self.fact(of);
        let all = self.generalisation(&of, vars);
        let ty = self.quantified(&all, of.sides[1]);
        self.conclude(
            By::ForallI,
            &[&of],
            [all.binding.0, all.shift.0, ty.0]
                .into_iter()
                .chain(codes(&all.kinds)),
            [of.sides[0], ty],
        )
    }

    fn generalisation(&mut self, of: &Fact, vars: &[&str]) -> Generalisation {
        let variables: Vec<_> = vars.iter().map(|&var| (kind_of(Types, var), var)).collect();
        let [binding, shift] = self.binders(&variables);
        let kinds = variables.iter().rev().map(|&(kind, _)| kind).collect();
        for &(_, ty) in of.assumed.iter() {
            [binding, shift]
                .into_iter()
                .for_each(|mapping| _ = self.under(mapping, ty));
        }
        Generalisation {
            binding,
            shift,
            kinds,
        }
    }

    fn quantified(
        &mut self,
        Generalisation { binding, kinds, .. }: &Generalisation,
        ty: NodeId,
    ) -> NodeId {
        let bound = self.under(*binding, ty);
        let summands = self.images().summands::<Scalar>(bound).into_iter();
        let summands = summands
            .map(|(alpha, body)| {
                (
                    alpha,
                    kinds
                        .iter()
                        .fold(body, |body, &kind| self.over(Label::All(kind), body)),
                )
            })
            .collect();
        self.images().combination(summands)
    }

    /// The kinds of the first quantifiers of a type's summands, innermost first, and the summands without them.
    fn stripped(&mut self, ty: NodeId, most: usize) -> (Vec<Kind>, Vec<(Scalar, NodeId)>) {
        let normal = self.images().normal(ty);
        let mut kinds = Vec::new();
        let mut summands = self.images().summands::<Scalar>(normal);
        while let (Label::All(kind), true) =
            (self.reader.table().get(summands[0].1).0, kinds.len() < most)
        {
            spend(summands.len());
            kinds.push(kind);
            summands
                .iter_mut()
                .for_each(|(_, body)| *body = self.reader.table().get(*body).1);
        }
        kinds.reverse();
        (kinds, summands)
    }

    fn filling(&mut self, kinds: &[Kind], types: &'c [Text]) -> NodeId {
        kinds
            .iter()
            .rev()
            .zip(types)
            .fold(UNCHANGED, |rest, (&kind, text)| {
                let ty = self.reader.normal(Types, text);
                self.add(Label::Push(kind), [rest, ty])
            })
    }

    fn arrow_e(&mut self, function: &Fact, argument: &Fact, with: &'c [(Text, Vec<Text>)]) -> Fact {
        let (kinds, arrows) = self.stripped(function.sides[1], usize::MAX);
        let given = self.images().normal(argument.sides[1]);
        let mut instances: Vec<_> = with
            .iter()
            .map(|(beta, types)| (self.reader.scalar(beta), self.filling(&kinds, types)))
            .collect();
        if instances.is_empty() {
            instances.push((self.images().summands(given)[0].0, UNCHANGED));
        }
        let domain = self.reader.table().get(arrows[0].1).1;
        let mut results = Vec::new();
        let mut fields = Vec::new();
        for (beta, filling) in instances {
            self.under(filling, domain);
            fields.extend([self.reader.table().coefficient(beta), filling.0]);
            for &(alpha, arrow) in &arrows {
                let codomain = self.reader.table().get(arrow).2;
                results.push((
                    self.reader.table().scalars.mul(alpha, beta),
                    self.under(filling, codomain),
                ));
            }
        }
        let sides = [
            self.add(Label::App, [function.sides[0], argument.sides[0]]),
            self.images().combination(results),
        ];
        let head = [domain.0, sides[0].0, sides[1].0, kinds.len() as u32];
        self.conclude(
            By::ArrowE,
            &[function, argument],
            head.into_iter().chain(codes(&kinds)).chain(fields),
            sides,
        )
    }

    fn forall_e(&mut self, of: &Fact, types: &'c [Text]) -> Fact {
        let (kinds, bodies) = self.stripped(of.sides[1], types.len());
        let filling = self.filling(&kinds, types);
        let instances = bodies
            .into_iter()
            .map(|(alpha, body)| (alpha, self.under(filling, body)))
            .collect();
        let ty = self.images().combination(instances);
        self.conclude(
            By::ForallE,
            &[of],
            [filling.0, ty.0].into_iter().chain(codes(&kinds)),
            [of.sides[0], ty],
        )
    }

    fn order_factor(&mut self, left: &Fact, right: &Fact, [alpha, beta]: [Scalar; 2]) -> Fact {
        self.compare([left.sides[0], right.sides[0]]);
        let total = self.reader.table().scalars.add(alpha, beta);
        let [upper, first, second] = [(total, left), (alpha, left), (beta, right)]
            .map(|(scalar, of)| self.over(Label::Scale(scalar), of.sides[1]));
        let lower = self.add(Label::Plus, [first, second]);
        self.plain(By::OrderFactor, &[left, right], [upper, lower])
    }

    /// `⊒` or `→`, twice in a row.
    fn chained(&mut self, by: By, first: &Fact, second: &Fact) -> Fact {
        self.compare([first.sides[1], second.sides[0]]);
        self.conclude(by, &[first, second], [], [first.sides[0], second.sides[1]])
    }

    fn reflexive(&mut self, ty: NodeId) -> Fact {
        self.conclude(By::OrderRefl, &[], [ty.0], [ty; 2])
    }

    /// The same step with each of its two sides in one context.
    fn around(
        &mut self,
        by: By,
        of: &str,
        mut context: impl FnMut(&mut Self, NodeId) -> NodeId,
    ) -> Fact {
        let of = self.fact(of);
        let sides = of.sides.map(|side| context(self, side));
        self.plain(by, &[&of], sides)
    }

    pub(super) fn step(&mut self, rule: &'c Rule) -> Proved {
        Proved::Fact(match rule {
            Rule::Ax { var, r#type } => {
                let number = self.reader.number(Kind::Term, var);
                let ty = self.reader.normal(Types, r#type);
                let term = self.reader.table().leaf(Label::Var(Kind::Term, number));
                Fact {
                    assumed: Rc::new([(number, ty)].into()),
                    ..self.plain(By::Ax, &[], [term, ty])
                }
            }
            Rule::ZeroI { of } => {
                let of = self.fact(of);
                let sides = [
                    self.reader.table().leaf(Label::Zero),
                    self.over(Label::Scale(Scalar::ZERO), of.sides[1]),
                ];
                self.plain(By::ZeroI, &[&of], sides)
            }
            Rule::ArrowI { .. } | Rule::ForallI { .. } => unreachable!("these are taken in runs"),
            Rule::ArrowE { fun, arg, with } => self.arrow_e(&self.fact(fun), &self.fact(arg), with),
            Rule::ForallE { of, types } => self.forall_e(&self.fact(of), types),
            Rule::ScaleI { of, scalar } => {
                let of = self.fact(of);
                let alpha = self.reader.scalar(scalar);
                let sides = [
                    self.over(Label::Times(alpha), of.sides[0]),
                    self.over(Label::Scale(alpha), of.sides[1]),
                ];
                self.plain(By::ScaleI, &[&of], sides)
            }
            Rule::SumI { left, right } => {
                let left = self.fact(left);
                let right = self.fact(right);
                let sides = [(Label::Sum, 0), (Label::Plus, 1)]
                    .map(|(join, side)| self.add(join, [left.sides[side], right.sides[side]]));
                self.plain(By::SumI, &[&left, &right], sides)
            }
            Rule::Equiv { of } => self.fact(of),
            Rule::Module { .. } => return Proved::Equivalence,
            Rule::OrderRefl { r#type } => {
                let ty = self.reader.text(Types, r#type);
                self.reflexive(ty)
            }
            Rule::OrderZero { r#type, extra } => {
                let [upper, extra] = [r#type, extra].map(|text| self.reader.text(Types, text));
                let zero = self.over(Label::Scale(Scalar::ZERO), extra);
                let lower = self.add(Label::Plus, [upper, zero]);
                self.conclude(By::OrderZero, &[], [lower.0], [upper, lower])
            }
            Rule::OrderFactor {
                left,
                right,
                alpha,
                beta,
            } => {
                let scalars = [alpha, beta].map(|text| self.reader.scalar(text));
                self.order_factor(&self.fact(left), &self.fact(right), scalars)
            }
            Rule::OrderTrans { first, second } => {
                self.chained(By::OrderTrans, &self.fact(first), &self.fact(second))
            }
            Rule::OrderSum { of, r#type } => {
                let other = self.reader.text(Types, r#type);
                self.around(By::OrderSum, of, |this, side| {
                    this.add(Label::Plus, [side, other])
                })
            }
            Rule::OrderScale { of, scalar } => {
                let alpha = self.reader.scalar(scalar);
                self.around(By::OrderScale, of, |this, side| {
                    this.over(Label::Scale(alpha), side)
                })
            }
            Rule::OrderArrow { of, var, r#type } => {
                let of = self.fact(of);
                let [binding, _] = self.binders(&[(Kind::Term, var)]);
                let domain = self.reader.normal(Types, r#type);
                let sides = of.sides.map(|side| self.add(Label::Arrow, [domain, side]));
                let mut fact = self.conclude(
                    By::OrderArrow,
                    &[&of],
                    [binding.0, domain.0, sides[0].0, sides[1].0],
                    sides,
                );
                self.discharge(&mut fact, var, domain);
                fact
            }
            Rule::OrderForall { of, vars } => {
                let of = self.fact(of);
                let all = self.generalisation(&of, &Vec::from_iter(vars.iter().map(|var| &**var)));
                let sides = of.sides.map(|side| self.quantified(&all, side));
                self.conclude(
                    By::OrderForall,
                    &[&of],
                    [all.binding.0, all.shift.0, sides[0].0, sides[1].0]
                        .into_iter()
                        .chain(codes(&all.kinds)),
                    sides,
                )
            }
            Rule::Rewrite { rule, from, to } => {
                let ends = [from, to].map(|text| self.reader.normal(Terms, text));
                Fact {
                    rule: Some(*rule),
                    ..self.rewrite(*rule, ends)
                }
            }
            Rule::InScale { of, scalar } => {
                let alpha = self.reader.scalar(scalar);
                self.around(By::Context, of, |this, hole| {
                    this.over(Label::Times(alpha), hole)
                })
            }
            Rule::InSum { of, term: other }
            | Rule::InArg { of, fun: other }
            | Rule::InFun { of, arg: other } => {
                let other = self.reader.text(Terms, other);
                self.around(By::Context, of, |this, hole| match rule {
                    Rule::InSum { .. } => this.add(Label::Sum, [other, hole]),
                    Rule::InArg { .. } => this.add(Label::App, [other, hole]),
                    _ => this.add(Label::App, [hole, other]),
                })
            }
            Rule::InLambda { of, var } => {
                let of = self.fact(of);
                let [binding, _] = self.binders(&[(Kind::Term, var)]);
                let sides = of
                    .sides
                    .map(|side| self.under(binding, side))
                    .map(|body| self.over(Label::Lam, body));
                Fact {
                    is_strong: true,
                    ..self.conclude(
                        By::InLambda,
                        &[&of],
                        [binding.0, sides[0].0, sides[1].0],
                        sides,
                    )
                }
            }
            Rule::Keeps {
                before,
                step,
                after,
            } => {
                let [before, steps, after] = [before, step, after].map(|id| self.fact(id));
                return Proved::Audit {
                    order: self.reflexive(before.sides[1]),
                    before,
                    steps,
                    after,
                };
            }
            Rule::Refines {
                before,
                step,
                after,
                order,
                ..
            } => {
                let [before, steps, after, order] =
                    [before, step, after, order].map(|id| self.fact(id));
                return Proved::Audit {
                    before,
                    steps,
                    after,
                    order,
                };
            }
            Rule::Then { first, second } => {
                let [
                    Proved::Audit {
                        before,
                        steps,
                        order,
                        ..
                    },
                    Proved::Audit {
                        steps: more,
                        after,
                        order: finer,
                        ..
                    },
                ] = [first, second].map(|id| self.proved[&**id].clone())
                else {
                    unreachable!("the kernel has checked that these are audits")
                };
                return Proved::Audit {
                    before,
                    steps: self.chained(By::Then, &steps, &more),
                    after,
                    order: self.chained(By::OrderTrans, &finer, &order),
                };
            }
        })
    }
}
