//! Normal forms, with or without the steps.

use super::typings::{choose_among, picked_definitions, typings};
use super::{WIDTH, legend};
use crate::diagnostic::{Content, Diagnostic, Error, Input};
use crate::elaborate::Inference;
use crate::notation::{Item, Printer};
use crate::proof::evaluate::Depth;
use crate::proof::{Reader, Term, Workspace, evaluate};
use crate::reduction::layout::Layout;
use crate::reduction::strategy::Strategy;
use crate::source::Loader;
use crate::trusted::limits::Limits;
use std::fmt;

/// Settings for [`reduce`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// The limits of the job.
    pub limits: Limits,
    /// Source files whose ring, symbols and definitions are in scope.
    pub with: Vec<Input>,
    /// The definition or claim to reduce. It may be left out if there is only one.
    pub claim: Option<String>,
    /// Reduce under `λ` too.
    pub strong: bool,
    /// Take single steps, and record them.
    pub trace: bool,
    /// The most steps to take: by default 10,000 with `trace`, and a million β-steps without.
    pub fuel: Option<u64>,
}

/// One step of Figure 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceStep {
    /// The rule's name, such as `B` or `F1`.
    pub rule: String,
    /// The term before the step, with `⟦ ⟧` around the redex.
    pub term: String,
}

/// The outcome of [`reduce`]. Displaying it gives the steps, and the normal form on the last line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// The normal form, under the user's names.
    pub normal_form: String,
    /// The steps, if they were asked for.
    pub trace: Vec<TraceStep>,
    /// What the user should know besides: that the term has no known type, for one.
    pub notes: Vec<String>,
}

fn listing(trace: &[TraceStep]) -> String {
    trace
        .iter()
        .zip(1..)
        .map(|(TraceStep { rule, term }, number)| format!("{number:>4}  {rule:<2}  {term}\n"))
        .collect()
}

impl fmt::Display for Reduced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}{}", listing(&self.trace), self.normal_form)
    }
}

const UNTYPED: &str = "no type was found for this term, so the result may depend on the order of steps";

/// Reduces a term, typed or not. Running out of fuel is an error with the verdict [`Verdict::Limit`].
///
/// ```
/// assert_eq!(lvec::reduce(&lvec::Input::term("H plus"), &Default::default())?.normal_form, "true");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn reduce(input: &Input, options: &ReduceOptions) -> Result<Reduced, Error> {
    input.metered(&options.limits, || {
        let (mut space, term, typed) = subject(input, options)?;
        let (depth, fuel) = (
            Depth::strong_if(options.strong),
            options.fuel.unwrap_or(if options.trace { 10_000 } else { 1_000_000 }),
        );
        let (mut printer, mut trace) = (space.redex_printer(WIDTH, term), Vec::new());
        let normal = match options.trace {
            true => stepwise(&mut space, &mut printer, (term, depth, fuel), &mut trace),
            false => evaluate::normal_form(&mut space, term, depth, fuel).ok(),
        };
        let normal = normal.ok_or_else(|| {
            Error::from(
                Diagnostic::limit(
                    "fuel",
                    format!("out of fuel: no normal form within {fuel} steps; raise the limit with --fuel"),
                )
                .hints_from((!typed).then(|| format!("{UNTYPED}, and there may be no normal form"))),
            )
            .after(listing(&trace))
        })?;
        let own_name = normal == term && input.content() != Content::Term;
        let text = if own_name {
            printer.unfolded(&mut space, Item::Term(normal))
        } else {
            printer.full(&mut space, Item::Term(normal))
        };
        Ok(Reduced {
            normal_form: text.to_string() + &legend(&mut printer),
            trace,
            notes: Vec::from_iter((!typed).then(|| UNTYPED.to_owned())),
        })
    })
}

/// The term to reduce, and whether it is known to have a type.
fn subject(input: &Input, options: &ReduceOptions) -> Result<(Workspace, Term, bool), Error> {
    let (wanted, several) = (options.claim.as_deref(), "there are several terms");
    if matches!(input.content(), Content::Certificate | Content::Circuit) {
        let imported = typings(input, &options.with, wanted, None)?;
        let [claim] = &imported.claims[..] else {
            return Err(choose_among(several, imported.claims.iter().map(|claim| &*claim.name)).into());
        };
        let term = imported.space.term_of(claim.proof);
        return Ok((imported.space, term, true));
    }
    let (mut space, program) = Workspace::new(Loader::load(Some(input), &options.with, &[])?);
    let reader = Reader::new(&mut space, program)?;
    let picked = picked_definitions(&reader.program, &space.names, wanted)?;
    let [(index, _)] = picked[..] else {
        return Err(choose_among(several, picked.iter().map(|(_, name)| &**name)).into());
    };
    let term = reader.erased[index].clone()?;
    // The type only decides on a note, so a search that hits a limit just finds none.
    let typed = options.limits.run(|| {
        let (mut scratch, program) = Workspace::new(Loader::load(Some(input), &options.with, &[]).ok()?);
        let reader = Reader::new(&mut scratch, program).ok()?;
        let mut inference = Inference::new(&mut scratch, &reader).ok()?;
        inference.derive_all(index + 1);
        inference.derived[index]
    });
    Ok((space, term, matches!(typed, Ok(Some(_)))))
}

fn stepwise(
    space: &mut Workspace,
    printer: &mut Printer<Workspace>,
    (term, depth, fuel): (Term, Depth, u64),
    trace: &mut Vec<TraceStep>,
) -> Option<Term> {
    let (mut strategy, mut layout) = (Strategy::default(), Layout::from(term));
    while let Some(redex) = strategy.next(space, &layout, depth) {
        (fuel > trace.len() as u64).then_some(())?;
        let marked = layout.mark(space, &redex);
        trace.push(TraceStep {
            rule: format!("{:?}", redex.instance.rule),
            term: printer.full(space, marked.0).to_string() + &legend(printer),
        });
        [layout, _] = layout.step(space, &redex);
    }
    Some(layout.term())
}
