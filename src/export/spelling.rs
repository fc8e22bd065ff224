//! How a checked derivation spells its terms and types: the names of binders, and the order of summands.

use crate::calculus::check::Accepted;
use crate::notation::{Construct, ItemOf, SpeltTyping};
use crate::trusted::calculus::certificate::Rule;
use crate::trusted::calculus::kernel::{Judgement, Kernel};
use crate::trusted::calculus::syntax::normalised;

/// For each step that is a typing, its term and type as its derivation spells them.
pub fn spellings(
    Accepted {
        certificate,
        kernel,
        proved,
    }: &mut Accepted,
) -> Vec<Option<SpeltTyping<ItemOf<Kernel>>>> {
    let mut spellings: Vec<Option<SpeltTyping<_>>> = Vec::with_capacity(certificate.steps.len());
    for (step, conclusion) in certificate.steps.iter().zip(&proved.steps.conclusions) {
        let Judgement::Typing(typing) = conclusion else {
            spellings.push(None);
            continue;
        };
        let mut name = |text: &str| kernel.names.intern(&normalised(text));
        let construct = match &step.by {
            Rule::ArrowI { var, .. } => Construct::Abstraction(name(var)),
            Rule::ArrowE { .. } => Construct::Application,
            Rule::ScaleI { .. } => Construct::Scaling,
            Rule::SumI { .. } => Construct::Sum,
            Rule::ForallI { vars, .. } => {
                Construct::Generalisation(vars.iter().map(|var| name(var)).collect())
            }
            Rule::ForallE { .. } => Construct::Instantiation,
            Rule::Equiv { .. } => Construct::Equivalence,
            _ => Construct::Leaf,
        };
        let cited = step
            .by
            .outline()
            .1
            .into_iter()
            .filter_map(|id| spellings[proved.steps.position(id)?].as_ref());
        let spelt = construct.spell(kernel, (typing.term, typing.ty), &cited.collect::<Vec<_>>());
        spellings.push(Some(spelt));
    }
    spellings
}
