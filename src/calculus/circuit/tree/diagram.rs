//! Applying operations to trees as the combinators do, with each function applied once to each subtree.
//!
//! The record of those applications is the derivation: each is one typing `⊢ f : [A] → C`.

use super::forest::{Forest, StateNode, Tree};
use crate::calculus::circuit::model::{Operation, Placed};
use crate::diagnostic::{Diagnostic, Stage};
use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::intern::Interner;
use crate::trusted::limits::{self, Exceeded, descend, spend};
use hashbrown::HashMap;

/// The work that one application stands for, most of it in writing and checking its two steps.
const WORK: usize = 36;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Function(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Combinator { Seq, Map, Mix, Zip }

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Keep,
    Left,
    Right,
    /// `λa b. α·{a} + β·{b}`
    Weighted([Scalar; 2]),
    Combined(Combinator, [Function; 2]),
}

/// A function of one tree has it twice in `inputs`.
#[derive(Clone, Copy)]
pub struct Application {
    pub function: Function,
    pub inputs: [Tree; 2],
    pub output: Tree,
    /// The applications of the two operands of a combinator.
    pub premises: [u32; 2],
}

pub struct Diagram {
    pub scalars: Scalars,
    pub forest: Forest,
    pub(super) functions: Interner<Shape>,
    /// Each after its premises.
    pub applications: Vec<Application>,
    known: HashMap<(Function, [Tree; 2]), u32>,
}

impl Diagram {
    pub fn new(scalars: Scalars) -> Self {
        Self {
            scalars,
            forest: Default::default(),
            functions: Default::default(),
            applications: Default::default(),
            known: Default::default(),
        }
    }

    fn function(&mut self, shape: Shape) -> Function {
        Function(self.functions.intern(shape))
    }

    fn sequence(&mut self, parts: &[Function]) -> Function {
        match parts {
            [] => self.function(Shape::Keep),
            [only] => *only,
            _ => {
                let halves =
                    <[_; 2]>::from(parts.split_at(parts.len() / 2)).map(|half| self.sequence(half));
                self.function(Shape::Combined(Combinator::Seq, halves))
            }
        }
    }

    /// The term that applies some operations, in order, to a tree of this height.
    pub fn run(&mut self, height: usize, operations: &[&Operation]) -> Function {
        spend(operations.len() / 8);
        let is_on_top = |operation: &Operation| {
            operation.target + 1 == height || operation.controls.last() == Some(&(height - 1))
        };
        let part = |chunk: &[&Operation]| match chunk {
            [only] => self.single(height, only),
            _ => {
                let inner = descend(|| self.run(height - 1, chunk));
                self.function(Shape::Combined(Combinator::Map, [inner; 2]))
            }
        };
        let parts: Vec<_> = operations
            .chunk_by(|a, b| !is_on_top(a) && !is_on_top(b))
            .map(part)
            .collect();
        self.sequence(&parts)
    }

    fn single(
        &mut self,
        height: usize,
        &Operation {
            ref controls,
            target,
            matrix: [alpha, beta, gamma, delta],
        }: &Operation,
    ) -> Function {
        let [keep, left, right] =
            [Shape::Keep, Shape::Left, Shape::Right].map(|shape| self.function(shape));
        let lowest = controls
            .first()
            .map_or(target, |&control| control.min(target));
        let rows = [([alpha, beta], left), ([gamma, delta], right)].map(|(weights, idle)| {
            let (inner, from) = match weights {
                [Scalar::ONE, Scalar::ZERO] => (left, lowest),
                [Scalar::ZERO, Scalar::ONE] => (right, lowest),
                _ => (self.function(Shape::Weighted(weights)), 0),
            };
            // A row of the identity need not be taken apart.
            self.wrapped(
                inner,
                if inner == idle { target } else { from }..target,
                controls,
                Combinator::Zip,
                idle,
            )
        });
        let mixed = self.function(Shape::Combined(Combinator::Mix, rows));
        self.wrapped(mixed, target + 1..height, controls, Combinator::Map, keep)
    }

    /// `inner` on both halves at each of some levels, but for the lower half at a control.
    fn wrapped(
        &mut self,
        inner: Function,
        levels: std::ops::Range<usize>,
        controls: &[usize],
        combinator: Combinator,
        idle: Function,
    ) -> Function {
        levels.fold(inner, |inner, level| {
            self.function(Shape::Combined(
                combinator,
                [
                    if controls.binary_search(&level).is_ok() {
                        idle
                    } else {
                        inner
                    },
                    inner,
                ],
            ))
        })
    }

