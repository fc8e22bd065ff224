//! Church style: holding the annotations of a line against its derivation.
//!
//! An annotation that is written must be true, and one that is left out says nothing. The term and the
//! derivation are walked together: in `ΛX. λx: X. x`, the `Λ` meets a ∀I, and `X` the domain of the →I above it.

use super::view::{Derivations, Use};
use crate::calculus::source::{Origin, Term, TermKind, TypeExpr, applied};
use crate::diagnostic::{Diagnostic, Site};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use crate::trusted::names::Name;
use hashbrown::HashMap;

/// How an annotation is false.
pub enum Problem<Type> {
    /// The annotation itself means nothing.
    IllFormed(Diagnostic),
    OtherType {
        derived: Type,
        written: Type,
    },
    /// A type that the premise is applied to is missing.
    MissingInstance,
    NoGeneralisation,
    /// A `Λ` gives a quantifier that the type does not have, and nothing that is written removes it.
    UnusedGeneralisation,
    OtherSort,
    NoInstantiation,
    OtherInstances,
    OtherInhabitant,
    NotTypedAlone,
}

pub struct FalseAnnotation<Type> {
    pub site: Site,
    pub problem: Problem<Type>,
}

type Checked<D, T = ()> = Result<T, FalseAnnotation<<D as Derivations>::Type>>;

fn refuse<Type, T>(site: Site, problem: Problem<Type>) -> Result<T, FalseAnnotation<Type>> {
    Err(FalseAnnotation { site, problem })
}

/// What the annotations at a place mean.
#[derive(Clone)]
struct Place<Type> {
    /// The variables of the `Λ`s around it that the derivation calls by other names.
    renamed: Vec<(Name, Type)>,
    /// Those of quantifiers that came and went unwritten: an annotation may show either the variable or its instance.
    instances: Vec<(Name, Type)>,
    /// The types of the unwritten ∀Es just passed, the first quantifier's last.
    unwritten: Vec<Type>,
    /// How many more quantifiers inference has just removed than it has put back.
    removed: isize,
    /// Whether a written type application has just been passed.
    is_applied: bool,
    /// Whether the step in hand is inference's, and not the rule of a written line.
    is_inferred: bool,
}

impl<Type: Clone> Place<Type> {
    /// The place of a part of the term.
    fn inner(&self) -> Self {
        Self {
            unwritten: Vec::new(),
            removed: 0,
            is_applied: false,
            ..self.clone()
        }
    }
}

struct Walk<'w, D> {
    derivations: &'w mut D,
    /// The binders around the place, as they are written and as the derivation names them.
    written_binders: Vec<Name>,
    derived_binders: Vec<Name>,
}

/// `step` derives the erasure of `term`.
pub fn check<D: Derivations>(
    derivations: &mut D,
    term: &Term,
    step: D::Step,
    is_inferred: bool,
) -> Checked<D> {
    if !derivations.program().has_annotations(term) {
        return Ok(());
    }
    let place = Place {
        renamed: Vec::new(),
        instances: Vec::new(),
        unwritten: Vec::new(),
        removed: 0,
        is_applied: false,
        is_inferred,
    };
    Walk {
        derivations,
        written_binders: Vec::new(),
        derived_binders: Vec::new(),
    }
    .by_rule(term, step, &place)
}

