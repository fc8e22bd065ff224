//! Which operators are those of arithmetic. It goes by the whole symbol, so `+₂` is none.

use crate::conventions::Role;
use crate::trusted::names::Name;
use crate::trusted::systems::{Formula, Formulas, Meaning, Operator};

impl Formulas {
    /// No formulas yet, and the usual meanings of signs.
    pub fn with_arithmetic() -> Self {
        let mut formulas = Self::default();
        let infix: fn(Name) -> Operator = Operator::Infix;
        for (signs, operator, meaning) in [
            (Role::Plus.items(), infix, Meaning::Add),
            (Role::Minus.items(), infix, Meaning::Subtract),
            (Role::Minus.items(), Operator::Prefix, Meaning::Negate),
            (Role::Times.items(), infix, Meaning::Multiply),
            (Role::Division.items(), infix, Meaning::Divide),
            (&["→", "::"], infix, Meaning::Constructor),
        ] {
            for sign in signs {
                let name = formulas.names.intern(sign);
                formulas.meanings.insert(operator(name), meaning);
            }
        }
        formulas
    }

    pub fn is_arithmetic(&self, formula: Formula) -> bool {
        self.meaning_of(formula)
            .is_some_and(|meaning| !matches!(meaning, Meaning::Constructor | Meaning::MayBind))
    }
}
