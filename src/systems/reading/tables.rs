//! Truth tables, for lines that have only letters and the classical connectives. They never make a tree valid.

use crate::systems::formula::occurring;
use crate::trusted::limits::{descend, spend};
use crate::trusted::systems::{Form, Formula, Formulas, Operator};

/// A table for more letters than this is not drawn up.
const MOST_LETTERS: usize = 14;
/// A `u64` holds this many letters' worth of rows.
const LETTERS_AT_ONCE: usize = 6;

/// The value of each letter.
pub type Row = Vec<(Formula, bool)>;

pub enum Table {
    Confirms,
    /// In this row the premises are true and the conclusion is false.
    Refutes(Row),
}

struct Rows<'r> {
    formulas: &'r Formulas,
    letters: &'r [Formula],
    /// The values of the later letters, which these 64 rows share.
    block: usize,
}

impl Rows<'_> {
    fn letter(&self, position: usize) -> u64 {
        let is_true = |row: &usize| (self.block << LETTERS_AT_ONCE | row) >> position & 1 == 1;
        (0..64).filter(is_true).map(|row| 1 << row).sum()
    }

    /// A bit for each row.
    fn truth(&self, formula: Formula, letters: &[u64]) -> Option<u64> {
        let formulas = self.formulas;
        let of = |formula: &Formula| descend(|| self.truth(*formula, letters));
        let text = |name| formulas.names.text(name);
        Some(match formulas.form(formula) {
            Form::Letter(_) => letters[self.letters.iter().position(|&it| it == formula)?],
            Form::Word(name) if text(*name) == "⊤" => !0,
            Form::Word(name) if text(*name) == "⊥" => 0,
            Form::Node(Operator::Prefix(sign), parts) if matches!(text(*sign), "¬" | "∼") => {
                !of(&parts[0])?
            }
            Form::Node(Operator::Infix(sign), parts) if parts.len() == 2 => {
                let [left, right] = [of(&parts[0])?, of(&parts[1])?];
                match text(*sign) {
                    "∧" => left & right,
                    "∨" => left | right,
                    "→" | "⇒" | "⊃" | "⟹" => !left | right,
                    "↔" | "⇔" | "⟺" => !(left ^ right),
                    _ => return None,
                }
            }
            Form::Node(Operator::Sequent(sign), sides)
                if !text(*sign).contains(['_', '^']) && sides.len() == 2 =>
            {
                let mut truth = 0;
                for member in formulas.members(sides[0]) {
                    truth |= !of(&member)?;
                }
                for member in formulas.members(sides[1]) {
                    truth |= of(&member)?;
                }
                truth
            }
            _ => return None,
        })
    }
}

/// Whether the conclusion is true wherever the premises are. That holds of rules that discharge too.
pub fn table(formulas: &Formulas, premises: &[Formula], conclusion: Formula) -> Option<Table> {
    let mut letters = occurring(formulas, &[premises, &[conclusion]].concat());
    letters.retain(|&it| matches!(formulas.form(it), Form::Letter(_)));
    if letters.len() > MOST_LETTERS {
        return None;
    }
    for block in 0..1 << letters.len().saturating_sub(LETTERS_AT_ONCE) {
        let rows = Rows {
            formulas,
            letters: &letters,
            block,
        };
        spend(8 * letters.len());
        let columns: Vec<u64> = (0..letters.len()).map(|it| rows.letter(it)).collect();
        let mut refuting = !rows.truth(conclusion, &columns)?;
        for &premise in premises {
            refuting &= rows.truth(premise, &columns)?;
        }
        if refuting != 0 {
            let values = columns
                .iter()
                .map(|column| column >> refuting.trailing_zeros() & 1 == 1);
            return Some(Table::Refutes(
                letters.iter().copied().zip(values).collect(),
            ));
        }
    }
    Some(Table::Confirms)
}
