//! The parts that the reader takes letter for letter, and that their author may mean otherwise.
//!
//! A step that fails on such a part is open, and never wrong.

use crate::systems::formula::{CITATION, NameParts};
use crate::trusted::systems::{Formula, Formulas, Operator};

/// Whether lvec does not know what the outermost construct of a formula comes to.
pub fn is_uninterpreted_notation(formulas: &Formulas, formula: Formula) -> bool {
    let text = formulas
        .name(formula)
        .or(formulas.symbol(formula))
        .unwrap_or_default();
    // A command that lvec does not know, a cited formula, dots, and a blank to fill in.
    let is_placeholder =
        text.starts_with(['\\', CITATION, '…', '⋮']) || formulas.word(formula) == Some("?");
    // `!_{m+n}`, and `lᵢ` of a family.
    let is_computed_index = |index: &str| {
        index.contains(['+', '-', '∈']) && index.starts_with(char::is_alphabetic)
            || crate::conventions::Role::IndexLetter.has(index)
    };
    let has_computed_index = NameParts::of(text).index.is_some_and(is_computed_index);
    let has_script = !formulas.is_name(formula) && text.ends_with(['^', '_']);
    let is_notation = match formulas.operator(formula) {
        Some(Operator::Replaced | Operator::Holding) => true,
        // `Aᵛ` may be a translation, and `○ᵏ` a power. An arrow may have a label.
        Some(Operator::Prefix(_)) => has_script || formulas.may_bind(formula),
        Some(Operator::Infix(_)) => {
            matches!(text, "^" | "_") && formulas.word(formulas.parts(formula)[1]) != Some("⊥")
        }
        // `E[t]` may fill a hole, and `[A]` may only group.
        Some(Operator::Brackets(_)) => matches!(text, "[]" | "⟦⟧") || formulas.may_bind(formula),
        _ => false,
    };
    is_placeholder || has_computed_index || is_notation
}
