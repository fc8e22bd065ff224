//! A term with its definitions written out, so that each use of one can have its own type.

use crate::calculus::builder::proof::{self, Form, Reader, Workspace};
use crate::calculus::source::{Site, Term, TermKind};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::{Hint, Name};
use hashbrown::HashSet;

const MOST_OCCURRENCES: usize = 20_000;

/// An index into the occurrences of an [`Unfolded`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(usize);

pub enum Construct {
    /// With the abstraction that binds it.
    Variable(Place),
    Assumed(Term),
    Zero,
    /// A thunk has no variable.
    Lambda(Option<Name>, Place),
    Apply(Place, Vec<Place>),
    Sum(Vec<(Option<Scalar>, Place)>),
}

pub struct Occurrence {
    pub construct: Construct,
    pub site: Site,
    /// The subterm, with loose indices. It is the same wherever the same is written.
    pub code: proof::Term,
    /// For an abstraction, how often its variable occurs.
    pub uses: usize,
    /// Whether it is part of a definition with a declared type.
    pub is_declared: bool,
}

/// The root comes first, and the parts of each occurrence directly after it.
pub struct Unfolded(Vec<Occurrence>);

impl std::ops::Index<Place> for Unfolded {
    type Output = Occurrence;

    fn index(&self, place: Place) -> &Occurrence {
        &self.0[place.0]
    }
}

/// In `(λx. …) y` or `(λx. …) (f y)`, the binder of `y` and that of `x`.
pub struct Handover {
    pub from: Place,
    pub to: Place,
    /// Whether the variable is the whole argument.
    is_itself: bool,
}

#[derive(Default)]
pub struct Demands {
    /// The binders whose variable is applied, or is handed over to one that is.
    pub functions: HashSet<Place>,
    /// Outermost first.
    pub handovers: Vec<Handover>,
}

struct Unfolding<'u> {
    space: &'u mut Workspace,
    reader: &'u Reader,
    derived: &'u [Option<proof::Proof>],
    occurrences: Vec<Occurrence>,
    binders: Vec<(Option<Name>, Place)>,
}

impl Unfolded {
    pub const ROOT: Place = Place(0);

    /// `None` if it is too large, is open, or uses a definition that has no derivation. Annotations are left out.
    pub fn new(
        space: &mut Workspace,
        reader: &Reader,
        derived: &[Option<proof::Proof>],
        term: &Term,
    ) -> Option<Self> {
        let mut unfolding = Unfolding {
            space,
            reader,
            derived,
            occurrences: Vec::new(),
            binders: Vec::new(),
        };
        unfolding.add(term, false)?;
        Some(Self(unfolding.occurrences))
    }

    /// Whether nothing but abstractions stands between this one and a variable, as in `λx y. x`.
    pub fn selects(&self, mut place: Place) -> bool {
        while let Construct::Lambda(_, body) = self[place].construct {
            place = body;
        }
        matches!(self[place].construct, Construct::Variable(_))
    }

    /// What is written of the variables, whether or not a run comes there.
    pub fn demands(&self) -> Demands {
        let mut demands = Demands::default();
        for occurrence in &self.0 {
            let Construct::Apply(mut function, ref arguments) = occurrence.construct else {
                continue;
            };
            if let Construct::Variable(binder) = self[function].construct {
                demands.functions.insert(binder);
            }
            for &argument in arguments {
                let Construct::Lambda(_, body) = self[function].construct else {
                    break;
                };
                let is_itself = matches!(self[argument].construct, Construct::Variable(_));
                if !matches!(self[argument].construct, Construct::Lambda(..)) {
                    let handover = |from| Handover {
                        from,
                        to: function,
                        is_itself,
                    };
                    demands
                        .handovers
                        .extend(self.free_in(argument).into_iter().map(handover));
                }
                function = body;
            }
        }
        for handover in demands.handovers.iter().rev() {
            if handover.is_itself && demands.functions.contains(&handover.to) {
                demands.functions.insert(handover.from);
            }
        }
        demands
    }

