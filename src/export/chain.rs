//! An audit as a reader follows it: a chain of steps, with a witness only where the type is refined.

use crate::builder::proof::Workspace;
use crate::builder::proof::import::Import;
use crate::builder::reduction::locate::steps_between;
use crate::builder::reduction::spelling::{ShownStep, of_derivation, show_step};
use crate::check::Accepted;
use crate::notation::Formula;
use crate::trusted::certificate::{RewriteRule, Rule};
use crate::trusted::kernel::Judgement;
use crate::trusted::limits::{self, spend};
use hashbrown::HashSet;

/// How many nodes of a term a line shows.
const NODES: usize = 80;

pub struct Chain {
    pub start: Formula,
    pub links: Vec<Link>,
    pub end: Formula,
}

pub struct Link {
    pub rule: RewriteRule,
    /// The term before the step, with its redex marked.
    pub marked: Formula,
    pub contractum: Option<Formula>,
    /// If the type is refined, the positions of the ordering and of the typings that it rests on.
    pub witness_steps: Vec<usize>,
    /// The judgements of those steps, once the document has named them.
    pub witness: Vec<Formula>,
}

impl Link {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        [&self.marked]
            .into_iter()
            .chain(&self.contractum)
            .chain(&self.witness)
    }
}

/// A line of a chain on paper.
pub enum Line<'c> {
    /// A term, after the rule that leads to it.
    Term(Option<RewriteRule>, &'c Formula),
    /// Words about the term above, each run followed by a formula.
    Remark(Vec<(&'static str, &'c Formula)>),
}

impl Chain {
    pub fn lines(&self) -> Vec<Line<'_>> {
        let mut lines = vec![Line::Term(None, &self.links[0].marked)];
        for (index, link) in self.links.iter().enumerate() {
            lines.extend(
                link.contractum
                    .as_ref()
                    .map(|contractum| Line::Remark(vec![("the redex becomes", contractum)])),
            );
            lines.push(Line::Term(
                Some(link.rule),
                self.links
                    .get(index + 1)
                    .map_or(&self.end, |next| &next.marked),
            ));
            let words = ["refining the type:", "since"]
                .into_iter()
                .chain(std::iter::repeat("and"));
            lines.extend(
                (!link.witness.is_empty())
                    .then(|| Line::Remark(words.zip(&link.witness).collect())),
            );
        }
        lines
    }
}

/// The chain of the audit at this position. There is none if it is too large to be laid out.
pub fn of(accepted: &mut Accepted, audit: usize) -> Option<Chain> {
    let Judgement::Audit(_) = accepted.proved.steps.conclusions[audit] else {
        return None;
    };
    limits::current().run(|| lay_out(accepted, audit)).ok()?
}

fn lay_out(accepted: &mut Accepted, audit: usize) -> Option<Chain> {
    let mut steps = Vec::new();
    let mut pending = vec![audit];
    while let Some(step) = pending.pop() {
        spend(64);
        let premises = accepted.premises(step);
        match (
            &accepted.certificate.steps[step].by,
            accepted.proved.steps.conclusions[premises[1]],
        ) {
            (Rule::Then { .. }, _) => pending.extend(premises.into_iter().rev()),
            (_, Judgement::Reduction(reduction)) => steps.push((
                reduction,
                premises[0],
                premises
                    .get(4)
                    .map_or(Vec::new(), |&order| witness_steps(accepted, order)),
            )),
            _ => return None,
        }
    }
    let space = &mut Workspace::new(
        accepted.kernel.names.clone(),
        accepted.kernel.types.scalars.clone(),
    );
    let mut import = Import::new(accepted, space);
    let start = import.typing(space, steps[0].1);
    let mut layout = of_derivation(space, start);
    let mut printer = space.redex_printer(usize::MAX, layout.term());
    let mut links = Vec::new();
    let start = printer.brief(space, layout.0.clone(), NODES);
    for (reduction, _, witness_steps) in steps {
        let rule = reduction.rule?;
        let reduct = import.term(space, reduction.to);
        let redex = steps_between(space, layout.term(), reduct)
            .into_iter()
            .find(|redex| redex.instance.rule == rule)?;
        let ShownStep {
            marked,
            contractum,
            reduct,
        } = show_step(space, &mut printer, &layout, &redex, NODES);
        links.push(Link {
            rule,
            marked,
            contractum,
            witness_steps,
            witness: Vec::new(),
        });
        layout = reduct;
    }
    Some(Chain {
        start,
        links,
        end: printer.brief(space, layout.0, NODES),
    })
}

/// An ordering, and the typings of the first two terms whose two types it uses.
fn witness_steps(accepted: &Accepted, order: usize) -> Vec<usize> {
    let mut found = vec![order];
    let mut seen = HashSet::new();
    let mut pending = vec![order];
    while let Some(step) = pending.pop().filter(|_| found.len() < 5) {
        spend(4);
        match accepted.certificate.steps[step].by {
            _ if !seen.insert(step) => {}
            Rule::OrderFactor { .. } => found.extend(accepted.premises(step)),
            _ => pending.extend(accepted.premises(step).into_iter().rev()),
        }
    }
    found
}
