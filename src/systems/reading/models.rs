//! Countermodels for lines of logic alone: rows of truth tables, and structures of one or two elements.
//!
//! They show that a step or a rule is unsound. They never make a tree valid.

use crate::conventions::Role;
use crate::systems::formula::{SLASH, occurring, print};
use crate::trusted::limits::{descend, spend};
use crate::trusted::systems::{Formula, Formulas, Operator};

/// A table for more atoms than this is not drawn up.
const MOST_ATOMS: usize = 14;
/// A `u64` holds this many atoms' worth of rows.
const ATOMS_AT_ONCE: usize = 6;
const MOST_CONSTANTS: usize = 4;
const MOST_CONNECTIVES: usize = 4000;
const LARGEST_STRUCTURE: usize = 2;

/// A predicate with an element for each argument, or a propositional letter.
#[derive(Clone, PartialEq)]
struct Atom {
    predicate: Formula,
    arguments: Vec<usize>,
}

/// In it the premises are true and the conclusion is false.
#[derive(Clone)]
pub struct Countermodel {
    /// How many elements it has. `None` for a row of a truth table.
    size: Option<usize>,
    constants: Vec<(Formula, usize)>,
    atoms: Vec<(Atom, bool)>,
}

pub enum Search {
    /// There is no countermodel, since the lines are propositional.
    Sound,
    NoneSmall,
    Found(Countermodel),
}

/// A formula with no quantifier left. Its parts are indices into [`Grounding::nodes`].
enum Node {
    Atom(usize),
    Not(usize),
    All(Vec<usize>),
}

struct Grounding<'g> {
    formulas: &'g Formulas,
    size: usize,
    /// The element of each constant, and then of each variable in scope.
    elements: Vec<(Formula, usize)>,
    atoms: Vec<Atom>,
    nodes: Vec<Node>,
}

/// The head and the arguments of `P(a, b)`, `P a b` or `P`.
fn call(formulas: &Formulas, atom: Formula) -> (Formula, Vec<Formula>) {
    if let (Some(Operator::Holding), [head, arguments @ ..]) =
        (formulas.operator(atom), formulas.parts(atom))
    {
        return (*head, arguments.to_vec());
    }
    let mut head = atom;
    let mut arguments = Vec::new();
    while let Some(application) = formulas.application(head) {
        match formulas.symbol(application.argument) {
            Some("()") => arguments.extend(formulas.parts(application.argument).iter().rev()),
            _ => arguments.push(application.argument),
        }
        head = application.function;
    }
    arguments.reverse();
    (head, arguments)
}

