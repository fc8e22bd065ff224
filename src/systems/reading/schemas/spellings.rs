//! Short ways to state a rule, spelt out before its letters get their roles.

use crate::conventions::Role;
use crate::systems::formula::{NameParts, occurring};
use crate::systems::reading::system::Stated;
use crate::trusted::systems::{Form, Formula, Formulas, Operator};
use hashbrown::HashMap;

/// The rule with a number for an index, in each name that has it.
fn with_index(formulas: &mut Formulas, stated: &Stated, index: &str, number: u8) -> Stated {
    let mut table = HashMap::new();
    for part in occurring(formulas, &stated.all()) {
        let text = formulas.name(part).unwrap_or_default().to_owned();
        let own = NameParts::of(&text);
        if text == index {
            table.insert(part, formulas.add(Form::Number(number.into())));
        } else if own.index == Some(index) {
            let renamed = own.with_index(&number.to_string());
            let is_word = formulas.word(part).is_some();
            table.insert(
                part,
                if is_word {
                    formulas.named_word(&renamed)
                } else {
                    formulas.named_letter(&renamed)
                },
            );
        }
    }
    stated.map(|line| formulas.with_replaced(line, &table))
}

/// `A₁ ∧ A₂` over `Aᵢ` is two rules.
pub fn by_index(formulas: &mut Formulas, stated: &Stated) -> Vec<Stated> {
    let parts = occurring(formulas, &stated.all()).into_iter();
    let letters: Vec<&str> = parts.filter_map(|part| formulas.letter(part)).collect();
    let mut choice = None;
    for own in letters.iter().map(|letter| NameParts::of(letter)) {
        let has = |number: &u8| letters.contains(&&*own.with_index(&number.to_string()));
        let numbers: Vec<u8> = (0..10).filter(has).collect();
        if let Some(index) = own
            .index
            .filter(|index| Role::IndexLetter.has(index) && numbers.len() > 1)
        {
            choice = Some((index.to_owned(), numbers));
        }
    }
    let Some((index, numbers)) = choice else {
        return vec![stated.clone()];
    };
    numbers
        .into_iter()
        .map(|number| with_index(formulas, stated, &index, number))
        .collect()
}

/// Some write `A[x/t]` for `A[t/x]`. A rule that binds `x` in `A`, and does not bind `t`, shows that.
pub fn with_variables_first(formulas: &mut Formulas, stated: &Stated) -> Stated {
    let parts = occurring(formulas, &stated.all());
    let mut table = HashMap::new();
    for &part in &parts {
        let Some(replacement) = formulas.replacement(part) else {
            continue;
        };
        let (subject, [[first, second]]) = (replacement.subject, &replacement.entries()[..]) else {
            continue;
        };
        let mut bindings = parts.iter().filter_map(|&part| formulas.binding(part));
        let is_first_bound = bindings.clone().any(|binding| binding.variable == *first);
        let is_second_bound = bindings
            .any(|binding| binding.variable == *second && formulas.is_free(subject, binding.scope));
        if is_second_bound && !is_first_bound {
            table.insert(
                part,
                formulas.node(Operator::Replaced, &[subject, *second, *first]),
            );
        }
    }
    stated.map(|line| formulas.with_replaced(line, &table))
}

/// The declared constants as words, in place of letters.
pub fn constants_table<'c>(
    formulas: &mut Formulas,
    constants: impl Iterator<Item = &'c str>,
) -> HashMap<Formula, Formula> {
    constants
        .map(|text| (formulas.named_letter(text), formulas.named_word(text)))
        .collect()
}
