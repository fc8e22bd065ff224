//! Scalars, types and terms in the words of `Calculus.v`, with a definition for each part that has a name or is shared.

use super::field::{Element, Field, Polynomial, Product};
use super::nodes::{ABSENT, Kind, Label, NodeId, Table};
use crate::diagnostic::printable;
use crate::notation::scalars;
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::{descend, spend};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;

/// A part with more nodes than the first gets a name if it is shared, and with more than the second in any case.
const SIZES: [usize; 2] = [8, 60];

/// No text can end the comment, or open a string in it.
pub fn comment(text: &str) -> String {
    format!(
        "(* {} *)",
        printable(text)
            .replace('"', "'")
            .replace("(*", "( *")
            .replace("*)", "* )")
    )
}

#[derive(Default)]
pub struct Identifiers(HashSet<String>);

impl Identifiers {
    /// Every name has a prefix, so that none can hide a word of `Calculus.v` or of Rocq.
    pub fn fresh(&mut self, prefix: &str, wish: &str) -> String {
        let plain = wish.chars().take(60).map(|c| {
            if c.is_ascii_alphanumeric() || c == '\'' {
                c
            } else {
                '_'
            }
        });
        let mut name = format!("{prefix}_{}", plain.collect::<String>());
        while !self.0.insert(name.clone()) {
            name = format!("{name}_{}", self.0.len());
        }
        name
    }
}

fn enclosed(text: String) -> String {
    if text.contains(' ') {
        format!("({text})")
    } else {
        text
    }
}

pub struct Speller<'s> {
    table: &'s mut Table,
    field: &'s Field,
    pub identifiers: Identifiers,
    pub elements: Vec<String>,
    /// Each definition comes after those that it uses.
    pub numerals: String,
    pub definitions: String,
    numbers: HashMap<UBig, String>,
    scalars: HashMap<Scalar, String>,
    pub names: BTreeMap<NodeId, String>,
}

impl<'s> Speller<'s> {
    pub fn new(table: &'s mut Table, field: &'s Field) -> Self {
        let mut speller = Self {
            table,
            field,
            identifiers: Default::default(),
            elements: Default::default(),
            numerals: Default::default(),
            definitions: Default::default(),
            numbers: Default::default(),
            scalars: Default::default(),
            names: Default::default(),
        };
        for element in &field.elements {
            let name = match element {
                Element::Inverse(base) if *base == UBig::from(2u8) => "half".to_owned(),
                Element::Inverse(base) => speller.identifiers.fresh("inverse", &base.to_string()),
                Element::I => "i".to_owned(),
                Element::Root(radicand) => speller.identifiers.fresh("root", &radicand.to_string()),
                Element::Turn(depth) => speller
                    .identifiers
                    .fresh("exp_i_pi_over", &(UBig::ONE << *depth).to_string()),
                Element::Symbol(index) => speller
                    .identifiers
                    .fresh("symbol", &speller.table.scalars.symbols()[*index as usize]),
            };
            speller.elements.push(name);
        }
        speller
    }

    /// By binary digits, as the standard library reads an integer in a ring.
    fn natural(&mut self, number: &UBig) -> String {
        spend(1 + number.bit_len() / 8);
        let two = UBig::from(2u8);
        let meaning = match (u8::try_from(number), self.numbers.get(number)) {
            (_, Some(known)) => return known.clone(),
            (Ok(0), _) => return "zero K".to_owned(),
            (Ok(1), _) => return "one K".to_owned(),
            (Ok(2), _) => "one K + one K".to_owned(),
            (Ok(3), _) => format!("one K + {}", self.natural(&two)),
            _ => format!(
                "{}{} * {}",
                if number.bit(0) { "one K + " } else { "" },
                self.natural(&two),
                descend(|| self.natural(&(number >> 1)))
            ),
        };
        let name = if number.bit_len() <= 128 {
            format!("n{number}")
        } else {
            self.identifiers
                .fresh("large", &self.numbers.len().to_string())
        };
        self.numerals += &format!("Definition {name} : K := {meaning}.\n");
        self.numbers.entry(number.clone()).or_insert(name).clone()
    }

    fn position(&self, element: &Element) -> usize {
        self.field
            .elements
            .binary_search(element)
            .expect("each element is listed")
    }

    /// By squaring, as the standard library reads a power.
    fn power(base: &str, exponent: &UBig) -> String {
        let digits = (0..exponent.bit_len() - 1)
            .rev()
            .map(|bit| exponent.bit(bit));
        digits.fold(base.to_owned(), |half, is_odd| {
            spend(half.len() / 8);
            let square = if half == base {
                format!("({base} * {base})")
            } else {
                format!("(let p := {half} in p * p)")
            };
            if is_odd {
                format!("({base} * {square})")
            } else {
                square
            }
        })
    }

    fn has_integer(product: &Product) -> bool {
        product.integer != IBig::ONE || product.powers.is_empty()
    }

    pub fn polynomial(&mut self, Polynomial(products): &Polynomial) -> String {
        let product = |product: &Product| {
            let integer = Self::has_integer(product).then(|| {
                let size = self.natural(&(&product.integer).unsigned_abs());
                if product.integer < IBig::ZERO {
                    format!("opp K {}", enclosed(size))
                } else {
                    size
                }
            });
            let powers = product.powers.iter().map(|(element, exponent)| {
                Self::power(&self.elements[self.position(element)], exponent)
            });
            integer
                .into_iter()
                .chain(powers)
                .collect::<Vec<_>>()
                .join(" * ")
        };
        products.iter().map(product).collect::<Vec<_>>().join(" + ")
    }

