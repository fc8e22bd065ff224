//! The order of steps: `E1` and group F as soon as they apply, the other rules innermost first, and
//! under a `λ` only when nothing else is left.
//!
//! Arguments are thus factorised before they are distributed over, which keeps `H (H (… x))` small.

use super::steps::{Frame, Redex};
use crate::proof::evaluate::Depth;
use crate::proof::{Form, Term, Workspace};
use crate::trusted::limits::descend;
use crate::trusted::scalar::Scalar;
use hashbrown::HashSet;

#[derive(Default)]
pub struct Strategy {
    normal: HashSet<(Term, Depth)>,
}

impl Strategy {
    pub fn next(&mut self, space: &mut Workspace, term: Term, depth: Depth) -> Option<Redex> {
        let weak = self.search(space, term, Depth::Weak);
        weak.or_else(|| (depth == Depth::Strong).then(|| self.search(space, term, depth))?)
    }

    fn search(&mut self, space: &mut Workspace, term: Term, depth: Depth) -> Option<Redex> {
        if self.normal.contains(&(term, depth)) {
            return None;
        }
        // At these roots, a step makes the term smaller whatever is inside it.
        let root_first = matches!(space.terms.form(term), Form::Scale(Scalar::ZERO, _) | Form::Sum(_));
        let at_root = |space: &mut Workspace| space.root_redexes(term).into_iter().next();
        if root_first && let Some(redex) = at_root(space) {
            return Some(redex);
        }
        let inner = space.holes(term).into_iter().find_map(|(frame, hole)| {
            let found = descend(|| match (frame, depth) {
                (Frame::Lambda, Depth::Weak) => None,
                (Frame::Lambda, Depth::Strong) => self.next(space, hole, depth),
                _ => self.search(space, hole, depth),
            });
            found.map(|redex| redex.within(frame))
        });
        let found = if root_first { inner } else { inner.or_else(|| at_root(space)) };
        if found.is_none() {
            self.normal.insert((term, depth));
        }
        found
    }
}
