//! What a file of rules or a comment declares of letters and contexts. A drawn rule leaves it to be seen.

use crate::trusted::systems::Contexts;

/// How the contexts of a judgement are compared.
#[derive(Clone, Copy, PartialEq)]
pub struct Structure {
    pub contexts: Contexts,
    /// Whether the rules show that nothing looser is meant. If not, a step that needs more is open.
    pub is_decided: bool,
}

impl Structure {
    const NAMES: [(&str, Contexts); 3] = [
        ("sets", Contexts::Sets),
        ("multisets", Contexts::Multisets),
        ("sequences", Contexts::Sequences),
    ];

    /// From the words after `contexts`, such as `multisets` or `multisets undecided`.
    pub fn named(words: &[&str]) -> Option<Self> {
        let ([name] | [name, "undecided"]) = words else {
            return None;
        };
        let (_, contexts) = Self::NAMES.into_iter().find(|(own, _)| own == name)?;
        Some(Self {
            contexts,
            is_decided: words.len() == 1,
        })
    }

    pub fn name(self) -> String {
        let (name, _) = Self::NAMES
            .into_iter()
            .find(|(_, own)| *own == self.contexts)
            .expect("each has a name");
        if self.is_decided {
            name.to_owned()
        } else {
            format!("{name} undecided")
        }
    }
}

/// What a letter is declared to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Declared {
    Constant,
    Metavariable,
    Numeral,
    Variable,
    /// It may be a constant. A use of it as itself holds either way.
    Undecided,
    /// Its grammar may have more productions than are given.
    Partial,
}

impl Declared {
    const KEYWORDS: [(&str, Self); 6] = [
        ("constants", Self::Constant),
        ("metavariables", Self::Metavariable),
        ("numerals", Self::Numeral),
        ("variables", Self::Variable),
        ("undecided", Self::Undecided),
        ("partial", Self::Partial),
    ];

    pub fn named(keyword: &str) -> Option<Self> {
        Self::KEYWORDS
            .into_iter()
            .find(|(own, _)| *own == keyword)
            .map(|(_, declared)| declared)
    }

    pub fn keyword(self) -> &'static str {
        let (keyword, _) = Self::KEYWORDS
            .into_iter()
            .find(|(_, own)| *own == self)
            .expect("each has a keyword");
        keyword
    }
}

#[derive(Clone, Default)]
pub struct Declarations {
    pub structure: Option<Structure>,
    /// Whether a premise of any rule without a turnstile may be an assumption.
    pub has_assumptions: bool,
    pub letters: Vec<(Declared, String)>,
}

impl Declarations {
    pub fn all(&self, wanted: Declared) -> impl Iterator<Item = &str> {
        let letters = self
            .letters
            .iter()
            .filter(move |(declared, _)| *declared == wanted);
        letters.map(|(_, letter)| &**letter)
    }

    pub fn has(&self, wanted: Declared, letter: &str) -> bool {
        self.all(wanted).any(|own| own == letter)
    }

    pub fn add(&mut self, declared: Declared, letter: &str) {
        if !self.has(declared, letter) {
            self.letters.push((declared, letter.to_owned()));
        }
    }

    /// These, and then some later ones.
    pub fn with(&self, later: &Self) -> Self {
        Self {
            structure: later.structure.or(self.structure),
            has_assumptions: self.has_assumptions || later.has_assumptions,
            letters: [&self.letters[..], &later.letters].concat(),
        }
    }
}
