//! What a name can stand for.

use super::primitives::{Primitive, Protection, RegisterKind};
use crate::diagnostic::Site;
use crate::tex::input::{Category, Kind, Token};
use crate::trusted::limits::spend;
use crate::trusted::names::Name;
use std::rc::Rc;

/// How one argument of a macro is read.
#[derive(Clone, PartialEq)]
pub enum Parameter {
    /// One token, or a group.
    Undelimited,
    /// What runs up to these tokens.
    Delimited(Vec<Kind>),
    /// What runs up to an opening brace, which stays.
    BeforeBrace,
    /// What stands between two characters if the first comes next, and else the default or no value.
    Optional {
        brackets: [Kind; 2],
        default: Option<Vec<Kind>>,
        skips_spaces: bool,
    },
    /// Whether this token comes next, as xparse's `s` and `t`.
    Flag { token: Kind, skips_spaces: bool },
    /// xparse's `e`: an argument after each of these tokens, in any order.
    Embellishments(Vec<(Kind, Option<Vec<Kind>>)>),
    /// xparse's `v`.
    Verbatim,
    /// All up to the end of the environment, as xparse's `b`.
    Body,
    /// A form that lvec does not read, such as an argument with a processor.
    Unknown,
}

pub struct Macro {
    /// What must follow the name, before the first parameter.
    pub prefix: Vec<Kind>,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Token>,
    pub protection: Protection,
    /// Whether an argument may hold the end of a paragraph.
    pub is_long: bool,
    /// Whether its body has a command of a tree package.
    pub draws: bool,
}

impl Macro {
    pub fn plain(body: Vec<Token>) -> Self {
        Self {
            prefix: Vec::new(),
            parameters: Vec::new(),
            body,
            protection: Protection::Expands,
            is_long: false,
            draws: false,
        }
    }

    pub fn with_body(&self, body: Vec<Token>) -> Self {
        Self {
            prefix: self.prefix.clone(),
            parameters: self.parameters.clone(),
            body,
            ..*self
        }
    }

    pub fn reads_like(&self, other: &Self) -> bool {
        self.prefix == other.prefix && self.parameters == other.parameters
    }

    /// From its first token to its last.
    pub fn extent(&self) -> Option<Site> {
        Some(self.body.first()?.site.joined(self.body.last()?.site))
    }
}

/// As `\ifx` compares them.
impl PartialEq for Macro {
    fn eq(&self, other: &Self) -> bool {
        spend(self.body.len().min(other.body.len()));
        let kinds = [self, other].map(|it| it.body.iter().map(|token| token.kind));
        let [own, others] = kinds;
        self.reads_like(other)
            && self.protection == other.protection
            && self.is_long == other.is_long
            && own.eq(others)
    }
}

/// The kind of a register, and the name under which its value is kept.
#[derive(Clone, Copy, PartialEq)]
pub struct Register {
    pub kind: RegisterKind,
    pub key: Name,
}

#[derive(Clone, PartialEq)]
pub enum Meaning {
    /// Whatever LaTeX or a package gives this name, if anything. Every name starts so.
    External(Name),
    Undefined,
    Macro(Rc<Macro>),
    Primitive(Primitive),
    Char(char, Category),
    Register(Register),
    /// A `\chardef`, or the value of a register or of a code.
    Number(i64),
    /// A symbol or an alphabet that the document declares, under this name.
    Symbol(Name),
    Alphabet(Name),
    /// One of these, or anything at all if there is none.
    Unknown(Rc<[Meaning]>),
}

impl Meaning {
    /// Whether two macros have the same body, wherever each was typed.
    pub fn looks_like(&self, other: &Self) -> bool {
        let kind = |token: &Token| token.kind;
        match (self, other) {
            (Self::Macro(one), Self::Macro(other)) => {
                one.body.iter().map(kind).eq(other.body.iter().map(kind))
            }
            _ => self == other,
        }
    }

    /// More alternatives than this are not followed.
    const MOST_ALTERNATIVES: usize = 8;

    pub fn anything() -> Self {
        Self::Unknown(Rc::new([]))
    }

    pub fn text(body: Vec<Token>) -> Self {
        Self::Macro(Rc::new(Macro::plain(body)))
    }

    pub fn alternatives(&self) -> &[Self] {
        match self {
            Self::Unknown(alternatives) => alternatives,
            _ => std::slice::from_ref(self),
        }
    }

    /// The meaning that is this one or the other.
    pub fn or(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let mut all = self.alternatives().to_vec();
        for meaning in other.alternatives() {
            if !all.contains(meaning) {
                all.push(meaning.clone());
            }
        }
        let is_open = self.alternatives().is_empty() || other.alternatives().is_empty();
        if is_open || all.len() > Self::MOST_ALTERNATIVES {
            // What is known to be possible is still followed, for what it may define or draw.
            all.retain(|meaning| matches!(meaning, Self::Macro(_)));
            all.drain(..all.len().saturating_sub(Self::MOST_ALTERNATIVES - 1));
            all.push(Self::anything());
        }
        Self::Unknown(all.into())
    }

    /// The answer to a question, if every alternative gives the same.
    pub fn agreed(&self, ask: impl Fn(&Self) -> Option<bool>) -> Option<bool> {
        let mut answers = self.alternatives().iter().map(|meaning| match meaning {
            Self::Unknown(_) => None,
            _ => ask(meaning),
        });
        let first = answers.next()??;
        answers.all(|answer| answer == Some(first)).then_some(first)
    }
}
