//! The steps to show, with their judgements as short formulas.

use super::chain::{self, Chain, Extent, Link};
use super::label::Label;
use super::naming::{Entry, Namer, statement};
use crate::calculus::check::Accepted;
use crate::notation::Formula;
use crate::trusted::calculus::certificate::Rule;
use crate::trusted::calculus::kernel::Judgement;
use crate::trusted::calculus::syntax::normalised;
use hashbrown::HashSet;
use std::collections::VecDeque;

/// How the claims that are audits are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audits {
    Trees,
    Chains,
    Both,
}

pub struct Selection {
    pub audits: Audits,
    /// Indices of claims.
    pub claims: Vec<usize>,
    /// How many rules to show above each claim.
    pub depth: Option<usize>,
    pub hide_equiv: bool,
    /// About how many characters a judgement may take.
    pub width: usize,
}

#[derive(Default)]
pub struct Document {
    /// Each after its premises.
    pub nodes: Vec<Inference>,
    pub claims: Vec<ShownClaim>,
    pub legend: Vec<Entry>,
    /// The ring and symbols in words, unless they are plain `C`.
    pub setting: Option<String>,
    /// The same, as statements of a source.
    pub declarations: Vec<Formula>,
    /// The stated rules that trees of other systems use, and the grammar that those need.
    pub rules: Vec<ShownRule>,
    pub grammar: Vec<Formula>,
}

pub struct Inference {
    pub id: String,
    /// The rule's name in the certificate.
    pub rule: &'static str,
    pub label: Label,
    /// Whether it is about reduction, which no written tree is.
    pub is_dynamic: bool,
    pub side: Option<Formula>,
    pub judgement: Formula,
    /// `None` where the depth limit hides them.
    pub premises: Option<Vec<usize>>,
}

pub struct ShownClaim {
    pub name: String,
    pub judgement: Formula,
    /// `None` if the chain stands in for the trees.
    pub node: Option<usize>,
    pub chain: Option<Chain>,
}

impl ShownClaim {
    /// A lone term has no name of its own to show.
    pub fn title(&self) -> Option<&str> {
        Some(&*self.name).filter(|name| *name != "it")
    }
}

