//! Two lines that print different glyphs are never one formula.

use super::statuses;
use fastrand::Rng;
use lvec::Status;

/// No two of these print the same.
const ATOMS: [&str; 22] = [
    "x",
    "y",
    "a",
    "x_1",
    "x_2",
    "x_{12}",
    "x'",
    "x''",
    r"\mathbf{x}",
    r"\mathcal{X}",
    "X",
    r"\alpha",
    r"\boldsymbol{\alpha}",
    r"\bar{x}",
    r"\hat{x}",
    r"\vec{x}",
    "1",
    "10",
    "1.5",
    "1.05",
    "1.50",
    "15",
];

/// Nor do any two of these, whatever stands for `#1` and `#2`. None has brackets that only group.
const FRAMES: [&str; 20] = [
    r"f(#1, #2)",
    r"g(#1, #2)",
    r"f(#1; #2)",
    r"f(#1, #2)^2",
    r"f^2(#1, #2)",
    r"f_{#1}(#2)",
    r"f^{#1}(#2)",
    r"\frac{#1}{#2}",
    r"\frac{#1}{2}\,g(#2)",
    r"\frac{#1}{2\,g(#2)}",
    r"\sqrt[#1]{#2}",
    r"h(#1)\sqrt{#2}",
    r"\langle #1, #2 \rangle",
    r"\{#1, #2\}",
    r"h(#1 + #2)",
    r"h(#1 +_2 #2)",
    r"h(#1 \oplus #2)",
    r"h(\overset{#1}{#2})",
    r"h(\underset{#1}{#2})",
    r"\binom{#1}{#2}",
];

#[derive(Clone, PartialEq)]
enum Term {
    Atom(usize),
    Frame(usize, Box<[Term; 2]>),
}

impl Term {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        match depth == 0 || rng.u8(..4) == 0 {
            true => Self::Atom(rng.usize(..ATOMS.len())),
            false => Self::Frame(
                rng.usize(..FRAMES.len()),
                Box::new([(); 2].map(|()| Self::random(rng, depth - 1))),
            ),
        }
    }

    fn change(&mut self, rng: &mut Rng) {
        match self {
            Self::Frame(_, parts) if rng.bool() => parts[rng.usize(..2)].change(rng),
            Self::Frame(_, parts) if rng.u8(..4) == 0 => parts.swap(0, 1),
            Self::Frame(frame, _) => *frame = rng.usize(..FRAMES.len()),
            Self::Atom(atom) => *atom = rng.usize(..ATOMS.len()),
        }
    }

    fn spelt(&self) -> String {
        match self {
            Self::Atom(atom) => ATOMS[*atom].to_owned(),
            Self::Frame(frame, parts) => FRAMES[*frame]
                .replace("#1", &parts[0].spelt())
                .replace("#2", &parts[1].spelt()),
        }
    }
}

/// It is valid exactly if the two terms are one formula.
fn tree(above: &Term, below: &Term) -> String {
    let [above, below] = [above, below].map(Term::spelt);
    format!(
        "\\[ \\infer{{P({below}) \\lor C}}{{\\infer{{P({below})}}{{P({above}) \\land B}}}} \\]\n"
    )
}

#[test]
fn different_glyphs_are_different_formulas() {
    let rng = &mut Rng::with_seed(1);
    let mut pairs = Vec::new();
    for _ in 0..1500 {
        let term = Term::random(rng, 2);
        let mut other = term.clone();
        if rng.u8(..5) > 0 {
            other.change(rng);
        }
        pairs.push([term, other]);
    }
    let body: String = pairs
        .iter()
        .map(|[term, other]| tree(term, other))
        .collect();
    let found = statuses(&body, Some("nj"));
    assert_eq!(found.len(), pairs.len());
    let mut confirmed = 0;
    for ([term, other], (status, _)) in pairs.iter().zip(found) {
        confirmed += usize::from(status == Status::Valid);
        assert!(
            status != Status::Valid || term == other,
            "{}",
            tree(term, other)
        );
        assert!(
            status != Status::Wrong || term != other,
            "{}",
            tree(term, other)
        );
    }
    assert!(confirmed > 200, "{confirmed}");
}
