//! Unification up to `≡`. An equation between sums that could go several ways waits its turn.

use super::drafts::Postponed;
use super::failure::Clash;
use super::unknowns::{State, Unknown};
use super::{Attempt, Elaborator, Failure, Problem};
use crate::calculus::builder::egraph::{Entry, Type};
use crate::calculus::source::Site;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;
use crate::trusted::names::Sort;

impl Elaborator<'_, '_> {
    pub(super) fn unify(&mut self, found: Type, expected: Type, site: Site) -> Attempt<()> {
        let mark = self.unknowns.mark();
        self.equate(found, expected, site).map_err(|clash| {
            self.unknowns.undo(mark);
            Failure::at(
                site,
                Problem::Mismatch {
                    expected: self.resolve(expected),
                    found: self.resolve(found),
                    clash,
                },
            )
        })
    }

    /// Solves the equations postponed since there were `since` tasks. Zeros go on waiting.
    pub(super) fn solve_equations(&mut self, since: usize) -> Attempt<()> {
        self.search_equations(since)?;
        let tasks = self.postponed.split_off(since);
        self.postponed.extend(
            tasks
                .into_iter()
                .filter(|task| matches!(task, Postponed::Zero(_))),
        );
        Ok(())
    }

    /// Whether each equation postponed since then has unknowns on both sides, so that either side
    /// may yet be learnt.
    pub(super) fn equations_may_wait(&mut self, since: usize) -> bool {
        (since..self.postponed.len()).all(|index| match self.postponed[index] {
            Postponed::Equation {
                found, expected, ..
            } => self.is_vague(found) && self.is_vague(expected),
            Postponed::Zero(_) => true,
        })
    }

    /// The types of the zeros postponed since then, unless an equation is postponed too.
    pub(super) fn waiting_zeros(&self, since: usize) -> Option<Vec<Type>> {
        self.postponed[since..]
            .iter()
            .map(|task| {
                if let Postponed::Zero(hole) = task {
                    Some(hole.ty)
                } else {
                    None
                }
            })
            .collect()
    }

    fn is_vague(&mut self, ty: Type) -> bool {
        let ty = self.resolve(ty);
        self.types()
            .variables([ty])
            .into_iter()
            .any(|variable| self.is_open(variable))
    }

    /// As [`Self::solve_equations`], but the equations stay on the list.
    pub(super) fn search_equations(&mut self, since: usize) -> Attempt<()> {
        let mut next = since;
        while let Some(task) = self.postponed.get(next) {
            if let Postponed::Equation {
                found,
                expected,
                site,
            } = *task
                && !self.search(found, expected, site)
            {
                let expected = self.resolve(expected);
                let found = self.resolve(found);
                return Err(Failure::at(
                    site,
                    Problem::Mismatch {
                        expected,
                        found,
                        clash: Clash::Differ,
                    },
                ));
            }
            next += 1;
        }
        Ok(())
    }

    /// Finishes every task postponed since there were `since`.
    pub(super) fn settle(&mut self, since: usize) -> Attempt<()> {
        self.solve_equations(since)?;
        for task in self.postponed.split_off(since) {
            if let Postponed::Zero(hole) = task {
                self.fill(&hole)?;
            }
        }
        Ok(())
    }

    fn equate(&mut self, a: Type, b: Type, site: Site) -> Result<(), Clash> {
        self.known.steps += 1;
        let a = self.head(a);
        let b = self.head(b);
        if a == b {
            return Ok(());
        }
        let general = |this: &mut Self, ty| this.is_open(ty) && !this.types().is_unit(ty);
        if !self.types().has_unknowns(a) && !self.types().has_unknowns(b) {
            Err(Clash::Differ)
        } else if general(self, b) {
            self.solve(b, a)
        } else if general(self, a) {
            self.solve(a, b)
        } else if !self.types().is_atom(a) || !self.types().is_atom(b) {
            descend(|| self.equate_sums(a, b, site))
        } else if self.is_open(b) {
            self.solve(b, a)
        } else if self.is_open(a) {
            self.solve(a, b)
        } else {
            descend(|| self.equate_atoms(a, b, site))
        }
    }

    fn equate_atoms(&mut self, a: Type, b: Type, site: Site) -> Result<(), Clash> {
        let types = self.types();
        if let (Some((a1, a2)), Some((b1, b2))) = (types.as_arrow(a), types.as_arrow(b)) {
            return self
                .equate(a1, b1, site)
                .and_then(|()| self.equate(a2, b2, site));
        }
        let count = types
            .strip(a, usize::MAX)
            .0
            .len()
            .min(types.strip(b, usize::MAX).0.len());
        let (xs, a) = types.strip(a, count);
        let (ys, b) = types.strip(b, count);
        if count == 0 || xs.iter().zip(&ys).any(|(x, y)| x.sort() != y.sort()) {
            return Err(Clash::Differ);
        }
        // At the deepest level of all, so that no unknown can stand for them.
        let bound: Vec<_> = xs
            .iter()
            .map(|&name| self.variable(name.sort(), State::Rigid(name), u32::MAX))
            .collect();
        let a = self.types().instantiate(a, &bound);
        let b = self.types().instantiate(b, &bound);
        self.equate(a, b, site)
    }