    /// The same as data for the checker.
    pub fn reified(&self, Polynomial(products): &Polynomial) -> String {
        let joined = |operator: &str, parts: Vec<String>| {
            let openings = format!("{operator} (").repeat(parts.len() - 1);
            openings
                + &parts[0]
                + &parts[1..]
                    .iter()
                    .map(|part| format!(") ({part})"))
                    .collect::<Vec<_>>()
                    .join("")
        };
        let product = |product: &Product| {
            let powers = product.powers.iter().map(|(element, exponent)| {
                match format!("PEX Z {}", self.position(element) + 1) {
                    variable if exponent.is_one() => variable,
                    variable => format!("PEpow ({variable}) {exponent}"),
                }
            });
            joined(
                "PEmul",
                Self::has_integer(product)
                    .then(|| format!("PEc ({})%Z", product.integer))
                    .into_iter()
                    .chain(powers)
                    .collect(),
            )
        };
        joined("PEadd", products.iter().map(product).collect())
    }

    fn scalar(&mut self, scalar: Scalar) -> String {
        if let Some(known) = self.scalars.get(&scalar) {
            return known.clone();
        }
        let polynomial = &self.field.polynomials[self.table.coefficient(scalar) as usize - 1];
        let mut text = self.polynomial(polynomial);
        if text.contains(['*', '+']) {
            let name = self
                .identifiers
                .fresh("c", &(self.scalars.len() + 1).to_string());
            let shown = scalars::show(
                self.table.scalars.value(scalar),
                self.table.scalars.symbols(),
            );
            self.definitions += &format!(
                "Definition {name} : K := {text}. {}\n",
                comment(&shown.text())
            );
            text = name;
        }
        self.scalars.entry(scalar).or_insert(enclosed(text)).clone()
    }

    /// Defines the parts of these nodes that need a name.
    pub fn define(
        &mut self,
        roots: impl Iterator<Item = NodeId>,
        wishes: &HashMap<NodeId, String>,
    ) {
        let mut uses = BTreeMap::<NodeId, usize>::new();
        let mut pending = Vec::from_iter(roots);
        while let Some(node) = pending.pop() {
            if node != ABSENT
                && *uses
                    .entry(node)
                    .and_modify(|count| *count += 1)
                    .or_insert(1)
                    == 1
            {
                let (_, left, right) = self.table.get(node);
                pending.extend([left, right]);
            }
        }
        let mut sizes = HashMap::<_, usize>::from([(ABSENT, 0)]);
        for (node, count) in uses {
            let (label, left, right) = self.table.get(node);
            let size = 1 + sizes[&left] + sizes[&right];
            let wish = wishes.get(&node).filter(|_| left != ABSENT);
            let is_named = wish.is_some() || size > SIZES[usize::from(count == 1)];
            sizes.insert(node, if is_named { 1 } else { size });
            if is_named {
                let (prefix, sort) = if label.is_term() {
                    ("t", "term")
                } else {
                    ("T", if label.is_unit() { "unit_type" } else { "type" })
                };
                let meaning = self.spelt(node);
                let name = self
                    .identifiers
                    .fresh(prefix, wish.unwrap_or(&self.names.len().to_string()));
                self.definitions += &format!("Definition {name} : {sort} K := {meaning}.\n");
                self.names.insert(node, name);
            }
        }
    }

    /// A term, a unit type, or any other type.
    pub fn spelt(&mut self, node: NodeId) -> String {
        if let Some(name) = self.names.get(&node) {
            return name.clone();
        }
        let (label, left, right) = self.table.get(node);
        let (head, arguments) = match label {
            // Rocq reads a plain numeral in unary.
            Label::Var(kind, index) => (
                ["Var", "UnitVar", "GeneralVar"][kind as usize],
                vec![if index < 100 {
                    index.to_string()
                } else {
                    format!("(N.to_nat {index})")
                }],
            ),
            Label::Lam => ("Lam", vec![enclosed(self.spelt(left))]),
            Label::App => ("App", vec![self.operand(left), self.operand(right)]),
            Label::Zero => ("Zero", Vec::new()),
            Label::Times(scalar) => ("Times", vec![self.scalar(scalar), self.operand(left)]),
            Label::Sum => ("Sum", vec![self.operand(left), self.operand(right)]),
            Label::Arrow => (
                "Arrow",
                vec![enclosed(self.spelt(left)), self.operand(right)],
            ),
            Label::All(kind) => (
                if kind == Kind::Unit {
                    "All UnitSort"
                } else {
                    "All GeneralSort"
                },
                vec![enclosed(self.spelt(left))],
            ),
            Label::Scale(scalar) => ("Scale", vec![self.scalar(scalar), self.operand(left)]),
            Label::Plus => ("Plus", vec![self.operand(left), self.operand(right)]),
            _ => unreachable!("a statement has only what was written, and normal types"),
        };
        arguments
            .into_iter()
            .fold(head.to_owned(), |text, argument| {
                format!("{text} {argument}")
            })
    }

    /// As an argument that is a term or a type.
    pub fn operand(&mut self, node: NodeId) -> String {
        let text = enclosed(self.spelt(node));
        if self.table.get(node).0.is_unit() {
            format!("(Unit {text})")
        } else {
            text
        }
    }

    /// The part from this position on of a `store` of `theory/Checker/Claims.v`. The positions below it add a high bit of `step`.
    pub fn store(&mut self, shown: &[NodeId], position: usize, step: usize) -> String {
        let Some(&node) = shown.get(position + step - 1) else {
            return "Claims.Empty".to_owned();
        };
        let kind = if self.table.get(node).0.is_term() {
            "of_term"
        } else {
            "of_type"
        };
        let [left, right] =
            [position, position + step].map(|position| self.store(shown, position, 2 * step));
        format!(
            "(Claims.Store {left}\n  (Meaning.{kind} {}) {right})",
            self.operand(node)
        )
    }
}
