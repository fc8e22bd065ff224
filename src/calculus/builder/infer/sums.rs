//! Linear combinations of terms.

use super::terms::Written;
use super::{Attempt, Elaborator, Failure, Problem, Typed};
use crate::calculus::builder::egraph::{Entry, Type};
use crate::calculus::source::{Site, Term, TermKind};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::descend;

/// A combination with its definitions unfolded. A leaf is an index into the list of summands.
enum Tree {
    Leaf(usize),
    Sum(Vec<(Option<Scalar>, Tree)>),
}

/// A term that is not a combination, with the product of the scalars above it.
struct Summand {
    term: Term,
    weight: Scalar,
}

/// The search for a type for each summand, such that they add up to the expected one.
struct Sharing<'s> {
    summands: &'s [Summand],
    /// Indices into `summands`: abstractions and variables, then applications, then zeros.
    order: Vec<usize>,
    expected: Type,
    written: Written<'s>,
    site: Site,
    chosen: Vec<Option<Typed>>,
}

fn is_zero(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Zero(None))
}

impl Elaborator<'_, '_> {
    pub(super) fn infer_sum(&mut self, summands: &[(Option<Scalar>, Term)]) -> Attempt<Typed> {
        let leader = summands
            .iter()
            .position(|(_, summand)| !is_zero(summand))
            .unwrap_or(0);
        let infer = |(index, (scalar, summand)): (usize, &(_, Term))| {
            Ok((
                *scalar,
                (index == leader || !is_zero(summand))
                    .then(|| self.infer(summand))
                    .transpose()?,
            ))
        };
        let typed = summands
            .iter()
            .enumerate()
            .map(infer)
            .collect::<Attempt<_>>()?;
        Ok(self.sum_with_zeros(typed))
    }

    /// A sum in which `None` is a zero. It takes the first typed summand as its inhabitant.
    pub(super) fn sum_with_zeros(
        &mut self,
        summands: Vec<(Option<Scalar>, Option<Typed>)>,
    ) -> Typed {
        let leader = summands
            .iter()
            .find_map(|&(_, typed)| typed)
            .expect("one summand is typed");
        let filled = summands
            .into_iter()
            .map(|(scalar, typed)| (scalar, typed.unwrap_or_else(|| self.zero_of(leader))))
            .collect();
        self.sum(filled)
    }

    /// Shares out an expected type among the summands of a combination. Several may take one atom.
    pub(super) fn distribute(
        &mut self,
        term: &Term,
        expected: Type,
        written: Written,
    ) -> Attempt<Typed> {
        let mut summands = Vec::new();
        let tree = self.flatten(term, Scalar::ONE, &mut summands)?;
        let mut order: Vec<_> = (0..summands.len()).collect();
        order.sort_by_key(|&index| {
            (
                is_zero(&summands[index].term),
                !is_basis(&summands[index].term),
            )
        });
        let expected = self.resolve(expected);
        let chosen = vec![None; summands.len()];
        let mut sharing = Sharing {
            summands: &summands,
            order,
            expected,
            written,
            site: term.site,
            chosen,
        };
        self.share(&mut sharing, 0, None)?;
        Ok(self.assemble(&tree, &sharing.chosen))
    }

    fn flatten(
        &mut self,
        term: &Term,
        weight: Scalar,
        summands: &mut Vec<Summand>,
    ) -> Attempt<Tree> {
        let is_unit = |this: &Self, index: usize| {
            this.known.derived[index].is_none_or(|proof| {
                this.known
                    .space
                    .types
                    .is_unit(this.known.space.type_of(proof))
            })
        };
        descend(|| match term.kind() {
            TermKind::Sum(parts) => {
                let part = |(scalar, part): &(Option<Scalar>, Term)| {
                    let weight = self
                        .types()
                        .scalars_mut()
                        .mul(weight, scalar.unwrap_or(Scalar::ONE));
                    Ok((*scalar, self.flatten(part, weight, summands)?))
                };
                parts
                    .iter()
                    .map(part)
                    .collect::<Attempt<_>>()
                    .map(Tree::Sum)
            }
            TermKind::Defined(index)
                if !is_unit(self, *index)
                    && is_combination(&self.known.reader.program.definitions[*index].term) =>
            {
                self.inside(*index, term.site, |this, body| {
                    this.flatten(body, weight, summands)
                })
            }
            _ => {
                summands.push(Summand {
                    term: term.clone(),
                    weight,
                });
                Ok(Tree::Leaf(summands.len() - 1))
            }
        })
    }

    fn assemble(&mut self, tree: &Tree, chosen: &[Option<Typed>]) -> Typed {
        descend(|| match tree {
            Tree::Leaf(index) => chosen[*index].expect("every summand has a type"),
            Tree::Sum(parts) => {
                let parts = parts
                    .iter()
                    .map(|(scalar, part)| (*scalar, self.assemble(part, chosen)))
                    .collect();
                self.sum(parts)
            }
        })
    }

