//! The e-graph, the kernel and the explanations, against a model of the six axioms kept here.

use crate::common::{kernel_equates, recheck, source};
use fastrand::Rng;
use lvec::{Axiom, CompareOptions, Verdict};

/// A type exactly as written, with integer scalars and de Bruijn indices.
#[derive(Clone, Debug, PartialEq)]
enum Ty {
    Free(String),
    Bound(usize),
    Arrow(Box<Ty>, Box<Ty>),
    Forall(Box<Ty>),
    Scale(i64, Box<Ty>),
    Sum(Box<Ty>, Box<Ty>),
    /// Between `⟦` and `⟧`.
    Marked(Box<Ty>),
}
use Ty::*;

fn scale(alpha: i64, ty: &Ty) -> Ty {
    Scale(alpha, ty.clone().into())
}

fn sum(left: &Ty, right: &Ty) -> Ty {
    Sum(left.clone().into(), right.clone().into())
}

impl Ty {
    fn text(&self, bound: usize) -> String {
        match self {
            Free(name) => name.clone(),
            Bound(index) => format!("V{}", bound - 1 - index),
            Arrow(domain, codomain) => {
                format!("({} -> {})", domain.text(bound), codomain.text(bound))
            }
            Forall(body) => format!("(forall V{bound}. {})", body.text(bound + 1)),
            Scale(alpha, inner) => format!("(({alpha}) * {})", inner.text(bound)),
            Sum(left, right) => format!("({} + {})", left.text(bound), right.text(bound)),
            Marked(inner) => inner.text(bound),
        }
    }

    fn children(&mut self) -> Vec<&mut Ty> {
        match self {
            Free(_) | Bound(_) => vec![],
            Arrow(a, b) | Sum(a, b) => vec![a, b],
            Forall(inner) | Scale(_, inner) | Marked(inner) => vec![inner],
        }
    }