    pub fn halves(&self, tree: Tree) -> [Tree; 2] {
        let StateNode::Fork(halves) = self.forest.node(tree) else {
            unreachable!("a function has the height of its trees")
        };
        halves
    }

    pub fn output(&self, application: u32) -> Tree {
        self.applications[application as usize].output
    }

    pub fn apply(&mut self, function: Function, inputs @ [a, b]: [Tree; 2]) -> u32 {
        if let Some(&known) = self.known.get(&(function, inputs)) {
            return known;
        }
        spend(WORK);
        let (output, premises) = match self.functions[function.0] {
            Shape::Keep | Shape::Left => (a, [0; 2]),
            Shape::Right => (b, [0; 2]),
            Shape::Weighted(weights) => {
                let [x, y] = [0, 1].map(|side| {
                    self.scalars
                        .mul(weights[side], self.forest.entry(inputs[side], &[]))
                });
                (
                    self.forest.add(StateNode::Leaf(self.scalars.add(x, y))),
                    [0; 2],
                )
            }
            Shape::Combined(Combinator::Seq, [f, g]) => descend(|| {
                let first = self.apply(f, inputs);
                let second = self.apply(g, [self.output(first); 2]);
                (self.output(second), [first, second])
            }),
            Shape::Combined(combinator, operands) => {
                let [x, y] = inputs.map(|tree| self.halves(tree));
                let premises = descend(|| {
                    [0, 1].map(|side| {
                        self.apply(
                            operands[side],
                            if combinator == Combinator::Mix {
                                x
                            } else {
                                [x[side], y[side]]
                            },
                        )
                    })
                });
                (
                    self.forest.add(StateNode::Fork(
                        premises.map(|premise| self.output(premise)),
                    )),
                    premises,
                )
            }
        };
        let index = self.applications.len() as u32;
        self.applications.push(Application {
            function,
            inputs,
            output,
            premises,
        });
        self.known.insert((function, inputs), index);
        index
    }

    /// The application of some operations to a tree of this height.
    pub fn apply_all(&mut self, tree: Tree, height: usize, operations: &[&Operation]) -> u32 {
        let run = self.run(height, operations);
        self.apply(run, [tree; 2])
    }
}

/// A derivation in memory: the last application is that of the whole term to the first tree.
pub struct Evaluated(pub Diagram);

impl Evaluated {
    /// Under a meter of its own.
    pub fn of(
        scalars: &Scalars,
        height: usize,
        start: &dyn Fn(&mut Forest) -> Tree,
        operations: &[&Operation],
    ) -> Result<Self, Exceeded> {
        limits::current().run(|| {
            let mut diagram = Diagram::new(scalars.clone());
            let tree = start(&mut diagram.forest);
            diagram.apply_all(tree, height, operations);
            Self(diagram)
        })
    }

    pub fn root(&self) -> Application {
        self.0.applications[self.0.applications.len() - 1]
    }
}

/// Names the gate at which a limit is reached. Gates in one run are applied a subtree at a time, so it takes a run of their own.
pub fn blame(
    exceeded: Exceeded,
    scalars: &Scalars,
    height: usize,
    start: &dyn Fn(&mut Forest) -> Tree,
    operations: &[&Placed],
) -> Diagnostic {
    let mut reached = None;
    let mut stage = Stage::new("looking for the gate", operations.len());
    let _ = limits::current().run(|| {
        let mut diagram = Diagram::new(scalars.clone());
        operations
            .iter()
            .enumerate()
            .fold(start(&mut diagram.forest), |tree, (index, &placed)| {
                stage.reach(index);
                let application =
                    diagram.apply_all(tree, height, &[&reached.insert(placed).operation]);
                diagram.output(application)
            })
    });
    let fault = Diagnostic::from(exceeded);
    match reached.filter(|_| exceeded != Exceeded::Cancelled) {
        Some(placed) => placed.point(|gate| {
            fault.prefixed(format!("out of reach at {gate}")).detail(
                "the cost grows with the number of different subtrees, and with the length of the amplitudes",
            )
        }),
        None => fault,
    }
}
