//! The type that a term's result suggests. It is only a proposal: ordinary checking decides.

use super::Inference;
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{self, Form, evaluate};
use crate::calculus::source::{Site, Term, TermKind, applied};
use crate::trusted::limits::descend;
use crate::trusted::names::Hint;
use hashbrown::HashMap;

/// How many steps evaluation may take, and how many nodes the summands of the result may have.
pub const FUEL: u64 = 20_000;

/// The sum of the types of the result's summands, zero ones included.
pub fn proposal(inference: &mut Inference, term: &Term, assumptions: usize) -> Option<Type> {
    let erased = inference.reader.erase(inference.space, term).ok()?;
    // A value is its own result, and would only be given the type that it has had.
    is_computed(inference.space, erased).then_some(())?;
    let summands = evaluate::summands(inference.space, erased, FUEL)
        .ok()
        .filter(|summands| !summands.is_empty())?;
    let derived = inference
        .reader
        .erased
        .iter()
        .zip(&inference.derived)
        .enumerate()
        .rev();
    let definitions = derived
        .filter_map(|(index, (term, proof))| proof.and(term.clone().ok()).zip(Some(index)))
        .collect();
    inference.steps += inference.derived.len() as u64 + summands.len() as u64;
    let mut quoting = Quoting {
        definitions,
        room: FUEL,
        site: term.site,
    };
    let mut entries = Vec::new();
    for (weight, summand) in summands {
        let summand = quoting.quote(inference, summand, 0)?;
        entries.push((weight, inference.own_type(&summand, assumptions)?));
    }
    Some(inference.space.types.combine(&entries))
}

pub fn is_computed(space: &proof::Workspace, term: proof::Term) -> bool {
    let mut seen = hashbrown::HashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match space.terms.form(term) {
            _ if !seen.insert(term) => {}
            Form::Apply(..) => return true,
            Form::Scale(_, inner) => pending.push(inner),
            Form::Sum(_) => pending.extend(space.terms.summands(term).iter()),
            _ => {}
        }
    }
    false
}

/// From the builder's terms back to a source's. A definition comes back as its name, and so with its type.
struct Quoting {
    definitions: HashMap<proof::Term, usize>,
    room: u64,
    site: Site,
}

impl Quoting {
    fn quote(
        &mut self,
        inference: &mut Inference,
        term: proof::Term,
        depth: usize,
    ) -> Option<Term> {
        self.room = self.room.checked_sub(1)?;
        let site = self.site;
        descend(|| {
            let kind = match inference.space.terms.form(term) {
                Form::Zero => TermKind::Zero(None),
                _ if self.definitions.contains_key(&term) => {
                    TermKind::Defined(self.definitions[&term])
                }
                Form::Free(name) => TermKind::Assumed(
                    inference
                        .reader
                        .program
                        .assumptions
                        .iter()
                        .position(|it| it.name == name)?,
                ),
                Form::Bound(index) => {
                    TermKind::Bound(inference.search_variable(depth - 1 - index as usize))
                }
                Form::Lambda(Hint(hint), body) if hint == inference.reader.thunk_variable => {
                    TermKind::Thunk(self.quote(inference, body, depth + 1)?)
                }
                Form::Lambda(_, body) => TermKind::Lambda(
                    inference.search_variable(depth),
                    None,
                    self.quote(inference, body, depth + 1)?,
                ),
                Form::Apply(function, argument) => {
                    return Some(applied(
                        self.quote(inference, function, depth)?,
                        vec![self.quote(inference, argument, depth)?],
                        site,
                    ));
                }
                Form::Scale(scalar, inner) => {
                    TermKind::Sum(vec![(Some(scalar), self.quote(inference, inner, depth)?)])
                }
                Form::Sum(summands) => TermKind::Sum(
                    summands
                        .iter()
                        .map(|&summand| Some((None, self.quote(inference, summand, depth)?)))
                        .collect::<Option<_>>()?,
                ),
            };
            Some(Term::new(kind, site))
        })
    }
}
