//! The tokens of a formula, from LaTeX or from a file of rules.

use crate::diagnostic::Site;
use crate::tex::{Class, Gap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// With its accents, its subscript and its primes.
    Letter,
    Word,
    Number,
    Sign(Class),
    /// A bracket, or `^` or `_` for a script that is a formula of its own.
    Open,
    Close,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
    /// The space before it. `None` if there is none even in the source.
    pub gap: Option<Gap>,
    pub site: Site,
}

/// The text of the brackets around a list that a brace gives a name.
pub const LIST: &str = "⏟";
/// The keywords of `{P} c {Q}`.
pub const TRIPLE: &str = "{ } { }";
/// Starts the word for a `\ref` or an `\eqref`.
pub const CITATION: char = '§';
pub const TURNSTILES: &str = "⊢⊦";

/// Signs that are typed with several characters, the longest first.
pub const LIGATURES: [(&str, &str); 21] = [
    ("|->", "↦"),
    ("<->", "↔"),
    ("<=>", "⇔"),
    ("-->", "⟶"),
    ("::=", "::="),
    ("...", "…"),
    (":=", ":="),
    ("::", "::"),
    ("<:", "<:"),
    (":>", ":>"),
    ("->", "→"),
    ("=>", "⇒"),
    ("<=", "≤"),
    (">=", "≥"),
    ("!=", "≠"),
    ("==", "=="),
    ("|-", "⊢"),
    ("++", "++"),
    ("&&", "&&"),
    ("||", "||"),
    ("∃!", "∃!"),
];

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&&*self.text)
    }

    /// Its first character, which says what a sign with accents or scripts is like.
    pub fn core(&self) -> char {
        stem(&self.text)
    }

    pub fn is_sign(&self) -> bool {
        matches!(self.kind, Kind::Sign(_))
    }

    pub fn is_sign_of(&self, cores: &str) -> bool {
        self.is_sign() && cores.contains(self.core())
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Letter | Kind::Word)
    }

    pub fn opens_script(&self) -> bool {
        self.kind == Kind::Open && self.is_any(&["^", "_"])
    }

    pub fn is_spaced(&self) -> bool {
        self.gap > Some(Gap::None)
    }
}

/// The first character of a name: `t` for `t₁′`.
pub fn stem(name: &str) -> char {
    name.chars().next().unwrap_or(' ')
}

/// Whether a letter is one that authors keep for contexts.
pub fn is_context_name(name: &str) -> bool {
    "ΓΔΘΛΞΠΣΨΩ".contains(stem(name))
}

/// The one character for those that look alike.
pub fn canonical(c: char) -> char {
    match c {
        '−' | '–' => '-',
        '∗' => '*',
        '⋅' => '·',
        '⟂' => '⊥',
        '＆' => '&',
        '∶' => ':',
        '′' => '\'',
        '⋯' => '…',
        '∣' => '|',
        other => other,
    }
}

pub fn kind_of_sign(c: char, class: Class) -> Kind {
    match (c, class) {
        ('|' | '‖', _) => Kind::Sign(Class::Relation),
        ('!' | '?', _) => Kind::Sign(Class::Ordinary),
        ('&' | '/' | '∖' | '\\' | '@', Class::Ordinary) => Kind::Sign(Class::Binary),
        ('⊦' | ':', _) => Kind::Sign(Class::Relation),
        ('⊥', _) => Kind::Sign(Class::Ordinary),
        ('(' | '[' | '{' | '⟨' | '⟦' | '⟪', _) | (_, Class::Opening) => Kind::Open,
        (')' | ']' | '}' | '⟩' | '⟧' | '⟫', _) | (_, Class::Closing) => Kind::Close,
        _ => Kind::Sign(class),
    }
}

/// The tokens that no bracket encloses, each with its position. An outermost bracket is among them.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut depth = 0usize;
    tokens.iter().enumerate().filter(move |(_, token)| {
        depth -= usize::from(token.kind == Kind::Close && depth > 0);
        let is_outermost = depth == 0;
        depth += usize::from(token.kind == Kind::Open);
        is_outermost
    })
}

pub fn spelling(tokens: &[Token]) -> String {
    tokens.iter().map(|token| &*token.text).collect()
}

/// A name without its index and its primes: `v` for `v₁′`, and `nv` for `nv₁`.
pub fn base(name: &str) -> &str {
    let end = name.find(['_', '\'', '^']).unwrap_or(name.len());
    &name[..end.max(stem(name).len_utf8()).min(name.len())]
}
