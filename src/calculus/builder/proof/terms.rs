//! The builder's terms: hash-consed, with de Bruijn indices and sorted sums.

use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::intern::Interner;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Hint, Name};
use hashbrown::HashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    Free(Name),
    Bound(u32),
    Lambda(Hint, Term),
    Apply(Term, Term),
    Zero,
    Scale(Scalar, Term),
    /// Two summands or more, in order, none of them a sum.
    Sum(Rc<[Term]>),
}

#[derive(Clone, Copy, Default)]
struct Extent {
    loose: u32,
    /// One bit for each free name; names share bits.
    names: u64,
}

fn bit(name: Name) -> u64 {
    1 << (name.index() % 64)
}

#[derive(Default)]
pub struct Terms {
    forms: Interner<Form>,
    extents: Vec<Extent>,
}

impl Terms {
    pub fn form(&self, term: Term) -> Form {
        self.forms[term.0].clone()
    }

    fn extent(&self, term: Term) -> Extent {
        self.extents[term.0 as usize]
    }

    /// Adds anything but a sum, which goes through [`Self::sum`].
    pub fn add(&mut self, form: Form) -> Term {
        let join = |terms: &[Term]| {
            let extents = terms.iter().map(|&term| self.extent(term));
            extents.fold(Extent::default(), |a, b| Extent {
                loose: a.loose.max(b.loose),
                names: a.names | b.names,
            })
        };
        let extent = match &form {
            Form::Free(name) => Extent {
                loose: 0,
                names: bit(*name),
            },
            Form::Bound(index) => Extent {
                loose: index + 1,
                names: 0,
            },
            Form::Lambda(_, body) => Extent {
                loose: self.extent(*body).loose.saturating_sub(1),
                ..self.extent(*body)
            },
            Form::Apply(function, argument) => join(&[*function, *argument]),
            Form::Zero => Extent::default(),
            Form::Scale(_, inner) => self.extent(*inner),
            Form::Sum(summands) => join(summands),
        };
        let index = self.forms.intern(form);
        if index as usize == self.extents.len() {
            self.extents.push(extent);
        }
        Term(index)
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Term {
        self.add(Form::Apply(function, argument))
    }

    pub fn scale(&mut self, scalar: Scalar, term: Term) -> Term {
        self.add(Form::Scale(scalar, term))
    }

    pub fn summands(&self, term: Term) -> Rc<[Term]> {
        let summands = if let Form::Sum(summands) = self.form(term) {
            summands
        } else {
            Rc::from([term])
        };
        spend(summands.len());
        summands
    }

    /// The sum of one term or more.
    pub fn sum(&mut self, terms: &[Term]) -> Term {
        let mut summands = Vec::new();
        terms
            .iter()
            .for_each(|&term| summands.extend_from_slice(&self.summands(term)));
        summands.sort();
        if let [only] = summands[..] {
            only
        } else {
            self.add(Form::Sum(summands.into()))
        }
    }

    /// The summands of `whole` that are left once those of `part` are taken out.
    pub fn without(&self, whole: Term, part: Term) -> Vec<Term> {
        let part = self.summands(part);
        let mut taken = part.iter().peekable();
        let mut left = self.summands(whole).to_vec();
        left.retain(|summand| {
            while taken.next_if(|next| *next < summand).is_some() {}
            taken.next_if_eq(&summand).is_none()
        });
        left
    }

    pub fn is_basis(&self, term: Term) -> bool {
        matches!(
            self.forms[term.0],
            Form::Free(_) | Form::Bound(_) | Form::Lambda(..)
        )
    }

    pub fn has_free_names(&self, term: Term) -> bool {
        self.extent(term).names != 0
    }

    pub fn is_loose(&self, term: Term) -> bool {
        self.extent(term).loose > 0
    }

    /// Changes a term from the top. `leaf` gives the image of a part, or `None` to look inside it.
    fn transform(
        &mut self,
        term: Term,
        depth: u32,
        leaf: &impl Fn(&mut Self, Term, u32) -> Option<Term>,
        done: &mut HashMap<(Term, u32), Term>,
    ) -> Term {
        if let Some(image) = leaf(self, term, depth).or_else(|| done.get(&(term, depth)).copied()) {
            return image;
        }
        let image = descend(|| {
            let mut child = |terms: &mut Self, child, passed| {
                terms.transform(child, depth + passed, leaf, done)
            };
            let form = match self.form(term) {
                Form::Lambda(hint, body) => Form::Lambda(hint, child(self, body, 1)),
                Form::Apply(function, argument) => {
                    Form::Apply(child(self, function, 0), child(self, argument, 0))
                }
                Form::Scale(scalar, inner) => Form::Scale(scalar, child(self, inner, 0)),
                Form::Sum(summands) => {
                    let images: Vec<_> = summands
                        .iter()
                        .map(|&summand| child(self, summand, 0))
                        .collect();
                    return self.sum(&images);
                }
                leaf => leaf,
            };
            self.add(form)
        });
        done.insert((term, depth), image);
        image
    }

    /// Turns names into loose indices, as if their binders stood around the term, outermost first.
    pub fn close(&mut self, term: Term, names: &[Name]) -> Term {
        spend(names.len() / 8);
        let bits = names.iter().fold(0, |bits, &name| bits | bit(name));
        let leaf = |terms: &mut Self, term: Term, depth: u32| match terms.forms[term.0] {
            _ if terms.extent(term).names & bits == 0 => Some(term),
            Form::Free(found) => names
                .iter()
                .rev()
                .position(|&name| name == found)
                .map(|index| terms.add(Form::Bound(depth + index as u32))),
            _ => None,
        };
        self.transform(term, 0, &leaf, &mut HashMap::new())
    }

    /// Turns names into indices. `index_of` counts binders outwards from the term.
    pub fn bind(&mut self, term: Term, index_of: impl Fn(Name) -> Option<u32>) -> Term {
        let leaf = |terms: &mut Self, term: Term, depth: u32| match terms.forms[term.0] {
            _ if !terms.has_free_names(term) => Some(term),
            Form::Free(name) => index_of(name).map(|index| terms.add(Form::Bound(depth + index))),
            _ => None,
        };
        self.transform(term, 0, &leaf, &mut HashMap::new())
    }

    /// The terms directly inside this one.
    pub fn parts(&self, term: Term) -> Vec<Term> {
        match &self.forms[term.0] {
            Form::Lambda(_, only) | Form::Scale(_, only) => vec![*only],
            Form::Apply(function, argument) => vec![*function, *argument],
            Form::Sum(summands) => summands.to_vec(),
            Form::Free(_) | Form::Bound(_) | Form::Zero => Vec::new(),
        }
    }

    /// The distinct subterms that `is_wanted` takes, as it does all around them, in order of first occurrence.
    fn subterms_where(&self, term: Term, is_wanted: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut found = Vec::new();
        let mut seen = hashbrown::HashSet::new();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            spend(1);
            if is_wanted(term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.parts(term).into_iter().rev());
            }
        }
        found
    }

    pub fn subterms(&self, term: Term) -> Vec<Term> {
        self.subterms_where(term, |_| true)
    }

    pub fn free_names(&self, term: Term) -> Vec<Name> {
        let name = |part: Term| {
            if let Form::Free(name) = self.forms[part.0] {
                Some(name)
            } else {
                None
            }
        };
        self.subterms_where(term, |part| self.has_free_names(part))
            .into_iter()
            .filter_map(name)
            .collect()
    }

    /// `λname. body`
    pub fn lambda(&mut self, name: Name, body: Term) -> Term {
        let body = self.close(body, &[name]);
        self.add(Form::Lambda(Hint(name), body))
    }

    /// Whether the name is free in the term.
    pub fn mentions(&mut self, term: Term, name: Name) -> bool {
        self.close(term, &[name]) != term
    }

    /// A quicker test, which can be wrong only in saying yes.
    pub fn may_mention(&self, term: Term, name: Name) -> bool {
        self.extent(term).names & bit(name) != 0
    }

    /// Replaces each loose index `i`, met under `depth` binders, by `image(i, depth)`.
    fn replace_loose(&mut self, term: Term, image: impl Fn(&mut Self, u32, u32) -> Term) -> Term {
        let leaf = |terms: &mut Self, term, depth| match terms.form(term) {
            _ if terms.extent(term).loose <= depth => Some(term),
            Form::Bound(index) => Some(image(terms, index - depth, depth)),
            _ => None,
        };
        self.transform(term, 0, &leaf, &mut HashMap::new())
    }

    /// Gives names, outermost first, to all the loose indices.
    pub fn open(&mut self, body: Term, names: &[Name]) -> Term {
        self.replace_loose(body, |terms, index, _| {
            terms.add(Form::Free(names[names.len() - 1 - index as usize]))
        })
    }

    /// The reduct of `(λ. body) argument`. Both may have loose indices.
    pub fn beta(&mut self, body: Term, argument: Term) -> Term {
        self.replace_loose(body, |terms, index, depth| match index {
            0 => terms.replace_loose(argument, |terms, index, inner| {
                terms.add(Form::Bound(index + inner + depth))
            }),
            _ => terms.add(Form::Bound(index - 1 + depth)),
        })
    }
}
