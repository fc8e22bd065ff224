//! TeX's tokens.

use crate::diagnostic::Site;
use crate::trusted::names::{Name, Names};

/// A category code, in TeX's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Escape,
    BeginGroup,
    EndGroup,
    MathShift,
    Alignment,
    EndOfLine,
    Parameter,
    Superscript,
    Subscript,
    Ignored,
    Space,
    Letter,
    Other,
    Active,
    Comment,
    Invalid,
}

impl Category {
    pub fn from_code(code: i64) -> Option<Self> {
        use Category::*;
        const ALL: [Category; 16] = [
            Escape,
            BeginGroup,
            EndGroup,
            MathShift,
            Alignment,
            EndOfLine,
            Parameter,
            Superscript,
            Subscript,
            Ignored,
            Space,
            Letter,
            Other,
            Active,
            Comment,
            Invalid,
        ];
        ALL.get(usize::try_from(code).ok()?).copied()
    }

    /// The category that a character has at the start of a LaTeX document.
    pub fn initial(c: char) -> Self {
        match c {
            '\\' => Self::Escape,
            '{' => Self::BeginGroup,
            '}' => Self::EndGroup,
            '$' => Self::MathShift,
            '&' => Self::Alignment,
            '\r' => Self::EndOfLine,
            '#' => Self::Parameter,
            '^' => Self::Superscript,
            '_' => Self::Subscript,
            ' ' | '\t' | '\u{c}' => Self::Space,
            '~' => Self::Active,
            '%' => Self::Comment,
            'a'..='z' | 'A'..='Z' => Self::Letter,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Char(char, Category),
    /// A control sequence, or an active character under its [`active_name`].
    Command(Name),
    /// A command that `\noexpand` keeps from expanding this once.
    Unexpanded(Name),
    /// `#1` to `#9` in the body of a macro, counting from 0.
    Parameter(u8),
    /// Text that lvec could not work out, because of this command.
    Unknown(Name),
    /// The end of a list that is being expanded on its own.
    End,
    EndOfFile,
}

impl Kind {
    pub const SPACE: Self = Self::Char(' ', Category::Space);
    pub const OPEN: Self = Self::Char('{', Category::BeginGroup);
    pub const CLOSE: Self = Self::Char('}', Category::EndGroup);

    /// A character as `\string` gives it.
    pub fn plain(c: char) -> Self {
        if c == ' ' {
            Self::SPACE
        } else {
            Self::Char(c, Category::Other)
        }
    }

    /// Whether no argument can reach past this.
    pub fn is_end(self) -> bool {
        matches!(self, Self::End | Self::EndOfFile)
    }

    pub fn is(self, category: Category) -> bool {
        matches!(self, Self::Char(_, own) if own == category)
    }

    /// Whether this is that character, as a letter or a sign.
    pub fn is_char(self, wanted: char) -> bool {
        matches!(self, Self::Char(c, Category::Letter | Category::Other) if c == wanted)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    /// Where the author typed it, or typed the macro that gave it.
    pub site: Site,
}

impl Token {
    /// Another token in the same place.
    pub fn with(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }
}

/// The name under which an active character has its meaning. No control sequence starts with a null.
pub fn active_name(c: char, names: &mut Names) -> Name {
    names.intern(&format!("\0{c}"))
}