    /// The result of one use of an axiom at the root, from left to right.
    fn forwards(&self, axiom: Axiom) -> Option<Ty> {
        match (axiom, self) {
            (Axiom::Unit, Scale(1, t)) => Some((**t).clone()),
            (Axiom::Composition, Scale(alpha, inner)) => {
                if let Scale(beta, t) = &**inner {
                    Some(scale(alpha * beta, t))
                } else {
                    None
                }
            }
            (Axiom::Commutativity, Sum(t, r)) => Some(sum(r, t)),
            (_, Sum(left, right)) => match (axiom, &**left, &**right) {
                (Axiom::Distributivity, Scale(alpha, t), Scale(beta, r)) if alpha == beta => {
                    Some(scale(*alpha, &sum(t, r)))
                }
                (Axiom::Factorisation, Scale(alpha, t), Scale(beta, r)) if t == r => {
                    Some(scale(alpha + beta, t))
                }
                (Axiom::Associativity, t, Sum(r, s)) => Some(sum(&sum(t, r), s)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Uses one axiom, in either direction, at a random place.
    fn stir(&mut self, rng: &mut Rng) {
        if let Some(child) = rng.choice(self.children()).filter(|_| rng.u8(..4) > 0) {
            return child.stir(rng);
        }
        use Axiom::*;
        let mut options: Vec<_> = [
            Unit,
            Composition,
            Distributivity,
            Factorisation,
            Commutativity,
            Associativity,
        ]
        .into_iter()
        .filter_map(|axiom| self.forwards(axiom))
        .collect();
        options.push(scale(1, self));
        match &*self {
            Scale(alpha, inner) => {
                options.extend([
                    scale(-1, &scale(-alpha, inner)),
                    sum(&scale(alpha - 2, inner), &scale(2, inner)),
                ]);
                options.extend(if let Sum(t, r) = &**inner {
                    Some(sum(&scale(*alpha, t), &scale(*alpha, r)))
                } else {
                    None
                });
            }
            Sum(left, s) => options.extend(if let Sum(t, r) = &**left {
                Some(sum(t, &sum(r, s)))
            } else {
                None
            }),
            _ => {}
        }
        *self = rng.choice(options).unwrap();
    }

    /// Puts a new variable in one place. No axiom brings in or drops a variable.
    fn spoil(&mut self, rng: &mut Rng) {
        match rng.choice(self.children()) {
            Some(child) => child.spoil(rng),
            None => *self = Free("New".to_owned()),
        }
    }

    /// Changes a scalar or a variable that is already in use, which may or may not matter.
    fn nudge(&mut self, rng: &mut Rng) {
        match self {
            Scale(alpha, _) if rng.bool() => *alpha += 1,
            Free(_) | Bound(_) => *self = Free("A".to_owned()),
            _ => rng.choice(self.children()).unwrap().nudge(rng),
        }
    }

    /// Takes the marked part out, and leaves a hole.
    fn take_marked(&mut self) -> Option<Ty> {
        match self {
            Marked(inner) => Some(std::mem::replace(inner, Free("hole".to_owned()))),
            _ => self.children().into_iter().find_map(Ty::take_marked),
        }
    }
}

fn random_type(rng: &mut Rng, unit: bool, depth: usize, bound: usize) -> Ty {
    let form = if depth == 0 {
        0
    } else {
        rng.u8(..if unit { 3 } else { 8 })
    };
    let alpha = rng.i64(-1..=3);
    let variable = rng.usize(..bound + if unit { 2 } else { 3 });
    let mut child = |unit, bound| Box::new(random_type(rng, unit, depth - 1, bound));
    match form {
        0 if variable < bound => Bound(variable),
        0 => Free(["A", "B", "%G"][variable - bound].to_owned()),
        1 => Arrow(child(true, bound), child(false, bound)),
        2 => Forall(child(true, bound + 1)),
        3 | 4 => Scale(alpha, child(false, bound)),
        _ => Sum(child(false, bound), child(false, bound)),
    }
}

/// Reads the types of an explanation.
struct Reader<'t> {
    rest: &'t str,
    scope: Vec<&'t str>,
}

impl<'t> Reader<'t> {
    fn read(text: &'t str) -> Ty {
        let mut reader = Self {
            rest: text,
            scope: Vec::new(),
        };
        let ty = reader.ty();
        assert_eq!(reader.rest, "", "{text}");
        ty
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.rest
            .strip_prefix(sign)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn name(&mut self) -> &'t str {
        let name;
        (name, self.rest) = self.rest.split_at(
            self.rest
                .find([' ', '.', ')', '⟧'])
                .unwrap_or(self.rest.len()),
        );
        name
    }

    fn ty(&mut self) -> Ty {
        if self.eat("∀") {
            let name = self.name();
            assert!(self.eat(". "));
            self.scope.push(name);
            let body = self.ty();
            self.scope.pop();
            return Forall(body.into());
        }
        let left = self.factor();
        if self.eat(" + ") {
            sum(&left, &self.factor())
        } else if self.eat(" → ") {
            Arrow(left.into(), self.ty().into())
        } else {
            left
        }
    }

    fn factor(&mut self) -> Ty {
        let number = |text: &str| {
            text.strip_prefix('(')
                .map_or(Some(text), |text| text.strip_suffix(')'))?
                .parse()
                .ok()
        };
        if let Some((alpha, rest)) = self
            .rest
            .split_once('·')
            .and_then(|(head, rest)| Some((number(head)?, rest)))
        {
            self.rest = rest;
            return scale(alpha, &self.factor());
        }
        for (open, close) in [("(", ")"), ("⟦", "⟧")] {
            if self.eat(open) {
                let inner = self.ty();
                assert!(self.eat(close));
                return if open == "(" {
                    inner
                } else {
                    Marked(inner.into())
                };
            }
        }
        let name = self.name();
        self.scope
            .iter()
            .rev()
            .position(|bound| *bound == name)
            .map_or(Free(name.to_owned()), Bound)
    }
}

fn equivalent_pair(rng: &mut Rng) -> (Ty, Ty) {
    let left = random_type(rng, false, 4, 0);
    let mut right = left.clone();
    (0..12).for_each(|_| right.stir(rng));
    (left, right)
}

/// The common answer of the e-graph and the kernel.
fn agreed(left: &Ty, right: &Ty) -> bool {
    let left = left.text(0);
    let right = right.text(0);
    let [graph, kernel] = [
        lvec::equiv(&left, &right, &Default::default()).map(drop),
        kernel_equates("", &left, &right).map(drop),
    ];
    assert_eq!(graph.is_ok(), kernel.is_ok(), "{left} against {right}");
    graph.is_ok()
}

#[test]
fn the_e_graph_and_the_kernel_agree() {
    let mut rng = Rng::with_seed(5);
    let mut nudged_apart = 0;
    for _ in 0..300 {
        let (left, right) = equivalent_pair(&mut rng);
        assert!(agreed(&left, &right), "{left:?}");
        let mut spoilt = right.clone();
        let mut nudged = right;
        spoilt.spoil(&mut rng);
        nudged.nudge(&mut rng);
        assert!(!agreed(&left, &spoilt), "{left:?}");
        nudged_apart += usize::from(!agreed(&left, &nudged));
    }
    assert!((150..300).contains(&nudged_apart));
}

#[test]
fn printing_a_type_then_parsing_it_is_the_identity() {
    let mut rng = Rng::with_seed(6);
    let prelude = "types: [(`True`, `∀X Y. X → Y → X`), (`False`, `∀X Y. X → Y → Y`), (`Bool`, `∀X. X → X → X`)],";
    for _ in 0..300 {
        let text = random_type(&mut rng, false, 5, 0).text(0);
        kernel_equates(
            prelude,
            &text,
            &lvec::equiv(&text, &text, &Default::default())
                .unwrap()
                .canonical,
        )
        .unwrap();
    }
}

#[test]
fn each_link_is_one_use_of_its_axiom_at_the_mark() {
    let mut rng = Rng::with_seed(7);
    let mut options = CompareOptions::default();
    let mut used = Vec::new();
    options.explain = true;
    for _ in 0..150 {
        let (left, right) = equivalent_pair(&mut rng);
        let mut reached = left.text(0);
        for link in lvec::equiv(&reached, &right.text(0), &options)
            .unwrap()
            .chain
        {
            let mut before = Reader::read(&link.before);
            let mut after = Reader::read(&link.after);
            assert_eq!(
                before.text(0),
                std::mem::replace(&mut reached, after.text(0)),
                "{link:?}"
            );
            let old = before.take_marked().unwrap();
            let new = after.take_marked().unwrap();
            assert_eq!(before, after, "{link:?}");
            assert!(
                old.forwards(link.axiom).as_ref() == Some(&new)
                    || new.forwards(link.axiom).as_ref() == Some(&old),
                "{link:?}"
            );
            used.extend(Some(link.axiom).filter(|axiom| !used.contains(axiom)));
        }
        assert_eq!(reached, right.text(0));
    }
    assert_eq!(used.len(), 6);
}

#[test]
fn a_no_shows_both_canonical_forms_and_the_summand() {
    let error =
        lvec::equiv("A + (C -> B + B)", "(C -> 3 * B) + A", &Default::default()).unwrap_err();
    for part in [
        "left:  A + (C → 2·B)",
        "right: A + (C → 3·B)",
        "the coefficient of `B` is 2 (left) against 3 (right)",
    ] {
        assert!(error.message().contains(part), "{error}");
    }
    assert_eq!(
        lvec::equiv("A + B -> C", "A", &Default::default())
            .unwrap_err()
            .verdict(),
        Verdict::Unreadable
    );
}

fn order(with: &str, upper: &str, lower: &str) -> Result<lvec::Ordered, lvec::Error> {
    let mut options = CompareOptions::default();
    options.with.push(source(&format!("symbols α β; {with}")));
    lvec::order(upper, lower, &options)
}

#[test]
#[rustfmt::skip]
fn orderings_are_found_and_assume_nothing_more() {
    for (with, upper, lower, context) in [
        ("", "X", "X + 0 * T", ""),
        ("", "(α + β) * Bool", "α * Bool + β * False", ""),
        ("", "A + A", "2 * A", ""),
        ("", "True + C", "C + 2 * Bool - True + 0 * %G", ""),
        ("", "True + 0 * Bool", "False + 0 * Bool + 0 * True", ""),
        ("", "A -> B", "A -> B + 0 * C", ""),
        ("", "2 * (A -> B)", "(A -> B) + (A -> B + 0 * C)", ""),
        ("", "(A -> B) + (A -> B + 0 * C)", "2 * (A -> B + 0 * C + 0 * D)", ""),
        ("", "3 * (A -> B)", "(A -> B + 0 * C) + 2 * (A -> B + 0 * D)", ""),
        ("", "C + 3 * forall X %Y. X -> 2 * Bool + %Y", "C + 3 * forall X %Y. X -> Bool + True + %Y", ""),
        ("", "2 * (A -> A)", "(A -> A) + (B -> B)", ""),
        ("", "2 * ((A -> B) -> A -> B)", "((A -> B) -> A -> B) + (C -> C)", ""),
        ("", "2 * (A -> B -> C -> B)", "(A -> B -> C -> B) + (A -> A -> A -> A)", ""),
        ("", "(forall X. X) -> 2 * A", "(forall X. X) -> A + B", ""),
        ("", "[2 * (A -> A)]", "[(A -> A) + forall W. W -> W]", ""),
        ("assume x : forall X. X; assume unused : U;", "A", "0 * A + B", "x: ∀X. X "),
    ] {
        let ordered = order(with, upper, lower).unwrap_or_else(|error| panic!("{upper} ⊒ {lower}: {error}"));
        let shows = recheck(&ordered.certificate).claims.remove(0).shows;
        let (stated_context, sides) = shows.split_once("⊢ ").unwrap();
        let (left, right) = sides.split_once(" ⊒ ").unwrap();
        assert_eq!(stated_context.replace('Z', "X"), context);
        for (stated, asked) in [(left, upper), (right, lower)] {
            let mut options = CompareOptions::default();
            options.with.push(source("symbols α β;"));
            lvec::equiv(stated, asked, &options).unwrap();
        }
    }
}

#[test]
#[rustfmt::skip]
fn orderings_that_are_ruled_out_or_just_not_found() {
    for (upper, lower, reason) in [
        ("A + 0 * B", "A", "impossible"),
        ("Bool", "False", "impossible"),
        ("A -> B", "C -> B", "impossible"),
        ("(A -> B) -> C", "(A -> B + 0 * D) -> C", "impossible"),
        ("forall X. A -> B", "forall %X. A -> B", "impossible"),
        ("A -> B + 0 * C", "A -> B", "impossible"),
        ("2 * A", "A + B", "not-found"),
        ("2 * True", "True + False", "not-found"),
        ("A", "2 * A", "not-found"),
    ] {
        assert_eq!(order("", upper, lower).unwrap_err().reason(), reason, "{upper} ⊒ {lower}");
    }
}
