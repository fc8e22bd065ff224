//! The derivation of a circuit's term.
//!
//! Its shape is known in advance (Theorem 6.2), and ten qubits need half a million steps, so the
//! steps are written straight out, with no inference and no e-graph.

use super::matrices::{Column, Matrices};
use crate::calculus::circuit::model::{Circuit, STATE};
use crate::notation::{Bracket, Font, Formula, Level, Sign, scalars};
use crate::trusted::calculus::certificate::{
    Abbreviation, Certificate, Claim, Rule, Spelling, Step, Text,
};
use crate::trusted::calculus::scalar::Scalar;
use crate::trusted::limits::spend;
use std::collections::BTreeMap;

const IDENTITY: &str = "∀Z. Z → Z";

/// The number of a step.
#[derive(Clone, Copy)]
struct Id(usize);

impl From<Id> for String {
    fn from(id: Id) -> Self {
        format!("s{}", id.0)
    }
}

pub fn derive(circuit: &mut Circuit, spelling: Spelling) -> Certificate<'static> {
    let mut scalars = circuit.scalars.clone();
    let Matrices { columns, matrices } = circuit.matrices(&mut scalars);
    circuit.scalars = scalars;
    let (terms, state) = circuit.abbreviations(&columns, &matrices);
    let mut script = Script {
        circuit,
        spelling,
        steps: Vec::new(),
        types: Vec::new(),
        terms,
    };
    let basis = script.basis();
    let thunks: Vec<_> = columns
        .iter()
        .zip(1..)
        .map(|(column, number)| script.column(column, number, &basis))
        .collect();
    let identity = script.identity();
    let gates: Vec<_> = matrices
        .iter()
        .enumerate()
        .map(|(index, matrix)| script.gate(index, matrix, &thunks, identity))
        .collect();

    let mut step = basis[0];
    let mut amplitudes = BTreeMap::from([(0, Scalar::ONE)]);
    for ((gate, _), count) in script.circuit.sequence.clone().into_iter().zip(1..) {
        let mut next = BTreeMap::new();
        for (&state, &amplitude) in &amplitudes {
            for &(row, entry) in &columns[matrices[gate][state]] {
                let scalars = &mut script.circuit.scalars;
                let total = next.entry(row).or_insert(Scalar::ZERO);
                let product = scalars.mul(amplitude, entry);
                *total = scalars.add(*total, product);
            }
        }
        step = script.apply(
            gates[gate],
            &matrices[gate],
            step,
            count,
            [&amplitudes, &next],
        );
        amplitudes = next;
    }
    let shows = format!(
        "⊢ {state} : {}",
        script.circuit.combination("E", amplitudes)
    );
    let claims = vec![Claim {
        name: STATE.into(),
        step: step.into(),
        shows: shows.into(),
    }];
    let Script {
        steps,
        types,
        terms,
        ..
    } = script;
    Certificate {
        ring: None,
        symbols: Vec::new(),
        types,
        terms,
        steps,
        claims,
    }
}

impl Circuit {
    /// `α·e3 + β·e7`, with `stem` in place of `e`.
    fn combination(
        &self,
        stem: &str,
        entries: impl IntoIterator<Item = (usize, Scalar)>,
    ) -> Formula {
        let name = |index: usize| Formula::word(Font::TermName, &format!("{stem}{}", index + 1));
        Formula::sum(
            entries
                .into_iter()
                .map(|(index, scalar)| name(index).scaled(&self.scalar(scalar))),
        )
    }

    fn scalar(&self, scalar: Scalar) -> Formula {
        scalars::show(self.scalars.value(scalar), &[])
    }

    /// `e` for basis vectors, `c` for columns, then the gates, and `v` for the state after each. Also the last state.
    fn abbreviations(
        &self,
        columns: &[Column],
        matrices: &[Vec<usize>],
    ) -> (Vec<Abbreviation<'static>>, String) {
        let size = self.dimension();
        let mut terms = Vec::<Abbreviation>::new();
        let binders = (1..=size)
            .map(|k| format!("x{k}"))
            .collect::<Vec<_>>()
            .join(" ");
        terms.extend(
            (1..=size).map(|k| (format!("e{k}").into(), format!("λ{binders}. x{k}").into())),
        );
        terms.extend(columns.iter().zip(1..).map(|(column, k)| {
            (
                format!("c{k}").into(),
                self.combination("e", column.iter().copied()).into(),
            )
        }));
        for (gate, matrix) in self.gates.iter().zip(matrices) {
            let thunks: String = matrix
                .iter()
                .map(|column| format!(" [c{}]", column + 1))
                .collect();
            terms.push((
                gate.label.clone().into(),
                format!("λs. {{s{thunks}}}").into(),
            ));
        }
        let mut state = "e1".to_owned();
        for (&(gate, _), count) in self.sequence.iter().zip(1..) {
            let applied = format!("{} {state}", self.gates[gate].label);
            state = format!("v{count}");
            terms.push((state.clone().into(), applied.into()));
        }
        (terms, state)
    }
}

