//! How tightly operators hold. The usual ones have their usual ranks, and any other that of its class in TeX.

use super::tokens::stem;
use crate::conventions::{self, Role};
use crate::tex::Class;
use hashbrown::HashMap;
use std::sync::LazyLock;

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

/// The operators of each rank, from the lines of the conventions, which are in the order of [`Rank`].
static RANKS: LazyLock<HashMap<&str, Rank>> = LazyLock::new(|| {
    use Rank::*;
    let ranks = [
        Comma,
        Judgement,
        Typing,
        Subtyping,
        Bar,
        Equivalence,
        Biconditional,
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
    ];
    let mut table = HashMap::new();
    for (line, rank) in conventions::lines("rank").zip(ranks) {
        table.extend(line.split(' ').map(|sign| (sign, rank)));
    }
    table
});

/// The usual rank of an operator.
pub fn rank_of(name: &str) -> Option<Rank> {
    let first = name.get(..stem(name).len_utf8())?;
    let rank = *RANKS.get(name).or_else(|| RANKS.get(first))?;
    // `t →^a u` is a step with a label.
    let is_labelled_arrow = name.contains(['_', '^']) && "→⇒⟹⟶".contains(first);
    Some(if is_labelled_arrow {
        Rank::Judgement
    } else {
        rank
    })
}

pub fn is_connective(name: &str) -> bool {
    Role::Connective.has_stem(name)
}

impl Infix {
    pub fn new(name: &str, class: Class) -> Self {
        let rank = rank_of(name);
        let by_class = match (stem(name), class) {
            ('⊗' | '&' | '∩' | '⊓' | '⨰', _) => Rank::Product,
            (_, Class::Binary) => Rank::Sum,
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

    /// A formula for each choice that it has made, with its parentheses.
    pub fn examples(&self) -> Vec<String> {
        let mut examples: Vec<String> = self
            .choices
            .iter()
            .filter_map(|(meeting, choice)| meeting.example(*choice))
            .collect();
        examples.sort();
        examples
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
