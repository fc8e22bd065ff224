//! The report of an audit: a line for each step, and a summary.

use super::Certificate;
use crate::diagnostic::{counted, printable};
use crate::notation::{Formula, Item, ItemOf, Printer, Sign};
use crate::proof::orderings::generators;
use crate::proof::{Claim, Proof, Rule, Workspace};
use crate::reduction::inversion::combined;
use crate::reduction::witnesses::Retyped;
use crate::trusted::certificate::RewriteRule;
use crate::trusted::scalar::Scalar;
use hashbrown::HashMap;
use std::fmt;

/// The outcome of [`audit`](crate::audit).
///
/// Displaying it gives the report, with the middle of a long run left out. The alternate form
/// `{:#}` shows every step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audited {
    /// One for each claim audited.
    pub claims: Vec<ClaimAudit>,
    /// For each of them, a claim of the same name: the audit, or the typing if no step was taken.
    pub certificate: Certificate,
}

/// The audit of one claim. Long terms and types are shortened with `…`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClaimAudit {
    /// The claim's name.
    pub name: String,
    /// The typing that the audit starts from.
    pub start: String,
    /// The steps, in order.
    pub steps: Vec<AuditStep>,
    /// The typing that it ends with.
    pub end: String,
    /// With an empty context, a line for each unit type of the final type: the summands of the
    /// normal form that have it, their total, and its coefficient.
    pub groups: Vec<String>,
}

/// One audited step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AuditStep {
    /// The rule's name, such as `B` or `F1`.
    pub rule: String,
    /// The reduct.
    pub term: String,
    /// The reduct's type.
    pub ty: String,
    /// The witness of the ordering, if the type was refined and not kept.
    pub witness: Option<String>,
    /// Whether the type was refined by a rule outside group F, against Theorem 4.1(1).
    pub refined_outside_f: bool,
}

/// How many nodes of a term or type a line shows.
const NODES: usize = 40;

pub(super) struct Recorder {
    pub printer: Printer<Workspace>,
    report: ClaimAudit,
    context: Option<Formula>,
    is_closed: bool,
}

impl Recorder {
    pub fn new(space: &mut Workspace, claim: &Claim) -> Self {
        let (mut printer, assumptions) = (
            space.redex_printer(usize::MAX, space.term_of(claim.proof)),
            claim.context.as_ref().unwrap_or(space.context(claim.proof)).clone(),
        );
        let context =
            printer.context(space, &assumptions, |printer, space, ty| printer.brief(space, ty, NODES));
        let (start, steps, end, groups) = Default::default();
        let report = ClaimAudit { name: claim.name.clone(), start, steps, end, groups };
        let mut recorder = Self { printer, report, context, is_closed: assumptions.is_empty() };
        recorder.report.start = recorder.typing(space, claim.proof);
        recorder
    }

    pub fn name(&self) -> &str {
        &self.report.name
    }

    fn show(&mut self, space: &mut Workspace, item: ItemOf<Workspace>) -> Formula {
        self.printer.brief(space, item, NODES)
    }

    fn typing(&mut self, space: &mut Workspace, proof: Proof) -> String {
        let (term, ty) = space.typing(proof);
        let (term, ty) = (self.show(space, Item::Term(term)), self.show(space, Item::Type(ty)));
        term.relation(Sign::Has, ty).assuming(self.context.clone()).to_string()
    }

    pub fn record(&mut self, space: &mut Workspace, rule: RewriteRule, retyped: Retyped) {
        let (term, ty) = space.typing(retyped.after);
        let witness = retyped.refinement.map(|refinement| {
            let generators = generators(space, refinement.order);
            generators
                .into_iter()
                .take(2)
                .map(|generator| self.generator(space, generator))
                .collect::<Vec<_>>()
                .join("; ")
        });
        let (term, ty) = (self.show(space, Item::Term(term)), self.show(space, Item::Type(ty)));
        let refined_outside_f = witness.is_some() && !rule.factorises();
        self.report.steps.push(AuditStep {
            rule: format!("{rule:?}"),
            term: term.to_string(),
            ty: ty.to_string(),
            witness,
            refined_outside_f,
        });
    }

