//! Derivations in the making, and how they are finished.

use super::Elaborator;
use super::search::Blur;
use super::unknowns::{State, Unknown};
use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::{Proof, Rule};
use crate::calculus::source::Site;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Name, Sort};
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub struct DraftId(usize);

#[derive(Clone)]
pub enum Draft {
    Done(Proof),
    Var(Name, Type),
    /// The inhabitant, once one is found.
    Zero(Option<DraftId>),
    Lambda(Name, Type, DraftId),
    Apply(DraftId, DraftId, Vec<(Scalar, Vec<Type>)>),
    /// Over rigid unknowns.
    Generalise(Vec<Type>, DraftId),
    Instantiate(DraftId, Vec<Type>),
    Sum(Vec<(Option<Scalar>, DraftId)>),
}

#[derive(Clone, Copy)]
pub struct Typed {
    pub draft: DraftId,
    pub ty: Type,
}

/// A zero of type `0·ty` that waits for an inhabitant.
#[derive(Clone)]
pub struct Hole {
    pub draft: DraftId,
    pub ty: Type,
    pub locals: Vec<(Name, Type)>,
    pub level: u32,
    pub site: Site,
}

/// What is left to do until more is known.
#[derive(Clone)]
pub enum Postponed {
    Equation {
        found: Type,
        expected: Type,
        site: Site,
    },
    Zero(Hole),
}

/// The names given to rigid unknowns, and the types finished so far.
#[derive(Default)]
struct Naming {
    variables: HashMap<Type, Type>,
    in_scope: HashSet<Name>,
    resolved: HashMap<Type, Type>,
}

impl Elaborator<'_, '_> {
    pub(super) fn draft(&mut self, draft: Draft, ty: Type) -> Typed {
        spend(4);
        self.known.steps += 1;
        self.drafts.push(draft);
        Typed {
            draft: DraftId(self.drafts.len() - 1),
            ty,
        }
    }

    pub(super) fn done(&mut self, proof: Proof) -> Typed {
        self.draft(Draft::Done(proof), self.known.space.type_of(proof))
    }

    pub(super) fn redraft(&mut self, id: DraftId, draft: Draft) {
        self.drafts[id.0] = draft;
    }

    pub(super) fn sum(&mut self, summands: Vec<(Option<Scalar>, Typed)>) -> Typed {
        let weighted: Vec<_> = summands
            .iter()
            .map(|&(scalar, typed)| (scalar.unwrap_or(Scalar::ONE), typed.ty))
            .collect();
        let ty = self.types().combine(&weighted);
        self.draft(
            Draft::Sum(
                summands
                    .into_iter()
                    .map(|(scalar, typed)| (scalar, typed.draft))
                    .collect(),
            ),
            ty,
        )
    }

    /// `∀E`. Every summand of the type must start with enough quantifiers.
    pub(super) fn instantiate(&mut self, typed: Typed, values: Vec<Type>) -> Typed {
        if values.is_empty() {
            return typed;
        }
        let ty = self.resolve(typed.ty);
        let instances = self.types().instances(ty, &values);
        let ty = self.types().combine(&instances);
        self.draft(Draft::Instantiate(typed.draft, values), ty)
    }

    /// `∀I` over rigid unknowns, or over open ones, which become rigid.
    pub(super) fn quantify(&mut self, typed: Typed, variables: Vec<Type>) -> Typed {
        if variables.is_empty() {
            return typed;
        }
        let mut names = Vec::new();
        let mut counts = [0, 0];
        let units = variables
            .iter()
            .filter(|&&variable| self.types().is_unit(variable))
            .count();
        for &variable in &variables {
            names.push(match self.unknown(variable) {
                Some(Unknown {
                    state: State::Rigid(name),
                    ..
                }) => name,
                _ => {
                    let sort = if self.types().is_unit(variable) {
                        Sort::Unit
                    } else {
                        Sort::General
                    };
                    let name = self.known.space.names.intern(&default_name(
                        sort,
                        counts[sort as usize],
                        units,
                    ));
                    counts[sort as usize] += 1;
                    self.set(
                        variable,
                        Unknown {
                            state: State::Rigid(name),
                            level: u32::MAX,
                        },
                    );
                    name
                }
            });
        }
        let ty = self.resolve(typed.ty);
        let ty = self.types().generalise(ty, &variables, &names);
        self.draft(Draft::Generalise(variables, typed.draft), ty)
    }

    /// Finishes a draft at once if no unknown goes in or comes out. The next one can then use the
    /// same unknowns, and so the same e-nodes: a long chain of applications adds none.
    pub(super) fn self_contained(
        &mut self,
        elaborate: impl FnOnce(&mut Self) -> super::Attempt<Typed>,
    ) -> super::Attempt<Typed> {
        let alone = self.unknowns.is_empty();
        let since = self.postponed.len();
        let mut typed = elaborate(self)?;
        if alone && self.postponed.len() == since {
            typed.ty = self.resolve(typed.ty);
            if !self.types().has_unknowns(typed.ty) {
                self.finish(typed.draft);
                self.unknowns.clear();
            }
        }
        Ok(typed)
    }

