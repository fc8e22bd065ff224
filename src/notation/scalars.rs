//! Scalars as a mathematician writes them. The text parses back to the same value.

use super::formula::{Font, Formula, Level, Sign};
use crate::trusted::calculus::scalar::{Gaussian, Monomial, Value, admit};
use crate::trusted::limits::spend;
use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The shortest of several spellings: with `exp` or with `cos` and `sin`, and over a root or not.
pub fn show(value: &Value, symbols: &[String]) -> Formula {
    if let Some(rational) = value.as_rational() {
        admit(&rational);
        let whole = integer(rational.numerator());
        return if rational.is_int() {
            whole
        } else {
            whole.over(Formula::digits(rational.denominator()))
        };
    }
    let forms = [
        terms(value, Style::Exponential),
        terms(value, Style::Trigonometric),
    ];
    let spellings = forms
        .into_iter()
        .chain(with_root_two(value))
        .flat_map(|terms| {
            let root = terms
                .iter()
                .map(|term| term.radicand.clone())
                .reduce(|a, b| a.gcd(b))
                .filter(|root| !root.is_one());
            [
                root.map(|root| fraction(&terms, &root, symbols)),
                Some(fraction(&terms, &UBig::ONE, symbols)),
            ]
        });
    spellings
        .flatten()
        .min_by_key(Formula::width)
        .expect("there is a spelling")
}

/// The normal form hides `√2` in the angles, so `√2·exp(i·π/8)` has to be recognised.
fn with_root_two(value: &Value) -> Option<Vec<Term>> {
    let divided = (value.terms().len() == 1)
        .then(|| Some(value.times(&Value::sqrt(&(RBig::ONE / RBig::from(2)))?)))??;
    let [term] = <[Term; 1]>::try_from(terms(&divided, Style::Exponential)).ok()?;
    (&term.radicand % 2u8 == 1).then(|| {
        vec![Term {
            radicand: &term.radicand * 2u8,
            ..term
        }]
    })
}

fn integer(number: &IBig) -> Formula {
    product(number, Vec::new())
}

/// A whole number times some factors. A 1 is left out where it can be.
fn product(number: &IBig, factors: Vec<Formula>) -> Formula {
    let magnitude =
        Some(number.unsigned_abs()).filter(|magnitude| !magnitude.is_one() || factors.is_empty());
    let product = Formula::joined(
        Level::Product,
        Sign::Times,
        magnitude.map(Formula::digits).into_iter().chain(factors),
    );
    if *number < IBig::ZERO {
        product.negated()
    } else {
        product
    }
}

#[derive(Clone, Copy)]
enum Style {
    Exponential,
    Trigonometric,
}

/// What a term has besides a rational, a root and symbols. Angles are in units of π.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Wave {
    None,
    Exp(RBig),
    Cos(RBig),
    Sin(RBig),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    degree: Reverse<UBig>,
    powers: Vec<(u32, Reverse<UBig>)>,
    imaginary: bool,
    wave: Wave,
    radicand: UBig,
    rational: RBig,
}

