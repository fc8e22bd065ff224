//! Writing a diagram out as a certificate. Each application is one step or two.

use super::diagram::{Application, Combinator, Evaluated, Function, Shape};
use super::forest::{StateNode, Tree};
use crate::diagnostic::Stage;
use crate::notation::{Formula, Level, scalars};
use crate::trusted::calculus::certificate::{self, Certificate, Claim, Rule, Spelling, Step, Text};
use crate::trusted::calculus::scalar::{Scalar, Value};
use crate::trusted::limits::{descend, spend};
use dashu_base::BitTest;
use hashbrown::HashMap;
use std::borrow::Cow;
use std::fmt::{self, Display};

/// The typings of the combinators, as `lvec derive` gives them. Its ids start with `s`, and its names end in no digit but for `T1`, `T2` and so on.
const LIBRARY: &str = include_str!("../../../../derivations/tree.ron");

/// A step of the library, or the number of one of ours.
#[derive(Clone, Copy)]
enum Id {
    Library(&'static str),
    Own(usize),
}

impl Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "N{}", self.0)
    }
}

impl Combinator {
    fn name(self) -> &'static str {
        ["seq", "map", "mix", "zip"][self as usize]
    }
}

fn fixed(text: &'static str) -> Text<'static> {
    Text(Cow::Borrowed(text))
}

/// Whether a scalar is quicker to read than the sum that gave it.
fn is_short(value: &Value) -> bool {
    let bits = |number: &dashu_ratio::RBig| {
        number
            .numerator()
            .bit_len()
            .max(number.denominator().bit_len())
    };
    value.terms().len() <= 2
        && value
            .terms()
            .iter()
            .all(|(_, c)| bits(&c.re).max(bits(&c.im)) <= 256)
}

struct Script<'d> {
    evaluated: &'d Evaluated,
    spelling: Spelling,
    certificate: Certificate<'static>,
    /// The step of each combinator.
    library: HashMap<Text<'static>, Text<'static>>,
    scalars: HashMap<Scalar, String>,
    /// The polymorphic typing of each `λa b. α·{a} + β·{b}`, and the typing of each subtree of the start, frozen.
    weighted: HashMap<Function, Id>,
    frozen: HashMap<Tree, Id>,
    /// How many trees and how many functions have been named.
    named: [u32; 2],
}

pub fn write(evaluated: &Evaluated, claim: &str, spelling: Spelling) -> Certificate<'static> {
    let mut certificate = certificate::read(LIBRARY).expect("the library is a certificate");
    let library = certificate
        .claims
        .drain(..)
        .map(|claim| (claim.name, claim.step))
        .collect();
    if spelling == Spelling::Compact {
        certificate
            .steps
            .iter_mut()
            .for_each(|step| step.shows = None);
    }
    let applications = &evaluated.0.applications;
    certificate.steps.reserve(2 * applications.len());
    let mut script = Script {
        evaluated,
        spelling,
        certificate,
        library,
        scalars: Default::default(),
        weighted: Default::default(),
        frozen: Default::default(),
        named: Default::default(),
    };
    let mut steps = Vec::with_capacity(applications.len());
    let mut stage = Stage::new("deriving", applications.len());
    for application in applications {
        stage.reach(steps.len());
        let step = script.application(application, &steps);
        steps.push(step);
    }
    let Application {
        function,
        inputs: [start, _],
        output,
        ..
    } = evaluated.root();
    let argument = script.frozen(start);
    let shows = format!("⊢ {} [w{}] : {output}", script.term(function), start.0);
    let last = script.arrow_e(steps[steps.len() - 1], argument, &[], |_| shows.clone());
    let claims = vec![Claim {
        name: claim.into(),
        step: script.id(last),
        shows: shows.into(),
    }];
    Certificate {
        claims,
        ..script.certificate
    }
}

