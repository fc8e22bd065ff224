//! Terms, types and substitutions in one hash-consed table, as `theory/Checker/Nodes.v` reads it.

use crate::trusted::calculus::scalar::{Scalar, Scalars};
use crate::trusted::intern::Interner;
use crate::trusted::limits::spend;
use crate::trusted::names::Sort;
use dashu_int::UBig;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

/// The child that a node lacks.
pub const ABSENT: NodeId = NodeId(1);
/// The substitution that changes nothing.
pub const UNCHANGED: NodeId = NodeId(2);
/// The checker knows the nodes before this one.
const FIRST: u32 = 6;

/// Each kind of variable counts apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Kind { Term, Unit, General }

impl From<Sort> for Kind {
    fn from(sort: Sort) -> Self {
        if sort == Sort::Unit {
            Self::Unit
        } else {
            Self::General
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Label {
    Var(Kind, u32),
    Lam,
    App,
    Zero,
    Times(Scalar),
    Sum,
    Copies(UBig),
    Arrow,
    All(Kind),
    Scale(Scalar),
    Plus,
    /// Substitutions, each made from the one on its left. `Push` has the node on its right as variable 0.
    Shift(Kind),
    Push(Kind),
    Set(Kind, [u32; 2]),
    Identity,
}

impl Label {
    pub fn binder(&self) -> Option<Kind> {
        match *self {
            Self::Lam => Some(Kind::Term),
            Self::All(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Self::Var(Kind::Unit, _) | Self::Arrow | Self::All(_))
    }

    pub fn is_term(&self) -> bool {
        matches!(
            self,
            Self::Var(Kind::Term, _)
                | Self::Lam
                | Self::App
                | Self::Zero
                | Self::Times(_)
                | Self::Sum
                | Self::Copies(_)
        )
    }
}

/// The numbers of one line of a table.
pub type Line = Vec<UBig>;

pub fn line(fields: impl IntoIterator<Item = u32>) -> Line {
    fields
        .into_iter()
        .map(UBig::from)
        .inspect(|_| spend(1))
        .collect()
}

pub struct Table {
    pub scalars: Scalars,
    /// The scalars that lines mention, in order.
    pub coefficients: Vec<Scalar>,
    positions: Interner<Scalar>,
    nodes: Interner<(Label, NodeId, NodeId)>,
    /// For each node and each kind, a number above every free variable.
    bounds: Vec<[u32; 3]>,
}

impl Table {
    pub fn new(scalars: Scalars) -> Self {
        let (coefficients, positions, mut nodes): (_, _, Interner<_>) = Default::default();
        let shifts = [Kind::Term, Kind::Unit, Kind::General]
            .map(|kind| (Label::Shift(kind), UNCHANGED, ABSENT));
        let unused = [NodeId(0), UNCHANGED].map(|mark| (Label::Identity, mark, mark));
        unused
            .into_iter()
            .chain([(Label::Identity, ABSENT, ABSENT)])
            .chain(shifts)
            .for_each(|node| _ = nodes.intern(node));
        Self {
            scalars,
            coefficients,
            positions,
            nodes,
            bounds: vec![[0; 3]; FIRST as usize],
        }
    }

    pub fn get(&self, node: NodeId) -> (Label, NodeId, NodeId) {
        self.nodes[node.0].clone()
    }

    pub fn add(&mut self, label: Label, left: NodeId, right: NodeId) -> NodeId {
        let bound = [Kind::Term, Kind::Unit, Kind::General].map(|kind| match label {
            Label::Var(own, index) if own == kind => index + 1,
            _ => self
                .bound(left, kind)
                .saturating_sub((label.binder() == Some(kind)).into())
                .max(self.bound(right, kind)),
        });
        let index = self.nodes.intern((label, left, right));
        self.bounds
            .extend((index as usize == self.bounds.len()).then_some(bound));
        NodeId(index)
    }

    pub fn over(&mut self, label: Label, only: NodeId) -> NodeId {
        self.add(label, only, ABSENT)
    }

    pub fn leaf(&mut self, label: Label) -> NodeId {
        self.over(label, ABSENT)
    }

    pub fn bound(&self, node: NodeId, kind: Kind) -> u32 {
        self.bounds[node.0 as usize][kind as usize]
    }

    pub fn is_closed(&self, node: NodeId) -> bool {
        self.bounds[node.0 as usize] == [0; 3]
    }

    /// The position of a scalar in the checker's table.
    pub fn coefficient(&mut self, scalar: Scalar) -> u32 {
        let index = self.positions.intern(scalar);
        self.coefficients
            .extend((index as usize == self.coefficients.len()).then_some(scalar));
        index + 1
    }

    /// As `read_node` in `theory/Checker/Decoding.v` reads them.
    pub fn lines(&mut self) -> Vec<Line> {
        let nodes = FIRST..self.bounds.len() as u32;
        let of_node = |index| {
            let (label, left, right) = self.get(NodeId(index));
            let (code, arguments) = match label {
                Label::Var(kind, index) => (0, line([kind as u32, index])),
                Label::Lam => (1, Line::new()),
                Label::App => (2, Line::new()),
                Label::Zero => (3, Line::new()),
                Label::Times(scalar) => (4, line([self.coefficient(scalar)])),
                Label::Sum => (5, Line::new()),
                Label::Copies(count) => (6, vec![count]),
                Label::Arrow => (7, Line::new()),
                Label::All(kind) => (8, line([kind as u32])),
                Label::Scale(scalar) => (9, line([self.coefficient(scalar)])),
                Label::Plus => (10, Line::new()),
                Label::Shift(kind) => (11, line([kind as u32])),
                Label::Push(kind) => (12, line([kind as u32])),
                Label::Set(kind, [from, to]) => (13, line([kind as u32, from, to])),
                Label::Identity => (14, Line::new()),
            };
            [line([code, left.0, right.0]), arguments].concat()
        };
        nodes.map(of_node).collect()
    }
}
