//! The tokens of a formula, from LaTeX or from a file of rules.

use crate::conventions::Role;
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
    pub look: Look,
}

/// Which glyphs a token was made of, so that it can be told whether its text says all of that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    pub glyphs: usize,
    /// A digest of the glyphs in its scripts, each with its font and its place.
    pub scripts: u64,
}

/// The text of the brackets around a list that a brace gives a name.
pub const LIST: &str = "⏟";
/// The keywords of `{P} c {Q}`.
pub const TRIPLE: &str = "{ } { }";
/// Starts the word for a `\ref` or an `\eqref`.
pub const CITATION: char = '§';
/// The brackets of a set that may bind a variable: `{y | y < x}`.
pub const COMPREHENSION: &str = "{ }";
/// Starts the word for a condition that lvec cannot read.
pub const QUOTATION: char = '“';
/// Ends a name that the same tree also has in another font.
pub const OTHER_FONT: char = 'ʼ';
/// The combining slash of `\not`.
pub const SLASH: char = '\u{338}';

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

pub fn kind_of_ligature(sign: &str) -> Kind {
    Kind::Sign(match sign {
        "++" | "&&" | "||" => Class::Binary,
        "…" | "∃!" => Class::Ordinary,
        _ => Class::Relation,
    })
}

impl Token {
    pub fn new(kind: Kind, text: impl Into<String>, site: Site) -> Self {
        Self {
            kind,
            text: text.into(),
            gap: None,
            site,
            look: Look::default(),
        }
    }

    /// Whether its first character has a role.
    pub fn plays(&self, role: Role) -> bool {
        role.has_stem(&self.text)
    }

    pub fn is_word_of(&self, role: Role) -> bool {
        self.kind == Kind::Word && role.has_word(&self.text)
    }

    pub fn is_turnstile(&self) -> bool {
        self.is_sign() && self.plays(Role::Turnstile)
    }

    pub fn is_quantifier(&self) -> bool {
        self.is_sign() && self.plays(Role::Quantifier)
    }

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
    Role::ContextLetter.has_stem(name)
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

/// The parts of a name such as `x_i'`.
#[derive(Clone, Copy)]
pub struct NameParts<'n> {
    /// The letter or the word, with its accents.
    pub base: &'n str,
    pub index: Option<&'n str>,
    /// Its primes, and the signs that are raised after it.
    pub marks: &'n str,
}

impl<'n> NameParts<'n> {
    pub fn of(name: &'n str) -> Self {
        let base = base(name);
        let rest = &name[base.len()..];
        let Some(lowered) = rest.strip_prefix('_') else {
            return Self {
                base,
                index: None,
                marks: rest,
            };
        };
        let end = lowered.find('^').unwrap_or(lowered.len());
        let index = lowered[..end].trim_end_matches('\'');
        Self {
            base,
            index: Some(index),
            marks: &lowered[index.len()..],
        }
    }

    pub fn with_index(self, index: &str) -> String {
        format!("{}_{index}{}", self.base, self.marks)
    }
}