impl Grounding<'_> {
    fn add(&mut self, node: Node) -> Option<usize> {
        spend(1);
        self.nodes.push(node);
        (self.nodes.len() <= MOST_CONNECTIVES).then_some(self.nodes.len() - 1)
    }

    fn not_all(&mut self, parts: Vec<usize>) -> Option<usize> {
        let all = self.add(Node::All(parts))?;
        self.add(Node::Not(all))
    }

    fn negation(&mut self, formula: Formula) -> Option<usize> {
        let inner = self.formula(formula)?;
        self.add(Node::Not(inner))
    }

    fn implication(&mut self, left: Formula, right: Formula) -> Option<usize> {
        let parts = vec![self.formula(left)?, self.negation(right)?];
        self.not_all(parts)
    }

    fn element(&self, term: Formula) -> Option<usize> {
        let (_, element) = self.elements.iter().rfind(|(name, _)| *name == term)?;
        Some(*element)
    }

    /// A formula for each element in the place of a variable.
    fn instances(
        &mut self,
        variable: Formula,
        mut ground: impl FnMut(&mut Self) -> Option<usize>,
    ) -> Option<Vec<usize>> {
        let mut instances = Vec::new();
        for element in 0..self.size {
            self.elements.push((variable, element));
            instances.push(ground(self)?);
            self.elements.pop();
        }
        Some(instances)
    }

    fn closure(&mut self, variables: &[Formula], formula: Formula) -> Option<usize> {
        let Some((&first, rest)) = variables.split_first() else {
            return self.formula(formula);
        };
        let instances = self.instances(first, |this| descend(|| this.closure(rest, formula)))?;
        self.add(Node::All(instances))
    }

    fn atom(&mut self, formula: Formula) -> Option<usize> {
        let (predicate, terms) = call(self.formulas, formula);
        self.formulas.letter(predicate)?;
        if self.element(predicate).is_some() {
            return None;
        }
        let arguments = terms
            .iter()
            .map(|&term| self.element(term))
            .collect::<Option<_>>()?;
        let atom = Atom {
            predicate,
            arguments,
        };
        let position = self
            .atoms
            .iter()
            .position(|known| *known == atom)
            .unwrap_or(self.atoms.len());
        if position == self.atoms.len() {
            self.atoms.push(atom);
        }
        if position >= MOST_ATOMS {
            return None;
        }
        self.add(Node::Atom(position))
    }

    fn formula(&mut self, formula: Formula) -> Option<usize> {
        descend(|| self.compound(formula))
    }

    fn compound(&mut self, formula: Formula) -> Option<usize> {
        let formulas = self.formulas;
        let symbol = formulas.symbol(formula).unwrap_or_default();
        if let Some(sequent) = formulas.sequent(formula) {
            let Some(Operator::Sequent(turnstile)) = formulas.operator(formula) else {
                return None;
            };
            let turnstile = formulas.names.text(turnstile);
            let is_plain = Role::Turnstile.has(turnstile)
                || Role::OtherTurnstile.has(turnstile) && !turnstile.contains(SLASH);
            let (&[left], true) = (sequent.zones, is_plain) else {
                return None;
            };
            let mut parts = Vec::new();
            for member in formulas.members(left) {
                parts.push(self.formula(member)?);
            }
            for member in formulas.members(sequent.right) {
                parts.push(self.negation(member)?);
            }
            return self.not_all(parts);
        }
        match (symbol, formulas.parts(formula)) {
            ("⊤", []) => self.add(Node::All(Vec::new())),
            ("⊥", []) => self.not_all(Vec::new()),
            (_, &[inner]) if Role::Negation.has(symbol) => self.negation(inner),
            ("∧", &[left, right]) => {
                let parts = vec![self.formula(left)?, self.formula(right)?];
                self.add(Node::All(parts))
            }
            ("∨", &[left, right]) => {
                let parts = vec![self.negation(left)?, self.negation(right)?];
                self.not_all(parts)
            }
            (_, &[left, right]) if Role::Implication.has(symbol) => self.implication(left, right),
            (_, &[left, right]) if Role::Biconditional.has(symbol) => {
                let parts = vec![
                    self.implication(left, right)?,
                    self.implication(right, left)?,
                ];
                self.add(Node::All(parts))
            }
            ("∀", &[variable, scope]) => self.closure(&[variable], scope),
            ("∃", &[variable, scope]) => {
                let instances = self.instances(variable, |this| this.negation(scope))?;
                self.not_all(instances)
            }
            ("=", &[left, right]) => match self.element(left)? == self.element(right)? {
                true => self.add(Node::All(Vec::new())),
                false => self.not_all(Vec::new()),
            },
            _ => self.atom(formula),
        }
    }

    /// The values of the atoms in a row where the last node is true.
    fn satisfying_row(&self) -> Option<Vec<bool>> {
        for block in 0..1usize << self.atoms.len().saturating_sub(ATOMS_AT_ONCE) {
            spend(1 + self.nodes.len() / 4);
            let is_true = |atom: usize, row: usize| (block << ATOMS_AT_ONCE | row) >> atom & 1 == 1;
            let column = |atom| {
                (0..64)
                    .filter(|&row| is_true(atom, row))
                    .map(|row| 1u64 << row)
                    .sum()
            };
            let columns: Vec<u64> = (0..self.atoms.len()).map(column).collect();
            let mut values: Vec<u64> = Vec::new();
            for node in &self.nodes {
                values.push(match node {
                    Node::Atom(atom) => columns[*atom],
                    Node::Not(inner) => !values[*inner],
                    Node::All(parts) => parts.iter().fold(!0, |all, &part| all & values[part]),
                });
            }
            if let Some(&rows) = values.last().filter(|&&rows| rows != 0) {
                let row = rows.trailing_zeros() as usize;
                return Some(
                    (0..self.atoms.len())
                        .map(|atom| is_true(atom, row))
                        .collect(),
                );
            }
        }
        None
    }
}

