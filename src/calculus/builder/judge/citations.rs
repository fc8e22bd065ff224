//! Leaves that are the root of another tree, or a definition.

use super::state::{Goal, Judge};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::infer::Inference;
use crate::calculus::builder::proof::{Conclusion, Form, Proof, Term};
use crate::calculus::source::{self, Body, Derivation, Origin};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use hashbrown::HashMap;

impl<'i> Judge<'i> {
    /// Every definition must have been tried.
    pub fn new(inference: Inference<'i>, is_strict: bool) -> Self {
        let reader = inference.reader;
        let program = &reader.program;
        let mut definitions = HashMap::<_, Vec<_>>::new();
        for (index, proof) in inference.derived.iter().enumerate() {
            if let Some(proof) = proof.filter(|_| program.definitions[index].origin == Origin::User)
            {
                definitions
                    .entry(inference.space.conclusion(proof))
                    .or_default()
                    .push(index);
            }
        }
        let mut judge = Self {
            printer: inference.space.printer(usize::MAX),
            inference,
            reader,
            is_strict,
            outcomes: HashMap::new(),
            roots: HashMap::new(),
            definitions,
            assumed: program
                .assumptions
                .iter()
                .map(|assumption| assumption.name)
                .zip(0..)
                .collect(),
            written_steps: HashMap::new(),
            lines: 0,
        };
        for (index, derivation) in program.derivations.iter().enumerate() {
            if let Body::Tree(lines) = &derivation.body
                && let Some(root) = judge
                    .reading(&lines[lines.len() - 1])
                    .ok()
                    .and_then(|root| root.conclusion)
            {
                judge.roots.entry(root).or_default().push(index);
            }
        }
        judge
    }

    /// A typing under the file's assumptions alone, from an earlier tree or from inference. No written line is left in it.
    pub(super) fn typing_of(
        &mut self,
        derivation: &Derivation,
        term: Term,
        written: Option<&source::Term>,
        ty: Type,
    ) -> Option<Proof> {
        let conclusion = Conclusion::Typing(term, ty);
        self.judge_cited(derivation, conclusion);
        for cited in self.citable(derivation, conclusion) {
            let proof = self.space().unstated(cited);
            let is_ambient =
                |&(name, ty): &(Name, Type)| self.ambient(derivation, name) == Some(ty);
            if self.inference.space.context(proof).iter().all(is_ambient) {
                return Some(proof);
            }
        }
        self.infer(derivation, &[], term, written, Some(ty))
    }

    /// Judges the trees that a leaf may cite.
    pub(super) fn judge_cited(&mut self, derivation: &Derivation, leaf: Conclusion) {
        if matches!(leaf, Conclusion::Typing(term, _) if matches!(self.space().terms.form(term), Form::Free(_)))
        {
            return;
        }
        let cited = self.roots.get(&leaf).cloned().unwrap_or_default();
        spend(cited.len());
        for index in cited {
            let is_due = self.may_cite(derivation, index) && !self.outcomes.contains_key(&index);
            if is_due && let Body::Tree(lines) = &self.reader.program.derivations[index].body {
                self.tree(index, lines);
            }
        }
    }

    /// The earlier tree or definition with this conclusion, whose assumptions the line has.
    pub(super) fn cited(&mut self, goal: Goal, conclusion: Conclusion) -> Option<Proof> {
        let is_assumed = |&(name, ty): &(Name, Type)| self.assumption(goal, name) == Some(ty);
        let fits = |&proof: &Proof| {
            goal.context.is_none() || self.inference.space.context(proof).iter().all(is_assumed)
        };
        self.citable(goal.derivation, conclusion)
            .into_iter()
            .find(fits)
    }

    /// The trees and definitions with this conclusion that are valid, and that a derivation may cite.
    pub(super) fn citable(&self, derivation: &Derivation, conclusion: Conclusion) -> Vec<Proof> {
        let mut found = Vec::new();
        for &tree in self.roots.get(&conclusion).into_iter().flatten() {
            spend(1);
            if let Some(Some(outcome)) = self
                .outcomes
                .get(&tree)
                .filter(|_| self.may_cite(derivation, tree))
            {
                found.extend(outcome.found.claims.first().map(|claim| claim.proof));
            }
        }
        for &definition in self.definitions.get(&conclusion).into_iter().flatten() {
            spend(1);
            found.extend(
                self.inference.derived[definition].filter(|_| definition < derivation.definitions),
            );
        }
        found
    }

    /// A document may show a part of a tree after the tree.
    pub(super) fn may_cite(&self, derivation: &Derivation, index: usize) -> bool {
        let cited = &self.reader.program.derivations[index];
        let place = |derivation: &Derivation| (derivation.site.file, derivation.site.span.start);
        let is_in_reach = derivation.is_typeset || place(cited) < place(derivation);
        cited.site != derivation.site && is_in_reach && cited.turnstile == derivation.turnstile
    }
}