impl Script<'_> {
    fn id(&self, id: Id) -> Text<'static> {
        match id {
            Id::Library(name) => self.library[name].clone(),
            Id::Own(number) => number.to_string().into(),
        }
    }

    fn step(&mut self, by: Rule<'static>, shows: impl FnOnce(&Self) -> String) -> Id {
        spend(2);
        let id = Id::Own(self.certificate.steps.len());
        let shows = (self.spelling == Spelling::Explicit).then(|| shows(self).into());
        self.certificate.steps.push(Step {
            id: self.id(id),
            by,
            shows,
        });
        id
    }

    fn arrow_e(
        &mut self,
        function: Id,
        argument: Id,
        trees: &[Tree],
        shows: impl FnOnce(&Self) -> String,
    ) -> Id {
        let with = Vec::from_iter((!trees.is_empty()).then(|| {
            (
                fixed("1"),
                trees.iter().map(|tree| tree.to_string().into()).collect(),
            )
        }));
        self.step(
            Rule::ArrowE {
                fun: self.id(function),
                arg: self.id(argument),
                with,
            },
            shows,
        )
    }

    fn shape(&self, function: Function) -> Shape {
        self.evaluated.0.functions[function.0]
    }

    fn term(&self, function: Function) -> Cow<'static, str> {
        match self.shape(function) {
            Shape::Keep => "keep".into(),
            Shape::Left => "left".into(),
            Shape::Right => "right".into(),
            _ => format!("u{}", function.0).into(),
        }
    }

    fn ty(
        &self,
        &Application {
            function,
            inputs: [a, b],
            output,
            ..
        }: &Application,
    ) -> String {
        match self.shape(function) {
            Shape::Left
            | Shape::Right
            | Shape::Weighted(_)
            | Shape::Combined(Combinator::Zip, _) => {
                format!("[{a}]→[{b}]→{output}")
            }
            _ => format!("[{a}]→{output}"),
        }
    }

    /// A scalar as the left factor of a product.
    fn scalar(&mut self, scalar: Scalar) -> String {
        let shown = || {
            Formula::at(
                scalars::show(self.evaluated.0.scalars.value(scalar), &[]),
                Level::Product,
            )
            .text()
        };
        self.scalars.entry(scalar).or_insert_with(shown).clone()
    }

    /// Defines the names that an application is the first to use. Trees and functions come after their parts.
    fn name(&mut self, application: &Application) {
        let diagram = &self.evaluated.0;
        while self.named[0]
            <= application
                .output
                .0
                .max(application.inputs[0].0)
                .max(application.inputs[1].0)
        {
            let tree = Tree(self.named[0]);
            let text = match (
                diagram.forest.node(tree),
                self.shape(application.function),
                application.inputs,
            ) {
                (StateNode::Fork([low, high]), ..) => format!("∀%R.([{low}]→[{high}]→%R)→%R"),
                (StateNode::Leaf(value), Shape::Weighted([alpha, beta]), [a, b])
                    if !is_short(diagram.scalars.value(value)) =>
                {
                    format!("{}·{a} + {}·{b}", self.scalar(alpha), self.scalar(beta))
                }
                (StateNode::Leaf(value), ..) => format!("{}·One", self.scalar(value)),
            };
            self.certificate
                .types
                .push((tree.to_string().into(), text.into()));
            self.named[0] += 1;
        }
        while self.named[1] <= application.function.0 {
            let function = Function(self.named[1]);
            let text = match self.shape(function) {
                Shape::Combined(combinator, [f, g]) => Some(format!(
                    "{} {} {}",
                    combinator.name(),
                    self.term(f),
                    self.term(g)
                )),
                Shape::Weighted([alpha, beta]) => Some(format!(
                    "λa b. {}·{{a}} + {}·{{b}}",
                    self.scalar(alpha),
                    self.scalar(beta)
                )),
                Shape::Keep | Shape::Left | Shape::Right => None,
            };
            let name = self.term(function);
            self.certificate
                .terms
                .extend(text.map(|text| (name.into(), text.into())));
            self.named[1] += 1;
        }
    }

    /// `⊢ λa b. α·{a} + β·{b} : ∀%A %B. [%A] → [%B] → α·%A + β·%B`
    fn weighted(&mut self, function: Function, weights: [Scalar; 2]) -> Id {
        if let Some(&known) = self.weighted.get(&function) {
            return known;
        }
        let [alpha, beta] = weights.map(|weight| self.scalar(weight));
        let [left, right] = [("a", "%A", &alpha), ("b", "%B", &beta)].map(|(var, ty, weight)| {
            let assumed = self.step(
                Rule::Ax {
                    var: var.into(),
                    r#type: format!("[{ty}]").into(),
                },
                |_| format!("{var}: [{ty}] ⊢ {var} : [{ty}]"),
            );
            let of = self.arrow_e(assumed, Id::Library("one"), &[], |_| {
                format!("{var}: [{ty}] ⊢ {{{var}}} : {ty}")
            });
            let scaled = self.step(
                Rule::ScaleI {
                    of: self.id(of),
                    scalar: weight.into(),
                },
                |_| format!("{var}: [{ty}] ⊢ {weight}·{{{var}}} : {weight}·{ty}"),
            );
            self.id(scaled)
        });
        let name = self.term(function);
        let term = format!("{alpha}·{{a}} + {beta}·{{b}}");
        let ty = format!("{alpha}·%A + {beta}·%B");
        let of = self.step(Rule::SumI { left, right }, |_| {
            format!("a: [%A], b: [%B] ⊢ {term} : {ty}")
        });
        let of = self.step(
            Rule::ArrowI {
                of: self.id(of),
                var: fixed("b"),
                r#type: fixed("[%B]"),
            },
            |_| format!("a: [%A] ⊢ λb. {term} : [%B] → {ty}"),
        );
        let of = self.step(
            Rule::ArrowI {
                of: self.id(of),
                var: fixed("a"),
                r#type: fixed("[%A]"),
            },
            |_| format!("⊢ {name} : [%A] → [%B] → {ty}"),
        );
        let general = self.step(
            Rule::ForallI {
                of: self.id(of),
                vars: vec![fixed("%A"), fixed("%B")],
            },
            |_| format!("⊢ {name} : ∀%A %B. [%A] → [%B] → {ty}"),
        );
        *self.weighted.entry(function).or_insert(general)
    }

    /// `steps` holds the typings of the applications before it.
    fn application(&mut self, application: &Application, steps: &[Id]) -> Id {
        self.name(application);
        let shows = |script: &Self| {
            format!(
                "⊢ {} : {}",
                script.term(application.function),
                script.ty(application)
            )
        };
        let (of, count) = match self.shape(application.function) {
            Shape::Keep => (Id::Library("keep"), 1),
            Shape::Left => (Id::Library("left"), 2),
            Shape::Right => (Id::Library("right"), 2),
            Shape::Weighted(weights) => (self.weighted(application.function, weights), 2),
            Shape::Combined(combinator, [f, _]) => {
                let [first, second] = application
                    .premises
                    .map(|premise| self.evaluated.0.applications[premise as usize]);
                let trees: &[Tree] = match combinator {
                    Combinator::Seq => &[first.inputs[0], first.output, second.output],
                    Combinator::Map => &[
                        first.inputs[0],
                        second.inputs[0],
                        first.output,
                        second.output,
                    ],
                    Combinator::Mix => &[
                        first.inputs[0],
                        first.inputs[1],
                        first.output,
                        second.output,
                    ],
                    Combinator::Zip => &[
                        first.inputs[0],
                        second.inputs[0],
                        first.inputs[1],
                        second.inputs[1],
                        first.output,
                        second.output,
                    ],
                };
                let [left, right] = application.premises.map(|premise| steps[premise as usize]);
                let partial = self.arrow_e(Id::Library(combinator.name()), left, trees, |script| {
                    format!(
                        "⊢ {} {} : ({})→{}",
                        combinator.name(),
                        script.term(f),
                        script.ty(&second),
                        script.ty(application)
                    )
                });
                return self.arrow_e(partial, right, &[], shows);
            }
        };
        self.step(
            Rule::ForallE {
                of: self.id(of),
                types: application.inputs[..count]
                    .iter()
                    .map(|tree| tree.to_string().into())
                    .collect(),
            },
            shows,
        )
    }

    /// `⊢ [w] : [N]`, for a subtree of the start.
    fn frozen(&mut self, tree: Tree) -> Id {
        if let Some(&known) = self.frozen.get(&tree) {
            return known;
        }
        let shows = |_: &Self| format!("⊢ w{} : {tree}", tree.0);
        let (of, text) = match self.evaluated.0.forest.node(tree) {
            StateNode::Leaf(value) => {
                let scalar = self.scalar(value);
                (
                    self.step(
                        Rule::ScaleI {
                            of: self.id(Id::Library("one")),
                            scalar: scalar.clone().into(),
                        },
                        shows,
                    ),
                    format!("{scalar}·one"),
                )
            }
            StateNode::Fork(halves @ [low, high]) => {
                let [left, right] = halves.map(|half| descend(|| self.frozen(half)));
                let partial = self.arrow_e(Id::Library("node"), left, &halves, |_| {
                    format!("⊢ node [w{}] : [{high}]→{tree}", low.0)
                });
                (
                    self.arrow_e(partial, right, &[], shows),
                    format!("node [w{}] [w{}]", low.0, high.0),
                )
            }
        };
        self.certificate
            .terms
            .push((format!("w{}", tree.0).into(), text.into()));
        let thunk = self.step(
            Rule::ArrowI {
                of: self.id(of),
                var: fixed("_"),
                r#type: fixed("One"),
            },
            |_| format!("⊢ [w{}] : [{tree}]", tree.0),
        );
        *self.frozen.entry(tree).or_insert(thunk)
    }
}
