//! Which rules a tree may use, as `--system` or a comment says.

use crate::diagnostic::{Diagnostic, Reason, quoted};
use crate::systems::standard::STANDARD;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    /// None is made, so every system is tried.
    #[default]
    Any,
    /// The rules that the document states, and those that are given.
    Document,
    Given,
    Vectorial,
    /// By its position in [`STANDARD`].
    Standard(usize),
}

impl Choice {
    pub fn all() -> impl Iterator<Item = Self> {
        let standard = (0..STANDARD.len()).map(Self::Standard);
        standard.chain([Self::Vectorial, Self::Document, Self::Given, Self::Any])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Any => "any",
            Self::Document => "document",
            Self::Given => "given",
            Self::Vectorial => "vectorial",
            Self::Standard(position) => STANDARD[position].name,
        }
    }

    /// Whether a tree may use the rules of a source. Given rules add to a standard system.
    pub fn allows(self, source: Self) -> bool {
        self == source || self == Self::Any || source == Self::Given && self != Self::Vectorial
    }

    pub fn named(name: &str) -> Result<Self, Diagnostic> {
        let found = Self::all().find(|it| it.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names = Vec::from_iter(Self::all().map(Self::name)).join(", ");
            Diagnostic::unreadable(
                Reason::UnknownSystem,
                format!("there is no system named {}", quoted(name)),
            )
            .hint(format!("the systems are {names}"))
        })
    }
}
