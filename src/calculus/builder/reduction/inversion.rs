//! The generation lemmas: rewriting a derivation so that its last rule follows its term.

use super::substitute::Substitution;
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Proof, Rule, Term, Workspace};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::Name;

/// Quantifiers over an `ArrowI` or an `OrderArrow`.
pub struct Abstraction {
    pub quantifiers: Vec<Name>,
    pub core: Proof,
}

/// The `ForallI` or `ForallE` that ends `proof`, on another premise.
pub fn requantify(space: &mut Workspace, proof: Proof, premise: Proof) -> Proof {
    space.prove(match space.rule(proof) {
        Rule::ForallI(_, names) => Rule::ForallI(premise, names),
        Rule::ForallE(_, types) => Rule::ForallE(premise, types),
        _ => unreachable!("expected a rule for quantifiers"),
    })
}

/// The last rule, once `∀I` and `∀E` are pushed up through `+I`, `αI` and `0I`. They can be,
/// since a summand's entries are among the sum's.
pub fn expose(space: &mut Workspace, proof: Proof) -> Rule {
    let (Rule::ForallI(of, _) | Rule::ForallE(of, _)) = space.rule(proof) else {
        return space.rule(proof);
    };
    match descend(|| expose(space, of)) {
        Rule::SumI(left, right) => Rule::SumI(
            requantify(space, proof, left),
            requantify(space, proof, right),
        ),
        Rule::ScaleI(inner, alpha) => Rule::ScaleI(requantify(space, proof, inner), alpha),
        Rule::ZeroI(inhabitant) => Rule::ZeroI(requantify(space, proof, inhabitant)),
        _ => space.rule(proof),
    }
}

/// From `α·t`, the scalar and the derivation of `t`. From `0`, zero and the inhabitant.
pub fn unscale(space: &mut Workspace, proof: Proof) -> (Scalar, Proof) {
    match expose(space, proof) {
        Rule::ScaleI(inner, alpha) => (alpha, inner),
        Rule::ZeroI(inhabitant) => (Scalar::ZERO, inhabitant),
        _ => unreachable!("expected a scaled term or a zero"),
    }
}

/// From a sum, derivations of some of its summands and of the others.
pub fn cut(space: &mut Workspace, proof: Proof, part: Term) -> [Proof; 2] {
    let mut wanted = space.terms.summands(part).to_vec();
    sift(space, proof, &mut wanted)
        .map(|side| side.expect("the part is some but not all of the sum"))
}

/// Takes the wanted summands that it finds off the list. Only the paths to them are rebuilt.
fn sift(space: &mut Workspace, proof: Proof, wanted: &mut Vec<Term>) -> [Option<Proof>; 2] {
    let own = space.terms.summands(space.term_of(proof));
    crate::trusted::limits::spend(wanted.len());
    if !wanted
        .iter()
        .any(|summand| own.binary_search(summand).is_ok())
    {
        return [None, Some(proof)];
    }
    let Rule::SumI(left, right) = expose(space, proof) else {
        wanted.remove(
            wanted
                .iter()
                .position(|&summand| summand == own[0])
                .expect("it was just found"),
        );
        return [Some(proof), None];
    };
    let (left, right) = descend(|| (sift(space, left, wanted), sift(space, right, wanted)));
    [0, 1].map(|side| match (left[side], right[side]) {
        (Some(left), Some(right)) => Some(space.prove(Rule::SumI(left, right))),
        (left, right) => left.or(right),
    })
}

/// The terms that a derivation combines, each with its coefficient. A zero counts as no term,
/// or as 0 times its inhabitant.
pub fn combined(space: &mut Workspace, proof: Proof, inhabitants: bool) -> Vec<(Scalar, Proof)> {
    let mut found = Vec::new();
    let mut pending = vec![(Scalar::ONE, proof)];
    while let Some((weight, proof)) = pending.pop() {
        crate::trusted::limits::spend(4);
        match expose(space, proof) {
            Rule::SumI(left, right) => pending.extend([(weight, right), (weight, left)]),
            Rule::ScaleI(inner, alpha) => {
                pending.push((space.types.scalars_mut().mul(weight, alpha), inner))
            }
            Rule::ZeroI(inhabitant) => {
                pending.extend(inhabitants.then_some((Scalar::ZERO, inhabitant)))
            }
            _ => found.push((weight, proof)),
        }
    }
    found
}

/// Takes apart the typing of an abstraction, or an ordering by congruence of unit types.
/// Each `∀E` is cancelled against its `∀I`.
pub fn abstraction(space: &mut Workspace, proof: Proof) -> Abstraction {
    descend(|| match space.rule(proof) {
        Rule::ForallI(of, names) | Rule::OrderForall(of, names) => {
            let mut inner = abstraction(space, of);
            inner.quantifiers.splice(..0, names.iter().copied());
            inner
        }
        Rule::ForallE(of, values) => {
            let instance = specialise(space, of, &values);
            abstraction(space, instance)
        }
        _ => Abstraction {
            quantifiers: Vec::new(),
            core: proof,
        },
    })
}

/// `∀E` by substitution into the derivation.
pub fn specialise(space: &mut Workspace, proof: Proof, values: &[Type]) -> Proof {
    let Abstraction { quantifiers, core } = abstraction(space, proof);
    let mut substitution = Substitution::default();
    quantifiers
        .iter()
        .zip(values)
        .for_each(|(&name, &value)| substitution.set_type(space, name, value));
    let rest = quantified(space, core, &quantifiers[values.len()..]);
    substitution.apply(space, rest)
}

/// `ForallI` or `OrderForall`, in several steps if a name comes twice.
pub fn quantified(space: &mut Workspace, proof: Proof, names: &[Name]) -> Proof {
    let distinct = names.iter().collect::<hashbrown::HashSet<_>>().len() == names.len();
    let rule = if matches!(
        space.conclusion(proof),
        crate::calculus::builder::proof::Conclusion::Typing(..)
    ) {
        Rule::ForallI
    } else {
        Rule::OrderForall
    };
    names
        .rchunks(if distinct { usize::MAX } else { 1 })
        .fold(proof, |proof, names| space.prove(rule(proof, names.into())))
}
