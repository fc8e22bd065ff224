//! The types of a program's symbols, and the judgements and rules of its lines.

use super::expansion::rule_name;
use super::names::{Index, Referent};
use super::outcome::{Analysis, Line, Location};
use super::variables::domains;
use crate::calculus::builder::judge::Outcome;
use crate::calculus::builder::proof::{Proof, Rule};
use crate::calculus::source::{self, Body, Says, Steps, Subject};
use crate::diagnostic::Status;
use crate::notation::{Formula, Item, Printer, Sign, arrays};
use crate::session::judged::{Derivations, Presenter, with_legend};
use crate::session::loaded::Loaded;
use hashbrown::HashMap;

/// A part with more characters than this is given a name.
const WIDTH: usize = 400;

impl Index {
    pub fn describe(
        &self,
        analysis: &mut Analysis,
        loaded: &mut Loaded,
        derivations: &Derivations,
    ) {
        let count = loaded.reader.program.definitions.len();
        let proofs = match derivations.proofs.len() < count {
            true => {
                loaded
                    .derive(&[Subject::Definition(count - 1)], false)
                    .proofs
            }
            false => derivations.proofs.clone(),
        };
        let Loaded { space, reader } = loaded;
        let program = &reader.program;
        let mut presenter = Presenter::new(space, reader, WIDTH);
        let mut set =
            |presenter: &mut Presenter, referent, formula: Option<Formula>, is_inferred| {
                if let (Some(&symbol), Some(formula)) = (self.0.get(&referent), formula) {
                    let symbol = &mut analysis.symbols[symbol];
                    symbol.detail = Some(with_legend(&formula, &mut presenter.printer));
                    symbol.is_inferred = is_inferred;
                }
            };
        let aliases = program
            .aliases
            .iter()
            .enumerate()
            .map(|(index, it)| (Referent::Alias(index), &it.ty));
        let assumptions = program
            .assumptions
            .iter()
            .enumerate()
            .map(|(index, it)| (Referent::Assumption(index), &it.ty));
        let declared = program
            .definitions
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((Referent::Definition(index), it.declared.as_ref()?)));
        for (referent, ty) in aliases.chain(assumptions).chain(declared) {
            let formula = presenter.ty(ty);
            set(&mut presenter, referent, formula, false);
        }
        for (index, (definition, proof)) in program.definitions.iter().zip(proofs).enumerate() {
            let Some(proof) = proof.filter(|_| self.0.contains_key(&Referent::Definition(index)))
            else {
                continue;
            };
            if definition.declared.is_none() {
                let ty = presenter.space.type_of(proof);
                let Presenter { space, printer, .. } = &mut presenter;
                let array = definition
                    .uses_mat
                    .then(|| arrays::show(*space, ty, false))
                    .flatten();
                let formula = array.unwrap_or_else(|| printer.full(space, Item::Type(ty)));
                set(
                    &mut presenter,
                    Referent::Definition(index),
                    Some(formula),
                    true,
                );
            }
            if definition.is_claim && !definition.uses_mat {
                for (binder, ty) in domains(presenter.space, reader, &definition.term, proof) {
                    let formula = presenter.printer.full(presenter.space, Item::Type(ty));
                    set(
                        &mut presenter,
                        Referent::Binder(binder),
                        Some(formula),
                        false,
                    );
                }
            }
        }
        for (subject, outcome) in &derivations.outcomes {
            if let Subject::Derivation(index) = *subject {
                let formula = presenter.statement(*subject, outcome);
                set(&mut presenter, Referent::Derivation(index), formula, false);
                lines(
                    &mut presenter,
                    &program.derivations[index].body,
                    outcome,
                    &mut analysis.lines,
                );
            }
        }
    }
}

fn judgement(presenter: &mut Presenter, line: &source::Line, proof: Proof) -> Option<Formula> {
    let context = presenter.space.context(proof).clone();
    let context = presenter
        .printer
        .context(presenter.space, &context, Printer::full);
    Some(match &line.says {
        Says::Typing(term, ty) => presenter
            .term(term)?
            .relation(Sign::Has, presenter.ty(ty)?)
            .assuming(context),
        Says::Ordering(upper, lower) => presenter
            .ty(upper)?
            .relation(Sign::Above, presenter.ty(lower)?)
            .assuming(context),
        Says::Equivalence(left, right) => presenter
            .ty(left)?
            .relation(Sign::Equivalent, presenter.ty(right)?),
        Says::Fresh(_) => return None,
    })
}

fn lines(presenter: &mut Presenter, body: &Body, outcome: &Outcome, found: &mut Vec<Line>) {
    let mut add = |presenter: &mut Presenter, site, formula: Option<Formula>, reason: String| {
        let whole = match outcome.status {
            Status::Valid => "the kernel accepted the derivation".to_owned(),
            status => format!("the derivation as a whole is {status}"),
        };
        found.extend(formula.map(|formula| Line {
            location: Location::of(site),
            judgement: with_legend(&formula, &mut presenter.printer),
            reason: format!("{reason}; {whole}"),
        }));
    };
    match body {
        Body::Tree(lines) => {
            for &(index, proof) in &outcome.found.steps {
                let rule = presenter.space.rule(proof).underlying();
                let reason = match (
                    rule.as_ref().and_then(rule_name),
                    &rule,
                    lines[index].premises.is_empty(),
                ) {
                    (None, ..) => "this line is not shown to follow".to_owned(),
                    (_, Some(Rule::Equiv(_)), true) => "by an earlier claim".to_owned(),
                    (Some(name), Some(rule), true) if !rule.premises().is_empty() => {
                        format!("by {name}, from premises that lvec filled in")
                    }
                    (Some(name), ..) => format!("by {name}"),
                };
                let formula = judgement(presenter, &lines[index], proof);
                add(presenter, lines[index].site, formula, reason);
            }
        }
        Body::Reduction(lines) => {
            let typings: HashMap<_, _> = outcome.found.steps.iter().copied().collect();
            for (index, line) in lines.iter().enumerate() {
                let reason = match line.steps {
                    _ if index == 0 => "the start".to_owned(),
                    Steps::One(Some(rule)) => format!("stated as one step by {rule:?}"),
                    Steps::Any(Some(rule)) => format!("stated as steps by {rule:?}"),
                    Steps::One(None) => "stated as one step".to_owned(),
                    Steps::Any(None) => "stated as any number of steps".to_owned(),
                };
                let ty = typings
                    .get(&index)
                    .filter(|_| line.ty.is_none())
                    .map(|&proof| presenter.space.type_of(proof));
                let ty = ty.map(|ty| presenter.printer.full(presenter.space, Item::Type(ty)));
                let formula = presenter.reduct(line).map(|term| {
                    ty.into_iter()
                        .fold(term, |term, ty| term.relation(Sign::Has, ty))
                });
                add(presenter, line.site, formula, reason);
            }
        }
        Body::Unread(_) => {}
    }
}
