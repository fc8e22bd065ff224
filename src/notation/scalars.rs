//! Scalars as a mathematician writes them. The text parses back to the same value.

use crate::trusted::limits::spend;
use crate::trusted::scalar::{Gaussian, Monomial, Value, admit};
use dashu_base::{Abs, Gcd};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The shortest of several spellings: with `exp` or with `cos` and `sin`, and over a root or not.
pub fn show(value: &Value, symbols: &[String]) -> String {
    if let Some(rational) = value.as_rational() {
        admit(&rational);
        return rational.to_string();
    }
    let forms = [terms(value, Style::Exponential), terms(value, Style::Trigonometric)];
    let spellings = forms.into_iter().chain(with_root_two(value)).flat_map(|terms| {
        let root = terms
            .iter()
            .map(|term| term.radicand.clone())
            .reduce(|a, b| a.gcd(b))
            .filter(|root| !root.is_one());
        [root.map(|root| fraction(&terms, &root, symbols)), Some(fraction(&terms, &UBig::ONE, symbols))]
    });
    spellings.flatten().min_by_key(|text| text.chars().count()).unwrap_or_default()
}

/// The normal form hides `√2` in the angles, so `√2·exp(i·π/8)` has to be recognised.
fn with_root_two(value: &Value) -> Option<Vec<Term>> {
    let divided = (value.terms().len() == 1)
        .then(|| Some(value.times(&Value::sqrt(&(RBig::ONE / RBig::from(2)))?)))??;
    let [term] = <[Term; 1]>::try_from(terms(&divided, Style::Exponential)).ok()?;
    (&term.radicand % 2u8 == 1).then(|| vec![Term { radicand: &term.radicand * 2u8, ..term }])
}

/// Puts a scalar in parentheses if it is a sum.
pub fn as_factor(scalar: &str) -> String {
    let mut depth = 0;
    let is_sum = scalar.chars().any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ' ' && depth == 0
    });
    if is_sum { format!("({scalar})") } else { scalar.to_owned() }
}

