//! Normal forms without single steps: a term's value is a vector of terms, computed once.

use crate::calculus::builder::proof::{Form, Term, Workspace};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    /// Not under `λ`.
    Weak,
    Strong,
}

impl Depth {
    pub fn strong_if(strong: bool) -> Self {
        if strong { Self::Strong } else { Self::Weak }
    }
}

/// Basis terms and stuck applications, each with its coefficient.
type Vector = Rc<BTreeMap<Term, Scalar>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfFuel {
    Spent,
    /// A term needs its own value and does not cancel, so no amount would do.
    Loops,
}

/// Each β-step costs one unit of fuel.
pub fn normal_form(
    space: &mut Workspace,
    term: Term,
    depth: Depth,
    fuel: u64,
) -> Result<Term, OutOfFuel> {
    let mut evaluator = Evaluator {
        space,
        fuel,
        keeps_zeros: false,
        values: HashMap::new(),
        looping: HashSet::new(),
    };
    let value = evaluator.value(term, depth)?;
    let term = evaluator.term(&value);
    match evaluator.has_loop(term, depth) {
        true => Err(OutOfFuel::Loops),
        false => Ok(term),
    }
}

/// The summands of the weak normal form, and with weight 0 those that cancelled or were scaled away,
/// as a type would have them. Each pair of summands that meet in an application costs fuel.
pub fn summands(
    space: &mut Workspace,
    term: Term,
    fuel: u64,
) -> Result<Vec<(Scalar, Term)>, OutOfFuel> {
    let value = Evaluator {
        space,
        fuel,
        keeps_zeros: true,
        values: HashMap::new(),
        looping: HashSet::new(),
    }
    .value(term, Depth::Weak)?;
    Ok(value
        .iter()
        .map(|(&term, &weight)| (weight, term))
        .collect())
}

struct Evaluator<'e> {
    space: &'e mut Workspace,
    fuel: u64,
    keeps_zeros: bool,
    /// `None` while the value is being computed.
    values: HashMap<(Term, Depth), Option<Vector>>,
    /// The terms that need their own value. Each stands for itself, since it may yet cancel, as in `Ω - Ω`.
    looping: HashSet<Term>,
}

