//! What the letters of one rule stand for: a part of a context, a formula in a variable, or a constant.

use super::usage::Usage;
use crate::conventions::Role;
use crate::systems::formula::{Application, Judgement, NameParts, is_context_name, occurring};
use crate::systems::reading::declarations::{Declarations, Declared};
use crate::systems::reading::system::Stated;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::{HashMap, HashSet};

#[derive(Default)]
pub struct Letters {
    pub metavariables: HashSet<Formula>,
    /// Those that stand for a part of a context, or for a store.
    pub contexts: HashSet<Formula>,
    /// Those that stand next to another everywhere, and so add nothing unless order counts.
    pub redundant: HashSet<Formula>,
    /// For a letter such as `A` in `∀x A(x)`, the variable that it is a formula in.
    pub predicates: HashMap<Formula, Formula>,
    pub bound: HashSet<Formula>,
    /// Without their indices.
    pub stores: HashSet<String>,
}

/// `Γ` for `Γ` and for `□Γ`.
pub fn core_of(formulas: &Formulas, mut member: Formula) -> Formula {
    loop {
        member = match (formulas.operator(member), formulas.parts(member)) {
            (Some(Operator::Prefix(_) | Operator::Brackets(_)), &[inner]) => inner,
            (Some(Operator::Apply), &[head, inner]) if formulas.word(head).is_some() => inner,
            _ => return member,
        };
    }
}

/// What stands where only one formula can: on the right of a turnstile, or under an operator.
fn single_formulas(formulas: &Formulas, lines: &[Formula]) -> HashSet<Formula> {
    let mut found = HashSet::new();
    for part in occurring(formulas, lines) {
        let is_connected =
            formulas.infixed(part).is_some() && Judgement::of(formulas, part).sign.is_none();
        if let Some(sequent) = formulas.sequent(part) {
            found.extend(formulas.members(sequent.right));
        } else if is_connected || formulas.typing(part).is_some() {
            found.extend(formulas.parts(part));
        }
    }
    found
}

impl Letters {
    pub fn of(
        formulas: &mut Formulas,
        stated: &Stated,
        usage: &Usage,
        declarations: &Declarations,
    ) -> Self {
        let mut letters = Self {
            stores: usage.stores_of(formulas, stated),
            ..Self::default()
        };
        let parts = occurring(formulas, &stated.all());
        for &part in &parts {
            letters
                .bound
                .extend(formulas.binding(part).map(|binding| binding.variable));
        }
        letters.find_contexts(formulas, stated, &parts);
        letters.find_redundant(formulas, stated, &parts);
        letters.find_predicates(formulas, stated, &parts);
        letters.metavariables.extend(letters.predicates.values());
        for &part in &parts {
            if letters.is_metavariable(formulas, part, &parts, usage, declarations) {
                letters.metavariables.insert(part);
            }
        }
        letters
    }

    fn find_contexts(&mut self, formulas: &Formulas, stated: &Stated, parts: &[Formula]) {
        let lines = stated.lines();
        let singles = single_formulas(formulas, &lines);
        let is_store = |letter: Formula| {
            formulas
                .letter(letter)
                .and(formulas.base(letter))
                .is_some_and(|name| self.stores.contains(name))
        };
        let mut contexts = HashSet::new();
        let mut in_sides = HashSet::new();
        for &line in &lines {
            // Left of a typing, a bare `C` can be nothing but a context.
            let has_judgement = Judgement::of(formulas, line).sign.is_some();
            for (position, &side) in formulas.sides(line).iter().enumerate() {
                let is_left = position < formulas.zones(line).len();
                for member in formulas.members(side) {
                    let core = core_of(formulas, member);
                    in_sides.insert(member);
                    let Some(name) = formulas.letter(core) else {
                        continue;
                    };
                    let is_bare = is_left && core == member && !singles.contains(&core);
                    let is_capital =
                        name.starts_with(char::is_uppercase) && !Role::FormulaLetter.has_stem(name);
                    if is_context_name(name)
                        || is_bare && (has_judgement || is_capital || is_store(core))
                    {
                        contexts.insert(core);
                    }
                }
            }
        }
        let is_other_store = |&&part: &&Formula| {
            is_store(part) && !in_sides.contains(&part) && !singles.contains(&part)
        };
        contexts.extend(parts.iter().filter(is_other_store));
        self.contexts = contexts;
    }