impl Document {
    pub fn new(accepted: &mut Accepted, selection: &Selection) -> Self {
        // `stands_for[i]` is the step shown in place of step `i`.
        let mut stands_for = Vec::with_capacity(accepted.certificate.steps.len());
        for (index, step) in accepted.certificate.steps.iter().enumerate() {
            let is_hidden = selection.hide_equiv && matches!(step.by, Rule::Equiv { .. });
            stands_for.push(if is_hidden {
                stands_for[accepted.premises(index)[0]]
            } else {
                index
            });
        }
        let root = |&claim: &usize| {
            stands_for[accepted.position(&accepted.certificate.claims[claim].step)]
        };
        let roots: Vec<usize> = selection.claims.iter().map(root).collect();
        let chain = |&root: &usize| match selection.audits {
            Audits::Trees => None,
            Audits::Chains => chain::of(accepted, root, Extent::Whole),
            Audits::Both => chain::of(accepted, root, Extent::AroundRedex),
        };
        let chains: Vec<_> = roots.iter().map(chain).collect();
        let drawn_root = |root: usize, chain: &Option<Chain>| match chain {
            Some(chain) if selection.audits != Audits::Both => {
                chain.split_typing.map(|it| stands_for[it])
            }
            _ => Some(root),
        };
        let drawn = roots
            .iter()
            .zip(&chains)
            .filter_map(|(&root, chain)| Some((drawn_root(root, chain)?, 0)));
        let cited: Vec<Vec<usize>> = (0..stands_for.len())
            .map(|index| {
                accepted
                    .premises(index)
                    .into_iter()
                    .map(|premise| stands_for[premise])
                    .collect()
            })
            .collect();
        let spellings = super::spelling::spellings(accepted);
        let Accepted {
            certificate,
            kernel,
            proved,
        } = accepted;

        let mut depths = vec![None; stands_for.len()];
        let mut queue = VecDeque::from_iter(drawn);
        let is_open = |depth| selection.depth.is_none_or(|limit| depth < limit);
        let mut around_equiv = HashSet::new();
        while let Some((index, depth)) = queue.pop_front() {
            if depths[index].is_none() && is_open(*depths[index].insert(depth)) {
                queue.extend(cited[index].iter().map(|&premise| (premise, depth + 1)));
                if let Rule::Equiv { .. } = certificate.steps[index].by {
                    around_equiv.extend([index, cited[index][0]]);
                }
            }
        }

        let mut namer = Namer::new(kernel, certificate, selection.width);
        let mut nodes = Vec::new();
        let mut numbers = vec![0; stands_for.len()];
        for (index, depth) in depths
            .into_iter()
            .enumerate()
            .filter_map(|(index, depth)| Some((index, depth?)))
        {
            let step = &certificate.steps[index];
            let cited = &cited[index];
            let side = namer.side(
                &step.by,
                cited.first().map(|&first| proved.steps.conclusions[first]),
            );
            let written = namer.written_types(step, around_equiv.contains(&index));
            let judgement = namer.judgement(
                proved.steps.conclusions[index],
                spellings[index].as_ref(),
                written,
            );
            let premises = (is_open(depth) || cited.is_empty())
                .then(|| cited.iter().map(|&premise| numbers[premise]).collect());
            numbers[index] = nodes.len();
            nodes.push(Inference {
                id: step.id.to_string(),
                rule: step.by.outline().0,
                label: Label::of(&step.by),
                is_dynamic: matches!(
                    proved.steps.conclusions[index],
                    Judgement::Reduction(_) | Judgement::Audit(_)
                ),
                side,
                judgement,
                premises,
            });
        }
        let claim = |((&claim, root), mut chain): ((&usize, usize), Option<Chain>)| {
            for Link {
                witness_steps,
                witness,
                ty,
                ..
            } in chain.iter_mut().flat_map(|chain| &mut chain.links)
            {
                if let Some(&Judgement::Ordering(order)) = witness_steps
                    .first()
                    .map(|&it| &proved.steps.conclusions[it])
                {
                    *ty = Some(namer.ty(order.upper));
                }
                witness.extend(witness_steps.iter().map(|&step| {
                    namer.judgement(
                        proved.steps.conclusions[step],
                        spellings[step].as_ref(),
                        Vec::new(),
                    )
                }));
            }
            if let (Some(chain), Judgement::Audit(audit)) = (&mut chain, proved.claims[claim]) {
                chain.ty = Some(namer.ty(audit.before));
                chain.assumptions = namer.assumptions(audit.context);
                namer.adopt(std::mem::take(&mut chain.legend));
            }
            let written = Some(statement(namer.kernel, &certificate.claims[claim].shows))
                .filter(|written| written.width() <= selection.width);
            let ends = chain
                .as_ref()
                .and_then(|chain| namer.between(proved.claims[claim], [&chain.start, &chain.end]));
            let judgement = ends.or(written).unwrap_or_else(|| {
                namer.judgement(proved.claims[claim], spellings[root].as_ref(), Vec::new())
            });
            ShownClaim {
                name: normalised(&certificate.claims[claim].name).into_owned(),
                judgement,
                node: drawn_root(root, &chain).map(|root| numbers[root]),
                chain,
            }
        };
        let claims: Vec<_> = selection
            .claims
            .iter()
            .zip(roots)
            .zip(chains)
            .map(claim)
            .collect();
        let shown = nodes
            .iter()
            .flat_map(|node| node.side.iter().chain([&node.judgement]));
        let chains = claims.iter().flat_map(|claim| &claim.chain);
        let in_chains = chains.flat_map(|chain| {
            chain
                .links
                .iter()
                .flat_map(Link::formulas)
                .chain([&chain.end])
                .chain(&chain.ty)
                .chain(&chain.assumptions)
        });
        let setting = crate::notation::scalars::setting(&namer.kernel.types.scalars);
        let shown = shown
            .chain(in_chains)
            .chain(claims.iter().map(|claim| &claim.judgement));
        let declarations = super::statements::setting(&namer.kernel.types.scalars);
        Self {
            legend: namer.legend(certificate, shown),
            nodes,
            claims,
            setting,
            declarations,
            ..Self::default()
        }
    }
}

/// A rule of a tree that no standard system gives.
pub struct ShownRule {
    /// Its name, and then its conditions.
    pub label: Formula,
    /// Each after the hypotheses that it discharges.
    pub premises: Vec<(Vec<Formula>, Formula)>,
    pub conclusion: Formula,
}
