//! Decoding a claim `⊢ run [start] : T`: the operations that `run` applies, and the two trees.
//!
//! The term is read, not built again, so a builder may group the operations as it likes, and reorder
//! those that share no qubit.

use super::forest::{Forest, StateNode, Tree};
use super::schedule::Schedule;
use crate::calculus::circuit::model::{Operation, Placed};
use crate::calculus::circuit::pairing::Swaps;
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::trusted::calculus::kernel::{
    Binding, Context, Kernel, Term, TermNode, Type, TypeNode, Typing,
};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Sort;
use hashbrown::HashMap;

const COMBINATORS: [(&str, &str); 9] = [
    ("one", r"\z. z"),
    ("node", r"\l h s. s l h"),
    ("keep", r"\a. {a}"),
    ("left", r"\a b. {a}"),
    ("right", r"\a b. {b}"),
    ("seq", r"\f g a. g [f a]"),
    ("map", r"\f g a. {a} (\l h. node [f l] [g h])"),
    ("mix", r"\f g a. {a} (\l h. node [f l h] [g l h])"),
    (
        "zip",
        r"\f g a b. {a} (\l h. {b} (\m k. node [f l m] [g h k]))",
    ),
];

/// One row of a matrix, and the controls below the target under which it acts.
struct Row {
    weights: [Scalar; 2],
    controls: Vec<usize>,
}

struct Reader<'r> {
    kernel: &'r Kernel,
    one: Term,
    node: Term,
    keep: Term,
    /// `left` and `right`, which leave the first and the second row as it is.
    idle: [Term; 2],
    seq: Term,
    map: Term,
    mix: Term,
    zip: Term,
    forest: Forest,
    trees: HashMap<(Item<Type, Term>, usize), Tree>,
    schedule: Schedule<'r>,
}

/// The two trees of a claim whose operations are the expected ones.
pub struct Run {
    pub forest: Forest,
    pub start: Tree,
    pub result: Tree,
    /// For each level of the expected operations, the one on which it ends.
    pub levels: Vec<usize>,
}

fn not_a_run() -> Diagnostic {
    Diagnostic::invalid(
        Reason::NotARun,
        "its term is not made of `seq`, `map`, `mix` and `zip` as a list of gates on these qubits is",
    )
}

/// The `t` of `[t]`. Closed terms alone come here, so a loose index is the thunk's own variable.
fn thawed(kernel: &Kernel, thunk: Term) -> Option<Term> {
    let TermNode::Lambda(_, body) = kernel.terms.node(thunk) else {
        return None;
    };
    (!kernel.terms.reach(body).is_loose()).then_some(body)
}

/// Whether a term is applied last to a frozen application. In the paper's encoding none is.
pub fn is_tree(kernel: &Kernel, term: Term) -> bool {
    let TermNode::Apply(_, argument) = kernel.terms.node(term) else {
        return false;
    };
    thawed(kernel, argument)
        .is_some_and(|start| matches!(kernel.terms.node(start), TermNode::Apply(..)))
}

pub fn read(
    kernel: &mut Kernel,
    claim: Typing,
    height: usize,
    expected: &[Placed],
    swaps: Swaps,
) -> Result<Run, Diagnostic> {
    // An assumption such as `x : ∀X. X` could give the term any type.
    if claim.context != Context::EMPTY {
        return Err(Diagnostic::invalid(
            Reason::MissingAssumption,
            "it has assumptions",
        ));
    }
    let mut reader = Reader::new(kernel, Schedule::new(height, expected, swaps));
    let kernel = reader.kernel;
    let TermNode::Apply(run, argument) = kernel.terms.node(claim.term) else {
        return Err(not_a_run());
    };
    let start = thawed(kernel, argument).and_then(|start| reader.tree(Item::Term(start), height));
    let start = start.ok_or_else(|| {
        Diagnostic::invalid(
            Reason::OtherStart,
            format!("its term is not applied to a tree of height {height}"),
        )
    })?;
    reader.run(run, height, &mut Vec::new())?;
    let levels = reader.schedule.finish()?;
    let result = reader.tree(Item::Type(claim.ty), height).ok_or_else(|| {
        Diagnostic::invalid(
            Reason::NotATree,
            "its type is not a full tree of multiples of `One`",
        )
    })?;
    Ok(Run {
        forest: reader.forest,
        start,
        result,
        levels,
    })
}