    /// In `Γ, A, B, Π ⊢ Δ` over `Γ, B, A, Π ⊢ Δ`, any part of the context that `Π` could be, `Γ` can be too.
    fn find_redundant(&mut self, formulas: &Formulas, stated: &Stated, parts: &[Formula]) {
        let sides = stated
            .lines()
            .into_iter()
            .flat_map(|line| formulas.sides(line));
        let lists: Vec<Vec<Formula>> = sides.map(|&side| formulas.members(side)).collect();
        let is_list = |part: Formula| {
            matches!(
                formulas.operator(part),
                Some(Operator::Context | Operator::Sequent(_))
            )
        };
        let mut seen = HashSet::new();
        for letter in parts.iter().filter(|&part| self.contexts.contains(part)) {
            let is_elsewhere = parts
                .iter()
                .any(|&part| !is_list(part) && formulas.parts(part).contains(letter));
            let count_in =
                |list: &Vec<Formula>| list.iter().filter(|&member| member == letter).count();
            let counts: Vec<usize> = lists.iter().map(count_in).collect();
            if !is_elsewhere && counts.iter().any(|&count| count > 0) && !seen.insert(counts) {
                self.redundant.insert(*letter);
            }
        }
    }

    /// `A` of `∀x A(x)` is a formula in `x`. With `s = t` and `A(s)` over `A(t)`, it is one with a hole.
    fn find_predicates(&mut self, formulas: &mut Formulas, stated: &Stated, parts: &[Formula]) {
        let mut arguments: HashMap<Formula, Vec<Formula>> = HashMap::new();
        let mut alone: HashSet<Formula> = stated.all().into_iter().collect();
        for &part in parts {
            match formulas.application(part) {
                Some(Application { function, argument }) if formulas.letter(function).is_some() => {
                    arguments.entry(function).or_default().push(argument);
                    alone.insert(argument);
                }
                _ => alone.extend(formulas.parts(part)),
            }
        }
        let mut members = Vec::new();
        for line in stated.lines() {
            match formulas.sides(line) {
                [] => members.push(line),
                sides => members.extend(sides.iter().flat_map(|&side| formulas.members(side))),
            }
        }
        let has_equation = members.iter().any(|&member| {
            formulas
                .infix_sign(member)
                .is_some_and(|sign| sign.starts_with(['=', '≐']))
        });
        for (head, own) in arguments
            .into_iter()
            .filter(|(head, _)| !alone.contains(head))
        {
            let scopes = parts.iter().filter_map(|&part| formulas.binding(part));
            let mut around = scopes.filter(|binding| formulas.is_free(head, binding.scope));
            let variable = around
                .find(|binding| own.contains(&binding.variable))
                .map(|binding| binding.variable);
            let is_formula = members.iter().any(|&member| {
                formulas
                    .application(member)
                    .is_some_and(|call| call.function == head)
            });
            if let Some(variable) = variable {
                self.predicates.insert(head, variable);
            } else if own.len() > 1 && is_formula && has_equation {
                self.predicates.insert(head, formulas.named_letter("_"));
            }
        }
    }

    /// A letter that only ever heads an application is a constant, as `S` in `S(n)`. So are `π₁` there, and `f₊`.
    fn is_metavariable(
        &self,
        formulas: &Formulas,
        name: Formula,
        parts: &[Formula],
        usage: &Usage,
        declarations: &Declarations,
    ) -> bool {
        let Some(text) = formulas.name(name) else {
            return false;
        };
        let own = NameParts::of(text);
        if declarations.has(Declared::Constant, text) {
            return false;
        }
        let is_declared = [Declared::Metavariable, Declared::Undecided]
            .into_iter()
            .any(|declared| declarations.has(declared, own.base));
        if let Form::Word(_) = formulas.form(name) {
            return is_declared || usage.categories.declared.contains_key(own.base);
        }
        let is_operand = usage.operands.contains(own.base) || self.stores.contains(own.base);
        let is_head = || {
            parts.iter().any(|&part| {
                formulas
                    .application(part)
                    .is_some_and(|call| call.function == name)
            })
        };
        let is_projection = Role::ProjectionLetter.has(own.base)
            && matches!(own.index, Some("1" | "2"))
            && is_head();
        let has_sign = own.index.is_some_and(|index| index.starts_with(['+', '-']));
        is_declared
            || is_operand && !is_projection && !has_sign
            || self.predicates.contains_key(&name)
    }
}
