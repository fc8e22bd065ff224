//! What the letters of one rule stand for: a part of a context, a formula in a variable, or a constant.

use super::patterns::Rewriting;
use super::usage::{core_of, zones};
use crate::systems::formula::{Judgement, base, is_context_name, occurring, stem};
use crate::trusted::systems::{Form, Formula, Operator};
use hashbrown::{HashMap, HashSet};

/// The letters that stand for one formula even where they stand alone on the left of a turnstile.
pub(super) const FORMULA_LETTERS: &str = "ABCDFPQRφϕψχθαβpqr";

impl Rewriting<'_> {
    pub(super) fn survey(&mut self) {
        let formulas = &*self.formulas;
        let lines = self.stated.lines();
        let parts = occurring(formulas, &self.stated.all());
        let mut in_formulas = HashSet::new();
        let mut lists = Vec::new();
        for &part in &occurring(formulas, &lines) {
            match formulas.operator(part) {
                Some(Operator::Sequent(_)) => {
                    in_formulas.extend(formulas.members(Judgement::subject(formulas, part)))
                }
                Some(Operator::Context) => {}
                Some(Operator::Binder(_)) => _ = self.bound.insert(formulas.parts(part)[0]),
                Some(Operator::Infix(_) | Operator::Has)
                    if Judgement::of(formulas, part).sign != formulas.operator(part)
                        || formulas.operator(part) == Some(Operator::Has) =>
                {
                    in_formulas.extend(formulas.parts(part))
                }
                _ => {}
            }
        }
        for &line in lines.iter().filter(|&&it| !zones(formulas, it).is_empty()) {
            for (index, &side) in formulas.parts(line).iter().enumerate() {
                let is_left = index + 1 < formulas.parts(line).len();
                let members = formulas.members(side);
                for &member in &members {
                    let core = core_of(formulas, member);
                    let name = formulas.letter(core).unwrap_or("A");
                    let is_plain_part = is_left
                        && core == member
                        && !FORMULA_LETTERS.contains(stem(name))
                        && !in_formulas.contains(&core);
                    let is_part = is_context_name(name)
                        || is_plain_part
                            && (name.starts_with(char::is_uppercase)
                                || self.usage.stores.contains(base(name)));
                    self.contexts.extend(is_part.then_some(core));
                }
                lists.push(members);
            }
        }
        let stores = parts.iter().filter(|&&it| {
            formulas
                .letter(it)
                .is_some_and(|it| self.usage.stores.contains(base(it)))
        });
        let in_sides: HashSet<Formula> = lists.iter().flatten().copied().collect();
        self.contexts
            .extend(stores.filter(|it| !in_sides.contains(*it) && !in_formulas.contains(*it)));
        self.find_redundant(&lists, &parts);
        self.find_predicates(&parts);
    }

    /// In `Γ, A, B, Π ⊢ Δ` over `Γ, B, A, Π ⊢ Δ`, any part of the context that `Π` could be, `Γ` can be too.
    fn find_redundant(&mut self, lists: &[Vec<Formula>], parts: &[Formula]) {
        let formulas = &*self.formulas;
        let is_elsewhere = |letter: &Formula| {
            let is_list = |&part: &Formula| {
                matches!(
                    formulas.operator(part),
                    Some(Operator::Context | Operator::Sequent(_))
                )
            };
            parts
                .iter()
                .any(|it| !is_list(it) && formulas.parts(*it).contains(letter))
        };
        let mut seen = HashSet::new();
        for &letter in parts
            .iter()
            .filter(|it| self.contexts.contains(*it) && !is_elsewhere(it))
        {
            let counts = lists
                .iter()
                .map(|list| list.iter().filter(|&&it| it == letter).count());
            let counts: Vec<usize> = counts.collect();
            if counts.iter().any(|&it| it > 0) && !seen.insert(counts) {
                self.redundant.insert(letter);
            }
        }
    }

    fn find_predicates(&mut self, parts: &[Formula]) {
        let formulas = &*self.formulas;
        let mut arguments: HashMap<Formula, Vec<Formula>> = HashMap::new();
        let mut alone: HashSet<Formula> = self.stated.all().into_iter().collect();
        for &part in parts {
            match (formulas.operator(part), formulas.parts(part)) {
                (Some(Operator::Apply), &[head, argument]) if formulas.letter(head).is_some() => {
                    arguments.entry(head).or_default().push(argument);
                    alone.insert(argument);
                }
                (_, own) => alone.extend(own),
            }
        }
        let is_quantified = |variable: Formula, head: Formula| {
            let binds = |it: &&Formula| {
                matches!(formulas.operator(**it), Some(Operator::Binder(_)))
                    && formulas.parts(**it)[0] == variable
            };
            parts
                .iter()
                .filter(binds)
                .any(|&it| formulas.is_free(head, it))
        };
        let is_equation = |&it: &Formula| {
            formulas
                .infix_sign(it)
                .is_some_and(|text| text.starts_with(['=', '≐']))
        };
        let members =
            self.stated
                .lines()
                .into_iter()
                .flat_map(|line| match zones(formulas, line) {
                    [] => vec![line],
                    _ => formulas
                        .parts(line)
                        .iter()
                        .flat_map(|&side| formulas.members(side))
                        .collect(),
                });
        let members: Vec<Formula> = members.collect();
        let mut with_holes = Vec::new();
        for (head, own) in arguments.into_iter().filter(|it| !alone.contains(&it.0)) {
            let is_formula = members.iter().any(|&it| {
                formulas.operator(it) == Some(Operator::Apply) && formulas.parts(it)[0] == head
            });
            match own.iter().find(|&&it| is_quantified(it, head)) {
                Some(&variable) => _ = self.predicates.insert(head, variable),
                None if own.len() > 1 && is_formula && members.iter().any(is_equation) => {
                    with_holes.push(head)
                }
                None => {}
            }
        }
        for head in with_holes {
            let hole = self.formulas.names.intern("_");
            self.predicates
                .insert(head, self.formulas.add(Form::Letter(hole)));
        }
    }

    /// A letter that only ever heads an application is a constant, as `S` in `S(n)`. So is one with a sign for its index.
    pub(super) fn is_metavariable(&self, formula: Formula) -> bool {
        match *self.formulas.form(formula) {
            Form::Letter(name) => {
                let name = self.formulas.names.text(name);
                let is_operand = name == "_"
                    || self.usage.operands.contains(base(name))
                    || self.usage.stores.contains(base(name));
                let is_projection = name.starts_with(['π', 'ι']) && name.ends_with(['1', '2']);
                let is_head = || {
                    occurring(self.formulas, &self.stated.lines())
                        .iter()
                        .any(|&it| {
                            self.formulas.operator(it) == Some(Operator::Apply)
                                && self.formulas.parts(it)[0] == formula
                        })
                };
                let is_constant =
                    name.contains("_+") || name.contains("_-") || is_projection && is_head();
                is_operand && !is_constant || self.predicates.contains_key(&formula)
            }
            Form::Word(name) => self
                .usage
                .categories
                .declared
                .contains(base(self.formulas.names.text(name))),
            _ => false,
        }
    }
}
