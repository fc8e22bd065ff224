//! Finding the weights with which some types add up to another.

use crate::calculus::builder::egraph::Type;
use crate::calculus::builder::proof::Workspace;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::spend;
use std::collections::BTreeMap;

pub enum Weights {
    Found(Vec<Scalar>),
    Impossible,
    /// A division was needed that the ring may not have.
    Unknown,
}

/// Linear equations in some unknown weights.
pub struct System {
    unknowns: usize,
    /// The coefficients of each equation, and last its right side.
    rows: Vec<Vec<Scalar>>,
}

impl System {
    pub fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            rows: Vec::new(),
        }
    }

    /// The weights of these unknowns add up to `total`.
    pub fn sum(&mut self, unknowns: std::ops::Range<usize>, total: Scalar) {
        spend(self.unknowns);
        let row = (0..self.unknowns).map(|index| {
            if unknowns.contains(&index) {
                Scalar::ONE
            } else {
                Scalar::ZERO
            }
        });
        self.rows.push(row.chain([total]).collect());
    }

    /// `Σ wk·parts[k]` has the coefficients of `whole`. Whether it has the same atoms is not asked.
    pub fn combination(&mut self, space: &Workspace, parts: &[Type], whole: Type) {
        let mut rows = BTreeMap::new();
        for (column, &ty) in parts.iter().chain([&whole]).enumerate() {
            for (coefficient, atom) in space.types.entries(ty) {
                let new_row = || {
                    spend(self.unknowns);
                    vec![Scalar::ZERO; self.unknowns + 1]
                };
                rows.entry(atom).or_insert_with(new_row)[column] = coefficient;
            }
        }
        self.rows.extend(rows.into_values());
    }

    /// By elimination. A weight that nothing fixes is 0.
    pub fn solve(mut self, space: &mut Workspace) -> Weights {
        let mut pivots = Vec::new();
        for column in 0..self.unknowns {
            let mut candidates = (pivots.len()..self.rows.len())
                .filter(|&row| self.rows[row][column] != Scalar::ZERO)
                .peekable();
            if candidates.peek().is_none() {
                continue;
            }
            let divided = |row: usize| {
                let entries = self.rows[row]
                    .iter()
                    .map(|&entry| space.divide(entry, self.rows[row][column]));
                Some((
                    row,
                    entries
                        .collect::<Option<Vec<_>>>()
                        .filter(|entries| entries[column] == Scalar::ONE)?,
                ))
            };
            let Some((row, pivot)) = candidates.find_map(divided) else {
                return Weights::Unknown;
            };
            self.rows.swap(row, pivots.len());
            let scalars = space.types.scalars_mut();
            for other in &mut self.rows {
                let factor = other[column];
                for (entry, &own) in other
                    .iter_mut()
                    .zip(&pivot)
                    .filter(|_| factor != Scalar::ZERO)
                {
                    spend(1);
                    let part = scalars.mul(factor, own);
                    *entry = scalars.sub(*entry, part);
                }
            }
            self.rows[pivots.len()] = pivot;
            pivots.push(column);
        }
        if self.rows[pivots.len()..]
            .iter()
            .any(|row| row[self.unknowns] != Scalar::ZERO)
        {
            // With zero divisors, dividing a row may have lost a solution.
            let has_zero_divisors = matches!(
                space.types.scalars().ring(),
                crate::trusted::calculus::scalar::Ring::Modulo(_)
            );
            return if has_zero_divisors && !pivots.is_empty() {
                Weights::Unknown
            } else {
                Weights::Impossible
            };
        }
        let mut weights = vec![Scalar::ZERO; self.unknowns];
        pivots
            .into_iter()
            .zip(&self.rows)
            .for_each(|(column, row)| weights[column] = row[self.unknowns]);
        Weights::Found(weights)
    }
}
