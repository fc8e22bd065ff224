//! Scalars as polynomials, with integer coefficients, in a few elements that have one equation each.

use crate::trusted::calculus::scalar::{Gaussian, Monomial, Ring, Scalar, Scalars};
use crate::trusted::limits::spend;
use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::collections::BTreeSet;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    Inverse(UBig),
    I,
    Root(UBig),
    /// `exp(iπ/2^k)`, for `k ≥ 3`. That for `k = 2` is `(1 + i)·√2/2`, so a real certificate needs no `i`.
    Turn(usize),
    Symbol(u32),
}

/// An integer times powers of elements.
pub struct Product {
    pub integer: IBig,
    pub powers: Vec<(Element, UBig)>,
}

/// A sum of one product or more.
pub struct Polynomial(pub Vec<Product>);

pub struct Field {
    /// Each scalar that was given, in that order.
    pub polynomials: Vec<Polynomial>,
    pub elements: Vec<Element>,
    pub equations: Vec<[Polynomial; 2]>,
}

fn product(integer: impl Into<IBig>, factors: &[&Element]) -> Product {
    Product {
        integer: integer.into(),
        powers: factors
            .iter()
            .map(|&factor| (factor.clone(), UBig::ONE))
            .collect(),
    }
}

/// Numbers above 1 with no common factor, of which each of these is a product.
fn coprime_base(numbers: impl IntoIterator<Item = UBig>) -> Vec<UBig> {
    let mut base = Vec::<UBig>::new();
    let mut pending = Vec::from_iter(BTreeSet::from_iter(numbers));
    while let Some(number) = pending.pop() {
        spend((1 + base.len()) * (1 + number.bit_len() / 64));
        match base.iter().position(|own| !own.gcd(&number).is_one()) {
            None => base.extend((!number.is_one()).then_some(number)),
            Some(position) => {
                let other = base.swap_remove(position);
                let common = (&other).gcd(&number);
                pending.extend([other / &common, number / &common, common]);
            }
        }
    }
    base
}

/// A term of a scalar, with `√2` taken out of its angle: the monomial, whether it has `√2`, and the coefficient.
fn term((monomial, coefficient): &(Monomial, Gaussian)) -> (Monomial, bool, Gaussian) {
    let [half, quarter] = [2u8, 4].map(|n| RBig::ONE / RBig::from(n));
    match monomial.angle >= quarter {
        true => (
            Monomial {
                angle: &monomial.angle - quarter,
                ..monomial.clone()
            },
            true,
            coefficient * Gaussian::new(half.clone(), half),
        ),
        false => (monomial.clone(), false, coefficient.clone()),
    }
}

/// A rational as an integer times a power of the inverse of `base`.
fn over(number: &RBig, base: &UBig) -> Product {
    let mut number = number.clone();
    let mut exponent = 0usize;
    while !number.denominator().is_one() {
        crate::trusted::calculus::scalar::admit(&number);
        number *= RBig::from(base.clone());
        exponent += 1;
    }
    Product {
        integer: number.numerator().clone(),
        powers: Vec::from_iter(
            (exponent > 0).then(|| (Element::Inverse(base.clone()), exponent.into())),
        ),
    }
}

impl Field {
    pub fn new(scalars: &Scalars, used: &[Scalar]) -> Self {
        let values: Vec<Vec<_>> = used
            .iter()
            .map(|&scalar| scalars.value(scalar).terms().iter().map(term).collect())
            .collect();
        let all = || values.iter().flatten();
        let root_two = Element::Root(2u8.into());
        let finest = all()
            .map(|(monomial, ..)| monomial.angle.denominator().bit_len() - 1)
            .max()
            .unwrap_or(0);
        let denominators = all()
            .flat_map(|(.., c)| [&c.re, &c.im])
            .map(|part| part.denominator().clone());
        let denominators: Vec<_> = denominators
            .chain((finest > 0).then(|| 2u8.into()))
            .collect();
        // Small primes are split off, so that 1/4 needs the inverse of 2 and not that of 4.
        let small = [2u8, 3, 5, 7]
            .into_iter()
            .filter(|&prime| denominators.iter().any(|it| it % prime == 0))
            .map(UBig::from);
        let base: UBig = coprime_base(small.chain(denominators.iter().cloned()))
            .into_iter()
            .product();
        let radicands = coprime_base(all().map(|(monomial, ..)| monomial.radicand.clone()));
        let products = |(monomial, has_root_two, coefficient): &(Monomial, bool, Gaussian)| {
            let numerator = monomial.angle.numerator();
            let depth = monomial.angle.denominator().bit_len() - 1;
            let turns = (0..numerator.bit_len())
                .rev()
                .filter(|&bit| numerator.bit(bit))
                .map(|bit| Element::Turn(depth - bit));
            let roots = radicands
                .iter()
                .filter(|&own| (&monomial.radicand % own).is_zero())
                .cloned()
                .map(Element::Root);
            let factors = has_root_two
                .then(|| root_two.clone())
                .into_iter()
                .chain(roots)
                .chain(turns)
                .map(|factor| (factor, UBig::ONE));
            let factors: Vec<_> = factors
                .chain(
                    monomial
                        .powers
                        .iter()
                        .map(|(&symbol, power)| (Element::Symbol(symbol), power.clone())),
                )
                .collect();
            let parts = [
                (&coefficient.re, None),
                (&coefficient.im, Some((Element::I, UBig::ONE))),
            ]
            .into_iter()
            .filter(|(part, _)| !part.is_zero());
            Vec::from_iter(parts.map(|(part, unit)| {
                let mut product = over(part, &base);
                product
                    .powers
                    .extend(unit.into_iter().chain(factors.iter().cloned()));
                product
            }))
        };
        let polynomial = |terms: &Vec<_>| {
            Polynomial(if terms.is_empty() {
                vec![product(0, &[])]
            } else {
                terms.iter().flat_map(products).collect()
            })
        };
        let polynomials: Vec<_> = values.iter().map(polynomial).collect();
        let mut elements: BTreeSet<_> = polynomials
            .iter()
            .flat_map(|it| &it.0)
            .flat_map(|it| &it.powers)
            .map(|it| it.0.clone())
            .collect();
        let inverse = Element::Inverse(base.clone());
        if finest > 0 {
            elements.extend((3..=finest).map(Element::Turn).chain([
                inverse.clone(),
                Element::I,
                root_two.clone(),
            ]));
        }
        let equation = |element: &Element| {
            let square = match element {
                Element::Symbol(_) => return None,
                Element::Inverse(base) => {
                    return Some(
                        [
                            vec![product(base.clone(), &[element])],
                            vec![product(1, &[])],
                        ]
                        .map(Polynomial),
                    );
                }
                Element::I => vec![product(-1, &[])],
                Element::Root(radicand) => vec![product(radicand.clone(), &[])],
                Element::Turn(3) => vec![
                    product(&base / 2u8, &[&inverse, &root_two]),
                    product(&base / 2u8, &[&inverse, &Element::I, &root_two]),
                ],
                Element::Turn(depth) => vec![product(1, &[&Element::Turn(depth - 1)])],
            };
            Some([vec![product(1, &[element, element])], square].map(Polynomial))
        };
        let mut equations: Vec<_> = elements.iter().filter_map(equation).collect();
        if let Ring::Modulo(modulus) = scalars.ring() {
            equations.push(
                [product(modulus.clone(), &[]), product(0, &[])].map(|side| Polynomial(vec![side])),
            );
        }
        Self {
            polynomials,
            elements: elements.into_iter().collect(),
            equations,
        }
    }
}
