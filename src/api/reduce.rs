//! Normal forms, with or without the steps.

use super::built::{STRONG, WIDTH, with_legend};
use crate::calculus::builder::proof::Workspace;
use crate::calculus::builder::proof::evaluate::{self, Depth, OutOfFuel};
use crate::calculus::builder::reduction::layout::Layout;
use crate::calculus::builder::reduction::spelling::OfSource;
use crate::calculus::builder::reduction::steps::has_redex;
use crate::calculus::builder::reduction::strategy::Strategy;
use crate::diagnostic::{Content, Diagnostic, Error, Input, Reason};
use crate::notation::Printer;
use crate::session::{Loaded, Session, Typings, choose_among};
use crate::trusted::limits::Limits;
use hashbrown::HashSet;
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
    /// With `trace`: stop after this many steps, and give the term reached in place of a normal form.
    pub steps: Option<usize>,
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

const UNTYPED: &str =
    "no type was found for this term, so the result may depend on the order of steps";

/// Reduces a term, typed or not. Running out of fuel is an error with the verdict [`Verdict::Limit`](crate::Verdict::Limit).
///
/// ```
/// assert_eq!(lvec::reduce(&lvec::Input::term("H plus"), &Default::default())?.normal_form, "true");
/// # Ok::<(), lvec::Error>(())
/// ```
pub fn reduce(input: &Input, options: &ReduceOptions) -> Result<Reduced, Error> {
    Session::default().reduce(input, options)
}

struct Subject {
    space: Workspace,
    layout: Layout,
    is_typed: bool,
}

impl Session<'_> {
    /// As [`reduce`](crate::reduce()).
    pub fn reduce(&self, input: &Input, options: &ReduceOptions) -> Result<Reduced, Error> {
        self.run(input, &options.limits, || {
            let Subject { mut space, layout, is_typed } = self.subject(input, options)?;
            let depth = Depth::strong_if(options.strong);
            let term = layout.term();
            let fuel = options.fuel.unwrap_or(if options.trace { 10_000 } else { 1_000_000 });
            let mut printer = space.redex_printer(WIDTH, term);
            let mut trace = Vec::new();
            let normal = match options.trace {
                true => stepwise(&mut space, &mut printer, layout, (depth, fuel, options.steps), &mut trace),
                false => evaluate::normal_form(&mut space, term, depth, fuel).map(Layout::from),
            };
            let normal = normal.map_err(|cause| {
                let headline = match cause {
                    OutOfFuel::Spent => format!("out of fuel: no normal form within {fuel} steps; raise the limit with --fuel"),
                    OutOfFuel::Loops => "the reduction never ends: a part of the term comes back to itself, so no amount of fuel would do".to_owned(),
                };
                Error::from(Diagnostic::limit(Reason::Fuel, headline).hints_from((!is_typed).then_some(UNTYPED))).after(listing(&trace))
            })?;
            let notes = [(!is_typed, UNTYPED), (options.steps != Some(trace.len()) && has_redex(&space, normal.term()), STRONG)];
            let formula = match normal.term() == term && input.content() != Content::Term {
                true => printer.unfolded(&mut space, normal.0),
                false => printer.full(&mut space, normal.0),
            };
            let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()).collect();
            Ok(Reduced { normal_form: with_legend(&formula, &mut printer), trace, notes })
        })
    }

    fn subject(&self, input: &Input, options: &ReduceOptions) -> Result<Subject, Error> {
        let wanted = options.claim.as_deref();
        let several = "there are several terms";
        let of_typing = || -> Result<_, Error> {
            let Typings { loaded, claims, .. } =
                self.typings(input, &options.with, wanted, None, None)?;
            let [(_, layout)] = &claims[..] else {
                return Err(
                    choose_among(several, claims.iter().map(|(claim, _)| &*claim.name)).into(),
                );
            };
            Ok(Subject {
                space: loaded.space,
                layout: layout.clone(),
                is_typed: true,
            })
        };
        if matches!(input.content(), Content::Certificate | Content::Circuit) {
            return of_typing();
        }
        let loaded = self.load(input, &options.with)?;
        loaded.require_meaning()?;
        let picked = loaded.picked(wanted)?;
        let index = match picked[..] {
            [crate::calculus::source::Subject::Definition(index)] => index,
            [_] => return of_typing(),
            _ => {
                return Err(
                    choose_among(several, picked.iter().map(|&index| loaded.title(index))).into(),
                );
            }
        };
        let term = loaded.reader.erased[index].clone()?;
        // The type only decides on a note, so a search that hits a limit just finds none. It may
        // stop anywhere, so it has a workspace of its own.
        let is_typed = options.limits.run(|| {
            let mut space = Workspace::new(
                loaded.space.names.clone(),
                loaded.space.types.scalars().clone(),
            );
            let reader = crate::calculus::builder::proof::Reader::new(
                &mut space,
                loaded.reader.program.clone(),
            );
            Loaded { space, reader }
                .derive(&picked, false)
                .claims()
                .next()
                .is_some()
        });
        let Loaded { mut space, reader } = loaded;
        reader.prefer_names_of(&mut space, &picked);
        let written = &reader.program.definitions[index].term;
        let layout = if options.trace {
            OfSource::new(&reader).layout(&mut space, written)
        } else {
            term.into()
        };
        Ok(Subject {
            space,
            layout,
            is_typed: is_typed == Ok(true),
        })
    }
}

fn stepwise(
    space: &mut Workspace,
    printer: &mut Printer<Workspace>,
    mut layout: Layout,
    (depth, fuel, steps): (Depth, u64, Option<usize>),
    trace: &mut Vec<TraceStep>,
) -> Result<Layout, OutOfFuel> {
    let mut strategy = Strategy::default();
    let mut seen = HashSet::new();
    while let Some(redex) = strategy
        .next(space, &layout, depth)
        .filter(|_| steps != Some(trace.len()))
    {
        if !seen.insert(layout.term()) && steps.is_none() {
            return Err(OutOfFuel::Loops);
        }
        if fuel <= trace.len() as u64 {
            // A loop that leaves something behind on each turn never comes back to the same whole.
            return Err(evaluate::normal_form(space, layout.term(), depth, fuel)
                .err()
                .unwrap_or(OutOfFuel::Spent));
        }
        let marked = layout.mark(space, &redex);
        trace.push(TraceStep {
            rule: format!("{:?}", redex.instance.rule),
            term: with_legend(&printer.full(space, marked.0), printer),
        });
        [layout, _] = layout.step(space, &redex);
    }
    Ok(layout)
}
