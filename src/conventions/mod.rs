//! What authors usually mean by a letter, a word or a sign. All of it is data, in `conventions.txt`.

// The checker alone reads only the calculus.
#![cfg_attr(not(feature = "builder"), allow(dead_code))]

use std::sync::OnceLock;

/// The items of each line with this key.
pub fn lines(key: &'static str) -> impl Iterator<Item = &'static str> {
    let all = include_str!("conventions.txt").lines();
    all.filter_map(move |line| line.strip_prefix(key)?.strip_prefix(": "))
}

macro_rules! roles {
    ($($variant:ident = $key:literal,)*) => {
        /// One line of `conventions.txt`, which says what it is for.
        #[derive(Clone, Copy)]
        pub enum Role {
            $($variant,)*
        }

        const KEYS: &[&str] = &[$($key,)*];
    };
}

roles! {
    ContextLetter = "context-letter",
    SequentLetter = "sequent-letter",
    FormulaLetter = "formula-letter",
    SchematicFormula = "schematic-formula",
    SchematicTerm = "schematic-term",
    VariableLetter = "variable-letter",
    NumeralLetter = "numeral-letter",
    CountingLetter = "counting-letter",
    IndexLetter = "index-letter",
    ValueLetter = "value-letter",
    StoreLetter = "store-letter",
    ProjectionLetter = "projection-letter",
    ConstantLetter = "constant-letter",
    FalsityLetter = "falsity-letter",
    TruthLetter = "truth-letter",
    DerivationLetter = "derivation-letter",
    DerivationOrFormulaLetter = "derivation-or-formula-letter",
    Quantifier = "quantifier",
    Universal = "universal",
    Existential = "existential",
    Abstraction = "abstraction",
    DottedBinder = "dotted-binder",
    AbstractingWord = "abstracting-word",
    BindingWord = "binding-word",
    NonBindingForm = "non-binding-form",
    ShortWord = "short-word",
    ContinuingWord = "continuing-word",
    ClosingWord = "closing-word",
    Domain = "domain",
    FreeVariables = "free-variables",
    Fresh = "fresh",
    Freshness = "freshness",
    Successor = "successor",
    AnyType = "any-type",
    EmptyType = "empty-type",
    Lead = "lead",
    OtherLead = "other-lead",
    Conjunction = "conjunction",
    Turnstile = "turnstile",
    OtherTurnstile = "other-turnstile",
    Connective = "connective",
    LinearSign = "linear-sign",
    Multiplicative = "multiplicative",
    Modality = "modality",
Negation = "negation",
    Implication = "implication",
    Biconditional = "biconditional",
    Evaluation = "evaluation",
    Reduction = "reduction",
    Rewriting = "rewriting",
    ConditionSign = "condition-sign",
    Plus = "plus",
    Minus = "minus",
    Times = "times",
    Division = "division",
    EmptyContext = "empty-context",
}

impl Role {
    pub fn items(self) -> &'static [&'static str] {
        static ITEMS: [OnceLock<Vec<&str>>; KEYS.len()] = [const { OnceLock::new() }; KEYS.len()];
        ITEMS[self as usize].get_or_init(|| {
            let line = lines(KEYS[self as usize]).next();
            line.expect("each role has a line").split(' ').collect()
        })
    }

    pub fn has(self, text: &str) -> bool {
        self.items().contains(&text)
    }

    /// For a word, which may start a sentence or be set in capitals.
    pub fn has_word(self, text: &str) -> bool {
        self.has(&text.to_lowercase())
    }

    pub fn has_char(self, c: char) -> bool {
        self.has(c.encode_utf8(&mut [0; 4]))
    }

    /// Whether it has the first character of a name, such as `Γ` of `Γ₁`.
    pub fn has_stem(self, name: &str) -> bool {
        name.chars().next().is_some_and(|stem| self.has_char(stem))
    }
}
