//! An audit as a reader follows it: a chain of steps, with a witness only where the type is refined.

use crate::calculus::builder::proof::Workspace;
use crate::calculus::builder::proof::import::Import;
use crate::calculus::builder::reduction::locate::steps_between;
use crate::calculus::builder::reduction::spelling::{ShownStep, of_derivation, show_step};
use crate::calculus::check::Accepted;
use crate::notation::{Definition, Formula, Sign};
use crate::trusted::calculus::certificate::{RewriteRule, Rule};
use crate::trusted::calculus::kernel::Judgement;
use crate::trusted::limits::{self, spend};
use hashbrown::HashSet;

/// How many nodes of a term a line shows.
const NODES: usize = 80;
/// In a chain of whole terms, a part with more characters than this gets a name.
const PART: usize = 100;
/// A chain with more characters than this shows only the surroundings of each redex.
const LONGEST: usize = 400_000;

pub struct Chain {
    pub start: Formula,
    pub links: Vec<Link>,
    pub end: Formula,
    /// Whether nothing is left out of a term, so that the chain can be checked again.
    pub is_whole: bool,
    /// The position of the first typing, if it has a split instantiation, which inference never finds.
    pub split_typing: Option<usize>,
    /// The names that were made up for long parts.
    pub legend: Vec<Definition>,
    /// The first type, and each assumption as `x : U`, once the document has named them.
    pub ty: Option<Formula>,
    pub assumptions: Vec<Formula>,
}

/// How much of each term a chain shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    AroundRedex,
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
    /// The type that it is refined to.
    pub ty: Option<Formula>,
}

impl Link {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        [&self.marked]
            .into_iter()
            .chain(&self.contractum)
            .chain(&self.witness)
            .chain(&self.ty)
    }
}

/// A line of a chain on paper.
pub enum Line<'c> {
    /// A term, after the rule that leads to it, with its type if that is new.
    Term(Option<RewriteRule>, Formula),
    /// Words about the term above, each run followed by a formula.
    Remark(Vec<(&'static str, &'c Formula)>),
}

impl Chain {
    pub fn lines(&self) -> Vec<Line<'_>> {
        let typed = |term: &Formula, ty: &Option<Formula>| match ty {
            Some(ty) => term.clone().relation(Sign::Has, ty.clone()),
            None => term.clone(),
        };
        let mut lines = vec![Line::Term(None, typed(&self.links[0].marked, &self.ty))];
        for (index, link) in self.links.iter().enumerate() {
            lines.extend(
                link.contractum
                    .as_ref()
                    .map(|contractum| Line::Remark(vec![("the redex becomes", contractum)])),
            );
            let reduct = self
                .links
                .get(index + 1)
                .map_or(&self.end, |next| &next.marked);
            lines.push(Line::Term(Some(link.rule), typed(reduct, &link.ty)));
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
pub fn of(accepted: &mut Accepted, audit: usize, extent: Extent) -> Option<Chain> {
    let Judgement::Audit(_) = accepted.proved.steps.conclusions[audit] else {
        return None;
    };
    let mut attempt = |extent| {
        limits::current()
            .run(|| lay_out(accepted, audit, extent))
            .ok()?
    };
    let whole = (extent == Extent::Whole)
        .then(|| attempt(Extent::Whole))
        .flatten();
    let chain = whole.or_else(|| attempt(Extent::AroundRedex))?;
    for definition in &chain.legend {
        accepted.kernel.names.intern(&definition.name);
    }
    Some(chain)
}

fn lay_out(accepted: &mut Accepted, audit: usize, extent: Extent) -> Option<Chain> {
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
    let mut printer = space.redex_printer(PART, layout.term());
    let is_whole = extent == Extent::Whole;
    let mut room = LONGEST;
    let mut links = Vec::new();
    let first_typing = steps[0].1;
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
        } = match extent {
            Extent::AroundRedex => show_step(space, &mut printer, &layout, &redex, NODES),
            Extent::Whole => {
                let marked = layout.mark(space, &redex);
                let marked = printer.full(space, marked.0);
                room = room.checked_sub(marked.width())?;
                let [reduct, _] = layout.step(space, &redex);
                ShownStep {
                    marked,
                    contractum: None,
                    reduct,
                }
            }
        };
        links.push(Link {
            rule,
            marked,
            contractum,
            witness_steps,
            witness: Vec::new(),
            ty: None,
        });
        layout = reduct;
    }
    let end = match extent {
        Extent::Whole => printer.full(space, layout.0),
        Extent::AroundRedex => printer.brief(space, layout.0, NODES),
    };
    let is_split = |link: &Link| {
        use RewriteRule::{F1, F2, F3, F4};
        !link.witness_steps.is_empty() && !matches!(link.rule, F1 | F2 | F3 | F4)
    };
    let split_typing = links.iter().any(is_split).then_some(first_typing);
    let defined: usize = printer.legend.iter().map(|it| it.formula.width()).sum();
    (defined <= room).then_some(Chain {
        start,
        links,
        end,
        is_whole,
        split_typing,
        legend: printer.legend,
        ty: None,
        assumptions: Vec::new(),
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
