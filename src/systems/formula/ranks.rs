//! How tightly operators hold. The usual ones have their usual ranks, and any other that of its class in TeX.

use super::tokens::stem;
use crate::tex::Class;
use hashbrown::HashMap;

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Comma,
    /// `⇓`, `⇝`, `↦`, and arrows with scripts.
    Judgement,
    Typing,
    Subtyping,
    Bar,
    Equivalence,
    Biconditional,
    /// `⇒`, which is a connective in some documents and a judgement in others.
    LongArrow,
    Arrow,
    Sequence,
    Assignment,
    Disjunction,
    Conjunction,
    Equality,
    Order,
    Cons,
    Sum,
    Product,
    Projection,
}

#[derive(Clone, Debug)]
pub struct Infix {
    pub name: String,
    pub rank: Rank,
    /// Whether it has no usual rank, and only has that of its class.
    pub is_unknown: bool,
}

/// The usual rank of an operator.
pub fn rank_of(name: &str) -> Option<Rank> {
    let has_script = name.contains(['_', '^']);
    Some(match (name, stem(name)) {
        (":=", _) => Rank::Assignment,
        ("::", _) => Rank::Cons,
        ("::=", _) => Rank::Comma,
        ("<:" | ":>", _) => Rank::Subtyping,
        ("&&" | "and", _) | (_, '∧') => Rank::Conjunction,
        ("||" | "or", _) | (_, '∨') => Rank::Disjunction,
        (_, ',') => Rank::Comma,
        (_, '→' | '⇒' | '⟹' | '⟶') if has_script => Rank::Judgement,
        (_, '⇓' | '↓' | '⇑' | '⇝' | '↦' | '⟼' | '↠' | '↪' | '⇐' | '⊨' | '⊩' | '⊬' | '⊣' | '⇛') => {
            Rank::Judgement
        }
        (_, ':') => Rank::Typing,
        (_, '|') => Rank::Bar,
        (_, '≡') => Rank::Equivalence,
        (_, '↔' | '⇔' | '⟺' | '⟷') => Rank::Biconditional,
        (_, '⇒' | '⟹' | '⟶') => Rank::LongArrow,
        (_, '→' | '⊸' | '⊃') => Rank::Arrow,
        (_, ';') => Rank::Sequence,
        (_, '←' | '≔') => Rank::Assignment,
        (_, '=' | '≠' | '≐' | '∈' | '∉' | '⊆') => Rank::Equality,
        (_, '<' | '>' | '≤' | '≥') => Rank::Order,
        (_, '+' | '-') => Rank::Sum,
        (_, '×' | '*' | '·' | '/' | '÷') => Rank::Product,
        (_, '.') => Rank::Projection,
        _ => return None,
    })
}

/// Whether a sign is one of logic, which no judgement about programs is made with.
pub fn is_connective(name: &str) -> bool {
    "∧∨¬∀∃⊥⊃↔⇔⊸⅋⟑⟇".contains(stem(name))
}

impl Infix {
    pub fn new(name: &str, class: Class) -> Self {
        let rank = rank_of(name);
        let by_class = match (stem(name), class) {
            ('⊗' | '&' | '∩' | '⊓' | '⟑' | '⨰', _) => Rank::Product,
            ('⟇', _) | (_, Class::Binary) => Rank::Sum,
            _ => Rank::Equality,
        };
        Self {
            name: name.to_owned(),
            rank: rank.unwrap_or(by_class),
            is_unknown: rank.is_none(),
        }
    }
}

/// A place where the usual ranks do not say how a formula is grouped.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Meeting {
    /// Two operators, in the order of their names, or one with itself.
    Operators(String, String),
    /// A quantifier and a connective after it, with a dot after the variable or without.
    Quantifier { has_dot: bool },
}

impl Meeting {
    /// A formula with the parentheses that a choice supplies. `None` for the usual scope of a quantifier.
    pub fn example(&self, choice: bool) -> Option<String> {
        Some(match (self, choice) {
            (Self::Operators(first, second), true) => format!("(a {first} b) {second} c"),
            (Self::Operators(first, second), false) => format!("a {first} (b {second} c)"),
            (Self::Quantifier { has_dot: true }, true) => "(∀x. A) → B".to_owned(),
            (Self::Quantifier { has_dot: false }, false) => "∀x (A → B)".to_owned(),
            _ => return None,
        })
    }
}

/// How one document groups at each meeting.
#[derive(Clone, Default)]
pub struct Ranking {
    /// Whether the first operator holds more tightly, an operator groups to the left, or a quantifier ends early.
    choices: HashMap<Meeting, bool>,
}

impl Ranking {
    pub fn set(&mut self, meeting: Meeting, choice: bool) {
        self.choices.insert(meeting, choice);
    }

    pub fn get(&self, meeting: &Meeting) -> Option<bool> {
        self.choices.get(meeting).copied()
    }

    /// Whether `a left b right c` is `(a left b) right c`, and the choice that this rests on.
    pub fn groups_left(&self, left: &Infix, right: &Infix) -> (bool, Option<(Meeting, bool)>) {
        let band = |rank| match rank {
            Rank::Equality | Rank::Order => Some(Class::Relation),
            Rank::Sum | Rank::Product => Some(Class::Binary),
            _ => None,
        };
        let groups_right =
            (Rank::Judgement..=Rank::Assignment).contains(&left.rank) || left.rank == Rank::Cons;
        let usually = left.rank > right.rank || left.rank == right.rank && !groups_right;
        let is_chain = left.name == right.name && "∧∨×".contains(stem(&left.name));
        let is_in_one_band = band(left.rank).is_some() && band(left.rank) == band(right.rank);
        if !is_chain && !(is_in_one_band && (left.is_unknown || right.is_unknown)) {
            return (usually, None);
        }
        let is_in_order = left.name <= right.name;
        let meeting = match is_in_order {
            true => Meeting::Operators(left.name.clone(), right.name.clone()),
            false => Meeting::Operators(right.name.clone(), left.name.clone()),
        };
        // Of two operators of one rank the first in order holds more tightly, so that there is one ranking.
        let by_default = left.rank == right.rank || usually == is_in_order;
        let choice = self.get(&meeting).unwrap_or(by_default);
        (choice == is_in_order, Some((meeting, choice)))
    }
}
