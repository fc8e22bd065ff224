//! Finding the rule and the position that take one given term to another.

use super::steps::{Frame, Redex, as_scaled, contract, rest_of};
use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::trusted::calculus::certificate::RewriteRule;
use crate::trusted::limits::descend;

/// Every step from `from` to `to`, innermost first.
/// The reduct shows how a sum was cut, so no cut is guessed.
pub fn steps_between(space: &mut Workspace, from: Term, to: Term) -> Vec<Redex> {
    let mut found = Vec::new();
    let inside = match (space.terms.form(from), space.terms.form(to)) {
        (Form::Lambda(_, a), Form::Lambda(_, b)) => vec![(Frame::Lambda, a, b)],
        (Form::Scale(alpha, a), Form::Scale(beta, b)) if alpha == beta => {
            vec![(Frame::Scale, a, b)]
        }
        (Form::Apply(f, a), Form::Apply(..)) if from == to => {
            vec![(Frame::Function, f, f), (Frame::Argument, a, a)]
        }
        (Form::Apply(f, a), Form::Apply(g, b)) if a == b => vec![(Frame::Function, f, g)],
        (Form::Apply(f, a), Form::Apply(g, b)) if f == g => vec![(Frame::Argument, a, b)],
        (Form::Sum(_), _) => changed_summands(space, from, to),
        _ => Vec::new(),
    };
    for (frame, from, to) in inside {
        found.extend(
            descend(|| steps_between(space, from, to))
                .into_iter()
                .map(|redex| redex.within(frame)),
        );
    }
    found.extend(root_steps(space, from, to));
    found
}

/// The summands that went, against those that came.
fn changed_summands(space: &mut Workspace, from: Term, to: Term) -> Vec<(Frame, Term, Term)> {
    let gone = space.terms.without(from, to);
    let came = space.terms.without(to, from);
    // A step may give back a summand that it took, as `t + 0 → t` and `Y → b + Y` do.
    let mut kept: Vec<Option<Term>> = vec![None];
    if came.is_empty() || gone.is_empty() {
        let common = if gone.is_empty() { from } else { to };
        kept = space
            .terms
            .summands(common)
            .iter()
            .copied()
            .map(Some)
            .collect();
        kept.dedup();
    }
    let mut pairs = Vec::new();
    for kept in kept {
        let [before, after] =
            [&gone, &came].map(|side| space.terms.sum(&[&side[..], kept.as_slice()].concat()));
        pairs.extend((before != from).then_some((Frame::Sum(before), before, after)));
    }
    pairs
}

fn root_steps(space: &mut Workspace, from: Term, to: Term) -> Vec<Redex> {
    use RewriteRule::*;
    let mut tries: Vec<_> = [E1, E2, E3, E4, B, A3, A4, A5, A6]
        .map(|rule| (rule, None))
        .into();
    tries.push((F4, Some(to)));
    if let [left, right] = space.terms.summands(from)[..] {
        tries.extend([(F1, Some(left)), (F1, Some(right))]);
    }
    if let Some((_, body)) = as_scaled(space, to) {
        tries.extend([(F2, rest_of(space, from, body)), (F3, Some(body))]);
    }
    match space.terms.form(space.terms.summands(to)[0]) {
        Form::Scale(_, part) => tries.push((E5, Some(part))),
        Form::Apply(function, argument) => {
            tries.extend([(A1, Some(function)), (A2, Some(argument))])
        }
        _ => {}
    }
    let redexes = tries.into_iter().map(Redex::from);
    redexes
        .filter(|redex| contract(space, from, redex.instance) == Some(to))
        .collect()
}