/// The tree that a type is, with its height, whatever term has it.
#[cfg(feature = "builder")]
pub fn of_type(kernel: &mut Kernel, ty: Type) -> Option<(Forest, Tree, usize)> {
    let mut reader = Reader::new(kernel, Schedule::new(0, &[], Swaps::Applied));
    let height = std::iter::successors(Some(ty), |&ty| Some(reader.halves(ty)?[0])).count() - 1;
    reader
        .tree(Item::Type(ty), height)
        .map(|tree| (reader.forest, tree, height))
}

impl<'r> Reader<'r> {
    fn new(kernel: &'r mut Kernel, schedule: Schedule<'r>) -> Self {
        let [one, node, keep, left, right, seq, map, mix, zip] = kernel.constants(COMBINATORS);
        Self {
            kernel,
            one,
            node,
            keep,
            idle: [left, right],
            seq,
            map,
            mix,
            zip,
            forest: Default::default(),
            trees: Default::default(),
            schedule,
        }
    }

    /// The `f` and `g` of `combinator f g`.
    fn operands(&self, term: Term, combinator: Term) -> Option<[Term; 2]> {
        let TermNode::Apply(partial, second) = self.kernel.terms.node(term) else {
            return None;
        };
        let TermNode::Apply(head, first) = self.kernel.terms.node(partial) else {
            return None;
        };
        (head == combinator).then_some([first, second])
    }

    fn scaled(&self, term: Term) -> (Scalar, Term) {
        if let TermNode::Scale(scalar, body) = self.kernel.terms.node(term) {
            (scalar, body)
        } else {
            (Scalar::ONE, term)
        }
    }

    fn arrow(&self, ty: Type) -> Option<[Type; 2]> {
        if let TypeNode::Arrow(domain, codomain) = self.kernel.types.node(ty) {
            Some([domain, codomain])
        } else {
            None
        }
    }

    /// The `A` and `X` of `∀X. A → X`, for an `X` of this sort.
    fn onto_variable(&self, ty: Type, sort: Sort) -> Option<[Type; 2]> {
        let TypeNode::Forall(_, _, body) = self.kernel.types.node(ty) else {
            return None;
        };
        self.arrow(body)
            .filter(|&[_, codomain]| self.kernel.types.node(codomain) == TypeNode::Bound(sort, 0))
    }

    /// Whether a type is `∀Z. Z → Z`.
    fn is_one(&self, ty: Type) -> bool {
        self.onto_variable(ty, Sort::Unit)
            .is_some_and(|[domain, codomain]| domain == codomain)
    }

    /// The `A` and `B` of `∀%R. ([A] → [B] → %R) → %R`.
    fn halves(&self, ty: Type) -> Option<[Type; 2]> {
        let [selector, result] = self.onto_variable(ty, Sort::General)?;
        let [low, rest] = self.arrow(selector)?;
        let [high, _] = self.arrow(rest).filter(|&[_, end]| end == result)?;
        let frozen = |thunk| {
            self.arrow(thunk)
                .filter(|&[domain, _]| self.is_one(domain))
                .map(|[_, inner]| inner)
        };
        Some([frozen(low)?, frozen(high)?])
    }

    fn fork(&mut self, [low, high]: [Item<Type, Term>; 2], height: usize) -> Option<StateNode> {
        descend(|| {
            Some(StateNode::Fork([
                self.tree(low, height - 1)?,
                self.tree(high, height - 1)?,
            ]))
        })
    }