    /// The entries of the expected type that `so_far` lacks or has with another coefficient.
    fn lacking(&mut self, expected: Type, so_far: Option<Type>) -> Vec<Entry> {
        let expected = self.resolve(expected);
        let so_far = so_far.map(|ty| self.resolve(ty));
        let entries = self.types().entries(expected);
        let lack = |(wanted, atom)| match so_far.and_then(|ty| self.types().coefficient(ty, atom)) {
            None => Some((wanted, atom)),
            Some(present) => {
                (present != wanted).then(|| (self.types().scalars_mut().sub(wanted, present), atom))
            }
        };
        entries.into_iter().filter_map(lack).collect()
    }

    /// Types the summands from position `next` of the order on.
    fn share(&mut self, sharing: &mut Sharing, next: usize, so_far: Option<Type>) -> Attempt<()> {
        let expected = sharing.expected;
        let site = sharing.site;
        let written = sharing.written;
        let Some(&index) = sharing.order.get(next) else {
            let since = self.postponed.len();
            self.unify(so_far.expect("a sum has a summand"), expected, site)?;
            return self.solve_equations(since);
        };
        let Summand { term, weight } = &sharing.summands[index];
        let lacking = self.lacking(expected, so_far);
        let mut proceed =
            |this: &mut Self, choose: &dyn Fn(&mut Self, &Sharing) -> Attempt<Typed>| {
                this.attempt(|this| {
                    let typed = choose(this, sharing)?;
                    sharing.chosen[index] = Some(typed);
                    let total = this.types().combine(
                        &so_far
                            .map(|ty| (Scalar::ONE, ty))
                            .into_iter()
                            .chain([(*weight, typed.ty)])
                            .collect::<Vec<_>>(),
                    );
                    descend(|| this.share(sharing, next + 1, Some(total)))
                })
            };
        if is_zero(term) {
            return proceed(self, &|this, sharing| match &lacking[..] {
                [] => Ok(this.zero_of(
                    sharing.chosen[sharing.order[0]].expect("an earlier summand covers the type"),
                )),
                _ => {
                    let ty = this.types().combine(&lacking);
                    Ok(this.zero(ty, term.site))
                }
            });
        }

        // The likeliest atom is one that lacks exactly this weight.
        let mut targets: Vec<Type> = self
            .types()
            .entries(expected)
            .into_iter()
            .map(|(_, atom)| atom)
            .collect();
        targets.sort_by_key(|&atom| {
            lacking
                .iter()
                .find(|entry| entry.1 == atom)
                .map_or(2, |entry| usize::from(entry.0 != *weight))
        });
        let mut failure = Failure::at(site, Problem::GaveUp);
        if !is_basis(term) {
            let shares: Option<Vec<_>> = lacking
                .iter()
                .map(|&(lack, atom)| Some((self.known.space.divide(lack, *weight)?, atom)))
                .collect();
            targets.splice(
                ..0,
                shares
                    .filter(|shares| !shares.is_empty())
                    .map(|shares| self.types().combine(&shares)),
            );
            let as_inferred = |this: &mut Self, _: &Sharing| {
                let typed = this.deeper(|this| this.infer(term))?;
                let mut parts = Vec::new();
                let own = this.resolve(typed.ty);
                let wanted = this.types().entries(expected);
                for (_, atom) in this.types().entries(own) {
                    let fits = |this: &mut Self, target| {
                        this.rehearse(|this| this.coerce(Typed { ty: atom, ..typed }, target, site))
                            .is_ok()
                    };
                    let target = this
                        .types()
                        .coefficient(expected, atom)
                        .map(|_| atom)
                        .or_else(|| {
                            wanted
                                .iter()
                                .map(|entry| entry.1)
                                .find(|&target| fits(this, target))
                        });
                    parts.push((
                        atom,
                        target.ok_or_else(|| Failure::at(site, Problem::GaveUp))?,
                    ));
                }
                this.coerce_parts(typed, &parts, term.site)
            };
            match proceed(self, &as_inferred) {
                Err(other) if other.is_final() => return Err(other),
                Err(_) => {}
                Ok(()) => return Ok(()),
            }
        }
        for target in targets {
            if !self.is_patient() {
                break;
            }
            match proceed(self, &|this, _| this.check(term, target, written)) {
                Ok(()) => return Ok(()),
                Err(other) if other.is_final() => return Err(other),
                Err(other) if failure.is_vague() => failure = other,
                Err(_) => {}
            }
        }
        Err(failure)
    }
}

fn is_basis(term: &Term) -> bool {
    matches!(
        term.kind(),
        TermKind::Lambda(..) | TermKind::Thunk(_) | TermKind::Bound(_) | TermKind::Assumed(_)
    )
}

fn is_combination(term: &Term) -> bool {
    matches!(
        term.kind(),
        TermKind::Sum(_) | TermKind::Defined(_) | TermKind::Zero(None)
    )
}