fn terms(value: &Value, style: Style) -> Vec<Term> {
    let half = RBig::ONE / RBig::from(2);
    let quarter = RBig::ONE / RBig::from(4);
    let mut sum: BTreeMap<Term, RBig> = BTreeMap::new();
    for (
        Monomial {
            powers,
            angle,
            radicand,
        },
        c,
    ) in value.terms()
    {
        spend(32);
        let mut add = |wave: Wave, radicand: &UBig, c: Gaussian| {
            for (imaginary, rational) in [(false, c.re), (true, c.im)] {
                let degree = Reverse(powers.values().sum());
                let powers = powers
                    .iter()
                    .map(|(&symbol, exponent)| (symbol, Reverse(exponent.clone())))
                    .collect();
                let key = Term {
                    degree,
                    powers,
                    imaginary,
                    wave: wave.clone(),
                    radicand: radicand.clone(),
                    rational: RBig::ZERO,
                };
                *sum.entry(key).or_default() += rational;
            }
        };
        let turned = c * Gaussian::i();
        let c = c.clone();
        match style {
            _ if angle.is_zero() => add(Wave::None, radicand, c),
            _ if *angle == quarter => {
                add(Wave::None, &(radicand * 2u8), (c + turned) * half.clone())
            }
            // i·exp(iπq) = exp(iπ(q + 1/2)) = −exp(iπ(q − 1/2))
            Style::Exponential if c.re.is_zero() && c.im > RBig::ZERO => {
                add(Wave::Exp(angle + &half), radicand, -turned)
            }
            Style::Exponential if c.re.is_zero() => add(Wave::Exp(angle - &half), radicand, turned),
            Style::Exponential => add(Wave::Exp(angle.clone()), radicand, c),
            Style::Trigonometric => {
                let (least, of_cos, of_sin) = if *angle < quarter {
                    (angle.clone(), c, turned)
                } else {
                    (&half - angle, turned, c)
                };
                add(Wave::Cos(least.clone()), radicand, of_cos);
                add(Wave::Sin(least), radicand, of_sin);
            }
        }
    }
    sum.into_iter()
        .filter(|(_, rational)| !rational.is_zero())
        .map(|(term, rational)| Term { rational, ..term })
        .collect()
}

/// The terms over their common denominator, and over `√root`, where `root` divides each radicand.
fn fraction(terms: &[Term], root: &UBig, symbols: &[String]) -> Formula {
    let rationals: Vec<RBig> = terms.iter().map(|term| &term.rational * root).collect();
    let denominator = rationals.iter().fold(UBig::ONE, |common, rational| {
        let common = &common / (&common).gcd(rational.denominator()) * rational.denominator();
        spend(common.as_words().len().pow(2));
        common
    });
    let numerator = Formula::sum(terms.iter().zip(rationals).map(|(term, rational)| {
        let summand = product(
            (rational * &denominator).numerator(),
            factors(term, &term.radicand / root, symbols),
        );
        spend(summand.width() / 4);
        summand
    }));
    let below = product(
        &denominator.into(),
        Vec::from_iter((!root.is_one()).then(|| Formula::digits(root).root())),
    );
    if below.is_one() {
        numerator
    } else {
        numerator.over(below)
    }
}

fn factors(term: &Term, radicand: UBig, symbols: &[String]) -> Vec<Formula> {
    let i = Formula::word(Font::Variable, "i");
    let pi = Formula::from(Sign::Pi);
    let angle =
        |q: &RBig, unit| product(q.numerator(), unit).over(Formula::digits(q.denominator()));
    let mut factors = Vec::from_iter(term.imaginary.then(|| i.clone()));
    factors.extend((!radicand.is_one()).then(|| Formula::digits(radicand).root()));
    factors.extend(match &term.wave {
        Wave::None => None,
        Wave::Exp(q) => Some(angle(q, vec![i, pi]).under("exp")),
        Wave::Cos(q) => Some(angle(q, vec![pi]).under("cos")),
        Wave::Sin(q) => Some(angle(q, vec![pi]).under("sin")),
    });
    for (symbol, Reverse(exponent)) in &term.powers {
        let name = Formula::word(Font::Variable, &symbols[*symbol as usize]);
        factors.push(if exponent.is_one() {
            name
        } else {
            name.power(exponent)
        });
    }
    factors
}

/// The ring and the symbols in words, unless they are plain `C`.
pub fn setting(scalars: &crate::trusted::calculus::scalar::Scalars) -> Option<String> {
    match (scalars.ring().to_string(), scalars.symbols().join(", ")) {
        (ring, symbols) if symbols.is_empty() => {
            (ring != "C").then(|| format!("Scalars are in the ring {ring}."))
        }
        (ring, symbols) => Some(format!(
            "Scalars are in the ring {ring}, with the symbols {symbols}."
        )),
    }
}
