//! The report of an audit: a line for each step, and a summary.

use super::built::Certificate;
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::orderings::generators;
use crate::calculus::builder::proof::{Claim, Proof, Rule, Workspace};
use crate::calculus::builder::reduction::inversion::combined;
use crate::calculus::builder::reduction::layout::Layout;
use crate::calculus::builder::reduction::spelling::{ShownStep, show_step};
use crate::calculus::builder::reduction::steps::Redex;
use crate::calculus::builder::reduction::witnesses::Retyped;
use crate::calculus::check::Checked;
use crate::diagnostic::{counted, title};
use crate::notation::{Formula, Item, ItemOf, Level, Printer, Sign, arrays};
use crate::trusted::calculus::scalar::Scalar;
use hashbrown::HashMap;
use std::fmt;
use std::rc::Rc;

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
    /// What the user should know besides: that redexes are left under a `λ`, for one.
    pub notes: Vec<String>,
    /// For a certificate, its ring and the abbreviations that the report rests on.
    pub(super) setting: Option<Checked>,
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
    /// The term before the step, with `⟦ ⟧` around the redex.
    pub redex: String,
    /// What the redex becomes, if `redex` leaves parts of the term out.
    pub contractum: Option<String>,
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
    /// The term reached so far.
    pub layout: Layout,
    report: ClaimAudit,
    start: Formula,
    uses_mat: bool,
    context: Option<Formula>,
}

/// A type, or with `as_array` the vector or the matrix that it encodes, if that is short.
fn show_type(
    space: &mut Workspace,
    printer: &mut Printer<Workspace>,
    ty: Type,
    as_array: bool,
) -> Formula {
    let array = as_array
        .then(|| arrays::show(space, ty, false))
        .flatten()
        .filter(|array| array.width() <= 4 * NODES);
    array.unwrap_or_else(|| printer.brief(space, Item::Type(ty), NODES))
}

impl Recorder {
    pub fn new(space: &mut Workspace, claim: &Claim, layout: Layout, uses_mat: bool) -> Self {
        let mut printer = space.redex_printer(usize::MAX, layout.term());
        let assumptions = claim
            .context
            .as_ref()
            .unwrap_or(space.context(claim.proof))
            .clone();
        let context = printer.context(space, &assumptions, |printer, space, ty| {
            printer.brief(space, ty, NODES)
        });
        let start = printer
            .brief(space, layout.0.clone(), NODES)
            .relation(
                Sign::Has,
                show_type(space, &mut printer, space.type_of(claim.proof), uses_mat),
            )
            .assuming(context.clone());
        let report = ClaimAudit {
            name: claim.name.clone(),
            start: start.to_string(),
            steps: Default::default(),
            end: Default::default(),
            groups: Default::default(),
        };
        Self {
            printer,
            layout,
            report,
            start,
            uses_mat,
            context,
        }
    }

    pub fn name(&self) -> &str {
        &self.report.name
    }

    fn show(&mut self, space: &mut Workspace, item: ItemOf<Workspace>) -> Formula {
        self.printer.brief(space, item, NODES)
    }

    pub fn record(&mut self, space: &mut Workspace, redex: &Redex, retyped: Retyped) {
        let ShownStep {
            marked,
            contractum,
            reduct,
        } = show_step(space, &mut self.printer, &self.layout, redex, NODES);
        let witness = retyped.refinement.map(|refinement| {
            let generators = generators(space, refinement.order);
            generators
                .into_iter()
                .take(2)
                .map(|generator| self.generator(space, generator))
                .collect::<Vec<_>>()
                .join("; ")
        });
        self.report.steps.push(AuditStep {
            rule: format!("{:?}", redex.instance.rule),
            redex: marked.to_string(),
            contractum: contractum.map(|contractum| contractum.to_string()),
            term: self
                .printer
                .brief(space, reduct.0.clone(), NODES)
                .to_string(),
            ty: self
                .printer
                .brief(space, Item::Type(space.type_of(retyped.after)), NODES)
                .to_string(),
            refined_outside_f: witness.is_some() && !redex.instance.rule.factorises(),
            witness,
        });
        self.layout = reduct;
    }

