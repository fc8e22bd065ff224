//! Finding the rule and the position that take one given term to another.

use super::steps::{Frame, Redex};
use crate::proof::{Form, Term, Workspace};
use crate::trusted::certificate::RewriteRule;
use crate::trusted::limits::descend;

impl Workspace {
    /// Every step from `from` to `to`, innermost first.
    /// The reduct shows how a sum was cut, so no cut is guessed.
    pub fn steps_between(&mut self, from: Term, to: Term) -> Vec<Redex> {
        let mut found = Vec::new();
        let inside = match (self.terms.form(from), self.terms.form(to)) {
            (Form::Lambda(_, a), Form::Lambda(_, b)) => vec![(Frame::Lambda, a, b)],
            (Form::Scale(alpha, a), Form::Scale(beta, b)) if alpha == beta => vec![(Frame::Scale, a, b)],
            (Form::Apply(f, a), Form::Apply(g, b)) if a == b => vec![(Frame::Function, f, g)],
            (Form::Apply(f, a), Form::Apply(g, b)) if f == g => vec![(Frame::Argument, a, b)],
            (Form::Sum(_), _) => self.changed_summands(from, to),
            _ => Vec::new(),
        };
        for (frame, from, to) in inside {
            found.extend(
                descend(|| self.steps_between(from, to)).into_iter().map(|redex| redex.within(frame)),
            );
        }
        found.extend(self.root_steps(from, to));
        found
    }

    /// The summands that went, against those that came.
    fn changed_summands(&mut self, from: Term, to: Term) -> Vec<(Frame, Term, Term)> {
        let (gone, came) = (self.terms.without(from, to), self.terms.without(to, from));
        // `t + 0 → t` and `α·t + 0·t → α·t` give back a summand that they took.
        let kept: Vec<Vec<Term>> = if came.is_empty() {
            self.terms.summands(to).iter().map(|&kept| vec![kept]).collect()
        } else {
            vec![Vec::new()]
        };
        let mut pairs = Vec::new();
        for kept in kept.into_iter().filter(|_| !gone.is_empty()) {
            let [before, after] = [&gone, &came].map(|side| self.terms.sum(&[&side[..], &kept].concat()));
            pairs.extend((before != from).then_some((Frame::Sum(before), before, after)));
        }
        pairs
    }

    fn root_steps(&mut self, from: Term, to: Term) -> Vec<Redex> {
        use RewriteRule::*;
        let mut tries: Vec<_> = [E1, E2, E3, E4, B, A3, A4, A5, A6].map(|rule| (rule, None)).into();
        tries.push((F4, Some(to)));
        if let [left, right] = self.terms.summands(from)[..] {
            tries.extend([(F1, Some(left)), (F1, Some(right))]);
        }
        if let Some((_, body)) = self.as_scaled(to) {
            tries.extend([(F2, self.rest_of(from, body)), (F3, Some(body))]);
        }
        match self.terms.form(self.terms.summands(to)[0]) {
            Form::Scale(_, part) => tries.push((E5, Some(part))),
            Form::Apply(function, argument) => tries.extend([(A1, Some(function)), (A2, Some(argument))]),
            _ => {}
        }
        let redexes = tries.into_iter().map(|(rule, part)| Redex::at_root(rule, part));
        redexes.filter(|redex| self.contract(from, redex.instance) == Some(to)).collect()
    }
}