    pub(super) fn finish(&mut self, draft: DraftId) -> Proof {
        self.build(draft, &mut Naming::default())
    }

    /// An unknown that nothing constrains may be any type.
    fn finished(&mut self, ty: Type, naming: &mut Naming) -> Type {
        let types = &mut self.known.space.types;
        let variables = &naming.variables;
        let anything = types.identity;
        self.unknowns.resolve(
            types,
            ty,
            &|unknown| variables.get(&unknown).copied().unwrap_or(anything),
            &mut naming.resolved,
        )
    }

    fn all_finished(&mut self, types: Vec<Type>, naming: &mut Naming) -> Vec<Type> {
        types
            .into_iter()
            .map(|ty| self.finished(ty, naming))
            .collect()
    }

    fn name_rigid(&mut self, variable: Type, naming: &mut Naming) -> Name {
        let Some(Unknown {
            state: State::Rigid(wish),
            ..
        }) = self.unknown(variable)
        else {
            unreachable!("only rigid unknowns are quantified")
        };
        let mut name = wish;
        let mut suffix = naming.in_scope.len().max(1);
        while self.known.taken.contains(&name) || !naming.in_scope.insert(name) {
            let names = &mut self.known.space.names;
            name = names.intern(&format!("{}{suffix}", names.text(wish)));
            suffix += 1;
        }
        naming.variables.insert(variable, self.types().free(name));
        name
    }

    /// A zero shares its inhabitant's draft, so each is built once.
    fn build(&mut self, draft: DraftId, naming: &mut Naming) -> Proof {
        let proof = self.build_anew(draft, naming);
        let space = &self.known.space;
        let summands = |proof| space.types.entries(space.type_of(proof)).len();
        let merges = match &self.drafts[draft.0] {
            Draft::Instantiate(inner, _) => self
                .built(*inner)
                .is_some_and(|inner| summands(inner) > summands(proof)),
            Draft::Sum(parts) => {
                parts
                    .iter()
                    .filter_map(|(_, part)| self.built(*part))
                    .map(summands)
                    .sum::<usize>()
                    > summands(proof)
            }
            _ => false,
        };
        if merges && self.blur == Blur::None {
            self.blur = Blur::Merged;
        }
        self.redraft(draft, Draft::Done(proof));
        proof
    }

    fn built(&self, draft: DraftId) -> Option<Proof> {
        if let Draft::Done(proof) = self.drafts[draft.0] {
            Some(proof)
        } else {
            None
        }
    }

    fn build_anew(&mut self, draft: DraftId, naming: &mut Naming) -> Proof {
        descend(|| {
            let rule = match self.drafts[draft.0].clone() {
                Draft::Done(proof) => return proof,
                Draft::Var(name, ty) => Rule::Ax(name, self.finished(ty, naming)),
                Draft::Zero(inhabitant) => Rule::ZeroI(
                    self.build(inhabitant.expect("every zero is settled first"), naming),
                ),
                Draft::Lambda(name, ty, body) => {
                    Rule::ArrowI(self.build(body, naming), name, self.finished(ty, naming))
                }
                Draft::Instantiate(inner, values) => Rule::ForallE(
                    self.build(inner, naming),
                    self.all_finished(values, naming).into(),
                ),
                Draft::Apply(function, argument, with) => {
                    let function = self.build(function, naming);
                    let argument = self.build(argument, naming);
                    let with = with
                        .into_iter()
                        .map(|(beta, values)| (beta, self.all_finished(values, naming)))
                        .collect();
                    return self.known.space.arrow_e(function, argument, with);
                }
                Draft::Generalise(variables, inner) => {
                    let names: Vec<_> = variables
                        .into_iter()
                        .map(|variable| self.name_rigid(variable, naming))
                        .collect();
                    let inner = self.build(inner, naming);
                    names
                        .iter()
                        .for_each(|name| _ = naming.in_scope.remove(name));
                    Rule::ForallI(inner, names.into())
                }
                Draft::Sum(summands) => {
                    let mut proofs = Vec::new();
                    for (scalar, summand) in summands {
                        let summand = self.build(summand, naming);
                        proofs.push(scalar.map_or(summand, |scalar| {
                            self.known.space.prove(Rule::ScaleI(summand, scalar))
                        }));
                    }
                    return self.known.space.sum_of(&proofs);
                }
            };
            self.known.space.prove(rule)
        })
    }
}

/// `X Y Z` for up to three unit variables, `X1 X2 …` for more, and `%X %Y …` for general ones.
fn default_name(sort: Sort, index: usize, units: usize) -> String {
    match (sort, ["X", "Y", "Z"].get(index)) {
        (Sort::Unit, Some(letter)) if units <= 3 => (*letter).to_owned(),
        (Sort::Unit, _) => format!("X{}", index + 1),
        (Sort::General, _) if units > 0 => ["%R", "%S", "%T"]
            .get(index)
            .map_or_else(|| format!("%R{}", index + 1), |name| (*name).to_owned()),
        (Sort::General, Some(letter)) => format!("%{letter}"),
        (Sort::General, None) => format!("%X{}", index + 1),
    }
}