pub fn append_summand(sum: &mut String, summand: &str) {
    match summand.strip_prefix('-') {
        _ if sum.is_empty() => sum.push_str(summand),
        Some(magnitude) => sum.extend([" - ", magnitude]),
        None => sum.extend([" + ", summand]),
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
    let (half, quarter) = (RBig::ONE / RBig::from(2), RBig::ONE / RBig::from(4));
    let mut sum: BTreeMap<Term, RBig> = BTreeMap::new();
    for (Monomial { powers, angle, radicand }, c) in value.terms() {
        spend(32);
        let mut add = |wave: Wave, radicand: &UBig, c: Gaussian| {
            for (imaginary, rational) in [(false, c.re), (true, c.im)] {
                let degree = Reverse(powers.values().sum());
                let powers =
                    powers.iter().map(|(&symbol, exponent)| (symbol, Reverse(exponent.clone()))).collect();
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
        let (c, turned) = (c.clone(), c * Gaussian::i());
        match style {
            _ if angle.is_zero() => add(Wave::None, radicand, c),
            _ if *angle == quarter => add(Wave::None, &(radicand * 2u8), (c + turned) * half.clone()),
            // i·exp(iπq) = exp(iπ(q + 1/2)) = −exp(iπ(q − 1/2))
            Style::Exponential if c.re.is_zero() && c.im > RBig::ZERO => {
                add(Wave::Exp(angle + &half), radicand, -turned)
            }
            Style::Exponential if c.re.is_zero() => add(Wave::Exp(angle - &half), radicand, turned),
            Style::Exponential => add(Wave::Exp(angle.clone()), radicand, c),
            Style::Trigonometric => {
                let (least, of_cos, of_sin) =
                    if *angle < quarter { (angle.clone(), c, turned) } else { (&half - angle, turned, c) };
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
fn fraction(terms: &[Term], root: &UBig, symbols: &[String]) -> String {
    let rationals: Vec<RBig> = terms.iter().map(|term| &term.rational * root).collect();
    let denominator = rationals.iter().fold(UBig::ONE, |common, rational| {
        let common = &common / (&common).gcd(rational.denominator()) * rational.denominator();
        spend(common.as_words().len().pow(2));
        common
    });
    let mut numerator = String::new();
    for (term, rational) in terms.iter().zip(rationals) {
        let written = product(term, rational * &denominator, &term.radicand / root, symbols);
        spend(written.len() / 4);
        append_summand(&mut numerator, &written);
    }
    match (denominator.is_one(), root.is_one()) {
        (true, true) => numerator,
        (false, true) => format!("{}/{denominator}", as_factor(&numerator)),
        (true, false) => format!("{}/√{root}", as_factor(&numerator)),
        (false, false) => format!("{}/({denominator}·√{root})", as_factor(&numerator)),
    }
}

fn product(term: &Term, integer: RBig, radicand: UBig, symbols: &[String]) -> String {
    let (sign, magnitude) = (if integer < RBig::ZERO { "-" } else { "" }, integer.abs());
    let mut factors = Vec::new();
    factors.extend((!magnitude.is_one()).then(|| magnitude.to_string()));
    factors.extend(term.imaginary.then(|| "i".to_owned()));
    factors.extend((!radicand.is_one()).then(|| format!("√{radicand}")));
    factors.extend(match &term.wave {
        Wave::None => None,
        Wave::Exp(q) => Some(format!("exp({})", angle(q, "i·π"))),
        Wave::Cos(q) => Some(format!("cos({})", angle(q, "π"))),
        Wave::Sin(q) => Some(format!("sin({})", angle(q, "π"))),
    });
    for (symbol, Reverse(exponent)) in &term.powers {
        let name = &symbols[*symbol as usize];
        factors.push(if exponent.is_one() { name.clone() } else { format!("{name}^{exponent}") });
    }
    if factors.is_empty() { format!("{sign}1") } else { format!("{sign}{}", factors.join("·")) }
}

fn angle(q: &RBig, unit: &str) -> String {
    match q.numerator().to_string().as_str() {
        "1" => format!("{unit}/{}", q.denominator()),
        "-1" => format!("-{unit}/{}", q.denominator()),
        times => format!("{times}·{unit}/{}", q.denominator()),
    }
}

/// An approximation for people to read, if the value has no symbol. No verdict uses it.
#[cfg(feature = "builder")]
pub fn decimal(value: &Value) -> Option<String> {
    use num_complex::Complex64;
    let float = |number: &RBig| number.to_f64().value();
    let terms = value.terms().iter().map(|(monomial, c)| {
        let root = monomial.radicand.to_f64().value().sqrt();
        Complex64::new(float(&c.re), float(&c.im))
            * Complex64::from_polar(root, std::f64::consts::PI * float(&monomial.angle))
    });
    let number = Some(terms.sum::<Complex64>()).filter(|number| value.is_constant() && number.is_finite())?;
    let mut text = String::new();
    for (part, unit) in [(number.re, ""), (number.im, "·i")] {
        let digits = format!("{part:.12}");
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        if !matches!(digits, "0" | "-0") {
            append_summand(&mut text, &format!("{digits}{unit}"));
        }
    }
    Some(if text.is_empty() { "0".to_owned() } else { text })
}

/// `|value|²`, for a value with no symbol.
#[cfg(feature = "builder")]
pub fn norm_squared(value: &Value) -> Value {
    let conjugates = value.terms().iter().flat_map(|(monomial, c)| {
        let real = Value::from_terms([(Monomial { angle: RBig::ZERO, ..monomial.clone() }, c.conj())]);
        real.times(&Value::exp_i_pi(&-&monomial.angle).expect("angles are dyadic")).terms().to_vec()
    });
    value.times(&Value::from_terms(conjugates))
}