struct Script<'c> {
    circuit: &'c mut Circuit,
    spelling: Spelling,
    steps: Vec<Step<'static>>,
    types: Vec<Abbreviation<'static>>,
    terms: Vec<Abbreviation<'static>>,
}

/// Names a text that has grown long. Binders capture the free variables of an abbreviation.
fn shorten(text: String, stem: &str, list: &mut Vec<Abbreviation<'static>>) -> String {
    if text.len() <= 100 {
        return text;
    }
    let name = format!("{stem}{}", list.len() + 1);
    list.push((name.clone().into(), text.into()));
    name
}

impl Script<'_> {
    fn step(&mut self, by: Rule<'static>, shows: impl FnOnce(&mut Self) -> String) -> Id {
        spend(8);
        let id = Id(self.steps.len() + 1);
        let shows = (self.spelling == Spelling::Explicit).then(|| shows(self));
        spend(shows.as_ref().map_or(0, |shows| shows.len() / 16));
        self.steps.push(Step {
            id: id.into(),
            by,
            shows: shows.map(Text::from),
        });
        id
    }

    fn respell(&mut self, of: Id, shows: impl FnOnce(&mut Self) -> String) -> Id {
        if self.spelling == Spelling::Compact {
            of
        } else {
            self.step(Rule::Equiv { of: of.into() }, shows)
        }
    }

    /// `ArrowI` on a typing whose term and type are kept as text.
    fn abstraction(
        &mut self,
        of: Id,
        (var, domain): (&str, &str),
        context: &str,
        texts: &mut (String, String),
    ) -> Id {
        self.step(
            Rule::ArrowI {
                of: of.into(),
                var: var.into(),
                r#type: domain.into(),
            },
            |script| {
                texts.0 = shorten(format!("λ{var}. {}", texts.0), "t", &mut script.terms);
                texts.1 = shorten(format!("{domain} → {}", texts.1), "T", &mut script.types);
                format!("{context}⊢ {} : {}", texts.0, texts.1)
            },
        )
    }

    /// `⊢ e_k : E_k` for each `k`. The chosen variable is always `x`, so the inner binders are shared.
    fn basis(&mut self) -> Vec<Id> {
        let size = self.circuit.dimension();
        let variables: Vec<_> = (1..=size).map(|k| format!("X{k}")).collect();
        let prefix = variables.join(" ");
        let arrows = variables.join("→");
        self.types.extend((1..=size).map(|k| {
            (
                format!("E{k}").into(),
                format!("∀{prefix}. {arrows}→X{k}").into(),
            )
        }));
        let mut inner = self.step(
            Rule::Ax {
                var: "x".into(),
                r#type: "X".into(),
            },
            |_| "x: X ⊢ x : X".into(),
        );
        let mut inner_texts = ("x".to_owned(), "X".to_owned());
        let mut basis = Vec::new();
        for k in (1..=size).rev() {
            let mut texts = inner_texts.clone();
            let mut step = self.abstraction(inner, ("x", "X"), "", &mut texts);
            for j in (1..k).rev() {
                step = self.abstraction(step, ("y", &variables[j - 1]), "", &mut texts);
            }
            let vars = (1..=size)
                .map(|j| {
                    if j == k {
                        "X".into()
                    } else {
                        Text::from(&variables[j - 1])
                    }
                })
                .collect();
            basis.push(self.step(
                Rule::ForallI {
                    of: step.into(),
                    vars,
                },
                |_| format!("⊢ e{k} : E{k}"),
            ));
            if k > 1 {
                inner =
                    self.abstraction(inner, ("y", &variables[k - 1]), "x: X ", &mut inner_texts);
            }
        }
        basis.reverse();
        basis
    }

    fn identity(&mut self) -> Id {
        let z = self.step(
            Rule::Ax {
                var: "z".into(),
                r#type: "Z".into(),
            },
            |_| "z: Z ⊢ z : Z".into(),
        );
        let of = self
            .abstraction(z, ("z", "Z"), "", &mut ("z".into(), "Z".into()))
            .into();
        self.step(
            Rule::ForallI {
                of,
                vars: vec!["Z".into()],
            },
            |_| format!("⊢ λz. z : {IDENTITY}"),
        )
    }

    /// `⊢ [c] : [C]`
    fn column(&mut self, column: &Column, number: usize, basis: &[Id]) -> Id {
        let typing = |script: &mut Self, entries: &[(usize, Scalar)]| {
            let [term, ty] =
                ["e", "E"].map(|stem| script.circuit.combination(stem, entries.iter().copied()));
            format!("⊢ {term} : {ty}")
        };
        self.types.push((
            format!("C{number}").into(),
            self.circuit.combination("E", column.iter().copied()).into(),
        ));
        let mut sum: Option<Id> = None;
        for (index, &(row, entry)) in column.iter().enumerate() {
            let by = Rule::ScaleI {
                of: basis[row].into(),
                scalar: self.circuit.scalar(entry).into(),
            };
            let right = self.step(by, |script| typing(script, &[(row, entry)]));
            let join = |left: Id| {
                self.step(
                    Rule::SumI {
                        left: left.into(),
                        right: right.into(),
                    },
                    |script| typing(script, &column[..=index]),
                )
            };
            sum = Some(sum.map_or(right, join));
        }
        let of = sum.expect("no column of a unitary matrix is zero").into();
        self.step(
            Rule::ArrowI {
                of,
                var: "_".into(),
                r#type: IDENTITY.into(),
            },
            |_| format!("⊢ [c{number}] : [C{number}]"),
        )
    }

    /// `⊢ g : ∀%R. G → %R`, where `G` is `[C1] → … → [Cn] → [%R]`.
    fn gate(&mut self, index: usize, matrix: &[usize], thunks: &[Id], identity: Id) -> Id {
        let name = self.circuit.gates[index].label.clone();
        let selector = format!("G{}", index + 1);
        let arrows: String = matrix
            .iter()
            .map(|column| format!("[C{}] → ", column + 1))
            .collect();
        self.types
            .push((selector.clone().into(), format!("{arrows}[%R]").into()));
        let mut rests = vec!["[%R]".to_owned()];
        if self.spelling == Spelling::Explicit {
            for column in matrix[1..].iter().rev() {
                rests.push(shorten(
                    format!("[C{}] → {}", column + 1, rests[rests.len() - 1]),
                    "T",
                    &mut self.types,
                ));
            }
        }
        let mut step = self.step(
            Rule::Ax {
                var: "s".into(),
                r#type: selector.clone().into(),
            },
            |_| format!("s: {selector} ⊢ s : {selector}"),
        );
        let mut term = "s".to_owned();
        for &column in matrix {
            step = self.step(
                Rule::ArrowE {
                    fun: step.into(),
                    arg: thunks[column].into(),
                    with: Vec::new(),
                },
                |script| {
                    term = shorten(format!("{term} [c{}]", column + 1), "t", &mut script.terms);
                    format!(
                        "s: {selector} ⊢ {term} : {}",
                        rests.pop().unwrap_or_default()
                    )
                },
            );
        }
        let by = Rule::ArrowE {
            fun: step.into(),
            arg: identity.into(),
            with: Vec::new(),
        };
        let of = self
            .step(by, |_| format!("s: {selector} ⊢ {{{term}}} : %R"))
            .into();
        let of = self
            .step(
                Rule::ArrowI {
                    of,
                    var: "s".into(),
                    r#type: selector.clone().into(),
                },
                |_| format!("⊢ {name} : {selector} → %R"),
            )
            .into();
        self.step(
            Rule::ForallI {
                of,
                vars: vec!["%R".into()],
            },
            |_| format!("⊢ {name} : ∀%R. {selector} → %R"),
        )
    }

    /// One `ForallE` on the whole state, then `ArrowE` with column `j` for summand `j`.
    fn apply(
        &mut self,
        gate: Id,
        matrix: &[usize],
        state: Id,
        count: usize,
        [before, after]: [&BTreeMap<usize, Scalar>; 2],
    ) -> Id {
        spend(8 * matrix.len());
        let by_column = || {
            before
                .iter()
                .map(|(&state, &amplitude)| (matrix[state], amplitude))
        };
        let types = matrix
            .iter()
            .map(|column| format!("[C{}]", column + 1).into())
            .collect();
        let arg = self.step(
            Rule::ForallE {
                of: state.into(),
                types,
            },
            |script| {
                let thunk = |column: usize| {
                    Formula::word(Font::TypeName, &format!("C{}", column + 1))
                        .bracketed(Bracket::Square)
                };
                let arrows = Formula::joined(
                    Level::Binder,
                    Sign::Arrow,
                    matrix.iter().map(|&column| thunk(column)),
                );
                let ty = Formula::sum(by_column().map(|(column, amplitude)| {
                    arrows
                        .clone()
                        .relation(Sign::Arrow, thunk(column))
                        .scaled(&script.circuit.scalar(amplitude))
                }));
                if count == 1 {
                    format!("⊢ e1 : {ty}")
                } else {
                    format!("⊢ v{} : {ty}", count - 1)
                }
            },
        );
        let with = by_column()
            .map(|(column, amplitude)| {
                (
                    self.circuit.scalar(amplitude).into(),
                    vec![format!("C{}", column + 1).into()],
                )
            })
            .collect();
        let by = Rule::ArrowE {
            fun: gate.into(),
            arg: arg.into(),
            with,
        };
        let applied = self.step(by, |script| {
            format!(
                "⊢ v{count} : {}",
                script.circuit.combination("C", by_column())
            )
        });
        self.respell(applied, |script| {
            format!(
                "⊢ v{count} : {}",
                script.circuit.combination("E", after.clone())
            )
        })
    }
}
