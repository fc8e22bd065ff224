//! A valid tree of first-order logic holds in every small structure, whatever its schematic letters stand for.

use super::statuses;
use fastrand::Rng;
use lvec::Status;

const TERMS: [&str; 3] = ["x", "y", "a"];

#[derive(Clone, PartialEq)]
enum Formula {
    /// `P(t)` or `Q(t)`
    Atom(usize, usize),
    /// `φ`, which may have `x` and `y` free.
    Schematic,
    Implies(Box<[Formula; 2]>),
    /// Whether it is universal, its variable, and its scope.
    Quantified(bool, usize, Box<Formula>),
}
use Formula::{Atom, Implies, Quantified, Schematic};

/// With the two elements `false` and `true`. Each predicate is a table of bits.
struct Structure {
    predicates: [u8; 2],
    schematic: u8,
}

impl Formula {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        match rng.u8(..if depth == 0 { 3 } else { 6 }) {
            0 | 1 => Atom(rng.usize(..2), rng.usize(..3)),
            2 => Schematic,
            3 => Implies(Box::new([(); 2].map(|()| Self::random(rng, depth - 1)))),
            _ => Quantified(
                rng.bool(),
                rng.usize(..2),
                Box::new(Self::random(rng, depth - 1)),
            ),
        }
    }

    /// Careless on purpose: it captures, and does nothing to `φ`.
    fn with(&self, old: usize, new: usize) -> Self {
        match self {
            Atom(predicate, term) if *term == old => Atom(*predicate, new),
            Implies(parts) => Implies(Box::new([0, 1].map(|side| parts[side].with(old, new)))),
            Quantified(all, variable, scope) if *variable != old => {
                Quantified(*all, *variable, Box::new(scope.with(old, new)))
            }
            _ => self.clone(),
        }
    }

    fn spelt(&self) -> String {
        match self {
            Atom(predicate, term) => format!("{}({})", ["P", "Q"][*predicate], TERMS[*term]),
            Schematic => r"\varphi".to_owned(),
            Implies(parts) => format!(r"({} \to {})", parts[0].spelt(), parts[1].spelt()),
            Quantified(all, variable, scope) => format!(
                r"(\{} {}.\, {})",
                if *all { "forall" } else { "exists" },
                TERMS[*variable],
                scope.spelt()
            ),
        }
    }

    fn holds(&self, structure: &Structure, mut elements: [bool; 3]) -> bool {
        match self {
            Atom(predicate, term) => {
                structure.predicates[*predicate] >> u8::from(elements[*term]) & 1 == 1
            }
            Schematic => {
                structure.schematic >> (2 * u8::from(elements[0]) + u8::from(elements[1])) & 1 == 1
            }
            Implies(parts) => {
                !parts[0].holds(structure, elements) || parts[1].holds(structure, elements)
            }
            Quantified(all, variable, scope) => {
                let [one, other] = [false, true].map(|element| {
                    elements[*variable] = element;
                    scope.holds(structure, elements)
                });
                if *all { one && other } else { one || other }
            }
        }
    }

    /// The variables that are bound around `φ`, as bits.
    fn bound_around_schematic(&self, bound: u8) -> u8 {
        match self {
            Atom(..) => 0,
            Schematic => bound,
            Implies(parts) => {
                parts[0].bound_around_schematic(bound) | parts[1].bound_around_schematic(bound)
            }
            Quantified(_, variable, scope) => scope.bound_around_schematic(bound | 1 << variable),
        }
    }
}

/// A sequent with one formula on each side, and the tree that claims it.
struct Claim {
    sides: [Formula; 2],
    tree: String,
    held: u8,
}

/// Uses the rules of the quantifiers with no regard for their conditions.
fn careless(rng: &mut Rng) -> Claim {
    let first = Formula::random(rng, 1);
    let mut sides = [first.clone(), first];
    let mut tree = String::new();
    let mut held = 0;
    for step in 0..=rng.usize(1..4) {
        if step > 0 {
            let side = &mut sides[rng.usize(..2)];
            let variable = rng.usize(..2);
            *side = match side.clone() {
                Quantified(true, own, scope) if rng.u8(..3) == 0 => scope.with(own, rng.usize(..3)),
                formula => Quantified(
                    rng.bool(),
                    variable,
                    Box::new(formula.with(rng.usize(..3), variable)),
                ),
            };
        }
        held |= sides[0].bound_around_schematic(0) | sides[1].bound_around_schematic(0);
        tree = format!(
            r"\infer{{{} \vdash {}}}{{{tree}}}",
            sides[0].spelt(),
            sides[1].spelt()
        );
    }
    Claim { sides, tree, held }
}

fn has_countermodel(claim: &Claim) -> bool {
    let ignores_x = |table: u8| table >> 2 == table & 3;
    let ignores_y = |table: u8| table >> 1 & 5 == table & 5;
    let is_allowed = |&table: &u8| {
        (claim.held & 1 > 0 || ignores_x(table)) && (claim.held & 2 > 0 || ignores_y(table))
    };
    (0..16).filter(is_allowed).any(|schematic| {
        (0..128u8).any(|bits| {
            let structure = Structure {
                predicates: [bits & 3, bits >> 2 & 3],
                schematic,
            };
            let elements = [4, 5, 6].map(|bit| bits >> bit & 1 == 1);
            claim.sides[0].holds(&structure, elements)
                && !claim.sides[1].holds(&structure, elements)
        })
    })
}

#[test]
fn no_valid_tree_has_a_small_countermodel() {
    let rng = &mut Rng::with_seed(1);
    let claims: Vec<Claim> = (0..1000).map(|_| careless(rng)).collect();
    let body: String = claims
        .iter()
        .map(|claim| format!("\\[ {} \\]\n", claim.tree))
        .collect();
    for system in ["nj", "lk"] {
        let found = statuses(&body, Some(system));
        assert_eq!(found.len(), claims.len());
        let mut counts = [0, 0];
        for (claim, (status, _)) in claims.iter().zip(found) {
            let is_refuted = has_countermodel(claim);
            assert!(
                !is_refuted || status != Status::Valid,
                "{system}: {}",
                claim.tree
            );
            counts[0] += usize::from(status == Status::Valid);
            counts[1] += usize::from(is_refuted);
        }
        assert!(counts.iter().all(|&count| count > 80), "{counts:?}");
    }
}
