//! Exact scalars: polynomials in the declared symbols over `C`, `Z` or `Z/n`.
//!
//! Each value has one normal form ([`Value`]), and [`Scalars`] gives each normal form one index.

mod functions;
mod quotient;
mod value;

pub use quotient::quotient;
pub use value::{Gaussian, Monomial, Value, admit};

use crate::trusted::intern::Interner;
use crate::trusted::limits::spend;
use dashu_base::RemEuclid;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use hashbrown::HashMap;
use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Ring {
    #[default]
    Complex,
    Integers,
    Modulo(UBig),
}

impl Ring {
    pub fn parse(text: &str) -> Option<Self> {
        match text {
            "C" => Some(Self::Complex),
            "Z" => Some(Self::Integers),
            _ => {
                let modulus = natural(text.strip_prefix("Z/")?)?;
                (modulus > UBig::ONE).then_some(Self::Modulo(modulus))
            }
        }
    }

    /// The representative of `value`, whose coefficients are integers unless the ring is `C`.
    pub fn reduce(&self, value: Value) -> Value {
        let Self::Modulo(modulus) = self else {
            return value;
        };
        let modulus = IBig::from(modulus.clone());
        Value::from_terms(value.terms().iter().map(|(monomial, coefficient)| {
            let residue = coefficient.re.numerator().rem_euclid(&modulus);
            (monomial.clone(), Gaussian::from(RBig::from(residue)))
        }))
    }
}

impl fmt::Display for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Complex => write!(f, "C"),
            Self::Integers => write!(f, "Z"),
            Self::Modulo(modulus) => write!(f, "Z/{modulus}"),
        }
    }
}

/// The number that a string of ASCII digits stands for.
pub fn natural(digits: &str) -> Option<UBig> {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Refuse a long number before the slow conversion: each digit after the first adds 3 bits.
    crate::trusted::limits::admit_number(
        digits.trim_start_matches('0').len().saturating_sub(1) * 3,
    );
    let number: UBig = digits.parse().ok()?;
    admit(&RBig::from(number.clone()));
    Some(number)
}

/// A scalar of one [`Scalars`] table. Equal indices mean equal values, and conversely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scalar(u32);

impl Scalar {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
}

/// A ring with its symbols, and the scalars met in it so far.
#[derive(Clone)]
pub struct Scalars {
    ring: Ring,
    symbols: Vec<String>,
    symbol_indices: HashMap<String, u32>,
    values: Interner<Value>,
    sums: HashMap<(Scalar, Scalar), Scalar>,
    products: HashMap<(Scalar, Scalar), Scalar>,
    spellings: HashMap<Box<str>, Scalar>,
    minus_one: Scalar,
}

impl Scalars {
    pub const RESERVED: [&str; 6] = ["i", "pi", "sqrt", "exp", "cos", "sin"];

    pub fn new(ring: Ring) -> Self {
        let mut values = Interner::default();
        values.intern(Value::integer(0));
        values.intern(Value::integer(1));
        let minus_one = Scalar(values.intern(ring.reduce(Value::integer(-1))));
        Self {
            ring,
            symbols: Default::default(),
            symbol_indices: Default::default(),
            values,
            sums: Default::default(),
            products: Default::default(),
            spellings: Default::default(),
            minus_one,
        }
    }

    /// Adds a symbol, unless its name is reserved, taken, or that of a general type variable.
    #[must_use]
    pub fn declare(&mut self, name: &str) -> bool {
        let free = !Self::RESERVED.contains(&name)
            && !name.starts_with('%')
            && self.symbol(name).is_none();
        if free {
            self.symbol_indices
                .insert(name.to_owned(), self.symbols.len() as u32);
            self.symbols.push(name.to_owned());
        }
        free
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    pub fn index_of(&self, symbol: &str) -> Option<u32> {
        self.symbol_indices.get(symbol).copied()
    }

    pub fn symbol(&self, name: &str) -> Option<Value> {
        self.index_of(name).map(Value::symbol)
    }

    pub fn intern(&mut self, value: Value) -> Scalar {
        spend(value.terms().len());
        Scalar(self.values.intern(self.ring.reduce(value)))
    }

    pub fn value(&self, scalar: Scalar) -> &Value {
        &self.values[scalar.0]
    }

    pub fn add(&mut self, a: Scalar, b: Scalar) -> Scalar {
        if a == Scalar::ZERO || b == Scalar::ZERO {
            return a.max(b);
        }
        if let Some(&sum) = self.sums.get(&(a, b)) {
            return sum;
        }
        let sum = self.intern(self.value(a).plus(self.value(b)));
        self.sums.insert((a, b), sum);
        sum
    }

    pub fn mul(&mut self, a: Scalar, b: Scalar) -> Scalar {
        match (a, b) {
            (Scalar::ONE, other) | (other, Scalar::ONE) => other,
            (Scalar::ZERO, _) | (_, Scalar::ZERO) => Scalar::ZERO,
            _ => self.products.get(&(a, b)).copied().unwrap_or_else(|| {
                let product = self.intern(self.value(a).times(self.value(b)));
                self.products.insert((a, b), product);
                product
            }),
        }
    }

    pub fn negated(&mut self, scalar: Scalar) -> Scalar {
        self.mul(self.minus_one, scalar)
    }

    pub fn sub(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let opposite = self.negated(b);
        self.add(a, opposite)
    }

    /// The scalar that `text` spells. `evaluate` runs only the first time that a text is met, unless it is empty.
    pub fn spelt<E>(
        &mut self,
        text: &str,
        evaluate: impl FnOnce(&Self) -> Result<Value, E>,
    ) -> Result<Scalar, E> {
        if let Some(&scalar) = self.spellings.get(text).filter(|_| !text.is_empty()) {
            return Ok(scalar);
        }
        let scalar = evaluate(self).map(|value| self.intern(value))?;
        self.spellings.insert(text.into(), scalar);
        Ok(scalar)
    }
}