    fn generator(&mut self, space: &mut Workspace, generator: Rule) -> String {
        let by = match generator {
            Rule::OrderFactor(left, ..) => {
                format!("OrderFactor on {}", self.printer.brief(space, Item::Term(space.term_of(left)), 8))
            }
            _ => "OrderZero".to_owned(),
        };
        let order = space.prove(generator);
        let [upper, lower] = space.sides(order).map(|side| self.show(space, Item::Type(side)));
        format!("{by}: {upper} ⊒ {lower}")
    }

    pub fn finish(mut self, space: &mut Workspace, last: Proof, is_normal: bool) -> ClaimAudit {
        self.report.end = self.typing(space, last);
        if is_normal && self.is_closed {
            self.group(space, last);
        }
        self.report
    }

    /// What holds of Theorem 6.1. The totals come from the term, and the coefficients from the type.
    fn group(&mut self, space: &mut Workspace, last: Proof) {
        let mut groups: HashMap<_, (Scalar, Vec<Formula>)> = HashMap::new();
        for (weight, summand) in combined(space, last, false) {
            let (term, ty) = space.typing(summand);
            let scaled = if weight == Scalar::ONE { term } else { space.terms.scale(weight, term) };
            let (total, text) = groups.entry(ty).or_insert((Scalar::ZERO, Vec::new()));
            *total = space.types.scalars_mut().add(*total, weight);
            text.push(self.show(space, Item::Term(scaled)).at(crate::notation::Level::Sum));
        }
        for (coefficient, atom) in space.types.entries(space.type_of(last)) {
            let (total, terms) =
                groups.remove(&atom).map_or((Scalar::ZERO, "no term".to_owned()), |(total, terms)| {
                    (total, Formula::sum(terms).to_string())
                });
            let [total, coefficient] = [total, coefficient].map(|scalar| self.printer.scalar(space, scalar));
            let ty = self.show(space, Item::Type(atom));
            self.report.groups.push(format!("{ty}: {terms}; total {total}, coefficient {coefficient}"));
        }
    }
}

impl fmt::Display for Audited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.claims.iter().try_for_each(|claim| claim.write(f))
    }
}

impl ClaimAudit {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ENDS: usize = 25;
        writeln!(f, "{}: {}", printable(&self.name), printable(&self.start))?;
        let mut skipped = 0;
        for (index, step) in self.steps.iter().enumerate() {
            if !f.alternate() && !step.refined_outside_f && index >= ENDS && index + ENDS < self.steps.len() {
                skipped += 1;
                continue;
            }
            if skipped > 0 {
                writeln!(
                    f,
                    "        … {} not shown (--full shows all)",
                    counted(std::mem::take(&mut skipped), "step")
                )?;
            }
            let outcome =
                step.witness.as_ref().map_or("kept".to_owned(), |witness| format!("refined by {witness}"));
            let flag = if step.refined_outside_f { "  ! outside group F: split instantiation" } else { "" };
            writeln!(
                f,
                "{}",
                printable(&format!(
                    "{:>6}  {:<2}  {} : {}  [{outcome}]{flag}",
                    index + 1,
                    step.rule,
                    step.term,
                    step.ty
                ))
            )?;
        }
        let count = |test: fn(&AuditStep) -> bool| self.steps.iter().filter(|step| test(step)).count();
        let (refined, outside) = (count(|step| step.witness.is_some()), count(|step| step.refined_outside_f));
        let (steps, kept) = (counted(self.steps.len(), "step"), self.steps.len() - refined);
        writeln!(
            f,
            "  {steps}: {kept} kept, {refined} refined ({outside} outside group F), ending with {}",
            printable(&self.end)
        )?;
        if !self.groups.is_empty() {
            writeln!(f, "  the normal form by unit type (Theorem 6.1):")?;
        }
        self.groups.iter().try_for_each(|group| writeln!(f, "    {}", printable(group)))
    }
}
