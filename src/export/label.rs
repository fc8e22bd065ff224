//! The names of rules, as the paper sets them.

use crate::notation::markup::Markup;
use crate::notation::{Font, Formula, Sign};
use crate::trusted::calculus::certificate::{RewriteRule, Rule};
use std::fmt;

pub enum Label {
    /// A sign or a word, with a subscript that may be empty.
    Sign(Sign, &'static str),
    Word(&'static str, &'static str),
    Rewrite(RewriteRule),
    /// The name of a rule of another system.
    Stated(Formula),
    /// None, and no bar either: an assumption or a side condition.
    Leaf,
}

impl Label {
    pub fn of(rule: &Rule) -> Self {
        match rule {
            Rule::Rewrite { rule, .. } => Self::Rewrite(*rule),
            Rule::Ax { .. } => Self::Word("ax", ""),
            Rule::ZeroI { .. } => Self::Word("0", "I"),
            Rule::ArrowI { .. } => Self::Sign(Sign::Arrow, "I"),
            Rule::ArrowE { .. } => Self::Sign(Sign::Arrow, "E"),
            Rule::ForallI { .. } => Self::Sign(Sign::Forall, "I"),
            Rule::ForallE { .. } => Self::Sign(Sign::Forall, "E"),
            Rule::ScaleI { .. } => Self::Sign(Sign::Alpha, "I"),
            Rule::SumI { .. } => Self::Sign(Sign::Plus, "I"),
            Rule::Equiv { .. } => Self::Sign(Sign::Equivalent, ""),
            Rule::Module { .. } => Self::Sign(Sign::Equivalent, "module"),
            Rule::OrderRefl { .. } => Self::Sign(Sign::Above, "refl"),
            Rule::OrderZero { .. } => Self::Sign(Sign::Above, "zero"),
            Rule::OrderFactor { .. } => Self::Sign(Sign::Above, "factor"),
            Rule::OrderTrans { .. } => Self::Sign(Sign::Above, "trans"),
            Rule::OrderSum { .. } => Self::Sign(Sign::Above, "sum"),
            Rule::OrderScale { .. } => Self::Sign(Sign::Above, "scale"),
            Rule::OrderArrow { .. } => Self::Sign(Sign::Above, "arrow"),
            Rule::OrderForall { .. } => Self::Sign(Sign::Above, "forall"),
            Rule::InScale { .. } => Self::Sign(Sign::Reduces, "scale"),
            Rule::InSum { .. } => Self::Sign(Sign::Reduces, "sum"),
            Rule::InFun { .. } => Self::Sign(Sign::Reduces, "fun"),
            Rule::InArg { .. } => Self::Sign(Sign::Reduces, "arg"),
            Rule::InLambda { .. } => Self::Sign(Sign::Reduces, "lambda"),
            Rule::Keeps { .. } => Self::Word("keeps", ""),
            Rule::Refines { .. } => Self::Word("refines", ""),
            Rule::Then { .. } => Self::Word("then", ""),
        }
    }

    pub fn is_of_calculus(&self) -> bool {
        !matches!(self, Self::Stated(_) | Self::Leaf)
    }

    pub fn set<M: Markup>(&self) -> String {
        let word = |text: &str| M::word(Font::Upright, false, text);
        let (base, subscript) = match *self {
            Self::Stated(ref name) => return M::set(name),
            Self::Leaf => return String::new(),
            Self::Sign(sign, subscript) => (M::sign(sign).to_owned(), subscript),
            Self::Word(text, subscript) => (word(text), subscript),
            Self::Rewrite(rule) => (word(&format!("{rule:?}")), ""),
        };
        if subscript.is_empty() {
            base
        } else {
            M::subscript(&base, &word(subscript))
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (base, subscript) = match *self {
            Self::Sign(sign, subscript) => (sign.plain().trim(), subscript),
            Self::Word(text, subscript) => (text, subscript),
            Self::Stated(ref name) => return name.fmt(f),
            Self::Leaf => return Ok(()),
            Self::Rewrite(rule) => return write!(f, "{rule:?}"),
        };
        write!(
            f,
            "{base}{}{subscript}",
            if subscript.len() > 1 { " " } else { "" }
        )
    }
}