    fn solve(&mut self, unknown: Type, solution: Type) -> Result<(), Clash> {
        let level = self.unknown(unknown).map_or(0, |unknown| unknown.level);
        let solution = self.resolve(solution);
        if self.types().is_unit(unknown) && !self.types().is_unit(solution) {
            return Err(Clash::Differ);
        }
        let inside = if self.types().has_unknowns(solution) {
            self.types().variables([solution])
        } else {
            Vec::new()
        };
        for variable in inside {
            match self.unknown(variable) {
                _ if variable == unknown => return Err(Clash::Circular),
                Some(Unknown {
                    state: State::Rigid(_),
                    level: own,
                }) if own > level => {
                    return Err(Clash::Escapes);
                }
                Some(Unknown {
                    state: State::Open,
                    level: own,
                }) if own > level => self.set(
                    variable,
                    Unknown {
                        state: State::Open,
                        level,
                    },
                ),
                _ => {}
            }
        }
        self.set(
            unknown,
            Unknown {
                state: State::Solved(solution),
                level,
            },
        );
        Ok(())
    }

    fn equate_sums(&mut self, a: Type, b: Type, site: Site) -> Result<(), Clash> {
        match (&self.types().entries(a)[..], &self.types().entries(b)[..]) {
            (&[(alpha, x)], &[(beta, y)]) if self.types().is_unit(x) && self.types().is_unit(y) => {
                if alpha == beta {
                    self.equate(x, y, site)
                } else {
                    Err(Clash::Differ)
                }
            }
            _ => {
                let found = self.resolve(a);
                let expected = self.resolve(b);
                if found != expected {
                    if !self.is_vague(found) && !self.is_vague(expected) {
                        return Err(Clash::Differ);
                    }
                    self.postponed.push(Postponed::Equation {
                        found,
                        expected,
                        site,
                    });
                }
                Ok(())
            }
        }
    }

    /// Looks for a way to make two sums equal, by identifying atoms and solving general unknowns.
    fn search(&mut self, a: Type, b: Type, site: Site) -> bool {
        let a = self.resolve(a);
        let b = self.resolve(b);
        if a == b {
            return true;
        }
        let left = self.types().entries(a);
        let right = self.types().entries(b);
        let step = |this: &mut Self, x: Type, y: Type| {
            let made_equal = |this: &mut Self| {
                let since = this.postponed.len();
                this.unify(x, y, site)?;
                this.solve_equations(since)?;
                if descend(|| this.search(a, b, site)) {
                    Ok(())
                } else {
                    Err(Failure::at(site, Problem::GaveUp))
                }
            };
            x != y && this.is_patient() && this.attempt(made_equal).is_ok()
        };
        for (own, other) in [(&left, &right), (&right, &left)] {
            if let Some(&(weight, unknown)) = own
                .iter()
                .find(|&&(_, atom)| self.is_open(atom) && !self.known.space.types.is_unit(atom))
            {
                let unit = self.fresh(Sort::Unit);
                let remainders = self.remainders(weight, unknown, own, other);
                return remainders
                    .into_iter()
                    .chain([unit])
                    .any(|solution| step(self, unknown, solution));
            }
        }
        // An atom whose coefficients differ must merge with another; start from the other side.
        let unbalanced = |this: &Self, &(weight, atom): &Entry, other| {
            this.known.space.types.coefficient(other, atom) != Some(weight)
        };
        let (pivot, near, far) = match left.iter().find(|entry| unbalanced(self, entry, b)) {
            Some(entry) => (Some(entry), &left, &right),
            None => (
                right.iter().find(|entry| unbalanced(self, entry, a)),
                &right,
                &left,
            ),
        };
        let Some(&(weight, atom)) = pivot else {
            return false;
        };
        let mut partners: Vec<_> = far.iter().chain(near).copied().collect();
        partners[..far.len()].sort_by_key(|&(other, _)| other != weight);
        partners
            .into_iter()
            .any(|(_, partner)| step(self, atom, partner))
    }

    /// Values for `unknown` that would make `own`, where it has this weight, equal to `other`.
    fn remainders(
        &mut self,
        weight: Scalar,
        unknown: Type,
        own: &[Entry],
        other: &[Entry],
    ) -> Vec<Type> {
        let mut missing = Vec::new();
        for &(wanted, atom) in other.iter().filter(|&&(_, atom)| atom != unknown) {
            let present = own
                .iter()
                .find(|entry| entry.1 == atom)
                .map(|entry| entry.0);
            let lacking = self
                .types()
                .scalars_mut()
                .sub(wanted, present.unwrap_or(Scalar::ZERO));
            if present.is_none() || lacking != Scalar::ZERO {
                let share = if (weight, lacking) == (Scalar::ZERO, Scalar::ZERO) {
                    Some(Scalar::ONE)
                } else {
                    self.known.space.divide(lacking, weight)
                };
                missing.push(share.map(|share| (share, atom)));
            }
        }
        let whole = missing
            .iter()
            .copied()
            .collect::<Option<Vec<_>>>()
            .filter(|entries| !entries.is_empty());
        let nothing = [(
            if weight == Scalar::ZERO {
                Scalar::ONE
            } else {
                Scalar::ZERO
            },
            other[0].1,
        )];
        let singles = missing.iter().flatten().map(|&entry| vec![entry]);
        whole
            .into_iter()
            .chain(singles)
            .chain([nothing.to_vec()])
            .map(|entries| self.types().combine(&entries))
            .collect()
    }
}