impl Evaluator<'_> {
    fn has_loop(&self, term: Term, depth: Depth) -> bool {
        let terms = &self.space.terms;
        let mut seen = HashSet::new();
        let mut pending = vec![term];
        while let Some(term) = pending.pop().filter(|_| !self.looping.is_empty()) {
            if self.looping.contains(&term) {
                return true;
            }
            if seen.insert(term) && (depth == Depth::Strong || !terms.is_basis(term)) {
                pending.extend(terms.parts(term));
            }
        }
        false
    }

    /// The summands with their scalars. Like ones are added up first, so that none is evaluated in vain.
    fn like_summands(&mut self, summands: &[Term]) -> BTreeMap<Term, Scalar> {
        let mut totals = BTreeMap::new();
        for &summand in summands {
            let (scalar, body) = match self.space.terms.form(summand) {
                Form::Scale(scalar, body) => (scalar, body),
                _ => (Scalar::ONE, summand),
            };
            let total = totals.entry(body).or_insert(Scalar::ZERO);
            *total = self.space.types.scalars_mut().add(*total, scalar);
        }
        totals.retain(|_, total| self.keeps_zeros || *total != Scalar::ZERO);
        totals
    }

    fn term(&mut self, value: &Vector) -> Term {
        let terms = &mut self.space.terms;
        let summands: Vec<_> = value
            .iter()
            .map(|(&term, &scalar)| {
                if scalar == Scalar::ONE {
                    term
                } else {
                    terms.scale(scalar, term)
                }
            })
            .collect();
        if summands.is_empty() {
            terms.add(Form::Zero)
        } else {
            terms.sum(&summands)
        }
    }

    fn value(&mut self, term: Term, depth: Depth) -> Result<Vector, OutOfFuel> {
        if let Err(known) = self.values.try_insert((term, depth), None) {
            return match known.entry.get() {
                Some(value) => Ok(value.clone()),
                None if self.keeps_zeros => Err(OutOfFuel::Loops),
                None => {
                    self.looping.insert(term);
                    Ok(single(term))
                }
            };
        }
        let parts = descend(|| {
            if depth == Depth::Weak {
                self.weak(term)
            } else {
                self.strong(term)
            }
        })?;
        let scalars = self.space.types.scalars_mut();
        let mut sum = BTreeMap::new();
        for (weight, part) in parts {
            spend(8 + 2 * part.len());
            for (&term, &coefficient) in part.iter() {
                let product = scalars.mul(weight, coefficient);
                let total = sum.entry(term).or_insert(Scalar::ZERO);
                *total = scalars.add(*total, product);
            }
        }
        sum.retain(|_, coefficient| self.keeps_zeros || *coefficient != Scalar::ZERO);
        let value = Rc::new(sum);
        self.values.insert((term, depth), Some(value.clone()));
        Ok(value)
    }

    /// The vectors that add up to the value.
    fn weak(&mut self, term: Term) -> Result<Vec<(Scalar, Vector)>, OutOfFuel> {
        match self.space.terms.form(term) {
            Form::Free(_) | Form::Bound(_) | Form::Lambda(..) => {
                Ok(vec![(Scalar::ONE, single(term))])
            }
            Form::Zero => Ok(Vec::new()),
            Form::Scale(Scalar::ZERO, _) if !self.keeps_zeros => Ok(Vec::new()),
            Form::Scale(scalar, inner) => Ok(vec![(scalar, self.value(inner, Depth::Weak)?)]),
            Form::Sum(_) => self
                .like_summands(&self.space.terms.summands(term))
                .into_iter()
                .map(|(summand, scalar)| Ok((scalar, self.value(summand, Depth::Weak)?)))
                .collect(),
            Form::Apply(function, argument) => self.bilinear(
                [function, argument],
                Depth::Weak,
                |this, function, argument| match this.space.terms.form(function) {
                    Form::Lambda(_, body) if this.space.terms.is_basis(argument) => {
                        this.fuel = this.fuel.checked_sub(1).ok_or(OutOfFuel::Spent)?;
                        let reduct = this.space.terms.beta(body, argument);
                        this.value(reduct, Depth::Weak)
                    }
                    _ => Ok(single(this.space.terms.apply(function, argument))),
                },
            ),
        }
    }

    /// A stuck application stays stuck when its parts are normalised.
    fn strong(&mut self, term: Term) -> Result<Vec<(Scalar, Vector)>, OutOfFuel> {
        let weak = self.value(term, Depth::Weak)?;
        if weak != single(term) {
            return weak
                .iter()
                .map(|(&part, &scalar)| Ok((scalar, self.value(part, Depth::Strong)?)))
                .collect();
        }
        match self.space.terms.form(term) {
            Form::Lambda(hint, body) => {
                let body = self.value(body, Depth::Strong)?;
                let body = self.term(&body);
                Ok(vec![(
                    Scalar::ONE,
                    single(self.space.terms.add(Form::Lambda(hint, body))),
                )])
            }
            Form::Apply(function, argument) => self.bilinear(
                [function, argument],
                Depth::Strong,
                |this, function, argument| Ok(single(this.space.terms.apply(function, argument))),
            ),
            _ => Ok(vec![(Scalar::ONE, weak)]),
        }
    }

    fn bilinear(
        &mut self,
        [function, argument]: [Term; 2],
        depth: Depth,
        apply: fn(&mut Self, Term, Term) -> Result<Vector, OutOfFuel>,
    ) -> Result<Vec<(Scalar, Vector)>, OutOfFuel> {
        let is_zero = matches!(
            self.space.terms.form(argument),
            Form::Zero | Form::Scale(Scalar::ZERO, _)
        );
        if is_zero && !self.keeps_zeros {
            return Ok(Vec::new());
        }
        let functions = self.value(function, depth)?;
        if functions.is_empty() {
            return Ok(Vec::new());
        }
        let arguments = self.value(argument, depth)?;
        let mut parts = Vec::new();
        for (&function, &alpha) in functions.iter() {
            for (&argument, &beta) in arguments.iter() {
                spend(8);
                self.fuel = self
                    .fuel
                    .checked_sub(self.keeps_zeros.into())
                    .ok_or(OutOfFuel::Spent)?;
                parts.push((
                    self.space.types.scalars_mut().mul(alpha, beta),
                    apply(self, function, argument)?,
                ));
            }
        }
        Ok(parts)
    }
}

fn single(term: Term) -> Vector {
    Rc::new(BTreeMap::from([(term, Scalar::ONE)]))
}
