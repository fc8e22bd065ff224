//! A proof that a term has no type at all.
//!
//! All the types of a closed term have one weight, the sum of their coefficients, which is that of
//! its normal form. Both sides of an application have only unit types as summands, so their weights
//! do not change when a type is instantiated. In `(λx. … s …) r`, such a side `s` must therefore
//! weigh the same whichever summand of `r` stands for `x`.

use super::by_use::TwoWeights;
use super::result::FUEL;
use crate::calculus::builder::proof::{Form, Term, Workspace, evaluate};
use crate::calculus::source::Program;
use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::notation::difference::BRIEF;
use crate::notation::{Bracket, Formula, Item, Printer, Sign, Space, variant};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::names::{Hint, Name};
use hashbrown::HashSet;

/// How many subterms are tried.
const TRIES: usize = 200;

#[derive(Clone, Copy)]
pub enum Obstacle {
    InRedex(Redex),
    InRun(TwoWeights),
}

#[derive(Clone, Copy)]
pub struct Redex {
    variable: Name,
    /// The body of the function, and the side of an application in it. Both have `variable` as a loose index.
    body: Term,
    side: Term,
    /// Two summands of the argument, each with the weight of the side at it.
    weights: [(Term, Scalar); 2],
}

/// Each application, outermost first.
fn applications(space: &Workspace, term: Term, under_binders: bool) -> Vec<[Term; 2]> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop().filter(|_| found.len() < TRIES) {
        match space.terms.form(term) {
            _ if !seen.insert(term) => {}
            Form::Apply(function, argument) => {
                found.push([function, argument]);
                pending.extend([function, argument]);
            }
            Form::Lambda(_, body) if under_binders => pending.push(body),
            Form::Scale(_, inner) => pending.push(inner),
            Form::Sum(_) => pending.extend(space.terms.summands(term).iter()),
            _ => {}
        }
    }
    found
}

/// The abstractions that a closed term reduces to, with their coefficients, none of which is 0.
fn value(space: &mut Workspace, term: Term) -> Option<Vec<(Scalar, Term)>> {
    (!space.terms.is_loose(term) && !space.terms.has_free_names(term)).then_some(())?;
    let summands = evaluate::summands(space, term, FUEL / TRIES as u64 * 5).ok()?;
    Some(
        summands
            .into_iter()
            .filter(|&(weight, _)| weight != Scalar::ZERO)
            .collect(),
    )
}

pub fn obstacle(space: &mut Workspace, term: Term) -> Option<Obstacle> {
    let mut tries = 0..TRIES;
    applications(space, term, true)
        .into_iter()
        .find_map(|[function, argument]| {
            let Form::Lambda(Hint(variable), body) = space.terms.form(function) else {
                return None;
            };
            (!space.terms.is_loose(function)).then_some(())?;
            let summands = value(space, argument).filter(|summands| summands.len() > 1)?;
            applications(space, body, false)
                .into_iter()
                .flatten()
                .find_map(|side| {
                    let mut weights = summands.iter().map_while(|&(_, summand)| {
                        let instance = tries.next().map(|_| space.terms.beta(side, summand))?;
                        let parts = value(space, instance)?;
                        Some((
                            summand,
                            parts.iter().fold(Scalar::ZERO, |total, &(weight, _)| {
                                space.types.scalars_mut().add(total, weight)
                            }),
                        ))
                    });
                    let first = weights.next()?;
                    Some(Redex {
                        variable,
                        body,
                        side,
                        weights: [first, weights.find(|other| other.1 != first.1)?],
                    })
                })
        })
        .map(Obstacle::InRedex)
}

impl Obstacle {
    pub fn explain(
        self,
        space: &mut Workspace,
        printer: &mut Printer<Workspace>,
        program: &Program,
        reason: Reason,
    ) -> Diagnostic {
        let TwoWeights { site, weights } = match self {
            Self::InRedex(redex) => return redex.explain(space, printer, reason),
            Self::InRun(found) => found,
        };
        let text = &program.files[site.file].text()[site.span.start..site.span.end];
        let [first, second] = weights.map(|weight| printer.scalar(space, weight));
        Diagnostic::invalid(reason, "it has no type at all")
            .detail(format!("{} is one side of an application, so it has one weight, the sum of its coefficients", quoted(text)))
            .detail(format!("but it weighs {first} for one summand of a superposition, and {second} for another"))
            .hint("test the qubit first, and build the rest in each branch: `{x [pair plus y] [pair minus y]}` for `pair (H x) y`")
    }
}

impl Redex {
    fn explain(
        self,
        space: &mut Workspace,
        printer: &mut Printer<Workspace>,
        reason: Reason,
    ) -> Diagnostic {
        let name = variant(&mut space.names, self.variable, &mut 0, |name| {
            space.vocabulary.iter().all(|entry| entry.0 != name)
        });
        let side = space.terms.open(self.side, &[name]);
        let variable = Space::Terms.variable(space.names.text(name));
        let side = printer.brief(space, Item::Term(side), BRIEF);
        let [(one, first), (other, second)] = self.weights.map(|(summand, weight)| {
            (
                printer.brief(space, Item::Term(summand), BRIEF),
                printer.scalar(space, weight),
            )
        });
        let column = |formula: Formula, index: u32| {
            let selected = space.terms.add(Form::Bound(1 - index));
            let boolean = (0..2).fold(selected, |body, _| {
                space.terms.add(Form::Lambda(Hint(name), body))
            });
            let column = space.terms.beta(self.body, boolean);
            formula.applied_to(
                printer
                    .brief(space, Item::Term(column), BRIEF)
                    .bracketed(Bracket::Square),
            )
        };
        let by_columns = (0..2)
            .fold(variable.clone(), column)
            .bracketed(Bracket::Curly)
            .bound_by(Sign::Lambda, [variable.clone()]);
        Diagnostic::invalid(reason, "it has no type at all")
            .detail(format!("`{side}` is one side of an application, so its weight, the sum of its coefficients, cannot depend on `{variable}`"))
            .detail(format!("but it weighs {first} for `{one}` and {second} for `{other}`, and the argument has both"))
            .hint("compose gates as matrices: `mat G = B * A;` applies the matrix `A`, then `B`")
            .hint(format!("or, on one qubit, column by column: `{by_columns}`"))
    }
}
