//! Church style: holding the annotations of a line against its derivation.
//!
//! An annotation that is written must be true. One that is left out says nothing.

use super::state::Judge;
use crate::builder::egraph::Type;
use crate::builder::infer::annotations::are_in;
use crate::builder::proof::{Form, Proof, Rule, Term};
use crate::diagnostic::{Diagnostic, Reason};
use crate::notation::Item;
use crate::source::{self, Site, TermKind, TypeExpr, applied};
use crate::trusted::limits::{descend, spend};
use crate::trusted::syntax::Name;
use hashbrown::HashMap;

/// The types that a term is applied to last, in the order written.
pub fn instantiated(mut term: &source::Term) -> Vec<&TypeExpr> {
    let mut types = Vec::new();
    while let TermKind::Instantiate(inner, ty) = term.kind() {
        spend(1);
        types.push(ty);
        term = inner;
    }
    types.reverse();
    types
}

/// The variables of the `Λ`s that a term starts with.
pub fn generalised(mut term: &source::Term) -> Vec<Name> {
    let mut names = Vec::new();
    while let TermKind::Generalise(own, inner) = term.kind() {
        names.extend(own);
        term = inner;
    }
    names
}

type Checked = Result<(), Diagnostic>;

/// What the annotations at a place mean.
#[derive(Clone, Default)]
struct Place {
    /// The variables of the `Λ`s around it that the derivation calls by other names.
    renamed: HashMap<Type, Type>,
    /// Those of quantifiers that came and went unwritten: an annotation may show either the variable or its instance.
    instances: HashMap<Type, Type>,
    /// The types of the unwritten `∀E`s just passed, the first quantifier's last.
    unwritten: Vec<Type>,
    /// Whether a written type application has just been passed.
    is_applied: bool,
}

struct Check<'c, 'i> {
    judge: &'c mut Judge<'i>,
    /// The binders around the place, as they are written and as the derivation names them.
    binders: [Vec<Name>; 2],
}

impl Judge<'_> {
    /// `rule` derives the erasure of `term`, at the type `ty`.
    pub(super) fn annotations(&mut self, term: &source::Term, rule: Rule, ty: Type) -> Checked {
        if !are_in(term) {
            return Ok(());
        }
        Check {
            judge: self,
            binders: Default::default(),
        }
        .by_rule(term, rule, ty, &Place::default())
    }
}

impl Check<'_, '_> {
    fn fault(&self, site: Site, fault: Diagnostic) -> Diagnostic {
        self.judge.reader.program.point(site, fault)
    }

    fn ty(&mut self, written: &TypeExpr) -> Result<Type, Diagnostic> {
        self.judge.reader.ty(self.judge.inference.space, written)
    }

    fn expect(&mut self, written: &TypeExpr, derived: Type, place: &Place) -> Checked {
        let ty = self.ty(written)?;
        let types = self.judge.types();
        let meant = types.substitute(ty, &place.renamed);
        if meant == derived || meant == types.substitute(derived, &place.instances) {
            return Ok(());
        }
        let fault = Diagnostic::invalid(
            Reason::WrongAnnotation,
            "this annotation is not the type that the derivation has here",
        );
        let fault = if ty == derived {
            fault.detail("a `Λ` of the line binds a variable of it")
        } else {
            self.judge.contrasted(
                fault,
                [derived, ty].map(Item::Type),
                ["the derivation has", "the annotation is"],
            )
        };
        Err(self.fault(written.site, fault))
    }