    /// The abstractions around a place whose variables occur in it.
    pub fn free_in(&self, root: Place) -> Vec<Place> {
        let mut found = Vec::new();
        let mut pending = vec![root];
        while let Some(place) = pending.pop() {
            spend(1);
            match &self[place].construct {
                Construct::Variable(binder) if binder.0 < root.0 && !found.contains(binder) => {
                    found.push(*binder)
                }
                Construct::Lambda(_, body) => pending.push(*body),
                Construct::Apply(function, arguments) => {
                    pending.extend([function].into_iter().chain(arguments))
                }
                Construct::Sum(summands) => {
                    pending.extend(summands.iter().map(|summand| summand.1))
                }
                _ => {}
            }
        }
        found
    }
}

impl Unfolding<'_> {
    fn add(&mut self, term: &Term, is_declared: bool) -> Option<Place> {
        spend(2);
        descend(|| match term.kind() {
            TermKind::Defined(index) => {
                self.derived[*index]?;
                let definition = &self.reader.program.definitions[*index];
                self.add(&definition.term, definition.declared.is_some())
            }
            TermKind::Ascribe(inner, _)
            | TermKind::Instantiate(inner, _)
            | TermKind::Generalise(_, inner) => self.add(inner, is_declared),
            _ if self.occurrences.len() >= MOST_OCCURRENCES => None,
            _ => {
                let place = Place(self.occurrences.len());
                self.occurrences.push(Occurrence {
                    construct: Construct::Zero,
                    site: term.site,
                    code: self.space.terms.add(Form::Zero),
                    uses: 0,
                    is_declared,
                });
                let construct = self.construct(term, place, is_declared)?;
                self.occurrences[place.0].code = self.code(&construct);
                self.occurrences[place.0].construct = construct;
                Some(place)
            }
        })
    }

    fn construct(&mut self, term: &Term, place: Place, is_declared: bool) -> Option<Construct> {
        Some(match term.kind() {
            TermKind::Bound(name) => {
                let &(_, binder) = self.binders.iter().rfind(|it| it.0 == Some(*name))?;
                self.occurrences[binder.0].uses += 1;
                Construct::Variable(binder)
            }
            TermKind::Assumed(_) => Construct::Assumed(term.clone()),
            TermKind::Zero(_) => Construct::Zero,
            TermKind::Lambda(_, _, body) | TermKind::Thunk(body) => {
                let name = match term.kind() {
                    TermKind::Lambda(name, ..) => Some(*name),
                    _ => None,
                };
                self.binders.push((name, place));
                let body = self.add(body, is_declared)?;
                self.binders.pop();
                Construct::Lambda(name, body)
            }
            TermKind::Apply(..) | TermKind::ApplyWith(..) => {
                let parts = term
                    .parts()
                    .into_iter()
                    .map(|part| self.add(part, is_declared));
                let mut parts = parts.collect::<Option<Vec<_>>>()?;
                Construct::Apply(parts.remove(0), parts)
            }
            TermKind::Sum(summands) => {
                let parts = summands
                    .iter()
                    .map(|(scalar, part)| Some((*scalar, self.add(part, is_declared)?)));
                Construct::Sum(parts.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    fn code(&mut self, construct: &Construct) -> proof::Term {
        let terms = &mut self.space.terms;
        let of = |place: &Place| self.occurrences[place.0].code;
        match construct {
            Construct::Variable(binder) => {
                let index = self.binders.iter().rev().position(|it| it.1 == *binder);
                terms.add(Form::Bound(index.expect("it is in scope") as u32))
            }
            Construct::Assumed(term) => self
                .reader
                .erase(self.space, term)
                .expect("it is a variable"),
            Construct::Zero => terms.add(Form::Zero),
            Construct::Lambda(name, body) => terms.add(Form::Lambda(
                Hint(name.unwrap_or(self.reader.thunk_variable)),
                of(body),
            )),
            Construct::Apply(function, arguments) => {
                arguments.iter().fold(of(function), |function, argument| {
                    terms.apply(function, of(argument))
                })
            }
            Construct::Sum(summands) => {
                let scaled = |(scalar, part): &(Option<Scalar>, Place)| {
                    scalar.map_or(of(part), |it| terms.scale(it, of(part)))
                };
                let summands: Vec<_> = summands.iter().map(scaled).collect();
                terms.sum(&summands)
            }
        }
    }
}