impl<D: Derivations> Walk<'_, D> {
    fn ty(&mut self, written: &TypeExpr) -> Checked<D, D::Type> {
        let read = self.derivations.read_type(written);
        read.or_else(|fault| refuse(written.site, Problem::IllFormed(fault)))
    }

    fn erased(&mut self, term: &Term) -> Checked<D, D::Term> {
        let read = self
            .derivations
            .read_part(term, &self.written_binders, &self.derived_binders);
        read.or_else(|fault| refuse(term.site, Problem::IllFormed(fault)))
    }

    fn expect(
        &mut self,
        annotation: &TypeExpr,
        derived: D::Type,
        place: &Place<D::Type>,
    ) -> Checked<D> {
        let written = self.ty(annotation)?;
        let meant = self.derivations.substitute(written, &place.renamed);
        if meant == derived || meant == self.derivations.substitute(derived, &place.instances) {
            return Ok(());
        }
        refuse(annotation.site, Problem::OtherType { derived, written })
    }

    /// Whether two terms are written alike, annotations and all.
    fn are_alike(&mut self, a: &Term, b: &Term) -> bool {
        use TermKind::*;
        let mut same = |a: &TypeExpr, b: &TypeExpr| {
            self.ty(a)
                .ok()
                .is_some_and(|ty| self.ty(b).ok() == Some(ty))
        };
        let are_alike = match (a.kind(), b.kind()) {
            (Bound(x) | Variable(x), Bound(y) | Variable(y)) => x == y,
            (Defined(i), Defined(j)) | (Shorthand(i), Shorthand(j)) => i == j,
            (Lambda(x, None, _), Lambda(y, None, _)) => x == y,
            (Lambda(x, Some(s), _), Lambda(y, Some(t), _)) => x == y && same(s, t),
            (Ascribe(_, s), Ascribe(_, t)) | (Instantiate(_, s), Instantiate(_, t)) => same(s, t),
            (Generalise(x, _), Generalise(y, _)) => x == y,
            (Sum(x), Sum(y)) => x.iter().map(|it| it.0).eq(y.iter().map(|it| it.0)),
            (Zero(_), Zero(_)) | (Thunk(_), Thunk(_)) | (Apply(..), Apply(..)) => true,
            _ => false,
        };
        let left = a.parts();
        let right = b.parts();
        are_alike
            && left.len() == right.len()
            && left
                .into_iter()
                .zip(right)
                .all(|(a, b)| descend(|| self.are_alike(a, b)))
    }

    /// Goes on with a premise.
    fn against(&mut self, term: &Term, step: D::Step, place: &Place<D::Type>) -> Checked<D> {
        let line = self.derivations.written(step);
        if let Some(line) = &line {
            // That line is checked on its own.
            if place.renamed.is_empty() && place.removed <= 0 && self.are_alike(term, &line.term) {
                return Ok(());
            }
            if place.is_applied && term.instances().len() < line.term.instances().len() {
                return refuse(term.site, Problem::MissingInstance);
            }
        }
        let is_inferred = line.is_none_or(|line| line.is_inferred);
        descend(|| {
            self.by_rule(
                term,
                step,
                &Place {
                    is_inferred,
                    ..place.clone()
                },
            )
        })
    }

    fn by_rule(&mut self, term: &Term, step: D::Step, place: &Place<D::Type>) -> Checked<D> {
        spend(2 + place.renamed.len() + place.instances.len());
        let Some(rule) = self.derivations.rule(step) else {
            return Ok(());
        };
        let (_, ty) = self.derivations.typing(step);
        let inner = place.inner();
        let is_quantifier = matches!(rule, Use::ForallI(..) | Use::ForallE(..));
        match (term.kind(), rule) {
            (_, Use::Equiv(of)) => self.against(term, of, place),
            (&TermKind::Defined(index), _) if !place.is_inferred => {
                let definition = &self.derivations.program().definitions[index];
                // The annotations of one with a declared type are about the quantifiers of that type.
                if definition.origin != Origin::User || definition.declared.is_some() {
                    return Ok(());
                }
                let body = definition.term.clone();
                let checked = descend(|| self.by_rule(&body, step, place));
                checked.map_err(|error| FalseAnnotation {
                    site: term.site,
                    ..error
                })
            }
            (TermKind::Ascribe(inner, written), _)
                if !is_quantifier || self.expect(written, ty, place).is_ok() =>
            {
                self.expect(written, ty, place)?;
                descend(|| self.by_rule(inner, step, place))
            }
            (_, Use::ForallI(of, names)) => self.generalisation(term, of, &names, place),
            (_, Use::ForallE(of, types)) => {
                self.instantiation(term, of, &types, place.is_inferred, place)
            }
            (TermKind::Generalise(..), _) => refuse(term.site, Problem::NoGeneralisation),
            (TermKind::Instantiate(_, written), _) => {
                refuse(written.site, Problem::NoInstantiation)
            }
            (TermKind::Lambda(name, written, body), Use::ArrowI(of, variable, domain)) => {
                if let Some(written) = written {
                    self.expect(written, domain, place)?;
                }
                self.written_binders.push(*name);
                self.derived_binders.push(variable);
                let checked = self.against(body, of, &inner);
                self.written_binders.pop();
                self.derived_binders.pop();
                checked
            }
            (TermKind::Thunk(body), Use::ArrowI(of, ..)) => self.against(body, of, &inner),
            (TermKind::Apply(head, arguments), Use::ArrowE(function, argument, with)) => {
                let (last, earlier) = arguments
                    .split_last()
                    .expect("an application has an argument");
                let types = if let [(_, types)] = &with[..] {
                    &types[..]
                } else {
                    &[]
                };
                let applied = applied(head.clone(), earlier.to_vec(), term.site);
                self.instantiation(&applied, function, types, false, &inner)?;
                self.against(last, argument, &inner)
            }
            (TermKind::ApplyWith(head, last, pairs), Use::ArrowE(function, argument, with)) => {
                if pairs.len() != with.len()
                    || !pairs.iter().all(|pair| self.is_among(pair, &with, place))
                {
                    return refuse(term.site, Problem::OtherInstances);
                }
                self.against(head, function, &inner)?;
                self.against(last, argument, &inner)
            }
            (TermKind::Zero(Some(inhabitant)), Use::ZeroI(of)) => {
                if self.erased(inhabitant)? != self.derivations.typing(of).0 {
                    return refuse(inhabitant.site, Problem::OtherInhabitant);
                }
                self.against(inhabitant, of, &inner)
            }
            (TermKind::Sum(summands), _) if matches!(summands[..], [(None, _)]) => {
                self.by_rule(&summands[0].1, step, place)
            }
            (TermKind::Sum(summands), Use::ScaleI(of, _)) => {
                self.against(&summands[0].1, of, &inner)
            }
            (TermKind::Sum(_), Use::SumI(left, right)) => self.sum(term, [left, right], &inner),
            _ => Ok(()),
        }
    }

    fn is_among(
        &mut self,
        (weight, written): &(Scalar, Vec<TypeExpr>),
        with: &[(Scalar, Vec<D::Type>)],
        place: &Place<D::Type>,
    ) -> bool {
        let weight = self.derivations.read_scalar(*weight);
        with.iter().any(|(own, types)| {
            let mut pairs = written.iter().zip(types);
            *own == weight
                && types.len() == written.len()
                && pairs.all(|(written, &ty)| self.expect(written, ty, place).is_ok())
        })
    }

    fn generalisation(
        &mut self,
        term: &Term,
        of: D::Step,
        names: &[Name],
        place: &Place<D::Type>,
    ) -> Checked<D> {
        let [name, rest @ ..] = names else {
            return self.against(term, of, place);
        };
        let mut inner = place.clone();
        let TermKind::Generalise(written, body) = term.kind() else {
            inner
                .instances
                .extend(inner.unwritten.pop().map(|instance| (*name, instance)));
            inner.removed -= 1;
            return descend(|| self.generalisation(term, of, rest, &inner));
        };
        if written[0].sort() != name.sort() {
            return refuse(term.site, Problem::OtherSort);
        }
        if place.removed > 0 {
            return refuse(term.site, Problem::UnusedGeneralisation);
        }
        let own = self.derivations.read_name(written[0]);
        inner.renamed.retain(|&(renamed, _)| renamed != own);
        if own != *name {
            // Under this `Λ`, the derivation's name for its variable means something else.
            if inner.renamed.iter().all(|(renamed, _)| renamed != name) {
                let other = self.derivations.fresh(*name);
                inner
                    .renamed
                    .push((*name, self.derivations.variable(other)));
            }
            inner.renamed.push((own, self.derivations.variable(*name)));
        }
        inner.is_applied = false;
        let body = match &written[1..] {
            [] => body.clone(),
            others => Term::new(
                TermKind::Generalise(others.to_vec(), body.clone()),
                term.site,
            ),
        };
        descend(|| self.generalisation(&body, of, rest, &inner))
    }

    /// The types that are written are the first that are put in. `is_inferred` says that inference put in the others.
    fn instantiation(
        &mut self,
        term: &Term,
        of: D::Step,
        types: &[D::Type],
        is_inferred: bool,
        place: &Place<D::Type>,
    ) -> Checked<D> {
        let after = |written: usize| {
            let unwritten = types[written..].iter().rev();
            let removed = if is_inferred && written == 0 {
                place.removed + types.len() as isize
            } else {
                0
            };
            Place {
                unwritten: place.unwritten.iter().chain(unwritten).copied().collect(),
                removed,
                is_applied: written > 0 || place.is_applied,
                ..place.clone()
            }
        };
        let written = term.instances();
        let count = written.len().min(types.len());
        let inner = (0..count).fold(term, |inner, _| inner.parts()[0]);
        let mut pairs = written[written.len() - count..].iter().zip(types);
        let checked = pairs.try_for_each(|(written, &ty)| self.expect(written, ty, place));
        match checked.and_then(|()| self.against(inner, of, &after(count))) {
            // The written ones may belong to a step further up.
            Err(error) if count > 0 && !place.is_applied => {
                self.against(term, of, &after(0)).map_err(|_| error)
            }
            checked => checked,
        }
    }

    /// The premises of the uses of +I that make a sum, by their terms. `None` if a line among them does not follow.
    fn summands(&mut self, halves: [D::Step; 2]) -> Option<HashMap<D::Term, Vec<D::Step>>> {
        let mut summands = HashMap::<_, Vec<_>>::new();
        let mut pending = halves.map(|half| (half, true)).to_vec();
        while let Some((step, is_summand)) = pending.pop() {
            spend(2);
            let (term, _) = self.derivations.typing(step);
            summands
                .entry(term)
                .or_default()
                .extend(is_summand.then_some(step));
            if !self.derivations.is_sum(term) {
                continue;
            }
            match self.derivations.rule(step)? {
                Use::SumI(left, right) => pending.extend([(left, true), (right, true)]),
                Use::Equiv(of) | Use::ForallI(of, _) | Use::ForallE(of, _) => {
                    pending.push((of, false))
                }
                _ => {}
            }
        }
        Some(summands)
    }

    /// Summands may be grouped and ordered in any way, so each is looked for by its erasure.
    fn sum(&mut self, term: &Term, halves: [D::Step; 2], place: &Place<D::Type>) -> Checked<D> {
        let Some(mut derived) = self.summands(halves) else {
            return Ok(());
        };
        let mut pending = vec![term.clone()];
        while let Some(part) = pending.pop() {
            if let Some(summands) = part.summands() {
                pending.extend(summands);
                continue;
            }
            if !self.derivations.program().has_annotations(&part) {
                continue;
            }
            let candidates = derived.entry(self.erased(&part)?).or_default();
            let mut error = FalseAnnotation {
                site: part.site,
                problem: Problem::NotTypedAlone,
            };
            let fits = |&step: &D::Step| {
                self.against(&part, step, place)
                    .map_err(|own| error = own)
                    .is_ok()
            };
            match candidates.iter().rposition(fits) {
                Some(index) => _ = candidates.remove(index),
                None => return Err(error),
            }
        }
        Ok(())
    }
}