    /// Whether two terms are written alike, annotations and all.
    fn are_alike(&mut self, a: &source::Term, b: &source::Term) -> bool {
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

    fn against(&mut self, term: &source::Term, proof: Proof, place: &Place) -> Checked {
        if let Some(above) = self.judge.line_terms.get(&proof).cloned() {
            // That line has been judged already.
            if place.renamed.is_empty() && self.are_alike(term, &above) {
                return Ok(());
            }
            if place.is_applied && instantiated(term).len() < instantiated(&above).len() {
                return Err(self.fault(
                    term.site,
                    Diagnostic::invalid(
                        Reason::WrongAnnotation,
                        "a type that the premise is applied to is missing here",
                    ),
                ));
            }
        }
        let space = &*self.judge.inference.space;
        let (Some(rule), ty) = (space.rule(proof).underlying(), space.type_of(proof)) else {
            return Ok(());
        };
        descend(|| self.by_rule(term, rule, ty, place))
    }

    fn by_rule(&mut self, term: &source::Term, rule: Rule, ty: Type, place: &Place) -> Checked {
        spend(2 + place.renamed.len() + place.instances.len());
        let inner = Place {
            unwritten: Vec::new(),
            is_applied: false,
            ..place.clone()
        };
        let is_prefix = matches!(rule, Rule::ForallI(..) | Rule::ForallE(..));
        match (term.kind(), rule) {
            (_, Rule::Equiv(of)) => self.against(term, of, place),
            (TermKind::Ascribe(inner, written), rule)
                if !is_prefix || self.expect(written, ty, place).is_ok() =>
            {
                self.expect(written, ty, place)?;
                descend(|| self.by_rule(inner, rule, ty, place))
            }
            (_, Rule::ForallI(of, names)) => self.generalisation(term, of, &names, place),
            (_, Rule::ForallE(of, types)) => self.instantiation(term, of, &types, place),
            (TermKind::Generalise(..), _) => Err(self.fault(
                term.site,
                Diagnostic::invalid(
                    Reason::WrongAnnotation,
                    "this `Λ` stands for a use of ∀I, and the derivation has none here",
                ),
            )),
            (TermKind::Instantiate(_, written), _) => Err(self.fault(
                written.site,
                Diagnostic::invalid(
                    Reason::WrongAnnotation,
                    "this type argument stands for a use of ∀E, and the derivation has none here",
                ),
            )),
            (TermKind::Lambda(name, written, body), Rule::ArrowI(of, variable, domain)) => {
                written
                    .iter()
                    .try_for_each(|written| self.expect(written, domain, place))?;
                self.binders
                    .iter_mut()
                    .zip([*name, variable])
                    .for_each(|(list, name)| list.push(name));
                let checked = self.against(body, of, &inner);
                self.binders.iter_mut().for_each(|list| _ = list.pop());
                checked
            }
            (TermKind::Thunk(body), Rule::ArrowI(of, ..)) => self.against(body, of, &inner),
            (TermKind::Apply(head, arguments), Rule::ArrowE(function, argument, with)) => {
                let (last, earlier) = arguments
                    .split_last()
                    .expect("an application has an argument");
                let types = if let [(_, types)] = &with[..] {
                    &types[..]
                } else {
                    &[]
                };
                self.instantiation(
                    &applied(head.clone(), earlier.to_vec(), term.site),
                    function,
                    types,
                    &inner,
                )?;
                self.against(last, argument, &inner)
            }
            (TermKind::ApplyWith(head, last, pairs), Rule::ArrowE(function, argument, with)) => {
                let mut is_used = |(weight, written): &(_, Vec<TypeExpr>)| {
                    with.iter().any(|(own, types)| {
                        own == weight
                            && types.len() == written.len()
                            && written
                                .iter()
                                .zip(types)
                                .all(|(written, &ty)| self.expect(written, ty, place).is_ok())
                    })
                };
                if pairs.len() != with.len() || !pairs.iter().all(&mut is_used) {
                    return Err(self.fault(
                        term.site,
                        Diagnostic::invalid(
                            Reason::WrongAnnotation,
                            "these are not the instances that the derivation uses",
                        ),
                    ));
                }
                self.against(head, function, &inner)
                    .and_then(|()| self.against(last, argument, &inner))
            }
            (TermKind::Zero(Some(inhabitant)), Rule::ZeroI(of)) => {
                match self.erased(inhabitant)? == self.judge.space().term_of(of) {
                    true => self.against(inhabitant, of, &inner),
                    false => Err(self.fault(
                        inhabitant.site,
                        Diagnostic::invalid(
                            Reason::WrongAnnotation,
                            "this is not the inhabitant that the derivation uses",
                        ),
                    )),
                }
            }
            (TermKind::Sum(summands), Rule::ScaleI(of, _)) => {
                self.against(&summands[0].1, of, &inner)
            }
            (TermKind::Sum(_), Rule::SumI(left, right)) => self.sum(term, [left, right], &inner),
            _ => Ok(()),
        }
    }

    fn generalisation(
        &mut self,
        term: &source::Term,
        of: Proof,
        names: &[Name],
        place: &Place,
    ) -> Checked {
        let [name, rest @ ..] = names else {
            return self.against(term, of, place);
        };
        let mut inner = place.clone();
        let variable = self.judge.types().free(*name);
        let TermKind::Generalise(written, body) = term.kind() else {
            inner
                .instances
                .extend(inner.unwritten.pop().map(|instance| (variable, instance)));
            return descend(|| self.generalisation(term, of, rest, &inner));
        };
        if written[0].sort() != name.sort() {
            return Err(self.fault(
                term.site,
                Diagnostic::invalid(
                    Reason::WrongAnnotation,
                    "this `Λ` binds a variable of the other sort than the quantifier",
                ),
            ));
        }
        let own = self.judge.types().free(written[0]);
        inner.renamed.remove(&own);
        if own != variable {
            // Under this `Λ`, the derivation's name for its variable means something else.
            let other = self.judge.space().fresh(*name);
            inner
                .renamed
                .entry(variable)
                .or_insert(self.judge.types().free(other));
            inner.renamed.insert(own, variable);
        }
        let body = if written.len() > 1 {
            source::Term::new(
                TermKind::Generalise(written[1..].to_vec(), body.clone()),
                term.site,
            )
        } else {
            body.clone()
        };
        descend(|| {
            self.generalisation(
                &body,
                of,
                rest,
                &Place {
                    is_applied: false,
                    ..inner
                },
            )
        })
    }

    /// The types that are written are the first that are put in.
    fn instantiation(
        &mut self,
        term: &source::Term,
        of: Proof,
        types: &[Type],
        place: &Place,
    ) -> Checked {
        let unwritten = |count: usize| Place {
            unwritten: place
                .unwritten
                .iter()
                .chain(types[count..].iter().rev())
                .copied()
                .collect(),
            is_applied: count > 0 || place.is_applied,
            ..place.clone()
        };
        let written = instantiated(term);
        let mut inner = term;
        let count = written.len().min(types.len());
        for _ in 0..count {
            inner = inner.parts()[0];
        }
        let checked = written[written.len() - count..]
            .iter()
            .zip(types)
            .try_for_each(|(written, &ty)| self.expect(written, ty, place));
        match checked.and_then(|()| self.against(inner, of, &unwritten(count))) {
            Err(fault) if count > 0 && !place.is_applied => {
                self.against(term, of, &unwritten(0)).map_err(|_| fault)
            }
            checked => checked,
        }
    }

    fn erased(&mut self, term: &source::Term) -> Result<Term, Diagnostic> {
        self.judge.reader.erase_part(
            self.judge.inference.space,
            term,
            &self.binders[0],
            &self.binders[1],
        )
    }

    /// Summands may be grouped and ordered in any way, so each is looked for by its erasure.
    fn sum(&mut self, term: &source::Term, halves: [Proof; 2], place: &Place) -> Checked {
        let space = &*self.judge.inference.space;
        let mut parts = HashMap::<Term, Vec<Proof>>::new();
        let mut pending = halves.map(|half| (half, true)).to_vec();
        while let Some((proof, is_part)) = pending.pop() {
            spend(2);
            parts
                .entry(space.term_of(proof))
                .or_default()
                .extend(is_part.then_some(proof));
            match (
                space.terms.form(space.term_of(proof)),
                space.rule(proof).underlying(),
            ) {
                (Form::Sum(_), None) => return Ok(()),
                (Form::Sum(_), Some(rule)) => pending.extend(
                    rule.premises()
                        .into_iter()
                        .map(|premise| (premise, matches!(rule, Rule::SumI(..)))),
                ),
                _ => {}
            }
        }
        let mut pending = vec![term.clone()];
        while let Some(part) = pending.pop() {
            match part.kind() {
                TermKind::Sum(summands) if summands.len() > 1 => {
                    pending.extend(summands.iter().map(|(scalar, summand)| match scalar {
                        Some(_) => source::Term::new(
                            TermKind::Sum(vec![(*scalar, summand.clone())]),
                            summand.site,
                        ),
                        None => summand.clone(),
                    }))
                }
                _ if are_in(&part) => {
                    let candidates = parts.entry(self.erased(&part)?).or_default();
                    let mut fault = None;
                    let found = candidates.iter().rposition(|&proof| {
                        self.against(&part, proof, place)
                            .map_err(|own| fault = Some(own))
                            .is_ok()
                    });
                    let missing = || {
                        self.fault(
                            part.site,
                            Diagnostic::invalid(
                                Reason::WrongAnnotation,
                                "the derivation does not type this part on its own, as its annotation says",
                            ),
                        )
                    };
                    candidates.remove(found.ok_or_else(|| fault.unwrap_or_else(missing))?);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