/// The letters that are arguments or sides of an equation, and are free in some of the lines.
pub fn terms(formulas: &Formulas, lines: &[Formula]) -> Vec<Formula> {
    let mut terms = Vec::new();
    for part in occurring(formulas, lines) {
        let own = match formulas.infix_sign(part) {
            Some("=") => formulas.parts(part).to_vec(),
            _ => call(formulas, part).1,
        };
        for term in own {
            let is_free = || lines.iter().any(|&line| formulas.is_free(term, line));
            if formulas.letter(term).is_some() && !terms.contains(&term) && is_free() {
                terms.push(term);
            }
        }
    }
    terms
}

/// Looks for a model in which each premise is true for all values of the `eigenvariables`, and the
/// conclusion is false. A sound rule has none, even if it discharges. `None` unless the lines are logic alone.
pub fn search(
    formulas: &Formulas,
    premises: &[Formula],
    conclusion: Formula,
    eigenvariables: &[Formula],
) -> Option<Search> {
    let lines = [premises, &[conclusion]].concat();
    let constants = terms(formulas, &lines);
    let has_binder = occurring(formulas, &lines)
        .into_iter()
        .any(|part| formulas.binding(part).is_some());
    let is_propositional = constants.is_empty() && !has_binder;
    if constants.len() > MOST_CONSTANTS {
        return None;
    }
    for size in 1..=if is_propositional {
        1
    } else {
        LARGEST_STRUCTURE
    } {
        for choice in 0..size.pow(constants.len() as u32) {
            let elements =
                (0..constants.len()).map(|position| choice / size.pow(position as u32) % size);
            let elements = constants.iter().copied().zip(elements).collect();
            let mut grounding = Grounding {
                formulas,
                size,
                elements,
                atoms: Vec::new(),
                nodes: Vec::new(),
            };
            let mut parts = vec![grounding.negation(conclusion)?];
            for &premise in premises {
                parts.push(grounding.closure(eigenvariables, premise)?);
            }
            grounding.add(Node::All(parts))?;
            if let Some(row) = grounding.satisfying_row() {
                let mut atoms: Vec<_> = grounding.atoms.into_iter().zip(row).collect();
                let order = occurring(formulas, &lines);
                atoms
                    .sort_by_key(|(atom, _)| order.iter().position(|&part| part == atom.predicate));
                let size = if is_propositional { None } else { Some(size) };
                return Some(Search::Found(Countermodel {
                    size,
                    constants: grounding.elements,
                    atoms,
                }));
            }
        }
    }
    Some(if is_propositional {
        Search::Sound
    } else {
        Search::NoneSmall
    })
}

impl Countermodel {
    /// `a truth table refutes the step, with p true, q false`
    pub fn refutation_of(&self, subject: &str, formulas: &Formulas) -> String {
        let show = |name| print(formulas, name, &[]);
        let mut facts = Vec::new();
        for &(constant, element) in &self.constants {
            facts.push(format!("{} = {}", show(constant), element + 1));
        }
        for (atom, value) in &self.atoms {
            let arguments: Vec<String> = atom
                .arguments
                .iter()
                .map(|element| (element + 1).to_string())
                .collect();
            facts.push(match arguments.is_empty() {
                true => format!("{} {value}", show(atom.predicate)),
                false => format!("{}({}) {value}", show(atom.predicate), arguments.join(", ")),
            });
        }
        let model = match self.size {
            None => "a truth table",
            Some(1) => "a structure with the one element 1",
            Some(_) => "a structure with the elements 1 and 2",
        };
        match facts.is_empty() {
            true => format!("{model} refutes {subject}, always"),
            false => format!("{model} refutes {subject}, with {}", facts.join(", ")),
        }
    }
}
