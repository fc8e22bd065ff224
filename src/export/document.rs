//! The steps to show, with their judgements as short formulas.

use super::label::Label;
use super::naming::{Entry, Namer};
use crate::check::{Accepted, view};
use crate::notation::Formula;
use crate::trusted::certificate::Rule;
use crate::trusted::kernel::Kernel;
use crate::trusted::syntax::normalised;
use hashbrown::HashSet;
use std::collections::VecDeque;

pub struct Selection {
    /// Indices of claims.
    pub claims: Vec<usize>,
    /// How many rules to show above each claim.
    pub depth: Option<usize>,
    pub hide_equiv: bool,
    /// About how many characters a judgement may take.
    pub width: usize,
}

pub struct Document {
    /// Each after its premises.
    pub nodes: Vec<Node>,
    pub claims: Vec<ShownClaim>,
    pub legend: Vec<Entry>,
    /// The ring and symbols in words, unless they are plain `C`.
    pub setting: Option<String>,
}

pub struct Node {
    pub id: String,
    /// The rule's name in the certificate.
    pub rule: &'static str,
    pub label: Label,
    pub side: Option<Formula>,
    pub judgement: Formula,
    /// `None` where the depth limit hides them.
    pub premises: Option<Vec<usize>>,
}

pub struct ShownClaim {
    pub name: String,
    pub judgement: Formula,
    pub node: usize,
}

impl Document {
    pub fn new(accepted: &mut Accepted, selection: &Selection) -> Self {
        let spellings = view::spellings(accepted);
        let Accepted { certificate, kernel, proved } = accepted;
        // `stands_for[i]` is the step shown in place of step `i`.
        let position = |id: &str| proved.steps.position(id).expect("the kernel found this step");
        let mut stands_for = Vec::with_capacity(certificate.steps.len());
        for (index, step) in certificate.steps.iter().enumerate() {
            stands_for.push(match &step.by {
                Rule::Equiv { of } if selection.hide_equiv => stands_for[position(of)],
                _ => index,
            });
        }
        let premises = |index: usize| {
            certificate.steps[index]
                .by
                .outline()
                .1
                .into_iter()
                .map(|id| stands_for[position(id)])
                .collect::<Vec<usize>>()
        };
        let roots: Vec<usize> = selection
            .claims
            .iter()
            .map(|&claim| stands_for[position(&certificate.claims[claim].step)])
            .collect();

        let (mut depths, mut queue) =
            (vec![None; stands_for.len()], VecDeque::from_iter(roots.iter().map(|&root| (root, 0))));
        let (is_open, mut around_equiv) =
            (|depth| selection.depth.is_none_or(|limit| depth < limit), HashSet::new());
        while let Some((index, depth)) = queue.pop_front() {
            if depths[index].is_none() && is_open(*depths[index].insert(depth)) {
                queue.extend(premises(index).into_iter().map(|premise| (premise, depth + 1)));
                if let Rule::Equiv { of } = &certificate.steps[index].by {
                    around_equiv.extend([index, position(of)]);
                }
            }
        }

        let mut namer = Namer::new(kernel, certificate, selection.width);
        let (mut nodes, mut numbers) = (Vec::new(), vec![0; stands_for.len()]);
        for (index, depth) in
            depths.into_iter().enumerate().filter_map(|(index, depth)| Some((index, depth?)))
        {
            let (step, cited) = (&certificate.steps[index], premises(index));
            let side = namer.side(&step.by, cited.first().map(|&first| proved.steps.conclusions[first]));
            let written = namer.written_types(step, around_equiv.contains(&index));
            let judgement =
                namer.judgement(proved.steps.conclusions[index], spellings[index].as_ref(), written);
            let premises = (is_open(depth) || cited.is_empty())
                .then(|| cited.iter().map(|&premise| numbers[premise]).collect());
            numbers[index] = nodes.len();
            nodes.push(Node {
                id: step.id.to_string(),
                rule: step.by.outline().0,
                label: Label::of(&step.by),
                side,
                judgement,
                premises,
            });
        }
        let claim = |(&claim, root): (&usize, usize)| {
            let written = Some(namer.statement(&certificate.claims[claim].shows))
                .filter(|written| written.width() <= selection.width);
            let judgement = written.unwrap_or_else(|| {
                namer.judgement(proved.claims[claim], spellings[root].as_ref(), Vec::new())
            });
            ShownClaim {
                name: normalised(&certificate.claims[claim].name).into_owned(),
                judgement,
                node: numbers[root],
            }
        };
        let claims: Vec<_> = selection.claims.iter().zip(roots).map(claim).collect();
        let shown = nodes.iter().flat_map(|node| node.side.iter().chain([&node.judgement]));
        let (setting, shown) =
            (setting(namer.kernel), shown.chain(claims.iter().map(|claim| &claim.judgement)));
        Self { legend: namer.legend(certificate, shown), nodes, claims, setting }
    }
}

fn setting(kernel: &Kernel) -> Option<String> {
    match (kernel.types.scalars.ring().to_string(), kernel.types.scalars.symbols().join(", ")) {
        (ring, symbols) if symbols.is_empty() => {
            (ring != "C").then(|| format!("Scalars are in the ring {ring}."))
        }
        (ring, symbols) => Some(format!("Scalars are in the ring {ring}, with the symbols {symbols}.")),
    }
}