    fn generator(&mut self, space: &mut Workspace, generator: Rule) -> String {
        let by = match generator {
            Rule::OrderFactor(left, ..) => {
                format!(
                    "OrderFactor on {}",
                    self.printer
                        .brief(space, Item::Term(space.term_of(left)), 8)
                )
            }
            _ => "OrderZero".to_owned(),
        };
        let order = space.prove(generator);
        let [upper, lower] = space
            .sides(order)
            .map(|side| self.show(space, Item::Type(side)));
        format!("{by}: {upper} ⊒ {lower}")
    }

    /// Adds to `names` those that the first and the last typing mention.
    pub fn finish(
        mut self,
        space: &mut Workspace,
        last: Proof,
        is_normal: bool,
        names: &mut Vec<Rc<str>>,
    ) -> ClaimAudit {
        let ty = show_type(space, &mut self.printer, space.type_of(last), self.uses_mat);
        let end = self
            .printer
            .brief(space, self.layout.0.clone(), NODES)
            .relation(Sign::Has, ty)
            .assuming(self.context.clone());
        [&self.start, &end]
            .iter()
            .for_each(|shown| shown.words(&mut |_, name| names.push(name.clone())));
        self.report.end = end.to_string();
        if is_normal && self.context.is_none() {
            self.group(space, last);
        }
        self.report
    }

    /// What holds of Theorem 6.1. The totals come from the term, and the coefficients from the type.
    fn group(&mut self, space: &mut Workspace, last: Proof) {
        let mut groups: HashMap<_, (Scalar, Vec<Formula>)> = HashMap::new();
        for (weight, summand) in combined(space, last, false) {
            let (term, ty) = space.typing(summand);
            let scaled = if weight == Scalar::ONE {
                term
            } else {
                space.terms.scale(weight, term)
            };
            let (total, text) = groups.entry(ty).or_insert((Scalar::ZERO, Vec::new()));
            *total = space.types.scalars_mut().add(*total, weight);
            text.push(self.show(space, Item::Term(scaled)).at(Level::Sum));
        }
        for (coefficient, atom) in space.types.entries(space.type_of(last)) {
            let (total, terms) = groups
                .remove(&atom)
                .map_or((Scalar::ZERO, "no term".to_owned()), |(total, terms)| {
                    (total, Formula::sum(terms).to_string())
                });
            let [total, coefficient] =
                [total, coefficient].map(|scalar| self.printer.scalar(space, scalar));
            let ty = show_type(space, &mut self.printer, atom, self.uses_mat);
            self.report.groups.push(format!(
                "{ty}: {terms}; total {total}, coefficient {coefficient}"
            ));
        }
    }
}

impl fmt::Display for Audited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.claims.iter().try_for_each(|claim| claim.write(f))?;
        self.setting
            .as_ref()
            .map_or(Ok(()), |setting| setting.write_setting(f))
    }
}

impl ClaimAudit {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A run that fits a screen is shown whole.
        let ends = if f.alternate() || self.steps.len() <= 50 {
            self.steps.len()
        } else {
            10
        };
        writeln!(f, "{}: {}", title(&self.name), self.start)?;
        let mut skipped = 0;
        for (index, step) in self.steps.iter().enumerate() {
            if !step.refined_outside_f && index >= ends && index + ends < self.steps.len() {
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
            writeln!(f, "{:>6}  {:<2}  {}", index + 1, step.rule, step.redex)?;
            step.contractum
                .iter()
                .try_for_each(|contractum| writeln!(f, "{:12}⟶ ⟦{contractum}⟧", ""))?;
            let flag = if step.refined_outside_f {
                "  ! outside group F: split instantiation"
            } else {
                ""
            };
            step.witness.iter().try_for_each(|witness| {
                writeln!(
                    f,
                    "{:12}the type is refined to {}, by {witness}{flag}",
                    "", step.ty
                )
            })?;
        }
        let count =
            |test: fn(&AuditStep) -> bool| self.steps.iter().filter(|step| test(step)).count();
        let refined = count(|step| step.witness.is_some());
        let outside = count(|step| step.refined_outside_f);
        let steps = counted(self.steps.len(), "step");
        let kept = self.steps.len() - refined;
        writeln!(
            f,
            "  {steps}: {kept} kept, {refined} refined ({outside} outside group F), ending with {}",
            self.end
        )?;
        if !self.groups.is_empty() {
            writeln!(f, "  the normal form by unit type (Theorem 6.1):")?;
        }
        self.groups
            .iter()
            .try_for_each(|group| writeln!(f, "    {group}"))
    }
}