    fn tree(&mut self, item: Item<Type, Term>, height: usize) -> Option<Tree> {
        if let Some(&tree) = self.trees.get(&(item, height)) {
            return Some(tree);
        }
        let node = match (item, height) {
            (Item::Term(leaf), 0) => Some(self.scaled(leaf))
                .filter(|&(_, body)| body == self.one)
                .map(|(value, _)| StateNode::Leaf(value))?,
            (Item::Type(leaf), 0) => match self.kernel.types.entries(leaf)[..] {
                [(value, atom)] if self.is_one(atom) => StateNode::Leaf(value),
                _ => return None,
            },
            (Item::Term(term), _) => {
                let [low, high] = self.operands(term, self.node)?;
                self.fork(
                    [thawed(self.kernel, low)?, thawed(self.kernel, high)?].map(Item::Term),
                    height,
                )?
            }
            (Item::Type(ty), _) => self.fork(self.halves(ty)?.map(Item::Type), height)?,
        };
        Some(
            *self
                .trees
                .entry((item, height))
                .or_insert(self.forest.add(node)),
        )
    }

    /// Meets the operations of a term that takes a tree of this height, each under some controls above it.
    fn run(
        &mut self,
        term: Term,
        height: usize,
        controls: &mut Vec<usize>,
    ) -> Result<(), Diagnostic> {
        if term == self.keep {
            return Ok(());
        }
        if let Some(parts) = self.operands(term, self.seq) {
            return parts
                .into_iter()
                .try_for_each(|part| descend(|| self.run(part, height, controls)));
        }
        let level = height.checked_sub(1).ok_or_else(not_a_run)?;
        match self.operands(term, self.map) {
            Some([low, high]) if low == high => descend(|| self.run(high, level, controls)),
            Some([low, high]) if low == self.keep => {
                controls.push(level);
                descend(|| self.run(high, level, controls)).inspect(|()| _ = controls.pop())
            }
            _ => self.schedule.meet(
                self.operation(term, level, controls)
                    .ok_or_else(not_a_run)?,
            ),
        }
    }

    fn operation(&self, term: Term, target: usize, above: &[usize]) -> Option<Operation> {
        let [first, second] = self.operands(term, self.mix)?;
        let first = self.row(first, target, self.idle[0])?;
        let second = self.row(second, target, self.idle[1])?;
        // A row of the identity is the same under any controls.
        let below = match (first.weights, second.weights) {
            ([Scalar::ONE, Scalar::ZERO], _) => &second.controls,
            (_, [Scalar::ZERO, Scalar::ONE]) => &first.controls,
            _ => Some(&first.controls).filter(|&controls| *controls == second.controls)?,
        };
        let [alpha, beta] = first.weights;
        let [gamma, delta] = second.weights;
        Some(Operation {
            controls: above.iter().chain(below).rev().copied().collect(),
            target,
            matrix: [alpha, beta, gamma, delta],
        })
    }

    fn row(&self, mut term: Term, height: usize, idle: Term) -> Option<Row> {
        let mut controls = Vec::new();
        for level in (0..height).rev() {
            spend(1);
            let Some([low, high]) = self.operands(term, self.zip) else {
                return self.choice(term).map(|weights| Row { weights, controls });
            };
            if low != high {
                controls.push((low == idle).then_some(level)?);
            }
            term = high;
        }
        self.choice(term)
            .or_else(|| self.combination(term))
            .map(|weights| Row { weights, controls })
    }

    fn choice(&self, term: Term) -> Option<[Scalar; 2]> {
        self.idle.contains(&term).then(|| {
            self.idle.map(|chooser| {
                if chooser == term {
                    Scalar::ONE
                } else {
                    Scalar::ZERO
                }
            })
        })
    }

    /// The scalars of `λa b. α·{a} + β·{b}`. Its summands are the bodies of `left` and `right`.
    fn combination(&self, term: Term) -> Option<[Scalar; 2]> {
        let inside = |term| {
            if let TermNode::Lambda(_, body) = self.kernel.terms.node(term) {
                Some(body)
            } else {
                None
            }
        };
        let body = |term| inside(inside(term)?);
        let summands = <[Term; 2]>::from(self.kernel.terms.two_summands(body(term)?)?)
            .map(|summand| self.scaled(summand));
        let weight = |chooser| {
            summands
                .iter()
                .find(|&&(_, released)| Some(released) == body(chooser))
                .map(|&(weight, _)| weight)
        };
        Some([weight(self.idle[0])?, weight(self.idle[1])?])
    }
}
